//! One row of pixels. Each edge notes how it changes the winding where it crosses, and a sweep from
//! the left adds that up.

use plyfold_tree::FillRule;

use super::band::BandRow;
use super::bits::Bits;
use super::crossing::Crossing;
use super::edges::Edge;
use super::pixel::Winding;

#[derive(Default)]
pub(super) struct Row {
    width: usize,
    /// From each pixel to the next. It has two more than the window, and is all zeros between rows.
    changes: Vec<Winding>,
    /// Which of those may not be zero.
    touched: Bits,
    crossings: Vec<Crossing>,
}

impl Row {
    pub(super) fn begin(&mut self, width: usize) {
        self.width = width;
        if self.changes.len() < width + 2 {
            self.changes.resize(width + 2, Winding::ZERO);
        }
        self.touched.resize(width + 2);
    }

    /// Adds the parts of edges that lie in the row `y`.
    #[inline]
    pub(super) fn add(&mut self, edges: &[Edge], y: usize) {
        // In two loops, since the branches of the second would wait for the long sums of the first.
        let (y, width) = (y as f64, self.width as f64);
        self.crossings.clear();
        self.crossings
            .extend(edges.iter().map(|edge| Crossing::new(edge, y, width)));
        for crossing in &self.crossings {
            let pixels = crossing.pixels.start as usize..crossing.pixels.end as usize;
            self.touched.set(pixels.clone());
            crossing.add_to(&mut self.changes[pixels]);
        }
    }

    /// Writes the coverage of all pixels that have any.
    #[inline]
    pub(super) fn finish(&mut self, rule: FillRule, out: &mut BandRow<'_>) {
        let mut winding = Winding::ZERO;
        // From here on, pixels have this coverage until another is touched.
        let (mut start, mut coverage) = (0, 0);
        self.touched.drain(|x| {
            winding.add(&std::mem::replace(&mut self.changes[x], Winding::ZERO));
            if x < self.width {
                out.fill(start..x, coverage);
                (start, coverage) = (x, winding.coverage(rule));
            }
        });
        out.fill(start..self.width, coverage);
    }
}
