//! Gradients, boxes, nine-slice images and text against values that are worked out by hand.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use plyfold_geometry::{
    Color, PixelSize, PixelVector, Point, Rect, RoundedRect, Size, TexelSize, Transform, Vector,
    rect,
};
use plyfold_reference::render;
use plyfold_tree::{
    AlphaMode, BorderSide, BorderStyle, BoxContent, BoxShadow, Brush, Circle, Content, Font, Glyph,
    GlyphPicture, GlyphShape, GlyphSource, Gradient, GradientExtend, Image, ImageContent, Layer,
    Path, PathContent, Stroke, TextContent, Tree,
};

const SIDE: usize = 48;
const RED: Color = Color::hex(0xff0000);
const GREEN: Color = Color::hex(0x00ff00);
const BLUE: Color = Color::hex(0x0000ff);
const GREYS: [(f32, Color); 2] = [(0.0, Color::BLACK), (1.0, Color::WHITE)];

/// Premultiplied pixels, over a background that is transparent unless a test sets one.
struct Picture(Vec<u8>);

impl Picture {
    fn of(content: impl Into<Content>) -> Self {
        Self::of_layer(Layer::new(content))
    }

    fn under(transform: Transform, content: impl Into<Content>) -> Self {
        Self::of_layer(Layer::new(content).with_transform(transform))
    }

    fn of_layer(layer: Layer) -> Self {
        Self::of_tree(|tree| _ = tree.insert(tree.root(), layer).unwrap())
    }

    fn of_tree(build: impl FnOnce(&mut Tree)) -> Self {
        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        build(&mut tree);
        Self(render(&tree, PixelSize::splat(SIDE as u32)))
    }

    fn at(&self, x: usize, y: usize) -> [u8; 4] {
        self.0.as_chunks().0[y * SIDE + x]
    }

    /// The red of the first pixels of a row.
    fn reds<const N: usize>(&self, y: usize) -> [u8; N] {
        std::array::from_fn(|x| self.at(x, y)[0])
    }

    /// The sum of all alphas, in pixels.
    fn area(&self) -> f64 {
        let alphas = self.0.chunks(4).map(|pixel| f64::from(pixel[3]));
        alphas.sum::<f64>() / 255.0
    }
}

#[track_caller]
fn assert_near(actual: impl Into<f64>, expected: f64, tolerance: f64) {
    let actual = actual.into();
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not {expected}"
    );
}

fn point(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

fn filled(gradient: Gradient) -> Picture {
    Picture::of(BoxContent::new(rect(0.0, 0.0, 48.0, 48.0), gradient))
}

#[test]
fn a_linear_gradient_pads_repeats_and_reflects() {
    // The centres of the pixels have the offsets -0.4, -0.2, 0, 0.2 and so on.
    let ramp = Gradient::linear(point(2.5, 0.0), point(7.5, 0.0), GREYS);
    let row = |extend| filled(ramp.clone().with_extend(extend)).reds(3);
    let [pad, repeat, reflect] = [
        [0, 0, 0, 51, 102, 153, 204, 255, 255, 255],
        [153, 204, 0, 51, 102, 153, 204, 0, 51, 102],
        [102, 51, 0, 51, 102, 153, 204, 255, 204, 153],
    ];
    assert_eq!(row(GradientExtend::Pad), pad);
    assert_eq!(row(GradientExtend::Repeat), repeat);
    assert_eq!(row(GradientExtend::Reflect), reflect);
}

#[test]
fn stops_mix_premultiplied_and_the_later_one_holds_on_an_edge() {
    let stops = [
        (0.0, RED),
        (0.5, BLUE.with_alpha(0)),
        (0.5, GREEN),
        (0.6, BLUE),
    ];
    let picture = filled(Gradient::linear(point(0.5, 0.0), point(10.5, 0.0), stops));
    assert_eq!(picture.at(2, 0), [153, 0, 0, 153]);
    assert_eq!(picture.at(5, 0), [0, 255, 0, 255]);
    assert_eq!(picture.at(8, 0), [0, 0, 255, 255]);
}

#[test]
fn a_gradient_without_extent_is_its_last_colour() {
    let (here, circle) = (point(4.0, 4.0), Circle::new(point(4.0, 4.0), 3.0));
    for gradient in [
        Gradient::linear(here, here, GREYS),
        Gradient::radial(here, Size::new(0.0, 5.0), GREYS),
        Gradient::two_circles(circle, circle, GREYS),
    ] {
        assert_eq!(filled(gradient).reds(4), [255; 9]);
    }
}

#[test]
fn radial_and_conic_gradients_count_from_their_centre() {
    let center = point(20.5, 20.5);
    let radial = filled(Gradient::radial(center, Size::new(10.0, 5.0), GREYS));
    let places = [(20, 20), (24, 20), (20, 18), (26, 24)];
    assert_eq!(places.map(|(x, y)| radial.at(x, y)[0]), [0, 102, 102, 255]);

    // Right, down, left and up are 0, 2, 4 and 6 eighths of a turn from 90 degrees.
    let conic = filled(Gradient::conic(center, 90.0, GREYS));
    let places = [(30, 20), (20, 30), (10, 20), (20, 10)];
    assert_eq!(places.map(|(x, y)| conic.at(x, y)[0]), [0, 64, 128, 191]);
}

#[test]
fn two_circles_apart_paint_only_their_cone() {
    // The circle of offset t has its centre at x = 10.5 + 20 t and the radius 2 + 4 t.
    let [from, to] = [(10.5, 2.0), (30.5, 6.0)].map(|(x, size)| Circle::new(point(x, 20.5), size));
    let cone = filled(Gradient::two_circles(from, to, GREYS));
    // At x = 16.5 lie the right end of circle 1/6, and the left end of circle 1/2.
    assert_eq!(cone.at(16, 20), [128, 128, 128, 255]);
    assert_eq!(cone.at(16, 30), [0; 4]);

    // These touch at x = 10.5, and circle t ends at x = 14.5 + 20 t.
    let [from, to] = [(12.5, 2.0), (22.5, 12.0)].map(|(x, size)| Circle::new(point(x, 20.5), size));
    let half_plane = filled(Gradient::two_circles(from, to, GREYS));
    assert_eq!(half_plane.at(18, 20), [51, 51, 51, 255]);
    assert_eq!(half_plane.at(8, 20), [0; 4]);
}

#[test]
fn the_gradients_of_a_path_are_in_its_layers_space() {
    let across = Gradient::linear(point(0.25, 0.0), point(10.25, 0.0), GREYS);
    let down = Gradient::linear(point(0.0, 0.25), point(0.0, 10.25), GREYS);
    let square = PathContent::new(Path::from_svg("M1 1H9V9H1Z").unwrap())
        .with_fill_gradient(across)
        .with_stroke(Stroke::new(RED, 2.0))
        .with_stroke_gradient(down);
    let picture = Picture::under(Transform::scale(2.0, 2.0), square);
    assert_eq!(picture.at(8, 12), [102, 102, 102, 255]);
    assert_eq!(picture.at(1, 12), [153, 153, 153, 255]);
}

#[test]
fn the_fill_leaves_no_fringe_around_its_border() {
    let content =
        BoxContent::new(rect(1.5, 0.0, 20.0, 20.0), RED).with_border(BorderSide::new(2.25, BLUE));
    let picture = Picture::of(content);
    assert_eq!(picture.at(1, 10), [0, 0, 128, 128]);
    assert_eq!(picture.at(3, 10), [64, 0, 191, 255]);
}

#[test]
fn a_translucent_border_lies_over_the_fill() {
    let side = BorderSide::new(2.0, BLUE.with_alpha(51));
    let picture = Picture::of(BoxContent::new(rect(0.0, 0.0, 9.0, 9.0), RED).with_border(side));
    assert_eq!(picture.at(1, 4), [204, 0, 51, 255]);
}

#[test]
fn sides_meet_on_their_mitre() {
    let sides = [(4.0, RED), (0.0, GREEN), (2.0, GREEN), (8.0, BLUE)];
    let content = BoxContent::new(rect(0.0, 0.0, 30.0, 30.0), Color::TRANSPARENT)
        .with_border_sides(sides.map(|(width, color)| BorderSide::new(width, color)));
    let picture = Picture::of(content);
    assert_eq!(picture.at(5, 1), [255, 0, 0, 255]);
    assert_eq!(picture.at(3, 2), [0, 0, 255, 255]);
    // The line y = x / 2 leaves a quarter of this pixel above it.
    assert_near(picture.at(2, 1)[0], 255.0 / 4.0, 5.0);
    // A side without width has no part in a corner.
    assert_eq!(picture.at(29, 3), [255, 0, 0, 255]);
}

#[test]
fn marks_are_spaced_evenly_from_corner_to_corner() {
    let framed = |side: f64, width, style| {
        let content = BoxContent::new(rect(0.0, 0.0, side, side), Color::TRANSPARENT);
        Picture::of(content.with_border(BorderSide::new(width, RED).with_style(style)))
    };
    // The middle of the top runs from 1 to 13, with dashes of 4 around 1, 7 and 13.
    let dashes = framed(14.0, 2.0, BorderStyle::Dashed);
    let row = [1, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 1, 1, 1].map(|on| on * 255);
    assert_eq!(dashes.reds(0), row);

    // Each side is three spaces of 12 long, so there are 12 dots. Their edges touch the border's.
    let dots = framed(42.0, 6.0, BorderStyle::Dotted);
    assert_eq!([3, 9, 15].map(|x| dots.at(x, 3)[0]), [255, 0, 255]);
    assert_near(dots.area(), 12.0 * PI * 9.0, 1.0);
}

#[test]
fn marks_shrink_with_sides_that_are_too_wide_for_their_box() {
    let dashed = |width| {
        let side = BorderSide::new(width, RED).with_style(BorderStyle::Dashed);
        let sides = [BorderSide::default(), side, BorderSide::default(), side];
        Picture::of(BoxContent::new(rect(0.0, 0.0, 4.0, 12.0), BLUE).with_border_sides(sides))
    };
    // Each side is 2 wide, with dashes of 4 around 0, 6 and 12.
    let column = [1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 1, 1].map(|on| on * 255);
    let picture = dashed(9.0);
    assert_eq!(std::array::from_fn(|y| picture.at(0, y)[0]), column);
}

#[test]
fn dashes_take_two_thirds_of_a_round_border() {
    let circle = RoundedRect::new(rect(2.0, 2.0, 44.0, 44.0), 22.0);
    let side = BorderSide::new(3.0, RED).with_style(BorderStyle::Dashed);
    let picture = Picture::of(BoxContent::new(circle, Color::TRANSPARENT).with_border(side));
    assert_near(picture.area(), PI * (484.0 - 361.0) * 2.0 / 3.0, 1.5);
}

#[test]
fn a_shadow_grows_with_its_layer_and_its_blur_stays_round() {
    let shadow = BoxShadow::new(Vector::new(100.0, 0.0), 2.0, RED).with_spread(0.25);
    let content = BoxContent::new(rect(-190.0, -50.0, 100.0, 100.0), BLUE).with_shadow(shadow);
    // Its right edge is at x = 20.5. One sigma beyond that, 0.159 of the blur is left.
    for (scale_down, sigma) in [(2.0, 4), (1.125, 3)] {
        let picture = Picture::under(Transform::scale(2.0, scale_down), content.clone());
        for (x, share) in [
            (20 - sigma, 0.841),
            (20, 0.5),
            (20 + sigma, 0.159),
            (33, 0.0),
        ] {
            assert_near(picture.at(x, 5)[0], 255.0 * share, 1.0);
        }
    }
}

#[test]
fn the_middle_of_a_blurred_disc_has_its_share_of_the_gaussian() {
    let disc = RoundedRect::new(rect(-25.5, 18.5, 12.0, 12.0), 6.0);
    for sigma in [0.3, 2.0, 4.0, 7.0] {
        let shadow = BoxShadow::new(Vector::new(44.0, 0.0), sigma, RED);
        let picture = Picture::of(BoxContent::new(disc, BLUE).with_shadow(shadow));
        let share = 1.0 - (-18.0 / (sigma * sigma)).exp();
        assert_near(picture.at(24, 24)[0], 255.0 * share, 2.0);
        assert_near(picture.area(), PI * 36.0, 1.0);
    }
}

#[test]
fn shadows_keep_to_their_side_of_the_border_and_the_first_is_in_front() {
    let hard = |offset, color| BoxShadow::new(Vector::new(offset, 0.0), 0.0, color);
    let content = BoxContent::new(rect(0.0, 0.0, 6.0, 9.0), Color::TRANSPARENT)
        .with_border(BorderSide::new(1.0, Color::rgb(10, 0, 0)))
        .with_shadow(hard(1.0, Color::rgb(20, 0, 0)))
        .with_shadow(hard(2.0, Color::rgb(30, 0, 0)))
        .with_shadow(hard(1.0, Color::rgb(40, 0, 0)).with_inset(true))
        .with_shadow(hard(2.0, Color::rgb(50, 0, 0)).with_inset(true));
    assert_eq!(
        Picture::of(content).reds(4),
        [10, 40, 50, 0, 0, 10, 20, 30, 0]
    );
}

/// An image of 5 × 3 texels, whose reds grow by 10 from left to right, cut 1 from the left and 2
/// from the right.
fn sliced(bounds: Rect) -> Picture {
    Picture::of_tree(|tree| {
        let row = [10, 20, 30, 40, 50].map(|red| [red, 0, 0, 255]).concat();
        let image = Image::from_rgba(
            TexelSize::new(5, 3),
            row.repeat(3),
            AlphaMode::Premultiplied,
        );
        let content = ImageContent::new(tree.add_image(image.unwrap()), bounds);
        let layer = Layer::new(content.with_slice([1.0, 2.0, 1.0, 1.0]));
        tree.insert(tree.root(), layer).unwrap();
    })
}

#[test]
fn slices_stretch_between_corners_and_read_only_their_own_texels() {
    let stretched = sliced(rect(0.0, 0.0, 9.0, 9.0));
    assert_eq!(stretched.reds(4), [10, 20, 20, 23, 27, 30, 30, 40, 50]);
    assert_eq!(stretched.area(), 81.0);
    // With half the height that they need, the corners also shrink to half their width.
    assert_eq!(sliced(rect(0.0, 0.0, 9.0, 1.0)).at(8, 0)[0], 45);
}

const SQUARE: u32 = 1;
const SPOT: u32 = 2;
const COLOR_SPOT: u32 = 3;

/// Glyph 0 is a quarter of an em wide, and `SQUARE` half of one. Both stand on the baseline and are
/// half an em high, or a quarter if they are hinted. A spot is one texel.
#[derive(Default)]
struct Blocks {
    pictures_made: Arc<Mutex<Vec<(f64, Vector)>>>,
}

impl GlyphSource for Blocks {
    fn shape(&self, glyph: u32) -> Option<GlyphShape> {
        let outline = |data| GlyphShape::Outline(Path::from_svg(data).unwrap());
        match glyph {
            0 => Some(outline("M0 0V-.5H.25V0Z")),
            SQUARE => Some(outline("M0 0V-.5H.5V0Z M0 0V-.5H.25V0Z")),
            SPOT | COLOR_SPOT => Some(GlyphShape::Picture(rect(0.0, -1.0, 1.0, 1.0))),
            _ => None,
        }
    }

    fn hinted_outline(&self, _: u32, _: f64) -> Option<Path> {
        Path::from_svg("M0 0V-.25H.5V0Z").ok()
    }

    fn picture(&self, glyph: u32, pixels: f64, offset: Vector) -> Option<GlyphPicture> {
        self.pictures_made.lock().unwrap().push((pixels, offset));
        let size = TexelSize::new(1, 1);
        let image = match glyph {
            SPOT => Image::from_alpha(size, vec![255]),
            _ => Image::from_rgba(size, vec![0, 255, 0, 255], AlphaMode::Premultiplied),
        };
        Some(GlyphPicture::new(image.ok()?, PixelVector::new(1, -2)))
    }
}

/// One glyph with an em of 8.
fn run(id: u32, x: f32, y: f32, brush: impl Into<Brush>) -> TextContent {
    let font = Font::new(Blocks::default());
    TextContent::new(font, 8.0, brush, [Glyph::new(id, x, y)])
}

#[test]
fn only_upright_glyphs_lie_on_quarters_of_a_pixel() {
    let glyph = run(SQUARE, 1.2, 6.4, RED);
    let upright = Picture::of(glyph.clone());
    assert_eq!(upright.reds(4), [0, 191, 255, 255, 255, 64, 0]);
    assert_eq!(upright.at(3, 6)[0], 128);
    let stretched = Picture::under(Transform::scale(1.0, 2.0), glyph);
    assert_eq!(stretched.reds(8), [0, 204, 255, 255, 255, 51, 0]);
}

#[test]
fn a_missing_glyph_is_glyph_zero() {
    assert_eq!(Picture::of(run(99, 1.0, 6.0, RED)).area(), 8.0);
}

#[test]
fn hinted_and_snapped_glyphs_stand_on_whole_pixels() {
    let column = |picture: Picture| [1, 2, 3, 4, 5, 6].map(|y| picture.at(3, y)[0]);
    let glyph = run(SQUARE, 1.0, 6.4, RED);
    let hinted = Picture::of(glyph.clone().with_hinting(true));
    assert_eq!(column(hinted), [0, 0, 0, 255, 255, 0]);
    let snapped = Picture::of_layer(Layer::new(glyph).with_snap(true));
    assert_eq!(column(snapped), [0, 255, 255, 255, 255, 0]);
}

#[test]
fn subpixel_text_keeps_its_channels_apart_only_over_an_opaque_box() {
    let over = |fill: Color| {
        Picture::of_tree(|tree| {
            let group = Layer::new(BoxContent::new(rect(0.0, 0.0, 20.0, 20.0), fill));
            let group = tree.insert(tree.root(), group).unwrap();
            let text = run(SQUARE, 2.0, 6.0, Color::BLACK).with_subpixel(true);
            tree.insert(group, Layer::new(text)).unwrap();
        })
    };
    // The channels beside the left edge are covered by 0, 1 and 3 ninths, and by 6, 8 and 9.
    let on_paper = over(Color::WHITE);
    assert_eq!(on_paper.at(1, 4), [255, 227, 170, 255]);
    assert_eq!(on_paper.at(2, 4), [85, 28, 0, 255]);
    assert_eq!(over(Color::TRANSPARENT).at(1, 4), [0, 0, 0, 38]);
}

#[test]
fn colour_pictures_take_only_the_alpha_of_the_brush() {
    let brush = RED.with_alpha(51);
    let spot = |id| Picture::of(run(id, 3.0, 9.0, brush)).at(4, 7);
    assert_eq!(spot(SPOT), [51, 0, 0, 51]);
    assert_eq!(spot(COLOR_SPOT), [0, 51, 0, 51]);
}

#[test]
fn a_picture_is_made_for_its_place_if_upright_and_else_for_the_next_size() {
    let source = Blocks::default();
    let made = source.pictures_made.clone();
    let text = TextContent::new(Font::new(source), 10.0, RED, [Glyph::new(SPOT, 3.3, 9.7)]);
    assert_eq!(Picture::of(text.clone()).at(4, 7), [255, 0, 0, 255]);
    // The em is 10 by 15, so a texel of the size 16 covers 10/16 by 15/16 of a pixel.
    let stretched = Picture::under(Transform::scale(1.0, 1.5), text);
    assert!(stretched.at(4, 13)[0] > 0 && stretched.at(4, 11)[0] == 0);
    assert_eq!(
        *made.lock().unwrap(),
        [(10.0, Vector::new(0.25, 0.75)), (16.0, Vector::zero())]
    );
}
