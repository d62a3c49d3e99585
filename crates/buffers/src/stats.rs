//! The figures that every holder of GPU memory reports.

use std::{iter::Sum, ops::Add};

/// What something has created and sent since it was made, and what it holds now. Add them up with
/// `+` or `sum`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Buffers created so far.
    pub buffers_created: u64,
    /// Textures created so far.
    pub textures_created: u64,
    /// Bytes sent so far. They count in the ring or pool that carried them, so a sum has each byte
    /// once.
    pub bytes_uploaded: u64,
    /// The size of all buffers and textures held now.
    pub bytes_reserved: u64,
    /// The part of `bytes_reserved` that is in use.
    pub bytes_live: u64,
}

impl Stats {
    /// What was created and uploaded after `earlier` was taken, with what is reserved and live now.
    #[must_use]
    pub fn since(self, earlier: Self) -> Self {
        Self {
            buffers_created: self.buffers_created.saturating_sub(earlier.buffers_created),
            textures_created: self
                .textures_created
                .saturating_sub(earlier.textures_created),
            bytes_uploaded: self.bytes_uploaded.saturating_sub(earlier.bytes_uploaded),
            ..self
        }
    }
}

impl Add for Stats {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            buffers_created: self.buffers_created + other.buffers_created,
            textures_created: self.textures_created + other.textures_created,
            bytes_uploaded: self.bytes_uploaded + other.bytes_uploaded,
            bytes_reserved: self.bytes_reserved + other.bytes_reserved,
            bytes_live: self.bytes_live + other.bytes_live,
        }
    }
}

impl Sum for Stats {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Add::add)
    }
}
