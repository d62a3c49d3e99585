//! Closed polygons, one after another.

use plyfold_geometry::glam::DVec2;

#[derive(Default)]
pub(crate) struct Polygons {
    corners: Vec<DVec2>,
    /// Where the corners of each end.
    ends: Vec<usize>,
}

impl Polygons {
    pub(super) fn clear(&mut self) {
        self.corners.clear();
        self.ends.clear();
    }

    pub(super) fn add(&mut self, corners: impl Iterator<Item = DVec2>) {
        self.corners.extend(corners);
        self.ends.push(self.corners.len());
    }

    /// The corners of all.
    pub(crate) fn corners(&self) -> &[DVec2] {
        &self.corners
    }

    /// The corners of each.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[DVec2]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let ranges = starts.zip(&self.ends).map(|(&start, &end)| start..end);
        ranges.map(|range| &self.corners[range])
    }

    /// How often they wind around a point.
    pub(super) fn winding(&self, point: DVec2) -> i64 {
        let mut winding = 0;
        for corners in self.iter() {
            let heads = corners.iter().cycle().skip(1);
            for (&tail, &head) in corners.iter().zip(heads) {
                let downward = i64::from(head.y > point.y) - i64::from(tail.y > point.y);
                let side = (head - tail).perp_dot(point - tail);
                if side * downward as f64 <= 0.0 {
                    winding += downward;
                }
            }
        }
        winding
    }
}
