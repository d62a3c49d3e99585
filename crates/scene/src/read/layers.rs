//! Layers as the file names them, and their coming and going.

use std::borrow::Cow;

use plyfold_tree::Layer;

use super::content::ContentFields;
use super::fields::{Field, Fields};
use super::spelling::{shortened, suggestion};
use super::value::{Value, optional};
use super::{Fault, Reader};
use crate::limits;
use crate::slot::Slot;
use crate::stage::Action;

/// What the reader knows of a layer, as of the edit that it has come to.
pub(super) struct Node<'a> {
    pub(super) name: Option<Cow<'a, str>>,
    pub(super) root: Slot,
    pub(super) parent: Option<Slot>,
    pub(super) children: Vec<Slot>,
    pub(super) depth: usize,
    pub(super) content: ContentFields<'a>,
}

impl Node<'_> {
    pub(super) fn root(root: Slot) -> Self {
        Self {
            name: None,
            root,
            parent: None,
            children: Vec::new(),
            depth: 0,
            content: ContentFields::default(),
        }
    }
}

impl<'a> Reader<'a> {
    /// Adds the layers of a list, with all inside them, in front of the children of `parent`.
    pub(super) fn insert_all(
        &mut self,
        parent: Slot,
        list: Option<Value<'a>>,
    ) -> Result<(), Fault> {
        let mut pending =
            Vec::from_iter(optional(list, Value::list)?.map(|layers| (parent, layers)));
        while let Some((parent, layers)) = pending.last_mut() {
            let (parent, Some(object)) = (*parent, layers.next()) else {
                pending.pop();
                continue;
            };
            let (slot, children) =
                self.insert_one(parent, self.nodes[parent.0].children.len(), object)?;
            pending.extend(optional(children, Value::list)?.map(|layers| (slot, layers)));
        }
        Ok(())
    }

    /// Adds a layer, and returns the list of its children for the caller to add.
    pub(super) fn insert_one(
        &mut self,
        parent: Slot,
        index: usize,
        object: Value<'a>,
    ) -> Result<(Slot, Option<Value<'a>>), Fault> {
        let (root, depth) = (self.nodes[parent.0].root, self.nodes[parent.0].depth + 1);
        if depth > limits::DEPTH {
            return Err(Fault::too_deep(object.json.offset()));
        }
        let slot = self.stage.add_slot(parent);
        // Known this early so that any message about the layer can use it.
        let name = object.peek("name").and_then(|name| name.string().ok());
        self.nodes.push(Node {
            name,
            parent: Some(parent),
            depth,
            ..Node::root(root)
        });
        self.nodes[parent.0].children.insert(index, slot);
        self.current = Some(slot);

        let (fields, mut layer) = (Fields::read(object)?, Box::new(Layer::group()));
        self.apply(slot, &mut layer, &fields, object)?;
        self.play(
            slot,
            Action::Insert {
                parent,
                index,
                layer,
            },
            object,
        )?;
        if let Some(animations) = fields.given(Field::Animations) {
            self.animations.push((slot, animations));
        }
        Ok((slot, fields[Field::Layers]))
    }

    pub(super) fn remove(&mut self, slot: Slot, edit: Value<'a>) -> Result<(), Fault> {
        self.play(slot, Action::Remove, edit)?;
        self.detach(slot);
        let mut pending = vec![slot];
        while let Some(slot) = pending.pop() {
            self.rename(slot, None)?;
            pending.append(&mut self.nodes[slot.0].children);
        }
        Ok(())
    }

    pub(super) fn move_to(
        &mut self,
        slot: Slot,
        parent: Slot,
        index: usize,
        edit: Value<'a>,
    ) -> Result<(), Fault> {
        if self.nodes[slot.0].root != self.nodes[parent.0].root {
            return Err(edit.fault("a layer cannot move to another tree"));
        }
        self.play(slot, Action::Move { parent, index }, edit)?;
        self.detach(slot);
        self.nodes[slot.0].parent = Some(parent);
        self.nodes[parent.0].children.insert(index, slot);
        let mut pending = vec![(slot, self.nodes[parent.0].depth + 1)];
        while let Some((slot, depth)) = pending.pop() {
            if depth > limits::DEPTH {
                return Err(Fault::too_deep(edit.json.offset()));
            }
            let node = &mut self.nodes[slot.0];
            if std::mem::replace(&mut node.depth, depth) != depth {
                pending.extend(node.children.iter().map(|&child| (child, depth + 1)));
            }
        }
        Ok(())
    }

    fn detach(&mut self, slot: Slot) {
        let Some(parent) = self.nodes[slot.0].parent else {
            return;
        };
        let siblings = &mut self.nodes[parent.0].children;
        if let Some(index) = siblings.iter().rposition(|&sibling| sibling == slot) {
            siblings.remove(index);
        }
    }

    /// Gives `slot` a name that no other living layer has, or none.
    pub(super) fn rename(
        &mut self,
        slot: Slot,
        value: Option<Value<'a>>,
    ) -> Result<Option<String>, Fault> {
        let name = optional(value, Value::string)?;
        if let Some(old) = self.nodes[slot.0]
            .name
            .as_ref()
            .filter(|&old| self.names.get(old) == Some(&slot))
        {
            self.names.remove(old);
        }
        if let (Some(name), Some(value)) = (&name, value)
            && self.names.insert(name.clone(), slot).is_some()
        {
            return Err(value.fault(format!(
                "another layer already has the name {:?}",
                shortened(name)
            )));
        }
        self.nodes[slot.0].name.clone_from(&name);
        Ok(name.map(Cow::into_owned))
    }

    pub(super) fn named(&self, value: Value<'a>) -> Result<Slot, Fault> {
        let name = value.string()?;
        if let Some(&slot) = self.names.get(&name) {
            return Ok(slot);
        }
        let shown = shortened(&name);
        match self.drawings.ids.get(&*name) {
            Some(&Some(slot)) if self.nodes[slot.0].name.as_ref() == Some(&name) => Ok(slot),
            Some(None) => Err(value.fault(format!("several drawings have the id {shown:?}"))),
            _ => {
                let ids = self.drawings.ids.keys().map(String::as_str);
                let known = self.names.keys().map(|name| &**name).chain(ids);
                let hint = suggestion(&name, known.filter(|&it| it != name)).unwrap_or_default();
                Err(value.fault(format!(
                    "no layer has the name {shown:?} at this point{hint}"
                )))
            }
        }
    }

    /// A layer's name in quotes, or else the way to it from a layer that has one. Roots are no
    /// layers of the file.
    pub(super) fn describe(&self, mut slot: Slot) -> Option<String> {
        const LONGEST: usize = 6;
        let mut steps = Vec::new();
        loop {
            let node = &self.nodes[slot.0];
            match (&node.name, node.parent) {
                (Some(name), _) => steps.push(format!("{:?}", shortened(name))),
                (None, Some(_)) if steps.len() == LONGEST => steps.push("…".to_owned()),
                (None, Some(parent)) => {
                    let index = self.nodes[parent.0]
                        .children
                        .iter()
                        .position(|&child| child == slot)?;
                    steps.push(format!("layers[{index}]"));
                    slot = parent;
                    continue;
                }
                (None, None) => {}
            }
            steps.reverse();
            return (!steps.is_empty()).then(|| steps.join("."));
        }
    }
}
