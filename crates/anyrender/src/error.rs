//! Why a frame was not drawn.

use plyfold_painter::PaintError;

/// Why a frame was not drawn. The traits of anyrender return no errors, so a renderer keeps its last.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The commands could not become layers.
    #[error(transparent)]
    Paint(#[from] PaintError),
    /// The compositor, its device or the window failed.
    #[error(transparent)]
    Compositor(#[from] plyfold::Error),
    /// There is no device, and the CPU failed too.
    #[error(transparent)]
    Reference(#[from] plyfold_reference::RenderError),
    /// The caller's buffer is not of the picture's size.
    #[error("the picture takes {needed} bytes, but the buffer has {given}")]
    #[non_exhaustive]
    BufferSize {
        /// Four for each pixel.
        needed: usize,
        /// The length of the buffer.
        given: usize,
    },
}
