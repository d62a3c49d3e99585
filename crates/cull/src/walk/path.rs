//! The items of a path.
//!
//! A small shape is one quad that reads its table of edges. Any other is an item for the strips on
//! each sheet, and one of plain colour for all its solids, which occlude. None of these overlap, so
//! effects apply to them as to one item, and a shape needs no view.

use plyfold_geometry::glam::Vec4;
use plyfold_geometry::{Color, Homography, PixelRect, PixelVector, TexelRect};
use plyfold_paths::{OnSheet, Raster, SHEET_SIDE, Shape, Table};
use plyfold_tree::{LayerId, PathContent};

use super::brush;
use super::canvas::Canvas;
use super::frame::Frame;
use super::state::State;
use crate::{Item, Paint, Piece, SpriteSource, Texels, TileForm};

/// Adds the stroke, and the fill behind it.
#[inline(never)]
pub(super) fn add(frame: &mut Frame<'_>, layer: LayerId, content: &PathContent, state: &State) {
    let stroke = Shape::stroke_of(content).zip(content.stroke_brush());
    let fill = Shape::fill_of(content).zip(content.fill_brush());
    for (shape, brush) in [stroke, fill].iter().flatten() {
        if !brush.is_clear() {
            brush::draw_with(frame, brush, state, |frame, color, state| {
                add_shape(frame, layer, shape, color, state);
            });
        }
    }
}

pub(super) fn add_shape(
    frame: &mut Frame<'_>,
    layer: LayerId,
    shape: &Shape,
    color: Color,
    state: &State,
) {
    let bounds = shape.bounds();
    let Some(needed) = frame.canvas.needed(state.pixels_of(bounds), state) else {
        return;
    };
    let ink = Ink {
        layer,
        color: color.premultiplied(),
        state,
    };
    let (canvas, paths) = (&mut frame.canvas, &mut frame.images.paths);
    if frame.options.path_tables
        && Table::suits(bounds.size(), &state.to_view)
        && let Some(table) = paths.table(shape)
    {
        return ink.add_table(canvas, table);
    }
    let coverage = paths.coverage(shape, &state.to_view, needed);
    let in_raster = needed.translate(-coverage.anchor);
    for raster in coverage.rasters {
        if raster.window.intersects(&in_raster) {
            for sheet in &raster.sheets {
                ink.add_strips(canvas, sheet, coverage.anchor, needed);
            }
            ink.add_solids(canvas, raster, coverage.anchor, needed);
        }
    }
}

/// How a shape is drawn.
struct Ink<'a> {
    layer: LayerId,
    color: Vec4,
    state: &'a State,
}

impl Ink<'_> {
    /// An item in the space of the view.
    fn item(&self, paint: Paint) -> Item {
        Item {
            color: self.color,
            ..Item::new(self.layer, paint, Homography::IDENTITY, self.state.style)
        }
    }

    fn add_table(&self, canvas: &mut Canvas<'_>, table: &Table) {
        let SpriteSource { texels, shown } = SpriteSource::of_table(table.image, table.texels);
        let item = Item {
            to_view: Homography::stretching(shown, table.place).then(&self.state.to_view),
            outline: Some(shown),
            ..self.item(Paint::Texels(texels))
        };
        canvas.add(item, self.state.pixels_of(table.place), self.state);
    }

    fn add_strips(
        &self,
        canvas: &mut Canvas<'_>,
        sheet: &OnSheet,
        anchor: PixelVector,
        needed: PixelRect,
    ) {
        let all = TexelRect::from_size([SHEET_SIDE as i32; 2].into());
        let texels = Texels::all_of(sheet.sheet, all, TileForm::Plain);
        canvas.add_sparse(self.item(Paint::Strips(texels)), needed, |open, pieces| {
            for strip in sheet.within(open.translate(-anchor)) {
                let whole = strip.pixels.translate(anchor);
                let pixels = whole.intersection_unchecked(&open);
                let (skipped, [x, y]) = (pixels.min - whole.min, strip.texel);
                pieces.push(Piece {
                    texel: [x + skipped.x as u8, y + skipped.y as u8],
                    ..self.state.blended_piece(pixels)
                });
            }
        });
    }

    fn add_solids(
        &self,
        canvas: &mut Canvas<'_>,
        raster: &Raster,
        anchor: PixelVector,
        needed: PixelRect,
    ) {
        let solids = raster.solids.iter().map(|solid| solid.translate(anchor));
        let solids = solids.filter(|solid| solid.intersects(&needed));
        let item = self.item(Paint::Color);
        canvas.add_solids(item, solids, self.color.w == 1.0, self.state);
    }
}
