//! Typed units, transforms, regions, polygons and colour for plyfold.
//!
//! Layer space is `f64`, so that a list millions of pixels long still scrolls exactly. Pixels and
//! texels are `i32`. Everywhere x points right, y down and z at the viewer, and pixel centres lie
//! at half-integers.

mod bounds;
mod color;
mod homography;
mod polygon;
mod region;
mod rounded;
mod transform;
mod units;

pub use bounds::Bounds;
pub use color::{Color, ColorMatrix};
pub use homography::Homography;
pub use polygon::{HalfPlane, Polygon};
pub use region::{Region, area, subtract};
pub use rounded::RoundedRect;
pub use transform::Transform;
pub use units::*;
pub use {euclid, glam};
