//! What is drawn of a kept view, and which subtrees get one.

use plyfold_cull::{CullOptions, DirectReason, NotKept, ViewKind, ViewReason, Visible};
use plyfold_geometry::{Color, PixelSize, Transform, Vector, area, rect};
use plyfold_tree::{Filter, Forest, Layer, LayerId};

use crate::{Stage, opaque};

fn veil(x: f64, y: f64, width: f64, height: f64) -> Layer {
    Layer::color(Color::BLACK.with_alpha(9), rect(x, y, width, height))
}

/// Stripes that cover 400 × 2000 pixels `depth` times.
fn stripes(depth: u32) -> impl Iterator<Item = Layer> {
    let stripe = move |index| veil(0.0, f64::from(index) * 5.0, 400.0, f64::from(5 * depth));
    (0..400).map(stripe)
}

fn scroll(stage: &mut Stage, page: LayerId, y: f64) {
    let transform = Transform::translate(0.0, -y);
    stage.tree.set_transform(page, transform).unwrap();
}

/// The pixels that views besides the output draw anew.
fn drawn(visible: &Visible) -> u64 {
    let views = visible.views.iter().skip(1);
    let last_items = views.filter_map(|view| visible.items[view.items.clone()].last());
    let pieces = last_items.flat_map(|item| visible.pieces_of(item));
    pieces.map(|piece| area(&piece.pixels)).sum()
}

fn shaded(visible: &Visible) -> u64 {
    visible.pieces.iter().map(|piece| area(&piece.pixels)).sum()
}

fn why_not_kept(visible: &Visible, layer: LayerId) -> Option<NotKept> {
    let mut own = visible.direct.iter().filter(|it| it.layer == layer);
    own.find_map(|it| match it.reason {
        DirectReason::NotKept(obstacle) => Some(obstacle),
        _ => None,
    })
}

#[test]
fn a_kept_view_redraws_its_changes_and_not_the_box_around_them() {
    let mut stage = Stage::new();
    let specks = [veil(10.0, 10.0, 5.0, 5.0), veil(380.0, 280.0, 5.0, 5.0)];
    let group = Layer::group().with_opacity(0.5);
    let group = stage.add_group(group, specks.into_iter().chain(stripes(2)));
    assert_eq!(drawn(stage.cull()), 400 * 300);
    for index in 0..2 {
        let speck = stage.tree.children(group)[index];
        stage.tree.set_opacity(speck, 0.5).unwrap();
    }
    stage.tree.set_opacity(group, 0.7).unwrap();
    assert_eq!(drawn(stage.cull()), 2 * 5 * 5);
}

#[test]
fn a_scroller_draws_each_pixel_once() {
    for group in [Layer::group(), Layer::group().with_opacity(0.5)] {
        let mut stage = Stage::new();
        let page = stage.add_group(group, stripes(3));
        let frames = (0..=200).map(|frame| {
            scroll(&mut stage, page, 7.0 * f64::from(frame));
            drawn(stage.cull())
        });
        let rows = frames.sum::<u64>() / 400;
        let (in_sight, ahead) = (300 + 7 * 199, 300 / 4 + 7);
        assert!((in_sight..=in_sight + ahead).contains(&rows), "{rows}");
    }
}

#[test]
fn equal_layers_share_a_view_until_one_changes() {
    let mut stage = Stage::new();
    let cards = [0.0, 100.0, 200.0].map(|x| {
        let card = Layer::group().with_transform(Transform::translate(x, 0.0));
        let parts = [veil(0.0, 0.0, 50.0, 50.0), veil(10.0, 10.0, 10.0, 10.0)];
        stage.add_group(card.with_opacity(0.5), parts)
    });
    assert_eq!(drawn(stage.cull()), 50 * 50);
    for changed in [2, 0] {
        let part = stage.tree.children(cards[changed])[1];
        stage.tree.set_opacity(part, 0.5).unwrap();
        stage.culler.invalidate();
        let visible = stage.cull();
        let mut slots: Vec<_> = visible.views.iter().filter_map(|it| it.slot).collect();
        slots.dedup();
        assert_eq!(slots.len(), 2);
        assert_eq!(drawn(visible), if changed == 2 { 50 * 50 } else { 0 });
    }
}

#[test]
fn a_wide_blur_is_kept_as_it_moves_by_parts_of_a_pixel() {
    let mut stage = Stage::new();
    let blurred = opaque(100.0, 100.0, 50.0, 50.0).with_filter(Filter::Blur(8.0));
    let blurred = stage.add(blurred);
    assert!(drawn(stage.cull()) > 0);
    for y in [0.3, 1.7, -4.1] {
        scroll(&mut stage, blurred, y);
        assert_eq!(stage.cull().views[1].kind, ViewKind::Kept);
    }
}

#[test]
fn the_default_budget_follows_the_output_and_any_other_does_not() {
    for (budget, is_kept) in [(CullOptions::AUTO_BUDGET, true), (32 << 20, false)] {
        let mut stage = Stage::with(|options| {
            options.view_cache_budget = budget;
            options.max_view_side = 8192;
        });
        let all = || veil(0.0, 0.0, 4000.0, 3000.0);
        stage.add_group(Layer::group().with_opacity(0.5), [all(), all()]);
        let size = PixelSize::new(4000, 3000);
        let visible = stage.culler.cull(&Forest::new(&stage.tree), size);
        assert_eq!(visible.released.is_empty(), is_kept);
    }
}

#[test]
fn a_subtree_that_is_not_kept_is_told_why() {
    type Step = fn(&mut Stage, LayerId, f64);
    let by_pixels: Step = |stage, page, frame| scroll(stage, page, frame);
    let by_parts: Step = |stage, page, frame| scroll(stage, page, 0.3 * frame);
    let by_screens: Step = |stage, page, frame| scroll(stage, page, 290.0 * frame);
    let fading: Step = |stage, page, frame| {
        let color = Color::BLACK.with_alpha(frame as u8 + 1);
        let cover = Layer::color(color, rect(0.0, 0.0, 400.0, 2000.0));
        let first = stage.tree.children(page)[0];
        stage.tree.update(first, |old| *old = cover).unwrap();
        scroll(stage, page, frame);
    };
    let sparse: Vec<_> = stripes(1).step_by(2).collect();
    let cases = [
        (stripes(3).collect(), by_pixels, None),
        (stripes(3).collect(), by_parts, Some(NotKept::LeavesTheGrid)),
        (
            stripes(3).collect(),
            by_screens,
            Some(NotKept::ChangesTooMuch),
        ),
        (stripes(3).collect(), fading, Some(NotKept::ChangesTooMuch)),
        (sparse, by_pixels, Some(NotKept::TooCheap)),
    ];
    for (layers, step, expected) in cases {
        let mut stage = Stage::with(|options| options.explain = true);
        let page = stage.add_group(Layer::group(), layers);
        for frame in 0..4 {
            step(&mut stage, page, frame.into());
            stage.cull();
        }
        let visible = stage.culler.visible();
        assert_eq!(why_not_kept(visible, page), expected);
        let has_view = visible
            .views
            .iter()
            .any(|it| it.reason == ViewReason::Promoted);
        assert_eq!(has_view, expected.is_none());
    }
}

/// Each run of steady frames ends just after it has tempted the cost model.
#[test]
fn the_cache_never_costs_a_tenth_more_than_none() {
    for (steady_frames, depth) in (1..6).flat_map(|frames| [1, 2, 4].map(|it| (frames, it))) {
        let [with, without] = [true, false].map(|view_cache| {
            let mut stage = Stage::with(|options| {
                options.view_cache = view_cache;
                // The piece of a chunk does not tell what its sprites shade.
                options.runs = false;
            });
            let page = stage.add_group(Layer::group(), stripes(depth));
            let frames = (0..300_u32).map(|frame| {
                let jump = frame / steady_frames % 2 * 1000;
                scroll(&mut stage, page, (jump + frame).into());
                shaded(stage.cull())
            });
            frames.sum::<u64>()
        });
        assert!(
            10 * with <= 11 * without,
            "{steady_frames}, {depth}: {with}, {without}"
        );
    }
}

#[test]
fn a_list_of_shadows_takes_items_in_proportion_to_its_length() {
    let [few, many] = [16, 64].map(|count| {
        let mut stage = Stage::new();
        let shadow = Filter::drop_shadow(Vector::new(1.0, 0.0), 0.5, Color::BLACK);
        let mut layer = veil(10.0, 10.0, 20.0, 20.0);
        layer.filters = vec![shadow; count];
        stage.add(layer);
        stage.cull().items.len()
    });
    assert!(many <= 5 * few, "{few}, {many}");
}
