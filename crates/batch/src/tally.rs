//! How many sprites of a chunk show, and how many pixels they shade, as `placed.wgsl` finds them.
//!
//! A frame's figures count every sprite, but reading each in every frame would cost more than all
//! else that the CPU does for a run. While a run moves by whole pixels, each sprite keeps its area
//! unless the window cuts it. So a run keeps its totals, and its boxes from the outermost inward: a
//! frame reads only as many as the window reaches.

use std::ops::{AddAssign, SubAssign};

use plyfold_cull::{Sprite, Sprites};
use plyfold_geometry::glam::{Mat3A, Vec2, Vec3A, Vec3Swizzles, Vec4, Vec4Swizzles};
use plyfold_shaders::Features;
use plyfold_shaders::records::{PixelMap, Placement};

/// An edge this close to a pixel's border lies on it.
const ON_GRID: f32 = 1.0 / 2048.0;
/// With this added to the edges of a box, rounding down rounds outward.
const OUTWARD: Vec4 = Vec4::new(ON_GRID, ON_GRID, 1.0 - ON_GRID, 1.0 - ON_GRID);

/// What some sprites shade.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    /// Those that shade any pixel.
    pub(crate) sprites: u64,
    pub(crate) pixels: u64,
}

/// The pixels of a chunk's sprites in its own space, ready to be counted in any window.
pub(crate) struct Outermost {
    whole: Tally,
    /// Around all of `boxes`. Each box is its left, top, right and bottom edge.
    bounds: Vec4,
    /// By their distance from the nearest side of `bounds`.
    boxes: Vec<[i16; 4]>,
}

impl Tally {
    /// Looks at every sprite.
    pub(crate) fn of(sprites: &Sprites, placement: &Placement) -> Self {
        let mut tally = Self::default();
        for_each_shaded(sprites, placement, |edges| tally += Self::of_box(edges));
        tally
    }

    #[inline]
    pub(crate) fn of_box(edges: Vec4) -> Self {
        let size = edges.zwzw() - edges;
        let pixels = u64::from((size.x * size.y) as u32);
        Self {
            sprites: u64::from(pixels > 0),
            pixels,
        }
    }
}

impl AddAssign for Tally {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.sprites += other.sprites;
        self.pixels += other.pixels;
    }
}

impl SubAssign for Tally {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.sprites -= other.sprites;
        self.pixels -= other.pixels;
    }
}

impl Outermost {
    /// A chunk that is not scaled lies well within the range of `i16`, or the culler walks it.
    pub(crate) fn new(boxes: &[Vec4]) -> Self {
        let narrowed = |&edges: &Vec4| round_out(edges).to_array().map(|edge| edge as i16);
        let mut boxes: Vec<_> = boxes.iter().map(narrowed).collect();
        let mut whole = Tally::default();
        let (mut min, mut max) = (Vec2::INFINITY, Vec2::NEG_INFINITY);
        for edges in boxes.iter().map(widened) {
            whole += Tally::of_box(edges);
            min = min.min(edges.xy());
            max = max.max(edges.zw());
        }
        let bounds = Vec4::from((min, max));
        boxes.sort_by_cached_key(|edges| insets(widened(edges), bounds).min_element() as u32);
        Self {
            whole,
            bounds,
            boxes,
        }
    }

    /// What [`Tally::of`] gives, if the placement only moves the sprites by whole pixels. That
    /// rounds after the move, so `f32` may put an edge that is almost on the grid in the next
    /// pixel.
    pub(crate) fn tally(&self, placement: &Placement) -> Option<Tally> {
        let (scale, offset) = scale_and_offset(placement)?;
        if scale != Vec4::ONE || offset != round_down(offset) {
            return None;
        }
        let window = widened(&placement.window) - offset;
        let deepest_cut = insets(window, self.bounds).max_element();
        let may_be_cut = |edges: &Vec4| insets(*edges, self.bounds).min_element() < deepest_cut;
        let mut tally = self.whole;
        for edges in self.boxes.iter().map(widened).take_while(may_be_cut) {
            tally -= Tally::of_box(edges);
            tally += Tally::of_box(within(edges, window));
        }
        Some(tally)
    }
}

/// Gives the edges of the pixels that each sprite shades.
#[inline]
pub(crate) fn for_each_shaded(
    sprites: &Sprites,
    placement: &Placement,
    mut found: impl FnMut(Vec4),
) {
    let window = widened(&placement.window);
    // Far edges are cut first, since they could not be rounded.
    let pixels = |edges: Vec4| round_down(within(edges + OUTWARD, window));
    if let Some((scale, offset)) = scale_and_offset(placement) {
        for &edges in &sprites.boxes {
            found(pixels(edges * scale + offset));
        }
    } else {
        let PixelMap { x, y, w } = placement.map;
        let to_page = Mat3A::from_cols_array_2d(&[x, y, w]).transpose();
        for sprite in &sprites.quads {
            found(pixels(slanted_box(sprite, &to_page)));
        }
    }
}

/// The same as [`Outermost::tally`] counts them, for a placement that it takes.
pub(crate) fn for_each_moved(
    sprites: &Sprites,
    placement: &Placement,
    mut found: impl FnMut(Vec4),
) {
    let window = widened(&placement.window);
    if let Some((_, offset)) = scale_and_offset(placement) {
        for &edges in &sprites.boxes {
            found(within(round_out(edges) + offset, window));
        }
    }
}

/// What an upright placement does to the four edges of a box.
#[inline]
fn scale_and_offset(placement: &Placement) -> Option<(Vec4, Vec4)> {
    let PixelMap { x, y, .. } = placement.map;
    let is_slanted = Features::from_bits_retain(placement.features).contains(Features::GENERAL);
    let scale = Vec4::new(x[0], y[1], x[0], y[1]);
    let offset = Vec4::new(x[2], y[2], x[2], y[2]);
    (!is_slanted).then_some((scale, offset))
}

#[inline]
fn widened(edges: &[i16; 4]) -> Vec4 {
    Vec4::from(edges.map(f32::from))
}

#[inline]
fn within(edges: Vec4, window: Vec4) -> Vec4 {
    edges.clamp(window.xyxy(), window.zwzw())
}

/// How far each edge of `inner` lies inside the same edge of `outer`.
#[inline]
fn insets(inner: Vec4, outer: Vec4) -> Vec4 {
    (inner - outer) * Vec4::new(1.0, 1.0, -1.0, -1.0)
}

#[inline]
fn round_out(edges: Vec4) -> Vec4 {
    round_down(edges + OUTWARD)
}

/// `floor`, for numbers within 2²² of zero. On baseline x86-64 it takes half the instructions.
#[inline]
fn round_down(numbers: Vec4) -> Vec4 {
    // A sum with this has no bits left for a fraction.
    const LARGE: f32 = (3 << 22) as f32;
    let nearest = numbers + LARGE - LARGE;
    nearest - Vec4::select(nearest.cmpgt(numbers), Vec4::ONE, Vec4::ZERO)
}

fn slanted_box(sprite: &Sprite, to_page: &Mat3A) -> Vec4 {
    let on_page = |point: Vec2| {
        let mapped = *to_page * Vec3A::from((point, 1.0));
        mapped.xy() / mapped.z
    };
    let Sprite {
        corner,
        across,
        down,
        ..
    } = *sprite;
    let [a, b, c, d] = [
        corner,
        corner + across,
        corner + down,
        corner + across + down,
    ]
    .map(on_page);
    Vec4::from((a.min(b).min(c.min(d)), a.max(b).max(c.max(d))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_down_is_floor_for_every_edge_of_a_window() {
        for whole in -65_536..=65_536 {
            let whole = whole as f32;
            let numbers = Vec4::new(whole.next_down(), whole, whole.next_up(), whole + 0.5);
            assert_eq!(round_down(numbers), numbers.floor(), "{numbers}");
        }
    }

    #[test]
    fn the_outermost_boxes_give_the_tally_of_all() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut sixteenths = |range| f32::from(random.i16(range)) / 16.0;
            let mut any_box = || {
                let corner = Vec2::new(sixteenths(-999..999), sixteenths(-999..999));
                let size = Vec2::new(sixteenths(1..300), sixteenths(1..300));
                Vec4::from((corner, corner + size))
            };
            let boxes = [(); 30].map(|()| any_box());
            let window = [0..90, 0..90, 90..200, 90..200].map(|range| random.i16(range));
            let offset = Vec2::new(random.i16(0..200).into(), random.i16(0..200).into());
            let map = PixelMap {
                x: [1.0, 0.0, offset.x],
                y: [0.0, 1.0, offset.y],
                w: [0.0, 0.0, 1.0],
            };
            let placement = Placement {
                map,
                features: 0,
                window,
            };

            let mut expected = Tally::default();
            for edges in boxes {
                let moved = Vec4::from((edges.xy().floor() + offset, edges.zw().ceil() + offset));
                expected += Tally::of_box(within(moved, widened(&window)));
            }
            assert_eq!(Outermost::new(&boxes).tally(&placement), Some(expected));
        }
    }
}
