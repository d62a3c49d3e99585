//! Words as people write them, and as messages quote them.

use std::borrow::Cow;

/// What other formats call a field, and its name here. No distance between spellings would find
/// these.
const SYNONYMS: &[(&str, &str)] = &[
    ("children", "layers"),
    ("id", "name"),
    ("src", "image"),
    ("file", "image"),
    ("bounds", "rect"),
    ("blend-mode", "blend"),
    ("mix-blend-mode", "blend"),
    ("backface-visibility", "backface"),
    ("clip-path", "clip"),
    ("border-radius", "radius"),
    ("corner-radius", "radius"),
    ("box-shadow", "shadows"),
    ("gradient", "color"),
    ("gradient-transform", "transform"),
    ("spread-method", "extend"),
    ("colors", "stops"),
    ("mask-mode", "mode"),
    ("font-family", "font"),
    ("size", "font_size"),
    ("font-weight", "font_variations"),
    ("font-variation-settings", "font_variations"),
    ("pointer-events", "hit_testable"),
    ("comment", "about"),
    ("description", "about"),
    ("sigma", "blur"),
    ("stroke-width", "width"),
    ("line-width", "width"),
    ("stroke-linecap", "cap"),
    ("line-cap", "cap"),
    ("stroke-linejoin", "join"),
    ("line-join", "join"),
    ("stroke-miterlimit", "miter_limit"),
    ("stroke-dasharray", "dash"),
    ("dash-array", "dash"),
    ("line-dash", "dash"),
    ("dashes", "dash"),
    ("stroke-dashoffset", "dash_offset"),
    ("line-dash-offset", "dash_offset"),
];

/// The most characters that a message quotes.
const LONGEST_QUOTE: usize = 80;

/// Whether `text` is `name` but for case and separators.
pub(super) fn spells(text: &str, name: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = u8> {
        text.bytes()
            .filter(|byte| !b"-_. ".contains(byte))
            .map(|byte| byte.to_ascii_lowercase())
    }
    letters(text).eq(letters(name))
}

/// The end of a message that offers the name nearest to `text`, if any is near.
pub(super) fn suggestion<'a>(text: &str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    let text = shortened(text).to_lowercase();
    let distances = names.map(|name| {
        (
            strsim::osa_distance(&text, &shortened(name).to_lowercase()),
            name,
        )
    });
    let (distance, name) = distances.min()?;
    (distance <= (text.len() / 3).max(1)).then(|| did_you_mean(name))
}

/// The end of a message about the unknown field `text`: the one of `names` that is meant, or else
/// all of them.
pub(super) fn field_suggestion(text: &str, names: &[&str]) -> String {
    let is_here = |path: &str| {
        names
            .iter()
            .any(|&name| path.split('.').next() == Some(name))
    };
    let synonym = SYNONYMS
        .iter()
        .find(|(other, path)| spells(text, other) && is_here(path));
    let meant = synonym
        .map(|(_, name)| did_you_mean(name))
        .or_else(|| suggestion(text, names.iter().copied()));
    meant.unwrap_or_else(|| format!("; it may have {}", names.join(", ")))
}

/// The end of a message that offers the one word that `is_known` and is one slip of the finger from
/// `text`.
pub(super) fn slip_suggestion(text: &str, is_known: impl Fn(&str) -> bool) -> Option<String> {
    let text = (text.is_ascii() && text.len() <= LONGEST_QUOTE).then_some(text)?;
    let mut words = Vec::new();
    for (before, after) in (0..=text.len()).map(|place| text.split_at(place)) {
        let rest = after.get(1..).unwrap_or_default();
        words.push(format!("{before}{rest}"));
        words.extend(
            rest.split_at_checked(1)
                .map(|(next, last)| format!("{before}{next}{}{last}", &after[..1])),
        );
        words.extend(
            ('a'..='z')
                .flat_map(|letter| [after, rest].map(|end| format!("{before}{letter}{end}"))),
        );
    }
    let mut known = words.iter().filter(|word| is_known(word));
    let first = known.next()?;
    known.all(|word| word == first).then(|| did_you_mean(first))
}

pub(super) fn did_you_mean(name: &str) -> String {
    format!("; did you mean `{}`?", shortened(name).escape_debug())
}

/// As much of `text` as a message should quote.
pub(super) fn shortened(text: &str) -> Cow<'_, str> {
    text.char_indices()
        .nth(LONGEST_QUOTE)
        .map_or(text.into(), |(end, _)| format!("{}…", &text[..end]).into())
}
