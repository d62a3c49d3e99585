//! Why a file cannot be read or written.

use std::io;
use std::path::{Path, PathBuf};

use plyfold_tree::ImageError;

/// Why an image, a video or an output file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
#[non_exhaustive]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// What is wrong with it.
    pub problem: FileProblem,
}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileProblem {
    /// The system would not read it.
    #[error("cannot be read: {0}")]
    Read(io::Error),
    /// The system would not write it.
    #[error("cannot be written: {0}")]
    Write(io::Error),
    /// It has more than this many bytes.
    #[error("the file is larger than the limit of {} MiB", .0 >> 20)]
    TooLarge(u64),
    /// It starts like no image format that is known.
    #[error("not a PNG, JPEG, WebP, GIF, BMP, DDS or KTX2 image")]
    UnknownFormat,
    /// It is damaged, or uses what is not supported; the text says what.
    #[error("{0}")]
    Content(String),
    /// Its size is out of range.
    #[error(transparent)]
    Image(#[from] ImageError),
}

impl FileProblem {
    /// The fault of a damaged file.
    #[doc(hidden)]
    pub fn content(cause: impl ToString) -> Self {
        Self::Content(cause.to_string())
    }

    /// This problem, of the file at `path`.
    #[doc(hidden)]
    pub fn of(self, path: &Path) -> FileError {
        FileError {
            path: path.to_owned(),
            problem: self,
        }
    }
}
