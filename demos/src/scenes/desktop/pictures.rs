//! A photo library: a scroller with sticky headings, and another scroller inside it.

use plyfold::animation::Animation;
use plyfold::scrolling::{Scroller, Sticky};
use plyfold::{Color, Layer, LayerId, Point, Rect, RoundedRect, Size, rect};

use crate::art::accent;
use crate::{Canvas, Face, Result, Style};

pub(super) const PAPER: Color = Color::hex(0xf7f5fb);
pub(super) const INK: Color = Color::hex(0x33304a);
/// Its bottom stays clear of the window's round corners.
const VIEWPORT: Rect = Rect::new(Point::new(0.0, 39.0), Point::new(452.0, 230.0));
const HEADING_HEIGHT: f64 = 26.0;
const ALBUMS: [&str; 9] = [
    "Ridges",
    "Dunes",
    "Fjords",
    "Night skies",
    "Harbours",
    "Orchards",
    "Glaciers",
    "Canyons",
    "Marshes",
];

/// Returns the scrollers, the outer one first.
pub(super) fn fill(canvas: &mut Canvas, body: LayerId) -> Result<Vec<LayerId>> {
    canvas.fill(body, rect(0.0, 38.0, 452.0, 1.0), Color::hex(0xe2dfee))?;
    let library = canvas.add(
        body,
        Layer::group().with_name("library").with_clip(VIEWPORT),
    )?;
    let sections = [(39.0, 191.0), (230.0, 150.0), (380.0, 216.0)];
    let [recent, albums, earlier] = sections.map(|(top, height)| rect(0.0, top, 452.0, height));
    // The wheel goes to what is hit, so there must be something between the pictures too.
    canvas.fill(library, recent.union(&earlier), Color::TRANSPARENT)?;

    photographs(
        canvas,
        library,
        54.0,
        [(1, "Morning"), (2, "Desert"), (3, "Aurora")],
    )?;
    let list = album_list(canvas, library, albums.min.y + HEADING_HEIGHT + 6.0)?;
    heading(canvas, library, albums, "Albums")?;
    let top = earlier.min.y + HEADING_HEIGHT + 10.0;
    photographs(
        canvas,
        library,
        top,
        [(3, "Solstice"), (0, "Dusk"), (1, "Thaw")],
    )?;
    heading(canvas, library, earlier, "Last year")?;

    let content = Size::new(VIEWPORT.width(), earlier.max.y - VIEWPORT.min.y);
    canvas
        .tree
        .set_scroller(library, Some(Scroller::new(VIEWPORT.size(), content)))?;
    canvas.scroll_bar(body, library, VIEWPORT, INK.with_alpha(70))?;
    Ok(vec![library, list])
}

fn photographs(canvas: &mut Canvas, parent: LayerId, top: f64, row: [(usize, &str); 3]) -> Result {
    for (column, (mood, name)) in row.into_iter().enumerate() {
        let area = rect(16.0 + 144.0 * column as f64, top, 132.0, 146.0);
        canvas.landscape(parent, RoundedRect::new(area, 8.0), mood)?;
        let label = Style::new(Face::Sans, 13.0, INK).centered();
        canvas.text(parent, area.center().x, top + 169.0, label, name)?;
    }
    Ok(())
}

/// It stays at the top for as long as its section shows there.
fn heading(canvas: &mut Canvas, library: LayerId, section: Rect, title: &str) -> Result {
    let area = Rect::from_origin_and_size(section.min, Size::new(section.width(), HEADING_HEIGHT));
    let strip = canvas.fill(library, area, Color::hex(0xebe8f5))?;
    canvas.text(
        strip,
        16.0,
        area.min.y + 18.0,
        Style::new(Face::Bold, 12.0, INK),
        title,
    )?;
    let sticky = Sticky::new(library, area)
        .with_top(VIEWPORT.min.y)
        .within(section);
    canvas.tree.animate(strip, Animation::sticky(sticky))?;
    Ok(())
}

fn album_list(canvas: &mut Canvas, parent: LayerId, top: f64) -> Result<LayerId> {
    const ROW_HEIGHT: f64 = 28.0;
    let viewport = rect(16.0, top, 404.0, 4.0 * ROW_HEIGHT);
    let list = Layer::color(Color::WHITE, viewport).with_clip(viewport);
    let list = canvas.add(parent, list.with_name("albums"))?;
    for (row, name) in ALBUMS.into_iter().enumerate() {
        let middle = top + ROW_HEIGHT * (row as f64 + 0.5);
        canvas.disc(list, Point::new(34.0, middle), 6.0, accent(row))?;
        canvas.text(
            list,
            52.0,
            middle + 5.0,
            Style::new(Face::Sans, 13.0, INK),
            name,
        )?;
    }
    let content = Size::new(viewport.width(), ROW_HEIGHT * ALBUMS.len() as f64);
    canvas
        .tree
        .set_scroller(list, Some(Scroller::new(viewport.size(), content)))?;
    canvas.scroll_bar(parent, list, viewport, INK.with_alpha(50))?;
    Ok(list)
}
