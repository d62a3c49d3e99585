//! What a reader is told has changed.

use plyfold_geometry::{Color, Transform, rect};
use plyfold_tree::{
    AlphaMode, BlendMode, Change, Content, Filter, Layer, LayerId, Plane, Tree, TreeError,
};

use crate::{changes, image, square, tree_of};

#[test]
fn placement_is_told_from_appearance() {
    let (mut tree, [layer]) = tree_of();
    let start = tree.revision();
    tree.set_transform(layer, Transform::translate(1.0, 0.0))
        .unwrap();
    tree.set_opacity(layer, 0.5).unwrap();
    tree.set_blend(layer, BlendMode::Screen).unwrap();
    tree.set_clip(layer, Some(square().into())).unwrap();
    assert_eq!(changes(&tree, start), [Change::Placement(layer); 4]);

    let later = tree.revision();
    tree.set_content(layer, Content::None).unwrap();
    tree.set_filters(layer, vec![Filter::Blur(1.0)]).unwrap();
    tree.update(layer, |layer| layer.preserve_3d = true)
        .unwrap();
    assert_eq!(changes(&tree, later), [Change::Appearance(layer); 3]);
    assert_eq!(changes(&tree, start).len(), 7);
}

#[test]
fn setting_what_is_already_there_is_no_change() {
    let (mut tree, [layer]) = tree_of();
    let start = tree.revision();
    tree.set_background(Color::WHITE);
    tree.set_transform(layer, Transform::IDENTITY).unwrap();
    tree.set_opacity(layer, 1.0).unwrap();
    tree.set_content(layer, Content::Color(Color::BLACK, square()))
        .unwrap();
    assert_eq!(tree.revision(), start);
}

#[test]
fn a_move_names_both_parents() {
    let (mut tree, [layer, parent]) = tree_of();
    let start = tree.revision();
    tree.move_to(layer, parent, 0).unwrap();
    tree.set_background(Color::BLACK);
    let left = Change::Detached {
        layer,
        parent: tree.root(),
    };
    assert_eq!(
        changes(&tree, start),
        [left, Change::Attached { layer, parent }, Change::Background]
    );
}

#[test]
fn an_image_reports_its_texels_and_its_end() {
    let (mut tree, []) = tree_of();
    let picture = tree.add_image(image(4, 4, |_, _| [0; 4]));
    let layer = tree
        .insert(tree.root(), Layer::image(picture, square()))
        .unwrap();
    let start = tree.revision();
    tree.update_image(
        picture,
        rect(1, 2, 1, 1),
        Plane::new(&[255; 4]),
        AlphaMode::Straight,
    )
    .unwrap();
    tree.replace_image(picture, image(1, 1, |_, _| [0; 4]))
        .unwrap();
    tree.release_image(picture).unwrap();
    tree.remove(layer).unwrap();
    let expected = [
        Change::Texels(picture, Some(rect(1, 2, 1, 1))),
        Change::Texels(picture, None),
        Change::Detached {
            layer,
            parent: tree.root(),
        },
        Change::ImageDropped(picture),
    ];
    assert_eq!(changes(&tree, start), expected);
}

#[test]
fn a_reader_that_is_far_behind_is_told_to_start_over() {
    let (mut tree, [layer]) = tree_of();
    let mut revisions = Vec::new();
    for step in 1..=5000 {
        revisions.push(tree.revision());
        tree.set_transform(layer, Transform::translate(step.into(), 0.0))
            .unwrap();
    }
    assert!(tree.changes_since(revisions[0]).is_none());
    assert_eq!(changes(&tree, revisions[4000]).len(), 1000);
    assert_eq!(changes(&tree, tree.revision()), []);
}

#[test]
fn motion_is_given_only_while_the_rest_of_the_placement_is_unchanged() {
    type Edit = fn(&mut Tree, LayerId) -> Result<(), TreeError>;
    let edits: [(Edit, bool); 5] = [
        (
            |tree, id| tree.set_transform(id, Transform::perspective(9.0)),
            true,
        ),
        (|tree, id| tree.set_blend(id, BlendMode::Normal), true),
        (|tree, id| tree.set_blend(id, BlendMode::Screen), false),
        (|tree, id| tree.set_clip(id, Some(square().into())), false),
        (
            |tree, id| tree.update(id, |layer| layer.backface_visible = false),
            false,
        ),
    ];
    for (edit, is_motion) in edits {
        let mut tree = Tree::new();
        let id = tree.insert(tree.root(), Layer::group()).unwrap();
        let seen = tree.revision();
        edit(&mut tree, id).unwrap();
        tree.set_opacity(id, 0.5).unwrap();
        assert_eq!(tree.motion_since(id, seen).is_some(), is_motion);
        let motion = tree.motion_since(id, tree.revision()).unwrap();
        let layer = tree.layer(id).unwrap();
        assert_eq!((*motion.transform, motion.opacity), (layer.transform, 0.5));
    }
}
