//! Orders planes by depth, and cuts those that no order can draw.
//!
//! Once projected, a plane is a convex polygon and its depth is linear in the pixel's position. Planes that overlap on
//! the screen give a graph of what is behind what. Where it has no cycle, it is the order. Only within a cycle (two
//! planes that intersect are one) does a plane split the others, as a node of a BSP tree; each side is then ordered
//! in the same way.

use std::ops::Range;

use plyfold_geometry::glam::DVec3;
use plyfold_geometry::{Bounds, HalfPlane, Homography, Polygon};
use smallvec::SmallVec;

use super::Plane;

/// Planes are ordered within this distance of their parent's origin. It does not depend on the damage, so neither
/// does the order of two edges that share a pixel.
const REACH: f64 = 1e6;
/// Depths that are closer than this are equal.
const THICKNESS: f64 = 2e-3;
/// Moves a cut off the pixel centres that round numbers would put it on, where rounding would decide.
const NUDGE: f64 = 1.0 / 173.0;
/// A cut that passes a fragment at this distance, in pixels, does not touch its anti-aliased edge either.
const CLEAR_OF_CUT: f64 = 0.75;
/// Planes that all cross make fragments by the cube of their number. Past this many, cycles are drawn uncut.
const MOST_FRAGMENTS: usize = 1 << 18;

/// A convex part of a plane.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    /// The number that the plane was added with.
    pub(crate) plane: u32,
    /// The lines that it was cut along.
    pub(crate) cuts: SmallVec<[HalfPlane; 4]>,
    pub(crate) bounds: Bounds,
    polygon: Polygon,
    /// Depth toward the viewer at (x, y, 1).
    depth: DVec3,
    nearest: f64,
    farthest: f64,
}

/// Where one fragment is, seen from another.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Behind,
    InFront,
    Both,
    Coplanar,
}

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

    /// Adds a plane, whose parent `to_view` maps into the view. Coplanar ones are drawn by rising `number`.
    pub(crate) fn add(&mut self, number: u32, plane: &Plane<'_>, to_view: &Homography) {
        let whole = plane.to_parent.then(to_view);
        let Some(back) = whole.inverse() else { return };
        let mut polygon = whole.map_polygon(&plane.outline.into());
        let center = if to_view.has_perspective() { Default::default() } else { to_view.origin() };
        let reach = Bounds::around([center]).inflated([REACH; 2].into());
        if !reach.contains(polygon.bounds()) {
            polygon.clip(HalfPlane::sides_of(reach));
        }
        // `then` scales a map without perspective so that w is 1; depth must be divided likewise.
        let own = plane.transform.matrix();
        let own_w = if plane.to_parent.has_perspective() { 1.0 } else { own.w_axis.w };
        let joint_w =
            if whole.has_perspective() { 1.0 } else { to_view.matrix().row(2).dot(plane.to_parent.matrix().z_axis) };
        let depth = back.matrix().transpose() * plane.transform.depth_row() / (own_w * joint_w);
        self.fragments.extend(Fragment::new(number, polygon, depth, SmallVec::new()));
    }

    /// The fragments, back to front.
    pub(crate) fn sort(&mut self) -> impl DoubleEndedIterator<Item = &Fragment> {
        puffin::profile_function!();
        self.order.clear();
        self.lists.extend(0..self.fragments.len() as u32);
        self.order_list(0..self.fragments.len());
        self.lists.clear();
        self.order.iter().map(|&index| &self.fragments[index as usize])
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
                    let middle =
                        |&index: &u32| self.fragments[index as usize].nearest + self.fragments[index as usize].farthest;
                    self.lists[start..end].sort_unstable_by(|a, b| middle(a).total_cmp(&middle(b)));
                    self.order.extend(&self.lists[start..end]);
                }
                _ => crate::with_stack(|| self.split(start..end)),
            }
            start = end;
        }
        self.groups.truncate(first_group);
    }

    /// Sorts the list back to front, as far as cycles allow, and pushes the size of each cycle or lone fragment.
    fn group(&mut self, list: Range<usize>) {
        let (fragments, mut rest) = (&self.fragments, &mut self.lists[list]);
        let fragment = |index: u32| &fragments[index as usize];
        rest.sort_unstable_by(|&a, &b| fragment(a).farthest.total_cmp(&fragment(b).farthest).then(a.cmp(&b)));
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
            members.iter().filter(|&&other| self.fragments[other as usize].side_of(depth) == Side::Both).count()
        };
        let Some(&splitter) = members.iter().step_by(members.len().div_ceil(4)).min_by_key(cuts_made) else { return };
        let depth = self.fragments[splitter as usize].depth;

        for wanted in [Side::Behind, Side::Coplanar, Side::InFront] {
            let start = self.lists.len();
            for member in list.clone() {
                let index = self.lists[member];
                let fragment = &self.fragments[index as usize];
                let side = if index == splitter { Side::Coplanar } else { fragment.side_of(depth) };
                if side == wanted {
                    self.lists.push(index);
                } else if let Some(part) = (side == Side::Both).then(|| fragment.part(depth, wanted)).flatten() {
                    self.lists.push(self.fragments.len() as u32);
                    self.fragments.push(part);
                }
            }
            if wanted == Side::Coplanar {
                self.lists[start..].sort_unstable_by_key(|&index| self.fragments[index as usize].plane);
                self.order.extend(&self.lists[start..]);
            } else {
                self.order_list(start..self.lists.len());
            }
            self.lists.truncate(start);
        }
    }
}

impl Fragment {
    fn new(plane: u32, polygon: Polygon, depth: DVec3, cuts: SmallVec<[HalfPlane; 4]>) -> Option<Self> {
        let (farthest, nearest) = range_over(&polygon, depth);
        (!polygon.is_empty() && farthest <= nearest && (nearest - farthest).is_finite()).then(|| Self {
            plane,
            cuts,
            bounds: polygon.bounds(),
            polygon,
            depth,
            nearest,
            farthest,
        })
    }

    fn side_of(&self, depth: DVec3) -> Side {
        side_over(&self.polygon, self.depth - depth)
    }

    /// Where it is from `other` on the pixels that they share, if there are any.
    fn compare(&self, other: &Self) -> Option<Side> {
        if !self.polygon.overlaps(&other.polygon) {
            return None;
        }
        // Most pairs are settled without cutting anything.
        let (low, high) = range_over(&self.polygon, self.depth - other.depth);
        if low > THICKNESS || high < -THICKNESS {
            return Some(if low > 0.0 { Side::InFront } else { Side::Behind });
        }
        let mut overlap = self.polygon.clone();
        overlap.clip(other.polygon.sides());
        (overlap.area() > 1e-6).then(|| side_over(&overlap, self.depth - other.depth))
    }

    /// Its part on one side of the plane with this depth.
    fn part(&self, depth: DVec3, side: Side) -> Option<Self> {
        let line = HalfPlane(self.depth - depth).normalized();
        let (exact, nudged) = (line, HalfPlane(line.0 + DVec3::Z * NUDGE));
        let (exact, nudged) = match side {
            Side::InFront => (exact, nudged),
            Side::Behind => (exact.flipped(), nudged.flipped()),
            _ => return None,
        };
        let polygon = self.polygon.clipped(exact);
        let still_cuts = |cut: &HalfPlane| polygon.points().iter().any(|&corner| cut.distance(corner) < CLEAR_OF_CUT);
        let cuts = self.cuts.iter().copied().filter(still_cuts).chain([nudged]).collect();
        Self::new(self.plane, polygon, self.depth, cuts)
    }
}

fn range_over(polygon: &Polygon, function: DVec3) -> (f64, f64) {
    let values = polygon.points().iter().map(|point| function.dot(point.extend(1.0)));
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

fn side_over(polygon: &Polygon, nearer_by: DVec3) -> Side {
    let (low, high) = range_over(polygon, nearer_by);
    match (low < -THICKNESS, high > THICKNESS) {
        (true, true) => Side::Both,
        (true, false) => Side::Behind,
        (false, true) => Side::InFront,
        (false, false) => Side::Coplanar,
    }
}

/// What is behind what, among the fragments of one cluster.
#[derive(Default)]
struct Graph {
    /// A fragment, and one that is behind it.
    edges: Vec<(u32, u32)>,
    vertices: Vec<Vertex>,
    by_left: Vec<(Bounds, u32)>,
    open: Vec<u32>,
    sorted: Vec<u32>,
    visits: u32,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    visit: u32,
    lowest_reached: u32,
    is_open: bool,
}

impl Graph {
    fn sort(&mut self, fragments: &[Fragment], cluster: &mut [u32], groups: &mut Vec<u32>) {
        let fragment = |vertex: u32| &fragments[cluster[vertex as usize] as usize];
        self.by_left.clear();
        self.by_left.extend((0..cluster.len() as u32).map(|vertex| (fragment(vertex).bounds, vertex)));
        self.by_left.sort_unstable_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        self.edges.clear();
        for (place, &(bounds, a)) in self.by_left.iter().enumerate() {
            let beside = self.by_left[place + 1..].iter().take_while(|(other, _)| other.min.x < bounds.max.x);
            for &(_, b) in beside.filter(|(other, _)| other.touches(bounds)) {
                match fragment(a).compare(fragment(b)) {
                    Some(Side::Both) => self.edges.extend([(a, b), (b, a)]),
                    Some(Side::InFront) => self.edges.push((a, b)),
                    Some(Side::Coplanar) if fragment(a).plane > fragment(b).plane => self.edges.push((a, b)),
                    Some(_) => self.edges.push((b, a)),
                    None => {}
                }
            }
        }
        self.edges.sort_unstable();

        self.vertices.clear();
        self.vertices.resize(cluster.len(), Vertex::default());
        (self.visits, _) = (0, self.sorted.clear());
        // In the order of the tree, so that neighbours in one plane that share only an edge keep it too.
        self.by_left.sort_unstable_by_key(|&(_, vertex)| (fragment(vertex).plane, vertex));
        for place in 0..cluster.len() {
            self.visit(self.by_left[place].1, groups);
        }
        self.sorted.iter_mut().for_each(|vertex| *vertex = cluster[*vertex as usize]);
        cluster.copy_from_slice(&self.sorted);
    }

    /// Tarjan's search, which finishes each cycle after all that is behind it.
    fn visit(&mut self, vertex: u32, groups: &mut Vec<u32>) {
        if self.vertices[vertex as usize].visit != 0 {
            return;
        }
        self.visits += 1;
        let (visit, first_open) = (self.visits, self.open.len());
        let mut lowest_reached = visit;
        self.vertices[vertex as usize] = Vertex { visit, lowest_reached, is_open: true };
        self.open.push(vertex);
        let mut edge = self.edges.partition_point(|&(from, _)| from < vertex);
        while let Some(&(_, behind)) = self.edges.get(edge).filter(|&&(from, _)| from == vertex) {
            crate::with_stack(|| self.visit(behind, groups));
            let behind = self.vertices[behind as usize];
            lowest_reached = if behind.is_open { lowest_reached.min(behind.lowest_reached) } else { lowest_reached };
            edge += 1;
        }
        self.vertices[vertex as usize].lowest_reached = lowest_reached;
        if lowest_reached == visit {
            groups.push((self.open.len() - first_open) as u32);
            for member in self.open.drain(first_open..) {
                self.vertices[member as usize].is_open = false;
                self.sorted.push(member);
            }
        }
    }
}
