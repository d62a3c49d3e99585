//! The trees of a scene, and the resolved edits that are played on them.

use std::sync::Arc;

use plyfold_geometry::{Color, Transform};
use plyfold_tree::{ImageId, Layer, LayerId, SharedTree, Tree, TreeError};

use crate::files::{Movie, Still};

/// A layer of the file. Its handle differs each time that the scene starts over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot(pub(crate) usize);

/// An edit of `slot`, with nothing left to parse, decode or look up.
pub(crate) struct Step {
    pub(crate) slot: Slot,
    pub(crate) action: Action,
}

pub(crate) enum Action {
    Transform(Transform),
    Opacity(f32),
    Replace(Box<Layer>),
    Insert {
        parent: Slot,
        index: usize,
        layer: Box<Layer>,
    },
    Move {
        parent: Slot,
        index: usize,
    },
    Remove,
    Background(Color),
    Video {
        image: ImageId,
        movie: Arc<Movie>,
        still: Still,
    },
}

#[derive(Clone, Copy)]
struct Place {
    /// An index of the embedded trees, or else the scene's own.
    tree: Option<usize>,
    id: LayerId,
}

pub(crate) struct Stage {
    pub(crate) tree: Tree,
    embedded: Vec<SharedTree>,
    places: Vec<Place>,
    /// The transform that the file gives its root.
    root_transform: Transform,
    /// What a screen adds to that.
    scale: Option<Transform>,
}

impl Stage {
    pub(crate) const ROOT: Slot = Slot(0);

    pub(crate) fn new() -> Self {
        let tree = Tree::new();
        Self {
            places: vec![Place {
                tree: None,
                id: tree.root(),
            }],
            tree,
            embedded: Vec::new(),
            root_transform: Transform::IDENTITY,
            scale: None,
        }
    }

    pub(crate) fn set_scale_factor(&mut self, factor: f64) -> Result<(), TreeError> {
        self.scale = (factor != 1.0).then(|| Transform::scale(factor, factor));
        let placed = self.place(Self::ROOT, self.root_transform);
        self.tree.set_transform(self.tree.root(), placed)
    }

    /// The transform to set for `slot`, which the file gives `own`.
    #[inline]
    fn place(&mut self, slot: Slot, own: Transform) -> Transform {
        if slot != Self::ROOT {
            return own;
        }
        self.root_transform = own;
        self.scale.map_or(own, |scale| own.then(scale))
    }

    /// A new tree for layers to show, and its root.
    pub(crate) fn add_tree(&mut self) -> (SharedTree, Slot) {
        let tree = Tree::new();
        self.places.push(Place {
            tree: Some(self.embedded.len()),
            id: tree.root(),
        });
        let shared = SharedTree::new(tree);
        self.embedded.push(shared.clone());
        (shared, Slot(self.places.len() - 1))
    }

    /// A slot for a layer that is about to be inserted under `parent`.
    pub(crate) fn add_slot(&mut self, parent: Slot) -> Slot {
        self.places.push(self.places[parent.0]);
        Slot(self.places.len() - 1)
    }

    /// Lends the tree that `slot` is in, and its handle there.
    #[inline]
    pub(crate) fn with<T>(
        &mut self,
        slot: Slot,
        borrower: impl FnOnce(&mut Tree, LayerId) -> T,
    ) -> T {
        let Place { tree, id } = self.places[slot.0];
        match tree {
            None => borrower(&mut self.tree, id),
            Some(index) => self.embedded[index].edit(|tree| borrower(tree, id)),
        }
    }

    #[inline]
    pub(crate) fn play(&mut self, step: &Step) -> Result<(), TreeError> {
        let slot = step.slot;
        match step.action {
            Action::Transform(transform) => {
                let placed = self.place(slot, transform);
                self.with(slot, |tree, id| tree.set_transform(id, placed))
            }
            Action::Opacity(opacity) => self.with(slot, |tree, id| tree.set_opacity(id, opacity)),
            Action::Replace(ref new) => {
                let placed = self.place(slot, new.transform);
                self.with(slot, |tree, id| {
                    tree.update(id, |layer| {
                        layer.clone_from(new);
                        layer.transform = placed;
                    })
                })
            }
            Action::Insert {
                parent,
                index,
                ref layer,
            } => {
                self.places[slot.0].id = self.with(parent, |tree, id| {
                    tree.insert_at(id, index, (**layer).clone())
                })?;
                Ok(())
            }
            Action::Move { parent, index } => {
                let parent = self.places[parent.0].id;
                self.with(slot, |tree, id| tree.move_to(id, parent, index))
            }
            Action::Remove => self.with(slot, Tree::remove),
            Action::Background(color) => {
                self.with(slot, |tree, _| tree.set_background(color));
                Ok(())
            }
            Action::Video {
                image,
                ref movie,
                still,
            } => self.with(slot, |tree, _| {
                movie.with_frame(still, |frame| tree.update_video(image, frame))
            }),
        }
    }

    /// Empties every tree, and keeps the images.
    pub(crate) fn clear(&mut self) -> Result<(), TreeError> {
        // Last first, so that the same layers get the same indices when they are inserted again.
        for slot in (0..self.places.len()).rev().map(Slot) {
            let placed = self.place(slot, Transform::IDENTITY);
            self.with(slot, |tree, id| {
                if id != tree.root() {
                    return if tree.contains(id) {
                        tree.remove(id)
                    } else {
                        Ok(())
                    };
                }
                while let Some(&child) = tree.children(id).last() {
                    tree.remove(child)?;
                }
                tree.update(id, |root| *root = Layer::group().with_transform(placed))
            })?;
        }
        Ok(())
    }
}
