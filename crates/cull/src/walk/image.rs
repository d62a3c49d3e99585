//! Images: which items draw them.
//!
//! As a rule there is an item for each tile that shows, and for each repeat of it. An image that
//! shows small departs from that in one of three ways:
//!
//! | If | Then |
//! | --- | --- |
//! | it is mipmapped | its tiles are cells of a [mosaic](crate::Mosaic), in the levels that are read |
//! | it repeats often | one item reads all cells of a mosaic, and the shader wraps around |
//! | its tiles would take too much | it is [presampled](crate::shrink), in squares of pixels |
//!
//! In perspective the near part may need one thing and the far part another. Then the layer's pixels
//! are halved until each part needs only one. Each way gives the same picture, so the parts meet
//! without a seam.

use std::hash::{Hash, Hasher};

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, PixelVector, TexelRect, area, subtract};
use plyfold_model::{Node, opaque_parts};
use plyfold_tree::{ImageContent, LayerId, Pixels, Sampling};

use super::canvas::Canvas;
use super::frame::Frame;
use super::look::{hash_map, hash_numbers, hasher};
use super::state::State;
use crate::grid::{anchor_of, offset};
use crate::layout::{FAR, Layout, TileRead};
use crate::shrink::{Allowance, Shrink};
use crate::{
    CullOptions, Details, Item, Paint, SampleGrid, Sprites, Texels, TileForm, TileKey, Tiling,
};

/// With more repeats than this in view, none gets items of its own.
const MOST_REPEATS: f64 = 256.0;
/// The same from this many repeats on, if they would take more than this many items.
const SEVERAL_REPEATS: f64 = 9.0;
const MOST_ITEMS: f64 = 1024.0;
/// The records of this many patches fill half of the smallest window of constants.
const MOST_PATCHES_IN_A_MOSAIC: i32 = 256;
/// A part of a layer in perspective is halved if its mipmap shrinks this many times more in one
/// place than in another, since all of it would hold the largest level.
const WIDEST_SPREAD: f64 = 3.0;
/// No side of this many pixels or fewer is halved.
const SHORTEST_SIDE: i32 = 32;
/// The side of the squares of pixels that are presampled together.
const SQUARE_SIDE: i32 = 128;

#[inline]
pub(super) fn add(frame: &mut Frame<'_>, node: Node<'_>, content: &ImageContent, state: &State) {
    add_part(frame, node, content, content.rect.into(), state);
}

/// Adds an image that is a part of the rectangle `whole`, and is anti-aliased only at the edges of
/// that. The state must keep it to its own pixels.
pub(super) fn add_part(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    content: &ImageContent,
    whole: Bounds,
    state: &State,
) {
    let Some((image, allowance)) = frame.images.hold_with_allowance(content.image) else {
        return;
    };
    let Some(layout) = &Layout::new(content, image, &state.to_view) else {
        return;
    };
    let rect = Bounds::from(content.rect);
    let outline = if whole == rect {
        layout.outline
    } else {
        Homography::stretching(rect, layout.outline).map_bounds(whole)
    };
    let opaque = opaque_parts(content, image, layout.to_view.keeps_grid());
    let occluders = frame.canvas.occluders(opaque, state);
    let sink = &mut Sink {
        canvas: &mut frame.canvas,
        details: frame.details,
        allowance,
    };
    let whole = Area {
        layer: node.id,
        layout,
        outline,
        state,
        pixels: state.pixels_of(rect),
        occluders: &occluders,
        options: frame.options,
        is_subpixel: false,
    };
    if matches!(image.pixels(), Pixels::ComponentAlpha { .. }) {
        let part = |pixels, is_subpixel| Area {
            pixels,
            is_subpixel,
            occluders: &[],
            ..whole
        };
        let opaque = sink.canvas.view.opaque;
        let over_opaque = whole.pixels.intersection(&opaque).unwrap_or_default();
        part(over_opaque, true).add(sink);
        subtract(whole.pixels, opaque).for_each(|rest| part(rest, false).add(sink));
    } else {
        whole.add(sink);
    }
    frame.canvas.occlude(node.id, &occluders);
}

/// Whether the tiles that a chunk reads are worth their memory. If so, they are counted as spent.
#[inline]
pub(super) fn affords(allowance: &mut Allowance, sprites: &Sprites, stretch: f64) -> bool {
    let Some(most_density) = allowance.most_density() else {
        return true;
    };
    let texels: f64 = sprites.sources.iter().map(|it| it.shown.area()).sum();
    let pixels = f64::from(sprites.areas.own) * stretch * stretch;
    let is_affordable = texels <= most_density * pixels;
    if is_affordable {
        allowance.spend(texels / pixels, pixels);
    }
    is_affordable
}

/// The parts of the frame that an image adds to.
struct Sink<'a, 'frame> {
    canvas: &'a mut Canvas<'frame>,
    details: &'a mut Details,
    allowance: &'a mut Allowance,
}

/// Pixels of an image layer that are all drawn in the same way.
#[derive(Clone, Copy)]
struct Area<'a> {
    layer: LayerId,
    layout: &'a Layout<'a>,
    /// What is anti-aliased, in the space of the items.
    outline: Bounds,
    state: &'a State,
    pixels: PixelRect,
    occluders: &'a [PixelRect],
    options: &'a CullOptions,
    /// Whether each channel of component alpha keeps its own coverage.
    is_subpixel: bool,
}

/// Which repeats of the image an item draws.
#[derive(Clone, Copy, PartialEq)]
enum Repeats {
    /// The one that starts this far from the first, in texels.
    One(DVec2),
    /// All of them: the shader wraps around.
    All,
}

/// Choosing the way.
impl Area<'_> {
    #[inline]
    fn add(&self, sink: &mut Sink<'_, '_>) {
        let layout = self.layout;
        let may_presample = layout.can_be_presampled() && sink.allowance.most_density().is_some();
        if !may_presample && layout.content.sampling != Sampling::Mipmap {
            return self.add_tiles(sink);
        }
        if let Some(shown) = self.shown(sink.canvas)
            && let Some(to_texels) = layout.to_view.inverse()
        {
            // However densely it repeats, its tiles hold each texel once.
            let mean_density = f64::from(layout.texels.area()) / area(&shown) as f64;
            self.add_by_size(sink, &to_texels, mean_density);
        }
    }

    /// Adds it in the way that suits the size at which it shows.
    fn add_by_size(&self, sink: &mut Sink<'_, '_>, to_texels: &Homography, mean_density: f64) {
        let shown = self.shown(sink.canvas);
        let Some(shown) = shown.filter(|&shown| self.reaches(shown, to_texels)) else {
            return;
        };
        let Some(Shrink { step, density }) = Shrink::over(shown, to_texels) else {
            return;
        };
        let is_mipmapped = self.layout.content.sampling == Sampling::Mipmap && step.most > 1.0;
        let layout = &if is_mipmapped {
            self.layout.mipmapped(step)
        } else {
            *self.layout
        };
        let most_density = sink.allowance.most_density();
        let most_density = most_density.filter(|_| layout.can_be_presampled());
        let is_too_dense =
            |density: f64| most_density.is_some_and(|most| density.min(mean_density) > most);

        let is_uneven = if is_mipmapped {
            step.most > WIDEST_SPREAD * step.least.max(1.0) && layout.only_tile().is_none()
        } else {
            is_too_dense(density.least) != is_too_dense(density.most)
        };
        if is_uneven && let Some(halves) = halves(shown, to_texels) {
            for pixels in halves {
                Self { pixels, ..*self }.add_by_size(sink, to_texels, mean_density);
            }
        } else if is_too_dense(density.most) {
            self.add_presampled(sink, to_texels);
        } else {
            if most_density.is_some() {
                let density = density.most.min(mean_density);
                sink.allowance.spend(density, area(&shown) as f64);
            }
            Area { layout, ..*self }.add_tiles(sink);
        }
    }

    fn add_tiles(&self, sink: &mut Sink<'_, '_>) {
        let (layout, options) = (self.layout, self.options);
        if let Some(only) = layout.only_tile() {
            let repeats = match layout.content.tile {
                Some(_) => Repeats::All,
                None => Repeats::One(DVec2::ZERO),
            };
            return self.add_tile(sink.canvas, only, repeats);
        }

        let (Some(shown), Some(to_texels)) = (self.shown(sink.canvas), layout.to_view.inverse())
        else {
            return;
        };
        let repeats = self.repeats_in(self.part_under(shown, &to_texels)).area();
        let items = repeats * f64::from(layout.tile_count());
        if repeats > MOST_REPEATS || (repeats >= SEVERAL_REPEATS && items > MOST_ITEMS) {
            let layout = &layout.joined();
            if options.repeat_mosaics && layout.patch_count() <= MOST_PATCHES_IN_A_MOSAIC {
                return Area { layout, ..*self }.add_tile(sink.canvas, layout.texels, Repeats::All);
            }
            if options.repeat_mosaics && options.presampling && layout.can_be_presampled() {
                return self.add_presampled(sink, &to_texels);
            }
        }
        if repeats > MOST_REPEATS {
            // Each tile covers all repeats, and the shader picks its pixels.
            for tile in layout.tiling.tiles(layout.texels) {
                self.add_tile(sink.canvas, tile, Repeats::All);
            }
        } else {
            self.add_each_repeat(sink.canvas, &to_texels);
        }
    }

    /// The pixels that choose the way, if any is needed. They are all that are on the output, so
    /// that a small damage does not ask for other texels than the GPU holds.
    fn shown(&self, canvas: &Canvas<'_>) -> Option<PixelRect> {
        let needed = canvas.needed(self.pixels, self.state)?;
        let on_output = self.pixels.intersection(&canvas.view.extent);
        Some(needed.union(&on_output.unwrap_or(needed)))
    }

    /// Whether the image may touch any of `pixels`.
    fn reaches(&self, pixels: PixelRect, to_texels: &Homography) -> bool {
        let near = Bounds::from(pixels).inflated(DVec2::ONE);
        to_texels.map_bounds(near).touches(self.layout.outline)
    }

    /// The part of the items' space that `pixels` show.
    fn part_under(&self, pixels: PixelRect, to_texels: &Homography) -> Bounds {
        let under = to_texels.map_bounds(pixels.into());
        under.clamped_to(self.layout.outline)
    }

    /// The columns and rows of the repeats in a part of the items' space.
    fn repeats_in(&self, part: Bounds) -> Bounds {
        let layout = self.layout;
        let period = layout.source.size();
        let last = match layout.content.tile {
            Some(_) => (layout.outline.size() / period - 1e-9).ceil() - 1.0,
            None => DVec2::ZERO,
        };
        let repeat_at = |at: DVec2| ((at - layout.source.min) / period).floor().min(last);
        Bounds {
            min: repeat_at(part.min),
            max: repeat_at(part.max) + 1.0,
        }
    }
}

/// Items.
impl Area<'_> {
    fn add_each_repeat(&self, canvas: &mut Canvas<'_>, to_texels: &Homography) {
        let layout = self.layout;
        let Some(needed) = canvas.needed(self.pixels, self.state) else {
            return;
        };
        let part = self.part_under(needed, to_texels);
        let repeats = self.repeats_in(part);
        for y in repeats.min.y as i64..repeats.max.y as i64 {
            for x in repeats.min.x as i64..repeats.max.x as i64 {
                let origin = dvec2(x as f64, y as f64) * layout.source.size();
                let in_repeat = part.translated(-origin).clamped_to(layout.texels.into());
                let read: TexelRect = in_repeat.inflated(DVec2::ONE).round_out().cast_unit();
                let Some(read) = read.intersection(&layout.texels) else {
                    continue;
                };
                for tile in layout.tiling.tiles(read) {
                    self.add_tile(canvas, tile, Repeats::One(origin));
                }
            }
        }
    }

    fn add_tile(&self, canvas: &mut Canvas<'_>, tile: TexelRect, repeats: Repeats) {
        let layout = self.layout;
        let (origin, wraps) = match repeats {
            Repeats::One(origin) => (origin, false),
            Repeats::All => (DVec2::ZERO, true),
        };
        let TileRead {
            mut texels,
            only_color,
        } = layout.read(tile, origin, self.options.tile_analysis);
        let tile = texels.tile.texels;
        if !tile.intersects(&layout.texels) {
            return;
        }
        if layout.is_wrapped() {
            // Repeats are filtered into each other, but not around the outline.
            texels.source = texels.source.inflate(1, 1);
            if !wraps {
                let inside = layout.outline.translated(-origin).round_out().cast_unit();
                texels.source = texels.source.intersection_unchecked(&inside);
            }
        } else {
            texels.subpixel = self.is_subpixel;
        }
        let mut item = self.item(texels);
        item.period = wraps.then_some(layout.source);
        if let Some(color) = only_color {
            item.paint = Paint::Color;
            item.color *= color;
        }

        // Each pixel belongs to one tile. The CPU cuts there if it can, and else the shader does.
        let outline = if wraps { layout.source } else { layout.outline };
        let range = layout.range(tile, origin, outline);
        let mut pixels = self.pixels;
        if item.to_view.preserves_axes() && !wraps {
            let own = item.to_view.map_bounds(range).round_to_centers();
            pixels = pixels.intersection_unchecked(&own);
        } else if range.size().min_element() < 2.0 * FAR {
            item.range = Some(range);
            if !wraps {
                let near = item.to_view.map_bounds(range.intersection(layout.outline));
                pixels = pixels.intersection_unchecked(&near.inflated(DVec2::ONE).round_out());
            }
        }
        // Of tiles whose quads share pixels, none may replace them.
        let occluders = if item.range.is_some() {
            &[]
        } else {
            self.occluders
        };
        canvas.add_with_occluders(item, pixels, occluders, self.state);
    }

    /// An item for each square of pixels that is needed. The squares move with the layer, so they
    /// hold the same colours after a move by whole pixels.
    fn add_presampled(&self, sink: &mut Sink<'_, '_>, to_texels: &Homography) {
        let Some(needed) = sink.canvas.needed(self.pixels, self.state) else {
            return;
        };
        let layout = self.layout;
        let squares = Tiling {
            corner: anchor_of(&layout.to_view).to_array().into(),
            side: SQUARE_SIDE,
            within: self.pixels.cast_unit(),
        };
        for square in squares.tiles(needed.cast_unit()) {
            let pixels = square.cast_unit();
            if !self.reaches(pixels, to_texels) {
                continue;
            }
            let origin = offset(pixels.min.to_vector());
            let grid = SampleGrid {
                to_texels: Homography::translation(origin).then(to_texels),
                outline: self.outline,
                period: layout.content.tile.map(|_| layout.source),
                source: layout.texels,
                wrapped: layout.is_wrapped(),
                nearest: layout.content.sampling == Sampling::Nearest,
            };
            let (key, all) = (key_of(&grid), TexelRect::from_size(square.size()));
            sink.details.sample_grids.insert(key, grid);
            let item = self.item(Texels {
                tile: TileKey {
                    image: layout.content.image,
                    texels: all,
                    form: TileForm::Presampled(key),
                },
                revision: layout.image.revision(),
                origin,
                source: all,
                nearest: false,
                subpixel: self.is_subpixel,
            });
            sink.canvas
                .add_with_occluders(item, pixels, self.occluders, self.state);
        }
    }

    #[inline]
    fn item(&self, texels: Texels) -> Item {
        Item {
            outline: Some(self.outline),
            ..self.layout.item(self.layer, texels, self.state.style)
        }
    }
}

/// Halves `pixels` across the side along which the depth changes more, unless that is short.
fn halves(pixels: PixelRect, to_texels: &Homography) -> Option<[PixelRect; 2]> {
    let slope = to_texels.matrix().row(2).abs();
    let (mut first, mut second) = (pixels, pixels);
    let (width, height) = (pixels.width(), pixels.height());
    let side = if slope.x * f64::from(width) > slope.y * f64::from(height) {
        first.max.x -= width / 2;
        second.min.x = first.max.x;
        width
    } else {
        first.max.y -= height / 2;
        second.min.y = first.max.y;
        height
    };
    (side > SHORTEST_SIDE && to_texels.has_perspective()).then_some([first, second])
}

/// Equal for grids that give the same colours.
fn key_of(grid: &SampleGrid) -> u64 {
    let mut hasher = hasher();
    hash_map(&grid.to_texels, PixelVector::zero(), &mut hasher);
    for Bounds { min, max } in [grid.outline].into_iter().chain(grid.period) {
        hash_numbers([min.x, min.y, max.x, max.y], &mut hasher);
    }
    (grid.source, grid.wrapped, grid.nearest).hash(&mut hasher);
    hasher.finish()
}
