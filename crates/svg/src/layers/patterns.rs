//! Patterns.
//!
//! A shape within one tile, as drawing programs make for an image fill, holds the layers of that
//! tile. Any other repeats a picture of it, as in a browser. Layers would leave seams between tiles.

use std::sync::Arc;

use plyfold_geometry::glam::dvec3;
use plyfold_geometry::{Bounds, Color, PixelSize, Point, Rect, Size, Transform};
use plyfold_tree::{AlphaMode, Image, ImageContent, Layer, Sampling, SharedImage, Tree};
use rustc_hash::FxHashMap;
use usvg::Pattern;

use super::{Builder, Parent, Result, called, convert};
use crate::{SvgError, limits};

/// A picture has so many texels across a pixel, so that it bears some zoom.
const TEXELS_TO_A_PIXEL: f64 = 2.0;
const LONGEST_PICTURE_SIDE: f64 = 2048.0;
/// Pictures are drawn on the CPU. After so many texels, those that follow are coarse.
const FINE_TEXELS: u64 = 1 << 23;
const LONGEST_COARSE_SIDE: f64 = 256.0;
/// A shape that reaches into a tile by less than this share of it does so by a rounding.
const SLIVER: f64 = 1e-4;

/// By the address of their pattern, and their size.
pub(super) type Pictures = FxHashMap<(*const Pattern, PixelSize), SharedImage>;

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
        let cells = cells_under(area, &to_parent, size);
        let covered = cells.scale(size.width, size.height);
        if cells.area() <= 1.0 {
            let to_grid = Transform::translate(covered.min.x, covered.min.y);
            let tile = Layer::group().with_transform(to_grid.then(to_parent));
            let tile = self.insert(parent, tile.with_clip(Rect::from_size(size)))?;
            return self.children(tile, pattern.root(), Transform::IDENTITY);
        }
        let grid = self.insert(parent, Layer::group().with_transform(to_parent))?;
        if let Some(picture) = self.picture(grid, pattern, size)? {
            let content = ImageContent::new(self.image_id(&picture), covered);
            self.insert(
                grid,
                Layer::new(content.with_tile(size).with_sampling(Sampling::Mipmap)),
            )?;
        }
        Ok(())
    }

    fn picture(
        &mut self,
        grid: Parent,
        pattern: &Arc<Pattern>,
        size: Size,
    ) -> Result<Option<SharedImage>> {
        let wanted = (size * grid.scale * TEXELS_TO_A_PIXEL).round();
        let wanted = wanted.clamp(Size::splat(1.0), Size::splat(LONGEST_PICTURE_SIDE));
        let key = (Arc::as_ptr(pattern), wanted.to_u32().cast_unit());
        if let Some(picture) = self.shared.pictures.get(&key) {
            return Ok(Some(picture.clone()));
        }
        let Size { width, height, .. } = self.afford_picture(wanted)?;
        let texels = PixelSize::new(width as u32, height as u32);
        self.shared.gathered.images.count(texels.cast_unit());
        self.shared.gathered.images.check_texels()?;

        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        let mut builder = Builder::new(&mut tree, self.shared);
        let to_texels = Transform::scale(width / size.width, height / size.height);
        let root = builder.root(grid.depth, 1.0 / TEXELS_TO_A_PIXEL);
        let tile = builder.insert(root, Layer::group().with_transform(to_texels))?;
        builder.children(tile, pattern.root(), Transform::IDENTITY)?;
        let pixels = match plyfold_reference::try_render(&tree, texels, &[]) {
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
        self.shared.pictures.insert(key, picture.clone());
        Ok(Some(picture))
    }

    /// The size that the next picture may have.
    fn afford_picture(&mut self, wanted: Size) -> Result<Size> {
        let coarse = wanted.min(Size::splat(LONGEST_COARSE_SIDE));
        let is_coarse = self.shared.pattern_texels >= FINE_TEXELS && coarse != wanted;
        if is_coarse {
            self.warn("its patterns are so large that some are drawn coarsely".to_owned());
        }
        let size = if is_coarse { coarse } else { wanted };
        self.shared.pattern_texels += size.area() as u64;
        if self.shared.pattern_texels > limits::PATTERN_TEXELS {
            return Err(SvgError::limit(format!(
                "its patterns have more texels than the limit of {}",
                limits::PATTERN_TEXELS
            )));
        }
        Ok(size)
    }
}

/// The columns and rows of the tiles that reach into `area`.
fn cells_under(area: Rect, to_parent: &Transform, tile: Size) -> Rect {
    let to_grid = to_parent.matrix().inverse();
    let corners = Bounds::from(area).corners().map(|corner| {
        let mapped = to_grid.transform_point3(dvec3(corner.x, corner.y, 0.0));
        Point::new(mapped.x / tile.width, mapped.y / tile.height)
    });
    let reach = Rect::from_points(corners);
    let sliver = reach.size().min(Size::splat(1.0)) * SLIVER;
    reach.inflate(-sliver.width, -sliver.height).round_out()
}
