//! What a drawing grows to once its references are followed.
//!
//! Ten elements that each use the one before ten times make ten billion. Each element is weighed
//! once here, so that is found at once.

use rustc_hash::FxHashMap;
use svgtypes::{PathParser, PathSegment};
use usvg::roxmltree::{Document, Node, NodeId};

use super::style::{Styles, check_rules_tried};
use super::{href, position, urls};
use crate::source::too_many_elements;
use crate::{SvgError, limits};

/// What a curve is worth in bytes of path data.
const CURVE_BYTES: f64 = 32.0;
const STOP_BYTES: usize = 32;
const SHAPES: &[&str] = &[
    "circle", "ellipse", "line", "path", "polygon", "polyline", "rect", "text",
];
/// usvg's parser of paths recurses at each arc or `Z` in a row that draws nothing.
const LONGEST_IDLE_SERIES: usize = 100_000;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    elements: u64,
    bytes: u64,
    /// At most so many points of its shapes may get a marker.
    vertices: u64,
    /// How many of its elements may be painted.
    shapes: u64,
    depth: usize,
}

impl Cost {
    pub(crate) fn of_bytes(bytes: usize) -> Self {
        Self {
            bytes: bytes as u64,
            ..Self::default()
        }
    }

    /// What each shape pays for a gradient of this cost: a copy of its stops.
    fn of_stops(self) -> Self {
        Self::of_bytes(self.elements as usize * STOP_BYTES)
    }

    /// Adds what is inside an element, or beside a drawing.
    pub(crate) fn add(&mut self, other: Self) -> Result<(), SvgError> {
        self.add_times(other, 1)
    }

    fn add_times(&mut self, other: Self, times: u64) -> Result<(), SvgError> {
        let sum = |own: u64, other: u64| own.saturating_add(other.saturating_mul(times));
        self.elements = sum(self.elements, other.elements);
        self.bytes = sum(self.bytes, other.bytes);
        self.vertices = sum(self.vertices, other.vertices);
        self.shapes = sum(self.shapes, other.shapes);
        self.depth = self.depth.max(other.depth + 1);
        if self.elements > limits::ELEMENTS {
            return Err(too_many_elements());
        }
        if self.bytes > limits::USED_BYTES {
            return Err(SvgError::limit(format!(
                "its paths and images are larger than the limit of {} MiB, counting each use of one",
                limits::USED_BYTES >> 20
            )));
        }
        Ok(())
    }
}

pub(super) fn of<'a>(document: &'a Document<'a>, styles: &Styles<'a>) -> Result<Cost, SvgError> {
    let mut ids = FxHashMap::default();
    for element in document.descendants() {
        if let Some(id) = element.attribute("id") {
            ids.entry(id).or_insert(element);
        }
    }
    let mut scale = Scale {
        styles,
        ids,
        known: FxHashMap::default(),
    };
    let cost = scale.weigh(document.root_element(), 0)?;
    check_rules_tried(styles.rules.len(), cost.elements)?;
    Ok(cost)
}

struct Scale<'a, 's> {
    styles: &'s Styles<'a>,
    ids: FxHashMap<&'a str, Node<'a, 'a>>,
    /// Of the elements that have an id.
    known: FxHashMap<NodeId, Cost>,
}

impl<'a> Scale<'a, '_> {
    fn weigh(&mut self, element: Node<'a, 'a>, depth: usize) -> Result<Cost, SvgError> {
        let known = self.known.get(&element.id()).copied();
        if depth + known.map_or(0, |cost| cost.depth) > limits::DEPTH {
            let cause = format!(
                "the nesting is deeper than the limit of {} elements, counting references",
                limits::DEPTH
            );
            return Err(SvgError::limit(cause).at(position(element)));
        }
        if let Some(cost) = known {
            return Ok(cost);
        }
        let has_id = element.has_attribute("id");
        if has_id {
            // A reference that leads back here is ignored, so it costs nothing.
            self.known.insert(element.id(), Cost::default());
        }
        let cost = self
            .weigh_anew(element, depth)
            .map_err(|error| match error.position {
                Some(_) => error,
                None => error.at(position(element)),
            })?;
        if has_id {
            self.known.insert(element.id(), cost);
        }
        Ok(cost)
    }

    fn weigh_anew(&mut self, element: Node<'a, 'a>, depth: usize) -> Result<Cost, SvgError> {
        let mut cost = Cost::default();
        cost.add(own_cost(element)?)?;
        cost.depth = 0;
        let used = href(element).and_then(|url| self.target(url));
        let used = used.filter(|_| element.tag_name().name() != "a");
        for inner in element.children().filter(Node::is_element).chain(used) {
            cost.add(self.weigh(inner, depth + 1)?)?;
        }
        // Markers and paints are inherited, so they count for all shapes in here.
        let Cost {
            vertices, shapes, ..
        } = cost;
        for (property, value) in self.styles.links(element) {
            for url in urls(value) {
                let Some(target) = self.target(url) else {
                    continue;
                };
                let linked = self.weigh(target, depth + 1)?;
                let is_gradient = target.tag_name().name().ends_with("Gradient");
                match property {
                    _ if is_gradient => cost.add_times(linked.of_stops(), shapes)?,
                    "marker" | "marker-mid" => cost.add_times(linked, vertices)?,
                    "marker-start" | "marker-end" | "fill" | "stroke" => {
                        cost.add_times(linked, shapes)?
                    }
                    _ => cost.add(linked)?,
                }
            }
        }
        Ok(Cost {
            vertices,
            shapes,
            ..cost
        })
    }

    fn target(&self, url: &str) -> Option<Node<'a, 'a>> {
        self.ids.get(url.strip_prefix('#')?).copied()
    }
}

fn own_cost(element: Node<'_, '_>) -> Result<Cost, SvgError> {
    check_text(element)?;
    let values = element.attributes().map(|it| it.value().len());
    let texts = element.children().filter(Node::is_text);
    let text: usize = texts
        .filter_map(|it| it.text())
        .map(|it| it.trim().len())
        .sum();
    let is_shaped = matches!(element.tag_name().name(), "text" | "tspan" | "textPath");
    let mut cost = Cost {
        // Each letter becomes a path.
        elements: 1 + if is_shaped { text as u64 } else { 0 },
        bytes: (values.sum::<usize>() + text) as u64,
        shapes: SHAPES.contains(&element.tag_name().name()).into(),
        ..Cost::default()
    };
    let mut curves = 0.0;
    if let Some(data) = element.attribute("d") {
        (cost.vertices, curves) = vertices_and_curves(data)?;
    }
    if let Some(points) = element.attribute("points") {
        cost.vertices = svgtypes::PointsParser::from(points).count() as u64;
    }
    for name in ["r", "rx", "ry"] {
        let radius = element
            .attribute(name)
            .and_then(|it| it.parse::<svgtypes::Length>().ok());
        curves += radius.map_or(0.0, |radius| curves_of_arc(radius.number.abs()));
    }
    cost.bytes = cost.bytes.saturating_add((curves * CURVE_BYTES) as u64);
    Ok(cost)
}

fn check_text(element: Node<'_, '_>) -> Result<(), SvgError> {
    if element.tag_name().name() != "text" {
        return Ok(());
    }
    let texts = element.descendants().filter(Node::is_text);
    let bytes: usize = texts
        .filter_map(|it| it.text())
        .map(|it| it.trim().len())
        .sum();
    if bytes <= limits::TEXT_BYTES {
        return Ok(());
    }
    Err(SvgError::limit(format!(
        "a `<text>` is longer than the limit of {} bytes",
        limits::TEXT_BYTES
    )))
}

/// The points of a path, and the curves into which usvg cuts its arcs.
fn vertices_and_curves(data: &str) -> Result<(u64, f64), SvgError> {
    let (mut vertices, mut curves, mut idle_series, mut reach) = (0, 0.0, 0, 0.0_f64);
    for segment in PathParser::from(data).map_while(Result::ok) {
        vertices += 1;
        idle_series += 1;
        match segment {
            PathSegment::EllipticalArc { rx, ry, x, y, .. } => {
                // Radii that are too small grow, at their ratio, until the arc reaches its end.
                reach = reach.max(x.abs()).max(y.abs());
                let (small, large) = (rx.abs().min(ry.abs()), rx.abs().max(ry.abs()));
                if small > 1e-5 {
                    curves += curves_of_arc(large.max(reach * large / small));
                }
            }
            PathSegment::ClosePath { .. } => {}
            PathSegment::HorizontalLineTo { x: end, .. }
            | PathSegment::VerticalLineTo { y: end, .. } => {
                (idle_series, reach) = (0, reach.max(end.abs()));
            }
            PathSegment::MoveTo { x, y, .. }
            | PathSegment::LineTo { x, y, .. }
            | PathSegment::CurveTo { x, y, .. }
            | PathSegment::SmoothCurveTo { x, y, .. }
            | PathSegment::Quadratic { x, y, .. }
            | PathSegment::SmoothQuadratic { x, y, .. } => {
                (idle_series, reach) = (0, reach.max(x.abs()).max(y.abs()));
            }
        }
        if idle_series > LONGEST_IDLE_SERIES {
            return Err(SvgError::limit(format!(
                "a path has more arcs in a row than the limit of {LONGEST_IDLE_SERIES}"
            )));
        }
    }
    Ok((vertices, curves))
}

/// A cubic's error falls with the sixth power of its angle, and usvg allows a tenth of a unit.
fn curves_of_arc(radius: f64) -> f64 {
    (10.0 * radius).powf(1.0 / 6.0)
}
