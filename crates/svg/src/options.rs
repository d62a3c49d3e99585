//! How a drawing is read.

use std::sync::Arc;

use plyfold_geometry::Size;

/// How a drawing is read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The size at which it shows, as that of an `<img>`. Default: its own.
    pub size: Option<Size>,
    /// TrueType or OpenType files for its text, which come before the system's. Default: none.
    pub fonts: Vec<Arc<Vec<u8>>>,
    /// Whether its text may use the fonts of the system. Default: true.
    pub system_fonts: bool,
    /// Whether it may show image files that it names. Nothing is ever fetched from a network.
    /// Default: true.
    pub linked_files: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            size: None,
            fonts: Vec::new(),
            system_fonts: true,
            linked_files: true,
        }
    }
}

impl Options {
    /// Sets [`size`](Self::size).
    #[must_use]
    pub fn with_size(self, size: Size) -> Self {
        let size = Some(size);
        Self { size, ..self }
    }

    /// Adds to [`fonts`](Self::fonts).
    #[must_use]
    pub fn with_font(mut self, file: impl Into<Vec<u8>>) -> Self {
        self.fonts.push(Arc::new(file.into()));
        self
    }

    /// Sets [`system_fonts`](Self::system_fonts).
    #[must_use]
    pub fn with_system_fonts(self, system_fonts: bool) -> Self {
        Self {
            system_fonts,
            ..self
        }
    }

    /// Sets [`linked_files`](Self::linked_files).
    #[must_use]
    pub fn with_linked_files(self, linked_files: bool) -> Self {
        Self {
            linked_files,
            ..self
        }
    }
}
