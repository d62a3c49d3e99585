//! Which children of a layer the walk looks at, from the front, and which chunks it may take whole.

use plyfold_geometry::Bounds;
use plyfold_model::{Chunk, Node, Traits};

use super::chunks;
use super::frame::Frame;
use super::state::State;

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
        let pixels = state.pixels_of(parent.inner().bounds);
        let near = if parent.has_inside(Traits::READS_BEHIND) {
            // A backdrop filter opens more pixels for the siblings behind it.
            pixels.into()
        } else {
            let needed = frame.canvas.needed(pixels, state);
            needed.map_or(Bounds::EMPTY, Bounds::from)
        };
        let first = places.len();
        let is_listed = frame.scene.uses_index
            && !chunks::are_likely(frame, parent, near, state)
            && parent.search(&state.to_view, near, places);
        Self {
            parent,
            listed_from: is_listed.then_some(first),
            done_from: u32::MAX,
            offered_from: if chunks::are_allowed(frame.options) {
                u32::MAX
            } else {
                0
            },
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
