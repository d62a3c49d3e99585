//! What tells one pipeline from another.

use plyfold_batch::{Blend, Features, PaintKind, Variant};
use plyfold_buffers::ConstantsForm;

use crate::old_gl;

/// OpenGL may refuse a longer one.
const LONGEST_LABEL: usize = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub(crate) blend: Blend,
    pub(crate) variant: Variant,
    pub(crate) format: wgpu::TextureFormat,
    /// With a depth buffer, whether to write it.
    pub(crate) depth_write: Option<bool>,
    pub(crate) constants: ConstantsForm,
    /// The id of the caller's shader.
    pub(crate) shader: Option<u64>,
}

/// The part of a [`PipelineKey`] that the text of its shader depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct ModuleKey {
    constants: ConstantsForm,
    is_dual_source: bool,
    shader: Option<u64>,
}

impl PipelineKey {
    /// What graphics debuggers call its pipeline.
    pub(super) fn label(self) -> String {
        let features = self.variant.features.iter_names();
        let features = features.map(|(name, _)| name.to_lowercase());
        let paints = self.variant.paints.iter().map(PaintKind::name);
        let all: Vec<_> = ["colour".to_owned()]
            .into_iter()
            .chain(paints)
            .chain(features)
            .collect();
        let start = old_gl::label(self.constants);
        let mut label = format!(
            "{start}: {:?}, {:?}; {}",
            self.blend,
            self.format,
            all.join(", ")
        );
        label.truncate(LONGEST_LABEL);
        label
    }

    pub(super) fn is_dual_source(self) -> bool {
        self.variant.features.contains(Features::SUBPIXEL)
    }

    pub(super) fn module(self) -> ModuleKey {
        ModuleKey {
            constants: self.constants,
            is_dual_source: self.is_dual_source(),
            shader: self.shader,
        }
    }

    pub(super) fn general(self) -> Self {
        Self {
            variant: self.variant | Variant::GENERAL,
            ..self
        }
    }

    /// What is compiled for it once no more are specialised. Frames without boxes and gradients
    /// should not pay for their code.
    pub(super) fn broad(self) -> Self {
        let variant = self.variant | Variant::WITHOUT_INTERFACES;
        let needs_no_more = variant.size() == Variant::WITHOUT_INTERFACES.size();
        if needs_no_more {
            Self { variant, ..self }
        } else {
            self.general()
        }
    }

    pub(super) fn can_serve(self, wanted: Self) -> bool {
        self.general() == wanted.general() && self.variant.contains(wanted.variant)
    }
}
