//! Panels that show why each frame costs what it does.
//!
//! An [`Inspector`] is given the [inspections](plyfold::inspection) that a compositor leaves, and
//! shows them in an [`egui::Ui`]. It never touches that compositor, so looking changes no frame.
//! What the user wants of the scene comes back as [`Request`]s.
//!
//! ```text
//! Compositor ─Inspection─▶ Timeline ─Frame─▶ panels ─meshes─▶ Painter
//!                                              │
//!                 the scene ◀─Request, edits───┘
//! ```

mod edits;
mod exploded;
mod focus;
mod inspector;
mod look;
mod outline;
mod painter;
mod panels;
mod scopes;
mod timeline;

pub use egui;

pub use crate::focus::Request;
pub use crate::inspector::{Command, Host, Inspector};
pub use crate::look::{debug_view_legend, set_style, stage_times};
pub use crate::painter::Painter;
