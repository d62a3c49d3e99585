//! What the markers of a JPEG file say of its scans, which the decoder does not tell.

pub(crate) const END_MARKER: &[u8] = &[MARKER, END_OF_IMAGE];

const MARKER: u8 = 0xff;
const BASELINE_FRAME: u8 = 0xc0;
const EXTENDED_FRAME: u8 = 0xc1;
const PROGRESSIVE_FRAME: u8 = 0xc2;
const FIRST_RESTART: u8 = 0xd0;
const LAST_RESTART: u8 = 0xd7;
const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const RESTART_INTERVAL: u8 = 0xdd;

const BLOCK_SIDE: usize = 8;
const BLOCK_COEFFICIENTS: usize = BLOCK_SIDE * BLOCK_SIDE;

#[derive(Default)]
pub(crate) struct Scans {
    /// Whether the end marker follows them. That of a thumbnail does not count.
    pub(crate) is_ended: bool,
    /// Whether the first scan is only a part of the picture.
    pub(crate) are_several: bool,
    has_any: bool,
    frame: Frame,
    /// The coefficients, of one block of each component, that no scan has given to their last bit.
    coefficients_due: usize,
    /// The units of blocks from one restart marker to the next, or 0 if there are none.
    restart_interval: usize,
    /// The restart markers that the latest scan lacks.
    restarts_due: usize,
}

impl Scans {
    pub(crate) fn of(mut bytes: &[u8]) -> Self {
        let mut scans = Self::default();
        while let Some((code, rest)) = next_marker(bytes) {
            bytes = rest;
            match code {
                START_OF_IMAGE => {}
                END_OF_IMAGE => {
                    return Self {
                        is_ended: true,
                        ..scans
                    };
                }
                FIRST_RESTART..=LAST_RESTART => {
                    scans.restarts_due = scans.restarts_due.saturating_sub(1)
                }
                _ => {
                    let Some((segment, rest)) = split_segment(bytes) else {
                        break;
                    };
                    scans.note_segment(code, segment);
                    bytes = rest;
                }
            }
        }
        scans
    }

    /// Whether the file goes as far as the last stretch of the last scan, whose end no marker
    /// announces.
    pub(crate) fn reach_last_stretch(&self) -> bool {
        self.has_any && self.coefficients_due == 0 && self.restarts_due == 0
    }

    /// Whether its components are CMYK or YCCK.
    pub(crate) fn has_inks(&self) -> bool {
        self.frame.components.len() == 4
    }

    fn note_segment(&mut self, code: u8, segment: &[u8]) {
        match (code, segment) {
            (BASELINE_FRAME | EXTENDED_FRAME | PROGRESSIVE_FRAME, _) => {
                self.frame = Frame::read(segment, code == PROGRESSIVE_FRAME).unwrap_or_default();
                self.coefficients_due = self.frame.components.len() * BLOCK_COEFFICIENTS;
            }
            (RESTART_INTERVAL, &[high, low]) => {
                self.restart_interval = u16::from_be_bytes([high, low]).into()
            }
            (
                START_OF_SCAN,
                &[
                    count,
                    first_id,
                    ..,
                    first_coefficient,
                    last_coefficient,
                    bits,
                ],
            ) => {
                let lowest_bit = bits & 0xf;
                let finished = match (self.frame.is_progressive, lowest_bit) {
                    (false, _) => BLOCK_COEFFICIENTS,
                    (true, 0) => (first_coefficient..=last_coefficient).len(),
                    (true, _) => 0,
                };
                self.coefficients_due = self
                    .coefficients_due
                    .saturating_sub(usize::from(count) * finished);
                let units = self.frame.units((count == 1).then_some(first_id));
                self.restarts_due = units
                    .saturating_sub(1)
                    .checked_div(self.restart_interval)
                    .unwrap_or(0);
                self.are_several |= self.coefficients_due > 0;
                self.has_any = true;
            }
            _ => {}
        }
    }
}

#[derive(Default)]
struct Frame {
    is_progressive: bool,
    /// Width and height.
    size: [usize; 2],
    components: Vec<Component>,
}

struct Component {
    id: u8,
    /// Its blocks in a unit that holds all components, across and down.
    sampling: [usize; 2],
}

impl Frame {
    fn read(segment: &[u8], is_progressive: bool) -> Option<Self> {
        let (
            &[
                _precision,
                height_high,
                height_low,
                width_high,
                width_low,
                _count,
            ],
            rest,
        ) = segment.split_first_chunk()?;
        let size = [[width_high, width_low], [height_high, height_low]]
            .map(|side| u16::from_be_bytes(side).into());
        let component = |&[id, factors, _table]: &[u8; 3]| Component {
            id,
            sampling: [factors >> 4, factors & 0xf].map(|factor| factor.max(1).into()),
        };
        Some(Self {
            is_progressive,
            size,
            components: rest.as_chunks().0.iter().map(component).collect(),
        })
    }

    /// The units in a scan. In that of a lone component, each block is one.
    fn units(&self, lone_id: Option<u8>) -> usize {
        let lone = self
            .components
            .iter()
            .find(|component| Some(component.id) == lone_id);
        let along = |axis: usize| {
            let finest = self
                .components
                .iter()
                .map(|component| component.sampling[axis])
                .max()
                .unwrap_or(1);
            (self.size[axis] * lone.map_or(1, |component| component.sampling[axis]))
                .div_ceil(finest * BLOCK_SIDE)
        };
        along(0) * along(1)
    }
}

/// The code of the next marker, and the bytes behind it. Lower codes are stuffing or reserved, and
/// 0xff is padding.
fn next_marker(bytes: &[u8]) -> Option<(u8, &[u8])> {
    let place = bytes
        .array_windows()
        .position(|pair| matches!(pair, [MARKER, BASELINE_FRAME..=0xfe]))?;
    Some((bytes[place + 1], &bytes[place + 2..]))
}

/// The content of the segment that `bytes` starts with, and the bytes behind it.
fn split_segment(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked(usize::from(u16::from_be_bytes(*length)).saturating_sub(length.len()))
}
