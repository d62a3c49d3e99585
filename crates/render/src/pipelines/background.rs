//! A thread that compiles pipelines while frames go on. It lives only while it has work.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use super::compiler::{Compiled, Recipe};
use crate::error::catching;

#[derive(Default)]
pub(super) struct Background {
    desk: Arc<Mutex<Desk>>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Desk {
    orders: VecDeque<Recipe>,
    done: Vec<Compiled>,
    /// Whether a thread will look at the orders again.
    is_attended: bool,
}

fn lock(desk: &Mutex<Desk>) -> MutexGuard<'_, Desk> {
    desk.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Background {
    /// The latest order is filled first, as a frame may be making do without it.
    pub(super) fn order(&mut self, recipe: Recipe) {
        let mut desk = lock(&self.desk);
        desk.orders.push_front(recipe);
        if !desk.is_attended {
            let shared = Arc::clone(&self.desk);
            let builder = std::thread::Builder::new().name("plyfold pipelines".into());
            // Without a thread, frames go on with the pipelines that they have.
            self.thread = builder.spawn(move || work(&shared)).ok();
            desk.is_attended = self.thread.is_some();
        }
    }

    /// What has been compiled since the last call.
    pub(super) fn collect(&mut self) -> Vec<Compiled> {
        std::mem::take(&mut lock(&self.desk).done)
    }
}

fn work(desk: &Mutex<Desk>) {
    while let Some(recipe) = next_order(desk) {
        // A frame that cannot do without one that failed compiles it itself, and reports the error.
        if let (pipeline, None) = catching(&recipe.device, || recipe.compile()) {
            let key = recipe.key;
            lock(desk).done.push(Compiled { key, pipeline });
        }
    }
}

fn next_order(desk: &Mutex<Desk>) -> Option<Recipe> {
    let mut desk = lock(desk);
    let order = desk.orders.pop_front();
    desk.is_attended = order.is_some();
    order
}

// A driver may crash if the program ends while it compiles.
impl Drop for Background {
    fn drop(&mut self) {
        lock(&self.desk).orders.clear();
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}
