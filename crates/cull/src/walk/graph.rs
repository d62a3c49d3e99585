//! The views of a frame, and where each one's pixels come from.
//!
//! A request for a view is met in the first of three ways that works:
//!
//! 1. *Shared:* this frame has already asked for the same pixels, perhaps moved by whole pixels.
//! 2. *Kept:* an earlier frame drew them.
//! 3. *Drawn:* the request waits in a queue, until all that may read its view has been walked.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use plyfold_geometry::{PixelRect, PixelVector, area};
use plyfold_tree::LayerId;
use rustc_hash::FxHashMap;

use super::key::key_of;
use super::request::{Job, Request};
use super::subject::Behind;
use crate::cache::{KeptBackdrop, Owner, ViewCache, ViewKey};
use crate::grid::anchor_of;
use crate::{CullOptions, Pool, View, ViewId, ViewKind, ViewReason, ViewRef};

/// The requests of one frame whose views are drawn.
#[derive(Default)]
pub(super) struct Requests {
    all: Vec<Queued>,
    by_key: FxHashMap<ViewKey, usize>,
    waiting: BinaryHeap<Priority>,
}

struct Queued {
    request: Request,
    key: ViewKey,
    /// Set once its view is being filled, and can no more grow.
    is_started: bool,
}

/// Views are filled from the outside in, so that each has heard from all its readers and is drawn
/// once. Masks come last, as layers at any depth may share one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    is_no_mask: bool,
    depth: Reverse<u32>,
    rank: u32,
    index: Reverse<usize>,
}

pub(super) struct ViewGraph<'a> {
    options: &'a CullOptions,
    views: &'a mut Vec<View>,
    requests: &'a mut Requests,
    cache: &'a mut ViewCache,
}

impl<'a> ViewGraph<'a> {
    pub(super) fn new(
        options: &'a CullOptions,
        views: &'a mut Vec<View>,
        requests: &'a mut Requests,
        cache: &'a mut ViewCache,
    ) -> Self {
        requests.all.clear();
        requests.by_key.clear();
        Self {
            options,
            views,
            requests,
            cache,
        }
    }

    #[inline]
    pub(super) fn get(&self, id: ViewId) -> &View {
        &self.views[id.index()]
    }

    pub(super) fn add(&mut self, view: View) -> ViewId {
        self.views.push(view);
        ViewId(self.views.len() as u32 - 1)
    }

    pub(super) fn set_items(&mut self, id: ViewId, items: Range<usize>) {
        self.views[id.index()].items = items;
    }

    /// Whether a view of `pool` can read the backdrop where it is. No view reads its own pool.
    pub(super) fn can_read(&self, behind: Behind, pool: Pool) -> bool {
        let backdrop = self.get(behind.view);
        backdrop.kind == ViewKind::Backdrop(ViewId::OUTPUT) || backdrop.pool != pool
    }

    /// A view in `pool` that has at least the pixels `needed`, of `all` that the job can draw.
    pub(super) fn request(
        &mut self,
        mut request: Request,
        mut needed: PixelRect,
        all: PixelRect,
        pool: Pool,
    ) -> ViewRef {
        if request.reads_itself() {
            needed = needed.union(&all.intersection(&request.extent).unwrap_or_default());
        }
        let key = key_of(&request, pool, self.cache.frame());
        let anchor = anchor_of(&request.to_view);
        if let Some(shared) = self.share(key, anchor, needed) {
            return shared;
        }

        let mut view = View::drawn(needed, request.reason, request.layer, pool);
        let view = if self.can_keep(&request)
            && let Some((slot, rect)) = self.cache.find(key, needed.translate(-anchor))
        {
            view.rect = rect.translate(anchor);
            self.add(view.kept_in(slot))
        } else {
            view.rect = self.with_room_to_move(&request, key, needed, all);
            request.view = self.add(view);
            self.enqueue(request, key);
            request.view
        };
        let shift = PixelVector::zero();
        ViewRef { view, shift }
    }

    /// The request whose view is to be filled next. It takes no more readers that would enlarge it.
    pub(super) fn start_next(&mut self) -> Option<Request> {
        let Reverse(index) = self.requests.waiting.pop()?.index;
        let queued = &mut self.requests.all[index];
        queued.is_started = true;
        let (request, key) = (queued.request, queued.key);
        if self.can_keep(&request) {
            let view = &mut self.views[request.view.index()];
            let owner = Owner {
                layer: request.layer,
                rank: request.job.rank(),
            };
            let from_anchor = view.rect.translate(-anchor_of(&request.to_view));
            view.slot = Some(self.cache.keep(key, owner, from_anchor));
            if request.reason == ViewReason::SteadyBackdrop {
                self.cache.keep_backdrop(KeptBackdrop {
                    layer: request.layer,
                    read: view.rect,
                    key,
                });
            }
        }
        Some(request)
    }

    /// The layer's filtered backdrop in the output, if that is kept and nothing behind has changed.
    pub(super) fn kept_backdrop(
        &mut self,
        layer: LayerId,
        anchor: PixelVector,
        pool: Pool,
    ) -> Option<ViewId> {
        let KeptBackdrop {
            read: rect, key, ..
        } = self.cache.backdrop_of(layer)?;
        let (slot, _) = self.cache.find(key, rect.translate(-anchor))?;
        let view = View::drawn(rect, ViewReason::SteadyBackdrop, layer, pool);
        Some(self.add(view.kept_in(slot)))
    }

    /// Whether the request's view would hold what it did in the last frame that drew the layer, and
    /// has moved since then or before. It remembers this frame for the next.
    pub(super) fn moves_as_one(&mut self, request: &Request, pool: Pool) -> bool {
        let key = key_of(request, pool, self.cache.frame());
        let anchor = anchor_of(&request.to_view);
        self.cache.moves_as_one(request.layer, key, anchor)
    }

    fn enqueue(&mut self, request: Request, key: ViewKey) {
        let index = self.requests.all.len();
        self.requests.by_key.insert(key, index);
        self.requests.waiting.push(Priority {
            is_no_mask: !matches!(request.job, Job::Mask { .. }),
            depth: Reverse(request.depth),
            rank: request.job.rank(),
            index: Reverse(index),
        });
        self.requests.all.push(Queued {
            request,
            key,
            is_started: false,
        });
    }

    fn can_keep(&self, request: &Request) -> bool {
        let is_steady =
            request.job.backdrop().is_none() || request.reason == ViewReason::SteadyBackdrop;
        // What a filter reads is not needed again while the filter's result is kept.
        self.options.view_cache && is_steady && request.reason != ViewReason::FilterInput
    }

    /// A view of this frame with the same pixels, grown to hold `needed` if it is not too late or
    /// too far.
    fn share(&mut self, key: ViewKey, anchor: PixelVector, needed: PixelRect) -> Option<ViewRef> {
        let earlier = &self.requests.all[*self.requests.by_key.get(&key)?];
        let view = earlier.request.view;
        let shift = anchor - anchor_of(&earlier.request.to_view);
        let (held, needed) = (self.get(view).rect, needed.translate(-shift));
        let both = held.union(&needed);
        let can_grow = !earlier.is_started
            && !earlier.request.reads_itself()
            && area(&both) <= 2 * (area(&held) + area(&needed))
            && self.fits_a_texture(both);
        if both != held && !can_grow {
            return None;
        }
        self.views[view.index()].rect = both;
        Some(ViewRef { view, shift })
    }

    /// The pixels to draw. A view that is drawn again only because more of it shows will be drawn
    /// again and again as it scrolls, so it gets more than shows.
    fn with_room_to_move(
        &self,
        request: &Request,
        key: ViewKey,
        needed: PixelRect,
        all: PixelRect,
    ) -> PixelRect {
        let is_steady = request.reason == ViewReason::Promoted || self.cache.knows(key);
        if !is_steady || request.reads_itself() {
            return needed;
        }
        let extent = request.extent;
        let rooms = [
            extent.inflate(extent.width() / 4, extent.height() / 4),
            extent,
        ];
        let fits = |rect: &PixelRect| {
            self.fits_a_texture(*rect) && 4 * area(rect) <= self.options.view_cache_budget
        };
        let within_all = rooms.into_iter().filter_map(|room| room.intersection(&all));
        let mut roomy = within_all.map(|room| room.union(&needed));
        roomy.find(fits).unwrap_or(needed)
    }

    fn fits_a_texture(&self, rect: PixelRect) -> bool {
        rect.width().max(rect.height()) as u32 <= self.options.max_view_side
    }
}
