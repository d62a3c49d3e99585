//! A demo on a thread of its own, as an application would be beside a render thread.
//!
//! The window draws the follower's copy of its tree. For each frame it asks the demo to catch up,
//! and waits a moment for the commit. If that is late, the frame goes without it.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use anyhow::{Result, anyhow};
use plyfold::commits::{self, Committer, Follower};
use plyfold::{PixelSize, Tree};
use plyfold_demos::{Demo, Entry, Input};

/// How long a stall lasts.
pub(super) const STALL: Duration = Duration::from_secs(2);
/// A frame waits this long for the demo, and longer for a new layout.
const PATIENCE: Duration = Duration::from_millis(8);
const PATIENCE_FOR_LAYOUT: Duration = Duration::from_millis(200);

/// What the window has for the demo.
#[derive(Default)]
struct Request {
    inputs: Vec<Input>,
    /// The size and the scale factor.
    layout: Option<(PixelSize, f64)>,
    stalls: bool,
}

pub(super) struct DemoThread {
    pub(super) entry: &'static Entry,
    follower: Follower,
    requests: Sender<Request>,
    replies: Receiver<Result<()>>,
    /// It is sent once the last one is answered.
    next: Request,
    is_busy: bool,
    /// Whether the last request was a stall.
    is_stalled: bool,
}

impl DemoThread {
    /// It waits for the first commit. The thread ends after this is dropped.
    pub(super) fn start(entry: &'static Entry, size: PixelSize) -> Result<Self> {
        let (committer, follower) = commits::channel();
        let ((requests, inbox), (outbox, replies)) = (mpsc::channel(), mpsc::channel());
        std::thread::Builder::new()
            .name("demo".to_owned())
            .spawn(move || {
                if let Err(error) = serve(entry, size, committer, &inbox, &outbox) {
                    _ = outbox.send(Err(error));
                }
            })?;
        let mut thread = Self {
            entry,
            follower,
            requests,
            replies,
            next: Request::default(),
            is_busy: false,
            is_stalled: false,
        };
        thread.advance(Some(0.0), true)?;
        Ok(thread)
    }

    pub(super) fn tree(&self) -> &Tree {
        self.follower.tree()
    }

    pub(super) fn tree_mut(&mut self) -> &mut Tree {
        self.follower.tree_mut()
    }

    pub(super) fn input(&mut self, input: Input) {
        self.next.inputs.push(input);
    }

    pub(super) fn resize(&mut self, size: PixelSize, scale_factor: f64) {
        self.next.layout = Some((size, scale_factor));
    }

    pub(super) fn stall(&mut self) {
        self.next.stalls = true;
    }

    /// Moves on by `seconds`, and shows what the demo has made of its input so far. If the frame
    /// `must_be_exact`, it waits for that however long it takes.
    pub(super) fn advance(&mut self, seconds: Option<f64>, must_be_exact: bool) -> Result<()> {
        self.hear(Some(Duration::ZERO).filter(|_| !must_be_exact))?;
        self.follower.advance(seconds.unwrap_or(0.0))?;
        let has_news = !self.next.inputs.is_empty() || self.next.layout.is_some();
        if !self.is_busy && (has_news || seconds.is_some()) {
            let request = std::mem::take(&mut self.next);
            let patience = request.layout.map_or(PATIENCE, |_| PATIENCE_FOR_LAYOUT);
            (self.is_busy, self.is_stalled) = (true, request.stalls);
            // If the thread is gone, the reply says why.
            _ = self.requests.send(request);
            self.hear(Some(patience).filter(|_| !must_be_exact || self.is_stalled))?;
            self.follower.advance(0.0)?;
        }
        Ok(())
    }

    /// Takes the answer to the last request, if it comes in time.
    fn hear(&mut self, patience: Option<Duration>) -> Result<()> {
        if !self.is_busy {
            return Ok(());
        }
        match self.replies.recv_timeout(patience.unwrap_or(Duration::MAX)) {
            Ok(reply) => {
                self.is_busy = false;
                reply
            }
            Err(RecvTimeoutError::Timeout) => Ok(()),
            Err(RecvTimeoutError::Disconnected) => Err(anyhow!("the demo's thread has panicked")),
        }
    }
}

fn serve(
    entry: &'static Entry,
    mut size: PixelSize,
    mut committer: Committer,
    requests: &Receiver<Request>,
    replies: &Sender<Result<()>>,
) -> Result<()> {
    let mut demo = Demo::new(entry, size, 1.0)?;
    for request in requests {
        if request.stalls {
            std::thread::sleep(STALL);
        }
        puffin::profile_scope!("edit");
        committer.sync(demo.tree_mut())?;
        let time = demo.tree().time();
        if let Some((new_size, scale_factor)) = request.layout {
            // So that the new layout starts from where the user has scrolled to.
            demo.show_moment(time)?;
            demo.resize(new_size, scale_factor)?;
            size = new_size;
        }
        request
            .inputs
            .into_iter()
            .for_each(|input| demo.input(input));
        demo.show_moment(time)?;
        committer.commit(demo.tree_mut(), size)?;
        _ = replies.send(Ok(()));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_moves_on_while_the_demo_is_stalled() {
        for name in ["desktop", "mail"] {
            let entry = Entry::find(name).unwrap();
            let mut thread = DemoThread::start(entry, PixelSize::new(640, 360)).unwrap();
            thread.advance(Some(1.0), true).unwrap();
            thread.stall();
            thread.advance(Some(0.1), false).unwrap();
            let revision = thread.tree().revision();
            thread.advance(Some(0.1), false).unwrap();
            assert!(thread.is_busy && thread.is_stalled, "{name}");
            assert_ne!(thread.tree().revision(), revision, "{name}");
        }
    }
}
