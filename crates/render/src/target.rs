//! Where a frame goes: into a kept picture, or into the caller's texture view.

use plyfold_batch::RenderPass;
use plyfold_geometry::PixelSize;

use crate::RenderError;

/// Where a frame goes.
#[derive(Clone, Copy, Debug)]
pub enum Output<'a> {
    /// Into a texture that the renderer keeps.
    Kept(PixelSize),
    /// Straight into the caller's view, which the plan must not read.
    Direct(&'a Target<'a>),
}

impl Output<'_> {
    /// The size of the picture to keep, if there is one.
    pub(crate) fn kept_size(self) -> Option<PixelSize> {
        match self {
            Self::Kept(size) => Some(size),
            Self::Direct(_) => None,
        }
    }
}

/// A texture view of the caller's to draw into. It need not be sampleable.
///
/// Pixels are premultiplied and sRGB-encoded. An `…Srgb` format ends up with the same bytes as a
/// plain one.
#[derive(Clone, Copy, Debug)]
pub struct Target<'a> {
    pub(crate) view: &'a wgpu::TextureView,
    pub(crate) size: PixelSize,
    pub(crate) format: wgpu::TextureFormat,
    pub(crate) is_over: bool,
    age: u32,
}

impl<'a> Target<'a> {
    /// A view with the size and the format of its texture.
    pub fn new(view: &'a wgpu::TextureView) -> Self {
        let texture = view.texture();
        let size = PixelSize::new(texture.width(), texture.height());
        Self {
            view,
            size,
            format: texture.format(),
            is_over: false,
            age: 0,
        }
    }

    /// For a view of a smaller mip level: the size of that level.
    #[must_use]
    pub fn with_size(self, size: PixelSize) -> Self {
        Self { size, ..self }
    }

    /// For a view whose format is not its texture's.
    #[must_use]
    pub fn with_format(self, format: wgpu::TextureFormat) -> Self {
        Self { format, ..self }
    }

    /// Promises that the view still holds the last frame, so that only the damage is drawn: an
    /// [age](Self::with_age) of 1.
    #[must_use]
    pub fn preserved(self) -> Self {
        self.with_age(1)
    }

    /// Promises that the view still holds what was drawn `age` frames ago, so that only what has
    /// changed since is drawn. Two textures that take turns each have an age of 2, once they have
    /// been drawn into. The default of 0 says that its pixels are unknown.
    ///
    /// Each call of the compositor's `render_to` is a frame, whether it draws anything or not. Too
    /// high an age only costs time. One above 8 draws everything.
    #[must_use]
    pub fn with_age(self, age: u32) -> Self {
        Self { age, ..self }
    }

    /// Blends the picture over what the view holds, as an overlay, instead of replacing it.
    #[must_use]
    pub fn over(self) -> Self {
        Self {
            is_over: true,
            ..self
        }
    }

    /// Its size in pixels.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// Whether it was said to be [`preserved`](Self::preserved).
    pub fn is_preserved(&self) -> bool {
        self.age == 1
    }

    /// The [age](Self::with_age) that it was given.
    pub fn age(&self) -> u32 {
        self.age
    }

    /// Whether the picture is blended [`over`](Self::over) it.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Whether items can be drawn straight into it, given that it holds an earlier frame or all is
    /// drawn again.
    pub fn takes_items(&self) -> bool {
        blends_encoded(self.format) && !self.is_over
    }

    /// Whether it can be drawn into at all.
    pub fn check(&self) -> Result<(), RenderError> {
        let texture = self.view.texture();
        let is_color = matches!(
            self.format.sample_type(None, None),
            Some(wgpu::TextureSampleType::Float { .. })
        );
        let level = |level: u32| {
            PixelSize::new(texture.width() >> level, texture.height() >> level).max((1, 1).into())
        };
        Err(RenderError::Target(
            if !texture
                .usage()
                .contains(wgpu::TextureUsages::RENDER_ATTACHMENT)
            {
                "its texture lacks the usage RENDER_ATTACHMENT"
            } else if texture.sample_count() > 1 {
                "its texture is multisampled"
            } else if !is_color {
                "its format is not one of normalised or floating-point colours"
            } else if !(0..texture.mip_level_count())
                .map(level)
                .any(|size| size == self.size)
            {
                "the size given is that of none of its texture's mip levels"
            } else {
                return Ok(());
            },
        ))
    }
}

/// Whether blending into this format gives the same bytes as into a view.
pub(crate) fn blends_encoded(format: wgpu::TextureFormat) -> bool {
    matches!(
        format,
        wgpu::TextureFormat::Rgba8Unorm | wgpu::TextureFormat::Bgra8Unorm
    )
}

pub(crate) fn attachment(
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
) -> wgpu::RenderPassColorAttachment<'_> {
    let ops = wgpu::Operations {
        load,
        store: wgpu::StoreOp::Store,
    };
    wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops,
    }
}

pub(crate) fn load(pass: &RenderPass) -> wgpu::LoadOp<wgpu::Color> {
    pass.clear.map_or(wgpu::LoadOp::Load, |color| {
        let [r, g, b, a] = color.as_dvec4().to_array();
        wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a })
    })
}
