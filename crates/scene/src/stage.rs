//! The trees of a scene, and the resolved edits that are played on them.

use std::sync::Arc;

use plyfold_geometry::{Color, Transform};
use plyfold_painter::PaintError;
use plyfold_tree::animation::{Animation, Property, TransformList};
use plyfold_tree::{ImageId, Layer, LayerId, SharedTree, Tree, TreeError};

use crate::motion::Motion;
use crate::repaint::{Children, Painters};
use crate::slot::Slot;
use crate::y4m::{Movie, Still};

/// The seconds that a frame shows.
pub(crate) fn time_of(frame: usize) -> f64 {
    frame as f64 / 60.0
}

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
    /// Replaces all its children.
    Repaint(Box<Children>),
    Animate(Arc<Motion>),
    /// Cancels those of any other property.
    KeepAnimations(Box<[Property]>),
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
    painters: Painters,
    /// The transform that the file gives its root.
    root_transform: Transform,
    /// What a screen adds to that.
    scale: Option<Transform>,
    /// The animation of that transform and its start, to start it anew under another scale.
    root_motion: Option<(Arc<Motion>, f64)>,
}

impl Stage {
    pub(crate) const ROOT: Slot = Slot(0);

    pub(crate) fn new() -> Self {
        Self::with_tree(Tree::new())
    }

    pub(crate) fn with_tree(tree: Tree) -> Self {
        Self {
            places: vec![Place {
                tree: None,
                id: tree.root(),
            }],
            tree,
            embedded: Vec::new(),
            painters: Painters::default(),
            root_transform: Transform::IDENTITY,
            scale: None,
            root_motion: None,
        }
    }

    pub(crate) fn set_scale_factor(&mut self, factor: f64) -> Result<(), TreeError> {
        self.scale = (factor != 1.0).then(|| Transform::scale(factor, factor));
        let placed = self.place(Self::ROOT, self.root_transform);
        self.tree.set_transform(self.tree.root(), placed)?;
        match self.root_motion.take() {
            Some((motion, start)) => self.animate(Self::ROOT, &motion, start),
            None => Ok(()),
        }
    }

    /// What a motion of the layer in `slot` is in this playing.
    pub(crate) fn animation(&self, slot: Slot, motion: &Motion) -> Animation {
        let scale = self.scale.filter(|_| slot == Self::ROOT);
        let outer = scale.map(TransformList::from).unwrap_or_default();
        motion.animation(&outer, |slot| self.places[slot.0].id)
    }

    fn animate(&mut self, slot: Slot, motion: &Arc<Motion>, start: f64) -> Result<(), TreeError> {
        let animation = self.animation(slot, motion).starting_at(start);
        if slot == Self::ROOT && animation.property() == Some(Property::Transform) {
            self.root_motion = Some((Arc::clone(motion), start));
        }
        self.with(slot, |tree, id| tree.animate(id, animation).map(drop))
    }

    fn keep_animations(&mut self, slot: Slot, kept: &[Property]) -> Result<(), TreeError> {
        if slot == Self::ROOT && !kept.contains(&Property::Transform) {
            self.root_motion = None;
        }
        self.with(slot, |tree, id| {
            let others = tree
                .animations(id)
                .filter(|it| !kept.contains(&it.property()));
            let others: Vec<_> = others.collect();
            others.into_iter().try_for_each(|it| tree.cancel(it))
        })
    }

    /// Plays a frame of a scene that has animations.
    pub(crate) fn play_at(&mut self, steps: &[Step], frame: usize) -> Result<(), PaintError> {
        // A spring takes over from where its layer is in this frame.
        self.tree.set_time(time_of(frame))?;
        steps.iter().try_for_each(|step| self.play(step))?;
        if !steps.is_empty() && !self.embedded.is_empty() {
            // Those that had nothing to move, or did not show, have not been told the time.
            self.tree.set_time(time_of(frame))?;
        }
        Ok(())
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

    /// Takes a tree for layers to show, and gives its root a slot.
    pub(crate) fn add_tree(&mut self, tree: Tree) -> (SharedTree, Slot) {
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

    /// Gives slots to the layers that a new tree has, and returns the steps that insert them again.
    pub(crate) fn steps_that_fill(&mut self, root: Slot) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut pending = vec![root];
        while let Some(parent) = pending.pop() {
            let children: Vec<_> = self.with(parent, |tree, id| {
                let children = tree.children(id).iter();
                children
                    .filter_map(|&id| Some((id, Box::new(tree.own_layer(id)?))))
                    .collect()
            });
            for (index, (id, layer)) in children.into_iter().enumerate() {
                let slot = self.add_slot(parent);
                self.places[slot.0].id = id;
                pending.push(slot);
                let action = Action::Insert {
                    parent,
                    index,
                    layer,
                };
                steps.push(Step { slot, action });
            }
        }
        steps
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
            Some(index) => self.embedded[index].edit_in_place(|tree| borrower(tree, id)),
        }
    }

    /// Makes each layer just what the file says.
    pub(crate) fn finish_painters(&mut self) -> Result<(), PaintError> {
        self.painters.finish(&mut self.tree)
    }

    fn repaint(&mut self, parent: Slot, children: &Children) -> Result<(), PaintError> {
        let mut painters = std::mem::take(&mut self.painters);
        let layers = self.with(parent, |tree, id| painters.paint(tree, id, children));
        self.painters = painters;
        for (slot, id) in children.slots.iter().zip(layers?) {
            self.places[slot.0].id = id;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn play(&mut self, step: &Step) -> Result<(), PaintError> {
        let slot = step.slot;
        let played = match step.action {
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
            Action::Repaint(ref children) => return self.repaint(slot, children),
            Action::Animate(ref motion) => self.animate(slot, motion, self.tree.time()),
            Action::KeepAnimations(ref kept) => self.keep_animations(slot, kept),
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
        };
        Ok(played?)
    }

    /// Empties every tree, and keeps the images.
    pub(crate) fn clear(&mut self) -> Result<(), TreeError> {
        self.painters = Painters::default();
        // Last first, so that the same layers get the same indices when they are inserted again.
        for slot in (0..self.places.len()).rev().map(Slot) {
            let placed = self.place(slot, Transform::IDENTITY);
            if self.with(slot, |tree, id| id == tree.root()) {
                self.keep_animations(slot, &[])?;
            }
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
