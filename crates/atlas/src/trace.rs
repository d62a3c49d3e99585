//! Traces of atlas uses: reading, writing and replaying.

use std::{fmt, time::Duration};

use web_time::Instant;

use crate::{Atlas, AtlasError, AtlasOptions, AtlasStats, Size};

/// The uses of images, frame by frame.
///
/// As text, which [`Display`](fmt::Display) writes, a line `ID WIDTH HEIGHT` is a use and an empty
/// line ends a frame.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    uses: Vec<TraceUse>,
    /// The line of each use.
    lines: Vec<usize>,
    /// The number of uses at the end of each frame.
    frame_ends: Vec<usize>,
}

/// One use of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceUse {
    /// Names the image.
    pub id: u64,
    /// The image's size.
    pub size: Size,
}

/// Why a trace cannot be read or replayed. Lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// A line does not have three fields.
    #[error("line {line}: expected `ID WIDTH HEIGHT`, found `{text}`")]
    Fields {
        /// The line.
        line: usize,
        /// The start of its text.
        text: String,
    },
    /// A field is not a whole number in range.
    #[error("line {line}: the {field} `{text}` is not a whole number from {min} to {max}")]
    Number {
        /// The line.
        line: usize,
        /// `id`, `width` or `height`.
        field: &'static str,
        /// The start of the field's text.
        text: String,
        /// The least value allowed.
        min: u64,
        /// The greatest value allowed.
        max: u64,
    },
    /// The atlas cannot take an image.
    #[error("line {line}: image {id}: {cause}")]
    Image {
        /// The line.
        line: usize,
        /// The image.
        id: u64,
        /// What the atlas said.
        cause: AtlasError,
    },
    /// The options make no atlas.
    #[error(transparent)]
    Options(#[from] AtlasError),
}

/// What replaying a trace gave.
#[derive(Debug)]
#[non_exhaustive]
pub struct Replay {
    /// The share of the page held at the end of a frame, averaged from the first eviction on. If
    /// nothing was evicted, the share at the end.
    pub occupancy: f64,
    /// Texels uploaded and moved, and evictions.
    pub stats: AtlasStats,
    /// The time that the atlas took.
    pub elapsed: Duration,
    /// The atlas after the last frame.
    pub atlas: Atlas<u64>,
}

impl Trace {
    /// A trace with no frames, to record into.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a trace in UTF-8 or UTF-16, with any line ends. Blanks, tabs or commas separate
    /// fields, `#` or `//` starts a comment, and `16.0` or `1.6e1` is 16.
    ///
    /// Several empty lines in a row end one frame, and the last frame needs none.
    pub fn parse(bytes: &[u8]) -> Result<Self, TraceError> {
        let text = decode_text(bytes).replace("\r\n", "\n");
        let mut trace = Self::new();
        for (text, line) in text.split(['\n', '\r']).zip(1..) {
            // Joined files carry a byte-order mark in the middle.
            let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            let content = ["#", "//"].into_iter().fold(text, |text, mark| {
                text.split(mark).next().unwrap_or_default()
            });
            if text.is_empty() {
                trace.end_frame();
            } else if !content.is_empty() {
                trace.uses.push(parse_use(content, line)?);
                trace.lines.push(line);
            }
        }
        trace.end_frame();
        Ok(trace)
    }

    /// Adds a use to the current frame.
    pub fn record(&mut self, id: u64, size: Size) {
        self.uses.push(TraceUse { id, size });
        self.lines.push(self.uses.len() + self.frame_ends.len());
    }

    /// Ends the current frame, unless it has no uses.
    pub fn end_frame(&mut self) {
        if self.has_open_frame() {
            self.frame_ends.push(self.uses.len());
        }
    }

    fn has_open_frame(&self) -> bool {
        self.uses.len() > self.frame_ends.last().copied().unwrap_or(0)
    }

    /// The uses of each frame, the one being recorded included.
    pub fn frames(&self) -> impl Iterator<Item = &[TraceUse]> {
        let ends = self
            .frame_ends
            .iter()
            .copied()
            .chain(self.has_open_frame().then_some(self.uses.len()));
        ends.scan(0, |start, end| {
            Some(&self.uses[std::mem::replace(start, end)..end])
        })
    }

    /// The uses of all frames.
    pub fn uses(&self) -> &[TraceUse] {
        &self.uses
    }

    /// Plays the trace on a single page, evicting the least recently used images until each new one
    /// fits.
    ///
    /// An id that comes back with another size is a new image.
    pub fn replay(&self, options: AtlasOptions) -> Result<Replay, TraceError> {
        let mut atlas = Atlas::new(options.max_pages(1).evict_current_frame(true))?;
        let (mut occupancy_sum, mut full_frames) = (0.0, 0_u32);
        let mut lines = self.lines.iter();
        let start = Instant::now();
        for frame in self.frames() {
            atlas.begin_frame();
            for (&TraceUse { id, size }, &line) in frame.iter().zip(&mut lines) {
                let location = atlas.get(&id).and_then(|entry| atlas.location(entry));
                if location.is_none_or(|location| location.rect.size() != size) {
                    atlas.insert(id, size).map_err(|cause| TraceError::Image {
                        line,
                        id,
                        cause,
                    })?;
                }
            }
            if atlas.stats().evictions > 0 {
                occupancy_sum += atlas.occupancy();
                full_frames += 1;
            }
        }
        let elapsed = start.elapsed();
        let occupancy = if full_frames == 0 {
            atlas.occupancy()
        } else {
            occupancy_sum / f64::from(full_frames)
        };
        Ok(Replay {
            occupancy,
            stats: atlas.stats(),
            elapsed,
            atlas,
        })
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for frame in self.frames() {
            for TraceUse { id, size } in frame {
                writeln!(f, "{id} {} {}", size.width, size.height)?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// Lossy, because only a comment may hold anything but ASCII, and elsewhere the error shows the
/// damage.
fn decode_text(bytes: &[u8]) -> String {
    let unit_from: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let units: Vec<u16> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&pair| unit_from(pair))
        .collect();
    String::from_utf16_lossy(&units)
}

fn parse_use(text: &str, line: usize) -> Result<TraceUse, TraceError> {
    let mut fields = text
        .split(|c: char| c.is_whitespace() || c == ',')
        .filter(|field| !field.is_empty());
    let (Some(id), Some(width), Some(height), None) =
        (fields.next(), fields.next(), fields.next(), fields.next())
    else {
        return Err(TraceError::Fields {
            line,
            text: excerpt(text),
        });
    };
    let number = |field, text: &str, min, max| {
        let value = whole_number(text).filter(|value| (min..=max).contains(value));
        value.ok_or_else(|| TraceError::Number {
            line,
            field,
            text: excerpt(text),
            min,
            max,
        })
    };
    let side = |field, text| number(field, text, 1, u32::MAX.into()).map(|length| length as u32);
    Ok(TraceUse {
        id: number("id", id, 0, u64::MAX)?,
        size: Size::new(side("width", width)?, side("height", height)?),
    })
}

/// A large number must have all its digits: one with an exponent was probably rounded, and may
/// stand for several ids.
fn whole_number(text: &str) -> Option<u64> {
    let whole = text
        .split_once('.')
        .filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
    let small = || {
        text.parse()
            .ok()
            .filter(|&value: &f64| f64::from(value as u32) == value)
            .map(|value| value as u64)
    };
    whole
        .map_or(text, |(whole, _)| whole)
        .parse()
        .ok()
        .or_else(small)
}

/// The start of `text`, with what would not print escaped.
fn excerpt(text: &str) -> String {
    let printed = |c: char| {
        if c.is_ascii_graphic() {
            c.to_string()
        } else {
            c.escape_debug().to_string()
        }
    };
    text.chars().take(40).map(printed).collect()
}
