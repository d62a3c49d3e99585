//! Scenes that are made in code.

use std::fmt;

use plyfold::Tree;

use crate::error::Result;

/// A tree at frame 0, and the edits of its later frames.
#[derive(Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The layers.
    pub tree: Tree,
    /// What changes them.
    pub script: Script,
}

impl Generated {
    /// `edit` is given the tree and the number of each frame in turn, from 1 on.
    pub fn new(tree: Tree, edit: impl FnMut(&mut Tree, usize) -> Result + 'static) -> Self {
        Self {
            tree,
            script: Script(Box::new(edit)),
        }
    }
}

/// The edits of a [`Generated`] scene.
pub struct Script(Box<Edit>);

type Edit = dyn FnMut(&mut Tree, usize) -> Result;

impl Script {
    /// Takes `tree` from the frame before `frame` to that one.
    pub fn play(&mut self, tree: &mut Tree, frame: usize) -> Result {
        (self.0)(tree, frame)
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Script").finish_non_exhaustive()
    }
}
