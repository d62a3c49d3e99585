//! Pictures of how a frame was drawn.

use plyfold_geometry::{Color, PixelRect, PixelSize, rect};

use super::marks::{Marks, OutputQuad};
use super::sketch::Sketch;
use crate::{Compositor, Error};

/// A picture of how the last frame was drawn, in place of the frame. With damage tracking on, a
/// frame is only what changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DebugView {
    /// Each pixel in the colour of the last draw call that shaded it, or in lime where a clear drew
    /// a layer.
    Batches,
    /// How often each pixel was shaded: blue once, then green, yellow, orange, and red five times
    /// or more.
    Overdraw,
    /// What was redrawn, in red.
    Damage,
    /// Where views show: orange if they were drawn in this frame, green if they were kept.
    Views,
    /// The pieces that opaque layers are cut into, in green, and the layers that they hid wholly,
    /// in magenta.
    Culled,
    /// The pages of the atlases.
    Atlas,
}

const HEAT: [Color; 5] = [
    Color::hex(0x2b6cff),
    Color::hex(0x1fc760),
    Color::hex(0xf5e02a),
    Color::hex(0xff8c1a),
    Color::hex(0xff2a2a),
];
const DRAWS: [u32; 8] = [
    0x2b6cff, 0xff8c1a, 0x1fc760, 0xff2a6d, 0xf5e02a, 0xa259ff, 0x19d3e6, 0x9be31b,
];
const TINT: u8 = 150;

impl DebugView {
    /// Every debug view, with the name that flags give it.
    pub const NAMED: &[(&str, Self)] = &[
        ("batches", Self::Batches),
        ("overdraw", Self::Overdraw),
        ("damage", Self::Damage),
        ("views", Self::Views),
        ("culled", Self::Culled),
        ("atlas", Self::Atlas),
    ];
}

impl Compositor {
    /// From the next frame on, which is drawn in full, shows a debug view or the frames themselves.
    ///
    /// A report counts none of a debug view's work, but its [`damage`](crate::Report::damage) is
    /// then all of the output.
    pub fn set_debug_view(&mut self, view: Option<DebugView>) {
        if std::mem::replace(&mut self.workbench.debug_view, view) != view {
            self.invalidate();
        }
    }

    /// The debug view that shows.
    pub fn debug_view(&self) -> Option<DebugView> {
        self.workbench.debug_view
    }

    pub(super) fn paint_debug_view(
        &mut self,
        view: DebugView,
        size: PixelSize,
    ) -> Result<Vec<u8>, Error> {
        let pages = if view == DebugView::Atlas {
            self.atlas_pages()?
        } else {
            Vec::new()
        };
        let sheets = pages.into_iter().map(|page| Sheet {
            size: page.size,
            texels: page.texels,
            is_premultiplied: page.premultiplied,
        });
        let marks = Marks::of(self.culler.visible(), self.batcher.last_plan());
        let picture = self.renderer.read_pixels()?;
        let sheets: Vec<_> = sheets.collect();
        Ok(paint(view, &marks, size, &picture, &sheets))
    }
}

/// A page of an atlas, as rows of RGBA.
pub(super) struct Sheet {
    pub(super) size: PixelSize,
    pub(super) texels: Vec<u8>,
    pub(super) is_premultiplied: bool,
}

/// A debug view over `picture`. Only that of the atlas needs `sheets`.
pub(super) fn paint(
    view: DebugView,
    marks: &Marks,
    size: PixelSize,
    picture: &[u8],
    sheets: &[Sheet],
) -> Vec<u8> {
    let mut sketch = Sketch::dimmed(size, picture);
    let [_, green, _, orange, red] = HEAT;
    let mut mark_all = |rects: &[PixelRect], color| {
        rects.iter().for_each(|&rect| sketch.mark(rect, color));
    };
    match view {
        DebugView::Batches => tint_by(
            &mut sketch,
            &marks.quads,
            |_, quad| quad.draw.map_or(DRAWS.len(), |draw| draw + 1),
            |draw| Color::hex(DRAWS[draw % DRAWS.len()]),
        ),
        DebugView::Overdraw => tint_by(
            &mut sketch,
            &marks.quads,
            |count, _| count + 1,
            |again| HEAT[again.min(HEAT.len() - 1)],
        ),
        DebugView::Damage => mark_all(&marks.damage, red),
        DebugView::Views => {
            for shown in &marks.views {
                mark_all(&[shown.pixels], if shown.is_kept { green } else { orange });
            }
        }
        DebugView::Culled => {
            mark_all(&marks.occluders, green);
            mark_all(&marks.hidden, Color::hex(0xff3df0));
        }
        DebugView::Atlas => show_pages(&mut sketch, sheets),
    }
    sketch.into_bytes()
}

/// Folds the quads over each pixel into a number, from 0, and tints it with the colour of that
/// number less one.
fn tint_by(
    sketch: &mut Sketch,
    quads: &[OutputQuad],
    fold: impl Fn(usize, &OutputQuad) -> usize,
    color: impl Fn(usize) -> Color,
) {
    let mut numbers = vec![0; sketch.bounds().area() as usize];
    for quad in quads {
        sketch
            .rows_in(quad.corners)
            .flatten()
            .for_each(|pixel| numbers[pixel] = fold(numbers[pixel], quad));
    }
    for (pixel, number) in numbers
        .into_iter()
        .enumerate()
        .filter(|&(_, number)| number > 0)
    {
        sketch.tint(pixel, color(number - 1).with_alpha(TINT));
    }
}

/// Lays the pages out in a grid of square cells, as large as fit.
fn show_pages(sketch: &mut Sketch, pages: &[Sheet]) {
    const GAP: i32 = 4;
    let (bounds, count) = (sketch.bounds(), pages.len() as i32);
    sketch.fill(bounds, Color::hex(0x1c2233));
    let side_for = |columns: i32| {
        (bounds.width() / columns).min(bounds.height() / ((count + columns - 1) / columns))
    };
    let Some((side, columns)) = (1..=count)
        .map(|columns| (side_for(columns), columns))
        .max()
    else {
        return;
    };
    for (page, number) in pages.iter().zip(0..) {
        let cell: PixelRect =
            rect(number % columns * side, number / columns * side, side, side).inflate(-GAP, -GAP);
        let step = f64::from(page.size.width.max(page.size.height)) / f64::from(cell.width());
        for (x, y) in cell
            .y_range()
            .flat_map(|y| cell.x_range().map(move |x| (x, y)))
        {
            let [column, row] =
                [x - cell.min.x, y - cell.min.y].map(|at| (f64::from(at) * step) as u32);
            if column < page.size.width && row < page.size.height {
                let [r, g, b, a] =
                    page.texels.as_chunks().0[(row * page.size.width + column) as usize];
                let straight = |channel: u8| {
                    if page.is_premultiplied {
                        (255 * u32::from(channel) / u32::from(a.max(1))) as u8
                    } else {
                        channel
                    }
                };
                let checker = Color::hex(if (x / 8 + y / 8) % 2 == 0 {
                    0x2a2a30
                } else {
                    0x36363e
                });
                for color in [
                    checker,
                    Color::rgba(straight(r), straight(g), straight(b), a),
                ] {
                    sketch.tint(sketch.index(x, y), color);
                }
            }
        }
    }
}
