//! The scene's `fonts`, which list their glyphs in place of having a file.

use plyfold_geometry::{PixelVector, Vector};
use plyfold_tree::{Font, GlyphPicture, GlyphShape};

use super::value::{Value, keyword, optional};
use super::{Fault, Reader};
use crate::keywords;
use crate::listed_font::{ListedFont, ListedPicture};

impl<'a> Reader<'a> {
    pub(super) fn listed_fonts(&mut self, fonts: Value<'a>) -> Result<(), Fault> {
        for (name, entries) in fonts.members("`fonts`")? {
            self.fonts.check_room(name)?;
            let mut font = ListedFont::default();
            for entry in entries.called("fonts[…]").list()? {
                self.font_entry(&mut font, entry)?;
            }
            let name_text = name.string()?.into_owned();
            if self
                .fonts
                .listed
                .insert(name_text, Font::new(font))
                .is_some()
            {
                return Err(name.fault("another font already has this name"));
            }
        }
        Ok(())
    }

    fn font_entry(&mut self, font: &mut ListedFont, entry: Value<'a>) -> Result<(), Fault> {
        let names = [
            "id", "em", "path", "rect", "image", "alpha", "corner", "offset",
        ];
        let [id, em, path, rect, picture @ ..] = entry.fields("a glyph", &names)?;
        let id = entry.needs("a glyph", "id", id)?.unsigned(u32::MAX)?;
        let em = optional(em, |em| em.number_where("more than 0", |em| em > 0.0))?;
        let shape = match (em, path, rect, picture) {
            (None, None, None, [None, None, None, None]) => GlyphShape::Empty,
            (None, Some(path), None, [None, None, None, None]) => {
                GlyphShape::Outline(self.path(path)?)
            }
            (None, None, Some(rect), [None, None, None, None]) => GlyphShape::Picture(rect.rect()?),
            (Some(em), Some(path), None, [None, None, None, None]) => {
                font.hinted
                    .entry(id)
                    .or_default()
                    .push((em, self.path(path)?));
                return Ok(());
            }
            (Some(em), None, None, [Some(image), alpha, corner, offset]) => {
                let alpha = keyword(alpha, keywords::ALPHA)?.unwrap_or_default();
                let corner = optional(corner, whole_pixels)?.unwrap_or_default();
                font.pictures.entry(id).or_default().push(ListedPicture {
                    em,
                    offset: optional(offset, within_pixel)?.unwrap_or_default(),
                    picture: GlyphPicture::new(self.loose_picture(image, alpha)?, corner),
                });
                return Ok(());
            }
            _ => {
                return Err(entry.fault(
                    "a glyph may have either `path` or `rect`; with `em`, it has either `path`, \
                     or `image` and perhaps `alpha`, `corner` and `offset`",
                ));
            }
        };
        match font.shapes.insert(id, shape) {
            Some(_) => Err(entry.fault(format!("glyph {id} is given twice"))),
            None => Ok(()),
        }
    }
}

fn within_pixel(value: Value<'_>) -> Result<Vector, Fault> {
    let [x, y] = value.array("[x, y]", Value::fraction)?;
    Ok(Vector::new(x.into(), y.into()))
}

fn whole_pixels(value: Value<'_>) -> Result<PixelVector, Fault> {
    let [x, y] = value.array("[x, y]", |side| {
        side.number_where("whole numbers from -1e6 to 1e6", |side| {
            side.fract() == 0.0 && side.abs() <= 1e6
        })
    })?;
    Ok(PixelVector::new(x as i32, y as i32))
}
