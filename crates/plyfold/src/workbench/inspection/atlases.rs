//! The pages of the atlases, and whose images lie where.

use std::collections::{HashMap, HashSet};

use plyfold_batch::{AtlasId, Patch, PlaneOf, TexelFormat};
use plyfold_cull::Paint;
use plyfold_geometry::{PixelRect, PixelSize};
use plyfold_render::Renderer;
use plyfold_tree::{Forest, ImageId, LayerId};

use super::recorder::LastFrame;
use super::{Page, PageKind, Pixmap, Place};
use crate::Error;

#[derive(Default)]
pub(super) struct AtlasMirror {
    /// By atlas and page.
    pixels: HashMap<(AtlasId, u32), Pixmap>,
    /// The layer that last showed each image. No tree knows that of a glyph or a path.
    readers: HashMap<ImageId, LayerId>,
}

impl AtlasMirror {
    /// Reads the pages that are new or were written to, and gives all.
    pub(super) fn read(
        &mut self,
        frame: &LastFrame<'_>,
        renderer: &mut Renderer,
        new_bytes: &mut u64,
    ) -> Result<Vec<Page>, Error> {
        let plan = frame.batcher.last_plan();
        let uploads = plan.uploads.iter().map(|it| (it.atlas, it.location.page));
        let moves = plan.moves.iter().map(|it| (it.atlas, it.to.page));
        let written: HashSet<_> = uploads.chain(moves).collect();
        let mut places = self.places(frame);

        let mut earlier = std::mem::take(&mut self.pixels);
        let mut pages = Vec::new();
        for (atlas, texture) in (0..).map(AtlasId).zip(&plan.atlases) {
            for number in 0..texture.count {
                let id = (atlas, number);
                let known = earlier.remove(&id).filter(|it| it.size() == texture.size);
                let must_read = known.is_none() || written.contains(&id);
                let mut pixels = known.unwrap_or_else(|| Pixmap::transparent(texture.size));
                if must_read {
                    let mut texels = renderer.read_atlas(atlas, number)?.1;
                    if matches!(texture.format, TexelFormat::Blocks(_)) {
                        premultiply(&mut texels);
                    }
                    *new_bytes += pixels.write(pixels.bounds(), &texels);
                }
                let name = format!(
                    "page {number} of atlas {} ({})",
                    atlas.0,
                    what(texture.format)
                );
                let mut page = Page::new(name, PageKind::Atlas, &pixels);
                page.places = places.remove(&id).unwrap_or_default();
                pages.push(page);
                self.pixels.insert(id, pixels);
            }
        }
        Ok(pages)
    }

    /// By atlas and page.
    fn places(&mut self, frame: &LastFrame<'_>) -> HashMap<(AtlasId, u32), Vec<Place>> {
        let mut readers = std::mem::take(&mut self.readers);
        for item in &frame.visible.items {
            match &item.paint {
                Paint::Texels(texels) | Paint::Strips(texels) => {
                    readers.insert(texels.tile.image, item.layer);
                }
                Paint::Chunk(chunk) => {
                    let sources = chunk.sprites.sources.iter();
                    readers.extend(sources.map(|source| (source.texels.tile.image, item.layer)));
                }
                _ => {}
            }
        }
        let (forest, plan) = (Forest::new(frame.tree), frame.batcher.last_plan());
        let uploaded: HashSet<_> = plan.uploads.iter().map(|upload| upload.patch).collect();
        let mut places = HashMap::<_, Vec<_>>::new();
        for (atlas, patch, location) in frame.batcher.residents() {
            let tree = forest.tree(patch.image.tree());
            let user = tree.and_then(|tree| tree.image_users(patch.image).next());
            let reader = readers.get(&patch.image).copied();
            self.readers.extend(reader.map(|it| (patch.image, it)));
            // Locations in a compressed atlas count blocks.
            let unit = frame.batcher.atlas_format(atlas).unit_size();
            let place = Place {
                pixels: in_texels(location.rect, unit),
                layer: user.or(reader),
                about: about(&patch, forest.image(patch.image).is_some()),
                is_new: uploaded.contains(&patch),
                draws_before: 0,
            };
            places
                .entry((atlas, location.page))
                .or_default()
                .push(place);
        }
        places
    }
}

fn in_texels(units: plyfold_atlas::Rect, unit: PixelSize) -> PixelRect {
    units.scale(unit.width, unit.height).to_i32().cast_unit()
}

fn what(format: TexelFormat) -> &'static str {
    match format {
        TexelFormat::Rgba => "colours",
        TexelFormat::Byte => "bytes",
        TexelFormat::Half => "half floats",
        TexelFormat::Blocks(_) => "compressed",
    }
}

fn about(patch: &Patch, is_in_a_tree: bool) -> &'static str {
    match patch.plane {
        PlaneOf::Component(_) if is_in_a_tree => "it is a tile of an image",
        PlaneOf::Component(_) => "it is a glyph or a path, or its image is gone",
        PlaneOf::Blocks(_) => "it is a tile of a compressed image",
        PlaneOf::Level(_) => "it is a tile of a mipmap",
        PlaneOf::Samples { .. } => "it holds the pixels of an image that shows far smaller",
    }
}

fn premultiply(texels: &mut [u8]) {
    for [colors @ .., alpha] in texels.as_chunks_mut::<4>().0 {
        for color in colors {
            *color = (u32::from(*color) * u32::from(*alpha) / 255) as u8;
        }
    }
}
