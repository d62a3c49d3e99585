//! Moving entries: to mend a fragmented page, and to empty the last page.

use std::{cmp::Reverse, hash::Hash};

use super::{Atlas, EntryId, Location, Place};
use crate::{Size, area};

/// A page that would be fuller than this with the new image is short of room, not fragmented.
const FRAGMENTED_BELOW: f64 = 0.75;
/// The share of a page that must change between two attempts to repack it, as a failed one costs
/// time too.
const CHURN_BETWEEN_REPACKS: f64 = 1.0 / 16.0;
/// Within the budget, the last page is emptied if that leaves the others at most this full. It is
/// below the half at which a page is opened to keep sizes apart, so that the two do not undo each
/// other.
const SPARSE_BELOW: f64 = 0.375;

#[derive(Default)]
pub(super) struct State {
    /// Where each entry that moved in this frame was before.
    pub(super) origins: Vec<(EntryId, Location)>,
    /// The area of `origins`.
    texels: u64,
    /// The epoch when the last page could not be emptied. Until an entry leaves, it still cannot.
    stuck_at_epoch: Option<u64>,
    /// Scratch for emptying a page.
    residents: Vec<(EntryId, Size)>,
    reserved: Vec<Place>,
}

impl State {
    pub(super) fn begin_frame(&mut self) {
        self.origins.clear();
        self.texels = 0;
    }
}

fn tallest_first(size: Size) -> impl Ord {
    Reverse((size.height, size.width))
}

impl<K: Hash + Eq + Copy> Atlas<K> {
    /// The texels that may still move in this frame. Each texel inserted earns the move of one.
    fn move_allowance(&self) -> u64 {
        let earned = self.stats.uploaded_texels - self.stats.moved_texels;
        earned.min(self.options.moved_texels_per_frame()) - self.moving.texels
    }

    /// Lays a page out anew with room for `size`, if it is fragmented and the moves are allowed.
    pub(super) fn repack_for(&mut self, index: usize, size: Size) -> Option<Place> {
        let (page, page_area) = (&self.pages[index], self.page_area() as f64);
        if (page.live_texels + area(size)) as f64 > FRAGMENTED_BELOW * page_area
            || (page.churn as f64) < CHURN_BETWEEN_REPACKS * page_area
            || page.live_texels > self.move_allowance()
            || page.is_empty()
        {
            return None;
        }
        self.pages[index].churn = 0;

        let residents = self
            .entries
            .iter()
            .filter(|(_, entry)| entry.place.page() == index);
        let mut images: Vec<_> = residents
            .map(|(id, entry)| (Some(id), entry.place.size()))
            .collect();
        images.push((None, size));
        images.sort_by_key(|&(_, size)| tallest_first(size));
        let mut allocator = (self.options.factory)(self.options.page_size);
        let layout = images
            .iter()
            .map(|&(_, size)| allocator.allocate(size))
            .collect::<Option<Vec<_>>>()?;

        self.pages[index].set_allocator(allocator);
        self.pages[index].live_texels += area(size);
        self.stats.repacks += 1;
        let mut newcomer = None;
        for ((id, size), found) in images.into_iter().zip(layout) {
            let place = Place::new(index, found.origin, size, found.id);
            match id {
                Some(id) => self.relocate(id, place),
                None => newcomer = Some(place),
            }
        }
        newcomer
    }

    fn relocate(&mut self, id: EntryId, to: Place) {
        let Some(entry) = self.entries.get_mut(id) else {
            return;
        };
        let from = std::mem::replace(&mut entry.place, to).location;
        if from == to.location {
            return;
        }
        self.epoch += 1;
        if entry.placed_in != self.frame {
            entry.placed_in = self.frame;
            self.moving.origins.push((id, from));
            self.moving.texels += to.area();
        }
    }

    /// Empties last pages that are over the budget or hardly needed. What was used since `recent`
    /// is taken to be needed again, and leaves its page only for a place on a lower one.
    pub(super) fn give_pages_back(&mut self, recent: u64) {
        while self.over_budget() && self.shrink_to_budget(recent) {}
        while !self.over_budget() && self.is_sparse() && self.drain_last_page() {}
    }

    fn is_sparse(&self) -> bool {
        let others = self.pages.len().saturating_sub(1) as u64 * self.page_area();
        self.options.repack
            && self.moving.stuck_at_epoch != Some(self.epoch)
            && (self.live_texels() as f64) < SPARSE_BELOW * others as f64
    }

    /// Moves what it can off the last page, and returns whether the page is gone.
    fn drain_last_page(&mut self) -> bool {
        self.vacate_last_page(|atlas, last, id, size| {
            if area(size) > atlas.move_allowance() {
                return;
            }
            if let Some(place) = atlas.place_on_any(0..last, size) {
                atlas.move_to_other_page(id, place);
            }
        })
    }

    /// Moves or evicts what it can off the last page, and returns whether the page is gone.
    fn shrink_to_budget(&mut self, recent: u64) -> bool {
        self.vacate_last_page(|atlas, last, id, size| {
            let Some(entry) = atlas.entries.get(id) else {
                return;
            };
            if entry.used_at < recent {
                atlas.evict(id);
                return;
            }
            let Some(place) = atlas.make_room_below(last, size, recent) else {
                return;
            };
            if area(size) <= atlas.move_allowance() {
                atlas.move_to_other_page(id, place);
            } else {
                // It will be inserted again. Holding its room meanwhile evicts no more than can
                // come back lower.
                atlas.evict(id);
                atlas.moving.reserved.push(place);
            }
        })
    }

    /// Finds room on a page before `last`, evicting only what was not used since `recent`.
    fn make_room_below(&mut self, last: usize, size: Size, recent: u64) -> Option<Place> {
        let mut place = self.place_on_any(0..last, size);
        while place.is_none()
            && let Some(page) = self.evict_one(recent)
        {
            place = self.place_on_any(page..last.min(page + 1), size);
        }
        // Repacking knows only entries, and would lose the reserved places.
        let repackable = if self.moving.reserved.is_empty() {
            0..last
        } else {
            0..0
        };
        place.or_else(|| {
            repackable
                .into_iter()
                .find_map(|page| self.repack_for(page, size))
        })
    }

    fn vacate_last_page(
        &mut self,
        mut vacate: impl FnMut(&mut Self, usize, EntryId, Size),
    ) -> bool {
        let (last, epoch) = (self.pages.len() - 1, self.epoch);
        let mut residents = std::mem::take(&mut self.moving.residents);
        let on_last = self
            .entries
            .iter()
            .filter(|(_, entry)| entry.place.page() == last);
        residents.extend(on_last.map(|(id, entry)| (id, entry.place.size())));
        residents.sort_unstable_by_key(|&(_, size)| tallest_first(size));
        for (id, size) in residents.drain(..) {
            vacate(self, last, id, size);
        }
        self.moving.residents = residents;
        for place in self.moving.reserved.drain(..) {
            self.pages[place.page()].free(place);
        }
        self.moving.stuck_at_epoch =
            (self.epoch == epoch && self.moving.texels == 0).then_some(epoch);
        self.drop_empty_pages();
        self.pages.len() <= last
    }

    fn move_to_other_page(&mut self, id: EntryId, to: Place) {
        if let Some(from) = self.entries.get(id).map(|entry| entry.place) {
            self.pages[from.page()].free(from);
            self.relocate(id, to);
        }
    }
}
