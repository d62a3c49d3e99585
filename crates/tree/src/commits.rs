//! Showing a tree on another thread than the one that edits it.
//!
//! The application keeps its tree and a [`Committer`]. The other thread has a [`Follower`], which
//! holds a copy. A commit sends the edits since the last one, and the follower plays whole commits
//! between its frames. Neither ever waits for the other.
//!
//! Time passes in the copy, and the user may scroll it. That comes back with
//! [`sync`](Committer::sync).
//!
//! ```
//! use plyfold_geometry::PixelSize;
//! use plyfold_tree::animation::{Animation, Value};
//! use plyfold_tree::{Layer, Tree, commits};
//!
//! let (mut committer, mut follower) = commits::channel();
//! let mut tree = Tree::new();
//! let layer = tree.insert(tree.root(), Layer::group())?;
//! let fade = tree.animate(layer, Animation::to(Value::Opacity(0.0), 1.0))?;
//! committer.commit(&mut tree, PixelSize::new(640, 480))?;
//!
//! for seconds in [0.0, 0.5, 0.5] {
//!     follower.advance(seconds)?;
//!     // Draw `follower.tree()`.
//! }
//! assert_eq!(committer.sync(&mut tree)?, [fade]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};

use plyfold_geometry::PixelSize;
use plyfold_geometry::glam::DMat2;
use rustc_hash::FxHashMap;
use web_time::Instant;

use crate::animation::{AnimationId, Property};
use crate::tree::{Control, Edit, Progress, Recording};
use crate::{MAX_MAGNITUDE, Tree, Watcher};

/// The other end of a channel is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Disconnected {
    /// It was dropped.
    #[error("the thread at the other end of the commits has stopped")]
    Dropped,
    /// It was dropped by a thread that panicked.
    #[error("the thread at the other end of the commits has panicked")]
    Panicked,
}

/// The two ends of a channel for one tree at a time.
pub fn channel() -> (Committer, Follower) {
    let link = Arc::new(Mutex::default());
    let committer = Committer {
        link: End(Arc::clone(&link)),
        recording: Recording::default(),
        commits: 0,
        whole_in: 0,
        unseen: FxHashMap::default(),
    };
    let follower = Follower {
        link: End(link),
        tree: Tree::new(),
        size: None,
        watcher: Watcher::default(),
        scroll_steps: 0,
    };
    (committer, follower)
}

/// What lies between the two threads. Each locks it only to move a few values.
#[derive(Debug, Default)]
struct Link {
    commits: Vec<Commit>,
    /// The thread that waits for them.
    sleeper: Option<Thread>,
    /// How many commits the follower has played, and its time.
    played: u64,
    time: f64,
    progress: Progress,
    /// In embedded trees. The application's tree finds the ends of its own animations itself.
    ended: Vec<AnimationId>,
    closed: Option<Disconnected>,
}

#[derive(Debug)]
struct Commit {
    content: Content,
    size: PixelSize,
}

#[derive(Debug)]
enum Content {
    Whole(Box<Tree>),
    Edits(Vec<Edit>),
}

/// Either side's hold on the link. It tells the other when it goes.
#[derive(Debug)]
struct End(Arc<Mutex<Link>>);

impl End {
    fn lock(&self) -> MutexGuard<'_, Link> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn open(&self) -> Result<MutexGuard<'_, Link>, Disconnected> {
        let link = self.lock();
        link.closed.map_or(Ok(link), Err)
    }
}

impl Drop for End {
    fn drop(&mut self) {
        let mut link = self.lock();
        link.closed.get_or_insert(if thread::panicking() {
            Disconnected::Panicked
        } else {
            Disconnected::Dropped
        });
        link.sleeper.iter().for_each(Thread::unpark);
    }
}

/// What an edit steers, so that the follower's word on that is out of date until it has seen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Steered {
    Animation(AnimationId),
    /// A gesture may reach any scroller.
    Scrollers,
}

impl Steered {
    fn moves_scrollers(self) -> bool {
        match self {
            Self::Animation(id) => id.property() == Property::Scroll,
            Self::Scrollers => true,
        }
    }
}

fn steered_by(edit: &Edit) -> Option<Steered> {
    match *edit {
        // A sync makes these itself, and the application need not commit them soon.
        Edit::Control(_, Control::Finish | Control::Interrupt) => None,
        Edit::Animate(id, _) | Edit::Control(id, _) => Some(Steered::Animation(id)),
        Edit::Scroll(..) | Edit::GlideTo(..) | Edit::Push(..) => Some(Steered::Scrollers),
        _ => None,
    }
}

/// The application's end of a [`channel`].
#[derive(Debug)]
pub struct Committer {
    link: End,
    recording: Recording,
    commits: u64,
    /// The commit that sent the present tree.
    whole_in: u64,
    /// The last commit that steered each thing, until the follower has played it.
    unseen: FxHashMap<Steered, u64>,
}

impl Committer {
    /// Sends the edits since the last commit, to show all at once. `size` is the output that the
    /// tree is laid out for.
    ///
    /// The first commit of a tree copies its layers, and shares its images. From then on, the tree
    /// keeps its edits until the next commit. Embedded trees need none: each shows as of its last
    /// [edit](crate::SharedTree::edit).
    pub fn commit(&mut self, tree: &mut Tree, size: PixelSize) -> Result<(), Disconnected> {
        self.commits += 1;
        let content = if self.recording.is_of(tree) {
            let edits = self.recording.with(std::mem::take);
            let steered = edits.iter().filter_map(steered_by);
            self.unseen.extend(steered.map(|it| (it, self.commits)));
            Content::Edits(edits)
        } else {
            (self.recording, self.whole_in) = (Recording::start(tree), self.commits);
            self.unseen.clear();
            Content::Whole(Box::new(tree.successor()))
        };
        let mut link = self.link.open()?;
        link.commits.push(Commit { content, size });
        link.sleeper.iter().for_each(Thread::unpark);
        let played = link.played;
        drop(link);
        if self.unseen.len() == self.unseen.capacity() {
            self.unseen.retain(|_, commit| *commit > played);
        }
        Ok(())
    }

    /// Gives the tree the follower's time, scroll offsets and animations, so that it reads and is
    /// hit as the last frame shows it. What the tree has steered since stays as it is. Gives the
    /// animations that have ended.
    ///
    /// Call it in place of [`Tree::set_time`].
    pub fn sync(&mut self, tree: &mut Tree) -> Result<Vec<AnimationId>, Disconnected> {
        let mut link = self.link.open()?;
        let (played, time) = (link.played, link.time);
        if !self.recording.is_of(tree) || played < self.whole_in {
            return Ok(Vec::new());
        }
        let mut progress = std::mem::take(&mut link.progress);
        let mut ended = std::mem::take(&mut link.ended);
        drop(link);

        self.unseen.retain(|_, commit| *commit > played);
        self.recording.with(|edits| {
            let steered = edits.iter().filter_map(steered_by);
            self.unseen.extend(steered.map(|it| (it, self.commits + 1)));
        });
        // Those animations wait, and come back again once the follower has played their edits.
        for steered in self.unseen.keys() {
            if let Steered::Animation(id) = *steered {
                tree.note_standstill(id, &mut progress);
            }
        }
        if self.unseen.keys().any(|it| it.moves_scrollers()) {
            let waiting = &mut self.link.lock().progress.scrollers;
            for (layer, state) in progress.scrollers.drain() {
                waiting.entry(layer).or_insert(state);
            }
        }
        tree.perform(Edit::Adopt(Arc::new(progress)));
        ended.extend(tree.set_own_time(time, DMat2::IDENTITY));
        // They mean nothing to the follower, and would pile up while nothing is committed.
        self.recording
            .with(|edits| edits.retain(|edit| !is_for_twins_only(edit)));
        Ok(ended)
    }
}

/// A follower has its own time, and is where progress comes from.
fn is_for_twins_only(edit: &Edit) -> bool {
    matches!(edit, Edit::Time(..) | Edit::Adopt(_))
}

/// The end of a [`channel`] that draws.
#[derive(Debug)]
pub struct Follower {
    link: End,
    tree: Tree,
    size: Option<PixelSize>,
    /// Hears of the edits of embedded trees.
    watcher: Watcher,
    /// Those of all its trees, as of the last advance.
    scroll_steps: u64,
}

impl Follower {
    /// Lets `seconds` pass, and plays all commits so far. A tree that is new in them starts at its
    /// own time. Tells whether the application has reason to [`sync`](Committer::sync): a scroller
    /// has moved, or an animation has ended.
    pub fn advance(&mut self, seconds: f64) -> Result<bool, Disconnected> {
        let commits = std::mem::take(&mut self.link.open()?.commits);
        let (count, mut steered, mut is_new) = (commits.len() as u64, Vec::new(), false);
        self.tree
            .set_clock((self.tree.time() + seconds.max(0.0)).min(MAX_MAGNITUDE));
        for Commit { content, size } in commits {
            self.size = Some(size);
            match content {
                Content::Whole(tree) => {
                    (self.tree, is_new) = (*tree, true);
                    steered = self.tree.all_animations().collect();
                }
                Content::Edits(edits) => self.play(edits, &mut steered),
            }
        }
        self.tree.set_clock(self.tree.time());
        let has_ended = !self.tree.refresh_tracks().is_empty();
        let inside = self.tree.pass_time_on();
        self.watcher.gather(&self.tree);

        let scroll_steps = self.tree.scroll_steps() + inside.scroll_steps;
        let has_scrolled = std::mem::replace(&mut self.scroll_steps, scroll_steps) != scroll_steps;
        let has_news = has_ended || !inside.ended.is_empty() || has_scrolled;
        let mut link = self.link.lock();
        if is_new {
            link.progress = Progress::default();
        }
        self.tree.note_progress(&steered, &mut link.progress);
        link.ended.extend(inside.ended);
        (link.played, link.time) = (link.played + count, self.tree.time());
        Ok(has_news)
    }

    fn play(&mut self, edits: Vec<Edit>, steered: &mut Vec<AnimationId>) {
        let mut moves_scrollers = false;
        for edit in edits.into_iter().filter(|it| !is_for_twins_only(it)) {
            let target = steered_by(&edit);
            if let Some(Steered::Animation(id)) = target {
                steered.push(id);
            }
            moves_scrollers |= target.is_some_and(Steered::moves_scrollers);
            self.tree.perform(edit);
        }
        // In the application's tree, whose offsets were older, a gesture may have reached others.
        if moves_scrollers {
            self.tree.count_all_scrollers_as_moved();
        }
    }

    /// The tree as of the last [`advance`](Self::advance). It is empty before the first commit.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The same, to [scroll](Tree::scroll). Other properties may be changed too, but do not come
    /// back. Add and remove no layer, image or animation: the handles of the two trees would differ.
    pub fn tree_mut(&mut self) -> &mut Tree {
        &mut self.tree
    }

    /// The output that the tree is laid out for, once there has been a commit.
    pub fn size(&self) -> Option<PixelSize> {
        self.size
    }

    /// Whether [`advance`](Self::advance) would find a commit, an edit of an embedded tree, a
    /// gesture, or that the application is gone.
    pub fn has_news(&self) -> bool {
        let link = self.link.lock();
        !link.commits.is_empty()
            || link.closed.is_some()
            || self.watcher.has_news()
            || self.tree.has_scrolled()
    }

    /// Sleeps until it [has news](Self::has_news), until the deadline, or until the thread is
    /// [unparked](Thread::unpark). It may also wake for no reason.
    pub fn wait(&mut self, deadline: Option<Instant>) {
        self.link.lock().sleeper = Some(thread::current());
        self.watcher.wake_on_news(thread::current());
        match deadline {
            _ if self.has_news() => {}
            Some(end) => thread::park_timeout(end.saturating_duration_since(Instant::now())),
            None => thread::park(),
        }
    }
}
