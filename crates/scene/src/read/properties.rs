//! A layer's properties other than its content and its children.

use plyfold_geometry::{Color, ColorMatrix, RoundedRect};
use plyfold_tree::{BlendMode, Clip, Filter, GradientMask, Layer, Mask, RasterScale};

use super::boxes::radii;
use super::fields::{Field, Fields};
use super::value::{Value, effects, keyword, optional};
use super::{Fault, Reader};
use crate::keywords;
use crate::slot::Slot;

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
                Field::Opacity => layer.opacity = optional(given, Value::fraction)?.unwrap_or(1.0),
                Field::Clip => layer.clip = optional(given, |clip| self.clip(clip))?,
                Field::Masks => self.set_masks(slot, layer, given)?,
                Field::Blend => layer.blend = keyword(given, BlendMode::NAMED)?.unwrap_or_default(),
                Field::Filters => layer.filters = effects(given, filter)?,
                Field::BackdropFilters => layer.backdrop_filters = effects(given, filter)?,
                Field::Preserve3d => {
                    layer.preserve_3d = optional(given, Value::bool)?.unwrap_or(false)
                }
                Field::Backface => {
                    layer.backface_visible = keyword(given, keywords::BACKFACE)?.unwrap_or(true)
                }
                Field::Snap => layer.snap = optional(given, Value::bool)?.unwrap_or(false),
                Field::Scroll => {
                    layer.scroll = optional(given, Value::pair)?.unwrap_or_default().into()
                }
                Field::RasterScale => {
                    layer.raster_scale = optional(given, raster_scale)?.unwrap_or_default()
                }
                Field::Tag => layer.tag = optional(given, |tag| tag.unsigned(u64::MAX))?,
                Field::HitTestable => {
                    layer.hit_testable = optional(given, Value::bool)?.unwrap_or(true)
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

    pub(super) fn clip(&mut self, value: Value<'a>) -> Result<Clip, Fault> {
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

    /// A file has one list for the masks of both kinds, as their order does not matter.
    fn set_masks(
        &mut self,
        slot: Slot,
        layer: &mut Layer,
        list: Option<Value<'a>>,
    ) -> Result<(), Fault> {
        layer.masks.clear();
        layer.gradient_masks.clear();
        for object in effects(list, Ok)? {
            let names = ["image", "alpha", "gradient", "rect", "mode"];
            let [source @ .., rect, mode] = object.fields("a mask", &names)?;
            let rect = object.needs("a mask", "rect", rect)?.rect()?;
            let mode = keyword(mode, keywords::MASK_MODE)?.unwrap_or_default();
            match source {
                [Some(image), alpha, None] => {
                    let alpha = keyword(alpha, keywords::ALPHA)?.unwrap_or_default();
                    let mask = Mask::new(self.picture(slot, image, alpha)?, rect);
                    layer.masks.push(mask.with_mode(mode));
                }
                [None, None, Some(gradient)] => {
                    let mask = GradientMask::new(self.gradient(gradient)?, rect);
                    layer.gradient_masks.push(mask.with_mode(mode));
                }
                [None, _, None] => return Err(object.fault("a mask needs `image` or `gradient`")),
                _ => {
                    return Err(object
                        .fault("a mask has either `image` and perhaps `alpha`, or `gradient`"));
                }
            }
        }
        Ok(())
    }
}

fn raster_scale(value: Value<'_>) -> Result<RasterScale, Fault> {
    let automatic = value.keyword(&[("auto", RasterScale::Auto)]);
    let scale = automatic.or_else(|_| value.number().map(RasterScale::Fixed));
    scale.map_err(|_| value.must_be("a number or \"auto\""))
}

pub(super) fn filter(object: Value<'_>) -> Result<Filter, Fault> {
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
        optional(offset, Value::pair)?.unwrap_or_default().into(),
        optional(blur, Value::amount)?.unwrap_or(0.0),
        optional(color, Value::color)?.unwrap_or(Color::BLACK),
    ))
}
