//! What the user has changed of the layers.
//!
//! A scene may set the same properties in every frame, so edits are kept, and made again after each
//! of the scene's own.

use std::mem::discriminant;

use plyfold::{
    BlendMode, Clip, Content, Filter, Forest, GradientMask, Layer, LayerId, Mask, Transform, Tree,
    TreeError,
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

    fn set(self, layer: &mut Layer) {
        match self {
            Self::Content(value) => layer.content = value,
            Self::Transform(value) => layer.transform = value,
            Self::Opacity(value) => layer.opacity = value,
            Self::Clip(value) => layer.clip = value,
            Self::Masks(value) => layer.masks = value,
            Self::GradientMasks(value) => layer.gradient_masks = value,
            Self::Blend(value) => layer.blend = value,
            Self::Filters(value) => layer.filters = value,
            Self::BackdropFilters(value) => layer.backdrop_filters = value,
            Self::Preserve3d(value) => layer.preserve_3d = value,
            Self::BackfaceVisible(value) => layer.backface_visible = value,
            Self::Snap(value) => layer.snap = value,
        }
    }
}

struct Edit {
    layer: LayerId,
    original: Property,
    value: Property,
}

#[derive(Default)]
pub(crate) struct Edits {
    /// At most one for each property of a layer.
    made: Vec<Edit>,
    asked: Vec<Edit>,
    must_undo: bool,
    /// Why the tree refused the last that was asked for.
    refusal: Option<String>,
}

impl Edits {
    /// Asks for the properties in which the two differ.
    pub(crate) fn ask(&mut self, layer: LayerId, before: Layer, after: Layer) {
        let pairs = std::iter::zip(Property::all_of(before), Property::all_of(after));
        for (original, value) in pairs.filter(|(original, value)| original != value) {
            self.asked.push(Edit {
                layer,
                original,
                value,
            });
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
        if std::mem::take(&mut self.must_undo) {
            self.refusal = None;
            for edit in self.made.drain(..).rev() {
                // The layer may be gone.
                _ = set(tree, edit.layer, &edit.original);
            }
        }
        for mut edit in std::mem::take(&mut self.asked) {
            let refusal = set(tree, edit.layer, &edit.value).err();
            self.refusal = refusal.map(|error| error.to_string());
            if self.refusal.is_some() {
                continue;
            }
            let is_replaced = |made: &Edit| {
                made.layer == edit.layer && discriminant(&made.value) == discriminant(&edit.value)
            };
            if let Some(index) = self.made.iter().position(is_replaced) {
                edit.original = self.made.remove(index).original;
            }
            self.made.push(edit);
        }
        self.made
            .retain(|edit| set(tree, edit.layer, &edit.value).is_ok());
    }
}

/// Sets a property of a layer of `host`, or of any tree that it shows.
fn set(host: &mut Tree, layer: LayerId, property: &Property) -> Result<(), TreeError> {
    let update = |tree: &mut Tree| tree.update(layer, |layer| property.clone().set(layer));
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
        assert_eq!((tree.layer(id), edits.count()), (Some(&expected), 0));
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
