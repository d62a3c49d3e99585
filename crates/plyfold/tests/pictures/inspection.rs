//! What an inspection shows of a frame.

use plyfold::inspection::{Inspection, Page, PageKind};
use plyfold::{AlphaMode, BlendMode, Color, DebugView, Image, Layer, PixelSize, Tree, rect};

use crate::build::Build;
use crate::screen::{Screen, screens};

const SIZE: PixelSize = PixelSize::new(96, 64);
const RED: Color = Color::hex(0xff0000);
const BLUE: Color = Color::hex(0x0000ff);

fn inspect(screen: &mut Screen, tree: &Tree) -> Inspection {
    screen.compositor.set_inspecting(true);
    screen.draw(tree, SIZE);
    let inspection = screen.compositor.take_inspection().unwrap();
    screen.compositor.set_inspecting(false);
    inspection
}

fn only_page(inspection: &Inspection, kind: PageKind) -> &Page {
    let mut pages = inspection.pages.iter().filter(|page| page.kind == kind);
    let page = pages.next().unwrap();
    assert!(pages.next().is_none());
    page
}

#[test]
fn the_picture_is_known_after_each_draw_call() {
    let mut tree = Tree::new();
    let area = rect(8.0, 8.0, 16.0, 16.0);
    tree.add(Layer::color(RED, area));
    tree.add(Layer::color(BLUE, area).with_blend(BlendMode::PlusLighter));
    let frame = inspect(&mut screens().main, &tree);
    assert_eq!(frame.explanation.draws.len(), 2);
    let seen = [0, 1, 2].map(|draws| frame.output().after(draws).get(10, 10).unwrap());
    assert_eq!(seen, [Color::TRANSPARENT, RED, Color::hex(0xff00ff)]);
}

#[test]
fn more_draw_calls_than_steps_are_seen_in_twos() {
    let mut tree = Tree::new();
    let place = |index: usize| [index % 96, index / 96].map(|at| at as i32);
    for [x, y] in (0..Inspection::MOST_STEPS + 10).map(place) {
        tree.add(Layer::color(RED, rect(x.into(), y.into(), 1.0, 1.0)));
    }
    let frame = inspect(screens().main.switch(&[("batching", "off")]), &tree);
    let red_after = |draws| {
        let bytes = frame.output().after(draws).to_bytes();
        let pixels = bytes.as_chunks().0.iter();
        pixels.filter(|&&pixel| pixel == [255, 0, 0, 255]).count()
    };
    assert_eq!([100, 101, 102].map(red_after), [100, 100, 102]);
    assert_eq!(red_after(usize::MAX), Inspection::MOST_STEPS + 10);
}

#[test]
fn pages_name_the_layer_that_owns_each_place() {
    let mut tree = Tree::new();
    let texels = [[0, 255, 0, 255], [0, 0, 255, 255]].repeat(32).concat();
    let image = Image::from_rgba((8, 8).into(), texels, AlphaMode::Premultiplied);
    let image = tree.add_image(image.unwrap());
    let photo = tree.add(Layer::image(image, rect(60.0, 4.0, 8.0, 8.0)));
    let group = tree.add(Layer::group().with_opacity(0.5));
    for (color, at) in [(BLUE, 0.0), (RED, 10.0)] {
        let square = Layer::color(color, rect(at, at, 30.0, 30.0));
        tree.insert(group, square).unwrap();
    }
    let frame = inspect(&mut screens().main, &tree);

    let views = only_page(&frame, PageKind::Views);
    assert_eq!(frame.pages[frame.targets[0]].name, views.name);
    assert_eq!(frame.explanation.passes[0].target, views.name);
    let [place] = &views.places[..] else {
        panic!("{:?}", views.places);
    };
    let (x, y) = place.pixels.center().to_tuple();
    assert_eq!(views.place_at(x, y, 1).unwrap().layer, Some(group));
    assert_eq!(views.at_end().get(x, y), Some(RED));

    let atlas = only_page(&frame, PageKind::Atlas);
    let (x, y) = atlas.places[0].pixels.center().to_tuple();
    let place = atlas.place_at(x, y, 0).unwrap();
    assert_eq!((place.layer, place.is_new), (Some(photo), true));
    assert!([Color::hex(0x00ff00), BLUE].contains(&atlas.at_end().get(x, y).unwrap()));
}

#[test]
fn a_debug_view_of_an_inspection_is_that_of_the_compositor() {
    let mut screens = screens();
    for &(name, view) in DebugView::NAMED {
        let mut tree = Tree::new();
        tree.add(Layer::color(BLUE, rect(0.0, 0.0, 60.0, 60.0)));
        let square = tree.add(Layer::color(RED, rect(8.0, 8.0, 16.0, 16.0)));
        let screen = screens.main.switch(&[]);
        screen.compositor.set_debug_view(Some(view));
        screen.draw(&tree, SIZE);
        tree.set_opacity(square, 0.5).unwrap();
        let frame = inspect(screen, &tree);
        let shown = screen.compositor.read_pixels().unwrap();
        screen.compositor.set_debug_view(None);
        assert_eq!(frame.explanation.report.damaged_pixels, 16 * 16);
        assert!(frame.debug_picture(view) == shown, "{name}");
    }
}
