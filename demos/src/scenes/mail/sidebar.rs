//! The folders and labels.

use plyfold::{BoxContent, Color, Layer, LayerId, Point, Rect, RoundedRect, rect};

use super::mailbox::{PLACES, Place};
use super::state::{State, Target, Touch};
use super::theme::{CHOSEN, PLAIN, SMALL, STRONG, SYMBOL, label_color, shade, symbol};
use super::widget::{Widget, Widgets};
use crate::art::{diagonal, highlight, vertical, white};
use crate::canvas::square;
use crate::{Canvas, Face, Result, Style};

/// Its width with names, and with only symbols.
pub(super) const WIDE: f64 = 216.0;
pub(super) const NARROW: f64 = 56.0;
const ENTRY_HEIGHT: f64 = 32.0;
const DIM: Color = Color::hex(0xa4a9d4);

pub(super) struct Sidebar {
    width: f64,
    entries: Widgets<Entry>,
}

impl Sidebar {
    pub(super) fn new(canvas: &mut Canvas, parent: LayerId, area: Rect) -> Result<Self> {
        let ground = BoxContent::new(area, vertical(area, &[0x272a5c, 0x16172f]));
        let bar = canvas.add(parent, Layer::new(ground).with_name("sidebar"))?;
        let badge = square(Point::new(28.0, 28.0), 14.0);
        let logo = BoxContent::new(
            RoundedRect::new(badge, 8.0),
            diagonal(badge, &[0x6fd3ff, 0x6470f7, 0xc471f5]),
        );
        canvas.add(bar, Layer::new(logo.with_shadow(highlight(90))))?;
        canvas.icon(bar, badge.center(), SYMBOL.colored(Color::WHITE), '✉')?;
        if area.width() == WIDE {
            canvas.text(
                bar,
                52.0,
                34.0,
                Style::new(Face::Bold, 16.0, Color::WHITE),
                "Mail",
            )?;
            let first_label = PLACES
                .iter()
                .take_while(|it| !matches!(it, Place::Label(_)))
                .count();
            canvas.text(
                bar,
                21.0,
                top_of(first_label) - 10.0,
                SMALL.colored(DIM),
                "LABELS",
            )?;
            if area.height() > top_of(PLACES.len() - 1) + 100.0 {
                storage(canvas, bar, rect(20.0, area.max.y - 26.0, WIDE - 40.0, 6.0))?;
            }
        }
        Ok(Self {
            width: area.width(),
            entries: Widgets::new(canvas, bar, "places")?,
        })
    }

    pub(super) fn show(&mut self, canvas: &mut Canvas, state: &State) -> Result {
        let entries = (0..PLACES.len()).map(|index| Entry {
            index,
            width: self.width,
            unread: state.mailbox.unread(index),
            is_open: index == state.mailbox.place(),
            touch: state.touch(Target::Place(index)),
        });
        self.entries.show(canvas, entries)
    }
}

/// Labels come after a gap, for their heading.
fn top_of(index: usize) -> f64 {
    let gap = if matches!(PLACES[index], Place::Label(_)) {
        38.0
    } else {
        0.0
    };
    64.0 + (ENTRY_HEIGHT + 2.0) * index as f64 + gap
}

fn storage(canvas: &mut Canvas, parent: LayerId, track: Rect) -> Result {
    let Point { x, y, .. } = track.min;
    canvas.text(
        parent,
        x,
        y - 10.0,
        SMALL.colored(DIM),
        "6.2 GB of 10 GB used",
    )?;
    canvas.rounded_box(parent, track, 3.0, white(30))?;
    let used = rect(x, y, 0.62 * track.width(), track.height());
    let fill = diagonal(used, &[0x6fd3ff, 0x8f7bff]);
    canvas
        .plate(parent, RoundedRect::new(used, 3.0), fill)
        .map(drop)
}

#[derive(PartialEq)]
struct Entry {
    /// Of [`PLACES`].
    index: usize,
    width: f64,
    unread: usize,
    is_open: bool,
    touch: Touch,
}

impl Widget for Entry {
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId> {
        let area = rect(10.0, top_of(self.index), self.width - 20.0, ENTRY_HEIGHT);
        let shape = RoundedRect::new(area, 7.0);
        let fill = match self.touch {
            _ if self.is_open => BoxContent::new(shape, vertical(area, &CHOSEN))
                .with_shadow(highlight(50))
                .with_shadow(shade(2.0, 3.0, 120)),
            Touch::None => BoxContent::new(shape, Color::TRANSPARENT),
            Touch::Hovered => BoxContent::new(shape, white(20)),
            Touch::Pressed => BoxContent::new(shape, white(36)),
        };
        let entry = canvas.add(
            parent,
            Layer::new(fill).with_tag(Target::Place(self.index).tag()),
        )?;

        let (place, y) = (PLACES[self.index], area.center().y);
        let (name, tint) = match place {
            _ if self.is_open => (STRONG.colored(Color::WHITE), Color::WHITE),
            Place::Label(label) => (PLAIN.colored(white(230)), label_color(label)),
            _ => (PLAIN.colored(white(230)), DIM),
        };
        canvas.icon(
            entry,
            Point::new(28.0, y),
            SYMBOL.colored(tint),
            symbol(place),
        )?;
        if self.width < WIDE {
            return Ok(entry);
        }
        canvas.text(entry, 48.0, y + 5.0, name, &place.name())?;
        if self.unread > 0 {
            let (count, style) = (
                self.unread.to_string(),
                SMALL.colored(white(240)).centered(),
            );
            let width = style.width(&count).round() + 14.0;
            let pill = rect(area.max.x - 8.0 - width, y - 9.0, width, 18.0);
            canvas.rounded_box(entry, pill, 9.0, white(if self.is_open { 56 } else { 26 }))?;
            canvas.text(entry, pill.center().x, y + 4.0, style, &count)?;
        }
        Ok(entry)
    }
}
