//! Random streams for a painter: each frame shows what the stream says.

use fastrand::Rng;
use plyfold::{Brush, Clip, Content, Gradient, Layer, LayerId, Rect, Transform, Tree, Vector};
use plyfold_painter::{Painter, Stream};

use super::assets::Assets;
use super::layers::{Maker, pick};
use super::world::OUTPUT;
use crate::picture::{Picture, ROUNDING, VIEW_ROUNDING};
use crate::screen::screens;
use crate::seeds::seeds;

const FRAMES: usize = 12;

/// What an application paints from.
#[derive(Clone)]
struct Widget {
    layer: Layer,
    key: Option<u8>,
    children: Vec<Widget>,
}

/// A tree with the images that its widgets show.
fn application(seed: u64) -> (Tree, Maker, Vec<Widget>) {
    let (mut tree, mut random) = (Tree::new(), Rng::with_seed(seed));
    let mut maker = Maker {
        assets: Assets::new(&mut random, &mut tree),
        random,
        embeddable: None,
        has_shaders: false,
        editable: Vec::new(),
    };
    let widgets = list(&mut maker, 2);
    (tree, maker, widgets)
}

fn list(maker: &mut Maker, depth: u32) -> Vec<Widget> {
    let count = if depth == 2 {
        20
    } else {
        pick(&mut maker.random, [1, 3, 12])
    };
    (0..count).map(|_| widget(maker, depth)).collect()
}

fn widget(maker: &mut Maker, depth: u32) -> Widget {
    let has_children = depth > 0 && maker.one_in(6);
    // Most are plain, so that there are long runs for carriers.
    let mut layer = match (
        maker.one_in(if has_children { 2 } else { 10 }),
        has_children,
    ) {
        (true, _) => maker.layer(has_children),
        (false, true) => Layer::group(),
        (false, false) => Layer::new(maker.content()).with_opacity(0.7),
    };
    if depth == 2 {
        let (x, y) = (maker.length(0.0, 160.0), maker.length(0.0, 120.0));
        layer.transform = layer.transform.then(Transform::translate(x, y));
    }
    Widget {
        layer,
        key: maker.one_in(5).then(|| maker.random.u8(..6)),
        children: if has_children {
            list(maker, depth - 1)
        } else {
            Vec::new()
        },
    }
}

fn edit(maker: &mut Maker, widgets: &mut Vec<Widget>) {
    if widgets.is_empty() {
        return widgets.push(widget(maker, 0));
    }
    let [index, other] = [(); 2].map(|()| maker.random.usize(..widgets.len()));
    let offset = Vector::new(maker.length(-9.0, 9.0), maker.length(-9.0, 9.0));
    match maker.random.u32(..14) {
        0 => widgets.insert(index, widget(maker, 1)),
        1 => widgets.insert(index, widgets[other].clone()),
        2 => drop(widgets.remove(index)),
        3 => widgets.swap(index, other),
        4 => widgets[index].layer.content = maker.content(),
        5 => widgets[index].layer.opacity = maker.opacity(),
        6 => widgets[index].layer.snap ^= true,
        7 => widgets[index].layer.clip = Some(maker.clip()),
        8 => shift(&mut widgets[index.min(other)..=index.max(other)], offset),
        9 => shift(&mut widgets[index / 3..], offset),
        10 => shift(widgets, offset),
        _ => {
            let mut groups = widgets[index..].iter_mut();
            if let Some(group) = groups.find(|it| !it.children.is_empty()) {
                edit(maker, &mut group.children);
            }
        }
    }
}

/// As a toolkit does it: by new coordinates, where that is possible.
fn shift(widgets: &mut [Widget], by: Vector) {
    let moved = |gradient: &mut Gradient| {
        *gradient = gradient
            .clone()
            .with_transform(Transform::translate(by.x, by.y));
    };
    let brushed = |brush: &mut Brush| {
        if let Brush::Gradient(gradient) = brush {
            moved(gradient);
        }
    };
    let placed = |rect: &mut Rect| *rect = rect.translate(by);
    for Widget {
        layer, children, ..
    } in widgets
    {
        if layer
            .transform
            .to_affine()
            .is_none_or(|it| it[..4] != [1.0, 0.0, 0.0, 1.0])
        {
            layer.transform = layer.transform.then(Transform::translate(by.x, by.y));
            continue;
        }
        match &mut layer.content {
            Content::Color(_, rect) => placed(rect),
            Content::Image(image) => placed(&mut image.rect),
            Content::Box(content) => {
                placed(&mut content.shape.rect);
                brushed(&mut content.fill);
            }
            Content::Text(text) => {
                text.origin += by;
                brushed(&mut text.brush);
            }
            Content::Path(content) => {
                content.path = content.path.translated(by).unwrap();
                // The stroke's gradient stays behind, so such a path has changed.
                content.fill_gradient.iter_mut().for_each(moved);
            }
            _ => {}
        }
        match &mut layer.clip {
            Some(Clip::Rect(shape)) => placed(&mut shape.rect),
            Some(Clip::Path(path, _)) => *path = path.translated(by).unwrap(),
            _ => {}
        }
        layer
            .masks
            .iter_mut()
            .for_each(|mask| placed(&mut mask.rect));
        for mask in &mut layer.gradient_masks {
            placed(&mut mask.rect);
            moved(&mut mask.gradient);
        }
        shift(children, by);
    }
}

fn paint(stream: &mut Stream, widgets: &[Widget]) {
    for widget in widgets {
        if let Some(key) = widget.key {
            stream.keyed(key);
        }
        stream.push(widget.layer.clone());
        paint(stream, &widget.children);
        stream.pop();
    }
}

fn insert(tree: &mut Tree, parent: LayerId, widgets: &[Widget]) {
    for widget in widgets {
        let layer = tree.insert(parent, widget.layer.clone()).unwrap();
        insert(tree, layer, &widget.children);
    }
}

fn assert_literal(tree: &Tree, parent: LayerId, widgets: &[Widget], case: &str) {
    assert_eq!(tree.child_count(parent), widgets.len(), "{case}");
    for (&layer, widget) in tree.children(parent).iter().zip(widgets) {
        assert_eq!(tree.layer(layer), Some(&widget.layer), "{case}");
        assert_literal(tree, layer, &widget.children, case);
    }
}

/// Calls `check` with each painted frame, and with a function that builds it anew.
fn play(
    seed: u64,
    finds_moves: bool,
    mut check: impl FnMut(&Tree, &[Widget], &str),
) -> (Tree, Painter, Vec<Widget>) {
    let (mut tree, mut maker, mut widgets) = application(seed);
    let mut painter = Painter::new(tree.root()).with_moves(finds_moves);
    let mut stream = Stream::new();
    for frame in 0..FRAMES {
        for _ in 0..maker.random.u32(..5) {
            edit(&mut maker, &mut widgets);
        }
        paint(&mut stream, &widgets);
        painter.paint(&mut tree, &mut stream).unwrap();
        check(&tree, &widgets, &format!("seed {seed}, frame {frame}"));
    }
    (tree, painter, widgets)
}

/// With the images of `painted`, under the same handles.
fn fresh(painted: &Tree, widgets: &[Widget]) -> Tree {
    let mut tree = std::sync::Arc::into_inner(painted.snapshot()).unwrap();
    while let Some(&child) = tree.children(tree.root()).last() {
        tree.remove(child).unwrap();
    }
    let root = tree.root();
    insert(&mut tree, root, widgets);
    tree
}

#[test]
fn without_moves_and_once_finished_the_layers_are_those_of_the_stream() {
    let mut carried_frames = 0;
    for seed in seeds(200) {
        play(seed, false, |tree, widgets, case| {
            assert_literal(tree, tree.root(), widgets, case)
        });
        let (mut tree, painter, widgets) = play(seed, true, |tree, widgets, _| {
            carried_frames += usize::from(tree.child_count(tree.root()) != widgets.len());
        });
        painter.finish(&mut tree).unwrap();
        assert_literal(
            &tree,
            tree.root(),
            &widgets,
            &format!("seed {seed}, finished"),
        );
    }
    assert!(carried_frames > 0, "no stream got a carrier");
}

#[test]
fn each_painted_frame_is_a_fresh_one_to_the_reference() {
    for seed in seeds(8) {
        play(seed, true, |tree, widgets, case| {
            let expected = Picture::reference(&fresh(tree, widgets), OUTPUT);
            Picture::reference(tree, OUTPUT).assert_equals(&expected, ROUNDING, case, tree);
        });
    }
}

#[test]
fn each_painted_frame_is_a_fresh_one_on_the_gpu() {
    let screens = &mut *screens();
    for seed in seeds(3) {
        play(seed, true, |tree, widgets, case| {
            let mut blank = screens.other.sibling();
            let expected = blank.draw(&fresh(tree, widgets), OUTPUT);
            screens
                .main
                .draw(tree, OUTPUT)
                .assert_near(&expected, VIEW_ROUNDING, case, tree);
        });
    }
}
