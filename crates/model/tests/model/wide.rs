//! Children come and go in layers that have thousands.

use std::collections::HashMap;

use fastrand::Rng;
use plyfold_geometry::{Rect, rect};
use plyfold_model::{Model, Node};
use plyfold_tree::{BlendMode, Forest, Layer, LayerId, Tree};

use crate::invariants::{assert_equal, assert_index_finds_all, chunks_of};
use crate::{chip, model_of};

/// Mostly a chip, but now and then one that fits no chunk, or a group of them.
fn add_child(tree: &mut Tree, parent: LayerId, index: usize, random: &mut Rng) {
    let (layer, children) = match random.u8(..200) {
        0 => (chip(random.u32(..999)).with_blend(BlendMode::Screen), 0),
        1 => (Layer::group(), random.u32(..100)),
        _ => (chip(random.u32(..999)), 0),
    };
    let child = tree.insert_at(parent, index, layer).unwrap();
    for number in 0..children {
        tree.insert(child, chip(number)).unwrap();
    }
}

/// Does one kind of edit some times, at one spot or all over.
fn edit_many(tree: &mut Tree, parents: [LayerId; 2], random: &mut Rng) {
    let [parent, other] = [(); 2].map(|()| parents[random.usize(..2)]);
    let (kind, spot) = (random.u8(..7), random.u8(..4));
    for _ in 0..[1, 1, 2, 20, 400][random.usize(..5)] {
        let count = tree.child_count(parent);
        let last = count.saturating_sub(1);
        let index = [0, count / 2, last, random.usize(..=last)][usize::from(spot)];
        match (kind, tree.child_at(parent, index)) {
            (0..2, Some(child)) => tree.remove(child).unwrap(),
            (2, Some(child)) => {
                let room = tree.child_count(other) - usize::from(other == parent);
                tree.move_to(child, other, random.usize(..=room)).unwrap();
            }
            (3, Some(child)) => tree.set_opacity(child, random.f32()).unwrap(),
            _ => add_child(tree, parent, count.min(index + random.usize(..2)), random),
        }
    }
}

/// The children of each chunk and their opacities, by the chunk's number and commit.
fn contents_of_chunks(parent: Node<'_>) -> HashMap<(u32, u64), Vec<(LayerId, f32)>> {
    let content = |place| parent.child(place).map(|it| (it.id, it.effect.opacity));
    let chunks = chunks_of(parent).into_iter();
    chunks
        .map(|it| {
            let contents = it.places.filter_map(content).collect();
            ((it.number, it.changed_in), contents)
        })
        .collect()
}

/// `before` are the children that `parent` had in the commit before.
fn assert_parts_are_placed(model: &Model, parent: Node<'_>, before: &[LayerId]) {
    let (mut expected, mut next) = (Vec::new(), u32::MAX);
    for &child in before.iter().rev() {
        match model.node(child).filter(|it| !it.was_attached()) {
            Some(stayed) => next = stayed.place_in_parent,
            None => expected.push(next),
        }
    }
    let parts = parent.changed_parts();
    let mut found: Vec<_> = parts.map(|part| part.first_in_front).collect();
    found.sort_unstable_by(|a, b| b.cmp(a));
    assert_eq!(found, expected);
}

#[test]
fn after_any_edits_wide_layers_are_sound() {
    let (mut most_children, mut steady_chunks) = (0, 0);
    for seed in 0..8 {
        let (mut tree, random) = (Tree::new(), &mut Rng::with_seed(seed));
        let parents = [(); 2].map(|()| tree.insert(tree.root(), Layer::group()).unwrap());
        for index in 0..seed as usize * 200 {
            add_child(&mut tree, parents[0], index, random);
        }
        let mut model = model_of(&tree);
        for _ in 0..80 {
            let before = parents.map(|id| {
                let chunks = contents_of_chunks(model.node(id).unwrap());
                (id, tree.children(id).to_vec(), chunks)
            });
            for _ in 0..random.usize(1..4) {
                edit_many(&mut tree, parents, random);
            }
            model.commit(&Forest::new(&tree));
            assert_equal(model.root().unwrap(), model_of(&tree).root().unwrap());
            for (id, children, chunks) in before {
                let parent = model.node(id).unwrap();
                let area: Rect = rect(random.f64() * 9999.0, 0.0, 99.0, 9.0);
                assert_index_finds_all(parent, area.into());
                if !parent.tree_changed_wholly() {
                    assert_parts_are_placed(&model, parent, &children);
                }
                for (key @ (_, changed_in), contents) in contents_of_chunks(parent) {
                    if changed_in < model.commits() {
                        assert_eq!(contents, chunks[&key]);
                        steady_chunks += 1;
                    }
                }
                most_children = most_children.max(parent.child_count());
            }
        }
    }
    assert!(most_children > 2000 && steady_chunks > 2000);
}

#[test]
fn recycling_a_row_leaves_the_chunks_of_the_other_rows_the_same() {
    let mut tree = Tree::new();
    let add_row = |tree: &mut Tree, index: usize| {
        let row = tree.insert_at(tree.root(), index, Layer::group()).unwrap();
        (0..99).for_each(|number| _ = tree.insert(row, chip(number)).unwrap());
    };
    (0..300).for_each(|index| add_row(&mut tree, index));
    let mut model = model_of(&tree);
    for (from, to) in [(0, 299), (299, 0), (100, 200)] {
        for _ in 0..300 {
            let row = tree.child_at(tree.root(), from).unwrap();
            tree.remove(row).unwrap();
            add_row(&mut tree, to);
            model.commit(&Forest::new(&tree));
            let chunks = chunks_of(model.root().unwrap());
            let new = chunks.iter().filter(|it| it.changed_in == model.commits());
            assert!(new.count() <= 3 && chunks.len() >= 150);
        }
    }
}
