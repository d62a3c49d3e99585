//! Gradients, which may stand for the colour of a box, a path or glyphs.

use plyfold_geometry::{Color, Point, Size};
use plyfold_tree::{Brush, Circle, Gradient};

use super::value::{Value, keyword, optional};
use super::{Fault, Reader};
use crate::keywords;

impl<'a> Reader<'a> {
    pub(super) fn brush(&mut self, value: Value<'a>) -> Result<Brush, Fault> {
        if value.is_object() {
            self.gradient(value).map(Brush::Gradient)
        } else {
            value.color().map(Brush::Color)
        }
    }

    /// An edit of one field reads the others again, and shares the gradients in them.
    pub(super) fn gradient(&mut self, object: Value<'a>) -> Result<Gradient, Fault> {
        let place = object.json.offset();
        if let Some(known) = self.assets.gradients.get(&place) {
            return Ok(known.clone());
        }
        let new = gradient(object)?;
        self.assets.gradients.insert(place, new.clone());
        Ok(new)
    }
}

fn gradient(object: Value<'_>) -> Result<Gradient, Fault> {
    let names = [
        "linear",
        "radial",
        "circles",
        "conic",
        "stops",
        "extend",
        "transform",
    ];
    let [shapes @ .., stops, extend, transform] = object.fields("a gradient", &names)?;
    let stops = ascending_stops(object.needs("a gradient", "stops", stops)?)?;
    let gradient = match shapes {
        [Some(linear), None, None, None] => {
            let [x1, y1, x2, y2] = linear.array("[x1, y1, x2, y2]", Value::number)?;
            Gradient::linear(Point::new(x1, y1), Point::new(x2, y2), stops)
        }
        [None, Some(radial), None, None] => {
            let [x, y, rx, ry] = radial.array("[cx, cy, rx, ry]", Value::number)?;
            check_radii(radial, [rx, ry])?;
            Gradient::radial(Point::new(x, y), Size::new(rx, ry), stops)
        }
        [None, None, Some(circles), None] => {
            let [x0, y0, r0, x1, y1, r1] =
                circles.array("[x0, y0, r0, x1, y1, r1]", Value::number)?;
            check_radii(circles, [r0, r1])?;
            let circle = |x, y, radius| Circle::new(Point::new(x, y), radius);
            Gradient::two_circles(circle(x0, y0, r0), circle(x1, y1, r1), stops)
        }
        [None, None, None, Some(conic)] => {
            let [x, y, degrees] = conic.array("[cx, cy, degrees]", Value::number)?;
            Gradient::conic(Point::new(x, y), degrees, stops)
        }
        _ => {
            return Err(object
                .fault("a gradient has exactly one of `linear`, `radial`, `circles` and `conic`"));
        }
    };
    Ok(gradient
        .with_extend(keyword(extend, keywords::EXTEND)?.unwrap_or_default())
        .with_transform(optional(transform, Value::transform)?.unwrap_or_default()))
}

fn check_radii(shape: Value<'_>, [first, second]: [f64; 2]) -> Result<(), Fault> {
    match first.min(second) {
        radius if radius < 0.0 => Err(shape.fault(format!(
            "`{}` has the negative radius {radius}",
            shape.field
        ))),
        _ => Ok(()),
    }
}

fn ascending_stops(list: Value<'_>) -> Result<Vec<(f32, Color)>, Fault> {
    let mut stops = Vec::new();
    for stop in list.list()? {
        let [offset, color] = stop.called("stops[…]").items("[offset, colour]")?;
        let fraction = offset.called("offset").fraction()?;
        if let Some(&(before, _)) = stops.last()
            && fraction < before
        {
            return Err(offset.fault(format!(
                "`stops` must ascend, but the offset {fraction} comes after {before}"
            )));
        }
        stops.push((fraction, color.called("color").color()?));
    }
    if stops.is_empty() {
        return Err(list.fault("`stops` is empty, but a gradient needs at least one"));
    }
    Ok(stops)
}
