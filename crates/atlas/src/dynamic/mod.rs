//! The dynamic atlas: where images live while they come and go.
//!
//! Guarantees: entries never overlap; what a frame has used stays for that frame; no more texels
//! move than were inserted, and no more in a frame than the options allow; a frame of only hits
//! does not touch the heap.
//!
//! Accepted drawbacks: a page is repacked whole or not at all, and by default eviction follows age alone, so
//! making room for a large image may evict small ones that were not in its way.

mod entries;
mod eviction;
mod options;
mod page;
mod placement;
mod policy;
mod repack;
mod svg;

use std::hash::Hash;

use entries::{Entries, Entry, Place};
pub use entries::{EntryId, Location};
pub use options::AtlasOptions;
use page::Page;
pub use policy::{EvictionPolicy, LeastRecentlyUsed, Resident};
use rustc_hash::FxHashMap;

use crate::{MAX_PAGE_SIDE, Size, allocator::is_valid_page, area, fits};

/// Why an atlas could not be made, or could not take an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AtlasError {
    /// A side of the page is 0 or over [`MAX_PAGE_SIDE`].
    #[error("a page of {}×{} is not possible: each side must be 1 to {MAX_PAGE_SIDE}", page.width, page.height)]
    InvalidPage {
        /// The size asked for.
        page: Size,
    },
    /// The image has no area.
    #[error("an image of {}×{} is empty", size.width, size.height)]
    EmptyImage {
        /// The image's size.
        size: Size,
    },
    /// The image is wider or taller than a page.
    #[error("an image of {}×{} does not fit a page of {}×{}", size.width, size.height, page.width, page.height)]
    TooLarge {
        /// The image's size.
        size: Size,
        /// The page size.
        page: Size,
    },
    /// The frame's images fill every page that is allowed.
    #[error("no room for an image of {}×{}: this frame fills all {max_pages} allowed pages", size.width, size.height)]
    Full {
        /// The image's size.
        size: Size,
        /// The limit from [`AtlasOptions::max_pages`].
        max_pages: u32,
    },
}

/// Texels to copy, because an entry has moved since the frame began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The entry that moved.
    pub entry: EntryId,
    /// Where it was before [`Atlas::begin_frame`]. That page may be past the present
    /// [`Atlas::page_count`].
    pub from: Location,
    /// Where it is.
    pub to: Location,
}

/// Totals since an atlas was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AtlasStats {
    /// The area of all that was inserted, which the caller uploads.
    pub uploaded_texels: u64,
    /// The area of all [`Atlas::moves`].
    pub moved_texels: u64,
    /// Entries that left for want of room or of use.
    pub evictions: u64,
    /// Times that a page was repacked.
    pub repacks: u64,
}

/// Places images, named by keys, on equal pages. It holds no texels: the caller uploads and copies
/// as it is told.
///
/// A frame goes like this:
/// 1. [`begin_frame`](Self::begin_frame).
/// 2. [`get`](Self::get) or [`touch`](Self::touch) what the frame shows, and
///    [`insert`](Self::insert) what is missing. Marking all hits first keeps an insert from
///    evicting one of them.
/// 3. Copy the [`moves`](Self::moves), in every frame, then upload the new entries to their
///    [`location`](Self::location).
pub struct Atlas<K> {
    options: AtlasOptions,
    budget: u32,
    /// The last page is never empty between calls.
    pages: Vec<Page>,
    entries: Entries<K>,
    ids: FxHashMap<K, EntryId>,
    frame: u64,
    /// Counts uses.
    clock: u64,
    /// The clock when this frame began.
    frame_start: u64,
    epoch: u64,
    /// `moved_texels` lacks the current frame.
    stats: AtlasStats,
    eviction: eviction::State,
    moving: repack::State,
}

impl<K: Hash + Eq + Copy> Atlas<K> {
    /// An atlas with no pages, whose budget is the hard limit of `options`.
    pub fn new(options: AtlasOptions) -> Result<Self, AtlasError> {
        if !is_valid_page(options.page_size) {
            return Err(AtlasError::InvalidPage {
                page: options.page_size,
            });
        }
        Ok(Self {
            budget: options.max_pages,
            eviction: eviction::State::new(options.eviction.as_ref().map(|make| make())),
            options,
            pages: Vec::new(),
            entries: Entries::new(),
            ids: FxHashMap::default(),
            frame: 0,
            clock: 0,
            frame_start: 0,
            epoch: 0,
            stats: AtlasStats::default(),
            moving: repack::State::default(),
        })
    }

    /// Sets the soft limit on pages. Under it the atlas grows, and at it the least recently used
    /// entries leave.
    ///
    /// A frame that needs more gets more, and later frames shrink back. 0 keeps only what frames
    /// are using.
    pub fn set_page_budget(&mut self, pages: u32) {
        self.budget = pages.min(self.options.max_pages);
    }

    /// The soft limit on pages.
    pub fn page_budget(&self) -> u32 {
        self.budget
    }

    /// Whether there are more pages than the budget allows.
    pub fn over_budget(&self) -> bool {
        self.page_count() > self.budget
    }

    /// Starts a frame: forgets the last one's moves, evicts idle entries and gives pages back,
    /// which may move entries.
    pub fn begin_frame(&mut self) {
        self.stats = self.stats();
        self.moving.begin_frame();
        let previous_frame_start = self.frame_start;
        self.frame += 1;
        self.frame_start = self.clock;
        self.evict_idle();
        self.give_pages_back(previous_frame_start);
    }

    /// The entry for `key`, which now counts as used in this frame.
    #[inline]
    pub fn get(&mut self, key: &K) -> Option<EntryId> {
        let id = self.peek(key)?;
        self.touch(id);
        Some(id)
    }

    /// The entry for `key`, without counting a use.
    #[inline]
    pub fn peek(&self, key: &K) -> Option<EntryId> {
        self.ids.get(key).copied()
    }

    /// Counts a use in this frame, without hashing. Returns `false` if the entry has left.
    #[inline]
    pub fn touch(&mut self, id: EntryId) -> bool {
        let Some(entry) = self.entries.get_mut(id) else {
            return false;
        };
        entry.used_at = self.clock;
        entry.frames_used += u64::from(entry.used_in != self.frame);
        entry.used_in = self.frame;
        self.clock += 1;
        true
    }

    /// Makes room for an image, used in this frame, in place of any entry that `key` has.
    ///
    /// Other entries may leave or move, so locations are final only after the frame's last insert.
    pub fn insert(&mut self, key: K, size: Size) -> Result<EntryId, AtlasError> {
        self.check_size(size)?;
        self.remove(&key);
        let place = self.make_room(size);
        self.drop_empty_pages();
        Ok(self.add_entry(
            key,
            place.ok_or(AtlasError::Full {
                size,
                max_pages: self.options.max_pages,
            })?,
        ))
    }

    /// Removes the entry for `key`, and returns whether there was one.
    pub fn remove(&mut self, key: &K) -> bool {
        let Some(id) = self.peek(key) else {
            return false;
        };
        self.discard(id);
        self.drop_empty_pages();
        true
    }

    /// Removes every entry whose key `keep` rejects.
    pub fn retain(&mut self, mut keep: impl FnMut(&K) -> bool) {
        for index in 0..self.entries.slot_count() {
            if let Some((id, _)) = self
                .entries
                .at(index)
                .filter(|(_, entry)| !keep(&entry.key))
            {
                self.discard(id);
            }
        }
        self.drop_empty_pages();
    }

    /// Removes every entry, and so every page.
    pub fn clear(&mut self) {
        self.retain(|_| false);
    }

    /// Where an entry is, or `None` if it has left.
    #[inline]
    pub fn location(&self, id: EntryId) -> Option<Location> {
        Some(self.entries.get(id)?.place.location)
    }

    /// The key of an entry, or `None` if it has left.
    pub fn key(&self, id: EntryId) -> Option<K> {
        Some(self.entries.get(id)?.key)
    }

    /// The net moves of this frame, without the entries that it inserted.
    ///
    /// One move's target may overlap another's source, so read all sources before writing any
    /// target.
    pub fn moves(&self) -> impl Iterator<Item = Move> {
        self.moving.origins.iter().filter_map(|&(entry, from)| {
            let to = self.location(entry)?;
            (to != from).then_some(Move { entry, from, to })
        })
    }

    /// A number that changes whenever an entry moves or leaves. While it stays, remembered
    /// locations hold.
    pub fn epoch(&self) -> u64 {
        self.epoch
    }

    /// Every entry, with its key and location.
    pub fn iter(&self) -> impl Iterator<Item = (K, EntryId, Location)> {
        self.entries
            .iter()
            .map(|(id, entry)| (entry.key, id, entry.place.location))
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// The size of every page.
    pub fn page_size(&self) -> Size {
        self.options.page_size
    }

    /// The highest page in use, plus one.
    pub fn page_count(&self) -> u32 {
        self.pages.len() as u32
    }

    /// The area of all entries.
    pub fn live_texels(&self) -> u64 {
        self.pages.iter().map(|page| page.live_texels).sum()
    }

    /// The share of the pages that entries hold, from 0 to 1; 0 without pages.
    pub fn occupancy(&self) -> f64 {
        self.live_texels() as f64 / (self.page_area() * self.pages.len().max(1) as u64) as f64
    }

    /// Totals since the atlas was made, this frame included.
    pub fn stats(&self) -> AtlasStats {
        let moved: u64 = self.moves().map(|step| area(step.to.rect.size())).sum();
        AtlasStats {
            moved_texels: self.stats.moved_texels + moved,
            ..self.stats
        }
    }

    fn page_area(&self) -> u64 {
        area(self.options.page_size)
    }

    fn check_size(&self, size: Size) -> Result<(), AtlasError> {
        let page = self.options.page_size;
        if size.is_empty() {
            Err(AtlasError::EmptyImage { size })
        } else if fits(size, page) {
            Ok(())
        } else {
            Err(AtlasError::TooLarge { size, page })
        }
    }

    fn add_entry(&mut self, key: K, place: Place) -> EntryId {
        let id = self.entries.insert(Entry {
            key,
            place,
            used_at: 0,
            used_in: self.frame,
            frames_used: 1,
            placed_in: self.frame,
        });
        self.touch(id);
        self.ids.insert(key, id);
        self.stats.uploaded_texels += place.area();
        id
    }

    /// Removes an entry, and returns the page that it was on.
    fn discard(&mut self, id: EntryId) -> Option<usize> {
        let Entry { key, place, .. } = self.entries.remove(id)?;
        self.ids.remove(&key);
        self.pages[place.page()].free(place);
        self.epoch += 1;
        Some(place.page())
    }

    fn drop_empty_pages(&mut self) {
        while self.pages.pop_if(|page| page.is_empty()).is_some() {}
    }
}

impl<K> std::fmt::Debug for Atlas<K> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Atlas")
            .field("options", &self.options)
            .field("pages", &self.pages.len())
            .field("entries", &self.ids.len())
            .finish_non_exhaustive()
    }
}
