//! Reading a file whole, up to a limit.

use std::io::Read;
use std::path::Path;

use crate::{FileError, FileProblem};

/// The most bytes in a file that [`read_file`] reads.
pub const FILE_BYTES: u64 = 1 << 30;

/// All of a file. One of more than 1 GiB is refused before it is read.
///
/// ```
/// # use plyfold_files as plyfold_scene;
/// let error = plyfold_scene::read_file("gone.png").unwrap_err();
/// assert!(error.to_string().starts_with("gone.png: cannot be read"));
/// ```
pub fn read_file(path: impl AsRef<Path>) -> Result<Vec<u8>, FileError> {
    read_bytes(path.as_ref(), FILE_BYTES).map_err(|problem| problem.of(path.as_ref()))
}

/// All of a file, unless it has more than `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, FileProblem> {
    let (file, length) = crate::system::open(path).map_err(FileProblem::Read)?;
    if length > limit {
        return Err(FileProblem::TooLarge(limit));
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(length as usize)
        .map_err(|error| FileProblem::Read(error.into()))?;
    // A pipe has no length to go by.
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(FileProblem::Read)?;
    if bytes.len() as u64 > limit {
        Err(FileProblem::TooLarge(limit))
    } else {
        Ok(bytes)
    }
}
