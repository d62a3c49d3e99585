//! Draws a 3D context: its planes in order, each like any flat layer.

use plyfold_geometry::{Homography, PixelRect};
use plyfold_tree::LayerId;

use super::{State, Walker};
use crate::planes::for_each_plane;
use crate::summary::{Node, traits};
use crate::{Chain, ItemClip};

#[derive(Clone, Copy)]
pub(super) struct PlacedPlane {
    layer: LayerId,
    content_only: bool,
    to_parent: Homography,
}

#[derive(Clone, Copy)]
pub(super) struct PlacedFragment {
    plane: u32,
    /// The inherited clips, and its cuts.
    clips: Chain,
    /// The pixels that it may touch, if it was cut.
    part: Option<PixelRect>,
}

impl<'a> Walker<'a> {
    pub(super) fn context_3d(&mut self, root: Node<'a>, inherited: &State) {
        let scratch = &mut *self.scratch;
        let (first_plane, first_fragment) = (scratch.planes.len(), scratch.fragments.len());
        scratch.sorter.clear();
        for_each_plane(root, |plane| {
            scratch
                .sorter
                .add(scratch.planes.len() as u32, &plane, &inherited.to_view);
            let (content_only, to_parent) = (plane.content_only, plane.to_parent);
            scratch.planes.push(PlacedPlane {
                layer: plane.node.id,
                content_only,
                to_parent,
            });
        });
        self.out.layers_visited += (scratch.planes.len() - first_plane) as u64;
        for fragment in scratch.sorter.sort() {
            let cut = |clips, &side| self.out.clips.push(ItemClip::Cut(side), clips);
            let clips = fragment.cuts.iter().fold(inherited.style.clips, cut);
            // The anti-aliased outline reaches a little beyond the polygon.
            let part =
                (!fragment.cuts.is_empty()).then(|| fragment.bounds.round_out().inflate(2, 2));
            scratch.fragments.push(PlacedFragment {
                plane: fragment.plane,
                clips,
                part,
            });
        }

        for index in (first_fragment..self.scratch.fragments.len()).rev() {
            let fragment = self.scratch.fragments[index];
            let plane = self.scratch.planes[fragment.plane as usize];
            let Some(node) = self.scene.node(plane.layer) else {
                continue;
            };
            let mut state = *inherited;
            if let Some(part) = fragment.part {
                (state.style.clips, state.unclipped) = (fragment.clips, Default::default());
                if !node.summary.outer.has(traits::READS_BEHIND) {
                    state.scissor = state.scissor.intersection(&part).unwrap_or_default();
                }
            }
            self.enter(&plane.to_parent, &mut state);
            if plane.content_only {
                self.content(node, &state)
            } else {
                self.flat_layer(node, &mut state)
            }
        }
        self.scratch.fragments.truncate(first_fragment);
        self.scratch.planes.truncate(first_plane);
    }
}
