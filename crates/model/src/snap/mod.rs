//! Snapping: the records of snapped layers hold other numbers than their layers do.
//!
//! A snapped record has the transform, rectangles and border widths, still in its own space, that
//! land on whole pixels of the output. So no later stage needs to know: bounds, occlusion, damage,
//! chunks and hit testing all see the same, crisp geometry.
//!
//! Two wishes pull apart. Rows that abut must share an edge, so each edge must round from its
//! *exact* position. But a list that scrolls by a fraction must move as one, or its rows would
//! wobble, its kept pixels would be lost, and a commit would visit them all. So there are two kinds
//! of snapped layer. Both put their origin on the nearest pixel, which leaves a fraction:
//!
//! - Most pass that on, and their rectangles and children round as if they had not been moved.
//! - An *anchor* drops it. Nothing in it depends on where it is.
//!
//! | File | Job |
//! | --- | --- |
//! | `grid` | How the pixels lie in a layer's space, and what is nearest to them |
//! | `fit` | Puts one record on its grid |
//! | `follow` | Finds the records whose grids a commit has changed |
//! | `hosts` | Passes grids on to embedded trees |

mod fit;
mod follow;
mod grid;
mod hosts;

pub(crate) use self::fit::fit;
pub(crate) use self::follow::{Follow, SnapMemory};
pub(crate) use self::grid::{Grid, Grids, Placed};
pub(crate) use self::hosts::pass_grids_on;
