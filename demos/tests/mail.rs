//! The mail demo: what its frames cost, and that it answers the pointer.

use plyfold::{
    Compositor, Content, HitTester, LayerId, Options, PixelPoint, PixelSize, Point, Tree,
};
use plyfold_demos::{Demo, Entry, Input};

const SCALES: [f64; 4] = [1.0, 1.25, 1.5, 2.0];

// Places in a window of the usual size, in logical pixels.
const STAR_BUTTON: Point = Point::new(1020.0, 28.0);
const MOVE_BUTTON: Point = Point::new(1220.0, 28.0);
const JUNK_ITEM: Point = Point::new(1150.0, 185.0);
const FIRST_ROW: Point = Point::new(400.0, 140.0);
const SECOND_ROW: Point = Point::new(400.0, 220.0);
const THUMB: Point = Point::new(592.0, 120.0);

struct Window {
    demo: Demo,
    size: PixelSize,
    scale: f64,
}

impl Window {
    fn open(scale: f64) -> Self {
        let size = (Demo::USUAL_SIZE.to_f64() * scale).to_u32();
        let demo = Demo::new(Entry::find("mail").unwrap(), size, scale).unwrap();
        Self { demo, size, scale }
    }

    /// With the tour ended and its menu closed.
    fn taken_over(scale: f64) -> Self {
        let mut window = Self::open(scale);
        window.click(FIRST_ROW);
        window
    }

    fn pixel(&self, at: Point) -> PixelPoint {
        at.cast_unit() * self.scale
    }

    fn send(&mut self, input: Input) {
        self.demo.input(input);
        self.demo.advance(0.0).unwrap();
    }

    fn point_at(&mut self, at: Point) {
        self.send(Input::Pointer(self.pixel(at)));
    }

    fn click(&mut self, at: Point) {
        self.point_at(at);
        self.send(Input::Button(true));
        self.send(Input::Button(false));
    }

    /// The tag and the content of the foremost tagged layer at a point.
    fn control_at(&self, at: Point) -> (u64, Content) {
        let tree = self.demo.tree();
        let hits = HitTester::new().hit_test(tree, self.pixel(at));
        let mut layers = hits.iter().filter_map(|hit| tree.layer(hit.layer));
        layers
            .find_map(|it| Some((it.tag?, it.content.clone())))
            .unwrap()
    }

    fn children_of(&self, name: &str) -> Vec<LayerId> {
        fn find(tree: &Tree, layer: LayerId, name: &str) -> Option<LayerId> {
            if tree.name(layer) == Some(name) {
                return Some(layer);
            }
            let mut children = tree.children(layer).iter();
            children.find_map(|&child| find(tree, child, name))
        }
        let tree = self.demo.tree();
        tree.children(find(tree, tree.root(), name).unwrap())
            .to_vec()
    }
}

#[test]
fn the_first_frame_takes_few_layers_few_draw_calls_and_no_view() {
    let mut compositor = Compositor::new(Options::default()).unwrap();
    for scale in SCALES {
        let window = Window::open(scale);
        assert_eq!(window.children_of("menu items").len(), 5);
        let layers = window.demo.tree().layer_count();
        assert!(layers <= 200, "{layers} layers at {scale}");
        let report = compositor.render(window.demo.tree(), window.size).unwrap();
        assert!(
            (1..=4).contains(&report.draw_calls),
            "{report:?} at {scale}"
        );
        assert_eq!(report.render_passes, 1, "at {scale}");
    }
}

#[test]
fn only_the_rows_in_sight_have_layers_and_they_keep_them_as_they_scroll() {
    let mut window = Window::taken_over(1.25);
    window.point_at(THUMB);
    let top = window.children_of("rows");
    window.send(Input::Scroll(0.3));
    assert_eq!(window.children_of("rows"), top);

    window.send(Input::Button(true));
    window.point_at(Point::new(THUMB.x, 2000.0));
    let (tree, bottom) = (window.demo.tree(), window.children_of("rows"));
    assert_eq!((top.len(), bottom.len()), (8, 8));
    let last = tree
        .layer(bottom[7])
        .unwrap()
        .transform
        .to_affine()
        .unwrap();
    assert!(last[5] > 1e6, "the last row is at {}", last[5]);
}

#[test]
fn a_button_has_three_looks() {
    for scale in SCALES {
        let mut window = Window::taken_over(scale);
        let resting = window.control_at(STAR_BUTTON);
        window.point_at(STAR_BUTTON);
        let hovered = window.control_at(STAR_BUTTON);
        window.send(Input::Button(true));
        let pressed = window.control_at(STAR_BUTTON);
        assert!(resting != hovered && hovered != pressed && pressed != resting);
        window.point_at(FIRST_ROW);
        assert_eq!(window.control_at(STAR_BUTTON), resting);
    }
}

#[test]
fn the_menu_moves_a_message_out_of_the_list() {
    let mut window = Window::taken_over(1.5);
    assert_eq!(window.children_of("menu items"), []);
    let (next, _) = window.control_at(SECOND_ROW);
    // All in one frame: the last click is on a menu that has never been drawn.
    for at in [FIRST_ROW, MOVE_BUTTON, JUNK_ITEM] {
        let click = [
            Input::Pointer(window.pixel(at)),
            Input::Button(true),
            Input::Button(false),
        ];
        click.into_iter().for_each(|input| window.demo.input(input));
    }
    window.demo.advance(0.0).unwrap();
    assert_eq!(window.control_at(FIRST_ROW).0, next);
    assert_eq!(window.children_of("menu items"), []);
}
