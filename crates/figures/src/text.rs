//! Numbers and names, fit to be read.

/// A whole number in full, and any other to three significant digits or its last whole one.
pub fn number(value: f64) -> String {
    let is_whole = value.fract() == 0.0;
    let decimals = if is_whole {
        0
    } else {
        (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize
    };
    let text = format!("{value:.decimals$}");
    let mut grouped = text.clone();
    let digits = text.find('.').unwrap_or(text.len());
    let sign = usize::from(text.starts_with('-'));
    (sign + 1..digits)
        .rev()
        .filter(|place| (digits - place) % 3 == 0)
        .for_each(|place| grouped.insert(place, ','));
    grouped
}

/// A count with its noun, as in "1 page" and "2 pages".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Spells out the characters that would command a terminal, break a line or be invalid in XML.
pub fn printable(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Printable text for the inside of an element of HTML or SVG.
pub fn markup(text: &str) -> String {
    html_escape::encode_text(&printable(text)).into_owned()
}

/// Printable text in which nothing starts Markdown's markup or ends a cell.
pub fn markdown(text: &str) -> String {
    let mut safe = String::new();
    for character in printable(text).chars() {
        let could_emphasise = character == '_' && !safe.ends_with(char::is_alphanumeric);
        if could_emphasise || "\\`*[<&|~$".contains(character) {
            safe.push('\\');
        }
        safe.push(character);
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits() {
        let numbers = [
            0.0, 7.0, 0.012345, 1.2345, 123.45, 1234.5678, 2073600.0, -123456.0,
        ];
        assert_eq!(
            numbers.map(number),
            [
                "0",
                "7",
                "0.0123",
                "1.23",
                "123",
                "1,235",
                "2,073,600",
                "-123,456"
            ]
        );
    }

    #[test]
    fn names_cannot_command_or_mark_up() {
        assert_eq!(printable("é\u{1b}[2J\n\u{ffff}"), r"é\u{1b}[2J\n\u{ffff}");
        assert_eq!(markdown("_a|vello_gpu <b>*"), r"\_a\|vello_gpu \<b>\*");
    }
}
