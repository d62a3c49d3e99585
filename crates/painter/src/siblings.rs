//! Which old sibling each new one stands for.
//!
//! As in a patience diff, those that can only be one another are paired first. An interface is full
//! of look-alikes, such as the lines between rows. Each of those is then sought where it would be if
//! it had gone the way of a paired neighbour. What is left is paired in order.

use plyfold_geometry::Vector;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::looks::{Look, cell};

/// One of the hashes of a [`Look`].
type Feature = fn(&Look) -> u64;

const KIND: Feature = |look| look.kind;
const NAME: Feature = |look| look.name;
const LOW_SAMPLE: Feature = |look| look.own ^ look.samples[0].rotate_left(1);
const HIGH_SAMPLE: Feature = |look| look.own ^ look.samples[1].rotate_left(1);
const OWN: Feature = |look| look.own;
const WHOLE: Feature = |look| look.whole;

/// For each of `new`, the index of its partner in `old`. Partners have the same key.
pub(crate) fn pair(old: &[Look], new: &[Look]) -> Vec<Option<usize>> {
    let is_same = |(old, new): &(&Look, &Look)| {
        (old.whole, old.name, old.place) == (new.whole, new.name, new.place)
    };
    let start = old.iter().zip(new).take_while(is_same).count();
    let from_the_end = old[start..].iter().rev().zip(new[start..].iter().rev());
    let end = from_the_end.take_while(is_same).count();
    let (old_end, new_end) = (old.len() - end, new.len() - end);

    let between = pair_differing(&old[start..old_end], &new[start..new_end]);
    let between = between.into_iter().map(|old| Some(start + old?));
    let (head, tail) = ((0..start).map(Some), (old_end..old.len()).map(Some));
    head.chain(between).chain(tail).collect()
}

fn pair_differing(old: &[Look], new: &[Look]) -> Vec<Option<usize>> {
    let likeness = |look: &Look| (look.whole, look.name);
    if old.iter().map(likeness).eq(new.iter().map(likeness)) {
        return (0..new.len()).map(Some).collect();
    }
    let mut pairs = Pairs {
        old,
        new,
        partners: vec![None; new.len()],
        is_taken: vec![false; old.len()],
    };
    type Pass<'a> = fn(&mut Pairs<'a>, Feature);
    let likenesses = [WHOLE, LOW_SAMPLE, HIGH_SAMPLE, OWN];
    let sure = likenesses.into_iter().flat_map(|feature| {
        [Pairs::pair_unique as Pass<'_>, Pairs::pair_by_place].map(|pass| (pass, feature))
    });
    let guessed = likenesses.into_iter().chain([KIND]);
    let guessed = guessed.map(|feature| (Pairs::pair_in_order as Pass<'_>, feature));
    let by_name = (Pairs::pair_unique as Pass<'_>, NAME);
    for (pass, feature) in [by_name].into_iter().chain(sure).chain(guessed) {
        if pairs.partners.contains(&None) && pairs.is_taken.contains(&false) {
            pass(&mut pairs, feature);
        }
    }
    pairs.partners
}

struct Pairs<'a> {
    old: &'a [Look],
    new: &'a [Look],
    partners: Vec<Option<usize>>,
    /// Of each old one.
    is_taken: Vec<bool>,
}

/// Old siblings without a partner. In each list, the first is last.
type Waiting<Key> = FxHashMap<Key, SmallVec<[usize; 2]>>;

impl Pairs<'_> {
    fn waiting<Key: std::hash::Hash + Eq>(&self, key: impl Fn(&Look) -> Key) -> Waiting<Key> {
        let mut waiting = Waiting::default();
        for index in (0..self.old.len()).rev() {
            if !self.is_taken[index] {
                waiting
                    .entry(key(&self.old[index]))
                    .or_default()
                    .push(index);
            }
        }
        waiting
    }

    fn unpaired(&self) -> Vec<usize> {
        let indices = 0..self.new.len();
        indices.filter(|&it| self.partners[it].is_none()).collect()
    }

    fn take_first(&mut self, new: usize, candidates: Option<&mut SmallVec<[usize; 2]>>) {
        if let Some(old) = candidates.and_then(SmallVec::pop) {
            self.partners[new] = Some(old);
            self.is_taken[old] = true;
        }
    }

    /// Those whose feature comes once in each list.
    fn pair_unique(&mut self, feature: Feature) {
        let (mut waiting, unpaired) = (self.waiting(feature), self.unpaired());
        let mut counts = FxHashMap::<u64, usize>::default();
        for &index in &unpaired {
            *counts.entry(feature(&self.new[index])).or_default() += 1;
        }
        for index in unpaired {
            let feature = feature(&self.new[index]);
            let candidates = waiting.get_mut(&feature);
            let only = candidates.filter(|all| all.len() == 1 && counts[&feature] == 1);
            self.take_first(index, only);
        }
    }

    /// Those that went the way of the pair before them, or of that after them, or nowhere.
    fn pair_by_place(&mut self, feature: Feature) {
        let mut waiting = self.waiting(|look| (feature(look), cell(look.place.to_vector())));
        let mut seek = |pairs: &mut Self, index: usize, way: Vector| {
            let look = &pairs.new[index];
            let origin = cell(look.place.to_vector() - way);
            pairs.take_first(index, waiting.get_mut(&(feature(look), origin)));
        };
        let count = self.new.len();
        let mut sweep = |indices: &mut dyn Iterator<Item = usize>| {
            let mut way = None;
            for index in indices {
                match (self.partners[index], way) {
                    (Some(old), _) => way = Some(self.new[index].place - self.old[old].place),
                    (None, Some(way)) => seek(self, index, way),
                    (None, None) => {}
                }
            }
        };
        sweep(&mut (0..count));
        sweep(&mut (0..count).rev());
        for index in self.unpaired() {
            seek(self, index, Vector::zero());
        }
    }

    fn pair_in_order(&mut self, feature: Feature) {
        let mut waiting = self.waiting(feature);
        for index in self.unpaired() {
            self.take_first(index, waiting.get_mut(&feature(&self.new[index])));
        }
    }
}
