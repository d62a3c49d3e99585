//! What is known of some layers without looking at them one by one.

use plyfold_geometry::Bounds;

bitflags::bitflags! {
    /// Facts that hold of some layers if they hold of any of them.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u16 {
        /// The layer itself has a blend mode.
        const BLENDS = 1;
        /// There is a backdrop filter in it.
        const HAS_BACKDROP = 1 << 1;
        /// A backdrop filter in it reads what is behind it.
        const READS_BEHIND = 1 << 2;
        /// Component alpha in it depends on what is behind it.
        const SUBPIXEL = 1 << 3;
        /// An effect on each of its items is not the same as one on all, wherever they lie.
        const INDIVISIBLE = 1 << 4;
        /// It cannot be part of a [`Chunk`](crate::Chunk).
        const NEEDS_WALK = 1 << 5;
        /// The layer itself has a Porter-Duff operator or a mask mode.
        const OPERATES = 1 << 6;
        /// A layer in it is snapped, or has [`snap`](plyfold_tree::Layer::snap).
        const SNAPS = 1 << 7;
        /// The layer itself clears all of its parent outside its bounds.
        const UNBOUNDED = 1 << 8;
    }
}

impl Traits {
    /// Those that tell how a layer mixes with its siblings. Its parent does not pass them on.
    pub(crate) const OF_MIXING: Self = Self::BLENDS.union(Self::OPERATES).union(Self::UNBOUNDED);
}

/// The sum of some layers, in one space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Totals {
    /// The box around all that they draw.
    pub bounds: Bounds,
    /// The largest rectangle known to be opaque; of equals, the highest and then the leftmost.
    pub opaque: Bounds,
    /// The area of all contents, overlaps counted each time.
    pub paint_area: f64,
    /// How many they are.
    pub layers: u32,
    /// What holds of any of them.
    pub traits: Traits,
}

impl Totals {
    /// One layer that draws once over `bounds`, and may hide all of that.
    #[inline]
    pub(crate) fn of_one(bounds: Bounds, is_opaque: bool, traits: Traits) -> Self {
        Self {
            bounds,
            opaque: if is_opaque { bounds } else { Bounds::EMPTY },
            paint_area: bounds.area(),
            layers: 1,
            traits,
        }
    }

    #[inline]
    pub(crate) fn and(self, other: &Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            opaque: if is_larger(other.opaque, self.opaque) {
                other.opaque
            } else {
                self.opaque
            },
            paint_area: self.paint_area + other.paint_area,
            layers: self.layers.saturating_add(other.layers),
            traits: self.traits | other.traits,
        }
    }

    /// Whether they have any of `traits`.
    #[inline]
    pub fn has(&self, traits: Traits) -> bool {
        self.traits.intersects(traits)
    }
}

/// Subpixel text shows which rectangle wins, so that must not depend on the order of a sum.
#[inline]
fn is_larger(one: Bounds, other: Bounds) -> bool {
    let rank = |rect: Bounds| (rect.area(), -rect.min.y, -rect.min.x, rect.max.x);
    !one.is_empty() && rank(one) > rank(other)
}
