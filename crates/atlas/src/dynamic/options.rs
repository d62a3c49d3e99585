//! The policy of an atlas.

use std::{fmt, sync::Arc};

use super::policy::EvictionPolicy;
use crate::{Allocator, AllocatorKind, Size, area};

type Factory = dyn Fn(Size) -> Box<dyn Allocator> + Send + Sync;
type PolicyFactory = dyn Fn() -> Box<dyn EvictionPolicy> + Send + Sync;

/// How an [`Atlas`](crate::Atlas) places, moves and evicts. The default has pages of 1024 × 1024.
#[derive(Clone)]
pub struct AtlasOptions {
    pub(super) page_size: Size,
    pub(super) factory: Arc<Factory>,
    pub(super) eviction: Option<Arc<PolicyFactory>>,
    pub(super) repack: bool,
    max_moved_texels: Option<u64>,
    pub(super) max_pages: u32,
    pub(super) max_idle_frames: Option<u32>,
    pub(super) separate_sizes: bool,
    pub(super) evict_current_frame: bool,
}

impl AtlasOptions {
    /// The default policy, on pages of this size, which need be neither square nor a power of two.
    pub fn new(page_size: Size) -> Self {
        Self {
            page_size,
            factory: Arc::new(|page| AllocatorKind::default().create(page)),
            eviction: None,
            repack: true,
            max_moved_texels: None,
            max_pages: 256,
            max_idle_frames: None,
            separate_sizes: false,
            evict_current_frame: false,
        }
    }

    /// The same policy on pages of another size.
    #[must_use]
    pub fn page_size(self, page_size: Size) -> Self {
        Self { page_size, ..self }
    }

    /// Divides pages with a built-in allocator. Default [`AllocatorKind::Guillotine`].
    #[must_use]
    pub fn allocator(self, kind: AllocatorKind) -> Self {
        self.custom_allocator(move |page| kind.create(page))
    }

    /// Divides pages with allocators from `factory`, which gets the page size and returns an empty
    /// one.
    #[must_use]
    pub fn custom_allocator(
        self,
        factory: impl Fn(Size) -> Box<dyn Allocator> + Send + Sync + 'static,
    ) -> Self {
        Self {
            factory: Arc::new(factory),
            ..self
        }
    }

    /// Evicts by a policy from `factory`, which makes one for each atlas. Default: the least recently
    /// used entry.
    ///
    /// Idle entries, and unused ones on a page that is over the budget, leave without it.
    #[must_use]
    pub fn eviction(
        self,
        factory: impl Fn() -> Box<dyn EvictionPolicy> + Send + Sync + 'static,
    ) -> Self {
        Self {
            eviction: Some(Arc::new(factory)),
            ..self
        }
    }

    /// Whether entries may move, to mend a fragmented page or to empty the last one. Default on.
    #[must_use]
    pub fn repack(self, repack: bool) -> Self {
        Self { repack, ..self }
    }

    /// The most texels that move in one frame. Default: the area of a page.
    ///
    /// A page is repacked in one step, so one that holds more than this is left as it is.
    #[must_use]
    pub fn max_moved_texels(self, texels: u64) -> Self {
        Self {
            max_moved_texels: Some(texels),
            ..self
        }
    }

    /// The hard limit on pages, at least 1, past which inserting fails. Default 256, the array
    /// layers of WebGL 2.
    #[must_use]
    pub fn max_pages(self, pages: u32) -> Self {
        Self {
            max_pages: pages.max(1),
            ..self
        }
    }

    /// Evicts an entry once this many whole frames have not used it, even under the budget.
    /// Default: never.
    #[must_use]
    pub fn max_idle_frames(self, frames: Option<u32>) -> Self {
        Self {
            max_idle_frames: frames,
            ..self
        }
    }

    /// Whether small and large images get pages of their own while the budget allows. Default off.
    ///
    /// It keeps small images on fewer pages and can help shelves, but the guillotine packs better
    /// with small images in the gaps between large ones.
    #[must_use]
    pub fn separate_sizes(self, separate_sizes: bool) -> Self {
        Self {
            separate_sizes,
            ..self
        }
    }

    /// Whether the current frame's entries may be evicted too, so that the budget is never passed.
    /// Default off.
    ///
    /// This is for replaying traces: an atlas that is drawn from needs all of a frame at once.
    #[must_use]
    pub fn evict_current_frame(self, evict_current_frame: bool) -> Self {
        Self {
            evict_current_frame,
            ..self
        }
    }

    pub(super) fn moved_texels_per_frame(&self) -> u64 {
        if self.repack {
            self.max_moved_texels.unwrap_or(area(self.page_size))
        } else {
            0
        }
    }
}

impl Default for AtlasOptions {
    fn default() -> Self {
        Self::new(Size::splat(1024))
    }
}

impl fmt::Debug for AtlasOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AtlasOptions")
            .field("page_size", &self.page_size)
            .field("repack", &self.repack)
            .field("max_moved_texels", &self.max_moved_texels)
            .field("max_pages", &self.max_pages)
            .field("max_idle_frames", &self.max_idle_frames)
            .field("separate_sizes", &self.separate_sizes)
            .field("evict_current_frame", &self.evict_current_frame)
            .finish_non_exhaustive()
    }
}
