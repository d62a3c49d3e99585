//! A tree that other trees show, and that any thread may edit.
//!
//! Readers get the *current* tree, and must not wait for an edit, however long that takes. So an
//! edit works on a *spare* copy, which becomes current when it is done. The old one is then given
//! the same edits, and is the spare of the next. Only the first edit copies the layers, and one that
//! finds its spare still in a reader's hands.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, TryLockError, Weak};

use plyfold_geometry::glam::DMat2;
use rustc_hash::FxHashSet;

use crate::animation::AnimationId;
use crate::inbox::{Inbox, SharedKey, Subscribers, Subscription};
use crate::timekeepers::Timekeepers;
use crate::tree::{Edit, Recording};
use crate::{Tree, TreeId};

/// A tree that layers of other trees can show, through [`TreeContent`](crate::TreeContent). Clones
/// share the tree.
///
/// It may be edited from any thread. A frame shows it as the last whole [`edit`](Self::edit) left
/// it, and waits for none.
#[derive(Clone)]
pub struct SharedTree {
    id: TreeId,
    key: SharedKey,
    state: Arc<State>,
}

struct State {
    current: RwLock<Arc<Tree>>,
    /// An editor holds this lock throughout.
    spare: Mutex<Option<Spare>>,
    subscribers: Subscribers,
    /// Whether time can change the current tree.
    may_move: AtomicBool,
    timekeepers: Mutex<Timekeepers>,
}

/// A tree that was current.
struct Spare {
    tree: Arc<Tree>,
    missed: Vec<Edit>,
}

impl Spare {
    /// Makes it equal to `current`, unless a reader still has it.
    fn catch_up(&mut self, current: &Tree) -> bool {
        let tree = Arc::get_mut(&mut self.tree);
        tree.map(|tree| tree.catch_up(current, std::mem::take(&mut self.missed)))
            .is_some()
    }
}

impl State {
    fn snapshot(&self) -> Arc<Tree> {
        let current = self.current.read();
        current.unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Reaches a shared tree without keeping it alive.
#[derive(Clone, Debug, Default)]
pub(crate) struct WeakTree(Weak<State>);

impl WeakTree {
    pub(crate) fn snapshot(&self) -> Option<Arc<Tree>> {
        Some(self.0.upgrade()?.snapshot())
    }
}

impl SharedTree {
    /// Shares `tree`. Its handles stay valid.
    pub fn new(tree: Tree) -> Self {
        Self {
            id: tree.id(),
            key: crate::unique(),
            state: Arc::new(State {
                may_move: tree.may_move().into(),
                current: RwLock::new(Arc::new(tree)),
                spare: Mutex::default(),
                timekeepers: Mutex::default(),
                subscribers: Subscribers::default(),
            }),
        }
    }

    /// Changes the tree, while frames go on showing it as it was. For that it keeps a second copy
    /// of its layers, once a layer shows it.
    ///
    /// `edit` must not edit this same tree through another handle: that would wait for ever.
    pub fn edit<Result>(&self, edit: impl FnOnce(&mut Tree) -> Result) -> Result {
        let mut spare = self.lock_spare();
        let has_no_reader = Arc::strong_count(&self.state) + Arc::weak_count(&self.state) == 1;
        if has_no_reader {
            *spare = None;
            self.edit_current(edit)
        } else {
            self.edit_spare(&mut spare, edit)
        }
    }

    /// As [`edit`](Self::edit), but readers wait until it is done, so it needs no second copy. That
    /// suits a tree which is edited and drawn on one thread.
    ///
    /// `edit` must not draw, read or edit this same tree through another handle.
    pub fn edit_in_place<Result>(&self, edit: impl FnOnce(&mut Tree) -> Result) -> Result {
        self.edit_as_before(&mut self.lock_spare(), edit)
    }

    /// For a short edit by a thread that draws, which must not wait for a long one.
    pub(crate) fn edit_unless_busy<Result>(
        &self,
        edit: impl FnOnce(&mut Tree) -> Result,
    ) -> Option<Result> {
        let mut spare = match self.state.spare.try_lock() {
            Ok(spare) => spare,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return None,
        };
        Some(self.edit_as_before(&mut spare, edit))
    }

    /// Moves it on with the time of `host`, and gives the animations that have ended.
    pub(crate) fn keep_time(&self, host: &Tree, to_output: DMat2) -> Vec<AnimationId> {
        let keepers = self.state.timekeepers.lock();
        let mut keepers = keepers.unwrap_or_else(PoisonError::into_inner);
        let now = self.snapshot().time();
        let next = keepers.next(host.id(), host.time(), now);
        let set = |time| self.edit_unless_busy(|tree| tree.set_own_time(time, to_output));
        next.and_then(set).unwrap_or_default()
    }

    fn lock_spare(&self) -> MutexGuard<'_, Option<Spare>> {
        let spare = self.state.spare.lock();
        spare.unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes no spare, but keeps one up to date.
    fn edit_as_before<Result>(
        &self,
        spare: &mut Option<Spare>,
        edit: impl FnOnce(&mut Tree) -> Result,
    ) -> Result {
        match spare {
            Some(_) => self.edit_spare(spare, edit),
            None => self.edit_current(edit),
        }
    }

    fn edit_current<Result>(&self, edit: impl FnOnce(&mut Tree) -> Result) -> Result {
        let current = self.state.current.write();
        let mut current = current.unwrap_or_else(PoisonError::into_inner);
        self.state.subscribers.announce_edit(self.key, &current);
        let tree = unshared(&mut current);
        let result = edit(tree);
        self.state
            .may_move
            .store(tree.may_move(), Ordering::Relaxed);
        result
    }

    fn edit_spare<Result>(
        &self,
        spare: &mut Option<Spare>,
        edit: impl FnOnce(&mut Tree) -> Result,
    ) -> Result {
        let current = self.snapshot();
        let caught_up = spare
            .take()
            .and_then(|mut it| it.catch_up(&current).then_some(it.tree));
        let mut next = caught_up.unwrap_or_else(|| Arc::new(current.successor()));
        let tree = unshared(&mut next);
        tree.take_over_recorders(&current);
        drop(current);

        let recording = Recording::start(tree);
        // What an edit has done before a panic stays, as it does in any tree.
        let result = catch_unwind(AssertUnwindSafe(|| edit(tree)));
        let missed = recording
            .is_of(tree)
            .then(|| recording.with(std::mem::take));
        drop(recording);

        let old = self.publish(next, missed.as_deref().unwrap_or_default());
        *spare = missed.map(|missed| Spare { tree: old, missed });
        if let Some(spare) = spare {
            // At once, so that it keeps no image alive that the edit has dropped.
            spare.catch_up(&self.snapshot());
        }
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Makes `next` current, and gives the tree that was.
    fn publish(&self, mut next: Arc<Tree>, edits: &[Edit]) -> Arc<Tree> {
        let current = self.state.current.write();
        let mut current = current.unwrap_or_else(PoisonError::into_inner);
        self.state.subscribers.announce_edit(self.key, &current);
        // New texels have waited, since both trees held their images. Now nobody reads the old one.
        if let Some(old) = Arc::get_mut(&mut current) {
            for image in edits.iter().filter_map(Edit::written_image) {
                unshared(&mut next).take_image_from(old, image);
            }
        }
        self.state
            .may_move
            .store(next.may_move(), Ordering::Relaxed);
        std::mem::replace(&mut current, next)
    }

    /// The tree as it is now. Edits while this is held may have to copy the layers, but go on
    /// sharing the images.
    pub fn snapshot(&self) -> Arc<Tree> {
        self.state.snapshot()
    }

    /// That of the tree that was shared at first.
    pub(crate) fn first_id(&self) -> TreeId {
        self.id
    }

    pub(crate) fn may_move(&self) -> bool {
        self.state.may_move.load(Ordering::Relaxed)
    }

    pub(crate) fn downgrade(&self) -> WeakTree {
        WeakTree(Arc::downgrade(&self.state))
    }

    pub(crate) fn key(&self) -> SharedKey {
        self.key
    }

    pub(crate) fn subscribe(&self, inbox: &Arc<Inbox>) -> Arc<Subscription> {
        self.state.subscribers.add(inbox)
    }

    /// Whether this tree is `host`, or shows it at any depth.
    pub(crate) fn leads_to(&self, host: TreeId) -> bool {
        let (mut pending, mut seen) = (vec![self.clone()], FxHashSet::default());
        while let Some(shared) = pending.pop() {
            if shared.id == host {
                return true;
            }
            // A tree that is being edited cannot be read; a cycle that slips by is cut when the
            // forest is gathered.
            if let (true, Ok(tree)) = (seen.insert(shared.id), shared.state.current.try_read()) {
                pending.extend(tree.embedded().map(|(_, inner)| inner.clone()));
            }
        }
        false
    }
}

impl PartialEq for SharedTree {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl fmt::Debug for SharedTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedTree").field(&self.id).finish()
    }
}

/// The tree, to edit. It is copied if a reader has it.
fn unshared(tree: &mut Arc<Tree>) -> &mut Tree {
    if Arc::get_mut(tree).is_none() {
        let mut copy = tree.successor();
        copy.take_over_recorders(tree);
        *tree = Arc::new(copy);
    }
    Arc::get_mut(tree).expect("nobody else has a new tree")
}
