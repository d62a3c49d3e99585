//! Scene, image and video files for plyfold, in and out.
//!
//! A [`Scene`] is read and checked whole, with its images and the edits of every frame, so playing
//! it cannot fail on the file's account and costs only the edits themselves.
//!
//! ```
//! use plyfold_scene::Scene;
//!
//! let text = r##"{
//!     "version": 1, "size": [400, 300],
//!     "layers": [{ "name": "bar", "color": "#36c", "rect": [0, 0, 400, 40] }],
//!     "frames": [[{ "layer": "bar", "set": { "opacity": 0.5 } }]]
//! }"##;
//! let mut scene = Scene::parse(text.as_bytes(), "bar.json")?;
//! while scene.advance()? {
//!     // Draw `scene.tree()` at `scene.size()`.
//! }
//! assert_eq!(scene.frame(), 1);
//! # Ok::<(), plyfold_scene::SceneError>(())
//! ```

mod capture;
mod drawing;
mod error;
mod keywords;
pub mod limits;
mod listed_font;
mod motion;
mod read;
mod repaint;
mod scene;
mod schema;
mod slot;
mod stage;
mod y4m;

pub use capture::Capture;
pub use error::{SceneError, SceneErrorKind};
pub use plyfold_files::{
    FileError, FileProblem, MemoryFiles, Picture, read_file, read_image, write_file,
};
pub use plyfold_svg::Warning;
pub use scene::Scene;
pub use schema::schema;
