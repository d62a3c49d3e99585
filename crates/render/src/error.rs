//! Why the device did not draw.

use plyfold_buffers::Error as BufferError;
use plyfold_buffers::blocking::caught_error;
use plyfold_geometry::PixelSize;
use wgpu::ErrorFilter;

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
    /// A buffer could not be had or read, or the device was lost.
    #[error(transparent)]
    Buffers(#[from] BufferError),
    /// There is no memory for a texture, a buffer or the pixels to read back. The compositor still
    /// works. On OpenGL, wgpu does not notice that a texture or a buffer could not be had.
    #[error("the graphics device is out of memory")]
    OutOfMemory,
    /// The WGSL of a layer's shader is wrong.
    #[error("a shader does not compile: {0}")]
    Shader(String),
    /// The device is an old OpenGL on which shaders are found by their labels, and it keeps none.
    #[error(
        "this OpenGL older than 4.2 needs `GL_KHR_debug`, and an instance of wgpu that does not discard labels"
    )]
    Unlabelled,
    /// wgpu refused a command or a resource.
    #[error("wgpu refused: {0}")]
    Refused(String),
}

impl RenderError {
    pub(crate) fn from_wgpu(error: &wgpu::Error) -> Self {
        match error {
            wgpu::Error::OutOfMemory { .. } => Self::OutOfMemory,
            _ => Self::Refused(error.to_string()),
        }
    }

    /// Whether an output of this size can be drawn where textures have at most `limit` texels a
    /// side.
    pub fn check_output(size: PixelSize, limit: u32) -> Result<(), Self> {
        if size.width.max(size.height) <= limit {
            Ok(())
        } else {
            Err(Self::OutputTooLarge { size, limit })
        }
    }
}

/// Runs `work`, and catches the error that wgpu would otherwise panic with. Of several, a lack of
/// memory comes first.
pub fn catching<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> (T, Option<wgpu::Error>) {
    // An internal error is a shader that the driver's own compiler refuses.
    let [memory, internal, validation] = [
        ErrorFilter::OutOfMemory,
        ErrorFilter::Internal,
        ErrorFilter::Validation,
    ]
    .map(|filter| device.push_error_scope(filter));
    let result = work();
    let [validation, internal, memory] =
        [validation, internal, memory].map(|scope| caught_error(device, scope));
    (result, memory.or(internal).or(validation))
}

/// Runs `work`, and tells the first cause of its failure.
pub(crate) fn guarded<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> Result<T, RenderError>,
) -> Result<T, RenderError> {
    let error = match catching(device, work) {
        (Err(RenderError::Buffers(BufferError::OutOfHostMemory(_))), _) => RenderError::OutOfMemory,
        (_, Some(refusal)) => RenderError::from_wgpu(&refusal),
        (Err(error), None) => error,
        (Ok(value), None) => return Ok(value),
    };
    // A loss shows as any kind of error. Waiting also frees the memory that frames in flight hold.
    plyfold_buffers::wait(device, None)?;
    Err(error)
}
