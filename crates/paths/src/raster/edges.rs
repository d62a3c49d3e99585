//! The edges of polygons within a window, by the rows that they cross.
//!
//! A pixel's winding is the sum of the edges on its left. So what is right of the window is dropped,
//! what is left of it is pressed onto its side, and level edges count for nothing.

use plyfold_geometry::glam::{DVec2, DVec3, Vec3Swizzles};
use plyfold_geometry::{Bounds, Homography, PixelRect};

/// What is nearer to the viewer's plane than this lands far outside any window.
const NEAREST_W: f64 = 1e-7;
/// An edge that rises less, in pixels, is level.
const LEAST_RISE: f64 = 1e-10;

/// Positions count from the window's corner.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) top: f64,
    pub(super) bottom: f64,
    /// At its top.
    pub(super) x: f64,
    /// How far it goes right for each pixel down.
    pub(super) slope: f64,
    /// 1 if it runs down, and -1 if up.
    pub(super) sign: i16,
}

#[derive(Default)]
pub(crate) struct EdgeList {
    to_window: Homography,
    size: DVec2,
    unsorted: Vec<Edge>,
    /// By their first rows.
    sorted: Vec<Edge>,
    /// For each row, where its edges end in `sorted`.
    ends: Vec<usize>,
    /// The first of `sorted` that no row has reached.
    next: usize,
    /// Those of the last row.
    active: Vec<Edge>,
    /// Of the polygon in hand.
    in_front: Vec<DVec2>,
}

/// Listing.
impl EdgeList {
    pub(super) fn begin(&mut self, window: PixelRect, to_pixels: &Homography) {
        let window = Bounds::from(window);
        self.to_window = to_pixels.then(&Homography::translation(-window.min));
        self.size = window.size();
        self.unsorted.clear();
    }

    pub(crate) fn add_polygon(&mut self, corners: &[DVec2]) {
        let mut mapped = std::mem::take(&mut self.in_front);
        let matrix = self.to_window.matrix();
        if self.to_window.has_perspective() {
            let lifted = corners.iter().map(|corner| *matrix * corner.extend(1.0));
            part_in_front(lifted, &mut mapped);
        } else {
            mapped.extend(corners.iter().map(|&it| matrix.transform_point2(it)));
        }
        if let Some(&(mut tail)) = mapped.last()
            && mapped.iter().all(|corner| corner.is_finite())
        {
            for &head in &mapped {
                self.add_mapped(std::mem::replace(&mut tail, head), head);
            }
        }
        mapped.clear();
        self.in_front = mapped;
    }

    /// For edges in no order, under a map without perspective.
    pub(crate) fn add_edge(&mut self, ends: [DVec2; 2]) {
        let [tail, head] = ends.map(|end| self.to_window.matrix().transform_point2(end));
        self.add_mapped(tail, head);
    }

    #[inline]
    fn add_mapped(&mut self, tail: DVec2, head: DVec2) {
        // Without a branch, as noisy lines go up and down at random.
        let (ends, is_up) = ([tail, head], tail.y >= head.y);
        let (upper, lower) = (ends[usize::from(is_up)], ends[usize::from(!is_up)]);
        let sign = 1 - 2 * i16::from(is_up);
        let (top, bottom) = (upper.y.max(0.0), lower.y.min(self.size.y));
        let (left, right) = (upper.x.min(lower.x), upper.x.max(lower.x));
        if bottom - top < LEAST_RISE || left >= self.size.x {
            return;
        }
        let slope = (lower.x - upper.x) / (lower.y - upper.y);
        let edge = Edge {
            top,
            bottom,
            x: upper.x + (top - upper.y) * slope,
            slope,
            sign,
        };
        if left >= 0.0 && right <= self.size.x {
            self.unsorted.push(edge);
        } else {
            self.add_beside(edge);
        }
    }

    /// For an edge that is partly or wholly beside the window.
    fn add_beside(&mut self, edge: Edge) {
        let Edge {
            top, bottom, slope, ..
        } = edge;
        // Where it meets each side, or else the end that is nearer to that.
        let meeting = |x: f64| (top + (x - edge.x) / slope).max(top).min(bottom);
        let (at_left, at_right) = (meeting(0.0), meeting(self.size.x));
        let (on_left, inside) = if slope >= 0.0 {
            ([top, at_left], [at_left, at_right])
        } else {
            ([at_left, bottom], [at_right, at_left])
        };
        let x = edge.x + (inside[0] - top) * slope;
        for ([top, bottom], x, slope) in [(on_left, 0.0, 0.0), (inside, x, slope)] {
            if top < bottom {
                self.unsorted.push(Edge {
                    top,
                    bottom,
                    x,
                    slope,
                    ..edge
                });
            }
        }
    }
}

/// Scanning.
impl EdgeList {
    /// Sorts by counting, in linear time.
    pub(super) fn sort(&mut self) {
        self.ends.clear();
        self.ends.resize(self.size.y as usize, 0);
        for edge in &self.unsorted {
            self.ends[edge.first_row()] += 1;
        }
        let mut start = 0;
        for end in &mut self.ends {
            start += std::mem::replace(end, start);
        }
        self.sorted.resize(self.unsorted.len(), Edge::default());
        for edge in &self.unsorted {
            let end = &mut self.ends[edge.first_row()];
            self.sorted[*end] = *edge;
            *end += 1;
        }
        self.next = 0;
        self.active.clear();
    }

    /// The first row that an edge crosses, once those above `row` are done.
    pub(super) fn next_row(&self, row: usize) -> Option<usize> {
        if self.active.iter().any(|edge| edge.bottom > row as f64) {
            Some(row)
        } else {
            self.sorted.get(self.next).map(Edge::first_row)
        }
    }

    /// Those that reach into a row. Rows must come in order.
    #[inline]
    pub(super) fn in_row(&mut self, row: usize) -> &[Edge] {
        let (mut kept, top) = (0, row as f64);
        for index in 0..self.active.len() {
            // Without a branch, which would mostly be guessed wrong.
            let edge = self.active[index];
            self.active[kept] = edge;
            kept += usize::from(edge.bottom > top);
        }
        self.active.truncate(kept);
        let first = std::mem::replace(&mut self.next, self.ends[row]);
        self.active.extend(&self.sorted[first..self.next]);
        &self.active
    }
}

impl Edge {
    #[inline]
    fn first_row(&self) -> usize {
        self.top as u32 as usize
    }
}

/// Cuts off what of a polygon is behind the viewer, and divides by w.
fn part_in_front(corners: impl DoubleEndedIterator<Item = DVec3> + Clone, part: &mut Vec<DVec2>) {
    let Some(mut tail) = corners.clone().next_back() else {
        return;
    };
    for head in corners {
        if (tail.z >= NEAREST_W) != (head.z >= NEAREST_W) {
            let crossing = tail.lerp(head, (NEAREST_W - tail.z) / (head.z - tail.z));
            part.push(crossing.xy() / NEAREST_W);
        }
        if head.z >= NEAREST_W {
            part.push(head.xy() / head.z);
        }
        tail = head;
    }
}
