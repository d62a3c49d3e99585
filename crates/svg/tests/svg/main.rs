//! SVG files as layers, drawn by the reference renderer.

mod filters;
mod pictures;
mod refusals;
mod warnings;

use plyfold_geometry::{PixelSize, Size};
use plyfold_svg::{Drawing, Options, SvgError};
use plyfold_tree::Tree;

const WHITE: [u8; 3] = [255; 3];
const BLACK: [u8; 3] = [0; 3];
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn options() -> Options {
    let options = Options::default().with_system_fonts(false);
    options.with_font(epaint_default_fonts::HACK_REGULAR)
}

/// The body starts on line 2.
fn document(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 40 40'>\n{body}</svg>")
}

fn parse(text: &str) -> Result<Drawing, SvgError> {
    Drawing::parse(text.as_bytes(), "art.svg", &options())
}

/// A drawing over white.
struct Shown {
    pixels: Vec<u8>,
    size: PixelSize,
}

impl Shown {
    /// Of a body that gives no warning.
    #[track_caller]
    fn body(body: &str) -> Self {
        let drawing = parse(&document(body)).unwrap();
        assert_eq!(drawing.warnings(), []);
        Self::of(drawing)
    }

    fn at_size(text: &str, width: f64, height: f64) -> Self {
        let options = options().with_size(Size::new(width, height));
        Self::of(Drawing::parse(text.as_bytes(), "art.svg", &options).unwrap())
    }

    fn of(drawing: Drawing) -> Self {
        let (mut tree, size) = (Tree::new(), drawing.size().ceil().to_u32().cast_unit());
        tree.insert(tree.root(), drawing.into_layer()).unwrap();
        let pixels = plyfold_reference::render(&tree, size);
        Self { pixels, size }
    }

    fn at(&self, x: u32, y: u32) -> [u8; 3] {
        let start = 4 * (y * self.size.width + x) as usize;
        [0, 1, 2].map(|channel| self.pixels[start + channel])
    }

    #[track_caller]
    fn has(&self, x: u32, y: u32, expected: [u8; 3]) -> &Self {
        let actual = self.at(x, y);
        let is_near = actual.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2);
        assert!(is_near, "({x}, {y}) is {actual:?}, not {expected:?}");
        self
    }
}
