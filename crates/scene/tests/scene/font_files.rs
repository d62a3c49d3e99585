//! Font files for the scenes of tests.

use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};

use crate::Folder;

impl Folder {
    /// With the files that `PRIMITIVES` names too. The second font of `pair.ttc` is variable.
    pub(crate) fn with_fonts() -> Self {
        let folder = Self::new();
        folder.write("light.ttf", UBUNTU_LIGHT);
        folder.write("pair.ttc", &pair());
        folder
    }
}

/// A collection of one font as it is, and the same with the axes `wght` and `wdth`.
fn pair() -> Vec<u8> {
    const HEADER: usize = 20;
    let count = usize::from(HACK_REGULAR[5]);
    let (head, records) = HACK_REGULAR[..12 + 16 * count].split_at(12);
    let fvar = axes([*b"wght", *b"wdth"]);
    let second = HEADER + 12 + 16 * count;
    let body = second + 12 + 16 * (count + 1);
    let word = |number: usize| (number as u32).to_be_bytes();

    let mut records = records.as_chunks::<16>().0.to_vec();
    for record in &mut records {
        let offset = u32::from_be_bytes(*record[8..].first_chunk().unwrap());
        record[8..12].copy_from_slice(&word(body + offset as usize));
    }
    let mut file = [*b"ttcf", [0, 1, 0, 0], word(2), word(HEADER), word(second)].concat();
    file.extend(head.iter().chain(records.as_flattened()));

    let record = [
        *b"fvar",
        word(0),
        word(body + HACK_REGULAR.len()),
        word(fvar.len()),
    ];
    records.push(record.as_flattened().try_into().unwrap());
    records.sort_unstable();
    file.extend(head.iter().chain(records.as_flattened()));
    file[second + 5] += 1;
    [&file, HACK_REGULAR, &fvar].concat()
}

/// An `fvar` table whose axes go from 100 to 900.
fn axes(tags: [[u8; 4]; 2]) -> Vec<u8> {
    let mut table = [1_u16, 0, 16, 2, 2, 20, 0, 12]
        .map(u16::to_be_bytes)
        .concat();
    for tag in tags {
        table.extend(tag);
        table.extend(
            [100_u32 << 16, 400 << 16, 900 << 16, 256]
                .map(u32::to_be_bytes)
                .concat(),
        );
    }
    table
}
