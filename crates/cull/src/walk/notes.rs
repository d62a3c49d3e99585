//! A log of the walk, from which `causes` works out what was culled. None is kept unless the
//! options ask.
//!
//! The walk is the same with and without it. It lists only what the walk did look at, which takes
//! little time. What the walk passed over lies between the entries.

use plyfold_geometry::{Homography, PixelRect};
use plyfold_model::{Chunk, Node, Primitive};
use plyfold_tree::LayerId;

use super::canvas::Canvas;
use super::state::State;
use crate::{CullOptions, Direct, DirectReason, ViewId};

/// A layer with all its children, or only its own content.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pub(super) layer: LayerId,
    pub(super) content_only: bool,
}

impl Part {
    pub(super) fn whole(layer: LayerId) -> Self {
        Self {
            layer,
            content_only: false,
        }
    }

    pub(super) fn content(layer: LayerId) -> Self {
        Self {
            layer,
            content_only: true,
        }
    }
}

#[derive(Default)]
pub(super) struct Log {
    pub(super) entries: Vec<Entry>,
    pub(super) views: Vec<ViewStart>,
    pub(super) spaces: Vec<Space>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) event: Event,
    pub(super) layer: LayerId,
    /// That of the walk's state. It tells which subtrees have ended.
    pub(super) depth: u32,
    /// How many of the canvas's covers there were.
    pub(super) covers: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// The walk enters the layer.
    Entered,
    /// It starts on the layer's children and content, which are in this one of [`Log::spaces`].
    Subtree { space: u32 },
    /// One item stands for the chunk of its children that has this number.
    Chunk { number: u32 },
    /// The children are done, and the content follows.
    Content { is_needed: bool },
    /// The layer, or its content, is a plane of a 3D context.
    Plane { content_only: bool, is_needed: bool },
    /// The 3D context that the layer starts is done. Its parent has this space.
    Context { space: u32 },
}

#[derive(Clone, Copy)]
pub(super) struct Space {
    pub(super) to_view: Homography,
    pub(super) scissor: PixelRect,
}

pub(super) struct ViewStart {
    pub(super) id: ViewId,
    pub(super) first_entry: usize,
    pub(super) first_cover: usize,
    /// The pixels to draw.
    pub(super) damage: Vec<PixelRect>,
    /// Where its layers may show, whatever the damage is.
    pub(super) sight: PixelRect,
    /// Whether it holds a small part of layers that are drawn in another view too.
    pub(super) is_rim: bool,
}

pub(super) struct Notes<'a> {
    is_on: bool,
    log: &'a mut Log,
    direct: &'a mut Vec<Direct>,
}

impl<'a> Notes<'a> {
    pub(super) fn new(
        options: &CullOptions,
        log: &'a mut Log,
        direct: &'a mut Vec<Direct>,
    ) -> Self {
        log.entries.clear();
        log.views.clear();
        log.spaces.clear();
        Self {
            is_on: options.explain,
            log,
            direct,
        }
    }

    /// The canvas has just begun a view.
    pub(super) fn view(&mut self, canvas: &Canvas<'_>, sight: PixelRect, is_rim: bool) {
        if self.is_on {
            self.log.views.push(ViewStart {
                id: canvas.view.id,
                first_entry: self.log.entries.len(),
                first_cover: canvas.covers().len(),
                damage: canvas.reached().rects().to_vec(),
                sight,
                is_rim,
            });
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
    pub(super) fn entered(&mut self, canvas: &Canvas<'_>, node: Node<'_>, inherited: &State) {
        if self.is_on {
            self.add(Event::Entered, canvas, node, inherited);
        }
    }

    #[inline]
    pub(super) fn subtree(&mut self, canvas: &Canvas<'_>, node: Node<'_>, state: &State) {
        if self.is_on && !is_only_content(node) {
            let space = self.add_space(state);
            self.add(Event::Subtree { space }, canvas, node, state);
        }
    }

    /// The walk is done with a chunk of `parent`, and looks at none of its layers.
    #[inline]
    pub(super) fn chunk(
        &mut self,
        canvas: &Canvas<'_>,
        parent: Node<'_>,
        chunk: &Chunk,
        state: &State,
    ) {
        if self.is_on && canvas.needs_any(state.pixels_of(chunk.totals.bounds), state) {
            let number = chunk.number;
            self.add(Event::Chunk { number }, canvas, parent, state);
        }
    }

    /// A content may be hidden while children of its layer show.
    #[inline]
    pub(super) fn content(&mut self, canvas: &Canvas<'_>, node: Node<'_>, state: &State) {
        if self.is_on && !is_only_content(node) {
            let is_needed = canvas.needs_any(state.pixels_of(node.content_bounds()), state);
            self.add(Event::Content { is_needed }, canvas, node, state);
        }
    }

    #[inline]
    pub(super) fn plane(&mut self, canvas: &Canvas<'_>, node: Node<'_>, state: &State) {
        if self.is_on {
            let content_only = node.is_3d;
            let bounds = if content_only {
                node.content_bounds()
            } else {
                node.outline()
            };
            let event = Event::Plane {
                content_only,
                is_needed: canvas.needs_any(state.pixels_of(bounds), state),
            };
            self.add(event, canvas, node, state);
        }
    }

    pub(super) fn context(&mut self, canvas: &Canvas<'_>, root: Node<'_>, inherited: &State) {
        if self.is_on {
            let space = self.add_space(inherited);
            self.add(Event::Context { space }, canvas, root, inherited);
        }
    }

    #[inline(never)]
    fn add(&mut self, event: Event, canvas: &Canvas<'_>, node: Node<'_>, state: &State) {
        self.log.entries.push(Entry {
            event,
            layer: node.id,
            depth: state.depth,
            covers: canvas.covers().len() as u32,
        });
    }

    #[inline(never)]
    fn add_space(&mut self, state: &State) -> u32 {
        self.log.spaces.push(Space {
            to_view: state.to_view,
            scissor: state.scissor,
        });
        self.log.spaces.len() as u32 - 1
    }
}

/// Whether the layer is entered just when its content is needed. That goes for most.
#[inline]
fn is_only_content(node: Node<'_>) -> bool {
    node.child_count() == 0 && !node.has_effect && !matches!(node.primitive, Primitive::Embedded(_))
}
