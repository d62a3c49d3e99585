//! Convex parts of sheets: how two of them lie, and how one is cut.

use plyfold_geometry::{Bounds, HalfPlane, Polygon};
use smallvec::SmallVec;

use super::sheet::{FRINGE, NUDGE, Sheet, Side, Span, intersection, widened};
use crate::{Banks, CutEdge};

/// A cut that passes a fragment at this distance, in pixels, takes nothing from it.
const CLEAR_OF_CUT: f64 = 0.75;
/// A corner that is no further than this beyond a line lies on it.
const ON_LINE: f64 = 1e-6;
/// Crossings that are this near to each other, in pixels, are one line.
const SAME_LINE: f64 = 0.01;

/// A convex part of a sheet.
#[derive(Clone)]
pub(super) struct Fragment {
    /// Its sheet's place in the list of all.
    pub(super) sheet: u32,
    /// The lines that it was cut along, the earliest first, by their places in the list of all.
    pub(super) cuts: SmallVec<[u32; 16]>,
    /// What the cuts leave of the sheet's reach.
    pub(super) reach: Polygon,
    /// The box around that.
    pub(super) bounds: Bounds,
    /// Whether it is known to share pixels with a coplanar fragment.
    pub(super) is_stacked: bool,
    /// What crossings alone leave of the sheet's reach, up to their very lines, once it has any.
    core: Option<Polygon>,
}

#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub(crate) side: HalfPlane,
    pub(crate) edge: CutEdge,
    /// Whether planes cross there.
    is_crossing: bool,
}

/// Where to put a fragment, or how to cut it.
#[allow(clippy::large_enum_variant, reason = "none is ever stored")]
#[derive(Clone, Copy)]
pub(super) enum Verdict {
    Inside,
    Outside,
    /// The part that the first cut leaves is inside, and the other outside.
    Cut([Cut; 2]),
}

impl Fragment {
    pub(super) fn new(sheet: u32, reach: Polygon, cuts: SmallVec<[u32; 16]>) -> Self {
        Self {
            sheet,
            cuts,
            bounds: reach.bounds(),
            reach,
            is_stacked: false,
            core: None,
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
        let side = self.side_from(other, sheets);
        if side != Side::Both {
            return Some(side);
        }
        // They cross, but perhaps not here.
        let (own, others) = (self.sheet_in(sheets), other.sheet_in(sheets));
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

    /// Where it is from `other`, whatever pixels either was [divided](Self::divide) to.
    #[inline]
    pub(super) fn side_from(&self, other: &Self, sheets: &[Sheet]) -> Side {
        let (own, others) = (self.sheet_in(sheets), other.sheet_in(sheets));
        let side = own.side_from(others);
        if side != Side::Both {
            return side;
        }
        let by_own = self.side_of_core(own, others);
        let by_others = other.side_of_core(others, own).map(Side::opposite);
        let side = if own.number > others.number {
            by_own.or(by_others)
        } else {
            by_others.or(by_own)
        };
        side.unwrap_or(Side::Both)
    }

    /// The side of a sheet's plane that earlier crossings have left it on, if they have. It is not
    /// cut again where it only fades out: many planes through one line or point would else double
    /// their fragments with each cut.
    pub(super) fn side_of_core(&self, own: &Sheet, other: &Sheet) -> Option<Side> {
        let distance = Span::over(self.core.as_ref()?, own.in_front_of(other).0);
        if distance.low >= -SAME_LINE {
            Some(Side::InFront)
        } else {
            (distance.high <= SAME_LINE).then_some(Side::Behind)
        }
    }

    /// Gives each of its pixels to one side of a line, which must be normalized.
    pub(super) fn divide(&self, side: HalfPlane) -> Verdict {
        self.choose([side, side.flipped()].map(|side| Cut {
            side,
            edge: CutEdge::Hard,
            is_crossing: false,
        }))
    }

    /// Cuts it where it crosses the plane of a sheet. The part in front is the inside. Without
    /// `banks`, the line does not show and need not be smooth.
    pub(super) fn cross(&self, sheets: &[Sheet], sheet: usize, banks: Option<Banks>) -> Verdict {
        let own = self.sheet_in(sheets);
        let line = own.in_front_of(&sheets[sheet]);
        let (line, over, under) = match banks.filter(|_| own.can_fade) {
            Some(banks) => (line, CutEdge::Over(banks), CutEdge::Under(banks)),
            None => (widened(line, NUDGE), CutEdge::Hard, CutEdge::Hard),
        };
        self.choose(
            [(line, over), (line.flipped(), under)].map(|(side, edge)| Cut {
                side,
                edge,
                is_crossing: true,
            }),
        )
    }

    /// Two opposite cuts are made only if each leaves something.
    fn choose(&self, [inside, outside]: [Cut; 2]) -> Verdict {
        let leaves_any = |cut: Cut| Span::over(&self.reach, cut.reach().0).high > ON_LINE;
        if !leaves_any(outside) {
            Verdict::Inside
        } else if !leaves_any(inside) {
            Verdict::Outside
        } else {
            Verdict::Cut([inside, outside])
        }
    }

    /// What `cut` leaves of it. That is added to `all_cuts`.
    pub(super) fn part(&self, sheet: &Sheet, cut: Cut, all_cuts: &mut Vec<Cut>) -> Self {
        let reach = self.reach.clipped(cut.reach());
        let still_cuts = |&earlier: &u32| {
            Span::over(&reach, all_cuts[earlier as usize].side.0).low < CLEAR_OF_CUT
        };
        let earlier = self.cuts.iter().copied().filter(still_cuts);
        let cuts = earlier.chain([all_cuts.len() as u32]).collect();
        all_cuts.push(cut);
        Self {
            is_stacked: self.is_stacked,
            core: if cut.is_crossing {
                Some(self.core.as_ref().unwrap_or(&sheet.reach).clipped(cut.side))
            } else {
                self.core.clone()
            },
            ..Self::new(self.sheet, reach, cuts)
        }
    }
}

impl Cut {
    /// The side that holds the centre of each pixel of which it leaves anything.
    fn reach(self) -> HalfPlane {
        match self.edge {
            CutEdge::Hard => self.side,
            CutEdge::Over(_) | CutEdge::Under(_) => widened(self.side, FRINGE),
        }
    }
}
