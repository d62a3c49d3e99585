//! A model follows its tree, and stands without it.

use fastrand::Rng;
use plyfold_geometry::{Bounds, Color, Rect, RoundedRect, TexelSize, Transform, rect};
use plyfold_model::Model;
use plyfold_tree::{
    AlphaMode, BlendMode, Filter, Forest, Image, ImageId, Layer, LayerId, Plane, SharedTree, Tree,
    TreeContent,
};

use crate::invariants::{assert_equal, assert_index_finds_all};
use crate::{chip, model_of};

fn random_layer(random: &mut Rng, image: ImageId) -> Layer {
    let mut whole = |limit: u32| f64::from(random.u32(..limit));
    let bounds = rect(whole(500), whole(500), whole(60), whole(60));
    let layer = match random.u8(..4) {
        0 => Layer::group(),
        1 => Layer::image(image, bounds),
        _ => Layer::color(Color::BLACK.with_alpha(random.u8(254..)), bounds),
    };
    match random.u8(..120) {
        0 => layer.with_clip(RoundedRect::new(bounds, 4.0)),
        1 => layer.with_filter(Filter::Blur(2.0)),
        2 => layer.with_blend(BlendMode::Multiply),
        3 => layer.with_preserve_3d(true),
        4 => layer.with_transform(Transform::rotate_y_degrees(150.0)),
        5..10 => layer.with_transform(Transform::rotate_degrees(30.0)),
        10..20 => layer.with_opacity(f32::from(random.u8(..3)) / 2.0),
        _ => layer,
    }
}

/// `layers` has the root first, and may have some that are gone. The tree refuses edits of those.
fn edit(tree: &mut Tree, layers: &mut Vec<LayerId>, image: ImageId, random: &mut Rng) {
    let [layer, other] = [(); 2].map(|()| layers[random.usize(..layers.len())]);
    let parent = if random.bool() { tree.root() } else { other };
    let place = random.usize(..=tree.children(parent).len());
    let new = random_layer(random, image);
    let texel = [random.u8(254..); 4];
    _ = match random.u8(..12) {
        0..5 => tree.insert_at(parent, place, new).map(|id| layers.push(id)),
        5 => tree.remove(layer),
        6..8 => tree.move_to(layer, parent, place),
        8..10 => tree.update(layer, |layer| *layer = new),
        10 => tree.set_transform(layer, Transform::translate(random.f64() * 99.0, 7.0)),
        _ => tree.update_image(
            image,
            rect(0, 0, 1, 1),
            Plane::new(&texel),
            AlphaMode::Straight,
        ),
    };
}

#[test]
fn after_any_edits_a_model_equals_a_new_one() {
    let mut searches = 0;
    for seed in 0..20 {
        let (mut tree, random) = (Tree::new(), &mut Rng::with_seed(seed));
        let image = Image::from_rgba(TexelSize::new(2, 2), vec![255; 16], AlphaMode::Straight);
        let image = tree.add_image(image.unwrap());
        let (mut layers, mut model) = (vec![tree.root()], Model::new());
        for _ in 0..60 {
            for _ in 0..[1, 3, 100][random.usize(..3)] {
                edit(&mut tree, &mut layers, image, random);
            }
            model.commit(&Forest::new(&tree));
            assert_equal(model.root().unwrap(), model_of(&tree).root().unwrap());
            for &layer in &layers {
                assert_eq!(model.node(layer).is_some(), tree.contains(layer));
            }
            let area: Rect = rect(random.f64() * 500.0, random.f64() * 500.0, 50.0, 50.0);
            searches += u32::from(assert_index_finds_all(model.root().unwrap(), area.into()));
        }
    }
    assert!(searches > 100, "{searches}");
}

fn chip_at(x: f64, y: f64) -> Bounds {
    let area: Rect = rect(x, y, 8.0, 8.0);
    area.into()
}

#[test]
fn a_commit_tells_what_changed_and_where_that_was() {
    let mut tree = Tree::new();
    let [moved, _still, removed] = [0, 1, 2].map(|it| tree.insert(tree.root(), chip(it)).unwrap());
    let mut model = model_of(&tree);
    assert!(model.root().unwrap().tree_changed_wholly());

    tree.set_transform(moved, Transform::translate(0.0, 50.0))
        .unwrap();
    tree.remove(removed).unwrap();
    model.commit(&Forest::new(&tree));
    let root = model.root().unwrap();
    assert!(root.changed() && !root.changed_wholly() && !root.tree_changed_wholly());
    let changed = root
        .changed_children()
        .map(|it| (it.id, it.old_bounds(), it.bounds()));
    let [before, after] = [0.0, 50.0].map(|y| chip_at(0.0, y));
    assert_eq!(changed.collect::<Vec<_>>(), [(moved, before, after)]);
    let parts: Vec<_> = root.changed_parts().map(|part| part.bounds).collect();
    assert_eq!(parts, [chip_at(20.0, 0.0)]);

    model.commit(&Forest::new(&tree));
    assert!(!model.root().unwrap().changed());
}

#[test]
fn a_child_that_left_was_behind_the_next_sibling_that_stayed() {
    let mut tree = Tree::new();
    let chips = [0, 1, 2, 3, 4].map(|it| tree.insert(tree.root(), chip(it)).unwrap());
    let mut model = model_of(&tree);
    tree.remove(chips[1]).unwrap();
    tree.move_to(chips[2], tree.root(), 0).unwrap();
    tree.remove(chips[4]).unwrap();
    tree.insert_at(tree.root(), 0, chip(5)).unwrap();
    model.commit(&Forest::new(&tree));

    let parts = model.root().unwrap().changed_parts();
    let mut parts: Vec<_> = parts
        .map(|part| (part.bounds.min.x as u32 / 10, part.first_in_front))
        .collect();
    parts.sort_unstable();
    let stayed = model.node(chips[3]).unwrap().place_in_parent;
    assert_eq!(parts, [(1, stayed), (2, stayed), (4, u32::MAX)]);
}

#[test]
fn another_thread_can_own_a_model_whose_tree_is_gone() {
    let mut tree = Tree::new();
    let image = tree.add_image(Image::from_alpha(TexelSize::new(2, 1), vec![9, 9]).unwrap());
    let bounds = rect(1.0, 2.0, 3.0, 4.0);
    tree.insert(tree.root(), Layer::image(image, bounds))
        .unwrap();
    let mut model = model_of(&tree);
    drop(tree);
    let elsewhere = std::thread::spawn(move || {
        assert_eq!(model.root().unwrap().bounds(), bounds.into());
        assert_eq!(model.images().get(image).unwrap().size().width, 2);
        model.let_go_of_images();
        assert!(model.images().get(image).is_none());
    });
    elsewhere.join().unwrap();
}

#[test]
fn a_shared_tree_that_was_replaced_cannot_show_itself() {
    let shared = SharedTree::new(Tree::new());
    shared.edit(|tree| *tree = Tree::new());
    let itself = Layer::new(TreeContent::new(shared.clone(), rect(0.0, 0.0, 9.0, 9.0)));
    let host = shared
        .edit(|tree| tree.insert(tree.root(), itself))
        .unwrap();
    let model = model_of(&shared.snapshot());
    assert!(model.embedded(model.node(host).unwrap()).is_none());
}
