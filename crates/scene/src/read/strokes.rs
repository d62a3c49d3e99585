//! The line along a path.

use plyfold_geometry::Color;
use plyfold_tree::{Dashes, PathContent, Stroke};

use super::value::{Value, keyword, optional};
use super::{Fault, Reader};
use crate::keywords;

const FIELDS: [&str; 7] = [
    "color",
    "width",
    "cap",
    "join",
    "miter_limit",
    "dash",
    "dash_offset",
];

impl<'a> Reader<'a> {
    /// `content` with the stroke that `object` describes.
    pub(super) fn stroked(
        &mut self,
        mut content: PathContent,
        object: Value<'a>,
    ) -> Result<PathContent, Fault> {
        let [paint, width, cap, join, miter_limit, dash, dash_offset] =
            object.fields("a stroke", &FIELDS)?;
        let paint = object.needs("a stroke", "color", paint)?;
        let color = if paint.is_object() {
            content.stroke_gradient = Some(self.gradient(paint)?);
            Color::BLACK
        } else {
            paint.color()?
        };
        let width = object.needs("a stroke", "width", width)?.amount()?;
        let miter_limit = optional(miter_limit, |value| {
            value.number_where("1 or more", |limit| limit >= 1.0)
        })?;
        content.stroke = Some(
            Stroke::new(color, width)
                .with_cap(keyword(cap, keywords::CAP)?.unwrap_or_default())
                .with_join(keyword(join, keywords::JOIN)?.unwrap_or_default())
                .with_miter_limit(miter_limit.unwrap_or(Stroke::MITER_LIMIT)),
        );
        // As in SVG, an offset without dashes does nothing.
        let offset = optional(dash_offset, Value::number)?.unwrap_or(0.0);
        content.dashes = optional(dash, dashes)?.map(|dashes| dashes.with_offset(offset));
        Ok(content)
    }
}

fn dashes(value: Value<'_>) -> Result<Dashes, Fault> {
    if !value.is_list() {
        return Err(value.must_be("a list of lengths such as [4, 2]"));
    }
    let lengths: Result<Vec<_>, _> = value.list()?.map(Value::amount).collect();
    lengths.map(Dashes::new)
}
