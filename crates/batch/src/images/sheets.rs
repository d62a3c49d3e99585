//! Sets of patches that are known in advance, packed on sheets. To an atlas a sheet is one entry.

use plyfold_atlas::{PackError, PackItem, PackOptions, Rect, Size, pack};
use plyfold_tree::Forest;
use rustc_hash::FxHashMap;

use crate::{Patch, TexelFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SheetId(u64);

pub(super) struct Sheet {
    format: TexelFormat,
    pub(super) size: Size,
    pub(super) members: Vec<Member>,
}

pub(super) struct Member {
    pub(super) patch: Patch,
    /// Its place on the sheet.
    pub(super) rect: Rect,
    /// What the GPU holds there.
    pub(super) revision: Option<u64>,
}

#[derive(Default)]
pub(super) struct Sheets {
    sheets: FxHashMap<SheetId, Sheet>,
    by_patch: FxHashMap<Patch, (SheetId, u32)>,
    next_id: u64,
}

impl Sheets {
    /// Packs those of `patches` that are on no sheet yet, on sheets of at most `side`.
    pub(super) fn add(&mut self, format: TexelFormat, mut patches: Vec<Patch>, side: u32) -> Result<(), PackError> {
        patches.retain(|patch| self.find(patch, format).is_none());
        let items: Vec<_> = patches.iter().map(|patch| PackItem::new("patch", patch.size())).collect();
        let packing = pack(&items, &PackOptions::default().max_size(side).padding(0).max_pages(256))?;
        let first_id = self.next_id;
        for size in packing.pages {
            self.sheets.insert(SheetId(self.next_id), Sheet { format, size, members: Vec::new() });
            self.next_id += 1;
        }
        for (patch, location) in patches.into_iter().zip(packing.locations) {
            let id = SheetId(first_id + u64::from(location.page));
            if let Some(sheet) = self.sheets.get_mut(&id) {
                self.by_patch.insert(patch, (id, sheet.members.len() as u32));
                sheet.members.push(Member { patch, rect: location.rect, revision: None });
            }
        }
        Ok(())
    }

    /// The sheet of a patch, and its number on it.
    #[inline]
    pub(super) fn find(&self, patch: &Patch, format: TexelFormat) -> Option<(SheetId, u32)> {
        self.by_patch.get(patch).copied().filter(|(id, _)| self.get(*id).is_some_and(|sheet| sheet.format == format))
    }

    pub(super) fn get(&self, id: SheetId) -> Option<&Sheet> {
        self.sheets.get(&id)
    }

    pub(super) fn get_mut(&mut self, id: SheetId) -> Option<&mut Sheet> {
        self.sheets.get_mut(&id)
    }

    /// A sheet goes with the last of its images.
    pub(super) fn forget_dropped(&mut self, forest: &Forest<'_>) {
        let is_alive = |patch: &Patch| forest.image(patch.image).is_some();
        self.by_patch.retain(|patch, _| is_alive(patch));
        self.sheets.retain(|_, sheet| sheet.members.iter().any(|member| is_alive(&member.patch)));
    }
}
