//! Which children form a chunk.

use plyfold_geometry::{Color, Transform, rect};
use plyfold_model::{Chunk, Model};
use plyfold_tree::{BlendMode, Filter, Forest, Layer, Tree};

use crate::invariants::chunks_of;
use crate::{chip, model_of};

fn chunks(model: &Model) -> Vec<Chunk> {
    chunks_of(model.root().unwrap())
}

/// Where each chunk starts and ends, if places had no gaps.
fn places(model: &Model) -> Vec<(usize, usize)> {
    let mut all = Vec::new();
    model.root().unwrap().list_places(&mut all);
    let index = |place| all.partition_point(|&it| it < place);
    let ends = |chunk: &Chunk| (index(chunk.places.start), index(chunk.places.end));
    chunks(model).iter().map(ends).collect()
}

fn row_of(count: u32) -> Tree {
    let mut tree = Tree::new();
    for number in 0..count {
        tree.insert(tree.root(), chip(number)).unwrap();
    }
    tree
}

#[test]
fn a_chunk_has_16_to_256_layers() {
    assert_eq!(places(&model_of(&row_of(15))), []);
    assert_eq!(places(&model_of(&row_of(16))), [(0, 16)]);
    let long = [(0, 256), (256, 512), (512, 600)];
    assert_eq!(places(&model_of(&row_of(600))), long);
}

#[test]
fn a_layer_that_needs_nodes_of_its_own_ends_a_chunk() {
    let large = Layer::color(Color::BLACK, rect(0.0, 0.0, 200.0, 200.0));
    let in_perspective = Transform::rotate_y_degrees(20.0).then(Transform::perspective(100.0));
    for (layer, is_plain) in [
        (chip(0).with_opacity(0.5), true),
        (chip(0).with_opacity(0.0), true),
        (chip(0).with_transform(Transform::rotate_degrees(9.0)), true),
        (Layer::group(), true),
        (large, false),
        (chip(0).with_clip(rect(0.0, 0.0, 4.0, 4.0)), false),
        (chip(0).with_blend(BlendMode::Screen), false),
        (chip(0).with_filter(Filter::Invert(1.0)), false),
        (chip(0).with_transform(in_perspective), false),
    ] {
        let mut tree = row_of(40);
        tree.insert_at(tree.root(), 20, layer.clone()).unwrap();
        let expected: &[_] = if is_plain {
            &[(0, 41)]
        } else {
            &[(0, 20), (21, 41)]
        };
        assert_eq!(places(&model_of(&tree)), expected, "{layer:?}");
    }
}

#[test]
fn groups_that_only_move_their_children_join_a_chunk() {
    let mut tree = Tree::new();
    for opacity in [1.0, 1.0, 1.0, 0.5] {
        let group = Layer::group().with_opacity(opacity);
        let group = tree.insert(tree.root(), group).unwrap();
        for number in 0..100 {
            tree.insert(group, chip(number)).unwrap();
        }
    }
    assert_eq!(places(&model_of(&tree)), [(0, 2), (2, 3)]);
}

#[test]
fn an_edit_leaves_the_other_chunks_the_same() {
    let mut tree = row_of(600);
    let mut model = model_of(&tree);
    let mut same_after = |edit: fn(&mut Tree)| -> Vec<bool> {
        let before = chunks(&model);
        edit(&mut tree);
        model.commit(&Forest::new(&tree));
        let pairs = chunks(&model).into_iter().zip(before);
        pairs
            .map(|(new, old)| (new.number, new.changed_in) == (old.number, old.changed_in))
            .collect()
    };
    let fade = |tree: &mut Tree| {
        tree.set_opacity(tree.children(tree.root())[300], 0.5)
            .unwrap()
    };
    assert_eq!(same_after(fade), [true, false, true]);
    let append = |tree: &mut Tree| _ = tree.insert(tree.root(), chip(0)).unwrap();
    assert_eq!(same_after(append), [true, true, false]);
    let remove = |tree: &mut Tree| tree.remove(tree.children(tree.root())[300]).unwrap();
    assert_eq!(same_after(remove), [true, false, true]);
    let insert = |tree: &mut Tree| _ = tree.insert_at(tree.root(), 300, chip(0)).unwrap();
    assert_eq!(same_after(insert), [true, false, true]);
    let raise = |tree: &mut Tree| tree.raise(tree.children(tree.root())[0]).unwrap();
    assert_eq!(same_after(raise), [false, true, false]);
}

#[test]
fn a_child_parts_its_chunk_for_as_long_as_it_cannot_join() {
    let mut tree = row_of(600);
    let (mut model, child) = (model_of(&tree), tree.children(tree.root())[330]);
    let whole = [(0, 256), (256, 512), (512, 600)];
    let parted = [(0, 256), (256, 330), (331, 512), (512, 600)];
    for (blend, expected) in [
        (BlendMode::Screen, &parted[..]),
        (BlendMode::Multiply, &parted),
        (BlendMode::Normal, &whole),
    ] {
        tree.set_blend(child, blend).unwrap();
        model.commit(&Forest::new(&tree));
        assert_eq!(places(&model), expected, "{blend:?}");
    }
}
