//! Keeps the tiles that show in atlases, one for each format of texel.
//!
//! A *tile* is a part of an image, and a *patch* is one plane of a tile as an atlas holds it. A
//! patch that has a place in an atlas is a *resident*. In most frames all patches are residents
//! already, and one look at each item finds them. Only if one is missing, or now and then to tidy
//! up, are the atlases changed and the items looked at again.

mod levels;
mod mipmaps;
mod owners;
mod patches;
mod planes;
mod reader;
mod samples;
mod stores;
pub(crate) mod video;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Weak};

use plyfold_atlas::{AtlasError, BlockFormat, Location};
use plyfold_cull::{Paint, Sprites, Texels, Visible};
use plyfold_tree::{Image, ImageId, Pixels};
use rustc_hash::{FxHashMap, FxHashSet};

use self::owners::{Owner, Owners};
use self::patches::TilePatches;
pub(crate) use self::planes::{in_component, to_component};
pub use self::reader::TexelReader;
pub(crate) use self::stores::PlacedPatch;
use self::stores::{Class, Resident, Stores};
use crate::{
    AtlasId, BatchOptions, Bindings, Patch, Plan, PlanError, PlaneOf, TexelFormat, Upload,
};

/// This often, patches of images that are gone leave, and those that only runs read are marked as
/// used.
const TIDY_EVERY: u64 = 64;

/// What an item reads.
#[derive(Clone)]
enum Source {
    Nothing,
    /// These of `residents`: the planes of a tile, or one patch for each source of a chunk.
    Patches(Range<usize>),
    /// The textures of a run, which keeps its patches itself.
    Run(Bindings),
    External(ImageId),
}

/// What a run reads. It holds until the epoch ends, so no frame looks at each of its patches.
pub(crate) struct RunPatches {
    residents: Vec<Resident>,
    bindings: Bindings,
}

/// What to do about a patch that has no place.
#[derive(Clone, Copy, PartialEq)]
enum IfMissing {
    Skip,
    Insert,
}

/// A resident whose texels the GPU does not hold.
struct Stale {
    resident: Resident,
    image: Arc<Image>,
}

/// What is where in the atlases. The batchers of several outputs can take turns with it.
pub struct Residents {
    stores: Stores,
    mipmapped: FxHashSet<ImageId>,
    owners: Owners,
}

impl Default for Residents {
    fn default() -> Self {
        Self {
            stores: Stores::new(&BatchOptions::default()),
            mipmapped: FxHashSet::default(),
            owners: Owners::default(),
        }
    }
}

pub(crate) struct Images {
    block_formats: Vec<BlockFormat>,
    stores: Stores,
    owner: Owner,
    owners: Owners,
    /// The ranks of stores that may have room in this frame. The last is the highest that there is.
    open_ranks: Range<u32>,
    /// Of the tile in hand.
    patches: Vec<Patch>,
    /// The images whose mipmaps a reader may hold.
    mipmapped: FxHashSet<ImageId>,
    /// By item.
    sources: Vec<Source>,
    residents: Vec<Resident>,
    /// Tiles to upload with the next frame, whether they show or not.
    preloads: Vec<Texels>,
    /// The images of such tiles, if they come from a tree and not from a model.
    offered: FxHashMap<ImageId, Weak<Image>>,
    stale: Vec<Stale>,
    /// The compressed images that go up decoded in this frame.
    decoded: Vec<ImageId>,
    frame: u64,
}

/// Placing.
impl Images {
    pub(crate) fn new(options: &BatchOptions) -> Self {
        Self {
            block_formats: options.block_formats.clone(),
            stores: Stores::new(options),
            owner: Owner::default(),
            owners: Owners::default(),
            open_ranks: 0..1,
            patches: Vec::new(),
            mipmapped: FxHashSet::default(),
            sources: Vec::new(),
            residents: Vec::new(),
            preloads: Vec::new(),
            offered: FxHashMap::default(),
            stale: Vec::new(),
            decoded: Vec::new(),
            frame: 0,
        }
    }

    pub(crate) fn exchange(&mut self, other: &mut Residents) {
        std::mem::swap(&mut self.stores, &mut other.stores);
        std::mem::swap(&mut self.mipmapped, &mut other.mipmapped);
        std::mem::swap(&mut self.owners, &mut other.owners);
    }

    /// Makes sure that no run which was made for the atlases of `earlier` counts on these.
    pub(crate) fn succeed(&mut self, earlier: &Self) {
        self.stores.end_epochs_up_to(earlier.epoch());
    }

    pub(crate) fn preload(&mut self, tiles: Vec<Texels>) {
        self.preloads.extend(tiles);
    }

    pub(crate) fn images_to_preload(&self) -> Vec<ImageId> {
        let tiles = self.preloads.iter();
        tiles.map(|texels| texels.tile.image).collect()
    }

    pub(crate) fn offer(&mut self, id: ImageId, image: &Arc<Image>) {
        self.offered.insert(id, Arc::downgrade(image));
    }

    /// Finds a place for all that the frame reads, and plans the uploads. `run_in` gives the
    /// patches of a chunk's run, if it has one that is good in the given epoch.
    pub(crate) fn place<'a>(
        &mut self,
        visible: &Visible,
        run_in: impl Fn(&Sprites, u64) -> Option<&'a RunPatches>,
        plan: &mut Plan,
    ) -> Result<(), PlanError> {
        puffin::profile_scope!("place images");
        self.frame += 1;
        self.stale.clear();
        self.decoded.clear();
        self.stores.begin_frame();
        self.open_ranks.start = 0;
        let epoch = self.epoch();
        let of_run = |sprites: &Sprites| run_in(sprites, epoch);
        let preloads = std::mem::take(&mut self.preloads);

        let is_complete = self.visit_items(visible, &of_run, IfMissing::Skip)?;
        if !is_complete || !preloads.is_empty() || self.frame.is_multiple_of(TIDY_EVERY) {
            self.touch_runs(visible, &of_run);
            self.forget_dropped(visible, &mut plan.dropped_images);
            self.place_set(visible, &preloads)?;
            self.visit_items(visible, &of_run, IfMissing::Insert)?;
        }

        let mut is_emptied = false;
        self.stores.describe(plan, |atlas| {
            is_emptied = true;
            self.stale.retain(|stale| stale.resident.atlas != atlas);
        });
        if is_emptied {
            self.place_set(visible, &preloads)?;
        }
        // A new epoch ends runs, and the sprites that take their place need their patches listed.
        if is_emptied || self.epoch() != epoch {
            let epoch = self.epoch();
            self.visit_items(visible, &|sprites| run_in(sprites, epoch), IfMissing::Skip)?;
        }
        for Stale { resident, image } in self.stale.drain(..) {
            plan.uploads
                .extend(self.stores.patch(resident).map(|placed| Upload {
                    image,
                    patch: placed.patch,
                    grid: match placed.patch.plane {
                        PlaneOf::Samples { grid, .. } => {
                            visible.details.sample_grids.get(&grid).copied()
                        }
                        _ => None,
                    },
                    atlas: resident.atlas,
                    location: placed.location,
                }));
        }
        plan.figures.images_decoded = self.decoded.len() as u64;
        Ok(())
    }

    /// Finds the residents of each item, and tells whether all patches have a place. Those that it
    /// looks up are marked as used, so that no insertion evicts them.
    fn visit_items<'a>(
        &mut self,
        visible: &Visible,
        of_run: &impl Fn(&Sprites) -> Option<&'a RunPatches>,
        if_missing: IfMissing,
    ) -> Result<bool, PlanError> {
        self.sources.clear();
        self.residents.clear();
        let mut is_complete = true;
        for item in &visible.items {
            let first = self.residents.len();
            let mut without_lookup = Source::Nothing;
            match &item.paint {
                Paint::Texels(texels) | Paint::Strips(texels) => {
                    is_complete &= self.visit_tiles(visible, [texels].into_iter(), if_missing)?;
                    without_lookup = Source::External(texels.tile.image);
                }
                Paint::Chunk(chunk) => match of_run(&chunk.sprites) {
                    Some(patches) => without_lookup = Source::Run(patches.bindings),
                    None => {
                        let tiles = chunk.sprites.sources.iter().map(|source| &source.texels);
                        is_complete &= self.visit_tiles(visible, tiles, if_missing)?;
                        for &resident in &self.residents[first..] {
                            self.stores.note_run(resident, self.owner.number());
                        }
                    }
                },
                _ => {}
            }
            let own = first..self.residents.len();
            self.sources.push(if own.is_empty() {
                without_lookup
            } else {
                Source::Patches(own)
            });
        }
        Ok(is_complete)
    }

    /// Adds the patches of one item's tiles to `residents`, and tells whether all have a place. A
    /// draw call reads one atlas of each format, so they are all in stores of one rank.
    fn visit_tiles<'a>(
        &mut self,
        visible: &Visible,
        tiles: impl Iterator<Item = &'a Texels> + Clone,
        if_missing: IfMissing,
    ) -> Result<bool, PlanError> {
        let first = self.residents.len();
        let visit_all = |images: &mut Self, rank: u32, if_missing: IfMissing| {
            images.residents.truncate(first);
            tiles.clone().try_fold(true, |is_complete, texels| {
                Ok(images.visit(visible, texels, rank, if_missing)? && is_complete)
            })
        };
        for rank in 0..self.open_ranks.end {
            if visit_all(self, rank, IfMissing::Skip)? {
                return Ok(true);
            }
        }
        if if_missing == IfMissing::Skip {
            return Ok(false);
        }
        // What does not fit a new store will fit none.
        let new_rank = self.open_ranks.end;
        loop {
            let rank = self.open_ranks.start;
            match visit_all(self, rank, IfMissing::Insert) {
                Err(PlanError::Atlas(AtlasError::Full { .. })) if rank < new_rank => {
                    self.open_ranks = rank + 1..new_rank.max(rank + 2);
                }
                result => return result,
            }
        }
    }

    /// Adds the tile's patches to `residents`, and tells whether all have a place.
    fn visit(
        &mut self,
        visible: &Visible,
        texels: &Texels,
        rank: u32,
        if_missing: IfMissing,
    ) -> Result<bool, PlanError> {
        let Some(image) = self.in_memory(visible, texels) else {
            return Ok(true);
        };
        let (tile, may_insert) = (&texels.tile, if_missing == IfMissing::Insert);
        let TilePatches { format, patches } =
            patches::of_tile(tile, &image, &self.block_formats, &mut self.patches);
        let class = Class::of(tile, format, rank);
        let atlas = match self.stores.atlas_of(tile, class) {
            Some(atlas) => atlas,
            None if may_insert => self.stores.add_atlas(tile, class, patches)?,
            None => return Ok(false),
        };
        let mut is_complete = true;
        for index in 0..self.patches.len() {
            let patch = self.patches[index];
            let resident = match self.stores.find(atlas, patch) {
                Some(resident) => resident,
                None if may_insert => {
                    self.owners.note(&self.owner, tile.image, &image);
                    self.stores.insert(atlas, patch)?
                }
                None => {
                    is_complete = false;
                    continue;
                }
            };
            self.stores.touch(resident);
            self.refresh(resident, &patch, texels, &image);
            self.residents.push(resident);
        }
        Ok(is_complete)
    }

    fn touch_runs<'a>(
        &mut self,
        visible: &Visible,
        of_run: &impl Fn(&Sprites) -> Option<&'a RunPatches>,
    ) {
        for item in &visible.items {
            if let Paint::Chunk(chunk) = &item.paint
                && let Some(patches) = of_run(&chunk.sprites)
            {
                for &resident in &patches.residents {
                    self.stores.touch(resident);
                }
            }
        }
    }

    fn forget_dropped(&mut self, visible: &Visible, dropped: &mut Vec<ImageId>) {
        self.offered.retain(|_, image| image.strong_count() > 0);
        let residents = self.stores.residents();
        self.owners
            .sweep(residents.map(|(_, patch, _)| patch.image));
        let is_alive = |image| {
            visible.images.contains(image)
                || self.offered.contains_key(&image)
                || self.owners.vouch_for(&self.owner, image)
        };
        self.stores.retain(is_alive);
        dropped.extend(self.mipmapped.extract_if(|&image| !is_alive(image)));
    }

    /// Places tiles together, which packs them tighter than one by one.
    fn place_set(&mut self, visible: &Visible, tiles: &[Texels]) -> Result<(), PlanError> {
        struct Wanted<'a> {
            patch: Patch,
            texels: &'a Texels,
            image: Arc<Image>,
        }
        let mut by_atlas = FxHashMap::<AtlasId, Vec<Wanted<'_>>>::default();
        for texels in tiles {
            let Some(image) = self.in_memory(visible, texels) else {
                continue;
            };
            let TilePatches { format, patches } =
                patches::of_tile(&texels.tile, &image, &self.block_formats, &mut self.patches);
            let class = Class::of(&texels.tile, format, 0);
            let atlas = match self.stores.atlas_of(&texels.tile, class) {
                Some(atlas) => atlas,
                None => self.stores.add_atlas(&texels.tile, class, patches)?,
            };
            self.owners.note(&self.owner, texels.tile.image, &image);
            let wanted = patches.iter().map(|&patch| Wanted {
                patch,
                texels,
                image: Arc::clone(&image),
            });
            by_atlas.entry(atlas).or_default().extend(wanted);
        }
        for (atlas, set) in by_atlas {
            let patches = set.iter().map(|wanted| wanted.patch).collect();
            self.stores.preload(atlas, patches)?;
            for wanted in set {
                if let Some(resident) = self.stores.find(atlas, wanted.patch) {
                    self.refresh(resident, &wanted.patch, wanted.texels, &wanted.image);
                }
            }
        }
        Ok(())
    }

    /// Plans an upload, unless the GPU holds these texels.
    fn refresh(&mut self, resident: Resident, patch: &Patch, texels: &Texels, image: &Arc<Image>) {
        let own_revision = || match patch.plane {
            PlaneOf::Level(level) => {
                let parts = level.parts_in(image, patch.rect);
                let revisions = parts.map(|part| level.revision_of(image, part));
                revisions.max().unwrap_or_default()
            }
            _ => texels.revision,
        };
        let output = self.owner.number();
        if !self
            .stores
            .update(resident, output, texels.revision, own_revision)
        {
            return;
        }
        if matches!(patch.plane, PlaneOf::Level(_)) {
            self.mipmapped.insert(patch.image);
        }
        let is_decoded = image.compressed().is_some() && !matches!(patch.plane, PlaneOf::Blocks(_));
        if is_decoded && !self.decoded.contains(&patch.image) {
            self.decoded.push(patch.image);
        }
        let image = image.clone();
        self.stale.push(Stale { resident, image });
    }

    /// The image of a tile, unless it is a texture of the caller's.
    fn in_memory<'a>(&self, visible: &'a Visible, texels: &Texels) -> Option<Cow<'a, Arc<Image>>> {
        let id = texels.tile.image;
        let image = visible.images.get(id);
        let image = image.or_else(|| self.offered.get(&id)?.upgrade().map(Cow::Owned));
        image.filter(|image| !matches!(image.pixels(), Pixels::External { .. }))
    }
}

/// Where things were placed. Items go by their places in the [`Visible`].
impl Images {
    /// Changes whenever a patch moves or leaves.
    pub(crate) fn epoch(&self) -> u64 {
        self.stores.epoch()
    }

    fn residents_of(&self, item: usize) -> &[Resident] {
        match &self.sources[item] {
            Source::Patches(range) => &self.residents[range.clone()],
            Source::Nothing | Source::Run(_) | Source::External(_) => &[],
        }
    }

    /// What the item reads, for a run to keep.
    pub(crate) fn patches_for_run(&self, item: usize) -> RunPatches {
        RunPatches {
            residents: self.residents_of(item).to_vec(),
            bindings: self.bindings(item),
        }
    }

    /// The patches of an item, its first plane first.
    pub(crate) fn patches_of(&self, item: usize) -> impl Iterator<Item = PlacedPatch> {
        let residents = self.residents_of(item).iter();
        residents.filter_map(|&resident| self.stores.patch(resident))
    }

    /// The patches of all items, given those of the frame's runs.
    pub(crate) fn patches_read<'a>(
        &'a self,
        runs: impl Iterator<Item = &'a RunPatches>,
    ) -> impl Iterator<Item = Patch> {
        let residents = self
            .residents
            .iter()
            .chain(runs.flat_map(|run| &run.residents));
        residents.filter_map(|&resident| Some(self.stores.patch(resident)?.patch))
    }

    pub(crate) fn all_residents(&self) -> impl Iterator<Item = (AtlasId, Patch, Location)> {
        self.stores.residents()
    }

    pub(crate) fn format(&self, atlas: AtlasId) -> TexelFormat {
        self.stores.format(atlas)
    }

    pub(crate) fn pages(&self) -> impl Iterator<Item = (AtlasId, u32, String)> {
        self.stores.pages()
    }

    /// The textures that hold an item's images.
    pub(crate) fn bindings(&self, item: usize) -> Bindings {
        let mut bindings = Bindings::default();
        match &self.sources[item] {
            Source::Run(bindings) => return *bindings,
            Source::External(image) => bindings.external = Some(*image),
            Source::Nothing | Source::Patches(_) => {}
        }
        for resident in self.residents_of(item) {
            let slot = match self.stores.format(resident.atlas) {
                TexelFormat::Byte | TexelFormat::Half => &mut bindings.alphas,
                TexelFormat::Rgba | TexelFormat::Blocks(_) => &mut bindings.images,
            };
            *slot = Some(resident.atlas);
        }
        bindings
    }
}
