//! Reading a scene again when one of its files is saved.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use plyfold::PixelSize;
use plyfold_scene::{Scene, SceneError};

/// Asking outlasts editors that replace the file, and works on any file system.
const INTERVAL: Duration = Duration::from_millis(150);

/// When a file was written and how long it is, if it is there.
type Stamp = Option<(SystemTime, u64)>;

pub(super) struct Watch {
    /// The scene file, then its images and videos.
    files: Vec<PathBuf>,
    loaded: Vec<Stamp>,
    /// What an SVG file is fitted to.
    size: Option<PixelSize>,
}

impl Watch {
    /// Make it before the file is first read, so that a save during that is noticed.
    pub(super) fn new(scene: PathBuf, size: Option<PixelSize>) -> Self {
        Self {
            size,
            loaded: vec![stamp(&scene)],
            files: vec![scene],
        }
    }

    /// Watches these images and videos, in place of those so far.
    pub(super) fn follow(&mut self, assets: &[PathBuf]) {
        if self.files[1..] != *assets {
            self.files.splice(1.., assets.iter().cloned());
            self.loaded
                .splice(1.., assets.iter().map(|path| stamp(path)));
        }
    }

    fn load(&mut self) -> Result<Scene, SceneError> {
        // Stamped first, so that a save during the read is noticed.
        self.loaded = self.stamps();
        let scene = Scene::load_fitted(&self.files[0], self.size)?;
        self.follow(scene.files());
        Ok(scene)
    }

    /// Watches and loads on a thread of its own, for as long as `deliver` returns true.
    pub(super) fn spawn(
        mut self,
        deliver: impl Fn(Result<Scene, SceneError>) -> bool + Send + 'static,
    ) {
        std::thread::spawn(move || {
            let mut seen = self.loaded.clone();
            loop {
                std::thread::sleep(INTERVAL);
                let before = std::mem::replace(&mut seen, self.stamps());
                // A file that is still changing is only half saved.
                if seen == before && seen != self.loaded && !deliver(self.load()) {
                    return;
                }
            }
        });
    }

    fn stamps(&self) -> Vec<Stamp> {
        self.files.iter().map(|path| stamp(path)).collect()
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok()?, metadata.len()))
}
