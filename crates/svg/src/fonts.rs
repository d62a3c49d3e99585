//! The fonts of a drawing's text.

use std::sync::{Arc, LazyLock};

use usvg::fontdb::{Database, Family, ID, Query, Source};
use usvg::{Font, FontFamily, FontResolver};

use crate::Options;
use crate::notes::quoted;

/// What usvg is to ask for where a drawing names no family.
pub(crate) const DEFAULT_FAMILY: &str = "serif";
/// For each generic family, those to try where the system names none that it has.
const SANS_SERIF: &[&str] = &[
    "Arial",
    "Helvetica",
    "Liberation Sans",
    "DejaVu Sans",
    "Noto Sans",
];
const SERIF: &[&str] = &[
    "Times New Roman",
    "Times",
    "Liberation Serif",
    "DejaVu Serif",
    "Noto Serif",
];
const MONOSPACE: &[&str] = &[
    "Courier New",
    "Menlo",
    "Liberation Mono",
    "DejaVu Sans Mono",
    "Noto Sans Mono",
];

/// Finding them reads every font file, so it is done once, and only for a drawing with text.
static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

pub(crate) fn database(options: &Options) -> Arc<Database> {
    let mut fonts = Database::new();
    for file in &options.fonts {
        fonts.load_font_source(Source::Binary(Arc::clone(file) as _));
    }
    if options.system_fonts {
        for face in SYSTEM.faces() {
            fonts.push_face_info(face.clone());
        }
        fonts.set_serif_family(installed(&Family::Serif, SERIF));
        fonts.set_sans_serif_family(installed(&Family::SansSerif, SANS_SERIF));
        fonts.set_monospace_family(installed(&Family::Monospace, MONOSPACE));
        fonts.set_cursive_family(SYSTEM.family_name(&Family::Cursive));
        fonts.set_fantasy_family(SYSTEM.family_name(&Family::Fantasy));
    }
    Arc::new(fonts)
}

fn installed(generic: &'static Family<'static>, others: &[&'static str]) -> &'static str {
    let named = SYSTEM.family_name(generic);
    let mut candidates = [named].into_iter().chain(others.iter().copied());
    candidates
        .find(|name| has_family(&SYSTEM, name))
        .unwrap_or(named)
}

fn has_family(fonts: &Database, name: &str) -> bool {
    let mut names = fonts.faces().flat_map(|face| &face.families);
    names.any(|(own, _)| own == name)
}

/// Finds some font for any text, and tells `warn` where that is not the one that was asked for.
pub(crate) fn resolver<'a>(warn: &'a (dyn Fn(String) + Sync)) -> FontResolver<'a> {
    let (select_font, select_fallback) = (
        FontResolver::default_font_selector(),
        FontResolver::default_fallback_selector(),
    );
    FontResolver {
        select_font: Box::new(move |font, fonts| {
            let found = select_font(font, fonts).or_else(|| any_font(font, fonts));
            match (found, missing_family(font, fonts)) {
                (None, _) => warn("text is not drawn, as there are no fonts".to_owned()),
                (_, Some(name)) => warn(format!(
                    "there is no font {}; another stands in",
                    quoted(name)
                )),
                _ => {}
            }
            found
        }),
        select_fallback: Box::new(move |letter, tried, fonts| {
            let found = select_fallback(letter, tried, fonts);
            if found.is_none() {
                warn(format!("no font has {letter:?}"));
            }
            found
        }),
    }
}

fn any_font(font: &Font, fonts: &Database) -> Option<ID> {
    let common = SANS_SERIF.iter().map(|name| Family::Name(name));
    let families: Vec<_> = [Family::SansSerif].into_iter().chain(common).collect();
    let query = Query {
        families: &families,
        weight: usvg::fontdb::Weight(font.weight()),
        ..Query::default()
    };
    fonts
        .query(&query)
        .or_else(|| Some(fonts.faces().next()?.id))
}

/// The first family of `font`, if there is none of them.
fn missing_family<'a>(font: &'a Font, fonts: &Database) -> Option<&'a str> {
    let has = |name: &str| name == DEFAULT_FAMILY || has_family(fonts, name);
    let missing = font.families().iter().map(|family| match family {
        FontFamily::Named(name) if !has(name) => Some(name.as_str()),
        _ => None,
    });
    missing.collect::<Option<Vec<_>>>()?.first().copied()
}
