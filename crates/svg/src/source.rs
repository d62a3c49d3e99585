//! From the bytes of a file to its XML.

use std::borrow::Cow;
use std::io::Read;

use plyfold_files::{FileProblem, text};
use rustc_hash::FxHashMap;
use usvg::roxmltree::{self, Document, ParsingOptions};

use crate::{SvgError, SvgErrorKind, limits};

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
/// roxmltree replaces no more entities than this inside one other.
const NESTED_ENTITIES: u64 = 255;

/// Whether a file starts as an SVG or SVGZ file does, and as no image and no JSON does.
pub fn is_svg(bytes: &[u8]) -> bool {
    // Byte-order marks, and the zeros of UTF-16 and UTF-32.
    let is_filler = |byte: &&u8| {
        byte.is_ascii_whitespace() || matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff)
    };
    bytes.starts_with(GZIP_MAGIC) || bytes.iter().find(|byte| !is_filler(byte)) == Some(&b'<')
}

pub(crate) fn text(bytes: &[u8]) -> Result<Cow<'_, str>, SvgError> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return decoded(bytes);
    }
    let mut inflated = Vec::new();
    let mut reader = flate2::read::GzDecoder::new(bytes).take(limits::BYTES + 1);
    reader.read_to_end(&mut inflated).map_err(|error| {
        SvgError::new(SvgErrorKind::Syntax, format!("cannot be inflated: {error}"))
    })?;
    Ok(decoded(&inflated)?.into_owned().into())
}

fn decoded(bytes: &[u8]) -> Result<Cow<'_, str>, SvgError> {
    if bytes.len() as u64 > limits::BYTES {
        return Err(SvgError::limit(FileProblem::TooLarge(limits::BYTES)));
    }
    text::decode(bytes).or_else(|before| {
        let declaration = before.split("?>").next().unwrap_or_default();
        if declaration.to_ascii_lowercase().contains("iso-8859-1") {
            return Ok(bytes.iter().copied().map(char::from).collect());
        }
        let cause = "this is not UTF-8 or UTF-16 text; if it is a drawing, save it as UTF-8";
        Err(SvgError::new(SvgErrorKind::Syntax, cause).at(text::position(&before)))
    })
}

pub(crate) fn xml(text: &str) -> Result<Document<'_>, SvgError> {
    check_entities(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        // There is mostly white space on both sides of an element.
        nodes_limit: 3 * limits::ELEMENTS as u32,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => too_many_elements(),
        roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
            SvgError::new(SvgErrorKind::Syntax, "the file is cut off").at(text::position(text))
        }
        roxmltree::Error::NoRootNode => SvgError::new(SvgErrorKind::Syntax, "there is no `<svg>`"),
        _ => {
            let position = error.pos();
            let cause = error.to_string().replace(&format!(" at {position}"), "");
            SvgError::new(SvgErrorKind::Syntax, cause)
                .at((position.row as usize, position.col as usize))
        }
    })?;
    match document.root_element().tag_name().name() {
        "svg" => Ok(document),
        other => {
            let name = crate::notes::quoted(&format!("<{other}>"));
            let cause = format!("the outermost element is {name}, not `<svg>`");
            Err(SvgError::new(SvgErrorKind::Invalid, cause))
        }
    }
}

pub(crate) fn too_many_elements() -> SvgError {
    SvgError::limit(format!(
        "there are more elements than the limit of {}, counting each use of one",
        limits::ELEMENTS
    ))
}

/// A long entity that is used often would fill the memory.
fn check_entities(text: &str) -> Result<(), SvgError> {
    let declarations = text.split("<!ENTITY").skip(1);
    let entities =
        declarations.filter_map(|it| Some((it.split_whitespace().next()?, first_quoted(it)?)));
    let longest = entities.clone().map(|(_, value)| value.len() as u64).max();
    let Some(longest) = longest else {
        return Ok(());
    };
    let mut most_bytes = FxHashMap::default();
    for (name, value) in entities {
        let bytes = match value.contains('&') {
            true => longest * NESTED_ENTITIES,
            false => value.len() as u64,
        };
        let most = most_bytes.entry(name).or_default();
        *most = bytes.max(*most);
    }
    let uses = text
        .split('&')
        .skip(1)
        .filter_map(|rest| rest.split(';').next());
    if uses.filter_map(|name| most_bytes.get(name)).sum::<u64>() > limits::BYTES {
        let limit = limits::BYTES >> 20;
        let cause = format!("its entities could make it larger than the limit of {limit} MiB");
        return Err(SvgError::limit(cause));
    }
    Ok(())
}

fn first_quoted(text: &str) -> Option<&str> {
    let mut rest = text[text.find(['"', '\''])?..].chars();
    let quote = rest.next()?;
    rest.as_str().split(quote).next()
}
