//! Policies from outside.

use std::sync::Arc;

use plyfold_atlas::{Allocator, AtlasOptions, Size};

use crate::{BatchingPolicy, Compositor, Error, OcclusionPolicy};

/// Policies to use in place of a compositor's own. The default replaces none.
///
/// ```
/// use plyfold::{Compositor, Experiment, Occluder, OcclusionPolicy, Options};
///
/// #[derive(Debug)]
/// struct EveryOccluder;
///
/// impl OcclusionPolicy for EveryOccluder {
///     fn accepts(&self, _: &Occluder) -> bool {
///         true
///     }
/// }
///
/// let mut compositor = Compositor::new(Options::default())?;
/// compositor.set_experiment(Experiment::default().with_occlusion(EveryOccluder))?;
/// # Ok::<(), plyfold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Experiment {
    pub(crate) occlusion: Option<Arc<dyn OcclusionPolicy>>,
    pub(crate) batching: Option<Arc<dyn BatchingPolicy>>,
    pub(crate) atlas: Option<AtlasOptions>,
}

impl Experiment {
    /// Decides which opaque rectangles hide what is behind them, unless occlusion is off.
    #[must_use]
    pub fn with_occlusion(self, policy: impl OcclusionPolicy + 'static) -> Self {
        Self {
            occlusion: Some(Arc::new(policy)),
            ..self
        }
    }

    /// Decides which pass each item joins.
    #[must_use]
    pub fn with_batching(self, policy: impl BatchingPolicy + 'static) -> Self {
        Self {
            batching: Some(Arc::new(policy)),
            ..self
        }
    }

    /// Makes the allocator of each atlas page, given the page's size, while the atlas option is the
    /// default. As with the named allocators, pages are not repacked.
    #[must_use]
    pub fn with_allocator(
        self,
        make: impl Fn(Size) -> Box<dyn Allocator> + Send + Sync + 'static,
    ) -> Self {
        Self {
            atlas: Some(
                AtlasOptions::new(Size::zero())
                    .custom_allocator(make)
                    .repack(false),
            ),
            ..self
        }
    }
}

impl Compositor {
    /// Replaces policies. The next frame starts afresh, as after
    /// [`set_options`](Self::set_options).
    pub fn set_experiment(&mut self, experiment: Experiment) -> Result<(), Error> {
        self.workbench.experiment = experiment;
        self.set_options(self.options().clone())
    }
}
