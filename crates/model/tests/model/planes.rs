//! The index of a 3D context finds what a look at every plane does.

use std::cell::Cell;

use fastrand::Rng;
use plyfold_geometry::{Bounds, Color, Rect, Transform, rect};
use plyfold_model::{
    Model, Node, PlaneChange, for_each_plane, for_each_plane_change, for_each_plane_near,
};
use plyfold_tree::{Forest, Layer, LayerId, Tree};

use crate::model_of;

fn somewhere(random: &mut Rng) -> Transform {
    let [x, y, z, angle] = [(); 4].map(|()| random.f64() - 0.5);
    let place = Transform::translate_3d(x * 1000.0, y * 1000.0, z * 300.0);
    Transform::rotate_y_degrees(angle * 360.0).then(place)
}

fn plane(random: &mut Rng) -> Layer {
    let mut layer = Layer::color(Color::BLACK, rect(0.0, 0.0, 20.0, 20.0));
    layer.backface_visible = random.u8(..4) > 0;
    layer.with_transform(somewhere(random))
}

fn context(tree: &mut Tree) -> LayerId {
    let view = Transform::rotate_x_degrees(20.0).then(Transform::perspective(1500.0));
    let layer = Layer::group().with_preserve_3d(true).with_transform(view);
    tree.insert(tree.root(), layer).unwrap()
}

fn planes_of(root: Node<'_>) -> Vec<(LayerId, Bounds)> {
    let mut all = Vec::new();
    for_each_plane(root, |plane| all.push((plane.node.id, plane.bounds())));
    all
}

/// The planes that touch `area`, and how many boxes were looked at.
fn planes_near(root: Node<'_>, area: Bounds) -> (Vec<(LayerId, Bounds)>, usize) {
    let (mut near, looks) = (Vec::new(), Cell::new(0));
    let is_near = |bounds: Bounds| {
        looks.set(looks.get() + 1);
        bounds.touches(area)
    };
    for_each_plane_near(root, is_near, &mut Vec::new(), |plane| {
        near.push((plane.node.id, plane.bounds()));
    });
    (near, looks.get())
}

/// `layers` has the context first, and may have some that are gone. The tree refuses edits of those.
fn edit(tree: &mut Tree, layers: &mut Vec<LayerId>, random: &mut Rng) {
    let [layer, other] = [(); 2].map(|()| layers[random.usize(1..layers.len())]);
    let parent = if random.bool() { layers[0] } else { other };
    let place = random.usize(..=tree.children(parent).len());
    let new = plane(random).with_preserve_3d(random.bool());
    _ = match random.u8(..9) {
        0..4 => tree.insert_at(parent, place, new).map(|id| layers.push(id)),
        4 => tree.remove(layer),
        5 => tree.move_to(layer, parent, place),
        6 => tree.update(layer, |layer| *layer = new),
        7 => tree.update(layer, |layer| layer.opacity = 1.0 - layer.opacity),
        _ => tree.set_transform(layer, somewhere(random)),
    };
}

#[test]
fn searches_bounds_and_changes_follow_random_edits() {
    let holds = |outer: Bounds, inner| outer.inflated([1e-3; 2].into()).contains(inner);
    for seed in 0..20 {
        let (mut tree, random) = (Tree::new(), &mut Rng::with_seed(seed));
        let root = context(&mut tree);
        let mut layers = vec![root];
        layers.extend((0..40).map(|_| tree.insert(root, plane(random)).unwrap()));
        let mut model = model_of(&tree);
        for _ in 0..100 {
            let before = planes_of(model.node(root).unwrap());
            (0..random.u8(1..8)).for_each(|_| edit(&mut tree, &mut layers, random));
            model.commit(&Forest::new(&tree));
            let root = model.node(root).unwrap();
            let mut all = planes_of(root);

            let around = all.iter().fold(Bounds::EMPTY, |sum, it| sum.union(it.1));
            assert!(holds(around, root.bounds()) && holds(root.bounds(), around));

            let (mut places, mut insides) = (Vec::new(), Vec::new());
            if root.changed() {
                for_each_plane_change(root, |change| match change {
                    PlaneChange::Place(bounds) => places.push(bounds),
                    PlaneChange::Inside(plane) => insides.push(plane.node.id),
                });
            }
            let went = before.iter().filter(|plane| !all.contains(plane));
            let came = all.iter().filter(|plane| !before.contains(plane));
            for (id, bounds) in went.chain(came).filter(|it| !it.1.is_empty()) {
                let is_told = places.iter().any(|&place| holds(place, *bounds));
                assert!(is_told || insides.contains(id), "seed {seed}: {bounds:?}");
            }

            let [x, y] = [(); 2].map(|()| random.f64() * 1000.0 - 600.0);
            let area: Rect = rect(x, y, 200.0, 200.0);
            all.retain(|plane| plane.1.touches(area.into()));
            let (mut near, _) = planes_near(root, area.into());
            near.retain(|plane| plane.1.touches(area.into()));
            assert_eq!(near, all, "seed {seed}");
        }
    }
}

#[test]
fn a_search_looks_at_few_planes_even_if_they_came_one_by_one_in_a_row() {
    let (mut tree, mut model) = (Tree::new(), Model::new());
    let root = context(&mut tree);
    for step in 0..2000 {
        let square = Layer::color(Color::BLACK, rect(f64::from(step) * 30.0, 0.0, 20.0, 20.0));
        tree.insert(root, square).unwrap();
        model.commit(&Forest::new(&tree));
    }
    let root = model.node(root).unwrap();
    let wanted = planes_of(root)[100];
    let (near, looks) = planes_near(root, Bounds::around([wanted.1.center()]));
    assert_eq!(near, [wanted]);
    assert!(looks < 60, "{looks}");
}
