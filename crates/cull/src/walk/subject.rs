//! What a chain of filters starts from. A *stage* is that subject after some of its filters.

use plyfold_geometry::PixelRect;
use plyfold_model::Node;
use plyfold_tree::Filter;

use crate::{ViewId, ViewRef};

/// The pixels of a view as they are just before a layer is drawn.
#[derive(Clone, Copy)]
pub(super) struct Behind {
    pub(super) view: ViewId,
    pub(super) rect: PixelRect,
}

/// Where a layer's filtered backdrop comes from.
#[derive(Clone, Copy)]
pub(super) enum Backdrop {
    /// It is still to be made of these pixels.
    Live(Behind),
    /// A view has it.
    Kept { view: ViewRef, rect: PixelRect },
}

impl Backdrop {
    pub(super) fn rect(&self) -> PixelRect {
        match *self {
            Self::Live(Behind { rect, .. }) | Self::Kept { rect, .. } => rect,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Subject {
    /// The layer's content and children, for its `filters`.
    Subtree,
    /// What is behind it, for its `backdrop_filters`.
    Backdrop(Behind),
}

impl Subject {
    pub(super) fn filters(self, node: Node<'_>) -> &[Filter] {
        match self {
            Self::Subtree => node.record().effect.filters(),
            Self::Backdrop(_) => node.record().effect.backdrop_filters(),
        }
    }
}
