//! 3D contexts: which planes they hold, which of those are near an area, and which have changed.
//!
//! Each 3D layer has a [`Space`]: an index of its children in three dimensions. It is in the
//! layer's own space, so it stays as it is when the layer or its ancestors turn. A search carries
//! the transform down, and projects only the boxes that it meets.

mod changes;
mod hierarchy;
mod search;
mod space;
mod update;
mod volume;

pub use self::changes::{PlaneChange, for_each_plane_change};
pub(crate) use self::search::bounds_of_planes;
pub use self::search::{Plane, for_each_plane, for_each_plane_near};
pub(crate) use self::space::Spaces;
pub(crate) use self::update::update_space;
