//! A layer's properties other than its content and its children.

use plyfold_geometry::{Color, ColorMatrix, RoundedRect, Size};
use plyfold_tree::{BlendMode, Clip, Filter, Layer, Mask};

use super::fields::{Field, Fields};
use super::value::{Value, keyword, optional};
use super::{Fault, Reader};
use crate::stage::Slot;
use crate::{keywords, limits};

impl<'a> Reader<'a> {
    /// Gives `layer` the fields that stand in `object`; `null` restores a default.
    pub(super) fn apply(
        &mut self,
        slot: Slot,
        layer: &mut Layer,
        fields: &Fields<'a>,
        object: Value<'a>,
    ) -> Result<(), Fault> {
        for (field, value) in fields.iter() {
            let given = value.given();
            match field {
                Field::Name => layer.name = self.rename(slot, given)?,
                Field::Transform => {
                    layer.transform = optional(given, Value::transform)?.unwrap_or_default()
                }
                Field::Opacity => layer.opacity = optional(given, Value::opacity)?.unwrap_or(1.0),
                Field::Clip => layer.clip = optional(given, |clip| self.clip(clip))?,
                Field::Masks => layer.masks = effects(given, |mask| self.mask(slot, mask))?,
                Field::Blend => layer.blend = keyword(given, BlendMode::NAMED)?.unwrap_or_default(),
                Field::Filters => layer.filters = effects(given, filter)?,
                Field::BackdropFilters => layer.backdrop_filters = effects(given, filter)?,
                Field::Preserve3d => {
                    layer.preserve_3d = optional(given, Value::bool)?.unwrap_or(false)
                }
                Field::Backface => {
                    layer.backface_visible = keyword(given, keywords::BACKFACE)?.unwrap_or(true)
                }
                Field::Background if self.nodes[slot.0].root != slot => {
                    return Err(
                        value.fault("a layer has no field `background`; did you mean `color`?")
                    );
                }
                _ => {}
            }
        }
        if fields.iter().any(|(field, _)| field.is_of_content()) {
            layer.content = self.content(slot, fields, object)?;
        }
        Ok(())
    }

    fn clip(&mut self, value: Value<'a>) -> Result<Clip, Fault> {
        match value.fields("a clip", &["rect", "radius", "path", "fill_rule"])? {
            [Some(rect), radius, None, None] => Ok(RoundedRect::with_radii(
                rect.rect()?,
                optional(radius, radii)?.unwrap_or_default(),
            )
            .into()),
            [None, None, Some(path), rule] => Ok(Clip::Path(
                self.path(path)?,
                keyword(rule, keywords::FILL_RULE)?.unwrap_or_default(),
            )),
            _ => Err(value.fault(
                "a clip has either `rect` and perhaps `radius`, or `path` and perhaps `fill_rule`",
            )),
        }
    }

    fn mask(&mut self, slot: Slot, value: Value<'a>) -> Result<Mask, Fault> {
        let [image, rect, alpha] = value.fields("a mask", &["image", "rect", "alpha"])?;
        let (rect, alpha) = (
            value.needs("a mask", "rect", rect)?.rect()?,
            keyword(alpha, keywords::ALPHA)?,
        );
        Ok(Mask::new(
            self.picture(
                slot,
                value.needs("a mask", "image", image)?,
                alpha.unwrap_or_default(),
            )?,
            rect,
        ))
    }
}

fn effects<'a, T>(
    list: Option<Value<'a>>,
    read: impl FnMut(Value<'a>) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let Some(list) = list else {
        return Ok(Vec::new());
    };
    let count = list.list()?.count();
    if count > limits::EFFECTS {
        let cause = format!(
            "there are {count} `{}`, past the limit of {}",
            list.field,
            limits::EFFECTS
        );
        return Err(Fault::limit(list.json.offset(), cause));
    }
    list.list()?.map(read).collect()
}

fn radii(value: Value<'_>) -> Result<[Size; 4], Fault> {
    if value.is_list() {
        value.array("a number or a list of 4 corners", corner)
    } else {
        Ok([corner(value)?; 4])
    }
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

fn filter(object: Value<'_>) -> Result<Filter, Fault> {
    let names = [
        "blur",
        "drop_shadow",
        "matrix",
        "hue_rotate",
        "brightness",
        "contrast",
        "grayscale",
        "invert",
        "saturate",
        "sepia",
    ];
    let mut given = object.fields("a filter", &names)?.into_iter().flatten();
    let (Some(value), None) = (given.next(), given.next()) else {
        return Err(object.fault("a filter has exactly one field, as in {\"blur\": 4}"));
    };
    if let Some((_, filter)) = keywords::AMOUNT_FILTERS
        .iter()
        .find(|&&(name, _)| name == value.field)
    {
        return Ok(filter(value.amount()? as f32));
    }
    Ok(match value.field {
        "blur" => Filter::Blur(value.amount()?),
        "hue_rotate" => Filter::HueRotate(value.number()? as f32),
        "matrix" => {
            let rows = value.array("a list of 20 numbers", Value::number)?;
            Filter::Matrix(ColorMatrix::from_rows(rows.map(|element| element as f32)))
        }
        _ => drop_shadow(value)?,
    })
}

fn drop_shadow(object: Value<'_>) -> Result<Filter, Fault> {
    let [offset, blur, color] = object.fields("a drop shadow", &["offset", "blur", "color"])?;
    Ok(Filter::drop_shadow(
        optional(offset, |offset| {
            offset.array::<_, 2>("[x, y]", Value::number)
        })?
        .unwrap_or_default()
        .into(),
        optional(blur, Value::amount)?.unwrap_or(0.0),
        optional(color, Value::color)?.unwrap_or(Color::BLACK),
    ))
}
