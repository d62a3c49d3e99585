//! The bound on memory.
//!
//! Only what stays while the layers inside it are painted can pile up, so only that is counted. The copies that a
//! filter makes come and go.

use std::cell::Cell;

use glam::Vec4;
use plyfold_geometry::PixelSize;

use crate::error::{RenderError, Result};

/// The most bytes in the surfaces of layers that are being painted at the same time, at 16 bytes a pixel.
///
/// An output of more than 4,096² pixels may have eight surfaces of its own size.
pub const MAX_SURFACE_BYTES: u64 = 2 << 30;

/// So that a vast picture is not refused for a few groups.
const SURFACES_OF_ANY_OUTPUT: u64 = 8;

/// A canvas, and the most copies of it that one filter makes.
const WORKING_COPIES: u64 = 5;

/// In bytes.
pub(crate) struct Memory {
    held: Cell<u64>,
    limit: u64,
}

/// Counts until it is dropped.
#[must_use]
pub(crate) struct Held<'a> {
    memory: &'a Memory,
    bytes: u64,
}

impl Memory {
    pub(crate) fn for_output(size: PixelSize) -> Self {
        let limit = MAX_SURFACE_BYTES.max(SURFACES_OF_ANY_OUTPUT * bytes_of(size.area() as usize));
        Self { held: Cell::new(0), limit }
    }

    /// Counts a canvas of so many pixels, before it is made.
    pub(crate) fn hold(&self, pixels: usize) -> Result<Held<'_>> {
        let bytes = bytes_of(pixels);
        let needed = self.held.get().saturating_add(bytes);
        if needed > self.limit {
            return Err(RenderError::TooManySurfaces { needed, limit: self.limit });
        }
        check_free(pixels)?;
        self.held.set(needed);
        Ok(Held { memory: self, bytes })
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.memory.held.update(|held| held - self.bytes);
    }
}

/// Asks whether there is room to work on so many pixels, as an allocation that fails would abort the process.
pub(crate) fn check_free(pixels: usize) -> Result {
    reserve(bytes_of(pixels).saturating_mul(WORKING_COPIES)).map(|room| drop(std::hint::black_box(room)))
}

/// An empty vector with room for so many bytes.
pub(crate) fn reserve(needed: u64) -> Result<Vec<u8>> {
    let mut room = Vec::new();
    let length = usize::try_from(needed).unwrap_or(usize::MAX);
    room.try_reserve_exact(length).map_err(|_| RenderError::OutOfMemory { needed })?;
    Ok(room)
}

fn bytes_of(pixels: usize) -> u64 {
    (pixels as u64).saturating_mul(size_of::<Vec4>() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_grows_with_a_vast_output() {
        let limits = [1, 4096, 8192].map(|side| Memory::for_output(PixelSize::splat(side)).limit);
        assert_eq!(limits, [2 << 30, 2 << 30, 8 << 30]);
    }
}
