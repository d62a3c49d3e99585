//! Bytes in and out of the file system.

mod locate;
mod picture;
mod y4m;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

pub(crate) use locate::locate;
pub(crate) use picture::read_image_as;
pub use picture::{Picture, read_image};
pub(crate) use y4m::{Movie, Still, encode_y4m};

use crate::{FileError, FileProblem};

/// Writes a file whole or not at all: after a failure, what was at `path` is still there.
///
/// A link is followed. A device or a pipe, which cannot be replaced, is written in place.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    let path = path.as_ref();
    replace(path, bytes).map_err(|error| FileProblem::Write(error).of(path))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    if old.is_some() {
        // Renaming asks only the folder, and would replace a file that is protected.
        File::options().write(true).open(path)?;
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    // Made like any other file, as a temporary one would be readable by its owner alone.
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), |path| File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(&path)?;
    Ok(())
}

/// All of a file, unless it has more than `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, FileProblem> {
    let file = File::open(path).map_err(FileProblem::Read)?;
    let length = file.metadata().map_err(FileProblem::Read)?.len();
    if length > limit {
        return Err(FileProblem::TooLarge(limit));
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize).map_err(|error| FileProblem::Read(error.into()))?;
    // A pipe has no length to go by.
    file.take(limit + 1).read_to_end(&mut bytes).map_err(FileProblem::Read)?;
    if bytes.len() as u64 > limit { Err(FileProblem::TooLarge(limit)) } else { Ok(bytes) }
}
