//! The fonts of a scene: each file is read once, and each variation of it is made once.

use std::sync::Arc;

use plyfold_fonts::{FontError, Shaper, Typeface};
use plyfold_tree::Font;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assets::{File, unreadable};
use super::spelling::{shortened, suggestion};
use super::value::{Value, optional};
use super::{Fault, Reader};
use crate::{FileProblem, limits, read_file};

#[derive(Default)]
pub(super) struct Fonts {
    files: FxHashMap<File, FontFile>,
    /// Of all the files.
    bytes: u64,
    instances: FxHashMap<Instance, LoadedFont>,
    /// The scene's `fonts`, by name.
    pub(super) listed: FxHashMap<String, Font>,
}

#[derive(Clone)]
pub(super) struct LoadedFont {
    pub(super) font: Font,
    /// Only a font with a file has one.
    pub(super) shaper: Option<Shaper>,
}

/// The fields of a layer that choose its font.
#[derive(Clone, Copy)]
pub(super) struct FontFields<'a> {
    pub(super) file: Value<'a>,
    pub(super) index: Option<Value<'a>>,
    pub(super) variations: Option<Value<'a>>,
    pub(super) hints: Option<Value<'a>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Instance {
    file: File,
    index: u32,
    /// Axes in order, with the bits of their values.
    variations: Vec<(String, u32)>,
    uses_own_hints: bool,
}

/// One member of `font_variations`.
struct Variation<'a> {
    key: Value<'a>,
    axis: String,
    value: f32,
}

/// The fonts of a collection share its bytes.
#[derive(Clone)]
struct FontFile(Arc<Vec<u8>>);

impl AsRef<[u8]> for FontFile {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Fonts {
    /// Whether there may be one more font, which `value` names.
    pub(super) fn check_room(&self, value: Value<'_>) -> Result<(), Fault> {
        if self.instances.len() + self.listed.len() < limits::FONTS {
            return Ok(());
        }
        let cause = format!(
            "there are more fonts and variations of them than the limit of {}",
            limits::FONTS
        );
        Err(Fault::limit(value.json.offset(), cause))
    }
}

impl<'a> Reader<'a> {
    pub(super) fn font(&mut self, fields: FontFields<'a>) -> Result<LoadedFont, Fault> {
        match (
            self.fonts.listed.get(&*fields.file.string()?),
            fields.index.or(fields.variations).or(fields.hints),
        ) {
            (None, _) => self.typeface(fields),
            (Some(font), None) => Ok(LoadedFont {
                font: font.clone(),
                shaper: None,
            }),
            (Some(_), Some(detail)) => Err(detail.fault(format!(
                "`{}` needs a font file, not one of `fonts`",
                detail.field
            ))),
        }
    }

    fn typeface(&mut self, fields: FontFields<'a>) -> Result<LoadedFont, Fault> {
        let variations = optional(fields.variations, variations)?.unwrap_or_default();
        let bits = |variation: &Variation<'_>| (variation.axis.clone(), variation.value.to_bits());
        let mut instance = Instance {
            file: self.file(fields.file)?,
            index: optional(fields.index, |index| index.unsigned(u32::MAX))?.unwrap_or(0),
            variations: variations.iter().map(bits).collect(),
            uses_own_hints: optional(fields.hints, Value::bool)?.unwrap_or(false),
        };
        instance.variations.sort();
        if let Some(known) = self.fonts.instances.get(&instance) {
            return Ok(known.clone());
        }
        self.fonts.check_room(fields.file)?;

        let bytes = self.font_file(instance.file, fields.file)?;
        let path = &self.assets.files[instance.file];
        let mut face = Typeface::in_collection(bytes, instance.index).map_err(|error| {
            match (&error, fields.index) {
                (FontError::NoSuchIndex { .. }, Some(index)) => {
                    index.fault(format!("`font_index` {}: {error}", path.display()))
                }
                _ => unreadable(fields.file, &FileProblem::content(error).of(path)),
            }
        })?;
        if instance.uses_own_hints {
            face = face.with_own_hints();
        }
        for variation in &variations {
            face = face
                .with_variation(&variation.axis, variation.value)
                .map_err(|error| variation.refused(error))?;
        }
        let loaded = LoadedFont {
            shaper: Some(Shaper::new(&face)),
            font: face.into(),
        };
        self.fonts.instances.insert(instance, loaded.clone());
        Ok(loaded)
    }

    fn font_file(&mut self, file: File, value: Value<'a>) -> Result<FontFile, Fault> {
        if let Some(known) = self.fonts.files.get(&file) {
            return Ok(known.clone());
        }
        let path = &self.assets.files[file];
        // If it has no length, reading it says why.
        self.fonts.bytes += plyfold_files::facts(path).map_or(0, |facts| facts.length);
        if self.fonts.bytes > limits::FONT_BYTES {
            let cause = format!(
                "the fonts have {} bytes, past the limit of {}",
                self.fonts.bytes,
                limits::FONT_BYTES
            );
            return Err(Fault::limit(value.json.offset(), cause));
        }
        let bytes = read_file(path).map_err(|error| unreadable(value, &error))?;
        let bytes = FontFile(Arc::new(bytes));
        self.fonts.files.insert(file, bytes.clone());
        Ok(bytes)
    }
}

impl Variation<'_> {
    fn refused(&self, error: FontError) -> Fault {
        let mut fault = self.key.fault(format!("`font_variations`: {error}"));
        if let FontError::NoSuchAxis { axes, .. } = &error {
            let axes = axes.iter().map(String::as_str);
            fault.cause += &suggestion(&self.axis, axes).unwrap_or_default();
        }
        fault
    }
}

fn variations(object: Value<'_>) -> Result<Vec<Variation<'_>>, Fault> {
    let mut variations = Vec::new();
    let mut seen = FxHashSet::default();
    for (key, value) in object.members("`font_variations`")? {
        let axis = shortened(&key.string()?).escape_debug().to_string();
        if !seen.insert(axis.clone()) {
            return Err(key.fault(format!("the axis `{axis}` is given twice")));
        }
        if let Some(value) = optional(Some(value), Value::number)? {
            let value = value as f32;
            variations.push(Variation { key, axis, value });
        }
    }
    Ok(variations)
}
