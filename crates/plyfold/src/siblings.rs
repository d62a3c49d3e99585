//! What the compositors of several outputs share: glyphs, atlases and pipelines.
//!
//! Those lie behind one lock, and a compositor *borrows* them into its stages for the length of a
//! call. So the stages know nothing of sharing, and a plan is executed before the next is made. A
//! compositor without siblings does just the same.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use plyfold_batch::Residents;
use plyfold_cull::GlyphCache;
use plyfold_render::DeviceKit;

use crate::{Compositor, Error};

/// A compositor's hold on what it shares.
pub(crate) struct Family {
    common: Arc<Mutex<Common>>,
    is_borrowed: bool,
}

struct Common {
    glyphs: GlyphCache,
    residents: Residents,
    kit: DeviceKit,
    /// Set if a panic may have left the residents and the textures at odds.
    is_spoilt: bool,
}

impl Family {
    /// Its residents are only a stand-in until a compositor has given it its own.
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let common = Common {
            glyphs: GlyphCache::default(),
            residents: Residents::default(),
            kit: DeviceKit::new(device),
            is_spoilt: false,
        };
        Self {
            common: Arc::new(Mutex::new(common)),
            is_borrowed: false,
        }
    }

    /// Blocks until no pipeline is being compiled ahead. Siblings can draw meanwhile.
    pub(crate) fn wait_for_pipelines(&self) {
        if !self.is_borrowed {
            let common = self.common.lock().unwrap_or_else(PoisonError::into_inner);
            let orders = common.kit.orders();
            drop(common);
            orders.wait();
        }
    }

    /// Whether there are no siblings. While it is borrowed, the borrower holds it once more.
    pub(crate) fn is_alone(&self) -> bool {
        Arc::strong_count(&self.common) == 1 + usize::from(self.is_borrowed)
    }
}

impl Compositor {
    /// A compositor for another output, with the same device, options and experiment. The two
    /// share their pipelines, glyphs and images: what one has uploaded, the other does not.
    ///
    /// They may draw on different threads, one frame at a time. The texture budget is for all
    /// together, and each report counts all of the atlases. One that is given another atlas, texture
    /// budget or experiment stops sharing.
    pub fn sibling(&self) -> Result<Self, Error> {
        let experiment = self.workbench.experiment.clone();
        let options = self.options().clone();
        let mut sibling = Self::with_stages(self.device(), self.queue(), options, experiment)?;
        sibling.family.common = Arc::clone(&self.family.common);
        Ok(sibling)
    }

    /// Gives what its stages have made for themselves to its new family.
    pub(crate) fn found_family(&mut self) {
        let common = Arc::clone(&self.family.common);
        self.exchange(&mut common.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// It must be restarted afterwards.
    pub(crate) fn leave_siblings(&mut self) {
        if !self.family.is_alone() {
            self.family = Family::new(self.device());
        }
    }

    /// Runs `work` with the shared parts in the stages.
    pub(crate) fn borrowing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if self.family.is_borrowed {
            return work(self);
        }
        let common = Arc::clone(&self.family.common);
        let mut common = common.lock().unwrap_or_else(PoisonError::into_inner);
        self.exchange(&mut common);
        self.family.is_borrowed = true;
        self.must_restart |= common.is_spoilt;
        let result = catch_unwind(AssertUnwindSafe(|| work(self)));
        self.family.is_borrowed = false;
        self.exchange(&mut common);
        self.must_restart |= result.is_err();
        common.is_spoilt = self.must_restart;
        drop(common);
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    fn exchange(&mut self, common: &mut Common) {
        self.culler.exchange_glyphs(&mut common.glyphs);
        self.batcher.exchange_residents(&mut common.residents);
        self.renderer.exchange_kit(&mut common.kit);
    }
}
