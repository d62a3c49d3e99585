//! What the user has changed of the layers.
//!
//! A scene may set the same properties in every frame, so edits are kept, and made again after each
//! of the scene's own. It may also be built anew, as when it starts over, so an edit whose layer is gone
//! goes to the one that has its name.

use std::mem::{discriminant, swap};

use plyfold::{
    BlendMode, Clip, Content, Filter, Forest, GradientMask, Layer, LayerId, Mask, Transform, Tree,
    TreeError, layer_name, layers_named,
};

#[derive(Clone, Debug, PartialEq)]
enum Property {
    Content(Content),
    Transform(Transform),
    Opacity(f32),
    Clip(Option<Clip>),
    Masks(Vec<Mask>),
    GradientMasks(Vec<GradientMask>),
    Blend(BlendMode),
    Filters(Vec<Filter>),
    BackdropFilters(Vec<Filter>),
    Preserve3d(bool),
    BackfaceVisible(bool),
    Snap(bool),
}

impl Property {
    fn all_of(layer: Layer) -> [Self; 12] {
        [
            Self::Content(layer.content),
            Self::Transform(layer.transform),
            Self::Opacity(layer.opacity),
            Self::Clip(layer.clip),
            Self::Masks(layer.masks),
            Self::GradientMasks(layer.gradient_masks),
            Self::Blend(layer.blend),
            Self::Filters(layer.filters),
            Self::BackdropFilters(layer.backdrop_filters),
            Self::Preserve3d(layer.preserve_3d),
            Self::BackfaceVisible(layer.backface_visible),
            Self::Snap(layer.snap),
        ]
    }

    /// Gives `layer` this value, and takes the one that it had.
    fn swap_with(&mut self, layer: &mut Layer) {
        match self {
            Self::Content(value) => swap(value, &mut layer.content),
            Self::Transform(value) => swap(value, &mut layer.transform),
            Self::Opacity(value) => swap(value, &mut layer.opacity),
            Self::Clip(value) => swap(value, &mut layer.clip),
            Self::Masks(value) => swap(value, &mut layer.masks),
            Self::GradientMasks(value) => swap(value, &mut layer.gradient_masks),
            Self::Blend(value) => swap(value, &mut layer.blend),
            Self::Filters(value) => swap(value, &mut layer.filters),
            Self::BackdropFilters(value) => swap(value, &mut layer.backdrop_filters),
            Self::Preserve3d(value) => swap(value, &mut layer.preserve_3d),
            Self::BackfaceVisible(value) => swap(value, &mut layer.backface_visible),
            Self::Snap(value) => swap(value, &mut layer.snap),
        }
    }
}

struct Edit {
    layer: LayerId,
    name: String,
    /// What the scene last gave the property.
    original: Property,
    value: Property,
}

impl Edit {
    /// Makes it again, after the scene's own edits.
    fn renew(&mut self, tree: &mut Tree) -> Result<(), TreeError> {
        let mut replaced = replace(tree, self.layer, &self.value);
        if let Err(TreeError::UnknownLayer(_)) = replaced
            && let [namesake] = layers_named(tree, &self.name)[..]
        {
            self.layer = namesake;
            replaced = replace(tree, namesake, &self.value);
        }
        let replaced = replaced?;
        if replaced != self.value {
            self.original = replaced;
        }
        Ok(())
    }
}

#[derive(Default)]
pub(crate) struct Edits {
    /// At most one for each property of a layer.
    made: Vec<Edit>,
    asked: Vec<(LayerId, Property)>,
    must_undo: bool,
    /// Why the last that was asked for was refused, or one that was made was dropped.
    refusal: Option<String>,
}

impl Edits {
    pub(crate) fn is_empty(&self) -> bool {
        self.made.is_empty() && self.asked.is_empty() && !self.must_undo
    }

    /// Asks for the properties in which the two differ.
    pub(crate) fn ask(&mut self, layer: LayerId, before: Layer, after: Layer) {
        let pairs = std::iter::zip(Property::all_of(before), Property::all_of(after));
        let changed = pairs.filter(|(before, after)| before != after);
        self.asked.extend(changed.map(|(_, after)| (layer, after)));
    }

    /// Gives `properties` the edits of `layer`. One that changes no pixel makes no frame that has it.
    pub(crate) fn lay_over(&self, layer: LayerId, properties: &mut Layer) {
        for edit in self.made.iter().filter(|edit| edit.layer == layer) {
            edit.value.clone().swap_with(properties);
        }
    }

    pub(crate) fn ask_to_undo(&mut self) {
        self.must_undo = true;
    }

    pub(crate) fn count(&self) -> usize {
        self.made.len()
    }

    pub(crate) fn refusal(&self) -> Option<&str> {
        self.refusal.as_deref()
    }

    pub(crate) fn apply(&mut self, tree: &mut Tree) {
        self.made.retain_mut(|edit| {
            let Err(error) = edit.renew(tree) else {
                return true;
            };
            let name = &edit.name;
            self.refusal = Some(match error {
                TreeError::UnknownLayer(_) | TreeError::UnknownImage(_) => {
                    format!("The edit of {name} is dropped: what it changed is gone")
                }
                error => describe(name, &error),
            });
            false
        });
        if std::mem::take(&mut self.must_undo) {
            self.refusal = None;
            for edit in self.made.drain(..).rev() {
                let undone = replace(tree, edit.layer, &edit.original);
                if let Err(error) = undone {
                    self.refusal = Some(describe(&edit.name, &error));
                }
            }
        }
        for (layer, value) in std::mem::take(&mut self.asked) {
            let name = layer_name(tree, layer);
            match replace(tree, layer, &value) {
                Ok(original) => self.keep(Edit {
                    layer,
                    name,
                    original,
                    value,
                }),
                Err(error) => self.refusal = Some(describe(&name, &error)),
            }
        }
    }

    fn keep(&mut self, mut edit: Edit) {
        let is_same = |made: &Edit| {
            made.layer == edit.layer && discriminant(&made.value) == discriminant(&edit.value)
        };
        if let Some(index) = self.made.iter().position(is_same) {
            edit.original = self.made.remove(index).original;
        }
        self.made.push(edit);
        self.refusal = None;
    }
}

/// The tree's own message calls a layer without a name by its handle.
fn describe(name: &str, error: &TreeError) -> String {
    match error {
        TreeError::Invalid { field, problem, .. } => format!("{name}: `{field}` {problem}"),
        _ => format!("{name}: {error}"),
    }
}

/// Sets a property of a layer of `host`, or of any tree that it shows, and gives the value that it had.
fn replace(host: &mut Tree, layer: LayerId, value: &Property) -> Result<Property, TreeError> {
    let update = |tree: &mut Tree| {
        let mut property = value.clone();
        tree.update(layer, |layer| property.swap_with(layer))?;
        Ok(property)
    };
    if layer.tree() == host.id() {
        return update(host);
    }
    let shared = Forest::new(host).trees().find_map(|tree| {
        let mut embedded = tree.embedded().map(|(_, shared)| shared);
        let holder = embedded.find(|shared| shared.snapshot().id() == layer.tree());
        holder.cloned()
    });
    match shared {
        Some(shared) => shared.edit(update),
        // That gives the error for a layer that is unknown.
        None => update(host),
    }
}

#[cfg(test)]
mod tests {
    use plyfold::{Color, SharedTree, TreeContent, rect};

    use super::*;

    fn ask(edits: &mut Edits, tree: &Tree, id: LayerId, change: impl FnOnce(Layer) -> Layer) {
        let before = tree.layer(id).unwrap().clone();
        edits.ask(id, before.clone(), change(before));
    }

    #[test]
    fn an_edit_outlasts_the_scenes_own_and_leaves_the_rest_to_them() {
        let (mut tree, mut edits) = (Tree::new(), Edits::default());
        let id = tree.insert(tree.root(), Layer::group()).unwrap();
        for opacity in [0.5, 0.25] {
            ask(&mut edits, &tree, id, |layer| layer.with_opacity(opacity));
            edits.apply(&mut tree);
        }
        let revision = tree.revision();
        edits.apply(&mut tree);
        assert_eq!((edits.count(), tree.revision()), (1, revision));

        let moved = Transform::translate(3.0, 4.0);
        tree.set_transform(id, moved).unwrap();
        tree.set_opacity(id, 0.75).unwrap();
        edits.apply(&mut tree);
        let expected = Layer::group().with_transform(moved);
        assert_eq!(tree.layer(id), Some(&expected.clone().with_opacity(0.25)));

        edits.ask_to_undo();
        edits.apply(&mut tree);
        let latest = expected.with_opacity(0.75);
        assert_eq!((tree.layer(id), edits.count()), (Some(&latest), 0));
    }

    #[test]
    fn an_edit_goes_to_the_layer_with_its_name_in_a_new_tree_or_says_that_there_is_none() {
        let build = |opacity| {
            let mut tree = Tree::new();
            let id = tree.insert(tree.root(), Layer::group().with_opacity(opacity));
            (tree, id.unwrap())
        };
        let ((mut old, id), mut edits) = (build(1.0), Edits::default());
        ask(&mut edits, &old, id, |layer| layer.with_opacity(0.5));
        edits.apply(&mut old);
        let (mut new, id) = build(0.75);
        edits.apply(&mut new);
        assert_eq!(new.layer(id).unwrap().opacity, 0.5);
        edits.ask_to_undo();
        edits.apply(&mut new);
        assert_eq!(new.layer(id).unwrap().opacity, 0.75);

        ask(&mut edits, &new, id, |layer| layer.with_opacity(0.5));
        edits.apply(&mut new);
        edits.apply(&mut Tree::new());
        assert!(edits.refusal().unwrap().contains("root/0 is dropped"));
        assert_eq!(edits.count(), 0);
    }

    #[test]
    fn a_refused_edit_is_dropped_with_its_reason() {
        let (mut tree, mut edits) = (Tree::new(), Edits::default());
        let id = tree.insert(tree.root(), Layer::group()).unwrap();
        let blur = Filter::Blur(2.0);
        ask(&mut edits, &tree, id, |it| it.with_backdrop_filter(blur));
        edits.apply(&mut tree);
        assert!(edits.refusal().unwrap().contains("clip"));
        assert_eq!((tree.layer(id), edits.count()), (Some(&Layer::group()), 0));
    }

    #[test]
    fn a_layer_of_an_embedded_tree_is_edited_there() {
        let (mut host, mut inner, mut edits) = (Tree::new(), Tree::new(), Edits::default());
        let area = rect(0.0, 0.0, 9.0, 9.0);
        let square = Layer::color(Color::BLACK, area);
        let id = inner.insert(inner.root(), square).unwrap();
        ask(&mut edits, &inner, id, |layer| layer.with_opacity(0.5));
        let inner = SharedTree::new(inner);
        let tab = Layer::new(TreeContent::new(inner.clone(), area));
        host.insert(host.root(), tab).unwrap();
        edits.apply(&mut host);
        assert_eq!(inner.snapshot().layer(id).unwrap().opacity, 0.5);
    }
}
