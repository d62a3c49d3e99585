//! Masks and path clips, as views of coverage.
//!
//! An item has at most one mask. So each mask's view is itself masked by the ones before it, and
//! the last holds the product of all in its alpha.

use plyfold_model::Node;
use std::hash::{Hash, Hasher};

use plyfold_geometry::{Color, Homography, PixelRect};
use plyfold_paths::Shape;
use plyfold_tree::{Brush, Clip, GradientMask, ImageContent, LayerId, Mask, MaskMode};

use super::frame::Frame;
use super::look::{hash_gradient_mask, hash_map, hash_mask, hasher};
use super::request::{Job, Request};
use super::state::State;
use super::{brush, image, path, through};
use crate::grid::anchor_of;
use crate::scene::Scene;
use crate::{Chain, Chains, Item, Paint, ViewReason};

#[derive(Clone)]
enum MaskSource {
    Image(Mask),
    Gradient(GradientMask),
    Path(Shape),
}

#[derive(Clone)]
struct PlacedMask {
    source: MaskSource,
    layer: LayerId,
    to_view: Homography,
}

impl PlacedMask {
    fn pixels(&self) -> PixelRect {
        let bounds = match &self.source {
            MaskSource::Image(mask) => mask.rect.into(),
            MaskSource::Gradient(mask) => mask.rect.into(),
            MaskSource::Path(shape) => shape.bounds(),
        };
        self.to_view.map_bounds(bounds).round_out()
    }
}

/// The lists that [`State::masks`] points into.
#[derive(Default)]
pub(super) struct Masks(Chains<PlacedMask>);

impl Masks {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds the layer's path clip and masks to the state.
    pub(super) fn add_those_of(
        &mut self,
        frame: &mut Frame<'_>,
        node: Node<'_>,
        state: &mut State,
    ) {
        let clip = match node.clip() {
            Some(Clip::Path(path, rule)) => Some(MaskSource::Path(Shape::inside(path, *rule))),
            _ => None,
        };
        let images = node.effect.masks().iter().copied().map(MaskSource::Image);
        let gradients = node.effect.gradient_masks().iter().cloned();
        let masks = images.chain(gradients.map(MaskSource::Gradient));
        let before = state.masks;
        for source in clip.into_iter().chain(masks) {
            let mask = PlacedMask {
                source,
                layer: node.id,
                to_view: state.to_view,
            };
            state.masks = self.0.push(mask, state.masks);
        }
        if state.masks != before {
            self.request_view(frame, state);
        }
    }

    /// Gives the style the view of `state.masks`, and narrows the scissor to it.
    fn request_view(&self, frame: &mut Frame<'_>, state: &mut State) {
        let chain = state.masks;
        let Some((last, _)) = self.0.split(chain) else {
            return;
        };
        let all = last.pixels();
        let needed = frame.canvas.needed(all, state);
        let (Some(node), Some(needed)) = (frame.scene.model.node(last.layer), needed) else {
            state.scissor = PixelRect::zero();
            return;
        };
        let look = self.look_of(chain, &last.to_view, frame.scene);
        let at_mask = State {
            to_view: last.to_view,
            ..*state
        };
        let job = Job::Mask { chain, look };
        let reader = &frame.canvas.view;
        let request = Request::new(node, job, ViewReason::Mask, all, &at_mask, reader);
        let shown = through::request(frame, node, &request, state);
        state.style.mask = shown.map(|shown| shown.cells[0].view);
        state.scissor = needed;
    }

    /// Fills the current view with the last mask of `chain`, masked by the others.
    pub(super) fn fill_view(&mut self, frame: &mut Frame<'_>, chain: Chain, state: &State) {
        let Some((last, earlier)) = self.0.split(chain) else {
            return;
        };
        let last = last.clone();
        let mut state = State {
            masks: earlier,
            ..*state
        };
        self.request_view(frame, &mut state);
        match &last.source {
            MaskSource::Image(mask) => {
                state.style.is_luminance = mask.mode == MaskMode::Luminance;
                if let Some(node) = frame.scene.model.node(last.layer) {
                    image::add(
                        frame,
                        node,
                        &ImageContent::new(mask.image, mask.rect),
                        &state,
                    );
                }
            }
            MaskSource::Gradient(mask) => {
                state.style.is_luminance = mask.mode == MaskMode::Luminance;
                let (gradient, rect) = (Brush::Gradient(mask.gradient.clone()), mask.rect.into());
                brush::draw_with(frame, &gradient, &state, |frame, color, state| {
                    let item = Item {
                        color: color.premultiplied(),
                        ..Item::outlined(last.layer, Paint::Color, rect, state.to_view, state.style)
                    };
                    frame.canvas.add(item, last.pixels(), state);
                });
            }
            MaskSource::Path(shape) => {
                path::add_shape(frame, last.layer, shape, Color::WHITE, &state);
            }
        }
    }

    /// Hashes what the masks look like, not whose they are, so that layers with equal masks share a
    /// view. `to_view` is that of the last.
    fn look_of(&self, chain: Chain, to_view: &Homography, scene: Scene<'_>) -> u64 {
        let (anchor, mut hasher) = (anchor_of(to_view), hasher());
        for mask in self.0.iter(chain) {
            hash_map(&mask.to_view, anchor, &mut hasher);
            std::mem::discriminant(&mask.source).hash(&mut hasher);
            match &mask.source {
                MaskSource::Gradient(mask) => hash_gradient_mask(mask, &mut hasher),
                MaskSource::Image(mask) => hash_mask(mask, scene.model.images(), &mut hasher),
                MaskSource::Path(shape) => shape.hash(&mut hasher),
            }
        }
        hasher.finish()
    }
}
