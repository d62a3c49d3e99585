//! What shares a draw call or a render pass, and what does not.

use plyfold_batch::{Blend, DrawReason, Features, Surface};
use plyfold_cull::Pool;
use plyfold_geometry::{Color, RoundedRect, Transform, rect};
use plyfold_tree::{BlendMode, Filter, Layer};

use crate::{Stage, chip};

fn draws(stage: &mut Stage) -> Vec<(Blend, DrawReason, usize)> {
    stage
        .plan()
        .draws
        .iter()
        .map(|draw| (draw.blend, draw.reason, draw.instances.len()))
        .collect()
}

#[test]
fn colours_images_clips_and_opacities_share_a_draw_call() {
    for (batching, expected) in [(true, 1), (false, 5)] {
        let mut stage = Stage::with(|options| options.batching = batching);
        let image = stage.add_image(8, 8);
        stage.add(chip(0.0, 0.0));
        stage.add(Layer::image(image, rect(5.0, 5.0, 30.0, 30.0)));
        stage.add(chip(10.0, 10.0).with_clip(RoundedRect::new(rect(10.0, 10.0, 20.0, 20.0), 6.0)));
        stage.add(
            chip(15.0, 0.0)
                .with_opacity(0.5)
                .with_filter(Filter::Invert(1.0)),
        );
        stage.add(chip(20.0, 0.0).with_transform(Transform::rotate_degrees(30.0)));
        assert_eq!(stage.plan().draws.len(), expected);
    }
}

#[test]
fn upright_items_take_the_fast_path() {
    let mut stage = Stage::new();
    let layer = stage.add(chip(40.0, 0.0));
    for (transform, features) in [
        (Transform::translate(3.0, 4.0), Features::empty()),
        (Transform::scale(1.01, 2.0), Features::OUTLINE),
        (
            Transform::rotate_degrees(30.0),
            Features::OUTLINE | Features::GENERAL,
        ),
    ] {
        stage.tree.set_transform(layer, transform).unwrap();
        assert_eq!(stage.plan().draws.last().unwrap().features, features);
    }
}

#[test]
fn a_slanted_bar_is_shaded_as_its_box_only_without_trimming() {
    let pixels = [true, false].map(|trim| {
        let mut stage = Stage::with(|options| options.trim = trim);
        let bar = Layer::color(Color::BLACK.with_alpha(128), rect(100.0, 0.0, 400.0, 10.0));
        stage.add(bar.with_transform(Transform::rotate_degrees(45.0)));
        stage.plan().figures.pixels_shaded
    });
    // The bar with a fringe of 0.55 pixels, and its box.
    assert_eq!(pixels, [(401.1 * 11.1) as u64, 291 * 291]);
}

#[test]
fn an_item_passes_another_blend_state_unless_they_overlap() {
    use {Blend::*, DrawReason::*};
    let in_turns = |pitch: f64, look_back: usize| {
        let mut stage = Stage::with(|options| options.look_back = look_back);
        for (place, blend) in (0..).zip([BlendMode::Normal, BlendMode::Screen, BlendMode::Normal]) {
            stage.add(chip(f64::from(place) * pitch, 0.0).with_blend(blend));
        }
        draws(&mut stage)
    };
    assert_eq!(
        in_turns(20.0, 16),
        [(Screen, NewTarget, 1), (Over, BlendState, 2)]
    );
    assert_eq!(
        in_turns(19.0, 16),
        [
            (Over, NewTarget, 1),
            (Screen, BlendState, 1),
            (Over, BlendState, 1)
        ]
    );
    assert_eq!(in_turns(20.0, 1).len(), 3);
}

#[test]
fn large_opaque_items_go_first_and_do_not_blend() {
    let mut stage = Stage::new();
    stage.add(chip(0.0, 0.0));
    stage.add(Layer::color(Color::BLACK, rect(10.0, 0.0, 500.0, 500.0)));
    assert_eq!(
        draws(&mut stage),
        [
            (Blend::Replace, DrawReason::NewTarget, 1),
            (Blend::Over, DrawReason::BlendState, 1)
        ]
    );
}

#[test]
fn the_clear_draws_opaque_pieces_of_the_colour_at_the_back() {
    let (mut stage, navy) = (Stage::new(), Color::hex(0x000080));
    for (color, side) in [(navy, 5000.0), (Color::BLACK, 400.0), (navy, 300.0)] {
        stage.add(Layer::color(color, rect(0.0, 0.0, side, side)));
    }
    stage.add(chip(0.0, 0.0));
    let plan = stage.plan();
    assert_eq!(plan.render_passes[0].clear, Some(navy.premultiplied()));
    // Two pieces of black, and the chip.
    assert_eq!(plan.instances.len(), 3);
}

#[test]
fn sibling_views_share_a_render_pass_and_a_draw_call() {
    let mut stage = Stage::new();
    for place in 0..1000 {
        let transform =
            Transform::translate(f64::from(place % 40) * 25.0, f64::from(place / 40) * 25.0);
        stage.add_group(
            Layer::group().with_opacity(0.5).with_transform(transform),
            // Equal ones would share a view.
            [chip(0.0, 0.0), chip(4.0, f64::from(place) / 250.0)],
        );
    }
    let plan = stage.plan();
    let passes: Vec<_> = plan
        .render_passes
        .iter()
        .map(|pass| (pass.surface, pass.draws.len()))
        .collect();
    assert_eq!(
        (plan.figures.views, &passes[..]),
        (
            1001,
            &[(Surface::Pool(Pool::Even), 1), (Surface::Output, 1)][..]
        )
    );
}

#[test]
fn a_draw_call_ends_where_its_constants_do() {
    // A turned item has a record of 8 rows.
    let mut stage = Stage::with(|options| options.constants_window = Some((32, 16)));
    (0..10).for_each(|_| {
        _ = stage.add(chip(100.0, 0.0).with_transform(Transform::rotate_degrees(45.0)))
    });
    let found: Vec<_> = stage
        .plan()
        .draws
        .iter()
        .map(|draw| (draw.reason, draw.first_row))
        .collect();
    assert_eq!(
        found,
        [
            (DrawReason::NewTarget, 0),
            (DrawReason::ConstantsFull, 32),
            (DrawReason::ConstantsFull, 64)
        ]
    );
}

#[test]
fn a_group_that_moves_sends_its_place_and_not_its_items() {
    let mut stage = Stage::new();
    let group = stage.add_group(
        Layer::group(),
        (0..100).map(|place| chip(f64::from(place) * 5.0, 0.0)),
    );
    for step in 0..4 {
        stage
            .tree
            .set_transform(group, Transform::translate(0.0, f64::from(step)))
            .unwrap();
        let plan = stage.plan();
        assert_eq!(
            (plan.new_runs.len(), plan.instances.len() >= 100),
            (usize::from(step == 1), step == 0),
            "step {step}"
        );
    }
}

#[test]
fn multiply_needs_no_copy_and_white_only_over_a_translucent_background() {
    use Blend::{AddWhite, Multiply, RemoveWhite};
    for (background, expected) in [
        (Color::WHITE, &[Multiply][..]),
        (Color::TRANSPARENT, &[AddWhite, Multiply, RemoveWhite]),
    ] {
        let mut stage = Stage::new();
        stage.tree.set_background(background);
        stage.add(chip(0.0, 0.0).with_blend(BlendMode::Multiply));
        let plan = stage.plan();
        let blends: Vec<_> = plan.draws.iter().map(|draw| draw.blend).collect();
        assert_eq!((plan.render_passes.len(), &blends[..]), (1, expected));
    }
}
