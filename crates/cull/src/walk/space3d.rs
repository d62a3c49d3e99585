//! The recursion through a 3D context: its planes are sorted by depth and cut where they cross, and
//! each fragment is then drawn like any flat layer.

use plyfold_geometry::{Homography, PixelRect};
use plyfold_model::{Node, Traits, for_each_plane};
use plyfold_tree::LayerId;

use super::Walker;
use super::state::State;
use crate::planes::PlaneSorter;
use crate::{Chain, Chains, ItemClip};

/// The planes and fragments of the contexts that the walk is in. Both are stacks, as a plane may
/// hold another context.
#[derive(Default)]
pub(super) struct Spaces {
    sorter: PlaneSorter,
    planes: Vec<PlacedPlane>,
    fragments: Vec<PlacedFragment>,
}

#[derive(Clone, Copy)]
struct PlacedPlane {
    layer: LayerId,
    content_only: bool,
    to_parent: Homography,
}

#[derive(Clone, Copy)]
struct PlacedFragment {
    plane: u32,
    /// The inherited clips, and its cuts.
    clips: Chain,
    /// The pixels that it may touch, if it was cut.
    part: Option<PixelRect>,
}

impl Spaces {
    /// Adds the planes of a context, and their fragments from back to front.
    fn push(&mut self, root: Node<'_>, inherited: &State, clips: &mut Chains<ItemClip>) {
        self.sorter.clear();
        for_each_plane(root, |plane| {
            let number = self.planes.len() as u32;
            self.sorter.add(number, plane, &inherited.to_view);
            self.planes.push(PlacedPlane {
                layer: plane.node.id,
                content_only: plane.content_only,
                to_parent: plane.to_parent,
            });
        });
        for fragment in self.sorter.sort() {
            let add_cut = |chain, &side| clips.push(ItemClip::Cut(side), chain);
            let is_cut = !fragment.cuts.is_empty();
            self.fragments.push(PlacedFragment {
                plane: fragment.plane,
                clips: fragment.cuts.iter().fold(inherited.style.clips, add_cut),
                // The anti-aliased outline reaches a little beyond the polygon.
                part: is_cut.then(|| fragment.bounds.round_out().inflate(2, 2)),
            });
        }
    }
}

impl<'a> Walker<'a> {
    pub(super) fn context_3d(&mut self, root: Node<'a>, inherited: &State) {
        let first_plane = self.spaces.planes.len();
        let first_fragment = self.spaces.fragments.len();
        self.spaces.push(root, inherited, self.frame.canvas.clips);
        self.layers_visited += (self.spaces.planes.len() - first_plane) as u64;
        for index in (first_fragment..self.spaces.fragments.len()).rev() {
            self.fragment(self.spaces.fragments[index], inherited);
        }
        self.spaces.fragments.truncate(first_fragment);
        self.spaces.planes.truncate(first_plane);
    }

    fn fragment(&mut self, fragment: PlacedFragment, inherited: &State) {
        let plane = self.spaces.planes[fragment.plane as usize];
        let Some(node) = self.frame.scene.model.node(plane.layer) else {
            return;
        };
        let mut state = *inherited;
        if let Some(part) = fragment.part {
            state.style.clips = fragment.clips;
            state.unclipped = Default::default();
            if !node.has(Traits::READS_BEHIND) {
                state.scissor = state.scissor.intersection(&part).unwrap_or_default();
            }
        }
        state.enter(&plane.to_parent, self.frame.canvas.clips);
        if plane.content_only {
            self.content(node, &state);
        } else {
            self.flat_layer(node, &mut state);
        }
    }
}
