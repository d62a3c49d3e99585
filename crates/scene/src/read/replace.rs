//! An edit that replaces all the children of a layer.
//!
//! It is read as removals and insertions, which check it. It is played as one stream for a painter,
//! so that only what differs is drawn again.

use plyfold_painter::Stream;

use super::value::Value;
use super::{Fault, Reader};
use crate::slot::Slot;
use crate::stage::{Action, Children, Step};

impl<'a> Reader<'a> {
    pub(super) fn replace_children(
        &mut self,
        slot: Slot,
        layers: Value<'a>,
        edit: Value<'a>,
    ) -> Result<(), Fault> {
        let first_step = self.steps.len();
        self.keep_living_followers();
        while let Some(&child) = self.nodes[slot.0].children.last() {
            self.remove(child, edit)?;
        }
        // What follows a scroller stops when that is removed. It would not if its layer were reused.
        let strands_a_follower = self.keep_living_followers();
        self.insert_all(slot, Some(layers))?;
        if !self.frames.is_empty() && !strands_a_follower {
            self.join_steps(slot, first_step);
        }
        Ok(())
    }

    /// Tells whether a layer has lost the scroller that it followed.
    fn keep_living_followers(&mut self) -> bool {
        let mut is_living = |slot| self.stage.with(slot, |tree, id| tree.contains(id));
        self.followers.retain(|&(follower, _)| is_living(follower));
        let count = self.followers.len();
        self.followers.retain(|&(_, scroller)| is_living(scroller));
        self.followers.len() < count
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
        let action = Action::Repaint(Box::new(Children { stream, slots }));
        self.steps.push(Step {
            slot: parent,
            action,
        });
    }
}
