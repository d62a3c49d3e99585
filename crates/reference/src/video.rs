//! YCbCr to RGB.

use glam::{DVec2, UVec2, Vec4, dvec2, vec3};
use plyfold_geometry::TexelSize;
use plyfold_tree::{ChromaSiting, ColorRange, Video, YuvMatrix};

/// A sample of luma, or one of Cb and one of Cr. `size` is that of the luma plane.
pub(crate) fn codes(video: &Video, size: TexelSize, is_chroma: bool, x: i32, y: i32) -> Vec4 {
    let code = |plane: usize, size: TexelSize| {
        let (bytes, index) = (
            &video.planes[plane],
            y as usize * size.width as usize + x as usize,
        );
        f32::from(if video.ten_bits {
            u16::from_le_bytes(bytes.as_chunks().0[index])
        } else {
            bytes[index].into()
        })
    };
    if is_chroma {
        let size = video.subsampling.chroma_size(size);
        Vec4::new(code(1, size), code(2, size), 0.0, 0.0)
    } else {
        Vec4::splat(code(0, size))
    }
}

/// Where a position of the luma plane is in the chroma planes.
pub(crate) fn in_chroma(video: &Video, at: DVec2) -> DVec2 {
    let factors = UVec2::from(video.subsampling.factors()).as_dvec2();
    let cosited = match video.siting {
        ChromaSiting::Left => dvec2(1.0, 0.0),
        ChromaSiting::TopLeft => dvec2(1.0, 1.0),
        _ => DVec2::ZERO,
    };
    (at + cosited * (factors - 1.0) / 2.0) / factors
}

pub(crate) fn to_rgb(video: &Video, luma: f32, blue: f32, red: f32) -> Vec4 {
    let step = if video.ten_bits { 4.0 } else { 1.0 };
    let (black, luma_span, chroma_span) = match video.range {
        ColorRange::Limited => (16.0 * step, 219.0 * step, 224.0 * step),
        ColorRange::Full => (0.0, 256.0 * step - 1.0, 256.0 * step - 1.0),
    };
    let (of_red, of_blue) = match video.matrix {
        YuvMatrix::Bt601 => (0.299, 0.114),
        YuvMatrix::Bt2020 => (0.2627, 0.0593),
        _ => (0.2126, 0.0722),
    };
    let luma = (luma - black) / luma_span;
    let red = luma + 2.0 * (1.0 - of_red) * (red - 128.0 * step) / chroma_span;
    let blue = luma + 2.0 * (1.0 - of_blue) * (blue - 128.0 * step) / chroma_span;
    let green = (luma - of_red * red - of_blue * blue) / (1.0 - of_red - of_blue);
    vec3(red, green, blue)
        .extend(1.0)
        .clamp(Vec4::ZERO, Vec4::ONE)
}
