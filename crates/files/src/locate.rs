//! Finding the file that a path written on any system means.

use std::path::{Component, Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::system::{entries, exists};

/// The file that `written` names from `folder`. Where there is none, the path to complain about.
pub fn locate(folder: &Path, written: &str) -> PathBuf {
    let exact = folder.join(written);
    if exists(&exact) {
        return exact;
    }
    let mut path = folder.to_owned();
    for component in Path::new(&with_slashes(written)).components() {
        match component {
            Component::Normal(name) if !exists(&path.join(name)) => {
                path =
                    only_match(&path, &name.to_string_lossy()).unwrap_or_else(|| path.join(name));
            }
            _ => path.push(component),
        }
    }
    path
}

/// A single backslash, as in `icons\tab.png`, has by now been taken for an escape.
fn with_slashes(written: &str) -> String {
    let separators = [
        ('\\', "/"),
        ('\u{8}', "/b"),
        ('\u{c}', "/f"),
        ('\n', "/n"),
        ('\r', "/r"),
        ('\t', "/t"),
    ];
    separators
        .into_iter()
        .fold(written.to_owned(), |path, (from, to)| {
            path.replace(from, to)
        })
}

/// The one entry of `folder` that Windows or macOS would take for `name`, or else that it is but
/// for spaces around it.
fn only_match(folder: &Path, name: &str) -> Option<PathBuf> {
    let found = |trim: fn(&str) -> &str| {
        let folded = |name: &str| {
            trim(name)
                .nfc()
                .flat_map(char::to_lowercase)
                .collect::<String>()
        };
        let wanted = folded(name);
        let mut matches = entries(folder)
            .into_iter()
            .filter(|entry| folded(&entry.to_string_lossy()) == wanted);
        let first = matches.next()?;
        matches.next().is_none().then(|| folder.join(first))
    };
    found(|name| name).or_else(|| found(str::trim))
}

/// The names of what lies beside `path`.
pub fn neighbours(path: &Path) -> Vec<String> {
    path.parent()
        .into_iter()
        .flat_map(entries)
        .filter_map(|name| name.into_string().ok())
        .collect()
}
