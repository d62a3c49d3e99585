//! Scenes that are made in code.

use std::fmt;

use plyfold::{Transform, Tree};

use crate::error::Result;

/// A tree at frame 0, and the edits of its later frames.
#[derive(Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The layers.
    pub tree: Tree,
    /// What changes them.
    pub script: Script,
    /// The transform that the scene gives its root, and the scale that a screen adds.
    root_transform: Transform,
    scale: Transform,
}

impl Generated {
    /// `edit` is given the tree and the number of each frame in turn, from 1 on.
    pub fn new(tree: Tree, edit: impl FnMut(&mut Tree, usize) -> Result + 'static) -> Self {
        Self {
            root_transform: root_transform(&tree),
            scale: Transform::IDENTITY,
            tree,
            script: Script(Box::new(edit)),
        }
    }

    pub(crate) fn set_scale_factor(&mut self, factor: f64) -> Result {
        self.scale = Transform::scale(factor, factor);
        self.place_root()
    }

    pub(crate) fn play(&mut self, frame: usize) -> Result {
        let before = root_transform(&self.tree);
        self.script.play(&mut self.tree, frame)?;
        let after = root_transform(&self.tree);
        if after == before {
            return Ok(());
        }
        self.root_transform = after;
        self.place_root()
    }

    fn place_root(&mut self) -> Result {
        let placed = self.root_transform.then(self.scale);
        Ok(self.tree.set_transform(self.tree.root(), placed)?)
    }
}

fn root_transform(tree: &Tree) -> Transform {
    let root = tree.layer(tree.root());
    root.map_or(Transform::IDENTITY, |root| root.transform)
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
