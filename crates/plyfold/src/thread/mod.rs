//! A thread that draws, so that motion goes on while the application is busy.
//!
//! It is a loop around the [`Follower`](crate::commits::Follower) of a channel of commits: run the
//! tasks that were sent, let the time pass, play the commits, draw, and sleep until the next frame
//! is due.

mod destination;
mod frames;
mod remote;

use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use plyfold_tree::animation::AnimationId;
use plyfold_tree::commits::{self, Committer};

pub use self::destination::Destination;
use self::frames::Frames;
use self::remote::Mailbox;
pub use self::remote::Remote;
use crate::{Error, PixelSize, Report, Tree};

/// Draws the frames of one output on a thread of its own.
///
/// The application edits its own tree, and [commits](Self::commit). The thread shows each commit
/// whole, and moves animations and scrollers on by itself. [`sync`](Self::sync) brings their state
/// back. Neither call waits for a frame.
///
/// ```
/// use plyfold::animation::{Animation, Value};
/// use plyfold::{Color, Compositor, Layer, Options, PixelSize, RenderThread, Tree, rect};
///
/// let (wake, woken) = std::sync::mpsc::channel();
/// let compositor = Compositor::new(Options::default())?;
/// let mut thread = RenderThread::spawn(compositor, move || _ = wake.send(()))?;
///
/// let mut tree = Tree::new();
/// let card = tree.insert(tree.root(), Layer::color(Color::BLACK, rect(0.0, 0.0, 40.0, 30.0)))?;
/// let fade = tree.animate(card, Animation::to(Value::Opacity(0.0), 0.1))?;
/// thread.commit(&mut tree, PixelSize::new(64, 48))?;
///
/// woken.recv()?;
/// assert_eq!(thread.sync(&mut tree)?.ended, [fade]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RenderThread<D: Destination> {
    /// Dropping it is what tells the thread to end.
    committer: Option<Committer>,
    remote: Remote<D>,
    handle: Option<JoinHandle<()>>,
}

/// What a render thread has done since the last [`sync`](RenderThread::sync).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Synced {
    /// The animations that have ended.
    pub ended: Vec<AnimationId>,
    /// How many frames it has drawn.
    pub frames: u64,
    /// The report of the last of those.
    pub report: Option<Report>,
}

impl<D: Destination> RenderThread<D> {
    /// Starts a thread that owns `destination`: a [`Presenter`](crate::Presenter), a
    /// [`Compositor`](crate::Compositor), or one of your own.
    ///
    /// The thread calls `wake` when there is reason to [`sync`](Self::sync): a scroller has moved,
    /// an animation has ended, a frame has failed, or it has stopped. That must not block. With
    /// winit, send a user event.
    pub fn spawn(destination: D, wake: impl Fn() + Send + 'static) -> Result<Self, Error> {
        let (committer, follower) = commits::channel();
        let (sender, tasks) = mpsc::channel();
        let mailbox = Arc::new(Mailbox::default());
        let frames = Frames::new(destination, follower, tasks, Arc::clone(&mailbox));
        let builder = std::thread::Builder::new().name("plyfold render".to_owned());
        let handle = builder
            .spawn(move || frames.run(&wake))
            .map_err(Error::Spawn)?;
        Ok(Self {
            committer: Some(committer),
            remote: Remote::new(sender, handle.thread().clone(), mailbox),
            handle: Some(handle),
        })
    }

    /// Sends the edits since the last commit, to show all at once. It costs what changed, except
    /// that the first commit of a tree copies its layers.
    ///
    /// `size` is the output that the tree is laid out for. After a window is resized, the thread
    /// waits up to a fifth of a second for a commit of that size, so that the two change together.
    ///
    /// An error is that of an earlier frame, or says that the thread has panicked. After the first
    /// kind the commit is still sent, and the thread tries again.
    pub fn commit(&mut self, tree: &mut Tree, size: PixelSize) -> Result<(), Error> {
        let sent = self.committer.as_mut().map(|it| it.commit(tree, size));
        self.remote.mailbox().check()?;
        sent.and_then(Result::ok).ok_or(Error::Stopped)
    }

    /// Gives the tree the thread's time, scroll offsets and animations, so that it reads and is hit
    /// as the last frame shows it. Call it in place of [`Tree::set_time`].
    ///
    /// Errors are as in [`commit`](Self::commit).
    pub fn sync(&mut self, tree: &mut Tree) -> Result<Synced, Error> {
        self.remote.mailbox().check()?;
        let (frames, report) = self.remote.mailbox().take_frames();
        let ended = self.committer.as_mut().map(|it| it.sync(tree));
        Ok(Synced {
            ended: ended.and_then(Result::ok).ok_or(Error::Stopped)?,
            frames,
            report,
        })
    }

    /// What sends the thread events and gestures. Clone it for another thread, so that the user can
    /// scroll while this one is busy.
    pub fn remote(&self) -> &Remote<D> {
        &self.remote
    }
}

/// It waits for the frame in hand, so that a window's surface goes before the window does.
impl<D: Destination> Drop for RenderThread<D> {
    fn drop(&mut self) {
        self.committer = None;
        _ = self.handle.take().map(JoinHandle::join);
    }
}

impl<D: Destination> std::fmt::Debug for RenderThread<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RenderThread").finish_non_exhaustive()
    }
}
