//! The cost of painting 10,000 commands again for each frame.

use std::sync::Arc;

use anyhow::Result;
use plyfold::fonts::Typeface;
use plyfold::{
    BoxContent, Color, Compositor, Font, Glyph, Layer, Options, Path, PathContent, PixelSize,
    Point, RoundedRect, TextContent, Transform, Tree, rect,
};
use plyfold_figures::{Table, number};
use plyfold_painter::{Painter, Stream};
use plyfold_player::Stopwatch;

use crate::median;

const CELLS: usize = 2000;
const COMMANDS: usize = 5 * CELLS;
const OUTPUT: PixelSize = PixelSize::new(1920, 1080);
const WARM_UP: usize = 10;
const FRAMES: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Nothing,
    OneColor,
    OneInsertion,
    Scroll,
}

/// A grid of cells, whose labels and icon the application keeps from frame to frame.
struct Grid {
    font: Font,
    labels: Vec<Arc<[Glyph]>>,
    icon: Path,
}

impl Grid {
    fn new() -> Result<Self> {
        let label = |cell: usize| {
            let glyph = |letter: usize| {
                Glyph::new(
                    40 + ((cell >> letter) % 26) as u32,
                    5.0 * letter as f32,
                    0.0,
                )
            };
            (0..8).map(glyph).collect()
        };
        Ok(Self {
            font: Typeface::new(epaint_default_fonts::UBUNTU_LIGHT)?.into(),
            labels: (0..CELLS).map(label).collect(),
            icon: Path::from_svg("M0 0L6 3L0 6Z")?,
        })
    }

    /// Each cell is a rounded box, two rectangles, a path and a label.
    fn paint(&self, stream: &mut Stream, change: Change, frame: usize) {
        let scroll = if change == Change::Scroll {
            frame as f64
        } else {
            0.0
        };
        for (cell, label) in self.labels.iter().enumerate() {
            let (x, y) = (
                (cell % 30) as f64 * 64.0,
                (cell / 30) as f64 * 20.0 - scroll,
            );
            let is_marked = cell == CELLS / 4 && frame % 2 == 1;
            if is_marked && change == Change::OneInsertion {
                stream.draw(Layer::color(Color::BLACK, rect(x, y, 64.0, 20.0)));
            }
            let ink = Color::hex(if is_marked && change == Change::OneColor {
                0xcc3333
            } else {
                0x3366cc
            });
            let shape = RoundedRect::new(rect(x, y, 62.0, 18.0), 3.0);
            stream.draw(Layer::new(BoxContent::new(shape, Color::hex(0xeeeeee))));
            stream.draw(Layer::color(ink, rect(x + 2.0, y + 2.0, 2.0, 14.0)));
            stream.draw(Layer::color(
                Color::hex(0xcccccc),
                rect(x + 14.0, y + 15.0, 44.0, 1.0),
            ));
            let icon = PathContent::new(self.icon.clone()).with_fill(Color::BLACK);
            stream.draw(Layer::new(icon).with_transform(Transform::translate(x + 6.0, y + 6.0)));
            let text = TextContent::new(self.font.clone(), 9.0, Color::BLACK, Arc::clone(label));
            stream.draw(Layer::new(text.with_origin(Point::new(x + 14.0, y + 12.0))));
        }
    }
}

pub(crate) fn measure() -> Result<String> {
    let (grid, mut compositor) = (Grid::new()?, Compositor::new(Options::default())?);
    let mut table = Table::new([
        "What changes",
        "Making the stream, ns a command",
        "Comparing and editing, ns a command",
        "Edits",
        "Draw calls",
        "Pixels redrawn",
    ]);
    for (name, change) in [
        ("nothing", Change::Nothing),
        ("one colour", Change::OneColor),
        ("one command comes or goes", Change::OneInsertion),
        ("all coordinates, by a scroll", Change::Scroll),
    ] {
        let mut tree = Tree::new();
        let (mut painter, mut stream) = (Painter::new(tree.root()), Stream::new());
        let mut samples = Vec::new();
        for frame in 0..WARM_UP + FRAMES {
            let (revision, mut clock) = (tree.revision(), Stopwatch::this_thread());
            grid.paint(&mut stream, change, frame);
            let making_ms = clock.lap();
            painter.paint(&mut tree, &mut stream)?;
            let [making, comparing] = [making_ms, clock.lap()].map(|ms| ms * 1e6 / COMMANDS as f64);
            let edits = tree
                .changes_since(revision)
                .map_or(COMMANDS, |changes| changes.len());
            let report = compositor.render(&tree, OUTPUT)?;
            compositor.wait()?;
            let figures = [
                making,
                comparing,
                edits as f64,
                report.draw_calls as f64,
                report.damaged_pixels as f64,
            ];
            samples.extend((frame >= WARM_UP).then_some(figures));
        }
        let figures =
            [0, 1, 2, 3, 4].map(|column| number(median(samples.iter().map(|it| it[column]))));
        table.push([name.to_owned()].into_iter().chain(figures));
    }
    Ok(table.to_markdown())
}
