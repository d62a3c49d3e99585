//! Drawing on a wgpu surface of any kind: a canvas in a browser, or a window of any toolkit.

use plyfold_render::catching;
use wgpu::{
    CompositeAlphaMode, CurrentSurfaceTexture, PresentMode, Surface, SurfaceTexture, TextureFormat,
};

use crate::{Compositor, Error, Gpu, Options, PixelSize, Report, Target, Tree};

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
const ALPHA_MODES: &[CompositeAlphaMode] = &[
    CompositeAlphaMode::Opaque,
    CompositeAlphaMode::Inherit,
    CompositeAlphaMode::PreMultiplied,
    CompositeAlphaMode::PostMultiplied,
];

/// The same for a transparent window. Metal calls its only such mode post-multiplied, though it
/// takes premultiplied colours like the others.
pub(crate) const TRANSPARENT_MODES: &[CompositeAlphaMode] = &[
    CompositeAlphaMode::PreMultiplied,
    CompositeAlphaMode::Inherit,
    #[cfg(target_vendor = "apple")]
    CompositeAlphaMode::PostMultiplied,
];

/// A compositor with the surface that it draws on. It knows of no events, so it suits a canvas in a
/// browser, and toolkits other than winit.
pub struct SurfacePresenter {
    surface: Surface<'static>,
    gpu: Gpu,
    compositor: Compositor,
    /// The size that the surface is configured for.
    configured: Option<PixelSize>,
    /// Whether the surface lacks the latest picture.
    is_behind: bool,
}

impl SurfacePresenter {
    /// Takes what [`Gpu::for_window`] or [`Gpu::for_surface`] gives.
    pub fn new(gpu: Gpu, surface: Surface<'static>, options: Options) -> Result<Self, Error> {
        Ok(Self {
            compositor: Compositor::with_device(gpu.device(), gpu.queue(), options)?,
            surface,
            gpu,
            configured: None,
            is_behind: true,
        })
    }

    /// Draws what changed, and presents the picture if the surface lacks it. A size beyond the
    /// device's is cut to that.
    ///
    /// After [`Error::Present`] or a lost device, make a new one.
    pub fn draw(&mut self, tree: &Tree, size: PixelSize) -> Result<Report, Error> {
        let size = size.min(PixelSize::splat(self.compositor.abilities.max_texture_side));
        self.compositor.is_presented = true;
        let report = self.compositor.render(tree, size)?;
        self.is_behind |= !report.damage.is_empty();
        if self.is_behind
            && !size.is_empty()
            && let Some(frame) = self.acquire(size)?
        {
            let view = checked(&self.gpu, || frame.texture.create_view(&Default::default()))?;
            self.compositor.copy_to(&Target::new(&view))?;
            checked(&self.gpu, || self.gpu.queue().present(frame))?;
            self.is_behind = false;
        }
        Ok(report)
    }

    /// Has the next [`draw`](Self::draw) present, though nothing changed: for when the system asks
    /// for the window's pixels.
    pub fn expose(&mut self) {
        self.is_behind = true;
    }

    /// Whether the surface has not taken the latest picture, so that it is worth drawing again.
    pub fn is_behind(&self) -> bool {
        self.is_behind
    }

    /// The device, and the adapter that it is on.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// The compositor.
    pub fn compositor(&self) -> &Compositor {
        &self.compositor
    }

    /// The same, to change its options, test a hit or read its pixels.
    pub fn compositor_mut(&mut self) -> &mut Compositor {
        &mut self.compositor
    }

    /// A surface that its window has outgrown is configured again, once.
    fn acquire(&mut self, size: PixelSize) -> Result<Option<SurfaceTexture>, Error> {
        for _ in 0..2 {
            if self.configured != Some(size) {
                configure(&self.gpu, &self.surface, size, PresentMode::Fifo, false)?;
            }
            self.configured = None;
            match checked(&self.gpu, || self.surface.get_current_texture())? {
                CurrentSurfaceTexture::Success(frame) => {
                    self.configured = Some(size);
                    return Ok(Some(frame));
                }
                CurrentSurfaceTexture::Suboptimal(frame) => return Ok(Some(frame)),
                CurrentSurfaceTexture::Outdated => {}
                CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {
                    self.configured = Some(size);
                    break;
                }
                CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                    return Err(Error::Present("its surface is lost".to_owned()));
                }
            }
        }
        Ok(None)
    }
}

/// wgpu reports a surface's faults to the device's handler, which panics by default.
pub(crate) fn checked<T>(gpu: &Gpu, action: impl FnOnce() -> T) -> Result<T, Error> {
    let (result, error) = catching(gpu.device(), action);
    error.map_or(Ok(result), |error| Err(Error::Present(error.to_string())))
}

/// Gives a surface its size, and the best format that it offers.
pub(crate) fn configure(
    gpu: &Gpu,
    surface: &Surface<'_>,
    size: PixelSize,
    present_mode: PresentMode,
    is_transparent: bool,
) -> Result<(), Error> {
    let offer = surface.get_capabilities(gpu.adapter());
    let offered = &offer.formats;
    // Two bits of alpha are too few to be seen through.
    let suits = |format: &TextureFormat| !is_transparent || *format != TextureFormat::Rgb10a2Unorm;
    // A canvas offers first what its browser need not copy.
    let favourite = offered
        .first()
        .filter(|format| FORMATS[..2].contains(format));
    let format = (favourite.into_iter().chain(&FORMATS).copied())
        .filter(suits)
        .find(|format| offered.contains(format));
    let default = surface.get_default_config(gpu.adapter(), size.width, size.height);
    let Some((format, default)) = format.zip(default) else {
        let adapter = gpu.adapter().get_info().name;
        return Err(Error::Present(format!(
            "{adapter} offers no sRGB format for it, only {offered:?}"
        )));
    };
    let alpha_modes = if is_transparent {
        TRANSPARENT_MODES
    } else {
        ALPHA_MODES
    };
    let alpha_mode = alpha_modes
        .iter()
        .find(|mode| offer.alpha_modes.contains(mode));
    let config = wgpu::SurfaceConfiguration {
        format,
        alpha_mode: alpha_mode.copied().unwrap_or(default.alpha_mode),
        present_mode,
        ..default
    };
    checked(gpu, || surface.configure(gpu.device(), &config))
}
