//! What can be chosen about a subject.

use plyfold::PixelSize;

/// How subjects are opened. The default leaves each as it usually is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setup {
    /// The output. A demo or a scene of the corpus is laid out for it. A scene file stays as it is
    /// written, pixel for pixel, so more or less of it shows. Default: a file's own, or 1280 × 720.
    pub size: Option<PixelSize>,
    /// What a scene of the corpus takes its random choices from. Default: 1.
    pub seed: Option<u64>,
    /// How many rows, layers or photos a scene of the corpus has. Default: its own
    /// [`count`](crate::Generator::count).
    pub count: Option<usize>,
}

impl Setup {
    /// With this [`size`](Self::size).
    #[must_use]
    pub fn with_size(self, size: PixelSize) -> Self {
        Self {
            size: Some(size),
            ..self
        }
    }

    /// With this [`seed`](Self::seed).
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }

    /// With this [`count`](Self::count).
    #[must_use]
    pub fn with_count(self, count: usize) -> Self {
        Self {
            count: Some(count),
            ..self
        }
    }
}
