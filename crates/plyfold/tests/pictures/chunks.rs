//! Chunks stay on the GPU under any transform, clip and effect, and look like their layers.

use fastrand::Rng;
use plyfold::{
    BlendMode, Color, Filter, ImageContent, ImageId, Layer, LayerId, Mask, PixelSize, Rect, Report,
    RoundedRect, Transform, Tree, rect,
};

use crate::build::{Build, moved, square, waves};
use crate::picture::{ROUNDING, VIEW_ROUNDING};
use crate::screen::screens;
use crate::seeds::seeds;

/// The side of a crowd of 100 × 100 layers.
const CROWD: f64 = 400.0;

/// 10,000 small layers about the origin of a group, directly in it or in a group for each row.
fn crowd(has_rows: bool, side: f64) -> (Tree, LayerId) {
    let mut tree = Tree::new();
    let icon = tree.add_picture(&waves(PixelSize::splat(4), 1));
    let group = tree.add(Layer::group());
    for row in 0..100 {
        let along = |step: u32| (f64::from(step) / 100.0 - 0.5) * CROWD;
        let (parent, y) = if has_rows {
            (
                tree.add_in(group, moved(Layer::group(), 0.0, along(row))),
                0.0,
            )
        } else {
            (group, along(row))
        };
        for column in 0..100 {
            let bounds = square(along(column), y, side);
            let color = Color::hex(row * 0x020100 + column * 2).with_alpha(200);
            let layers = [Layer::color(color, bounds), Layer::image(icon, bounds)];
            tree.add_in(parent, layers[usize::from(column % 7 == 0)].clone());
        }
    }
    (tree, group)
}

#[test]
fn a_group_of_10_000_layers_moves_turns_scales_and_fades_for_under_4_kib() {
    type Motion = fn(f64) -> (Transform, f32);
    let motions: [(&str, Motion); 5] = [
        ("moves", |step| {
            (Transform::translate(step * 3.0, step), 1.0)
        }),
        ("glides", |step| {
            (Transform::translate(step * 0.3, 0.0), 1.0)
        }),
        ("turns", |step| (Transform::rotate_degrees(step * 7.0), 1.0)),
        ("scales", |step| {
            (Transform::scale(1.0 + step / 20.0, 1.0 - step / 20.0), 1.0)
        }),
        ("fades", |step| {
            (Transform::IDENTITY, 1.0 - step as f32 / 10.0)
        }),
    ];
    let (output, screens) = (PixelSize::new(640, 640), &mut *screens());
    for (has_rows, side, view_cache) in [(false, 3.0, "on"), (true, 6.0, "on"), (true, 3.0, "off")]
    {
        for (name, motion) in motions {
            let case = format!("{name}, rows {has_rows}, view-cache {view_cache}");
            let (mut tree, group) = crowd(has_rows, side);
            let screen = screens.main.switch(&[("view-cache", view_cache)]);
            for step in 0..5 {
                let (transform, opacity) = motion(f64::from(step));
                let centred = transform.then(Transform::translate(320.0, 320.0));
                tree.set_transform(group, centred).unwrap();
                tree.set_opacity(group, opacity).unwrap();
                let report = screen.compositor.render(&tree, output).unwrap();
                assert!(report.damaged_pixels > 0, "{case}");
                let bytes = report.uploaded_bytes;
                assert!(
                    step == 0 || bytes < 4096,
                    "{case}, frame {step}: {bytes} bytes"
                );
            }
            let walked = screens.other.switch(&[("runs", "off")]).draw(&tree, output);
            let picture = screens.main.draw(&tree, output);
            picture.assert_equals(&walked, VIEW_ROUNDING, &case, &tree);
        }
    }
}

const OUTPUT: PixelSize = PixelSize::new(160, 120);

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + random.f64() * (high - low)
}

/// A layer that a chunk can hold, in its cell of a grid. Only with `is_apart` does it stay there.
fn sprite(random: &mut Rng, images: [ImageId; 2], cell: u32, is_apart: bool) -> Layer {
    let mut side = || match random.bool() {
        true if !is_apart => between(random, 0.5, 30.0),
        _ => 8.0,
    };
    let bounds = rect(0.0, 0.0, side(), side());
    let color = Color::hex(random.u32(..1 << 24)).with_alpha(random.u8(100..));
    let image = ImageContent::new(images[random.usize(..2)], bounds);
    let layer = match random.u8(..5) {
        0 => Layer::new(image),
        1 => Layer::new(image.with_tint(color)),
        2 => Layer::new(image.with_source(rect(1.5, 2.0, 4.0, 5.25))),
        _ => Layer::color(color, bounds),
    };
    let transform = match random.u8(..8) {
        _ if is_apart => Transform::IDENTITY,
        0 => Transform::rotate_degrees(between(random, 0.0, 360.0)),
        1 => Transform::scale(-1.0, 0.7),
        2 => Transform::translate(random.f64(), random.f64()),
        _ => Transform::IDENTITY,
    };
    let opacity = [1.0, 1.0, 0.5, 0.0][random.usize(..4)];
    let layer = layer.with_transform(transform).with_opacity(opacity);
    moved(
        layer,
        f64::from(cell % 5 * 20) - 50.0,
        f64::from(cell / 5 % 4 * 20) - 40.0,
    )
}

fn placement(random: &mut Rng) -> Transform {
    let turned = Transform::rotate_degrees(between(random, 0.0, 360.0));
    let own = match random.u8(..7) {
        0 => Transform::translate(f64::from(random.i8(-20..20)), 3.0),
        1 => Transform::translate(between(random, -20.0, 20.0), random.f64()),
        2 => Transform::scale(between(random, 0.6, 2.0), between(random, 0.6, 2.0)),
        3 => Transform::scale(-1.0, 1.0),
        4 => Transform::rotate_degrees(90.0),
        5 => turned,
        _ => Transform::rotate_y_degrees(40.0)
            .then(turned)
            .then(Transform::perspective(300.0)),
    };
    own.then(Transform::translate(80.0, 60.0))
}

/// A group with one of the effects that an item can carry.
fn parent(random: &mut Rng, mask: ImageId) -> Layer {
    let (group, bounds) = (Layer::group(), rect(-45.0, -35.5, 80.0, 66.0));
    match random.u8(..8) {
        0 => group.with_opacity(0.6),
        1 => group.with_clip(bounds),
        2 => group.with_clip(RoundedRect::new(bounds, 14.0)),
        3 => group.with_mask(Mask::new(mask, bounds)),
        4 => group.with_filter(Filter::Sepia(0.7)).with_opacity(0.8),
        5 => group.with_blend(BlendMode::Difference),
        6 => group.with_blend(BlendMode::Screen),
        _ => group,
    }
}

#[test]
fn a_chunk_under_any_nodes_equals_its_layers_and_the_reference() {
    let screens = &mut *screens();
    screens.other.switch(&[("runs", "off")]);
    let (mut frames, mut with_chunks) = (0, 0);
    for seed in seeds(48) {
        let (mut tree, random) = (Tree::new(), &mut Rng::with_seed(seed));
        let glyph = tree.add_alpha(PixelSize::splat(8), |x, y| (100 + x * 12 + y * 9) as u8);
        let images = [tree.add_picture(&waves(PixelSize::splat(8), 2)), glyph];
        tree.add(Layer::color(
            Color::hex(0x88aacc),
            rect(0.0, 30.0, 160.0, 60.0),
        ));
        let group = tree.add(parent(random, glyph));
        let is_apart = random.bool();
        let mut sprites = Vec::new();
        let mut holder = group;
        for cell in 0..if is_apart { 20 } else { 60 } {
            if random.u8(..12) == 0 {
                holder = tree.add_in(group, moved(Layer::group(), 1.0, 0.0));
            }
            sprites.push(tree.add_in(holder, sprite(random, images, cell, is_apart)));
        }
        // It cuts the open region, so that the chunk shows in several windows.
        let corner = between(random, 0.0, 200.0).round();
        tree.add(Layer::color(Color::BLACK, square(corner, 70.0, 80.0)));

        for frame in 0..6 {
            if frame % 3 == 2 {
                let cell = random.usize(..sprites.len());
                let new = sprite(random, images, cell as u32, is_apart);
                tree.update(sprites[cell], |layer| *layer = new).unwrap();
            }
            tree.set_transform(group, placement(random)).unwrap();
            let case = format!("seed {seed}, frame {frame}");
            let picture = screens.main.draw_checked(&tree, OUTPUT, &case);
            picture.assert_near(&screens.other.draw(&tree, OUTPUT), ROUNDING, &case, &tree);
            let [main, other] = [&screens.main, &screens.other].map(|it| it.report.layers_visited);
            frames += 1;
            with_chunks += u32::from(main < other);
        }
    }
    assert!(2 * with_chunks > frames, "{with_chunks} of {frames} frames");
}

/// The report of the last of some frames. Each after the first follows `edit`.
fn last_report(tree: &mut Tree, frames: u32, mut edit: impl FnMut(&mut Tree, u32)) -> Report {
    let (screen, output) = (&mut screens().main, PixelSize::new(640, 640));
    for frame in 1..frames {
        screen.compositor.render(tree, output).unwrap();
        edit(tree, frame);
    }
    screen.compositor.render(tree, output).unwrap()
}

#[test]
fn layers_that_come_and_go_leave_no_runs_behind() {
    let dot = |number: u32| {
        let (x, y) = (number % 100 * 6, number / 100 % 100 * 6);
        Layer::color(Color::BLACK, square(x.into(), y.into(), 4.0))
    };
    for is_replaced_whole in [false, true] {
        let mut tree = Tree::new();
        let mut group = tree.add_group(Layer::group(), (0..5000).map(dot));
        let report = last_report(&mut tree, 40, |tree, frame| {
            if is_replaced_whole {
                tree.remove(group).unwrap();
                group = tree.add_group(Layer::group(), (0..5000).map(dot));
            } else {
                tree.remove(tree.children(group)[0]).unwrap();
                tree.add_in(group, dot(frame));
            }
            tree.set_transform(group, Transform::translate(frame.into(), 0.0))
                .unwrap();
        });
        // A set of instances is in the ring, in the vertex buffer, and at most twice in the heap.
        let sets = report.buffer_bytes_live as f64 / (5000.0 * 64.0);
        assert!(
            sets < 8.0,
            "{sets} sets, replaced whole: {is_replaced_whole}"
        );
    }
}

#[test]
fn thin_slanted_layers_are_trimmed_when_their_boxes_grow_large() {
    let mut tree = Tree::new();
    let line = |number: u32| {
        let line = Layer::color(Color::BLACK, rect(0.0, 0.0, 60.0, 0.5));
        moved(
            line.with_transform(Transform::rotate_degrees(45.0)),
            number.into(),
            0.0,
        )
    };
    let zoomed = Layer::group().with_transform(Transform::scale(2.0, 2.0));
    tree.add_group(zoomed, (0..200).map(line));
    let pixels = last_report(&mut tree, 1, |_, _| {}).pixels_shaded;
    // A line is 120 × 1 with a fringe, in a box of 86 × 86.
    assert!(pixels < 200 * 300, "{pixels}");
}

#[test]
fn opaque_tiles_that_pan_go_on_hiding_what_is_behind_them() {
    let mut tree = Tree::new();
    tree.add(Layer::color(
        Color::BLACK.with_alpha(9),
        square(0.0, 0.0, 640.0),
    ));
    let tile = |number: u32| {
        let (x, y) = (number % 6 * 120, number / 6 * 120);
        Layer::color(Color::hex(number), square(x.into(), y.into(), 120.0))
    };
    let tiles = tree.add_group(Layer::group(), (0..36).map(tile));
    let report = last_report(&mut tree, 3, |tree, frame| {
        tree.set_transform(tiles, Transform::translate(-f64::from(frame), 0.0))
            .unwrap();
    });
    assert_eq!(report.pixels_shaded, 640 * 640);
}

/// So many small layers, in rows of 100.
fn dots(count: u32, dot: impl Fn(u32, Rect) -> Layer) -> impl Iterator<Item = Layer> {
    (0..count).map(move |number| {
        let (x, y) = (number % 100 * 6, number / 100 * 6);
        dot(number, square(x.into(), y.into(), 5.0))
    })
}

fn black_dot(_: u32, bounds: Rect) -> Layer {
    Layer::color(Color::BLACK, bounds)
}

#[test]
fn a_hit_test_before_each_frame_changes_nothing_that_is_uploaded() {
    let uploads = [false, true].map(|tests_hits| {
        let (screen, mut tree) = (&mut screens().main, Tree::new());
        let groups = [(); 40].map(|()| tree.add_group(Layer::group(), dots(200, black_dot)));
        let frames = (0..4).map(|frame| {
            for (&group, number) in groups.iter().zip(0..) {
                let step = Transform::translate(frame.into(), f64::from(number * 14));
                tree.set_transform(group, step).unwrap();
            }
            if tests_hits {
                screen.compositor.hit_test(&tree, (1.0, 1.0).into());
            }
            let report = screen.compositor.render(&tree, PixelSize::splat(640));
            report.unwrap().uploaded_bytes
        });
        frames.collect::<Vec<_>>()
    });
    assert_eq!(uploads[0], uploads[1]);
    assert!(uploads[0][3] < 8192, "{uploads:?}");
}

#[test]
fn a_run_of_colours_stays_while_images_come_and_go() {
    let mut tree = Tree::new();
    let group = tree.add_group(Layer::group(), dots(10_000, black_dot));
    let thumbnail = tree.add(Layer::group());
    let report = last_report(&mut tree, 5, |tree, frame| {
        let image = tree.add_picture(&waves(PixelSize::splat(4), frame));
        let content = ImageContent::new(image, square(0.0, 0.0, 4.0));
        tree.set_content(thumbnail, content).unwrap();
        tree.release_image(image).unwrap();
        tree.set_transform(group, Transform::rotate_degrees(frame.into()))
            .unwrap();
    });
    assert!(report.uploaded_bytes < 4096, "{}", report.uploaded_bytes);
}

#[test]
fn sprites_of_a_sheet_or_of_a_large_icon_stay_on_the_gpu() {
    let (screens, output) = (&mut *screens(), PixelSize::splat(640));
    screens.other.switch(&[("runs", "off")]);
    for side in [200, 600] {
        let mut tree = Tree::new();
        let sheet = tree.add_picture(&waves(PixelSize::splat(side), 3));
        // Cells on both sides of the line between two tiles, and in the last tile.
        let corners = [0.0, 100.5, 238.0, 254.0, 584.0];
        let sprite = |number: u32, bounds| {
            let (x, y) = (
                corners[number as usize % 5],
                corners[number as usize / 5 % 5],
            );
            let whole = ImageContent::new(sheet, bounds);
            let cell = whole.with_source(rect(x, y, 16.0, 16.0));
            Layer::new(if side == 200 { whole } else { cell })
        };
        let group = tree.add_group(Layer::group(), dots(10_000, sprite));
        for frame in 0..3 {
            let turned = Transform::rotate_degrees(frame.into());
            tree.set_transform(group, turned).unwrap();
            let picture = screens.main.draw(&tree, output);
            let case = format!("side {side}, frame {frame}: {:?}", screens.main.report);
            assert!(
                frame == 0 || screens.main.report.uploaded_bytes < 4096,
                "{case}"
            );
            picture.assert_near(&screens.other.draw(&tree, output), ROUNDING, &case, &tree);
        }
    }
}

#[test]
fn a_chunk_reads_a_preloaded_sheet_whose_margin_is_empty() {
    let (screens, mut tree) = (&mut *screens(), Tree::new());
    screens.other.switch(&[("runs", "off")]);
    let is_inked = |x, y| (30..170).contains(&x) && (50..150).contains(&y);
    let alpha = |x: u32, y: u32| u8::from(is_inked(x, y)) * (90 + (x * 5 + y * 3) % 160) as u8;
    let sheet = tree.add_alpha(PixelSize::splat(200), alpha);
    screens.main.compositor.preload([sheet]);
    screens.main.draw(&tree, OUTPUT);

    // Cells in the margin, across its edges and in the ink.
    let cell = |number: u32| {
        let (x, y) = (f64::from(number % 10), f64::from(number / 10));
        let content = ImageContent::new(sheet, square(x * 20.0 - 100.0, y * 20.0 - 100.0, 20.0));
        let source = rect(x * 20.0, y * 20.0, 20.0, 20.0);
        Layer::new(content.with_source(source).with_tint(Color::BLACK))
    };
    let group = tree.add_group(Layer::group(), (0..100).map(cell));
    let random = &mut Rng::with_seed(0);
    let on_grid = Transform::translate(80.0, 60.0);
    for (frame, transform) in [on_grid]
        .into_iter()
        .chain((0..12).map(|_| placement(random)))
        .enumerate()
    {
        tree.set_transform(group, transform).unwrap();
        let picture = screens.main.draw(&tree, OUTPUT);
        let (case, report) = (format!("frame {frame}"), &screens.main.report);
        assert!(report.uploaded_bytes < 140 * 100, "{case}: {report:?}");
        // The first frame walks the layers, as less than half of the new chunk shows.
        assert_eq!(report.layers_visited == 1, frame > 0, "{case}");
        picture.assert_near(&screens.other.draw(&tree, OUTPUT), ROUNDING, &case, &tree);
    }
}
