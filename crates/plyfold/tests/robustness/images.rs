//! Images and video frames whose sizes, strides and lengths may be wrong.

use plyfold::{
    AlphaMode, BlockFormat, ChromaSiting, CompressedImage, Image, Plane, Subsampling, TexelSize,
    VideoFormat, VideoFrame,
};

use crate::dice::Dice;

/// Caps the bytes made for a size that is past the limits.
const MOST_BYTES: u64 = 1 << 18;

impl Dice {
    /// None if it is refused.
    pub(crate) fn image(&mut self) -> Option<Image> {
        let usual = self.pick(&[8, 8, 150]);
        let size: TexelSize = self.size(usual);
        let texels = u64::from(size.width) * u64::from(size.height);
        let rgba = self.about(texels.saturating_mul(4));
        match self.u8(..8) {
            0..3 => Image::from_rgba(size, rgba, self.alpha_mode()).ok(),
            3 => Image::from_alpha(size, self.about(texels)).ok(),
            4 => Image::from_component_alpha(size, rgba, self.about(texels.saturating_mul(4))).ok(),
            5 => Image::external(size, self.bool()).ok(),
            6 => Image::from_compressed(&self.blocks(size)?).ok(),
            _ => self.lend_video_frame(Image::from_video).ok(),
        }
    }

    pub(crate) fn alpha_mode(&mut self) -> AlphaMode {
        self.pick(&[AlphaMode::Straight, AlphaMode::Premultiplied])
    }

    pub(crate) fn plane<'a>(&mut self, bytes: &'a [u8]) -> Plane<'a> {
        match self.perhaps(6, |dice| {
            dice.pick(&[0, 1, 32, 64, usize::MAX / 2, usize::MAX])
        }) {
            Some(stride) => Plane::with_stride(bytes, stride),
            None => Plane::new(bytes),
        }
    }

    pub(crate) fn lend_video_frame<T>(&mut self, borrower: impl FnOnce(&VideoFrame<'_>) -> T) -> T {
        let subsampling = self.pick(&[
            Subsampling::Yuv420,
            Subsampling::Yuv422,
            Subsampling::Yuv444,
        ]);
        let (format, planes) = self.pick(&[
            (VideoFormat::planar(subsampling), 3),
            (VideoFormat::semi_planar(subsampling), 2),
        ]);
        let format = if self.bool() {
            format.with_ten_bits()
        } else {
            format
        };
        let (length, count) = (
            self.pick(&[3, 600, 600, 160_000]),
            self.perhaps(8, |dice| dice.usize(..5)),
        );
        let bytes = self.bytes(length);
        let planes: Vec<_> = (0..count.unwrap_or(planes))
            .map(|_| self.plane(&bytes))
            .collect();
        let siting = self.pick(&[
            ChromaSiting::Center,
            ChromaSiting::Left,
            ChromaSiting::TopLeft,
        ]);
        borrower(&VideoFrame::new(self.size(9), format, &planes).with_siting(siting))
    }

    fn blocks(&mut self, size: TexelSize) -> Option<CompressedImage> {
        let format = self.pick(&Vec::from_iter(BlockFormat::all()));
        let level_size = |level: u32| (size / (1 << level)).max(TexelSize::splat(1)).cast_unit();
        let levels = (0..self.u32(..4))
            .map(|level| self.about(format.byte_count(level_size(level))))
            .collect();
        CompressedImage::new(format, size.cast_unit(), levels).ok()
    }

    /// As many bytes, or now and then one more or less.
    fn about(&mut self, length: u64) -> Vec<u8> {
        let error = self.perhaps(12, |dice| dice.pick(&[-1, 1])).unwrap_or(0);
        self.bytes(length.saturating_add_signed(error).min(MOST_BYTES) as usize)
    }
}
