//! Which layers need a view, and how long it is kept.

use plyfold_cull::{DirectReason, NotKept, ViewKind, ViewReason};
use plyfold_geometry::{Color, PixelRect, RoundedRect, Transform, Vector, rect};
use plyfold_tree::{BlendMode, Filter, Layer};

use crate::{Stage, opaque};

fn overlapping() -> [Layer; 2] {
    [
        opaque(0.0, 0.0, 100.0, 100.0),
        opaque(50.0, 50.0, 100.0, 100.0),
    ]
}

/// The views besides the output.
fn views(stage: &mut Stage) -> Vec<(ViewReason, ViewKind, PixelRect)> {
    stage
        .cull()
        .views
        .iter()
        .skip(1)
        .map(|view| (view.reason, view.kind, view.rect))
        .collect()
}

#[test]
fn opacity_needs_a_view_only_where_items_overlap() {
    let mut stage = Stage::new();
    stage.add_group(
        Layer::group().with_opacity(0.5),
        [opaque(0.0, 0.0, 50.0, 50.0), opaque(50.0, 0.0, 50.0, 50.0)],
    );
    assert_eq!(views(&mut stage), []);
    let mut stage = Stage::new();
    stage.add_group(
        Layer::group()
            .with_opacity(0.5)
            .with_clip(rect(0.0, 0.0, 120.0, 70.0)),
        overlapping(),
    );
    assert_eq!(
        views(&mut stage),
        [(ViewReason::Group, ViewKind::Drawn, rect(0, 0, 120, 70))]
    );
}

#[test]
fn a_layer_without_a_view_is_told_why() {
    let mut stage = Stage::with(|options| options.explain = true);
    stage.add(opaque(300.0, 0.0, 50.0, 50.0));
    let pile = |_| Layer::color(Color::WHITE.with_alpha(9), rect(0.0, 200.0, 50.0, 50.0));
    let still = stage.add_group(Layer::group(), (0..100).map(pile));
    let screened = stage.add(opaque(100.0, 100.0, 50.0, 50.0).with_blend(BlendMode::Screen));
    let faded = stage.add_group(
        Layer::group().with_opacity(0.5),
        [opaque(0.0, 0.0, 50.0, 50.0), opaque(50.0, 0.0, 50.0, 50.0)],
    );
    let direct = &stage.cull().direct;
    let reasons_of = |layer| -> Vec<_> {
        let own = direct.iter().filter(|direct| direct.layer == layer);
        own.map(|direct| direct.reason).collect()
    };
    assert_eq!(reasons_of(faded), [DirectReason::ItemsAreApart]);
    assert_eq!(reasons_of(screened), [DirectReason::BlendsInHardware]);
    assert_eq!(
        reasons_of(still),
        [DirectReason::NotKept(NotKept::DoesNotMove)]
    );
    assert_eq!(direct.len(), 3, "plain layers and the root are not listed");
}

#[test]
fn a_clip_needs_a_view_only_for_a_corner_in_which_items_overlap() {
    let mut stage = Stage::new();
    let speck = Layer::color(Color::WHITE.with_alpha(99), rect(2.0, 2.0, 20.0, 20.0));
    let clip = RoundedRect::new(rect(0.0, 0.0, 100.0, 100.0), 8.0);
    stage.add_group(opaque(0.0, 0.0, 100.0, 100.0).with_clip(clip), [speck]);
    assert_eq!(
        views(&mut stage),
        [(ViewReason::Rim, ViewKind::Drawn, rect(0, 0, 8, 8))]
    );
}

#[test]
fn colour_filters_and_shadows_of_rectangles_need_no_view() {
    let mut stage = Stage::new();
    let shadow = Filter::drop_shadow(Vector::new(3.0, 3.0), 5.0, Color::BLACK);
    stage.add(opaque(20.0, 20.0, 50.0, 50.0).with_filter(shadow));
    stage.add(
        opaque(120.0, 20.0, 50.0, 50.0)
            .with_filter(Filter::Sepia(1.0))
            .with_filter(Filter::Contrast(2.0)),
    );
    assert_eq!(views(&mut stage), []);
}

#[test]
fn a_view_is_kept_while_its_layer_fades_or_moves_by_whole_pixels() {
    let mut stage = Stage::new();
    let group = stage.add_group(Layer::group().with_opacity(0.5), overlapping());
    let child = stage.tree.children(group)[0];
    let kind = |stage: &mut Stage| views(stage)[0].1;
    assert_eq!(kind(&mut stage), ViewKind::Drawn);
    stage.tree.set_opacity(group, 0.7).unwrap();
    assert_eq!(kind(&mut stage), ViewKind::Kept);
    stage
        .tree
        .set_transform(group, Transform::translate(30.0, 7.0))
        .unwrap();
    assert_eq!(kind(&mut stage), ViewKind::Kept);
    stage
        .tree
        .set_transform(group, Transform::translate(30.5, 7.0))
        .unwrap();
    assert_eq!(kind(&mut stage), ViewKind::Drawn);
    stage.tree.set_opacity(child, 0.5).unwrap();
    assert_eq!(kind(&mut stage), ViewKind::Drawn);
}

#[test]
fn a_view_over_the_budget_is_let_go_after_its_frame() {
    let mut stage = Stage::with(|options| options.view_cache_budget = 4 * 150 * 150 - 1);
    let group = stage.add_group(Layer::group().with_opacity(0.5), overlapping());
    assert_eq!(stage.cull().released.len(), 1);
    stage.tree.set_opacity(group, 0.7).unwrap();
    assert_eq!(views(&mut stage)[0].1, ViewKind::Drawn);
}

#[test]
fn a_card_s_shadow_needs_no_view_while_all_else_lies_on_the_card() {
    for (sigma, label_x, needs_views) in [(1.0, 30.0, false), (6.0, 30.0, false), (6.0, 90.0, true)]
    {
        let mut stage = Stage::new();
        let face = opaque(20.0, 20.0, 80.0, 60.0)
            .with_clip(RoundedRect::new(rect(20.0, 20.0, 80.0, 60.0), 8.0));
        let shadow = Filter::drop_shadow(Vector::new(0.0, 3.0), sigma, Color::BLACK);
        stage.add_group(
            Layer::group().with_filter(shadow),
            [face, opaque(label_x, 30.0, 30.0, 10.0)],
        );
        assert_eq!(
            !views(&mut stage).is_empty(),
            needs_views,
            "sigma {sigma}, label at {label_x}"
        );
    }
}

#[test]
fn a_view_goes_with_its_layer() {
    let mut stage = Stage::new();
    let group = stage.add_group(Layer::group().with_opacity(0.5), overlapping());
    assert_eq!(stage.cull().released.len(), 0);
    stage.tree.remove(group).unwrap();
    assert_eq!(stage.cull().released.len(), 1);
}

#[test]
fn blended_children_need_a_view_only_if_they_have_something_to_mix_with() {
    for (pitch, needs_view) in [(100.0, false), (99.5, true)] {
        let mut stage = Stage::new();
        let tile = |x: f64| opaque(x, 0.0, 100.0, 100.0).with_blend(BlendMode::PlusLighter);
        stage.add_group(Layer::group(), [tile(0.0), tile(pitch)]);
        assert_eq!(!views(&mut stage).is_empty(), needs_view);
    }
}
