//! The SVG files that layers show. Each is a tree of its own, whose layers edits can name.

use std::borrow::Cow;

use plyfold_geometry::Size;
use plyfold_svg::{Drawing, Options, Warning};
use plyfold_tree::SharedTree;
use rustc_hash::FxHashMap;

use super::assets::File;
use super::layers::Node;
use super::value::Value;
use super::{Fault, Reader};
use crate::drawing::kind_of;
use crate::slot::Slot;
use crate::stage::{Action, Step};
use crate::{SceneErrorKind, limits};

#[derive(Default)]
pub(super) struct Drawings {
    /// By their file and the bits of their size.
    trees: FxHashMap<(File, [u64; 2]), SharedTree>,
    /// The layer of each id, unless several drawings have it.
    pub(super) ids: FxHashMap<String, Option<Slot>>,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> Reader<'a> {
    pub(super) fn drawing(&mut self, value: Value<'a>, size: Size) -> Result<SharedTree, Fault> {
        // The tree refuses such a `rect`, and says why.
        let size = size.clamp(Size::zero(), Size::splat(plyfold_tree::MAX_MAGNITUDE));
        let key = (self.file(value)?, size.to_array().map(f64::to_bits));
        if let Some(tree) = self.drawings.trees.get(&key) {
            return Ok(tree.clone());
        }
        let options = Options::default().with_size(size);
        let drawing = Drawing::read(&self.assets.files[key.0], &options).map_err(|error| {
            let kind = match kind_of(&error) {
                SceneErrorKind::Limit => SceneErrorKind::Limit,
                _ => SceneErrorKind::File,
            };
            Fault::new(kind, value.json.offset(), format!("`svg` {error}"))
        })?;
        self.make_room_for(&drawing, value)?;
        for warning in drawing.warnings() {
            if !self.drawings.warnings.contains(warning) {
                self.drawings.warnings.push(warning.clone());
            }
        }
        for file in drawing.files() {
            if !self.assets.files.contains(file) {
                self.assets.files.push(file.clone());
            }
        }

        let (tree, root) = self.stage.add_tree(drawing.into_tree());
        self.nodes.push(Node::root(root));
        for step in self.stage.steps_that_fill(root) {
            self.note_layer(root, &step);
            self.steps.push(step);
        }
        self.drawings.trees.insert(key, tree.clone());
        Ok(tree)
    }

    fn make_room_for(&mut self, drawing: &Drawing, value: Value<'a>) -> Result<(), Fault> {
        let past = |things: &str, limit: usize| {
            let cause =
                format!("with this drawing, there are more {things} than the limit of {limit}");
            Err(Fault::limit(value.json.offset(), cause))
        };
        if self.trees.len() + self.drawings.trees.len() >= limits::TREES {
            return past("trees", limits::TREES);
        }
        if self.nodes.len() + drawing.tree().layer_count() > limits::LAYERS {
            return past("layers", limits::LAYERS);
        }
        self.count_texels(drawing.texel_count(), value)
    }

    fn note_layer(&mut self, root: Slot, step: &Step) {
        let Action::Insert { parent, layer, .. } = &step.action else {
            return;
        };
        self.nodes.push(Node {
            name: layer.name.clone().map(Cow::Owned),
            parent: Some(*parent),
            depth: self.nodes[parent.0].depth + 1,
            ..Node::root(root)
        });
        self.nodes[parent.0].children.push(step.slot);
        if let Some(id) = &layer.name {
            let entry = self.drawings.ids.entry(id.clone());
            entry
                .and_modify(|slot| *slot = None)
                .or_insert(Some(step.slot));
        }
    }
}
