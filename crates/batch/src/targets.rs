//! Finds each view a place on a page of its pool, from the wave that starts it to the last that
//! reads it.
//!
//! The waves are played through in order. Before each, the views that it starts are allocated;
//! after each, those that nothing later reads are freed, and later waves use their pixels again. A
//! kept view holds its place until the culler releases it, and is repaired there. Pages are sized for
//! what is live at once.

use std::cmp::Reverse;

use guillotiere::{AllocId, AtlasAllocator, size2};
use plyfold_cull::{CacheSlot, Pool, View, ViewId, ViewKind, Visible};
use plyfold_geometry::{PixelSize, PixelVector, area};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::schedule::{Schedule, Task};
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
    transient: Vec<Transient>,
    /// The views that the wave in hand starts.
    starting: Vec<usize>,
    /// By wave and pool: what the new views that are first and last live then take.
    starts: Vec<[Load; 2]>,
    ends: Vec<[Load; 2]>,
    slots_in_use: FxHashSet<CacheSlot>,
}

/// Some views of one pool.
#[derive(Clone, Copy, Default)]
struct Load {
    pixels: u64,
    views: u32,
}

/// A view that does not outlive the frame.
struct Transient {
    allocation: Allocation,
    last_wave: u32,
}

impl Targets {
    pub(crate) fn place_of(&self, view: usize) -> Place {
        self.places[view]
    }

    pub(crate) fn keeps(&self, slot: CacheSlot) -> bool {
        self.kept.contains_key(&slot)
    }

    pub(crate) fn place(
        &mut self,
        visible: &Visible,
        schedule: &Schedule,
        options: &BatchOptions,
        plan: &mut Plan,
    ) -> Result<(), PlanError> {
        puffin::profile_scope!("place views");
        self.release_unused(visible);
        self.fit_pools(visible, schedule, options.max_texture_side)?;
        let output = Place {
            surface: Surface::Output,
            page: 0,
            offset: PixelVector::zero(),
            page_was_empty: false,
        };
        // New views get their places below.
        self.places.clear();
        self.places.extend(visible.views.iter().map(|view| {
            let kept = view.slot.and_then(|slot| self.kept.get(&slot));
            kept.map_or(output, |allocation| allocation.place(view, false))
        }));
        for wave in schedule.tasks.chunk_by(|a, b| a.wave == b.wave) {
            self.start_views(wave, visible, schedule, options.max_pages)?;
            let is_over = |view: &mut Transient| view.last_wave >= wave[0].wave;
            for Transient { allocation, .. } in self.transient.extract_if(.., is_over) {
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

    fn fit_pools(
        &mut self,
        visible: &Visible,
        schedule: &Schedule,
        limit: u32,
    ) -> Result<(), PlanError> {
        let waves = schedule.tasks.first().map_or(0, |task| task.wave + 1);
        for loads in [&mut self.starts, &mut self.ends] {
            loads.clear();
            loads.resize(waves as usize, Default::default());
        }
        let mut largest = [PixelSize::zero(); 2];
        let tasks = schedule.tasks.iter();
        for task in tasks.filter(|task| starts_new_view(task, visible, &self.kept)) {
            let view = &visible.views[task.view];
            let (pool, size) = (view.pool as usize, view.rect.size().to_u32());
            if size.width.max(size.height) > limit {
                return Err(PlanError::ViewTooLarge {
                    layer: format!("#{}", view.layer.index()),
                    id: view.layer,
                    size,
                    limit,
                });
            }
            largest[pool] = largest[pool].max(size);
            self.starts[task.wave as usize][pool].add(view);
            if view.slot.is_none() {
                self.ends[schedule.needed_until[task.view] as usize][pool].add(view);
            }
        }
        for (pool, largest) in largest.into_iter().enumerate() {
            let needed = page_size_for(largest, self.most_live(pool), limit);
            self.pools[pool].fit(needed);
        }
        Ok(())
    }

    /// The most that new views take of a pool at once.
    fn most_live(&self, pool: usize) -> Load {
        let (mut live, mut most) = (Load::default(), Load::default());
        for (start, end) in self.starts.iter().zip(&self.ends).rev() {
            live.pixels += start[pool].pixels;
            live.views += start[pool].views;
            if live.pixels > most.pixels {
                most = live;
            }
            live.pixels -= end[pool].pixels;
            live.views -= end[pool].views;
        }
        most
    }

    fn start_views(
        &mut self,
        wave: &[Task],
        visible: &Visible,
        schedule: &Schedule,
        max_pages: u32,
    ) -> Result<(), PlanError> {
        for page in self.pools.iter_mut().flat_map(|pool| &mut pool.pages) {
            page.was_empty = page.views == 0;
        }
        let new = wave
            .iter()
            .filter(|it| starts_new_view(it, visible, &self.kept));
        self.starting.clear();
        self.starting.extend(new.map(|task| task.view));
        // Tall ones first pack best.
        self.starting
            .sort_unstable_by_key(|&view| (Reverse(visible.views[view].rect.height()), view));
        for &index in &self.starting {
            let view = &visible.views[index];
            let pool = &mut self.pools[view.pool as usize];
            let allocation = pool.allocate(view, max_pages)?;
            let page_was_empty = pool.pages[allocation.page as usize].was_empty;
            self.places[index] = allocation.place(view, page_was_empty);
            if let Some(slot) = view.slot {
                self.kept.insert(slot, allocation);
            } else {
                self.transient.push(Transient {
                    allocation,
                    last_wave: schedule.needed_until[index],
                });
            }
        }
        Ok(())
    }

    /// Frees the released places that this frame has no use for, so that it can take them again.
    fn release_unused(&mut self, visible: &Visible) {
        if visible.released.is_empty() {
            return;
        }
        self.slots_in_use.clear();
        self.slots_in_use
            .extend(visible.views.iter().filter_map(|view| view.slot));
        for slot in &visible.released {
            if !self.slots_in_use.contains(slot) {
                self.release(&[*slot]);
            }
        }
    }

    pub(crate) fn release(&mut self, slots: &[CacheSlot]) {
        for allocation in slots.iter().filter_map(|slot| self.kept.remove(slot)) {
            self.pools[allocation.pool as usize].free(allocation);
        }
    }
}

/// Whether the task is the first of a view that has no place yet.
fn starts_new_view(
    task: &Task,
    visible: &Visible,
    kept: &FxHashMap<CacheSlot, Allocation>,
) -> bool {
    let slot = visible.views[task.view].slot;
    task.starts_view
        && task.view != ViewId::OUTPUT.index()
        && slot.is_none_or(|slot| !kept.contains_key(&slot))
}

impl Load {
    fn add(&mut self, view: &View) {
        self.pixels += area(&view.rect);
        self.views += 1;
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

    /// Makes pages as large as `needed`, and now and then no larger or more than of late.
    fn fit(&mut self, needed: PixelSize) {
        self.recent_size = self.recent_size.max(needed);
        self.frames += 1;
        if self.frames == PATIENCE {
            self.shrink();
            self.recent_size = needed;
            self.recent_pages = 0;
            self.frames = 0;
        }
        if !self.size.contains(needed) {
            self.size = self.size.max(needed);
            let size = size2(self.size.width as i32, self.size.height as i32);
            for page in &mut self.pages {
                if page.views == 0 {
                    page.allocator = AtlasAllocator::new(size);
                } else {
                    page.allocator.grow(size);
                }
            }
        }
    }

    fn shrink(&mut self) {
        let last_in_use = self.pages.iter().rposition(|page| page.views > 0);
        let in_use = last_in_use.map_or(0, |last| last + 1);
        self.pages.truncate(in_use.max(self.recent_pages));
        if in_use == 0 && self.recent_size.area() <= self.size.area() / 2 {
            self.size = self.recent_size;
            self.pages.clear();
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

/// A page that holds the `largest` view, and all of `load` together within reason.
fn page_size_for(largest: PixelSize, Load { pixels, views }: Load, limit: u32) -> PixelSize {
    let mut size = largest;
    if views > 1 {
        let (with_waste, roomiest) = (pixels + pixels / 2, ROOMIEST.min(limit));
        size.width = size.width.max((with_waste.isqrt() as u32).min(roomiest));
        let rows = (with_waste / u64::from(size.width)) as u32;
        size.height = size.height.max(rows.min(roomiest));
    }
    let in_steps = |side: u32| side.next_multiple_of(GROWTH).min(limit);
    size.to_vector().map(in_steps).to_size()
}
