//! Orders fragments by what is behind what, and finds the cycles that no order can draw.

use plyfold_geometry::Bounds;
use plyfold_model::with_stack;

use super::fragment::{Fragment, Side};

/// What is behind what, among the fragments of one cluster.
#[derive(Default)]
pub(super) struct Graph {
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
    /// Sorts `cluster` back to front, and adds the size of each cycle or lone fragment in it to
    /// `groups`.
    pub(super) fn sort(
        &mut self,
        fragments: &[Fragment],
        cluster: &mut [u32],
        groups: &mut Vec<u32>,
    ) {
        let fragment = |vertex: u32| &fragments[cluster[vertex as usize] as usize];
        self.by_left.clear();
        self.by_left
            .extend((0..cluster.len() as u32).map(|vertex| (fragment(vertex).bounds, vertex)));
        self.by_left
            .sort_unstable_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        self.edges.clear();
        for (place, &(bounds, a)) in self.by_left.iter().enumerate() {
            let beside = self.by_left[place + 1..]
                .iter()
                .take_while(|(other, _)| other.min.x < bounds.max.x);
            for &(_, b) in beside.filter(|(other, _)| other.touches(bounds)) {
                match fragment(a).compare(fragment(b)) {
                    Some(Side::Both) => self.edges.extend([(a, b), (b, a)]),
                    Some(Side::InFront) => self.edges.push((a, b)),
                    Some(Side::Coplanar) if fragment(a).plane > fragment(b).plane => {
                        self.edges.push((a, b))
                    }
                    Some(_) => self.edges.push((b, a)),
                    None => {}
                }
            }
        }
        self.edges.sort_unstable();

        self.vertices.clear();
        self.vertices.resize(cluster.len(), Vertex::default());
        self.sorted.clear();
        self.visits = 0;
        // In the order of the tree, so that neighbours in one plane that share only an edge keep it
        // too.
        self.by_left
            .sort_unstable_by_key(|&(_, vertex)| (fragment(vertex).plane, vertex));
        for place in 0..cluster.len() {
            self.visit(self.by_left[place].1, groups);
        }
        self.sorted
            .iter_mut()
            .for_each(|vertex| *vertex = cluster[*vertex as usize]);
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
        self.vertices[vertex as usize] = Vertex {
            visit,
            lowest_reached,
            is_open: true,
        };
        self.open.push(vertex);
        let mut edge = self.edges.partition_point(|&(from, _)| from < vertex);
        while let Some(&(_, behind)) = self.edges.get(edge).filter(|&&(from, _)| from == vertex) {
            with_stack(|| self.visit(behind, groups));
            let behind = self.vertices[behind as usize];
            lowest_reached = if behind.is_open {
                lowest_reached.min(behind.lowest_reached)
            } else {
                lowest_reached
            };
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
