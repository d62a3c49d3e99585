//! A scene file, ready to play.

use std::fmt;
use std::path::{Path, PathBuf};

use plyfold_geometry::PixelSize;
use plyfold_tree::Tree;

use crate::stage::{Stage, Step};
use crate::{FileProblem, SceneError, SceneErrorKind, Warning, drawing, limits, read};

/// A layer tree and the edits of its later frames. It starts at frame 0.
///
/// ```
/// use plyfold_scene::{Scene, SceneErrorKind};
///
/// let text = br#"{"version": 1, "size": [8, 8], "frames": [[{"insert": {}}], [{"insert": {}}]]}"#;
/// let mut scene = Scene::parse(text, "growing.json")?;
/// for frame in [2, 0, 1] {
///     scene.seek(frame)?;
///     assert_eq!(scene.tree().layer_count(), frame);
/// }
/// assert_eq!(scene.seek(3).unwrap_err().kind(), SceneErrorKind::NoSuchFrame);
/// # Ok::<(), plyfold_scene::SceneError>(())
/// ```
pub struct Scene {
    pub(crate) path: PathBuf,
    pub(crate) size: PixelSize,
    pub(crate) about: Option<String>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) stage: Stage,
    /// The steps of frame 0 build the scene from empty trees.
    pub(crate) frames: Vec<Vec<Step>>,
    pub(crate) frame: usize,
    pub(crate) has_animations: bool,
}

impl Scene {
    /// Reads a scene file with its images, videos and fonts, and checks the edits of every frame.
    ///
    /// An SVG file is a scene too: one frame of the drawing over white, at its own size.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, SceneError> {
        Self::load_fitted(path, None)
    }

    /// As [`load`](Self::load), but an SVG file is fitted to `size`, if there is one. A scene file
    /// keeps its own.
    pub fn load_fitted(
        path: impl AsRef<Path>,
        size: Option<PixelSize>,
    ) -> Result<Self, SceneError> {
        let path = path.as_ref();
        let bytes = plyfold_files::read_bytes(path, limits::SCENE_BYTES).map_err(|problem| {
            let is_large = matches!(problem, FileProblem::TooLarge(_));
            SceneError::new(
                if is_large {
                    SceneErrorKind::Limit
                } else {
                    SceneErrorKind::File
                },
                path,
                problem,
            )
        })?;
        Self::parse_fitted(&bytes, path, size)
    }

    /// As [`load`](Self::load), for a file at `path` that would hold `bytes`.
    pub fn parse(bytes: &[u8], path: impl AsRef<Path>) -> Result<Self, SceneError> {
        Self::parse_fitted(bytes, path.as_ref(), None)
    }

    fn parse_fitted(
        bytes: &[u8],
        path: &Path,
        size: Option<PixelSize>,
    ) -> Result<Self, SceneError> {
        if drawing::is_drawing(bytes, path) {
            return drawing::scene(bytes, path, size);
        }
        let mut scene = read::scene(bytes, path)?;
        if scene.frame > 0 || scene.has_animations {
            scene.restart()?;
        }
        Ok(scene)
    }

    /// The size of the output.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// What the file says of itself.
    pub fn about(&self) -> Option<&str> {
        self.about.as_deref()
    }

    /// The image, video, font and SVG files that it was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What its SVG files have that is not drawn as a browser draws it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The layers as they are in the current frame. Children that an edit has replaced are built as a
    /// [`Painter`](plyfold_painter::Painter) builds them, until they are borrowed to edit.
    pub fn tree(&self) -> &Tree {
        &self.stage.tree
    }

    /// The layers, to edit. A later frame fails if what it edits is gone.
    pub fn tree_mut(&mut self) -> &mut Tree {
        // It cannot fail: these are layers that the tree has taken before.
        _ = self.stage.finish_painters();
        &mut self.stage.tree
    }

    /// Scales this frame and all others, after whatever they do to the root. [`size`](Self::size)
    /// stays as it is.
    pub fn set_scale_factor(&mut self, factor: f64) -> Result<(), SceneError> {
        let scaled = self.stage.set_scale_factor(factor);
        scaled.map_err(|error| refused(&self.path, self.frame, &error))
    }

    /// Takes the layers of the current frame.
    pub fn into_tree(mut self) -> Tree {
        std::mem::take(self.tree_mut())
    }

    /// The current frame.
    pub fn frame(&self) -> usize {
        self.frame
    }

    /// How many frames there are, frame 0 included. A file with animations and no `frames` has as
    /// many as it takes to see them.
    pub fn frame_count(&self) -> usize {
        self.frames.len()
    }

    /// Whether the scene has this frame. Animations go on after the last, so
    /// [`seek`](Self::seek) can go further.
    pub fn check_frame(&self, frame: usize) -> Result<(), SceneError> {
        let animated = usize::from(self.has_animations) * limits::ANIMATED_FRAME;
        let cause = match animated.max(self.frames.len() - 1) {
            last if frame <= last => return Ok(()),
            0 => format!("there is no frame {frame}: the scene has only frame 0"),
            last => format!("there is no frame {frame}: the scene has frames 0 to {last}"),
        };
        Err(SceneError::new(
            SceneErrorKind::NoSuchFrame,
            &self.path,
            cause,
        ))
    }

    /// Plays the edits of the next frame. At the last one, it returns false and changes nothing.
    pub fn advance(&mut self) -> Result<bool, SceneError> {
        let has_next = self.frame + 1 < self.frames.len();
        if has_next {
            self.play(self.frame + 1)?;
        }
        Ok(has_next)
    }

    /// Goes back to frame 0. The tree and its images stay; its layers get new handles.
    pub fn restart(&mut self) -> Result<(), SceneError> {
        self.stage
            .clear()
            .map_err(|error| refused(&self.path, 0, &error))?;
        self.play(0)
    }

    /// Plays on to `frame`, from the start if it lies behind.
    pub fn seek(&mut self, frame: usize) -> Result<(), SceneError> {
        self.check_frame(frame)?;
        if frame < self.frame {
            self.restart()?;
        }
        (self.frame + 1..=frame).try_for_each(|next| self.play(next))
    }

    fn play(&mut self, frame: usize) -> Result<(), SceneError> {
        self.frame = frame;
        let steps = self.frames.get(frame).map_or(&[][..], Vec::as_slice);
        let played = if self.has_animations {
            self.stage.play_at(steps, frame)
        } else {
            steps.iter().try_for_each(|step| self.stage.play(step))
        };
        played.map_err(|error| refused(&self.path, frame, &error))
    }
}

fn refused(path: &Path, frame: usize, error: &dyn fmt::Display) -> SceneError {
    let mut error = SceneError::new(SceneErrorKind::Invalid, path, error);
    error.0.frame = Some(frame);
    error
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Scene");
        fields
            .field("path", &self.path)
            .field("size", &self.size)
            .field("frame", &self.frame)
            .finish_non_exhaustive()
    }
}
