//! *Readers*: layers with backdrop filters, which spread a change that is behind them.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, PixelRect, area};
use plyfold_model::{Model, Node, Traits, blur_reach, for_each_plane, with_stack};
use plyfold_tree::{Clip, Filter, LayerId};

use super::found::{Found, RESAMPLING};

/// A reader's filtered backdrop has changed.
#[derive(Clone, Copy)]
pub(crate) struct Disturbance {
    pub(crate) layer: LayerId,
    /// Without one, all of it may have.
    pub(crate) part: Option<DisturbedPart>,
}

#[derive(Clone, Copy)]
pub(crate) struct DisturbedPart {
    pub(crate) pixels: PixelRect,
    /// The reader's clip, in the same space.
    pub(crate) clip: PixelRect,
}

#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub(super) layer: LayerId,
    /// The place of the child that it is, or is in.
    pub(super) place: u32,
    /// The pixels that it reads and draws.
    pub(super) clip: PixelRect,
    /// How far its filters take a change; `None` if any change may alter all of it.
    reach: Option<DVec2>,
    /// How many of its pixels the changes so far have reached.
    reached: u64,
}

impl Reader {
    fn disturbance(&self, pixels: Option<PixelRect>) -> Disturbance {
        let clip = self.clip;
        Disturbance {
            layer: self.layer,
            part: pixels.map(|pixels| DisturbedPart { pixels, clip }),
        }
    }

    /// Grows the changes from `first` on by what they change of its result.
    pub(super) fn spread(&mut self, found: &mut Found, first: usize, out: &mut Vec<Disturbance>) {
        let is_whole = |reader: &Self| 2 * reader.reached >= area(&reader.clip);
        let was_whole = is_whole(self);
        for change in found.since_mut(first) {
            let Some(read) = change.pixels.intersection(&self.clip) else {
                continue;
            };
            let reached = self.reach.map_or(self.clip, |reach| {
                Bounds::from(read).inflated(reach).round_out()
            });
            let drawn = reached.intersection_unchecked(&self.clip);
            change.pixels = change.pixels.union(&drawn);
            change.keeps_alpha = false;
            if self.reach != Some(DVec2::ZERO) && !is_whole(self) {
                self.reached += area(&drawn);
                out.push(self.disturbance(self.reach.map(|_| drawn)));
            }
        }
        // With all of it in the damage, the backdrop is read where it is, without a detour.
        if is_whole(self) && !was_whole {
            found.add(self.clip);
            out.push(self.disturbance(None));
        }
    }
}

/// Lists readers, back to front.
pub(super) struct ReaderList<'a> {
    pub(super) readers: &'a mut Vec<Reader>,
    /// Spare memory, which is left as it was.
    pub(super) places: &'a mut Vec<u32>,
}

impl ReaderList<'_> {
    /// Adds those among and in the children of `parent` that read its space. They get `place`, or
    /// else that of their child.
    pub(super) fn add_children(
        &mut self,
        parent: Node<'_>,
        to_view: &Homography,
        place: Option<u32>,
    ) {
        let first = self.places.len();
        parent.search_traits(Traits::READS_BEHIND, self.places);
        for index in first..self.places.len() {
            if let Some(child) = parent.child(self.places[index]) {
                let place = place.unwrap_or(child.place_in_parent);
                with_stack(|| self.add_layer(child, to_view, place));
            }
        }
        self.places.truncate(first);
    }

    /// Adds the layer itself, or those in it that read what is behind it.
    fn add_layer(&mut self, node: Node<'_>, parent_to_view: &Homography, place: u32) {
        if node.is_3d {
            self.add_context(node, parent_to_view, place);
        } else if !node.bounds().is_empty() {
            self.add_flat(node, &node.to_parent().then(parent_to_view), place);
        }
    }

    fn add_flat(&mut self, node: Node<'_>, to_view: &Homography, place: u32) {
        if node.effect.backdrop_filters().is_empty() {
            return self.add_children(node, to_view, Some(place));
        }
        let clip = node.clip().map_or(Bounds::EMPTY, Clip::bounds);
        self.readers.push(Reader {
            layer: node.id,
            place,
            clip: to_view.map_bounds(clip).round_out(),
            reach: Some(reach(node, to_view)),
            reached: 0,
        });
    }

    /// Only the walk knows the order of planes, so each reader is taken to read all the others.
    fn add_context(&mut self, root: Node<'_>, parent_to_view: &Homography, place: u32) {
        let first = self.readers.len();
        for_each_plane(root, |plane| {
            if !plane.content_only && plane.node.has(Traits::READS_BEHIND) {
                self.add_flat(plane.node, &plane.to_parent.then(parent_to_view), place);
            }
        });
        let readers = &mut self.readers[first..];
        let clips = readers.iter().map(|reader| reader.clip);
        let all = clips.fold(PixelRect::zero(), |all, clip| all.union(&clip));
        for reader in readers {
            reader.clip = all;
            reader.reach = None;
        }
    }
}

/// How far the layer's backdrop filters carry a pixel, either way along each axis of the view.
fn reach(node: Node<'_>, to_view: &Homography) -> DVec2 {
    let [across, down] = to_view.axes_at(node.outline().center());
    let stretch = across.abs() + down.abs();
    let of_filter = |filter: &Filter| match filter {
        Filter::Blur(sigma) => stretch * blur_reach(*sigma) + RESAMPLING,
        Filter::DropShadow(shadow) => {
            let moved = across * shadow.offset.x + down * shadow.offset.y;
            stretch * blur_reach(shadow.sigma) + moved.abs() + RESAMPLING
        }
        _ => DVec2::ZERO,
    };
    node.effect.backdrop_filters().iter().map(of_filter).sum()
}

/// Gives the readers in and of a layer: those that see what is behind it with
/// [`Traits::READS_BEHIND`], and all with [`Traits::HAS_BACKDROP`].
pub(super) fn for_each_reader(
    model: &Model,
    node: Node<'_>,
    traits: Traits,
    places: &mut Vec<u32>,
    found: &mut impl FnMut(LayerId),
) {
    if !node.has(traits) {
        return;
    }
    if !node.effect.backdrop_filters().is_empty() {
        found(node.id);
    }
    let first = places.len();
    node.search_traits(traits, places);
    with_stack(|| {
        for index in first..places.len() {
            if let Some(child) = node.child(places[index]) {
                for_each_reader(model, child, traits, places, found);
            }
        }
        if let Some((root, _)) = model.embedded(node) {
            for_each_reader(model, root, traits, places, found);
        }
    });
    places.truncate(first);
}

/// Gives boxes around all that backdrop filters in the layer's subtree read and change, at any
/// depth. `to_view` maps the layer.
pub(crate) fn for_each_filtered_area(
    model: &Model,
    node: Node<'_>,
    to_view: &Homography,
    places: &mut Vec<u32>,
    found: &mut impl FnMut(PixelRect),
) {
    if let Some((root, rect)) = model.embedded(node)
        && root.has(Traits::HAS_BACKDROP)
    {
        found(to_view.map_bounds(rect).round_out());
    }
    let first = places.len();
    node.search_traits(Traits::HAS_BACKDROP, places);
    for index in first..places.len() {
        let Some(child) = node.child(places[index]) else {
            continue;
        };
        let child_to_view = child.to_parent().then(to_view);
        let effect = &child.effect;
        if child.is_3d {
            found(to_view.map_bounds(child.bounds()).round_out());
        } else if effect.filters().is_empty()
            && effect.backdrop_filters().is_empty()
            && effect.to_texels().is_none()
        {
            with_stack(|| for_each_filtered_area(model, child, &child_to_view, places, found));
        } else {
            let clip = child.clip().map_or(Bounds::EMPTY, Clip::bounds);
            let all = child.outline().union(child.inner().bounds).union(clip);
            found(child_to_view.map_bounds(all).round_out());
        }
    }
    places.truncate(first);
}
