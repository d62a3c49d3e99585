//! Hit testing for those who have a tree but no device.

use plyfold_cull::Hit;
use plyfold_geometry::PixelPoint;
use plyfold_model::Model;
use plyfold_tree::Tree;

/// Gives the answers of [`Compositor::hit_test`](crate::Compositor::hit_test) without a GPU: for a
/// thread that takes input but does not draw, or for a toolkit's tests.
///
/// It keeps its own index of the last tree that it saw, so a call costs what changed since then.
#[derive(Default)]
pub struct HitTester {
    model: Model,
}

impl HitTester {
    /// One that has seen no tree yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The layers whose content is under a point of the output, front first.
    pub fn hit_test(&mut self, tree: &Tree, point: PixelPoint) -> Vec<Hit> {
        self.model.commit_changes(tree);
        let hits = plyfold_cull::hit_test(&self.model, point, true);
        self.model.let_go_of_images();
        hits
    }
}

impl std::fmt::Debug for HitTester {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HitTester").finish_non_exhaustive()
    }
}
