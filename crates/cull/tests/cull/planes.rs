//! The order of planes in a 3D context, and their cuts.

use plyfold_geometry::{Color, Transform, area, rect};
use plyfold_tree::{Layer, LayerId, Tree};

use crate::{Stage, opaque};

/// For each item, front to back: which of the planes it is part of, and along how many lines it is
/// cut.
fn fragments(transforms: &[Transform]) -> Vec<(usize, usize)> {
    let mut stage = Stage::new();
    let context = Layer::group()
        .with_preserve_3d(true)
        .with_transform(Transform::translate(200.0, 150.0));
    let plane = |&transform| opaque(-30.0, -30.0, 60.0, 60.0).with_transform(transform);
    let context = stage.add_group(context, transforms.iter().map(plane));
    let planes = stage.tree.children(context).to_vec();
    let items = stage.cull().items.iter();
    items
        .filter_map(|item| {
            Some((
                planes.iter().position(|&plane| plane == item.layer)?,
                item.style.clips.len(),
            ))
        })
        .collect()
}

#[test]
fn depth_decides_and_then_the_order_of_the_list() {
    let at = |z| Transform::translate_3d(0.0, 0.0, z);
    assert_eq!(
        fragments(&[at(5.0), at(-5.0), at(0.0), at(0.0)]),
        [(0, 0), (3, 0), (2, 0), (1, 0)]
    );
}

#[test]
fn of_two_planes_that_intersect_one_is_cut_in_two() {
    let found = fragments(&[
        Transform::rotate_y_degrees(40.0),
        Transform::rotate_y_degrees(-40.0),
    ]);
    assert!(
        matches!(found[..], [(front, 1), (whole, 0), (back, 1)] if front == back && front != whole),
        "{found:?}"
    );
}

#[test]
fn a_plane_is_not_cut_by_the_extension_of_another() {
    let aside = Transform::rotate_y_degrees(-40.0).then(Transform::translate(0.0, 70.0));
    assert!(matches!(
        fragments(&[Transform::rotate_y_degrees(40.0), aside])[..],
        [(_, 0), (_, 0)]
    ));
}

#[test]
fn a_fragment_carries_only_the_cuts_that_touch_it() {
    let slat = |step: i32| {
        Transform::rotate_y_degrees(89.0).then(Transform::translate(f64::from(step) * 5.0, 0.0))
    };
    let planes: Vec<_> = [Transform::IDENTITY]
        .into_iter()
        .chain((-5..=5).map(slat))
        .collect();
    assert!(
        fragments(&planes).iter().all(|&(_, cuts)| cuts <= 2),
        "{:?}",
        fragments(&planes)
    );
}

/// A context that is seen at an angle, in perspective.
fn turned_context() -> Layer {
    let view = Transform::rotate_y_degrees(25.0)
        .then(Transform::perspective(900.0))
        .then(Transform::translate(200.0, 150.0));
    Layer::group().with_preserve_3d(true).with_transform(view)
}

fn veil(transform: Transform) -> Layer {
    Layer::color(Color::BLACK.with_alpha(9), rect(-10.0, -10.0, 20.0, 20.0))
        .with_transform(transform)
}

/// The planes of a turned context, and for each item the plane that it draws, back to front.
fn drawn_order(transforms: impl IntoIterator<Item = Transform>) -> (Vec<LayerId>, Vec<LayerId>) {
    let mut stage = Stage::new();
    let context = stage.add_group(turned_context(), transforms.into_iter().map(veil));
    let planes = stage.tree.children(context).to_vec();
    // The last item is the background.
    let items = stage.cull().items.iter().rev().skip(1);
    (planes, items.map(|item| item.layer).collect())
}

// A graph of all pairs of these piles would take gigabytes.
const PILE: usize = 30_000;

#[test]
fn a_pile_in_one_plane_is_drawn_in_the_order_of_the_list() {
    let (planes, drawn) = drawn_order([Transform::IDENTITY].repeat(PILE));
    assert!(drawn == planes);
}

#[test]
fn a_pile_of_parallel_planes_is_drawn_by_depth() {
    let rank = |place: usize| place * 7919 % PILE;
    let at = |place| Transform::translate_3d(0.0, 0.0, rank(place) as f64 / 200.0 - 75.0);
    let (planes, drawn) = drawn_order((0..PILE).map(at));
    assert_eq!(drawn.len(), PILE);
    assert!((0..PILE).all(|place| drawn[rank(place)] == planes[place]));
}

#[test]
fn a_plane_through_a_pile_is_cut_and_the_pile_is_not() {
    let across = Transform::rotate_x_degrees(40.0);
    let (planes, drawn) = drawn_order(
        [across]
            .into_iter()
            .chain([Transform::IDENTITY].repeat(PILE)),
    );
    assert!(drawn == [&planes[..], &planes[..1]].concat());
}

#[test]
fn the_faces_of_a_box_are_not_cut() {
    let turn = Transform::rotate_y_degrees(35.0).then(Transform::rotate_x_degrees(25.0));
    let sides = [0.0, 90.0, 180.0, 270.0].map(Transform::rotate_y_degrees);
    let ends = [90.0, 270.0].map(Transform::rotate_x_degrees);
    let face = |side| {
        Transform::translate_3d(0.0, 0.0, 30.0)
            .then(side)
            .then(turn)
    };
    let faces: Vec<_> = sides.into_iter().chain(ends).map(face).collect();
    let cuts: Vec<_> = fragments(&faces).iter().map(|&(_, cuts)| cuts).collect();
    assert_eq!(cuts, [0; 6]);
}

#[test]
fn one_change_in_a_cloud_costs_its_own_pixels_and_the_planes_there() {
    let mut stage = Stage::new();
    let context = stage.add(turned_context());
    let nested = Layer::group().with_preserve_3d(true);
    let inner = stage.tree.insert(context, nested).unwrap();
    let at = |step: u32| {
        let [x, y, z] = [37, 59, 83].map(|prime| f64::from(step * prime % 2003) / 2003.0 - 0.5);
        let place = Transform::translate_3d(x * 360.0, y * 260.0, z * 100.0);
        Transform::rotate_x_degrees(f64::from(step % 50)).then(place)
    };
    let mut add = |step: u32| {
        let parent = [context, inner][step as usize % 2];
        stage.tree.insert(parent, veil(at(step))).unwrap()
    };
    let planes: Vec<_> = (0..2000).map(&mut add).collect();
    let dot = opaque(0.0, 0.0, 2.0, 2.0);
    let dot = stage.tree.insert(planes[505], dot).unwrap();
    assert!(stage.cull().layers_visited > 1900);

    let mut check = |case, most_pixels, edit: &dyn Fn(&mut Tree)| {
        edit(&mut stage.tree);
        let visible = stage.cull();
        let pixels: u64 = visible.damage.rects().iter().map(area).sum();
        assert!((1..=most_pixels).contains(&pixels), "{case}: {pixels}");
        let visited = visible.layers_visited;
        assert!(visited < 200, "{case}: {visited}");
    };
    check("fade", 700, &|tree| {
        tree.update(planes[501], |it| it.opacity = 0.0).unwrap();
    });
    check("move", 1400, &|tree| {
        tree.set_transform(planes[503], at(777)).unwrap();
    });
    check("remove", 700, &|tree| tree.remove(planes[504]).unwrap());
    check("add", 700, &|tree| {
        tree.insert(inner, veil(at(2001))).unwrap();
    });
    check("inside", 16, &|tree| {
        tree.update(dot, |it| it.opacity = 0.5).unwrap();
    });
}

#[test]
fn planes_through_one_line_or_point_make_few_fragments() {
    let spoke = |step| Transform::rotate_y_degrees(f64::from(step) * 11.0 + 3.0);
    let rolled = |step| spoke(step).then(Transform::rotate_degrees(f64::from(step) * 47.0));
    let (star, ball): (Vec<_>, Vec<_>) = (0..16).map(|step| (spoke(step), rolled(step))).unzip();
    let counts = [star, ball].map(|planes| fragments(&planes).len());
    // Cutting each part again where it fades out would make 2¹⁶.
    assert!(counts[0] < 50 && counts[1] < 10_000, "{counts:?}");
}
