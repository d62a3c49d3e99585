//! How the edits of shared trees reach those who watch them, from any thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::Thread;

use rustc_hash::FxHashMap;

use crate::Tree;

/// Tells one [`SharedTree`](crate::SharedTree) from another, whichever tree is in it.
pub(crate) type SharedKey = u64;

/// One watcher's news.
#[derive(Debug, Default)]
pub(crate) struct Inbox(Mutex<News>);

#[derive(Debug, Default)]
struct News {
    /// The trees that were edited. With a [`Hold`], each as it was before.
    edited: FxHashMap<SharedKey, Option<Arc<Tree>>>,
    holds: usize,
    /// It is unparked by the next edit.
    sleeper: Option<Thread>,
}

/// While it lives, a watched tree that is edited is first kept as it was. That does what a snapshot
/// of each would, and costs nothing for those that are left alone.
#[derive(Debug)]
pub(crate) struct Hold(Arc<Inbox>);

/// A shared tree reports to an inbox for as long as this lives.
#[derive(Debug)]
pub(crate) struct Subscription(Arc<Inbox>);

/// Who watches one shared tree.
#[derive(Debug, Default)]
pub(crate) struct Subscribers(Mutex<Vec<Weak<Subscription>>>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Inbox {
    /// Moves the trees that were edited since the last call to `edited`. Any later edit finds the
    /// hold.
    pub(crate) fn collect(self: &Arc<Self>, edited: &mut Vec<SharedKey>) -> Hold {
        let mut news = lock(&self.0);
        news.holds += 1;
        edited.extend(std::mem::take(&mut news.edited).into_keys());
        Hold(Arc::clone(self))
    }

    pub(crate) fn has_news(&self) -> bool {
        !lock(&self.0).edited.is_empty()
    }

    pub(crate) fn wake_on_news(&self, thread: Thread) {
        lock(&self.0).sleeper = Some(thread);
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        let mut news = lock(&self.0.0);
        news.holds -= 1;
        if news.holds == 0 {
            news.edited.values_mut().for_each(|kept| *kept = None);
        }
    }
}

impl Subscribers {
    pub(crate) fn add(&self, inbox: &Arc<Inbox>) -> Arc<Subscription> {
        let subscription = Arc::new(Subscription(Arc::clone(inbox)));
        let mut all = lock(&self.0);
        all.retain(|other| other.strong_count() > 0);
        all.push(Arc::downgrade(&subscription));
        subscription
    }

    /// Says that `tree` is about to be edited or replaced. The caller has locked it, so a watcher that reads
    /// the news waits for the edit.
    pub(crate) fn announce_edit(&self, key: SharedKey, tree: &Arc<Tree>) {
        for subscription in lock(&self.0).iter().filter_map(Weak::upgrade) {
            let news = &mut *lock(&subscription.0.0);
            news.sleeper.take().inspect(Thread::unpark);
            let kept = news.edited.entry(key).or_default();
            if news.holds > 0 {
                kept.get_or_insert_with(|| Arc::clone(tree));
            }
        }
    }
}
