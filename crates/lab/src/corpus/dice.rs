//! Random choices that are the same everywhere.

use std::ops::Range;

use plyfold::{Color, Size, Vector};

/// SplitMix64. A library's generator may change between its versions, or with the width of `usize`,
/// and every published figure would change with it.
pub(super) struct Dice(u64);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Dice of their own, for a script to keep.
    pub(super) fn split(&mut self) -> Self {
        Self(self.bits())
    }

    /// From 0 up to, but not, 1.
    pub(super) fn share(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(super) fn within(&mut self, range: Range<f64>) -> f64 {
        range.start + self.share() * (range.end - range.start)
    }

    /// Near 0, with about this standard deviation.
    pub(super) fn noise(&mut self, deviation: f64) -> f64 {
        (self.share() + self.share() + self.share() - 1.5) * 2.0 * deviation
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.share() * choices.len() as f64) as usize]
    }

    pub(super) fn color(&mut self) -> Color {
        Color::hex((self.bits() >> 40) as u32)
    }

    /// A whole pixel at which a thing of `size` lies inside `room`, if it fits.
    pub(super) fn place(&mut self, size: Size, room: Size) -> Vector {
        let slack = (room - size).max(Size::zero());
        Vector::new(self.share() * slack.width, self.share() * slack.height).floor()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bits_are_those_of_splitmix64() {
        let mut dice = Dice::new(0);
        assert_eq!(
            [dice.bits(), dice.bits(), dice.bits()],
            [
                0xe220_a839_7b1d_cdaf,
                0x6e78_9e6a_a1b9_65f4,
                0x06c4_5d18_8009_454f
            ]
        );
    }
}
