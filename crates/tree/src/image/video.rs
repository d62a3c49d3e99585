//! YCbCr frames.

use plyfold_geometry::TexelSize;

use super::{Image, Plane};
use crate::ImageError;

/// How many luma samples share a chroma sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subsampling {
    /// Two by two.
    #[default]
    Yuv420,
    /// Two side by side.
    Yuv422,
    /// One.
    Yuv444,
}

impl Subsampling {
    /// The luma samples to one chroma sample, across and down.
    pub fn factors(self) -> [u32; 2] {
        match self {
            Self::Yuv420 => [2, 2],
            Self::Yuv422 => [2, 1],
            Self::Yuv444 => [1, 1],
        }
    }

    /// The size of a chroma plane; odd sizes round up.
    pub fn chroma_size(self, luma: TexelSize) -> TexelSize {
        let [across, down] = self.factors();
        TexelSize::new(luma.width.div_ceil(across), luma.height.div_ceil(down))
    }
}

/// The standard that relates YCbCr to RGB. Only the matrix is applied: primaries and transfer are
/// taken as sRGB's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum YuvMatrix {
    /// Standard definition.
    Bt601,
    /// High definition.
    #[default]
    Bt709,
    /// Ultra-high definition, with non-constant luminance.
    Bt2020,
}

/// Which codes mean black and white.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ColorRange {
    /// 16 and 235, in 8 bits.
    #[default]
    Limited,
    /// The lowest and the highest.
    Full,
}

/// Where a chroma sample lies among the luma samples that share it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChromaSiting {
    /// In their middle, as in JPEG.
    #[default]
    Center,
    /// On the left ones, halfway down, as in MPEG-2 and H.264.
    Left,
    /// On the top-left one, as in BT.2020.
    TopLeft,
}

/// How a frame's samples lie in memory. Samples of 10 bits take two bytes, the low one first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VideoFormat {
    subsampling: Subsampling,
    ten_bits: bool,
    interleaved: bool,
}

impl VideoFormat {
    /// Three planes, 4:2:0, 8 bits.
    pub const I420: Self = Self::planar(Subsampling::Yuv420);
    /// Three planes, 4:2:2, 8 bits.
    pub const I422: Self = Self::planar(Subsampling::Yuv422);
    /// Three planes, 4:4:4, 8 bits.
    pub const I444: Self = Self::planar(Subsampling::Yuv444);
    /// Two planes, 4:2:0, 8 bits.
    pub const NV12: Self = Self::semi_planar(Subsampling::Yuv420);
    /// Two planes, 4:2:0, 10 bits.
    pub const P010: Self = Self::NV12.with_ten_bits();

    /// The planes Y, Cb and Cr, with 8 bits.
    pub const fn planar(subsampling: Subsampling) -> Self {
        Self {
            subsampling,
            ten_bits: false,
            interleaved: false,
        }
    }

    /// The plane Y and one of Cb, Cr pairs, with 8 bits.
    pub const fn semi_planar(subsampling: Subsampling) -> Self {
        Self {
            subsampling,
            ten_bits: false,
            interleaved: true,
        }
    }

    /// With 10 bits: the low ones of 16 in a planar format, and the high ones in a semi-planar one.
    #[must_use]
    pub const fn with_ten_bits(self) -> Self {
        Self {
            ten_bits: true,
            ..self
        }
    }
}

/// One borrowed frame of video.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct VideoFrame<'a> {
    /// The size of the luma plane.
    pub size: TexelSize,
    /// How the samples lie in memory.
    pub format: VideoFormat,
    /// As many as the format has, luma first.
    pub planes: &'a [Plane<'a>],
    /// Default: BT.709.
    pub matrix: YuvMatrix,
    /// Default: limited.
    pub range: ColorRange,
    /// Default: centre.
    pub siting: ChromaSiting,
}

impl<'a> VideoFrame<'a> {
    /// A frame in the default colours.
    pub fn new(size: TexelSize, format: VideoFormat, planes: &'a [Plane<'a>]) -> Self {
        Self {
            size,
            format,
            planes,
            matrix: YuvMatrix::Bt709,
            range: ColorRange::Limited,
            siting: ChromaSiting::Center,
        }
    }

    /// Sets [`matrix`](Self::matrix).
    #[must_use]
    pub fn with_matrix(self, matrix: YuvMatrix) -> Self {
        Self { matrix, ..self }
    }

    /// Sets [`range`](Self::range).
    #[must_use]
    pub fn with_range(self, range: ColorRange) -> Self {
        Self { range, ..self }
    }

    /// Sets [`siting`](Self::siting).
    #[must_use]
    pub fn with_siting(self, siting: ChromaSiting) -> Self {
        Self { siting, ..self }
    }

    /// Whether a video would take this frame.
    pub(super) fn check(&self) -> Result<(), ImageError> {
        self.sources().map(drop)
    }

    /// Where Y, Cb and Cr are, if all their samples are there.
    fn sources(&self) -> Result<[Source<impl Iterator<Item = &'a [u8]>>; 3], ImageError> {
        Image::check_size(self.size)?;
        let VideoFormat {
            subsampling,
            ten_bits,
            interleaved,
        } = self.format;
        let sample_bytes = if ten_bits { 2 } else { 1 };
        let rows = |index: usize, name, size: TexelSize, samples: usize| {
            self.planes[index].rows(
                name,
                size.width as usize * samples * sample_bytes,
                size.height as usize,
            )
        };
        let (given, needed) = (self.planes.len(), if interleaved { 2 } else { 3 });
        if given != needed {
            return Err(ImageError::PlaneCount { given, needed });
        }
        let chroma = subsampling.chroma_size(self.size);
        let planar = |rows| Source {
            rows,
            first: 0,
            step: 1,
        };
        let paired = |rows, first| Source {
            rows,
            first,
            step: 2,
        };
        let luma = planar(rows(0, "Y", self.size, 1)?);
        Ok(if interleaved {
            let pairs = rows(1, "CbCr", chroma, 2)?;
            [luma, paired(pairs.clone(), 0), paired(pairs, 1)]
        } else {
            [
                luma,
                planar(rows(1, "Cb", chroma, 1)?),
                planar(rows(2, "Cr", chroma, 1)?),
            ]
        })
    }
}

/// One component of a frame: in each row, every `step`th sample from the `first`.
struct Source<Rows> {
    rows: Rows,
    first: usize,
    step: usize,
}

/// The frame that a video shows, as three planes without padding.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Video {
    /// Y, Cb and Cr. Samples of 10 bits are from 0 to 1023, in two bytes with the low one first.
    pub planes: [Vec<u8>; 3],
    /// Whether samples have 10 bits, or 8.
    pub ten_bits: bool,
    /// How large the chroma planes are.
    pub subsampling: Subsampling,
    /// How it becomes RGB.
    pub matrix: YuvMatrix,
    /// Which codes mean black and white.
    pub range: ColorRange,
    /// Where the chroma samples lie.
    pub siting: ChromaSiting,
}

impl Video {
    pub(super) fn write(&mut self, frame: &VideoFrame<'_>) -> Result<(), ImageError> {
        let sources = frame.sources()?;
        let VideoFormat {
            subsampling,
            ten_bits,
            interleaved,
        } = frame.format;
        let sample_bytes = if ten_bits { 2 } else { 1 };
        let chroma = subsampling.chroma_size(frame.size);

        for (plane, size) in self.planes.iter_mut().zip([frame.size, chroma, chroma]) {
            plane.clear();
            // Growing row by row would copy the plane several times, and leave it too large.
            plane.reserve_exact(size.area() as usize * sample_bytes);
        }
        for (plane, Source { rows, first, step }) in self.planes.iter_mut().zip(sources) {
            for row in rows {
                if ten_bits {
                    let samples = row.as_chunks().0[first..]
                        .iter()
                        .step_by(step)
                        .map(|&word| u16::from_le_bytes(word));
                    let aligned = samples.map(|sample| {
                        if interleaved {
                            sample >> 6
                        } else {
                            sample.min(1023)
                        }
                    });
                    plane.extend(aligned.flat_map(u16::to_le_bytes));
                } else if step == 1 {
                    plane.extend_from_slice(row);
                } else {
                    plane.extend(row.as_chunks::<2>().0.iter().map(|pair| pair[first]));
                }
            }
        }
        (self.ten_bits, self.subsampling) = (ten_bits, subsampling);
        (self.matrix, self.range, self.siting) = (frame.matrix, frame.range, frame.siting);
        Ok(())
    }
}
