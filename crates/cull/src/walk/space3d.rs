//! Draws a 3D context: its planes in order, each like any flat layer.

use plyfold_geometry::Homography;
use plyfold_tree::LayerId;

use super::{State, Walker};
use crate::planes::for_each_plane;
use crate::summary::{Node, traits};

#[derive(Clone, Copy)]
pub(super) struct PlacedPlane {
    layer: LayerId,
    content_only: bool,
    to_parent: Homography,
}

impl<'a> Walker<'a> {
    pub(super) fn context_3d(&mut self, root: Node<'a>, inherited: &State) {
        let scratch = &mut *self.scratch;
        let (first_plane, first_fragment) = (scratch.planes.len(), scratch.fragments.len());
        scratch.sorter.clear();
        for_each_plane(root, |plane| {
            scratch.sorter.add(scratch.planes.len() as u32, &plane, &inherited.to_view);
            let (content_only, to_parent) = (plane.content_only, plane.to_parent);
            scratch.planes.push(PlacedPlane { layer: plane.node.id, content_only, to_parent });
        });
        self.out.layers_visited += (scratch.planes.len() - first_plane) as u64;
        scratch.fragments.extend(scratch.sorter.sort().cloned());

        while let Some(fragment) =
            (self.scratch.fragments.len() > first_fragment).then(|| self.scratch.fragments.pop()).flatten()
        {
            let plane = self.scratch.planes[fragment.plane as usize];
            let Some(node) = self.scene.node(plane.layer) else { continue };
            let mut state = *inherited;
            if !fragment.cuts.is_empty() && !node.summary.outer.has(traits::READS_BEHIND) {
                // The anti-aliased outline reaches a little beyond the polygon.
                let pixels = fragment.bounds.round_out().inflate(2, 2);
                state.scissor = state.scissor.intersection(&pixels).unwrap_or_default();
            }
            fragment.cuts.iter().for_each(|&side| self.cut(side, &mut state));
            self.enter(&plane.to_parent, &mut state);
            if plane.content_only { self.content(node, &state) } else { self.flat_layer(node, state) }
        }
        self.scratch.planes.truncate(first_plane);
    }
}
