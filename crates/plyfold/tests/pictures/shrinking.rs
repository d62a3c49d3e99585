//! Images that show smaller than they are: mipmaps, presampling and small repeats.

use plyfold::wgpu::util::{DeviceExt, TextureDataOrder};
use plyfold::{
    AlphaMode, ChromaSiting, Color, Image, ImageContent, Layer, PixelSize, Plane, Sampling, Size,
    TexelSize, Transform, Tree, VideoFormat, VideoFrame, rect, wgpu,
};

use crate::build::{Build, GREEN, RED, SIZE, image_of, moved, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING, bytes};
use crate::screen::{GPU, screens};

const GREY: [u8; 4] = [128, 128, 128, 255];

fn mipmapped(content: ImageContent) -> Layer {
    Layer::new(content.with_sampling(Sampling::Mipmap))
}

fn checkers(size: PixelSize, side: u32) -> Picture {
    let colors = [Color::BLACK, Color::WHITE].map(bytes);
    Picture::from_fn(size, |x, y| colors[(x / side + y / side) as usize % 2])
}

/// Its luma is the red of `picture`, and its chroma the green and the blue.
fn video_of(picture: &Picture, format: VideoFormat) -> Image {
    let is_ten_bits = format != VideoFormat::I420;
    let plane = |channel: usize, step: u32| -> Vec<u8> {
        let taken = picture.positions();
        let taken = taken.filter(|(x, y)| x % step == 0 && y % step == 0);
        let codes = taken.map(|(x, y)| picture.at(x, y)[channel]);
        if is_ten_bits {
            let word = |code| (u16::from(code) * 4).to_le_bytes();
            codes.flat_map(word).collect()
        } else {
            codes.collect()
        }
    };
    let planes = [plane(0, 1), plane(1, 2), plane(2, 2)];
    let planes = planes.each_ref().map(|bytes| Plane::new(bytes));
    let frame = VideoFrame::new(picture.size.cast_unit(), format, &planes);
    Image::from_video(&frame.with_siting(ChromaSiting::Left)).unwrap()
}

/// Ink that covers each channel as far as `coverage` says.
fn black_text(coverage: &Picture) -> Image {
    let on_white = coverage.pixels.concat().into_iter().map(|it| 255 - it);
    let on_black = vec![0; on_white.len()];
    Image::from_component_alpha(coverage.size.cast_unit(), on_black, on_white.collect()).unwrap()
}

/// Holds both the GPU and the reference to `expected`.
#[track_caller]
fn assert_both_draw(tree: &Tree, expected: &Picture, case: &str) {
    let drawn = screens().main.draw(tree, expected.size);
    for picture in [drawn, Picture::reference(tree, expected.size)] {
        picture.assert_equals(expected, ROUNDING, case, tree);
    }
}

/// A red sprite among green neighbours, off every grid of a mipmap.
fn sheet() -> (Picture, plyfold::SourceRect) {
    let is_sprite = |x, y| (67..131).contains(&x) && (35..99).contains(&y);
    let texel = |x, y| bytes(if is_sprite(x, y) { RED } else { GREEN });
    let picture = Picture::from_fn(PixelSize::splat(256), texel);
    (picture, rect(67.0, 35.0, 64.0, 64.0))
}

#[test]
fn mipmaps_read_nothing_outside_the_source() {
    let (mut tree, (picture, source)) = (tree_over(RED), sheet());
    let sheet = tree.add_picture(&picture);
    for (x, side) in [(0.0, 22.0), (30.0, 8.0), (40.0, 3.0), (50.0, 1.0)] {
        let content = ImageContent::new(sheet, square(x, 0.0, side));
        tree.add(mipmapped(content.with_source(source)));
    }
    assert_both_draw(
        &tree,
        &Picture::filled(PixelSize::new(60, 30), RED),
        "sprite",
    );
}

#[test]
fn video_and_component_alpha_have_mipmaps() {
    let lines = |low, high| {
        let texel = |x: u32, _| [[low, 128, 128, 0], [high, 128, 128, 0]][x as usize / 2 % 2];
        Picture::from_fn(PixelSize::new(320, 40), texel)
    };
    let ten_bits = VideoFormat::I420.with_ten_bits();
    for (case, image) in [
        ("video", video_of(&lines(16, 235), VideoFormat::I420)),
        ("ten bits", video_of(&lines(16, 235), ten_bits)),
        ("text", black_text(&checkers(PixelSize::new(320, 40), 2))),
    ] {
        let mut tree = tree_over(Color::WHITE);
        let image = tree.add_image(image);
        tree.add(mipmapped(ImageContent::new(
            image,
            rect(0.0, 0.0, 34.0, 6.0),
        )));
        let grey = Picture::from_fn(PixelSize::new(34, 6), |_, _| GREY);
        assert_both_draw(&tree, &grey, case);
    }
}

#[test]
fn the_callers_texture_is_read_through_its_levels_and_within_the_source() {
    let mut tree = tree_over(RED);
    let image = tree.add_image(Image::external(TexelSize::splat(256), true).unwrap());
    let screen = &mut screens().main;
    let mut draw = |tree: &Tree, picture: &Picture, mip_level_count: u32| {
        let levels = (0..mip_level_count).flat_map(|level| shrunk(picture, 1 << level).pixels);
        let descriptor = wgpu::TextureDescriptor {
            texture_binding_view_dimension: None,
            label: None,
            size: wgpu::Extent3d {
                width: 256,
                height: 256,
                depth_or_array_layers: 1,
            },
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let (order, bytes) = (TextureDataOrder::MipMajor, Vec::from_iter(levels.flatten()));
        let device = GPU.device();
        let texture = device.create_texture_with_data(GPU.queue(), &descriptor, order, &bytes);
        let view = texture.create_view(&Default::default());
        screen.compositor.bind_external(image, &view).unwrap();
        screen.draw(tree, PixelSize::splat(11))
    };

    let content = ImageContent::new(image, square(0.0, 0.0, 11.0));
    let layer = tree.add(mipmapped(content));
    let pattern = checkers(PixelSize::splat(256), 4);
    let grey = Picture::from_fn(PixelSize::splat(11), |_, _| GREY);
    draw(&tree, &pattern, 9).assert_equals(&grey, ROUNDING, "levels", &tree);

    let (sheet, source) = sheet();
    let sprite = mipmapped(content.with_source(source));
    tree.update(layer, |layer| *layer = sprite).unwrap();
    let red = Picture::filled(grey.size, RED);
    draw(&tree, &sheet, 9).assert_equals(&red, 0, "source", &tree);

    let colors = waves(sheet.size, 0);
    let without_levels = draw(&tree, &colors, 1);
    let linear = Layer::new(content.with_source(source));
    tree.update(layer, |layer| *layer = linear).unwrap();
    without_levels.assert_equals(&draw(&tree, &colors, 1), ROUNDING, "one level", &tree);
}

/// The means of squares with this side.
fn shrunk(picture: &Picture, side: u32) -> Picture {
    Picture::from_fn(picture.size / side, |x, y| {
        let texels =
            (0..side * side).map(|at| picture.at(x * side + at % side, y * side + at / side));
        let sum = |channel: usize| texels.clone().map(|it| u32::from(it[channel])).sum::<u32>();
        [0, 1, 2, 3].map(|channel| (sum(channel) / (side * side)) as u8)
    })
}

/// Lays a layer flat, so that its far end is at y = 20 and its near end behind the viewer.
fn as_floor(layer: Layer) -> Layer {
    layer.with_transform(Transform::from_columns([
        1.0, 0.0, 0.0, 0.0, -0.64, -0.2, 1.0, -0.01, 0.0, 0.0, 1.0, 0.0, 64.0, 120.0, 0.0, 1.0,
    ]))
}

#[test]
fn a_floor_fades_to_its_mean_at_the_horizon() {
    for side in [512, 300] {
        let mut tree = tree_over(RED);
        let image = tree.add_picture(&checkers(PixelSize::splat(side), side / 2));
        let floor = ImageContent::new(image, square(-30_000.0, -30_000.0, 60_000.0));
        tree.add(as_floor(mipmapped(floor.with_tile(Size::splat(64.0)))));
        let screen = &mut screens().main;
        let (drawn, reference) = (screen.draw(&tree, SIZE), Picture::reference(&tree, SIZE));
        assert!(screen.report.pixels_shaded < 128 * 128 * 3 / 2);
        for (x, y) in drawn.positions().filter(|(_, y)| (22..30).contains(y)) {
            drawn.assert_at(x, y, GREY, ROUNDING);
            reference.assert_at(x, y, GREY, ROUNDING);
        }
        drawn.assert_resembles(&reference, "floor", &tree);
    }
}

#[test]
fn an_edit_shows_in_every_level() {
    let mut tree = tree_over(Color::BLACK);
    let image = tree.add_picture(&waves(PixelSize::new(601, 299), 0));
    let content = |x, side| ImageContent::new(image, square(x, 0.0, side));
    tree.add(mipmapped(
        content(0.0, 100.0).with_tile(Size::new(70.0, 45.0)),
    ));
    tree.add(mipmapped(content(100.0, 9.0)));
    let screen = &mut screens().main;
    screen.draw(&tree, SIZE);
    let white = Plane::new(&[255; 90 * 60 * 4]);
    tree.update_image(image, rect(0, 220, 90, 60), white, AlphaMode::Straight)
        .unwrap();
    let reference = Picture::reference(&tree, SIZE);
    let drawn = screen.draw(&tree, SIZE);
    drawn.assert_equals(&reference, 3, "edited", &tree);
}

/// Each kind of image, with how far a picture of it may differ between the CPU's filter and the
/// GPU's. A GPU may round each plane of video to 8 bits, which the matrix then enlarges.
fn large_images() -> [(&'static str, Image, u8); 5] {
    let colors = waves(PixelSize::new(651, 601), 3);
    let alphas = colors.pixels.iter().map(|texel| texel[0]).collect();
    let alpha = Image::from_alpha(colors.size.cast_unit(), alphas).unwrap();
    let ten_bits = VideoFormat::I420.with_ten_bits();
    [
        ("picture", image_of(&colors), ROUNDING),
        ("alpha", alpha, ROUNDING),
        ("text", black_text(&colors), ROUNDING),
        ("video", video_of(&colors, VideoFormat::I420), 3),
        ("ten bits", video_of(&colors, ten_bits), ROUNDING),
    ]
}

#[test]
fn presampling_and_mosaics_keep_the_picture() {
    let screen = &mut screens().main;
    for (case, image, tolerance) in large_images() {
        let mut tree = tree_over(Color::hex(0x80c0a0));
        let image = tree.add_image(image);
        for (y, sampling) in [(0.3, Sampling::Linear), (64.0, Sampling::Nearest)] {
            let whole = ImageContent::new(image, square(0.0, 0.0, 29.0)).with_sampling(sampling);
            let part = whole.with_source(rect(101.0, 33.0, 500.0, 411.0));
            let turned = Layer::new(whole).with_transform(Transform::rotate_degrees(20.0));
            tree.add(moved(Layer::new(whole), 0.6, y));
            tree.add(moved(Layer::new(part), 32.0, y));
            tree.add(moved(turned, 80.0, y));
            for (x, content) in [(0.0, whole), (32.0, part)] {
                let repeated = content.with_tile(Size::new(1.7, 1.3));
                tree.add(moved(Layer::new(repeated), x, y + 32.0));
            }
        }
        let tiles = screen
            .switch(&[("repeat-mosaics", "off")])
            .draw(&tree, SIZE);
        let all = screen.report.uploaded_bytes;
        let mosaics = screen.switch(&[]).draw(&tree, SIZE);
        mosaics.assert_near(&tiles, tolerance, case, &tree);
        let presampled = screen.switch(&[("texture-budget", "1")]).draw(&tree, SIZE);
        assert!(screen.report.uploaded_bytes < all / 4, "{case}");
        presampled.assert_near(&tiles, tolerance, case, &tree);
    }
}

#[test]
fn a_floor_is_presampled_only_where_it_is_far() {
    let mut tree = tree_over(RED);
    let image = tree.add_picture(&waves(PixelSize::splat(1000), 0));
    tree.add(as_floor(Layer::image(
        image,
        square(-500.0, -1000.0, 1000.0),
    )));
    let screen = &mut screens().main;
    let tiles = screen.draw(&tree, SIZE);
    let all = screen.report.uploaded_bytes;
    let presampled = screen.switch(&[("texture-budget", "1")]).draw(&tree, SIZE);
    assert!(screen.report.uploaded_bytes < all / 2);
    presampled.assert_near(&tiles, ROUNDING, "floor", &tree);
}

#[test]
fn explain_advises_mipmaps_where_texels_are_skipped() {
    let mut tree = Tree::new();
    let [photo, icon] = [300, 32].map(|side| tree.add_picture(&waves(PixelSize::splat(side), 0)));
    let shown = |x, side| ImageContent::new(photo, square(x, 0.0, side));
    tree.add(Layer::new(shown(0.0, 150.0)).with_name("half"));
    tree.add(Layer::new(shown(0.0, 20.0)).with_name("thumbnail"));
    tree.add(mipmapped(shown(30.0, 20.0)).with_name("mipmapped"));
    let icons = (0..20).map(|index| Layer::image(icon, square(f64::from(index * 6), 60.0, 6.0)));
    tree.add_group(Layer::group().with_name("icons"), icons);

    let explanation = screens().main.compositor.explain(&tree, SIZE).unwrap();
    let advised = explanation.want_mipmaps.iter();
    let (icons, others): (Vec<_>, Vec<_>) = advised.partition(|it| it.starts_with("icons/"));
    assert_eq!(icons.len(), 20);
    assert_eq!(others, ["thumbnail"]);
    assert!(explanation.to_string().contains("`mipmap`"));
}
