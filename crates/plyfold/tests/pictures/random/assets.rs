//! The images and the font that random trees show.

use fastrand::Rng;
use plyfold::{
    ChromaSiting, ColorRange, Font, Image, ImageId, PixelSize, Plane, Subsampling, TexelSize, Tree,
    VideoFormat, VideoFrame, YuvMatrix,
};

use super::font::font;
use super::layers::pick;
use crate::build::{Build, waves};
use crate::picture::Picture;

/// Images of every kind, in one tree.
#[derive(Clone)]
pub(super) struct Assets {
    /// RGBA: opaque, translucent, tiny, and one of several tiles.
    pub(super) pictures: Vec<ImageId>,
    pub(super) masks: [ImageId; 2],
    pub(super) video: ImageId,
    /// The pictures, and one of each other kind.
    pub(super) all: Vec<ImageId>,
    pub(super) font: Font,
}

impl Assets {
    pub(super) fn new(random: &mut Rng, tree: &mut Tree) -> Self {
        let pictures = [
            waves(PixelSize::new(40, 30), random.u32(..99)),
            faded(random, PixelSize::new(33, 47)),
            faded(random, PixelSize::new(3, 2)),
            patchwork(random),
        ];
        let pictures = pictures.map(|picture| tree.add_picture(&picture)).to_vec();
        let glyph = tree.add_alpha(PixelSize::new(24, 24), |x, y| {
            (255 - (x.abs_diff(12) + y.abs_diff(12)) * 10) as u8
        });
        let video = with_video_frame(random, |frame| {
            tree.add_image(Image::from_video(frame).unwrap())
        });
        let all = [
            &pictures[..],
            &[glyph, video, tree.add_image(subpixel_text())],
        ]
        .concat();
        Self {
            masks: [glyph, pictures[1]],
            pictures,
            video,
            all,
            font: font(),
        }
    }
}

/// Opaque on the left, and fading toward the right.
pub(super) fn faded(random: &mut Rng, size: PixelSize) -> Picture {
    let colors = waves(size, random.u32(..99));
    let alpha = |x: u32| ((size.width - x) * 400 / size.width).min(255);
    Picture::from_fn(size, |x, y| {
        colors
            .at(x, y)
            .map(|channel| (u32::from(channel) * alpha(x) / 255) as u8)
    })
}

/// Three tiles by two: one is empty, one is of one colour, and the others are opaque in part.
fn patchwork(random: &mut Rng) -> Picture {
    let colors = waves(PixelSize::new(530, 280), random.u32(..99));
    Picture::from_fn(colors.size, |x, y| match (x, y) {
        (..260, ..258) => [40, 90, 160, 255],
        (500.., 240..) => [0; 4],
        _ => colors.at(x / 4, y / 4),
    })
}

/// The reference knows of every pixel whether it is opaque, and the compositor only of rectangles.
/// So that either choice is within their tolerance, the channels are close.
fn subpixel_text() -> Image {
    let size = PixelSize::new(20, 12);
    let coverage =
        |x: u32, y: u32, channel: u32| ((x * 3 + y * 2) % 24).abs_diff(12) * 20 + channel * 6;
    let painted_on = |paper: u32| {
        let mix =
            |ink: u32, coverage: u32| ((ink * coverage + paper * (255 - coverage)) / 255) as u8;
        let texel = |x, y| {
            [
                mix(20, coverage(x, y, 0)),
                mix(60, coverage(x, y, 1)),
                mix(140, coverage(x, y, 2)),
                255,
            ]
        };
        Picture::from_fn(size, texel).pixels.concat()
    };
    Image::from_component_alpha(size.cast_unit(), painted_on(0), painted_on(255)).unwrap()
}

/// A smooth frame of any format, of an odd size or an even one.
pub(super) fn with_video_frame<T>(random: &mut Rng, then: impl FnOnce(&VideoFrame<'_>) -> T) -> T {
    let size = pick(random, [TexelSize::new(32, 18), TexelSize::new(21, 15)]);
    let subsampling = pick(
        random,
        [
            Subsampling::Yuv420,
            Subsampling::Yuv422,
            Subsampling::Yuv444,
        ],
    );
    let (interleaved, ten_bits, phase) = (random.bool(), random.bool(), random.u32(..99));
    let plane = |size: TexelSize, channels: &[usize]| -> Vec<u8> {
        let texels = waves(size.cast_unit(), phase).pixels;
        let codes = texels
            .iter()
            .flat_map(|texel| channels.iter().map(|&channel| texel[channel]));
        let word = |code: u8| (u16::from(code) << if interleaved { 8 } else { 2 }).to_le_bytes();
        if ten_bits {
            codes.flat_map(word).collect()
        } else {
            codes.collect()
        }
    };
    let (luma, chroma) = (plane(size, &[0]), subsampling.chroma_size(size));
    let (format, bytes) = if interleaved {
        (
            VideoFormat::semi_planar(subsampling),
            vec![luma, plane(chroma, &[1, 2])],
        )
    } else {
        (
            VideoFormat::planar(subsampling),
            vec![luma, plane(chroma, &[1]), plane(chroma, &[2])],
        )
    };
    let planes: Vec<_> = bytes.iter().map(|bytes| Plane::new(bytes)).collect();
    let frame = VideoFrame::new(
        size,
        if ten_bits {
            format.with_ten_bits()
        } else {
            format
        },
        &planes,
    )
    .with_matrix(pick(
        random,
        [YuvMatrix::Bt601, YuvMatrix::Bt709, YuvMatrix::Bt2020],
    ))
    .with_range(pick(random, [ColorRange::Limited, ColorRange::Full]))
    .with_siting(pick(
        random,
        [
            ChromaSiting::Center,
            ChromaSiting::Left,
            ChromaSiting::TopLeft,
        ],
    ));
    then(&frame)
}
