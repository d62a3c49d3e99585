//! From the layers that a commit changed to the pixels of one view that they change.
//!
//! The search goes down through changed layers only. One that changed as a whole gives its old and
//! its new bounds. On the way back up, each layer does to those rectangles what it does to pixels:
//! opaque siblings in front hide them, backdrop filters in front and the filters of ancestors
//! spread them, and clips cut them.

use std::ops::Range;

use plyfold_geometry::{Bounds, Homography, PixelRect, area};
use plyfold_model::{
    Node, PlaneChange, Traits, filtered_bounds, for_each_plane_change, with_stack,
};
use plyfold_tree::{BlendMode, Clip, Filter};

use super::found::{Change, Found};
use super::readers::{Disturbance, Reader, ReaderList, for_each_reader};
use crate::scene::Scene;

/// With more changes than this among siblings, looking for what hides them costs more than it
/// saves.
const MOST_TO_HIDE: usize = 8;
/// A layer gives one rectangle, not two, if the box around its old and its new place has at most
/// this many times its area.
const NEARLY_IN_PLACE: f64 = 1.5;
/// The search of a kept view gives up after this many layers, since each view around it repeats it.
const MOST_STEPS: usize = 2048;

/// What of a layer a view holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    /// Its subtree, after this many of its filters.
    Stage(usize),
    /// The tree that it shows.
    Embedded,
}

#[derive(Default)]
pub(crate) struct SearchMemory {
    found: Found,
    disturbed: Vec<Disturbance>,
    /// A stack of lists, one for each layer that the search is in.
    readers: Vec<Reader>,
    places: Vec<u32>,
}

/// What a search found.
pub(crate) struct Changes<'a> {
    pub(crate) rects: &'a [Change],
    /// For the backdrop filters that read the view, and others inside it.
    pub(crate) disturbed: &'a [Disturbance],
}

pub(crate) struct Search<'a> {
    scene: Scene<'a>,
    memory: &'a mut SearchMemory,
    steps_left: usize,
}

/// What a layer inherits in the search.
#[derive(Clone, Copy)]
struct Context {
    /// Maps the layer in hand into the view.
    to_view: Homography,
    /// Whether a shadow depends on its alpha.
    casts_shadow: bool,
    /// Outside this, a clip that applies item by item lets hidden items show a little.
    hides_within: PixelRect,
}

impl Context {
    fn new(to_view: Homography, casts_shadow: bool) -> Self {
        let all = Bounds::around([f64::MIN, f64::MAX].map(|far| [far; 2].into()));
        Self {
            to_view,
            casts_shadow,
            hides_within: all.round_out(),
        }
    }

    #[inline]
    fn pixels_of(&self, bounds: Bounds) -> PixelRect {
        self.to_view.map_bounds(bounds).round_out()
    }

    /// The pixels that an opaque part of the layer in hand hides.
    fn cover(&self, opaque: Bounds) -> PixelRect {
        let pixels = self.to_view.map_bounds(opaque).round_in();
        let hidden = pixels.intersection(&self.hides_within);
        hidden
            .filter(|_| self.to_view.preserves_axes())
            .unwrap_or_default()
    }

    fn entering(&self, to_parent: &Homography) -> Self {
        Self {
            to_view: to_parent.then(&self.to_view),
            ..*self
        }
    }
}

impl<'a> Search<'a> {
    pub(crate) fn new(scene: Scene<'a>, memory: &'a mut SearchMemory) -> Self {
        memory.found.clear();
        memory.disturbed.clear();
        Self {
            scene,
            memory,
            steps_left: MOST_STEPS,
        }
    }

    /// What changed in the output.
    pub(crate) fn in_output(mut self, root: Node<'_>) -> Changes<'a> {
        self.steps_left = usize::MAX;
        self.layer(root, &Context::new(Homography::IDENTITY, false));
        self.finish()
    }

    /// What changed in a view of the layer, unless that is too much to tell.
    /// [`Change::keeps_alpha`] is worked out only if it `casts_shadow`.
    pub(crate) fn in_view(
        mut self,
        node: Node<'_>,
        part: Part,
        to_view: Homography,
        casts_shadow: bool,
    ) -> Option<Changes<'a>> {
        let context = Context::new(to_view, casts_shadow);
        match part {
            Part::Stage(stage) => self.stage(node, stage, &context),
            Part::Embedded => self.embedded_tree(node, &context),
        }
        (self.steps_left > 0).then(|| self.finish())
    }

    fn finish(self) -> Changes<'a> {
        Changes {
            rects: self.memory.found.since(0),
            disturbed: &self.memory.disturbed,
        }
    }
}

/// Going down.
impl Search<'_> {
    #[inline]
    fn layer(&mut self, node: Node<'_>, parent: &Context) {
        let is_hidden = node.bounds().is_empty() && node.old_bounds().is_empty();
        if node.changed_wholly() || is_hidden {
            self.whole_layer(node, parent);
        } else if node.is_3d {
            self.context_3d(node, parent);
        } else {
            with_stack(|| self.flat_layer(node, parent.entering(&node.to_parent())));
        }
    }

    /// A 3D context that changed only in some of its planes.
    #[inline(never)]
    fn context_3d(&mut self, root: Node<'_>, parent: &Context) {
        if root.has(Traits::READS_BEHIND) {
            return self.whole_layer(root, parent);
        }
        // A cut takes a part of each item, like a clip that applies item by item.
        let parent = Context {
            hides_within: PixelRect::zero(),
            ..*parent
        };
        for_each_plane_change(root, |change| match change {
            PlaneChange::Place(bounds) => self.memory.found.add(parent.pixels_of(bounds)),
            PlaneChange::Inside(plane) if plane.content_only => {
                self.embedded_tree(plane.node, &parent.entering(&plane.to_parent));
            }
            PlaneChange::Inside(plane) => {
                with_stack(|| self.flat_layer(plane.node, parent.entering(&plane.to_parent)));
            }
        });
        if root.has(Traits::HAS_BACKDROP) {
            self.disturb_wholly(root, Traits::HAS_BACKDROP);
        }
    }

    #[inline]
    fn whole_layer(&mut self, node: Node<'_>, parent: &Context) {
        let (old, new) = (node.old_bounds(), node.bounds());
        let both = old.union(new);
        // Most moves are so short that the box around both places is all but covered by them.
        if both.area() <= NEARLY_IN_PLACE * old.area().min(new.area()) {
            self.memory.found.add(parent.pixels_of(both));
        } else {
            self.memory.found.add(parent.pixels_of(old));
            self.memory.found.add(parent.pixels_of(new));
        }
        if node.has(Traits::HAS_BACKDROP) {
            self.disturb_readers_in(node);
        }
    }

    /// A layer that changed only in parts. Its transform is in `context`.
    fn flat_layer(&mut self, node: Node<'_>, mut context: Context) {
        let first = self.memory.found.end();
        if let Some(Clip::Rect(shape)) = node.clip()
            && node.has_inside(Traits::READS_BEHIND | Traits::SUBPIXEL)
        {
            let arms = shape.inner_cross().map(|arm| context.cover(arm));
            context.hides_within = arms.into_iter().max_by_key(area).unwrap_or_default();
        }
        let stage = node.effect.filters().len();
        if let Some(to_texels) = node.effect.to_texels() {
            self.stage(node, stage, &Context::new(to_texels, false));
            let to_view = to_texels
                .inverse()
                .unwrap_or_default()
                .then(&context.to_view);
            self.memory.found.resample(first, &to_view);
        } else {
            self.stage(node, stage, &context);
        }
        if let Some(clip) = node.clip() {
            let pixels = context.pixels_of(clip.bounds());
            self.memory.found.clip(first, pixels);
        }
        if node.blend() == BlendMode::LuminanceMask {
            self.memory.found.change_alpha(first);
        }
    }

    /// The layer's subtree, after `stage` of its filters.
    fn stage(&mut self, node: Node<'_>, stage: usize, context: &Context) {
        let filters = &node.effect.filters()[..stage];
        let is_shadow = |filter: &Filter| matches!(filter, Filter::DropShadow(_));
        let context = &Context {
            casts_shadow: context.casts_shadow || filters.iter().any(is_shadow),
            ..*context
        };
        let first = self.memory.found.end();
        self.subtree(node, context);
        if filters.is_empty() {
            return;
        }

        let mut bounds = node.inner().bounds;
        // In perspective, the grid that a blur runs on depends on its size.
        if let Some(inside) = node.changed_inside()
            && inside.old_bounds != bounds
            && context.to_view.has_perspective()
        {
            let all = filtered_bounds(bounds.union(inside.old_bounds), filters);
            return self.memory.found.add(context.pixels_of(all));
        }
        let before = node.changed_inside().map(|inside| inside.old_bounds);
        bounds = bounds.union(before.unwrap_or_default());
        for filter in filters {
            let found = &mut self.memory.found;
            found.filter(first, filter, bounds, &context.to_view);
            bounds = filtered_bounds(bounds, std::slice::from_ref(filter));
        }
    }

    fn subtree(&mut self, node: Node<'_>, context: &Context) {
        let first = self.memory.found.end();
        let readers = self.list_readers(|list| {
            if node.has_inside(Traits::READS_BEHIND) {
                list.add_children(node, &context.to_view, None);
            }
        });
        let mut front = Front {
            parent: node,
            context,
            readers: readers.clone(),
            may_hide: false,
        };
        for part in node.changed_parts() {
            let own = self.memory.found.end();
            self.memory.found.add(context.pixels_of(part.bounds));
            self.pass_through(&front, own, part.first_in_front);
        }
        self.readers_at_new_edges(&front);

        front.may_hide = node.changed_children().nth(MOST_TO_HIDE).is_none();
        let own = self.memory.found.end();
        self.embedded_tree(node, context);
        self.pass_through(&front, own, 0);
        for child in node.changed_children() {
            let Some(steps_left) = self.steps_left.checked_sub(1) else {
                break;
            };
            self.steps_left = steps_left;
            let own = self.memory.found.end();
            self.layer(child, context);
            self.pass_through(&front, own, child.place_in_parent + 1);
        }
        self.memory.readers.truncate(readers.start);

        if let Some(inside) = node.changed_inside().filter(|_| context.casts_shadow) {
            let found = &mut self.memory.found;
            found.keep_alpha(first, inside.stays_opaque, &context.to_view);
        }
    }

    fn embedded_tree(&mut self, host: Node<'_>, context: &Context) {
        let Some((root, rect)) = self.scene.model.embedded(host) else {
            return;
        };
        let (first, pixels) = (self.memory.found.end(), context.pixels_of(rect));
        let inside = context.entering(&Homography::translation(rect.min));
        if root.tree_changed_wholly() {
            self.memory.found.add(pixels);
            self.disturb_wholly(root, Traits::HAS_BACKDROP);
        } else if root.changed() {
            self.layer(root, &inside);
            self.memory.found.clip(first, pixels);
        }
    }
}

/// The children of a layer, as what may be in front of a change.
struct Front<'a> {
    parent: Node<'a>,
    context: &'a Context,
    /// The backdrop filters among and in them.
    readers: Range<usize>,
    /// Whether to look for opaque ones.
    may_hide: bool,
}

/// Coming up.
impl Search<'_> {
    /// Passes the changes from `first` on through the children from `place` on, back to front.
    #[inline]
    fn pass_through(&mut self, front: &Front<'_>, first: usize, place: u32) {
        if self.memory.found.end() > first && (front.may_hide || !front.readers.is_empty()) {
            self.pass_through_each(front, first, place);
        }
    }

    fn pass_through_each(&mut self, front: &Front<'_>, first: usize, mut place: u32) {
        for index in front.readers.clone() {
            let reader = self.memory.readers[index];
            if reader.place >= place && reader.clip.intersects(&self.memory.found.bounds(first)) {
                self.hide(front, first, place..reader.place);
                place = reader.place;
                let memory = &mut *self.memory;
                memory.readers[index].spread(&mut memory.found, first, &mut memory.disturbed);
            }
        }
        self.hide(front, first, place..u32::MAX);
    }

    /// Takes what the opaque children at `places` hide from the changes from `first` on.
    #[inline]
    fn hide(&mut self, front: &Front<'_>, first: usize, places: Range<u32>) {
        let Front {
            parent, context, ..
        } = *front;
        let is_few = self.memory.found.end() - first <= MOST_TO_HIDE;
        if !front.may_hide || !is_few || !context.to_view.preserves_axes() {
            return;
        }
        let SearchMemory {
            found,
            places: near,
            ..
        } = self.memory;
        let changed = found.bounds(first).into();
        self.scene
            .children_near(parent, &context.to_view, changed, near);
        let in_front = near.drain(..).rev().filter(|place| places.contains(place));
        for sibling in in_front.filter_map(|place| parent.child(place)) {
            found.hide(first, context.cover(sibling.outer().opaque));
        }
    }

    /// A backdrop ends where the view of the layer that isolates it does. So a reader that reaches
    /// beyond that changes when the layer grows or shrinks.
    fn readers_at_new_edges(&mut self, front: &Front<'_>) {
        let node = front.parent;
        let isolates = node.has_effect && !front.readers.is_empty();
        let Some(inside) = node.changed_inside().filter(|_| isolates) else {
            return;
        };
        let views = [inside.old_bounds, node.inner().bounds].map(|it| front.context.pixels_of(it));
        for index in front.readers.clone() {
            let Reader { clip, place, .. } = self.memory.readers[index];
            if clip.intersection(&views[0]) != clip.intersection(&views[1]) {
                let own = self.memory.found.end();
                self.memory.found.add(clip);
                self.pass_through(front, own, place);
            }
        }
    }

    /// For a layer that changed as a whole, and has readers.
    #[inline(never)]
    fn disturb_readers_in(&mut self, node: Node<'_>) {
        let inside = node.changed_inside();
        let is_as_before = !node.was_attached() && inside.is_none();
        // A reader that only fades keeps its backdrop.
        let only_fades = !node.effect.backdrop_filters().is_empty()
            && !node.effect.has_masks()
            && node.old_bounds() == node.bounds();
        if !is_as_before {
            self.disturb_wholly(node, Traits::HAS_BACKDROP);
        } else if !only_fades {
            self.disturb_wholly(node, Traits::READS_BEHIND);
        }
    }

    fn disturb_wholly(&mut self, node: Node<'_>, traits: Traits) {
        let SearchMemory {
            disturbed, places, ..
        } = self.memory;
        for_each_reader(self.scene.model, node, traits, places, &mut |layer| {
            disturbed.push(Disturbance { layer, part: None });
        });
    }

    /// Puts readers on their stack, and tells where.
    #[inline]
    fn list_readers(&mut self, fill: impl FnOnce(&mut ReaderList<'_>)) -> Range<usize> {
        let SearchMemory {
            readers, places, ..
        } = self.memory;
        let first = readers.len();
        fill(&mut ReaderList { readers, places });
        first..readers.len()
    }
}
