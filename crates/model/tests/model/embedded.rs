//! A commit of the changes alone reads few of the embedded trees, and misses nothing.

use fastrand::Rng;
use plyfold_geometry::{Color, TexelSize, rect};
use plyfold_model::{Model, Node};
use plyfold_tree::{Forest, Gathered, Image, Layer, LayerId, SharedTree, Tree, TreeContent};

use crate::chip;
use crate::invariants::assert_equal;

fn showing(shared: &SharedTree) -> Layer {
    Layer::new(TreeContent::new(shared.clone(), rect(0.0, 0.0, 99.0, 9.0)))
}

fn add(tree: &mut Tree, layer: Layer) -> LayerId {
    tree.insert(tree.root(), layer).unwrap()
}

/// Commits, and tells how many trees that read and how many layers it asked what they show.
fn work_of_commit(model: &mut Model, tree: &Tree) -> (usize, usize) {
    let Gathered::Changed(changed) = model.commit_changes(tree) else {
        panic!("it read the whole forest");
    };
    let hosts = changed.trees().map(|(_, hosts)| hosts.len());
    (changed.trees().count(), hosts.sum())
}

#[test]
fn a_commit_reads_the_trees_that_changed_and_those_on_the_way() {
    let (mut tree, mut model) = (Tree::new(), Model::new());
    let page = SharedTree::new(Tree::new());
    let frames = [(); 500].map(|()| SharedTree::new(Tree::new()));
    let hosts = page.edit(|page| frames.each_ref().map(|frame| add(page, showing(frame))));
    add(&mut tree, showing(&page));
    assert_eq!(work_of_commit(&mut model, &tree), (502, 501));
    assert_eq!(work_of_commit(&mut model, &tree), (1, 0));

    let caret = frames[7].edit(|frame| add(frame, chip(0)));
    assert_eq!(work_of_commit(&mut model, &tree), (3, 2));
    assert!(model.node(caret).unwrap().changed() && model.root().unwrap().changed());

    add(&mut tree, chip(0));
    assert_eq!(work_of_commit(&mut model, &tree), (1, 0));
    assert!(!model.node(caret).unwrap().changed());

    page.edit(|page| page.remove(hosts[7])).unwrap();
    assert_eq!(work_of_commit(&mut model, &tree), (2, 2));
    assert!(model.node(caret).is_none());
}

#[test]
fn a_tree_that_was_not_read_keeps_its_images_until_the_frame_ends() {
    let (mut tree, mut model) = (Tree::new(), Model::new());
    let page = SharedTree::new(Tree::new());
    let image = page.edit(|page| {
        let image = page.add_image(Image::from_alpha(TexelSize::new(1, 1), vec![9]).unwrap());
        add(page, Layer::image(image, rect(0.0, 0.0, 9.0, 9.0)));
        image
    });
    add(&mut tree, showing(&page));
    model.commit_changes(&tree);
    model.let_go_of_images();

    let frame = model.commit_changes(&tree);
    let has_image = frame.read(image.tree(), |page| page.image(image).is_some());
    assert_eq!(has_image, Some(true));
    page.edit(|page| *page = Tree::new());
    assert!(model.images().get(image).is_some());
    drop(frame);
    assert!(model.images().get(image).is_none());
    model.commit_changes(&tree);
    assert!(!model.images().contains(image));
}

/// The tree may refuse the edit. Replacing trees lets some cycles slip by.
fn edit(tree: &mut Tree, shared: &[SharedTree], random: &mut Rng) {
    let any_child = |tree: &Tree, random: &mut Rng| {
        let index = random.usize(..=tree.child_count(tree.root()));
        tree.child_at(tree.root(), index).unwrap_or(tree.root())
    };
    let (layer, other) = (any_child(tree, random), any_child(tree, random));
    let new = match random.choice(shared).filter(|_| random.bool()) {
        Some(shared) => showing(shared),
        None => chip(random.u32(..9)),
    };
    match random.u8(..24) {
        0..8 => _ = tree.insert(layer, new),
        8..14 => _ = tree.remove(layer),
        14..18 => _ = tree.update(layer, |layer| *layer = new),
        18..20 => _ = tree.move_to(layer, other, 0),
        20 => tree.set_background(Color::BLACK.with_alpha(random.u8(254..))),
        21 => *tree = Tree::new(),
        _ => _ = tree.set_opacity(layer, random.f32()),
    }
}

fn assert_tell_the_same(models: [&Model; 2], nodes: [Node<'_>; 2]) {
    let changes = |it: Node<'_>| (it.changed(), it.changed_wholly(), it.tree_changed_wholly());
    assert_eq!(changes(nodes[0]), changes(nodes[1]));
    for (found, expected) in nodes[0].children().zip(nodes[1].children()) {
        assert_tell_the_same(models, [found, expected]);
    }
    let [found, expected] = [0, 1].map(|it| models[it].embedded(nodes[it]));
    assert_eq!(found.is_some(), expected.is_some());
    if let Some(((found, _), (expected, _))) = found.zip(expected) {
        assert_equal(found, expected);
        assert_tell_the_same(models, [found, expected]);
    }
}

#[test]
fn after_any_edits_it_tells_what_a_commit_of_the_forest_does() {
    let (mut whole_forests, mut commits) = (0, 0);
    for seed in 0..40 {
        let (mut tree, random) = (Tree::new(), &mut Rng::with_seed(seed));
        let shared = [(); 6].map(|()| SharedTree::new(Tree::new()));
        let (mut found, mut expected) = (Model::new(), Model::new());
        for _ in 0..150 {
            for _ in 0..random.usize(..5) {
                match shared.get(random.usize(..8)) {
                    Some(inner) => inner.edit(|inner| edit(inner, &shared, random)),
                    None => edit(&mut tree, &shared, random),
                }
            }
            whole_forests += u32::from(matches!(found.commit_changes(&tree), Gathered::All(_)));
            commits += 1;
            expected.commit(&Forest::new(&tree));
            let roots = [&found, &expected].map(|model| model.root().unwrap());
            assert_equal(roots[0], roots[1]);
            assert_tell_the_same([&found, &expected], roots);
            for root in shared.iter().map(|it| it.snapshot().root()) {
                assert_eq!(found.node(root).is_some(), expected.node(root).is_some());
            }
        }
    }
    assert!((1..commits / 2).contains(&whole_forests), "{whole_forests}");
}
