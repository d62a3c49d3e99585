//! The commands of anyrender, drawn by the reference renderer.

use std::f32::consts::PI;
use std::sync::Arc;

use anyrender::filters::FilterEffect;
use anyrender::{Filter, Glyph, ImageRenderer, PaintScene};
use kurbo::{Affine, BezPath, Rect, RoundedRect, Shape, Stroke, Vec2};
use peniko::color::ColorSpaceTag;
use peniko::color::palette::css::{BLACK, BLUE, RED, WHITE};
use peniko::{
    Blob, Color, Compose, Extend, Fill, FontData, Gradient, ImageAlphaType, ImageBrush, ImageData,
    ImageFormat, ImageQuality, Mix,
};
use plyfold::fonts::Typeface;
use plyfold::{Content, PixelSize};
use plyfold_anyrender::{Canvas, PlyfoldImageRenderer};

const ALL: Rect = Rect::new(0.0, 0.0, 40.0, 40.0);
const STAY: Affine = Affine::IDENTITY;

struct Shown(Vec<u8>);

impl Shown {
    /// Over white, and without a warning.
    #[track_caller]
    fn of(draw: impl FnOnce(&mut Canvas)) -> Self {
        let mut canvas = Canvas::new();
        canvas.set_background(WHITE);
        canvas.paint(draw).unwrap();
        assert_eq!(canvas.warnings().next(), None);
        Self(plyfold_reference::render(
            canvas.tree(),
            PixelSize::new(40, 40),
        ))
    }

    #[track_caller]
    fn has(&self, x: usize, y: usize, expected: Color) -> &Self {
        let (actual, expected) = (
            &self.0[4 * (40 * y + x)..][..4],
            expected.to_rgba8().to_u8_array(),
        );
        let is_near = actual.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 3);
        assert!(is_near, "({x}, {y}) is {actual:?}, not {expected:?}");
        self
    }
}

fn grey(level: u8) -> Color {
    Color::from_rgb8(level, level, level)
}

/// A red texel and a blue one.
fn image(extend: Extend) -> ImageBrush {
    let data = ImageData {
        data: Blob::from(vec![0, 0, 255, 255, 255, 0, 0, 255]),
        format: ImageFormat::Bgra8,
        alpha_type: ImageAlphaType::Alpha,
        width: 2,
        height: 1,
    };
    ImageBrush::new(data)
        .with_extend(extend)
        .with_quality(ImageQuality::Low)
}

/// A full block, from the baseline at 30 up.
fn block(canvas: &mut Canvas, style: impl Into<peniko::Style>, slant: Option<Affine>) {
    let file = epaint_default_fonts::HACK_REGULAR;
    let id = Typeface::new(file).unwrap().glyph_for('█').unwrap();
    let (font, glyphs) = (
        FontData::new(Blob::new(Arc::new(file)), 0),
        [Glyph {
            id,
            x: 10.0,
            y: 30.0,
        }],
    );
    canvas.draw_glyphs(
        &font,
        20.0,
        false,
        &[],
        Vec2::ZERO,
        &style.into(),
        RED,
        1.0,
        STAY,
        slant,
        glyphs.into_iter(),
    );
}

#[test]
fn the_transform_of_a_layer_is_not_that_of_its_commands() {
    let shown = Shown::of(|canvas| {
        let turned = Affine::translate((30.0, 10.0)) * Affine::rotate(f64::from(PI) / 2.0);
        canvas.push_layer(
            Fill::NonZero,
            Mix::Normal,
            0.5,
            turned,
            &Rect::new(0.0, 0.0, 10.0, 20.0),
            None,
            None,
        );
        canvas.fill(
            Fill::NonZero,
            STAY,
            BLACK,
            None,
            &Rect::new(0.0, 0.0, 20.0, 40.0),
        );
        canvas.pop_layer();
    });
    shown
        .has(15, 15, grey(128))
        .has(25, 15, WHITE)
        .has(5, 15, WHITE)
        .has(15, 25, WHITE);
}

#[test]
fn paths_that_are_boxes_become_boxes() {
    let mut canvas = Canvas::new();
    let shapes = [
        ALL.to_path(0.1),
        RoundedRect::from_rect(ALL, 8.0).to_path(0.1),
        BezPath::from_svg("M0 0L9 9H0Z").unwrap(),
    ];
    canvas
        .paint(|canvas| {
            shapes
                .iter()
                .for_each(|shape| canvas.fill(Fill::NonZero, STAY, RED, None, shape))
        })
        .unwrap();
    let tree = canvas.tree();
    let contents: Vec<_> = tree
        .children(tree.root())
        .iter()
        .map(|&id| &tree.layer(id).unwrap().content)
        .collect();
    assert!(matches!(
        contents[..],
        [Content::Color(..), Content::Box(_), Content::Path(_)]
    ));
}

#[test]
fn images_pad_repeat_and_reflect() {
    for (extend, expected) in [
        (Extend::Pad, [RED, RED, BLUE, BLUE]),
        (Extend::Repeat, [BLUE, RED, BLUE, RED]),
        (Extend::Reflect, [RED, RED, BLUE, BLUE]),
    ] {
        let placed = Affine::translate((10.0, 10.5)) * Affine::scale(10.0);
        let shown = Shown::of(|canvas| {
            canvas.fill(
                Fill::NonZero,
                STAY,
                image(extend).as_ref(),
                Some(placed),
                &ALL,
            )
        });
        for (column, color) in expected.into_iter().enumerate() {
            shown
                .has(10 * column + 5, 3, color)
                .has(10 * column + 5, 10, color)
                .has(10 * column + 5, 35, color);
        }
    }
}

#[test]
fn an_image_fills_a_stroke() {
    let (line, brush) = (
        kurbo::Line::new((0.0, 20.0), (40.0, 20.0)),
        image(Extend::Repeat),
    );
    let shown = Shown::of(|canvas| {
        canvas.stroke(
            &Stroke::new(6.0),
            STAY,
            brush.as_ref(),
            Some(Affine::scale(10.0)),
            &line,
        )
    });
    shown.has(25, 20, RED).has(35, 20, BLUE).has(25, 10, WHITE);
}

#[test]
fn an_image_is_dropped_once_its_owner_has_let_go() {
    let mut canvas = Canvas::new();
    canvas
        .paint(|canvas| canvas.draw_image(image(Extend::Pad).as_ref(), STAY))
        .unwrap();
    let layer = canvas.tree().children(canvas.tree().root())[0];
    let id = canvas.tree().layer(layer).unwrap().images().next().unwrap();
    canvas.paint(|_| ()).unwrap();
    assert!(canvas.tree().image(id).is_none());
}

#[test]
fn a_sweep_starts_to_the_right_and_may_repeat() {
    let halves = [(0.0, RED), (0.5, RED), (0.5, BLUE), (1.0, BLUE)];
    let sweep = |extend| {
        Gradient::new_sweep((20.0, 20.0), 0.0, PI)
            .with_stops(halves)
            .with_extend(extend)
    };
    let shown =
        |extend| Shown::of(|canvas| canvas.fill(Fill::NonZero, STAY, &sweep(extend), None, &ALL));
    shown(Extend::Pad)
        .has(30, 30, RED)
        .has(10, 30, BLUE)
        .has(10, 10, BLUE);
    shown(Extend::Repeat).has(10, 10, RED).has(30, 10, BLUE);
    shown(Extend::Reflect).has(10, 10, BLUE).has(30, 10, RED);
}

#[test]
fn a_gradient_mixes_in_its_colour_space() {
    let fade = Gradient::new_linear((0.5, 0.0), (40.5, 0.0)).with_stops([BLACK, WHITE]);
    for (space, middle) in [(ColorSpaceTag::Srgb, 128), (ColorSpaceTag::LinearSrgb, 188)] {
        let fade = fade.clone().with_interpolation_cs(space);
        Shown::of(|canvas| canvas.fill(Fill::NonZero, STAY, &fade, None, &ALL)).has(
            20,
            20,
            grey(middle),
        );
    }
}

#[test]
fn a_shadow_shows_inside_its_rectangle_too() {
    let shown = Shown::of(|canvas| {
        canvas.draw_box_shadow(STAY, Rect::new(10.5, 5.0, 30.0, 35.0), BLACK, 0.0, 2.0)
    });
    shown
        .has(20, 20, BLACK)
        .has(10, 20, grey(128))
        .has(2, 20, WHITE);
}

#[test]
fn layers_take_operators_and_chains_of_filters() {
    let shown = Shown::of(|canvas| {
        let filters = Filter::linear_list(
            [FilterEffect::invert(1.0), FilterEffect::brightness(0.5)].into_iter(),
        );
        canvas.push_layer(
            Fill::NonZero,
            Mix::Normal,
            1.0,
            STAY,
            &ALL,
            Some(Arc::new(filters)),
            None,
        );
        canvas.fill(Fill::NonZero, STAY, BLACK, None, &ALL);
        canvas.push_layer(Fill::NonZero, Compose::DestOut, 1.0, STAY, &ALL, None, None);
        canvas.fill(
            Fill::NonZero,
            STAY,
            BLACK,
            None,
            &Rect::new(0.0, 0.0, 20.0, 40.0),
        );
    });
    shown.has(10, 20, WHITE).has(30, 20, grey(128));
}

#[test]
fn glyphs_are_filled_slanted_and_stroked() {
    Shown::of(|canvas| block(canvas, Fill::NonZero, None))
        .has(11, 15, RED)
        .has(25, 15, WHITE);
    let slanted = Shown::of(|canvas| block(canvas, Fill::NonZero, Some(Affine::skew(0.5, 0.0))));
    slanted.has(11, 15, WHITE).has(25, 15, RED).has(12, 29, RED);
    Shown::of(|canvas| block(canvas, Stroke::new(4.0), None))
        .has(10, 20, RED)
        .has(16, 20, WHITE);
}

#[test]
fn a_bad_command_is_left_out_and_named() {
    let mut canvas = Canvas::new();
    let draw = |canvas: &mut Canvas| {
        canvas.fill(Fill::NonZero, Affine::scale(f64::NAN), RED, None, &ALL);
        canvas.pop_layer();
        let font = FontData::new(Blob::from(vec![0; 9]), 0);
        canvas.draw_glyphs(
            &font,
            9.0,
            false,
            &[],
            Vec2::ZERO,
            Fill::NonZero,
            RED,
            1.0,
            STAY,
            None,
            [].into_iter(),
        );
        canvas.push_clip_layer(
            Fill::NonZero,
            STAY,
            &Rect::new(f64::MIN, f64::MIN, f64::MAX, f64::MAX),
        );
        canvas.fill(Fill::NonZero, STAY, BLUE, None, &ALL);
    };
    assert_eq!(canvas.paint(draw).unwrap().added, 2);
    let warnings: Vec<_> = canvas
        .warnings()
        .map(|it| it.split(':').next().unwrap())
        .collect();
    assert_eq!(
        warnings,
        [
            "a `pop_layer` has no `push_layer`",
            "a command is left out",
            "text is left out"
        ]
    );
    Shown(plyfold_reference::render(
        canvas.tree(),
        PixelSize::new(40, 40),
    ))
    .has(20, 20, BLUE);
}

#[test]
fn the_image_renderer_draws_only_what_changed() {
    let (mut renderer, mut pixels) = (PlyfoldImageRenderer::new(40, 40), Vec::new());
    let mut frame = |color: Color| {
        let draw = |canvas: &mut Canvas| {
            canvas.fill(Fill::NonZero, STAY, WHITE, None, &ALL);
            canvas.fill(
                Fill::NonZero,
                STAY,
                color,
                None,
                &Rect::new(0.0, 0.0, 4.0, 4.0),
            );
        };
        renderer.render_to_vec(draw, &mut pixels);
        Shown(pixels.clone()).has(1, 1, color).has(20, 20, WHITE);
        renderer.report().unwrap().damaged_pixels
    };
    assert_eq!([frame(RED), frame(RED), frame(BLUE)], [1600, 0, 16]);
    renderer.render(|_| (), &mut [0; 4]);
    assert_eq!(
        renderer.take_error().unwrap().to_string(),
        "the picture takes 6400 bytes, but the buffer has 4"
    );
}
