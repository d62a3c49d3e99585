//! Devices: which to open, and what to ask of one.
//!
//! Both choices are pure functions of what wgpu reports, so a table of devices that no test machine
//! has can check them.

mod abilities;
mod gpu;
mod ranking;
#[cfg(test)]
mod tests;

pub(crate) use self::abilities::Abilities;
pub use self::gpu::Gpu;
#[cfg(feature = "winit")]
pub(crate) use self::ranking::can_replace;
