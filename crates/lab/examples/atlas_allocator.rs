//! An experiment: what if an atlas page were filled row by row, and reused only once it is empty?

mod publish;

use plyfold::Experiment;
use plyfold::atlas::{Allocation, Allocator, Point, Size};
use plyfold_lab::{Setup, Study, Subject, Variant};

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
    let experiment = Experiment::default().with_allocator(|page| {
        Box::new(Rows {
            page,
            ..Rows::default()
        })
    });
    let variants = [
        Variant::new("usual"),
        Variant::new("rows").with_experiment(experiment),
    ];
    publish::run(Study::new(
        variants,
        Subject::gather(["churn"], Setup::default())?,
    ))
}
