//! The laboratory of plyfold: scenes to play, and studies that measure variants of the compositor
//! against each other. `plyfold bench` is one user of it.
//!
//! - A [`Subject`] plays frames: a scene file, a demo, a scene of the [`CORPUS`], or one of your own.
//! - A [`Variant`] is a name with options and an experiment.
//! - A [`Study`] plays every subject with every variant. Its [`Results`] are tables, a page, JSON
//!   and CSV, and say whether the pictures agree.
//!
//! ```
//! use plyfold::PixelSize;
//! use plyfold_lab::{Metric, Setup, Study, Subject, Variant};
//!
//! let setup = Setup::default().with_size(PixelSize::new(320, 180)).with_count(20);
//! let subjects = Subject::gather(["windows", "occluders"], setup)?;
//! let variants = [Variant::new("exact"), Variant::new("none").with_switch("occlusion", "off")?];
//! let results = Study::new(variants, subjects).with_frames(4).run()?;
//! print!("{}", results.to_text());
//! assert!(results.pictures_agree());
//! assert!(results.mean_ratio(1, Metric::PIXELS_SHADED).unwrap().value > 1.0);
//! # Ok::<(), plyfold_lab::Error>(())
//! ```

mod corpus;
mod error;
mod generated;
mod names;
mod report;
mod setup;
mod study;
mod subject;

pub use corpus::{CORPUS, Generator, Group};
pub use error::Error;
pub use generated::{Generated, Script};
pub use names::scene_files;
pub use plyfold_figures::{Estimate, Interval};
pub use setup::Setup;
pub use study::{
    Difference, Figure, Metric, Progress, Results, Run, SceneResults, Study, Variant, Verdict,
};
pub use subject::Subject;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/laboratory.md")]
struct LaboratoryPage;
