//! Which part of the data shows.

use plyfold::{Point, Rect, Transform, Vector};

use super::data::DAYS;

/// Where the data shows on the stage.
pub(super) const PLOT: Rect = Rect::new(Point::new(88.0, 116.0), Point::new(1238.0, 646.0));
const FULL_LEVEL: f64 = 100.0;
const MOST_ZOOM: f64 = 200.0;

/// Where a day and a level lie when all the data shows.
pub(super) fn placed(datum: Point) -> Point {
    Point::new(
        PLOT.min.x + datum.x / f64::from(DAYS) * PLOT.width(),
        PLOT.max.y - datum.y / FULL_LEVEL * PLOT.height(),
    )
}

/// A magnification of the plot that always fills it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct View {
    zoom: f64,
    offset: Vector,
}

impl View {
    pub(super) const WHOLE: Self = Self {
        zoom: 1.0,
        offset: Vector::new(0.0, 0.0),
    };

    /// Closer by `factor`, while `fixed` on the stage keeps its place.
    pub(super) fn zoomed(self, factor: f64, fixed: Point) -> Self {
        let zoom = (self.zoom * factor).clamp(1.0, MOST_ZOOM);
        let offset = fixed - (fixed - self.offset) * (zoom / self.zoom);
        Self { zoom, offset }.panned(Vector::zero())
    }

    pub(super) fn panned(self, by: Vector) -> Self {
        let [least, most] =
            [PLOT.max, PLOT.min].map(|corner| corner.to_vector() * (1.0 - self.zoom));
        Self {
            offset: (self.offset + by).clamp(least, most),
            ..self
        }
    }

    /// For the layer that holds all that is [`placed`].
    pub(super) fn transform(self) -> Transform {
        Transform::scale(self.zoom, self.zoom)
            .then(Transform::translate(self.offset.x, self.offset.y))
    }

    /// Where a day and a level show on the stage.
    pub(super) fn show(self, datum: Point) -> Point {
        placed(datum) * self.zoom + self.offset
    }

    /// The day and level that show at a point of the stage.
    pub(super) fn datum_at(self, point: Point) -> Point {
        let whole = (point - self.offset) / self.zoom;
        Point::new(
            (whole.x - PLOT.min.x) / PLOT.width() * f64::from(DAYS),
            (PLOT.max.y - whole.y) / PLOT.height() * FULL_LEVEL,
        )
    }
}
