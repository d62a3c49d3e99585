//! A winit window's wgpu surface.

use std::sync::Arc;

use wgpu::{CurrentSurfaceTexture, Surface, SurfaceTexture, TextureFormat};
use winit::window::Window;

use super::output::{Acquired, Screen};
use crate::{Error, Gpu, PixelRect, PixelSize};

/// Pictures are sRGB-encoded already, so these take them as they are.
const PLAIN_FORMATS: [TextureFormat; 2] = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];

pub(super) struct Swapchain {
    /// A window takes one surface at a time, so there is none while it is being replaced.
    surface: Option<Surface<'static>>,
    gpu: Gpu,
    window: Arc<Window>,
}

impl Swapchain {
    pub(super) fn new(gpu: Gpu, window: Arc<Window>, surface: Surface<'static>) -> Self {
        Self { surface: Some(surface), gpu, window }
    }

    /// wgpu reports a surface's faults to the device's handler, which panics by default.
    fn checked<T>(&self, action: impl FnOnce() -> T) -> Result<T, Error> {
        let filters = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::OutOfMemory];
        let [invalid, exhausted] = filters.map(|filter| self.gpu.device().push_error_scope(filter));
        let result = action();
        match pollster::block_on(exhausted.pop()).or(pollster::block_on(invalid.pop())) {
            Some(error) => Err(Error::Present(error.to_string())),
            None => Ok(result),
        }
    }
}

impl Screen for Swapchain {
    type Frame = SurfaceTexture;

    fn configure(&mut self, size: PixelSize) -> Result<(), Error> {
        let Some(surface) = &self.surface else { return Ok(()) };
        let Some(mut config) = surface.get_default_config(self.gpu.adapter(), size.width, size.height) else {
            return Err(Error::Present(format!("{} has no format for it", self.gpu.adapter().get_info().name)));
        };
        let formats = surface.get_capabilities(self.gpu.adapter()).formats;
        config.format = formats.into_iter().find(|format| PLAIN_FORMATS.contains(format)).unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;
        self.checked(|| surface.configure(self.gpu.device(), &config))
    }

    fn recreate(&mut self) -> Result<(), Error> {
        self.surface = None;
        self.surface = Some(self.gpu.instance().create_surface(self.window.clone())?);
        Ok(())
    }

    fn acquire(&mut self) -> Result<Acquired<SurfaceTexture>, Error> {
        let Some(surface) = &self.surface else { return Ok(Acquired::Lost) };
        Ok(match self.checked(|| surface.get_current_texture())? {
            CurrentSurfaceTexture::Success(frame) => Acquired::Ready(frame),
            CurrentSurfaceTexture::Suboptimal(frame) => Acquired::Suboptimal(frame),
            CurrentSurfaceTexture::Timeout => Acquired::Timeout,
            CurrentSurfaceTexture::Occluded => Acquired::Occluded,
            CurrentSurfaceTexture::Outdated => Acquired::Outdated,
            CurrentSurfaceTexture::Lost => Acquired::Lost,
            // Any other fault would have been caught above.
            CurrentSurfaceTexture::Validation => return Err(Error::Present("the device is lost".into())),
        })
    }

    fn texture(frame: &SurfaceTexture) -> &wgpu::Texture {
        &frame.texture
    }

    fn present(&mut self, frame: SurfaceTexture, damage: &[PixelRect]) {
        let rects = damage.iter().map(PixelRect::to_u32);
        let hint: Vec<_> =
            rects.map(|rect| wgpu::Rect { x: rect.min.x, y: rect.min.y, w: rect.width(), h: rect.height() }).collect();
        self.window.pre_present_notify();
        self.gpu.queue().present_with_damage(frame, &hint);
    }
}
