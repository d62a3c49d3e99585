//! Why the device did not draw.

use plyfold_geometry::PixelSize;

/// Why the device did not draw.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// The output is larger than any texture.
    #[error("an output of {} × {} pixels is too large: the device allows {limit} a side", .size.width, .size.height)]
    #[non_exhaustive]
    OutputTooLarge {
        /// The size asked for.
        size: PixelSize,
        /// The longest side of a texture.
        limit: u32,
    },
    /// The caller's target cannot be drawn into.
    #[error("cannot draw into the target: {0}")]
    Target(&'static str),
    /// The caller's texture cannot stand for an external image.
    #[error("cannot show the external texture: {0}")]
    External(&'static str),
    /// There is no kept picture to read or copy.
    #[error("there is no picture: no frame was rendered into the compositor's own texture")]
    NoPicture,
    /// A buffer could not be had or read.
    #[error(transparent)]
    Buffers(#[from] plyfold_buffers::Error),
    /// The device has no memory left.
    #[error("the graphics device is out of memory")]
    OutOfMemory,
    /// The WGSL of a layer's shader is wrong.
    #[error("a shader does not compile: {0}")]
    Shader(String),
    /// wgpu refused a command or a resource.
    #[error("wgpu refused: {0}")]
    Refused(String),
}

impl RenderError {
    /// Whether an output of this size can be drawn where textures have at most `limit` texels a side.
    pub fn check_output(size: PixelSize, limit: u32) -> Result<(), Self> {
        if size.width.max(size.height) <= limit { Ok(()) } else { Err(Self::OutputTooLarge { size, limit }) }
    }
}

/// Runs `work`, and returns what wgpu would otherwise panic with.
pub(crate) fn guarded<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> Result<T, RenderError>,
) -> Result<T, RenderError> {
    let memory = device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
    let validation = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let result = work();
    match (pollster::block_on(validation.pop()), pollster::block_on(memory.pop())) {
        (_, Some(_)) => Err(RenderError::OutOfMemory),
        (Some(refusal), _) => Err(RenderError::Refused(refusal.to_string())),
        _ => result,
    }
}
