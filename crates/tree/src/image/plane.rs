//! Pixels as callers hand them over.

use crate::ImageError;

/// Whether colours are already multiplied by their alpha.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AlphaMode {
    /// They are not, as in PNG files.
    #[default]
    Straight,
    /// They are.
    Premultiplied,
}

impl AlphaMode {
    pub(super) fn premultiply(self, texels: &mut [[u8; 4]]) {
        if self == Self::Straight {
            for [color @ .., alpha] in texels.iter_mut().filter(|texel| texel[3] != 255) {
                *color = color
                    .map(|channel| ((u16::from(channel) * u16::from(*alpha) + 127) / 255) as u8);
            }
        }
    }
}

/// Borrowed rows of bytes, perhaps with padding between them.
#[derive(Clone, Copy, Debug)]
pub struct Plane<'a> {
    bytes: &'a [u8],
    stride: Option<usize>,
}

impl<'a> Plane<'a> {
    /// Rows without padding.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            stride: None,
        }
    }

    /// Rows that start `stride` bytes apart. The padding is never read, and the last row needs
    /// none.
    pub fn with_stride(bytes: &'a [u8], stride: usize) -> Self {
        Self {
            bytes,
            stride: Some(stride),
        }
    }

    /// The first `count` rows of `row` bytes, if they are all there.
    pub(super) fn rows(
        self,
        plane: &'static str,
        row: usize,
        count: usize,
    ) -> Result<impl Iterator<Item = &'a [u8]> + Clone + use<'a>, ImageError> {
        let stride = self.stride.unwrap_or(row);
        if stride < row {
            return Err(ImageError::Stride { plane, stride, row });
        }
        let needed = count
            .checked_sub(1)
            .map_or(0, |last| stride.saturating_mul(last).saturating_add(row));
        if self.bytes.len() < needed {
            return Err(ImageError::ShortPlane {
                plane,
                given: self.bytes.len(),
                needed,
            });
        }
        Ok((0..count).map(move |y| &self.bytes[y * stride..][..row]))
    }
}
