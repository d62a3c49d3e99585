//! An explanation changes no count of its frame, and its figures add up to those.

use std::collections::HashSet;

use plyfold::{Explanation, LayerId, Report, Tree};

use super::FRAMES;
use super::world::{OUTPUT, World};
use crate::screen::screens;
use crate::seeds::seeds;

/// All that follows from the plan. The rest depends on what a compositor has drawn before.
pub(super) fn counts(report: &Report) -> [u64; 8] {
    [
        report.draw_calls,
        report.render_passes,
        report.views,
        report.items,
        report.layers_visited,
        report.pixels_shaded,
        report.damaged_pixels,
        report.uploaded_bytes,
    ]
}

#[test]
fn an_explained_frame_has_the_same_counts_and_its_costs_add_up() {
    let screens = &mut *screens();
    for seed in seeds(16) {
        // Both take the pipelines that can draw anything, so that this compiles none.
        let screen = &mut screens.other;
        let mut world = World::new(seed);
        world.bind(screen.switch(&[]));
        let plain = [(); FRAMES].map(|()| {
            let report = screen.compositor.render(&world.tree, OUTPUT).unwrap();
            world.advance();
            counts(&report)
        });
        world.unbind(screen);

        let mut world = World::new(seed);
        world.bind(screen.switch(&[]));
        for (frame, plain) in plain.into_iter().enumerate() {
            let case = format!("seed {seed}, frame {frame}");
            let explanation = screen.compositor.explain(&world.tree, OUTPUT).unwrap();
            assert_eq!(counts(&explanation.report), plain, "{case}");
            check_sums(&explanation, &world.tree, &case);
            check_layers(&explanation, &world.tree, &case);
            world.advance();
        }
        world.unbind(screen);
    }
}

fn check_sums(explanation: &Explanation, tree: &Tree, case: &str) {
    let Explanation {
        report,
        costs,
        passes,
        views,
        draws,
        ..
    } = explanation;
    let root = costs.iter().find(|cost| cost.id == tree.root());
    let pixels = [
        costs.iter().map(|cost| cost.pixels).sum(),
        passes.iter().map(|pass| pass.pixels).sum(),
        views.iter().map(|view| view.pixels).sum(),
        root.map_or(0, |root| root.subtree_pixels),
    ];
    assert_eq!(pixels, [report.pixels_shaded; 4], "{case}");
    let items = [
        costs.iter().map(|cost| cost.items).sum(),
        root.map_or(0, |root| root.subtree_items),
    ];
    assert_eq!(items, [report.items; 2], "{case}");
    assert!(costs.is_sorted_by(|a, b| a.pixels >= b.pixels), "{case}");
    let used: HashSet<_> = costs.iter().flat_map(|cost| &cost.draws).collect();
    assert!(used.len() <= draws.len(), "{case}");
    let shades = |(number, draw): (usize, &plyfold::ExplainedDraw)| {
        draw.pixels == 0 || used.contains(&number)
    };
    assert!(draws.iter().enumerate().all(shades), "{case}");
}

/// Nothing of a culled layer is drawn, and each layer has its sentences.
fn check_layers(explanation: &Explanation, tree: &Tree, case: &str) {
    let drawn: HashSet<LayerId> = explanation.costs.iter().map(|cost| cost.id).collect();
    for culled in explanation.culled.iter().filter(|it| !it.content_only) {
        assert!(!drawn.contains(&culled.id), "{case}: {culled:?}");
    }
    let mut pending = vec![tree.root()];
    while let Some(layer) = pending.pop() {
        pending.extend(tree.children(layer).iter().take(8));
        let about = explanation.about(tree, layer);
        let fewest = if explanation.views.is_empty() { 1 } else { 3 };
        assert!(about.len() >= fewest, "{case}: {about:?}");
    }
}
