//! From the codes of video to colours.

use plyfold_geometry::glam::{DVec3, dvec3};
use plyfold_tree::{ColorRange, Video, YuvMatrix};

/// The code that an atlas holds as 1.
pub(super) fn unit_code(video: &Video) -> f64 {
    if video.ten_bits { 1024.0 } else { 255.0 }
}

/// The rows that take (Y, Cb, Cr, 1), as the atlas holds them, to red, green and blue.
pub(crate) fn to_rgb(video: &Video) -> [[f32; 4]; 3] {
    // The share of luma that each primary has.
    let (red, blue) = match video.matrix {
        YuvMatrix::Bt601 => (0.299, 0.114),
        YuvMatrix::Bt2020 => (0.2627, 0.0593),
        _ => (0.2126, 0.0722),
    };
    let green = 1.0 - red - blue;
    let cr_to_red = 2.0 * (1.0 - red);
    let cb_to_blue = 2.0 * (1.0 - blue);
    let weights = [
        dvec3(1.0, 0.0, cr_to_red),
        dvec3(1.0, -cb_to_blue * blue / green, -cr_to_red * red / green),
        dvec3(1.0, cb_to_blue, 0.0),
    ];

    // The codes in a step of 8 bits, and the highest code.
    let (step, highest) = if video.ten_bits {
        (4.0, 1023.0)
    } else {
        (1.0, 255.0)
    };
    let (zero, span) = match video.range {
        ColorRange::Limited => (
            dvec3(16.0, 128.0, 128.0) * step,
            dvec3(219.0, 224.0, 224.0) * step,
        ),
        ColorRange::Full => (dvec3(0.0, 128.0, 128.0) * step, DVec3::splat(highest)),
    };
    weights.map(|weights| {
        let row = (weights * unit_code(video) / span).extend(-weights.dot(zero / span));
        row.as_vec4().into()
    })
}
