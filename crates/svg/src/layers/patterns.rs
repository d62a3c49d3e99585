//! Patterns.
//!
//! A tile is a tree of its own. A few tiles are layers that show that tree, and stay sharp at any
//! zoom. Many would cost too much, so those repeat a picture of it, as a browser's do.

use std::sync::Arc;

use plyfold_geometry::glam::dvec3;
use plyfold_geometry::{Color, PixelSize, Point, Rect, Size, Transform, rect};
use plyfold_tree::{
    AlphaMode, BlendMode, Image, ImageContent, Layer, Sampling, SharedImage, SharedTree, Tree,
    TreeContent,
};
use rustc_hash::FxHashMap;
use usvg::Pattern;

use super::{Builder, Parent, Result, called, convert};
use crate::SvgError;

/// The most layers that the tiles of one shape show together.
const MOST_TILED_LAYERS: f64 = 1024.0;
/// A picture has so many texels across a pixel, so that it bears some zoom.
const TEXELS_TO_A_PIXEL: f64 = 2.0;
const LONGEST_PICTURE_SIDE: f64 = 2048.0;

/// By the address of the pattern, and by the size of a picture.
#[derive(Default)]
pub(super) struct Tiles {
    trees: FxHashMap<*const Pattern, Tile>,
    pictures: FxHashMap<(*const Pattern, PixelSize), SharedImage>,
}

#[derive(Clone)]
struct Tile {
    tree: SharedTree,
    shown_count: usize,
}

impl Builder<'_, '_> {
    /// Covers `area` of `parent` with a pattern.
    pub(super) fn pattern(&mut self, parent: Parent, pattern: &Arc<Pattern>, area: Rect) -> Result {
        let first = convert::rect(pattern.rect().to_rect());
        let size = first.size();
        let to_parent = Transform::translate(first.min.x, first.min.y)
            .then(convert::transform(pattern.transform()));
        if !to_parent.is_invertible() {
            return Ok(());
        }
        let grid = self.insert(parent, Layer::group().with_transform(to_parent))?;
        let tile = self.tile(grid, pattern)?;
        let cells = cells_under(area, &to_parent, size);

        if cells.area() > 1.0 && cells.area() * tile.shown_count.max(1) as f64 > MOST_TILED_LAYERS {
            let Some(picture) = self.picture(pattern, &tile, size, grid.scale)? else {
                return Ok(());
            };
            let content = ImageContent::new(
                self.image_id(&picture),
                cells.scale(size.width, size.height),
            )
            .with_tile(size)
            .with_sampling(Sampling::Mipmap);
            return self.insert(grid, Layer::new(content)).map(drop);
        }
        for row in 0..cells.height() as usize {
            for column in 0..cells.width() as usize {
                let (x, y) = (cells.min.x + column as f64, cells.min.y + row as f64);
                let place = rect(x * size.width, y * size.height, size.width, size.height);
                // Two tiles that share a pixel must add up, or the seam would show.
                let layer = Layer::new(TreeContent::new(tile.tree.clone(), place));
                self.insert(grid, layer.with_blend(BlendMode::PlusLighter))?;
                self.shown_count += tile.shown_count;
            }
        }
        Ok(())
    }

    fn tile(&mut self, grid: Parent, pattern: &Arc<Pattern>) -> Result<Tile> {
        if let Some(tile) = self.shared.tiles.trees.get(&Arc::as_ptr(pattern)) {
            return Ok(tile.clone());
        }
        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        let mut builder = Builder::new(&mut tree, self.shared);
        let root = builder.root(grid.depth + 2, grid.scale);
        builder.children(root, pattern.root(), Transform::IDENTITY)?;
        let tile = Tile {
            shown_count: builder.shown_count,
            tree: SharedTree::new(tree),
        };
        self.shared
            .tiles
            .trees
            .insert(Arc::as_ptr(pattern), tile.clone());
        Ok(tile)
    }

    fn picture(
        &mut self,
        pattern: &Arc<Pattern>,
        tile: &Tile,
        size: Size,
        scale: f64,
    ) -> Result<Option<SharedImage>> {
        let side = |side: f64| {
            (side * scale * TEXELS_TO_A_PIXEL)
                .round()
                .clamp(1.0, LONGEST_PICTURE_SIDE)
        };
        let (width, height) = (side(size.width), side(size.height));
        let texels = PixelSize::new(width as u32, height as u32);
        let key = (Arc::as_ptr(pattern), texels);
        if let Some(picture) = self.shared.tiles.pictures.get(&key) {
            return Ok(Some(picture.clone()));
        }
        self.shared.gathered.images.count(texels.cast_unit());
        self.shared.gathered.images.check_texels()?;

        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        let layer = Layer::new(TreeContent::new(tile.tree.clone(), Rect::from_size(size)))
            .with_transform(Transform::scale(width / size.width, height / size.height));
        let drawn = tree
            .insert(tree.root(), layer)
            .map_err(|error| error.to_string());
        let drawn = drawn.and_then(|_| {
            plyfold_reference::try_render(&tree, texels, &[]).map_err(|error| error.to_string())
        });
        let pixels = match drawn {
            Ok(pixels) => pixels,
            Err(cause) => {
                self.warn(format!(
                    "{} is left out: {cause}",
                    called("pattern", pattern.id())
                ));
                return Ok(None);
            }
        };
        let image = Image::from_rgba(texels.cast_unit(), pixels, AlphaMode::Premultiplied);
        let picture = SharedImage::new(image.map_err(SvgError::limit)?);
        self.shared.tiles.pictures.insert(key, picture.clone());
        Ok(Some(picture))
    }
}

/// The columns and rows of the tiles that reach into `area`.
fn cells_under(area: Rect, to_parent: &Transform, tile: Size) -> Rect {
    let to_grid = to_parent.matrix().inverse();
    let corners = plyfold_geometry::Bounds::from(area)
        .corners()
        .map(|corner| {
            let mapped = to_grid.transform_point3(dvec3(corner.x, corner.y, 0.0));
            Point::new(mapped.x / tile.width, mapped.y / tile.height)
        });
    Rect::from_points(corners).round_out()
}
