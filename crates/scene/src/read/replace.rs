//! An edit that replaces all the children of a layer.
//!
//! It is read as removals and insertions, which check it. It is played as one stream for a painter,
//! so that only what differs is drawn again.

use plyfold_painter::Stream;
use rustc_hash::{FxHashMap, FxHashSet};

use super::value::Value;
use super::{Fault, Reader};
use crate::repaint::Children;
use crate::slot::Slot;
use crate::stage::{Action, Stage, Step};

#[derive(Default)]
pub(super) struct Replacements {
    /// The layers whose children have been replaced so far, and in which nothing else was edited since.
    only_replaced: FxHashSet<Slot>,
    /// Those in which something was.
    also_edited: FxHashSet<Slot>,
    /// Whether an edit makes layers snap or share a 3D space that did not, or the other way.
    changes_rules: bool,
    /// The layers whose animations follow each scroller.
    pub(super) followers: FxHashMap<Slot, Vec<Slot>>,
}

impl Replacements {
    /// Tells each replacement of a whole scene whether it has its layers to itself.
    pub(super) fn settle(&self, frames: &mut [Vec<Step>]) {
        for Step { slot, action } in frames.iter_mut().flatten() {
            if let Action::Repaint(children) = action {
                children.are_only_replaced &=
                    !self.changes_rules && !self.also_edited.contains(slot);
            }
        }
    }
}

impl<'a> Reader<'a> {
    pub(super) fn replace_children(
        &mut self,
        slot: Slot,
        layers: Value<'a>,
        edit: Value<'a>,
    ) -> Result<(), Fault> {
        let (first_step, followers) = (self.steps.len(), self.followers_of_children(slot));
        // The steps of this edit are not another kind.
        self.replacements.only_replaced.remove(&slot);
        while let Some(&child) = self.nodes[slot.0].children.last() {
            self.remove(child, edit)?;
        }
        // What follows a scroller stops when that is removed. It would not if its layer were reused.
        let is_living = |&slot: &Slot| self.stage.with(slot, |tree, id| tree.contains(id));
        let strands_a_follower = followers.iter().any(is_living);
        self.insert_all(slot, Some(layers))?;
        if strands_a_follower {
            self.replacements.also_edited.insert(slot);
        } else if !self.frames.is_empty() {
            self.join_steps(slot, first_step);
            self.replacements.only_replaced.insert(slot);
        }
        Ok(())
    }

    /// Takes note of a step that is about to be played.
    pub(super) fn watch_replaced(&mut self, step: &Step) {
        if self.replacements.only_replaced.is_empty() {
            return;
        }
        let mut around = self.nodes[step.slot.0].parent;
        let mut changes_rules = false;
        match &step.action {
            Action::Replace(new) => self.stage.with(step.slot, |tree, id| {
                let old = tree.unnamed_layer(id).unwrap_or_default();
                changes_rules = (old.snap, old.preserve_3d) != (new.snap, new.preserve_3d);
            }),
            &Action::Move { parent, .. } => {
                self.note_edit_in(around);
                around = Some(parent);
                changes_rules = self.stage.with(parent, |tree, id| {
                    let mut lineage = std::iter::successors(Some(id), |&it| tree.parent(it));
                    lineage.any(|it| tree.unnamed_layer(it).is_some_and(|layer| layer.snap))
                });
            }
            _ => {}
        }
        self.note_edit_in(around);
        self.replacements.changes_rules |= changes_rules;
    }

    fn note_edit_in(&mut self, parent: Option<Slot>) {
        for slot in std::iter::successors(parent, |slot| self.nodes[slot.0].parent) {
            if self.replacements.only_replaced.remove(&slot) {
                self.replacements.also_edited.insert(slot);
            }
        }
    }

    fn followers_of_children(&mut self, parent: Slot) -> Vec<Slot> {
        let (mut followers, mut pending) = (Vec::new(), self.nodes[parent.0].children.clone());
        while let Some(slot) = pending.pop() {
            followers.extend(
                self.replacements
                    .followers
                    .remove(&slot)
                    .into_iter()
                    .flatten(),
            );
            pending.extend_from_slice(&self.nodes[slot.0].children);
        }
        followers
    }

    /// Makes one step of those from `first` on that removed and inserted layers in `parent`.
    fn join_steps(&mut self, parent: Slot, first: usize) {
        let root = self.nodes[parent.0].root;
        let (mut stream, mut slots, mut open) = (Stream::new(), Vec::new(), Vec::new());
        for step in self.steps.split_off(first) {
            match step.action {
                _ if self.nodes[step.slot.0].root != root => self.steps.push(step),
                Action::Remove => {}
                Action::Insert { parent, layer, .. } => {
                    while open.pop_if(|&mut innermost| innermost != parent).is_some() {
                        stream.pop();
                    }
                    stream.push(*layer);
                    open.push(step.slot);
                    slots.push(step.slot);
                }
                _ => self.steps.push(step),
            }
        }
        open.iter().for_each(|_| stream.pop());
        let action = Action::Repaint(Box::new(Children {
            stream,
            slots,
            // An embedded tree snaps if its host does, and a painter cannot see that.
            are_only_replaced: root == Stage::ROOT,
        }));
        self.steps.push(Step {
            slot: parent,
            action,
        });
    }
}
