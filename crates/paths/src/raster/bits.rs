//! A set of small numbers, of which few are in it at a time.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    /// Makes room for the numbers below `count`. It must be empty.
    pub(super) fn resize(&mut self, count: usize) {
        self.0.resize(count.div_ceil(64), 0);
    }

    /// `numbers` must not be empty.
    #[inline]
    pub(super) fn set(&mut self, numbers: Range<usize>) {
        let (first, last) = (numbers.start, numbers.end - 1);
        let (from_first, up_to_last) = (!0 << (first % 64), !0 >> (63 - last % 64));
        match &mut self.0[first / 64..=last / 64] {
            [only] => *only |= from_first & up_to_last,
            [first, between @ .., last] => {
                *first |= from_first;
                between.fill(!0);
                *last |= up_to_last;
            }
            [] => {}
        }
    }

    /// Takes each out, in order.
    #[inline]
    pub(super) fn drain(&mut self, mut found: impl FnMut(usize)) {
        for (index, word) in self.0.iter_mut().enumerate() {
            let mut bits = std::mem::take(word);
            while bits != 0 {
                found(index * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
