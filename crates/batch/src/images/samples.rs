//! The colours of a presampled image: what the shader would read of its tiles, for each pixel.

use plyfold_cull::SampleGrid;
use plyfold_geometry::glam::{DVec2, IVec2, Mat4, Vec4, dvec2};
use plyfold_geometry::{Bounds, TexelRect};
use plyfold_tree::{Image, Pixels};

use super::planes::{PlaneBytes, in_component, to_component};
use super::video;

/// As in `fragment.wgsl`.
const TIE_BREAK: f64 = 1.0 / 1024.0;

/// Gives `write` each row of the colours at `pixels`: a byte for each of an alpha image, and else
/// RGBA. `row` is memory to make them in.
pub(super) fn read(
    image: &Image,
    component: u8,
    grid: &SampleGrid,
    pixels: TexelRect,
    row: &mut Vec<u8>,
    write: impl FnMut(&[u8]),
) -> Option<()> {
    let plane = |component| Plane::new(image, component, grid);
    let own = plane(component)?;
    let color = |codes: Vec4| (codes + 0.5).to_array().map(|code| code as u8);
    match image.pixels() {
        Pixels::Video(frame) => {
            let (cb, cr) = (plane(1)?, plane(2)?);
            let [red, green, blue] = video::to_rgb(frame);
            let to_rgba = Mat4::from_cols_array_2d(&[red, green, blue, Vec4::W.into()]).transpose();
            let unit = video::unit_code(frame) as f32;
            for_each_row(grid, pixels, row, write, |at| {
                let codes = Vec4::new(own.code(at), cb.code(at), cr.code(at), unit);
                color(to_rgba * codes * (255.0 / unit))
            });
        }
        Pixels::Alpha(_) => {
            for_each_row(grid, pixels, row, write, |at| [(own.code(at) + 0.5) as u8]);
        }
        _ => for_each_row(grid, pixels, row, write, |at| color(own.rgba(at))),
    }
    Some(())
}

fn for_each_row<const BYTES: usize>(
    grid: &SampleGrid,
    pixels: TexelRect,
    row: &mut Vec<u8>,
    mut write: impl FnMut(&[u8]),
    color_at: impl Fn(DVec2) -> [u8; BYTES],
) {
    row.resize(pixels.width() as usize * BYTES, 0);
    for y in pixels.y_range() {
        for (x, color) in pixels.x_range().zip(row.as_chunks_mut().0) {
            *color = color_at(position(grid, dvec2(x.into(), y.into()) + 0.5));
        }
        write(row);
    }
}

/// Where a pixel is in the image. It follows `locate_slanted` of `fragment.wgsl`.
#[inline]
fn position(grid: &SampleGrid, pixel: DVec2) -> DVec2 {
    let (mapped, outline) = (*grid.to_texels.matrix() * pixel.extend(1.0), grid.outline);
    let mut at = (mapped.truncate() / mapped.z.max(1e-20))
        .max(outline.min)
        .min(outline.max - 2.0 * TIE_BREAK);
    if let Some(period) = grid.period {
        let last = outline.min + (outline.size() - TIE_BREAK).ceil() - 0.5;
        at = at.max(outline.min + 0.5).min(last);
        at -= period.size() * ((at - period.min + TIE_BREAK) / period.size()).floor();
    }
    snapped(at, grid.nearest)
}

#[inline]
fn snapped(at: DVec2, nearest: bool) -> DVec2 {
    if nearest {
        (at + TIE_BREAK).floor() + 0.5
    } else {
        at
    }
}

/// The texels of one component that may be read.
struct Plane<'a> {
    texels: PlaneBytes<'a>,
    /// From a position in the image to one among them: this, then the offset.
    scale: DVec2,
    offset: DVec2,
    wrapped: bool,
    nearest: bool,
}

impl<'a> Plane<'a> {
    fn new(image: &'a Image, component: u8, grid: &SampleGrid) -> Option<Self> {
        let source = in_component(image, component, grid.source);
        let (scale, offset) = to_component(image, component).to_scale_and_offset()?;
        Some(Self {
            texels: PlaneBytes::of_component(image, component)?.cropped(source),
            scale,
            offset: offset - Bounds::from(source).min,
            wrapped: grid.wrapped,
            // Chroma has texels of its own, so the nearest of them is found anew.
            nearest: grid.nearest && scale != DVec2::ONE,
        })
    }

    #[inline]
    fn rgba(&self, at: DVec2) -> Vec4 {
        self.bilinear(at, |texel| {
            Vec4::from_array([texel[0], texel[1], texel[2], texel[3]].map(f32::from))
        })
    }

    /// Of a plane with one channel.
    #[inline]
    fn code(&self, at: DVec2) -> f32 {
        let code = |texel: &[u8]| match *texel {
            [low, high] => u16::from_le_bytes([low, high]),
            _ => texel[0].into(),
        };
        self.bilinear(at, |texel| Vec4::splat(code(texel).into())).x
    }

    #[inline]
    fn bilinear(&self, at: DVec2, value: impl Fn(&[u8]) -> Vec4) -> Vec4 {
        let size = self.texels.size;
        let at = snapped(at * self.scale + self.offset, self.nearest);
        // It is not negative, so the cast rounds down.
        let shifted = at.max(DVec2::ZERO).min(size.as_dvec2()) + 0.5;
        let far = shifted.as_ivec2();
        let weight = (shifted - far.as_dvec2()).as_vec2();
        let [near, far] = [far - 1, far].map(|texel| {
            if self.wrapped {
                texel.rem_euclid(size)
            } else {
                texel.clamp(IVec2::ZERO, size - 1)
            }
        });
        let across = |y: i32| {
            let [left, right] = [near.x, far.x].map(|x| value(self.texels.row(y, x..x + 1)));
            left.lerp(right, weight.x)
        };
        across(near.y).lerp(across(far.y), weight.y)
    }
}
