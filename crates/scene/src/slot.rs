//! What a scene's edits call its layers.

/// A layer of the file. Its handle differs each time that the scene starts over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot(pub(crate) usize);
