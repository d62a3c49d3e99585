//! What is wrong, and at which byte of the text.

use std::path::Path;

use plyfold_files::text;

use crate::{SceneError, SceneErrorKind, limits};

pub(super) struct Fault {
    kind: SceneErrorKind,
    offset: usize,
    pub(super) cause: String,
}

impl Fault {
    pub(super) fn new(kind: SceneErrorKind, offset: usize, cause: impl ToString) -> Self {
        Self {
            kind,
            offset,
            cause: cause.to_string(),
        }
    }

    pub(super) fn limit(offset: usize, cause: impl ToString) -> Self {
        Self::new(SceneErrorKind::Limit, offset, cause)
    }

    pub(super) fn too_deep(offset: usize) -> Self {
        Self::limit(
            offset,
            format!(
                "the nesting is deeper than the limit of {} layers",
                limits::DEPTH
            ),
        )
    }

    pub(super) fn placed(self, path: &Path, text: &str) -> SceneError {
        let mut error = SceneError::new(self.kind, path, self.cause);
        error.0.position = Some(text::position(&text[..self.offset]));
        error
    }
}
