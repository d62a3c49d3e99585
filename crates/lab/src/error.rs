//! What can go wrong.

use std::path::PathBuf;

use plyfold::{ImageError, PathError, SwitchError, TreeError};
use plyfold_demos::DemoError;
use plyfold_figures::printable;
use plyfold_scene::{FileError, SceneError};

/// Why a subject could not be opened or played, or a study could not be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing has this name.
    #[error("`{}` is not a file, a demo or a scene of the corpus; {advice}", printable(.name))]
    #[non_exhaustive]
    UnknownName {
        /// What was asked for.
        name: String,
        /// What would do instead.
        advice: String,
    },
    /// The subject ends before this frame.
    #[error("{name}: there is no frame {frame}: the scene has frames 0 to {last}")]
    #[non_exhaustive]
    NoSuchFrame {
        /// The subject.
        name: String,
        /// What was asked for.
        frame: usize,
        /// Its last frame.
        last: usize,
    },
    /// A scene of the corpus cannot have that many things.
    #[error("{name}: cannot have {count} {things}: it takes from 1 to {most}")]
    #[non_exhaustive]
    Count {
        /// The scene.
        name: &'static str,
        /// What it counts.
        things: &'static str,
        /// What was asked for.
        count: usize,
        /// Its limit.
        most: usize,
    },
    /// A folder could not be read or made.
    #[error("{}: cannot be used as a folder", .path.display())]
    #[non_exhaustive]
    Folder {
        /// The folder.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// There is no scene file in this folder, or below it.
    #[error("{} holds no scene file", .0.display())]
    EmptyFolder(PathBuf),
    /// A study has none of these.
    #[error("a study needs at least one {0}")]
    EmptyStudy(&'static str),
    /// The compositor refused a variant or a frame.
    #[error("{place}")]
    #[non_exhaustive]
    Drawing {
        /// The variant, and any scene and frame.
        place: String,
        /// What the compositor said.
        source: Box<plyfold::Error>,
    },
    /// There is no device to draw with.
    #[error(transparent)]
    Device(Box<plyfold::Error>),
    /// A scene file is wrong.
    #[error(transparent)]
    Scene(#[from] SceneError),
    /// A file could not be written.
    #[error(transparent)]
    File(#[from] FileError),
    /// A demo failed.
    #[error(transparent)]
    Demo(#[from] DemoError),
    /// A switch or its value is unknown.
    #[error(transparent)]
    Switch(#[from] SwitchError),
    /// A tree refused an edit.
    #[error(transparent)]
    Tree(#[from] TreeError),
    /// A generated image is wrong.
    #[error(transparent)]
    Image(#[from] ImageError),
    /// A generated path is wrong.
    #[error(transparent)]
    Path(#[from] PathError),
}

impl Error {
    pub(crate) fn drawing(place: &str, source: plyfold::Error) -> Self {
        Self::Drawing {
            place: place.to_owned(),
            source: Box::new(source),
        }
    }
}

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;
