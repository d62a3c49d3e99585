//! Why a drawing cannot be read.

use std::fmt;
use std::path::{Path, PathBuf};

/// A line and a column, counted from 1.
pub(crate) type Position = (usize, usize);

/// Why a drawing cannot be read. It prints as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SvgError {
    /// The sort of error.
    pub kind: SvgErrorKind,
    /// The drawing's file.
    pub file: PathBuf,
    /// The line and the column, counted from 1.
    pub position: Option<(usize, usize)>,
    /// What is wrong, without the place.
    pub cause: String,
}

/// The sort of an [`SvgError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SvgErrorKind {
    /// The file cannot be read.
    File,
    /// It is not XML.
    Syntax,
    /// It is XML, but no drawing.
    Invalid,
    /// It is past one of the [`limits`](crate::limits).
    Limit,
}

impl SvgError {
    /// Its file is filled in on the way out.
    pub(crate) fn new(kind: SvgErrorKind, cause: impl ToString) -> Self {
        Self {
            kind,
            file: PathBuf::new(),
            position: None,
            cause: cause.to_string(),
        }
    }

    pub(crate) fn limit(cause: impl ToString) -> Self {
        Self::new(SvgErrorKind::Limit, cause)
    }

    pub(crate) fn at(self, position: Position) -> Self {
        let position = Some(position);
        Self { position, ..self }
    }

    pub(crate) fn of(self, file: &Path) -> Self {
        let file = file.to_owned();
        Self { file, ..self }
    }
}

pub(crate) fn write_placed(
    f: &mut fmt::Formatter<'_>,
    file: &Path,
    position: Option<Position>,
    text: &str,
) -> fmt::Result {
    write!(f, "{}", file.display())?;
    if let Some((line, column)) = position {
        write!(f, ":{line}:{column}")?;
    }
    write!(f, ": {text}")
}

impl fmt::Display for SvgError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_placed(f, &self.file, self.position, &self.cause)
    }
}

impl std::error::Error for SvgError {}
