//! `--capture`: the frames of a demo, as a scene file.

use std::path::PathBuf;

use anyhow::{Context, Result};
use plyfold::{PixelSize, Tree};
use plyfold_scene::{Capture, FileError};

use super::say;

/// Without a path it does nothing.
#[derive(Default)]
pub(super) struct Recorder {
    path: Option<PathBuf>,
    /// Made at the first frame, whose size it keeps.
    capture: Option<Capture>,
    /// What ended the capture early.
    failure: Option<FileError>,
}

impl Recorder {
    pub(super) fn new(path: Option<PathBuf>) -> Self {
        Self {
            path,
            ..Self::default()
        }
    }

    pub(super) fn record(&mut self, tree: &Tree, size: PixelSize) {
        if let (Some(path), None, false) = (&self.path, &self.failure, size.is_empty()) {
            puffin::profile_scope!("capture");
            self.failure = self
                .capture
                .get_or_insert_with(|| Capture::new(path, size))
                .record(tree)
                .err();
        }
    }

    /// Saves the frames that were recorded, also those before a failure.
    pub(super) fn finish(self) -> Result<()> {
        if let Some((path, capture)) = self
            .path
            .zip(self.capture)
            .filter(|(_, capture)| capture.frame_count() > 0)
        {
            capture.save()?;
            say(format_args!(
                "Captured frames 0 to {} in {}",
                capture.frame_count() - 1,
                path.display()
            ));
        }
        self.failure
            .map_or(Ok(()), Err)
            .context("the capture ended early")
    }
}
