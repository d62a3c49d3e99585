//! Statistics, tables and charts of measurements. Whatever a name holds, it stays text in every
//! format.
//!
//! This crate serves the laboratory, the `plyfold` program and the benchmarks, which depend on one
//! exact version of it.

mod chart;
mod estimate;
mod statistics;
mod table;
mod text;

pub use chart::{Bar, Chart, Panel, Tone};
pub use estimate::{Estimate, Interval};
pub use statistics::{Summary, geometric_mean, median, milliseconds, quantile, ratio};
pub use table::Table;
pub use text::{counted, markdown, markup, number, printable};
