//! What snapping makes of records, and how few of them a move reaches.

use fastrand::Rng;
use plyfold_geometry::{Color, Rect, Transform, rect};
use plyfold_model::{Model, Node, Primitive};
use plyfold_tree::{
    BorderSide, BoxContent, Content, Forest, Gradient, GradientMask, Layer, LayerId, SharedTree,
    Tree, TreeContent,
};

use crate::invariants::assert_equal;
use crate::model_of;

fn scaled(scale: f64) -> Tree {
    let mut tree = Tree::new();
    let zoom = Transform::scale(scale, scale);
    tree.set_transform(tree.root(), zoom).unwrap();
    tree
}

fn bar(y: f64, height: f64) -> Layer {
    Layer::color(Color::BLACK, rect(0.0, y, 100.0, height))
}

fn add_list(tree: &mut Tree, parent: LayerId, list: Layer, rows: u32) -> LayerId {
    let list = tree.insert(parent, list).unwrap();
    for row in 0..rows {
        tree.insert(list, bar(17.3 * f64::from(row), 17.3)).unwrap();
    }
    list
}

/// The records that the last commit measured.
fn measured(node: Node<'_>) -> usize {
    usize::from(node.changed()) + node.children().map(measured).sum::<usize>()
}

fn scroll(tree: &mut Tree, model: &mut Model, layer: LayerId, y: f64) -> usize {
    tree.set_transform(layer, Transform::translate(0.0, y))
        .unwrap();
    model.commit(&Forest::new(tree));
    measured(model.root().unwrap())
}

#[test]
fn a_scroll_by_fractions_measures_only_the_anchor_and_its_ancestors() {
    for (has_flag, rows) in [(true, 3), (true, 1000), (false, 63), (false, 1000)] {
        let mut tree = scaled(1.25);
        let window = Layer::group().with_snap(!has_flag);
        let window = tree.insert(tree.root(), window).unwrap();
        let list = add_list(&mut tree, window, bar(0.0, 51.9).with_snap(has_flag), rows);
        let mut model = model_of(&tree);
        let revision = model.node(list).unwrap().revision;
        for frame in 1..20 {
            let y = -7.3 * f64::from(frame);
            assert_eq!(scroll(&mut tree, &mut model, list, y), 3);
            assert_eq!(model.node(list).unwrap().revision, revision);
        }
    }
}

#[test]
fn a_group_that_is_one_layer_short_of_an_anchor_passes_its_fraction_on() {
    let mut tree = scaled(1.25);
    let window = tree.insert(tree.root(), Layer::group().with_snap(true));
    let list = add_list(&mut tree, window.unwrap(), Layer::group(), 62);
    let mut model = model_of(&tree);
    assert!(scroll(&mut tree, &mut model, list, 0.3) > 20);
    // With one more it is one, and its rows go back to where they were.
    tree.insert(list, Layer::group()).unwrap();
    model.commit(&Forest::new(&tree));
    assert!(measured(model.root().unwrap()) > 20);
    assert_same(&model, &model_of(&tree));
}

#[test]
fn a_move_that_changes_no_pixel_changes_no_record() {
    let mut tree = scaled(1.25);
    let root = tree.root();
    let list = add_list(&mut tree, root, Layer::group().with_snap(true), 10);
    let leaf = tree.insert(root, bar(0.0, 8.0).with_snap(true)).unwrap();
    let mut model = model_of(&tree);
    for layer in [list, leaf] {
        assert_eq!(scroll(&mut tree, &mut model, layer, 0.3), 0);
        assert_eq!(scroll(&mut tree, &mut model, layer, 0.5), 2);
        assert!(model.node(layer).unwrap().changed_inside().is_none());
        // A fade is not lost with the move.
        tree.set_opacity(layer, 0.5).unwrap();
        assert_eq!(scroll(&mut tree, &mut model, layer, 0.6), 2);
    }
}

#[test]
fn an_unsnapped_parent_that_moves_by_whole_pixels_leaves_its_children_alone() {
    let mut tree = scaled(1.25);
    let parent = Layer::group().with_transform(Transform::translate(0.0, 0.1));
    let parent = tree.insert(tree.root(), parent).unwrap();
    for row in 0..100 {
        let row = bar(f64::from(row), 1.0).with_snap(row % 10 == 0);
        tree.insert(parent, row).unwrap();
    }
    let mut model = model_of(&tree);
    for pixels in 1..20 {
        let y = 0.1 + f64::from(pixels) / 1.25;
        assert_eq!(scroll(&mut tree, &mut model, parent, y), 2);
    }
    assert_eq!(scroll(&mut tree, &mut model, parent, 0.3), 12);
}

#[test]
fn a_border_is_as_wide_wherever_it_lies() {
    // The scale, and the pixels of sides that are 0, 0.2, 1 and 2 units wide.
    for (scale, expected) in [
        (1.0, [0.0, 1.0, 1.0, 2.0]),
        (1.25, [0.0, 1.0, 1.0, 2.0]),
        (1.5, [0.0, 1.0, 1.0, 3.0]),
        (-1.75, [0.0, 1.0, 2.0, 3.0]),
    ] {
        let mut tree = scaled(scale);
        for step in 0..10 {
            let sides = [0.0, 0.2, 1.0, 2.0].map(|width| BorderSide::new(width, Color::BLACK));
            let shape: Rect = rect(f64::from(step) * 0.1, f64::from(step) * 0.3, 20.0, 20.0);
            let content = BoxContent::new(shape, Color::WHITE).with_border_sides(sides);
            let id = tree.insert(tree.root(), Layer::new(content).with_snap(true));
            let model = model_of(&tree);
            let Primitive::Box(own) = &model.node(id.unwrap()).unwrap().record().primitive else {
                panic!("a box is a box");
            };
            let expected = expected.map(|pixels: f64| pixels / scale.abs());
            assert_eq!(own.border.map(|side| side.width), expected);
        }
    }
}

#[test]
fn an_embedded_tree_snaps_as_its_best_host_shows_it() {
    let mut inner = Tree::new();
    let row = inner.insert(inner.root(), bar(0.0, 1.0)).unwrap();
    let host = Layer::new(TreeContent::new(
        SharedTree::new(inner),
        rect(0.3, 0.3, 50.0, 50.0),
    ));
    let (mut tree, mut model) = (Tree::new(), Model::new());
    let mut height = |tree: &Tree| {
        model.commit_changes(tree);
        model.node(row).unwrap().bounds().size().y
    };
    let mut add = |tree: &mut Tree, scale, snap| {
        let host = host.clone().with_transform(Transform::scale(scale, scale));
        let id = tree.insert(tree.root(), host.with_snap(snap)).unwrap();
        (id, height(tree))
    };
    assert_eq!(add(&mut tree, 3.5, false).1, 1.0);
    assert_eq!(add(&mut tree, 1.25, true).1, 1.0 / 1.25);
    assert_eq!(add(&mut tree, 0.3, true).1, 1.0 / 1.25);
    let (largest, with_largest) = add(&mut tree, 1.5, true);
    assert_eq!(with_largest, 2.0 / 1.5);
    tree.remove(largest).unwrap();
    assert_eq!(height(&tree), 1.0 / 1.25);
}

#[test]
fn a_host_that_scrolls_with_an_anchor_takes_one_commit() {
    let mut inner = Tree::new();
    inner.insert(inner.root(), bar(0.3, 1.0)).unwrap();
    let content = TreeContent::new(SharedTree::new(inner), rect(0.3, 0.3, 50.0, 50.0));
    let (mut tree, mut model) = (scaled(1.25), Model::new());
    let list = tree.insert(tree.root(), Layer::group().with_snap(true));
    let list = list.unwrap();
    tree.insert(list, Layer::new(content)).unwrap();
    model.commit_changes(&tree);
    let before = model.commits();
    let moved = Transform::translate(0.0, -7.3);
    tree.set_transform(list, moved).unwrap();
    model.commit_changes(&tree);
    assert_eq!(model.commits(), before + 1);
}

fn random_transform(random: &mut Rng) -> Transform {
    let mut tenths = || f64::from(random.u32(..300)) / 10.0;
    let moved = Transform::translate(tenths(), tenths());
    match random.u8(..20) {
        0 => Transform::rotate_degrees(30.0),
        1 => Transform::translate_3d(0.0, 0.0, 2.0),
        2 => Transform::scale(-1.0, 1.5).then(moved),
        3..6 => Transform::scale(1.25, 1.25).then(moved),
        _ => moved,
    }
}

fn random_layer(random: &mut Rng, may_show: &[SharedTree]) -> Layer {
    let mut tenths = || f64::from(random.u32(..300)) / 10.0;
    let shape: Rect = rect(tenths(), tenths(), tenths(), tenths() / 10.0);
    let side = BorderSide::new(0.7, Color::BLACK);
    let content = match (random.u8(..30), random.choice(may_show)) {
        (0, Some(tree)) => TreeContent::new(tree.clone(), shape).into(),
        (1..4, _) => BoxContent::new(shape, Color::WHITE)
            .with_border(side)
            .into(),
        (4..10, _) => Content::None,
        _ => Content::Color(Color::BLACK, shape),
    };
    let mut layer = Layer::new(content).with_transform(random_transform(random));
    layer.snap = random.u8(..10) == 0;
    layer.preserve_3d = random.u8(..30) == 0;
    if random.u8(..10) == 0 {
        let fade = Gradient::linear(shape.min, shape.max, [(0.0, Color::BLACK)]);
        layer.gradient_masks.push(GradientMask::new(fade, shape));
    }
    layer.clip = (random.u8(..10) == 0).then(|| shape.into());
    layer
}

/// `layers` has the root first, and may have some that are gone. The tree refuses edits of those.
fn edit(tree: &mut Tree, layers: &mut Vec<LayerId>, may_show: &[SharedTree], random: &mut Rng) {
    // The first few are chosen most, so that they grow into anchors.
    let [layer, parent] = [(); 2].map(|()| {
        let among = if random.bool() { 6 } else { usize::MAX };
        layers[random.usize(..layers.len().min(among))]
    });
    let new = random_layer(random, may_show);
    _ = match random.u8(..20) {
        0..8 => tree.insert(parent, new).map(|id| layers.push(id)),
        8 => tree.remove(layers[random.usize(..layers.len())]),
        9..11 => tree.move_to(layer, parent, 0),
        11 => tree.update(layer, |layer| *layer = new),
        12 => tree.update(layer, |layer| layer.snap ^= true),
        13 => tree.set_clip(layer, new.clip),
        14 => tree.set_content(layer, new.content),
        15 => tree.set_opacity(layer, random.f32()),
        _ => tree.set_transform(layer, new.transform),
    };
}

fn assert_same(found: &Model, expected: &Model) {
    let mut pending = vec![(found.root().unwrap(), expected.root().unwrap(), true)];
    while let Some((one, other, is_root)) = pending.pop() {
        if is_root {
            assert_equal(one, other);
        }
        assert_eq!(one.clip(), other.clip());
        assert_eq!(one.effect.gradient_masks(), other.effect.gradient_masks());
        assert_eq!(one.effect.opacity, other.effect.opacity);
        assert_eq!(one.primitive.bounds(), other.primitive.bounds());
        if let (Primitive::Box(one), Primitive::Box(other)) = (&one.primitive, &other.primitive) {
            assert_eq!(one, other);
        }
        let shown = found.embedded(one).zip(expected.embedded(other));
        pending.extend(shown.map(|(one, other)| (one.0, other.0, true)));
        let children = one.children().zip(other.children());
        pending.extend(children.map(|(one, other)| (one, other, false)));
    }
}

#[test]
fn after_any_edits_a_snapped_model_equals_a_new_one() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        // Each tree may show those before it. The last is the outermost.
        let trees = [(); 3].map(|()| SharedTree::new(Tree::new()));
        let mut layers = trees.each_ref().map(|it| vec![it.snapshot().root()]);
        let mut model = Model::new();
        for _ in 0..60 {
            for _ in 0..[1, 1, 3, 40][random.usize(..4)] {
                let which = random.usize(..6).min(2);
                trees[which].edit(|tree| edit(tree, &mut layers[which], &trees[..which], random));
            }
            let outermost = trees[2].snapshot();
            model.commit_changes(&outermost);
            assert_same(&model, &model_of(&outermost));
        }
    }
}
