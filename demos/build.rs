//! With the feature `small-fonts`, cuts the fonts down to the characters that the demos show.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "small-fonts")]
    small_fonts::write().expect("the built-in fonts can be cut down");
}

#[cfg(feature = "small-fonts")]
#[path = "src/pictograms.rs"]
mod pictograms;

#[cfg(feature = "small-fonts")]
mod small_fonts {
    use std::error::Error;
    use std::path::Path;
    use std::{env, fs};

    use damascene_fonts_inter::INTER_VARIABLE;
    use epaint_default_fonts::{EMOJI_ICON, HACK_REGULAR, NOTO_EMOJI_REGULAR};
    use read_fonts::FontRef;
    use read_fonts::collections::IntSet;
    use skera::{DEFAULT_LAYOUT_FEATURES, Plan, SubsetFlags};

    use crate::pictograms::pictograms;

    type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

    pub(crate) fn write() -> Result {
        println!("cargo::rerun-if-changed=src");
        let mut shown = IntSet::empty();
        add_characters_under(Path::new("src"), &mut shown)?;

        let mut emoji = shown.clone();
        emoji.extend(pictograms().map(u32::from));
        // The page also sets the text of the user's drawings in this font.
        let mut latin = shown.clone();
        latin.insert_range(0x20..=0x17f);
        latin.insert_range(0x2010..=0x2026);
        latin.insert(u32::from('€'));

        let folder = env::var("OUT_DIR")?;
        for (name, file, characters) in [
            ("sans.ttf", INTER_VARIABLE, &latin),
            ("mono.ttf", HACK_REGULAR, &shown),
            ("emoji.ttf", NOTO_EMOJI_REGULAR, &emoji),
            ("symbols.ttf", EMOJI_ICON, &shown),
        ] {
            fs::write(Path::new(&folder).join(name), subset(file, characters)?)?;
        }
        Ok(())
    }

    /// Every character of the source, and those that it names by escapes.
    fn add_characters_under(folder: &Path, characters: &mut IntSet<u32>) -> Result {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() {
                add_characters_under(&path, characters)?;
            } else if path.extension().is_some_and(|it| it == "rs") {
                let source = fs::read_to_string(path)?;
                characters.extend(source.chars().map(u32::from));
                characters.extend(source.split("\\u{").skip(1).filter_map(escaped));
            }
        }
        Ok(())
    }

    /// The character whose number starts `text`, if one does.
    fn escaped(text: &str) -> Option<u32> {
        let (digits, _) = text.split_once('}')?;
        u32::from_str_radix(&digits.replace('_', ""), 16).ok()
    }

    /// It keeps every name, since the font's licence is among them.
    fn subset(file: &[u8], characters: &IntSet<u32>) -> Result<Vec<u8>> {
        let font = FontRef::new(file)?;
        let (more_glyphs, dropped_tables) = (IntSet::empty(), IntSet::empty());
        let (scripts, names, languages) = (IntSet::all(), IntSet::all(), IntSet::all());
        let features = DEFAULT_LAYOUT_FEATURES.iter().copied().collect();
        let plan = Plan::new(
            &more_glyphs,
            characters,
            &font,
            SubsetFlags::SUBSET_FLAGS_NOTDEF_OUTLINE,
            &dropped_tables,
            &scripts,
            &features,
            &names,
            &languages,
        );
        Ok(skera::subset_font(&font, &plan)?)
    }
}
