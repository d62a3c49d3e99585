//! What several renderers on one device can take turns with.

use crate::Renderer;
use crate::atlases::Atlases;
use crate::copy::Copier;
use crate::pipelines::{Orders, Pipelines};

/// The textures of the atlases, and the pipelines.
pub struct DeviceKit {
    atlases: Atlases,
    pipelines: Pipelines,
    copier: Copier,
}

impl DeviceKit {
    /// One that holds nothing yet.
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            atlases: Atlases::new(device),
            pipelines: Pipelines::default(),
            copier: Copier::default(),
        }
    }

    /// The pipelines that are being compiled ahead.
    pub fn orders(&self) -> Orders {
        self.pipelines.orders()
    }
}

impl Renderer {
    /// Swaps its own for `kit`: to borrow that, and again to give it back. The atlases must go with
    /// the batcher's account of them.
    pub fn exchange_kit(&mut self, kit: &mut DeviceKit) {
        std::mem::swap(&mut self.shared.atlases, &mut kit.atlases);
        std::mem::swap(&mut self.shared.pipelines, &mut kit.pipelines);
        std::mem::swap(&mut self.shared.copier, &mut kit.copier);
    }
}
