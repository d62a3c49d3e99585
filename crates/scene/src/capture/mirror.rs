//! One tree as the file has it so far, and the edits that bring that up to date.

use plyfold_tree::{Change, Forest, LayerId, Revision, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Writer;
use super::json::Members;
use crate::{FileProblem, limits};

struct Written {
    /// As a JSON string; `null` for the root.
    name: String,
    members: Members,
    parent: Option<LayerId>,
    children: Vec<LayerId>,
}

pub(super) struct Mirror {
    root: LayerId,
    /// How an edit of the root starts.
    root_address: String,
    revision: Revision,
    layers: FxHashMap<LayerId, Written>,
}

impl Mirror {
    /// The mirror, and the members of the object that holds the tree as it is now.
    pub(super) fn new(
        writer: &mut Writer,
        forest: &Forest<'_>,
        tree: &Tree,
        root_address: String,
    ) -> Result<(Self, String), FileProblem> {
        let root = tree.root();
        let mut mirror = Self {
            root,
            root_address,
            revision: tree.revision(),
            layers: FxHashMap::default(),
        };
        let members = writer.members(forest, tree, root)?;
        let mut text = members.only(|field| field == "background").joined();
        let own = members.only(|field| field != "background").joined();
        if !own.is_empty() {
            text += &format!(", \"root\": {{{own}}}");
        }
        let children = tree.children(root).to_vec();
        mirror.layers.insert(
            root,
            Written {
                name: "null".to_owned(),
                members,
                parent: None,
                children,
            },
        );

        text += ", \"layers\": [";
        let mut pending = vec![tree.children(root).iter()];
        while let Some(siblings) = pending.last_mut() {
            let Some(&id) = siblings.next() else {
                pending.pop();
                text += if pending.is_empty() { "]" } else { "]}" };
                continue;
            };
            check_depth(pending.len())?;
            text += if text.ends_with('[') { "\n{" } else { ",\n{" };
            text += &mirror.add(writer, forest, tree, id, tree.children(id).to_vec())?;
            if tree.children(id).is_empty() {
                text += "}";
            } else {
                text += ", \"layers\": [";
                pending.push(tree.children(id).iter());
            }
        }
        Ok((mirror, text))
    }

    /// Notes a new layer, and returns its members without its children.
    fn add(
        &mut self,
        writer: &mut Writer,
        forest: &Forest<'_>,
        tree: &Tree,
        id: LayerId,
        children: Vec<LayerId>,
    ) -> Result<String, FileProblem> {
        if writer.layer_names.len() == limits::LAYERS {
            return Err(FileProblem::Content(format!(
                "there are more layers than the limit of {}",
                limits::LAYERS
            )));
        }
        let name = writer.new_name(tree.name(id));
        let members = writer.members(forest, tree, id)?;
        let text = Members::default()
            .with("name", name.clone())
            .followed_by(&members)
            .joined();
        self.layers.insert(
            id,
            Written {
                name,
                members,
                parent: tree.parent(id),
                children,
            },
        );
        Ok(text)
    }

    /// Adds the edits for all that changed in `tree` to the writer's.
    pub(super) fn follow(
        &mut self,
        writer: &mut Writer,
        forest: &Forest<'_>,
        tree: &Tree,
    ) -> Result<(), FileProblem> {
        let changes = tree
            .changes_since(self.revision)
            .filter(|_| tree.root() == self.root);
        let (mut touched, mut is_reshaped) = (FxHashSet::default(), changes.is_none());
        if changes.is_none() {
            self.adopt(writer, tree.root());
            touched.extend(self.layers.keys());
        }
        for change in changes.into_iter().flatten() {
            match change {
                Change::Background => _ = touched.insert(self.root),
                Change::Placement(id) | Change::Appearance(id) | Change::HitTesting(id) => {
                    touched.insert(id);
                }
                Change::Texels(image, _) => touched.extend(tree.image_users(image)),
                Change::ImageDropped(_) => {}
                _ => is_reshaped = true,
            }
        }
        touched.extend(
            writer
                .assets
                .externals
                .keys()
                .flat_map(|&image| tree.image_users(image)),
        );
        self.revision = tree.revision();

        if is_reshaped {
            self.remove_dead(writer, tree);
            self.arrange(writer, forest, tree)?;
        }
        let mut touched = Vec::from_iter(touched.into_iter().filter(|&id| tree.contains(id)));
        touched.sort_by_key(|id| id.index());
        for id in touched {
            let members = writer.members(forest, tree, id)?;
            let Some(written) = self.layers.get_mut(&id) else {
                continue;
            };
            let set = members.changed_from(&written.members).joined();
            written.members = members;
            if !set.is_empty() {
                writer
                    .edits
                    .push(self.edit(id, &format!(r#""set": {{{set}}}"#)));
            }
        }
        Ok(())
    }

    /// Lets the root of another tree take the place of this one's.
    fn adopt(&mut self, writer: &mut Writer, root: LayerId) {
        if root != self.root
            && let Some(written) = self.layers.remove(&self.root)
        {
            writer
                .edits
                .push(self.edit(self.root, r#""set": {"layers": []}"#));
            self.layers = FxHashMap::from_iter([(
                root,
                Written {
                    children: Vec::new(),
                    ..written
                },
            )]);
            self.root = root;
        }
    }

    /// A living layer that had been inside a dead one goes with it, and is inserted anew.
    fn remove_dead(&mut self, writer: &mut Writer, tree: &Tree) {
        let (mut living, mut dead) = (vec![self.root], Vec::new());
        while let Some(written) = living.pop().and_then(|id| self.layers.get_mut(&id)) {
            dead.extend(
                written
                    .children
                    .extract_if(.., |&mut child| !tree.contains(child)),
            );
            living.extend(&written.children);
        }
        writer
            .edits
            .extend(dead.iter().map(|&id| self.edit(id, r#""remove": true"#)));
        while let Some(written) = dead.pop().and_then(|id| self.layers.remove(&id)) {
            dead.extend(written.children);
        }
    }

    /// From the root down, so that no move makes a cycle on the way.
    fn arrange(
        &mut self,
        writer: &mut Writer,
        forest: &Forest<'_>,
        tree: &Tree,
    ) -> Result<(), FileProblem> {
        let mut pending = vec![(self.root, 0)];
        while let Some((parent, depth)) = pending.pop() {
            check_depth(depth)?;
            for (index, &child) in tree.children(parent).iter().enumerate() {
                match self.layers[&parent].children[index..] {
                    [there, ..] if there == child => {}
                    // One move of the layer in the way spares one of each layer after it.
                    [in_the_way, next, ref rest @ ..] if next == child => {
                        self.move_to(writer, in_the_way, parent, index + 1 + rest.len());
                    }
                    _ if self.layers.contains_key(&child) => {
                        self.move_to(writer, child, parent, index)
                    }
                    _ => {
                        let members = self.add(writer, forest, tree, child, Vec::new())?;
                        self.layers
                            .entry(parent)
                            .and_modify(|parent| parent.children.insert(index, child));
                        writer.edits.push(self.edit(
                            parent,
                            &format!(r#""insert": {{{members}}}, "at": {index}"#),
                        ));
                    }
                }
                pending.push((child, depth + 1));
            }
        }
        Ok(())
    }

    fn move_to(&mut self, writer: &mut Writer, id: LayerId, parent: LayerId, index: usize) {
        if let Some(old_parent) = self
            .layers
            .get_mut(&id)
            .and_then(|written| written.parent.replace(parent))
        {
            self.layers
                .entry(old_parent)
                .and_modify(|old| old.children.retain(|&sibling| sibling != id));
        }
        self.layers
            .entry(parent)
            .and_modify(|parent| parent.children.insert(index, id));
        writer.edits.push(self.edit(
            id,
            &format!(r#""move_to": {}, "at": {index}"#, self.layers[&parent].name),
        ));
    }

    /// The edit of a layer that has the members `action`.
    fn edit(&self, id: LayerId, action: &str) -> String {
        if id == self.root {
            format!("{{{}{action}}}", self.root_address)
        } else {
            format!(r#"{{"layer": {}, {action}}}"#, self.layers[&id].name)
        }
    }
}

fn check_depth(depth: usize) -> Result<(), FileProblem> {
    if depth > limits::DEPTH {
        return Err(FileProblem::Content(format!(
            "the nesting is deeper than the limit of {} layers",
            limits::DEPTH
        )));
    }
    Ok(())
}
