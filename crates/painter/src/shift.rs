//! Whether one command is another in a new place.
//!
//! A toolkit that scrolls adds its offset to every coordinate, with a little rounding each time. So
//! places count as equal within [`TOLERANCE`].
//!
//! Each comparison copies the new geometry into the old value, and then asks `==`. That way no other
//! field can be overlooked.

use plyfold_geometry::glam::dvec3;
use plyfold_geometry::{Point, Rect, RoundedRect, Transform, Vector};
use plyfold_tree::lyon::path::Event;
use plyfold_tree::{
    BoxContent, Brush, Clip, Content, Glyph, Gradient, GradientShape, ImageContent, Layer, Path,
    PathContent, PathEvent, RasterScale, TextContent,
};

use crate::command::Command;

/// In units of a layer. It is far above the rounding of a coordinate, and far below what shows.
const TOLERANCE: f64 = 1e-9;

pub(crate) fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE + 4.0 * f64::EPSILON * a.abs()
}

pub(crate) fn is_same_vector(a: Vector, b: Vector) -> bool {
    is_close(a.x, b.x) && is_close(a.y, b.y)
}

pub(crate) fn is_zero(vector: Vector) -> bool {
    is_same_vector(vector, Vector::zero())
}

/// Where a transform takes a point, if it has no perspective.
pub(crate) fn map_point(transform: &Transform, point: Point) -> Point {
    let mapped = *transform.matrix() * dvec3(point.x, point.y, 0.0).extend(1.0);
    Point::new(mapped.x, mapped.y)
}

/// A point of a command's own geometry, in its own space. A bare group has none.
pub(crate) fn corner(command: &Command) -> Option<Point> {
    let of_path = |path: &Path| path.precise_events().next().map(|it| it.from().cast_unit());
    let of_content = match &command.content {
        Content::Color(_, rect) => Some(rect.min),
        Content::Image(image) => Some(image.rect.min),
        Content::Box(content) => Some(content.shape.rect.min),
        Content::Path(content) => of_path(&content.path),
        Content::Text(text) => text.glyphs.first().map(|glyph| place_of(text, glyph)),
        Content::Tree(content) => Some(content.rect.min),
        Content::None => None,
        _ => Some(Point::origin()),
    };
    of_content.or_else(|| {
        let rest = command.rest.as_deref()?;
        let of_clip = rest.clip.as_ref().and_then(|clip| match clip {
            Clip::Rect(shape) => Some(shape.rect.min),
            Clip::Path(path, _) => of_path(path),
            _ => Some(Point::origin()),
        });
        of_clip
            .or(rest.masks.first().map(|mask| mask.rect.min))
            .or(rest.gradient_masks.first().map(|mask| mask.rect.min))
    })
}

/// Whether a layer shows the same if its geometry goes one way and its transform the other. The
/// texels of a raster scale lie on a grid from the origin, so they would not.
pub(crate) fn can_slip(command: &Command) -> bool {
    !command.has(|rest| rest.raster_scale != RasterScale::Output)
}

/// How far the geometry of `old` has gone in its own space, if nothing else tells it from `new` but
/// a transform, an opacity, a name or a tag.
pub(crate) fn between(old: &Command, new: &Command) -> Option<Vector> {
    let shift = Shift(corner(new).unwrap_or_default() - corner(old).unwrap_or_default());
    let has_same_rest = match (&old.rest, &new.rest) {
        (Some(old), Some(new)) => shift.takes_rest(old, new),
        (old, new) => old == new,
    };
    let is_shifted = has_same_rest && shift.takes_content(&old.content, &new.content);
    (is_shifted && (shift.is_none() || can_slip(new))).then_some(shift.0)
}

/// Each of its methods tells whether it takes an old value to a new one.
#[derive(Clone, Copy)]
struct Shift(Vector);

impl Shift {
    fn is_none(self) -> bool {
        is_zero(self.0)
    }

    fn takes_point(self, old: Point, new: Point) -> bool {
        is_same_vector(old.to_vector() + self.0, new.to_vector())
    }

    fn takes_rect(self, old: Rect, new: Rect) -> bool {
        self.takes_point(old.min, new.min) && self.takes_point(old.max, new.max)
    }

    fn takes_shape(self, old: RoundedRect, new: RoundedRect) -> bool {
        let mut radii = old.radii.iter().zip(new.radii);
        self.takes_rect(old.rect, new.rect)
            && radii.all(|(old, new)| is_same_vector(old.to_vector(), new.to_vector()))
    }

    fn takes_content(self, old: &Content, new: &Content) -> bool {
        match (old, new) {
            (Content::None, Content::None) => true,
            (Content::Color(old_color, old), Content::Color(new_color, new)) => {
                old_color == new_color && self.takes_rect(*old, *new)
            }
            (Content::Image(old), Content::Image(new)) => self.takes_image(old, new),
            (Content::Box(old), Content::Box(new)) => self.takes_box(old, new),
            (Content::Path(old), Content::Path(new)) => self.takes_drawn_path(old, new),
            (Content::Text(old), Content::Text(new)) => self.takes_text(old, new),
            (Content::Tree(old), Content::Tree(new)) => {
                old.tree == new.tree && self.takes_rect(old.rect, new.rect)
            }
            // A shader reads its position, so it is another picture in another place.
            _ => self.is_none() && old == new,
        }
    }

    fn takes_image(self, old: &ImageContent, new: &ImageContent) -> bool {
        let mut moved = *old;
        moved.rect = new.rect;
        moved == *new && self.takes_rect(old.rect, new.rect)
    }

    fn takes_box(self, old: &BoxContent, new: &BoxContent) -> bool {
        let mut moved = old.clone();
        moved.shape = new.shape;
        moved.fill = new.fill.clone();
        moved == *new
            && self.takes_shape(old.shape, new.shape)
            && self.takes_brush(&old.fill, &new.fill)
    }

    fn takes_drawn_path(self, old: &PathContent, new: &PathContent) -> bool {
        let mut moved = old.clone();
        moved.path = new.path.clone();
        moved.fill_gradient = new.fill_gradient.clone();
        moved.stroke_gradient = new.stroke_gradient.clone();
        let takes = |old: &Option<Gradient>, new: &Option<Gradient>| {
            are_pairwise(old, new, |old, new| self.takes_gradient(old, new))
        };
        moved == *new
            && takes(&old.fill_gradient, &new.fill_gradient)
            && takes(&old.stroke_gradient, &new.stroke_gradient)
            && self.takes_path(&old.path, &new.path)
    }

    fn takes_path(self, old: &Path, new: &Path) -> bool {
        if old.id() == new.id() {
            return self.is_none();
        }
        are_pairwise(old.precise_events(), new.precise_events(), |old, new| {
            let mut points = points_of(old).into_iter().zip(points_of(new));
            verb_of(old) == verb_of(new) && points.all(|(old, new)| self.takes_point(old, new))
        })
    }

    fn takes_text(self, old: &TextContent, new: &TextContent) -> bool {
        let mut moved = old.clone();
        moved.origin = new.origin;
        moved.brush = new.brush.clone();
        // Both share one empty list, so that no glyph is compared twice.
        moved.glyphs = Default::default();
        let mut bare = new.clone();
        bare.glyphs = Default::default();
        moved == bare
            && self.takes_brush(&old.brush, &new.brush)
            && are_pairwise(&*old.glyphs, &*new.glyphs, |a, b| {
                a.id == b.id && self.takes_point(place_of(old, a), place_of(new, b))
            })
    }

    fn takes_brush(self, old: &Brush, new: &Brush) -> bool {
        match (old, new) {
            (Brush::Gradient(old), Brush::Gradient(new)) => self.takes_gradient(old, new),
            _ => old == new,
        }
    }

    fn takes_gradient(self, old: &Gradient, new: &Gradient) -> bool {
        let (from, to) = (old.transform(), new.transform());
        let takes = |a, b| self.takes_point(map_point(&from, a), map_point(&to, b));
        let takes_shape = match (old.shape(), new.shape()) {
            _ if travel(&from, &to, Vector::zero()).is_none() => {
                return self.is_none() && old == new;
            }
            (GradientShape::Linear { from: a, to: b }, GradientShape::Linear { from, to }) => {
                takes(a, from) && takes(b, to)
            }
            (GradientShape::Radial { from: a, to: b }, GradientShape::Radial { from, to }) => {
                (a.radius, b.radius) == (from.radius, to.radius)
                    && takes(a.center, from.center)
                    && takes(b.center, to.center)
            }
            (
                GradientShape::Conic {
                    center: a,
                    degrees: start,
                },
                GradientShape::Conic { center, degrees },
            ) => start == degrees && takes(a, center),
            _ => false,
        };
        takes_shape && old.stops() == new.stops() && old.extend() == new.extend()
    }

    fn takes_clip(self, old: &Clip, new: &Clip) -> bool {
        match (old, new) {
            (Clip::Rect(old), Clip::Rect(new)) => self.takes_shape(*old, *new),
            (Clip::Path(old, old_rule), Clip::Path(new, new_rule)) => {
                old_rule == new_rule && self.takes_path(old, new)
            }
            _ => false,
        }
    }

    fn takes_rest(self, old: &Layer, new: &Layer) -> bool {
        let mut moved = old.clone();
        moved.clip.clone_from(&new.clip);
        moved.masks.clone_from(&new.masks);
        moved.gradient_masks.clone_from(&new.gradient_masks);
        moved == *new
            && are_pairwise(&old.clip, &new.clip, |old, new| self.takes_clip(old, new))
            && are_pairwise(&old.masks, &new.masks, |old, new| {
                (old.image, old.mode) == (new.image, new.mode)
                    && self.takes_rect(old.rect, new.rect)
            })
            && are_pairwise(&old.gradient_masks, &new.gradient_masks, |old, new| {
                old.mode == new.mode
                    && self.takes_rect(old.rect, new.rect)
                    && self.takes_gradient(&old.gradient, &new.gradient)
            })
    }
}

/// How far a layer goes in its parent when its geometry shifts and it gets a new transform, if all
/// of it goes the same way.
pub(crate) fn travel(old: &Transform, new: &Transform, shift: Vector) -> Option<Vector> {
    let is_alike = old.to_affine()?[..4] == new.to_affine()?[..4];
    is_alike.then(|| map_point(new, shift.to_point()) - map_point(old, Point::origin()))
}

fn place_of(text: &TextContent, glyph: &Glyph) -> Point {
    text.origin + Vector::new(glyph.x.into(), glyph.y.into())
}

fn verb_of(event: PathEvent) -> (std::mem::Discriminant<PathEvent>, bool) {
    let closes = matches!(event, Event::End { close: true, .. });
    (std::mem::discriminant(&event), closes)
}

/// The points that an event adds. Some come more than once.
fn points_of(event: PathEvent) -> [Point; 3] {
    let points = match event {
        Event::Quadratic { ctrl, to, .. } => [ctrl, to, to],
        Event::Cubic {
            ctrl1, ctrl2, to, ..
        } => [ctrl1, ctrl2, to],
        other => [other.to(); 3],
    };
    points.map(|point| point.cast_unit())
}

/// Whether two lists are equally long, and `test` holds of the items at each place.
fn are_pairwise<T>(
    old: impl IntoIterator<Item = T>,
    new: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T, T) -> bool,
) -> bool {
    let mut new = new.into_iter();
    let mut old = old.into_iter();
    old.all(|old| new.next().is_some_and(|new| test(old, new))) && new.next().is_none()
}
