//! The properties and values that a browser heeds, and usvg does not.

use super::urls;
use crate::notes::quoted;

/// Each with the values at which it changes nothing.
const IGNORED: &[(&str, &[&str])] = &[
    ("animation", &["none"]),
    ("animation-name", &["none"]),
    ("backdrop-filter", &["none"]),
    ("background", &["none", "transparent"]),
    ("clip", &["auto"]),
    ("color-interpolation", &["auto", "sRGB"]),
    ("direction", &["ltr"]),
    ("font-variant-caps", &["normal"]),
    ("mask-image", &["none"]),
    ("mask-mode", &["match-source"]),
    ("text-decoration-line", &["none"]),
    ("text-shadow", &["none"]),
    ("text-transform", &["none"]),
    ("transform-box", &["view-box"]),
    ("vector-effect", &["none"]),
];
/// usvg reads these as attributes, and not from CSS.
const ONLY_ATTRIBUTES: &[&str] = &[
    "cx",
    "cy",
    "d",
    "r",
    "rx",
    "ry",
    "rotate",
    "scale",
    "translate",
    "width",
    "height",
    "x",
    "y",
];

pub(super) fn of_url(url: &str) -> Option<String> {
    let is_outside = !url.starts_with('#');
    is_outside.then(|| format!("{} is in another file, and is left out", quoted(url)))
}

pub(super) fn of_declaration(name: &str, value: &str) -> Option<String> {
    if name.contains(char::is_uppercase) && !name.starts_with('-') {
        return Some(format!(
            "{} is ignored, as it is not in lower case",
            quoted(name)
        ));
    }
    if ONLY_ATTRIBUTES.contains(&name) {
        return Some(format!("`{name}` is ignored in CSS"));
    }
    of_property(name, value)
}

pub(super) fn of_property(name: &str, value: &str) -> Option<String> {
    let value = value.trim();
    let is_understood = match name {
        _ if name.starts_with("data-") || name.starts_with("aria-") => return None,
        _ if matches!(value, "inherit" | "") => true,
        "width" | "height" | "r" | "rx" | "ry" | "cx" | "cy" | "stroke-width" => {
            value == "auto" || value.parse::<svgtypes::Length>().is_ok()
        }
        "font-variant" => !value.contains("caps"),
        "font-weight" => value
            .parse::<u16>()
            .map_or(true, |it| it.is_multiple_of(100)),
        "fill" | "stroke" | "color" | "stop-color" | "flood-color" => {
            svgtypes::Paint::from_str(value).is_ok()
        }
        "clip-path" => value == "none" || value.starts_with("url("),
        "transform" => value == "none" || value.parse::<svgtypes::Transform>().is_ok(),
        "in" | "in2" => !matches!(
            value,
            "BackgroundImage" | "BackgroundAlpha" | "FillPaint" | "StrokePaint"
        ),
        "stroke-linejoin" => !matches!(value, "arcs" | "miter-clip"),
        _ => match IGNORED.iter().find(|(ignored, _)| *ignored == name) {
            Some((_, harmless)) => harmless.contains(&value),
            None => !["var(", "calc("].iter().any(|it| value.contains(it)),
        },
    };
    if !is_understood {
        return Some(format!(
            "{} is ignored",
            quoted(&format!("{name}: {value}"))
        ));
    }
    urls(value).find_map(of_url)
}
