//! The edits of later frames.

use plyfold_geometry::Color;

use super::fields::{Field, Fields};
use super::value::{Value, optional};
use super::{Fault, Reader};
use crate::slot::Slot;
use crate::stage::{Action, Stage};

impl<'a> Reader<'a> {
    pub(super) fn edit(&mut self, edit: Value<'a>) -> Result<(), Fault> {
        self.current = None;
        let names = ["layer", "tree", "at", "set", "remove", "insert", "move_to"];
        let [layer, tree, at, set, remove, insert, move_to] =
            edit.fields_or_null("an edit", &names)?;
        let [layer, tree, at, set, remove, insert] =
            [layer, tree, at, set, remove, insert].map(|field| field?.given());
        let slot = match (layer, tree) {
            (Some(_), Some(tree)) => {
                return Err(tree.fault("an edit names a `layer` or a `tree`, not both"));
            }
            (Some(layer), None) => self.named(layer)?,
            (None, Some(tree)) => self.embedded(tree)?.1,
            (None, None) => Stage::ROOT,
        };
        self.current = Some(slot);
        if let (Some(at), None, None) = (at, insert, move_to) {
            return Err(at.fault("`at` needs `insert` or `move_to` beside it"));
        }
        match (set, remove, insert, move_to) {
            (Some(set), None, None, None) => self.set(slot, set),
            (None, Some(remove), None, None) => {
                edit.needs("`remove`", "layer", layer)?;
                if remove.bool()? {
                    self.remove(slot, edit)
                } else {
                    Ok(())
                }
            }
            (None, None, Some(insert), None) => {
                let (slot, children) =
                    self.insert_one(slot, index(at, self.nodes[slot.0].children.len())?, insert)?;
                self.insert_all(slot, children)
            }
            (None, None, None, Some(parent)) => {
                edit.needs("`move_to`", "layer", layer)?;
                let node = &self.nodes[slot.0];
                let parent =
                    optional(Some(parent), |parent| self.named(parent))?.unwrap_or(node.root);
                let siblings =
                    self.nodes[parent.0].children.len() - usize::from(node.parent == Some(parent));
                self.move_to(slot, parent, index(at, siblings)?, edit)
            }
            _ => {
                Err(edit
                    .fault("an edit has exactly one of `set`, `remove`, `insert` and `move_to`"))
            }
        }
    }

    pub(super) fn set(&mut self, slot: Slot, object: Value<'a>) -> Result<(), Fault> {
        let fields = Fields::read(object)?;
        if fields
            .iter()
            .all(|(field, _)| matches!(field, Field::Transform | Field::Opacity))
        {
            return self.set_placement(slot, &fields, object);
        }

        let mut layer = self
            .stage
            .with(slot, |tree, id| tree.own_layer(id))
            .unwrap_or_default();
        self.apply(slot, &mut layer, &fields, object)?;
        self.play(slot, Action::Replace(Box::new(layer)), object)?;
        if let Some(animations) = fields[Field::Animations] {
            self.animations.push((slot, animations));
        }
        if let Some(background) = fields[Field::Background] {
            self.set_background(slot, Some(background), object)?;
        }
        if let Some(layers) = fields[Field::Layers] {
            self.replace_children(slot, layers, object)?;
        }
        Ok(())
    }

    /// The tree has cheaper edits for a transform and an opacity than for a whole layer.
    fn set_placement(
        &mut self,
        slot: Slot,
        fields: &Fields<'a>,
        object: Value<'a>,
    ) -> Result<(), Fault> {
        if fields[Field::Transform].is_some() {
            let transform =
                optional(fields[Field::Transform], Value::transform)?.unwrap_or_default();
            self.play(slot, Action::Transform(transform), object)?;
        }
        if fields[Field::Opacity].is_some() {
            let opacity = optional(fields[Field::Opacity], Value::fraction)?.unwrap_or(1.0);
            self.play(slot, Action::Opacity(opacity), object)?;
        }
        Ok(())
    }

    pub(super) fn set_background(
        &mut self,
        root: Slot,
        color: Option<Value<'a>>,
        object: Value<'a>,
    ) -> Result<(), Fault> {
        self.play(
            root,
            Action::Background(optional(color, Value::color)?.unwrap_or(Color::WHITE)),
            object,
        )
    }
}

/// The place that `at` asks for among `siblings`; by default, in front.
fn index(at: Option<Value<'_>>, siblings: usize) -> Result<usize, Fault> {
    let Some(at) = at else { return Ok(siblings) };
    let index = at.whole()?;
    if index <= siblings {
        Ok(index)
    } else {
        Err(at.must_be(&format!("from 0 to {siblings}, the number of siblings")))
    }
}
