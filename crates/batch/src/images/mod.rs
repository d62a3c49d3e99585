//! Keeps the tiles that show in atlases, one for each format of texel.

mod patches;
mod reader;

use std::ops::Range;

use plyfold_atlas::{Atlas, AtlasOptions, EntryId, Location};
use plyfold_cull::{Item, Paint, Texels, TileKey, Visible};
use plyfold_geometry::PixelSize;
use plyfold_tree::{Forest, Image, ImageId, Pixels};
use rustc_hash::FxHashMap;

pub(crate) use self::patches::{texels_in_plane, to_plane};
pub use self::reader::TexelReader;
use crate::runs::{Runs, for_each_item};
use crate::{
    AtlasId, AtlasPolicy, BatchOptions, Bindings, Pages, Patch, Plan, PlanError, PlaneOf, TexelFormat, Upload,
};

const PAGE_SIDE: u32 = 1024;
/// A patch that no frame has read for this long leaves, so that its page can be given back.
const IDLE_FRAMES: u32 = 1800;
/// This often, patches of images that are gone leave, and those that only runs read are marked as used.
const TIDY_EVERY: u64 = 64;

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

struct Store {
    format: TexelFormat,
    atlas: Atlas<Patch>,
    /// What each entry holds, by its index.
    revisions: Vec<u64>,
    /// The pages of its texture.
    pages: u32,
}

/// What an item reads.
#[derive(Clone)]
enum Source {
    Nothing,
    /// These of `residents`.
    Patches(Range<usize>),
    External(ImageId),
}

pub(crate) struct Images {
    options: BatchOptions,
    stores: Vec<Store>,
    /// With atlases off, the store of each tile.
    own_stores: FxHashMap<(TileKey, TexelFormat), usize>,
    /// By item.
    sources: Vec<Source>,
    residents: Vec<Resident>,
    /// Patches to upload in this frame.
    stale: Vec<Resident>,
    decoded: Vec<ImageId>,
    frame: u64,
}

impl Images {
    pub(crate) fn new(options: &BatchOptions) -> Self {
        let (stores, own_stores, sources, residents, stale, decoded) = Default::default();
        Self { options: options.clone(), stores, own_stores, sources, residents, stale, decoded, frame: 0 }
    }

    /// Finds a place for all that the frame reads, and plans the uploads.
    pub(crate) fn place(
        &mut self,
        forest: &Forest<'_>,
        visible: &Visible,
        runs: &mut Runs,
        plan: &mut Plan,
    ) -> Result<(), PlanError> {
        puffin::profile_function!();
        self.frame += 1;
        self.stale.clear();
        self.decoded.clear();
        runs.begin_frame(visible, plan);
        self.stores.iter_mut().for_each(|store| store.atlas.begin_frame());
        let epoch = self.epoch();

        // All that is there is marked as used before anything is inserted, so that none of it is evicted.
        let is_complete = self.visit_items(forest, visible, false)?;
        if !is_complete || self.frame.is_multiple_of(TIDY_EVERY) || runs.shown().any(|(_, run)| !run.is_current(epoch))
        {
            for resident in runs.shown().flat_map(|(_, run)| &run.residents) {
                self.stores[resident.atlas.0 as usize].atlas.touch(resident.entry);
            }
            for store in &mut self.stores {
                store.atlas.retain(|patch| forest.image(patch.image).is_some());
            }
            for (layer, _) in runs.shown().filter(|(_, run)| !run.is_current(epoch)) {
                let mut failure = None;
                for_each_item(forest, layer, |item| {
                    failure = failure.take().or_else(|| self.visit(forest, &item, true).err())
                });
                failure.map_or(Ok(()), Err)?;
            }
            self.visit_items(forest, visible, true)?;
        }
        self.describe(plan);
        Ok(())
    }

    /// Changes whenever a patch moves or leaves.
    pub(crate) fn epoch(&self) -> u64 {
        self.stores.iter().map(|store| store.atlas.epoch()).sum()
    }

    /// The patches of the item at this place in the [`Visible`], its first plane first.
    pub(crate) fn patches_of(&self, item: usize) -> impl Iterator<Item = PlacedPatch> {
        let range = if let Source::Patches(range) = &self.sources[item] { range.clone() } else { 0..0 };
        self.residents[range].iter().filter_map(|&resident| self.patch(resident))
    }

    pub(crate) fn patch(&self, resident: Resident) -> Option<PlacedPatch> {
        let Store { atlas, format, .. } = &self.stores[resident.atlas.0 as usize];
        Some(PlacedPatch {
            patch: atlas.key(resident.entry)?,
            location: atlas.location(resident.entry)?,
            format: *format,
        })
    }

    pub(crate) fn bindings(&self, item: usize) -> Bindings {
        match &self.sources[item] {
            Source::Nothing => Bindings::default(),
            Source::Patches(range) => self.bindings_of(self.residents[range.start]),
            &Source::External(image) => Bindings { external: Some(image), ..Bindings::default() },
        }
    }

    pub(crate) fn bindings_of(&self, resident: Resident) -> Bindings {
        match self.stores[resident.atlas.0 as usize].format {
            TexelFormat::Byte | TexelFormat::Half => Bindings { alphas: Some(resident.atlas), ..Bindings::default() },
            _ => Bindings { images: Some(resident.atlas), ..Bindings::default() },
        }
    }

    /// The one patch of a sprite, once it is placed.
    pub(crate) fn find(&self, forest: &Forest<'_>, item: &Item) -> Option<Resident> {
        let (texels, image) = texels_of(forest, item)?;
        let (format, patches) = patches::of_tile(&texels.tile, image, &self.options.block_formats);
        let store = self.store_of(&texels.tile, format)?;
        Some(Resident { atlas: AtlasId(store as u32), entry: self.stores[store].atlas.peek(patches.first()?)? })
    }

    fn visit_items(&mut self, forest: &Forest<'_>, visible: &Visible, may_insert: bool) -> Result<bool, PlanError> {
        self.sources.clear();
        self.residents.clear();
        let mut is_complete = true;
        for item in &visible.items {
            let first = self.residents.len();
            is_complete &= self.visit(forest, item, may_insert)?;
            self.sources.push(match &item.paint {
                Paint::Texels(_) if self.residents.len() > first => Source::Patches(first..self.residents.len()),
                Paint::Texels(texels) => Source::External(texels.tile.image),
                _ => Source::Nothing,
            });
        }
        Ok(is_complete)
    }

    /// Adds the item's patches to `residents`, and tells whether all have a place.
    fn visit(&mut self, forest: &Forest<'_>, item: &Item, may_insert: bool) -> Result<bool, PlanError> {
        let Some((texels, image)) = texels_of(forest, item) else { return Ok(true) };
        let (format, patches) = patches::of_tile(&texels.tile, image, &self.options.block_formats);
        let index = match self.store_of(&texels.tile, format) {
            Some(index) => index,
            None if may_insert => self.add_store(&texels.tile, format, &patches)?,
            None => return Ok(false),
        };
        let mut is_complete = true;
        for patch in patches {
            let (entry, is_new) = match self.stores[index].atlas.get(&patch) {
                Some(entry) => (entry, false),
                None if may_insert => (self.insert(index, patch)?, true),
                None => {
                    is_complete = false;
                    continue;
                }
            };
            let (resident, revisions) =
                (Resident { atlas: AtlasId(index as u32), entry }, &mut self.stores[index].revisions);
            revisions.resize(revisions.len().max(entry.index() + 1), 0);
            let revision = if matches!(patch.plane, PlaneOf::Level(1..)) { image.revision() } else { texels.revision };
            if std::mem::replace(&mut revisions[entry.index()], revision) != revision || is_new {
                self.stale.push(resident);
                if image.compressed().is_some()
                    && patch.plane != PlaneOf::Blocks
                    && !self.decoded.contains(&patch.image)
                {
                    self.decoded.push(patch.image);
                }
            }
            self.residents.push(resident);
        }
        Ok(is_complete)
    }

    fn insert(&mut self, index: usize, patch: Patch) -> Result<EntryId, PlanError> {
        if self.options.atlas != AtlasPolicy::Off {
            let others: u64 = (0..self.stores.len())
                .filter(|&other| other != index)
                .map(|other| self.stores[other].describe().bytes())
                .sum();
            let page = Pages { count: 1, ..self.stores[index].describe() }.bytes();
            let pages = self.options.texture_budget.saturating_sub(others) / page;
            self.stores[index].atlas.set_page_budget(pages.clamp(1, self.options.max_pages.into()) as u32);
        }
        Ok(self.stores[index].atlas.insert(patch, patch.rect.size().to_u32().cast_unit())?)
    }

    fn store_of(&self, tile: &TileKey, format: TexelFormat) -> Option<usize> {
        match self.options.atlas {
            AtlasPolicy::Off => self.own_stores.get(&(*tile, format)).copied(),
            _ => self.stores.iter().position(|store| store.format == format),
        }
    }

    fn add_store(&mut self, tile: &TileKey, format: TexelFormat, patches: &[Patch]) -> Result<usize, PlanError> {
        let page = PixelSize::splat(PAGE_SIDE).to_vector().component_div(format.unit_size().to_vector()).to_size();
        let largest =
            patches.iter().fold(PixelSize::zero(), |all, patch| all.max(patch.rect.size().to_u32().cast_unit()));
        let options = match self.options.atlas {
            AtlasPolicy::Default => AtlasOptions::new(page.cast_unit()),
            AtlasPolicy::Allocator(kind) => AtlasOptions::new(page.cast_unit()).allocator(kind).repack(false),
            AtlasPolicy::Off => AtlasOptions::new(largest.cast_unit()),
        };
        // Not every back end can copy between compressed textures.
        let options = if matches!(format, TexelFormat::Blocks(_)) { options.repack(false) } else { options };
        let options = options.max_pages(self.options.max_pages).max_idle_frames(Some(IDLE_FRAMES));
        let store = Store { format, atlas: Atlas::new(options)?, revisions: Vec::new(), pages: 0 };

        let is_own = self.options.atlas == AtlasPolicy::Off;
        let vacant = self.stores.iter().position(|store| is_own && store.pages == 0 && store.atlas.is_empty());
        let index = vacant.unwrap_or(self.stores.len());
        if is_own {
            self.own_stores.retain(|_, &mut store| vacant != Some(store));
            self.own_stores.insert((*tile, format), index);
        }
        self.stores.splice(index..vacant.map_or(index, |index| index + 1), [store]);
        Ok(index)
    }

    fn describe(&mut self, plan: &mut Plan) {
        plan.atlases.clear();
        for (store, atlas) in self.stores.iter_mut().zip((0..).map(AtlasId)) {
            let pages = store.describe();
            if std::mem::replace(&mut store.pages, pages.count) != pages.count
                && matches!(store.format, TexelFormat::Blocks(_))
            {
                self.stale.retain(|resident| resident.atlas != atlas);
                self.stale.extend(store.atlas.iter().map(|(_, entry, _)| Resident { atlas, entry }));
            }
            plan.atlases.push(pages);
            plan.moves.extend(store.atlas.moves().map(|moved| (atlas, moved.from, moved.to)));
        }
        for &resident in &self.stale {
            let upload = |PlacedPatch { patch, location, .. }| Upload { patch, atlas: resident.atlas, location };
            plan.uploads.extend(self.patch(resident).map(upload));
        }
        plan.figures.images_decoded = self.decoded.len() as u64;
        plan.figures.over_budget = plan.atlases.iter().map(Pages::bytes).sum::<u64>() > self.options.texture_budget;
    }
}

impl Store {
    fn describe(&self) -> Pages {
        let size = self.atlas.page_size().to_vector().cast_unit().component_mul(self.format.unit_size().to_vector());
        Pages { format: self.format, size: size.to_size(), count: self.atlas.page_count() }
    }
}

fn texels_of<'a>(forest: &'a Forest<'_>, item: &'a Item) -> Option<(&'a Texels, &'a Image)> {
    let Paint::Texels(texels) = &item.paint else { return None };
    let image = forest.image(texels.tile.image)?;
    (!matches!(image.pixels(), Pixels::External { .. })).then_some((texels, image))
}
