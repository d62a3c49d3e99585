//! Why there is no picture.

use plyfold_tree::ImageError;

pub(crate) type Result<T = ()> = std::result::Result<T, RenderError>;

/// Why [`try_render`](crate::try_render) draws nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// No [`Image`](plyfold_tree::Image) may have the size of the output.
    #[error(transparent)]
    Size(#[from] ImageError),
    /// The layers inside one another need more than
    /// [`MAX_SURFACE_BYTES`](crate::MAX_SURFACE_BYTES).
    #[error(
        "nested filters and groups need {} MiB or more at once, past the reference renderer's limit of {} MiB",
        needed.div_ceil(1 << 20),
        limit >> 20
    )]
    #[non_exhaustive]
    TooManySurfaces {
        /// The bytes counted when the limit was passed.
        needed: u64,
        /// The bytes allowed.
        limit: u64,
    },
    /// The system has no more memory to give.
    #[error("the reference renderer needs {} MiB more, which are not free", needed.div_ceil(1 << 20))]
    #[non_exhaustive]
    OutOfMemory {
        /// The bytes asked for.
        needed: u64,
    },
}
