//! Why a scene cannot be read or played.

use std::fmt;
use std::path::{Path, PathBuf};

/// Why a scene cannot be read or played. It prints as
/// `file:line:column: frame 2, layer "card": cause`.
///
/// ```
/// use plyfold_scene::{Scene, SceneErrorKind};
///
/// let text = br#"{"version": 1, "size": [8, 8], "layers": [{"name": "card", "opacty": 1}]}"#;
/// let error = Scene::parse(text, "card.json").unwrap_err();
/// assert_eq!((error.kind(), error.position()), (SceneErrorKind::Invalid, Some((1, 60))));
/// assert_eq!(error.layer(), Some("\"card\""));
/// assert_eq!(error.cause(), "a layer has no field `opacty`; did you mean `opacity`?");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SceneError(pub(crate) Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Details {
    pub(crate) kind: SceneErrorKind,
    pub(crate) file: PathBuf,
    pub(crate) position: Option<(usize, usize)>,
    pub(crate) frame: Option<usize>,
    pub(crate) layer: Option<String>,
    pub(crate) cause: String,
}

/// The sort of a [`SceneError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneErrorKind {
    /// The scene file, or a file that it names, cannot be read.
    File,
    /// The text is not JSON.
    Syntax,
    /// The file is written in a newer version of the format.
    Version,
    /// A field or an edit means nothing.
    Invalid,
    /// The scene is past one of the [`limits`](crate::limits).
    Limit,
    /// The frame asked for is past the last.
    NoSuchFrame,
}

impl SceneError {
    pub(crate) fn new(kind: SceneErrorKind, file: &Path, cause: impl ToString) -> Self {
        let (file, cause) = (file.to_owned(), cause.to_string());
        Self(Box::new(Details {
            kind,
            file,
            position: None,
            frame: None,
            layer: None,
            cause,
        }))
    }

    /// The sort of error.
    pub fn kind(&self) -> SceneErrorKind {
        self.0.kind
    }

    /// The scene file.
    pub fn file(&self) -> &Path {
        &self.0.file
    }

    /// The line and the column, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    /// The frame whose edit is at fault.
    pub fn frame(&self) -> Option<usize> {
        self.0.frame
    }

    /// The layer at fault: its name in quotes, or else its place, such as `"card".layers[2]`.
    pub fn layer(&self) -> Option<&str> {
        self.0.layer.as_deref()
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file().display())?;
        if let Some((line, column)) = self.position() {
            write!(f, ":{line}:{column}")?;
        }
        match (self.frame(), self.layer()) {
            (Some(frame), Some(layer)) => write!(f, ": frame {frame}, layer {layer}")?,
            (Some(frame), None) => write!(f, ": frame {frame}")?,
            (None, Some(layer)) => write!(f, ": layer {layer}")?,
            (None, None) => {}
        }
        write!(f, ": {}", self.cause())
    }
}

impl std::error::Error for SceneError {}
