//! The table of an outline's edges, as `glyph.wgsl` reads it.
//!
//! The outline's box is cut into level *bands* of equal height, and each lists the edges that reach
//! into it. So a pixel looks at a handful. Each texel holds two numbers of 16 bits:
//!
//! | Texels | Hold |
//! | --- | --- |
//! | the first | the number of bands |
//! | one for each band | the index of the first texel of its edges, and of the one after them |
//! | two for each edge of each band | its tail and its head |

use plyfold_geometry::TexelSize;
use plyfold_geometry::glam::U16Vec2;
use plyfold_tree::{AlphaMode, Image, TILE_SIZE};

use super::edges::{Edges, FAR_SIDE};

/// The side of the square that the box of an outline fills, in the space of its image.
pub const OUTLINE_SIDE: f64 = 256.0;

/// A table is one tile.
const MOST_TEXELS: usize = (TILE_SIZE * TILE_SIZE) as usize;
/// An outline has a band for this many edges.
const EDGES_FOR_A_BAND: usize = 6;
const MOST_BANDS: usize = 256;

/// The image that the shader reads. An outline that is too detailed for a tile gets fewer bands, and
/// then fewer corners.
pub fn table_of(mut edges: Edges) -> Option<Image> {
    let mut bands = (edges.list.len() / EDGES_FOR_A_BAND).clamp(1, MOST_BANDS);
    while texel_count(&edges, bands) > MOST_TEXELS {
        if bands > 1 {
            bands /= 2;
        } else {
            edges.coarsen();
        }
    }

    let mut texels = vec![U16Vec2::ZERO; 1 + bands];
    texels[0].x = bands as u16;
    for band in 0..bands {
        let first = texels.len();
        let within = |edge: &&[U16Vec2; 2]| bands_of(edge, bands).contains(&band);
        texels.extend(edges.list.iter().filter(within).flatten());
        texels[1 + band] = U16Vec2::new(first as u16, texels.len() as u16);
    }

    let width = texels.len().isqrt().min(TILE_SIZE as usize - 1) + 1;
    let height = texels.len().div_ceil(width);
    texels.resize(width * height, U16Vec2::ZERO);
    let numbers = texels.iter().flat_map(U16Vec2::to_array);
    let bytes = numbers.flat_map(u16::to_le_bytes).collect();
    let size = TexelSize::new(width as u32, height as u32);
    // Premultiplied bytes are taken as they are.
    Image::from_rgba(size, bytes, AlphaMode::Premultiplied).ok()
}

fn texel_count(edges: &Edges, bands: usize) -> usize {
    let listed = edges.list.iter().map(|edge| bands_of(edge, bands).count());
    1 + bands + 2 * listed.sum::<usize>()
}

fn bands_of([tail, head]: &[U16Vec2; 2], bands: usize) -> std::ops::RangeInclusive<usize> {
    let band_at = |y: u16| ((f64::from(y) / FAR_SIDE * bands as f64) as usize).min(bands - 1);
    band_at(tail.y.min(head.y))..=band_at(tail.y.max(head.y))
}
