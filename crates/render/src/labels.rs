//! What a graphics debugger calls the commands of a frame.
//!
//! wgpu copies each label, and a frame must not allocate. So unlike textures and pipelines, which
//! are made once, commands get labels only where wgpu's environment asks for debugging.

use wgpu::InstanceFlags;

/// The labels of one plan. What has none stays without.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// By the number of the render pass.
    pub render_passes: Vec<String>,
    /// By the number of the draw call.
    pub draws: Vec<String>,
}

impl Labels {
    /// Whether `WGPU_DEBUG` or `WGPU_VALIDATION` is on. A device does not tell its instance's flags.
    pub(crate) fn are_asked_for() -> bool {
        let flags = InstanceFlags::empty().with_env();
        flags.intersects(InstanceFlags::DEBUG | InstanceFlags::VALIDATION)
    }

    pub(crate) fn render_pass(&self, number: usize) -> Option<&str> {
        self.render_passes.get(number).map(String::as_str)
    }
}
