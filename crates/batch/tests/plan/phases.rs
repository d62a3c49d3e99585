//! However many views a frame has, only some are alive at once.

use plyfold_batch::Pages;
use plyfold_geometry::{Color, rect};
use plyfold_tree::{Layer, Path, PathContent, Stroke};

use crate::Stage;

/// The bytes of the pools for as many translucent groups of so many paths, which each take a view.
fn pool_bytes(groups: u32, paths: u32) -> u64 {
    let mut stage = Stage::new();
    stage.batcher = plyfold_batch::Batcher::new({
        let mut options = plyfold_batch::BatchOptions::default();
        options.phase_budget = 4 << 20;
        options
    });
    let tree = &mut stage.tree;
    for group in 0..groups {
        let faded = Layer::color(Color::BLACK, rect(0.0, 0.0, 200.0, 200.0)).with_opacity(0.5);
        let faded = tree.insert(tree.root(), faded).unwrap();
        for index in 0..paths {
            let x = 1.0 + f64::from(group * paths + index) / 1000.0;
            let sliver = PathContent::new(Path::from_svg(&format!("M{x} 0H9L200 200Z")).unwrap())
                .with_fill(Color::WHITE)
                .with_stroke(Stroke::new(Color::BLACK, 2.0));
            tree.insert(faded, Layer::new(sliver).with_opacity(0.5))
                .unwrap();
        }
    }
    stage.plan().pools.iter().map(Pages::bytes).sum()
}

#[test]
fn the_memory_for_views_does_not_grow_with_their_number() {
    // The cache keeps 32 MiB of them. All would take over 300.
    for (groups, paths) in [(1, 2000), (50, 40), (1000, 1)] {
        let bytes = pool_bytes(groups, paths);
        assert!(bytes < 100 << 20, "{groups} groups of {paths}: {bytes}");
    }
}
