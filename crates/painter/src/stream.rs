//! What an application paints for one frame.

use std::hash::Hash;

use plyfold_tree::{Layer, LayerId, Tree};

use crate::PaintError;
use crate::command::{Command, key_of};

/// The layers of one frame, from the back. Each call of [`draw`](Self::draw) or
/// [`push`](Self::push) is one *command*.
#[derive(Clone, Debug, Default)]
pub struct Stream {
    pub(crate) commands: Vec<Command>,
    /// The commands that were pushed and not yet popped.
    open: Vec<usize>,
    next_key: Option<u64>,
    /// How many commands came before the first `pop` that had no `push`.
    stray_pop: Option<usize>,
}

impl Stream {
    /// An empty stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// The stream that would paint what is inside `parent`, and the layer of each command.
    pub fn of_children(tree: &Tree, parent: LayerId) -> (Self, Vec<LayerId>) {
        let (mut stream, mut layers) = (Self::new(), Vec::new());
        let mut lists = vec![tree.children(parent).iter()];
        while let Some(list) = lists.last_mut() {
            if let Some(&id) = list.next() {
                stream.push(tree.own_layer(id).unwrap_or_default());
                layers.push(id);
                lists.push(tree.children(id).iter());
            } else {
                lists.pop();
                if !lists.is_empty() {
                    stream.pop();
                }
            }
        }
        (stream, layers)
    }

    /// Adds a layer in front of all so far.
    #[inline]
    pub fn draw(&mut self, layer: Layer) {
        self.commands
            .push(Command::new(layer, self.next_key.take()));
    }

    /// As [`draw`](Self::draw). What follows until its [`pop`](Self::pop) are its children.
    #[inline]
    pub fn push(&mut self, layer: Layer) {
        self.open.push(self.commands.len());
        self.draw(layer);
    }

    /// Ends the latest [`push`](Self::push).
    #[inline]
    pub fn pop(&mut self) {
        let end = self.commands.len();
        match self.open.pop() {
            Some(start) => self.commands[start].span = end - start,
            None => _ = self.stray_pop.get_or_insert(end),
        }
    }

    /// Gives the next command a key, as in `stream.keyed(row.id).push(layer)`.
    ///
    /// It then keeps the layer of the sibling that had this key in the last frame, however much it
    /// has changed, and takes no other. A layer's name is a weaker key: it may change. Keys are only
    /// needed where look-alike groups both change and come or go in one frame.
    #[inline]
    pub fn keyed(&mut self, key: impl Hash) -> &mut Self {
        self.next_key = Some(key_of(key));
        self
    }

    /// How many commands it has.
    pub fn len(&self) -> usize {
        self.commands.len()
    }

    /// Whether it has no command.
    pub fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    /// Forgets all commands, and keeps their memory.
    pub fn clear(&mut self) {
        self.commands.clear();
        self.open.clear();
        self.next_key = None;
        self.stray_pop = None;
    }

    pub(crate) fn check_balance(&self) -> Result<(), PaintError> {
        match (self.stray_pop, self.open.last()) {
            (Some(commands), _) => Err(PaintError::PopWithoutPush { commands }),
            (None, Some(&command)) => Err(PaintError::PushWithoutPop { command }),
            (None, None) => Ok(()),
        }
    }
}
