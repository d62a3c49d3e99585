//! Edits as values, so that a copy of a tree can be kept up to date at the cost of what changes.
//!
//! A public method checks its arguments, and then *performs* an [`Edit`]. That cannot fail, and
//! gives equal trees equal handles and equal journals. So a copy that is given the same edits stays
//! the same tree. Edits that are frequent or large do their work themselves, and make an `Edit` only
//! if someone records.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use plyfold_geometry::glam::DMat2;
use plyfold_geometry::{Color, TexelRect, Vector};

use super::Tree;
use super::progress::Progress;
use super::scrolling::Push;
use crate::animation::{Animation, AnimationId, Setting};
use crate::image::Write;
use crate::scrolling::Scroller;
use crate::{BlendMode, Image, ImageId, Layer, LayerId};

#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Insert {
        parent: LayerId,
        index: usize,
        layer: Box<Layer>,
    },
    Remove(LayerId),
    Move {
        layer: LayerId,
        parent: LayerId,
        index: usize,
    },
    Background(Color),
    Set(LayerId, Setting),
    Blend(LayerId, BlendMode),
    HitTesting {
        layer: LayerId,
        tag: Option<u64>,
        is_testable: bool,
    },
    /// All but the scroll offset, which the user may have moved in the copy.
    Replace(LayerId, Box<Layer>),

    AddImage(Arc<Image>),
    /// Another image behind the handle, and the texels in which it differs.
    SetImage(ImageId, Arc<Image>, Option<TexelRect>),
    WriteImage(ImageId, Arc<Write>),
    ReleaseImage(ImageId),

    Animate(AnimationId, Box<Animation>),
    Control(AnimationId, Control),
    Scroll(LayerId, Vector),
    GlideTo(LayerId, Vector),
    Scroller(LayerId, Option<Scroller>),
    Push(LayerId, Push),
    /// The seconds, and how the tree lies on the output.
    Time(f64, DMat2),
    /// What a follower has made of its copy.
    Adopt(Arc<Progress>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Control {
    Pause,
    Resume,
    Seek(f64),
    Cancel,
    /// It has ended, and its last value becomes the layer's own.
    Finish,
    /// Ends it where it is, as a gesture does.
    Interrupt,
}

/// The edits of a tree, for as long as this lives.
#[derive(Debug, Default)]
pub(crate) struct Recording(Arc<Mutex<Vec<Edit>>>);

/// The recordings that a tree adds to.
pub(crate) type Recorders = Vec<Weak<Mutex<Vec<Edit>>>>;

impl Recording {
    pub(crate) fn start(tree: &mut Tree) -> Self {
        let recording = Self::default();
        tree.recorders.retain(|it| it.strong_count() > 0);
        tree.recorders.push(Arc::downgrade(&recording.0));
        recording
    }

    /// Whether it has all of this tree's edits. Another tree may have been put in its tree's place.
    pub(crate) fn is_of(&self, tree: &Tree) -> bool {
        let mut recorders = tree.recorders.iter();
        recorders.any(|it| std::ptr::eq(it.as_ptr(), Arc::as_ptr(&self.0)))
    }

    /// Lends the edits that have not been taken out yet.
    pub(crate) fn with<T>(&self, use_edits: impl FnOnce(&mut Vec<Edit>) -> T) -> T {
        use_edits(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Tree {
    #[inline]
    pub(super) fn is_recorded(&self) -> bool {
        self.recorders.iter().any(|it| it.strong_count() > 0)
    }

    #[inline]
    pub(super) fn log(&self, edit: impl Fn() -> Edit) {
        for edits in self.recorders.iter().filter_map(Weak::upgrade) {
            Recording(edits).with(|edits| edits.push(edit()));
        }
    }

    /// For a copy that has missed `edits`, and is to take the place of `current`.
    pub(crate) fn catch_up(&mut self, current: &Self, edits: Vec<Edit>) {
        self.recorders.clear();
        let written: Vec<_> = edits.iter().filter_map(Edit::written_image).collect();
        written.iter().for_each(|&id| self.give_up_image(id));
        edits.into_iter().for_each(|edit| self.perform(edit));
        for id in written {
            self.share_image_of(current, id);
        }
    }

    /// From now on, its edits go where those of `other` do.
    pub(crate) fn take_over_recorders(&mut self, other: &Self) {
        self.recorders.clone_from(&other.recorders);
    }

    pub(crate) fn perform(&mut self, edit: Edit) {
        self.log(|| edit.clone());
        match edit {
            Edit::Insert {
                parent,
                index,
                layer,
            } => _ = self.add_layer(parent, index, *layer),
            Edit::Remove(layer) => self.remove_subtree(layer),
            Edit::Move {
                layer,
                parent,
                index,
            } => {
                self.detach(layer);
                self.attach(layer, parent, index);
            }
            Edit::Background(color) => self.store_background(color),
            Edit::Set(layer, setting) => self.set_own(layer, setting),
            Edit::Blend(layer, blend) => self.store_blend(layer, blend),
            Edit::HitTesting {
                layer,
                tag,
                is_testable,
            } => self.store_hit_testing(layer, tag, is_testable),
            Edit::Replace(id, layer) => self.replace_own(id, *layer),
            Edit::AddImage(image) => _ = self.store_new_image(image),
            Edit::SetImage(id, image, texels) => self.store_image(id, image, texels),
            Edit::WriteImage(id, write) => self.store_write(id, write),
            Edit::ReleaseImage(id) => self.store_release(id),
            Edit::Animate(id, animation) => self.start_track(id, *animation),
            Edit::Control(id, control) => self.control_track(id, control),
            Edit::Scroll(layer, offset) => self.jump_to(layer, offset),
            Edit::GlideTo(layer, offset) => self.start_gliding_to(layer, offset),
            Edit::Scroller(layer, scroller) => self.store_scroller(layer, scroller),
            Edit::Push(layer, push) => _ = self.push(Some(layer), push),
            Edit::Time(seconds, to_output) => _ = self.move_to_time(seconds, to_output),
            Edit::Adopt(progress) => self.adopt(&progress),
        }
    }
}

impl Edit {
    pub(crate) fn written_image(&self) -> Option<ImageId> {
        match *self {
            Self::WriteImage(id, _) => Some(id),
            _ => None,
        }
    }
}
