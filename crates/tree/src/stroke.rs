//! The line along a path. Everything here means what it does in SVG.

use std::sync::Arc;

use plyfold_geometry::Color;

/// How an open subpath or a dash ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineCap {
    /// Flat, at its end.
    #[default]
    Butt,
    /// In half a disc.
    Round,
    /// Flat, half a width past its end.
    Square,
}

/// The outer side of a corner between two segments. A turn inside a curve is always round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineJoin {
    /// A point, or a bevel where the point would pass [`Stroke::miter_limit`].
    #[default]
    Miter,
    /// An arc.
    Round,
    /// Cut flat.
    Bevel,
}

/// A line along a path. It is the union of its parts, so it is no darker where it crosses itself.
///
/// A subpath of no length shows its round or square caps.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stroke {
    /// The line's colour.
    pub color: Color,
    /// The line's width.
    pub width: f64,
    /// Default: butt.
    pub cap: LineCap,
    /// Default: mitre.
    pub join: LineJoin,
    /// A mitre that would be longer than this many widths, from its inner corner to its point, is
    /// a bevel. It is at least 1. Default: [`MITER_LIMIT`](Self::MITER_LIMIT).
    pub miter_limit: f64,
}

impl Stroke {
    /// The default of [`miter_limit`](Self::miter_limit).
    pub const MITER_LIMIT: f64 = 4.0;

    /// A line of this colour and width, with butt caps and mitre joins.
    pub fn new(color: Color, width: f64) -> Self {
        Self {
            color,
            width,
            cap: LineCap::Butt,
            join: LineJoin::Miter,
            miter_limit: Self::MITER_LIMIT,
        }
    }

    /// Sets [`cap`](Self::cap).
    #[must_use]
    pub fn with_cap(self, cap: LineCap) -> Self {
        Self { cap, ..self }
    }

    /// Sets [`join`](Self::join).
    #[must_use]
    pub fn with_join(self, join: LineJoin) -> Self {
        Self { join, ..self }
    }

    /// Sets [`miter_limit`](Self::miter_limit).
    #[must_use]
    pub fn with_miter_limit(self, miter_limit: f64) -> Self {
        Self {
            miter_limit,
            ..self
        }
    }
}

/// A pattern of dashes and gaps along a stroke. Clones are cheap.
///
/// Each subpath starts the pattern anew. A closed one joins its last dash to its first where both
/// reach its start. A dash of no length shows its round or square caps.
#[derive(Clone, Debug, PartialEq)]
pub struct Dashes {
    lengths: Arc<[f64]>,
    offset: f64,
}

impl Dashes {
    /// The lengths of a dash, a gap, a dash and so on. An odd number of them is taken twice. If they
    /// add up to nothing, the line is solid.
    pub fn new(lengths: impl IntoIterator<Item = f64>) -> Self {
        Self {
            lengths: lengths.into_iter().collect(),
            offset: 0.0,
        }
    }

    /// Sets [`offset`](Self::offset).
    #[must_use]
    pub fn with_offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// The lengths, as they were given.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// How far into the pattern a subpath starts. It may be negative. Default: 0.
    pub fn offset(&self) -> f64 {
        self.offset
    }
}
