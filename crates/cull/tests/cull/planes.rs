//! The order of planes in a 3D context, and their cuts.

use plyfold_geometry::Transform;
use plyfold_tree::Layer;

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
