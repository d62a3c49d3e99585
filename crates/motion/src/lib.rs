//! The mathematics of motion: easings, timing, springs, glides, and CSS's transform lists.
//!
//! Everything here is a function of the time that it is given. Nothing is integrated step by step,
//! so a frame is the same whichever frames came before it.
//!
//! ```
//! use plyfold_motion::{Easing, TransformList, TransformMix};
//!
//! let easing: Easing = "steps(4)".parse()?;
//! let turned: TransformList = "translate(80px, 0) rotate(720deg)".parse()?;
//! let mix = TransformMix::new(&TransformList::new(), &turned).unwrap();
//! let shown = mix.at(easing.apply(0.3));
//! assert_eq!(shown.to_affine(), Some([-1.0, 0.0, 0.0, -1.0, 20.0, 0.0]));
//! # Ok::<(), plyfold_motion::SyntaxError>(())
//! ```

mod css;
mod decompose;
mod easing;
mod glide;
mod list;
mod mix;
mod spring;
mod steps;
mod timing;

pub use crate::css::SyntaxError;
pub use crate::easing::{Easing, StepPosition};
pub use crate::glide::Glide;
pub use crate::list::TransformList;
pub use crate::mix::{Span, TransformMix};
pub use crate::spring::Spring;
pub use crate::steps::Steps;
pub use crate::timing::{Direction, Moment, Phase, Timing};

/// Numbers that differ by less count as equal. So the frame at 0.3 s is after three iterations of
/// 0.1 s, though neither number is exact.
pub const ROUNDING: f64 = 1e-9;
