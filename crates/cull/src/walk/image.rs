//! Images: an item for each tile that shows.

use plyfold_geometry::glam::{DVec2, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, TexelRect, rect, subtract};
use plyfold_tree::{Image, ImageContent, ImageId, LayerId, Pixels, Sampling, TILE_SIZE};

use super::{State, Walker};
use crate::summary::Node;
use crate::{Item, Paint, Style, Texels, TileForm, TileKey};

/// The longest side of an image that is too small to be worth trimming.
pub(crate) const LARGEST_SPRITE: u32 = 128;
/// With more repeats than this in view, each tile covers them all and the shader picks its pixels.
const MOST_REPEATS: f64 = 256.0;
/// In perspective the level changes across the layer; this many are at hand.
const LEVELS_IN_PERSPECTIVE: u8 = 8;
/// Stands for a range without end.
const FAR: f64 = 1e18;

/// How an image lies on a layer. The item's space is that of the texels of the first level that is read.
struct Layout<'a> {
    content: &'a ImageContent,
    image: &'a Image,
    form: TileForm,
    to_layer: Homography,
    /// The part of the image that shows, once.
    source: Bounds,
    /// The layer's rectangle.
    outline: Bounds,
    /// The texels that `source` touches.
    texels: TexelRect,
    /// All texels of the level.
    level: TexelRect,
}

impl<'a> Layout<'a> {
    fn new(content: &'a ImageContent, image: &'a Image, to_view: &Homography) -> Option<Self> {
        let (rect, all) = (Bounds::from(content.rect), Bounds::from(image.bounds()));
        let source = content.source.map_or(all, Bounds::from);
        let once = content.tile.map_or(rect, |tile| Bounds { max: rect.min + dvec2(tile.width, tile.height), ..rect });
        if source.area() <= 0.0 || rect.area() <= 0.0 {
            return None;
        }
        let to_layer = Homography::stretching(source, once);
        let is_picture = matches!(image.pixels(), Pixels::Rgba(_) | Pixels::Alpha(_));
        let wraps = content.tile.is_some() && content.source.is_none() && content.sampling != Sampling::Nearest;
        let mipmapped =
            (is_picture && content.sampling == Sampling::Mipmap).then(|| levels(image, rect, &to_layer, to_view));
        let mipmapped = mipmapped.flatten().map(|(first, count)| TileForm::Mipmapped { first, count, wrapped: wraps });
        let form = mipmapped.unwrap_or(if wraps && is_picture { TileForm::Wrapped } else { TileForm::Plain });

        let first = if let TileForm::Mipmapped { first, .. } = form { first } else { 0 };
        let to_level = Homography::scale_then_move(DVec2::splat((-f64::from(first)).exp2()), DVec2::ZERO);
        let (source, level) = (to_level.map_bounds(source), to_level.map_bounds(all).round_out().cast_unit());
        let to_layer = Homography::stretching(source, once);
        let outline = Bounds { max: source.min + source.size() * rect.size() / once.size(), ..source };
        let texels = source.round_out().cast_unit().intersection(&level)?;
        Some(Self { content, image, form, to_layer, source, outline, texels, level })
    }

    /// The item that shows `tile`, for the repeat that starts `origin` from the first.
    fn item(&self, layer: LayerId, tile: TexelRect, origin: DVec2, to_view: &Homography, style: Style) -> Item {
        let paint = Paint::Texels(self.texels_of(tile, origin));
        let item = Item::outlined(layer, paint, self.outline, self.to_layer.then(to_view), style);
        Item { color: self.content.tint.premultiplied(), ..item }
    }

    fn texels_of(&self, tile: TexelRect, origin: DVec2) -> Texels {
        let index = self.image.tiles_in(tile).next().filter(|_| self.form == TileForm::Plain);
        let is_external = matches!(self.image.pixels(), Pixels::External { .. });
        let own_revision = index.and_then(|index| self.image.tile(index)).filter(|_| !is_external);
        Texels {
            tile: TileKey { image: self.content.image, texels: tile, form: self.form },
            revision: own_revision.map_or(self.image.revision(), |tile| tile.revision),
            origin,
            source: self.texels,
            nearest: self.content.sampling == Sampling::Nearest,
            subpixel: false,
        }
    }

    /// The tiles that hold any of `texels`.
    fn tiles(&self, texels: TexelRect) -> impl Iterator<Item = TexelRect> + use<> {
        let is_external = matches!(self.image.pixels(), Pixels::External { .. });
        let (side, level) = (if is_external { Image::MAX_SIDE as i32 } else { TILE_SIZE }, self.level);
        let span = TexelRect::new(texels.min / side, texels.max.map(|edge| edge + side - 1) / side);
        let tile = move |x: i32, y: i32| rect(x * side, y * side, side, side).intersection_unchecked(&level);
        span.y_range().flat_map(move |y| span.x_range().map(move |x| tile(x, y)))
    }

    /// The part of the item's space that belongs to `tile` in the repeat at `origin`. At the layer's outline it has
    /// no end, since coverage fades out there.
    fn range(&self, tile: TexelRect, origin: DVec2, outline: Bounds) -> Bounds {
        let (own, texels) = (Bounds::from(tile), Bounds::from(self.texels));
        let min = DVec2::select(own.min.cmple(texels.min), self.source.min, own.min) + origin;
        let max = DVec2::select(own.max.cmpge(texels.max), self.source.max, own.max) + origin;
        Bounds {
            min: DVec2::select(min.cmple(outline.min + 1e-9), DVec2::splat(-FAR), min),
            max: DVec2::select(max.cmpge(outline.max - 1e-9), DVec2::splat(FAR), max),
        }
    }
}

/// The first mipmap level to read and their number, unless the image is nowhere drawn smaller than it is.
fn levels(image: &Image, rect: Bounds, to_layer: &Homography, to_view: &Homography) -> Option<(u8, u8)> {
    let to_texels = to_layer.then(to_view).inverse()?;
    let level_at = |corner: DVec2| match to_view.map_point(corner) {
        Some(pixel) => to_texels.axes_at(pixel).map(DVec2::length).into_iter().fold(0.0, f64::max).log2(),
        None => 0.0,
    };
    let [lowest, highest] = [f64::min, f64::max].map(|pick| rect.corners().map(level_at).into_iter().reduce(pick));
    let last = image.size().width.max(image.size().height).next_power_of_two().ilog2() as u8;
    // The lowest level may be between the corners.
    let (margin, count) = if to_view.has_perspective() { (1.0, LEVELS_IN_PERSPECTIVE) } else { (0.0, 2) };
    let first = ((lowest? - margin) as u8).min(last);
    (highest? > 0.0).then_some((first, count.min(last - first + 1)))
}

/// The parts of an image layer that are opaque, in the layer's space. Unless its texels land `on_grid`, samples near a
/// translucent texel are left out.
pub(crate) fn opaque_parts<'a>(
    content: &'a ImageContent,
    image: &'a Image,
    on_grid: bool,
) -> impl Iterator<Item = Bounds> {
    let (rect, all) = (Bounds::from(content.rect), Bounds::from(image.bounds()));
    let source = content.source.map_or(all, Bounds::from);
    let read =
        if content.sampling == Sampling::Mipmap { all } else { Bounds::from(source.round_out()).intersection(all) };
    let shows = content.tint.is_opaque() && source.area() > 0.0 && source.intersection(all).area() > 0.0;
    image.opaque_rects().iter().filter(move |_| shows).filter_map(move |&texels| {
        let (texels, margin) = (Bounds::from(texels), if on_grid { 0.0 } else { 0.5 });
        if texels.contains(read) {
            return Some(rect);
        }
        let min = DVec2::select(texels.min.cmple(read.min), source.min, texels.min + margin);
        let max = DVec2::select(texels.max.cmpge(read.max), source.max, texels.max - margin);
        let part = Bounds { min, max }.intersection(source);
        (content.tile.is_none() && content.sampling != Sampling::Mipmap && texels.intersection(read).area() > 0.0)
            .then(|| Homography::stretching(source, rect).map_bounds(part))
    })
}

/// The one item of a small image that neither repeats nor has mipmaps.
pub(super) fn sprite_item(
    layer: LayerId,
    content: &ImageContent,
    image: &Image,
    to_view: &Homography,
    style: Style,
) -> Option<Item> {
    Some(Layout::new(content, image, to_view)?.item(layer, image.bounds(), DVec2::ZERO, to_view, style))
}

/// The tiles that are read when all of an image is shown once, without mipmaps.
pub fn plain_tiles(id: ImageId, image: &Image, tile_analysis: bool) -> Vec<Texels> {
    let content = ImageContent::new(id, image.bounds().to_f64().cast_unit());
    let Some(layout) = Layout::new(&content, image, &Homography::IDENTITY) else { return Vec::new() };
    let tiles =
        layout.tiles(layout.texels).map(|tile| if tile_analysis { analysed(&layout, tile) } else { (tile, None) });
    let read = tiles.filter(|(tile, color)| !tile.is_empty() && color.is_none());
    read.map(|(tile, _)| layout.texels_of(tile, DVec2::ZERO)).collect()
}

impl<'a> Walker<'a> {
    pub(super) fn image(&mut self, node: Node<'a>, content: &ImageContent, state: &State) {
        let Some(image) = node.tree.image(content.image) else { return };
        let Some(layout) = Layout::new(content, image, &state.to_view) else { return };
        let pixels = state.to_view.map_bounds(content.rect.into()).round_out();
        let to_view = layout.to_layer.then(&state.to_view);
        let occluders = self.occluders(opaque_parts(content, image, to_view.keeps_grid()), state);

        if matches!(image.pixels(), Pixels::ComponentAlpha { .. }) {
            let ground = self.view.ground;
            self.tiles(node, &layout, pixels.intersection(&ground).unwrap_or_default(), true, &[], state);
            subtract(pixels, ground).for_each(|rest| self.tiles(node, &layout, rest, false, &[], state));
        } else {
            self.tiles(node, &layout, pixels, false, &occluders, state);
        }
        self.occlude(node, &occluders);
    }

    fn tiles(
        &mut self,
        node: Node<'a>,
        layout: &Layout<'_>,
        pixels: PixelRect,
        subpixel: bool,
        occluders: &[PixelRect],
        state: &State,
    ) {
        let (source, repeats) = (layout.source, layout.content.tile.is_some());
        let draw = |walker: &mut Self, tile: TexelRect, origin: DVec2, wraps: bool| {
            let (tile, color) = if walker.options.tile_analysis { analysed(layout, tile) } else { (tile, None) };
            if !tile.intersects(&layout.texels) {
                return;
            }
            let mut item = layout.item(node.id, tile, origin, &state.to_view, state.style);
            let range = layout.range(tile, origin, if wraps { source } else { layout.outline });
            let mut pixels = pixels;
            if item.to_view.preserves_axes() && !wraps {
                pixels = pixels.intersection_unchecked(&item.to_view.map_bounds(range).round_to_centers());
            } else if range.size().min_element() < 2.0 * FAR {
                item.range = Some(range);
                if !wraps {
                    let near = item.to_view.map_bounds(range.intersection(layout.outline)).inflated(DVec2::ONE);
                    pixels = pixels.intersection_unchecked(&near.round_out());
                }
            }
            item.period = wraps.then_some(source);
            match (color, &mut item.paint) {
                (Some(color), _) => (item.paint, item.color) = (Paint::Color, item.color * color),
                (_, Paint::Texels(texels))
                    if matches!(layout.form, TileForm::Wrapped | TileForm::Mipmapped { wrapped: true, .. }) =>
                {
                    // Repeats are filtered into each other, but not around the outline.
                    let inside = layout.outline.translated(-origin).round_out().cast_unit();
                    let around = texels.source.inflate(1, 1);
                    texels.source = if wraps { around } else { around.intersection_unchecked(&inside) };
                }
                (_, Paint::Texels(texels)) => texels.subpixel = subpixel,
                _ => {}
            }
            // Of tiles that share their pixels, none may replace them.
            let occluders = if item.range.is_some() { &[] } else { occluders };
            walker.emit(item, pixels, occluders, state);
        };

        let mut all_tiles = layout.tiles(layout.texels);
        if let (Some(only), None) = (all_tiles.next(), all_tiles.next()) {
            return draw(self, only, DVec2::ZERO, repeats);
        }
        let from_view = layout.to_layer.then(&state.to_view).inverse();
        let (Some(needed), Some(from_view)) = (self.needed(pixels, state), from_view) else { return };
        let shown = from_view.map_bounds(needed.into()).clamped_to(layout.outline);
        let last = if repeats { (layout.outline.size() / source.size() - 1e-9).ceil() - 1.0 } else { DVec2::ZERO };
        let [from, to] = [shown.min, shown.max].map(|at| ((at - source.min) / source.size()).floor().min(last));
        if (to - from + 1.0).element_product() > MOST_REPEATS {
            return layout.tiles(layout.texels).for_each(|tile| draw(self, tile, DVec2::ZERO, true));
        }
        for y in from.y as i64..=to.y as i64 {
            for x in from.x as i64..=to.x as i64 {
                let origin = dvec2(x as f64, y as f64) * source.size();
                let texels =
                    shown.translated(-origin).clamped_to(layout.texels.into()).inflated(DVec2::ONE).round_out();
                let Some(texels) = texels.cast_unit().intersection(&layout.texels) else { continue };
                layout.tiles(texels).for_each(|tile| draw(self, tile, origin, false));
            }
        }
    }
}

/// The part of a tile that is not empty, and its colour if it has only one.
fn analysed(layout: &Layout<'_>, tile: TexelRect) -> (TexelRect, Option<Vec4>) {
    let image = layout.image;
    let is_picture = matches!(image.pixels(), Pixels::Rgba(_) | Pixels::Alpha(_));
    let measured = image.tiles_in(tile).next().and_then(|index| image.tile(index));
    let Some(measured) = measured.filter(|_| is_picture && layout.form == TileForm::Plain) else { return (tile, None) };
    let is_small = image.size().width.max(image.size().height) <= LARGEST_SPRITE && !measured.ink.is_empty();
    let color = measured.color.map(|color| Vec4::from(color.map(f32::from)) / 255.0);
    (if is_small { tile } else { measured.ink }, color)
}
