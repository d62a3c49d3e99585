//! Properties that change with time, or with a scroll offset.
//!
//! An [`Animation`] describes a change, [`Tree::animate`](crate::Tree::animate) starts it, and
//! [`Tree::set_time`](crate::Tree::set_time) puts its value into the layer. Whoever reads the tree
//! then sees that value, so hits and captures follow what shows. The layer's *own* value waits
//! under it.
//!
//! ```
//! use plyfold_geometry::{Color, rect};
//! use plyfold_tree::animation::{Animation, Easing, Value};
//! use plyfold_tree::{Layer, Tree};
//!
//! let mut tree = Tree::new();
//! let toast = tree.insert(tree.root(), Layer::color(Color::BLACK, rect(0.0, 0.0, 90.0, 30.0)))?;
//! let fade = Animation::to(Value::Opacity(0.0), 0.5).with_easing(Easing::EASE_IN_OUT);
//! let fade = tree.animate(toast, fade)?;
//!
//! tree.set_time(10.0)?; // It starts with the next frame.
//! tree.set_time(10.25)?;
//! assert_eq!(tree.layer(toast).unwrap().opacity, 0.5);
//! assert_eq!(tree.set_time(10.5)?, [fade]);
//! assert_eq!(tree.next_change(), None);
//! # Ok::<(), plyfold_tree::TreeError>(())
//! ```

mod blend;
mod check;
mod description;
mod driver;
mod setting;
mod tracks;
mod value;

pub use plyfold_motion::{Direction, Easing, Spring, StepPosition, SyntaxError, TransformList};

pub use self::description::Animation;
pub(crate) use self::description::Kind;
pub(crate) use self::driver::Driver;
pub(crate) use self::setting::Setting;
pub use self::tracks::{AnimationId, Playback};
pub(crate) use self::tracks::{Clock, Track, Tracks};
pub use self::value::{Property, Value};
