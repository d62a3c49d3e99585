//! Why a layer is said to be culled, where the damage or a view has a say.

use plyfold_cull::CullCause;
use plyfold_geometry::{RoundedRect, Transform, rect};
use plyfold_tree::{Filter, Layer, LayerId};

use crate::{Stage, opaque};

fn explained() -> Stage {
    Stage::with(|options| options.explain = true)
}

/// Culls the next frame.
fn causes<const N: usize>(stage: &mut Stage, layers: [LayerId; N]) -> [Option<CullCause>; N] {
    let culled = &stage.cull().culled;
    layers.map(|layer| Some(culled.iter().find(|it| it.layer == layer)?.cause.clone()))
}

#[test]
fn a_layer_that_shows_outside_the_damage_is_not_called_hidden() {
    let mut stage = explained();
    let page = stage.add(opaque(10.0, 10.0, 380.0, 280.0));
    let stamp = stage.add(opaque(40.0, 40.0, 30.0, 30.0));
    let cover = stage.add(opaque(20.0, 20.0, 100.0, 100.0));
    let caret = stage.add(opaque(50.0, 50.0, 2.0, 16.0));
    stage.cull();
    stage.tree.set_opacity(caret, 0.0).unwrap();
    assert_eq!(
        causes(&mut stage, [page, stamp]),
        [
            Some(CullCause::HiddenInDamage(vec![cover])),
            Some(CullCause::Hidden(vec![cover]))
        ]
    );
}

#[test]
fn a_layer_outside_the_damage_of_an_effect_is_not_called_clipped() {
    let mut stage = explained();
    let clip = RoundedRect::new(rect(0.0, 0.0, 200.0, 200.0), 0.0);
    let faded = Layer::group().with_opacity(0.5).with_clip(clip);
    let apart = [0.0, 100.0, 300.0].map(|x| opaque(x, 0.0, 20.0, 20.0));
    let group = stage.add_group(faded, apart);
    let &[moving, still, clipped] = stage.tree.children(group) else {
        unreachable!()
    };
    stage.cull();
    let down = Transform::translate(0.0, 5.0);
    stage.tree.set_transform(moving, down).unwrap();
    assert_eq!(
        causes(&mut stage, [still, clipped]),
        [Some(CullCause::Undamaged), Some(CullCause::Outside)]
    );
}

#[test]
fn a_layer_in_the_unneeded_part_of_a_view_is_not_called_unchanged() {
    let mut stage = explained();
    let blurred = Layer::group().with_filter(Filter::Blur(2.0));
    let group = stage.add_group(blurred, [0.0, 300.0].map(|x| opaque(x, 0.0, 20.0, 20.0)));
    stage.add(opaque(200.0, 0.0, 200.0, 300.0));
    let covered = stage.tree.children(group)[1];
    assert_eq!(causes(&mut stage, [covered]), [Some(CullCause::Unneeded)]);
}

#[test]
fn what_the_index_and_the_chunks_pass_over_is_listed_but_not_visited() {
    let [plain, explained] = [Stage::new(), explained()].map(|mut stage| {
        let rows = (0..2000).map(|row| opaque(0.0, f64::from(row) * 20.0, 400.0, 10.0));
        stage.add_group(Layer::group(), rows);
        let visible = stage.cull();
        let outside = visible.culled.iter();
        let outside = outside.filter(|it| it.cause == CullCause::Outside);
        (visible.layers_visited, outside.count())
    });
    assert!(plain.0 < 300, "{plain:?}");
    assert_eq!(explained, (plain.0, 2000 - 15));
}
