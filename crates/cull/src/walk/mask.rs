//! Masks and paths. Each is drawn into a view, masked in its turn by the ones before it.

use std::hash::{Hash, Hasher};

use plyfold_geometry::{Bounds, Homography, PixelRect, PixelVector};
use plyfold_tree::{Clip, ImageContent, LayerId, Mask, Path};

use super::key::hash_map;
use super::request::Job;
use super::{State, Walker};
use crate::grid::offset;
use crate::summary::Node;
use crate::{Chain, Item, Outline, Paint, ViewReason, ViewRef};

#[derive(Clone)]
pub(super) enum MaskSource {
    Image(Mask),
    Path(Path, Outline, Bounds),
}

#[derive(Clone)]
pub(super) struct MaskLink {
    source: MaskSource,
    layer: LayerId,
    to_view: Homography,
}

impl MaskLink {
    fn pixels(&self) -> PixelRect {
        let bounds = match &self.source {
            MaskSource::Image(mask) => mask.rect.into(),
            MaskSource::Path(.., bounds) => *bounds,
        };
        self.to_view.map_bounds(bounds).round_out()
    }
}

impl<'a> Walker<'a> {
    /// Adds the layer's path clip and masks to the style.
    pub(super) fn add_masks(&mut self, node: Node<'a>, state: &mut State) {
        let clip = match &node.layer.clip {
            Some(Clip::Path(path, rule)) => Some(MaskSource::Path(
                path.clone(),
                Outline::Fill(*rule),
                path.bounds(),
            )),
            _ => None,
        };
        self.mask_with(
            node,
            clip.into_iter()
                .chain(node.layer.masks.iter().map(|&mask| MaskSource::Image(mask))),
            state,
        );
    }

    pub(super) fn mask_with(
        &mut self,
        node: Node<'a>,
        sources: impl Iterator<Item = MaskSource>,
        state: &mut State,
    ) {
        let before = state.masks;
        for source in sources {
            state.masks = self.scratch.masks.push(
                MaskLink {
                    source,
                    layer: node.id,
                    to_view: state.to_view,
                },
                state.masks,
            );
        }
        if state.masks != before {
            self.request_mask(state);
        }
    }

    /// Gives the style the view of `state.masks`, and narrows the scissor to it.
    fn request_mask(&mut self, state: &mut State) {
        let Some((link, _)) = self.scratch.masks.split(state.masks) else {
            return;
        };
        let (all, placed) = (
            link.pixels(),
            State {
                to_view: link.to_view,
                ..*state
            },
        );
        let (Some(node), Some(needed)) = (self.scene.node(link.layer), self.needed(all, state))
        else {
            state.scissor = PixelRect::zero();
            return;
        };
        let request = self.describe(node, Job::Mask(state.masks), ViewReason::Mask, &placed);
        state.style.mask = Some(self.request(request, needed, all, self.view.pool.other()));
        state.scissor = needed;
    }

    pub(super) fn draw_mask(&mut self, chain: Chain, state: &State) {
        let Some((link, earlier)) = self.scratch.masks.split(chain) else {
            return;
        };
        let (link, mut state) = (
            link.clone(),
            State {
                masks: earlier,
                ..*state
            },
        );
        let pixels = link.pixels();
        self.request_mask(&mut state);
        if matches!(link.source, MaskSource::Path(_, Outline::Stroke(_), _)) && !earlier.is_empty()
        {
            return self.draw_through_view(link, &state);
        }
        match (link.source, self.scene.node(link.layer)) {
            (MaskSource::Image(mask), Some(node)) => {
                self.image(node, &ImageContent::new(mask.image, mask.rect), &state)
            }
            (MaskSource::Path(path, outline, _), _) => {
                let item = Item::new(
                    link.layer,
                    Paint::Coverage(path, outline),
                    state.to_view,
                    state.style,
                );
                self.emit(item, pixels, &[], &state);
            }
            _ => {}
        }
    }

    /// A stroke's triangles overlap, and only in a view of their own does their sum stop at 1
    /// before it is masked.
    fn draw_through_view(&mut self, link: MaskLink, state: &State) {
        let layer = link.layer;
        let mut alone = State {
            masks: self.scratch.masks.push(link, Chain::EMPTY),
            ..*state
        };
        self.request_mask(&mut alone);
        if let Some(ViewRef { view, shift }) = alone.style.mask {
            let item = Item::new(
                layer,
                Paint::View(view),
                Homography::translation(offset(shift)),
                state.style,
            );
            self.emit(item, alone.scissor, &[], state);
        }
    }

    /// Hashes what the masks look like, not whose they are, so that layers with equal masks share a
    /// view.
    pub(super) fn hash_masks(&self, chain: Chain, anchor: PixelVector, hasher: &mut impl Hasher) {
        for link in self.scratch.masks.iter(chain) {
            hash_map(&link.to_view, anchor, hasher);
            match &link.source {
                MaskSource::Image(mask) => {
                    let revision = self
                        .scene
                        .forest
                        .image(mask.image)
                        .map(|image| image.revision());
                    let edges = [
                        mask.rect.min.x,
                        mask.rect.min.y,
                        mask.rect.max.x,
                        mask.rect.max.y,
                    ];
                    (mask.image, revision, edges.map(f64::to_bits)).hash(hasher);
                }
                MaskSource::Path(path, Outline::Fill(rule), _) => (path.id(), rule).hash(hasher),
                MaskSource::Path(path, Outline::Stroke(width), _) => {
                    (path.id(), width.to_bits(), 2u8).hash(hasher)
                }
            }
        }
    }
}
