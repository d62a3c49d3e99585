//! The index of a container with many children: a packed tree of totals over them, in Z-order of
//! their centres.

use plyfold_geometry::Bounds;

use super::Totals;

/// Containers with fewer children are searched one by one.
pub(super) const WIDE: usize = 48;
const BRANCHING: usize = 8;

#[derive(Debug, Default)]
pub(super) struct ChildIndex {
    /// A Z-order code, and the place of a child.
    order: Vec<(u32, u32)>,
    /// Where each child is in `order`.
    rank: Vec<u32>,
    /// The children first, then each level above them.
    totals: Vec<Totals>,
    level_starts: Vec<usize>,
    /// Children that changed since `order` was sorted.
    drift: usize,
    /// A refresh, and how many children changed in it.
    updated: (u64, usize),
}

impl ChildIndex {
    fn rebuild(&mut self, count: usize, child: impl Fn(usize) -> Totals) {
        let all = Bounds::around(
            (0..count)
                .map(|place| child(place).bounds.center())
                .filter(|c| c.is_finite()),
        );
        let scale = 65535.0 / all.size().max_element().max(f64::MIN_POSITIVE);
        self.order.clear();
        self.order.extend((0..count).map(|place| {
            let cell = ((child(place).bounds.center() - all.min) * scale).as_u16vec2();
            (spread(cell.x) | spread(cell.y) << 1, place as u32)
        }));
        self.order.sort_unstable();
        self.rank.resize(count, 0);
        self.order
            .iter()
            .zip(0..)
            .for_each(|(&(_, place), rank)| self.rank[place as usize] = rank);

        self.level_starts.clear();
        self.level_starts.extend([0, count]);
        let mut width = count;
        while width > 1 {
            width = width.div_ceil(BRANCHING);
            self.level_starts
                .push(self.level_starts[self.level_starts.len() - 1] + width);
        }
        self.totals.resize(
            self.level_starts[self.level_starts.len() - 1],
            Totals::default(),
        );
        self.drift = 0;
        self.refit(child);
    }

    /// Takes note of every child. They are sorted again if they are other children, or may have
    /// moved far.
    pub(super) fn update_all(
        &mut self,
        count: usize,
        children_moved: bool,
        child: impl Fn(usize) -> Totals,
    ) {
        self.drift += count;
        if children_moved || self.drift > 32 * count {
            self.rebuild(count, child)
        } else {
            self.refit(child)
        }
    }

    /// Takes note of the children at the places `changed`, unless so many changed in the refresh
    /// numbered `refresh` that [`update_all`](Self::update_all) is cheaper.
    pub(super) fn update(
        &mut self,
        changed: &[u32],
        refresh: u64,
        child: impl Fn(usize) -> Totals,
    ) -> bool {
        let earlier = if self.updated.0 == refresh {
            self.updated.1
        } else {
            0
        };
        self.updated = (refresh, earlier + changed.len());
        self.drift += changed.len();
        if self.updated.1 * BRANCHING > self.order.len() || self.drift > 32 * self.order.len() {
            return false;
        }
        for &place in changed {
            let mut node = self.rank[place as usize] as usize;
            self.totals[node] = child(place as usize);
            for level in 1..self.levels() {
                node /= BRANCHING;
                self.sum(level, node);
            }
        }
        true
    }

    pub(super) fn total(&self) -> Totals {
        self.totals.last().copied().unwrap_or_default()
    }

    /// Adds the places of the children that touch `area` to `found`, in order.
    pub(super) fn search(&self, area: Bounds, found: &mut Vec<u32>) {
        let first = found.len();
        self.search_below(self.levels() - 1, 0, area, found);
        found[first..].sort_unstable();
    }

    fn search_below(&self, level: usize, node: usize, area: Bounds, found: &mut Vec<u32>) {
        if !self.totals[self.level_starts[level] + node]
            .bounds
            .touches(area)
        {
            return;
        }
        match level {
            0 => found.push(self.order[node].1),
            _ => self
                .branches(level, node)
                .for_each(|branch| self.search_below(level - 1, branch, area, found)),
        }
    }

    fn refit(&mut self, child: impl Fn(usize) -> Totals) {
        self.totals
            .iter_mut()
            .zip(&self.order)
            .for_each(|(totals, &(_, place))| *totals = child(place as usize));
        for level in 1..self.levels() {
            (0..self.width(level)).for_each(|node| self.sum(level, node));
        }
    }

    fn sum(&mut self, level: usize, node: usize) {
        let below = &self.totals[self.level_starts[level - 1]..][self.branches(level, node)];
        self.totals[self.level_starts[level] + node] =
            below.iter().fold(Totals::default(), Totals::and);
    }

    fn branches(&self, level: usize, node: usize) -> std::ops::Range<usize> {
        node * BRANCHING..((node + 1) * BRANCHING).min(self.width(level - 1))
    }

    fn levels(&self) -> usize {
        self.level_starts.len() - 1
    }

    fn width(&self, level: usize) -> usize {
        self.level_starts[level + 1] - self.level_starts[level]
    }
}

/// Puts a zero between the bits.
fn spread(value: u16) -> u32 {
    let steps = [
        (8, 0x00ff_00ff),
        (4, 0x0f0f_0f0f),
        (2, 0x3333_3333),
        (1, 0x5555_5555),
    ];
    steps
        .into_iter()
        .fold(u32::from(value), |bits, (shift, mask)| {
            (bits | bits << shift) & mask
        })
}
