//! Tells a shader on old OpenGL where its buffers and textures are, in the one case where wgpu does
//! not.
//!
//! wgpu writes each binding's slot into the shader from GLSL 4.20 on, and sets it by name on a
//! driver without compute shaders. A driver with an older GLSL and compute shaders as an extension
//! gets neither. There every binding stays at slot 0, and nothing is drawn. Mesa's drivers for
//! older and for virtual GPUs are of this kind.

use plyfold_buffers::ConstantsForm;

/// How the labels of item pipelines start, by which their GL programs are found. It names all that
/// the slots depend on.
pub(crate) fn label(constants: ConstantsForm) -> String {
    format!("plyfold items, {constants:?} constants")
}

/// Sets the slots of every item pipeline with these constants. Tells whether it found any.
#[cfg(any(
    windows,
    target_os = "linux",
    target_os = "freebsd",
    target_os = "netbsd"
))]
pub(crate) use self::desktop::bind_by_name;

/// wgpu has no desktop OpenGL on this system.
#[cfg(not(any(
    windows,
    target_os = "linux",
    target_os = "freebsd",
    target_os = "netbsd"
)))]
pub(crate) fn bind_by_name(_: &wgpu::Device, _: ConstantsForm) -> bool {
    false
}

#[cfg(any(
    windows,
    target_os = "linux",
    target_os = "freebsd",
    target_os = "netbsd"
))]
#[expect(
    unsafe_code,
    reason = "wgpu has no call for this, and every call of OpenGL is unsafe"
)]
mod desktop {
    use std::num::NonZeroU32;

    use glow::HasContext;
    use plyfold_buffers::ConstantsForm;

    /// GL cannot list its programs, but it numbers them upward. Where it reuses numbers, a new one
    /// may be lower than others, so the search goes on for this many.
    const NUMBERS_PAST_NEWEST: u32 = 4096;

    pub(crate) fn bind_by_name(device: &wgpu::Device, constants: ConstantsForm) -> bool {
        // SAFETY: the device is only borrowed, and nothing of it is destroyed.
        let Some(device) = (unsafe { device.as_hal::<wgpu::hal::api::Gles>() }) else {
            return false;
        };
        let gl = device.context().lock();
        let programs = programs_called(&gl, &super::label(constants));
        programs
            .iter()
            .for_each(|&program| bind(&gl, program, constants));
        !programs.is_empty()
    }

    fn programs_called(gl: &glow::Context, label: &str) -> Vec<glow::Program> {
        if !gl.supports_debug() {
            return Vec::new();
        }
        // SAFETY: the context is locked and current, and has labels. Only numbers that are programs
        // are asked for one. glow reads a label up to its NUL, which GL writes for an empty one
        // too.
        unsafe {
            let Ok(newest) = gl.create_program() else {
                return Vec::new();
            };
            gl.delete_program(newest);
            let numbers =
                (1..newest.0.get().saturating_add(NUMBERS_PAST_NEWEST)).filter_map(NonZeroU32::new);
            let programs = numbers
                .map(glow::NativeProgram)
                .filter(|&program| gl.is_program(program) && gl.get_program_link_status(program));
            programs
                .filter(|program| {
                    gl.get_object_label(glow::PROGRAM, program.0.get())
                        .starts_with(label)
                })
                .collect()
        }
    }

    fn bind(gl: &glow::Context, program: glow::Program, constants: ConstantsForm) {
        // SAFETY: the context is locked and current, and every index is one that GL gave for this
        // program. wgpu sets the program in use anew for each command buffer.
        unsafe {
            gl.use_program(Some(program));
            for index in 0..gl.get_active_uniforms(program) {
                let Some(uniform) = gl.get_active_uniform(program, index) else {
                    continue;
                };
                let Some(slot) = slot(&uniform.name, constants) else {
                    continue;
                };
                let block =
                    gl.get_active_uniforms_parameter(program, &[index], glow::UNIFORM_BLOCK_INDEX)
                        [0];
                match u32::try_from(block) {
                    Ok(block) => gl.uniform_block_binding(program, block, slot),
                    Err(_) => gl.uniform_1_i32(
                        gl.get_uniform_location(program, &uniform.name).as_ref(),
                        slot as i32,
                    ),
                }
            }
            gl.use_program(None);
        }
    }

    /// Where wgpu binds what naga calls `_group_1_binding_2_fs` and so on. It counts buffers and
    /// textures apart, each from 0, in the order of their groups and bindings.
    fn slot(name: &str, constants: ConstantsForm) -> Option<u32> {
        let (group, rest) = name.strip_prefix("_group_")?.split_once("_binding_")?;
        let binding: u32 = rest.split('_').next()?.parse().ok()?;
        let (buffers_before, textures_before) = if constants == ConstantsForm::Texture {
            (0, 1)
        } else {
            (1, 0)
        };
        match (group, binding.checked_sub(crate::layout::FIRST_TEXTURE)) {
            ("0", _) => Some(0),
            (_, None) => Some(buffers_before),
            (_, Some(texture)) => Some(textures_before + texture),
        }
    }
}
