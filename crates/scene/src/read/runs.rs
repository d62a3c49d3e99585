//! The glyphs of a scene's runs, shaped from `text` or listed in `glyphs`.
//!
//! Runs that are alike share their glyphs, so an edit of a run's colour costs none.

use std::sync::Arc;

use plyfold_tree::Glyph;
use rustc_hash::FxHashMap;

use super::Fault;
use super::fonts::LoadedFont;
use super::value::Value;
use crate::limits;

#[derive(Default)]
pub(super) struct Runs<'a> {
    known: FxHashMap<Source<'a>, Arc<[Glyph]>>,
    /// Of all of them.
    glyphs: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Source<'a> {
    Text {
        literal: &'a str,
        font: u64,
        size_bits: u64,
    },
    /// The list that stands at this place in the file.
    List(usize),
}

impl<'a> Runs<'a> {
    pub(super) fn shaped(
        &mut self,
        value: Value<'a>,
        font: &LoadedFont,
        size: f64,
    ) -> Result<Arc<[Glyph]>, Fault> {
        let text = value.string()?;
        let Some(shaper) = &font.shaper else {
            return Err(value.fault("`text` needs a font file; one of `fonts` takes `glyphs`"));
        };
        if text.len() > limits::TEXT_BYTES {
            let (length, limit) = (text.len(), limits::TEXT_BYTES);
            let cause = format!("`text` has {length} bytes, past the limit of {limit}");
            return Err(Fault::limit(value.json.offset(), cause));
        }
        let source = Source::Text {
            literal: value.json.literal(),
            font: font.font.id(),
            size_bits: size.to_bits(),
        };
        self.run(source, value, || Ok(shaper.shape(&text, size).glyphs))
    }

    pub(super) fn listed(&mut self, list: Value<'a>) -> Result<Arc<[Glyph]>, Fault> {
        self.run(Source::List(list.json.offset()), list, || {
            list.list()?.map(glyph).collect()
        })
    }

    fn run(
        &mut self,
        source: Source<'a>,
        value: Value<'a>,
        make: impl FnOnce() -> Result<Vec<Glyph>, Fault>,
    ) -> Result<Arc<[Glyph]>, Fault> {
        if let Some(known) = self.known.get(&source) {
            return Ok(known.clone());
        }
        let glyphs = make()?;
        self.glyphs += glyphs.len();
        if self.glyphs > limits::GLYPHS {
            let (count, limit) = (self.glyphs, limits::GLYPHS);
            let cause = format!("the runs have {count} glyphs, past the limit of {limit}");
            return Err(Fault::limit(value.json.offset(), cause));
        }
        Ok(self.known.entry(source).or_insert(glyphs.into()).clone())
    }
}

fn glyph(value: Value<'_>) -> Result<Glyph, Fault> {
    let [id, x, y] = value.called("glyphs[…]").items("[id, x, y]")?;
    Ok(Glyph::new(
        id.called("id").unsigned(u32::MAX)?,
        x.called("x").number()? as f32,
        y.called("y").number()? as f32,
    ))
}
