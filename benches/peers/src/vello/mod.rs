//! The two Vellos. They retain nothing but images and glyphs, so every frame is recorded and
//! drawn in full.

mod canvas;
mod cpu;
mod draw_counter;
mod figures;
mod glyphs;
mod gpu;
mod record;

pub use cpu::{VelloCpu, rasterise};
pub use glyphs::Glyphs;
pub use gpu::VelloGpu;
