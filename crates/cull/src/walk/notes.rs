//! Notes on what was culled or drawn directly, and why. None are taken unless the options ask.

use plyfold_geometry::PixelRect;
use plyfold_model::Node;
use plyfold_tree::LayerId;
use rustc_hash::FxHashSet;

use super::canvas::Canvas;
use super::state::State;
use crate::{CullCause, CullOptions, Culled, Direct, DirectReason};

/// A layer with all its children, or only its own content.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    layer: LayerId,
    content_only: bool,
}

pub(super) struct Notes<'a> {
    is_on: bool,
    culled: &'a mut Vec<Culled>,
    direct: &'a mut Vec<Direct>,
    /// Several views may walk a layer. If one of them draws it, it was not culled.
    drawn: FxHashSet<Part>,
}

impl<'a> Notes<'a> {
    pub(super) fn new(
        options: &CullOptions,
        culled: &'a mut Vec<Culled>,
        direct: &'a mut Vec<Direct>,
    ) -> Self {
        Self {
            is_on: options.explain,
            culled,
            direct,
            drawn: FxHashSet::default(),
        }
    }

    #[inline]
    pub(super) fn entered(&mut self, node: Node<'_>) {
        if self.is_on {
            self.drawn.insert(Part::whole(node));
        }
    }

    #[inline]
    pub(super) fn direct(&mut self, node: Node<'_>, reason: DirectReason) {
        if self.is_on && reason != DirectReason::NothingToGroup && !node.is_root() {
            let layer = node.id;
            self.direct.push(Direct { layer, reason });
        }
    }

    #[inline]
    pub(super) fn culled_layer(
        &mut self,
        canvas: &Canvas<'_>,
        node: Node<'_>,
        pixels: PixelRect,
        state: &State,
    ) {
        if self.is_on && !node.is_root() {
            self.add_culled(canvas, Part::whole(node), pixels, state);
        }
    }

    /// A content may be hidden while children of its layer show.
    #[inline]
    pub(super) fn content(&mut self, canvas: &Canvas<'_>, node: Node<'_>, state: &State) {
        if !self.is_on || node.is_root() {
            return;
        }
        let bounds = node.primitive.bounds();
        let pixels = state.pixels_of(bounds);
        let part = Part {
            layer: node.id,
            content_only: true,
        };
        if bounds.is_empty() {
            // There is nothing to miss.
        } else if canvas.needed(pixels, state).is_some() {
            self.drawn.insert(part);
        } else {
            self.add_culled(canvas, part, pixels, state);
        }
    }

    #[cold]
    fn add_culled(&mut self, canvas: &Canvas<'_>, part: Part, pixels: PixelRect, state: &State) {
        let view = canvas.view.id;
        let shown = pixels.intersection(&state.scissor).unwrap_or_default();
        let cause = if pixels.is_empty() {
            CullCause::Empty
        } else if shown.is_empty() {
            CullCause::Outside
        } else if !canvas.reached().intersects(&shown) {
            CullCause::Undamaged
        } else {
            CullCause::Hidden(canvas.layers_hiding(shown))
        };
        self.culled.push(Culled {
            layer: part.layer,
            content_only: part.content_only,
            view,
            pixels: shown,
            cause,
        });
    }

    /// Leaves out what another view drew, and what is noted twice.
    pub(super) fn finish(mut self) {
        self.culled.retain(|culled| {
            self.drawn.insert(Part {
                layer: culled.layer,
                content_only: culled.content_only,
            })
        });
        let mut seen = FxHashSet::default();
        self.direct.retain(|&direct| seen.insert(direct));
    }
}

impl Part {
    fn whole(node: Node<'_>) -> Self {
        Self {
            layer: node.id,
            content_only: false,
        }
    }
}
