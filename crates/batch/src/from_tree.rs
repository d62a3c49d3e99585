//! Planning with the trees at hand, for callers that keep no model of them.

use plyfold_cull::Visible;
use plyfold_tree::Forest;

use crate::{Batcher, Plan, PlanError};

impl Batcher {
    /// As [`plan_visible`](Self::plan_visible). The trees give the images to preload, and the names
    /// of layers in errors.
    pub fn plan(&mut self, forest: &Forest<'_>, visible: &Visible) -> Result<&Plan, PlanError> {
        for id in self.images.images_to_preload() {
            if let Some(image) = forest.shared_image(id) {
                self.images.offer(id, &image);
            }
        }
        let describe = |id| forest.describe(id);
        self.plan_visible(visible)
            .map_err(|error| error.naming_layers(describe))
    }
}
