//! Turns what changed in the tree into a few rectangles of the output.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, Region, area, subtract};
use plyfold_tree::{Filter, LayerId};
use smallvec::SmallVec;

use crate::cache::ViewCache;
use crate::planes::for_each_plane;
use crate::summary::{Node, Scene, blur_reach, traits};

const MOST_RECTS: usize = 8;
/// Two rectangles become one if that adds no more pixels than this.
const SLACK: u64 = 32 * 32;
/// Damage to this share of the output becomes all of it, which a clear can start and which cuts no
/// item.
const NEARLY_ALL: f64 = 7.0 / 8.0;
/// With more changes than this among siblings, looking for what hides them costs more than it
/// saves.
const MOST_TO_NARROW: usize = 8;

/// What changed since the last frame.
#[derive(Default)]
pub(crate) struct Damage {
    rects: SmallVec<[PixelRect; MOST_RECTS]>,
    found: Vec<PixelRect>,
    siblings: Vec<u32>,
    /// The layer with a backdrop filter that the search is in.
    inside: Option<LayerId>,
    /// Changes before anything hides them, each with the one that it is in.
    origins: Vec<(PixelRect, Option<LayerId>)>,
    backdrops: Vec<(PixelRect, LayerId)>,
}

impl Damage {
    /// Adds the changes that the last refresh found.
    pub(crate) fn gather(&mut self, scene: Scene<'_>, output: PixelRect, cache: &mut ViewCache) {
        puffin::profile_function!();
        let Some(root) = scene.root() else { return };
        if root.tree_upset() {
            self.add_everything(output, cache);
        } else if root.changed() {
            // A backdrop filter may spread a change from under its cover.
            let narrow = !root.summary.outer.has(traits::HAS_BACKDROP);
            self.visit(scene, root, &Homography::IDENTITY, narrow);
            self.origins
                .drain(..)
                .for_each(|(changed, inside)| cache.disturb(changed, inside));
            self.clip(0, output.into());
            while let Some(mut rect) = self.found.pop() {
                // Neighbours in the tree are often neighbours on the screen, and this is quicker
                // than `add`.
                while let Some(next) = self.found.pop_if(|next| waste(next, &rect) <= SLACK) {
                    rect = rect.union(&next);
                }
                self.add(rect);
            }
        }
    }

    pub(crate) fn add_everything(&mut self, output: PixelRect, cache: &mut ViewCache) {
        cache.disturb(
            PixelRect::new([i32::MIN; 2].into(), [i32::MAX; 2].into()),
            None,
        );
        self.add(output);
    }

    fn add(&mut self, mut rect: PixelRect) {
        if rect.is_empty() || self.rects.iter().any(|own| own.contains_box(&rect)) {
            return;
        }
        loop {
            match self
                .rects
                .iter()
                .map(|own| waste(own, &rect))
                .zip(0..)
                .min()
            {
                Some((waste, nearest)) if waste <= SLACK || self.rects.len() == MOST_RECTS => {
                    rect = rect.union(&self.rects.swap_remove(nearest));
                }
                _ => return self.rects.push(rect),
            }
        }
    }

    /// Moves the damage to `region`, with all of every backdrop filter that it touches: the output
    /// holds what was drawn over a backdrop, so the backdrop must be drawn again to be read, unless
    /// its result is kept.
    pub(crate) fn take(
        &mut self,
        scene: Scene<'_>,
        output: PixelRect,
        cache: &mut ViewCache,
        region: &mut Region,
    ) {
        if let Some(root) = scene.root().filter(|_| !self.rects.is_empty()) {
            if self.rects.iter().map(area).sum::<u64>() as f64 >= NEARLY_ALL * area(&output) as f64
            {
                self.add(output);
            }
            self.find_backdrops(scene, root, &Homography::IDENTITY, output);
            while let Some(next) = self.backdrops.iter().position(|(read, layer)| {
                self.rects.iter().any(|rect| rect.intersects(read))
                    && cache.backdrop_of(*layer).is_none()
            }) {
                let (read, _) = self.backdrops.swap_remove(next);
                cache.disturb(read, None);
                self.add(read);
            }
            self.backdrops.clear();
        }
        self.rects
            .drain(..)
            .for_each(|rect| region.add(rect.intersection_unchecked(&output)));
    }

    fn visit(
        &mut self,
        scene: Scene<'_>,
        node: Node<'_>,
        parent_to_output: &Homography,
        narrow: bool,
    ) {
        let summary = node.summary;
        if summary.change.whole || summary.is_3d {
            return self.push_whole(node, parent_to_output);
        }
        let to_output = summary.to_parent.then(parent_to_output);
        let spreads = |filter: &Filter| filter.color_matrix().is_none();
        // In perspective a filter spreads a change unevenly.
        if to_output.has_perspective() && node.layer.filters.iter().any(spreads) {
            return self.push_whole(node, parent_to_output);
        }
        if summary.outer.bounds.is_empty() && summary.change.old_bounds.is_empty() {
            return;
        }

        let (first, outside) = (self.found.len(), self.inside);
        self.inside = outside.or((!node.layer.backdrop_filters.is_empty()).then_some(node.id));
        node.dents().for_each(|dent| self.push(&to_output, dent));
        match scene.embedded(node) {
            Some((root, rect)) if root.tree_upset() => self.push(&to_output, rect),
            Some((root, rect)) if root.changed() => {
                let first = self.found.len();
                crate::with_stack(|| {
                    self.visit(
                        scene,
                        root,
                        &Homography::translation(rect.min).then(&to_output),
                        narrow,
                    )
                });
                self.clip(first, to_output.map_bounds(rect));
            }
            _ => {}
        }
        let few = node.changed_children().nth(MOST_TO_NARROW).is_none();
        crate::with_stack(|| {
            for child in node.changed_children() {
                let first = self.found.len();
                self.visit(scene, child, &to_output, narrow);
                if narrow
                    && few
                    && self.found.len() - first <= MOST_TO_NARROW
                    && to_output.preserves_axes()
                {
                    self.hide_behind_siblings(scene, node, child, &to_output, first);
                }
            }
        });

        for rect in &mut self.found[first..] {
            for filter in &node.layer.filters {
                *rect = spread(*rect, filter, &to_output);
                self.origins.push((*rect, self.inside));
            }
        }
        self.inside = outside;
        if let Some(clip) = node
            .layer
            .clip
            .as_ref()
            .filter(|_| !summary.inner.has(traits::HAS_BACKDROP))
        {
            self.clip(first, to_output.map_bounds(clip.bounds()));
        }
    }

    /// Takes what opaque siblings in front of `child` hide from the rectangles found from `first`
    /// on.
    fn hide_behind_siblings(
        &mut self,
        scene: Scene<'_>,
        parent: Node<'_>,
        child: Node<'_>,
        to_output: &Homography,
        first: usize,
    ) {
        let changed = self.found[first..]
            .iter()
            .fold(PixelRect::zero(), |all, rect| all.union(rect));
        self.siblings.clear();
        scene.children_near(parent, to_output, changed.into(), &mut self.siblings);
        let in_front = self
            .siblings
            .iter()
            .rev()
            .take_while(|&&place| place > child.summary.index_in_parent);
        for sibling in in_front.filter_map(|&place| parent.child(place)) {
            let cover = to_output
                .map_bounds(sibling.summary.outer.opaque)
                .round_in();
            for index in (first..self.found.len()).rev() {
                if self.found[index].intersects(&cover)
                    && self.found.len() - first < 4 * MOST_TO_NARROW
                {
                    let rect = self.found.swap_remove(index);
                    self.found.extend(subtract(rect, cover));
                }
            }
        }
    }

    /// Finds the pixels that each backdrop filter reads, or a box around them.
    fn find_backdrops(
        &mut self,
        scene: Scene<'_>,
        node: Node<'_>,
        parent_to_output: &Homography,
        output: PixelRect,
    ) {
        let summary = node.summary;
        if !summary.outer.has(traits::HAS_BACKDROP) || summary.outer.bounds.is_empty() {
            return;
        }
        let bounds = parent_to_output.map_bounds(summary.outer.bounds);
        if !summary.is_3d {
            return self.find_flat_backdrops(
                scene,
                node,
                &summary.to_parent.then(parent_to_output),
                bounds,
                output,
            );
        }
        // A filter reads all of its clip, which may reach beyond what shows of the context.
        self.add_backdrop(node, bounds, output);
        for_each_plane(node, |plane| {
            if !plane.content_only && plane.node.summary.outer.has(traits::HAS_BACKDROP) {
                let to_output = plane.to_parent.then(parent_to_output);
                self.find_flat_backdrops(
                    scene,
                    plane.node,
                    &to_output,
                    to_output.map_bounds(plane.outline),
                    output,
                );
            }
        });
    }

    /// The same for a flat layer that shows in `bounds`.
    fn find_flat_backdrops(
        &mut self,
        scene: Scene<'_>,
        node: Node<'_>,
        to_output: &Homography,
        bounds: Bounds,
        output: PixelRect,
    ) {
        let (layer, inner) = (node.layer, &node.summary.inner);
        if layer.filters.is_empty()
            && layer.backdrop_filters.is_empty()
            && scene.embedded(node).is_none()
        {
            for child in node.child_nodes() {
                crate::with_stack(|| self.find_backdrops(scene, child, to_output, output));
            }
            return;
        }
        let own = layer
            .clip
            .as_ref()
            .map_or(Bounds::EMPTY, |clip| to_output.map_bounds(clip.bounds()));
        let inside = if inner.has(traits::HAS_BACKDROP) {
            to_output.map_bounds(inner.bounds)
        } else {
            Bounds::EMPTY
        };
        self.add_backdrop(node, bounds.union(own).union(inside), output);
    }

    fn add_backdrop(&mut self, node: Node<'_>, read: Bounds, output: PixelRect) {
        self.backdrops.extend(
            read.round_out()
                .intersection(&output)
                .map(|read| (read, node.id)),
        );
    }

    fn push_whole(&mut self, node: Node<'_>, parent_to_output: &Homography) {
        let (old, new) = (node.summary.change.old_bounds, node.summary.outer.bounds);
        self.push(parent_to_output, old);
        if new != old {
            self.push(parent_to_output, new);
        }
    }

    fn push(&mut self, to_output: &Homography, bounds: Bounds) {
        let pixels = to_output.map_bounds(bounds).round_out();
        if !pixels.is_empty() {
            self.found.push(pixels);
            self.origins.push((pixels, self.inside));
        }
    }

    fn clip(&mut self, first: usize, clip: Bounds) {
        let clip = clip.round_out();
        self.found[first..]
            .iter_mut()
            .for_each(|rect| *rect = rect.intersection(&clip).unwrap_or_default());
    }
}

/// The pixels that the box around both adds to them.
#[inline]
fn waste(a: &PixelRect, b: &PixelRect) -> u64 {
    area(&a.union(b)).saturating_sub(area(a) + area(b))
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
