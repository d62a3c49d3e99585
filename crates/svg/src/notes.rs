//! What a drawing has that is not drawn as a browser draws it.

use std::fmt;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::error::{Position, write_placed};

/// After so many, one more says that there are others.
const MOST_WARNINGS: usize = 50;

/// Something in a drawing that is left out, or drawn in another way. It prints as
/// `file:line:column: message`. Of several alike, only the first is reported.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The drawing's file.
    pub file: PathBuf,
    /// The line and the column, counted from 1, if they are known.
    pub position: Option<(usize, usize)>,
    /// What it is, and what happens in its place.
    pub message: String,
}

impl Warning {
    /// A warning about all of `file`.
    pub fn new(file: impl Into<PathBuf>, message: impl Into<String>) -> Self {
        Self {
            file: file.into(),
            position: None,
            message: message.into(),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_placed(f, &self.file, self.position, &self.message)
    }
}

#[derive(Default)]
pub(crate) struct Warnings {
    all: Vec<(Option<Position>, String)>,
    seen: FxHashSet<String>,
}

impl Warnings {
    pub(crate) fn add(&mut self, message: impl Into<String>) {
        self.add_at(message, || None);
    }

    /// Finding a position reads the text up to it, so it is only done for the first of a kind.
    pub(crate) fn add_at(
        &mut self,
        message: impl Into<String>,
        position: impl FnOnce() -> Option<Position>,
    ) {
        let message = message.into();
        if self.all.len() > MOST_WARNINGS || !self.seen.insert(message.clone()) {
            return;
        }
        self.all.push(match self.all.len() {
            MOST_WARNINGS => (None, "there are more warnings".to_owned()),
            _ => (position(), message),
        });
    }

    pub(crate) fn of(self, file: &Path) -> Vec<Warning> {
        let warning = |(position, message): (_, String)| Warning {
            position,
            ..Warning::new(file, message)
        };
        self.all.into_iter().map(warning).collect()
    }
}

/// Text from a file, short enough for a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown: String = text.trim().chars().take(LONGEST).collect();
    if shown.len() < text.trim().len() {
        shown.push('…');
    }
    format!("`{}`", shown.replace(char::is_control, " "))
}
