//! A look at the XML before usvg reads it.
//!
//! usvg drops what it does not know without a word, and follows references at any price. So this
//! finds what will not be drawn, and what the rest will cost.

mod cost;
mod properties;
mod style;
mod unsupported;

use usvg::roxmltree::{Document, Node};

pub(crate) use self::cost::Cost;
use self::style::Styles;
use crate::SvgError;
use crate::error::Position;
use crate::notes::Warnings;

pub(crate) fn survey(document: &Document<'_>, warnings: &mut Warnings) -> Result<Cost, SvgError> {
    let sheets = style::sheets(document);
    let styles = Styles::new(document, &sheets)?;
    let cost = cost::of(document, &styles)?;
    unsupported::find(document, &sheets, &styles, warnings);
    Ok(cost)
}

fn position(element: Node<'_, '_>) -> Position {
    let before = element.document().input_text().get(..element.range().start);
    plyfold_files::text::position(before.unwrap_or_default())
}

/// Other programs' elements are not drawn, and are not meant to be.
fn is_of_svg(node: &Node<'_, '_>) -> bool {
    let namespace = node.tag_name().namespace();
    node.is_element() && matches!(namespace, None | Some("http://www.w3.org/2000/svg"))
}

fn href<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    let mut attributes = element.attributes();
    let href = attributes.find(|attribute| attribute.name() == "href")?;
    Some(href.value().trim())
}

/// What the `url()` functions in a value hold.
fn urls(value: &str) -> impl Iterator<Item = &str> {
    let insides = value.split("url(").skip(1);
    let inside = insides.filter_map(|rest| rest.split(')').next());
    inside.map(|url| url.trim().trim_matches(['"', '\'']))
}
