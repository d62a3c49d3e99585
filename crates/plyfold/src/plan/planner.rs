//! The stages before `render`, for those who have no device or draw in another way.

use plyfold_batch::{Batcher, PlanError, TexelReader};
use plyfold_cull::Culler;
use plyfold_geometry::PixelSize;
use plyfold_model::Model;
use plyfold_render::RenderError;
use plyfold_tree::{Forest, Tree};

use super::Plan;
use crate::device::Abilities;
use crate::{Error, Experiment, Options, Report, stages};

/// Plans one frame after another as a [`Compositor`](crate::Compositor) does, without a GPU.
///
/// Its plans are the same on any machine. They are for textures of up to 8192 pixels a side, and use
/// neither compressed formats nor dual-source blending.
///
/// ```
/// use plyfold::{Color, Layer, Options, PixelSize, Planner, Tree, rect};
///
/// let mut tree = Tree::new();
/// tree.insert(tree.root(), Layer::color(Color::hex(0x3366cc), rect(0.0, 0.0, 40.0, 30.0)))?;
///
/// let mut planner = Planner::new(Options::default());
/// let plan = planner.plan(&tree, PixelSize::new(64, 48))?.expect("a first frame");
/// assert_eq!(plan.passes[0].draws.len(), 1);
/// assert_eq!(planner.plan(&tree, PixelSize::new(64, 48))?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Planner {
    options: Options,
    experiment: Experiment,
    model: Model,
    culler: Culler,
    batcher: Batcher,
    reader: TexelReader,
    report: Report,
}

impl Planner {
    /// One whose back end holds nothing yet.
    pub fn new(options: Options) -> Self {
        Self::with_experiment(options, Experiment::default())
    }

    /// The same, with other policies.
    pub fn with_experiment(options: Options, experiment: Experiment) -> Self {
        Self {
            model: Model::new(),
            culler: stages::culler(&options, &experiment, &Abilities::PLAIN),
            batcher: stages::batcher(&options, &experiment, &Abilities::PLAIN, None),
            reader: TexelReader::default(),
            report: Report::default(),
            options,
            experiment,
        }
    }

    /// What turns the last frame into a picture of `tree`, unless that is the same.
    ///
    /// Every plan counts on those before it. After an error, the next one starts afresh.
    pub fn plan(&mut self, tree: &Tree, size: PixelSize) -> Result<Option<Plan>, Error> {
        RenderError::check_output(size, Abilities::PLAIN.max_texture_side)?;
        let planned = self.run_stages(tree, size);
        // The tree can then edit its images without copying them.
        self.batcher.let_go_of_uploads();
        self.culler.let_go_of_images();
        self.model.let_go_of_images();
        match planned {
            Ok(plan) => Ok(plan.map(|plan| plan.with_names_from(tree))),
            Err(error) => {
                *self = Self::with_experiment(self.options.clone(), self.experiment.clone());
                Err(error
                    .naming_layers(|id| Forest::new(tree).describe(id))
                    .into())
            }
        }
    }

    /// The counts of the last frame. Those that take a device are 0: bytes, buffers, textures,
    /// pipelines and times.
    pub fn report(&self) -> &Report {
        &self.report
    }

    fn run_stages(&mut self, tree: &Tree, size: PixelSize) -> Result<Option<Plan>, PlanError> {
        self.report = Report::default();
        let _trees = stages::commit(&mut self.model, tree, &self.options);
        self.report.next_frame = self.model.next_change().map(|due| due.max(tree.time()));
        let visible = self.culler.cull_model(&self.model, size);
        if visible.damage.is_empty() {
            return Ok(None);
        }
        let plan = self.batcher.plan_visible(visible)?;
        self.report.count(visible, plan);
        Ok(Some(Plan::new(plan, visible, size, &mut self.reader)))
    }
}

impl std::fmt::Debug for Planner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Planner")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
