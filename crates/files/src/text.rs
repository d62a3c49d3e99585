//! From the bytes that an editor saved to text, and from an offset in it back to a line.

use std::borrow::Cow;

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. The error is the text before
/// the first bad byte.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    // Without a mark, the zeros of the first character, which is ASCII, tell the encoding.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => {
            wide(bytes, |units| utf32(units, u32::from_le_bytes))
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => {
            wide(bytes, |units| utf32(units, u32::from_be_bytes))
        }
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => {
            wide(bytes, |units| utf16(units, u16::from_le_bytes))
        }
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => {
            wide(bytes, |units| utf16(units, u16::from_be_bytes))
        }
        _ => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            let before = |error: std::str::Utf8Error| {
                String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into()
            };
            return str::from_utf8(bytes).map(Cow::Borrowed).map_err(before);
        }
    };
    text.map(Cow::Owned)
}

fn wide<'a, const N: usize, Characters: Iterator<Item = Option<char>>>(
    bytes: &'a [u8],
    characters: impl FnOnce(&'a [[u8; N]]) -> Characters,
) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let mut text = String::new();
    for character in characters(units).skip_while(|&character| character == Some('\u{feff}')) {
        let Some(character) = character else {
            return Err(text);
        };
        text.push(character);
    }
    if rest.is_empty() { Ok(text) } else { Err(text) }
}

fn utf16(units: &[[u8; 2]], number: fn([u8; 2]) -> u16) -> impl Iterator<Item = Option<char>> {
    char::decode_utf16(units.iter().copied().map(number)).map(Result::ok)
}

fn utf32(units: &[[u8; 4]], number: fn([u8; 4]) -> u32) -> impl Iterator<Item = Option<char>> {
    units.iter().copied().map(number).map(char::from_u32)
}

/// The line and column, from 1, of what follows `before`. A line ends in LF, CRLF or CR.
pub fn position(before: &str) -> (usize, usize) {
    let ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    (
        ends + 1,
        before
            .chars()
            .rev()
            .take_while(|character| !matches!(character, '\n' | '\r'))
            .count()
            + 1,
    )
}
