//! Saving what a window shows.

use std::path::PathBuf;

use anyhow::Result;
use plyfold::{AlphaMode, Presenter, Tree};
use plyfold_inspector::Inspector;
use plyfold_scene::Picture;

/// Saves the picture, without any panels, in the current folder under a name that no file has yet.
/// That is the inspector's if it shows one, and else that of `tree`.
pub(super) fn save(
    presenter: &mut Presenter,
    tree: &Tree,
    inspector: &Inspector,
) -> Result<PathBuf> {
    let (size, pixels) = match inspector.picture() {
        Some(picture) => picture,
        None => {
            presenter.render(tree)?;
            (presenter.size(), presenter.compositor_mut().read_pixels()?)
        }
    };
    let folder = std::env::current_dir()?;
    let mut names = (1_u64..).map(|number| folder.join(format!("plyfold-{number}.png")));
    let path = names
        .find(|path| path.symlink_metadata().is_err())
        .unwrap_or_default();
    Picture::new(size, pixels, AlphaMode::Premultiplied)?.write_png(&path)?;
    Ok(path)
}
