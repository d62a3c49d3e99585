//! 3D contexts: in which order to draw their planes.
//!
//! | Module | Answers |
//! | --- | --- |
//! | `sheet` | how two whole planes lie to each other |
//! | `fragment` | what is left of a plane after some cuts |
//! | `strata` | which fragments can be ordered without comparing pairs |
//! | `graph` | what is behind what among the others, and which form cycles |
//! | `sort` | how a cycle is cut; it leads the others |

mod fragment;
mod graph;
mod sheet;
mod sort;
mod strata;

pub(crate) use self::sort::PlaneSorter;
