//! The pixels of many rectangles, as rectangles that do not overlap.
//!
//! A line sweeps down, and stops wherever a rectangle starts or ends. Between two stops all rows
//! are alike: a few *runs* of pixels. A run that the rows above have too makes their rectangle
//! taller. So the work is at most the sum of the heights, where a `Region` would take the square of
//! the count.

use std::cmp::Reverse;

use plyfold_geometry::PixelRect;

#[derive(Default)]
pub(crate) struct Union {
    /// Those that the line has not reached.
    waiting: Vec<PixelRect>,
    /// Those that it crosses, from left to right.
    crossed: Vec<PixelRect>,
    /// The parts of the result that end at the line, from left to right.
    growing: Vec<PixelRect>,
    /// The runs under the line, from left to right.
    runs: Vec<PixelRect>,
}

impl Union {
    /// Adds the union of `rects` to the end of `result`.
    pub(crate) fn find(
        &mut self,
        rects: impl Iterator<Item = PixelRect>,
        result: &mut Vec<PixelRect>,
    ) {
        self.waiting.extend(rects.filter(|rect| !rect.is_empty()));
        self.waiting
            .sort_unstable_by_key(|rect| Reverse(rect.min.y));
        let mut stop = self.next_stop();
        while let Some(top) = stop {
            self.move_to(top);
            stop = self.next_stop();
            if let Some(bottom) = stop {
                self.find_runs(top, bottom);
            }
            self.grow(result);
        }
    }

    fn next_stop(&self) -> Option<i32> {
        let ends = self.crossed.iter().map(|rect| rect.max.y);
        ends.chain(self.waiting.last().map(|rect| rect.min.y)).min()
    }

    fn move_to(&mut self, row: i32) {
        self.crossed.retain(|rect| rect.max.y > row);
        let before = self.crossed.len();
        while let Some(rect) = self.waiting.pop_if(|rect| rect.min.y == row) {
            self.crossed.push(rect);
        }
        if self.crossed.len() > before {
            self.crossed.sort_unstable_by_key(|rect| rect.min.x);
        }
    }

    fn find_runs(&mut self, top: i32, bottom: i32) {
        for rect in &self.crossed {
            match self.runs.last_mut() {
                Some(run) if run.max.x >= rect.min.x => run.max.x = run.max.x.max(rect.max.x),
                _ => self.runs.push(PixelRect::new(
                    (rect.min.x, top).into(),
                    (rect.max.x, bottom).into(),
                )),
            }
        }
    }

    /// Joins each growing part to the run under it, or else hands it over.
    fn grow(&mut self, result: &mut Vec<PixelRect>) {
        for part in self.growing.drain(..) {
            let found = self.runs.binary_search_by_key(&part.min.x, |run| run.min.x);
            match found.map(|index| &mut self.runs[index]) {
                Ok(run) if run.max.x == part.max.x => run.min.y = part.min.y,
                _ => result.push(part),
            }
        }
        std::mem::swap(&mut self.growing, &mut self.runs);
    }
}

#[cfg(test)]
mod tests {
    use plyfold_geometry::rect;

    use super::*;

    #[test]
    fn each_pixel_of_any_rectangle_is_in_the_union_once() {
        let (mut random, mut union) = (fastrand::Rng::with_seed(1), Union::default());
        for count in 0..200 {
            let mut number = |most| random.i32(0..most);
            let rects: Vec<PixelRect> = (0..count % 40)
                .map(|_| rect(number(20), number(20), number(12), number(12)))
                .collect();
            let mut result = Vec::new();
            union.find(rects.iter().copied(), &mut result);
            for pixel in (0..32 * 32).map(|index| (index % 32, index / 32).into()) {
                let holding =
                    |all: &[PixelRect]| all.iter().filter(|it| it.contains(pixel)).count();
                assert_eq!(holding(&result), holding(&rects).min(1));
            }
        }
    }

    #[test]
    fn rectangles_that_lie_apart_stay_whole() {
        let (rects, mut result) = ([rect(0, 0, 4, 9), rect(6, 3, 4, 9)], Vec::new());
        Union::default().find(rects.into_iter(), &mut result);
        assert_eq!(result, rects);
    }
}
