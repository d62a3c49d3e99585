//! Images: an item for each tile that shows, and for each repeat of it.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, TexelRect, subtract};
use plyfold_model::{Node, opaque_parts};
use plyfold_tree::{ImageContent, LayerId, Pixels};

use super::canvas::Canvas;
use super::frame::Frame;
use super::state::State;
use crate::layout::{FAR, Layout, TileRead};
use crate::{Paint, TileForm};

/// With more repeats than this in view, each tile covers them all and the shader picks its pixels.
const MOST_REPEATS: f64 = 256.0;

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
    let Some(image) = frame.images.hold(content.image) else {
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
    let canvas = &mut frame.canvas;
    let opaque = opaque_parts(content, image, layout.to_view.keeps_grid());
    let occluders = canvas.occluders(opaque, state);
    let whole = Area {
        layer: node.id,
        layout,
        outline,
        state,
        pixels: state.pixels_of(rect),
        occluders: &occluders,
        analyses_tiles: frame.options.tile_analysis,
        is_subpixel: false,
    };
    if matches!(image.pixels(), Pixels::ComponentAlpha { .. }) {
        let part = |pixels, is_subpixel| Area {
            pixels,
            is_subpixel,
            occluders: &[],
            ..whole
        };
        let opaque = canvas.view.opaque;
        let over_opaque = whole.pixels.intersection(&opaque).unwrap_or_default();
        part(over_opaque, true).add_tiles(canvas);
        subtract(whole.pixels, opaque).for_each(|rest| part(rest, false).add_tiles(canvas));
    } else {
        whole.add_tiles(canvas);
    }
    canvas.occlude(node.id, &occluders);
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
    analyses_tiles: bool,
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

impl Area<'_> {
    fn add_tiles(&self, canvas: &mut Canvas<'_>) {
        let layout = self.layout;
        let does_repeat = layout.content.tile.is_some();
        if let Some(only) = layout.only_tile() {
            let repeats = if does_repeat {
                Repeats::All
            } else {
                Repeats::One(DVec2::ZERO)
            };
            return self.add_tile(canvas, only, repeats);
        }

        let needed = canvas.needed(self.pixels, self.state);
        let (Some(needed), Some(from_view)) = (needed, layout.to_view.inverse()) else {
            return;
        };
        let shown = from_view
            .map_bounds(needed.into())
            .clamped_to(layout.outline);
        let period = layout.source.size();
        let last = if does_repeat {
            (layout.outline.size() / period - 1e-9).ceil() - 1.0
        } else {
            DVec2::ZERO
        };
        let repeat_at = |at: DVec2| ((at - layout.source.min) / period).floor().min(last);
        let (from, to) = (repeat_at(shown.min), repeat_at(shown.max));
        if (to - from + 1.0).element_product() > MOST_REPEATS {
            for tile in layout.tiles(layout.texels) {
                self.add_tile(canvas, tile, Repeats::All);
            }
            return;
        }
        for y in from.y as i64..=to.y as i64 {
            for x in from.x as i64..=to.x as i64 {
                let origin = dvec2(x as f64, y as f64) * period;
                let in_repeat = shown.translated(-origin).clamped_to(layout.texels.into());
                let read: TexelRect = in_repeat.inflated(DVec2::ONE).round_out().cast_unit();
                let Some(read) = read.intersection(&layout.texels) else {
                    continue;
                };
                for tile in layout.tiles(read) {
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
        } = layout.read(tile, origin, self.analyses_tiles);
        let tile = texels.tile.texels;
        if !tile.intersects(&layout.texels) {
            return;
        }
        if matches!(
            layout.form,
            TileForm::Wrapped | TileForm::Mipmapped { wrapped: true, .. }
        ) {
            // Repeats are filtered into each other, but not around the outline.
            texels.source = texels.source.inflate(1, 1);
            if !wraps {
                let inside = layout.outline.translated(-origin).round_out().cast_unit();
                texels.source = texels.source.intersection_unchecked(&inside);
            }
        } else {
            texels.subpixel = self.is_subpixel;
        }
        let mut item = layout.item(self.layer, texels, self.state.style);
        item.outline = Some(self.outline);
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
}
