//! Orders fragments by their height, as far as that goes.
//!
//! Fragments whose spans of height do not overlap need not be compared. Those that do form a
//! *stratum*. Height is first taken toward the viewer. That tells little about a stack of planes
//! which is seen at an angle, so a stratum is measured again, over the plane of one of its members.
//! All that are parallel to that one then have a single height each, however they overlap.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec3;

use super::fragment::Fragment;
use super::sheet::{Sheet, Span, THICKNESS};

/// What height is measured from.
#[derive(Clone, Copy)]
pub(super) struct Ground {
    depth: DVec3,
    /// What a unit of height adds to the depth at (x, y, 1). It is positive wherever it is used.
    unit: DVec3,
}

/// Memory for sorting.
#[derive(Default)]
pub(super) struct Strata(Vec<Measured>);

struct Measured {
    fragment: u32,
    height: Span,
}

impl Ground {
    pub(super) const SCREEN: Self = Self {
        depth: DVec3::ZERO,
        unit: DVec3::Z,
    };

    /// The plane of a sheet, to measure others that lie within `bounds`.
    pub(super) fn of(sheet: &Sheet, bounds: Bounds) -> Self {
        let is_before_horizon = Span::over(&bounds.into(), sheet.nearness).low > 0.0;
        Self {
            depth: sheet.depth,
            unit: if is_before_horizon {
                sheet.nearness
            } else {
                DVec3::Z
            },
        }
    }

    /// The heights within a sheet's thickness. They are highest and lowest at corners.
    #[inline]
    fn heights_of(self, sheet: &Sheet) -> Span {
        Span::of(sheet.reach.points().iter().flat_map(|point| {
            let point = point.extend(1.0);
            let (over, unit) = ((sheet.depth - self.depth).dot(point), self.unit.dot(point));
            [-THICKNESS, THICKNESS].map(|face| (over + face / 2.0) / unit)
        }))
    }
}

impl Strata {
    /// Sorts `list` from the bottom up, and adds the size of each stratum to `sizes`.
    pub(super) fn sort(
        &mut self,
        sheets: &[Sheet],
        fragments: &[Fragment],
        ground: Ground,
        list: &mut [u32],
        sizes: &mut Vec<u32>,
    ) {
        self.0.clear();
        self.0.extend(list.iter().map(|&fragment| Measured {
            fragment,
            height: ground.heights_of(fragments[fragment as usize].sheet_in(sheets)),
        }));
        self.0
            .sort_unstable_by(|a, b| a.height.low.total_cmp(&b.height.low));
        let (mut start, mut top) = (0, f64::NEG_INFINITY);
        for (place, member) in self.0.iter().enumerate() {
            if place > start && member.height.low > top {
                sizes.push((place - start) as u32);
                start = place;
            }
            top = top.max(member.height.high);
            list[place] = member.fragment;
        }
        sizes.push((list.len() - start) as u32);
    }
}
