//! Which siblings can stay where they are while the others are moved around them.

/// A sibling that was in the old list too.
#[derive(Clone, Copy)]
pub(crate) struct Ranked {
    /// Its place there.
    pub(crate) old: usize,
    /// What it would cost to move.
    pub(crate) weight: u64,
}

/// A series of siblings whose old places ascend.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Series {
    weight: u64,
    last: Option<usize>,
}

/// For each sibling, whether it is in the heaviest series whose old places ascend.
pub(crate) fn heaviest_in_order(siblings: &[Option<Ranked>], old_count: usize) -> Vec<bool> {
    if siblings.iter().flatten().is_sorted_by_key(|it| it.old) {
        return siblings.iter().map(Option::is_some).collect();
    }
    // A Fenwick tree over the old places: entry i has the heaviest series that ends at one of the
    // places below i, as many of them as the lowest bit of i says.
    let mut heaviest = vec![Series::default(); old_count + 1];
    let lowest_bit = |index: usize| index & index.wrapping_neg();
    let mut before = vec![None; siblings.len()];
    let mut best = Series::default();
    for (index, sibling) in siblings.iter().enumerate() {
        let Some(sibling) = sibling else { continue };
        let mut series = Series::default();
        let mut entry = sibling.old;
        while entry > 0 {
            series = series.max(heaviest[entry]);
            entry -= lowest_bit(entry);
        }
        before[index] = series.last.replace(index);
        series.weight += sibling.weight;
        best = best.max(series);
        let mut entry = sibling.old + 1;
        while entry <= old_count {
            heaviest[entry] = heaviest[entry].max(series);
            entry += lowest_bit(entry);
        }
    }
    let mut stays = vec![false; siblings.len()];
    for index in std::iter::successors(best.last, |&index| before[index]) {
        stays[index] = true;
    }
    stays
}
