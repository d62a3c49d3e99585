//! Writing a file whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{FileError, FileProblem};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Writes a file whole or not at all: after a failure, what was at `path` is still there.
///
/// A link is followed. A device, a pipe or a stream such as `/dev/stdout`, which cannot be
/// replaced, is written to.
///
/// ```
/// # use plyfold_files as plyfold_scene;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("notes.txt");
/// plyfold_scene::write_file(&path, b"whole")?;
/// assert_eq!(plyfold_scene::read_file(&path)?, b"whole");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    let path = path.as_ref();
    write(path, bytes).map_err(|error| FileProblem::Write(error).of(path))
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = follow_links(path)?;
    match fs::metadata(&path) {
        Err(_) => replace(&path, bytes, None),
        Ok(old) if old.is_file() && !is_stream(&path) => {
            // Renaming asks only the folder, and would replace a file that is protected.
            File::options().write(true).open(&path)?;
            replace(&path, bytes, Some(old.permissions()))
        }
        Ok(old) => File::options()
            .write(true)
            .append(old.is_file())
            .open(&path)?
            .write_all(bytes),
    }
}

/// Where `path` leads, even if nothing is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match path.read_link() {
            Ok(target) if !is_stream(&path) => path.set_file_name(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Whether it names a file that a process has open, such as the log that a shell appends the
/// standard output to.
fn is_stream(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}

fn replace(path: &Path, bytes: &[u8], permissions: Option<Permissions>) -> io::Result<()> {
    // Made like any other file, as a temporary one would be readable by its owner alone.
    let mut draft = tempfile::Builder::new()
        .prefix(".plyfold-")
        .make_in(path.parent().unwrap_or(path), |path| File::create_new(path))?;
    // Through the plain file, whose errors do not name the draft.
    draft.as_file_mut().write_all(bytes)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    draft.persist(path)?;
    Ok(())
}
