//! An experiment: what if an atlas page were filled row by row, and reused only once it is empty?

mod measure;

use plyfold::Experiment;
use plyfold::atlas::{Allocation, Allocator, Point, Size};

#[derive(Default)]
struct Rows {
    page: Size,
    next: Point,
    /// Where the row after this one would start.
    bottom: u32,
    live: u32,
}

impl Allocator for Rows {
    fn allocate(&mut self, size: Size) -> Option<Allocation> {
        let fits = |corner: &Point| {
            corner.x + size.width <= self.page.width && corner.y + size.height <= self.page.height
        };
        let corner = [self.next, Point::new(0, self.bottom)]
            .into_iter()
            .find(fits)
            .filter(|_| !size.is_empty())?;
        self.next = Point::new(corner.x + size.width, corner.y);
        self.bottom = self.bottom.max(corner.y + size.height);
        self.live += 1;
        Some(Allocation::new(0, corner))
    }

    fn deallocate(&mut self, _: u32) {
        self.live -= 1;
        if self.live == 0 {
            *self = Self {
                page: self.page,
                ..Self::default()
            };
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    measure::compare(
        "churn",
        Experiment::default().with_allocator(|page| {
            Box::new(Rows {
                page,
                ..Rows::default()
            })
        }),
    )
}
