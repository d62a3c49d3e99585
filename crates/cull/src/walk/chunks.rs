//! Whether a chunk is drawn as one item, or its layers are walked.
//!
//! Walking cuts each layer exactly to what shows, but the result is of no use to the next frame.
//! As one item a chunk is not cut at all: its sprites stay the same however it moves, so they can
//! stay on the GPU, and the vertex shader trims them to a *window*. That is one rectangle of the
//! open region, and a chunk that shows in several is an item for each.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, PixelRect, Region, area};
use plyfold_model::{Chunk, Node, Traits};
use smallvec::SmallVec;

use super::frame::Frame;
use super::image;
use super::state::State;
use crate::flatten::origin_of;
use crate::grid::stretch_at;
use crate::{ChunkPaint, CullOptions, Item, Occlusion, Paint, Sprites};

/// Walking one layer costs about as much as drawing this many sprites that are on the GPU already.
const STEADY_SPRITES_FOR_A_LAYER: u64 = 8;
/// The same for a sprite that must be written and uploaded.
const NEW_SPRITES_FOR_A_LAYER: u64 = 2;
/// Each window draws all sprites, so from this many on [`shows_enough`] always fails.
const TOO_MANY_WINDOWS: usize = STEADY_SPRITES_FOR_A_LAYER as usize + 1;
/// Layers of this many pixels on average are worth walking for what they may hide, even if they are
/// on the GPU.
const WORTH_OCCLUDING_WITH: f64 = 2048.0;
/// A slanted sprite shades all of its box. The boxes of a chunk may have this many times the area
/// of its sprites, and this many pixels more for each.
const MOST_BOX_FOR_AREA: f64 = 3.0;
const SPARE_PIXELS_IN_A_BOX: f64 = 512.0;
/// Further than this many pixels from their origin, `f32` misplaces the edges of sprites.
const FARTHEST_SPRITE: f64 = 16384.0;
/// The same happens where one corner of a chunk is this many times as deep as another.
const STEEPEST_PERSPECTIVE: f64 = 8.0;

/// A chunk has one depth, and none of its sprites could hide anything in a depth buffer.
pub(super) fn are_allowed(options: &CullOptions) -> bool {
    options.runs && options.occlusion != Occlusion::Depth
}

/// Whether so much of a layer's children is `near` that their chunks are likely to be drawn whole.
/// A search for single children would then be in vain.
pub(super) fn are_likely(
    frame: &Frame<'_>,
    parent: Node<'_>,
    near: &Region,
    state: &State,
) -> bool {
    let children = parent.children_totals();
    let children = children.filter(|it| are_allowed(frame.options) && !it.has(Traits::NEEDS_WALK));
    children.is_some_and(|children| {
        let all = state.pixels_of(children.bounds);
        let shown = near.area_within(all.intersection_unchecked(&state.scissor));
        shown * STEADY_SPRITES_FOR_A_LAYER >= area(&all)
    })
}

/// Adds what shows of one of the chunks of `parent`, unless its layers must be walked. Tells
/// whether it did.
pub(super) fn try_add(
    frame: &mut Frame<'_>,
    parent: Node<'_>,
    chunk: &Chunk,
    state: &State,
) -> bool {
    let is_steady = parent.expects_to_keep(chunk, frame.scene.drawn_commit);
    // A group in it that moves as one is better off with chunks of its own.
    if !is_steady && chunk.has_groups() {
        return false;
    }
    let pixels = state.pixels_of(chunk.totals.bounds);
    let windows = windows(frame, pixels, state);
    if windows.is_empty() {
        // All of it is hidden.
        return true;
    }
    let is_worth_it =
        shows_enough(pixels, &windows, is_steady) && !has_occluder(frame, chunk, state);
    let stretch = usable_stretch(chunk.totals.bounds, origin_of(chunk), &state.to_view);
    let Some(stretch) = stretch.filter(|_| is_worth_it) else {
        return false;
    };

    let (images, analyses_tiles) = (frame.scene.model.images(), frame.options.tile_analysis);
    let paths = &mut frame.images.paths;
    let flat = frame
        .chunks
        .get(parent, chunk, images, paths, analyses_tiles);
    let sprites = &flat.sprites;
    if !flat.holds_for(&state.to_view, frame.options)
        || !are_boxes_tight(sprites, &state.to_view, stretch)
        || !image::affords(&mut frame.images.allowance, sprites, stretch)
    {
        return false;
    }
    let to_view = Homography::translation(sprites.origin).then(&state.to_view);
    let overdraw = chunk.totals.paint_area / chunk.totals.bounds.area();
    for window in windows {
        let paint = Paint::Chunk(ChunkPaint {
            sprites: sprites.clone(),
            window,
            is_steady,
        });
        let item = Item::new(chunk.ends[0], paint, to_view, state.style);
        let piece = state.blended_piece(window.intersection_unchecked(&pixels));
        frame.canvas.shaded += (area(&piece.pixels) as f64 * overdraw) as u64;
        frame.canvas.add_uncut(item, piece);
    }
    true
}

/// Those that `pixels` reach into, or else too many of them.
#[inline]
pub(super) fn windows(
    frame: &Frame<'_>,
    pixels: PixelRect,
    state: &State,
) -> SmallVec<[PixelRect; TOO_MANY_WINDOWS]> {
    let all = frame.canvas.windows_over(pixels, state);
    all.take(TOO_MANY_WINDOWS).collect()
}

/// Each window draws all sprites. The share of them that shows is taken to be that of the pixels.
pub(super) fn shows_enough(pixels: PixelRect, windows: &[PixelRect], is_steady: bool) -> bool {
    let sprites_for_a_layer = if is_steady {
        STEADY_SPRITES_FOR_A_LAYER
    } else {
        NEW_SPRITES_FOR_A_LAYER
    };
    let shown = |window: &PixelRect| area(&window.intersection_unchecked(&pixels));
    let shown: u64 = windows.iter().map(shown).sum();
    shown * sprites_for_a_layer / windows.len() as u64 >= area(&pixels)
}

/// Whether the walk would save pixels with an opaque layer of the chunk.
fn has_occluder(frame: &Frame<'_>, chunk: &Chunk, state: &State) -> bool {
    let totals = &chunk.totals;
    if totals.opaque.is_empty() || !frame.canvas.would_occlude(totals.opaque, state) {
        return false;
    }
    let pixels_in_a_unit = state.to_view.matrix().determinant().abs();
    let mean_pixels = totals.paint_area * pixels_in_a_unit / f64::from(totals.layers);
    chunk.changed_in > frame.scene.drawn_commit || mean_pixels >= WORTH_OCCLUDING_WITH
}

/// Whether the boxes around the sprites waste few pixels. The walk would trim each.
fn are_boxes_tight(sprites: &Sprites, to_view: &Homography, stretch: f64) -> bool {
    let areas = sprites.areas;
    let boxes = if to_view.preserves_axes() {
        areas.boxes
    } else {
        areas.turned_boxes
    };
    let wasted = (f64::from(boxes) - MOST_BOX_FOR_AREA * f64::from(areas.own)) * stretch * stretch;
    wasted <= SPARE_PIXELS_IN_A_BOX * sprites.quads.len() as f64
}

/// The most pixels that a unit becomes within `bounds`, if the GPU can place sprites there exactly
/// enough when they count from `origin`.
pub(super) fn usable_stretch(bounds: Bounds, origin: DVec2, to_view: &Homography) -> Option<f64> {
    let stretch = if to_view.has_perspective() {
        let depths = bounds
            .corners()
            .map(|at| to_view.matrix().row(2).dot(at.extend(1.0)));
        let nearest = depths.into_iter().fold(f64::INFINITY, f64::min);
        let is_gentle = |depth: f64| depth <= nearest * STEEPEST_PERSPECTIVE;
        if nearest <= 0.0 || !depths.into_iter().all(is_gentle) {
            return None;
        }
        bounds
            .corners()
            .map(|corner| stretch_at(to_view, corner))
            .into_iter()
            .fold(0.0, f64::max)
    } else {
        stretch_at(to_view, bounds.min)
    };
    let from_origin = bounds.translated(-origin);
    let farthest = from_origin
        .min
        .abs()
        .max(from_origin.max.abs())
        .max_element();
    (farthest * stretch <= FARTHEST_SPRITE).then_some(stretch)
}
