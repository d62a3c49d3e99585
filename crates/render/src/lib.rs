//! Executes a frame plan on wgpu: textures, buffers, pipelines and render passes.
//!
//! `encode` packs the plan's typed quads into bytes. A frame is then one command encoder and one
//! submit. Whatever wgpu refuses comes back as a [`RenderError`], not a panic.
//!
//! A [`Renderer`] is made of two parts:
//!
//! | | What a device shares: `SharedState` | What an output owns: `OutputState` |
//! | --- | --- | --- |
//! | Textures | atlases, external and blank textures | picture, substitute, views, depth buffers |
//! | Buffers | instances, constants, uploads, readback | the sizes of its targets |
//! | Drawing | pipelines, samplers, the bind group layout | bind groups |
//! | Submitting | the device and its queue | the pacer and the timer |
//!
//! An output borrows the shared part to draw a frame. The shared part knows of no output: it counts
//! the textures that it replaces, and an output that sees a new count drops its bind groups. So
//! the renderers of several outputs can take turns with one [`DeviceKit`] of atlases and pipelines.
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod atlases;
mod bind_groups;
mod blit;
mod copy;
mod encode;
mod error;
mod externals;
mod formats;
mod inspect;
mod kit;
mod labels;
mod layout;
mod old_gl;
mod options;
mod output;
mod pacer;
mod pages;
mod passes;
mod pipelines;
mod renderer;
mod replica;
mod runs;
mod shared;
mod split;
mod streams;
mod surfaces;
mod target;
mod timer;
mod usage;
mod vertices;

pub use plyfold_shaders::VARYING_BYTES_PER_INSTANCE;

pub use crate::error::{RenderError, catching};
pub use crate::formats::block_formats;
pub use crate::kit::DeviceKit;
pub use crate::labels::Labels;
pub use crate::options::RenderOptions;
pub use crate::pipelines::Orders;
pub use crate::renderer::Renderer;
pub use crate::replica::Replica;
pub use crate::target::{Output, Target};
pub use crate::timer::PassTime;
pub use crate::usage::Usage;
