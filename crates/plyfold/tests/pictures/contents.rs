//! Each kind of content, against values that follow from its definition.

use plyfold::{
    BlendMode, ChromaSiting, Color, ColorRange, FillRule, Filter, Image, ImageContent, Layer, Mask,
    Path, PathContent, PixelPoint, PixelSize, Plane, Point, Sampling, SharedTree, Stroke,
    TexelSize, Transform, Tree, TreeContent, VideoFormat, VideoFrame, YuvMatrix, rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING, bytes};
use crate::screen::{Texture, screens};
use crate::seeds::seeds;

/// Ink of (100, 50, 200) that covers 1, 0.6 and 0.2 of the channels.
fn subpixel_text(tree: &mut Tree) -> Layer {
    let image = Image::from_component_alpha(
        TexelSize::splat(2),
        [100, 30, 40, 255].repeat(4),
        [100, 132, 244, 255].repeat(4),
    );
    Layer::image(tree.add_image(image.unwrap()), square(0.0, 0.0, 16.0))
}

#[test]
fn component_alpha_covers_each_channel_on_its_own_over_what_is_opaque() {
    let paper = Color::rgb(200, 100, 50);
    let mut tree = tree_over(paper);
    let text = subpixel_text(&mut tree);
    tree.add(text.clone());
    tree.add(Layer::color(Color::BLACK, square(32.0, 0.0, 32.0)));
    tree.add_group(
        moved(
            Layer::color(paper, square(0.0, 0.0, 32.0)).with_opacity(0.5),
            32.0,
            0.0,
        ),
        [text],
    );
    let mut screens = screens();
    for dual_source in ["on", "off"] {
        let picture = screens
            .main
            .switch(&[("dual-source", dual_source)])
            .draw(&tree, SIZE);
        // 100 + 0 × 200, 30 + 0.4 × 100, 40 + 0.8 × 50; and half of that in the fading view.
        picture.assert_at(8, 8, [100, 70, 80, 255], 1);
        picture.assert_at(40, 8, [50, 35, 40, 255], 1);
    }
}

#[test]
fn component_alpha_turns_grey_over_what_is_transparent() {
    let mut tree = tree_over(Color::TRANSPARENT);
    let text = subpixel_text(&mut tree);
    tree.add(text);
    let mut screens = screens();
    for dual_source in ["on", "off"] {
        // The mean coverage is 0.6.
        screens
            .main
            .switch(&[("dual-source", dual_source)])
            .draw(&tree, SIZE)
            .assert_at(8, 8, [100, 30, 40, 153], 1);
    }
}

#[test]
fn overlapping_glyphs_take_a_draw_call_for_each_channel_without_dual_source_blending() {
    let screens = &mut *screens();
    screens.main.switch(&[("dual-source", "off")]);
    // Rows of 16 glyphs, each of which overlaps its neighbours and the row above.
    let page = |is_decorated: bool| {
        let mut tree = tree_over(Color::rgb(200, 220, 240));
        let glyph = subpixel_text(&mut tree);
        for index in 0..128 {
            let (x, y) = (f64::from(index % 16 * 7), f64::from(index / 16 * 15));
            if is_decorated {
                tree.add(Layer::color(GREEN.with_alpha(90), square(x, y, 16.0)));
            }
            tree.add(moved(glyph.clone(), x, y));
            if is_decorated {
                tree.add(Layer::color(RED, rect(x, y + 12.0, 16.0, 1.0)));
            }
        }
        tree
    };
    // The backmost highlight and the foremost underline have draw calls of their own.
    for (is_decorated, draw_calls) in [(false, 3), (true, 5)] {
        let (tree, case) = (page(is_decorated), format!("decorated: {is_decorated}"));
        let picture = screens.main.draw(&tree, SIZE);
        picture.assert_equals(&screens.other.draw(&tree, SIZE), 1, &case, &tree);
        picture.assert_equals(&Picture::reference(&tree, SIZE), 2, &case, &tree);
        assert_eq!(screens.main.report.draw_calls, draw_calls, "{case}");
        if !is_decorated {
            assert_eq!(screens.main.report.pixels_shaded, 3 * 128 * 16 * 16);
        }
    }
}

#[test]
fn a_large_veil_between_glyphs_is_not_drawn_for_each_channel() {
    let mut tree = Tree::new();
    let glyph = subpixel_text(&mut tree);
    tree.add(glyph.clone());
    tree.add(Layer::color(RED.with_alpha(90), square(0.0, 0.0, 400.0)));
    tree.add(glyph);
    let screen = &mut screens().main;
    screen.switch(&[("dual-source", "off")]);
    screen.draw_checked(&tree, PixelSize::splat(400), "veil");
    assert_eq!(screen.report.draw_calls, 7);
    assert_eq!(screen.report.pixels_shaded, 400 * 400 + 6 * 16 * 16);
}

#[test]
fn component_alpha_keeps_its_channels_apart_in_the_largest_opaque_rectangle_alone() {
    let screen = &mut screens().main;
    // Over white: each channel on its own, and the mean coverage of 0.6.
    let (apart, grey) = ([100, 132, 244, 255], [202, 132, 142, 255]);
    // Of equal sheets the leftmost counts, whichever is in front.
    for (width, left, right) in [(40.0, grey, apart), (20.0, apart, grey)] {
        for group in [
            Layer::group(),
            Layer::group().with_filter(Filter::Brightness(1.0)),
        ] {
            let mut tree = tree_over(Color::TRANSPARENT);
            let text = subpixel_text(&mut tree);
            let sheet = |x, width| Layer::color(Color::WHITE, rect(x, 0.0, width, 20.0));
            let layers = [
                sheet(30.0, width),
                sheet(0.0, 20.0),
                moved(text.clone(), 30.0, 0.0),
                text,
            ];
            tree.add_group(group, layers);
            let picture = screen.draw(&tree, SIZE);
            picture.assert_at(8, 8, left, 1);
            picture.assert_at(38, 8, right, 1);
            picture.assert_equals(&Picture::reference(&tree, SIZE), 1, "sheets", &tree);
        }
    }
}

#[test]
fn both_renderers_find_the_same_place_for_subpixel_text() {
    let screen = &mut screens().main;
    for seed in seeds(48) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut tree = tree_over(Color::TRANSPARENT);
        let framed = tree.add_picture(&Picture::from_fn(PixelSize::splat(64), |x, y| {
            [if x.min(y) < 8 { 100 } else { 255 }; 4]
        }));
        let mut parents = vec![tree.root()];
        for _ in 0..6 {
            let mut number = |range| f64::from(random.u8(range));
            let bounds = square(number(0..60), number(0..60), 32.0 * number(1..3));
            let sheet = Layer::color(Color::WHITE, bounds);
            let layer = match random.u8(0..7) {
                0 => Layer::image(framed, square(bounds.min.x, bounds.min.y, 64.0)),
                1 => sheet.with_clip(bounds.inflate(-4.0, -2.0)),
                2 => sheet.with_opacity(0.9),
                3 => sheet.with_filter(Filter::Invert(0.1)),
                4 => moved(sheet, 5.0, 9.0),
                _ => sheet,
            };
            let parent = parents[random.usize(..parents.len())];
            parents.push(tree.add_in(parent, layer));
        }
        let text = subpixel_text(&mut tree).with_transform(Transform::scale(8.0, 8.0));
        tree.add_in(parents[random.usize(..parents.len())], text);
        let (reference, case) = (Picture::reference(&tree, SIZE), format!("seed {seed}"));
        screen
            .draw(&tree, SIZE)
            .assert_equals(&reference, 3, &case, &tree);
    }
}

#[test]
fn semi_planar_video_shows_the_colour_bars_of_each_standard() {
    use {ColorRange::*, YuvMatrix::*};
    // The codes of the 75% bars, whose channels are 191 or 0.
    let cases: [(_, _, _, [u16; 3], _); 8] = [
        (
            VideoFormat::NV12,
            Bt709,
            Limited,
            [168, 44, 136],
            [191, 191, 0],
        ),
        (
            VideoFormat::NV12,
            Bt709,
            Limited,
            [28, 212, 120],
            [0, 0, 191],
        ),
        (
            VideoFormat::NV12,
            Bt601,
            Limited,
            [65, 100, 212],
            [191, 0, 0],
        ),
        (VideoFormat::NV12, Bt601, Full, [112, 65, 48], [0, 191, 0]),
        (
            VideoFormat::P010,
            Bt709,
            Limited,
            [674, 176, 543],
            [191, 191, 0],
        ),
        (
            VideoFormat::P010,
            Bt2020,
            Limited,
            [237, 418, 848],
            [191, 0, 0],
        ),
        (
            VideoFormat::P010,
            Bt2020,
            Limited,
            [940, 512, 512],
            [255, 255, 255],
        ),
        (
            VideoFormat::P010,
            Bt709,
            Full,
            [341, 512, 512],
            [85, 85, 85],
        ),
    ];
    let mut screens = screens();
    for (format, matrix, range, codes, [r, g, b]) in cases {
        let [y, cb, cr] = codes.map(|code| {
            if format == VideoFormat::P010 {
                (code << 6).to_le_bytes().to_vec()
            } else {
                vec![code as u8]
            }
        });
        let (luma, chroma) = (y.repeat(16), [cb, cr].concat().repeat(4));
        let planes = [Plane::new(&luma), Plane::new(&chroma)];
        let frame = VideoFrame::new(TexelSize::splat(4), format, &planes)
            .with_matrix(matrix)
            .with_range(range);
        let mut tree = Tree::new();
        let video = tree.add_image(Image::from_video(&frame).unwrap());
        tree.add(Layer::image(video, square(0.0, 0.0, 128.0)));
        let expected = Picture::filled(SIZE, Color::rgb(r, g, b));
        screens
            .main
            .draw(&tree, SIZE)
            .assert_equals(&expected, 1, &format!("{codes:?}"), &tree);
    }
}

#[test]
fn each_texel_of_a_video_has_one_colour_under_nearest_sampling() {
    let (luma, chroma) = ([128; 16], [40, 200, 200, 40, 200, 40, 40, 200]);
    let planes = [Plane::new(&luma), Plane::new(&chroma)];
    let frame = VideoFrame::new(TexelSize::splat(4), VideoFormat::NV12, &planes)
        .with_siting(ChromaSiting::TopLeft);
    let mut tree = Tree::new();
    let video = tree.add_image(Image::from_video(&frame).unwrap());
    tree.add(Layer::new(
        ImageContent::new(video, square(0.0, 0.0, 128.0)).with_sampling(Sampling::Nearest),
    ));
    let reference = Picture::reference(&tree, SIZE);
    let blocks = Picture::from_fn(SIZE, |x, y| reference.at(x / 32 * 32, y / 32 * 32));
    reference.assert_equals(&blocks, 0, "reference", &tree);
    screens()
        .main
        .draw(&tree, SIZE)
        .assert_equals(&blocks, ROUNDING, "GPU", &tree);
}

#[test]
fn strokes_have_butt_caps_and_mitres_and_cover_once_where_they_cross() {
    let stroked = |data, color, width| {
        Layer::new(
            PathContent::new(Path::from_svg(data).unwrap()).with_stroke(Stroke::new(color, width)),
        )
    };
    let mut tree = tree_over(Color::TRANSPARENT);
    tree.add(stroked("M10 10H40V40", RED, 9.0));
    tree.add(stroked("M60 20H100M80 4V40", RED.with_alpha(128), 8.0));
    // At 20°, the point would be 5.8 widths long.
    tree.add(stroked("M10 70L70 80.58L10 91.16", RED, 8.0));
    let picture = screens().main.draw_checked(&tree, SIZE, "strokes");
    let alphas = [
        (9, 10, 0),
        (10, 10, 255),
        (20, 5, 128),
        (43, 6, 255),
        (40, 40, 0),
        (80, 20, 128),
        (68, 80, 255),
        (73, 80, 0),
    ];
    for (x, y, alpha) in alphas {
        picture.assert_at(x, y, [alpha, 0, 0, alpha], if alpha == 128 { 2 } else { 0 });
    }
}

#[test]
fn a_stroke_keeps_its_width_where_it_nearly_doubles_back() {
    let screen = &mut screens().main;
    // Open, then closed with the turn at the start, in the middle and at the end.
    for data in [
        "M70 60H110L10 72",
        "M110 60L10 72V20H70V60Z",
        "M70 60H110L10 72V20H70Z",
        "M10 72V20H70V60H110Z",
    ] {
        let mut tree = tree_over(Color::TRANSPARENT);
        tree.add(Layer::new(
            PathContent::new(Path::from_svg(data).unwrap()).with_stroke(Stroke::new(RED, 12.0)),
        ));
        let picture = screen.draw_checked(&tree, SIZE, data);
        for (x, y, alpha) in [
            (80, 54, 255),
            (108, 54, 255),
            (108, 65, 255),
            (50, 58, 0),
            (80, 53, 0),
            (108, 53, 0),
            (111, 60, 0),
        ] {
            picture.assert_at(x, y, [alpha, 0, 0, alpha], 0);
        }
    }
}

#[test]
fn a_masked_stroke_covers_once_where_it_crosses_itself() {
    let mut tree = tree_over(Color::TRANSPARENT);
    let half = Mask::new(
        tree.add_alpha(PixelSize::splat(4), |_, _| 128),
        square(0.0, 0.0, 128.0),
    );
    let cross = PathContent::new(Path::from_svg("M0 20H40M20 0V40").unwrap())
        .with_stroke(Stroke::new(RED, 8.0));
    tree.add(Layer::new(cross.clone()).with_mask(half));
    tree.add_group(
        Layer::group().with_mask(half),
        [moved(Layer::new(cross), 60.0, 0.0)],
    );
    let picture = screens().main.draw_checked(&tree, SIZE, "masked");
    for x in [5, 20, 65, 80] {
        picture.assert_at(x, 20, [128, 0, 0, 128], ROUNDING);
    }
}

#[test]
fn a_path_follows_its_fill_rule_and_stays_round_at_any_scale() {
    let rings = Path::from_svg(
        "M1 0A1 1 0 0 1 -1 0A1 1 0 0 1 1 0Z M.5 0A.5 .5 0 0 1 -.5 0A.5 .5 0 0 1 .5 0Z",
    )
    .unwrap();
    let mut screens = screens();
    for (rule, hole) in [(FillRule::NonZero, 0.0), (FillRule::EvenOdd, 0.25)] {
        let mut tree = tree_over(Color::TRANSPARENT);
        let layer = tree.add(Layer::new(
            PathContent::new(rings.clone())
                .with_fill(RED)
                .with_fill_rule(rule),
        ));
        for radius in [8.0, 60.0] {
            tree.set_transform(
                layer,
                Transform::scale(radius, radius).then(Transform::translate(64.0, 64.0)),
            )
            .unwrap();
            let picture = screens
                .main
                .draw_checked(&tree, SIZE, &format!("{rule:?} at {radius}"));
            let covered: f64 = picture
                .pixels
                .iter()
                .map(|pixel| f64::from(pixel[3]) / 255.0)
                .sum();
            let area = std::f64::consts::PI * radius * radius * (1.0 - hole);
            // As much as a tenth of a pixel all around.
            assert!(
                (covered - area).abs() < 0.63 * radius,
                "{rule:?} at {radius} covers {covered}, not {area}"
            );
        }
    }
}

#[test]
fn an_external_texture_shows_without_a_copy_and_redraws_when_told() {
    let mut tree = Tree::new();
    let id = tree.add_image(Image::external(SIZE.cast_unit(), true).unwrap());
    tree.add(Layer::image(id, square(0.0, 0.0, 128.0)));
    let first = waves(SIZE, 1);
    let texture = Texture::holding(&first);
    let screen = &mut screens().main;
    screen.compositor.bind_external(id, &texture.view).unwrap();
    screen
        .draw(&tree, SIZE)
        .assert_equals(&first, 0, "bound", &tree);

    let second = Picture::from_fn(SIZE, |x, y| {
        if x < 8 && y < 8 {
            bytes(RED)
        } else {
            first.at(x, y)
        }
    });
    texture.write(&second);
    screen
        .draw(&tree, SIZE)
        .assert_equals(&first, 0, "not told", &tree);
    tree.mark_external_changed(id, Some(rect(0, 0, 8, 8)))
        .unwrap();
    screen
        .draw(&tree, SIZE)
        .assert_equals(&second, 0, "told", &tree);
    assert!(
        (64..=144).contains(&screen.report.damaged_pixels),
        "{:?}",
        screen.report
    );

    let third = waves(SIZE, 2);
    screen
        .compositor
        .bind_external(id, &Texture::holding(&third).view)
        .unwrap();
    screen
        .draw(&tree, SIZE)
        .assert_equals(&third, 0, "bound again", &tree);
    screen.compositor.unbind_external(id);
}

#[test]
fn an_embedded_tree_keeps_to_its_rectangle_and_to_itself() {
    let mut tab = tree_over(Color::TRANSPARENT);
    let ink =
        tab.add(Layer::color(RED, rect(0.0, 0.0, 500.0, 10.0)).with_blend(BlendMode::Multiply));
    let tab = SharedTree::new(tab);
    let mut tree = tree_over(BLUE);
    let [host, _] = [20.0, 70.0].map(|y| {
        tree.add(Layer::new(TreeContent::new(
            tab.clone(),
            square(20.0, y, 40.0),
        )))
    });
    let expected = |ink: Color, paper: Color| {
        Picture::from_fn(SIZE, |x, y| match (x, y) {
            (20..60, 20..30 | 70..80) => bytes(ink),
            (20..60, 30..60 | 80..110) => bytes(paper),
            _ => bytes(BLUE),
        })
    };
    let screen = &mut screens().main;
    screen
        .draw(&tree, SIZE)
        .assert_equals(&expected(RED, BLUE), 0, "transparent", &tree);
    tab.edit(|tab| tab.set_background(GREEN));
    screen
        .draw(&tree, SIZE)
        .assert_equals(&expected(Color::BLACK, GREEN), 0, "green", &tree);

    let hits = screen
        .compositor
        .hit_test(&tree, PixelPoint::new(25.0, 23.0));
    let hits: Vec<_> = hits.iter().map(|hit| (hit.layer, hit.point)).collect();
    assert_eq!(
        hits,
        [(ink, Point::new(5.0, 3.0)), (host, Point::new(25.0, 23.0))]
    );
}

#[test]
fn an_image_wider_than_any_texture_has_no_seams_and_uploads_only_what_shows() {
    let (wide, output) = (
        waves(PixelSize::new(20_000, 300), 0),
        PixelSize::new(600, 300),
    );
    let mut tree = tree_over(Color::BLACK);
    let image = tree.add_picture(&wide);
    let layer = tree.add(Layer::image(image, rect(0.0, 0.0, 20_000.0, 300.0)));
    let screen = &mut screens().main;
    for left in [0, 8000, 16_200, 19_399] {
        // Half a texel off, each pixel is the mean of two texels, also where they lie in two tiles.
        tree.set_transform(layer, Transform::translate(-0.5 - f64::from(left), 0.0))
            .unwrap();
        let mean = |x: u32, y| {
            std::array::from_fn(|channel| {
                wide.at(left + x, y)[channel].midpoint(wide.at(left + x + 1, y)[channel])
            })
        };
        screen.draw(&tree, output).assert_equals(
            &Picture::from_fn(output, mean),
            ROUNDING,
            &format!("from {left}"),
            &tree,
        );
        assert!(
            screen.report.uploaded_bytes < 3 << 20,
            "{:?}",
            screen.report
        );
    }
}

#[test]
fn mipmaps_average_what_linear_sampling_skips() {
    let mut tree = tree_over(RED);
    let lines = tree.add_picture(&Picture::from_fn(PixelSize::splat(512), |x, _| {
        bytes(if x % 8 == 0 {
            Color::WHITE
        } else {
            Color::BLACK
        })
    }));
    let shrunk = |y, side, sampling| {
        Layer::new(ImageContent::new(lines, rect(0.0, y, side, side)).with_sampling(sampling))
    };
    tree.add(shrunk(0.0, 64.0, Sampling::Mipmap));
    tree.add(moved(shrunk(0.0, 64.0, Sampling::Linear), 64.0, 0.0));
    tree.add(shrunk(64.0, 43.0, Sampling::Mipmap));
    // One line in eight is white, and at an eighth of the size the pixel centres fall on black
    // ones.
    let expected = Picture::from_fn(SIZE, |x, y| match (x, y) {
        (..64, ..64) | (..43, 64..107) => [32, 32, 32, 255],
        (64.., ..64) => bytes(Color::BLACK),
        _ => bytes(RED),
    });
    screens()
        .main
        .draw(&tree, SIZE)
        .assert_equals(&expected, ROUNDING, "lines", &tree);
}

#[test]
fn repeats_are_right_however_many_show_and_with_mipmaps_too() {
    let screen = &mut screens().main;
    for (texels, tile, sampling) in [
        (300, 5.0, Sampling::Linear),
        (300, 50.0, Sampling::Linear),
        (64, 24.0, Sampling::Mipmap),
    ] {
        let mut tree = tree_over(Color::BLACK);
        let image = tree.add_picture(&waves(PixelSize::splat(texels), 2));
        let content = ImageContent::new(image, square(0.0, 0.0, 128.0)).with_sampling(sampling);
        tree.add(Layer::new(content.with_tile(plyfold::Size::splat(tile))));
        screen.draw(&tree, SIZE).assert_equals(
            &Picture::reference(&tree, SIZE),
            3,
            &format!("tile {tile}"),
            &tree,
        );
    }
}
