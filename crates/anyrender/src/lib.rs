//! A back end of [`anyrender`] on plyfold, for Blitz and other users of that trait.
//!
//! Such a client paints everything for each frame. A [`Canvas`] turns its commands into a stream of
//! layers for a [`Painter`](plyfold_painter::Painter), so only what changed is drawn again.
//!
//! ```
//! use anyrender::{ImageRenderer, PaintScene};
//! use kurbo::{Affine, Circle};
//! use peniko::{Color, Fill};
//! use plyfold_anyrender::PlyfoldImageRenderer;
//!
//! let mut renderer = PlyfoldImageRenderer::new(100, 100);
//! let mut pixels = Vec::new();
//! let dot = Circle::new((50.0, 50.0), 40.0);
//! renderer.render_to_vec(
//!     |scene| scene.fill(Fill::NonZero, Affine::IDENTITY, Color::WHITE, None, &dot),
//!     &mut pixels,
//! );
//! assert_eq!(pixels[4 * (50 * 100 + 50)], 255);
//! ```

mod canvas;
mod convert;
mod effects;
mod error;
mod gradients;
mod image_renderer;
mod images;
mod recent;
mod shapes;
mod text;
mod window_renderer;

pub use canvas::Canvas;
pub use error::Error;
pub use image_renderer::PlyfoldImageRenderer;
pub use window_renderer::PlyfoldWindowRenderer;
