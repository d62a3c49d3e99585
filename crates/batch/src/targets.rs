//! Finds each view a place on a page of its pool, from the wave that starts it to the last that
//! reads it.

use guillotiere::{AllocId, AtlasAllocator, size2};
use plyfold_cull::{CacheSlot, Pool, View, ViewId, ViewKind, Visible};
use plyfold_geometry::{PixelSize, PixelVector, area};
use plyfold_tree::Forest;
use rustc_hash::FxHashMap;

use crate::schedule::Schedule;
use crate::{BatchOptions, Pages, Plan, PlanError, Surface, TexelFormat};

/// Pages grow in steps of this, so that a view that grows slowly does not replace them in every
/// frame.
const GROWTH: u32 = 128;
/// A page grows to hold many small views only up to this side.
const ROOMIEST: u32 = 8192;
/// A pool is fitted to its needs after this many frames.
const PATIENCE: u32 = 120;
/// A frame whose views need more than this in one pool is refused, before the memory is taken.
const MOST_BYTES: u64 = 4 << 30;

/// Where a view's pixels are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) surface: Surface,
    pub(crate) page: u32,
    /// From the view's space to the page.
    pub(crate) offset: PixelVector,
    /// Whether the page held nothing else that is still needed when the view's first wave began.
    pub(crate) page_was_empty: bool,
}

#[derive(Clone, Copy)]
struct Allocation {
    pool: Pool,
    page: u32,
    id: AllocId,
    corner: PixelVector,
}

struct Page {
    allocator: AtlasAllocator,
    views: u32,
    was_empty: bool,
}

#[derive(Default)]
struct PoolPages {
    size: PixelSize,
    pages: Vec<Page>,
    /// The most that was needed of late, and over how many frames.
    recent_size: PixelSize,
    recent_pages: usize,
    frames: u32,
}

#[derive(Default)]
pub(crate) struct Targets {
    pools: [PoolPages; 2],
    kept: FxHashMap<CacheSlot, Allocation>,
    /// By view.
    places: Vec<Place>,
    /// Views that die in this frame, with their last wave.
    transient: Vec<(u32, Allocation)>,
    starting: Vec<usize>,
}

impl Targets {
    pub(crate) fn place_of(&self, view: usize) -> Place {
        self.places[view]
    }

    pub(crate) fn place(
        &mut self,
        forest: &Forest<'_>,
        visible: &Visible,
        schedule: &Schedule,
        options: &BatchOptions,
        plan: &mut Plan,
    ) -> Result<(), PlanError> {
        puffin::profile_function!();
        let is_new = |&(index, view): &(usize, &View)| {
            index != ViewId::OUTPUT.index() && view.kind == ViewKind::Drawn
        };
        let new_views = || {
            visible
                .views
                .iter()
                .enumerate()
                .filter(is_new)
                .map(|(_, view)| view)
        };
        let limit = options.max_texture_side;
        if let Some(view) =
            new_views().find(|view| view.rect.width().max(view.rect.height()) as u32 > limit)
        {
            let layer = forest
                .tree(view.layer.tree())
                .map(|tree| tree.describe(view.layer))
                .unwrap_or_default();
            return Err(PlanError::ViewTooLarge {
                layer,
                size: view.rect.size().to_u32(),
                limit,
            });
        }
        for pool in [Pool::Even, Pool::Odd] {
            self.pools[pool as usize].fit(new_views().filter(|view| view.pool == pool), limit);
        }

        let output = Place {
            surface: Surface::Output,
            page: 0,
            offset: PixelVector::zero(),
            page_was_empty: false,
        };
        self.places.clear();
        self.places.extend(visible.views.iter().map(|view| {
            match view.slot.and_then(|slot| self.kept.get(&slot)) {
                Some(allocation) => allocation.place(view, false),
                None => output,
            }
        }));
        for wave in schedule.tasks.chunk_by(|a, b| a.wave == b.wave) {
            self.pools
                .iter_mut()
                .flat_map(|pool| &mut pool.pages)
                .for_each(|page| page.was_empty = page.views == 0);
            let starting = wave
                .iter()
                .filter(|task| task.starts_view && task.view != ViewId::OUTPUT.index());
            self.starting.clear();
            self.starting.extend(starting.map(|task| task.view));
            self.starting.sort_unstable_by_key(|&view| {
                (std::cmp::Reverse(visible.views[view].rect.height()), view)
            });
            for &index in &self.starting {
                let view = &visible.views[index];
                let pool = &mut self.pools[view.pool as usize];
                let allocation = pool.allocate(view, options.max_pages)?;
                self.places[index] =
                    allocation.place(view, pool.pages[allocation.page as usize].was_empty);
                match view.slot {
                    Some(slot) => _ = self.kept.insert(slot, allocation),
                    None => self
                        .transient
                        .push((schedule.needed_until[index], allocation)),
                }
            }
            for (_, allocation) in self
                .transient
                .extract_if(.., |&mut (last, _)| last >= wave[0].wave)
            {
                self.pools[allocation.pool as usize].free(allocation);
            }
        }
        for (index, view) in visible.views.iter().enumerate() {
            if let ViewKind::Backdrop(of) = view.kind {
                self.places[index] = self.places[of.index()];
            }
        }
        plan.pools = self.pools.each_ref().map(PoolPages::describe);
        Ok(())
    }

    pub(crate) fn release(&mut self, slots: &[CacheSlot]) {
        for allocation in slots.iter().filter_map(|slot| self.kept.remove(slot)) {
            self.pools[allocation.pool as usize].free(allocation);
        }
    }
}

impl Allocation {
    fn place(&self, view: &View, page_was_empty: bool) -> Place {
        let offset = self.corner - view.rect.min.to_vector();
        Place {
            surface: Surface::Pool(self.pool),
            page: self.page,
            offset,
            page_was_empty,
        }
    }
}

impl PoolPages {
    fn describe(&self) -> Pages {
        Pages {
            format: TexelFormat::Rgba,
            size: self.size,
            count: self.pages.len() as u32,
        }
    }

    /// Makes pages large enough for the largest of `views`, and for all of them together within
    /// reason.
    fn fit<'a>(&mut self, views: impl Iterator<Item = &'a View>, limit: u32) {
        let (mut needed, mut pixels, mut count) = (PixelSize::zero(), 0, 0);
        for view in views {
            (needed, pixels, count) = (
                needed.max(view.rect.size().to_u32()),
                pixels + area(&view.rect),
                count + 1,
            );
        }
        if count > 1 {
            let (with_waste, roomiest) = (pixels + pixels / 2, ROOMIEST.min(limit));
            needed.width = needed.width.max((with_waste.isqrt() as u32).min(roomiest));
            needed.height = needed
                .height
                .max(((with_waste / u64::from(needed.width)) as u32).min(roomiest));
        }
        needed = needed
            .to_vector()
            .map(|side| side.next_multiple_of(GROWTH).min(limit))
            .to_size();

        self.recent_size = self.recent_size.max(needed);
        self.frames += 1;
        if self.frames == PATIENCE {
            let in_use = self
                .pages
                .iter()
                .rposition(|page| page.views > 0)
                .map_or(0, |last| last + 1);
            self.pages.truncate(in_use.max(self.recent_pages));
            if in_use == 0 && self.recent_size.area() <= self.size.area() / 2 {
                (self.size, _) = (self.recent_size, self.pages.clear());
            }
            (self.recent_size, self.recent_pages, self.frames) = (needed, 0, 0);
        }
        if !self.size.contains(needed) {
            self.size = self.size.max(needed);
            let size = size2(self.size.width as i32, self.size.height as i32);
            for page in &mut self.pages {
                if page.views == 0 {
                    page.allocator = AtlasAllocator::new(size)
                } else {
                    page.allocator.grow(size)
                }
            }
        }
    }

    fn allocate(&mut self, view: &View, max_pages: u32) -> Result<Allocation, PlanError> {
        let size = size2(view.rect.width(), view.rect.height());
        for index in 0..max_pages.min((MOST_BYTES / (4 * u64::from(self.size.area()))) as u32) {
            if index as usize == self.pages.len() {
                let allocator =
                    AtlasAllocator::new(size2(self.size.width as i32, self.size.height as i32));
                self.pages.push(Page {
                    allocator,
                    views: 0,
                    was_empty: true,
                });
            }
            let page = &mut self.pages[index as usize];
            if let Some(found) = page.allocator.allocate(size) {
                page.views += 1;
                self.recent_pages = self.recent_pages.max(index as usize + 1);
                let corner = found.rectangle.min.to_array().into();
                return Ok(Allocation {
                    pool: view.pool,
                    page: index,
                    id: found.id,
                    corner,
                });
            }
        }
        Err(PlanError::TooManyViews {
            pages: self.pages.len() as u32,
            size: self.size,
        })
    }

    fn free(&mut self, allocation: Allocation) {
        let page = &mut self.pages[allocation.page as usize];
        page.views -= 1;
        if page.views == 0 {
            page.allocator.clear()
        } else {
            page.allocator.deallocate(allocation.id)
        }
    }
}
