//! Tags in hits, and layers that hit testing passes through.

use plyfold::{Hit, Layer, LayerId, SharedTree, Transform, Tree, TreeContent};

use crate::build::{BLUE, Build, RED, SIZE, square};
use crate::screen::{Screen, screens};

fn chip() -> Layer {
    Layer::color(RED, square(0.0, 0.0, 20.0))
}

fn hits(screen: &mut Screen, tree: &Tree) -> Vec<Hit> {
    screen.compositor.hit_test(tree, (10.0, 10.0).into())
}

fn layers_hit(screen: &mut Screen, tree: &Tree) -> Vec<LayerId> {
    hits(screen, tree).iter().map(|hit| hit.layer).collect()
}

/// The own and the nearest tag of each hit.
fn tags_hit(screen: &mut Screen, tree: &Tree) -> Vec<[Option<u64>; 2]> {
    let tags = |hit: &Hit| [hit.tag, hit.nearest_tag];
    hits(screen, tree).iter().map(tags).collect()
}

#[test]
fn a_hit_has_its_own_tag_and_that_of_its_nearest_tagged_ancestor() {
    let screen = &mut screens().main;
    for is_3d in [false, true] {
        let group = || Layer::group().with_preserve_3d(is_3d);
        let mut tree = Tree::new();
        tree.add(chip());
        let panel = tree.add(group().with_tag(u64::MAX));
        let button = tree.add_in(panel, group().with_tag(0));
        tree.add_in(button, chip().with_tag(5));
        let row = tree.add_in(button, group());
        tree.add_in(row, chip());
        let (icon, untagged) = ([Some(5); 2], [None; 2]);
        assert_eq!(tags_hit(screen, &tree), [[None, Some(0)], icon, untagged]);

        tree.set_tag(button, None).unwrap();
        let of_panel = [None, Some(u64::MAX)];
        assert_eq!(tags_hit(screen, &tree), [of_panel, icon, untagged]);

        tree.move_to(row, tree.root(), 2).unwrap();
        assert_eq!(tags_hit(screen, &tree), [untagged, icon, untagged]);

        tree.update(row, |row| (row.tag, row.opacity) = (Some(9), 0.5))
            .unwrap();
        assert_eq!(tags_hit(screen, &tree), [[None, Some(9)], icon, untagged]);
    }
}

#[test]
fn hits_pass_through_a_layer_that_is_not_testable_and_all_in_it() {
    let screen = &mut screens().main;
    for is_3d in [false, true] {
        let group = || Layer::group().with_preserve_3d(is_3d);
        let mut tree = Tree::new();
        let stage = tree.add(group());
        let page = tree.add_in(stage, chip());
        let overlay = tree.add_in(stage, group().with_hit_testable(false));
        let inner = tree.add_in(overlay, group());
        let tip = tree.add_in(inner, chip());
        assert_eq!(layers_hit(screen, &tree), [page]);
        tree.set_hit_testable(overlay, true).unwrap();
        assert_eq!(layers_hit(screen, &tree), [tip, page]);
        tree.set_hit_testable(page, false).unwrap();
        assert_eq!(layers_hit(screen, &tree), [tip]);
        tree.set_hit_testable(stage, false).unwrap();
        assert_eq!(layers_hit(screen, &tree), []);
    }
}

#[test]
fn an_embedded_tree_has_tags_of_its_own() {
    let screen = &mut screens().main;
    let mut inner = Tree::new();
    let link = inner.add(chip());
    let (shared, mut tree) = (SharedTree::new(inner), Tree::new());
    let frame = TreeContent::new(shared.clone(), square(0.0, 0.0, 50.0));
    tree.add(Layer::new(frame).with_tag(1));
    assert_eq!(tags_hit(screen, &tree), [[None; 2], [Some(1); 2]]);
    screen.draw(&tree, SIZE);

    shared.edit(|inner| inner.set_tag(link, Some(2))).unwrap();
    assert_eq!(tags_hit(screen, &tree), [[Some(2); 2], [Some(1); 2]]);
    screen.draw(&tree, SIZE);
    assert_eq!(screen.report.damaged_pixels, 0);
}

#[test]
fn a_new_tag_redraws_nothing() {
    let screen = &mut screens().main;
    let mut tree = Tree::new();
    let layers = [chip(), chip().with_clip(square(0.0, 0.0, 15.0))].map(|it| tree.add(it));
    screen.draw(&tree, SIZE);
    for layer in layers {
        tree.set_tag(layer, Some(1)).unwrap();
        tree.set_hit_testable(layer, false).unwrap();
        tree.update(layer, |it| (it.tag, it.hit_testable) = (Some(2), true))
            .unwrap();
    }
    screen.draw(&tree, SIZE);
    assert_eq!(screen.report.damaged_pixels, 0);
    assert_eq!(tags_hit(screen, &tree), [[Some(2); 2]; 2]);
}

#[test]
fn tagged_layers_scroll_as_cheaply_as_others() {
    let screen = &mut screens().main;
    let [plain, tagged] = [false, true].map(|is_tagged| {
        let cell = |number: u32| {
            let [x, y] = [number % 20, number / 20].map(|it| f64::from(it * 5));
            let mut cell = Layer::color(BLUE, square(x, y, 4.0));
            cell.tag = is_tagged.then_some(number.into());
            cell.with_hit_testable(!is_tagged || number > 200)
        };
        let mut tree = Tree::new();
        let list = tree.add_group(Layer::group(), (0..400).map(cell));
        for frame in 0..4 {
            let scrolled = Transform::translate(0.0, f64::from(frame) / 4.0);
            tree.set_transform(list, scrolled).unwrap();
            screen.draw(&tree, SIZE);
        }
        screen.report.layers_visited
    });
    assert!(tagged == plain && plain < 10, "{tagged} and {plain}");
}
