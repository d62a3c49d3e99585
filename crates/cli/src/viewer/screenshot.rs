//! Saving what a window shows.

use std::path::PathBuf;

use anyhow::Result;
use plyfold::{AlphaMode, Presenter, Tree};
use plyfold_scene::Picture;

/// Saves `tree`, without the overlay, in the current folder under a name that no file has yet.
pub(super) fn save(presenter: &mut Presenter, tree: &Tree) -> Result<PathBuf> {
    presenter.render(tree)?;
    let pixels = presenter.compositor_mut().read_pixels()?;
    let folder = std::env::current_dir()?;
    let mut names = (1_u64..).map(|number| folder.join(format!("plyfold-{number}.png")));
    let path = names
        .find(|path| path.symlink_metadata().is_err())
        .unwrap_or_default();
    Picture::new(presenter.size(), pixels, AlphaMode::Premultiplied)?.write_png(&path)?;
    Ok(path)
}
