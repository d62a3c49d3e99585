//! Asking for a view: it may be kept from an earlier frame, shared with another layer, or queued to
//! be drawn.

use std::cmp::Reverse;

use plyfold_geometry::{Bounds, Homography, PixelRect, PixelVector, area};
use plyfold_tree::LayerId;

use super::blur::Blur;
use super::filter::{Behind, Subject};
use super::key::anchor_of;
use super::{State, Walker};
use crate::cache::ViewKey;
use crate::grid::offset;
use crate::summary::{Node, content_bounds, filtered_bounds, traits};
use crate::{Chain, Item, Paint, Pool, View, ViewId, ViewKind, ViewReason, ViewRef};

/// What a view holds.
#[derive(Clone, Copy)]
pub(super) enum Job {
    /// The subject after this many of its filters.
    Stage(Subject, usize),
    /// The filtered layer over its filtered backdrop.
    Whole(Behind),
    /// Content and children, in one numbered part of the rim of the layer's clip.
    Rim(u8),
    /// The tree that the layer shows.
    Embedded,
    /// The product of some masks.
    Mask(Chain),
    Blurred(Blur),
}

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) job: Job,
    pub(super) layer: LayerId,
    /// Maps the layer into the view.
    pub(super) to_view: Homography,
    pub(super) extent: PixelRect,
    pub(super) soft_clips: u8,
    pub(super) depth: u32,
    pub(super) view: ViewId,
    reason: ViewReason,
    pub(super) revision: u64,
    /// Whether there are backdrop filters in the layer.
    pub(super) has_backdrop: bool,
    key: ViewKey,
    is_started: bool,
}

/// Views are drawn from the outside in, so that each has heard from all its readers and is drawn
/// once.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Priority {
    is_no_mask: bool,
    depth: Reverse<u32>,
    stage: u32,
    request: Reverse<usize>,
}

impl Priority {
    pub(super) fn request(&self) -> usize {
        self.request.0
    }
}

impl Job {
    /// Tells the views of one layer apart; outer ones have higher numbers.
    pub(super) fn stage(&self) -> u32 {
        match *self {
            Self::Embedded => 0,
            Self::Mask(chain) => chain.len() as u32 | 1 << 31,
            Self::Stage(_, stage) => 2 * stage as u32 + 1,
            Self::Blurred(blur) => 2 * blur.input as u32 + 2,
            Self::Rim(part) => u32::from(part) | 1 << 30,
            Self::Whole(_) => u32::MAX >> 1,
        }
    }

    pub(super) fn backdrop(&self) -> Option<Behind> {
        match *self {
            Self::Whole(behind)
            | Self::Stage(Subject::Backdrop(behind), _)
            | Self::Blurred(Blur {
                subject: Subject::Backdrop(behind),
                ..
            }) => Some(behind),
            _ => None,
        }
    }
}

impl Request {
    /// Whether backdrop filters inside read more of the view than shows.
    fn reads_itself(&self) -> bool {
        self.has_backdrop
            && !matches!(
                self.job,
                Job::Mask(_) | Job::Blurred(_) | Job::Stage(Subject::Backdrop(_), _)
            )
    }
}

impl<'a> Walker<'a> {
    pub(super) fn describe(
        &self,
        node: Node<'a>,
        job: Job,
        reason: ViewReason,
        state: &State,
    ) -> Request {
        Request {
            job,
            layer: node.id,
            to_view: state.to_view,
            extent: self.view.extent,
            // Promotion is invisible, so the count must go on as if there were no view.
            soft_clips: if reason == ViewReason::Promoted {
                state.soft_clips
            } else {
                0
            },
            depth: state.depth,
            view: ViewId::OUTPUT,
            reason,
            revision: node.summary.revision,
            has_backdrop: node.summary.inner.has(traits::HAS_BACKDROP),
            key: ViewKey(0),
            is_started: false,
        }
    }

    /// Draws `job` through a view, with the style of `state`.
    pub(super) fn show(&mut self, node: Node<'a>, job: Job, reason: ViewReason, state: &State) {
        let (inner, filters) = (&node.summary.inner, &node.layer.filters);
        let in_view = |bounds: Bounds| state.to_view.map_bounds(bounds).round_out();
        let (all, opaque) = match job {
            Job::Stage(Subject::Contents, stage) => {
                let keeps_alpha = |filter: &plyfold_tree::Filter| {
                    filter.color_matrix().is_some_and(|m| m.ignores_alpha())
                };
                let opaque = filters[..stage]
                    .iter()
                    .all(keeps_alpha)
                    .then_some(inner.opaque);
                (
                    in_view(filtered_bounds(inner.bounds, &filters[..stage])),
                    opaque,
                )
            }
            Job::Embedded => (in_view(content_bounds(&node.layer.content)), None),
            _ => (
                job.backdrop().map_or(state.scissor, |behind| behind.rect),
                None,
            ),
        };
        let Some(needed) = self.needed(all, state) else {
            return;
        };
        let shown = self.request(
            self.describe(node, job, reason, state),
            needed,
            all,
            self.view.pool.other(),
        );
        let item = Item::new(
            node.id,
            Paint::View(shown.view),
            Homography::translation(offset(shown.shift)),
            state.style,
        );
        let occluders = self.occluders(opaque, state);
        self.emit(item, needed, &occluders, state);
        self.occlude(node, &occluders);
    }

    /// A view in `pool` that has at least the pixels `needed`, of `all` that the job can draw.
    pub(super) fn request(
        &mut self,
        mut request: Request,
        mut needed: PixelRect,
        all: PixelRect,
        pool: Pool,
    ) -> ViewRef {
        let anchor = anchor_of(&request.to_view);
        if request.reads_itself() {
            needed = needed.union(&all.intersection(&request.extent).unwrap_or_default());
        }
        request.key = self.key(&request, anchor, pool);
        if let Some(shared) = self.share(request.key, anchor, needed) {
            return shared;
        }

        let kept = self
            .can_keep(&request)
            .then(|| self.cache.find(request.key, needed.translate(-anchor)))
            .flatten();
        let (kind, slot, rect) = match kept {
            Some((slot, rect)) => (ViewKind::Kept, Some(slot), rect.translate(anchor)),
            None => (
                ViewKind::Drawn,
                None,
                self.with_room_to_move(&request, needed, all),
            ),
        };
        let (reason, layer) = (request.reason, request.layer);
        request.view = self.add_view(View {
            rect,
            kind,
            reason,
            layer,
            pool,
            slot,
            items: 0..0,
        });
        if kept.is_none() {
            let index = self.scratch.requests.len();
            self.scratch.requests.push(request);
            self.scratch.by_key.insert(request.key, index);
            let (is_no_mask, stage) = (!matches!(request.job, Job::Mask(_)), request.job.stage());
            self.scratch.pending.push(Priority {
                is_no_mask,
                depth: Reverse(request.depth),
                stage,
                request: Reverse(index),
            });
        }
        ViewRef {
            view: request.view,
            shift: PixelVector::zero(),
        }
    }

    /// Closes a request to further readers, now that its view is about to be drawn.
    pub(super) fn start_request(&mut self, index: usize) -> Request {
        self.scratch.requests[index].is_started = true;
        let request = self.scratch.requests[index];
        if self.can_keep(&request) {
            let view = &mut self.out.views[request.view.index()];
            let owner = (request.layer, request.job.stage());
            view.slot = Some(self.cache.keep(
                request.key,
                owner,
                view.rect.translate(-anchor_of(&request.to_view)),
            ));
            if request.reason == ViewReason::SteadyBackdrop {
                self.cache
                    .keep_backdrop(request.layer, view.rect, request.key);
            }
        }
        request
    }

    pub(super) fn add_view(&mut self, view: View) -> ViewId {
        self.out.views.push(view);
        ViewId(self.out.views.len() as u32 - 1)
    }

    fn can_keep(&self, request: &Request) -> bool {
        // What a filter reads is not needed again while the filter's result is kept.
        let is_steady =
            request.job.backdrop().is_none() || request.reason == ViewReason::SteadyBackdrop;
        self.options.view_cache && is_steady && request.reason != ViewReason::FilterInput
    }

    /// A view of this frame with the same pixels, grown to hold `needed` if it is not too late or
    /// too far.
    fn share(&mut self, key: ViewKey, anchor: PixelVector, needed: PixelRect) -> Option<ViewRef> {
        let earlier = &self.scratch.requests[*self.scratch.by_key.get(&key)?];
        let shift = anchor - anchor_of(&earlier.to_view);
        let (view, needed) = (
            &mut self.out.views[earlier.view.index()],
            needed.translate(-shift),
        );
        let both = view.rect.union(&needed);
        let can_grow = !earlier.is_started
            && !earlier.reads_itself()
            && area(&both) <= 2 * (area(&view.rect) + area(&needed))
            && both.width().max(both.height()) as u32 <= self.options.max_view_side;
        (both == view.rect || can_grow).then(|| {
            view.rect = both;
            ViewRef {
                view: earlier.view,
                shift,
            }
        })
    }

    /// A view that is drawn again only because more of it shows will be again; so draw more than
    /// shows.
    fn with_room_to_move(&self, request: &Request, needed: PixelRect, all: PixelRect) -> PixelRect {
        let is_steady = request.reason == ViewReason::Promoted || self.cache.knows(request.key);
        if !is_steady || request.reads_itself() {
            return needed;
        }
        let extent = request.extent;
        let roomy = [
            extent.inflate(extent.width() / 4, extent.height() / 4),
            extent,
        ]
        .into_iter();
        let mut roomy = roomy.filter_map(|room| Some(room.intersection(&all)?.union(&needed)));
        let fits = |rect: &PixelRect| {
            rect.width().max(rect.height()) as u32 <= self.options.max_view_side
                && 4 * area(rect) <= self.options.view_cache_budget
        };
        roomy.find(fits).unwrap_or(needed)
    }
}
