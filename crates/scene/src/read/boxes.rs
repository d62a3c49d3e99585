//! What makes a rectangle a box of CSS: its corners, its border and its shadows.

use plyfold_geometry::{Color, Size};
use plyfold_tree::{BorderSide, BoxShadow};

use super::Fault;
use super::value::{Value, optional};
use crate::keywords;

pub(super) fn radii(value: Value<'_>) -> Result<[Size; 4], Fault> {
    one_or_four(value, "a number or a list of 4 corners", corner)
}

fn corner(value: Value<'_>) -> Result<Size, Fault> {
    if value.is_list() {
        value
            .array::<_, 2>("a number or [rx, ry] at each corner", Value::amount)
            .map(Size::from)
    } else {
        value.amount().map(Size::splat)
    }
}

pub(super) fn border(object: Value<'_>) -> Result<[BorderSide; 4], Fault> {
    const SHAPE: &str = "one value or [top, right, bottom, left]";
    let [width, color, style] = object.fields("a border", &["width", "color", "style"])?;
    let width = object.needs("a border", "width", width)?;
    let widths = one_or_four(width, SHAPE, Value::amount)?;
    let colors = optional(color, |color| one_or_four(color, SHAPE, Value::color))?
        .unwrap_or([Color::BLACK; 4]);
    let styles = optional(style, |style| {
        one_or_four(style, SHAPE, |side| side.keyword(keywords::BORDER_STYLE))
    })?
    .unwrap_or_default();
    Ok(std::array::from_fn(|side| {
        BorderSide::new(widths[side], colors[side]).with_style(styles[side])
    }))
}

pub(super) fn shadow(object: Value<'_>) -> Result<BoxShadow, Fault> {
    let names = ["offset", "blur", "spread", "color", "inset"];
    let [offset, blur, spread, color, inset] = object.fields("a shadow", &names)?;
    let shadow = BoxShadow::new(
        optional(offset, Value::pair)?.unwrap_or_default().into(),
        optional(blur, Value::amount)?.unwrap_or(0.0),
        optional(color, Value::color)?.unwrap_or(Color::BLACK),
    );
    Ok(shadow
        .with_spread(optional(spread, Value::number)?.unwrap_or(0.0))
        .with_inset(optional(inset, Value::bool)?.unwrap_or(false)))
}

fn one_or_four<'a, T: Copy + Default>(
    value: Value<'a>,
    shape: &str,
    read: impl Fn(Value<'a>) -> Result<T, Fault>,
) -> Result<[T; 4], Fault> {
    if value.is_list() {
        value.array(shape, read)
    } else {
        Ok([read(value)?; 4])
    }
}
