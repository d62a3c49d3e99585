//! Builds font files, by changing the tables of others.

use std::collections::BTreeMap;

use plyfold_fonts::Typeface;

/// A font's tables, by their tags.
pub(crate) struct Tables(pub(crate) BTreeMap<[u8; 4], Vec<u8>>);

impl Tables {
    pub(crate) fn of(file: &[u8]) -> Self {
        let count = u16::from_be_bytes([file[4], file[5]]).into();
        let tables = file[12..].chunks(16).take(count).map(|record| {
            let &[tag, _, offset, length] = record.as_chunks().0 else {
                panic!("a record has four fields");
            };
            let [offset, length] = [offset, length].map(|it| u32::from_be_bytes(it) as usize);
            (tag, file[offset..][..length].to_vec())
        });
        Self(tables.collect())
    }

    pub(crate) fn with(mut self, tag: &[u8; 4], table: Vec<u8>) -> Self {
        self.0.insert(*tag, table);
        self
    }

    pub(crate) fn without(mut self, tag: &[u8; 4]) -> Self {
        self.0.remove(tag).expect("the font has the table");
        self
    }

    pub(crate) fn file(&self) -> Vec<u8> {
        self.file_at(0)
    }

    /// As it would be `start` bytes into a collection.
    pub(crate) fn file_at(&self, start: usize) -> Vec<u8> {
        let mut file = shorts(&[1, 0, self.0.len() as i32, 0, 0, 0]);
        let mut offset = start + 12 + 16 * self.0.len();
        for (tag, table) in &self.0 {
            file.extend(tag);
            file.extend(longs(&[0, offset, table.len()]));
            offset += table.len();
        }
        file.extend(self.0.values().flatten());
        file
    }

    pub(crate) fn face(&self) -> Typeface {
        Typeface::new(self.file()).unwrap()
    }
}

/// Big-endian numbers of 16 bits, with or without a sign.
pub(crate) fn shorts(values: &[i32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&it| (it as u16).to_be_bytes())
        .collect()
}

/// Big-endian numbers of 32 bits.
pub(crate) fn longs(values: &[usize]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&it| (it as u32).to_be_bytes())
        .collect()
}

/// Ahem's `X`: a square of one em, from 0.8 above the baseline to 0.2 below.
pub(crate) fn square() -> u32 {
    let ahem = Typeface::new(font_test_data::AHEM).unwrap();
    ahem.glyph_for('X').unwrap()
}
