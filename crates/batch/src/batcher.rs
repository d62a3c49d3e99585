//! The steps from what shows to a plan.
//!
//! An instance holds the places of its texels and of its pixels, so all places are settled before
//! any is written: those of images, then the order of pieces and views, then those of views.

use plyfold_cull::{Texels, Visible};

use crate::draws::Draws;
use crate::images::{Images, Residents};
use crate::passes::Passes;
use crate::quads::{Context, QuadWriter, Scratch};
use crate::runs::Runs;
use crate::schedule::Schedule;
use crate::targets::Targets;
use crate::{
    AtlasId, BatchOptions, PassPolicy, Patch, Plan, PlanError, Shading, TexelFormat, validate,
};

/// Plans one frame after another, and remembers where images, runs and kept views are.
pub struct Batcher {
    options: BatchOptions,
    pub(crate) images: Images,
    runs: Runs,
    passes: Passes,
    schedule: Schedule,
    pub(crate) targets: Targets,
    draws: Draws,
    scratch: Scratch,
    pub(crate) plan: Plan,
}

impl Batcher {
    /// A batcher for a device that holds nothing yet.
    pub fn new(options: BatchOptions) -> Self {
        Self::with_pass_policy(options, None)
    }

    /// The same, with a policy that orders the pieces unless batching is off.
    pub fn with_pass_policy(options: BatchOptions, policy: Option<Box<dyn PassPolicy>>) -> Self {
        Self {
            images: Images::new(&options),
            runs: Runs::default(),
            passes: Passes::new(policy.filter(|_| options.batching)),
            schedule: Schedule::default(),
            targets: Targets::default(),
            draws: Draws::default(),
            scratch: Scratch::default(),
            plan: Plan::default(),
            options,
        }
    }

    /// Swaps its account of the atlases for `other`: to borrow that, and again to give it back.
    pub fn exchange_residents(&mut self, other: &mut Residents) {
        self.images.exchange(other);
    }

    /// For a new batcher whose atlases take the place of those that `earlier` shared with others.
    pub fn succeed(&mut self, earlier: &Self) {
        self.images.succeed(&earlier.images);
    }

    /// What an atlas holds.
    pub fn atlas_format(&self, atlas: AtlasId) -> TexelFormat {
        self.images.format(atlas)
    }

    /// Sets [`BatchOptions::explain`], and keeps all else.
    pub fn set_explain(&mut self, explain: bool) {
        self.options.explain = explain;
    }

    /// Has the next plan pack a set of tiles together and upload them, whether they show or not.
    /// Their images must be among [`Visible::images`].
    pub fn preload(&mut self, tiles: Vec<Texels>) {
        self.images.preload(tiles);
    }

    /// The last plan.
    pub fn last_plan(&self) -> &Plan {
        &self.plan
    }

    /// Takes from the last plan, once it is executed, what is on the GPU by then: its uploads and
    /// its new runs. A tree must copy an image to edit it while an upload holds it.
    pub fn let_go_of_uploads(&mut self) {
        self.plan.uploads.clear();
        self.plan.new_runs.clear();
    }

    /// The patches that the last plan reads.
    pub fn patches_read(&self) -> impl Iterator<Item = Patch> {
        self.images.patches_read(self.runs.patches_in_use())
    }

    /// Each page of each atlas, with a drawing of its entries as SVG.
    pub fn atlas_pages(&self) -> impl Iterator<Item = (AtlasId, u32, String)> {
        self.images.pages()
    }

    /// Plans the frame. Every plan must be executed, since the next builds on it. After an error,
    /// start over with a new batcher.
    pub fn plan_visible(&mut self, visible: &Visible) -> Result<&Plan, PlanError> {
        self.plan_leaving_notes(visible)?;
        self.finish_notes(visible);
        Ok(&self.plan)
    }

    /// Fills what [`BatchOptions::explain`] asks for. `visible` is what was last planned.
    pub fn finish_notes(&mut self, visible: &Visible) {
        let notes = &mut self.scratch.notes;
        notes.spell_out(visible, &self.targets, &mut self.plan);
    }

    /// What the last plan shades, in order, if the options ask. Until the notes are
    /// [finished](Self::finish_notes), all sprites of a chunk count for its parent.
    pub fn shadings(&self) -> &[Shading] {
        &self.scratch.notes.shadings
    }

    /// [`plan_visible`](Self::plan_visible) without its last step,
    /// [`finish_notes`](Self::finish_notes), which a caller may keep out of the frame's time.
    pub fn plan_leaving_notes(&mut self, visible: &Visible) -> Result<&Plan, PlanError> {
        let (items, views) = (visible.items.len(), visible.views.len());
        puffin::profile_scope!(
            "batch",
            format!(
                "{items} items in {views} views, from {} layers visited",
                visible.layers_visited
            )
        );
        let Self {
            options,
            images,
            runs,
            passes,
            schedule,
            targets,
            draws,
            scratch,
            plan,
        } = self;
        plan.clear();
        images.place(visible, |sprites, epoch| runs.patches(sprites, epoch), plan)?;
        runs.refresh(visible, images, plan);
        passes.find(visible, images, options);
        schedule.order(visible, passes);
        targets.place(visible, schedule, options, plan)?;

        let context = Context {
            visible,
            images,
            targets,
            options,
        };
        let mut writer = QuadWriter::new(&context, runs, scratch, plan);
        draws.write(&context, passes, schedule, &mut writer);
        targets.release(&visible.released);

        if cfg!(debug_assertions)
            && let Some(output) = visible.views.first()
        {
            let checked = validate::check(plan, output.rect.size().to_u32(), options);
            assert_eq!(checked, Ok(()), "the plan breaks a rule");
        }
        Ok(plan)
    }
}
