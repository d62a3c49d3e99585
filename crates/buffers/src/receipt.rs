//! Noticing that commands were recorded but never ran.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Watches encoders, and remembers whether one of them was dropped without being submitted.
#[derive(Debug, Default)]
pub(crate) struct Receipts {
    missing: Arc<AtomicBool>,
}

impl Receipts {
    pub(crate) fn expect(&self, encoder: &wgpu::CommandEncoder) {
        let receipt = Receipt(Some(self.missing.clone()));
        encoder.on_submitted_work_done(move || receipt.sign());
    }

    pub(crate) fn any_missing(&self) -> bool {
        self.missing.load(Ordering::Relaxed)
    }

    /// Like `any_missing`, and starts afresh.
    pub(crate) fn take_missing(&mut self) -> bool {
        self.any_missing() && self.missing.swap(false, Ordering::Relaxed)
    }
}

/// Travels in a callback, which wgpu drops uncalled along with an unsubmitted encoder.
struct Receipt(Option<Arc<AtomicBool>>);

impl Receipt {
    fn sign(mut self) {
        self.0 = None;
    }
}

impl Drop for Receipt {
    fn drop(&mut self) {
        if let Some(missing) = &self.0 {
            missing.store(true, Ordering::Relaxed);
        }
    }
}
