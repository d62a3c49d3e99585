//! A winit window's wgpu surface.

use std::sync::Arc;

use web_time::Instant;
use wgpu::{CurrentSurfaceTexture, PresentMode, Surface, SurfaceTexture};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

use super::screen::{Acquired, Screen};
use crate::surface::{TRANSPARENT_MODES, checked, configure};
use crate::{Error, Gpu, PixelRect, PixelSize};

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
        let Wishes {
            present_mode,
            is_transparent,
        } = self.granted;
        configure(&self.gpu, &surface, size, present_mode, is_transparent)?;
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
        Ok(
            match checked(&self.gpu, || surface.get_current_texture())? {
                CurrentSurfaceTexture::Success(frame) => Acquired::Ready(frame),
                CurrentSurfaceTexture::Suboptimal(frame) => Acquired::Suboptimal(frame),
                CurrentSurfaceTexture::Timeout => Acquired::Timeout,
                CurrentSurfaceTexture::Occluded => Acquired::Occluded,
                CurrentSurfaceTexture::Outdated => Acquired::Outdated,
                // A refusal that raised no error comes from a lost device.
                CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => Acquired::Lost,
            },
        )
    }

    fn view(&self, frame: &SurfaceTexture) -> Result<wgpu::TextureView, Error> {
        checked(&self.gpu, || frame.texture.create_view(&Default::default()))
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
        checked(&self.gpu, || {
            self.gpu.queue().present_with_damage(frame, &hint)
        })
    }
}
