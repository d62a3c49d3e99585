//! Layers that the user can scroll, and layers that follow them.
//!
//! Any layer has a [scroll offset](crate::Layer::scroll). A [`Scroller`] gives that bounds, and
//! makes the layer take [gestures](crate::Tree::scroll).
//!
//! ```
//! use plyfold_geometry::{Size, Vector, rect};
//! use plyfold_tree::scrolling::{Gesture, PixelOffset, Scroller};
//! use plyfold_tree::{Layer, Tree};
//!
//! let mut tree = Tree::new();
//! let list = tree.insert(tree.root(), Layer::group().with_clip(rect(0.0, 0.0, 200.0, 300.0)))?;
//! tree.set_scroller(list, Some(Scroller::new(Size::new(200.0, 300.0), Size::new(200.0, 400.0))))?;
//!
//! tree.scroll(list, Gesture::Wheel(PixelOffset::new(0.0, 120.0)))?;
//! tree.set_time(0.0)?;
//! tree.set_time(1.0)?;
//! assert_eq!(tree.layer(list).unwrap().scroll, Vector::new(0.0, 100.0));
//! # Ok::<(), plyfold_tree::TreeError>(())
//! ```

use plyfold_geometry::{PixelSpace, Point, Rect, Size, Vector, euclid};

use crate::LayerId;
use crate::validate::{self, Fault};

/// A distance on the output, in pixels and their fractions.
pub type PixelOffset = euclid::Vector2D<f64, PixelSpace>;

/// How far a layer can be scrolled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scroller {
    /// Its least and its largest offset.
    pub range: Rect,
    /// Whether the scrollers around it get what it cannot take of a gesture. Default: true.
    pub hands_on: bool,
}

impl Scroller {
    /// For content of one size that shows through a viewport of another, from the same corner.
    pub fn new(viewport: Size, content: Size) -> Self {
        Self::within(Rect::from_size((content - viewport).max(Size::zero())))
    }

    /// With any [`range`](Self::range).
    pub fn within(range: Rect) -> Self {
        Self {
            range,
            hands_on: true,
        }
    }

    /// Sets [`hands_on`](Self::hands_on).
    #[must_use]
    pub fn with_hands_on(self, hands_on: bool) -> Self {
        Self { hands_on, ..self }
    }

    pub(crate) fn clamp(&self, offset: Vector) -> Vector {
        offset.clamp(self.range.min.to_vector(), self.range.max.to_vector())
    }
}

/// What the user does to a scroller. A positive y goes further down, so the content moves up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Gesture {
    /// Moves at once, as a finger or a touchpad does. It stops the scrollers that were still gliding,
    /// even if it has no length.
    Drag(PixelOffset),
    /// Glides this far in a fraction of a second. Steps in a row add up.
    Wheel(PixelOffset),
    /// Lets go at so many pixels a second, and coasts for about three seconds.
    Fling(PixelOffset),
}

impl Gesture {
    pub(crate) const WHEEL_INERTIA: f64 = 0.05;
    const FLING_INERTIA: f64 = 0.325;

    /// How far it goes in the end.
    pub(crate) fn distance(self) -> PixelOffset {
        match self {
            Self::Drag(distance) | Self::Wheel(distance) => distance,
            Self::Fling(velocity) => velocity * Self::FLING_INERTIA,
        }
    }

    /// That of its [`Glide`](plyfold_motion::Glide), if it glides.
    pub(crate) fn inertia(self) -> Option<f64> {
        match self {
            Self::Drag(_) => None,
            Self::Wheel(_) => Some(Self::WHEEL_INERTIA),
            Self::Fling(_) => Some(Self::FLING_INERTIA),
        }
    }

    /// One of the same kind that goes `distance` in the end.
    pub(crate) fn over(self, distance: PixelOffset) -> Self {
        match self {
            Self::Drag(_) => Self::Drag(distance),
            Self::Wheel(_) => Self::Wheel(distance),
            Self::Fling(_) => Self::Fling(distance / Self::FLING_INERTIA),
        }
    }
}

/// Scroll offsets that stand for the keyframes from 0 to 1, in an animation that
/// [follows](crate::animation::Animation::following) them. Beyond each, the value there holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScrollRange {
    pub(crate) scroller: LayerId,
    axis: usize,
    pub(crate) from: f64,
    pub(crate) to: f64,
}

impl ScrollRange {
    /// Of the x of a layer's offset.
    pub fn horizontal(scroller: LayerId, from: f64, to: f64) -> Self {
        Self {
            scroller,
            axis: 0,
            from,
            to,
        }
    }

    /// Of its y.
    pub fn vertical(scroller: LayerId, from: f64, to: f64) -> Self {
        Self {
            axis: 1,
            ..Self::horizontal(scroller, from, to)
        }
    }

    pub(crate) fn share(&self, offset: Vector) -> f64 {
        let share = (offset.to_array()[self.axis] - self.from) / (self.to - self.from);
        if share.is_nan() {
            0.0
        } else {
            share.clamp(0.0, 1.0)
        }
    }
}

/// How a layer stays in sight, as with CSS's `position: sticky`. The layers between it and its
/// scroller must do no more than move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sticky {
    pub(crate) scroller: LayerId,
    rect: Rect,
    container: Option<Rect>,
    /// By axis.
    starts: [Option<f64>; 2],
    ends: [Option<f64>; 2],
}

impl Sticky {
    /// `rect` is where the layer is in the space of `scroller`, when that is not scrolled. It sticks
    /// to no edge yet.
    pub fn new(scroller: LayerId, rect: Rect) -> Self {
        Self {
            scroller,
            rect,
            container: None,
            starts: [None; 2],
            ends: [None; 2],
        }
    }

    /// It never leaves this rectangle of the scrolled content, so a heading goes with its section.
    #[must_use]
    pub fn within(self, container: Rect) -> Self {
        Self {
            container: Some(container),
            ..self
        }
    }

    /// Its left edge stops at this x of the scroller's space.
    #[must_use]
    pub fn with_left(mut self, x: f64) -> Self {
        self.starts[0] = Some(x);
        self
    }

    /// Its top edge stops at this y.
    #[must_use]
    pub fn with_top(mut self, y: f64) -> Self {
        self.starts[1] = Some(y);
        self
    }

    /// Its right edge stops at this x.
    #[must_use]
    pub fn with_right(mut self, x: f64) -> Self {
        self.ends[0] = Some(x);
        self
    }

    /// Its bottom edge stops at this y.
    #[must_use]
    pub fn with_bottom(mut self, y: f64) -> Self {
        self.ends[1] = Some(y);
        self
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        validate::rect("sticky.rect", &self.rect)?;
        validate::rect("sticky.within", &self.container.unwrap_or_default())?;
        let mut edges = self.starts.iter().chain(&self.ends).flatten();
        edges.try_for_each(|&edge| validate::number("sticky", edge))
    }

    /// How far it is moved at a scroll offset.
    pub(crate) fn shift(&self, scroll: Vector) -> Vector {
        let everywhere = Rect::new(Point::splat(f64::MIN), Point::splat(f64::MAX));
        let container = self.container.unwrap_or(everywhere);
        let room_before = (container.min - self.rect.min).to_array();
        let room_after = (container.max - self.rect.max).to_array();
        let shown = self.rect.translate(-scroll);
        let along = |axis: usize| {
            let back = self.ends[axis].map_or(0.0, |end| end - shown.max.to_array()[axis]);
            let back = back.max(room_before[axis]).min(0.0);
            // Where it cannot keep to both edges, the first wins.
            let start = shown.min.to_array()[axis];
            let forth = self.starts[axis].map_or(back, |edge| edge - start);
            forth.min(room_after[axis].max(0.0)).max(back)
        };
        Vector::new(along(0), along(1))
    }
}
