//! What frames cost, in figures that are the same on any hardware. Each picture is checked too, so
//! that no count is low because something is missing.

use plyfold::{
    BlendMode, Clip, Color, FillRule, Filter, Image, Layer, LayerId, Mask, Options, Path,
    PixelSize, Plane, Report, RoundedRect, Transform, Tree, Vector, VideoFormat, VideoFrame, rect,
};

use crate::build::{Build, moved, square, tree_over, waves};
use crate::screen::{GPU, Screen, screens};

const OUTPUT: PixelSize = PixelSize::new(1280, 800);

fn shade(index: u32) -> Color {
    Color::hex(index.wrapping_mul(2_654_435_761) >> 8)
}

/// Moves a layer to its place in a grid that fills the output's width.
fn in_grid(layer: Layer, index: u32, pitch: u32) -> Layer {
    let columns = OUTPUT.width / pitch;
    moved(
        layer,
        (index % columns * pitch).into(),
        (index / columns * pitch).into(),
    )
}

/// The report of frame 0, and those of `later` frames, each after `edit`. The compositor is new.
fn play(
    tree: &mut Tree,
    later: u32,
    mut edit: impl FnMut(&mut Tree, u32),
) -> (Report, Vec<Report>) {
    let _turn = screens();
    let mut screen = Screen::on(&GPU, Options::default());
    screen.draw_checked(tree, OUTPUT, "frame 0");
    let first = screen.report.clone();
    let frames = (1..=later).map(|frame| {
        edit(tree, frame);
        let report = screen.compositor.render(tree, OUTPUT).unwrap();
        // So that what is reused does not depend on how fast the GPU is.
        screen.compositor.wait().unwrap();
        report
    });
    let frames = frames.collect();
    if later > 0 {
        screen.draw_checked(tree, OUTPUT, "the last frame");
    }
    (first, frames)
}

/// The reports of frames after pools have grown and caches have filled. None of them creates
/// anything.
fn steady(tree: &mut Tree, edit: impl FnMut(&mut Tree, u32)) -> Vec<Report> {
    let frames = play(tree, 14, edit).1.split_off(8);
    for report in &frames {
        assert_eq!(
            (
                report.buffers_created,
                report.textures_created,
                report.pipelines_created
            ),
            (0, 0, 0),
            "{report:?}"
        );
    }
    frames
}

/// The report of the first frame of a tree that `add` has filled with `count` things.
fn first_frame(count: u32, mut add: impl FnMut(&mut Tree, u32)) -> Report {
    let mut tree = tree_over(Color::hex(0xc0b0a0));
    (0..count).for_each(|index| add(&mut tree, index));
    play(&mut tree, 0, |_, _| {}).0
}

macro_rules! assert_at_most {
    ($report:expr, $($field:ident: $limit:expr),+) => {{
        let report = &$report;
        $(assert!(report.$field <= $limit, "{} is over {}: {report:?}", stringify!($field), $limit);)+
    }};
}

#[test]
fn a_thousand_masks_share_their_draw_calls() {
    let report = first_frame(1000, |tree, index| {
        let (mask, bounds) = (
            tree.add_alpha(PixelSize::splat(16), |x, y| {
                (x * 9 + y * 4 + index % 60) as u8
            }),
            square(0.0, 0.0, 28.0),
        );
        tree.add(in_grid(
            Layer::color(shade(index), bounds).with_mask(Mask::new(mask, bounds)),
            index,
            32,
        ));
    });
    assert_at_most!(report, draw_calls: 6);
}

#[test]
fn a_thousand_path_clips_share_their_draw_calls() {
    let report = first_frame(1000, |tree, index| {
        let outline = Path::from_svg(&format!("M2 2H28Q30 28 {} 28Z", 2 + index % 20)).unwrap();
        let layer = Layer::color(shade(index), square(0.0, 0.0, 30.0))
            .with_clip(Clip::Path(outline, FillRule::NonZero));
        tree.add(in_grid(layer, index, 32));
    });
    assert_at_most!(report, draw_calls: 6);
}

#[test]
fn blended_layers_that_are_apart_share_their_draw_calls() {
    use BlendMode::{Multiply, Overlay};
    for modes in [[Multiply; 2], [Overlay; 2], [Multiply, Overlay]] {
        let report = first_frame(200, |tree, index| {
            tree.add(in_grid(
                Layer::color(shade(index), square(0.0, 0.0, 56.0))
                    .with_blend(modes[index as usize % 2]),
                index,
                64,
            ));
        });
        assert_at_most!(report, draw_calls: 6);
    }
}

#[test]
fn shadowed_cards_share_their_draw_calls() {
    let report = first_frame(200, |tree, index| {
        let (shadow, bounds) = (
            Filter::drop_shadow(Vector::new(0.0, 3.0), 4.0, Color::BLACK.with_alpha(120)),
            square(8.0, 8.0, 48.0),
        );
        let card = Layer::color(shade(index), bounds).with_clip(RoundedRect::new(bounds, 8.0));
        tree.add_group(
            in_grid(Layer::group().with_filter(shadow), index, 64),
            [card],
        );
    });
    assert_at_most!(report, draw_calls: 4, render_passes: 1);
}

#[test]
fn blurs_of_every_sigma_share_their_draw_calls() {
    let report = first_frame(200, |tree, index| {
        let blur = Filter::Blur(1.0 + 11.0 * f64::from(index) / 199.0);
        let image = tree.add_picture(&waves(PixelSize::splat(32), index));
        tree.add(in_grid(
            Layer::image(image, square(16.0, 16.0, 32.0)).with_filter(blur),
            index,
            64,
        ));
    });
    assert_at_most!(report, draw_calls: 12);
}

#[test]
fn a_full_screen_video_is_one_draw_call_that_hides_all_else() {
    let size = PixelSize::new(320, 200);
    let samples = |frame| {
        waves(size, frame)
            .pixels
            .iter()
            .map(|pixel| pixel[0])
            .collect::<Vec<_>>()
    };
    let first = samples(0);
    let mut tree = Tree::new();
    (0..100).for_each(|index| {
        _ = tree.add(in_grid(
            Layer::color(shade(index), square(0.0, 0.0, 64.0)),
            index,
            64,
        ))
    });
    let video = Image::from_video(&VideoFrame::new(
        size.cast_unit(),
        VideoFormat::NV12,
        &[Plane::new(&first); 2],
    ));
    let video = tree.add_image(video.unwrap());
    tree.add(Layer::image(video, rect(0.0, 0.0, 1280.0, 800.0)));
    let frames = steady(&mut tree, |tree, frame| {
        let next = samples(frame);
        tree.update_video(
            video,
            &VideoFrame::new(size.cast_unit(), VideoFormat::NV12, &[Plane::new(&next); 2]),
        )
        .unwrap();
    });
    for report in frames {
        assert_eq!(
            (
                report.draw_calls,
                report.render_passes,
                report.pixels_shaded
            ),
            (1, 1, OUTPUT.area().into())
        );
    }
}

/// Forty windows of 76 layers over a wallpaper, and the front one of them.
fn desktop() -> (Tree, LayerId) {
    let mut tree = Tree::new();
    let (wallpaper, icon) = (
        tree.add_picture(&waves(OUTPUT / 4, 0)),
        tree.add_picture(&waves(PixelSize::splat(16), 1)),
    );
    tree.add(Layer::image(wallpaper, rect(0.0, 0.0, 1280.0, 800.0)));
    let windows = (0..40).map(|index| {
        let bounds = rect(0.0, 0.0, 420.0, 300.0);
        let frame =
            Layer::color(Color::hex(0xf4f4f6), bounds).with_clip(RoundedRect::new(bounds, 10.0));
        let cells = (0..75).map(|cell| {
            let (x, y) = (
                f64::from(cell / 2 % 3 * 138 + 4),
                f64::from(cell / 6 * 22 + 12),
            );
            let label = Layer::color(shade(index + cell).with_alpha(96), rect(x, y, 134.0, 20.0));
            if cell % 2 == 0 {
                label
            } else {
                Layer::image(icon, square(x + 2.0, y + 2.0, 16.0))
            }
        });
        tree.add_group(
            moved(
                frame,
                (index * 331 % 860).into(),
                (index * 197 % 500).into(),
            ),
            cells,
        )
    });
    let front = windows.collect::<Vec<_>>()[39];
    (tree, front)
}

#[test]
fn a_desktop_shades_little_of_what_is_hidden_and_nothing_once_it_rests() {
    let (first, idle) = play(&mut desktop().0, 3, |_, _| {});
    assert_at_most!(first, draw_calls: 4, pixels_shaded: 3 * u64::from(OUTPUT.area()));
    for report in idle {
        assert_eq!(
            [
                report.draw_calls,
                report.render_passes,
                report.uploaded_bytes,
                report.damaged_pixels
            ],
            [0; 4]
        );
        assert!(report.damage.is_empty());
    }
}

#[test]
fn a_caret_costs_its_own_pixels() {
    let (mut tree, window) = desktop();
    let caret = tree.add_in(
        window,
        Layer::color(Color::BLACK, rect(60.0, 40.0, 2.0, 18.0)),
    );
    for report in steady(&mut tree, |tree, frame| {
        tree.set_opacity(caret, (1 - frame % 2) as f32).unwrap()
    }) {
        assert_eq!(report.damaged_pixels, 36);
        assert_at_most!(report, draw_calls: 2, layers_visited: 300);
    }
}

#[test]
fn a_dragged_window_damages_where_it_was_and_is() {
    let (mut tree, window) = desktop();
    for report in steady(&mut tree, |tree, frame| {
        tree.set_transform(window, Transform::translate(f64::from(frame * 5), 90.0))
            .unwrap()
    }) {
        assert_eq!(report.damaged_pixels, 425 * 300);
    }
}

#[test]
fn fading_cards_are_drawn_once_and_then_only_faded() {
    let mut tree = Tree::new();
    let card = |index| {
        let parts = [
            Layer::color(shade(index), square(0.0, 0.0, 36.0)),
            Layer::color(shade(!index), square(8.0, 8.0, 20.0)),
        ];
        tree.add_group(in_grid(Layer::group().with_opacity(0.8), index, 40), parts)
    };
    let cards: Vec<_> = (0..500).map(card).collect();
    let (first, later) = play(&mut tree, 6, |tree, frame| {
        cards
            .iter()
            .for_each(|&card| tree.set_opacity(card, 0.8 - 0.1 * frame as f32).unwrap());
    });
    assert_at_most!(first, draw_calls: 4, render_passes: 3);
    for report in &later[2..] {
        assert_eq!((report.views, report.render_passes), (first.views - 500, 1));
        assert_at_most!(report, draw_calls: 2);
    }
}

#[test]
fn a_list_costs_the_same_however_long_it_is() {
    let [short, long] = [500, 5000].map(|rows| {
        let mut tree = Tree::new();
        let (icon, list) = (
            tree.add_picture(&waves(PixelSize::splat(28), 0)),
            tree.add(Layer::group()),
        );
        for index in 0..rows {
            let row = tree.add_in(
                list,
                moved(
                    Layer::color(shade(index), rect(0.0, 0.0, 1280.0, 36.0)),
                    0.0,
                    f64::from(index * 36),
                ),
            );
            tree.add_in(row, Layer::image(icon, square(12.0, 4.0, 28.0)));
            tree.add_in(
                row,
                Layer::color(shade(!index), rect(60.0, 12.0, 400.0, 12.0)),
            );
        }
        steady(&mut tree, |tree, frame| {
            tree.set_transform(list, Transform::translate(0.0, -f64::from(frame * 72)))
                .unwrap()
        })
    });
    for (short, long) in short.iter().zip(&long) {
        assert_eq!(
            (long.items, long.draw_calls),
            (short.items, short.draw_calls)
        );
        assert_at_most!(long, draw_calls: 2, layers_visited: 400);
    }
}

#[test]
fn groups_that_move_as_one_upload_little() {
    let mut tree = Tree::new();
    let images = [0, 1, 2].map(|seed| tree.add_picture(&waves(PixelSize::splat(8), seed)));
    let sprite = |index: u32| {
        moved(
            Layer::image(images[index as usize % 3], square(0.0, 0.0, 8.0)),
            (index % 10 * 9).into(),
            (index / 10 * 9).into(),
        )
    };
    let groups: Vec<_> = (0..100)
        .map(|index| tree.add_group(in_grid(Layer::group(), index, 96), (0..100).map(sprite)))
        .collect();
    let frames = steady(&mut tree, |tree, _| {
        for &group in &groups {
            tree.set_transform(
                group,
                tree.layer(group)
                    .unwrap()
                    .transform
                    .then(Transform::translate(1.25, 0.5)),
            )
            .unwrap();
        }
    });
    for report in frames {
        assert_at_most!(report, uploaded_bytes: 64 << 10);
    }
}

#[test]
fn ten_thousand_sprites_that_all_move_are_two_draw_calls() {
    let mut tree = Tree::new();
    let images: Vec<_> = (0..50)
        .map(|seed| tree.add_swatch(8, shade(seed).with_alpha(200)))
        .collect();
    let sprite = |index: u32| Layer::image(images[index as usize % 50], square(0.0, 0.0, 8.0));
    let sprites: Vec<_> = (0..10_000)
        .map(|index| tree.add(in_grid(sprite(index), index, 10)))
        .collect();
    let frames = steady(&mut tree, |tree, frame| {
        for (index, &id) in (0..).zip(&sprites) {
            tree.set_transform(
                id,
                in_grid(Layer::group(), (index + frame) % 10_000, 10).transform,
            )
            .unwrap();
        }
    });
    for report in frames {
        assert_at_most!(report, draw_calls: 2, render_passes: 1);
    }
}

/// Culling and batching are held to no allocation at all by their own tests, and the buffers by
/// theirs.
#[test]
fn a_steady_frame_allocates_only_for_its_wgpu_calls_however_much_it_draws() {
    let screen = &mut screens().main;
    let [few, many] = [20, 2000].map(|count| {
        let mut tree = tree_over(Color::BLACK);
        let image = tree.add_picture(&waves(PixelSize::splat(8), 1));
        let sprite = Layer::image(image, square(0.0, 0.0, 8.0));
        let sprites: Vec<_> = (0..count)
            .map(|index| tree.add(in_grid(sprite.clone(), index, 16)))
            .collect();
        let frames = (0..16_u8).map(|frame| {
            sprites.iter().for_each(|&sprite| {
                tree.set_opacity(sprite, f32::from(frame + 1) / 20.0)
                    .unwrap()
            });
            // The same pixels for both, and so the same commands.
            tree.set_background(Color::rgb(frame, 0, 0));
            let counted = allocation_counter::measure(|| {
                _ = screen.compositor.render(&tree, OUTPUT).unwrap()
            });
            screen.compositor.wait().unwrap();
            counted.count_total
        });
        frames.min().unwrap()
    });
    // wgpu allocates a little more if the GPU is done before the submit returns.
    assert!(
        many < 2 * few,
        "{few} allocations for 20 sprites, and {many} for 2,000"
    );
}
