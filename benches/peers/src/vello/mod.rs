//! The two Vellos. They retain nothing but images, so every frame is recorded and drawn in full.

mod canvas;
mod cpu;
mod draw_counter;
mod gpu;
mod record;

pub use cpu::VelloCpu;
pub use gpu::VelloGpu;
