//! Orders planes by depth, and cuts those that no order can draw.
//!
//! Once projected, a plane is a convex polygon and its depth is linear in the pixel's position.
//! Planes that overlap on the screen give a graph of what is behind what. Where it has no cycle, it
//! is the order. Only within a cycle (two planes that intersect are one) does a plane split the
//! others, as a node of a BSP tree; each side is then ordered in the same way.

use std::ops::Range;

use plyfold_geometry::{Bounds, HalfPlane, Homography};
use plyfold_model::{Plane, with_stack};
use smallvec::SmallVec;

use super::fragment::{Fragment, Side, THICKNESS};
use super::graph::Graph;

/// Planes are ordered within this distance of their parent's origin. It does not depend on the
/// damage, so neither does the order of two edges that share a pixel.
const REACH: f64 = 1e6;
/// Planes that all cross make fragments by the cube of their number. Past this many, cycles are
/// drawn uncut.
const MOST_FRAGMENTS: usize = 1 << 18;

#[derive(Default)]
pub(crate) struct PlaneSorter {
    fragments: Vec<Fragment>,
    /// A stack of lists of fragments.
    lists: Vec<u32>,
    /// A stack of the sizes of the groups in those lists.
    groups: Vec<u32>,
    graph: Graph,
    order: Vec<u32>,
}

impl PlaneSorter {
    pub(crate) fn clear(&mut self) {
        self.fragments.clear();
    }

    /// Adds a plane, whose parent `to_view` maps into the view. Coplanar ones are drawn by rising
    /// `number`.
    pub(crate) fn add(&mut self, number: u32, plane: &Plane<'_>, to_view: &Homography) {
        let whole = plane.to_parent.then(to_view);
        let Some(back) = whole.inverse() else { return };
        let mut polygon = whole.map_polygon(&plane.outline.into());
        let center = if to_view.has_perspective() {
            Default::default()
        } else {
            to_view.origin()
        };
        let reach = Bounds::around([center]).inflated([REACH; 2].into());
        if !reach.contains(polygon.bounds()) {
            polygon.clip(HalfPlane::sides_of(reach));
        }
        // `then` scales a map without perspective so that w is 1; depth must be divided likewise.
        let own = plane.transform.matrix();
        let own_w = if plane.to_parent.has_perspective() {
            1.0
        } else {
            own.w_axis.w
        };
        let joint_w = if whole.has_perspective() {
            1.0
        } else {
            to_view.matrix().row(2).dot(plane.to_parent.matrix().z_axis)
        };
        let depth = back.matrix().transpose() * plane.transform.depth_row() / (own_w * joint_w);
        self.fragments
            .extend(Fragment::new(number, polygon, depth, SmallVec::new()));
    }

    /// The fragments, back to front.
    pub(crate) fn sort(&mut self) -> impl DoubleEndedIterator<Item = &Fragment> {
        puffin::profile_function!();
        self.order.clear();
        self.lists.extend(0..self.fragments.len() as u32);
        self.order_list(0..self.fragments.len());
        self.lists.clear();
        self.order
            .iter()
            .map(|&index| &self.fragments[index as usize])
    }

    fn order_list(&mut self, list: Range<usize>) {
        let first_group = self.groups.len();
        self.group(list.clone());
        let mut start = list.start;
        for group in first_group..self.groups.len() {
            let end = start + self.groups[group] as usize;
            match end - start {
                1 => self.order.push(self.lists[start]),
                _ if self.fragments.len() > MOST_FRAGMENTS => {
                    let middle = |&index: &u32| {
                        self.fragments[index as usize].nearest
                            + self.fragments[index as usize].farthest
                    };
                    self.lists[start..end].sort_unstable_by(|a, b| middle(a).total_cmp(&middle(b)));
                    self.order.extend(&self.lists[start..end]);
                }
                _ => with_stack(|| self.split(start..end)),
            }
            start = end;
        }
        self.groups.truncate(first_group);
    }

    /// Sorts the list back to front, as far as cycles allow, and pushes the size of each cycle or
    /// lone fragment.
    fn group(&mut self, list: Range<usize>) {
        let (fragments, mut rest) = (&self.fragments, &mut self.lists[list]);
        let fragment = |index: u32| &fragments[index as usize];
        rest.sort_unstable_by(|&a, &b| {
            fragment(a)
                .farthest
                .total_cmp(&fragment(b).farthest)
                .then(a.cmp(&b))
        });
        while let Some(&first) = rest.first() {
            // Only fragments whose ranges of depth overlap need to be compared.
            let mut nearest = fragment(first).nearest;
            let apart = rest.iter().position(|&index| {
                let is_apart = fragment(index).farthest > nearest + THICKNESS;
                nearest = nearest.max(fragment(index).nearest);
                is_apart
            });
            let count = apart.unwrap_or(rest.len());
            let (cluster, after) = rest.split_at_mut(count);
            match cluster {
                [_] => self.groups.push(1),
                _ => self.graph.sort(fragments, cluster, &mut self.groups),
            }
            rest = after;
        }
    }

    fn split(&mut self, list: Range<usize>) {
        // A few candidates are enough to find a splitter that cuts little.
        let members = &self.lists[list.clone()];
        let cuts_made = |&&splitter: &&u32| {
            let depth = self.fragments[splitter as usize].depth;
            members
                .iter()
                .filter(|&&other| self.fragments[other as usize].side_of(depth) == Side::Both)
                .count()
        };
        let Some(&splitter) = members
            .iter()
            .step_by(members.len().div_ceil(4))
            .min_by_key(cuts_made)
        else {
            return;
        };
        let depth = self.fragments[splitter as usize].depth;

        for wanted in [Side::Behind, Side::Coplanar, Side::InFront] {
            let start = self.lists.len();
            for member in list.clone() {
                let index = self.lists[member];
                let fragment = &self.fragments[index as usize];
                let side = if index == splitter {
                    Side::Coplanar
                } else {
                    fragment.side_of(depth)
                };
                if side == wanted {
                    self.lists.push(index);
                } else if let Some(part) = (side == Side::Both)
                    .then(|| fragment.part(depth, wanted))
                    .flatten()
                {
                    self.lists.push(self.fragments.len() as u32);
                    self.fragments.push(part);
                }
            }
            if wanted == Side::Coplanar {
                self.lists[start..]
                    .sort_unstable_by_key(|&index| self.fragments[index as usize].plane);
                self.order.extend(&self.lists[start..]);
            } else {
                self.order_list(start..self.lists.len());
            }
            self.lists.truncate(start);
        }
    }
}
