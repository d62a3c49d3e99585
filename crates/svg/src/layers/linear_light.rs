//! Whether a filter shows that it is not computed in linear light.
//!
//! SVG's filters mix colours in linearRGB unless they say otherwise, and plyfold mixes them in sRGB.
//! That only matters where two colours are mixed, which the usual shadow of an opaque shape never does.

use plyfold_geometry::ColorMatrix;
use usvg::filter::{ColorInterpolation, CompositeOperator, Filter, Input, Kind};
use usvg::{BlendMode, Color, Group, Node, Paint};

use super::primitives::{color_filter, producer, transfer};

#[derive(Clone, Copy, PartialEq)]
enum Colors {
    None,
    One(Color),
    Many,
}

/// What is known of a picture.
#[derive(Clone, Copy)]
struct Inks {
    colors: Colors,
    /// Whether more than its edges may be translucent.
    is_soft: bool,
}

impl Inks {
    const NONE: Self = Self {
        colors: Colors::None,
        is_soft: false,
    };
    const ANY: Self = Self {
        colors: Colors::Many,
        is_soft: true,
    };

    fn plain(color: Color, opacity: f32) -> Self {
        let colors = if opacity > 0.0 {
            Colors::One(color)
        } else {
            Colors::None
        };
        let is_soft = opacity > 0.0 && opacity < 1.0;
        Self { colors, is_soft }
    }

    fn and(self, other: Self) -> Self {
        let colors = match (self.colors, other.colors) {
            (Colors::None, only) | (only, Colors::None) => only,
            (own, other) if own == other => own,
            _ => Colors::Many,
        };
        let is_soft = self.is_soft || other.is_soft;
        Self { colors, is_soft }
    }

    fn softened(self) -> Self {
        let is_soft = true;
        Self { is_soft, ..self }
    }

    /// With `front` over it, and whether that mixes two colours.
    fn under(self, front: Self) -> (Self, bool) {
        let both = self.and(front);
        (
            both,
            front.is_soft && self.colors != Colors::None && both.colors == Colors::Many,
        )
    }

    /// After a matrix, and whether the colour space changes what that gives.
    fn through(self, matrix: Option<ColorMatrix>) -> (Self, bool) {
        let colors_of = |matrix: ColorMatrix| matrix.to_rows()[..15].to_vec();
        let unchanged =
            ColorMatrix::from_rgb_rows([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], 0.0);
        match matrix.map(colors_of) {
            Some(rows) if rows == colors_of(unchanged) => (self.softened(), false),
            Some(rows) if rows == [0.0; 15] => (Self::plain(Color::black(), 0.5), false),
            _ => (Self::ANY, true),
        }
    }
}

pub(super) fn makes_a_difference(filter: &Filter, element: &Group) -> bool {
    let source = of_group(element);
    let mut results: Vec<Inks> = Vec::new();
    for (index, primitive) in filter.primitives().iter().enumerate() {
        let read = |input: &Input| match producer(filter, index, input) {
            Some(index) => results[index],
            None if *input == Input::SourceAlpha => Inks {
                colors: Colors::One(Color::black()),
                ..source
            },
            None => source,
        };
        let (result, mixes) = step(primitive.kind(), read);
        if mixes && primitive.color_interpolation() == ColorInterpolation::LinearRGB {
            return true;
        }
        results.push(result);
    }
    false
}

/// What a primitive gives, and whether it mixes colours for that.
fn step(kind: &Kind, read: impl Fn(&Input) -> Inks) -> (Inks, bool) {
    match kind {
        Kind::Flood(it) => (Inks::plain(it.color(), it.opacity().get()), false),
        Kind::Image(it) => (of_group(it.root()), false),
        Kind::Offset(it) => (read(it.input()), false),
        Kind::GaussianBlur(it) => {
            let input = read(it.input());
            (input.softened(), input.colors == Colors::Many)
        }
        Kind::DropShadow(it) => Inks::plain(it.color(), 0.5).under(read(it.input())),
        Kind::Merge(it) => {
            it.inputs()
                .iter()
                .fold((Inks::NONE, false), |(behind, mixed), input| {
                    let (both, mixes) = behind.under(read(input));
                    (both, mixed || mixes)
                })
        }
        Kind::Blend(it) if it.mode() == BlendMode::Normal => {
            read(it.input2()).under(read(it.input1()))
        }
        Kind::Composite(it) => {
            let (front, behind) = (read(it.input1()), read(it.input2()));
            match it.operator() {
                CompositeOperator::In | CompositeOperator::Out => {
                    let is_soft = front.is_soft || behind.is_soft;
                    (Inks { is_soft, ..front }, false)
                }
                CompositeOperator::Over | CompositeOperator::Atop => behind.under(front),
                _ => behind.under(front.softened()),
            }
        }
        Kind::ColorMatrix(it) => read(it.input()).through(color_filter(it.kind()).color_matrix()),
        Kind::ComponentTransfer(it) => read(it.input()).through(transfer(it)),
        _ => (Inks::ANY, true),
    }
}

fn of_group(group: &Group) -> Inks {
    let of_node = |node: &Node| match node {
        Node::Group(inner) if !inner.filters().is_empty() => Inks::ANY,
        Node::Group(inner) if inner.opacity().get() < 1.0 || inner.mask().is_some() => {
            of_group(inner).softened()
        }
        Node::Group(inner) => of_group(inner),
        Node::Text(text) => of_group(text.flattened()),
        Node::Image(_) => Inks::ANY,
        Node::Path(path) => {
            let fill = path
                .fill()
                .map(|it| of_paint(it.paint(), it.opacity().get()));
            let stroke = path
                .stroke()
                .map(|it| of_paint(it.paint(), it.opacity().get()));
            fill.into_iter().chain(stroke).fold(Inks::NONE, Inks::and)
        }
    };
    group
        .children()
        .iter()
        .map(of_node)
        .fold(Inks::NONE, Inks::and)
}

fn of_paint(paint: &Paint, opacity: f32) -> Inks {
    let stops = match paint {
        Paint::Color(color) => return Inks::plain(*color, opacity),
        Paint::Pattern(_) => return Inks::ANY,
        Paint::LinearGradient(gradient) => gradient.stops(),
        Paint::RadialGradient(gradient) => gradient.stops(),
    };
    // A stop that shows nothing still tints its neighbours.
    let of_stop =
        |stop: &usvg::Stop| Inks::plain(stop.color(), (stop.opacity().get() * opacity).max(0.01));
    stops.iter().map(of_stop).fold(Inks::NONE, Inks::and)
}
