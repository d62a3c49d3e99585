//! The elements and style rules that a browser heeds, and usvg does not.

use simplecss::Selector;
use usvg::roxmltree::{Document, Node};

use super::properties::{of_declaration, of_property, of_url};
use super::style::{Styles, attributes, inline};
use super::{href, is_of_svg, position};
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
            let of_style = inline(element).filter(|it| !is_size_of_root(element, it.0));
            let of_style = of_style.filter_map(|it| of_declaration(it.0, it.1));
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
    for selector in sheets.iter().flat_map(|sheet| ignored_selectors(sheet)) {
        warnings.add(format!("the selector {} is ignored", quoted(selector)));
    }
    for declaration in styles.rules.iter().flat_map(|rule| &rule.declarations) {
        if let Some(message) = of_declaration(declaration.name, declaration.value) {
            warnings.add(message);
        }
    }
}

/// The place where a drawing shows gives it its size.
fn is_size_of_root(element: Node<'_, '_>, property: &str) -> bool {
    element.parent_element().is_none() && matches!(property, "width" | "height")
}

/// The selectors of a sheet that cannot be read, or that match nothing here.
fn ignored_selectors(sheet: &str) -> impl Iterator<Item = &str> {
    let blocks = sheet.split('}').filter_map(|block| block.split_once('{'));
    // What `var()` takes from a rule is named where it is used.
    let blocks = blocks.filter(|(_, body)| !body.trim_start().starts_with("--"));
    let preludes = blocks
        .map(|(prelude, _)| prelude)
        .filter(|it| !it.contains(['@', '%']));
    let selectors = preludes
        .flat_map(|prelude| prelude.split(','))
        .map(str::trim);
    selectors.filter(|selector| Selector::parse(selector).is_none())
}

fn of_element(element: Node<'_, '_>) -> Option<String> {
    let name = element.tag_name().name();
    let is_loaded = matches!(name, "a" | "image" | "feImage");
    let url = href(element).filter(|url| !is_loaded && !url.is_empty());
    if let Some(message) = url.and_then(of_url) {
        return Some(message);
    }
    let has = |property: &str| {
        let mut own = attributes(element).chain(inline(element));
        own.any(|(name, _)| name == property)
    };
    let is_root = element.parent_element().is_none();
    let message = match name {
        "svg" if is_root && has("transform") => "`transform` is ignored on the outermost `<svg>`",
        "symbol" if has("width") || has("height") => {
            "the size of a `<symbol>` is ignored; give it to the `<use>`"
        }
        "tspan" | "textPath" if has("opacity") => "`opacity` is ignored on a part of a text",
        "feColorMatrix" if is_oversaturating(element) => "a saturation above 1 is drawn as 1",
        _ if has("pathLength") => "`pathLength` is ignored; dashes go by the real length",
        _ => return None,
    };
    Some(message.to_owned())
}

fn is_oversaturating(matrix: Node<'_, '_>) -> bool {
    let amount = matrix
        .attribute("values")
        .and_then(|it| it.trim().parse::<f64>().ok());
    matrix.attribute("type") == Some("saturate") && amount.is_some_and(|it| it > 1.0)
}
