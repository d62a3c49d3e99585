//! Fonts, and runs of glyphs.

use kurbo::{Affine, Vec2};
use peniko::{FontData, StyleRef};
use plyfold::fonts::{FontError, Typeface};
use plyfold::{
    Color, Content, Font, Glyph, GlyphShape, LineJoin, PathContent, Stroke, TextContent,
};

use crate::convert;
use crate::recent::Recent;

#[derive(Default)]
pub(crate) struct Fonts(Recent<(u64, u32, Vec<i16>), Result<Font, FontError>>);

impl Fonts {
    pub(crate) fn get(&mut self, data: &FontData, coordinates: &[i16]) -> Result<Font, String> {
        let key = (data.data.id(), data.index, coordinates.to_vec());
        let font = self.0.get_or_make(key, || {
            let face = Typeface::in_collection(data.data.clone(), data.index)?.with_own_hints();
            Ok(face.with_normalized_coordinates(coordinates)?.into())
        });
        font.as_ref().cloned().map_err(ToString::to_string)
    }

    pub(crate) fn end_frame(&mut self) {
        self.0.end_frame(|_| false, |_| ());
    }
}

pub(crate) struct Run<'a> {
    pub(crate) font: Font,
    pub(crate) size: f64,
    pub(crate) is_hinted: bool,
    pub(crate) style: StyleRef<'a>,
    /// How far outlines grow on each side.
    pub(crate) embolden: Vec2,
    /// Applies to each glyph around its origin, as for a slant.
    pub(crate) glyph_transform: Affine,
    pub(crate) glyphs: Vec<anyrender::Glyph>,
}

impl Run<'_> {
    /// What draws it in black, each with its transform into the run's space.
    pub(crate) fn parts(&self) -> Vec<(Content, Affine)> {
        let (mut parts, growth) = (Vec::new(), self.embolden.x.max(self.embolden.y));
        match self.style {
            StyleRef::Fill(_) => parts.push((self.text().into(), self.glyph_transform)),
            StyleRef::Stroke(style) => {
                let (line, dashes) = convert::stroke(style, self.size);
                parts.extend(self.outlines(line, dashes));
            }
        }
        if growth > 0.0 {
            let line = Stroke::new(Color::BLACK, 2.0 * growth / self.size);
            parts.extend(self.outlines(line.with_join(LineJoin::Round), None));
        }
        parts
    }

    /// A box that no usual glyph of it passes.
    pub(crate) fn bounds(&self) -> kurbo::Rect {
        let around = |glyph: &anyrender::Glyph| {
            let origin = (f64::from(glyph.x), f64::from(glyph.y));
            kurbo::Rect::from_center_size(origin, (8.0 * self.size, 8.0 * self.size))
        };
        self.glyphs
            .iter()
            .map(around)
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
    }

    /// The whole run gets the glyphs' transform, so their places get its inverse.
    fn text(&self) -> TextContent {
        let [a, b, c, d, ..] = self.glyph_transform.as_coeffs();
        let back = Affine::new([a, b, c, d, 0.0, 0.0]).inverse();
        let glyphs = self.glyphs.iter().map(|glyph| {
            let place = back * kurbo::Point::new(glyph.x.into(), glyph.y.into());
            Glyph::new(glyph.id, place.x as f32, place.y as f32)
        });
        let glyphs: std::sync::Arc<[Glyph]> = glyphs.collect();
        TextContent::new(self.font.clone(), self.size, Color::BLACK, glyphs)
            .with_hinting(self.is_hinted)
    }

    fn outlines(
        &self,
        line: Stroke,
        dashes: Option<plyfold::Dashes>,
    ) -> impl Iterator<Item = (Content, Affine)> {
        self.glyphs.iter().filter_map(move |glyph| {
            let GlyphShape::Outline(outline) = self.font.resolve(glyph.id).1 else {
                return None;
            };
            let mut content = PathContent::new(outline).with_stroke(line);
            content.dashes.clone_from(&dashes);
            let place = Affine::translate((f64::from(glyph.x), f64::from(glyph.y)));
            Some((
                content.into(),
                place * self.glyph_transform * Affine::scale(self.size),
            ))
        })
    }
}
