//! How to execute plans.

use std::num::NonZeroU32;

use plyfold_buffers::{ConstantsForm, DeviceFacts, Sharing};

use crate::RenderError;

/// How to execute plans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// How constants reach the shaders. Default: a uniform buffer.
    pub constants: ConstantsForm,
    /// Whether a frame whose constants fit in one uniform binding uses that instead. Default: no.
    pub uniform_when_few: bool,
    /// Whether draw calls share vertex buffers. Default: they do.
    pub sharing: Sharing,
    /// Whether render passes have a depth buffer. Default: no.
    pub depth: bool,
    /// Whether a plan that [is a copy](plyfold_batch::Plan::as_blit) into the kept picture is
    /// executed as one.
    /// Default: yes.
    pub blit: bool,
    /// A render pass with more instances than this is drawn as several. Default: none is.
    pub max_pass_instances: Option<NonZeroU32>,
    /// Whether this is an OpenGL on which wgpu does not tell shaders where their bindings are.
    /// Default: no.
    pub binds_by_name: bool,
    /// Whether a thread compiles pipelines, while frames make do with others. It must be off on
    /// OpenGL. Default: no.
    pub compiles_ahead: bool,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            constants: ConstantsForm::Uniform,
            uniform_when_few: false,
            sharing: Sharing::Shared,
            depth: false,
            blit: true,
            max_pass_instances: None,
            binds_by_name: false,
            compiles_ahead: false,
        }
    }
}

impl RenderOptions {
    /// Whether the device can do what they ask.
    pub fn check(&self, device: &wgpu::Device) -> Result<(), RenderError> {
        let unsupported = plyfold_buffers::Error::UnsupportedForm(self.constants);
        if self.constants.works_on(&DeviceFacts::of(device)) {
            Ok(())
        } else {
            Err(unsupported.into())
        }
    }
}
