//! The files of a packed set, which all appear or none.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use plyfold::AlphaMode;
use plyfold_atlas::{PackedPage, Texture, write_ktx2};
use plyfold_scene::{Picture, write_file};

use super::sheet;

pub(super) fn image_name(index: usize, page: &PackedPage) -> String {
    format!(
        "page-{index}.{}",
        if matches!(page.texture, Texture::Rgba(_)) {
            "png"
        } else {
            "ktx2"
        }
    )
}

fn sheet_name(index: usize) -> String {
    format!("page-{index}.json")
}

/// Writes pages and sheets to `folder`, in place of those of an earlier run, but never in place of
/// a source.
pub(super) fn write(
    folder: &Path,
    pages: &[PackedPage],
    frame_names: &[String],
    is_source: impl Fn(&Path) -> bool,
) -> Result<()> {
    let files: Vec<_> = pages
        .iter()
        .enumerate()
        .flat_map(|(index, page)| [image_name(index, page), sheet_name(index)])
        .collect();
    let outdated: Vec<_> = earlier_files(folder)
        .filter(|name| !files.contains(name))
        .collect();
    for path in files.iter().chain(&outdated).map(|name| folder.join(name)) {
        ensure!(
            !path.is_dir(),
            "cannot write {}: it is a folder",
            path.display()
        );
        ensure!(
            !is_source(&path),
            "{} is an image to pack and would be replaced: choose another folder",
            path.display()
        );
    }

    let failed = || format!("cannot write to the folder {}", folder.display());
    let staging = fs::create_dir_all(folder)
        .and_then(|()| tempfile::tempdir_in(folder))
        .with_context(failed)?;
    for (index, page) in pages.iter().enumerate() {
        let image = image_name(index, page);
        let others: Vec<_> = (0..pages.len())
            .filter(|&other| other != index)
            .map(sheet_name)
            .collect();
        let sheet = sheet::write(page, frame_names, &image, &others);
        write_texture(staging.path().join(image), &page.texture).with_context(failed)?;
        write_file(staging.path().join(sheet_name(index)), &sheet).with_context(failed)?;
    }
    for name in &files {
        fs::rename(staging.path().join(name), folder.join(name)).with_context(failed)?;
    }
    for path in outdated
        .iter()
        .map(|name| folder.join(name))
        .filter(|path| path.exists())
    {
        fs::remove_file(&path)
            .with_context(|| format!("cannot remove the outdated {}", path.display()))?;
    }
    Ok(())
}

fn write_texture(path: PathBuf, texture: &Texture) -> Result<()> {
    match texture {
        Texture::Compressed(image) => write_file(path, &write_ktx2(image))?,
        Texture::Rgba(image) => {
            Picture::new(
                image.size().cast_unit(),
                image.bytes().to_vec(),
                AlphaMode::Straight,
            )?
            .write_png(path)?;
        }
    }
    Ok(())
}

/// The pages and sheets that an earlier run wrote. Left behind, they would pass for part of the new
/// set.
fn earlier_files(folder: &Path) -> impl Iterator<Item = String> {
    let own_page = |index| {
        let image = sheet::image_of_own(&fs::read(folder.join(sheet_name(index))).ok()?)?;
        let is_page = ["png", "ktx2"]
            .iter()
            .any(|extension| image == format!("page-{index}.{extension}"));
        is_page.then(|| [image, sheet_name(index)])
    };
    (0..).map_while(own_page).flatten()
}
