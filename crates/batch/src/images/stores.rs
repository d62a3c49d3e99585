//! The atlases, and what each entry holds.
//!
//! A *store* is an atlas, with a note of which texels the GPU has at each entry. There is one for
//! each format of texel, and they share the texture budget. A frame that fills one to the last page
//! that a texture can have goes on in one of the next *rank*. With atlases off, each tile has its
//! own.
//!
//! Presampled pixels are of no use once their image has moved by part of a pixel. They have small
//! stores of their own, so that they neither crowd out tiles nor end an epoch.

use plyfold_atlas::{Atlas, AtlasOptions, EntryId, Location, Size};
use plyfold_cull::{TileForm, TileKey};
use plyfold_tree::ImageId;
use rustc_hash::FxHashMap;

use crate::{AtlasId, BatchOptions, Move, Pages, Patch, Plan, PlanError, TexelFormat};

const PAGE_SIDE: u32 = 1024;
/// Nothing is evicted before a page is full, so a budget of less than one gets smaller pages.
const SMALL_PAGE_SIDE: u32 = 512;
/// A patch that no frame has read for this long leaves, so that its page can be given back.
const IDLE_FRAMES: u32 = 1800;
/// A store of presampled pixels evicts at one part in this many of the texture budget.
const PARTS_FOR_SAMPLES: u64 = 8;

/// A patch in an atlas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Resident {
    pub(crate) atlas: AtlasId,
    pub(crate) entry: EntryId,
}

/// A patch and where it is.
#[derive(Clone, Copy)]
pub(crate) struct PlacedPatch {
    pub(crate) patch: Patch,
    pub(crate) location: Location,
    pub(crate) format: TexelFormat,
}

/// Which store a patch goes to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Class {
    format: TexelFormat,
    holds_samples: bool,
    rank: u32,
}

impl Class {
    pub(super) fn of(tile: &TileKey, format: TexelFormat, rank: u32) -> Self {
        Self {
            format,
            holds_samples: matches!(tile.form, TileForm::Presampled(_)),
            rank,
        }
    }
}

struct Store {
    class: Class,
    atlas: Atlas<Patch>,
    /// By an entry's index.
    uploaded: Vec<Option<Uploaded>>,
    /// The pages of its texture.
    pages: u32,
    /// Those of its atlas that plans have counted.
    evictions: u64,
}

/// What the GPU holds for one index of an entry. Indices are used again, so it names the entry too.
#[derive(Clone, Copy)]
struct Uploaded {
    entry: EntryId,
    /// That of the tile which last asked for it.
    revision: u64,
    /// That of its own texels, which may be only some of the tile's.
    own_revision: u64,
    in_runs_of: Readers,
}

/// The outputs that may read a patch through a run, and so do not look at its revision.
#[derive(Clone, Copy, Default, PartialEq)]
enum Readers {
    #[default]
    None,
    One(usize),
    Several,
}

pub(super) struct Stores {
    options: BatchOptions,
    stores: Vec<Store>,
    /// With atlases off, the store of each tile.
    own_stores: FxHashMap<(TileKey, TexelFormat), AtlasId>,
    /// Those that have ended for other reasons than a move in an atlas.
    other_epochs: u64,
}

impl Stores {
    pub(super) fn new(options: &BatchOptions) -> Self {
        Self {
            options: options.clone(),
            stores: Vec::new(),
            own_stores: FxHashMap::default(),
            other_epochs: 0,
        }
    }

    pub(super) fn begin_frame(&mut self) {
        self.stores
            .iter_mut()
            .for_each(|store| store.atlas.begin_frame());
    }

    /// Changes whenever a patch that a run could read moves or leaves.
    pub(super) fn epoch(&self) -> u64 {
        let of_tiles = self.stores.iter().filter(|it| !it.class.holds_samples);
        self.other_epochs + of_tiles.map(|store| store.atlas.epoch()).sum::<u64>()
    }

    pub(super) fn end_epochs_up_to(&mut self, epoch: u64) {
        self.other_epochs += epoch + 1;
    }

    /// Notes that an output may make a run which reads the patch.
    pub(super) fn note_run(&mut self, Resident { atlas, entry }: Resident, output: usize) {
        if let Some(Some(held)) = self.stores[atlas.0 as usize]
            .uploaded
            .get_mut(entry.index())
        {
            held.in_runs_of = match held.in_runs_of {
                Readers::None => Readers::One(output),
                Readers::One(first) if first == output => Readers::One(output),
                _ => Readers::Several,
            };
        }
    }

    pub(super) fn format(&self, atlas: AtlasId) -> TexelFormat {
        self.stores[atlas.0 as usize].class.format
    }

    /// The atlas for a tile, if there is one yet.
    pub(super) fn atlas_of(&self, tile: &TileKey, class: Class) -> Option<AtlasId> {
        match self.options.atlas {
            Some(_) => self
                .stores
                .iter()
                .position(|store| store.class == class)
                .map(|index| AtlasId(index as u32)),
            None => self.own_stores.get(&(*tile, class.format)).copied(),
        }
    }

    pub(super) fn find(&self, atlas: AtlasId, patch: Patch) -> Option<Resident> {
        Some(Resident {
            atlas,
            entry: self.stores[atlas.0 as usize].atlas.peek(&patch)?,
        })
    }

    pub(super) fn patch(&self, resident: Resident) -> Option<PlacedPatch> {
        let Store { atlas, class, .. } = &self.stores[resident.atlas.0 as usize];
        Some(PlacedPatch {
            patch: atlas.key(resident.entry)?,
            location: atlas.location(resident.entry)?,
            format: class.format,
        })
    }

    /// Counts a use in this frame.
    pub(super) fn touch(&mut self, resident: Resident) {
        self.stores[resident.atlas.0 as usize]
            .atlas
            .touch(resident.entry);
    }

    /// Notes that the GPU is to hold `revision` of the patch, and tells whether that takes an
    /// upload. `own_revision` is asked only if that of its tile has changed.
    pub(super) fn update(
        &mut self,
        resident: Resident,
        output: usize,
        revision: u64,
        own_revision: impl FnOnce() -> u64,
    ) -> bool {
        let Resident { atlas, entry } = resident;
        let uploaded = &mut self.stores[atlas.0 as usize].uploaded;
        uploaded.resize(uploaded.len().max(entry.index() + 1), None);
        let held = uploaded[entry.index()].filter(|held| held.entry == entry);
        if held.is_some_and(|held| held.revision == revision) {
            return false;
        }
        // Another output may still be showing the texels that go.
        let readers = held.map_or(Readers::None, |held| held.in_runs_of);
        self.other_epochs += u64::from(![Readers::None, Readers::One(output)].contains(&readers));
        let own_revision = own_revision();
        uploaded[entry.index()] = Some(Uploaded {
            entry,
            revision,
            own_revision,
            in_runs_of: Readers::None,
        });
        held.is_none_or(|held| held.own_revision != own_revision)
    }

    pub(super) fn insert(&mut self, atlas: AtlasId, patch: Patch) -> Result<Resident, PlanError> {
        let room = self.room(self.format(atlas), &patch);
        Ok(Resident {
            atlas,
            entry: self.within_budget(atlas).insert(patch, room)?,
        })
    }

    pub(super) fn preload(&mut self, atlas: AtlasId, patches: Vec<Patch>) -> Result<(), PlanError> {
        let set: Vec<_> = patches
            .iter()
            .map(|patch| (*patch, self.room(self.format(atlas), patch)))
            .collect();
        Ok(self.within_budget(atlas).preload(set)?)
    }

    fn room(&self, format: TexelFormat, patch: &Patch) -> Size {
        let is_blocks = matches!(format, TexelFormat::Blocks(_));
        let step = if is_blocks {
            self.options
                .block_row_alignment
                .div_ceil(format.unit_bytes())
        } else {
            1
        };
        Size::new(
            patch.size().width.next_multiple_of(step),
            patch.size().height,
        )
    }

    /// An atlas that may grow into what the others leave of the budget.
    fn within_budget(&mut self, AtlasId(index): AtlasId) -> &mut Atlas<Patch> {
        if self.options.atlas.is_some() {
            let own = self.stores[index as usize].describe();
            let others = self
                .stores
                .iter()
                .map(|store| store.describe().bytes())
                .sum::<u64>()
                - own.bytes();
            let budget = self.options.texture_budget;
            let mut bytes = budget.saturating_sub(others);
            if self.stores[index as usize].class.holds_samples {
                bytes = bytes.min(budget / PARTS_FOR_SAMPLES);
            }
            let pages = bytes / Pages { count: 1, ..own }.bytes();
            self.stores[index as usize]
                .atlas
                .set_page_budget(pages.clamp(1, self.options.max_pages.into()) as u32);
        }
        &mut self.stores[index as usize].atlas
    }

    pub(super) fn add_atlas(
        &mut self,
        tile: &TileKey,
        class: Class,
        patches: &[Patch],
    ) -> Result<AtlasId, PlanError> {
        let format = class.format;
        let options = match self.options.atlas.clone() {
            Some(options) => options.page_size(page_size(format, self.options.texture_budget)),
            None => AtlasOptions::new(
                patches
                    .iter()
                    .map(|patch| self.room(format, patch))
                    .fold(Size::zero(), Size::max),
            ),
        };
        // Not every back end can copy between compressed textures, and samples are not worth it.
        let options = if matches!(format, TexelFormat::Blocks(_)) || class.holds_samples {
            options.repack(false)
        } else {
            options
        };
        let options = options
            .max_pages(self.options.max_pages)
            .max_idle_frames(Some(IDLE_FRAMES));
        let store = Store {
            class,
            atlas: Atlas::new(options)?,
            uploaded: Vec::new(),
            pages: 0,
            evictions: 0,
        };

        let is_own = self.options.atlas.is_none();
        let vacant = self
            .stores
            .iter()
            .position(|store| is_own && store.pages == 0 && store.atlas.is_empty());
        let atlas = AtlasId(vacant.unwrap_or(self.stores.len()) as u32);
        match vacant {
            Some(index) => {
                self.own_stores.retain(|_, own| *own != atlas);
                self.stores[index] = store;
            }
            None => self.stores.push(store),
        }
        self.own_stores
            .extend(is_own.then_some(((*tile, format), atlas)));
        Ok(atlas)
    }

    pub(super) fn retain(&mut self, keep: impl Fn(ImageId) -> bool) {
        for store in &mut self.stores {
            store.atlas.retain(|patch| keep(patch.image));
        }
    }

    /// Puts the textures and their moves in the plan. A compressed one that is resized comes back
    /// empty.
    pub(super) fn describe(&mut self, plan: &mut Plan, mut emptied: impl FnMut(AtlasId)) {
        plan.atlases.clear();
        for (store, atlas) in self.stores.iter_mut().zip((0..).map(AtlasId)) {
            let pages = store.describe();
            let is_resized = std::mem::replace(&mut store.pages, pages.count) != pages.count;
            if is_resized && matches!(store.class.format, TexelFormat::Blocks(_)) {
                store.uploaded.fill(None);
                emptied(atlas);
            }
            let evictions = store.atlas.stats().evictions;
            plan.figures.evictions +=
                evictions - std::mem::replace(&mut store.evictions, evictions);
            plan.atlases.push(pages);
            plan.moves.extend(store.atlas.moves().map(|moved| Move {
                atlas,
                from: moved.from,
                to: moved.to,
            }));
        }
        plan.figures.over_budget =
            plan.atlases.iter().map(Pages::bytes).sum::<u64>() > self.options.texture_budget;
    }

    pub(super) fn residents(&self) -> impl Iterator<Item = (AtlasId, Patch, Location)> {
        let stores = self.stores.iter().zip((0..).map(AtlasId));
        stores.flat_map(|(store, id)| {
            let entries = store.atlas.iter();
            entries.map(move |(patch, _, location)| (id, patch, location))
        })
    }

    pub(super) fn pages(&self) -> impl Iterator<Item = (AtlasId, u32, String)> {
        self.stores
            .iter()
            .zip((0..).map(AtlasId))
            .flat_map(|(store, id)| {
                (0..store.atlas.page_count())
                    .map(move |page| (id, page, store.atlas.page_svg(page)))
            })
    }
}

/// In texels, or in blocks.
fn page_size(format: TexelFormat, budget: u64) -> Size {
    let unit = format.unit_size();
    let with_side = |side| Size::new(side / unit.width, side / unit.height);
    let bytes = u64::from(with_side(PAGE_SIDE).area() * format.unit_bytes());
    with_side(if budget < bytes {
        SMALL_PAGE_SIDE
    } else {
        PAGE_SIDE
    })
}

impl Store {
    fn describe(&self) -> Pages {
        let size = self
            .atlas
            .page_size()
            .to_vector()
            .cast_unit()
            .component_mul(self.class.format.unit_size().to_vector());
        Pages {
            format: self.class.format,
            size: size.to_size(),
            count: self.atlas.page_count(),
        }
    }
}
