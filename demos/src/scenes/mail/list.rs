//! The list of messages. It is virtual: only the rows in sight and near it have layers.
//!
//! A row lies where it would in the whole list, and never moves. A scroller moves them all, by any
//! fraction, and snapping keeps the text and the rules sharp. The thumb follows that by itself.

use plyfold::animation::{Animation, AnimationId, Value};
use plyfold::scrolling::{ScrollRange, Scroller};
use plyfold::{
    BorderSide, BoxContent, Color, Layer, LayerId, Point, Rect, RoundedRect, Transform, Vector,
    rect,
};

use super::mailbox::{Message, PLACES};
use super::state::{State, Target, Touch};
use super::theme::{
    ACCENT, GOLD, GREY, INK, OUTLINE, PLAIN, RULE, SMALL, STRONG, SYMBOL, avatar, underline,
};
use super::widget::{Widget, Widgets};
use crate::{Canvas, Face, Result, Style};

pub(super) const ROW_HEIGHT: f64 = 78.0;
const HEADING_HEIGHT: f64 = 48.0;
const THUMB_HEIGHT: f64 = 44.0;
/// After the first frame, rows are ready for this many viewports above and below. Scrolling shows
/// them while the demo is busy.
const VIEWPORTS_AHEAD: f64 = 2.0;

pub(super) struct List {
    /// Where the rows show.
    viewport: Rect,
    pub(super) scroller: LayerId,
    heading: Widgets<Heading>,
    rows: Widgets<Row>,
    thumb: Widgets<Thumb>,
}

impl List {
    pub(super) fn new(canvas: &mut Canvas, parent: LayerId, area: Rect) -> Result<Self> {
        let edge = [0.0, 1.0, 0.0, 0.0].map(|width| BorderSide::new(width, Color::hex(0xd8dae6)));
        let pane = BoxContent::new(area, Color::WHITE).with_border_sides(edge);
        let pane = canvas.add(parent, Layer::new(pane).with_name("list"))?;
        let height = (area.height() - HEADING_HEIGHT).max(0.0);
        let viewport = rect(
            area.min.x,
            area.min.y + HEADING_HEIGHT,
            area.width() - 1.0,
            height,
        );
        let clipped = canvas.add(pane, Layer::group().with_clip(viewport))?;
        let rows = Widgets::new(canvas, clipped, "rows")?;
        let corner = Transform::translate(viewport.min.x, viewport.min.y);
        canvas.tree.set_transform(rows.layer, corner)?;
        Ok(Self {
            viewport,
            scroller: clipped,
            heading: Widgets::new(canvas, pane, "heading")?,
            rows,
            thumb: Widgets::new(canvas, pane, "thumb")?,
        })
    }

    /// How far it can scroll.
    pub(super) fn range(&self, state: &State) -> f64 {
        (ROW_HEIGHT * state.mailbox.listed().len() as f64 - self.viewport.height()).max(0.0)
    }

    /// How far the thumb can move.
    pub(super) fn track(&self) -> f64 {
        (self.viewport.height() - THUMB_HEIGHT - 8.0).max(1.0)
    }

    /// The nearest offset to `offset` at which all of `row` shows.
    pub(super) fn revealing(&self, row: usize, offset: f64) -> f64 {
        let top = ROW_HEIGHT * row as f64;
        offset
            .max(top + ROW_HEIGHT - self.viewport.height())
            .min(top)
    }

    /// Scrolls steadily from the demo's start on, until a gesture ends that.
    pub(super) fn drift(
        &self,
        canvas: &mut Canvas,
        distance: f64,
        seconds: f64,
    ) -> Result<AnimationId> {
        let [from, to] = [0.0, distance].map(|y| Value::Scroll(Vector::new(0.0, y)));
        let drift = Animation::between(from, to, seconds).with_iterations(f64::INFINITY);
        Ok(canvas.tree.animate(self.scroller, drift.starting_at(0.0))?)
    }

    /// Gives the scroller its bounds, and has the thumb follow it.
    fn set_range(&self, canvas: &mut Canvas, range: f64) -> Result {
        let scroller = Some(Scroller::within(rect(0.0, 0.0, 0.0, range)));
        if canvas.tree.scroller(self.scroller) != scroller {
            canvas.tree.set_scroller(self.scroller, scroller)?;
            let Rect { min, max } = self.viewport;
            let at = |end: f64| {
                (
                    end,
                    Transform::translate(max.x, min.y + 4.0 + end * self.track()),
                )
            };
            let offsets = ScrollRange::vertical(self.scroller, 0.0, range);
            let following = Animation::following(offsets, [at(0.0), at(1.0)]);
            canvas.tree.animate(self.thumb.layer, following)?;
        }
        Ok(())
    }

    pub(super) fn show(&mut self, canvas: &mut Canvas, state: &State) -> Result {
        let range = self.range(state);
        self.set_range(canvas, range)?;
        canvas.scroll_to(self.scroller, state.list_offset)?;
        let (min, width) = (self.viewport.min, self.viewport.width());
        let (listed, offset) = (state.mailbox.listed(), canvas.scrolled(self.scroller));
        let heading = Heading {
            area: rect(min.x, min.y - HEADING_HEIGHT, width, HEADING_HEIGHT),
            place: state.mailbox.place(),
            count: listed.len(),
        };
        self.heading.show(canvas, [heading])?;

        let has_begun = f64::from(canvas.tree.time() > 0.0);
        let ahead = has_begun * VIEWPORTS_AHEAD * self.viewport.height();
        let first = ((offset - ahead) / ROW_HEIGHT) as usize;
        let end = ((offset + self.viewport.height() + ahead) / ROW_HEIGHT).ceil() as usize;
        let rows = (first..end.min(listed.len())).map(|row| Row {
            area: rect(0.0, ROW_HEIGHT * row as f64, width, ROW_HEIGHT),
            message: listed[row],
            is_selected: state.selected == Some(listed[row].id),
            touch: state.touch(Target::Message(listed[row].id)),
        });
        self.rows.show(canvas, rows)?;

        let is_active = [state.hovered, state.pressed].contains(&Some(Target::Thumb));
        self.thumb
            .show(canvas, (range > 0.0).then_some(Thumb { is_active }))
    }
}

#[derive(PartialEq)]
struct Heading {
    area: Rect,
    place: usize,
    count: usize,
}

impl Widget for Heading {
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId> {
        let strip = BoxContent::new(self.area, Color::WHITE).with_border_sides(underline(RULE));
        let strip = canvas.add(parent, Layer::new(strip))?;
        let (Rect { min, max }, title) = (self.area, Style::new(Face::Bold, 17.0, INK));
        canvas.text(
            strip,
            min.x + 18.0,
            min.y + 30.0,
            title,
            &PLACES[self.place].name(),
        )?;
        let count = match (self.count / 1000, self.count % 1000) {
            (0, 1) => "1 message".to_owned(),
            (0, ones) => format!("{ones} messages"),
            (thousands, ones) => format!("{thousands},{ones:03} messages"),
        };
        canvas.text(
            strip,
            max.x - 18.0,
            min.y + 30.0,
            SMALL.right_aligned(),
            &count,
        )?;
        Ok(strip)
    }
}

#[derive(PartialEq)]
struct Row {
    area: Rect,
    message: Message,
    is_selected: bool,
    touch: Touch,
}

impl Widget for Row {
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId> {
        let (message, letter) = (&self.message, self.message.letter());
        let fill = Color::hex(match self.touch {
            _ if self.is_selected => 0xeaecfe,
            Touch::None => 0xffffff,
            Touch::Hovered => 0xf5f6fb,
            Touch::Pressed => 0xeff0f9,
        });
        let ground = BoxContent::new(Rect::from_size(self.area.size()), fill)
            .with_border_sides(underline(RULE));
        let row = Layer::new(ground)
            .with_transform(Transform::translate(0.0, self.area.min.y))
            .with_tag(Target::Message(message.id).tag());
        let row = canvas.add(parent, row)?;
        if self.is_selected {
            canvas.fill(row, rect(0.0, 0.0, 3.0, ROW_HEIGHT), ACCENT)?;
        }
        if message.unread {
            canvas.disc(row, Point::new(12.0, 31.0), 3.0, ACCENT)?;
        }
        avatar(canvas, row, Point::new(38.0, 31.0), 18.0, message)?;

        let (left, right) = (68.0, self.area.width() - 18.0);
        let (subject, when) = if message.unread {
            (STRONG, SMALL.colored(ACCENT))
        } else {
            (PLAIN, SMALL)
        };
        let date = if message.is_from_today() {
            message.time()
        } else {
            message.date()
        };
        canvas.text(row, right, 24.0, when.right_aligned(), &date)?;
        let (preview, first_paragraph) = (
            Style::new(Face::Sans, 12.0, GREY),
            letter.body.lines().next(),
        );
        for (baseline, style, text, margin) in [
            (24.0, STRONG, letter.sender, 48.0),
            (43.0, subject, &message.subject(), 20.0),
            (62.0, preview, first_paragraph.unwrap_or_default(), 20.0),
        ] {
            canvas.text(
                row,
                left,
                baseline,
                style,
                &style.shorten(text, right - left - margin),
            )?;
        }
        if message.starred {
            canvas.icon(
                row,
                Point::new(right - 6.0, 38.0),
                SYMBOL.colored(GOLD),
                '★',
            )?;
        }
        if letter.attachment.is_some() {
            let clip = Style::new(Face::Symbols, 12.0, GREY);
            canvas.icon(row, Point::new(right - 6.0, 58.0), clip, '📎')?;
        }
        Ok(row)
    }
}

/// The scroll bar's handle, left of its origin.
#[derive(PartialEq)]
struct Thumb {
    is_active: bool,
}

impl Widget for Thumb {
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId> {
        // It is easier to catch than it looks.
        let reach = Layer::color(Color::TRANSPARENT, rect(-14.0, 0.0, 14.0, THUMB_HEIGHT));
        let reach = canvas.add(parent, reach.with_tag(Target::Thumb.tag()))?;
        let shape = RoundedRect::new(rect(-9.0, 0.0, 6.0, THUMB_HEIGHT), 3.0);
        canvas.plate(reach, shape, if self.is_active { GREY } else { OUTLINE })?;
        Ok(reach)
    }
}
