//! A thread that compiles pipelines while frames go on. It lives only while it has work.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::compiler::{Compiled, Recipe};
use crate::error::catching;

#[derive(Default)]
pub(super) struct Background(Orders);

/// The pipelines that a thread is still to compile. Clones share them.
#[derive(Clone, Default)]
pub struct Orders(Arc<Shared>);

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    worker_left: Condvar,
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<Recipe>,
    done: Vec<Compiled>,
    has_worker: bool,
}

impl Background {
    pub(super) fn order(&mut self, recipe: Recipe) {
        let mut queue = self.0.lock();
        queue.waiting.push_back(recipe);
        if !queue.has_worker {
            let orders = self.orders();
            let builder = std::thread::Builder::new().name("plyfold pipelines".into());
            // Without a thread, frames go on with the pipelines that they have.
            queue.has_worker = builder.spawn(move || orders.fill()).is_ok();
        }
    }

    /// What has been compiled since the last call.
    pub(super) fn collect(&mut self) -> Vec<Compiled> {
        std::mem::take(&mut self.0.lock().done)
    }

    pub(super) fn orders(&self) -> Orders {
        self.0.clone()
    }
}

// A driver may crash if the program ends while it compiles.
impl Drop for Background {
    fn drop(&mut self) {
        self.0.lock().waiting.clear();
        self.0.wait();
        // The thread may be the last to let go of the queue, which must then hold nothing of wgpu's.
        self.collect();
    }
}

impl Orders {
    /// Blocks until all are compiled.
    pub fn wait(&self) {
        let left = self
            .0
            .worker_left
            .wait_while(self.lock(), |it| it.has_worker);
        drop(left);
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.0.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fill(&self) {
        while let Some(recipe) = self.take_next() {
            let compile = || catching(&recipe.device, || recipe.compile());
            // If it fails, a frame that needs it compiles it again, and reports the cause.
            if let Ok((pipeline, None)) = catch_unwind(AssertUnwindSafe(compile)) {
                let key = recipe.key;
                self.lock().done.push(Compiled { key, pipeline });
            }
        }
        self.0.worker_left.notify_all();
    }

    fn take_next(&self) -> Option<Recipe> {
        let mut queue = self.lock();
        let next = queue.waiting.pop_front();
        queue.has_worker = next.is_some();
        next
    }
}
