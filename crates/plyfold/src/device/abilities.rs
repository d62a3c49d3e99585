//! What a compositor asks of a device.

use std::num::NonZeroU32;

use plyfold_atlas::BlockFormat;
use plyfold_buffers::{ConstantsForm, DeviceFacts};
use wgpu::{Backend, DownlevelFlags, Features};

/// Instances hold positions in 16 bits, and pages in 8.
const MAX_TEXTURE_SIDE: u32 = 16384;
const MAX_PAGES: u32 = 256;
/// Uniforms are faster than a data texture, but a smaller binding than this ends draw calls too
/// often.
const ROOMY_UNIFORMS: u64 = 64 << 10;

const ARM: u32 = 0x13b5;
/// Mali holds what the vertex shader gives for a whole render pass, and loses the device past this
/// many bytes.
const MALI_VARYING_BYTES: u32 = 180_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Abilities {
    /// The form that [`Constants::Auto`](crate::Constants::Auto) stands for.
    pub(crate) constants: ConstantsForm,
    /// Whether a frame whose constants fit in one uniform binding takes that instead.
    pub(crate) uniform_when_few: bool,
    pub(crate) dual_source: bool,
    /// Compressed images of other formats are decoded on the CPU.
    pub(crate) block_formats: Vec<BlockFormat>,
    /// The rows of a compressed upload must fill a multiple of this many bytes.
    pub(crate) block_row_alignment: u32,
    pub(crate) max_texture_side: u32,
    pub(crate) max_pages: u32,
    /// A render pass with more instances is split.
    pub(crate) max_pass_instances: Option<NonZeroU32>,
    /// Whether wgpu leaves it to us to tell shaders where their bindings are.
    pub(crate) binds_by_name: bool,
    /// Whether another thread can compile a pipeline without holding up frames.
    pub(crate) compiles_aside: bool,
}

impl Abilities {
    /// What plans without a device count on.
    pub(crate) const PLAIN: Self = Self {
        constants: ConstantsForm::Storage,
        uniform_when_few: false,
        dual_source: false,
        block_formats: Vec::new(),
        block_row_alignment: 1,
        max_texture_side: 8192,
        max_pages: MAX_PAGES,
        max_pass_instances: None,
        binds_by_name: false,
        compiles_aside: false,
    };

    pub(crate) fn of(device: &DeviceFacts) -> Self {
        let constants = best_constants(device);
        Self {
            constants,
            // Uniforms are the quickest to read for each pixel, and cost no draw call while one
            // binding holds them all.
            uniform_when_few: constants != ConstantsForm::Uniform && takes_uniform_arrays(device),
            dual_source: device.features.contains(Features::DUAL_SOURCE_BLENDING),
            block_formats: block_formats(device),
            block_row_alignment: block_row_alignment(device),
            max_texture_side: device.limits.max_texture_dimension_2d.min(MAX_TEXTURE_SIDE),
            max_pages: device.limits.max_texture_array_layers.min(MAX_PAGES),
            max_pass_instances: max_pass_instances(device),
            binds_by_name: binds_by_name(device),
            // OpenGL has one context, which a compiling thread would hold. A page has no threads.
            compiles_aside: !matches!(device.info.backend, Backend::Gl | Backend::BrowserWebGpu),
        }
    }
}

fn best_constants(device: &DeviceFacts) -> ConstantsForm {
    // llvmpipe reads the many rows of boxes and gradients over ten times as slowly from storage.
    if device.info.name.starts_with("llvmpipe") {
        ConstantsForm::Texture
    } else if ConstantsForm::Storage.works_on(device) {
        ConstantsForm::Storage
    } else if takes_uniform_arrays(device)
        && device.limits.max_uniform_buffer_binding_size >= ROOMY_UNIFORMS
    {
        ConstantsForm::Uniform
    } else {
        ConstantsForm::Texture
    }
}

/// FXC takes seconds to compile a shader that indexes a long uniform array. wgpu falls back to it
/// on Direct3D 12 without saying so, and ANGLE uses it under OpenGL ES and WebGL.
fn takes_uniform_arrays(device: &DeviceFacts) -> bool {
    let may_use_fxc =
        device.info.backend == Backend::Dx12 || device.info.name.contains("Direct3D11");
    !may_use_fxc && ConstantsForm::Uniform.works_on(device)
}

fn block_formats(device: &DeviceFacts) -> Vec<BlockFormat> {
    // Without `glTexStorage3D`, wgpu allocates a compressed array as if it were plain, and GL
    // refuses in silence.
    let has_compressed_arrays = device
        .gl_version()
        .is_none_or(|version| version.is_at_least((4, 2), (3, 0)));
    if has_compressed_arrays {
        plyfold_render::block_formats(device.features)
    } else {
        Vec::new()
    }
}

fn block_row_alignment(device: &DeviceFacts) -> u32 {
    // wgpu counts the padding of rows in the size of a compressed upload, which GL then refuses.
    if device.info.backend == Backend::Gl {
        wgpu::COPY_BYTES_PER_ROW_ALIGNMENT
    } else {
        1
    }
}

fn max_pass_instances(device: &DeviceFacts) -> Option<NonZeroU32> {
    // Half is left for the driver's own padding and lists of triangles.
    let instances = MALI_VARYING_BYTES / 2 / plyfold_render::VARYING_BYTES_PER_INSTANCE;
    NonZeroU32::new(instances).filter(|_| device.info.vendor == ARM)
}

/// wgpu takes compute shaders for a sign that shaders state their own bindings, which those before
/// GLSL 4.20 do not.
fn binds_by_name(device: &DeviceFacts) -> bool {
    let is_old_desktop_gl = device
        .gl_version()
        .is_some_and(|version| !version.is_at_least((4, 2), (3, 0)));
    is_old_desktop_gl && device.flags.contains(DownlevelFlags::COMPUTE_SHADERS)
}
