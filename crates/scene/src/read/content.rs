//! A layer's content, whose fields an edit may replace one at a time.

use plyfold_geometry::{Color, Size};
use plyfold_tree::{Content, ImageContent, ImageId, PathContent, Stroke, TreeContent};

use super::fields::{Field, Fields};
use super::value::{Value, keyword, optional};
use super::{Fault, Reader};
use crate::files::Still;
use crate::keywords;
use crate::stage::Slot;

/// The content fields that a layer has at present.
#[derive(Clone, Default)]
pub(super) struct ContentFields<'a>(Vec<(Field, Value<'a>)>);

impl<'a> ContentFields<'a> {
    fn get(&self, wanted: Field) -> Option<Value<'a>> {
        self.0.iter().find(|&&(field, _)| field == wanted).map(|&(_, value)| value)
    }

    fn kind(&self) -> Option<(Field, Value<'a>)> {
        self.0.iter().copied().find(|(field, _)| Field::CONTENTS.contains(field))
    }

    /// A new content takes the place of the old one.
    fn merge(&mut self, new: &Fields<'a>) -> Result<(), Fault> {
        let mut kinds = Field::CONTENTS.into_iter().filter_map(|kind| new.given(kind));
        if let Some(first) = kinds.next() {
            if let Some(second) = kinds.next() {
                let (a, b) = (first.field, second.field);
                return Err(second.fault(format!("a layer has one content, but this has both `{a}` and `{b}`")));
            }
            self.0.retain(|(field, _)| !Field::CONTENTS.contains(field));
        }
        self.0.retain(|&(field, _)| new[field].is_none());
        self.0.extend(new.iter().filter(|(field, value)| field.is_of_content() && value.given().is_some()));

        // A `rect` may wait for a later edit to give it a content.
        let kind = self.kind().map(|(kind, _)| kind);
        for (field, value) in new.iter().filter(|(field, value)| !field.owners().is_empty() && value.given().is_some())
        {
            if field == Field::Rect && kind.is_none() {
                value.rect::<()>()?;
            } else if !kind.is_some_and(|kind| field.owners().contains(&kind)) {
                let owners: Vec<_> = field.owners().iter().map(|owner| format!("`{}`", owner.name())).collect();
                return Err(value.fault(format!("`{}` needs {} beside it", field.name(), owners.join(" or "))));
            }
        }
        Ok(())
    }
}

impl<'a> Reader<'a> {
    /// The content of `slot` once the fields of `new`, which stand in `object`, replace its own.
    pub(super) fn content(&mut self, slot: Slot, new: &Fields<'a>, object: Value<'a>) -> Result<Content, Fault> {
        let mut fields = std::mem::take(&mut self.nodes[slot.0].content);
        let had_video = fields.get(Field::Video).is_some();
        fields.merge(new)?;
        let changes_frame = [Field::Video, Field::Frame, Field::Matrix, Field::Range, Field::Siting];
        let plays = had_video && changes_frame.into_iter().any(|field| new[field].is_some());
        let content = match fields.kind() {
            Some((Field::Video, _)) if had_video && !plays => {
                let shown = self.stage.with(slot, |tree, id| tree.layer(id)?.images().next());
                self.content_of(slot, &fields, object, |_, value| shown.ok_or_else(|| value.fault("no video shows")))
            }
            _ => self.content_of(slot, &fields, object, |reader, value| {
                reader.video(slot, (value, fields.get(Field::Frame)), still(&fields)?, plays)
            }),
        };
        self.nodes[slot.0].content = fields;
        content
    }

    fn content_of(
        &mut self,
        slot: Slot,
        fields: &ContentFields<'a>,
        object: Value<'a>,
        video: impl FnOnce(&mut Self, Value<'a>) -> Result<ImageId, Fault>,
    ) -> Result<Content, Fault> {
        let Some((kind, value)) = fields.kind() else { return Ok(Content::None) };
        let needs = |field: Field| {
            let missing = || object.fault(format!("`{}` needs `{}` beside it", kind.name(), field.name()));
            fields.get(field).ok_or_else(missing)
        };
        if kind == Field::Path {
            let mut content = PathContent::new(self.path(value)?);
            content.fill = optional(fields.get(Field::Fill), Value::color)?;
            content.fill_rule = keyword(fields.get(Field::FillRule), keywords::FILL_RULE)?.unwrap_or_default();
            content.stroke = optional(fields.get(Field::Stroke), stroke)?;
            return Ok(content.into());
        }
        let rect = needs(Field::Rect)?.rect()?;
        let image = match kind {
            Field::Color => return Ok(Content::Color(value.color()?, rect)),
            Field::Tree => return Ok(TreeContent::new(self.embedded(value)?.0, rect).into()),
            Field::OnBlack => self.component_alpha(slot, value, needs(Field::OnWhite)?)?,
            Field::Video => video(self, value)?,
            _ => self.picture(slot, value, keyword(fields.get(Field::Alpha), keywords::ALPHA)?.unwrap_or_default())?,
        };
        let mut content = ImageContent::new(image, rect);
        content.source = optional(fields.get(Field::Source), Value::rect)?;
        content.sampling = keyword(fields.get(Field::Sampling), keywords::SAMPLING)?.unwrap_or_default();
        content.tile = optional(fields.get(Field::Tile), tile)?;
        content.tint = optional(fields.get(Field::Tint), Value::color)?.unwrap_or(Color::WHITE);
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
    value.array::<_, 2>("[width, height]", |side| side.number_where("more than 0", |side| side > 0.0)).map(Size::from)
}

fn stroke(value: Value<'_>) -> Result<Stroke, Fault> {
    let [color, width] = value.fields("a stroke", &["color", "width"])?;
    Ok(Stroke::new(
        value.needs("a stroke", "color", color)?.color()?,
        value.needs("a stroke", "width", width)?.amount()?,
    ))
}
