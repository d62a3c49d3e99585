//! What is measured: a scene file or a demo, which plays the same frames every time.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use plyfold::{PixelSize, Tree};
use plyfold_demos::{CATALOG, Demo, Entry};
use plyfold_figures::printable;
use plyfold_scene::Scene;

/// For what has no last frame of its own.
const USUAL_FRAMES: usize = 60;

pub(super) struct Subject {
    name: String,
    source: Source,
    last_frame: usize,
}

enum Source {
    File(Box<Scene>),
    Demo(Box<Demo>),
}

impl Subject {
    /// A file comes before a demo of the same name.
    pub(super) fn open(path: &Path, most_frames: Option<usize>) -> Result<Self> {
        let name = path.to_string_lossy().into_owned();
        let source = match Entry::find(&name) {
            Some(entry) if !path.is_file() => {
                Source::Demo(Box::new(Demo::new(entry, Demo::USUAL_SIZE, 1.0)?))
            }
            _ if path.extension().is_none() && !path.exists() => {
                let demos: Vec<_> = CATALOG.iter().map(|entry| entry.name).collect();
                bail!(
                    "`{}` is neither a file nor a demo; the demos are {}",
                    printable(&name),
                    demos.join(", ")
                )
            }
            _ => Source::File(Box::new(Scene::load(path)?)),
        };
        let last_frame = match &source {
            Source::File(scene) if scene.frame_count() > 1 => {
                (scene.frame_count() - 1).min(most_frames.unwrap_or(usize::MAX))
            }
            _ => most_frames.unwrap_or(USUAL_FRAMES),
        };
        Ok(Self {
            name,
            source,
            last_frame,
        })
    }

    /// What the command line called it.
    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The images and videos that it was read from.
    pub(super) fn files(&self) -> &[PathBuf] {
        match &self.source {
            Source::File(scene) => scene.files(),
            Source::Demo(_) => &[],
        }
    }

    pub(super) fn last_frame(&self) -> usize {
        self.last_frame
    }

    /// Whether all its frames are frame 0.
    pub(super) fn is_still(&self) -> bool {
        matches!(&self.source, Source::File(scene) if scene.frame_count() == 1)
    }

    pub(super) fn size(&self) -> PixelSize {
        match &self.source {
            Source::File(scene) => scene.size(),
            Source::Demo(_) => Demo::USUAL_SIZE,
        }
    }

    pub(super) fn tree(&self) -> &Tree {
        match &self.source {
            Source::File(scene) => scene.tree(),
            Source::Demo(demo) => demo.tree(),
        }
    }

    /// Goes to frame 0, or to the frame after the current one.
    pub(super) fn go_to(&mut self, frame: usize) -> Result<()> {
        match &mut self.source {
            Source::File(scene) => scene.seek(frame.min(scene.frame_count() - 1))?,
            Source::Demo(demo) if frame == 0 => {
                **demo = Demo::new(demo.entry(), Demo::USUAL_SIZE, 1.0)?
            }
            Source::Demo(demo) => demo.advance(Demo::FRAME_SECONDS)?,
        }
        Ok(())
    }
}
