//! Which edits a stream becomes. The pictures that they give are tested in `plyfold`.

use plyfold_geometry::{Color, Point, Transform, Vector, rect};
use plyfold_painter::{PaintReport, Painter, Stream};
use plyfold_tree::{BlendMode, Change, Gradient, Layer, LayerId, Path, PathContent, Tree};

struct Page {
    tree: Tree,
    painter: Painter,
}

impl Page {
    fn new() -> Self {
        let tree = Tree::new();
        let painter = Painter::new(tree.root());
        Self { tree, painter }
    }

    fn paint(&mut self, draw: impl FnOnce(&mut Stream)) -> (PaintReport, Vec<Change>) {
        let (mut stream, before) = (Stream::new(), self.tree.revision());
        draw(&mut stream);
        let report = self.painter.paint(&mut self.tree, &mut stream).unwrap();
        assert!(stream.is_empty());
        (report, self.tree.changes_since(before).unwrap().collect())
    }

    fn layers(&self) -> Vec<LayerId> {
        self.painter.layers().collect()
    }
}

fn bar(color: u32, y: f64) -> Layer {
    Layer::color(Color::hex(color), rect(0.0, y, 100.0, 10.0))
}

/// Each row has a stripe like every other's, and a bar of its own.
fn rows(stream: &mut Stream, rows: impl IntoIterator<Item = u32>, top: f64) {
    for row in rows {
        stream.draw(bar(0xeeeeee, top + f64::from(row) * 20.0));
        stream.draw(bar(row, top + f64::from(row) * 20.0 + 5.0));
    }
}

fn count(changes: &[Change], test: impl Fn(&Change) -> bool) -> usize {
    changes.iter().filter(|change| test(change)).count()
}

#[test]
fn an_unchanged_stream_edits_nothing() {
    let mut page = Page::new();
    let (first, _) = page.paint(|stream| rows(stream, 0..50, 0.0));
    let (second, changes) = page.paint(|stream| rows(stream, 0..50, 0.0));
    assert_eq!((first.added, second.unchanged, changes), (100, 100, vec![]));
}

#[test]
fn an_inserted_or_removed_item_touches_no_other() {
    let mut page = Page::new();
    page.paint(|stream| rows(stream, (0..50).filter(|&row| row != 7), 0.0));
    let (report, changes) = page.paint(|stream| rows(stream, 0..50, 0.0));
    assert_eq!((report.added, report.unchanged, changes.len()), (2, 98, 2));
    assert_eq!(
        count(&changes, |it| matches!(it, Change::Attached { .. })),
        2
    );

    // Two at once, so that neither end of the list says where they are.
    let (report, changes) =
        page.paint(|stream| rows(stream, (0..50).filter(|row| row % 30 != 3), 0.0));
    assert_eq!(
        (report.removed, report.unchanged, changes.len()),
        (4, 96, 4)
    );
}

#[test]
fn a_path_in_new_coordinates_is_the_old_one_moved() {
    let triangle = |x: f64| {
        let path = Path::from_svg("M0.1 0.2L30.3 0.7L10 20Z").unwrap();
        let stops = [(0.0, Color::WHITE), (1.0, Color::BLACK)];
        let fade = Gradient::linear(Point::new(x, 0.0), Point::new(x + 30.0, 0.0), stops);
        let path = path.translated(Vector::new(x, 0.0)).unwrap();
        Layer::new(PathContent::new(path).with_fill_gradient(fade))
    };
    let mut page = Page::new();
    page.paint(|stream| stream.draw(triangle(0.0)));
    let (report, changes) = page.paint(|stream| stream.draw(triangle(1000.3)));
    let layer = page.layers()[0];
    assert_eq!((report.moved, changes), (1, vec![Change::Placement(layer)]));
    assert_eq!(
        page.tree.layer(layer).unwrap().content,
        triangle(0.0).content
    );
    let painted = page
        .painter
        .painted_point(layer, Point::new(5.0, 5.0))
        .unwrap();
    assert!(painted.distance_to(Point::new(1005.3, 5.0)) < 1e-9);
}

#[test]
fn a_list_that_scrolls_past_a_header_moves_as_one_layer() {
    let mut page = Page::new();
    let mut frame = |scroll: u32| {
        page.paint(|stream| {
            stream.draw(bar(0xffffff, 0.0));
            rows(
                stream,
                scroll / 20..scroll / 20 + 30,
                -f64::from(scroll) * 1.0001,
            );
            stream.draw(bar(0x123456, 0.0));
        })
    };
    frame(0);
    frame(3);
    let (report, changes) = frame(9);
    assert_eq!((report.moved, report.unchanged), (60, 2));
    assert!(matches!(changes[..], [Change::Placement(_)]), "{changes:?}");

    // A row leaves and another comes. The stripes are where their neighbours were.
    let (_, changes) = frame(29);
    assert!(changes.len() <= 8, "{changes:?}");
}

#[test]
fn a_group_moves_with_all_in_it_by_one_edit() {
    for has_clip in [false, true] {
        let card = |y: f64| {
            move |stream: &mut Stream| {
                let mut group = Layer::group().with_opacity(0.5);
                group.clip = has_clip.then(|| rect(0.0, y, 100.0, 50.0).into());
                stream.push(group);
                rows(stream, 0..2, y);
                stream.pop();
            }
        };
        let mut page = Page::new();
        page.paint(card(0.0));
        let (_, changes) = page.paint(card(33.3));
        assert_eq!(changes, [Change::Placement(page.layers()[0])]);
    }
}

#[test]
fn a_raised_item_is_moved_and_the_others_stay() {
    let mut page = Page::new();
    page.paint(|stream| (0..20).for_each(|color| stream.draw(bar(color, 0.0))));
    let first = page.layers()[0];
    let (report, changes) = page.paint(|stream| {
        (1..20)
            .chain([0])
            .for_each(|color| stream.draw(bar(color, 0.0)))
    });
    assert_eq!((report.moved, changes.len()), (1, 2));
    assert_eq!(page.tree.children(page.tree.root()).last(), Some(&first));
}

#[test]
fn the_smaller_of_two_that_change_places_is_moved() {
    let wall = Layer::color(Color::WHITE, rect(0.0, 0.0, 800.0, 600.0));
    let mut layers = [wall, bar(1, 0.0)];
    let mut page = Page::new();
    page.paint(|stream| layers.iter().for_each(|it| stream.draw(it.clone())));
    let small = page.layers()[1];
    for _ in 0..2 {
        layers.reverse();
        let (_, changes) =
            page.paint(|stream| layers.iter().for_each(|it| stream.draw(it.clone())));
        assert!(
            matches!(changes[..], [Change::Detached { layer, .. }, _] if layer == small),
            "{changes:?}"
        );
    }
}

#[test]
fn a_group_that_changed_a_little_is_told_from_a_new_one_beside_it() {
    let mut page = Page::new();
    let mut frame = |has_badge: bool, caret: f64| {
        page.paint(|stream| {
            if has_badge {
                stream.push(Layer::group());
                stream.draw(bar(0xff0000, 0.0));
                stream.pop();
            }
            stream.push(Layer::group());
            rows(stream, 0..30, 0.0);
            stream.draw(bar(0, caret));
            stream.pop();
        })
    };
    frame(false, 1.0);
    assert_eq!(
        [frame(true, 2.0), frame(false, 3.0)].map(|(_, changes)| changes.len()),
        [3, 2]
    );
}

#[test]
fn a_first_child_or_a_new_name_leaves_a_layer_in_place() {
    let mut page = Page::new();
    page.paint(|stream| stream.draw(bar(1, 0.0).with_name("before")));
    let (_, changes) = page.paint(|stream| {
        stream.push(bar(1, 0.0).with_name("after"));
        stream.draw(bar(2, 0.0));
        stream.pop();
    });
    assert!(
        matches!(
            changes[..],
            [Change::HitTesting(_), Change::Attached { .. }]
        ),
        "{changes:?}"
    );
    assert_eq!(page.painter.find("after"), Some(page.layers()[0]));
}

#[test]
fn a_key_keeps_its_layer_and_takes_no_other() {
    let mut page = Page::new();
    page.paint(|stream| {
        stream.keyed("a").draw(bar(1, 0.0));
        stream.keyed("b").draw(bar(2, 0.0));
    });
    let [a, b] = ["a", "b"].map(|key| page.painter.find(key).unwrap());
    page.paint(|stream| {
        stream.keyed("c").draw(bar(1, 0.0));
        stream.keyed("b").draw(bar(9, 50.0));
    });
    assert_eq!(page.painter.find("b"), Some(b));
    assert!(!page.tree.contains(a));
}

#[test]
fn no_carrier_comes_between_a_blended_layer_and_its_siblings() {
    let mut page = Page::new();
    for top in [0.0, -7.0] {
        page.paint(|stream| {
            rows(stream, 0..10, top);
            stream.draw(bar(0xff0000, top).with_blend(BlendMode::Multiply));
            rows(stream, 10..20, top);
        });
    }
    assert_eq!(page.tree.child_count(page.tree.root()), 3);
    assert_eq!(page.tree.parent(page.layers()[20]), Some(page.tree.root()));
}

#[test]
fn finishing_leaves_the_layers_as_painted() {
    let mut page = Page::new();
    page.paint(|stream| rows(stream, 0..10, 0.0));
    page.paint(|stream| rows(stream, 0..10, 7.0));
    let layers = page.layers();
    assert_eq!(page.tree.layer_count(), 21);
    page.painter.finish(&mut page.tree).unwrap();
    assert_eq!(page.tree.children(page.tree.root()), layers);
    assert_eq!(page.tree.layer(layers[1]), Some(&bar(0, 12.0)));
}

#[test]
fn the_first_stream_is_compared_with_the_children_that_are_there() {
    let mut page = Page::new();
    let kept = page.tree.insert(page.tree.root(), bar(1, 0.0)).unwrap();
    let (report, changes) = page.paint(|stream| stream.draw(bar(1, 0.0)));
    assert_eq!(
        (report.unchanged, changes, page.layers()),
        (1, vec![], vec![kept])
    );
}

#[test]
fn a_layer_that_someone_removed_comes_back() {
    let mut page = Page::new();
    page.paint(|stream| rows(stream, 0..3, 0.0));
    page.tree.remove(page.layers()[2]).unwrap();
    page.paint(|stream| rows(stream, 0..3, 0.0));
    assert_eq!(page.tree.children(page.tree.root()), page.layers());
    assert_eq!(page.tree.layer_count(), 6);
}

#[test]
fn a_bad_stream_is_named_and_changes_nothing() {
    type Fault = fn(&mut Stream);
    let faults: [(Fault, &str); 3] = [
        (
            |stream| stream.pop(),
            "the `pop` after 2 commands has no `push`",
        ),
        (
            |stream| stream.push(Layer::group()),
            "command 2 is a `push` without a `pop`",
        ),
        (
            |stream| stream.draw(bar(0, 0.0).with_transform(Transform::scale(f64::NAN, 1.0))),
            "command 2: ",
        ),
    ];
    let mut page = Page::new();
    page.paint(|stream| rows(stream, 0..3, 0.0));
    for (fault, message) in faults {
        let (mut stream, before) = (Stream::new(), page.tree.revision());
        rows(&mut stream, [9], 0.0);
        fault(&mut stream);
        let error = page.painter.paint(&mut page.tree, &mut stream).unwrap_err();
        assert!(error.to_string().starts_with(message), "{error}");
        assert_eq!(page.tree.revision(), before);
        assert!(stream.len() >= 2);
    }
    assert_eq!(page.paint(|stream| rows(stream, 0..3, 0.0)).0.unchanged, 6);
}

#[test]
fn deep_nesting_takes_no_stack() {
    let mut page = Page::new();
    for y in [0.0, 5.0] {
        let mut stream = Stream::new();
        (0..20_000).for_each(|_| stream.push(Layer::group()));
        stream.draw(bar(0, y));
        (0..20_000).for_each(|_| stream.pop());
        page.painter.paint(&mut page.tree, &mut stream).unwrap();
    }
    assert_eq!(page.tree.layer_count(), 20_001);
}
