//! Policies from outside.

use std::fmt;
use std::sync::Arc;

use plyfold_atlas::{Allocator, AllocatorKind, AtlasOptions, Size};

use super::checked_allocator::CheckedAllocator;
use crate::policy::{
    self, BatchingPolicy, DamagePolicy, ImageEvictionPolicy, KeepingPolicy, OcclusionPolicy,
    OpenRegion, PassPolicy, ViewEvictionPolicy,
};
use crate::{Compositor, Error};

/// [Policies](crate::policy) to use in place of a compositor's own. The default replaces none.
///
/// A policy that may have state is given as a function that makes one. That is called for each
/// compositor, and again whenever it starts afresh.
///
/// ```
/// use plyfold::policy::{DamagePolicy, FewRectangles};
/// use plyfold::{Compositor, Experiment, Options, PixelRect};
///
/// /// Redraws whole rows.
/// struct Bands;
///
/// impl DamagePolicy for Bands {
///     fn merge(&mut self, changed: &[PixelRect], output: PixelRect, damage: &mut Vec<PixelRect>) {
///         FewRectangles.merge(changed, output, damage);
///         for rect in damage {
///             (rect.min.x, rect.max.x) = (output.min.x, output.max.x);
///         }
///     }
/// }
///
/// let mut compositor = Compositor::new(Options::default())?;
/// compositor.set_experiment(Experiment::default().with_damage(|| Bands))?;
/// # Ok::<(), plyfold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Experiment {
    pub(crate) occlusion: Option<Arc<dyn OcclusionPolicy>>,
    pub(crate) batching: Option<Arc<dyn BatchingPolicy>>,
    pub(crate) open_region: Option<Maker<dyn OpenRegion>>,
    pub(crate) damage: Option<Maker<dyn DamagePolicy>>,
    pub(crate) keeping: Option<Maker<dyn KeepingPolicy>>,
    pub(crate) view_eviction: Option<Maker<dyn ViewEvictionPolicy>>,
    pub(crate) image_eviction: Option<Maker<dyn ImageEvictionPolicy>>,
    pub(crate) passes: Option<Maker<dyn PassPolicy>>,
    pub(crate) atlas: Option<AtlasOptions>,
}

impl Experiment {
    /// One that replaces every policy by its public default. It gives the same plans as none, so its
    /// times show what the hooks themselves cost.
    pub fn of_defaults() -> Self {
        Self::default()
            .with_occlusion(policy::LargeOccluders)
            .with_open_region(policy::ExactRegion::default)
            .with_damage(|| policy::FewRectangles)
            .with_keeping(|| policy::WhenItPays)
            .with_view_eviction(|| policy::LeastRecentlyShown)
            .with_image_eviction(|| policy::LeastRecentlyUsed)
            .with_batching(policy::ForemostPass)
            .with_passes(|| policy::ForemostPass)
            .with_allocator(|page| AllocatorKind::default().create(page))
    }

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

    /// Decides which of the hidden pixels are left out, while occlusion is on the CPU.
    #[must_use]
    pub fn with_open_region<P: OpenRegion + 'static>(
        self,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            open_region: Some(Maker(Arc::new(move || Box::new(make())))),
            ..self
        }
    }

    /// Decides what is redrawn for a change, unless damage or fine damage is off.
    #[must_use]
    pub fn with_damage<P: DamagePolicy + 'static>(
        self,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            damage: Some(Maker(Arc::new(move || Box::new(make())))),
            ..self
        }
    }

    /// Decides which subtrees get a view only to be kept, unless the view cache is off.
    #[must_use]
    pub fn with_keeping<P: KeepingPolicy + 'static>(
        self,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            keeping: Some(Maker(Arc::new(move || Box::new(make())))),
            ..self
        }
    }

    /// Decides which kept views go when their budget is short.
    #[must_use]
    pub fn with_view_eviction<P: ViewEvictionPolicy + 'static>(
        self,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            view_eviction: Some(Maker(Arc::new(move || Box::new(make())))),
            ..self
        }
    }

    /// Decides which images leave an atlas that is full. Each atlas gets a policy of its own.
    #[must_use]
    pub fn with_image_eviction<P: ImageEvictionPolicy + 'static>(
        self,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            image_eviction: Some(Maker(Arc::new(move || Box::new(make())))),
            ..self
        }
    }

    /// Orders the pieces of each view into passes, unless batching is off. It starts from the
    /// choices of [`with_batching`](Self::with_batching).
    #[must_use]
    pub fn with_passes<P: PassPolicy + 'static>(
        self,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        Self {
            passes: Some(Maker(Arc::new(move || Box::new(make())))),
            ..self
        }
    }

    /// Makes the allocator of each atlas page, given the page's size, while the atlas option is the
    /// default.
    ///
    /// A place that lies off the page or over another counts as no room, and if an empty page has no
    /// room, the default allocator takes it over.
    #[must_use]
    pub fn with_allocator(
        self,
        make: impl Fn(Size) -> Box<dyn Allocator> + Send + Sync + 'static,
    ) -> Self {
        let checked = move |page| Box::new(CheckedAllocator::new(make(page), page)) as _;
        Self {
            atlas: Some(AtlasOptions::new(Size::zero()).custom_allocator(checked)),
            ..self
        }
    }
}

/// Makes a policy that has state, so that no two compositors share one.
pub(crate) struct Maker<P: ?Sized>(Arc<dyn Fn() -> Box<P> + Send + Sync>);

impl<P: ?Sized> Maker<P> {
    pub(crate) fn make(&self) -> Box<P> {
        self.0()
    }
}

impl<P: ?Sized> Clone for Maker<P> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<P: ?Sized> fmt::Debug for Maker<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Maker").finish_non_exhaustive()
    }
}

impl Compositor {
    /// Replaces policies. The next frame starts afresh, as after
    /// [`set_options`](Self::set_options).
    pub fn set_experiment(&mut self, experiment: Experiment) -> Result<(), Error> {
        self.workbench.experiment = experiment;
        self.leave_siblings();
        self.set_options(self.options().clone())
    }
}
