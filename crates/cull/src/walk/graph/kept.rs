//! Meeting a request with a kept view: its window slides over the needed pixels, each cell under
//! those becomes a view of this frame, and what it lacks is queued to be drawn.

use plyfold_geometry::{PixelRect, PixelVector, subtract};
use plyfold_model::Node;
use smallvec::SmallVec;

use super::{Cell, GraphMemory, ViewGraph};
use crate::cache::Identity;
use crate::damage::for_each_filtered_area;
use crate::walk::key::from_anchor;
use crate::walk::queue::{Asked, Ticket};
use crate::walk::request::{Job, Request};
use crate::walk::room;
use crate::{CacheSlot, View, ViewKind};

impl ViewGraph<'_> {
    /// The entry for a request. Backdrop filters in it that the output's edge cuts otherwise than
    /// before become missing.
    pub(super) fn find_kept(
        &mut self,
        node: Node<'_>,
        request: &Request,
        identity: &Identity,
    ) -> Option<CacheSlot> {
        if !self.can_keep(request) {
            return None;
        }
        let (slot, entry) = self.cache.entries.find(identity)?;
        let extent = request.extent.translate(-request.anchor);
        if request.has_backdrop && entry.read_within != extent {
            let in_both = entry.read_within.intersection_unchecked(&extent);
            entry.read_within = extent;
            let window = entry.pixels.window();
            let mut spoil_if_cut = |area: PixelRect| {
                if !in_both.contains_box(&area) {
                    entry.pixels.spoil(area);
                }
            };
            match request.job {
                Job::Stage(_, 0) | Job::Rim(_) | Job::Embedded => {
                    let (to_view, places) = (from_anchor(request), &mut self.memory.places);
                    for_each_filtered_area(self.model, node, &to_view, places, &mut spoil_if_cut);
                }
                _ => entry.pixels.spoil(window),
            }
        }
        Some(slot)
    }

    /// The cells of a kept view that the needed pixels lie in, unless it cannot take those.
    pub(super) fn take_kept(
        &mut self,
        request: &Request,
        identity: Identity,
        slot: CacheSlot,
    ) -> Option<SmallVec<[Cell; 4]>> {
        self.find_pixels_to_draw(request, slot)?;
        let (needed, to_draw) = (self.memory.needed.bounds(), self.memory.to_draw.bounds());
        let pixels = &self.cache.entries.get(slot)?.pixels;
        let mut cells = SmallVec::new();
        for cell in pixels.cells_under(needed.union(&to_draw)) {
            let draws = self.memory.to_draw.intersects(&cell);
            if draws || self.memory.needed.intersects(&cell) {
                let ticket = self.ticket_of_cell(request, identity, slot, cell);
                cells.push(self.cell(ticket, request));
                if draws {
                    self.draw_in_cell(ticket, cell);
                }
            }
        }
        Some(cells)
    }

    /// Slides the view's window over the needed pixels, and fills `to_draw` with what it then lacks.
    fn find_pixels_to_draw(&mut self, request: &Request, slot: CacheSlot) -> Option<()> {
        let frame = self.cache.frame();
        let entry = self.cache.entries.get_mut(slot)?;
        let GraphMemory {
            needed, to_draw, ..
        } = self.memory;
        let [all, viewport] =
            [request.all, request.viewport].map(|it| it.translate(-request.anchor));
        let (bounds, window) = (needed.bounds(), entry.pixels.window());
        to_draw.clear();

        if needed
            .rects()
            .iter()
            .any(|&it| entry.pixels.lacking(it) > 0)
        {
            // What this frame has shown of it must stay, and what it has filled is settled.
            let can_slide = request.takes_cells()
                && entry.shown < frame
                && room::is_large_enough(window, bounds, request);
            let can_draw = self.options.view_repair && entry.filled < frame;
            if !can_draw || !(can_slide || window.contains_box(&bounds)) {
                return None;
            }
            let ahead = room::with_ahead(bounds, motion(entry.viewport, viewport));
            let ahead = room::in_sight(ahead, all).union(&bounds);
            if can_slide {
                let in_sight = room::in_sight(viewport, all).union(&bounds);
                entry.pixels.slide_over([ahead, in_sight, bounds]);
            }
            for rect in needed
                .rects()
                .iter()
                .copied()
                .chain(subtract(ahead, bounds))
            {
                entry.pixels.take_missing(rect, to_draw);
            }
        }
        entry.shown = frame;
        entry.viewport = viewport;
        Some(())
    }

    fn ticket_of_cell(
        &mut self,
        request: &Request,
        identity: Identity,
        slot: CacheSlot,
        cell: PixelRect,
    ) -> Ticket {
        if let Some(&ticket) = self.memory.cells.get(&(slot, cell)) {
            return ticket;
        }
        let rect = cell.translate(request.anchor);
        let view = View::drawn(rect, request.reason, request.layer, request.pool);
        let view = self.add(view.kept_in(slot));
        let ticket = self.memory.queue.add(request, identity, view);
        self.memory.cells.insert((slot, cell), ticket);
        ticket
    }

    fn draw_in_cell(&mut self, ticket: Ticket, cell: PixelRect) {
        let GraphMemory { queue, to_draw, .. } = self.memory;
        let Asked { view, request, .. } = queue.get(ticket);
        let anchor = request.anchor;
        self.views[view.index()].kind = ViewKind::Drawn;
        let region = queue.draw_more(ticket);
        for rect in to_draw.within(cell) {
            region.add(rect.translate(anchor));
        }
    }
}

/// How far a viewport has moved. One that was cut to what the job can draw may do so at one side.
fn motion(before: PixelRect, now: PixelRect) -> PixelVector {
    let (at_start, at_end) = (now.min - before.min, now.max - before.max);
    let further = |a: i32, b: i32| if a.abs() > b.abs() { a } else { b };
    PixelVector::new(further(at_start.x, at_end.x), further(at_start.y, at_end.y))
}
