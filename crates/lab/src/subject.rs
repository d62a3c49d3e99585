//! Something that plays frames.

use std::fmt;
use std::path::{Path, PathBuf};

use plyfold::{PixelSize, Tree};
use plyfold_demos::{Demo, Entry};
use plyfold_scene::{Capture, Scene};

use crate::corpus::Generator;
use crate::error::{Error, Result};
use crate::generated::Generated;
use crate::setup::Setup;

/// A scene file, a demo or a generated scene. It starts at frame 0, and plays the same frames every
/// time.
///
/// ```
/// use plyfold::PixelSize;
/// use plyfold_lab::{Setup, Subject};
///
/// let mut cards = Subject::open("cards", Setup::default().with_size(PixelSize::new(320, 180)))?;
/// cards.seek(2)?;
/// // Draw `cards.tree()` at `cards.size()`.
/// assert_eq!((cards.frame(), cards.frame_count()), (2, None));
/// # Ok::<(), plyfold_lab::Error>(())
/// ```
pub struct Subject {
    name: String,
    size: PixelSize,
    scale_factor: f64,
    frame: usize,
    source: Source,
    /// The scene file, and all that it was read from.
    files: Vec<PathBuf>,
    origin: Option<Origin>,
}

/// What a scene of the corpus was generated from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub(crate) seed: u64,
    pub(crate) count: usize,
    pub(crate) things: &'static str,
}

enum Source {
    File(Box<Scene>),
    Demo(Box<Demo>),
    Code {
        generated: Box<Generated>,
        make: Box<dyn Fn() -> Result<Generated>>,
        last_frame: usize,
    },
}

impl Subject {
    /// Reads a scene file, or an SVG file, which is fitted to the size of `setup`.
    pub fn from_file(path: impl AsRef<Path>, setup: Setup) -> Result<Self> {
        let scene = Scene::load_fitted(&path, setup.size)?;
        Ok(Self::from_scene(&path, scene, setup))
    }

    /// Takes a scene that was just read from `path`.
    pub fn from_scene(path: impl AsRef<Path>, scene: Scene, setup: Setup) -> Self {
        let path = path.as_ref();
        let mut files = vec![path.to_owned()];
        files.extend_from_slice(scene.files());
        Self {
            name: path.to_string_lossy().into_owned(),
            size: setup.size.unwrap_or(scene.size()),
            scale_factor: 1.0,
            frame: 0,
            source: Source::File(Box::new(scene)),
            files,
            origin: None,
        }
    }

    /// Starts a demo, whose frames are [`Demo::FRAME_SECONDS`] apart.
    pub fn from_demo(entry: &'static Entry, setup: Setup) -> Result<Self> {
        let (size, scale_factor) = (setup.size.unwrap_or(Demo::USUAL_SIZE), 1.0);
        let demo = Box::new(Demo::new(entry, size, scale_factor)?);
        Ok(Self {
            name: entry.name.to_owned(),
            size,
            scale_factor,
            frame: 0,
            source: Source::Demo(demo),
            files: Vec::new(),
            origin: None,
        })
    }

    /// Generates a scene of the corpus.
    pub fn from_corpus(generator: &'static Generator, setup: Setup) -> Result<Self> {
        let size = setup.size.unwrap_or(Generator::USUAL_SIZE);
        let make = move || generator.generate(setup);
        Ok(Self {
            origin: Some(Origin {
                seed: setup.seed.unwrap_or(Generator::USUAL_SEED),
                count: setup.count.unwrap_or(generator.count),
                things: generator.things,
            }),
            ..Self::from_code(generator.name, size, Generator::LAST_FRAME, make)?
        })
    }

    /// A scene of your own. `make` is called for each new start, and must give the same scene.
    pub fn from_code(
        name: impl Into<String>,
        size: PixelSize,
        last_frame: usize,
        make: impl Fn() -> Result<Generated> + 'static,
    ) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            size,
            scale_factor: 1.0,
            frame: 0,
            source: Source::Code {
                generated: Box::new(make()?),
                make: Box::new(make),
                last_frame,
            },
            files: Vec::new(),
            origin: None,
        })
    }

    /// Its name, or its path as that was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size of the output.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// The layers as they are in the current frame.
    pub fn tree(&self) -> &Tree {
        match &self.source {
            Source::File(scene) => scene.tree(),
            Source::Demo(demo) => demo.tree(),
            Source::Code { generated, .. } => &generated.tree,
        }
    }

    /// The same, to edit. A later frame fails if what it edits is gone.
    pub fn tree_mut(&mut self) -> &mut Tree {
        match &mut self.source {
            Source::File(scene) => scene.tree_mut(),
            Source::Demo(demo) => demo.tree_mut(),
            Source::Code { generated, .. } => &mut generated.tree,
        }
    }

    /// The scene file, then its images, videos and fonts. Other subjects have none.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What its SVG files have that is not drawn as a browser draws it.
    pub fn warnings(&self) -> &[plyfold_scene::Warning] {
        match &self.source {
            Source::File(scene) => scene.warnings(),
            _ => &[],
        }
    }

    /// Whether it is of the corpus, or made by [`from_code`](Self::from_code).
    pub fn is_generated(&self) -> bool {
        matches!(self.source, Source::Code { .. })
    }

    pub(crate) fn origin(&self) -> Option<Origin> {
        self.origin
    }

    /// The demo, if it is one, to give it input or time. Going back forgets both.
    pub fn demo_mut(&mut self) -> Option<&mut Demo> {
        match &mut self.source {
            Source::Demo(demo) => Some(demo),
            _ => None,
        }
    }

    /// Changes the output, which has `scale_factor` pixels to a logical one. A demo is laid out
    /// again. Any other subject is only scaled, so a larger output shows more of it.
    pub fn resize(&mut self, size: PixelSize, scale_factor: f64) -> Result {
        match &mut self.source {
            Source::File(scene) => scene.set_scale_factor(scale_factor)?,
            Source::Demo(demo) => demo.resize(size, scale_factor)?,
            Source::Code { generated, .. } => generated.set_scale_factor(scale_factor)?,
        }
        (self.size, self.scale_factor) = (size, scale_factor);
        Ok(())
    }

    /// The current frame.
    pub fn frame(&self) -> usize {
        self.frame
    }

    /// How many frames there are, frame 0 included. A demo has no end.
    pub fn frame_count(&self) -> Option<usize> {
        match &self.source {
            Source::File(scene) => Some(scene.frame_count()),
            Source::Demo(_) => None,
            Source::Code { last_frame, .. } => Some(last_frame.saturating_add(1)),
        }
    }

    /// Whether it has this frame.
    pub fn check_frame(&self, frame: usize) -> Result {
        match &self.source {
            Source::File(scene) => Ok(scene.check_frame(frame)?),
            &Source::Code { last_frame, .. } if frame > last_frame => Err(Error::NoSuchFrame {
                name: self.name.clone(),
                frame,
                last: last_frame,
            }),
            _ => Ok(()),
        }
    }

    /// Plays the edits of the next frame, in a puffin scope called `edit`. At the last frame, it
    /// returns false and changes nothing.
    pub fn advance(&mut self) -> Result<bool> {
        let has_next = self
            .frame_count()
            .is_none_or(|count| self.frame + 1 < count);
        if has_next {
            self.play_next()?;
        }
        Ok(has_next)
    }

    fn play_next(&mut self) -> Result {
        let next = self.frame + 1;
        puffin::profile_scope!("edit");
        match &mut self.source {
            Source::File(scene) => scene.seek(next)?,
            Source::Demo(demo) => demo.advance(Demo::FRAME_SECONDS)?,
            Source::Code { generated, .. } => generated.play(next)?,
        }
        self.frame = next;
        Ok(())
    }

    /// Goes back to frame 0. Handles to its layers do not last.
    pub fn restart(&mut self) -> Result {
        match &mut self.source {
            Source::File(scene) => scene.restart()?,
            Source::Demo(demo) => **demo = Demo::new(demo.entry(), self.size, self.scale_factor)?,
            Source::Code {
                generated, make, ..
            } => {
                **generated = make()?;
                generated.set_scale_factor(self.scale_factor)?;
            }
        }
        self.frame = 0;
        Ok(())
    }

    /// Plays on to `frame`, from the start if it lies behind.
    pub fn seek(&mut self, frame: usize) -> Result {
        self.check_frame(frame)?;
        if frame < self.frame {
            self.restart()?;
        }
        while self.frame < frame {
            self.play_next()?;
        }
        Ok(())
    }

    /// Writes frames 0 to `last_frame` as a scene file that replays to the same pixels.
    pub fn save(&mut self, path: impl AsRef<Path>, last_frame: usize) -> Result {
        self.check_frame(last_frame)?;
        let mut capture = Capture::new(path, self.size);
        for frame in 0..=last_frame {
            self.seek(frame)?;
            capture.record(self.tree())?;
        }
        Ok(capture.save()?)
    }
}

impl fmt::Debug for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subject")
            .field("name", &self.name)
            .field("size", &self.size)
            .field("frame", &self.frame)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use plyfold::Transform;

    use super::*;

    #[test]
    fn a_generated_scene_is_scaled_after_what_it_does_to_its_root() {
        let size = PixelSize::splat(64);
        let make = || {
            let mut tree = Tree::new();
            tree.set_transform(tree.root(), Transform::translate(1.0, 0.0))?;
            Ok(Generated::new(tree, |tree, frame| match frame {
                2 => Ok(tree.set_transform(tree.root(), Transform::translate(5.0, 0.0))?),
                _ => Ok(()),
            }))
        };
        let mut subject = Subject::from_code("pan", size, 3, make).unwrap();
        subject.resize(size, 3.0).unwrap();
        subject.resize(size, 2.0).unwrap();
        for (frame, x) in [(0, 2.0), (1, 2.0), (2, 10.0), (3, 10.0), (0, 2.0)] {
            subject.seek(frame).unwrap();
            let root = subject.tree().layer(subject.tree().root()).unwrap();
            let expected = Transform::from_affine([2.0, 0.0, 0.0, 2.0, x, 0.0]);
            assert_eq!(root.transform, expected, "frame {frame}");
        }
    }
}
