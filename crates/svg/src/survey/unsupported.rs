//! The elements and properties that a browser heeds, and usvg does not.

use usvg::roxmltree::{Document, Node};

use super::style::{Styles, attributes, inline};
use super::{href, is_of_svg, position, urls};
use crate::notes::{Warnings, quoted};

const DRAWN: &[&str] = &[
    "a",
    "circle",
    "clipPath",
    "defs",
    "ellipse",
    "filter",
    "g",
    "image",
    "line",
    "linearGradient",
    "marker",
    "mask",
    "path",
    "pattern",
    "polygon",
    "polyline",
    "radialGradient",
    "rect",
    "stop",
    "style",
    "svg",
    "switch",
    "symbol",
    "text",
    "textPath",
    "tref",
    "tspan",
    "use",
];
/// In an `<img>`, these change nothing either.
const IDLE: &[&str] = &["desc", "metadata", "script", "title", "view"];
const ANIMATIONS: &[&str] = &[
    "animate",
    "animateColor",
    "animateMotion",
    "animateTransform",
    "set",
];
const AT_RULES: &[&str] = &[
    "@font-face",
    "@import",
    "@keyframes",
    "@layer",
    "@media",
    "@supports",
];

/// Each with the values at which it changes nothing.
const IGNORED: &[(&str, &[&str])] = &[
    ("animation", &["none"]),
    ("animation-name", &["none"]),
    ("backdrop-filter", &["none"]),
    ("clip", &["auto"]),
    ("color-interpolation", &["auto", "sRGB"]),
    ("mask-image", &["none"]),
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
];

pub(super) fn find(
    document: &Document<'_>,
    sheets: &[String],
    styles: &Styles<'_>,
    warnings: &mut Warnings,
) {
    let mut pending = vec![document.root_element()];
    while let Some(element) = pending.pop() {
        let mut warn = |message| warnings.add_at(message, || Some(position(element)));
        let name = element.tag_name().name();
        if ANIMATIONS.contains(&name) {
            warn(format!(
                "`<{name}>` is not played; the drawing stands still"
            ));
        } else if DRAWN.contains(&name) || name.starts_with("fe") {
            let of_attributes = attributes(element).filter_map(|it| of_property(it.0, it.1));
            let of_style = inline(element).filter_map(|it| of_declaration(it.0, it.1));
            of_attributes
                .chain(of_style)
                .chain(of_element(element))
                .for_each(warn);
            pending.extend(element.children().filter(is_of_svg).rev());
        } else if !IDLE.contains(&name) {
            warn(format!("{} is not drawn", quoted(&format!("<{name}>"))));
        }
    }
    for rule in AT_RULES {
        if sheets.iter().any(|sheet| sheet.contains(rule)) {
            warnings.add(format!("`{rule}` in a style sheet is ignored"));
        }
    }
    for declaration in styles.rules.iter().flat_map(|rule| &rule.declarations) {
        if let Some(message) = of_declaration(declaration.name, declaration.value) {
            warnings.add(message);
        }
    }
}

fn of_element(element: Node<'_, '_>) -> Option<String> {
    let name = element.tag_name().name();
    let is_loaded = matches!(name, "a" | "image" | "feImage");
    let url = href(element).filter(|url| !is_loaded && !url.is_empty());
    url.and_then(of_url).or_else(|| {
        let is_measured = element.has_attribute("pathLength");
        is_measured.then(|| "`pathLength` is ignored; dashes go by the real length".to_owned())
    })
}

fn of_url(url: &str) -> Option<String> {
    let is_outside = !url.starts_with('#');
    is_outside.then(|| format!("{} is in another file, and is left out", quoted(url)))
}

fn of_declaration(name: &str, value: &str) -> Option<String> {
    if ONLY_ATTRIBUTES.contains(&name) {
        return Some(format!("`{name}` is ignored in CSS"));
    }
    of_property(name, value)
}

fn of_property(name: &str, value: &str) -> Option<String> {
    let value = value.trim();
    let is_understood = match name {
        _ if matches!(value, "inherit" | "") => true,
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
            None => {
                name.starts_with("data-") || !["var(", "calc("].iter().any(|it| value.contains(it))
            }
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
