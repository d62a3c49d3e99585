//! A glyph's coverage on the grid of pixels.

use ab_glyph_rasterizer::{Rasterizer, point};
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Homography, PixelRect};
use plyfold_paths::Edges;
use plyfold_tree::Image;

use crate::Smoothing;

/// What the five thirds of a pixel around a channel add to it. The spread keeps colour fringes
/// faint.
const SUBPIXEL_WEIGHTS: [f32; 5] = [1.0 / 9.0, 2.0 / 9.0, 3.0 / 9.0, 2.0 / 9.0, 1.0 / 9.0];

/// The pixels that a glyph touches, if `to_pixels` maps its ems to them.
pub(crate) fn pixels_of(edges: &Edges, to_pixels: &Homography, smoothing: Smoothing) -> PixelRect {
    let spread = match smoothing {
        Smoothing::Grey => 0.0,
        Smoothing::Subpixel | Smoothing::MeanOfSubpixel => 2.0 / 3.0,
    };
    let ink = to_pixels.map_bounds(edges.bounds);
    ink.inflated(dvec2(spread, 0.0)).round_out()
}

/// The image of those pixels.
pub(crate) fn rasterize(
    edges: &Edges,
    to_pixels: &Homography,
    pixels: PixelRect,
    smoothing: Smoothing,
) -> Option<Image> {
    let size = pixels.size().to_u32().cast_unit();
    if smoothing == Smoothing::Grey {
        let bytes = coverage(edges, to_pixels, pixels, 1).into_iter().map(byte);
        return Image::from_alpha(size, bytes.collect()).ok();
    }

    let thirds = coverage(edges, to_pixels, pixels, 3);
    let rows = thirds.chunks(3 * size.width.max(1) as usize);
    let channels: Vec<f32> = rows.flat_map(spread_over_neighbours).collect();
    let texels = channels.as_chunks::<3>().0.iter();
    if smoothing == Smoothing::MeanOfSubpixel {
        let means = texels.map(|[red, green, blue]| byte((red + green + blue) / 3.0));
        return Image::from_alpha(size, means.collect()).ok();
    }
    // White ink, which the brush then tints.
    let on_black = texels.flat_map(|&[red, green, blue]| [red, green, blue, 1.0].map(byte));
    let on_white = vec![u8::MAX; 4 * size.area() as usize];
    Image::from_component_alpha(size, on_black.collect(), on_white).ok()
}

/// Row by row, with `columns` values for each pixel.
fn coverage(edges: &Edges, to_pixels: &Homography, pixels: PixelRect, columns: i32) -> Vec<f32> {
    let size = pixels.size().to_usize();
    let (width, height) = (size.width * columns as usize, size.height);
    let corner = DVec2::from(pixels.min.to_f64().to_array());
    let on_grid = |end| {
        let at = to_pixels.matrix().transform_point2(end) - corner;
        let at = (at * dvec2(columns.into(), 1.0)).as_vec2();
        point(
            at.x.clamp(0.0, width as f32),
            at.y.clamp(0.0, height as f32),
        )
    };
    let mut rasterizer = Rasterizer::new(width, height);
    for [tail, head] in edges.iter() {
        rasterizer.draw_line(on_grid(tail), on_grid(head));
    }
    let mut values = Vec::with_capacity(width * height);
    rasterizer.for_each_pixel(|_, value| values.push(value.min(1.0)));
    values
}

fn spread_over_neighbours(row: &[f32]) -> impl Iterator<Item = f32> {
    (0..row.len()).map(|middle| {
        let third = |place: usize| row.get((middle + place).checked_sub(2)?);
        let weighed = |(place, weight)| Some(third(place)? * weight);
        let weights = SUBPIXEL_WEIGHTS.into_iter().enumerate();
        weights.filter_map(weighed).sum()
    })
}

fn byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}
