//! A film that is computed as it plays, and handed over as YCbCr planes.

use plyfold::{ChromaSiting, Color, ColorRange, Plane, TexelSize, VideoFormat, VideoFrame};

use crate::art::ramp;

pub(crate) const FRAMES_A_SECOND: f64 = 30.0;
const WIDTH: usize = 640;
const HEIGHT: usize = 360;
const COLORS: [u32; 9] = [
    0x120a3a, 0x3a1c8c, 0xb0339a, 0xff6a6a, 0xffc56e, 0xfff3d0, 0x5fe0d0, 0x1f6fc0, 0x120a3a,
];

/// Computes a frame of flowing bands. The waves are sums of products of a row's term and a
/// column's, so a pixel costs no trigonometry.
pub(crate) fn with_frame<T>(frame: i64, take: impl FnOnce(&VideoFrame<'_>) -> T) -> T {
    let time = frame as f64 / FRAMES_A_SECOND;
    let palette: [[u8; 3]; 1024] =
        std::array::from_fn(|index| ycbcr(ramp(&COLORS, index as f64 / 1024.0)));
    let waves = |at: usize, speed: f64| {
        let at = at as f64 / HEIGHT as f64;
        [(2.3, 0.5), (4.1, -0.7), (7.3, 0.9)]
            .map(|(pitch, drift)| (at * pitch + time * drift * speed + pitch).sin() as f32)
    };
    let columns: Vec<_> = (0..WIDTH).map(|x| waves(x, 1.0)).collect();
    let (mut luma, mut blue, mut red) =
        (Vec::with_capacity(WIDTH * HEIGHT), Vec::new(), Vec::new());
    for y in 0..HEIGHT {
        let (row, slope) = (
            waves(y, -0.8),
            8.0 + y as f32 / HEIGHT as f32 * 0.9 + (time * 0.05).rem_euclid(1.0) as f32,
        );
        for (x, column) in columns.iter().enumerate() {
            let height = slope
                + 0.55 * column[0] * row[1]
                + 0.3 * column[1] * row[0]
                + 0.13 * column[2] * row[2];
            let [brightness, cb, cr] = palette[(height * 1024.0) as usize % 1024];
            luma.push(brightness);
            if (x | y) % 2 == 0 {
                blue.push(cb);
                red.push(cr);
            }
        }
    }
    let planes = [Plane::new(&luma), Plane::new(&blue), Plane::new(&red)];
    let frame = VideoFrame::new(
        TexelSize::new(WIDTH as u32, HEIGHT as u32),
        VideoFormat::I420,
        &planes,
    );
    take(
        &frame
            .with_range(ColorRange::Full)
            .with_siting(ChromaSiting::TopLeft),
    )
}

/// BT.709, full range.
fn ycbcr(color: Color) -> [u8; 3] {
    let [r, g, b] = [color.r, color.g, color.b].map(f32::from);
    let luma = 0.2126 * r + 0.7152 * g + 0.0722 * b;
    [
        luma,
        128.0 + (b - luma) / 1.8556,
        128.0 + (r - luma) / 1.5748,
    ]
    .map(|value| value.round() as u8)
}
