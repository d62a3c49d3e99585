//! Writing results into the pages of `docs`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use plyfold_scene::write_file;

const PERFORMANCE: &str = "performance.md";

/// A file of the manual, in the checkout that this was built from.
pub fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .with_file_name("docs")
        .join(name)
}

/// The page on performance.
pub fn path() -> PathBuf {
    file(PERFORMANCE)
}

/// Refuses, before anything is measured, to put the times of a debug build on the page.
pub fn check_build() -> Result<()> {
    ensure!(!cfg!(debug_assertions), "--docs needs a release build");
    Ok(())
}

/// As [`update_page`], for the page on performance.
pub fn update(name: &str, markdown: &str) -> Result<()> {
    update_page(PERFORMANCE, name, markdown)
}

/// Replaces what lies between a page's comments `NAME` and `/NAME`.
pub fn update_page(page: &str, name: &str, markdown: &str) -> Result<()> {
    let path = file(page);
    let page =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let page = replaced(&page, name, markdown)
        .with_context(|| format!("{} has no place for `{name}`", path.display()))?;
    Ok(write_file(&path, page.as_bytes())?)
}

fn replaced(page: &str, name: &str, markdown: &str) -> Option<String> {
    let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
    let (before, rest) = page.split_once(&open)?;
    let (_, after) = rest.split_once(&close)?;
    Some(format!(
        "{before}{open}\n\n{}\n\n{close}{after}",
        markdown.trim()
    ))
}

/// The processor, and how many of its threads this process may use.
pub fn machine() -> String {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    format!(
        "{threads} threads of {}",
        model.map_or(std::env::consts::ARCH, |(_, model)| model.trim())
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_named_place_is_replaced() {
        let page = "a\n<!-- x -->\nold\n<!-- /x -->\n<!-- y -->kept";
        assert_eq!(
            replaced(page, "x", "new\n").unwrap(),
            "a\n<!-- x -->\n\nnew\n\n<!-- /x -->\n<!-- y -->kept"
        );
        assert_eq!(replaced(page, "y", "new"), None);
    }
}
