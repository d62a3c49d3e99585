//! Two values of a property, written as two rows of numbers of one *shape*. Keyframes and springs
//! move only the numbers, so they need not know what they animate.

use plyfold_geometry::{Color, ColorMatrix, Point, Rect, RoundedRect, Size, Vector};
use plyfold_motion::{Span, Steps, TransformMix};
use smallvec::SmallVec;

use super::{Setting, Value};
use crate::{Clip, Filter, MAX_MAGNITUDE};

/// What a row of numbers means.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Transform(Steps),
    Opacity,
    /// Premultiplied, from 0 to 255.
    Color,
    Scroll,
    Clip,
    /// A filter of each kind that does nothing.
    Filters(Box<[Filter]>),
    BackdropFilters(Box<[Filter]>),
    /// The values cannot be mixed. One number goes from 0 to 1, and they change half way.
    Jump,
}

#[derive(Clone, Debug)]
pub(super) struct Blend {
    pub(super) shape: Shape,
    pub(super) spans: SmallVec<[Span; 6]>,
    /// Kept whole, since numbers would give them back with rounding errors.
    pub(super) ends: Box<[Value; 2]>,
}

impl Blend {
    pub(super) fn new(from: Value, to: Value) -> Self {
        let jump = || (Shape::Jump, spans([0.0], [1.0]));
        let (shape, spans) = pair(&from, &to).unwrap_or_else(jump);
        let ends = Box::new([from, to]);
        Self { shape, spans, ends }
    }

    /// The setting when so much of the way is done. It goes on beyond 0 and 1.
    #[inline]
    pub(super) fn at(&self, share: f64) -> Setting {
        if share == 0.0 || share == 1.0 {
            return Setting::from(&self.ends[share as usize]);
        }
        self.build(self.spans.iter().map(|span| span.at(share)))
    }

    /// The setting that these numbers describe, clamped to what its property allows.
    #[inline]
    pub(super) fn build(&self, mut numbers: impl Iterator<Item = f64>) -> Setting {
        if let Shape::Transform(steps) = &self.shape {
            return Setting::Transform(steps.transform(numbers));
        }
        let next = &mut || match numbers.next() {
            Some(number) if !number.is_nan() => number.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE),
            _ => 0.0,
        };
        match &self.shape {
            Shape::Opacity => Setting::Opacity(next().clamp(0.0, 1.0) as f32),
            Shape::Color => Setting::Color(Some(color(next))),
            Shape::Scroll => Setting::Scroll(Vector::new(next(), next())),
            Shape::Clip => Setting::Clip(Some(Clip::Rect(rounded_rect(next)))),
            Shape::Filters(kinds) => Setting::Filters(filters(kinds, next)),
            Shape::BackdropFilters(kinds) => Setting::BackdropFilters(filters(kinds, next)),
            Shape::Transform(_) | Shape::Jump => {
                Setting::from(&self.ends[usize::from(next() >= 0.5)])
            }
        }
    }

    pub(super) fn stands_still(&self) -> bool {
        self.spans.iter().all(|span| span.from == span.to)
    }
}

type Spans = SmallVec<[Span; 6]>;

fn spans(from: impl IntoIterator<Item = f64>, to: impl IntoIterator<Item = f64>) -> Spans {
    let ends = from.into_iter().zip(to);
    ends.map(|(from, to)| Span { from, to }).collect()
}

fn pair(from: &Value, to: &Value) -> Option<(Shape, Spans)> {
    Some(match (from, to) {
        (Value::Transform(from), Value::Transform(to)) => {
            let mix = TransformMix::new(from, to)?;
            (Shape::Transform(mix.steps), Spans::from_slice(&mix.spans))
        }
        (&Value::Opacity(from), &Value::Opacity(to)) => {
            (Shape::Opacity, spans([from.into()], [to.into()]))
        }
        (&Value::Color(from), &Value::Color(to)) => {
            (Shape::Color, spans(of_color(from), of_color(to)))
        }
        (Value::Scroll(from), Value::Scroll(to)) => {
            (Shape::Scroll, spans(from.to_array(), to.to_array()))
        }
        (Value::Clip(from), Value::Clip(to)) => (
            Shape::Clip,
            spans(of_rounded_rect(from), of_rounded_rect(to)),
        ),
        (Value::Filters(from), Value::Filters(to)) => {
            let (kinds, spans) = pair_filters(from, to)?;
            (Shape::Filters(kinds), spans)
        }
        (Value::BackdropFilters(from), Value::BackdropFilters(to)) => {
            let (kinds, spans) = pair_filters(from, to)?;
            (Shape::BackdropFilters(kinds), spans)
        }
        _ => return None,
    })
}

fn pair_filters(from: &[Filter], to: &[Filter]) -> Option<(Box<[Filter]>, Spans)> {
    let longer = if from.len() > to.len() { from } else { to };
    let kinds: Box<[Filter]> = longer.iter().map(neutral).collect();
    let mut all = Spans::new();
    for (index, kind) in kinds.iter().enumerate() {
        let [from, to] = [from, to].map(|list| list.get(index).unwrap_or(kind));
        if neutral(from) != neutral(to) {
            return None;
        }
        all.extend(spans(of_filter(from), of_filter(to)));
    }
    Some((kinds, all))
}

fn of_color(Color { r, g, b, a }: Color) -> [f64; 4] {
    [r, g, b, 255].map(|channel| f64::from(channel) * f64::from(a) / 255.0)
}

fn color(next: &mut impl FnMut() -> f64) -> Color {
    let [r, g, b, a] = std::array::from_fn(|_| next());
    let alpha = a.clamp(0.0, 255.0);
    // The cast clamps, and makes 0 of what has no alpha.
    let [r, g, b] = [r, g, b].map(|channel| (channel * 255.0 / alpha + 0.5) as u8);
    Color::rgba(r, g, b, (alpha + 0.5) as u8)
}

fn of_rounded_rect(shape: &RoundedRect) -> impl Iterator<Item = f64> {
    let Rect { min, max } = shape.rect;
    let radii = shape.radii.into_iter().flat_map(Size::to_array);
    [min.x, min.y, max.x, max.y].into_iter().chain(radii)
}

fn rounded_rect(next: &mut impl FnMut() -> f64) -> RoundedRect {
    let [min, max] = std::array::from_fn(|_| Point::new(next(), next()));
    let radii = std::array::from_fn(|_| Size::new(next(), next()).max(Size::zero()));
    RoundedRect::with_radii(Rect::new(min, max.max(min)), radii)
}

/// A filter of the same kind that does nothing.
fn neutral(filter: &Filter) -> Filter {
    match filter {
        Filter::Blur(_) => Filter::Blur(0.0),
        Filter::DropShadow(_) => Filter::drop_shadow(Vector::zero(), 0.0, Color::TRANSPARENT),
        Filter::Matrix(_) => {
            let rows = std::array::from_fn(|index| f32::from(index % 6 == 0));
            Filter::Matrix(ColorMatrix::from_rows(rows))
        }
        Filter::Brightness(_) => Filter::Brightness(1.0),
        Filter::Contrast(_) => Filter::Contrast(1.0),
        Filter::Grayscale(_) => Filter::Grayscale(0.0),
        Filter::HueRotate(_) => Filter::HueRotate(0.0),
        Filter::Invert(_) => Filter::Invert(0.0),
        Filter::Saturate(_) => Filter::Saturate(1.0),
        Filter::Sepia(_) => Filter::Sepia(0.0),
    }
}

fn of_filter(filter: &Filter) -> Vec<f64> {
    match *filter {
        Filter::Blur(sigma) => vec![sigma],
        Filter::DropShadow(shadow) => {
            let geometry = [shadow.offset.x, shadow.offset.y, shadow.sigma];
            geometry.into_iter().chain(of_color(shadow.color)).collect()
        }
        Filter::Matrix(matrix) => matrix.to_rows().map(f64::from).into(),
        Filter::Brightness(amount)
        | Filter::Contrast(amount)
        | Filter::Grayscale(amount)
        | Filter::HueRotate(amount)
        | Filter::Invert(amount)
        | Filter::Saturate(amount)
        | Filter::Sepia(amount) => vec![amount.into()],
    }
}

fn filters(kinds: &[Filter], next: &mut impl FnMut() -> f64) -> Vec<Filter> {
    let amount = |number: f64| number.max(0.0) as f32;
    let of_kind = |kind: &Filter| match kind {
        Filter::Blur(_) => Filter::Blur(next().max(0.0)),
        Filter::DropShadow(_) => {
            Filter::drop_shadow(Vector::new(next(), next()), next().max(0.0), color(next))
        }
        Filter::Matrix(_) => Filter::Matrix(ColorMatrix::from_rows(std::array::from_fn(|_| {
            next() as f32
        }))),
        Filter::Brightness(_) => Filter::Brightness(amount(next())),
        Filter::Contrast(_) => Filter::Contrast(amount(next())),
        Filter::Grayscale(_) => Filter::Grayscale(amount(next())),
        Filter::HueRotate(_) => Filter::HueRotate(next() as f32),
        Filter::Invert(_) => Filter::Invert(amount(next())),
        Filter::Saturate(_) => Filter::Saturate(amount(next())),
        Filter::Sepia(_) => Filter::Sepia(amount(next())),
    };
    kinds.iter().map(of_kind).collect()
}
