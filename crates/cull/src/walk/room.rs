//! Room to move: how many more pixels than are needed a kept view holds, and draws ahead.

use plyfold_geometry::{PixelRect, PixelVector, area};

use super::request::{Job, Request};
use super::subject::Subject;
use crate::ViewReason;
use crate::cache::AHEAD;

/// What a view may take.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) longest_side: u32,
    pub(super) bytes: u64,
}

impl Limits {
    pub(super) fn fit_a_texture(&self, rect: PixelRect) -> bool {
        rect.width().max(rect.height()) as u32 <= self.longest_side
    }

    pub(super) fn allow_keeping(&self, rect: PixelRect) -> bool {
        self.fit_a_texture(rect) && 4 * area(&rect) <= self.bytes
    }
}

/// The rectangle of a new view. `was_outgrown` says that one was kept, and could not hold `needed`.
pub(super) fn rect_for(
    request: &Request,
    needed: PixelRect,
    was_outgrown: bool,
    limits: Limits,
) -> PixelRect {
    // A blur mirrors a backdrop at the edges of its view.
    if let Job::Stage(Subject::Backdrop(_), _) = request.job {
        return request.all;
    }
    // A picture is there to be zoomed and turned, which may bring any of it into sight.
    let is_picture = request.reason == ViewReason::Raster;
    if is_picture && limits.allow_keeping(request.all) && 16 * area(&request.all) <= limits.bytes {
        return request.all;
    }
    if request.reason != ViewReason::Promoted && !is_picture && !was_outgrown {
        return needed;
    }
    let viewport = request.viewport;
    let size = viewport.size().to_vector();
    let ahead = size / AHEAD;
    let rooms = if request.takes_cells() {
        [size + ahead, size].map(|size| sliding_window(size, needed, request))
    } else {
        // It cannot slide, so it has that room on each side.
        let rooms = [viewport.inflate(ahead.x, ahead.y), viewport];
        rooms.map(|room| in_sight(room, request.all).union(&needed))
    };
    let mut allowed = rooms.into_iter().filter(|&it| limits.allow_keeping(it));
    allowed.next().unwrap_or(needed)
}

/// Whether a window of this size will do for a view that slides, however that moves.
pub(super) fn is_large_enough(window: PixelRect, needed: PixelRect, request: &Request) -> bool {
    let most_in_sight = request.all.size().min(request.viewport.size());
    window.size().contains(most_in_sight.max(needed.size()))
}

pub(super) fn in_sight(viewport: PixelRect, all: PixelRect) -> PixelRect {
    viewport.intersection(&all).unwrap_or_default()
}

/// A rectangle of about `size` that holds `needed`, and nothing that the job cannot draw.
fn sliding_window(size: PixelVector, needed: PixelRect, request: &Request) -> PixelRect {
    let all = request.all.union(&needed);
    let size = size
        .max(needed.size().to_vector())
        .min(all.size().to_vector());
    let earliest = (needed.max - size).max(all.min);
    let latest = needed.min.min(all.max - size);
    let corner = request.viewport.min.clamp(earliest, latest);
    PixelRect::new(corner, corner + size)
}

/// `needed` and what comes next, if the viewport goes on by `motion` in each frame.
pub(super) fn with_ahead(needed: PixelRect, motion: PixelVector) -> PixelRect {
    let most = needed.size().to_vector() / AHEAD;
    // A faster view would leave most of it behind unseen.
    let along = |motion: i32, most: i32| {
        if motion.abs() <= most {
            motion.signum() * most
        } else {
            0
        }
    };
    let ahead = PixelVector::new(along(motion.x, most.x), along(motion.y, most.y));
    needed.union(&needed.translate(ahead))
}
