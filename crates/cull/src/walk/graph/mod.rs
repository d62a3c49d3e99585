//! The views of a frame, and where each one's pixels come from.
//!
//! A request for a view is met in the first of three ways that works:
//!
//! 1. *Shared:* this frame has already asked for a new view of the same pixels, perhaps moved by
//!    whole pixels.
//! 2. *Kept:* an earlier frame made one. What it lacks of the needed pixels is drawn into it.
//! 3. *New.*
//!
//! What must be drawn waits in the queue, until all that may read it has been walked.

mod kept;

use std::ops::Range;

use plyfold_geometry::{PixelRect, Region, area};
use plyfold_model::{Model, Node};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::key::{identity_of, source_of};
use super::look::{KnownLooks, Looks};
use super::queue::{Asked, Progress, Queue, Ticket};
use super::request::Request;
use super::room::{self, Limits};
use super::subject::Behind;
use crate::cache::{Entry, Identity, KeptPixels, ViewCache, ViewKey};
use crate::cover::Cover;
use crate::{CacheSlot, CullOptions, Pool, View, ViewId, ViewKind, ViewReason, ViewRef};

#[derive(Default)]
pub(super) struct GraphMemory {
    queue: Queue,
    new_views: FxHashMap<ViewKey, Ticket>,
    cells: FxHashMap<(CacheSlot, PixelRect), Ticket>,
    pub(super) looks: KnownLooks,
    cover: Cover,
    /// For the request in hand, from its anchor: the pixels that it needs, and those to draw.
    needed: Region,
    to_draw: Region,
    places: Vec<u32>,
}

/// The answer to a request.
pub(super) struct Shown {
    /// The views that have the needed pixels between them. Unless the request
    /// [takes cells](Request::takes_cells), there is one.
    pub(super) cells: SmallVec<[Cell; 4]>,
    /// Set if an earlier frame made them.
    pub(super) slot: Option<CacheSlot>,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) view: ViewRef,
    /// Where it is for the reader.
    pub(super) pixels: PixelRect,
    pub(super) ticket: Ticket,
}

/// What a request would find.
pub(super) struct Survey {
    /// How many of the needed pixels its kept view lacks, if it has one.
    pub(super) lacking: Option<u64>,
    /// Whether this frame has asked for it before.
    pub(super) is_in_use: bool,
}

pub(super) struct ViewGraph<'a> {
    model: &'a Model,
    options: &'a CullOptions,
    views: &'a mut Vec<View>,
    memory: &'a mut GraphMemory,
    pub(super) cache: &'a mut ViewCache,
}

/// The views.
impl<'a> ViewGraph<'a> {
    pub(super) fn new(
        model: &'a Model,
        options: &'a CullOptions,
        views: &'a mut Vec<View>,
        memory: &'a mut GraphMemory,
        cache: &'a mut ViewCache,
    ) -> Self {
        memory.queue.clear();
        memory.new_views.clear();
        memory.cells.clear();
        Self {
            model,
            options,
            views,
            memory,
            cache,
        }
    }

    #[inline]
    pub(super) fn get(&self, id: ViewId) -> &View {
        &self.views[id.index()]
    }

    pub(super) fn get_mut(&mut self, id: ViewId) -> &mut View {
        &mut self.views[id.index()]
    }

    /// The views that were added after the first `count`.
    pub(super) fn added_since(&mut self, count: usize) -> &mut [View] {
        &mut self.views[count..]
    }

    pub(super) fn count(&self) -> usize {
        self.views.len()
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

    pub(super) fn limits(&self) -> Limits {
        Limits {
            longest_side: self.options.max_view_side,
            bytes: self.cache.budget,
        }
    }
}

/// Meeting requests.
impl ViewGraph<'_> {
    /// Views that have the pixels `needed`, of which there are some.
    pub(super) fn request(
        &mut self,
        node: Node<'_>,
        request: &Request,
        needed: impl IntoIterator<Item = PixelRect>,
    ) -> Shown {
        self.set_needed(request, needed);
        let identity = self.identity_of(node, request);
        if let Some(shared) = self.share(request, identity.key) {
            return self.shown_new(shared, request);
        }
        let slot = self.find_kept(node, request, &identity);
        if let Some(slot) = slot
            && let Some(cells) = self.take_kept(request, identity, slot)
        {
            let slot = Some(slot);
            return Shown { cells, slot };
        }
        let new = self.add_new(request, identity, slot.is_some());
        self.shown_new(new, request)
    }

    pub(super) fn survey(
        &mut self,
        node: Node<'_>,
        request: &Request,
        needed: impl IntoIterator<Item = PixelRect>,
    ) -> Survey {
        self.set_needed(request, needed);
        let identity = self.identity_of(node, request);
        let slot = self.find_kept(node, request, &identity);
        let entry = slot.and_then(|slot| self.cache.entries.get(slot));
        let needed = self.memory.needed.rects().iter();
        Survey {
            lacking: entry.map(|entry| needed.map(|&it| entry.pixels.lacking(it)).sum()),
            is_in_use: self.memory.new_views.contains_key(&identity.key)
                || entry.is_some_and(|entry| entry.shown == self.cache.frame()),
        }
    }

    fn set_needed(&mut self, request: &Request, rects: impl IntoIterator<Item = PixelRect>) {
        let GraphMemory { cover, needed, .. } = self.memory;
        cover.extend(rects.into_iter().map(|it| it.translate(-request.anchor)));
        cover.take(self.options.fine_damage, needed);
        debug_assert!(!needed.is_empty());
    }

    fn identity_of(&mut self, node: Node<'_>, request: &Request) -> Identity {
        let mut looks = Looks {
            images: self.model.images(),
            known: &mut self.memory.looks,
        };
        let frame = self.cache.frame();
        identity_of(request, node, &mut looks, self.options, frame)
    }

    fn can_keep(&self, request: &Request) -> bool {
        self.options.view_cache && request.is_worth_keeping()
    }

    /// A new view of this frame with the same pixels, grown to hold the needed ones if it is not too
    /// late or too far.
    fn share(&mut self, request: &Request, key: ViewKey) -> Option<Ticket> {
        let limits = self.limits();
        let GraphMemory {
            queue,
            new_views,
            needed,
            ..
        } = self.memory;
        let ticket = *new_views.get(&key)?;
        let earlier = queue.get(ticket);
        let (view, anchor) = (
            &mut self.views[earlier.view.index()],
            earlier.request.anchor,
        );
        let rects = needed.rects().iter().map(|rect| rect.translate(anchor));
        if !rects.clone().all(|it| queue.region(ticket).contains(&it)) {
            let needed = needed.bounds().translate(anchor);
            let both = view.rect.union(&needed);
            let can_grow = earlier.progress != Progress::Started
                && area(&both) <= 2 * (area(&view.rect) + area(&needed))
                && limits.fit_a_texture(both);
            if !can_grow {
                return None;
            }
            view.rect = both;
            let region = queue.draw_more(ticket);
            rects.for_each(|rect| region.add(rect));
        }
        let earlier = queue.get_mut(ticket);
        earlier.is_shared |= earlier.request.layer != request.layer;
        Some(ticket)
    }

    fn add_new(&mut self, request: &Request, identity: Identity, was_outgrown: bool) -> Ticket {
        let needed = self.memory.needed.bounds().translate(request.anchor);
        let rect = room::rect_for(request, needed, was_outgrown, self.limits());
        let view = View::drawn(rect, request.reason, request.layer, request.pool);
        let view = self.add(view);
        let memory = &mut *self.memory;
        let ticket = memory.queue.add(request, identity, view);
        memory.new_views.insert(identity.key, ticket);
        let region = memory.queue.draw_more(ticket);
        for rect in memory.needed.rects() {
            region.add(rect.translate(request.anchor));
        }
        ticket
    }

    fn shown_new(&self, ticket: Ticket, request: &Request) -> Shown {
        Shown {
            cells: smallvec![self.cell(ticket, request)],
            slot: None,
        }
    }

    fn cell(&self, ticket: Ticket, reader: &Request) -> Cell {
        let Asked { view, request, .. } = self.memory.queue.get(ticket);
        let shift = reader.anchor - request.anchor;
        Cell {
            view: ViewRef { view: *view, shift },
            pixels: self.get(*view).rect.translate(shift),
            ticket,
        }
    }
}

/// Filling views.
impl ViewGraph<'_> {
    /// The view that is to be filled next.
    pub(super) fn start_next(&mut self) -> Option<Ticket> {
        let ticket = self.memory.queue.start_next()?;
        let frame = self.cache.frame();
        let slot = self.get(self.asked(ticket).view).slot;
        if let Some(entry) = slot.and_then(|slot| self.cache.entries.get_mut(slot)) {
            entry.filled = frame;
        }
        Some(ticket)
    }

    pub(super) fn asked(&self, ticket: Ticket) -> &Asked {
        self.memory.queue.get(ticket)
    }

    /// The pixels of a view that this frame draws.
    pub(super) fn region(&self, ticket: Ticket) -> &Region {
        self.memory.queue.region(ticket)
    }

    /// Keeps a view that is filled, if it is worth it. Nothing opaque was drawn on the pixels `open`.
    pub(super) fn finish(&mut self, ticket: Ticket, node: Node<'_>, open: &[PixelRect]) {
        let queue = &self.memory.queue;
        let (asked, region) = (queue.get(ticket), queue.region(ticket));
        let request = &asked.request;
        if !self.can_keep(request) {
            return;
        }
        let from_anchor = |rect: &PixelRect| rect.translate(-request.anchor);
        let drawn = region.rects().iter().map(from_anchor);
        let view = &mut self.views[asked.view.index()];
        let slot = *view.slot.get_or_insert_with(|| {
            let mut pixels = KeptPixels::new(from_anchor(&view.rect));
            drawn.clone().for_each(|rect| pixels.fill(rect));
            let mut entry = Entry::new(asked.identity, source_of(request, node), pixels);
            entry.viewport = from_anchor(&request.viewport);
            entry.read_within = from_anchor(&request.extent);
            entry.is_shared = asked.is_shared;
            self.cache.entries.insert(entry)
        });
        if request.reason == ViewReason::Promoted
            && let Some(entry) = self.cache.entries.get_mut(slot)
        {
            entry
                .pixels
                .note_opaque(drawn, open.iter().map(from_anchor));
        }
    }
}
