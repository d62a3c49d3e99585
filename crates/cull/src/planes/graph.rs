//! Orders fragments by what is behind what, and finds the cycles that no order can draw.

use plyfold_geometry::Bounds;
use plyfold_model::with_stack;

use super::fragment::Fragment;
use super::sheet::{Sheet, Side};

/// Fragments of one plane are a *pile* if each overlaps more than this many others on average.
const MOST_NEIGHBORS: usize = 32;
/// No graph has more edges than this, and this many for each vertex.
const MOST_EDGES: usize = 1 << 22;
const MOST_EDGES_EACH: usize = 64;

/// What is behind what, among the fragments of one stratum. A *vertex* is a fragment's place in
/// the stratum.
#[derive(Default)]
pub(super) struct Graph {
    /// Sorted.
    edges: Vec<Edge>,
    vertices: Vec<Vertex>,
    members: Vec<Member>,
    open: Vec<u32>,
    sorted: Vec<u32>,
    visits: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    front: u32,
    behind: u32,
}

/// A vertex, with what it is sorted by.
#[derive(Clone, Copy)]
struct Member {
    vertex: u32,
    fragment: u32,
    sheet: u32,
    bounds: Bounds,
    /// Whether it lies in the plane that may hold a pile.
    is_level: bool,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    visit: u32,
    lowest_reached: u32,
    is_open: bool,
}

impl Graph {
    /// Sorts `stratum` back to front, and adds the size of each cycle or lone fragment in it to
    /// `sizes`. Any number of fragments may overlap in the plane of `level`. If too many others do,
    /// it does nothing, and says no.
    pub(super) fn sort(
        &mut self,
        sheets: &[Sheet],
        fragments: &mut [Fragment],
        level: &Sheet,
        stratum: &mut [u32],
        sizes: &mut Vec<u32>,
    ) -> bool {
        self.members.clear();
        for (&index, vertex) in stratum.iter().zip(0..) {
            let fragment = &fragments[index as usize];
            self.members.push(Member {
                vertex,
                fragment: index,
                sheet: fragment.sheet,
                bounds: fragment.bounds,
                is_level: fragment.sheet_in(sheets).lies_in(level),
            });
        }
        if !self.find_edges(sheets, fragments) {
            return false;
        }
        self.edges.sort_unstable();

        self.vertices.clear();
        self.vertices.resize(stratum.len(), Vertex::default());
        self.sorted.clear();
        self.visits = 0;
        // In the order of the tree, which keeps the search of a pile shallow.
        self.members.sort_unstable_by_key(|it| it.sheet);
        for place in 0..stratum.len() {
            self.visit(self.members[place].vertex, sizes);
        }
        self.sorted
            .iter_mut()
            .for_each(|vertex| *vertex = stratum[*vertex as usize]);
        stratum.copy_from_slice(&self.sorted);
        true
    }

    /// Tells whether the edges were few enough.
    fn find_edges(&mut self, sheets: &[Sheet], fragments: &mut [Fragment]) -> bool {
        let most_edges = MOST_EDGES + MOST_EDGES_EACH * self.members.len();
        self.members.sort_unstable_by(|a, b| {
            let by_left = || a.bounds.min.x.total_cmp(&b.bounds.min.x);
            a.is_level.cmp(&b.is_level).then_with(by_left)
        });
        let first_level = self.members.partition_point(|it| !it.is_level);
        let (others, level) = self.members.split_at_mut(first_level);
        let mut pairs_left = MOST_NEIGHBORS * level.len();
        let is_sparse = pairs_among(level, |_, _| {
            pairs_left -= 1;
            pairs_left > 0
        });

        let edges = &mut self.edges;
        edges.clear();
        let mut compare = |a: &Member, b: &Member| {
            let (first, second) = (a.fragment as usize, b.fragment as usize);
            match fragments[first].compare(&fragments[second], sheets) {
                Some(Side::Both) => edges.extend([a.over(b), b.over(a)]),
                Some(Side::InFront) => edges.push(a.over(b)),
                Some(Side::Behind) => edges.push(b.over(a)),
                Some(Side::Coplanar) => {
                    edges.push(if a.sheet > b.sheet {
                        a.over(b)
                    } else {
                        b.over(a)
                    });
                    fragments[first].is_stacked = true;
                    fragments[second].is_stacked = true;
                }
                None => {}
            }
            edges.len() <= most_edges
        };
        let are_few = pairs_among(others, &mut compare)
            && pairs_between(others, level, &mut compare)
            && (!is_sparse || pairs_among(level, &mut compare));

        if !is_sparse {
            // Each is over the one before it in the tree, which implies all other pairs.
            level.sort_unstable_by_key(|it| it.sheet);
            edges.extend(level.array_windows().map(|[under, over]| over.over(under)));
            for member in level {
                fragments[member.fragment as usize].is_stacked = true;
            }
        }
        are_few
    }

    /// Tarjan's search, which finishes each cycle after all that is behind it.
    fn visit(&mut self, vertex: u32, sizes: &mut Vec<u32>) {
        if self.vertices[vertex as usize].visit != 0 {
            return;
        }
        self.visits += 1;
        let (visit, first_open) = (self.visits, self.open.len());
        let mut lowest_reached = visit;
        self.vertices[vertex as usize] = Vertex {
            visit,
            lowest_reached,
            is_open: true,
        };
        self.open.push(vertex);
        let mut edge = self.edges.partition_point(|it| it.front < vertex);
        while let Some(&Edge { behind, .. }) = self.edges.get(edge).filter(|it| it.front == vertex)
        {
            with_stack(|| self.visit(behind, sizes));
            let behind = self.vertices[behind as usize];
            if behind.is_open {
                lowest_reached = lowest_reached.min(behind.lowest_reached);
            }
            edge += 1;
        }
        self.vertices[vertex as usize].lowest_reached = lowest_reached;
        if lowest_reached == visit {
            sizes.push((self.open.len() - first_open) as u32);
            for member in self.open.drain(first_open..) {
                self.vertices[member as usize].is_open = false;
                self.sorted.push(member);
            }
        }
    }
}

impl Member {
    fn over(&self, behind: &Self) -> Edge {
        Edge {
            front: self.vertex,
            behind: behind.vertex,
        }
    }

    /// Those of `later` whose boxes touch its own. None of them starts further left than it does.
    #[inline]
    fn neighbors<'a>(&self, later: &'a [Self]) -> impl Iterator<Item = &'a Self> {
        let (own, later) = (self.bounds, later.iter());
        let beside = later.take_while(move |other| other.bounds.min.x < own.max.x);
        beside.filter(move |other| other.bounds.touches(own))
    }
}

/// Sweeps over members that are sorted from left to right, and passes on each pair whose boxes
/// touch, as long as `goes_on` says so. Tells whether it came to the end.
fn pairs_among(members: &[Member], mut goes_on: impl FnMut(&Member, &Member) -> bool) -> bool {
    members.iter().enumerate().all(|(place, own)| {
        let mut neighbors = own.neighbors(&members[place + 1..]);
        neighbors.all(|other| goes_on(own, other))
    })
}

/// The same for the pairs that have one member in each list.
fn pairs_between<'a>(
    mut a: &'a [Member],
    mut b: &'a [Member],
    mut goes_on: impl FnMut(&Member, &Member) -> bool,
) -> bool {
    while let ([own, rest @ ..], [other, ..]) = (a, b) {
        if other.bounds.min.x < own.bounds.min.x {
            (a, b) = (b, a);
        } else if own.neighbors(b).all(|other| goes_on(own, other)) {
            a = rest;
        } else {
            return false;
        }
    }
    true
}
