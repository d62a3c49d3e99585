//! How much of each pixel a shape covers.
//!
//! A row of pixels is cut into strips in which no edge starts, ends or crosses another. What is
//! inside such a strip is trapezoids, whose areas are exact. Where that would take too many strips,
//! thin ones are sampled along their middles.

use glam::{DVec2, DVec3, dvec3};
use plyfold_geometry::{Bounds, Homography, PixelRect, RoundedRect};
use plyfold_tree::FillRule;

use crate::canvas::{Canvas, overlap};
use crate::outline::{self, Contour};

/// How many strips a row is sampled in. A pixel is then off by half of one at most, for each edge.
const THIN_STRIPS: u32 = 256;
/// Edges that change places by less than this many pixels only touch.
const TOUCHING: f64 = 1e-6;

struct Edge {
    top: DVec2,
    bottom: DVec2,
    winding: i32,
}

impl Edge {
    fn crossing(&self, top: f64, bottom: f64) -> Crossing {
        Crossing {
            top_x: self.x_at(top),
            bottom_x: self.x_at(bottom),
            winding: self.winding,
        }
    }

    fn x_at(&self, y: f64) -> f64 {
        self.top.x
            + (self.bottom.x - self.top.x) * ((y - self.top.y) / (self.bottom.y - self.top.y))
    }
}

/// The coverage of a rectangle.
pub(crate) fn of_box(shape: Bounds, map: &Homography, limit: PixelRect) -> Canvas<f32> {
    of_contours(&[shape.corners().to_vec()], FillRule::NonZero, map, limit)
}

/// The coverage of a rectangle whose corners may be rounded.
pub(crate) fn of_rounded(shape: &RoundedRect, map: &Homography, limit: PixelRect) -> Canvas<f32> {
    if shape.is_rounded() {
        let contour = outline::rounded_rect(shape, map);
        of_contours(&[contour], FillRule::NonZero, map, limit)
    } else {
        of_box(shape.rect.into(), map, limit)
    }
}

/// The coverage of a shape, on the part of `limit` that it reaches.
pub(crate) fn of_contours(
    contours: &[Contour],
    rule: FillRule,
    map: &Homography,
    limit: PixelRect,
) -> Canvas<f32> {
    let contours: Vec<Contour> = contours
        .iter()
        .map(|contour| project(contour, map, limit.into()))
        .collect();
    let area = overlap(
        Bounds::around(contours.iter().flatten().copied()).round_out(),
        limit,
    );
    let mut waiting: Vec<Edge> = contours
        .iter()
        .flat_map(|contour| sides(contour))
        .filter_map(edge)
        .collect();
    waiting.sort_by(|a, b| b.top.y.total_cmp(&a.top.y));

    let mut coverage = Canvas::new(area);
    let mut active = Vec::new();
    let mut row = Row {
        rule,
        left: area.min.x.into(),
        steps: vec![0.0; area.x_range().len() + 2],
    };
    for y in area.y_range() {
        let (top, bottom) = (f64::from(y), f64::from(y + 1));
        active.extend(std::iter::from_fn(|| {
            waiting.pop_if(|edge| edge.top.y < bottom)
        }));
        active.retain(|edge| edge.bottom.y > top);

        let ends = active.iter().flat_map(|edge| [edge.top.y, edge.bottom.y]);
        let mut cuts: Vec<f64> = ends.filter(|&y| y > top && y < bottom).collect();
        cuts.extend([top, bottom]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        row.steps.fill(0.0);
        if cuts.len() <= THIN_STRIPS as usize {
            for strip in cuts.windows(2) {
                row.add_strip(&active, strip[0], strip[1]);
            }
        } else {
            row.add_sampled(&active, top, bottom, THIN_STRIPS as usize);
        }

        let mut sum = 0.0;
        coverage.update(
            plyfold_geometry::rect(area.min.x, y, area.width(), 1),
            |x, _, pixel| {
                sum += row.steps[(x - area.min.x) as usize];
                *pixel = if sum < 1e-7 {
                    0.0
                } else {
                    (sum as f32).min(1.0)
                };
            },
        );
    }
    coverage
}

/// Where an edge enters a strip and where it leaves it.
#[derive(Clone)]
struct Crossing {
    top_x: f64,
    bottom_x: f64,
    winding: i32,
}

/// From left to right.
fn sort(crossings: &mut [Crossing]) {
    crossings.sort_by(|a, b| (a.top_x + a.bottom_x).total_cmp(&(b.top_x + b.bottom_x)));
}

/// One row of pixels, as the change in coverage from each to the next.
struct Row {
    rule: FillRule,
    left: f64,
    steps: Vec<f64>,
}

impl Row {
    /// No edge starts or ends inside the strip.
    fn add_strip(&mut self, edges: &[Edge], top: f64, bottom: f64) {
        let spanning = edges
            .iter()
            .filter(|edge| edge.top.y <= top && edge.bottom.y >= bottom);
        let mut crossings: Vec<_> = spanning.map(|edge| edge.crossing(top, bottom)).collect();
        sort(&mut crossings);
        let keep_order = crossings.is_sorted_by(|a, b| {
            a.top_x <= b.top_x + TOUCHING && a.bottom_x <= b.bottom_x + TOUCHING
        });
        if keep_order {
            self.add_inside(&crossings, bottom - top);
        } else if bottom - top <= 1.0 / f64::from(THIN_STRIPS) {
            self.add_sampled(edges, top, bottom, 1);
        } else {
            let middle = top.midpoint(bottom);
            self.add_strip(edges, top, middle);
            self.add_strip(edges, middle, bottom);
        }
    }

    /// Takes each of `count` equal strips to be as it is along its middle.
    fn add_sampled(&mut self, edges: &[Edge], top: f64, bottom: f64, count: usize) {
        let height = (bottom - top) / count as f64;
        let strips_above = |y: f64| (((y - top) / height).round() as usize).min(count);
        let mut strips = vec![Vec::new(); count];
        for edge in edges {
            let (first, end) = (strips_above(edge.top.y), strips_above(edge.bottom.y));
            for (index, strip) in strips.iter_mut().enumerate().take(end).skip(first) {
                let middle = top + (index as f64 + 0.5) * height;
                strip.push(edge.crossing(middle, middle));
            }
        }
        for mut crossings in strips {
            sort(&mut crossings);
            self.add_inside(&crossings, height);
        }
    }

    fn add_inside(&mut self, crossings: &[Crossing], height: f64) {
        let rule = self.rule;
        let inside = |winding: i32| {
            f64::from(if rule == FillRule::EvenOdd {
                winding % 2 != 0
            } else {
                winding != 0
            })
        };
        let mut winding = 0;
        for crossing in crossings {
            let entering = inside(winding + crossing.winding) - inside(winding);
            winding += crossing.winding;
            if entering != 0.0 {
                let (from, to) = (crossing.top_x, crossing.bottom_x);
                self.add_right_of(from.min(to), from.max(to), entering * height);
            }
        }
    }

    /// Adds all that lies to the right of a line which runs from `start` to `end` while it descends
    /// by `height`.
    fn add_right_of(&mut self, start: f64, end: f64, height: f64) {
        let [start, end] =
            [start, end].map(|x| (x - self.left).clamp(0.0, (self.steps.len() - 2) as f64));
        for column in start as usize..=end as usize {
            let (from, to) = (start.max(column as f64), end.min(column as f64 + 1.0));
            let height = if end > start {
                height * (to - from) / (end - start)
            } else {
                height
            };
            let left_of_line = from.midpoint(to) - column as f64;
            self.steps[column] += height * (1.0 - left_of_line);
            self.steps[column + 1] += height * left_of_line;
        }
    }
}

fn edge((from, to): (DVec2, DVec2)) -> Option<Edge> {
    let (top, bottom, winding) = if from.y < to.y {
        (from, to, 1)
    } else {
        (to, from, -1)
    };
    (top.y < bottom.y).then_some(Edge {
        top,
        bottom,
        winding,
    })
}

fn sides<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    corners
        .iter()
        .copied()
        .zip(corners.iter().copied().cycle().skip(1))
}

/// Cuts to `window` before the division by w, which also removes whatever is behind the viewer.
fn project(contour: &[DVec2], map: &Homography, window: Bounds) -> Contour {
    let Bounds { min, max } = window;
    let mut corners: Vec<DVec3> = contour
        .iter()
        .map(|corner| *map.matrix() * corner.extend(1.0))
        .collect();
    for side in [
        dvec3(1.0, 0.0, -min.x),
        dvec3(-1.0, 0.0, max.x),
        dvec3(0.0, 1.0, -min.y),
        dvec3(0.0, -1.0, max.y),
    ] {
        let mut kept = Vec::with_capacity(corners.len() + 1);
        for (from, to) in sides(&corners) {
            let (start, end) = (side.dot(from), side.dot(to));
            if start >= 0.0 {
                kept.push(from);
            }
            if (start >= 0.0) != (end >= 0.0) {
                kept.push((to * start - from * end) / (start - end));
            }
        }
        corners = kept;
    }
    let projected = corners
        .iter()
        .filter(|corner| corner.z > 0.0)
        .map(|corner| corner.truncate() / corner.z);
    projected
        .filter(|corner| corner.is_finite())
        .map(|corner| corner.max(min).min(max))
        .collect()
}
