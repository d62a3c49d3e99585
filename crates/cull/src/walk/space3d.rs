//! The recursion through a 3D context: those of its planes that may show are sorted by depth and
//! cut where they cross, and each fragment is then drawn like any flat layer.

use plyfold_geometry::{Homography, PixelRect, area};
use plyfold_model::{Node, Plane, Traits, for_each_plane, for_each_plane_near};
use plyfold_tree::LayerId;

use super::Walker;
use super::frame::Frame;
use super::state::State;
use crate::planes::PlaneSorter;
use crate::{Chain, Chains, CutEdge, ItemClip};

/// If more than one in this many pixels of a context are to be drawn, looking at each of its planes
/// is quicker than a search.
const SHARE_TO_SEARCH: u64 = 2;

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
    has_soft_cut: bool,
}

impl Spaces {
    /// Adds the planes of a context that may touch what is still to be drawn.
    fn push_planes(
        &mut self,
        root: Node<'_>,
        frame: &Frame<'_>,
        state: &State,
        spare: &mut Vec<u32>,
    ) {
        self.sorter.clear();
        let mut add = |plane: &Plane<'_>| {
            let number = self.planes.len() as u32;
            self.sorter.add(number, plane, &state.to_view);
            self.planes.push(PlacedPlane {
                layer: plane.node.id,
                content_only: plane.content_only,
                to_parent: plane.to_parent,
            });
        };
        // A backdrop filter opens more pixels for the planes behind it.
        if !frame.scene.uses_index || root.has(Traits::READS_BEHIND) {
            return for_each_plane(root, add);
        }
        let is_near = |bounds| frame.canvas.needs_any(state.pixels_of(bounds), state);
        let all = state.pixels_of(root.bounds());
        let windows = frame.canvas.windows_over(all, state);
        let open: u64 = windows
            .map(|it| area(&it.intersection_unchecked(&all)))
            .sum();
        if open == area(&all) {
            for_each_plane(root, add);
        } else if open * SHARE_TO_SEARCH <= area(&all) {
            for_each_plane_near(root, is_near, spare, add);
        } else {
            for_each_plane(root, |plane| {
                if is_near(plane.bounds()) {
                    add(plane);
                }
            });
        }
    }

    /// Adds the fragments of those planes, from back to front.
    fn push_fragments(&mut self, inherited: Chain, clips: &mut Chains<ItemClip>) {
        for fragment in self.sorter.sort() {
            // The shader must meet the earliest cut first, and a chain starts with its last link.
            let cuts = fragment.cuts().rev();
            let links = cuts.map(|cut| ItemClip::Cut(cut.side, cut.edge));
            let is_cut = fragment.cuts().next().is_some();
            self.fragments.push(PlacedFragment {
                plane: fragment.plane,
                clips: links.fold(inherited, |chain, link| clips.push(link, chain)),
                part: is_cut.then(|| fragment.bounds.round_out().inflate(1, 1)),
                has_soft_cut: fragment.cuts().any(|cut| cut.edge != CutEdge::Hard),
            });
        }
    }
}

impl<'a> Walker<'a> {
    pub(super) fn context_3d(&mut self, root: Node<'a>, inherited: &State) {
        let first_plane = self.spaces.planes.len();
        let first_fragment = self.spaces.fragments.len();
        self.spaces
            .push_planes(root, &self.frame, inherited, self.places);
        self.spaces
            .push_fragments(inherited.style.clips, self.frame.canvas.clips);
        self.layers_visited += (self.spaces.planes.len() - first_plane) as u64;
        for index in (first_fragment..self.spaces.fragments.len()).rev() {
            self.fragment(self.spaces.fragments[index], inherited);
        }
        self.notes.context(&self.frame.canvas, root, inherited);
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
            state.has_soft_cut |= fragment.has_soft_cut;
            state.unclipped = Default::default();
            if !node.has(Traits::READS_BEHIND) {
                state.scissor = state.scissor.intersection(&part).unwrap_or_default();
            }
        }
        state.enter(&plane.to_parent, self.frame.canvas.clips);
        self.notes.plane(&self.frame.canvas, node, &state);
        if plane.content_only {
            self.content(node, &state);
        } else {
            self.flat_layer(node, &mut state);
        }
    }
}
