//! Orders fragments by what is behind what, and finds the cycles that no order can draw.

use plyfold_geometry::Bounds;
use plyfold_model::with_stack;

use super::fragment::{Fragment, Side};

/// What is behind what, among the fragments of one cluster. A *vertex* is a fragment's place in
/// the cluster.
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
    plane: u32,
    bounds: Bounds,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    visit: u32,
    lowest_reached: u32,
    is_open: bool,
}

impl Graph {
    /// Sorts `cluster` back to front, and adds the size of each cycle or lone fragment in it to
    /// `groups`.
    pub(super) fn sort(
        &mut self,
        fragments: &[Fragment],
        cluster: &mut [u32],
        groups: &mut Vec<u32>,
    ) {
        let fragment = |vertex: u32| &fragments[cluster[vertex as usize] as usize];
        self.members.clear();
        self.members
            .extend((0..cluster.len() as u32).map(|vertex| Member {
                vertex,
                plane: fragment(vertex).plane,
                bounds: fragment(vertex).bounds,
            }));
        self.find_edges(fragment);

        self.vertices.clear();
        self.vertices.resize(cluster.len(), Vertex::default());
        self.sorted.clear();
        self.visits = 0;
        // In the order of the tree, so that neighbours in one plane that share only an edge keep it
        // too.
        self.members
            .sort_unstable_by_key(|it| (it.plane, it.vertex));
        for place in 0..cluster.len() {
            self.visit(self.members[place].vertex, groups);
        }
        self.sorted
            .iter_mut()
            .for_each(|vertex| *vertex = cluster[*vertex as usize]);
        cluster.copy_from_slice(&self.sorted);
    }

    /// Sweeps from left to right, so that only fragments whose boxes touch are compared.
    fn find_edges<'a>(&mut self, fragment: impl Fn(u32) -> &'a Fragment) {
        self.members
            .sort_unstable_by(|a, b| a.bounds.min.x.total_cmp(&b.bounds.min.x));
        self.edges.clear();
        for (place, own) in self.members.iter().enumerate() {
            let later = self.members[place + 1..].iter();
            let beside = later.take_while(|other| other.bounds.min.x < own.bounds.max.x);
            for other in beside.filter(|other| other.bounds.touches(own.bounds)) {
                let edge = |front: &Member, behind: &Member| Edge {
                    front: front.vertex,
                    behind: behind.vertex,
                };
                let (over, under) = (edge(own, other), edge(other, own));
                match fragment(own.vertex).compare(fragment(other.vertex)) {
                    Some(Side::Both) => self.edges.extend([over, under]),
                    Some(Side::InFront) => self.edges.push(over),
                    Some(Side::Coplanar) if own.plane > other.plane => self.edges.push(over),
                    Some(Side::Coplanar | Side::Behind) => self.edges.push(under),
                    None => {}
                }
            }
        }
        self.edges.sort_unstable();
    }

    /// Tarjan's search, which finishes each cycle after all that is behind it.
    fn visit(&mut self, vertex: u32, groups: &mut Vec<u32>) {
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
            with_stack(|| self.visit(behind, groups));
            let behind = self.vertices[behind as usize];
            if behind.is_open {
                lowest_reached = lowest_reached.min(behind.lowest_reached);
            }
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
