//! Edits that succeed, and what handles mean afterwards.

use plyfold_geometry::{Color, Transform};
use plyfold_tree::{
    Content, Forest, Layer, LayerId, Mask, Path, SharedTree, Tree, TreeContent, TreeError,
};

use crate::{children, image, square, tree_of};

#[test]
fn children_keep_the_order_that_edits_give_them() {
    let (mut tree, [a, b, c]) = tree_of();
    let root = tree.root();
    let back = tree.insert_at(root, 0, Layer::group()).unwrap();
    assert_eq!(tree.children(root), [back, a, b, c]);
    tree.move_to(a, root, 2).unwrap();
    assert_eq!(tree.children(root), [back, b, a, c]);
    tree.raise(back).unwrap();
    assert_eq!(tree.children(root), [b, a, c, back]);
    tree.move_to(c, b, 0).unwrap();
    assert_eq!(
        (tree.children(root), tree.children(b), tree.parent(c)),
        (&[b, a, back][..], &[c][..], Some(b))
    );
}

#[test]
fn a_removed_handle_never_means_another_layer() {
    let (mut tree, [parent]) = tree_of();
    let [child] = children(&mut tree, parent);
    tree.remove(parent).unwrap();
    assert_eq!(tree.layer_count(), 0);

    let root = tree.root();
    let reused: [_; 2] = children(&mut tree, root);
    for gone in [parent, child] {
        assert!(reused.iter().any(|layer| layer.index() == gone.index()));
        assert_eq!((tree.layer(gone), tree.parent(gone)), (None, None));
        assert_eq!(
            tree.set_opacity(gone, 0.5),
            Err(TreeError::UnknownLayer(gone))
        );
    }
}

#[test]
fn a_very_deep_tree_is_removed_without_recursion() {
    let (mut tree, [top]) = tree_of();
    (0..100_000).fold(top, |parent, _| {
        tree.insert(parent, Layer::group()).unwrap()
    });
    tree.remove(top).unwrap();
    assert_eq!(tree.layer_count(), 0);
}

#[test]
fn random_edits_keep_parents_and_children_in_step() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut tree = Tree::new();
    let mut handles = vec![tree.root()];
    for _ in 0..3000 {
        let [layer, parent] = [(); 2].map(|()| handles[random.usize(..handles.len())]);
        let index = random.usize(..=tree.children(parent).len());
        match random.u8(..10) {
            0 => assert_eq!(tree.remove(layer).is_ok(), layer != tree.root()),
            1..4 if tree.move_to(layer, parent, index).is_ok() => {
                assert_eq!(tree.children(parent)[index], layer)
            }
            _ => handles.push(tree.insert_at(parent, index, Layer::group()).unwrap()),
        }
        handles.retain(|&layer| tree.layer(layer).is_some());
        assert_eq!(descendants(&tree, tree.root()), tree.layer_count());
        assert_eq!(handles.len(), tree.layer_count() + 1);
    }
}

fn descendants(tree: &Tree, parent: LayerId) -> usize {
    let children = tree
        .children(parent)
        .iter()
        .inspect(|&&child| assert_eq!(tree.parent(child), Some(parent)));
    children.map(|&child| 1 + descendants(tree, child)).sum()
}

#[test]
fn a_released_image_lives_until_its_last_user_goes() {
    let (mut tree, [masked]) = tree_of();
    let picture = tree.add_image(image(2, 2, |_, _| [9; 4]));
    let shown = tree
        .insert(tree.root(), Layer::image(picture, square()))
        .unwrap();
    tree.set_masks(masked, vec![Mask::new(picture, square())])
        .unwrap();
    tree.release_image(picture).unwrap();
    assert_eq!(tree.image_users(picture).count(), 2);

    tree.update(shown, |layer| layer.transform = Transform::scale(2.0, 2.0))
        .unwrap();
    tree.remove(shown).unwrap();
    assert!(tree.image(picture).is_some());
    tree.set_masks(masked, Vec::new()).unwrap();
    assert!(tree.image(picture).is_none());
    assert_ne!(tree.add_image(image(2, 2, |_, _| [9; 4])), picture);
}

#[test]
fn a_snapshot_of_a_shared_tree_holds_still() {
    let (tree, [layer]) = tree_of();
    let shared = SharedTree::new(tree);
    let before = shared.snapshot();
    shared.edit(|tree| tree.set_opacity(layer, 0.5)).unwrap();
    let opacities = [before, shared.snapshot()].map(|tree| tree.layer(layer).unwrap().opacity);
    assert_eq!(opacities, [1.0, 0.5]);
}

#[test]
fn a_forest_lists_each_tree_once_after_all_that_it_shows() {
    let inner = SharedTree::new(Tree::new());
    let show = |shared: &SharedTree| Layer::new(TreeContent::new(shared.clone(), square()));
    let mut middle = Tree::new();
    middle.insert(middle.root(), show(&inner)).unwrap();
    let middle = SharedTree::new(middle);
    let mut host = Tree::new();
    let hosts = [&middle, &inner].map(|shared| host.insert(host.root(), show(shared)).unwrap());

    let order: Vec<_> = Forest::new(&host).trees().map(Tree::id).collect();
    assert_eq!(
        order,
        [inner.snapshot().id(), middle.snapshot().id(), host.id()]
    );
    host.remove(hosts[0]).unwrap();
    host.set_content(hosts[1], Content::Color(Color::BLACK, square()))
        .unwrap();
    assert_eq!(Forest::new(&host).trees().count(), 1);
}

#[test]
fn path_data_reads_back_as_the_same_outline() {
    let path = Path::from_svg("m1 2 h10 q5 0 5 5 c0 1 -1 2 -3 2 z").unwrap();
    assert_eq!(path.to_svg(), "M 1 2L 11 2Q 16 2 16 7C 16 8 15 9 13 9Z");
    assert_eq!(
        Path::from_svg(&path.to_svg()).unwrap().to_svg(),
        path.to_svg()
    );
    assert_eq!(
        [path.bounds().min.to_array(), path.bounds().max.to_array()],
        [[1.0, 2.0], [16.0, 9.0]]
    );
}

#[test]
fn svg_shorthands_follow_the_segment_before() {
    let cases = [
        ("m1 1v2H5zl2 0", "M 1 1L 1 3L 5 3ZM 1 1L 3 1"),
        ("M0 0Q1 2 2 0t2 0T6 0", "M 0 0Q 1 2 2 0Q 3 -2 4 0Q 5 2 6 0"),
        (
            "M0 0C0 1 2 1 2 0s2 -1 2 0T6 0",
            "M 0 0C 0 1 2 1 2 0C 2 -1 4 -1 4 0Q 4 0 6 0",
        ),
        ("M0 0A0 5 0 0 1 4 4S5 6 7 8", "M 0 0L 4 4C 4 4 5 6 7 8"),
    ];
    for (short, long) in cases {
        assert_eq!(Path::from_svg(short).unwrap().to_svg(), long);
    }
    let upper_half = Path::from_svg("M0 0a8 8 0 0 1 16 0").unwrap().bounds();
    assert!(
        upper_half.min.abs_diff_eq((0.0, -8.0).into(), 1e-5)
            && upper_half.max.abs_diff_eq((16.0, 0.0).into(), 1e-5)
    );
}
