//! Whether a layer is kept short or whole makes no difference to a reader.

use std::borrow::Cow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use fastrand::Rng;
use plyfold_geometry::{Color, Size, TexelSize, Transform, rect};
use plyfold_tree::{
    BlendMode, Change, Content, Filter, Image, ImageContent, ImageId, Layer, LayerId, Mask,
    Sampling, Tree, TreeError,
};

use crate::{changes, image, square, tree_of};

fn random_content(random: &mut Rng, images: [ImageId; 2]) -> Content {
    let bounds = rect(0.0, 0.0, random.u8(1..3).into(), 1.0);
    let color = random.choice([Color::WHITE, Color::BLACK]).unwrap();
    let shown = ImageContent::new(random.choice(images).unwrap(), bounds).with_tint(color);
    match random.u8(..16) {
        0 => shown.with_sampling(Sampling::Nearest).into(),
        1 => shown.with_tile(Size::new(1.0, 1.0)).into(),
        2 => shown.with_source(rect(0.0, 0.0, 1.0, 1.0)).into(),
        3..6 => Content::None,
        6..11 => Content::Color(color, bounds),
        _ => shown.into(),
    }
}

/// Changes one property, from few values so that it often stays the same. The layer may become
/// invalid.
fn change_property(random: &mut Rng, layer: &mut Layer, images: [ImageId; 2]) {
    let rarely = random.u8(..4) == 0;
    match random.u8(..14) {
        0 => {
            layer.name = random
                .choice([None, Some(""), Some("card")])
                .unwrap()
                .map(String::from)
        }
        1 => layer.clip = rarely.then(|| square().into()),
        2 => layer.masks = Vec::from_iter(rarely.then(|| Mask::new(images[0], square()))),
        3 => layer.filters = Vec::from_iter(rarely.then_some(Filter::Blur(1.0))),
        4 => layer.backdrop_filters = Vec::from_iter(rarely.then_some(Filter::Blur(1.0))),
        5 => layer.preserve_3d = rarely,
        6 => layer.backface_visible = !rarely,
        7 => layer.blend = random_blend(random),
        8 => layer.opacity = random_opacity(random),
        9 => layer.transform = random_transform(random),
        _ => layer.content = random_content(random, images),
    }
}

fn random_transform(random: &mut Rng) -> Transform {
    match random.u8(..10) {
        0 => Transform::translate_3d(1.0, 2.0, 3.0),
        1 => Transform::perspective(100.0),
        2 => Transform::translate(f64::INFINITY, 0.0),
        3..6 => Transform::IDENTITY,
        _ => Transform::from_affine([1.0, 2.0, 3.0, 4.0, 5.0, random.u8(6..8).into()]),
    }
}

fn random_opacity(random: &mut Rng) -> f32 {
    random.choice([0.0, 0.5, 1.0, 2.0]).unwrap()
}

fn random_blend(random: &mut Rng) -> BlendMode {
    if random.u8(..4) == 0 {
        BlendMode::Screen
    } else {
        BlendMode::Normal
    }
}

/// Makes the same random edit to the tree's layer and to `twin`.
fn edit_both(
    random: &mut Rng,
    tree: &mut Tree,
    id: LayerId,
    twin: &mut Layer,
    images: [ImageId; 2],
) -> Result<(), TreeError> {
    match random.u8(..6) {
        0 => {
            twin.transform = random_transform(random);
            tree.set_transform(id, twin.transform)
        }
        1 => {
            twin.opacity = random_opacity(random);
            tree.set_opacity(id, twin.opacity)
        }
        2 => {
            twin.blend = random_blend(random);
            tree.set_blend(id, twin.blend)
        }
        _ => {
            change_property(&mut random.clone(), twin, images);
            tree.update(id, |layer| change_property(random, layer, images))
        }
    }
}

fn is_valid(layer: &Layer) -> bool {
    layer.opacity <= 1.0
        && layer.transform.matrix().is_finite()
        && (layer.backdrop_filters.is_empty() || layer.clip.is_some())
}

fn expected_change(id: LayerId, old: &Layer, new: &Layer) -> Option<Change> {
    let looks_the_same = old.content == new.content
        && old.filters == new.filters
        && old.backdrop_filters == new.backdrop_filters
        && old.preserve_3d == new.preserve_3d;
    let mut renamed = old.clone();
    renamed.name.clone_from(&new.name);
    (old != new).then_some(if renamed == *new {
        Change::HitTesting(id)
    } else if looks_the_same {
        Change::Placement(id)
    } else {
        Change::Appearance(id)
    })
}

#[test]
fn random_edits_give_what_they_give_a_layer_beside_the_tree() {
    for seed in 0..2000 {
        let mut random = Rng::with_seed(seed);
        let borrows = seed % 2 == 0;
        let mut tree = Tree::new();
        let images = [(); 2].map(|()| tree.add_image(image(1, 1, |_, _| [255; 4])));
        let mut twin = Layer::new(random_content(&mut random, images));
        let id = tree.insert(tree.root(), twin.clone()).unwrap();
        let (start, mut journal) = (tree.revision(), Vec::new());
        for _ in 0..30 {
            let mut edited = twin.clone();
            let result = edit_both(&mut random, &mut tree, id, &mut edited, images);
            assert_eq!(result.is_ok(), is_valid(&edited), "seed {seed}");
            if result.is_ok() {
                journal.extend(expected_change(id, &twin, &edited));
                twin = edited;
            }

            let mut read = tree.unnamed_layer(id).unwrap().into_owned();
            read.name = tree.name(id).map(String::from);
            assert_eq!(read, twin, "seed {seed}");
            assert_eq!(changes(&tree, start), journal, "seed {seed}");
            for image in images {
                let user = twin.images().any(|used| used == image).then_some(id);
                assert!(tree.image_users(image).eq(user), "seed {seed}");
            }
            if borrows && random.u8(..5) == 0 {
                assert_eq!(tree.layer(id), Some(&twin), "seed {seed}");
            }
        }
        assert_eq!(tree.layer(id), Some(&twin), "seed {seed}");
    }
}

#[test]
fn only_borrowing_makes_a_plain_layer_whole() {
    let (mut tree, [other]) = tree_of();
    let picture = tree.add_image(image(1, 1, |_, _| [255; 4]));
    let card = Layer::image(picture, square()).with_name("card");
    let id = tree.insert(tree.root(), card).unwrap();
    assert_eq!(tree.describe(id), "\"card\"");
    assert!(
        tree.set_opacity(id, 2.0)
            .unwrap_err()
            .to_string()
            .contains("card")
    );
    tree.move_to(id, id, 0).unwrap_err();
    tree.move_to(id, other, 0).unwrap();
    tree.set_content(id, Content::None).unwrap();
    assert!(matches!(tree.unnamed_layer(id), Some(Cow::Owned(_))));

    tree.layer(id).unwrap();
    assert!(matches!(tree.unnamed_layer(id), Some(Cow::Borrowed(_))));

    tree.remove(other).unwrap();
    assert!(!tree.contains(id));
    assert_eq!((tree.unnamed_layer(id), tree.name(id)), (None, None));
}

#[test]
fn the_journal_keeps_the_edges_of_the_largest_images() {
    let side = Image::MAX_SIDE as i32;
    for (size, texels) in [
        (TexelSize::new(Image::MAX_SIDE, 3), rect(side - 1, 1, 1, 2)),
        (TexelSize::new(3, Image::MAX_SIDE), rect(1, side - 1, 2, 1)),
    ] {
        let mut tree = Tree::new();
        let id = tree.add_image(Image::external(size, false).unwrap());
        let start = tree.revision();
        tree.mark_external_changed(id, Some(texels)).unwrap();
        assert_eq!(changes(&tree, start), [Change::Texels(id, Some(texels))]);
    }
}

#[test]
fn a_tree_may_cross_threads_and_panics() {
    fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_auto_traits::<Tree>();
}
