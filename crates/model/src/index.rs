//! The index of a layer with many children.
//!
//! It is an R-tree. A *leaf* sums up to eight children that are close on the screen, a node above
//! it up to eight leaves, and so on up to one root. A search enters only the sums that touch its
//! area, and a changed child has only the sums above it added up again.
//!
//! The tree is built by sorting the children along a Z-order curve of their centres. A child that
//! comes later, or jumps far, goes down into the node that it enlarges least, and a full node is
//! split in two. That wears the tree out by and by, so it is built anew after a number of edits that
//! is in proportion to its size.

use plyfold_geometry::Bounds;
use slab::Slab;

use crate::growth;
use crate::siblings::{Child, Entry, Siblings};
use crate::totals::Totals;

/// Fewer children are searched one by one.
pub(crate) const WIDE: usize = 48;
const BRANCHING: usize = 8;
/// The children are sorted again once each has changed this often on average, as they may have
/// moved far by then.
const CHANGES_TO_SORT: usize = 32;
/// A child that enters or leaves a leaf counts as this many changes.
const CHANGES_FOR_AN_EDIT: usize = 8;
/// The parent of the root.
const NO_NODE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct ChildIndex {
    nodes: Slab<Sum>,
    root: u32,
    /// How many children it holds.
    len: usize,
    changes_since_sort: usize,
}

/// A node of the index.
#[derive(Clone, Copy, Debug)]
struct Sum {
    totals: Totals,
    parent: u32,
    /// The slots of children if it is a leaf, and else nodes. The first `len` count.
    branches: [u32; BRANCHING],
    len: u8,
    is_leaf: bool,
    /// Whether it must be added up again. Then so must all above it.
    is_stale: bool,
}

/// What building an index needs for a moment.
#[derive(Debug, Default)]
pub(crate) struct SortMemory(Vec<Sorted>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Sorted {
    z_order: u32,
    place: u32,
}

impl Sum {
    fn new(is_leaf: bool) -> Self {
        Self {
            totals: Totals::default(),
            parent: NO_NODE,
            branches: [0; BRANCHING],
            len: 0,
            is_leaf,
            is_stale: true,
        }
    }

    #[inline]
    fn branches(&self) -> &[u32] {
        &self.branches[..usize::from(self.len)]
    }

    fn push(&mut self, branch: u32) {
        self.branches[usize::from(self.len)] = branch;
        self.len += 1;
    }

    fn remove(&mut self, branch: u32) {
        let index = self.branches().iter().position(|&it| it == branch);
        self.len -= 1;
        self.branches[index.expect("a node lists its branches")] =
            self.branches[usize::from(self.len)];
    }
}

impl ChildIndex {
    /// Calls `found` with the slot of each child whose sums all pass `may_hold`.
    pub(crate) fn search(&self, may_hold: impl Fn(&Totals) -> bool, mut found: impl FnMut(u32)) {
        self.search_below(self.root, &may_hold, &mut found);
    }

    fn search_below(
        &self,
        key: u32,
        may_hold: &impl Fn(&Totals) -> bool,
        found: &mut impl FnMut(u32),
    ) {
        let node = self.node(key);
        if !may_hold(&node.totals) {
            return;
        }
        for &branch in node.branches() {
            if node.is_leaf {
                found(branch);
            } else {
                self.search_below(branch, may_hold, found);
            }
        }
    }

    /// Takes a child out, and any node that this leaves empty.
    pub(crate) fn remove(&mut self, entry: &mut Entry) {
        let mut key = std::mem::replace(&mut entry.leaf, Entry::UNINDEXED);
        self.node_mut(key).remove(entry.slot);
        while self.node(key).len == 0 && key != self.root {
            let parent = self.nodes.remove(key as usize).parent;
            self.node_mut(parent).remove(key);
            key = parent;
        }
        self.outdate(key);
        self.len -= 1;
        self.changes_since_sort += CHANGES_FOR_AN_EDIT;
    }

    /// Takes note of the children at the places `changed`, which include those that came. Gives the
    /// sum of all.
    pub(crate) fn update(
        &mut self,
        siblings: &mut Siblings,
        changed: &[u32],
        memory: &mut SortMemory,
        in_slot: &impl Fn(u32) -> Child,
    ) -> Totals {
        let (count, new) = (siblings.len(), siblings.len() - self.len);
        self.changes_since_sort += changed.len();
        let is_worn_out = self.changes_since_sort > CHANGES_TO_SORT * count;
        let mut editor = Editor {
            index: self,
            siblings,
            in_slot,
        };
        if is_worn_out || new * 4 > count {
            editor.rebuild(&mut memory.0);
            self.sum_leaves(siblings, in_slot);
        } else if new == 0 && changed.len() * BRANCHING * 2 > count {
            self.sum_leaves(siblings, in_slot);
        } else {
            changed.iter().for_each(|&place| editor.follow(place));
        }
        self.sum(self.root, in_slot)
    }

    /// Adds all leaves up again, and leaves the nodes above them stale. It goes in the order of the
    /// children, in which their records mostly lie in memory.
    fn sum_leaves(&mut self, siblings: &Siblings, in_slot: &impl Fn(u32) -> Child) {
        for (_, node) in &mut self.nodes {
            node.totals = Totals::default();
            node.is_stale = !node.is_leaf;
        }
        siblings.all().for_each(|entry| {
            let sum = &mut self.node_mut(entry.leaf).totals;
            *sum = sum.and(&in_slot(entry.slot).totals);
        });
    }

    fn outdate(&mut self, mut key: u32) {
        while key != NO_NODE && !std::mem::replace(&mut self.node_mut(key).is_stale, true) {
            key = self.node(key).parent;
        }
    }

    /// The totals of a node, which is added up again if it is stale.
    fn sum(&mut self, key: u32, in_slot: &impl Fn(u32) -> Child) -> Totals {
        if !self.node(key).is_stale {
            return self.node(key).totals;
        }
        let (node, mut totals) = (*self.node(key), Totals::default());
        for &branch in node.branches() {
            totals = if node.is_leaf {
                totals.and(&in_slot(branch).totals)
            } else {
                totals.and(&self.sum(branch, in_slot))
            };
        }
        let node = self.node_mut(key);
        (node.totals, node.is_stale) = (totals, false);
        totals
    }

    /// The leaf that `bounds` enlarges least. It and all above it then cover them.
    fn make_way_for(&mut self, bounds: Bounds) -> u32 {
        let mut key = self.root;
        loop {
            let node = self.node_mut(key);
            node.totals.bounds = node.totals.bounds.union(bounds);
            node.is_stale = true;
            if node.is_leaf {
                return key;
            }
            let costs = self.node(key).branches().iter().map(|&branch| {
                let before = self.node(branch).totals.bounds;
                let growth = girth(before.union(bounds)) - girth(before);
                (growth, girth(before), branch)
            });
            let least = costs.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            (_, _, key) = least.expect("an empty node is removed");
        }
    }

    fn add_node(&mut self, is_leaf: bool) -> u32 {
        growth::insert(&mut self.nodes, Sum::new(is_leaf)) as u32
    }

    fn adopt(&mut self, parent: u32, key: u32) {
        self.node_mut(parent).push(key);
        self.node_mut(key).parent = parent;
    }

    #[inline]
    fn node(&self, key: u32) -> &Sum {
        &self.nodes[key as usize]
    }

    #[inline]
    fn node_mut(&mut self, key: u32) -> &mut Sum {
        &mut self.nodes[key as usize]
    }
}

/// Puts children into leaves, and tells each which leaf that is.
struct Editor<'a, InSlot> {
    index: &'a mut ChildIndex,
    siblings: &'a mut Siblings,
    in_slot: &'a InSlot,
}

impl<InSlot: Fn(u32) -> Child> Editor<'_, InSlot> {
    fn rebuild(&mut self, order: &mut Vec<Sorted>) {
        self.sort(order);
        let index = &mut *self.index;
        (index.len, index.changes_since_sort) = (order.len(), 0);
        index.nodes.clear();
        // A seventh as many nodes as children, and room for the first splits.
        index.nodes.reserve_exact(order.len() * 2 / 13 + BRANCHING);

        for members in order.chunks(BRANCHING) {
            let leaf = index.add_node(true);
            for member in members {
                let entry = self.siblings.at_mut(member.place);
                entry.leaf = leaf;
                index.node_mut(leaf).push(entry.slot);
            }
        }
        // An empty slab gives its keys in order, so each level is a range of them.
        let mut level = 0..index.nodes.len() as u32;
        while level.len() > 1 {
            for first in level.clone().step_by(BRANCHING) {
                let parent = index.add_node(false);
                for key in (first..level.end).take(BRANCHING) {
                    index.adopt(parent, key);
                }
            }
            level = level.end..index.nodes.len() as u32;
        }
        index.root = level.start;
    }

    fn sort(&self, order: &mut Vec<Sorted>) {
        let children = || self.siblings.slots().map(self.in_slot);
        let centers = children().map(|child| child.totals.bounds.center());
        let all = Bounds::around(centers.filter(|at| at.is_finite()));
        let scale = f64::from(u16::MAX) / all.size().max_element().max(f64::MIN_POSITIVE);
        order.clear();
        order.reserve_exact(self.siblings.len());
        children().for_each(|child| {
            let cell = ((child.totals.bounds.center() - all.min) * scale).as_u16vec2();
            order.push(Sorted {
                z_order: spread(cell.x) | spread(cell.y) << 1,
                place: child.place,
            });
        });
        order.sort_unstable();
    }

    /// Takes note of a child that has changed or come.
    fn follow(&mut self, place: u32) {
        let entry = self.siblings.at_mut(place);
        let (slot, bounds) = (entry.slot, (self.in_slot)(entry.slot).totals.bounds);
        if entry.leaf != Entry::UNINDEXED {
            if !is_far_from(self.index.node(entry.leaf).totals.bounds, bounds) {
                return self.index.outdate(entry.leaf);
            }
            self.index.remove(entry);
        }
        let leaf = self.index.make_way_for(bounds);
        self.add_branch(leaf, slot);
        self.index.len += 1;
        self.index.changes_since_sort += CHANGES_FOR_AN_EDIT;
    }

    /// The node must be stale.
    fn add_branch(&mut self, key: u32, branch: u32) {
        if self.index.node(key).branches().len() < BRANCHING {
            return self.link(key, branch);
        }
        let other = self.split(key, branch);
        if key == self.index.root {
            let root = self.index.add_node(false);
            self.fill(root, &[key, other]);
            self.index.root = root;
        } else {
            self.add_branch(self.index.node(key).parent, other);
        }
    }

    /// Parts a full node and one more branch across their longer side. Gives the new node.
    fn split(&mut self, key: u32, extra: u32) -> u32 {
        let node = *self.index.node(key);
        let mut branches = [extra; BRANCHING + 1];
        branches[..BRANCHING].copy_from_slice(&node.branches);
        let center = |branch: u32| self.bounds_of(node.is_leaf, branch).center();
        let centers = branches.map(center).into_iter();
        let size = Bounds::around(centers.filter(|at| at.is_finite())).size();
        let axis = usize::from(size.y > size.x);
        branches.sort_unstable_by(|&a, &b| center(a)[axis].total_cmp(&center(b)[axis]));

        let other = self.index.add_node(node.is_leaf);
        let (near, far) = branches.split_at(branches.len() / 2);
        self.fill(key, near);
        self.fill(other, far);
        other
    }

    fn fill(&mut self, key: u32, branches: &[u32]) {
        let (is_leaf, mut bounds) = (self.index.node(key).is_leaf, Bounds::EMPTY);
        self.index.node_mut(key).len = 0;
        for &branch in branches {
            bounds = bounds.union(self.bounds_of(is_leaf, branch));
            self.link(key, branch);
        }
        self.index.node_mut(key).totals.bounds = bounds;
    }

    fn link(&mut self, key: u32, branch: u32) {
        if self.index.node(key).is_leaf {
            self.index.node_mut(key).push(branch);
            self.siblings.at_mut((self.in_slot)(branch).place).leaf = key;
        } else {
            self.index.adopt(key, branch);
        }
    }

    fn bounds_of(&self, is_in_leaf: bool, branch: u32) -> Bounds {
        if is_in_leaf {
            (self.in_slot)(branch).totals.bounds
        } else {
            self.index.node(branch).totals.bounds
        }
    }
}

/// Whether a child is further from its leaf than that is large.
fn is_far_from(leaf: Bounds, child: Bounds) -> bool {
    !child.is_empty() && (leaf.is_empty() || !leaf.inflated(leaf.size()).touches(child))
}

/// Width plus height. Unlike the area, it tells a row of children from a longer one however thin.
fn girth(bounds: Bounds) -> f64 {
    if bounds.is_empty() {
        0.0
    } else {
        bounds.size().element_sum()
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
