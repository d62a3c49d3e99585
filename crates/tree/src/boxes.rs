//! The box of CSS: a rounded fill, a border and shadows.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Color, Rect, RoundedRect, Size, Vector};

use crate::Brush;

/// A CSS border box. From the back come its outer shadows, its fill and border, and the inset
/// shadows inside that. It does not clip the layer's children.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoxContent {
    /// The outer edge of its border.
    pub shape: RoundedRect,
    /// What fills all of that, under the border too.
    pub fill: Brush,
    /// The sides of its border, clockwise from the top. Default: none has a width.
    pub border: [BorderSide; 4],
    /// The first is in front. Default: none.
    pub shadows: Vec<BoxShadow>,
}

/// One side of a box's border. Two sides meet on the line from the outer corner of the border's
/// rectangle through the inner one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BorderSide {
    /// How far it reaches into the box.
    pub width: f64,
    /// Its colour.
    pub color: Color,
    /// Default: solid.
    pub style: BorderStyle,
}

/// The pattern along a side of a border. The fill shows in its gaps.
///
/// Marks are spaced evenly along the middle of the side, with one centred on each corner. A corner
/// whose inner edge is rounded counts as an arc of the mean of its two radii there, of which each
/// side has half. Any other counts as square.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BorderStyle {
    /// No gaps.
    #[default]
    Solid,
    /// A dash about every three widths, which takes two thirds of that.
    Dashed,
    /// A round dot as wide as the side, about every two widths.
    Dotted,
}

/// As CSS `box-shadow`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoxShadow {
    /// How far it is moved.
    pub offset: Vector,
    /// The standard deviation of its blur: half of CSS's blur radius. As in Chromium, it stays
    /// round where the layer is stretched, up to 2.25 times as far along one axis as along the other.
    pub sigma: f64,
    /// How far it grows on each side before the blur. It may be negative. Default: 0.
    pub spread: f64,
    /// Its colour.
    pub color: Color,
    /// Whether it falls inside the border. Else it shows only outside the box. Default: false.
    pub inset: bool,
}

impl BoxContent {
    /// A filled box without a border or shadows.
    pub fn new(shape: impl Into<RoundedRect>, fill: impl Into<Brush>) -> Self {
        Self {
            shape: shape.into(),
            fill: fill.into(),
            border: Default::default(),
            shadows: Vec::new(),
        }
    }

    /// Gives all of [`border`](Self::border) the same side.
    #[must_use]
    pub fn with_border(self, side: BorderSide) -> Self {
        self.with_border_sides([side; 4])
    }

    /// Sets [`border`](Self::border).
    #[must_use]
    pub fn with_border_sides(self, border: [BorderSide; 4]) -> Self {
        Self { border, ..self }
    }

    /// Adds to [`shadows`](Self::shadows), behind the others.
    #[must_use]
    pub fn with_shadow(mut self, shadow: BoxShadow) -> Self {
        self.shadows.push(shadow);
        self
    }

    /// The inner edge of its border. Where opposite sides are wider than the box, it has no area
    /// and divides the box as their widths do.
    pub fn inner_shape(&self) -> RoundedRect {
        let [top, right, bottom, left] = self.border.map(|side| side.width);
        let outer = Bounds::from(self.shape.rect);
        let (before, after) = (dvec2(left, top), dvec2(right, bottom));
        // Of zero by zero, `min` takes the 1.
        let fit = (outer.size() / (before + after))
            .to_array()
            .map(|it| it.min(1.0));
        let min = outer.min + before * DVec2::from(fit);
        let max = (outer.max - after * DVec2::from(fit)).max(min);
        let widths = [before, dvec2(right, top), after, dvec2(left, bottom)];
        let radii = self.shape.used_radii();
        let radius = |corner: usize| (radii[corner] - widths[corner]).max(DVec2::ZERO);
        rounded(Bounds { min, max }, [0, 1, 2, 3].map(radius))
    }

    /// What a shadow blurs: the box, moved and grown. For an inset one it is the hole that the light
    /// falls through, which is the inner edge of the border, moved and shrunk.
    pub fn shape_of(&self, shadow: &BoxShadow) -> RoundedRect {
        let (shape, growth) = if shadow.inset {
            (self.inner_shape(), -shadow.spread)
        } else {
            (self.shape, shadow.spread)
        };
        let moved = Bounds::from(shape.rect.translate(shadow.offset));
        let bounds = Bounds {
            min: (moved.min - growth).min(moved.center()),
            max: (moved.max + growth).max(moved.center()),
        };
        // As in CSS, a corner that is sharper than the growth stays nearly as sharp.
        let grown = |radius: f64| match radius / growth {
            share if growth > 0.0 && share < 1.0 => radius + growth * (1.0 + (share - 1.0).powi(3)),
            _ => (radius + growth).max(0.0),
        };
        rounded(bounds, shape.used_radii().map(|radius| radius.map(grown)))
    }
}

fn rounded(Bounds { min, max }: Bounds, radii: [DVec2; 4]) -> RoundedRect {
    let rect = Rect::new(min.to_array().into(), max.to_array().into());
    RoundedRect::with_radii(rect, radii.map(|radius| Size::new(radius.x, radius.y)))
}

impl BorderSide {
    /// A solid side.
    pub fn new(width: f64, color: Color) -> Self {
        Self {
            width,
            color,
            style: BorderStyle::Solid,
        }
    }

    /// Sets [`style`](Self::style).
    #[must_use]
    pub fn with_style(self, style: BorderStyle) -> Self {
        Self { style, ..self }
    }
}

impl BoxShadow {
    /// An outer shadow, moved by `offset` and blurred with the standard deviation `sigma`.
    pub fn new(offset: Vector, sigma: f64, color: Color) -> Self {
        Self {
            offset,
            sigma,
            spread: 0.0,
            color,
            inset: false,
        }
    }

    /// Sets [`spread`](Self::spread).
    #[must_use]
    pub fn with_spread(self, spread: f64) -> Self {
        Self { spread, ..self }
    }

    /// Sets [`inset`](Self::inset).
    #[must_use]
    pub fn with_inset(self, inset: bool) -> Self {
        Self { inset, ..self }
    }
}
