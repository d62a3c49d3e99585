//! Planes as projected, and how two of them lie to each other.
//!
//! A projected plane, a *sheet*, is a convex polygon whose depth is linear in the pixel's position.
//! How two sheets lie depends on those two alone, and on neither the damage nor any cut.

use plyfold_geometry::glam::{DVec2, DVec3};
use plyfold_geometry::{Bounds, HalfPlane, Homography, Polygon};
use plyfold_model::{Plane, Primitive, Traits};

use crate::Banks;

/// Depths that are closer than this are equal.
pub(super) const THICKNESS: f64 = 2e-3;
/// Moves a cut off the pixel centres that round numbers would put it on.
pub(super) const NUDGE: f64 = 1.0 / 173.0;
/// An anti-aliased line colours the pixels whose centres are this near, across or down.
pub(super) const FRINGE: f64 = 0.5 + NUDGE;
/// Sheets that meet at their edges share pixels up to this far beyond the line where they do.
const HINGE: f64 = 1.0;
/// An edge runs beside a line if the cosine of the angle between them is at least this.
const BESIDE: f64 = 0.9;
/// Planes are ordered within this distance of their parent's origin. It does not depend on the
/// damage, so neither does the order of two edges that share a pixel.
const FARTHEST: f64 = 1e6;
/// The direction of an edge that is shorter than this is noise.
const SHORTEST_EDGE: f64 = 1e-3;

pub(super) struct Sheet {
    /// Of coplanar sheets, that with the higher one is in front.
    pub(super) number: u32,
    polygon: Polygon,
    /// The polygon with its fringe: it holds the centre of each pixel that the plane may colour.
    pub(super) reach: Polygon,
    /// Depth toward the viewer at (x, y, 1).
    pub(super) depth: DVec3,
    /// The same for 1 / w, which falls to zero at the plane's horizon.
    pub(super) nearness: DVec3,
    /// Whether it can fade out along a cut. It cannot if it must see what is behind it, or has
    /// overlapping items that no view can hold.
    pub(super) can_fade: bool,
}

/// Where one sheet or fragment is, seen from another.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Behind,
    InFront,
    Both,
    Coplanar,
}

/// The values that a linear function takes on a polygon.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Sheet {
    /// `to_view` maps the parent of the plane's context into the view.
    pub(super) fn new(number: u32, plane: &Plane<'_>, to_view: &Homography) -> Option<Self> {
        let whole = plane.to_parent.then(to_view);
        let back = whole.inverse()?;
        let mut polygon = whole.map_polygon(&plane.outline.into());
        let center = if to_view.has_perspective() {
            DVec2::ZERO
        } else {
            to_view.origin()
        };
        let limit = Bounds::around([center]).inflated(DVec2::splat(FARTHEST));
        if !limit.contains(polygon.bounds()) {
            polygon.clip(HalfPlane::sides_of(limit));
        }
        // `then` scales a map without perspective so that w is 1; depth must be divided likewise.
        let own_w = if plane.to_parent.has_perspective() {
            1.0
        } else {
            plane.transform.matrix().w_axis.w
        };
        let joint_w = if whole.has_perspective() {
            1.0
        } else {
            to_view.matrix().row(2).dot(plane.to_parent.matrix().z_axis)
        };
        let depth = back.matrix().transpose() * plane.transform.depth_row() / (own_w * joint_w);
        let Span { low, high } = Span::over(&polygon, depth);
        (!polygon.is_empty() && (high - low).is_finite()).then(|| Self {
            number,
            reach: with_fringe(&polygon),
            polygon,
            depth,
            nearness: back.matrix().row(2),
            can_fade: can_fade(plane),
        })
    }

    /// Where it is from `other`, whose reach must overlap its own.
    #[inline]
    pub(super) fn side_from(&self, other: &Self) -> Side {
        // Most pairs are settled without cutting anything.
        let nearer_by = self.depth - other.depth;
        let shared = Span::over(&self.reach, nearer_by).and(Span::over(&other.reach, nearer_by));
        if shared.low > THICKNESS {
            Side::InFront
        } else if shared.high < -THICKNESS {
            Side::Behind
        } else if shared.side() == Side::Coplanar {
            Side::Coplanar
        } else {
            let overlap = intersection(&self.polygon, &other.polygon);
            if overlap.area() > 1e-6 {
                Span::over(&overlap, nearer_by).side()
            } else {
                self.side_from_neighbor(other)
            }
        }
    }

    /// For sheets that share only pixels of their fringes. The faces of a box do, and cutting them
    /// all along their edges would gain nothing.
    fn side_from_neighbor(&self, other: &Self) -> Side {
        let nearer_by = self.depth - other.depth;
        let shared = Span::over(&intersection(&self.reach, &other.reach), nearer_by);
        if shared.side() != Side::Both {
            return shared.side();
        }
        // Beside a plane that is seen on edge, its depth runs wild.
        let [own, others] = [self, other].map(|it| Span::over(&it.polygon, it.depth));
        if own.low > others.high + THICKNESS {
            return Side::InFront;
        } else if others.low > own.high + THICKNESS {
            return Side::Behind;
        }
        let slack = HINGE * nearer_by.truncate().length();
        match (shared.low < -slack, shared.high > slack) {
            (false, false) if self.number > other.number => Side::InFront,
            (false, true) => Side::InFront,
            (_, false) => Side::Behind,
            (true, true) => Side::Both,
        }
    }

    /// Whether all of it lies in the plane of `other`. Any two that do are coplanar.
    pub(super) fn lies_in(&self, other: &Self) -> bool {
        let is_level = |point: &DVec2| {
            (self.depth - other.depth).dot(point.extend(1.0)).abs() <= THICKNESS / 2.0
        };
        self.reach.points().iter().all(is_level)
    }

    /// Where it is in front of the plane of `other`.
    pub(super) fn in_front_of(&self, other: &Self) -> HalfPlane {
        HalfPlane(self.depth - other.depth).normalized()
    }

    /// The banks of the line on which its plane crosses that of `other`, unless they share no pixel
    /// of that line.
    pub(super) fn banks_with(&self, other: &Self) -> Option<Banks> {
        let in_front = self.in_front_of(other);
        let mut line = intersection(&self.reach, &other.reach);
        line.clip([in_front, in_front.flipped()].map(|side| widened(side, FRINGE)));
        let bank = |outward: DVec2| {
            let edges = sides_of(&self.polygon).chain(sides_of(&other.polygon));
            let edges = edges.map(HalfPlane::normalized);
            let beside = edges.filter(|edge| edge.0.truncate().dot(outward) <= -BESIDE);
            let measured = beside.map(|edge| (edge, Span::over(&line, edge.0)));
            let near = measured.filter(|(_, distance)| distance.low < FRINGE);
            let nearest =
                near.min_by(|(_, a), (_, b)| (a.low + a.high).total_cmp(&(b.low + b.high)));
            nearest.map_or(Banks::NONE.over, |(edge, _)| edge)
        };
        (!line.is_empty()).then(|| Banks {
            over: bank(in_front.0.truncate()),
            under: bank(-in_front.0.truncate()),
        })
    }
}

impl Side {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Behind => Self::InFront,
            Self::InFront => Self::Behind,
            Self::Both | Self::Coplanar => self,
        }
    }
}

impl Span {
    #[inline]
    pub(super) fn over(polygon: &Polygon, function: DVec3) -> Self {
        let points = polygon.points().iter();
        Self::of(points.map(|point| function.dot(point.extend(1.0))))
    }

    #[inline]
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for value in values {
            low = if value < low { value } else { low };
            high = if value > high { value } else { high };
        }
        Self { low, high }
    }

    /// What both hold.
    #[inline]
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
        }
    }

    /// Where a sheet is that is nearer than another by so much.
    fn side(self) -> Side {
        match (self.low < -THICKNESS, self.high > THICKNESS) {
            (true, true) => Side::Both,
            (true, false) => Side::Behind,
            (false, true) => Side::InFront,
            (false, false) => Side::Coplanar,
        }
    }
}

pub(super) fn intersection(a: &Polygon, b: &Polygon) -> Polygon {
    let mut both = a.clone();
    both.clip(sides_of(b));
    both
}

/// The sides of a polygon that can be trusted. They are not normalized.
pub(super) fn sides_of(polygon: &Polygon) -> impl Iterator<Item = HalfPlane> {
    let is_long = |side: &HalfPlane| side.0.truncate().abs().max_element() > SHORTEST_EDGE;
    polygon.sides().filter(is_long)
}

/// The side moved outward, by so many pixels if it is normalized.
pub(super) fn widened(side: HalfPlane, pixels: f64) -> HalfPlane {
    HalfPlane(side.0 + DVec3::Z * pixels)
}

fn with_fringe(polygon: &Polygon) -> Polygon {
    let bounds = polygon.bounds();
    // Not even a sharp corner may reach the centre of a pixel that the plane's damage leaves out.
    let pixels = Bounds::around([bounds.min.floor(), bounds.max.ceil()]);
    let limit = pixels.inflated(DVec2::splat(0.5 - NUDGE));
    let is_corner = |point: &DVec2| bounds.corners().contains(point);
    if polygon.points().len() == 4 && polygon.points().iter().all(is_corner) {
        return bounds
            .inflated(DVec2::splat(FRINGE))
            .intersection(limit)
            .into();
    }
    let outer = |side: HalfPlane| widened(side, FRINGE * side.0.truncate().abs().element_sum());
    let mut reach = Polygon::from(limit);
    reach.clip(sides_of(polygon).map(outer));
    reach
}

fn can_fade(plane: &Plane<'_>) -> bool {
    let node = plane.node;
    match &node.primitive {
        _ if !plane.content_only => !node.has(Traits::READS_BEHIND | Traits::SUBPIXEL),
        // A view of the layer would hold its children too.
        Primitive::Embedded(_) => false,
        Primitive::Path(path) => path.fill_brush().is_none() || path.stroke.is_none(),
        Primitive::Box(content) => content.shadows.is_empty(),
        Primitive::Text(_) => false,
        _ => true,
    }
}
