//! Puts one record on its grid, or takes it off.
//!
//! Each number is worked out afresh from the layer and set in place. So nothing is allocated, and
//! the record tells whether its pixels change.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Rect, Transform};
use plyfold_tree::{Clip, Content, Layer};

use super::grid::{Grid, Placed};
use crate::primitive::Primitive;
use crate::record::{Extras, Record};

/// What fitting has changed of a record.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Refit {
    /// Its transform, clip or masks.
    pub(super) placement: bool,
    /// Its primitive, or whether it snaps at all.
    pub(super) inside: bool,
}

/// Gives `record` the geometry of `layer`: [scrolled](crate::scroll), and snapped if `placed` says
/// so. A part that is of another kind in the two is left for the next copy.
pub(crate) fn fit(
    record: &mut Record,
    extras: &mut Extras,
    layer: &Layer,
    placed: &Placed,
) -> Refit {
    let grid = placed.grid.filter(|grid| grid.snaps);
    let scroll = placed.scroll(layer);
    let mut transform = placed
        .snapped
        .map_or(layer.transform, Transform::from_affine);
    if scroll != DVec2::ZERO {
        transform = Transform::translate(-scroll.x, -scroll.y).then(transform);
    }
    let mut placement = record.spatial.transform(&extras.transforms) != transform;
    record
        .spatial
        .set_transform(&transform, &mut extras.transforms);

    let scrolled = |exact| rounded(exact, grid).translate(scroll.to_array().into());
    if let (Some(Clip::Rect(own)), Some(Clip::Rect(exact))) = (record.clip_mut(), &layer.clip) {
        placement |= set(&mut own.rect, scrolled(exact.rect));
    }
    let of_images = layer.masks.iter().map(|mask| mask.rect);
    let masks = of_images.chain(layer.gradient_masks.iter().map(|mask| mask.rect));
    for (own, exact) in record.effect.mask_rects_mut().zip(masks) {
        placement |= set(own, scrolled(exact));
    }
    let has_scrolled = record.set_scroll(layer, scroll);
    placement |= has_scrolled;
    let stays_behind = layer.content != Content::None || layer.raster_scale.fixed().is_some();
    let inside = set(&mut record.spatial.is_snapped, grid.is_some())
        | fit_primitive(&mut record.primitive, &layer.content, grid)
        | (has_scrolled && stays_behind);
    Refit { placement, inside }
}

fn fit_primitive(primitive: &mut Primitive, content: &Content, grid: Option<Grid>) -> bool {
    match (primitive, content) {
        (Primitive::Color(own), Content::Color(_, exact)) => set_rect(&mut own.rect, *exact, grid),
        (Primitive::Image(own), Content::Image(exact)) => set_rect(&mut own.rect, exact.rect, grid),
        (Primitive::Shader(own), Content::Shader(exact)) => {
            set_rect(&mut own.rect, exact.rect, grid)
        }
        (Primitive::Embedded(own), Content::Tree(exact)) => {
            set_rect(&mut own.rect, exact.rect, grid)
        }
        (Primitive::Box(own), Content::Box(exact)) => {
            let mut has_changed = set_rect(&mut own.shape.rect, exact.shape.rect, grid);
            let widths = exact.border.map(|side| side.width);
            let widths = grid.map_or(widths, |grid| grid.round_widths(widths));
            for (side, width) in own.border.iter_mut().zip(widths) {
                has_changed |= set(&mut side.width, width);
            }
            has_changed
        }
        (Primitive::Text(own), _) => set(&mut own.snaps, grid.is_some()),
        // A path has no edges to snap. It goes with its layer's origin.
        _ => false,
    }
}

fn set_rect(own: &mut Rect, exact: Rect, grid: Option<Grid>) -> bool {
    set(own, rounded(exact, grid))
}

fn rounded(exact: Rect, grid: Option<Grid>) -> Rect {
    grid.map_or(exact, |grid| grid.round_rect(exact))
}

/// Tells whether that changed it.
fn set<T: PartialEq + Copy>(own: &mut T, new: T) -> bool {
    std::mem::replace(own, new) != new
}
