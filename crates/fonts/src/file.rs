//! Opens a font file, and says what is wrong with one that cannot be drawn.
//!
//! skrifa is lenient: to it, a table that is cut short is a table that is not there, and a font
//! without tables is a font without glyphs. Such a font would draw nothing, so it is refused here.
//! Only the tables' heads are read, so a large font opens as quickly as a small one.

use skrifa::font::Blob;
use skrifa::raw::{FileRef, FontRef, ReadError, TableProvider};
use skrifa::{Font, Tag};

use crate::FontError;

/// The font at `index` of the file.
pub(crate) fn open(bytes: &Blob, index: u32) -> Result<Font, FontError> {
    check_signature(bytes)?;
    let tables = directory(bytes, index)?;
    check_lengths(&tables, bytes.len() as u64)?;
    let font = Font::new(bytes.clone(), index).ok_or(FontError::NotAFont)?;
    check_metrics(&tables)?;
    check_glyphs(&tables, &font)?;
    check_variations(&tables)?;
    Ok(font)
}

fn check_signature(bytes: &[u8]) -> Result<(), FontError> {
    match bytes.first_chunk() {
        Some(b"\0\x01\0\0" | b"OTTO" | b"true" | b"ttcf") => Ok(()),
        Some(b"wOFF") => Err(FontError::Unsupported("WOFF")),
        Some(b"wOF2") => Err(FontError::Unsupported("WOFF2")),
        Some([b'%', b'!', b'P' | b'F', _] | [0x80, 1, ..]) => Err(FontError::Unsupported("Type 1")),
        _ => Err(FontError::NotAFont),
    }
}

/// The list of tables of the font at `index`.
fn directory(bytes: &[u8], index: u32) -> Result<FontRef<'_>, FontError> {
    let unreadable = |error| match error {
        ReadError::InvalidSfnt(_) => FontError::NotAFont,
        _ => FontError::TruncatedDirectory,
    };
    let count = match FileRef::new(bytes) {
        Ok(FileRef::Font(_)) => 1,
        Ok(FileRef::Collection(collection)) => collection.len(),
        Err(_) => return Err(FontError::TruncatedDirectory),
    };
    if index >= count {
        return Err(FontError::NoSuchIndex { index, count });
    }
    let tables = FontRef::from_index(bytes, index).map_err(unreadable)?;
    let directory = tables.table_directory();
    if directory.table_records().len() < directory.num_tables().into() {
        return Err(FontError::TruncatedDirectory);
    }
    Ok(tables)
}

/// Names the first table that the file's end cuts off.
fn check_lengths(tables: &FontRef<'_>, length: u64) -> Result<(), FontError> {
    let records = tables.table_directory().table_records().iter();
    let ends = records.map(|it| (u64::from(it.offset()) + u64::from(it.length()), it.tag()));
    match ends.filter(|&(end, _)| end > length).min() {
        Some((end, tag)) => Err(FontError::TruncatedTable {
            table: tag.to_string().trim_end().to_owned(),
            end,
            length,
        }),
        None => Ok(()),
    }
}

fn check_metrics(tables: &FontRef<'_>) -> Result<(), FontError> {
    let units = tables.head().map(|head| head.units_per_em());
    require(tables, "head", matches!(units, Ok(16..=16384)))?;
    let glyphs = tables.maxp().map(|maxp| maxp.num_glyphs());
    require(tables, "maxp", matches!(glyphs, Ok(1..)))?;
    // A font that was cut down for glyphs that are already placed may have neither of these.
    if has(tables, "hmtx") {
        require(tables, "hhea", tables.hhea().is_ok())?;
        let advances = tables.hmtx().map(|hmtx| hmtx.h_metrics().len());
        require(tables, "hmtx", matches!(advances, Ok(1..)))?;
    }
    if has(tables, "cmap") {
        require(tables, "cmap", tables.cmap().is_ok())?;
    }
    Ok(())
}

/// There must be a table of glyphs, and each that there is must be readable.
fn check_glyphs(tables: &FontRef<'_>, font: &Font) -> Result<(), FontError> {
    let present = |tag| has(tables, tag);
    if !["glyf", "CFF", "CFF2", "CBDT", "sbix"]
        .into_iter()
        .any(present)
    {
        return Err(FontError::NoGlyphs);
    }
    if present("glyf") {
        let glyphs = tables.loca(None).map(|loca| loca.len());
        require(tables, "loca", matches!(glyphs, Ok(1..)))?;
        require(tables, "glyf", reaches_last_glyph(tables) == Some(true))?;
    } else if let Some(tag) = ["CFF2", "CFF"].into_iter().find(|tag| present(tag)) {
        require(tables, tag, font.outline_glyphs().source().is_some())?;
    } else if !cfg!(feature = "color") {
        return Err(FontError::OnlyBitmaps);
    }
    if present("CBDT") {
        require(tables, "CBDT", tables.cbdt().is_ok())?;
        require(tables, "CBLC", tables.cblc().is_ok())?;
    }
    if present("sbix") {
        require(tables, "sbix", tables.sbix().is_ok())?;
    }
    if present("COLR") {
        require(tables, "COLR", tables.colr().is_ok())?;
        require(tables, "CPAL", tables.cpal().is_ok())?;
    }
    Ok(())
}

/// Whether `glyf` is long enough for the last glyph to begin in it. Where that one ends is not
/// checked, as fonts in use overstate it.
fn reaches_last_glyph(tables: &FontRef<'_>) -> Option<bool> {
    let offsets = tables.loca(None).ok()?;
    let glyphs = offsets.len().min(tables.maxp().ok()?.num_glyphs().into());
    let start = offsets.get_raw(glyphs.checked_sub(1)?)?;
    Some(start as usize <= tables.table_data(Tag::new(b"glyf"))?.len())
}

/// Without these, a variation would silently draw the default.
fn check_variations(tables: &FontRef<'_>) -> Result<(), FontError> {
    if has(tables, "fvar") {
        require(tables, "fvar", tables.fvar().is_ok())?;
    }
    if has(tables, "gvar") {
        require(tables, "gvar", tables.gvar().is_ok())?;
    }
    Ok(())
}

fn has(tables: &FontRef<'_>, tag: &str) -> bool {
    Tag::new_checked(tag.as_bytes()).is_ok_and(|tag| tables.table_data(tag).is_some())
}

fn require(tables: &FontRef<'_>, tag: &'static str, sound: bool) -> Result<(), FontError> {
    match (has(tables, tag), sound) {
        (false, _) => Err(FontError::MissingTable(tag)),
        (true, false) => Err(FontError::DamagedTable(tag)),
        (true, true) => Ok(()),
    }
}
