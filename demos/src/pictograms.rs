//! The emoji that demos pick at random. `build.rs` reads this file too, to keep their glyphs.

/// Plants, food, animals and vehicles.
pub(crate) fn pictograms() -> impl Iterator<Item = char> {
    ('\u{1f330}'..='\u{1f393}')
        .chain('\u{1f400}'..='\u{1f43c}')
        .chain('\u{1f680}'..='\u{1f6a4}')
}
