//! A layer's content, whose fields an edit may replace one at a time.

use plyfold_geometry::{Color, Rect, RoundedRect, Size};
use plyfold_tree::{
    BoxContent, Brush, Content, ImageContent, PathContent, TextContent, TreeContent,
};

use super::fields::{Field, Fields};
use super::fonts::FontFields;
use super::spelling::did_you_mean;
use super::value::{Value, effects, keyword, optional};
use super::{Fault, Reader, boxes};
use crate::keywords;
use crate::slot::Slot;
use crate::y4m::Still;

/// As in a browser.
const DEFAULT_FONT_SIZE: f64 = 16.0;

/// The content fields that a layer has at present.
#[derive(Clone, Default)]
pub(super) struct ContentFields<'a>(Vec<(Field, Value<'a>)>);

impl<'a> ContentFields<'a> {
    fn get(&self, wanted: Field) -> Option<Value<'a>> {
        self.0
            .iter()
            .find(|&&(field, _)| field == wanted)
            .map(|&(_, value)| value)
    }

    fn run(&self) -> Option<Field> {
        Field::RUNS.into_iter().find(|&run| self.get(run).is_some())
    }

    /// The field that gives the content.
    fn kind(&self) -> Option<(Field, Value<'a>)> {
        let mut kinds = Field::RUNS.into_iter().chain(Field::CONTENTS);
        kinds.find_map(|kind| Some((kind, self.get(kind)?)))
    }

    /// Whether the `color` of `new` is the paint of a run, and no content. It is beside a run of
    /// its own, and beside one that stays, unless a `rect` asks for a box in that one's place.
    fn is_painted_by(&self, new: &Fields<'a>) -> bool {
        let stays = self.run().is_some_and(|run| new[run].is_none());
        Field::RUNS.iter().any(|&run| new.given(run).is_some())
            || (stays && new.given(Field::Rect).is_none())
    }

    /// Drops the content that `new` replaces or removes.
    fn make_way_for(&mut self, new: &Fields<'a>) -> Result<(), Fault> {
        let is_paint = self.is_painted_by(new);
        let is_content =
            |field: Field| Field::CONTENTS.contains(&field) && !(field == Field::Color && is_paint);
        let mut kinds = new
            .iter()
            .filter(|&(field, value)| is_content(field) && value.given().is_some());
        let (old_run, new_kind) = (self.run(), kinds.next());
        if let (Some((_, first)), Some((_, second))) = (new_kind, kinds.next()) {
            let (a, b) = (first.field, second.field);
            return Err(second.fault(format!(
                "a layer has one content, but this has both `{a}` and `{b}`"
            )));
        }
        match new_kind {
            // The `at` of a text would move glyphs that are already placed.
            Some((Field::Glyphs, _)) if old_run == Some(Field::Text) => {
                self.discard(|field| is_content(field) || field == Field::At);
            }
            Some((Field::Text | Field::Glyphs, _)) => self.discard(is_content),
            Some(_) => self.discard(|field| Field::CONTENTS.contains(&field)),
            // A run that is removed takes its paint along, unless that gets a `rect` to fill.
            None if old_run.is_some() && !is_paint && new.given(Field::Rect).is_none() => {
                self.discard(|field| field == Field::Color);
            }
            None => {}
        }
        Ok(())
    }

    fn discard(&mut self, goes: impl Fn(Field) -> bool) {
        self.0.retain(|&(field, _)| !goes(field));
    }

    /// The fields of `new` take the place of those here, and a new content that of the old one.
    fn merge(&mut self, new: &Fields<'a>) -> Result<(), Fault> {
        self.make_way_for(new)?;
        self.discard(|field| new[field].is_some());
        let given = || {
            new.iter()
                .filter(|(field, value)| field.is_of_content() && value.given().is_some())
        };
        self.0.extend(given());
        given().try_for_each(|(field, value)| self.check_belongs(field, value))
    }

    /// Whether `field`, if it is a detail of a content, is one of this content.
    fn check_belongs(&self, field: Field, value: Value<'a>) -> Result<(), Fault> {
        match self.kind() {
            _ if field.owners().is_empty() => Ok(()),
            Some((kind, _)) if field.owners().contains(&kind) => Ok(()),
            // A `rect` may wait for a later edit to give it a content.
            None if field == Field::Rect => value.rect::<()>().map(drop),
            kind => {
                let owners: Vec<_> = field
                    .owners()
                    .iter()
                    .map(|owner| format!("`{}`", owner.name()))
                    .collect();
                let mut cause = match kind {
                    Some((run, _)) if Field::RUNS.contains(&run) => {
                        format!("`{}` does not go with `{}`", field.name(), run.name())
                    }
                    _ => format!("`{}` needs {} beside it", field.name(), owners.join(" or ")),
                };
                if field == Field::Radius {
                    cause += &did_you_mean("clip.radius");
                }
                Err(value.fault(cause))
            }
        }
    }
}

/// What an edit does to a layer's video.
#[derive(Clone, Copy, PartialEq)]
enum Playback {
    /// The layer had none.
    Starts,
    /// It shows another frame, or takes its colours in another way.
    Plays,
    Stays,
}

impl<'a> Reader<'a> {
    /// The content of `slot` once the fields of `new`, which stand in `object`, replace its own.
    pub(super) fn content(
        &mut self,
        slot: Slot,
        new: &Fields<'a>,
        object: Value<'a>,
    ) -> Result<Content, Fault> {
        let mut fields = std::mem::take(&mut self.nodes[slot.0].content);
        let changes_frame = [
            Field::Video,
            Field::Frame,
            Field::Matrix,
            Field::Range,
            Field::Siting,
        ];
        let playback = match fields.get(Field::Video) {
            None => Playback::Starts,
            Some(_) if changes_frame.into_iter().any(|field| new[field].is_some()) => {
                Playback::Plays
            }
            Some(_) => Playback::Stays,
        };
        fields.merge(new)?;
        let content = self.content_of(slot, &fields, object, playback);
        self.nodes[slot.0].content = fields;
        content
    }

    fn content_of(
        &mut self,
        slot: Slot,
        fields: &ContentFields<'a>,
        object: Value<'a>,
        playback: Playback,
    ) -> Result<Content, Fault> {
        let Some((kind, value)) = fields.kind() else {
            return Ok(Content::None);
        };
        let needs = |field: Field| {
            let missing = || {
                object.fault(format!(
                    "`{}` needs `{}` beside it",
                    kind.name(),
                    field.name()
                ))
            };
            fields.get(field).ok_or_else(missing)
        };
        if kind == Field::Path {
            return self.path_content(value, fields);
        }
        if Field::RUNS.contains(&kind) {
            return self.text_content(value, needs(Field::Font)?, fields);
        }
        let rect: Rect = needs(Field::Rect)?.rect()?;
        let image = match kind {
            Field::Color => return filled(rect, self.brush(value)?, fields),
            Field::Tree => return Ok(TreeContent::new(self.embedded(value)?.0, rect).into()),
            Field::Svg => {
                return Ok(TreeContent::new(self.drawing(value, rect.size())?, rect).into());
            }
            Field::OnBlack => self.component_alpha(slot, value, needs(Field::OnWhite)?)?,
            Field::Video if playback == Playback::Stays => {
                let shown = self
                    .stage
                    .with(slot, |tree, id| tree.layer(id)?.images().next());
                shown.ok_or_else(|| value.fault("no video shows"))?
            }
            Field::Video => self.video(
                slot,
                value,
                fields.get(Field::Frame),
                still(fields)?,
                playback == Playback::Plays,
            )?,
            _ => self.picture(
                slot,
                value,
                keyword(fields.get(Field::Alpha), keywords::ALPHA)?.unwrap_or_default(),
            )?,
        };
        let mut content = ImageContent::new(image, rect);
        content.source = optional(fields.get(Field::Source), Value::rect)?;
        content.sampling =
            keyword(fields.get(Field::Sampling), keywords::SAMPLING)?.unwrap_or_default();
        content.tile = optional(fields.get(Field::Tile), tile)?;
        content.tint = optional(fields.get(Field::Tint), Value::color)?.unwrap_or(Color::WHITE);
        content.slice = optional(fields.get(Field::Slice), slice)?;
        Ok(content.into())
    }

    fn text_content(
        &mut self,
        run: Value<'a>,
        font: Value<'a>,
        fields: &ContentFields<'a>,
    ) -> Result<Content, Fault> {
        let font = self.font(FontFields {
            file: font,
            index: fields.get(Field::FontIndex),
            variations: fields.get(Field::FontVariations),
            hints: fields.get(Field::FontHints),
        })?;
        let size =
            optional(fields.get(Field::FontSize), Value::amount)?.unwrap_or(DEFAULT_FONT_SIZE);
        let glyphs = match fields.run() {
            Some(Field::Text) => self.runs.shaped(run, &font, size)?,
            _ => self.runs.listed(run)?,
        };
        let brush = optional(fields.get(Field::Color), |paint| self.brush(paint))?;
        let mut content = TextContent::new(
            font.font,
            size,
            brush.unwrap_or(Color::BLACK.into()),
            glyphs,
        );
        content.origin = optional(fields.get(Field::At), Value::pair)?
            .unwrap_or_default()
            .into();
        content.hinting = optional(fields.get(Field::Hinting), Value::bool)?.unwrap_or(false);
        content.subpixel = optional(fields.get(Field::Subpixel), Value::bool)?.unwrap_or(false);
        Ok(content.into())
    }

    fn path_content(
        &mut self,
        data: Value<'a>,
        fields: &ContentFields<'a>,
    ) -> Result<Content, Fault> {
        let mut content = PathContent::new(self.path(data)?);
        match fields.get(Field::Fill) {
            Some(fill) if fill.is_object() => content.fill_gradient = Some(self.gradient(fill)?),
            fill => content.fill = optional(fill, Value::color)?,
        }
        content.fill_rule =
            keyword(fields.get(Field::FillRule), keywords::FILL_RULE)?.unwrap_or_default();
        if let Some(stroke) = fields.get(Field::Stroke) {
            content = self.stroked(content, stroke)?;
        }
        Ok(content.into())
    }
}

fn still(fields: &ContentFields<'_>) -> Result<Still, Fault> {
    Ok(Still {
        frame: optional(fields.get(Field::Frame), Value::whole)?.unwrap_or(0),
        matrix: keyword(fields.get(Field::Matrix), keywords::MATRIX)?.unwrap_or_default(),
        range: keyword(fields.get(Field::Range), keywords::RANGE)?,
        siting: keyword(fields.get(Field::Siting), keywords::SITING)?,
    })
}

fn tile(value: Value<'_>) -> Result<Size, Fault> {
    value
        .array::<_, 2>("[width, height]", |side| {
            side.number_where("more than 0", |side| side > 0.0)
        })
        .map(Size::from)
}

fn slice(value: Value<'_>) -> Result<[f32; 4], Fault> {
    let sides = value.array("[top, right, bottom, left]", Value::amount)?;
    Ok(sides.map(|side| side as f32))
}

/// A box, unless it is a rectangle of one colour and no more.
fn filled(rect: Rect, fill: Brush, fields: &ContentFields<'_>) -> Result<Content, Fault> {
    let details = [Field::Radius, Field::Border, Field::Shadows].map(|field| fields.get(field));
    if let (Brush::Color(color), [None, None, None]) = (&fill, details) {
        return Ok(Content::Color(*color, rect));
    }
    let [radius, border, shadows] = details;
    let radii = optional(radius, boxes::radii)?.unwrap_or_default();
    let mut content = BoxContent::new(RoundedRect::with_radii(rect, radii), fill);
    content.border = optional(border, boxes::border)?.unwrap_or_default();
    content.shadows = effects(shadows, boxes::shadow)?;
    Ok(content.into())
}
