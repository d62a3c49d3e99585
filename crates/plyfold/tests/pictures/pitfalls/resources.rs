//! Atlases, video planes, buffers, devices and pipelines.

use plyfold::wgpu::TextureFormat;
use plyfold::{
    BlendMode, ChromaSiting, Clip, Color, ColorRange, FillRule, Filter, Gpu, Image, ImageContent,
    Layer, Mask, Options, Path, PathContent, PixelSize, Plane, RoundedRect, Sampling, Stroke,
    Target, TexelSize, Transform, Tree, Vector, VideoFormat, VideoFrame, YuvMatrix, rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING, bytes};
use crate::screen::{GPU, Screen, Texture, options, screens};

#[test]
fn nothing_bleeds_in_from_neighbours_or_from_a_slot_s_last_owner() {
    let _turn = screens();
    let mut screen = Screen::on(&GPU, Options::default());
    let mut tree = tree_over(RED);
    for sampling in [Sampling::Linear, Sampling::Mipmap] {
        let show = |image| {
            Layer::new(ImageContent::new(image, square(0.0, 0.0, 8.0)).with_sampling(sampling))
        };
        let greens: Vec<_> = (0..49).map(|_| tree.add_swatch(8, GREEN)).collect();
        let layers: Vec<_> = (0..)
            .zip(&greens)
            .map(|(at, &image)| moved(show(image), f64::from(at % 7 * 8), f64::from(at / 7 * 8)))
            .collect();
        let neighbours = tree.add_group(Layer::group(), layers);
        screen.draw(&tree, SIZE).assert_at(28, 28, bytes(GREEN), 1);
        tree.remove(neighbours).unwrap();
        tree.release_image(greens[24]).unwrap();
        screen.draw(&tree, SIZE);

        let red = tree.add_swatch(8, RED);
        let scale = |scale| Transform::scale(scale, scale);
        let poses = [
            (scale(7.3), 0.4),
            (scale(0.25), 70.3),
            (scale(0.6), 80.2),
            (scale(3.0).then(Transform::rotate_degrees(30.0)), 90.0),
        ];
        let reds = tree.add_group(
            Layer::group(),
            poses.map(|(pose, at)| moved(show(red).with_transform(pose), at, at)),
        );
        screen.draw(&tree, SIZE).assert_equals(
            &Picture::filled(SIZE, RED),
            ROUNDING,
            &format!("{sampling:?}"),
            &tree,
        );
        tree.remove(reds).unwrap();
    }
}

#[test]
fn a_released_image_keeps_its_place_while_it_shows() {
    let mut tree = Tree::new();
    let first = tree.add_swatch(32, RED);
    tree.add(Layer::image(first, square(0.0, 0.0, 32.0)));
    let screen = &mut screens().main;
    screen.draw(&tree, SIZE);
    tree.release_image(first).unwrap();
    screen.draw(&tree, SIZE);
    let second = tree.add_swatch(32, BLUE);
    tree.add(Layer::image(second, square(32.0, 0.0, 32.0)));
    screen.compositor.invalidate();
    let picture = screen.draw(&tree, SIZE);
    assert_eq!(
        [picture.at(16, 16), picture.at(48, 16)],
        [bytes(RED), bytes(BLUE)]
    );
}

#[test]
fn all_that_shows_draws_even_beyond_the_budget() {
    let _turn = screens();
    let mut options = Options::default();
    options.texture_budget = 256 * 256 * 4;
    let mut screen = Screen::on(&GPU, options);
    let (mut tree, size) = (Tree::new(), PixelSize::new(600, 120));
    for index in 0..5 {
        let image = tree.add_picture(&waves(PixelSize::splat(120), index));
        tree.add(Layer::image(
            image,
            square(f64::from(index * 120), 0.0, 120.0),
        ));
    }
    screen
        .draw(&tree, size)
        .assert_equals(&Picture::reference(&tree, size), 0, "five", &tree);
    assert!(screen.report.over_budget);
}

#[test]
fn an_image_survives_frames_without_it_and_the_growth_of_its_atlas() {
    let _turn = screens();
    // Without sharing, each image is a page; with it, sixteen tiles an image fill pages quickly.
    for (atlas, side) in [("off", 32), ("default", 1000)] {
        let mut screen = Screen::on(&GPU, options(&[("atlas", atlas)]));
        let (mut tree, kept) = (Tree::new(), waves(SIZE, 99));
        let image = tree.add_picture(&kept);
        let (first, others) = (
            tree.add(Layer::image(image, square(0.0, 0.0, 128.0))),
            tree.add(Layer::group()),
        );
        for count in 0..13 {
            let image = tree.add_picture(&waves(PixelSize::splat(side), count));
            let shown = ImageContent::new(
                image,
                square(f64::from(count % 4 * 32), f64::from(count / 4 * 32), 32.0),
            );
            tree.add_in(others, Layer::new(shown));
            for [of_first, of_others] in [[1.0, 0.0], [0.0, 0.0], [0.0, 1.0], [1.0, 0.0]] {
                tree.set_opacity(first, of_first)
                    .and_then(|()| tree.set_opacity(others, of_others))
                    .unwrap();
                let case = format!("atlas {atlas}, {count} others");
                screen.draw(&tree, SIZE).assert_equals(
                    &Picture::reference(&tree, SIZE),
                    ROUNDING,
                    &case,
                    &tree,
                );
            }
        }
    }
}

#[test]
fn odd_video_shows_no_padding_and_has_its_chroma_in_place() {
    let padded = |row: &[u8], rows: usize| [row, &[255; 64][row.len()..]].concat().repeat(rows);
    let (luma, blue, red) = (
        padded(&[128; 5], 3),
        padded(&[128; 3], 2),
        padded(&[96, 128, 160], 2),
    );
    let pairs = padded(&[128, 96, 128, 128, 128, 160], 2);
    let [luma, blue, red, pairs] =
        [&luma, &blue, &red, &pairs].map(|bytes| Plane::with_stride(bytes, 64));
    let size = PixelSize::new(40, 24);
    let mut screens = screens();
    for (format, planes) in [
        (VideoFormat::I420, &[luma, blue, red][..]),
        (VideoFormat::NV12, &[luma, pairs]),
    ] {
        // Where the middle chroma sample lies, in pixels; its neighbours are 16 away.
        for (siting, middle) in [(ChromaSiting::Center, 24.0), (ChromaSiting::Left, 20.0)] {
            let frame = VideoFrame::new(TexelSize::new(5, 3), format, planes).with_siting(siting);
            let mut tree = Tree::new();
            let video = Image::from_video(
                &frame
                    .with_matrix(YuvMatrix::Bt601)
                    .with_range(ColorRange::Full),
            );
            let video = tree.add_image(video.unwrap());
            tree.add(Layer::image(video, rect(0.0, 0.0, 40.0, 24.0)));
            let expected = Picture::from_fn(size, |x, _| {
                let cr = ((f64::from(x) + 0.5 - middle) * 2.0).clamp(-32.0, 32.0);
                [
                    (128.5 + 1.402 * cr) as u8,
                    (128.5 - 0.714 * cr) as u8,
                    128,
                    255,
                ]
            });
            screens.main.draw(&tree, size).assert_equals(
                &expected,
                ROUNDING,
                &format!("{} planes, {siting:?}", planes.len()),
                &tree,
            );
        }
    }
}

/// A layer for each of the first `count` pixels, with a colour and a transform of its own.
fn mosaic(size: PixelSize, count: u32) -> (Tree, Picture) {
    let color = |index: u32| Color::hex(index.wrapping_mul(2_654_435_761));
    let mut tree = Tree::new();
    for index in 0..count {
        tree.add(moved(
            Layer::color(color(index), square(0.0, 0.0, 1.0)),
            (index % size.width).into(),
            (index / size.width).into(),
        ));
    }
    let pixel = |x, y| {
        Some(y * size.width + x)
            .filter(|&index| index < count)
            .map_or(Color::WHITE, color)
    };
    (tree, Picture::from_fn(size, |x, y| bytes(pixel(x, y))))
}

#[test]
fn any_number_of_layers_draws_with_small_uniform_bindings() {
    let _turn = screens();
    assert_mosaics_draw(
        Screen::on(
            &Gpu::webgl2().unwrap(),
            options(&[("constants", "uniform")]),
        ),
        &[1, 257, 4097, 100_000],
    );
}

#[test]
fn constants_may_outgrow_a_uniform_binding_and_fit_it_again() {
    let _turn = screens();
    // A clipped layer has 8 rows, so these fill a binding of 16 or 64 KiB exactly, and pass it.
    assert_mosaics_draw(
        Screen::on(&GPU, Options::default()),
        &[128, 129, 512, 513, 3000, 5],
    );
}

fn assert_mosaics_draw(mut screen: Screen, counts: &[u32]) {
    let size = PixelSize::new(400, 250);
    for &count in counts {
        let (mut tree, expected) = mosaic(size, count);
        screen
            .draw(&tree, size)
            .assert_equals(&expected, 0, &format!("{count} layers"), &tree);

        // A rounded clip needs constants of its own. This one cuts only what lies outside the
        // layer's pixel.
        for id in tree.children(tree.root()).to_vec() {
            let radii = [0.0, 0.0, 2.0, 0.0].map(plyfold::Size::splat);
            tree.set_clip(
                id,
                Some(RoundedRect::with_radii(square(0.0, 0.0, 2.5), radii).into()),
            )
            .unwrap();
        }
        screen.draw(&tree, size).assert_equals(
            &expected,
            ROUNDING,
            &format!("{count} clipped layers"),
            &tree,
        );
    }
}

#[test]
fn frames_in_flight_do_not_share_buffer_ranges() {
    let compositor = &mut screens().main.compositor;
    let frames = [3000, 500, 9000, 20].map(|count| {
        (
            mosaic(SIZE, count),
            Texture::target(SIZE, TextureFormat::Rgba8Unorm),
        )
    });
    for ((tree, _), texture) in &frames {
        compositor
            .render_to(tree, &Target::new(&texture.view))
            .unwrap();
    }
    for ((tree, expected), texture) in &frames {
        texture
            .read()
            .assert_equals(expected, 0, &format!("{} layers", tree.layer_count()), tree);
    }
}

#[test]
fn freeing_half_of_what_is_kept_on_the_gpu_leaves_the_rest_right() {
    let mut tree = Tree::new();
    let add_row = |tree: &mut Tree, row: u32, shade: u8| {
        let cell = |x: u8| {
            Layer::color(
                Color::rgb(x * 2, row as u8, shade),
                square(x.into(), 0.0, 1.0),
            )
        };
        tree.add_group(moved(Layer::group(), 0.0, row.into()), (0..128).map(cell))
    };
    let rows: Vec<_> = (0..128).map(|row| add_row(&mut tree, row, 0)).collect();
    let screen = &mut screens().main;
    let mut settle = |tree: &Tree, case| {
        for _ in 0..4 {
            screen.compositor.invalidate();
            screen
                .draw(tree, SIZE)
                .assert_equals(&Picture::reference(tree, SIZE), 0, case, tree);
        }
    };
    settle(&tree, "full");
    rows[..64].iter().for_each(|&row| tree.remove(row).unwrap());
    settle(&tree, "half");
    (0..64).for_each(|row| _ = add_row(&mut tree, row, 200));
    settle(&tree, "refilled");
}

#[test]
fn rows_of_any_width_read_back_without_skew() {
    let screen = &mut screens().main;
    for width in [1, 63, 64, 65, 257] {
        let size = PixelSize::new(width, 3);
        let (tree, expected) = mosaic(size, size.area());
        screen
            .draw(&tree, size)
            .assert_equals(&expected, 0, &format!("width {width}"), &tree);
    }
}

/// Every kind of content, plain and under every kind of effect.
fn sampler() -> (Tree, PixelSize) {
    let (mut tree, bounds) = (Tree::new(), square(0.0, 0.0, 16.0));
    let (picture, glyph) = (
        tree.add_picture(&waves(PixelSize::splat(32), 0)),
        tree.add_alpha(PixelSize::splat(8), |x, y| (x * y * 5) as u8),
    );
    let planes = [Plane::new(&[128; 8]); 3];
    let video = |format| Image::from_video(&VideoFrame::new(TexelSize::splat(2), format, &planes));
    let text = Image::from_component_alpha(
        TexelSize::splat(1),
        vec![10, 20, 30, 255],
        vec![90, 140, 200, 255],
    );
    let others = [
        video(VideoFormat::I420),
        video(VideoFormat::I444.with_ten_bits()),
        text,
    ]
    .map(|image| tree.add_image(image.unwrap()));
    let path = Path::from_svg("M2 2H14Q14 14 2 14Z").unwrap();

    let mut contents = vec![
        Layer::color(RED, bounds),
        Layer::new(ImageContent::new(picture, bounds).with_sampling(Sampling::Mipmap)),
        Layer::new(
            ImageContent::new(picture, bounds)
                .with_sampling(Sampling::Nearest)
                .with_tile(plyfold::Size::splat(6.0)),
        ),
        Layer::new(
            PathContent::new(path.clone())
                .with_fill(GREEN)
                .with_stroke(Stroke::new(BLUE, 2.0)),
        ),
    ];
    contents.extend(
        [picture, glyph]
            .into_iter()
            .chain(others)
            .map(|image| Layer::image(image, bounds)),
    );
    let mut effects = vec![
        Layer::group().with_opacity(0.5),
        Layer::group()
            .with_transform(Transform::rotate_y_degrees(30.0).then(Transform::perspective(60.0))),
        Layer::group().with_clip(RoundedRect::new(bounds, 5.0)),
        Layer::group().with_clip(Clip::Path(path, FillRule::EvenOdd)),
        Layer::group()
            .with_mask(Mask::new(glyph, bounds))
            .with_mask(Mask::new(glyph, bounds)),
        Layer::group()
            .with_filter(Filter::Blur(1.0))
            .with_filter(Filter::Sepia(1.0)),
        Layer::group().with_filter(Filter::drop_shadow(
            Vector::new(1.0, 1.0),
            1.0,
            Color::BLACK,
        )),
        Layer::group()
            .with_clip(bounds)
            .with_backdrop_filter(Filter::Blur(2.0)),
    ];
    effects.extend(
        BlendMode::NAMED
            .iter()
            .map(|&(_, mode)| Layer::group().with_blend(mode)),
    );
    for (x, effect) in (0..).step_by(24).zip(&effects) {
        for (y, content) in (0..).step_by(24).zip(&contents) {
            tree.add_group(moved(effect.clone(), x.into(), y.into()), [content.clone()]);
        }
    }
    (
        tree,
        PixelSize::new(effects.len() as u32, contents.len() as u32) * 24,
    )
}

#[test]
fn a_new_device_draws_an_unchanged_tree_as_the_lost_one_did() {
    let (tree, size) = sampler();
    let expected = screens().main.draw(&tree, size);
    let _turn = screens();
    for round in 0..3 {
        let gpu = Gpu::new().unwrap();
        let mut screen = Screen::on(&gpu, Options::default());
        screen
            .draw(&tree, size)
            .assert_equals(&expected, 0, &format!("device {round}"), &tree);
        gpu.device().destroy();
    }
}

#[test]
fn every_kind_of_layer_draws_within_the_limits_of_webgl2() {
    let (tree, size) = sampler();
    let mut screens = screens();
    let expected = screens
        .main
        .draw_checked(&tree, size, "all that the adapter has");
    Screen::on(&Gpu::webgl2().unwrap(), Options::default())
        .draw(&tree, size)
        .assert_equals(&expected, ROUNDING, "WebGL2", &tree);
}

#[test]
fn no_frame_after_the_first_waits_for_a_pipeline_that_is_compiled_ahead() {
    let _turn = screens();
    let (mut tree, size) = (Tree::new(), PixelSize::new(64, 48));
    let square = Layer::color(Color::hex(0x3366cc), rect(8.0, 8.0, 30.0, 30.0));
    let layer = tree.insert(tree.root(), square).unwrap();
    let [mut ahead, mut on_demand] = ["on", "off"].map(|value| {
        let mut options = Options::default();
        options.set("compile-ahead", value).unwrap();
        let mut screen = Screen::on(&GPU, options);
        screen.draw(&tree, size);
        screen
    });

    tree.set_transform(layer, Transform::rotate_degrees(10.0))
        .unwrap();
    tree.set_filters(layer, vec![Filter::Blur(2.0)]).unwrap();
    let expected = on_demand.draw(&tree, size);
    ahead
        .draw(&tree, size)
        .assert_equals(&expected, ROUNDING, "ahead", &tree);
    assert!(on_demand.report.pipelines_created > 0);
    let is_gl = GPU.adapter().get_info().backend == plyfold::wgpu::Backend::Gl;
    let waits = if is_gl {
        on_demand.report.pipelines_created
    } else {
        0
    };
    assert_eq!(ahead.report.pipelines_created, waits);

    // The lean pipelines have come by now, so a sibling that would wait for them need not.
    ahead.compositor.wait().unwrap();
    let mut sibling = ahead.sibling();
    sibling.switch(&[("compile-ahead", "off")]);
    sibling
        .draw(&tree, size)
        .assert_equals(&expected, ROUNDING, "lean", &tree);
    assert_eq!(sibling.report.pipelines_created, 0);
}

#[test]
fn nothing_is_compiled_after_warming_up() {
    let _turn = screens();
    let (tree, size) = sampler();
    let mut screen = Screen::on(&GPU, Options::default());
    screen.compositor.warm_up().unwrap();
    screen.draw(&tree, size);
    assert_eq!(screen.report.pipelines_created, 0);
}
