//! What is dropped or cut.

use plyfold_cull::{CullCause, Occlusion};
use plyfold_geometry::{RoundedRect, TexelSize, Transform, rect};
use plyfold_tree::{AlphaMode, BlendMode, Image, Layer};

use crate::{Stage, opaque, pieces, shaded};

/// The pixels that a 200 × 200 layer shades under `cover`.
fn shaded_under(mut stage: Stage, cover: Layer) -> u64 {
    let back = stage.add(opaque(0.0, 0.0, 200.0, 200.0));
    stage.add(cover);
    shaded(stage.cull(), back)
}

#[test]
fn a_cover_cuts_only_the_pixels_that_it_fills() {
    let cover = || opaque(0.0, 0.0, 200.0, 200.0);
    for (cover, left) in [
        (cover(), 0),
        (opaque(100.0, 0.0, 300.0, 300.0), 100 * 200),
        (opaque(10.5, 0.0, 300.0, 300.0), 11 * 200),
        (
            cover().with_clip(RoundedRect::new(rect(0.0, 0.0, 200.0, 200.0), 10.0)),
            4 * 10 * 10,
        ),
        (
            cover().with_transform(
                Transform::rotate_degrees(90.0).then(Transform::translate(200.0, 0.0)),
            ),
            0,
        ),
        (
            cover().with_transform(Transform::rotate_degrees(1.0)),
            200 * 200,
        ),
        (cover().with_opacity(0.99), 200 * 200),
        (cover().with_blend(BlendMode::Screen), 200 * 200),
    ] {
        assert_eq!(shaded_under(Stage::new(), cover.clone()), left, "{cover:?}");
    }
}

#[test]
fn nothing_is_cut_unless_occlusion_is_on_the_cpu() {
    for occlusion in [Occlusion::Depth, Occlusion::Off] {
        let stage = Stage::with(|options| options.occlusion = occlusion);
        assert_eq!(
            shaded_under(stage, opaque(0.0, 0.0, 200.0, 200.0)),
            200 * 200
        );
    }
}

#[test]
fn an_image_hides_what_is_under_its_opaque_part() {
    let mut stage = Stage::new();
    let texels = (0..200 * 200)
        .flat_map(|index| [index as u8, 0, 0, if index % 200 < 120 { 255 } else { 254 }]);
    let image =
        Image::from_rgba(TexelSize::splat(200), texels.collect(), AlphaMode::Straight).unwrap();
    let cover = Layer::image(stage.tree.add_image(image), rect(0.0, 0.0, 200.0, 200.0));
    assert_eq!(shaded_under(stage, cover), 80 * 200);
}

#[test]
fn items_come_front_to_back_and_end_at_their_clips() {
    let mut stage = Stage::new();
    let back = stage.add(opaque(0.0, 0.0, 50.0, 50.0).with_clip(rect(10.0, 20.0, 100.0, 10.0)));
    let front = stage.add(opaque(390.0, -5.0, 50.0, 50.0));
    let root = stage.tree.root();
    let visible = stage.cull();
    assert_eq!(
        visible
            .items
            .iter()
            .map(|item| item.layer)
            .collect::<Vec<_>>(),
        [front, back, root]
    );
    assert_eq!(
        (pieces(visible, back), pieces(visible, front)),
        (vec![rect(10, 20, 40, 10)], vec![rect(390, 0, 10, 45)])
    );
}

#[test]
fn a_wide_container_is_searched_by_its_index() {
    for (index, visited) in [(true, 1 + 16), (false, 1 + 5000)] {
        let mut stage = Stage::with(|options| (options.index, options.runs) = (index, false));
        stage.add_group(
            Layer::group(),
            (0..5000).map(|row| opaque(0.0, f64::from(row) * 20.0, 400.0, 18.0)),
        );
        assert_eq!(stage.cull().layers_visited, visited);
    }
}

#[test]
fn each_culled_layer_has_its_cause() {
    let mut stage = Stage::with(|options| options.explain = true);
    let hidden = stage.add(opaque(0.0, 0.0, 200.0, 100.0));
    let outside = stage.add(opaque(500.0, 0.0, 10.0, 10.0));
    let faded = stage.add(opaque(0.0, 0.0, 10.0, 10.0).with_opacity(0.0));
    let [left, right] = [0.0, 100.0].map(|x| stage.add(opaque(x, 0.0, 100.0, 100.0)));
    let causes: Vec<_> = stage
        .cull()
        .culled
        .iter()
        .map(|culled| (culled.layer, culled.cause.clone()))
        .collect();
    assert_eq!(
        causes,
        [
            (faded, CullCause::Empty),
            (outside, CullCause::Outside),
            (hidden, CullCause::Hidden(vec![right, left]))
        ]
    );
}
