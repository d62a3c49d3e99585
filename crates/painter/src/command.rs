//! One layer of a stream, and lists of them.
//!
//! A stream lies in the order in which it was painted: each command is followed by all that is in it.

use std::hash::{BuildHasher, Hash};
use std::mem::{replace, take};
use std::ops::Range;

use plyfold_geometry::Transform;
use plyfold_tree::{Content, Layer};

/// A [`Layer`] in half its size, since comparing two streams mostly waits for memory.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Command {
    /// How many commands it spans, itself included.
    pub(crate) span: usize,
    pub(crate) key: Option<u64>,
    pub(crate) name: Option<Box<str>>,
    pub(crate) content: Content,
    pub(crate) transform: Transform,
    pub(crate) opacity: f32,
    pub(crate) tag: Option<u64>,
    /// The other properties, unless all have their defaults.
    pub(crate) rest: Option<Box<Layer>>,
}

impl Command {
    #[inline]
    pub(crate) fn new(mut layer: Layer, key: Option<u64>) -> Self {
        Self {
            span: 1,
            key,
            name: layer.name.take().map(Box::from),
            content: take(&mut layer.content),
            transform: take(&mut layer.transform),
            opacity: replace(&mut layer.opacity, 1.0),
            tag: layer.tag.take(),
            rest: (layer != Layer::default()).then(|| Box::new(layer)),
        }
    }

    pub(crate) fn to_layer(&self) -> Layer {
        let mut layer = self.rest.as_deref().cloned().unwrap_or_default();
        layer.name = self.name.as_deref().map(str::to_owned);
        layer.content = self.content.clone();
        layer.transform = self.transform;
        layer.opacity = self.opacity;
        layer.tag = self.tag;
        layer
    }

    /// Whether `test`, which no default passes, holds of its other properties.
    pub(crate) fn has(&self, test: impl FnOnce(&Layer) -> bool) -> bool {
        self.rest.as_deref().is_some_and(test)
    }
}

pub(crate) fn key_of(key: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(key)
}

/// The command at `index`, with all in it.
pub(crate) fn subtree(commands: &[Command], index: usize) -> Range<usize> {
    index..index + commands[index].span
}

/// All that is in the command at `index`.
pub(crate) fn inside(commands: &[Command], index: usize) -> Range<usize> {
    index + 1..index + commands[index].span
}

/// The outermost commands of `range`.
pub(crate) fn outermost(commands: &[Command], range: Range<usize>) -> impl Iterator<Item = usize> {
    let mut next = range.start;
    std::iter::from_fn(move || {
        (next < range.end).then(|| {
            let index = next;
            next += commands[index].span;
            index
        })
    })
}
