//! Runs of glyphs, and the font files from which the peers draw them.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use plyfold_fonts::Typeface;
use plyfold_geometry::Bounds;
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_player::Unsupported;
use plyfold_tree::{Glyph, GlyphShape, TextContent};
use skrifa::{FontRef, MetadataProvider};
use vello_gpu::kurbo::Rect;
use vello_gpu::peniko::{Blob, FontData};

use super::Ink;

#[derive(PartialEq)]
pub struct Text {
    /// An index of [`Fonts::instances`].
    pub font: usize,
    pub ink: Ink,
    /// Placed in the layer's space.
    pub glyphs: Vec<Glyph>,
    /// Around all that it paints.
    pub bounds: Rect,
}

/// A font at one size, and at one place along its axes.
pub struct FontInstance {
    /// An index of [`Fonts::files`].
    pub file: usize,
    pub size: f32,
    /// The tag and the value of each axis that is set.
    pub variations: Vec<([u8; 4], f32)>,
    /// The same place, as a shaper gives it.
    pub coordinates: Vec<i16>,
}

#[derive(Default)]
pub struct Fonts {
    pub files: Vec<FontData>,
    pub instances: Vec<FontInstance>,
    /// By the font's id and the bits of the size.
    indices: HashMap<(u64, u32), usize>,
}

impl Fonts {
    /// `face` is the source of the run's font.
    pub(super) fn text(&mut self, run: &TextContent, face: &Typeface) -> Result<Text> {
        let (mut glyphs, mut bounds) = (Vec::with_capacity(run.glyphs.len()), Bounds::EMPTY);
        for glyph in run.glyphs.iter() {
            let (id, shape) = run.font.resolve(glyph.id);
            ensure!(
                matches!(shape, GlyphShape::Empty | GlyphShape::Outline(_)),
                Unsupported("colour glyphs")
            );
            let at = dvec2(run.origin.x, run.origin.y) + dvec2(glyph.x.into(), glyph.y.into());
            glyphs.push(Glyph::new(id, at.x as f32, at.y as f32));
            let in_ems = shape.bounds();
            if !in_ems.is_empty() {
                let corners = [in_ems.min, in_ems.max].map(|corner| at + corner * run.size);
                bounds = bounds.union(Bounds::around(corners));
            }
        }
        let bounds = if bounds.is_empty() {
            Rect::ZERO
        } else {
            // The peers move glyphs onto pixels, and WebRender cuts off what leaves the bounds.
            let Bounds { min, max } = bounds.inflated(DVec2::splat(1.0 + run.size / 8.0));
            Rect::new(min.x, min.y, max.x, max.y)
        };
        Ok(Text {
            font: self.instance(run, face)?,
            ink: Ink::new(&run.brush)?,
            glyphs,
            bounds,
        })
    }

    fn instance(&mut self, run: &TextContent, face: &Typeface) -> Result<usize> {
        let size = run.size as f32;
        let key = (run.font.id(), size.to_bits());
        if let Some(&index) = self.indices.get(&key) {
            return Ok(index);
        }
        let font = FontRef::from_index(face.bytes(), face.index()).context("a font is damaged")?;
        let location = font.axes().location(face.variations());
        let tag = |axis: &str| std::array::from_fn(|at| *axis.as_bytes().get(at).unwrap_or(&b' '));
        let instance = FontInstance {
            file: self.file(face),
            size,
            variations: face
                .variations()
                .map(|(axis, value)| (tag(axis), value))
                .collect(),
            coordinates: location.coords().iter().map(|it| it.to_bits()).collect(),
        };
        self.indices.insert(key, self.instances.len());
        self.instances.push(instance);
        Ok(self.instances.len() - 1)
    }

    fn file(&mut self, face: &Typeface) -> usize {
        let is_same =
            |file: &FontData| file.index == face.index() && file.data.data() == face.bytes();
        self.files.iter().position(is_same).unwrap_or_else(|| {
            let bytes = Blob::new(Arc::new(face.bytes().to_vec()));
            self.files.push(FontData::new(bytes, face.index()));
            self.files.len() - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use plyfold_geometry::{Color, Point};
    use plyfold_tree::Font;

    use super::*;

    #[test]
    fn variations_share_a_file_and_runs_share_an_instance() {
        let regular = Typeface::new(damascene_fonts_inter::INTER_VARIABLE).unwrap();
        let black = regular.clone().with_variation("wght", 900.0).unwrap();
        let glyphs = [Glyph::new(regular.glyph_for('a').unwrap(), 1.0, 0.0)];
        let (regular, black) = (Font::from(regular), Font::from(black));
        let mut fonts = Fonts::default();
        let texts = [&regular, &black, &regular].map(|font| {
            let run = TextContent::new(font.clone(), 12.0, Color::BLACK, glyphs)
                .with_origin(Point::new(2.0, 20.0));
            fonts.text(&run, Typeface::of(font).unwrap()).unwrap()
        });
        assert_eq!(texts.each_ref().map(|text| text.font), [0, 1, 0]);
        assert_eq!((texts[0].glyphs[0].x, texts[0].glyphs[0].y), (3.0, 20.0));
        assert_eq!(fonts.files.len(), 1);
        assert_eq!(fonts.instances[1].variations, [(*b"wght", 900.0)]);
        assert!(fonts.instances[1].coordinates.contains(&16384));
    }
}
