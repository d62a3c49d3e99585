//! What a window shows over the picture.

use crate::Tree;

pub(super) enum Overlay<'a> {
    None,
    /// A second compositor draws it.
    Tree(&'a Tree),
    /// The caller draws it, into the window's texture.
    Painted(&'a mut dyn FnMut(&wgpu::TextureView)),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum OverlayKind {
    None,
    Tree,
    Painted,
}

impl Overlay<'_> {
    pub(super) fn kind(&self) -> OverlayKind {
        match self {
            Self::None => OverlayKind::None,
            Self::Tree(_) => OverlayKind::Tree,
            Self::Painted(_) => OverlayKind::Painted,
        }
    }
}
