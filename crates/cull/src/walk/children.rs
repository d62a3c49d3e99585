//! Which children of a layer the walk looks at, from the front, and which chunks it may take whole.

use plyfold_geometry::{PixelRect, area};
use plyfold_model::{Chunk, Node, Traits};

use super::chunks;
use super::frame::Frame;
use super::state::State;

/// The index is asked for each rectangle of a region that fills less than this share of its box.
const SPARSE: u64 = 4;

/// What to draw next.
pub(super) enum Next<'a> {
    /// A chunk that has a child to look at. Unless it is [taken](Children::take), its children
    /// follow.
    Chunk(&'a Chunk),
    Child(Node<'a>),
}

pub(super) struct Children<'a> {
    parent: Node<'a>,
    /// If the index was asked: where its answer starts in the stack of places. Else all children
    /// count.
    listed_from: Option<usize>,
    /// The children from this place on are done.
    done_from: u32,
    /// Chunks from this place on have been offered, or must not be.
    offered_from: u32,
    /// How often the view had been widened when the index was asked.
    widenings: u32,
}

impl<'a> Children<'a> {
    /// Those that may touch what is still to be drawn. It may put a list on the stack `places`.
    #[inline]
    pub(super) fn of(
        parent: Node<'a>,
        frame: &Frame<'_>,
        state: &State,
        places: &mut Vec<u32>,
    ) -> Self {
        Self {
            parent,
            listed_from: list(parent, frame, state, places),
            done_from: u32::MAX,
            offered_from: if chunks::are_allowed(frame.options) {
                u32::MAX
            } else {
                0
            },
            widenings: frame.canvas.widenings,
        }
    }

    /// Asks the index again, if a backdrop filter has opened pixels that it was not asked about.
    #[inline]
    pub(super) fn keep_up(&mut self, frame: &Frame<'_>, state: &State, places: &mut Vec<u32>) {
        if self.widenings != frame.canvas.widenings {
            self.widenings = frame.canvas.widenings;
            places.truncate(self.listed_from.unwrap_or(places.len()));
            self.listed_from = list(self.parent, frame, state, places);
        }
    }

    #[inline]
    pub(super) fn next(&mut self, places: &mut Vec<u32>) -> Option<Next<'a>> {
        let place = self.foremost_left(places)?;
        if place < self.offered_from
            && let Some(chunk) = self.parent.chunk_at(place)
        {
            self.offered_from = chunk.places.start;
            return Some(Next::Chunk(chunk));
        }
        self.done_from = place;
        self.parent.child(place).map(Next::Child)
    }

    /// Passes over the children of a chunk that was drawn whole.
    pub(super) fn take(&mut self, chunk: &Chunk) {
        self.done_from = chunk.places.start;
    }

    /// Leaves `places` as it was.
    pub(super) fn finish(self, places: &mut Vec<u32>) {
        places.truncate(self.listed_from.unwrap_or(places.len()));
    }

    #[inline]
    fn foremost_left(&self, places: &mut Vec<u32>) -> Option<u32> {
        let Some(first) = self.listed_from else {
            return self.parent.place_behind(self.done_from);
        };
        while places[first..].last()? >= &self.done_from {
            places.pop();
        }
        places.last().copied()
    }
}

/// Puts the places of the children that may be needed on `places`, back to front, and tells where.
/// It does not if all may be.
#[inline]
fn list(
    parent: Node<'_>,
    frame: &Frame<'_>,
    state: &State,
    places: &mut Vec<u32>,
) -> Option<usize> {
    // A backdrop filter opens pixels again for the siblings behind it.
    let near = if parent.has_inside(Traits::READS_BEHIND) {
        frame.canvas.reached()
    } else {
        frame.canvas.open()
    };
    let is_indexed = frame.scene.uses_index && parent.has_index();
    if !is_indexed || chunks::are_likely(frame, parent, near, state) {
        return None;
    }
    let pixels = state.pixels_of(parent.inner().bounds);
    let rects = near.within(pixels.intersection(&state.scissor).unwrap_or_default());
    let bounds = rects
        .clone()
        .fold(PixelRect::zero(), |all, it| all.union(&it));
    let first = places.len();
    let mut search = |rect: PixelRect| parent.search(&state.to_view, rect.into(), places);
    if SPARSE * rects.clone().map(|rect| area(&rect)).sum::<u64>() >= area(&bounds) {
        if !search(bounds) {
            return None;
        }
    } else if !rects.clone().all(search) {
        places.truncate(first);
        return None;
    }
    // These change pixels that they do not touch.
    parent.search_traits(Traits::UNBOUNDED, places);
    // `foremost_left` passes over those that were found twice.
    places[first..].sort_unstable();
    Some(first)
}
