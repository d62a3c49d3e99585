//! What the options and the device mean for each stage.

use plyfold_atlas::{AllocatorKind, AtlasOptions};
use plyfold_batch::BatchOptions;
use plyfold_buffers::{ConstantsForm, Sharing};
use plyfold_cull::CullOptions;
use plyfold_render::{RenderOptions, Renderer};

use crate::{Atlas, Buffers, Constants, Experiment, Occlusion, Options};

/// Instances hold positions in 16 bits, and pages in 8.
const MAX_TEXTURE_SIDE: u32 = 16384;
const MAX_PAGES: u32 = 256;
/// Uniforms are faster than a data texture, but a smaller binding than this ends draw calls too often.
const ROOMY_UNIFORMS: u64 = 64 << 10;

pub(crate) fn max_texture_side(device: &wgpu::Device) -> u32 {
    device.limits().max_texture_dimension_2d.min(MAX_TEXTURE_SIDE)
}

pub(crate) fn cull(options: &Options, experiment: &Experiment, device: &wgpu::Device) -> CullOptions {
    let mut cull = CullOptions::default();
    cull.occlusion = match options.occlusion {
        Occlusion::Cpu => plyfold_cull::Occlusion::Cpu,
        Occlusion::Depth => plyfold_cull::Occlusion::Depth,
        Occlusion::Off => plyfold_cull::Occlusion::Off,
    };
    (cull.damage, cull.view_cache, cull.view_cache_budget) =
        (options.damage, options.view_cache, options.view_cache_budget);
    (cull.skip_views, cull.tile_analysis) = (options.skip_views, options.tile_analysis);
    (cull.index, cull.shadow_shader) = (options.index, options.shadow_shader);
    // A run is one span of one draw call.
    cull.runs = options.runs && options.batching && options.atlas != Atlas::Off;
    cull.occlusion_policy = experiment.occlusion.clone().unwrap_or(cull.occlusion_policy);
    cull.max_view_side = max_texture_side(device);
    cull
}

pub(crate) fn batch(options: &Options, experiment: &Experiment, renderer: &Renderer) -> BatchOptions {
    let (mut batch, device) = (BatchOptions::default(), renderer.device());
    (batch.batching, batch.look_back, batch.texture_budget) =
        (options.batching, options.look_back, options.texture_budget);
    batch.trim = options.trim;
    batch.depth = options.occlusion == Occlusion::Depth;
    batch.dual_source = options.dual_source && device.features().contains(wgpu::Features::DUAL_SOURCE_BLENDING);
    (batch.policy, batch.atlas) = (experiment.batching.clone(), atlas(options.atlas, experiment));
    batch.block_formats = plyfold_render::block_formats(device.features());
    if device.adapter_info().backend == wgpu::Backend::Gl {
        // wgpu counts the padding of rows in the size of a compressed upload, which GL then refuses.
        batch.block_row_alignment = wgpu::COPY_BYTES_PER_ROW_ALIGNMENT;
    }
    batch.max_texture_side = max_texture_side(device);
    batch.max_pages = device.limits().max_texture_array_layers.min(MAX_PAGES);
    batch.constants_window = renderer.constants_window();
    batch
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

pub(crate) fn render(options: &Options, device: &wgpu::Device) -> RenderOptions {
    let mut render = RenderOptions::default();
    render.constants = match options.constants {
        Constants::Uniform => ConstantsForm::Uniform,
        Constants::Storage => ConstantsForm::Storage,
        Constants::Texture => ConstantsForm::Texture,
        Constants::Auto if ConstantsForm::Storage.is_supported(&device.limits()) => ConstantsForm::Storage,
        Constants::Auto if device.limits().max_uniform_buffer_binding_size >= ROOMY_UNIFORMS => ConstantsForm::Uniform,
        Constants::Auto => ConstantsForm::Texture,
    };
    // Uniforms are the quickest to read for each pixel, and cost no draw call while one binding holds them all.
    render.uniform_when_few = options.constants == Constants::Auto
        && render.constants != ConstantsForm::Uniform
        && ConstantsForm::Uniform.is_supported(&device.limits());
    render.sharing = if options.buffers == Buffers::PerDraw { Sharing::PerSection } else { Sharing::Shared };
    render.blit = options.blit;
    render.depth = options.occlusion == Occlusion::Depth;
    render
}
