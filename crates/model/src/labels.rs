//! Numbers that keep a list in order while it grows anywhere.
//!
//! A new label goes into the gap after its neighbour. If there is none, the labels around it are
//! spread out evenly: those of the smallest aligned range that is sparse enough. A larger range must
//! be sparser, so each spreading leaves room for many more labels in all of its parts. On average, a
//! new label then moves a logarithmic number of others.

use std::collections::BTreeSet;

/// There are two to the power of this many labels.
const BITS: u32 = 23;
/// A new label leaves no larger gap behind it, so that a list can go on growing at its end.
const WIDEST_GAP: u32 = 64;
/// A range is sparse enough if it holds no more labels than its size to this power.
const SPARSENESS: f64 = 0.75;

/// The labels in use. The first is always 0.
#[derive(Debug)]
pub(crate) struct Labels(BTreeSet<u32>);

/// A label that had to make room.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moved {
    pub(crate) from: u32,
    pub(crate) to: u32,
}

impl Default for Labels {
    fn default() -> Self {
        Self(BTreeSet::from([0]))
    }
}

impl Labels {
    pub(crate) fn after_first(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.0.range(1..).copied()
    }

    pub(crate) fn before(&self, label: u32) -> Option<u32> {
        self.0.range(..label).next_back().copied()
    }

    pub(crate) fn after(&self, label: u32) -> Option<u32> {
        self.0.range(label + 1..).next().copied()
    }

    pub(crate) fn remove(&mut self, label: u32) {
        self.0.remove(&label);
    }

    /// Gives a new label that follows `neighbour`, and those that moved for it.
    pub(crate) fn add_after(&mut self, neighbour: u32) -> (u32, Vec<Moved>) {
        let gap = self.after(neighbour).unwrap_or(1 << BITS) - neighbour;
        if gap == 1 {
            return self.spread_around(neighbour);
        }
        let label = neighbour + (gap / 2).min(WIDEST_GAP);
        self.0.insert(label);
        (label, Vec::new())
    }

    fn spread_around(&mut self, neighbour: u32) -> (u32, Vec<Moved>) {
        let range_of = |bits: u32| {
            let start = neighbour >> bits << bits;
            start..start + (1 << bits)
        };
        let is_sparse = |&bits: &u32| {
            let count = self.0.range(range_of(bits)).count() + 1;
            count as f64 <= f64::from(1 << bits).powf(SPARSENESS)
        };
        let range = range_of((1..BITS).find(is_sparse).unwrap_or(BITS));
        let old: Vec<u32> = self.0.range(range.clone()).copied().collect();
        let step = range.len() as u32 / (old.len() as u32 + 1);
        let label_at = |index: usize| range.start + index as u32 * step;

        let mut moved = Vec::with_capacity(old.len());
        for (index, &from) in old.iter().enumerate() {
            let to = label_at(index + usize::from(from > neighbour));
            if to != from {
                self.0.remove(&from);
                moved.push(Moved { from, to });
            }
        }
        let label = label_at(old.partition_point(|&it| it <= neighbour));
        self.0.extend(moved.iter().map(|it| it.to).chain([label]));
        (label, moved)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_label_moves_a_logarithmic_number_of_others() {
        const COUNT: usize = 1 << 12;
        let spots: [fn(usize) -> usize; 4] = [|_| 0, |len| len / 2, |len| len - 1, |len| len / 9];
        for spot in spots {
            let (mut labels, mut list, mut moves) = (Labels::default(), vec![0], 0);
            while list.len() < COUNT {
                let index = spot(list.len());
                let (label, moved) = labels.add_after(list[index]);
                let index_of = |it: &Moved| list.binary_search(&it.from).unwrap();
                let indices: Vec<_> = moved.iter().map(index_of).collect();
                for (index, moved) in indices.into_iter().zip(&moved) {
                    list[index] = moved.to;
                }
                list.insert(index + 1, label);
                moves += moved.len();
            }
            assert_eq!(list[0], 0);
            assert!(labels.0.iter().eq(&list));
            assert!(moves <= 2 * COUNT * COUNT.ilog2() as usize, "{moves}");
        }
    }
}
