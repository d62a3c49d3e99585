//! What the options and the device mean for each stage.

use plyfold_atlas::{AllocatorKind, AtlasOptions};
use plyfold_batch::{BatchOptions, Batcher};
use plyfold_buffers::{ConstantsForm, Sharing};
use plyfold_cull::{CullOptions, CullPolicies, Culler};
use plyfold_model::Model;
use plyfold_render::RenderOptions;
use plyfold_tree::{Forest, Gathered, Tree};

use crate::device::Abilities;
use crate::{Atlas, Buffers, Constants, Experiment, Occlusion, Options};

/// Brings the model up to date. While the result lives, no other thread can edit the trees.
pub(crate) fn commit<'a>(model: &mut Model, tree: &'a Tree, options: &Options) -> Gathered<'a> {
    if options.index {
        return model.commit_changes(tree);
    }
    let forest = Forest::new(tree);
    model.commit(&forest);
    Gathered::All(forest)
}

pub(crate) fn culler(options: &Options, experiment: &Experiment, device: &Abilities) -> Culler {
    let mut cull = CullOptions::default();
    cull.occlusion = match options.occlusion {
        Occlusion::Cpu => plyfold_cull::Occlusion::Cpu,
        Occlusion::Depth => plyfold_cull::Occlusion::Depth,
        Occlusion::Off => plyfold_cull::Occlusion::Off,
    };
    cull.damage = options.damage;
    cull.view_cache = options.view_cache;
    cull.view_cache_budget = options.view_cache_budget;
    cull.view_repair = options.view_repair;
    cull.view_sharing = options.view_sharing;
    cull.fine_damage = options.fine_damage;
    cull.skip_views = options.skip_views;
    cull.tile_analysis = options.tile_analysis;
    cull.glyph_rasters = options.glyph_rasters;
    cull.path_tables = options.path_tables;
    cull.index = options.index;
    cull.shadow_shader = options.shadow_shader;
    cull.hardware_blends = options.hardware_blends;
    cull.presampling = options.presampling;
    cull.texture_budget = options.texture_budget;
    cull.repeat_mosaics = options.repeat_mosaics;
    // A chunk is one span of one draw call.
    cull.runs = options.runs && options.batching && options.atlas != Atlas::Off;
    cull.occlusion_policy = experiment
        .occlusion
        .clone()
        .unwrap_or(cull.occlusion_policy);
    cull.max_view_side = device.max_texture_side;

    let mut policies = CullPolicies::default();
    policies.open_region = experiment.open_region.as_ref().map(|it| it.make());
    policies.damage = experiment.damage.as_ref().map(|it| it.make());
    policies.keeping = experiment.keeping.as_ref().map(|it| it.make());
    policies.view_eviction = experiment.view_eviction.as_ref().map(|it| it.make());
    Culler::with_policies(cull, policies)
}

pub(crate) fn batcher(
    options: &Options,
    experiment: &Experiment,
    device: &Abilities,
    constants_window: Option<(u32, u32)>,
) -> Batcher {
    let mut batch = BatchOptions::default();
    batch.batching = options.batching;
    batch.look_back = options.look_back;
    batch.phase_budget = options.phase_budget;
    batch.texture_budget = options.texture_budget;
    batch.trim = options.trim;
    batch.depth = options.occlusion == Occlusion::Depth;
    batch.dual_source = options.dual_source && device.dual_source;
    batch.policy = experiment.batching.clone();
    batch.atlas = atlas(options.atlas, experiment);
    if let Some(eviction) = experiment.image_eviction.clone() {
        batch.atlas = batch.atlas.map(|it| it.eviction(move || eviction.make()));
    }
    batch.block_formats.clone_from(&device.block_formats);
    batch.block_row_alignment = device.block_row_alignment;
    batch.max_texture_side = device.max_texture_side;
    batch.max_pages = device.max_pages;
    batch.constants_window = constants_window;
    Batcher::with_pass_policy(batch, experiment.passes.as_ref().map(|it| it.make()))
}

fn atlas(choice: Atlas, experiment: &Experiment) -> Option<AtlasOptions> {
    let default = AtlasOptions::new(Default::default());
    let kind = match choice {
        Atlas::Default => return Some(experiment.atlas.clone().unwrap_or(default)),
        Atlas::Shelf => AllocatorKind::Shelf,
        Atlas::Bucketed => AllocatorKind::Bucketed,
        Atlas::Guillotine => AllocatorKind::Guillotine,
        Atlas::Slab => AllocatorKind::Slab,
        Atlas::Off => return None,
    };
    Some(default.allocator(kind).repack(false))
}

pub(crate) fn render(options: &Options, device: &Abilities) -> RenderOptions {
    let mut render = RenderOptions::default();
    render.constants = match options.constants {
        Constants::Uniform => ConstantsForm::Uniform,
        Constants::Storage => ConstantsForm::Storage,
        Constants::Texture => ConstantsForm::Texture,
        Constants::Auto => device.constants,
    };
    render.uniform_when_few = options.constants == Constants::Auto && device.uniform_when_few;
    render.max_pass_instances = device.max_pass_instances;
    render.binds_by_name = device.binds_by_name;
    render.sharing = if options.buffers == Buffers::PerDraw {
        Sharing::PerSection
    } else {
        Sharing::Shared
    };
    render.blit = options.blit;
    render.depth = options.occlusion == Occlusion::Depth;
    render
}
