//! A winit window's wgpu surface.

use std::sync::Arc;
use std::time::Instant;

use wgpu::{
    CompositeAlphaMode, CurrentSurfaceTexture, PresentMode, Surface, SurfaceTexture, TextureFormat,
};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

use super::screen::{Acquired, Screen};
use crate::{Error, Gpu, PixelRect, PixelSize};

/// Best first. Pictures are sRGB-encoded already, so plain formats take them as they are.
/// Floating-point ones are missing because a display reads those as linear light.
const FORMATS: [TextureFormat; 5] = [
    TextureFormat::Bgra8Unorm,
    TextureFormat::Rgba8Unorm,
    TextureFormat::Rgb10a2Unorm,
    TextureFormat::Bgra8UnormSrgb,
    TextureFormat::Rgba8UnormSrgb,
];

/// Best first. wgpu's `Auto` panics on a surface that offers neither of the first two.
const ALPHA_MODES: [CompositeAlphaMode; 4] = [
    CompositeAlphaMode::Opaque,
    CompositeAlphaMode::Inherit,
    CompositeAlphaMode::PreMultiplied,
    CompositeAlphaMode::PostMultiplied,
];

/// The same for a transparent window. Metal calls its only such mode post-multiplied, though it
/// takes premultiplied colours like the others.
const TRANSPARENT_MODES: &[CompositeAlphaMode] = &[
    CompositeAlphaMode::PreMultiplied,
    CompositeAlphaMode::Inherit,
    #[cfg(target_vendor = "apple")]
    CompositeAlphaMode::PostMultiplied,
];

/// What the caller asks of a surface, or what that grants.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Wishes {
    /// The default is `Fifo`, which every surface has. wgpu's own choice is whichever the driver
    /// lists first, and `AutoVsync` prefers one that tears whenever a frame is late.
    pub(super) present_mode: PresentMode,
    pub(super) is_transparent: bool,
}

pub(super) struct Swapchain {
    /// A window takes one surface at a time, so there is none while it is being replaced, nor while
    /// suspended.
    surface: Option<Surface<'static>>,
    gpu: Gpu,
    window: Arc<Window>,
    wishes: Wishes,
    granted: Wishes,
}

impl Swapchain {
    /// Without a device, it opens one.
    pub(super) fn open(
        window: Arc<Window>,
        gpu: Option<Gpu>,
        wishes: Wishes,
    ) -> Result<Self, Error> {
        let (gpu, surface) = match gpu {
            Some(gpu) => {
                let surface = gpu.instance().create_surface(window.clone())?;
                (gpu, surface)
            }
            None => Gpu::for_window(window.clone())?,
        };
        if !gpu.adapter().is_surface_supported(&surface) {
            let name = gpu.adapter().get_info().name;
            return Err(Error::Present(format!("{name} cannot draw on its display")));
        }
        Ok(Self {
            granted: wishes.granted_by(&surface.get_capabilities(gpu.adapter())),
            surface: Some(surface),
            gpu,
            window,
            wishes,
        })
    }

    pub(super) fn granted(&self) -> Wishes {
        self.granted
    }

    /// If the window sends callbacks, asks for a mode in which a frame does not wait for the last
    /// one's. Tells whether there is such a mode.
    pub(super) fn stop_waiting_for_callbacks(&mut self) -> bool {
        let surface = self.surface.as_ref().filter(|_| self.sends_callbacks());
        let offer = surface.map(|surface| surface.get_capabilities(self.gpu.adapter()));
        let has_mailbox = offer.is_some_and(|it| it.present_modes.contains(&PresentMode::Mailbox));
        if has_mailbox && self.granted.present_mode != PresentMode::Immediate {
            self.wishes.present_mode = PresentMode::Mailbox;
        }
        has_mailbox
    }

    /// wgpu reports a surface's faults to the device's handler, which panics by default.
    fn checked<T>(&self, action: impl FnOnce() -> T) -> Result<T, Error> {
        let (result, error) = plyfold_render::catching(self.gpu.device(), action);
        error.map_or(Ok(result), |error| Err(Error::Present(error.to_string())))
    }
}

impl Wishes {
    fn granted_by(self, offer: &wgpu::SurfaceCapabilities) -> Self {
        let is_offered = offer.present_modes.contains(&self.present_mode)
            || matches!(
                self.present_mode,
                PresentMode::AutoVsync | PresentMode::AutoNoVsync
            );
        let has_alpha = TRANSPARENT_MODES
            .iter()
            .any(|it| offer.alpha_modes.contains(it));
        Self {
            present_mode: if is_offered {
                self.present_mode
            } else {
                PresentMode::Fifo
            },
            is_transparent: self.is_transparent && has_alpha,
        }
    }
}

impl Screen for Swapchain {
    type Frame = SurfaceTexture;

    fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    fn set_gpu(&mut self, gpu: Gpu) {
        self.gpu = gpu;
    }

    fn open_gpu(&mut self) -> Result<Gpu, Error> {
        self.release();
        let (gpu, surface) = Gpu::for_window(self.window.clone())?;
        self.surface = Some(surface);
        Ok(gpu)
    }

    fn adapter_of(&self, gpu: &Gpu) -> wgpu::AdapterInfo {
        gpu.adapter().get_info()
    }

    fn is_minimized(&self) -> bool {
        // Windows reports an empty size, and Apple's systems an occlusion. Wayland does not tell.
        cfg!(not(any(windows, target_vendor = "apple"))) && self.window.is_minimized() == Some(true)
    }

    fn sends_callbacks(&self) -> bool {
        let handle = self.window.window_handle();
        handle.is_ok_and(|handle| matches!(handle.as_raw(), RawWindowHandle::Wayland(_)))
    }

    fn request_redraw(&mut self) {
        self.window.request_redraw();
    }

    fn now(&self) -> Instant {
        Instant::now()
    }

    fn configure(&mut self, size: PixelSize) -> Result<(), Error> {
        let surface = match self.surface.take() {
            Some(surface) => surface,
            None => self.gpu.instance().create_surface(self.window.clone())?,
        };
        let offer = surface.get_capabilities(self.gpu.adapter());
        self.granted = self.wishes.granted_by(&offer);
        let (offered, is_transparent) = (&offer.formats, self.granted.is_transparent);
        // Two bits of alpha are too few to be seen through.
        let suits =
            |format: &TextureFormat| !is_transparent || *format != TextureFormat::Rgb10a2Unorm;
        let format = FORMATS
            .into_iter()
            .filter(suits)
            .find(|format| offered.contains(format));
        let default = surface.get_default_config(self.gpu.adapter(), size.width, size.height);
        let Some((format, default)) = format.zip(default) else {
            let adapter = self.gpu.adapter().get_info().name;
            return Err(Error::Present(format!(
                "{adapter} offers no sRGB format for it, only {offered:?}"
            )));
        };
        let alpha_modes = if is_transparent {
            TRANSPARENT_MODES
        } else {
            &ALPHA_MODES
        };
        let alpha_mode = alpha_modes
            .iter()
            .find(|mode| offer.alpha_modes.contains(mode));
        let config = wgpu::SurfaceConfiguration {
            format,
            alpha_mode: alpha_mode.copied().unwrap_or(default.alpha_mode),
            present_mode: self.granted.present_mode,
            ..default
        };
        self.checked(|| surface.configure(self.gpu.device(), &config))?;
        self.surface = Some(surface);
        Ok(())
    }

    fn release(&mut self) {
        self.surface = None;
    }

    fn acquire(&mut self) -> Result<Acquired<SurfaceTexture>, Error> {
        let Some(surface) = &self.surface else {
            return Ok(Acquired::Lost);
        };
        Ok(match self.checked(|| surface.get_current_texture())? {
            CurrentSurfaceTexture::Success(frame) => Acquired::Ready(frame),
            CurrentSurfaceTexture::Suboptimal(frame) => Acquired::Suboptimal(frame),
            CurrentSurfaceTexture::Timeout => Acquired::Timeout,
            CurrentSurfaceTexture::Occluded => Acquired::Occluded,
            CurrentSurfaceTexture::Outdated => Acquired::Outdated,
            // A refusal that raised no error comes from a lost device.
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => Acquired::Lost,
        })
    }

    fn view(&self, frame: &SurfaceTexture) -> Result<wgpu::TextureView, Error> {
        self.checked(|| frame.texture.create_view(&Default::default()))
    }

    fn present(&mut self, frame: SurfaceTexture, damage: &[PixelRect]) -> Result<(), Error> {
        let rects = damage.iter().map(PixelRect::to_u32);
        let hint: Vec<_> = rects
            .map(|rect| wgpu::Rect {
                x: rect.min.x,
                y: rect.min.y,
                w: rect.width(),
                h: rect.height(),
            })
            .collect();
        self.window.pre_present_notify();
        self.checked(|| self.gpu.queue().present_with_damage(frame, &hint))
    }
}
