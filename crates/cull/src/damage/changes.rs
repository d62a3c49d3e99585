//! From the layers that a commit changed to the pixels that they change.
//!
//! The search goes down through changed layers only. One that changed as a whole gives its old and
//! its new bounds. On the way back up, each ancestor does to those rectangles what it does to
//! pixels: opaque siblings hide them, filters spread them, and a clip cuts them.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, subtract};
use plyfold_model::{
    Node, PlaneChange, Traits, blur_reach, filtered_bounds, for_each_plane_change, with_stack,
};
use plyfold_tree::{Filter, LayerId};

use crate::cache::ViewCache;
use crate::scene::Scene;

/// With more changes than this among siblings, looking for what hides them costs more than it
/// saves.
const MOST_TO_HIDE: usize = 8;

#[derive(Default)]
pub(super) struct SearchMemory {
    found: Vec<PixelRect>,
    siblings: Vec<u32>,
}

/// Gives the changed pixels of the output, and outdates the kept backdrops that read any.
pub(super) fn find_changes<'a>(
    scene: Scene<'_>,
    root: Node<'_>,
    output: PixelRect,
    cache: &mut ViewCache,
    memory: &'a mut SearchMemory,
) -> &'a mut Vec<PixelRect> {
    let mut search = Search {
        scene,
        cache,
        found: &mut memory.found,
        siblings: &mut memory.siblings,
        // A backdrop filter may spread a change from under its cover.
        may_hide: !root.has(Traits::HAS_BACKDROP),
        over_backdrop: None,
    };
    search.layer(root, &Homography::IDENTITY);
    search.clip(0, output.into());
    &mut memory.found
}

struct Search<'a> {
    scene: Scene<'a>,
    cache: &'a mut ViewCache,
    /// Those of the layer in hand are at the end.
    found: &'a mut Vec<PixelRect>,
    siblings: &'a mut Vec<u32>,
    may_hide: bool,
    /// The outermost layer with a backdrop filter that the search is in. Changes inside it are in
    /// front of its backdrop.
    over_backdrop: Option<LayerId>,
}

impl Search<'_> {
    #[inline]
    fn layer(&mut self, node: Node<'_>, parent_to_output: &Homography) {
        if node.changed_wholly() {
            self.add_whole(node, parent_to_output);
        } else if node.is_3d {
            self.context_3d(node, parent_to_output);
        } else {
            with_stack(|| self.parts_of(node, node.to_parent().then(parent_to_output)));
        }
    }

    /// A 3D context that changed only in some of its planes.
    #[inline(never)]
    fn context_3d(&mut self, root: Node<'_>, parent_to_output: &Homography) {
        for_each_plane_change(root, |change| match change {
            PlaneChange::Place(bounds) => self.add(parent_to_output, bounds),
            PlaneChange::Inside(plane) => {
                let to_output = plane.to_parent.then(parent_to_output);
                if plane.content_only {
                    self.embedded_tree(plane.node, &to_output);
                } else {
                    with_stack(|| self.parts_of(plane.node, to_output));
                }
            }
        });
    }

    fn parts_of(&mut self, node: Node<'_>, to_output: Homography) {
        let spreads = |filter: &Filter| filter.color_matrix().is_none();
        // In perspective a filter spreads a change unevenly.
        if to_output.has_perspective() && node.effect.filters().iter().any(spreads) {
            let before = node.changed_inside().map(|inside| inside.old_bounds);
            let inner = node.inner().bounds.union(before.unwrap_or_default());
            return self.add(&to_output, filtered_bounds(inner, node.effect.filters()));
        }
        if node.outline().is_empty() && node.old_bounds().is_empty() {
            return;
        }

        let (first, outside) = (self.found.len(), self.over_backdrop);
        if !node.effect.backdrop_filters().is_empty() {
            self.over_backdrop.get_or_insert(node.id);
        }
        for part in node.changed_parts() {
            self.add(&to_output, part.bounds);
        }
        self.embedded_tree(node, &to_output);
        self.children(node, &to_output);
        for filter in node.effect.filters() {
            for rect in &mut self.found[first..] {
                *rect = spread(*rect, filter, &to_output);
                self.cache.disturb(*rect, self.over_backdrop);
            }
        }
        self.over_backdrop = outside;

        // A backdrop filter inside may carry a change in from beyond the clip.
        if let Some(clip) = node.clip()
            && !node.has_inside(Traits::HAS_BACKDROP)
        {
            self.clip(first, to_output.map_bounds(clip.bounds()));
        }
    }

    fn embedded_tree(&mut self, host: Node<'_>, to_output: &Homography) {
        let Some((root, rect)) = self.scene.model.embedded(host) else {
            return;
        };
        if root.tree_changed_wholly() {
            self.add(to_output, rect);
        } else if root.changed() {
            let first = self.found.len();
            self.layer(root, &Homography::translation(rect.min).then(to_output));
            self.clip(first, to_output.map_bounds(rect));
        }
    }

    fn children(&mut self, parent: Node<'_>, to_output: &Homography) {
        let are_few = parent.changed_children().nth(MOST_TO_HIDE).is_none();
        let may_hide = self.may_hide && are_few && to_output.preserves_axes();
        for child in parent.changed_children() {
            let first = self.found.len();
            self.layer(child, to_output);
            if may_hide && self.found.len() - first <= MOST_TO_HIDE {
                self.hide_behind_siblings(parent, child, to_output, first);
            }
        }
    }

    /// Takes what opaque siblings in front of `child` hide from the rectangles found from `first`
    /// on.
    fn hide_behind_siblings(
        &mut self,
        parent: Node<'_>,
        child: Node<'_>,
        to_output: &Homography,
        first: usize,
    ) {
        let own = self.found[first..].iter();
        let changed = own.fold(PixelRect::zero(), |all, rect| all.union(rect));
        self.siblings.clear();
        self.scene
            .children_near(parent, to_output, changed.into(), self.siblings);
        let from_front = self.siblings.iter().rev();
        let in_front = from_front.take_while(|&&place| place > child.place_in_parent);
        for sibling in in_front.filter_map(|&place| parent.child(place)) {
            let cover = to_output.map_bounds(sibling.outer().opaque).round_in();
            for index in (first..self.found.len()).rev() {
                let has_room = self.found.len() - first < 4 * MOST_TO_HIDE;
                if has_room && self.found[index].intersects(&cover) {
                    let rect = self.found.swap_remove(index);
                    self.found.extend(subtract(rect, cover));
                }
            }
        }
    }

    #[inline]
    fn add_whole(&mut self, node: Node<'_>, parent_to_output: &Homography) {
        let (old, new) = (node.old_bounds(), node.bounds());
        self.add(parent_to_output, old);
        if new != old {
            self.add(parent_to_output, new);
        }
    }

    #[inline]
    fn add(&mut self, to_output: &Homography, bounds: Bounds) {
        let pixels = to_output.map_bounds(bounds).round_out();
        if !pixels.is_empty() {
            self.found.push(pixels);
            self.cache.disturb(pixels, self.over_backdrop);
        }
    }

    fn clip(&mut self, first: usize, clip: Bounds) {
        let clip = clip.round_out();
        for rect in &mut self.found[first..] {
            *rect = rect.intersection(&clip).unwrap_or_default();
        }
    }
}

/// The pixels that change when a filter's input changes in `rect`.
fn spread(rect: PixelRect, filter: &Filter, to_output: &Homography) -> PixelRect {
    let [across, down] = to_output.axes_at(DVec2::ZERO);
    // Blurs are resampled, which takes a change a little further.
    let blurred = |sigma: f64| {
        Bounds::from(rect).inflated((across.abs() + down.abs()) * blur_reach(sigma) + 2.0)
    };
    match filter {
        _ if rect.is_empty() => rect,
        Filter::Blur(sigma) => blurred(*sigma).round_out(),
        Filter::DropShadow(shadow) => {
            let offset = dvec2(shadow.offset.x, shadow.offset.y);
            rect.union(
                &blurred(shadow.sigma)
                    .translated(across * offset.x + down * offset.y)
                    .round_out(),
            )
        }
        _ => rect,
    }
}
