//! Puts the text of a shader together.

use std::collections::HashSet;

use crate::{instance, records, variant};

/// The bytes that the vertex stage hands on for one instance: four corners, each a WGSL `Varyings`.
pub const VARYING_BYTES_PER_INSTANCE: u32 = 4 * 184;

/// The shader that copies the finished picture onto the caller's target.
pub const COPY: &str = include_str!("../copy.wgsl");

const ITEM: &[&str] = &[
    include_str!("../item.wgsl"),
    include_str!("../vertex.wgsl"),
    include_str!("../placed.wgsl"),
    include_str!("../fragment.wgsl"),
    include_str!("../coverage.wgsl"),
    include_str!("../texels.wgsl"),
    include_str!("../blur.wgsl"),
    include_str!("../gradient.wgsl"),
    include_str!("../boxes.wgsl"),
    include_str!("../glyph.wgsl"),
    include_str!("../blend.wgsl"),
];
const SUBPIXEL: &str = include_str!("../subpixel.wgsl");

/// Stands in for the caller's WGSL where there is none.
const NO_CONTENT: &str =
    "fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f { return vec4f(); }";

/// The names by which a pipeline finds things in the shader.
const FIXED_NAMES: [&str; 4] = ["vertex", "fragment", "subpixel_fragment", "FEATURES"];

/// The words that come just before the name in a declaration, as `private` in `var<private> a`.
const DECLARING_WORDS: [&str; 8] = [
    "fn", "struct", "const", "alias", "override", "var", "private", "uniform",
];

/// The shader that draws items. `constants` declares bind group 0 and
/// `fn constant_row(address: u32) -> vec4<u32>`.
///
/// `custom` is the caller's WGSL. It comes first, so that errors give its own line numbers.
pub fn item_shader(constants: &str, dual_source: bool, custom: Option<&str>) -> String {
    let mut own = [variant::wgsl(), instance::records_wgsl(), records::wgsl()].concat();
    own += constants;
    own += "\n";
    own.extend(ITEM.iter().copied());
    let mut directive = "";
    if dual_source {
        own += SUBPIXEL;
        directive = "enable dual_source_blending; ";
    }
    match custom {
        Some(custom) => format!("{directive}{custom}\n{}", giving_way(&own, custom)),
        None => format!("{directive}{NO_CONTENT}\n{own}"),
    }
}

/// `own`, with another name for each of its globals whose name `custom` declares too. WGSL has no
/// modules, and a name that plyfold gains must not break a caller's shader.
fn giving_way(own: &str, custom: &str) -> String {
    let globals: HashSet<_> = top_level_lines(own).flat_map(declared_names).collect();
    let taken: HashSet<_> = declared_names(custom)
        .filter(|name| globals.contains(name) && !FIXED_NAMES.contains(name))
        .collect();

    let mut renamed = String::new();
    for word_and_gap in own.split_inclusive(is_gap) {
        let word = word_and_gap.trim_end_matches(is_gap);
        if taken.contains(word) {
            renamed += "plyfold_";
        }
        renamed += word_and_gap;
    }
    renamed
}

/// The lines of code that start outside all braces. It knows only comments that fill their line.
fn top_level_lines(wgsl: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let code = wgsl
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    code.filter(move |line| {
        let is_top_level = depth == 0;
        depth = depth + line.matches('{').count() - line.matches('}').count();
        is_top_level
    })
}

fn declared_names(wgsl: &str) -> impl Iterator<Item = &str> {
    let words = wgsl.split(is_gap).filter(|word| !word.is_empty());
    let pairs = words.clone().zip(words.skip(1));
    pairs
        .filter(|(before, word)| {
            DECLARING_WORDS.contains(before) && !DECLARING_WORDS.contains(word)
        })
        .map(|(_, name)| name)
}

fn is_gap(letter: char) -> bool {
    !letter.is_alphanumeric() && letter != '_'
}
