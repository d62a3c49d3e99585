//! 3D contexts: in which order to draw their planes.

mod fragment;
mod graph;
mod sort;

pub(crate) use self::sort::PlaneSorter;
