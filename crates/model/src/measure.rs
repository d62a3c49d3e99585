//! The measures of one layer, from the inside out.
//!
//! 1. *Inner* is the sum of its primitive and its children, in its own space.
//! 2. Its *outline* is what filters, clip and masks leave of that.
//! 3. *Outer* is the outline in its parent's space, with the traits that the layer passes on.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, Transform};
use plyfold_tree::{Clip, Filter};

use crate::node::Node;
use crate::planes::bounds_of_planes;
use crate::record::{Measures, Record};
use crate::totals::{Totals, Traits};

/// A primitive with more area than this in its parent is worth cutting, so no chunk takes it.
const LARGEST_IN_A_CHUNK: f64 = 128.0 * 128.0;
/// A chunk shades the whole box around a slanted layer, so it takes only boxes up to this area.
const LARGEST_SLANTED_IN_A_CHUNK: f64 = 48.0 * 48.0;

pub(crate) struct Measured {
    pub(crate) measures: Measures,
    pub(crate) is_3d: bool,
    pub(crate) has_effect: bool,
}

/// Works out the outline and the outer totals from `inner`.
#[inline]
pub(crate) fn measure(node: Node<'_>, mut inner: Totals) -> Measured {
    if inner.has(Traits::OPERATES) {
        inner.opaque = Bounds::EMPTY;
    }
    let (effect, to_parent) = (&node.effect, &node.to_parent());
    let is_see_through = is_see_through(node);
    let has_effect =
        is_see_through || !effect.backdrop_filters().is_empty() || node.isolates_children();
    let is_3d = keeps_3d(node);
    let outline = outline(node, inner.bounds);

    let mut outer = Totals {
        layers: inner.layers,
        traits: traits(node, inner.traits, has_effect),
        ..Totals::default()
    };
    if is_3d {
        outer.bounds = bounds_of_planes(node, true, &Transform::IDENTITY);
        outer.traits |= Traits::INDIVISIBLE | Traits::NEEDS_WALK;
    } else if !node.is_turned_away() {
        outer.bounds = to_parent.map_bounds(outline);
        if !is_see_through && !outline.is_empty() && to_parent.preserves_axes() {
            outer.opaque = to_parent.map_bounds(clipped_opaque(node, inner.opaque));
        }
    }
    let overdraw = inner.paint_area / inner.bounds.area().max(f64::MIN_POSITIVE);
    outer.paint_area = outer.bounds.area() * overdraw;
    if !outer.has(Traits::NEEDS_WALK) && !fits_a_chunk(node, to_parent, &outer) {
        outer.traits |= Traits::NEEDS_WALK;
    }
    Measured {
        measures: Measures {
            inner,
            outline,
            outer,
        },
        is_3d,
        has_effect,
    }
}

/// What [`measure`] comes to for a plain leaf that was only moved or faded, in far fewer steps.
/// A large animation is made of those. Tells whether the layer is one.
#[inline]
pub(crate) fn measure_plain_leaf(record: &mut Record) -> bool {
    let opacity = record.effect.opacity;
    let leaf = record.as_plain_leaf();
    let Some(leaf) = leaf.filter(|it| opacity > 0.0 && it.bounds.area().is_normal()) else {
        return false;
    };
    let (bounds, is_faded) = (leaf.to_parent.map_bounds(leaf.bounds), opacity < 1.0);
    let mut traits = leaf.traits - Traits::OF_MIXING;
    if is_faded {
        traits -= Traits::READS_BEHIND | Traits::SUBPIXEL;
    }
    let is_small = bounds.area() <= largest_in_a_chunk(&leaf.to_parent);
    if !is_small || (is_faded && traits.contains(Traits::INDIVISIBLE)) {
        traits |= Traits::NEEDS_WALK;
    }
    let is_opaque = leaf.has_opaque_part && !is_faded && leaf.to_parent.preserves_axes();
    record.set_outer(bounds, traits, is_opaque);
    record.has_effect = is_faded;
    true
}

/// Whether its effects may let what is behind the layer show through opaque content.
#[inline]
fn is_see_through(node: Node<'_>) -> bool {
    node.effect.opacity < 1.0
        || node.effect.is_more_than_opacity()
        || matches!(node.clip(), Some(Clip::Path(..)))
}

/// Whether its children share its 3D space. Any effect or clip flattens them.
#[inline]
pub(crate) fn keeps_3d(node: Node<'_>) -> bool {
    node.spatial.preserves_3d
        && !is_see_through(node)
        && node.effect.backdrop_filters().is_empty()
        && node.clip().is_none()
        && !node.has_blended_child()
}

/// What filters, clip and masks leave of `inner`.
#[inline]
fn outline(node: Node<'_>, inner: Bounds) -> Bounds {
    let effect = &node.effect;
    if !node.spatial.is_invertible {
        return Bounds::EMPTY;
    } else if node.clears_within_limits() {
        let limits = node.clip().map(Clip::bounds).into_iter();
        let common = limits.chain(effect.mask_rects()).reduce(Bounds::clamped_to);
        return common.unwrap_or(Bounds::EMPTY);
    } else if effect.opacity == 0.0 {
        return Bounds::EMPTY;
    }
    let filtered = effect.drawn_bounds(inner);
    let clipped = match node.clip() {
        // A filtered backdrop fills the clip.
        Some(clip) if !effect.backdrop_filters().is_empty() => clip.bounds(),
        Some(clip) => filtered.clamped_to(clip.bounds()),
        None => filtered,
    };
    effect.mask_rects().fold(clipped, Bounds::clamped_to)
}

#[inline]
fn clipped_opaque(node: Node<'_>, opaque: Bounds) -> Bounds {
    let Some(Clip::Rect(shape)) = node.clip() else {
        return opaque;
    };
    let [wide, tall] = shape.inner_cross().map(|arm| arm.intersection(opaque));
    if wide.area() > tall.area() {
        wide
    } else {
        tall
    }
}

#[inline]
fn traits(node: Node<'_>, inside: Traits, has_effect: bool) -> Traits {
    let effect = &node.effect;
    let mut traits = (inside - Traits::OF_MIXING) | node.mixing_traits();
    if has_effect {
        traits -= Traits::READS_BEHIND | Traits::SUBPIXEL;
    }
    if node.isolates_children() {
        // Under an effect or a clip it is one item: the view in which its children mix.
        traits -= Traits::INDIVISIBLE;
    }
    if traits.contains(Traits::BLENDS) {
        traits |= Traits::INDIVISIBLE;
    }
    if !effect.backdrop_filters().is_empty() {
        traits |= Traits::HAS_BACKDROP | Traits::READS_BEHIND | Traits::INDIVISIBLE;
    }
    if !effect.filters().is_empty() {
        traits |= Traits::INDIVISIBLE;
    }
    traits
}

/// Whether the layer's own nodes can be folded into each quad inside it, and those are small.
#[inline]
fn fits_a_chunk(node: Node<'_>, to_parent: &Homography, outer: &Totals) -> bool {
    let (bounds, is_leaf) = (outer.bounds, node.child_count() == 0);
    // Opacity can be multiplied into the colour of one sprite, but not of several that may overlap.
    let is_one_sprite = is_leaf && !outer.has(Traits::INDIVISIBLE);
    let has_effect =
        node.effect.is_more_than_opacity() || (node.effect.opacity < 1.0 && !is_one_sprite);
    let is_scrolled = node.scroll() != DVec2::ZERO;
    if has_effect || is_scrolled || node.clip().is_some() || to_parent.has_perspective() {
        return false;
    }
    let is_slanted = to_parent.to_scale_and_offset().is_none();
    let shaded = if is_leaf || is_slanted {
        bounds
    } else {
        to_parent.map_bounds(node.primitive.bounds())
    };
    shaded.area() <= largest_in_a_chunk(to_parent)
}

#[inline]
fn largest_in_a_chunk(to_parent: &Homography) -> f64 {
    match to_parent.to_scale_and_offset() {
        Some(_) => LARGEST_IN_A_CHUNK,
        None => LARGEST_SLANTED_IN_A_CHUNK,
    }
}

impl Measured {
    /// Whether the layer's pixels may change everywhere, though only a part of it did. Some effects
    /// depend on the whole of the layer, so that a change in one corner shows in another.
    #[inline]
    pub(crate) fn changes_all_of(&self, old: Node<'_>) -> bool {
        let Measures { inner, outer, .. } = &self.measures;
        let before = old.inner();
        // Other traits may mean another route, which rounds colours differently. `NEEDS_WALK` and
        // `SNAPS` change no pixel.
        let new_traits = (inner.traits ^ before.traits) - Traits::NEEDS_WALK - Traits::SNAPS;
        let is_drawn_otherwise = self.is_3d != old.is_3d
            || (!new_traits.is_empty() && !old.is_root())
            || new_traits.contains(Traits::OPERATES);

        // Subpixel text keeps its channels apart over the opaque part of the layer that holds it.
        let is_translucent_root = old.is_root() && !old.tree_background().is_opaque();
        let holds_text =
            inner.has(Traits::SUBPIXEL) && (is_translucent_root || !outer.has(Traits::SUBPIXEL));

        let fills_bounds = |filter: &Filter| {
            let matrix = filter.color_matrix();
            matrix.is_some_and(|matrix| matrix.fills_transparency())
        };
        is_drawn_otherwise
            || (holds_text && inner.opaque != before.opaque)
            || (inner.bounds != before.bounds && old.effect.filters().iter().any(fills_bounds))
    }
}
