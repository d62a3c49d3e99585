//! Remembers what was placed where, to tell in constant time how far forward a later item may go.

use plyfold_geometry::PixelRect;

/// The grid has at most this many cells a side.
const CELLS: i32 = 32;
/// Further rectangles in a cell are merged with the last.
const MOST_IN_A_CELL: u8 = 32;

/// A place in a view's order of drawing, counted from the front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Order {
    /// Each wall ends a phase.
    pub(crate) phase: u32,
    pub(crate) pass: u32,
}

#[derive(Clone, Copy)]
struct Footprint {
    rect: PixelRect,
    order: Order,
    next: u32,
    place_in_cell: u8,
}

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Footprints {
    /// Whether no rectangles are merged, at the price of time where many pile up.
    is_exact: bool,
    view: PixelRect,
    /// The latest footprint in each cell; empty until there is one.
    cells: Vec<u32>,
    footprints: Vec<Footprint>,
}

impl Footprints {
    pub(crate) fn exact() -> Self {
        Self {
            is_exact: true,
            ..Self::default()
        }
    }

    pub(crate) fn reset(&mut self, view: PixelRect) {
        self.view = view;
        self.cells.clear();
        self.footprints.clear();
    }

    /// The farthest order of anything that overlaps `rect`.
    #[inline]
    pub(crate) fn farthest(&self, rect: PixelRect) -> Order {
        if self.footprints.is_empty() {
            Order::default()
        } else {
            self.search(rect)
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, rect: PixelRect, order: Order) {
        // The front constrains nothing, so a view that is one pass costs nothing here.
        if order != Order::default() {
            self.add_to_cells(rect, order);
        }
    }

    fn search(&self, rect: PixelRect) -> Order {
        let in_cell = |cell: usize| {
            let first = self.footprints.get(self.cells[cell] as usize);
            std::iter::successors(first, |footprint| {
                self.footprints.get(footprint.next as usize)
            })
        };
        let overlapping = self
            .cells_of(rect)
            .flat_map(in_cell)
            .filter(|footprint| footprint.rect.intersects(&rect));
        overlapping
            .map(|footprint| footprint.order)
            .max()
            .unwrap_or_default()
    }

    fn add_to_cells(&mut self, rect: PixelRect, order: Order) {
        self.cells.resize((CELLS * CELLS) as usize, NONE);
        for cell in self.cells_of(rect) {
            match self.footprints.get_mut(self.cells[cell] as usize) {
                Some(last) if last.place_in_cell == MOST_IN_A_CELL && !self.is_exact => {
                    last.rect = last.rect.union(&rect);
                    last.order = last.order.max(order);
                }
                last => {
                    let place_in_cell = last.map_or(1, |last| last.place_in_cell.saturating_add(1));
                    let next =
                        std::mem::replace(&mut self.cells[cell], self.footprints.len() as u32);
                    self.footprints.push(Footprint {
                        rect,
                        order,
                        next,
                        place_in_cell,
                    });
                }
            }
        }
    }

    fn cells_of(&self, rect: PixelRect) -> impl Iterator<Item = usize> + use<> {
        let side = (self.view.width().max(self.view.height()) / CELLS + 1).max(16);
        let cell = |pixel: i32| (pixel / side).clamp(0, CELLS - 1);
        let rect = rect.translate(-self.view.min.to_vector());
        let (columns, rows) = (
            cell(rect.min.x)..=cell(rect.max.x - 1),
            cell(rect.min.y)..=cell(rect.max.y - 1),
        );
        rows.flat_map(move |row| {
            columns
                .clone()
                .map(move |column| (row * CELLS + column) as usize)
        })
    }
}
