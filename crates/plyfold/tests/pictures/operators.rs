//! The Porter-Duff operators, and subtrees as masks.

use plyfold::{
    BlendMode, Clip, Color, FillRule, Filter, Layer, LayerId, Mask, MaskMode, Path, PixelSize,
    Report, RoundedRect, SharedTree, Transform, Tree, TreeContent, Vector, rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING, VIEW_ROUNDING, bytes};
use crate::screen::{Screen, screens};
use crate::switches::{settings, tolerance};

const NOTHING: [u8; 4] = [0; 4];
const CLEARING: [BlendMode; 6] = {
    use BlendMode::{Clear, Copy, DestinationAtop, DestinationIn, SourceIn, SourceOut};
    [
        Clear,
        Copy,
        SourceIn,
        DestinationIn,
        SourceOut,
        DestinationAtop,
    ]
};

/// The operators and the mask modes.
fn operators() -> impl Iterator<Item = (&'static str, BlendMode)> {
    let named = BlendMode::NAMED.iter().copied();
    named.skip_while(|&(_, mode)| mode != BlendMode::Clear)
}

fn sheet(color: Color) -> Layer {
    Layer::color(color, square(0.0, 0.0, 128.0))
}

/// Draws the tree on the GPU and with the reference, and holds both to the pixels at some places.
#[track_caller]
fn assert_pixels(screen: &mut Screen, tree: &Tree, expected: &[((u32, u32), [u8; 4])]) {
    for picture in [screen.draw(tree, SIZE), Picture::reference(tree, SIZE)] {
        for &((x, y), pixel) in expected {
            picture.assert_at(x, y, pixel, ROUNDING);
        }
    }
}

#[test]
fn each_operator_keeps_its_parts_of_source_and_destination() {
    let (red, blue) = (bytes(RED), bytes(BLUE));
    // Where the red destination is alone, where both are, and where the blue source is alone.
    let table = [
        ("clear", [NOTHING, NOTHING, NOTHING]),
        ("copy", [NOTHING, blue, blue]),
        ("destination", [red, red, NOTHING]),
        ("destination-over", [red, red, blue]),
        ("source-in", [NOTHING, blue, NOTHING]),
        ("destination-in", [NOTHING, red, NOTHING]),
        ("source-out", [NOTHING, NOTHING, blue]),
        ("destination-out", [red, NOTHING, NOTHING]),
        ("source-atop", [red, blue, NOTHING]),
        ("destination-atop", [NOTHING, red, blue]),
        ("xor", [red, NOTHING, blue]),
        ("alpha-mask", [NOTHING, red, NOTHING]),
        ("luminance-mask", [NOTHING, [18, 0, 0, 18], NOTHING]),
    ];
    assert!(operators().map(|it| it.0).eq(table.map(|it| it.0)));
    let screen = &mut screens().main;
    for ((_, mode), (_, parts)) in operators().zip(table) {
        let mut tree = tree_over(Color::TRANSPARENT);
        let source = Layer::color(BLUE, square(40.0, 40.0, 88.0)).with_blend(mode);
        tree.add_group(Layer::color(RED, square(0.0, 0.0, 88.0)), [source]);
        let places = [(20, 20), (60, 60), (100, 100)];
        assert_pixels(screen, &tree, &[0, 1, 2].map(|it| (places[it], parts[it])));
    }
}

#[test]
fn a_layer_that_is_absent_clears_all_of_its_parent_and_nothing_else() {
    let screen = &mut screens().main;
    let turned_away = sheet(BLUE).with_transform(Transform::rotate_y_degrees(180.0));
    let absent = [
        Layer::group(),
        sheet(BLUE).with_opacity(0.0),
        moved(sheet(BLUE), 5000.0, 0.0),
        sheet(BLUE).with_transform(Transform::scale(0.0, 1.0)),
        moved(turned_away, 128.0, 0.0).with_backface_visible(false),
    ];
    for (layer, mode) in absent.iter().flat_map(|it| CLEARING.map(|mode| (it, mode))) {
        let mut tree = Tree::new();
        tree.add(sheet(GREEN));
        let front = Layer::color(RED, square(0.0, 0.0, 10.0));
        tree.add_group(sheet(RED), [layer.clone().with_blend(mode), front]);
        let expected = [((64, 64), bytes(GREEN)), ((5, 5), bytes(RED))];
        assert_pixels(screen, &tree, &expected);
    }
}

#[test]
fn a_clip_limits_an_operator_but_shapes_a_mask() {
    let screen = &mut screens().main;
    let (red, clip) = (bytes(RED), rect(20.5, 20.0, 80.0, 80.0));
    let source = Layer::color(BLUE.with_alpha(102), rect(0.0, 0.0, 128.0, 60.0)).with_clip(clip);
    // Outside the clip, on its edge, inside it, and inside it but beside the source.
    let places = [(10, 40), (20, 40), (40, 40), (40, 80)];
    let faint = |alpha| [alpha, 0, 0, alpha];
    for (mode, pixels) in [
        (BlendMode::Clear, [red, faint(128), NOTHING, NOTHING]),
        (
            BlendMode::Copy,
            [red, [128, 0, 51, 179], [0, 0, 102, 102], NOTHING],
        ),
        (
            BlendMode::DestinationIn,
            [red, faint(179), faint(102), NOTHING],
        ),
        (
            BlendMode::AlphaMask,
            [NOTHING, faint(51), faint(102), NOTHING],
        ),
    ] {
        let mut tree = tree_over(Color::TRANSPARENT);
        tree.add_group(sheet(RED), [source.clone().with_blend(mode)]);
        assert_pixels(
            screen,
            &tree,
            &[0, 1, 2, 3].map(|it| (places[it], pixels[it])),
        );
    }
}

#[test]
fn no_operator_takes_the_background_of_a_tree_away() {
    let screens = &mut *screens();
    let mut inner = tree_over(GREEN);
    inner.add(sheet(RED));
    let hole = inner.add(Layer::color(BLUE, square(20.0, 20.0, 40.0)));
    let (inner, mut outer) = (SharedTree::new(inner), tree_over(BLUE));
    outer.add(Layer::new(TreeContent::new(
        inner.clone(),
        square(0.0, 0.0, 128.0),
    )));
    let root = inner.snapshot().root();
    for (layer, mode, inside, outside) in [
        (hole, BlendMode::DestinationOut, GREEN, RED),
        (hole, BlendMode::AlphaMask, RED, GREEN),
        (hole, BlendMode::Normal, BLUE, RED),
        (root, BlendMode::Clear, BLUE, RED),
    ] {
        inner.edit(|tree| tree.set_blend(layer, mode)).unwrap();
        let expected = [((40, 40), bytes(inside)), ((100, 100), bytes(outside))];
        assert_pixels(&mut screens.main, &inner.snapshot(), &expected);
        assert_pixels(&mut screens.other, &outer, &expected);
    }
}

/// Sources of many kinds, with `mode`, each in a group of its own over an opaque sheet.
fn sources(mode: BlendMode) -> (Tree, PixelSize) {
    let mut tree = Tree::new();
    let photo = tree.add_picture(&waves(PixelSize::splat(96), 1));
    let ramp = tree.add_alpha(PixelSize::splat(16), |x, _| (x * 17) as u8);
    let area = square(20.0, 20.0, 50.0);
    let plain = || {
        Layer::color(
            Color::hex(0xf0c040).with_alpha(200),
            square(30.0, 10.0, 50.0),
        )
    };
    let turned = || {
        moved(
            plain().with_transform(Transform::rotate_degrees(20.0)),
            10.0,
            -10.0,
        )
    };
    let wedge = Clip::Path(Path::from_svg("M8 8H88L48 88Z").unwrap(), FillRule::NonZero);
    let kinds = [
        Layer::color(GREEN, square(4.0, 4.0, 80.0)),
        turned().with_opacity(0.7),
        Layer::image(photo, square(10.25, 10.5, 60.0)),
        plain().with_filter(Filter::Blur(3.0)),
        plain().with_clip(area),
        plain().with_clip(RoundedRect::new(square(2.0, 2.0, 92.0), 12.0)),
        turned().with_clip(area),
        plain().with_clip(wedge),
        plain().with_mask(Mask::new(ramp, area)),
        plain()
            .with_clip(area)
            .with_backdrop_filter(Filter::Blur(2.0)),
        Layer::group().with_clip(RoundedRect::new(area, 20.0)),
        plain().with_filter(Filter::drop_shadow(Vector::new(4.0, 4.0), 2.0, BLUE)),
    ];
    let size = PixelSize::new(4 * 96, 3 * 96);
    tree.add(Layer::color(
        Color::hex(0x808890),
        rect(0.0, 0.0, 384.0, 288.0),
    ));
    for (kind, number) in kinds.into_iter().zip(0..) {
        let [x, y] = [number % 4, number / 4].map(|it| f64::from(it * 96));
        let children = [
            Layer::color(RED.with_alpha(128), square(0.0, 0.0, 96.0)),
            Layer::image(photo, rect(0.0, 0.0, 96.0, 76.0)),
            kind.with_blend(mode),
            Layer::color(BLUE, square(44.0, 44.0, 8.0)).with_blend(BlendMode::Multiply),
        ];
        tree.add_group(moved(Layer::group(), x, y), children);
    }
    (tree, size)
}

#[test]
fn every_operator_takes_every_kind_of_source_as_the_reference_does() {
    let screens = &mut *screens();
    for (name, mode) in operators() {
        let (tree, size) = sources(mode);
        let picture = screens.main.draw_checked(&tree, size, name);
        let warm = screens.other.draw(&tree, size);
        warm.assert_near(&picture, ROUNDING, name, &tree);
        assert_eq!(screens.other.report.pipelines_created, 0, "{name}");
    }
}

#[test]
fn no_switch_changes_what_an_operator_does() {
    let screen = &mut screens().other;
    let modes = [
        BlendMode::DestinationAtop,
        BlendMode::LuminanceMask,
        BlendMode::Xor,
    ];
    let cases = modes.map(|mode| {
        let (tree, size) = sources(mode);
        (mode, screen.draw(&tree, size), tree)
    });
    // Some settings compile every pipeline again, so each is set once.
    for setting in settings() {
        screen.switch(&[setting]);
        for (mode, expected, tree) in &cases {
            let (picture, case) = (
                screen.draw(tree, expected.size),
                format!("{mode:?}, {setting:?}"),
            );
            picture.assert_near(expected, tolerance(&[setting]), &case, tree);
        }
    }
}

#[test]
fn edits_of_operators_equal_a_full_redraw() {
    type Edit = fn(&mut Layer);
    let edits: [Edit; 9] = [
        |it| it.transform = Transform::translate(30.0, 20.0),
        |it| it.opacity = 0.0,
        |it| it.clip = Some(RoundedRect::new(square(-20.0, 0.0, 70.0), 10.0).into()),
        |it| it.transform = Transform::translate(40.0, 10.0),
        |it| it.opacity = 0.8,
        |it| it.clip = None,
        |it| it.transform = Transform::translate(900.0, 0.0),
        |it| it.blend = BlendMode::DestinationOut,
        |it| it.transform = Transform::IDENTITY,
    ];
    let screens = &mut *screens();
    for mode in [BlendMode::Copy, BlendMode::LuminanceMask] {
        let mut tree = Tree::new();
        tree.add(sheet(GREEN));
        // Enough children for an index, and another layer that is unbounded throughout.
        let dot = |at: u32| {
            let [x, y] = [at % 12, at / 12].map(|it| f64::from(it * 10));
            Layer::color(BLUE, square(x, y, 6.0))
        };
        let group = tree.add_group(sheet(RED), (0..144).map(dot));
        let other = Layer::color(RED, square(4.0, 4.0, 116.0));
        tree.add_in(group, other.as_mask(MaskMode::Alpha));
        let mut step =
            |tree: &Tree, case: &str| screens.step(tree, SIZE, &format!("{mode:?} {case}"));
        step(&tree, "before");
        let source = Layer::color(Color::hex(0xc0e0a0), square(10.0, 10.0, 50.0)).with_blend(mode);
        let id = tree.add_in(group, source.clone());
        step(&tree, "added");
        let far_dot = tree.child_at(group, 130).unwrap();
        tree.set_opacity(far_dot, 0.5).unwrap();
        step(&tree, "a sibling fades, far from it");
        tree.move_to(id, group, 70).unwrap();
        step(&tree, "sent back");
        for (number, edit) in edits.iter().enumerate() {
            tree.update(id, edit).unwrap();
            step(&tree, &format!("edit {number}"));
        }
        tree.set_blend(id, mode).unwrap();
        step(&tree, "unbounded again");
        tree.remove(id).unwrap();
        step(&tree, "removed");
    }
}

#[test]
fn a_shadow_has_the_holes_of_what_casts_it() {
    let screens = &mut *screens();
    let shadow = Filter::drop_shadow(Vector::new(10.0, 10.0), 2.0, Color::BLACK);
    for mode in [BlendMode::DestinationOut, BlendMode::LuminanceMask] {
        let mut tree = Tree::new();
        let card = Layer::color(RED, square(10.0, 10.0, 90.0));
        let caster = tree.add_group(Layer::group().with_filter(shadow), [card]);
        let cutter = Layer::color(Color::WHITE, square(20.0, 20.0, 70.0)).with_blend(mode);
        let cutter = tree.add_in(caster, cutter);
        let spot = tree.add_in(cutter, Layer::group());
        // Only colours change, in an opaque part of the cutter.
        for color in [Color::WHITE, Color::BLACK, GREEN] {
            let content = Layer::color(color, square(40.0, 40.0, 30.0)).content;
            tree.set_content(spot, content).unwrap();
            screens.step(&tree, SIZE, &format!("{mode:?} {color:?}"));
        }
    }
}

#[test]
fn groups_that_differ_only_in_an_empty_mask_share_no_view() {
    let mut tree = Tree::new();
    for (x, mode) in [(0.0, BlendMode::Xor), (64.0, BlendMode::AlphaMask)] {
        let group = moved(Layer::color(RED, square(0.0, 0.0, 60.0)), x, 0.0);
        tree.add_group(group, [Layer::group().with_blend(mode)]);
    }
    let expected = [((30, 30), bytes(RED)), ((94, 30), bytes(Color::WHITE))];
    assert_pixels(&mut screens().main, &tree, &expected);
}

#[test]
fn operators_work_in_a_plane_of_a_3d_context() {
    let screens = &mut *screens();
    let tilt = |degrees| Transform::rotate_y_degrees(degrees).then(Transform::perspective(300.0));
    for mode in [
        BlendMode::SourceIn,
        BlendMode::AlphaMask,
        BlendMode::DestinationOut,
    ] {
        let mut tree = Tree::new();
        let card = |color| Layer::color(color, square(-40.0, -40.0, 80.0)).with_preserve_3d(true);
        let stage = moved(Layer::group().with_preserve_3d(true), 64.0, 64.0);
        let stage = tree.add_group(stage, [card(GREEN).with_transform(tilt(-30.0))]);
        let plane = tree.add_in(stage, card(RED).with_transform(tilt(30.0)));
        let source = Layer::color(BLUE, square(-30.0, -30.0, 60.0)).with_transform(tilt(20.0));
        tree.add_in(plane, source.with_blend(mode));
        screens.step(&tree, SIZE, &format!("{mode:?}"));
    }
}

#[test]
fn a_mask_is_not_hit_and_bounds_the_hits_behind_it() {
    let (screen, mut tree) = (&mut screens().main, Tree::new());
    let page = tree.add(sheet(GREEN));
    let group = tree.add(sheet(RED));
    let behind = tree.add_in(group, sheet(BLUE));
    let lens = RoundedRect::new(square(20.0, 20.0, 60.0), 30.0);
    let mask = tree.add_in(
        group,
        Layer::group().with_clip(lens).as_mask(MaskMode::Luminance),
    );
    tree.add_in(mask, sheet(Color::WHITE));
    let front = tree.add_in(group, Layer::color(RED, square(100.0, 100.0, 20.0)));
    for (at, expected) in [
        (50, vec![behind, group, page]),
        (22, vec![page]),
        (110, vec![front, page]),
    ] {
        let hits = screen
            .compositor
            .hit_test(&tree, [f64::from(at) + 0.5; 2].into());
        let hits: Vec<LayerId> = hits.iter().map(|hit| hit.layer).collect();
        assert_eq!(hits, expected);
        assert_eq!(
            plyfold_reference::layer_at(&tree, at, at),
            Some(expected[0])
        );
    }
}

#[test]
fn a_mask_moves_at_the_cost_of_its_own_size() {
    let size = PixelSize::splat(512);
    let (screen, mut tree) = (&mut screens().main, Tree::new());
    let photo = tree.add_picture(&waves(size, 1));
    let group = tree.add(Layer::image(photo, square(0.0, 0.0, 512.0)));
    let lens = Layer::color(RED, square(200.0, 200.0, 40.0)).as_mask(MaskMode::Alpha);
    let lens = tree.add_in(group, lens);
    let explanation = screen.compositor.explain(&tree, size).unwrap();
    assert!(
        explanation
            .draws
            .iter()
            .any(|it| it.blend == "destination-in")
    );
    assert!(
        explanation
            .views
            .iter()
            .any(|it| it.reason.contains("as a mask"))
    );

    tree.set_transform(lens, Transform::translate(10.0, 0.0))
        .unwrap();
    let picture = screen.draw(&tree, size);
    picture.assert_equals(
        &Picture::reference(&tree, size),
        VIEW_ROUNDING,
        "moved",
        &tree,
    );
    let Report {
        damaged_pixels,
        pixels_shaded,
        ..
    } = screen.report;
    assert_eq!(damaged_pixels, 50 * 40);
    assert!(pixels_shaded <= 6 * damaged_pixels, "{pixels_shaded}");
}

#[test]
fn hundreds_of_operators_and_masks_take_a_few_draw_calls() {
    let (screen, size) = (&mut screens().main, PixelSize::new(400, 300));
    let area = square(4.0, 4.0, 12.0);
    let source = || Layer::color(Color::WHITE.with_alpha(200), area);
    let limited = source().with_clip(RoundedRect::new(area, 5.0));
    // Each group has a view, equal sources share one, and a soft limit takes a copy.
    for (source, most_draw_calls, views) in [
        (source().with_blend(BlendMode::DestinationOut), 3, 1 + 300),
        (source().with_blend(BlendMode::SourceIn), 5, 1 + 300 + 1),
        (source().as_mask(MaskMode::Luminance), 5, 1 + 300 + 1),
        (limited.with_blend(BlendMode::Copy), 5, 1 + 2 * 300 + 1),
    ] {
        let mut tree = Tree::new();
        for number in 0..300 {
            let [x, y] = [number % 20, number / 20].map(|it| f64::from(it * 20));
            let tile = Layer::color(Color::hex(number * 0x00c0d1), square(0.0, 0.0, 18.0));
            tree.add_group(moved(tile, x, y), [source.clone()]);
        }
        screen.switch(&[]).draw_checked(&tree, size, "tiles");
        let report = &screen.report;
        println!(
            "{:?}: {} draw calls, {} views",
            source.blend, report.draw_calls, report.views
        );
        assert!(
            report.draw_calls <= most_draw_calls && report.views <= views,
            "{report:?}"
        );
    }
}
