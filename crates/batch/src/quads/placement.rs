//! Where a chunk is, and which pixels its sprites shade there.

use plyfold_cull::{ChunkPaint, Sprite, Sprites, grid};
use plyfold_geometry::Homography;
use plyfold_geometry::glam::{Mat3A, Vec2, Vec3A, Vec3Swizzles, Vec4, Vec4Swizzles};
use plyfold_shaders::Features;
use plyfold_shaders::records::{PixelMap, Placement};

use super::narrow::whole_edges;
use super::record::PaintedPiece;

pub(super) fn of_chunk(chunk: &ChunkPaint, piece: &PaintedPiece<'_>) -> Placement {
    let to_page = Homography::translation(grid::offset(piece.to_page));
    let to_page = *piece.item.to_view.then(&to_page).matrix();
    // Any multiple is the same map. This one keeps the divisor within the range of `f32`, and
    // leaves it 1 if there is no perspective.
    let scale = to_page.row(2).abs().max_element().recip();
    let [x, y, w] = [0, 1, 2].map(|row| (to_page.row(row) * scale).as_vec3().into());
    Placement {
        map: PixelMap { x, y, w },
        features: piece.features.bits(),
        window: whole_edges(chunk.window.translate(piece.to_page)),
    }
}

/// Gives the edges of the pixels that each sprite shades, as `placed.wgsl` finds them.
#[inline]
pub(super) fn for_each_shaded(
    sprites: &Sprites,
    placement: &Placement,
    mut found: impl FnMut(Vec4),
) {
    const ON_GRID: f32 = 1.0 / 2048.0;
    // With this added, rounding down rounds outward.
    const OUTWARD: Vec4 = Vec4::new(ON_GRID, ON_GRID, 1.0 - ON_GRID, 1.0 - ON_GRID);
    let window = Vec4::from(placement.window.map(f32::from));
    let pixels = |edges: Vec4| round_down((edges + OUTWARD).clamp(window.xyxy(), window.zwzw()));

    let PixelMap { x, y, w } = placement.map;
    let is_slanted = Features::from_bits_retain(placement.features).contains(Features::GENERAL);
    if is_slanted {
        let to_page = Mat3A::from_cols_array_2d(&[x, y, w]).transpose();
        for sprite in &sprites.quads {
            found(pixels(slanted_box(sprite, &to_page)));
        }
        return;
    }
    let scale = Vec4::new(x[0], y[1], x[0], y[1]);
    let offset = Vec4::new(x[2], y[2], x[2], y[2]);
    for &edges in &sprites.boxes {
        found(pixels(edges * scale + offset));
    }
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
}
