//! What the page shows: a demo, or a file of the user's.

use std::error::Error;
use std::path::{Path, PathBuf};

use plyfold::{PixelSize, Tree};
use plyfold_demos::{Demo, Entry, Face, Input};
use plyfold_scene::{MemoryFiles, Scene, Warning};
use plyfold_svg::{Drawing, Options};

pub(crate) type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The size of the canvas, and its pixel ratio.
pub(crate) type Layout = (PixelSize, f64);

pub(crate) enum Player {
    Demo(Box<Demo>),
    Scene {
        scene: Box<Scene>,
        /// The seconds since its last frame was due.
        lateness: f64,
    },
    /// It is read again for each size, to fit that.
    Drawing {
        tree: Box<Tree>,
        files: MemoryFiles,
        path: PathBuf,
    },
}

impl Player {
    pub(crate) fn demo(entry: &'static Entry, (size, ratio): Layout) -> Result<Self> {
        Ok(Self::Demo(Box::new(Demo::new(
            entry,
            size.max(PixelSize::splat(1)),
            ratio,
        )?)))
    }

    /// Opens the scene file among `files`, or else the drawing. Gives its name and its warnings too.
    pub(crate) fn open(
        files: MemoryFiles,
        (size, ratio): Layout,
    ) -> Result<(Self, String, Vec<Warning>)> {
        let outermost = |extensions: &[&str]| {
            let is_wanted = |path: &&Path| {
                extensions.iter().any(|it| {
                    path.extension()
                        .unwrap_or_default()
                        .eq_ignore_ascii_case(it)
                })
            };
            // A folder of a scene may have other JSON files beside `scene.json`.
            let rank = |path: &&Path| (path.components().count(), !path.ends_with("scene.json"));
            files
                .paths()
                .filter(is_wanted)
                .min_by_key(rank)
                .map(Path::to_owned)
        };
        if let Some(path) = outermost(&["json"]) {
            let mut scene = Box::new(files.mounted(|| Scene::load(&path))?);
            scene.set_scale_factor(ratio)?;
            let warnings = scene.warnings().to_vec();
            return Ok((
                Self::Scene {
                    scene,
                    lateness: 0.0,
                },
                path.display().to_string(),
                warnings,
            ));
        }
        let path = outermost(&["svg", "svgz"])
            .ok_or("That is no scene file (.json) and no drawing (.svg).")?;
        let (tree, warnings) = read_drawing(&files, &path, size)?;
        let name = path.display().to_string();
        Ok((Self::Drawing { tree, files, path }, name, warnings))
    }

    pub(crate) fn tree(&self) -> &Tree {
        match self {
            Self::Demo(demo) => demo.tree(),
            Self::Scene { scene, .. } => scene.tree(),
            Self::Drawing { tree, .. } => tree,
        }
    }

    pub(crate) fn is_animated(&self) -> bool {
        match self {
            Self::Demo(_) => true,
            Self::Scene { scene, .. } => scene.frame_count() > 1,
            Self::Drawing { .. } => false,
        }
    }

    pub(crate) fn input(&mut self, input: Input) {
        if let Self::Demo(demo) = self {
            demo.input(input);
        }
    }

    /// A scene skips no frame, and starts over at its end.
    pub(crate) fn advance(&mut self, seconds: f64) -> Result {
        match self {
            Self::Demo(demo) => demo.advance(seconds)?,
            Self::Scene { scene, lateness } => {
                // A screen of 60 Hz is now and then a little early.
                let is_due = *lateness + seconds > 0.75 * Demo::FRAME_SECONDS;
                *lateness = (*lateness + seconds - if is_due { Demo::FRAME_SECONDS } else { 0.0 })
                    .min(0.5 * Demo::FRAME_SECONDS);
                if is_due && scene.frame_count() > 1 && !scene.advance()? {
                    scene.restart()?;
                }
            }
            Self::Drawing { .. } => {}
        }
        Ok(())
    }

    pub(crate) fn resize(&mut self, (size, ratio): Layout) -> Result {
        match self {
            Self::Demo(demo) => demo.resize(size, ratio)?,
            Self::Scene { scene, .. } => scene.set_scale_factor(ratio)?,
            Self::Drawing { tree, files, path } => *tree = read_drawing(files, path, size)?.0,
        }
        Ok(())
    }
}

/// A page cannot read the system's fonts, so text takes that of the demos.
fn read_drawing(
    files: &MemoryFiles,
    path: &Path,
    size: PixelSize,
) -> Result<(Box<Tree>, Vec<Warning>)> {
    let options = Options::default().with_size(size.to_f64().cast_unit());
    let options = options.with_font(Face::Sans.file());
    let drawing = files.mounted(|| Drawing::read(path, &options))?;
    let warnings = drawing.warnings().to_vec();
    let mut tree = Box::new(Tree::new());
    tree.insert(tree.root(), drawing.into_layer())?;
    Ok((tree, warnings))
}
