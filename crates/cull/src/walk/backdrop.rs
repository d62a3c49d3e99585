//! Reading the pixels behind a layer, for blend modes and backdrop filters.
//!
//! A backdrop is no copy. It is the current view itself, at one moment, which a *barrier* marks
//! among its items: all behind the barrier is drawn before anything reads the backdrop, and all in
//! front of it afterwards.
//!
//! A blur reads more pixels than it gives. Those are opened again for the layers behind, even if
//! something in front hides them or the frame need not draw them. The latter takes a `detour`.

use plyfold_geometry::{Homography, PixelRect, PixelVector, area};
use plyfold_model::Node;
use plyfold_tree::Filter;
use smallvec::SmallVec;

use super::blur_plan::backdrop_reach;
use super::frame::Frame;
use super::graph::Survey;
use super::request::{Job, Request};
use super::state::State;
use super::subject::{Backdrop, Behind, Subject};
use super::through;
use crate::{
    Item, ItemClip, NotKept, Paint, Piece, Pool, Style, View, ViewId, ViewKind, ViewReason,
};

/// These pixels of the current view, as they are behind the layer. Its barrier must follow.
pub(super) fn within(frame: &mut Frame<'_>, node: Node<'_>, rect: PixelRect) -> Behind {
    let current = frame.canvas.view;
    let view = frame.views.add(View {
        kind: ViewKind::Backdrop(current.id),
        ..View::drawn(rect, ViewReason::Backdrop, node.id, current.pool)
    });
    Behind { view, rect }
}

pub(super) fn add_barrier(frame: &mut Frame<'_>, node: Node<'_>, behind: Behind) {
    let paint = Paint::Barrier(behind.view);
    let item = Item::new(node.id, paint, Homography::IDENTITY, Style::PLAIN);
    frame.canvas.add_uncut(item, Piece::blended(behind.rect));
}

/// What a layer's backdrop filters are about to be asked for.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    /// The pixels that they work on: all of the view within the box of the layer's clip, or as few
    /// as are needed if none of them spreads.
    rect: PixelRect,
    /// Whether any of them reads the neighbours of a pixel.
    spreads: bool,
    /// The pool of a view that would keep the result.
    pool: Pool,
}

/// A filtered backdrop, and what must be drawn for it.
pub(super) struct Filtered {
    pub(super) backdrop: Backdrop,
    /// Unless all of it is kept.
    behind: Option<Behind>,
    /// The pixels of that which are read.
    read: SmallVec<[PixelRect; 4]>,
}

impl Wanted {
    /// There is none if the layer has no such filters, or nothing needs their result.
    pub(super) fn of(frame: &Frame<'_>, node: Node<'_>, pool: Pool, state: &State) -> Option<Self> {
        let filters = node.effect.backdrop_filters();
        let clip = node.clip().filter(|_| !filters.is_empty())?;
        let clip = state.pixels_of(clip.bounds());
        let all = clip.intersection(&frame.canvas.view.readable)?;
        let needed = frame.canvas.needed(all, state)?;
        let spreads = |it: &Filter| matches!(it, Filter::Blur(_) | Filter::DropShadow(_));
        let spreads = filters.iter().any(spreads);
        Some(Self {
            rect: if spreads { all } else { needed },
            spreads,
            pool,
        })
    }

    pub(super) fn spreads(&self) -> bool {
        self.spreads
    }

    /// Decides whether the result is kept in a view.
    pub(super) fn weigh(
        &self,
        frame: &mut Frame<'_>,
        node: Node<'_>,
        state: &State,
    ) -> Result<(), NotKept> {
        let host = frame.canvas.view;
        let is_shape = |clip: &ItemClip| matches!(clip, ItemClip::Shape { .. });
        let is_cut = !frame.canvas.clips.iter(state.style.clips).all(is_shape);
        let needed = frame.canvas.open_within(self.rect, state);
        let needed_pixels: u64 = needed.map(|rect| area(&rect)).sum();
        let disturbed = frame.views.cache.disturbed.get(&node.id);
        let is_disturbed = disturbed.is_some_and(|&pixels| pixels >= needed_pixels / 2);

        if !frame.options.view_cache || !frame.options.damage {
            Err(NotKept::SwitchedOff)
        } else if !host.is_on_output_grid || is_cut {
            Err(NotKept::BackdropNotFollowed)
        } else if host.is_new || is_disturbed {
            Err(NotKept::BackdropChanges)
        } else if !frame.views.limits().allow_keeping(self.rect) {
            Err(NotKept::TooLarge)
        } else {
            // One view cannot be filled from two backdrops.
            let survey = self.survey(frame, node, state);
            if survey.is_in_use && survey.lacking != Some(0) {
                return Err(NotKept::BackdropChanges);
            }
            Ok(())
        }
    }

    /// The backdrop as it is in this frame.
    pub(super) fn live(&self, frame: &mut Frame<'_>, node: Node<'_>, state: &State) -> Filtered {
        let behind = within(frame, node, self.rect);
        let needed = frame.canvas.open_within(self.rect, state);
        Filtered {
            backdrop: Backdrop::Live(behind),
            behind: Some(behind),
            read: self.read_for(needed, node, state),
        }
    }

    /// The filtered backdrop in a view, which reads the live one only for what it lacks.
    pub(super) fn kept(&self, frame: &mut Frame<'_>, node: Node<'_>, state: &State) -> Filtered {
        let is_all_kept = self.survey(frame, node, state).lacking == Some(0);
        let behind = (!is_all_kept).then(|| within(frame, node, self.rect));
        let request = self.request(frame, node, behind.unwrap_or(self.unread()), state);
        let needed = frame.canvas.open_within(self.rect, state);
        let cell = frame.views.request(node, &request, needed).cells[0];
        let drawn = frame.views.region(cell.ticket).rects().iter().copied();
        Filtered {
            backdrop: Backdrop::Kept {
                view: cell.view,
                rect: self.rect,
            },
            behind,
            read: self.read_for(drawn.filter(|_| !is_all_kept), node, state),
        }
    }

    fn survey(&self, frame: &mut Frame<'_>, node: Node<'_>, state: &State) -> Survey {
        let request = self.request(frame, node, self.unread(), state);
        let needed = frame.canvas.open_within(self.rect, state);
        frame.views.survey(node, &request, needed)
    }

    fn request(&self, frame: &Frame<'_>, node: Node<'_>, behind: Behind, state: &State) -> Request {
        let filters = node.effect.backdrop_filters().len();
        let job = Job::Stage(Subject::Backdrop(behind), filters);
        Request {
            pool: self.pool,
            ..through::describe(frame, node, job, ViewReason::SteadyBackdrop, state)
        }
    }

    /// Stands for the backdrop in a request that draws nothing.
    fn unread(&self) -> Behind {
        Behind {
            view: ViewId::OUTPUT,
            rect: self.rect,
        }
    }

    /// The pixels that the filters read to give those of `result`.
    fn read_for(
        &self,
        result: impl Iterator<Item = PixelRect>,
        node: Node<'_>,
        state: &State,
    ) -> SmallVec<[PixelRect; 4]> {
        let reach = backdrop_reach(node, &state.to_view, self.rect);
        let read = result.filter_map(|it| it.inflate(reach.x, reach.y).intersection(&self.rect));
        read.filter(|_| reach != PixelVector::zero()).collect()
    }
}

impl Filtered {
    /// Has the layers behind draw what was read, once the layer's own items are added.
    pub(super) fn finish(self, frame: &mut Frame<'_>, node: Node<'_>) {
        if let Some(behind) = self.behind {
            add_barrier(frame, node, behind);
            frame.canvas.note_read(behind.rect);
            for pixels in self.read {
                frame.canvas.reopen(pixels);
            }
        }
    }
}
