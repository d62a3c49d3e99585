//! What a window shows.

use anyhow::Result;
use plyfold::{PixelSize, Tree};
use plyfold_demos::{Demo, Input};
use plyfold_scene::Scene;

pub(super) enum Source {
    Demo(Box<Demo>),
    /// A scene file and its name.
    File(Box<Scene>, String),
}

impl Source {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Demo(demo) => demo.entry().name,
            Self::File(_, name) => name,
        }
    }

    pub(super) fn tree(&self) -> &Tree {
        match self {
            Self::Demo(demo) => demo.tree(),
            Self::File(scene, _) => scene.tree(),
        }
    }

    pub(super) fn demo(&mut self) -> Option<&mut Demo> {
        match self {
            Self::Demo(demo) => Some(demo),
            Self::File(..) => None,
        }
    }

    /// A scene file takes none.
    pub(super) fn input(&mut self, input: Input) {
        if let Self::Demo(demo) = self {
            demo.input(input);
        }
    }

    pub(super) fn is_animated(&self) -> bool {
        !matches!(self, Self::File(scene, _) if scene.frame_count() == 1)
    }

    /// Shows the input so far and, given a time, the next frame. A scene file skips none, and
    /// starts over at its end.
    pub(super) fn advance(&mut self, seconds: Option<f64>) -> Result<()> {
        puffin::profile_scope!("edit");
        match self {
            Self::Demo(demo) => demo.advance(seconds.unwrap_or(0.0))?,
            Self::File(scene, _) if seconds.is_some() => {
                scene.seek((scene.frame() + 1) % scene.frame_count())?
            }
            Self::File(..) => {}
        }
        Ok(())
    }

    /// A scene file stays as it is written, pixel for pixel: a larger window shows more of it.
    pub(super) fn resize(&mut self, size: PixelSize, scale_factor: f64) -> Result<()> {
        Ok(self
            .demo()
            .map_or(Ok(()), |demo| demo.resize(size, scale_factor))?)
    }
}
