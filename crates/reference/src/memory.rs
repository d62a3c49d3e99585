//! The bound on memory.
//!
//! Only what stays while the layers inside it are painted can pile up, so only that is counted. The
//! copies that a filter makes come and go.

use std::cell::Cell;

use glam::Vec4;

use crate::error::{RenderError, Result};

/// The most bytes in the surfaces of layers that are being painted at the same time, at 16 bytes a
/// pixel.
pub const MAX_SURFACE_BYTES: u64 = 16 << 30;

/// The most copies that one filter makes of a canvas.
pub(crate) const FILTER_COPIES: usize = 4;

#[derive(Default)]
pub(crate) struct Memory {
    /// In bytes.
    held: Cell<u64>,
}

/// Counts until it is dropped.
#[must_use]
pub(crate) struct Held<'a> {
    memory: &'a Memory,
    bytes: u64,
}

impl Memory {
    /// Counts a canvas of so many pixels, before it is made.
    pub(crate) fn hold(&self, pixels: usize) -> Result<Held<'_>> {
        let bytes = bytes_of(pixels);
        let needed = self.held.get().saturating_add(bytes);
        if needed > MAX_SURFACE_BYTES {
            return Err(RenderError::TooManySurfaces {
                needed,
                limit: MAX_SURFACE_BYTES,
            });
        }
        check_free(pixels)?;
        self.held.set(needed);
        Ok(Held {
            memory: self,
            bytes,
        })
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.memory.held.update(|held| held - self.bytes);
    }
}

/// Asks whether there is room for so many pixels, as an allocation that fails would abort the
/// process.
pub(crate) fn check_free(pixels: usize) -> Result {
    reserve(bytes_of(pixels)).map(|room| drop(std::hint::black_box(room)))
}

/// An empty vector with room for so many bytes.
pub(crate) fn reserve(needed: u64) -> Result<Vec<u8>> {
    let mut room = Vec::new();
    let length = usize::try_from(needed).unwrap_or(usize::MAX);
    room.try_reserve_exact(length)
        .map_err(|_| RenderError::OutOfMemory { needed })?;
    Ok(room)
}

fn bytes_of(pixels: usize) -> u64 {
    (pixels as u64).saturating_mul(size_of::<Vec4>() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_held_at_once_counts_toward_the_limit() {
        let memory = Memory {
            held: Cell::new(MAX_SURFACE_BYTES - 48),
        };
        let first = memory.hold(2).unwrap();
        let refusal = memory.hold(2).map(drop).unwrap_err();
        assert!(
            matches!(refusal, RenderError::TooManySurfaces { needed, .. } if needed == MAX_SURFACE_BYTES + 16)
        );
        drop(first);
        assert!(memory.hold(3).is_ok());
    }
}
