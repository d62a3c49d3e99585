//! Gradients, and the choice between one and a colour.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use plyfold_geometry::{Color, Point, Size, Transform};

/// What fills a box, a path or glyphs.
#[derive(Clone, Debug, PartialEq, Hash)]
#[non_exhaustive]
pub enum Brush {
    /// One colour.
    Color(Color),
    /// A gradient, whose geometry is in the layer's space.
    Gradient(Gradient),
}

impl Brush {
    /// Whether it hides what is behind it, everywhere.
    #[inline]
    pub fn is_opaque(&self) -> bool {
        match self {
            Self::Color(color) => color.is_opaque(),
            Self::Gradient(gradient) => gradient.is_opaque(),
        }
    }

    /// Whether it is a colour that shows nothing.
    #[inline]
    pub fn is_clear(&self) -> bool {
        matches!(self, Self::Color(color) if color.a == 0)
    }
}

impl From<Color> for Brush {
    fn from(color: Color) -> Self {
        Self::Color(color)
    }
}

impl From<Gradient> for Brush {
    fn from(gradient: Gradient) -> Self {
        Self::Gradient(gradient)
    }
}

/// Gives each point of the plane an offset, and each offset a colour. Clones are cheap.
///
/// Colours mix premultiplied. Two stops at one offset make an edge, on which the later one holds.
/// A gradient without extent, such as a line from a point to itself, is its last colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient(Arc<Definition>);

#[derive(Clone, Debug, PartialEq)]
struct Definition {
    shape: GradientShape,
    stops: Box<[GradientStop]>,
    extend: GradientExtend,
    /// Most have none, and it is larger than all the rest.
    transform: Option<Box<Transform>>,
    has_opaque_stops: bool,
}

/// Where a gradient has which offset.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum GradientShape {
    /// Along a line, and the same across it.
    Linear {
        /// Where the offset is 0.
        from: Point,
        /// Where it is 1.
        to: Point,
    },
    /// On circles that go from one to another and beyond, as in SVG and on a canvas. Of two circles
    /// through a point, that of the larger offset holds. A point on none is transparent.
    Radial {
        /// The circle of offset 0.
        from: Circle,
        /// The circle of offset 1.
        to: Circle,
    },
    /// Once around a point, clockwise.
    Conic {
        /// That point.
        center: Point,
        /// Where the offset is 0, clockwise from straight up.
        degrees: f64,
    },
}

/// One end of a radial gradient.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Circle {
    /// Its centre.
    pub center: Point,
    /// Its radius, which may be zero.
    pub radius: f64,
}

impl Circle {
    /// A circle around `center`.
    pub fn new(center: Point, radius: f64) -> Self {
        Self { center, radius }
    }
}

/// A gradient's colour at one offset.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GradientStop {
    /// From 0 to 1, and no less than that of the stop before it.
    pub offset: f32,
    /// The colour.
    pub color: Color,
}

/// What a gradient shows at offsets below 0 and above 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GradientExtend {
    /// Its first and its last colour.
    #[default]
    Pad,
    /// The same again.
    Repeat,
    /// The same again, every other time backward.
    Reflect,
}

impl Gradient {
    /// Any shape. Each stop is an offset and a colour; the first and the last colour reach to 0 and
    /// to 1. A tree refuses a gradient without stops, or with stops out of order.
    pub fn new(shape: GradientShape, stops: impl IntoIterator<Item = (f32, Color)>) -> Self {
        let stop = |(offset, color)| GradientStop { offset, color };
        let stops: Box<[GradientStop]> = stops.into_iter().map(stop).collect();
        Self(Arc::new(Definition {
            shape,
            has_opaque_stops: stops.iter().all(|stop| stop.color.is_opaque()),
            stops,
            extend: GradientExtend::Pad,
            transform: None,
        }))
    }

    /// From one point to another.
    pub fn linear(from: Point, to: Point, stops: impl IntoIterator<Item = (f32, Color)>) -> Self {
        Self::new(GradientShape::Linear { from, to }, stops)
    }

    /// From `center` to the ellipse with these radii. It is a circle of radius 1 around the origin,
    /// with a [transform](Self::transform).
    pub fn radial(
        center: Point,
        radii: Size,
        stops: impl IntoIterator<Item = (f32, Color)>,
    ) -> Self {
        let [from, to] = [0.0, 1.0].map(|radius| Circle::new(Point::origin(), radius));
        let to_ellipse = [radii.width, 0.0, 0.0, radii.height, center.x, center.y];
        Self::two_circles(from, to, stops).with_transform(Transform::from_affine(to_ellipse))
    }

    /// From one circle to another.
    pub fn two_circles(
        from: Circle,
        to: Circle,
        stops: impl IntoIterator<Item = (f32, Color)>,
    ) -> Self {
        Self::new(GradientShape::Radial { from, to }, stops)
    }

    /// Clockwise around `center`, starting this many degrees from straight up.
    pub fn conic(
        center: Point,
        degrees: f64,
        stops: impl IntoIterator<Item = (f32, Color)>,
    ) -> Self {
        Self::new(GradientShape::Conic { center, degrees }, stops)
    }

    /// Sets [`extend`](Self::extend).
    #[must_use]
    pub fn with_extend(mut self, extend: GradientExtend) -> Self {
        Arc::make_mut(&mut self.0).extend = extend;
        self
    }

    /// Adds to [`transform`](Self::transform): this one applies after what it has.
    #[must_use]
    pub fn with_transform(mut self, transform: Transform) -> Self {
        let both = Some(self.transform().then(transform)).filter(|it| *it != Transform::IDENTITY);
        Arc::make_mut(&mut self.0).transform = both.map(Box::new);
        self
    }

    /// Where it has which offset, before its transform.
    pub fn shape(&self) -> GradientShape {
        self.0.shape
    }

    /// Its colours.
    pub fn stops(&self) -> &[GradientStop] {
        &self.0.stops
    }

    /// What it shows beyond its stops. Default: pad.
    pub fn extend(&self) -> GradientExtend {
        self.0.extend
    }

    /// Maps its shape into the layer, as SVG's `gradientTransform`. Default: the identity.
    pub fn transform(&self) -> Transform {
        self.0.transform.as_deref().copied().unwrap_or_default()
    }

    /// Whether it hides what is behind it, everywhere.
    pub fn is_opaque(&self) -> bool {
        let reaches_everywhere = match self.0.shape {
            // One circle is inside the other.
            GradientShape::Radial { from, to } => {
                from.center.distance_to(to.center) < (to.radius - from.radius).abs()
            }
            GradientShape::Linear { .. } | GradientShape::Conic { .. } => true,
        };
        self.0.has_opaque_stops && reaches_everywhere
    }
}

impl GradientShape {
    /// All its coordinates, padded with zeros.
    pub(crate) fn numbers(self) -> [f64; 6] {
        match self {
            Self::Linear { from, to } => [from.x, from.y, to.x, to.y, 0.0, 0.0],
            Self::Radial { from, to } => {
                let (a, b) = (from.center, to.center);
                [a.x, a.y, b.x, b.y, from.radius, to.radius]
            }
            Self::Conic { center, degrees } => [center.x, center.y, degrees, 0.0, 0.0, 0.0],
        }
    }
}

impl Hash for Gradient {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let Definition { shape, extend, .. } = *self.0;
        (std::mem::discriminant(&shape), extend, self.stops().len()).hash(hasher);
        let transform = self.0.transform.iter();
        let transform = transform.flat_map(|it| it.matrix().to_cols_array());
        // Adding zero makes -0 and 0 one number, as they are to `==`.
        for number in shape.numbers().into_iter().chain(transform) {
            (number + 0.0).to_bits().hash(hasher);
        }
        for stop in self.stops() {
            ((stop.offset + 0.0).to_bits(), stop.color).hash(hasher);
        }
    }
}
