//! Where the last plan left views and patches, for those who look at the pages.

use plyfold_atlas::Location;
use plyfold_cull::CacheSlot;
use plyfold_geometry::PixelVector;

use crate::{AtlasId, Batcher, Patch, Surface};

/// Where a view's pixels are.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ViewPlace {
    /// The texture.
    pub surface: Surface,
    /// Its layer.
    pub page: u32,
    /// From the view's space to the page.
    pub offset: PixelVector,
}

impl Batcher {
    /// The place of one of the last frame's views.
    pub fn place_of_view(&self, view: usize) -> ViewPlace {
        let place = self.targets.place_of(view);
        ViewPlace {
            surface: place.surface,
            page: place.page,
            offset: place.offset,
        }
    }

    /// Whether a kept view still has its place.
    pub fn keeps_view(&self, slot: CacheSlot) -> bool {
        self.targets.keeps(slot)
    }

    /// Every patch that has a place in an atlas.
    pub fn residents(&self) -> impl Iterator<Item = (AtlasId, Patch, Location)> {
        self.images.all_residents()
    }
}
