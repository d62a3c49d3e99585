//! Culling a tree, for callers that keep no model of it.

use plyfold_geometry::{PixelPoint, PixelSize};
use plyfold_model::Model;
use plyfold_tree::Forest;

use crate::{Culler, Hit, Visible, hit_test};

impl Culler {
    /// Commits the trees to a model of the culler's own, and [culls that](Self::cull_model).
    pub fn cull(&mut self, forest: &Forest<'_>, size: PixelSize) -> &Visible {
        self.with_own_model(forest, |culler, model| _ = culler.cull_model(model, size));
        self.visible()
    }

    /// The layers whose content is under `point`, front first.
    pub fn hit_test(&mut self, forest: &Forest<'_>, point: PixelPoint) -> Vec<Hit> {
        self.with_own_model(forest, |culler, model| {
            culler.follow(model);
            hit_test(model, point, culler.options.index)
        })
    }

    fn with_own_model<Result>(
        &mut self,
        forest: &Forest<'_>,
        work: impl FnOnce(&mut Self, &Model) -> Result,
    ) -> Result {
        let mut model = self.own_model.take().unwrap_or_default();
        self.let_go_of_images();
        model.commit(forest);
        // A frame is planned before the trees can change, and holds what it reads.
        model.let_go_of_images();
        let result = work(self, &model);
        self.own_model = Some(model);
        result
    }
}
