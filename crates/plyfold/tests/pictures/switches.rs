//! Each value of each switch does what it says, in a scene that is made for it, and the picture
//! stays. A test that a switch changes nothing would also pass if the switch did nothing.

use std::collections::HashSet;

use plyfold::wgpu::Features;
use plyfold::{
    BlendMode, Color, Filter, Image, ImageContent, Layer, Options, PixelSize, Report, RoundedRect,
    Size, Transform, Tree, Vector, rect,
};
use plyfold_buffers::{ConstantsForm, DeviceFacts};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING, VIEW_ROUNDING};
use crate::primitives::paths::{DOT, filled};
use crate::primitives::text::label;
use crate::screen::{GPU, Screen, screens};

/// A switch and one of its values.
pub(crate) type Setting = (&'static str, &'static str);

/// Every value that is not a default, as far as the device has it.
pub(crate) fn settings() -> Vec<Setting> {
    let has_storage = ConstantsForm::Storage.works_on(&DeviceFacts::of(GPU.device()));
    let all = Options::SWITCHES.iter().flat_map(|switch| {
        let others = switch.values[1..].iter();
        others.map(|&value| (switch.name, value))
    });
    all.filter(|&(_, value)| has_storage || value != "storage")
        .collect()
}

/// How far these settings may move a channel.
pub(crate) fn tolerance(settings: &[Setting]) -> u8 {
    let mut switches = Options::SWITCHES.iter();
    let is_set = |name| settings.iter().any(|&(set, _)| set == name);
    if switches.any(|switch| switch.decides_views && is_set(switch.name)) {
        VIEW_ROUNDING
    } else {
        ROUNDING
    }
}

/// Calls `draw` for each of its frames.
type Scene = fn(draw: &mut dyn FnMut(&Tree, PixelSize));

/// What a setting changes, over all frames of a scene.
enum Effect {
    More(fn(&Report) -> u64),
    Less(fn(&Report) -> u64),
    /// Images lie where no other named allocator puts them. The default is one of those.
    OtherPlaces,
    /// The device makes the default the same thing.
    Nothing,
}

fn case(setting: Setting) -> (Scene, Effect) {
    use Effect::{Less, More, Nothing, OtherPlaces};
    let has_dual_source = GPU
        .device()
        .features()
        .contains(Features::DUAL_SOURCE_BLENDING);
    match setting {
        ("occlusion", _) => (pile, More(|it| it.pixels_shaded)),
        ("batching", _) => (pile, More(|it| it.draw_calls)),
        ("look-back", "1") => (blends_in_turns, More(|it| it.draw_calls)),
        ("look-back", _) => (blends_in_turns, Less(|it| it.draw_calls)),
        ("damage", _) => (panning_crowd, More(|it| it.damaged_pixels)),
        ("fine-damage", _) => (blinking_corners, More(|it| it.damaged_pixels)),
        ("view-repair", _) => (scrolling_panel, More(|it| it.pixels_shaded)),
        ("view-sharing", _) => (equal_groups, More(|it| it.views)),
        ("view-cache", _) | ("view-cache-budget", "1") => (large_groups, More(|it| it.views)),
        ("view-cache-budget", _) => (large_groups, Less(|it| it.views)),
        ("phase-budget", _) => (vast_groups, More(|it| it.render_passes)),
        ("skip-views", _) | ("shadow-shader", _) => (cards, More(|it| it.views)),
        ("glyph-rasters", _) => (lettering, More(|it| it.uploaded_bytes)),
        ("path-tables", _) => (markers, More(|it| it.layers_visited)),
        ("hardware-blends", _) => (blends_in_a_group, More(|it| it.views)),
        ("tile-analysis", _) => (flat_image, More(|it| it.uploaded_bytes)),
        ("runs", _) => (panning_crowd, More(|it| it.layers_visited)),
        ("index", _) => (long_list, More(|it| it.layers_visited)),
        ("dual-source", _) if has_dual_source => (text, More(|it| it.draw_calls)),
        ("dual-source", _) => (text, Nothing),
        ("atlas", "off") => (icons, More(|it| it.textures_created)),
        ("atlas", _) => (icons, OtherPlaces),
        ("presampling", _) => (repeated_ribbon, More(|it| it.uploaded_bytes)),
        ("repeat-mosaics", _) => (small_repeats, More(|it| it.pixels_shaded)),
        // Not one slide fits, so they are presampled.
        ("texture-budget", "1") => (slide_show, Less(|it| it.uploaded_bytes)),
        ("texture-budget", _) => (slide_show, More(|it| it.uploaded_bytes)),
        ("buffers", _) => (blends_in_turns, More(|it| it.buffers_created)),
        ("trim", _) => (slanted_bar, More(|it| it.pixels_shaded)),
        ("blit", _) => (panning_wallpaper, More(|it| it.uploaded_bytes)),
        // Pipelines outlive a switch, so its effect has a test of its own, on a new compositor.
        ("compile-ahead", _) => (cards, Nothing),
        _ => panic!("{setting:?} needs a scene in which it takes effect"),
    }
}

/// All that a scene gave under some settings.
struct Played {
    pictures: Vec<Picture>,
    reports: Vec<Report>,
}

impl Played {
    fn on(screen: &mut Screen, settings: &[Setting], scene: Scene) -> Self {
        screen.switch(settings);
        let (mut pictures, mut reports) = (Vec::new(), Vec::new());
        scene(&mut |tree, size| {
            pictures.push(screen.draw(tree, size));
            reports.push(screen.report.clone());
        });
        Self { pictures, reports }
    }

    fn total(&self, figure: fn(&Report) -> u64) -> u64 {
        self.reports.iter().map(figure).sum()
    }

    #[track_caller]
    fn assert_looks_like(&self, default: &Self, setting: Setting) {
        for (picture, expected) in self.pictures.iter().zip(&default.pictures) {
            let case = format!("{setting:?}");
            picture.assert_equals(expected, tolerance(&[setting]), &case, &Tree::new());
        }
    }
}

#[test]
fn each_switch_takes_effect_and_keeps_the_picture() {
    let screen = &mut screens().main;
    let places = |screen: &mut Screen| -> Vec<String> {
        let pages = screen.compositor.atlas_pages().unwrap();
        pages.into_iter().map(|page| page.svg).collect()
    };
    let mut layouts = HashSet::new();
    // The next test has those.
    for setting in settings().into_iter().filter(|it| it.0 != "constants") {
        let (scene, effect) = case(setting);
        let default = Played::on(screen, &[], scene);
        let switched = Played::on(screen, &[setting], scene);
        switched.assert_looks_like(&default, setting);
        let totals = |figure| (switched.total(figure), default.total(figure));
        match effect {
            Effect::More(figure) => {
                let (switched, default) = totals(figure);
                assert!(switched > default, "{setting:?}: {switched} ≤ {default}");
            }
            Effect::Less(figure) => {
                let (switched, default) = totals(figure);
                assert!(switched < default, "{setting:?}: {switched} ≥ {default}");
            }
            Effect::OtherPlaces => assert!(layouts.insert(places(screen)), "{setting:?}"),
            Effect::Nothing => {
                let (switched, default) = totals(|it| it.draw_calls);
                assert_eq!(switched, default, "{setting:?}");
            }
        }
    }
}

/// Which form is the default depends on the device, so they are held against each other.
#[test]
fn each_form_of_constants_takes_effect_and_keeps_the_picture() {
    let screen = &mut screens().main;
    let default = Played::on(screen, &[], turned_crowd);
    for setting in settings().into_iter().filter(|it| it.0 == "constants") {
        let played = Played::on(screen, &[setting], turned_crowd);
        played.assert_looks_like(&default, setting);
        // Only a window of uniforms ends a draw call. Beside the picture, only a store of
        // constants that grows makes a texture.
        let has_windows = played.total(|it| it.draw_calls) > 1;
        let has_texture = played.total(|it| it.textures_created) > 1;
        let expected = (setting.1 == "uniform", setting.1 == "texture");
        assert_eq!((has_windows, has_texture), expected, "{setting:?}");
    }
}

fn chip(x: f64, y: f64) -> Layer {
    Layer::color(BLUE.with_alpha(128), square(x, y, 6.0))
}

fn pile(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    for (color, corner) in [(RED, 0.0), (GREEN, 10.0), (BLUE, 20.0)] {
        tree.add(Layer::color(color, square(corner, corner, 100.0)));
    }
    draw(&tree, SIZE);
}

/// A pile whose blend states take turns. The chips behind it lie apart, and could join any pass of
/// theirs: the third kind's is 21 back.
fn blends_in_turns(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    tree.add(chip(100.0, 0.0).with_blend(BlendMode::Exclusion));
    tree.add(chip(70.0, 0.0).with_blend(BlendMode::Screen));
    for blend in [BlendMode::Normal, BlendMode::Screen].repeat(10) {
        tree.add(chip(0.0, 0.0).with_blend(blend));
    }
    tree.add(chip(0.0, 0.0).with_blend(BlendMode::Exclusion));
    draw(&tree, SIZE);
}

fn blends_in_a_group(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let modes = [BlendMode::Multiply, BlendMode::Screen, BlendMode::Exclusion];
    let blended = (1..)
        .zip(modes)
        .map(|(x, mode)| chip(x.into(), 0.0).with_blend(mode));
    tree.add_group(
        Layer::color(RED.with_alpha(100), square(0.0, 0.0, 5.0)),
        blended,
    );
    draw(&tree, SIZE);
}

fn panning_crowd(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let chips = (0..40).map(|index| chip(f64::from(index % 8 * 8), f64::from(index / 8 * 8)));
    let crowd = tree.add_group(Layer::group(), chips);
    for step in 0..4 {
        tree.set_transform(crowd, Transform::translate(step.into(), 0.0))
            .unwrap();
        draw(&tree, SIZE);
    }
}

fn markers(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let dots = (0..40).map(|index| moved(filled(DOT, BLUE), f64::from(index) * 2.9, 9.3));
    tree.add_group(Layer::group(), dots);
    draw(&tree, SIZE);
}

fn panning_wallpaper(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let wallpaper = Layer::color(GREEN, square(0.0, 0.0, 150.0));
    let chips = (0..300).map(|index| chip(f64::from(index % 20 * 7), f64::from(index / 20 * 7)));
    let group = tree.add_group(wallpaper, chips);
    for step in 0..5 {
        tree.set_transform(group, Transform::translate((-step).into(), 0.0))
            .unwrap();
        draw(&tree, SIZE);
    }
}

/// Nine views of 4 MiB each, which the second frame needs again.
fn large_groups(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    large_groups_of(9, draw);
}

fn large_groups_of(count: u32, draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    for index in 0..count {
        let corners = [
            chip(0.0, 0.0),
            chip(2.0, f64::from(index) / 2.0),
            chip(1018.0, 1018.0),
        ];
        tree.add_group(Layer::group().with_opacity(0.5), corners);
    }
    for background in [Color::WHITE, Color::BLACK] {
        tree.set_background(background);
        draw(&tree, PixelSize::splat(1024));
    }
}

/// Four more than the cache has room for.
fn vast_groups(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    large_groups_of(12, draw);
}

fn blinking_corners(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let corners = [chip(0.0, 0.0), chip(100.0, 100.0)].map(|it| tree.add(it));
    for opacity in [1.0, 0.5] {
        for corner in corners {
            tree.set_opacity(corner, opacity).unwrap();
        }
        draw(&tree, SIZE);
    }
}

fn scrolling_panel(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let chips = (0..60).map(|index| chip(f64::from(index % 20), f64::from(index * 4)));
    let panel = tree.add_group(Layer::group().with_opacity(0.5), chips);
    for step in 0..4 {
        tree.set_transform(panel, Transform::translate(0.0, f64::from(-5 * step)))
            .unwrap();
        draw(&tree, SIZE);
    }
}

fn equal_groups(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    for x in [0.0, 40.0, 80.0] {
        let group = moved(Layer::group().with_opacity(0.5), x, 0.0);
        tree.add_group(group, [chip(0.0, 0.0), chip(2.0, 2.0)]);
    }
    draw(&tree, SIZE);
}

fn cards(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let shape = RoundedRect::new(square(20.0, 20.0, 60.0), 8.0);
    let shadow = Filter::drop_shadow(Vector::new(0.0, 4.0), 4.0, Color::BLACK.with_alpha(100));
    let face = Layer::color(RED, shape.rect).with_clip(shape);
    tree.add_group(Layer::group().with_filter(shadow), [face]);
    let apart = [chip(100.0, 0.0), chip(110.0, 0.0)];
    tree.add_group(Layer::group().with_opacity(0.5), apart);
    draw(&tree, SIZE);
}

fn flat_image(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let image = tree.add_picture(&Picture::filled(PixelSize::splat(200), RED));
    tree.add(Layer::image(image, square(0.0, 0.0, 100.0)));
    draw(&tree, SIZE);
}

fn long_list(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let rows = (0..500).map(|row| chip(0.0, f64::from(row * 8)));
    tree.add_group(Layer::group(), rows);
    draw(&tree, SIZE);
}

fn text(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = tree_over(Color::WHITE);
    let on_black = [0, 0, 0, 255].repeat(2);
    let on_white = vec![200, 120, 40, 255, 40, 120, 200, 255];
    let glyph = Image::from_component_alpha((2, 1).into(), on_black, on_white).unwrap();
    let glyph = tree.add_image(glyph);
    tree.add(Layer::image(glyph, rect(0.0, 0.0, 2.0, 1.0)));
    draw(&tree, SIZE);
}

/// Images of many sizes, so that no two allocators place them alike.
fn icons(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let mut random = fastrand::Rng::with_seed(0);
    for index in 0..60 {
        let size = PixelSize::new(random.u32(3..200), random.u32(3..90));
        let image = tree.add_picture(&waves(size, index));
        let bounds = rect(0.0, 0.0, size.width.into(), size.height.into());
        tree.add(moved(
            Layer::image(image, bounds).with_opacity(0.9),
            index.into(),
            0.0,
        ));
    }
    draw(&tree, SIZE);
}

/// Ten images of 4 MiB each, and then the first again.
fn slide_show(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let picture = waves(PixelSize::splat(1016), 0);
    let slides = [(); 10].map(|()| tree.add_picture(&picture));
    let layer = tree.add(Layer::group());
    for &slide in slides.iter().chain(&slides[..1]) {
        let shown = Layer::image(slide, square(0.0, 0.0, 127.0));
        tree.update(layer, |layer| *layer = shown).unwrap();
        draw(&tree, SIZE);
    }
}

fn small_repeats(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    repeats(PixelSize::splat(300), Size::splat(7.0), draw);
}

/// An image of more tiles than one item can read.
fn repeated_ribbon(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    repeats(PixelSize::new(70_000, 2), Size::new(128.0, 8.0), draw);
}

fn repeats(texels: PixelSize, tile: Size, draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let image = tree.add_picture(&waves(texels, 0));
    let content = ImageContent::new(image, square(0.0, 0.0, 128.0));
    tree.add(Layer::new(content.with_tile(tile)));
    draw(&tree, SIZE);
}

fn slanted_bar(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    let bar = Layer::color(RED, rect(10.0, -4.0, 150.0, 8.0));
    tree.add(bar.with_transform(Transform::rotate_degrees(45.0)));
    draw(&tree, SIZE);
}

/// More records than any window of uniforms holds.
fn turned_crowd(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    for index in 0..600 {
        // Its clip keeps it out of a chunk, so that it has records of its own.
        let clipped = chip(0.0, 0.0).with_clip(square(0.0, 0.0, 5.0));
        let turned = clipped.with_transform(Transform::rotate_degrees(30.0));
        tree.add(moved(
            turned,
            f64::from(index % 25 * 5),
            f64::from(index / 25 * 5),
        ));
    }
    draw(&tree, SIZE);
}

/// Each letter comes once, so that its table is larger than all its rasters.
fn lettering(draw: &mut dyn FnMut(&Tree, PixelSize)) {
    let mut tree = Tree::new();
    tree.add(moved(
        Layer::new(label("Sphinx of quartz", 13.0)),
        4.3,
        40.6,
    ));
    draw(&tree, SIZE);
}
