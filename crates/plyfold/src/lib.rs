//! A batching compositor on wgpu.

mod compositor;
mod device;
mod error;
mod history;
mod hit_tester;
mod options;
pub mod plan;
pub mod policy;
mod report;
mod siblings;
mod stages;
mod surface;
mod switches;
mod thread;
#[cfg(feature = "winit")]
mod window;
mod workbench;

pub use compositor::Compositor;
pub use device::Gpu;
pub use error::Error;
pub use hit_tester::HitTester;
pub use options::{Atlas, Buffers, CompileAhead, Constants, Occlusion, Options};
pub use plan::Planner;
pub use plyfold_atlas as atlas;
pub use plyfold_batch::{BatchingPolicy, Candidate, PlanError};
pub use plyfold_cull::{Hit, Occluder, OcclusionPolicy};
#[cfg(feature = "fonts")]
pub use plyfold_fonts as fonts;
pub use plyfold_geometry::{
    Color, ColorMatrix, PixelPoint, PixelRect, PixelSize, Point, Rect, RoundedRect, Size,
    SourceRect, TexelRect, TexelSize, Transform, Vector, euclid, glam, rect,
};
pub use plyfold_render::{RenderError, Target};
pub use plyfold_tree::*;
pub use report::{Report, WindowCopy};
pub use surface::SurfacePresenter;
pub use switches::{Switch, SwitchError};
pub use thread::{Destination, Remote, RenderThread, Synced};
pub use wgpu;
#[cfg(feature = "winit")]
pub use window::{Presenter, PresenterBuilder};
#[cfg(feature = "winit")]
pub use winit;
pub use workbench::{
    AtlasPage, DebugView, Experiment, ExplainedDirect, ExplainedDraw, ExplainedLayer,
    ExplainedPass, ExplainedView, Explanation, LayerCost, inspection, layer_name, layers_named,
};
