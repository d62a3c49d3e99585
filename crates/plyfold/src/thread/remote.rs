//! What goes to a render thread beside the commits, and what comes back beside their progress.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::Thread;

use plyfold_tree::scrolling::Gesture;

use crate::{Error, PixelPoint, Report};

pub(super) enum Task<D> {
    Scroll(PixelPoint, Gesture),
    Run(Box<dyn FnOnce(&mut D) + Send>),
}

/// Sends a [`RenderThread`](crate::RenderThread) input and work, from any thread. No call waits.
/// Each fails once the render thread has stopped, and says why it did.
pub struct Remote<D> {
    tasks: mpsc::Sender<Task<D>>,
    thread: Thread,
    mailbox: Arc<Mailbox>,
}

impl<D> Remote<D> {
    pub(super) fn new(tasks: mpsc::Sender<Task<D>>, thread: Thread, mailbox: Arc<Mailbox>) -> Self {
        Self {
            tasks,
            thread,
            mailbox,
        }
    }

    /// [Scrolls](crate::Tree::scroll) the [target](crate::Tree::scroll_target) at a point of the output.
    pub fn scroll(&self, at: PixelPoint, gesture: Gesture) -> Result<(), Error> {
        self.send(Task::Scroll(at, gesture))
    }

    /// Has `task` called with the destination, before the next frame: to change its options, bind a
    /// texture or read its pixels.
    pub fn run(&self, task: impl FnOnce(&mut D) + Send + 'static) -> Result<(), Error> {
        self.send(Task::Run(Box::new(task)))
    }

    fn send(&self, task: Task<D>) -> Result<(), Error> {
        let sent = self.tasks.send(task);
        self.thread.unpark();
        self.mailbox.lock().ending()?;
        sent.map_err(|_| Error::Stopped)
    }

    pub(super) fn mailbox(&self) -> &Mailbox {
        &self.mailbox
    }
}

impl<D> Clone for Remote<D> {
    fn clone(&self) -> Self {
        Self::new(
            self.tasks.clone(),
            self.thread.clone(),
            Arc::clone(&self.mailbox),
        )
    }
}

impl<D> std::fmt::Debug for Remote<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Remote").finish_non_exhaustive()
    }
}

#[derive(Default)]
pub(super) struct Mailbox(Mutex<Mail>);

#[derive(Default)]
pub(super) struct Mail {
    pub(super) frames: u64,
    pub(super) report: Option<Report>,
    /// The first that the application has not heard of.
    pub(super) error: Option<Error>,
    pub(super) ending: Option<Ending>,
}

/// Why the thread has stopped.
pub(super) enum Ending {
    Closed,
    ApplicationPanicked,
    Panicked(String),
}

impl Ending {
    pub(super) fn to_error(&self) -> Error {
        match self {
            Self::Closed => Error::Stopped,
            Self::ApplicationPanicked => Error::ApplicationPanicked,
            Self::Panicked(message) => Error::RenderThreadPanicked(message.clone()),
        }
    }
}

impl Mail {
    fn ending(&self) -> Result<(), Error> {
        self.ending.as_ref().map_or(Ok(()), |it| Err(it.to_error()))
    }
}

impl Mailbox {
    pub(super) fn lock(&self) -> MutexGuard<'_, Mail> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives a frame's error once, and the thread's end every time.
    pub(super) fn check(&self) -> Result<(), Error> {
        let mut mail = self.lock();
        mail.error.take().map_or_else(|| mail.ending(), Err)
    }

    pub(super) fn take_frames(&self) -> (u64, Option<Report>) {
        let mut mail = self.lock();
        (std::mem::take(&mut mail.frames), mail.report.take())
    }
}
