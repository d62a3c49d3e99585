//! The render thread's loop.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use plyfold_tree::commits::{Disconnected, Follower};
use web_time::Instant;

use super::Destination;
use super::remote::{Ending, Mailbox, Task};
use crate::{Error, PixelSize};

/// For so long, no frame is drawn at a size that the tree is not laid out for.
const PATIENCE: Duration = Duration::from_millis(200);
/// A frame that has failed is tried again after this.
const RETRY: Duration = Duration::from_millis(250);

pub(super) struct Frames<D> {
    destination: D,
    follower: Follower,
    tasks: mpsc::Receiver<Task<D>>,
    mailbox: Arc<Mailbox>,
    /// When the last frame began.
    last: Instant,
    /// When the next is due, unless something comes before.
    due: Option<Instant>,
    /// Since when the destination's size is not that of the last commit.
    resized_at: Option<Instant>,
}

impl<D: Destination> Frames<D> {
    pub(super) fn new(
        destination: D,
        follower: Follower,
        tasks: mpsc::Receiver<Task<D>>,
        mailbox: Arc<Mailbox>,
    ) -> Self {
        Self {
            destination,
            follower,
            tasks,
            mailbox,
            last: Instant::now(),
            due: None,
            resized_at: None,
        }
    }

    pub(super) fn run(mut self, wake: &dyn Fn()) {
        let ended = catch_unwind(AssertUnwindSafe(|| {
            self.destination.started();
            let ending = match self.turn_until_closed(wake) {
                Disconnected::Panicked => Ending::ApplicationPanicked,
                _ => Ending::Closed,
            };
            self.destination.stopped(&ending.to_error());
            ending
        }));
        let ending = ended.unwrap_or_else(|panic| Ending::Panicked(message_of(&*panic)));
        self.mailbox.lock().ending = Some(ending);
        wake();
    }

    fn turn_until_closed(&mut self, wake: &dyn Fn()) -> Disconnected {
        loop {
            self.sleep();
            match self.frame() {
                Ok(true) => wake(),
                Ok(false) => {}
                Err(cause) => return cause,
            }
        }
    }

    /// Runs tasks until there is reason for a frame, and the last one is long enough ago.
    fn sleep(&mut self) {
        let earliest = self.last + self.destination.frame_interval();
        loop {
            while let Ok(task) = self.tasks.try_recv() {
                self.run_task(task);
                self.due = Some(earliest);
            }
            let now = Instant::now();
            if now < earliest {
                std::thread::sleep(earliest - now);
            } else if self.follower.has_news() || self.due.is_some_and(|due| due <= now) {
                return;
            } else {
                self.follower.wait(self.due);
            }
        }
    }

    fn run_task(&mut self, task: Task<D>) {
        match task {
            Task::Run(task) => task(&mut self.destination),
            Task::Scroll(at, gesture) => {
                let hits = self.destination.hit_test(self.follower.tree(), at);
                let tree = self.follower.tree_mut();
                let target = tree.scroll_target(at, hits.iter().map(|hit| hit.layer));
                if let Some(Err(error)) = target.map(|layer| tree.scroll(layer, gesture)) {
                    self.mailbox
                        .lock()
                        .error
                        .get_or_insert(Error::Gesture(error));
                }
            }
        }
    }

    /// Tells whether the application should hear of it.
    fn frame(&mut self) -> Result<bool, Disconnected> {
        let now = Instant::now();
        let elapsed = now - std::mem::replace(&mut self.last, now);
        let has_news = self
            .follower
            .advance(self.destination.seconds_for(elapsed))?;
        self.due = None;
        let Some(size) = self
            .follower
            .size()
            .filter(|&size| self.may_draw(size, now))
        else {
            return Ok(has_news);
        };
        let tree = self.follower.tree();
        let drawn = self.destination.draw(tree, size);
        let wake_at = self.destination.wake_at();
        let mut mail = self.mailbox.lock();
        match drawn {
            Ok(report) => {
                self.due = report
                    .next_frame_at(tree, now)
                    .into_iter()
                    .chain(wake_at)
                    .min();
                if !report.damage.is_empty() {
                    (mail.frames, mail.report) = (mail.frames + 1, Some(report));
                }
            }
            Err(error) => {
                mail.error.get_or_insert(error);
                self.due = Some(now + RETRY);
            }
        }
        Ok(has_news || mail.error.is_some())
    }

    /// Holds frames back while the application is likely to be laying out for a new size.
    fn may_draw(&mut self, laid_out_for: PixelSize, now: Instant) -> bool {
        if self
            .destination
            .size()
            .is_none_or(|size| size == laid_out_for)
        {
            self.resized_at = None;
            return true;
        }
        let end = *self.resized_at.get_or_insert(now) + PATIENCE;
        self.due = Some(end).filter(|&end| now < end);
        self.due.is_none()
    }
}

fn message_of(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("it gave no message").to_owned()
}
