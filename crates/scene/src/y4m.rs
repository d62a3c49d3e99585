//! YUV4MPEG2 files: a line of tags, then frames that are each a line and three planes.

use std::path::Path;

use plyfold_geometry::TexelSize;
use plyfold_tree::{
    ChromaSiting, ColorRange, Image, Plane, Subsampling, Video, VideoFormat, VideoFrame, YuvMatrix,
};

use crate::{FileError, FileProblem, read_file};

const LAYOUTS: [(&str, Option<Subsampling>); 4] = [
    ("420", Some(Subsampling::Yuv420)),
    ("422", Some(Subsampling::Yuv422)),
    ("444", Some(Subsampling::Yuv444)),
    ("mono", None),
];

/// A video file, in memory.
pub(crate) struct Movie {
    bytes: Vec<u8>,
    /// Where each frame's samples start.
    starts: Vec<usize>,
    header: Header,
    /// Stands in for both chroma planes of a monochrome file.
    neutral: Vec<u8>,
}

/// One frame of a movie, and how to take its colours.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Still {
    pub(crate) frame: usize,
    pub(crate) matrix: YuvMatrix,
    pub(crate) range: Option<ColorRange>,
    pub(crate) siting: Option<ChromaSiting>,
}

struct Header {
    size: TexelSize,
    /// None in a monochrome file.
    subsampling: Option<Subsampling>,
    bits: u32,
    range: ColorRange,
    siting: ChromaSiting,
}

impl Movie {
    pub(crate) fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(read_file(path)?).map_err(|problem| problem.of(path))
    }

    fn parse(mut bytes: Vec<u8>) -> Result<Self, FileProblem> {
        let line = line_at(&bytes, 0).filter(|line| line.starts_with(b"YUV4MPEG2 "));
        let line = line.ok_or_else(|| FileProblem::content("not a YUV4MPEG2 (.y4m) video"))?;
        let header = Header::parse(&String::from_utf8_lossy(line))?;
        let [luma, chroma] = header.plane_bytes();
        let (length, mut starts, mut at) = (luma + 2 * chroma, Vec::new(), line.len());
        while at < bytes.len() {
            let frame = starts.len();
            let line = line_at(&bytes, at).filter(|line| line.starts_with(b"FRAME"));
            let line = line.ok_or_else(|| {
                FileProblem::Content(format!("frame {frame} does not start with FRAME"))
            })?;
            let start = at + line.len();
            let left = bytes.len() - start;
            if left < length {
                return Err(FileProblem::Content(format!(
                    "frame {frame} is cut off: it has {left} of {length} bytes"
                )));
            }
            to_ten_bits(&mut bytes[start..][..length], header.bits);
            starts.push(start);
            at = start + length;
        }
        if starts.is_empty() {
            return Err(FileProblem::content("the video has no frames"));
        }
        let grey: &[u8] = if header.bits > 8 {
            &512u16.to_le_bytes()
        } else {
            &[128]
        };
        let missing = if chroma == 0 {
            Subsampling::Yuv420.chroma_size(header.size).area()
        } else {
            0
        };
        Ok(Self {
            bytes,
            starts,
            header,
            neutral: grey.repeat(missing as usize),
        })
    }

    pub(crate) fn frame_count(&self) -> usize {
        self.starts.len()
    }

    /// Lends a frame, which must be one of the movie's.
    pub(crate) fn with_frame<T>(
        &self,
        still: Still,
        borrower: impl FnOnce(&VideoFrame<'_>) -> T,
    ) -> T {
        let header = &self.header;
        let [luma, chroma] = header.plane_bytes();
        let (y, rest) = self.bytes[self.starts[still.frame]..].split_at(luma);
        let (cb, cr) = if chroma == 0 {
            (&self.neutral[..], &self.neutral[..])
        } else {
            rest.split_at(chroma)
        };
        let format = VideoFormat::planar(header.subsampling.unwrap_or_default());
        let format = if header.bits > 8 {
            format.with_ten_bits()
        } else {
            format
        };
        let planes = [y, cb, cr].map(Plane::new);
        let frame = VideoFrame::new(header.size, format, &planes).with_matrix(still.matrix);
        let (range, siting) = (
            still.range.unwrap_or(header.range),
            still.siting.unwrap_or(header.siting),
        );
        borrower(&frame.with_range(range).with_siting(siting))
    }
}

impl Header {
    fn parse(line: &str) -> Result<Self, FileProblem> {
        let tag = |name: &str| {
            line.split_ascii_whitespace()
                .find_map(|tag| tag.strip_prefix(name))
        };
        let side = |name: &str| {
            let side = tag(name).and_then(|digits| digits.parse::<u32>().ok());
            side.ok_or_else(|| {
                FileProblem::Content(format!("the header has no tag {name} with a whole number"))
            })
        };
        let size = TexelSize::new(side("W")?, side("H")?);
        Image::check_size(size)?;

        // Files from before the C tag say the same in an extension.
        let space = tag("C")
            .or_else(|| tag("XYSCSS="))
            .unwrap_or("420jpeg")
            .to_ascii_lowercase();
        let unsupported = || {
            let known = "420, 422, 444 and mono with 8 to 16 bits are";
            FileProblem::Content(format!(
                "the colour space C{space} is not supported; {known}"
            ))
        };
        let layout = LAYOUTS
            .into_iter()
            .find_map(|(name, layout)| Some((space.strip_prefix(name)?, layout)));
        let (variant, subsampling) = layout.ok_or_else(unsupported)?;
        let bits = match variant {
            "" | "jpeg" | "mpeg2" | "paldv" => Some(8),
            _ => variant
                .trim_start_matches('p')
                .parse()
                .ok()
                .filter(|bits| (8..=16).contains(bits)),
        };
        let siting = match variant {
            "paldv" => ChromaSiting::TopLeft,
            "mpeg2" => ChromaSiting::Left,
            _ if subsampling == Some(Subsampling::Yuv422) => ChromaSiting::Left,
            _ => ChromaSiting::Center,
        };
        let is_full = tag("XCOLORRANGE=").is_some_and(|range| range.eq_ignore_ascii_case("full"));
        let range = if is_full {
            ColorRange::Full
        } else {
            ColorRange::Limited
        };
        Ok(Self {
            size,
            subsampling,
            bits: bits.ok_or_else(unsupported)?,
            range,
            siting,
        })
    }

    /// The bytes of the luma plane, and of each chroma plane.
    fn plane_bytes(&self) -> [usize; 2] {
        let chroma = self
            .subsampling
            .map_or(0, |subsampling| subsampling.chroma_size(self.size).area());
        [self.size.area(), chroma].map(|samples| samples as usize * self.bits.div_ceil(8) as usize)
    }
}

/// A file of this one frame. No tag says the matrix, nor the siting of any but 8-bit 4:2:0: the
/// scene must.
pub(crate) fn encode_y4m(size: TexelSize, video: &Video) -> Vec<u8> {
    let layout = LAYOUTS
        .iter()
        .find(|(_, layout)| *layout == Some(video.subsampling))
        .map_or("", |(name, _)| name);
    let variant = match (video.subsampling, video.siting) {
        _ if video.ten_bits => "p10",
        (Subsampling::Yuv420, ChromaSiting::Left) => "mpeg2",
        (Subsampling::Yuv420, ChromaSiting::TopLeft) => "paldv",
        // The specification has no plain `420`.
        (Subsampling::Yuv420, _) => "jpeg",
        _ => "",
    };
    let range = if video.range == ColorRange::Full {
        "FULL"
    } else {
        "LIMITED"
    };
    let TexelSize { width, height, .. } = size;
    let header = format!(
        "YUV4MPEG2 W{width} H{height} F25:1 Ip A1:1 C{layout}{variant} XCOLORRANGE={range}\nFRAME\n"
    );
    let [y, cb, cr] = &video.planes;
    [header.as_bytes(), y, cb, cr].concat()
}

/// The line that starts at `start`, with its end.
fn line_at(bytes: &[u8], start: usize) -> Option<&[u8]> {
    let rest = &bytes[start..];
    Some(&rest[..=rest.iter().position(|&byte| byte == b'\n')?])
}

fn to_ten_bits(samples: &mut [u8], bits: u32) {
    if bits != 8 && bits != 10 {
        for sample in samples.as_chunks_mut::<2>().0 {
            *sample = (((u32::from(u16::from_le_bytes(*sample)) << 10) >> bits).min(1023) as u16)
                .to_le_bytes();
        }
    }
}
