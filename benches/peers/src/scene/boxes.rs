//! Boxes. WebRender takes them whole. For the Vellos they are cut into parts, whose outlines are
//! built before any clock runs.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};
use std::rc::Rc;

use anyhow::Result;
use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Color, RoundedRect};
use plyfold_tree::{BorderSide, BorderStyle, BoxContent, BoxShadow};
use vello_gpu::kurbo::{Arc, BezPath, Cap, Point, Rect, Shape as _, Stroke, Vec2};
use vello_gpu::peniko::Fill;

use super::{Ink, Shape};

/// No peer draws a shadow further than this from its shape, in standard deviations.
const SHADOW_REACH: f64 = 6.0;
/// How far an outline may be off its arcs.
const TOLERANCE: f64 = 0.1;

/// The name of what the Vellos cannot draw.
type Refusal = &'static str;

#[derive(PartialEq)]
pub struct StyledBox {
    pub content: BoxContent,
    /// From the back.
    pub parts: Result<Vec<Part>, Refusal>,
    /// Around all that it paints.
    pub bounds: Rect,
}

#[derive(PartialEq)]
pub enum Part {
    Rect(Rect, Ink),
    Shape(Shape),
    Shadow(Blur),
    /// All that is outside the blur, and inside the outline.
    InsetShadow(Blur, BezPath),
    /// A part that shows only inside the outline.
    Clipped(Box<Part>, BezPath),
}

/// A blurred rounded rectangle.
#[derive(PartialEq)]
pub struct Blur {
    pub rect: Rect,
    pub radius: f32,
    /// What the Vellos call the standard deviation. Their edge is `erf(x / std_dev)`, so it is √2
    /// times the true one.
    pub std_dev: f32,
    pub color: Color,
}

impl StyledBox {
    pub(super) fn new(content: &BoxContent) -> Result<Self> {
        let reach = |shadow: &BoxShadow| {
            let margin = shadow.sigma * SHADOW_REACH + 1.0;
            rect(&content.shape_of(shadow)).inflate(margin, margin)
        };
        let outer_shadows = content.shadows.iter().filter(|shadow| !shadow.inset);
        let bounds = outer_shadows.fold(rect(&content.shape), |all, it| all.union(reach(it)));
        Ok(Self {
            content: content.clone(),
            parts: parts(content, Ink::new(&content.fill)?, bounds),
            bounds,
        })
    }
}

fn parts(content: &BoxContent, fill: Ink, bounds: Rect) -> Result<Vec<Part>, Refusal> {
    let mut parts = Vec::new();
    let shadows = content.shadows.iter().rev();
    for shadow in shadows.clone().filter(|shadow| !shadow.inset) {
        parts.push(outer_shadow(content, shadow, bounds)?);
    }
    if !content.fill.is_clear() {
        parts.push(solid(&fill_shape(content), fill));
    }
    add_border(content, &mut parts)?;
    for shadow in shadows.filter(|shadow| shadow.inset) {
        parts.push(inset_shadow(content, shadow)?);
    }
    Ok(parts)
}

/// As in browsers, a rounded fill ends under an opaque border, so that it does not bleed through
/// the border's smooth edge.
fn fill_shape(content: &BoxContent) -> RoundedRect {
    let hides_fill = |side: &BorderSide| side.color.is_opaque() && side.style == BorderStyle::Solid;
    if content.shape.is_rounded() && content.border.iter().all(hides_fill) {
        middle_of_border(content)
    } else {
        content.shape
    }
}

fn middle_of_border(content: &BoxContent) -> RoundedRect {
    let outer_half = |side: BorderSide| BorderSide::new(side.width / 2.0, side.color);
    let halved = content
        .clone()
        .with_border_sides(content.border.map(outer_half));
    halved.inner_shape()
}

fn outer_shadow(content: &BoxContent, shadow: &BoxShadow, bounds: Rect) -> Result<Part, Refusal> {
    let shape = content.shape_of(shadow);
    let part = if shadow.sigma > 0.0 {
        Part::Shadow(blur(&shape, shadow)?)
    } else {
        solid(&shape, Ink::Color(shadow.color))
    };
    if content.fill.is_opaque() {
        return Ok(part);
    }
    let outside = with_hole(bounds.to_path(TOLERANCE), &content.shape);
    Ok(Part::Clipped(Box::new(part), outside))
}

fn inset_shadow(content: &BoxContent, shadow: &BoxShadow) -> Result<Part, Refusal> {
    let (inner, hole) = (content.inner_shape(), content.shape_of(shadow));
    if shadow.sigma > 0.0 {
        return Ok(Part::InsetShadow(blur(&hole, shadow)?, outline(&inner)));
    }
    let around = rect(&inner).union(rect(&hole)).to_path(TOLERANCE);
    let shade = filled(with_hole(around, &hole), Ink::Color(shadow.color));
    Ok(Part::Clipped(Box::new(shade), outline(&inner)))
}

fn blur(shape: &RoundedRect, shadow: &BoxShadow) -> Result<Blur, Refusal> {
    let radii = shape.used_radii();
    if radii != [DVec2::splat(radii[0].x); 4] {
        return Err("shadows with unequal corners");
    }
    Ok(Blur {
        rect: rect(shape),
        radius: radii[0].x as f32,
        std_dev: (shadow.sigma * SQRT_2) as f32,
        color: shadow.color,
    })
}

fn add_border(content: &BoxContent, parts: &mut Vec<Part>) -> Result<(), Refusal> {
    let sides = content.border.iter().filter(|side| side.width > 0.0);
    let Some(first) = sides.clone().next() else {
        return Ok(());
    };
    if sides.clone().any(|side| side.style != BorderStyle::Solid) {
        if content.border != [*first; 4] {
            return Err("dashed borders with unequal sides");
        }
        parts.push(dashed_border(content, first)?);
    } else if sides.clone().all(|side| side.color == first.color) {
        let ring = with_hole(outline(&content.shape), &content.inner_shape());
        parts.push(filled(ring, Ink::Color(first.color)));
    } else if content.shape.is_rounded() {
        return Err("rounded borders of several colours");
    } else {
        let [outer, inner] = [content.shape, content.inner_shape()].map(|it| corners(rect(&it)));
        for (start, side) in content.border.iter().enumerate() {
            let end = (start + 1) % 4;
            let mut trapezoid = BezPath::new();
            trapezoid.move_to(outer[start]);
            for corner in [outer[end], inner[end], inner[start]] {
                trapezoid.line_to(corner);
            }
            trapezoid.close_path();
            parts.extend((side.width > 0.0).then(|| filled(trapezoid, Ink::Color(side.color))));
        }
    }
    Ok(())
}

/// A stroke along the middle of the border. The marks have plyfold's length but not its phase.
fn dashed_border(content: &BoxContent, side: &BorderSide) -> Result<Part, Refusal> {
    let width = side.width;
    let (cap, pattern) = match side.style {
        BorderStyle::Dashed => (Cap::Butt, [2.0 * width, width]),
        // A dash without length has no direction for its caps.
        BorderStyle::Dotted => (Cap::Round, [0.01 * width, 1.99 * width]),
        _ => return Err("this border style"),
    };
    let style = Stroke::new(width).with_caps(cap).with_dashes(0.0, pattern);
    Ok(Part::Shape(Shape {
        path: Rc::new(outline(&middle_of_border(content))),
        fill: None,
        stroke: Some((Ink::Color(side.color), style)),
        bounds: rect(&content.shape),
    }))
}

fn solid(shape: &RoundedRect, ink: Ink) -> Part {
    if shape.is_rounded() {
        filled(outline(shape), ink)
    } else {
        Part::Rect(rect(shape), ink)
    }
}

fn filled(path: BezPath, ink: Ink) -> Part {
    Part::Shape(Shape {
        bounds: path.control_box(),
        path: Rc::new(path),
        fill: Some((ink, Fill::NonZero)),
        stroke: None,
    })
}

/// The hole runs the other way round, so it is one by either fill rule.
fn with_hole(mut around: BezPath, hole: &RoundedRect) -> BezPath {
    around.extend(outline(hole).reverse_subpaths());
    around
}

/// Clockwise. A corner may be elliptical, as it is inside a border with unequal sides.
fn outline(shape: &RoundedRect) -> BezPath {
    let (corners, radii) = (corners(rect(shape)), shape.used_radii());
    let mut path = BezPath::new();
    path.move_to(corners[0] + (0.0, radii[0].y));
    let inward = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
    for (index, (x, y)) in inward.into_iter().enumerate() {
        let radius = Vec2::new(radii[index].x, radii[index].y);
        let center = corners[index] + (x * radius.x, y * radius.y);
        let angle = PI + FRAC_PI_2 * index as f64;
        if index > 0 {
            let (sin, cos) = angle.sin_cos();
            path.line_to(center + (cos.round() * radius.x, sin.round() * radius.y));
        }
        if radius != Vec2::ZERO {
            path.extend(Arc::new(center, radius, angle, FRAC_PI_2, 0.0).append_iter(TOLERANCE));
        }
    }
    path.close_path();
    path
}

/// Clockwise from the top left.
fn corners(Rect { x0, y0, x1, y1 }: Rect) -> [Point; 4] {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from)
}

fn rect(RoundedRect { rect, .. }: &RoundedRect) -> Rect {
    Rect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y)
}

#[cfg(test)]
mod tests {
    use plyfold_geometry::{Size, Vector};

    use super::*;

    fn shape(radius: f64) -> RoundedRect {
        RoundedRect::new(plyfold_geometry::rect(0.0, 0.0, 40.0, 20.0), radius)
    }

    #[test]
    fn an_outline_has_the_area_of_its_elliptical_corners() {
        let shape = RoundedRect::with_radii(shape(0.0).rect, [Size::new(20.0, 10.0); 4]);
        assert!((outline(&shape).area() - PI * 200.0).abs() < 1.0);
    }

    #[test]
    fn a_shadow_is_cut_out_only_under_a_fill_that_it_would_show_through() {
        let shadow = BoxShadow::new(Vector::zero(), 2.0, Color::BLACK);
        let parts = |fill| {
            let content = BoxContent::new(shape(4.0), fill).with_shadow(shadow);
            StyledBox::new(&content).unwrap().parts.unwrap()
        };
        assert!(matches!(
            parts(Color::WHITE)[..],
            [Part::Shadow(_), Part::Shape(_)]
        ));
        assert!(matches!(parts(Color::TRANSPARENT)[..], [Part::Clipped(..)]));
    }

    #[test]
    fn a_border_of_several_colours_is_refused_only_around_rounded_corners() {
        let sides = [Color::BLACK, Color::WHITE, Color::BLACK, Color::WHITE];
        let parts = |radius| {
            let content = BoxContent::new(shape(radius), Color::WHITE)
                .with_border_sides(sides.map(|color| BorderSide::new(2.0, color)));
            StyledBox::new(&content).unwrap().parts.map(|it| it.len())
        };
        assert_eq!(parts(0.0), Ok(5));
        assert_eq!(parts(4.0), Err("rounded borders of several colours"));
    }
}
