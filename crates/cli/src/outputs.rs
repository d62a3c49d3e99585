//! What commands write.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use plyfold::Report;
use plyfold_scene::{Picture, write_file};

/// Extensions that promise a picture in another format.
const NOT_PNG: [&str; 11] = [
    "avif", "bmp", "dds", "gif", "jpeg", "jpg", "ktx2", "svg", "tif", "tiff", "webp",
];

/// Refuses, before any work is done, an output that cannot be written or would replace an input or
/// another output.
pub(crate) fn check<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut taken: Vec<_> = inputs
        .into_iter()
        .filter_map(|input| input.canonicalize().ok())
        .collect();
    for output in outputs {
        let (name, path) = (output.display(), std::path::absolute(output)?);
        ensure!(!path.is_dir(), "{name}: cannot be written: it is a folder");
        let names_folder = output.to_string_lossy().ends_with(std::path::is_separator);
        ensure!(
            !names_folder,
            "{name}: cannot be written: it names a folder"
        );
        if path.exists() && !path.is_file() {
            continue;
        }
        let folder = path
            .parent()
            .and_then(|folder| folder.canonicalize().ok())
            .filter(|folder| folder.is_dir());
        let folder = folder
            .with_context(|| format!("{name}: cannot be written: its folder does not exist"))?;
        let path = path
            .canonicalize()
            .unwrap_or_else(|_| folder.join(path.file_name().unwrap_or_default()));
        ensure!(
            !taken.contains(&path),
            "{name}: will not be written: this command already reads or writes it"
        );
        taken.push(path);
    }
    Ok(())
}

/// Refuses, before any work is done, a folder for outputs that a file is in the way of.
pub(crate) fn check_folder(folder: &Path) -> Result<()> {
    match folder.ancestors().find(|path| path.exists()) {
        Some(file) if !file.is_dir() => {
            bail!(
                "{}: cannot be made a folder: {} is a file",
                folder.display(),
                file.display()
            )
        }
        _ => Ok(()),
    }
}

/// Writes a picture where the user asked, and warns if that name hides its format.
pub(crate) fn write_png(picture: &Picture, path: &Path) -> Result<()> {
    picture.write_png(path)?;
    if path
        .extension()
        .is_some_and(|own| NOT_PNG.iter().any(|other| own.eq_ignore_ascii_case(other)))
    {
        _ = writeln!(
            std::io::stderr(),
            "warning: {} is a PNG file, whatever its name says",
            path.display()
        );
    }
    Ok(())
}

/// Writes what `--stats` asks for: the figures of each frame, as JSON.
pub(crate) fn write_stats(reports: &[Report], path: &Path) -> Result<()> {
    let json = serde_json::to_string_pretty(reports)? + "\n";
    Ok(write_file(path, json.as_bytes())?)
}

/// Writes to the standard output, whose reader may stop early.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    match std::io::stdout().write_all(bytes.as_ref()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to the standard output"),
    }
}
