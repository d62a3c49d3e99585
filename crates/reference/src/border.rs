//! The colour of a box's border: which side a point belongs to, and whether a mark lies on it.
//!
//! The middle of the inner rectangle divides a box into four quarters. In each, the mitre divides
//! the two sides that meet there. Both ends of a side have a mark, and the marks between them are
//! evenly spaced, so a point only needs to know how far it is from one end.

use std::f64::consts::FRAC_PI_4;

use glam::{DVec2, Vec2Swizzles, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography};
use plyfold_tree::{BorderSide, BorderStyle, BoxContent};

use crate::grid::points_in_layer;

/// For each corner, clockwise from the top left: the side that runs across, and the one that runs
/// down.
const SIDES_AT: [[usize; 2]; 4] = [[0, 3], [0, 1], [2, 1], [2, 3]];
/// For each corner, the way into the box.
const INWARD: [DVec2; 4] = [
    dvec2(1.0, 1.0),
    dvec2(-1.0, 1.0),
    dvec2(-1.0, -1.0),
    dvec2(1.0, -1.0),
];

pub(crate) struct Border {
    sides: [BorderSide; 4],
    outer: Bounds,
    /// Where the quarters meet.
    middle: DVec2,
    /// Those of the line along the middle of the border.
    radii: [DVec2; 4],
}

impl Border {
    pub(crate) fn new(content: &BoxContent) -> Self {
        let (mut sides, radii) = (content.border, content.shape.used_radii());
        let [outer, inner] = [content.shape, content.inner_shape()].map(|it| Bounds::from(it.rect));
        // Sides that are too wide for the box have shrunk.
        let (before, after) = (inner.min - outer.min, outer.max - inner.max);
        for (side, width) in sides.iter_mut().zip([before.y, after.x, after.y, before.x]) {
            side.width = width;
        }
        let halfway = |corner: usize| {
            let widths = widths_at(&sides, corner);
            if radii[corner].cmpgt(widths).all() {
                radii[corner] - widths / 2.0
            } else {
                DVec2::ZERO
            }
        };
        Self {
            sides,
            outer,
            middle: inner.center(),
            radii: [0, 1, 2, 3].map(halfway),
        }
    }

    /// The premultiplied colour of a pixel, if the border were to cover all of it.
    pub(crate) fn color(&self, to_layer: &Homography, x: i32, y: i32) -> Vec4 {
        let color = self.sides[0].color;
        let is_plain = |side: &BorderSide| side.color == color && side.style == BorderStyle::Solid;
        if self.sides.iter().all(is_plain) {
            return color.premultiplied();
        }
        let colors = points_in_layer(to_layer, x, y).filter_map(|point| self.color_at(point));
        let (sum, count) = colors.fold((Vec4::ZERO, 0.0), |(sum, count), color| {
            (sum + color, count + 1.0)
        });
        sum / f32::max(count, 1.0)
    }

    /// `None` in a quarter that has no border.
    fn color_at(&self, point: DVec2) -> Option<Vec4> {
        let corner = match (point.x < self.middle.x, point.y < self.middle.y) {
            (true, true) => 0,
            (false, true) => 1,
            (false, false) => 2,
            (true, false) => 3,
        };
        let widths = widths_at(&self.sides, corner);
        let inward = (point - self.outer.corners()[corner]) * INWARD[corner];
        let runs_across =
            widths.x == 0.0 || (widths.y > 0.0 && inward.y * widths.x < inward.x * widths.y);
        let [across, down] = SIDES_AT[corner];
        let side = if runs_across { across } else { down };
        // The arc at the side's other end may reach into this quarter.
        let (axis, other) = (side % 2, if corner == side { (side + 1) % 4 } else { side });
        let from_line = |end: usize| {
            (point - self.outer.corners()[end]) * INWARD[end] - widths_at(&self.sides, end) / 2.0
        };
        let is_on_other =
            self.radii[other] != DVec2::ZERO && from_line(other)[axis] < self.radii[other][axis];
        let end = if is_on_other { other } else { corner };
        let place = if runs_across {
            Place::of(from_line(end), self.radii[end])
        } else {
            Place::of(from_line(end).yx(), self.radii[end].yx())
        };
        let BorderSide { width, color, .. } = self.sides[side];
        (width > 0.0).then(|| color.premultiplied() * f32::from(self.is_marked(side, place)))
    }

    fn is_marked(&self, side: usize, place: Place) -> bool {
        let BorderSide { width, style, .. } = self.sides[side];
        let spacing = |widths: f64| {
            let length = self.length(side);
            length / (length / (widths * width)).round().max(1.0)
        };
        let from_mark = |spacing: f64| place.along - spacing * (place.along / spacing).round();
        match style {
            BorderStyle::Dashed => from_mark(spacing(3.0)).abs() <= spacing(3.0) / 3.0,
            BorderStyle::Dotted => from_mark(spacing(2.0)).hypot(place.aside) <= width / 2.0,
            _ => true,
        }
    }

    /// Along the middle of a side, from the middle of one corner to that of the next.
    fn length(&self, side: usize) -> f64 {
        let axis = side % 2;
        let lost = [side, (side + 1) % 4].map(|corner| {
            let radius = self.radii[corner];
            widths_at(&self.sides, corner)[axis] / 2.0 + radius[axis] - mean(radius) * FRAC_PI_4
        });
        (self.outer.size()[axis] - lost[0] - lost[1]).max(f64::MIN_POSITIVE)
    }
}

/// Where a point is, seen from the line along the middle of a side.
#[derive(Clone, Copy)]
struct Place {
    /// How far it is from the middle of the corner.
    along: f64,
    /// How far it is off the line.
    aside: f64,
}

impl Place {
    /// For a line that runs along the x axis, and turns into the y axis with these radii.
    fn of(point: DVec2, radius: DVec2) -> Self {
        if radius == DVec2::ZERO || point.cmpge(radius).any() {
            return Self {
                along: mean(radius) * FRAC_PI_4 + point.x - radius.x,
                aside: point.y,
            };
        }
        let outward = (radius - point) / radius;
        let on_line = radius - outward.normalize() * radius;
        Self {
            along: mean(radius) * (FRAC_PI_4 - outward.x.atan2(outward.y)),
            aside: point.distance(on_line),
        }
    }
}

/// How far the border reaches in from a corner, across and down.
fn widths_at(sides: &[BorderSide; 4], corner: usize) -> DVec2 {
    let [across, down] = SIDES_AT[corner];
    dvec2(sides[down].width, sides[across].width)
}

fn mean(radius: DVec2) -> f64 {
    radius.x.midpoint(radius.y)
}
