//! Fonts, through the crate's public API.

mod bitmaps;
mod build;
mod colr;
mod errors;
mod look;
mod mutation;
mod outlines;
mod shaping;
