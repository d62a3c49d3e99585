//! A GL context with no window.

use std::rc::Rc;

use anyhow::{Context, Result, anyhow};
use gleam::gl;
use khronos_egl as egl;
use webrender::api::units::DeviceIntSize;

/// The loaded library, which must outlive every GL call.
pub(super) type Egl = egl::DynamicInstance<egl::EGL1_5>;

/// Makes a GL context current on a pbuffer, which WebRender sees as the default framebuffer.
pub(super) fn make_current(size: DeviceIntSize) -> Result<(Egl, Rc<dyn gl::Gl>)> {
    const PLATFORM_SURFACELESS_MESA: egl::Enum = 0x31DD;
    // SAFETY: libEGL is the system's.
    let egl = unsafe { Egl::load_required() }.map_err(|error| anyhow!("{error}"))?;
    // SAFETY: this platform takes no native display.
    let display = unsafe {
        egl.get_platform_display(
            PLATFORM_SURFACELESS_MESA,
            egl::DEFAULT_DISPLAY,
            &[egl::ATTRIB_NONE],
        )
    }?;
    egl.initialize(display)?;
    egl.bind_api(egl::OPENGL_API)?;
    let list = |pairs: &[[egl::Int; 2]]| [pairs.as_flattened(), &[egl::NONE]].concat();
    let wanted = list(&[
        [egl::SURFACE_TYPE, egl::PBUFFER_BIT],
        [egl::RENDERABLE_TYPE, egl::OPENGL_BIT],
        [egl::RED_SIZE, 8],
        [egl::ALPHA_SIZE, 8],
    ]);
    let config = egl
        .choose_first_config(display, &wanted)?
        .context("no EGL config")?;
    let surface = egl.create_pbuffer_surface(
        display,
        config,
        &list(&[[egl::WIDTH, size.width], [egl::HEIGHT, size.height]]),
    )?;
    let version = list(&[
        [egl::CONTEXT_MAJOR_VERSION, 3],
        [egl::CONTEXT_MINOR_VERSION, 2],
    ]);
    let context = egl.create_context(display, config, None, &version)?;
    egl.make_current(display, Some(surface), Some(surface), Some(context))?;
    // SAFETY: the context is current, and the caller keeps the library loaded.
    let gl = unsafe {
        gl::GlFns::load_with(|name| {
            egl.get_proc_address(name)
                .map_or(std::ptr::null(), |f| f as _)
        })
    };
    Ok((egl, gl))
}
