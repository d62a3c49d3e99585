//! Convex parts of sheets: how two of them lie, and how one is cut.

use plyfold_geometry::glam::DVec3;
use plyfold_geometry::{Bounds, HalfPlane, Polygon};
use smallvec::SmallVec;

use super::sheet::{FRINGE, NUDGE, Sheet, Side, Span, intersection};
use crate::CutEdge;

/// A cut that passes a fragment at this distance, in pixels, takes nothing from it.
const CLEAR_OF_CUT: f64 = 0.75;
/// A corner that is no further than this beyond a line lies on it.
const ON_LINE: f64 = 1e-6;

/// A convex part of a sheet.
pub(crate) struct Fragment {
    /// Its sheet's place in the list of all.
    pub(super) sheet: u32,
    /// The lines that it was cut along, the earliest first.
    pub(crate) cuts: SmallVec<[Cut; 4]>,
    /// What the cuts leave of the sheet's reach.
    pub(super) reach: Polygon,
    /// The box around that.
    pub(crate) bounds: Bounds,
    /// Whether it is known to share pixels with a coplanar fragment.
    pub(super) is_stacked: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub(crate) side: HalfPlane,
    pub(crate) edge: CutEdge,
}

/// What a line makes of a fragment.
#[allow(clippy::large_enum_variant, reason = "it is taken apart at once")]
pub(super) enum Parts {
    Inside,
    Outside,
    Both { inside: Fragment, outside: Fragment },
}

impl Fragment {
    pub(super) fn new(sheet: u32, reach: Polygon, cuts: SmallVec<[Cut; 4]>) -> Self {
        Self {
            sheet,
            cuts,
            bounds: reach.bounds(),
            reach,
            is_stacked: false,
        }
    }

    #[inline]
    pub(super) fn sheet_in<'a>(&self, sheets: &'a [Sheet]) -> &'a Sheet {
        &sheets[self.sheet as usize]
    }

    /// Where it is from `other` on the pixels that they share, if there are any.
    pub(super) fn compare(&self, other: &Self, sheets: &[Sheet]) -> Option<Side> {
        if !self.reach.overlaps(&other.reach) {
            return None;
        }
        let (own, others) = (self.sheet_in(sheets), other.sheet_in(sheets));
        let side = own.side_from(others);
        if side != Side::Both {
            return Some(side);
        }
        // The sheets cross, but perhaps not here.
        let shared = intersection(&self.reach, &other.reach);
        let distance = Span::over(&shared, own.in_front_of(others).0);
        Some(if distance.low >= FRINGE {
            Side::InFront
        } else if distance.high <= -FRINGE {
            Side::Behind
        } else {
            Side::Both
        })
    }

    /// Gives each of its pixels to one side of a line, which must be normalized.
    pub(super) fn divide(&self, side: HalfPlane) -> Parts {
        self.cut(side, [CutEdge::Hard; 2], 0.0)
    }

    /// Cuts it where it crosses the plane of `other`. The part in front is the inside.
    pub(super) fn cross(&self, other: &Sheet, sheets: &[Sheet]) -> Parts {
        let own = self.sheet_in(sheets);
        let in_front = own.in_front_of(other);
        if own.can_fade {
            self.cut(in_front, [CutEdge::Over, CutEdge::Under], FRINGE)
        } else {
            self.divide(widened(in_front, NUDGE))
        }
    }

    /// Each part reaches `overlap` pixels beyond the line.
    fn cut(&self, side: HalfPlane, [inner, outer]: [CutEdge; 2], overlap: f64) -> Parts {
        let distance = Span::over(&self.reach, side.0);
        if distance.low >= overlap - ON_LINE {
            return Parts::Inside;
        } else if distance.high <= ON_LINE - overlap {
            return Parts::Outside;
        }
        let part = |side: HalfPlane, edge| {
            let reach = self.reach.clipped(widened(side, overlap));
            let still_cuts = |cut: &Cut| Span::over(&reach, cut.side.0).low < CLEAR_OF_CUT;
            let earlier = self.cuts.iter().copied().filter(still_cuts);
            let cuts = earlier.chain([Cut { side, edge }]).collect();
            Self {
                is_stacked: self.is_stacked,
                ..Self::new(self.sheet, reach, cuts)
            }
        };
        Parts::Both {
            inside: part(side, inner),
            outside: part(side.flipped(), outer),
        }
    }
}

fn widened(side: HalfPlane, pixels: f64) -> HalfPlane {
    HalfPlane(side.0 + DVec3::Z * pixels)
}
