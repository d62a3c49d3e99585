//! Keeps the tiles that show in atlases, one for each format of texel.

mod patches;
mod reader;
mod stores;

use std::ops::Range;

use plyfold_atlas::BlockFormat;
use plyfold_cull::{Item, Paint, Texels, Visible};
use plyfold_tree::{Forest, Image, ImageId, Pixels};
use rustc_hash::FxHashMap;

pub(crate) use self::patches::{texels_in_plane, to_plane};
pub use self::reader::TexelReader;
use self::stores::Stores;
pub(crate) use self::stores::{PlacedPatch, Resident};
use crate::runs::{Runs, for_each_item};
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
    /// These of `residents`.
    Patches(Range<usize>),
    External(ImageId),
}

pub(crate) struct Images {
    block_formats: Vec<BlockFormat>,
    stores: Stores,
    /// By item.
    sources: Vec<Source>,
    residents: Vec<Resident>,
    /// Tiles to upload with the next frame, whether they show or not.
    preloads: Vec<Texels>,
    /// Patches to upload in this frame.
    stale: Vec<Resident>,
    decoded: Vec<ImageId>,
    frame: u64,
}

impl Images {
    pub(crate) fn new(options: &BatchOptions) -> Self {
        let (sources, residents, preloads, stale, decoded) = Default::default();
        let (block_formats, stores) = (options.block_formats.clone(), Stores::new(options));
        Self {
            block_formats,
            stores,
            sources,
            residents,
            preloads,
            stale,
            decoded,
            frame: 0,
        }
    }

    pub(crate) fn preload(&mut self, tiles: Vec<Texels>) {
        self.preloads.extend(tiles);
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
        self.stores.begin_frame();
        let (epoch, preloads) = (self.epoch(), std::mem::take(&mut self.preloads));

        // All that is there is marked as used before anything is inserted, so that none of it is
        // evicted.
        let is_complete = self.visit_items(forest, visible, false)? && preloads.is_empty();
        let outdated_runs = || runs.shown().filter(|(_, run)| !run.is_current(epoch));
        if !is_complete || self.frame.is_multiple_of(TIDY_EVERY) || outdated_runs().next().is_some()
        {
            runs.shown()
                .flat_map(|(_, run)| &run.residents)
                .for_each(|&resident| self.stores.touch(resident));
            self.stores.forget_dropped(forest);
            for (layer, _) in outdated_runs() {
                let mut placed = Ok(true);
                for_each_item(forest, layer, |item| {
                    if let (Paint::Texels(texels), Ok(_)) = (&item.paint, &placed) {
                        placed = self.visit(forest, texels, true);
                    }
                });
                placed?;
            }
            self.place_set(forest, &preloads)?;
            self.visit_items(forest, visible, true)?;
        }

        let mut is_emptied = false;
        self.stores.describe(plan, |atlas| {
            is_emptied = true;
            self.stale.retain(|resident| resident.atlas != atlas);
        });
        if is_emptied {
            self.place_set(forest, &preloads)?;
            self.visit_items(forest, visible, false)?;
        }
        for &resident in &self.stale {
            let upload = |PlacedPatch {
                              patch, location, ..
                          }| Upload {
                patch,
                atlas: resident.atlas,
                location,
            };
            plan.uploads.extend(self.patch(resident).map(upload));
        }
        plan.figures.images_decoded = self.decoded.len() as u64;
        Ok(())
    }

    /// Changes whenever a patch moves or leaves.
    pub(crate) fn epoch(&self) -> u64 {
        self.stores.epoch()
    }

    /// The patches of the item at this place in the [`Visible`], its first plane first.
    pub(crate) fn patches_of(&self, item: usize) -> impl Iterator<Item = PlacedPatch> {
        let range = if let Source::Patches(range) = &self.sources[item] {
            range.clone()
        } else {
            0..0
        };
        self.residents[range]
            .iter()
            .filter_map(|&resident| self.patch(resident))
    }

    pub(crate) fn patch(&self, resident: Resident) -> Option<PlacedPatch> {
        self.stores.patch(resident)
    }

    /// The patches of this frame's items and runs.
    pub(crate) fn read_with<'a>(&'a self, runs: &'a Runs) -> impl Iterator<Item = Patch> {
        let residents = self
            .residents
            .iter()
            .chain(runs.shown().flat_map(|(_, run)| &run.residents));
        residents.filter_map(|&resident| Some(self.patch(resident)?.patch))
    }

    pub(crate) fn pages(&self) -> impl Iterator<Item = (AtlasId, u32, String)> {
        self.stores.pages()
    }

    pub(crate) fn bindings(&self, item: usize) -> Bindings {
        match &self.sources[item] {
            Source::Nothing => Bindings::default(),
            Source::Patches(range) => self.bindings_of(self.residents[range.start]),
            &Source::External(image) => Bindings {
                external: Some(image),
                ..Bindings::default()
            },
        }
    }

    pub(crate) fn bindings_of(&self, resident: Resident) -> Bindings {
        match self.stores.format(resident.atlas) {
            TexelFormat::Byte | TexelFormat::Half => Bindings {
                alphas: Some(resident.atlas),
                ..Bindings::default()
            },
            _ => Bindings {
                images: Some(resident.atlas),
                ..Bindings::default()
            },
        }
    }

    /// The one patch of a sprite, once it is placed.
    pub(crate) fn find(&self, forest: &Forest<'_>, item: &Item) -> Option<Resident> {
        let Paint::Texels(texels) = &item.paint else {
            return None;
        };
        let (format, patches) = patches::of_tile(
            &texels.tile,
            in_memory(forest, texels)?,
            &self.block_formats,
        );
        self.stores.find(
            self.stores.atlas_of(&texels.tile, format)?,
            *patches.first()?,
        )
    }

    fn visit_items(
        &mut self,
        forest: &Forest<'_>,
        visible: &Visible,
        may_insert: bool,
    ) -> Result<bool, PlanError> {
        self.sources.clear();
        self.residents.clear();
        let mut is_complete = true;
        for item in &visible.items {
            let Paint::Texels(texels) = &item.paint else {
                self.sources.push(Source::Nothing);
                continue;
            };
            let first = self.residents.len();
            is_complete &= self.visit(forest, texels, may_insert)?;
            let own = first..self.residents.len();
            self.sources.push(if own.is_empty() {
                Source::External(texels.tile.image)
            } else {
                Source::Patches(own)
            });
        }
        Ok(is_complete)
    }

    /// Adds the tile's patches to `residents`, and tells whether all have a place.
    fn visit(
        &mut self,
        forest: &Forest<'_>,
        texels: &Texels,
        may_insert: bool,
    ) -> Result<bool, PlanError> {
        let Some(image) = in_memory(forest, texels) else {
            return Ok(true);
        };
        let (format, patches) = patches::of_tile(&texels.tile, image, &self.block_formats);
        let atlas = match self.stores.atlas_of(&texels.tile, format) {
            Some(atlas) => atlas,
            None if may_insert => self.stores.add_atlas(&texels.tile, format, &patches)?,
            None => return Ok(false),
        };
        let mut is_complete = true;
        for &patch in &patches {
            let resident = match self.stores.find(atlas, patch) {
                Some(resident) => resident,
                None if may_insert => self.stores.insert(atlas, patch)?,
                None => {
                    is_complete = false;
                    continue;
                }
            };
            self.stores.touch(resident);
            self.refresh(resident, &patch, texels, image);
            self.residents.push(resident);
        }
        Ok(is_complete)
    }

    /// Places tiles together, which packs them tighter than one by one.
    fn place_set(&mut self, forest: &Forest<'_>, tiles: &[Texels]) -> Result<(), PlanError> {
        let mut by_atlas = FxHashMap::<AtlasId, Vec<_>>::default();
        for (texels, image) in tiles
            .iter()
            .filter_map(|texels| Some((texels, in_memory(forest, texels)?)))
        {
            let (format, patches) = patches::of_tile(&texels.tile, image, &self.block_formats);
            let known = self.stores.atlas_of(&texels.tile, format);
            let atlas =
                known.map_or_else(|| self.stores.add_atlas(&texels.tile, format, &patches), Ok)?;
            by_atlas
                .entry(atlas)
                .or_default()
                .extend(patches.into_iter().map(|patch| (patch, texels, image)));
        }
        for (atlas, set) in by_atlas {
            self.stores
                .preload(atlas, set.iter().map(|&(patch, ..)| patch).collect())?;
            for (patch, texels, image) in set {
                self.stores
                    .find(atlas, patch)
                    .into_iter()
                    .for_each(|placed| self.refresh(placed, &patch, texels, image));
            }
        }
        Ok(())
    }

    /// Plans an upload, unless the GPU holds these texels.
    fn refresh(&mut self, resident: Resident, patch: &Patch, texels: &Texels, image: &Image) {
        let revision = if matches!(patch.plane, PlaneOf::Level(1..)) {
            image.revision()
        } else {
            texels.revision
        };
        if self.stores.update(resident, revision) {
            self.stale.push(resident);
            let is_decoded = image.compressed().is_some() && patch.plane != PlaneOf::Blocks;
            self.decoded.extend(
                (is_decoded && !self.decoded.contains(&patch.image)).then_some(patch.image),
            );
        }
    }
}

/// The image of a tile, unless it is a texture of the caller's.
fn in_memory<'a>(forest: &'a Forest<'_>, texels: &Texels) -> Option<&'a Image> {
    forest
        .image(texels.tile.image)
        .filter(|image| !matches!(image.pixels(), Pixels::External { .. }))
}
