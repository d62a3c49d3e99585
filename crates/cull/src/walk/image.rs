//! Images: an item for each tile that shows.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{PixelRect, TexelRect, subtract};
use plyfold_tree::{ImageContent, Pixels};

use super::{State, Walker};
use crate::layout::{FAR, Layout, opaque_parts};
use crate::summary::Node;
use crate::{Paint, TileForm};

/// With more repeats than this in view, each tile covers them all and the shader picks its pixels.
const MOST_REPEATS: f64 = 256.0;

impl<'a> Walker<'a> {
    pub(super) fn image(&mut self, node: Node<'a>, content: &ImageContent, state: &State) {
        let Some(image) = node.tree.image(content.image) else {
            return;
        };
        let Some(layout) = Layout::new(content, image, &state.to_view) else {
            return;
        };
        let pixels = state.to_view.map_bounds(content.rect.into()).round_out();
        let occluders = self.occluders(
            opaque_parts(content, image, layout.to_view.keeps_grid()),
            state,
        );

        if matches!(image.pixels(), Pixels::ComponentAlpha { .. }) {
            let ground = self.view.ground;
            self.tiles(
                node,
                &layout,
                pixels.intersection(&ground).unwrap_or_default(),
                true,
                &[],
                state,
            );
            subtract(pixels, ground)
                .for_each(|rest| self.tiles(node, &layout, rest, false, &[], state));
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
            let (texels, color) = layout.read(tile, origin, walker.options.tile_analysis);
            let tile = texels.tile.texels;
            if !tile.intersects(&layout.texels) {
                return;
            }
            let mut item = layout.item(node.id, texels, state.style);
            let range = layout.range(tile, origin, if wraps { source } else { layout.outline });
            let mut pixels = pixels;
            if item.to_view.preserves_axes() && !wraps {
                pixels = pixels
                    .intersection_unchecked(&item.to_view.map_bounds(range).round_to_centers());
            } else if range.size().min_element() < 2.0 * FAR {
                item.range = Some(range);
                if !wraps {
                    let near = item
                        .to_view
                        .map_bounds(range.intersection(layout.outline))
                        .inflated(DVec2::ONE);
                    pixels = pixels.intersection_unchecked(&near.round_out());
                }
            }
            item.period = wraps.then_some(source);
            match (color, &mut item.paint) {
                (Some(color), _) => (item.paint, item.color) = (Paint::Color, item.color * color),
                (_, Paint::Texels(texels))
                    if matches!(
                        layout.form,
                        TileForm::Wrapped | TileForm::Mipmapped { wrapped: true, .. }
                    ) =>
                {
                    // Repeats are filtered into each other, but not around the outline.
                    let inside = layout.outline.translated(-origin).round_out().cast_unit();
                    let around = texels.source.inflate(1, 1);
                    texels.source = if wraps {
                        around
                    } else {
                        around.intersection_unchecked(&inside)
                    };
                }
                (_, Paint::Texels(texels)) => texels.subpixel = subpixel,
                _ => {}
            }
            // Of tiles that share their pixels, none may replace them.
            let occluders = if item.range.is_some() { &[] } else { occluders };
            walker.emit(item, pixels, occluders, state);
        };

        if let Some(only) = layout.only_tile() {
            return draw(self, only, DVec2::ZERO, repeats);
        }
        let from_view = layout.to_view.inverse();
        let (Some(needed), Some(from_view)) = (self.needed(pixels, state), from_view) else {
            return;
        };
        let shown = from_view
            .map_bounds(needed.into())
            .clamped_to(layout.outline);
        let last = if repeats {
            (layout.outline.size() / source.size() - 1e-9).ceil() - 1.0
        } else {
            DVec2::ZERO
        };
        let [from, to] =
            [shown.min, shown.max].map(|at| ((at - source.min) / source.size()).floor().min(last));
        if (to - from + 1.0).element_product() > MOST_REPEATS {
            return layout
                .tiles(layout.texels)
                .for_each(|tile| draw(self, tile, DVec2::ZERO, true));
        }
        for y in from.y as i64..=to.y as i64 {
            for x in from.x as i64..=to.x as i64 {
                let origin = dvec2(x as f64, y as f64) * source.size();
                let texels = shown
                    .translated(-origin)
                    .clamped_to(layout.texels.into())
                    .inflated(DVec2::ONE)
                    .round_out();
                let Some(texels) = texels.cast_unit().intersection(&layout.texels) else {
                    continue;
                };
                layout
                    .tiles(texels)
                    .for_each(|tile| draw(self, tile, origin, false));
            }
        }
    }
}
