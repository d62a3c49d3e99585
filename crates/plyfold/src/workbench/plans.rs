//! The plan of a frame that a compositor draws.

use plyfold_batch::TexelReader;
use plyfold_geometry::PixelSize;
use plyfold_tree::Tree;

use crate::plan::Plan;
use crate::{Compositor, Error};

#[derive(Default)]
pub(super) struct PlanKeeper {
    is_wanted: bool,
    plan: Option<Plan>,
}

impl Compositor {
    /// Draws as [`render`](Self::render) does, and gives the plan that its device got. There is none
    /// if nothing changed.
    pub fn plan(&mut self, tree: &Tree, size: PixelSize) -> Result<Option<Plan>, Error> {
        self.workbench.plans.is_wanted = true;
        let drawn = self.render(tree, size);
        let PlanKeeper { plan, .. } = std::mem::take(&mut self.workbench.plans);
        drawn.map(|_| plan.map(|plan| plan.with_names_from(tree)))
    }

    /// Copies the plan if it is wanted, before the batcher lets go of its uploads.
    pub(super) fn keep_plan(&mut self, size: PixelSize) {
        if self.workbench.plans.is_wanted {
            let (plan, visible) = (self.batcher.last_plan(), self.culler.visible());
            let plan = Plan::new(plan, visible, size, &mut TexelReader::default());
            self.workbench.plans.plan = Some(plan);
        }
    }
}
