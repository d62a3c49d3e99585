//! The views that a frame has asked for, and the order in which they are filled.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use plyfold_geometry::Region;

use super::request::{Job, Request};
use crate::ViewId;
use crate::cache::Identity;

/// A view that was asked for.
pub(super) struct Asked {
    /// The first request for it. The view has that one's space.
    pub(super) request: Request,
    pub(super) identity: Identity,
    pub(super) view: ViewId,
    pub(super) progress: Progress,
    /// Whether another layer has asked for it too.
    pub(super) is_shared: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    /// All that is needed of it is kept.
    NothingToDraw,
    Waiting,
    /// It takes no more readers that need other pixels.
    Started,
}

/// Names an [`Asked`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket(usize);

/// Views are filled from the outside in, so that each has heard from all its readers and is drawn
/// once. Masks come last, as layers at any depth may share one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    is_no_mask: bool,
    depth: Reverse<u32>,
    rank: u32,
    ticket: Reverse<Ticket>,
}

#[derive(Default)]
pub(super) struct Queue {
    asked: Vec<Asked>,
    /// The pixels to draw of each. It only grows, so that the regions keep their memory.
    regions: Vec<Region>,
    waiting: BinaryHeap<Priority>,
}

impl Queue {
    pub(super) fn clear(&mut self) {
        self.asked.clear();
    }

    /// Adds a view with nothing to draw yet.
    pub(super) fn add(&mut self, request: &Request, identity: Identity, view: ViewId) -> Ticket {
        let index = self.asked.len();
        self.asked.push(Asked {
            request: *request,
            identity,
            view,
            progress: Progress::NothingToDraw,
            is_shared: false,
        });
        match self.regions.get_mut(index) {
            Some(region) => region.clear(),
            None => self.regions.push(Region::default()),
        }
        Ticket(index)
    }

    pub(super) fn get(&self, ticket: Ticket) -> &Asked {
        &self.asked[ticket.0]
    }

    pub(super) fn get_mut(&mut self, ticket: Ticket) -> &mut Asked {
        &mut self.asked[ticket.0]
    }

    pub(super) fn region(&self, ticket: Ticket) -> &Region {
        &self.regions[ticket.0]
    }

    /// The region, for more pixels to be added. The view is then waiting to be filled.
    pub(super) fn draw_more(&mut self, ticket: Ticket) -> &mut Region {
        let asked = &mut self.asked[ticket.0];
        debug_assert!(asked.progress != Progress::Started);
        if std::mem::replace(&mut asked.progress, Progress::Waiting) == Progress::NothingToDraw {
            let request = &asked.request;
            self.waiting.push(Priority {
                is_no_mask: !matches!(request.job, Job::Mask { .. }),
                depth: Reverse(request.depth),
                rank: request.job.rank(),
                ticket: Reverse(ticket),
            });
        }
        &mut self.regions[ticket.0]
    }

    pub(super) fn start_next(&mut self) -> Option<Ticket> {
        let Reverse(ticket) = self.waiting.pop()?.ticket;
        self.asked[ticket.0].progress = Progress::Started;
        Some(ticket)
    }
}
