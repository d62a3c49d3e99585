//! The reading pane: one message on a card, wrapped to its width.

use plyfold::scrolling::Scroller;
use plyfold::{
    BorderSide, BorderStyle, BoxContent, Color, Layer, LayerId, Point, Rect, RoundedRect,
    Transform, rect,
};

use super::mailbox::Message;
use super::state::{State, Target};
use super::theme::{
    ACCENT, GREY, INK, OUTLINE, PLAIN, RULE, SMALL, STRONG, SYMBOL, avatar, label_color, shade,
    underline,
};
use crate::{Canvas, Face, Result, Style};

/// Longer lines are hard to read.
const WIDEST_CARD: f64 = 760.0;
const TITLE: Style = Style::new(Face::Bold, 21.0, INK);
const BODY: Style = Style::new(Face::Sans, 14.0, Color::hex(0x2c2f45));
const LEADING: f64 = 22.0;

pub(super) struct Reader {
    area: Rect,
    /// Around the card, and inside it.
    margin: f64,
    pub(super) scroller: LayerId,
    card: LayerId,
    card_height: f64,
    /// The id of the message on the card.
    shown: Option<usize>,
}

impl Reader {
    pub(super) fn new(canvas: &mut Canvas, parent: LayerId, area: Rect) -> Result<Self> {
        let pane = Layer::color(Color::hex(0xf3f4f9), area)
            .with_name("reader")
            .with_clip(area)
            .with_tag(Target::Reader.tag());
        let pane = canvas.add(parent, pane)?;
        Ok(Self {
            area,
            margin: (0.04 * area.width()).clamp(14.0, 28.0).round(),
            scroller: pane,
            card: canvas.group(pane, 0.0, 0.0)?,
            card_height: 0.0,
            shown: None,
        })
    }

    /// How far it can scroll.
    fn range(&self) -> f64 {
        (self.card_height + 2.0 * self.margin - self.area.height()).max(0.0)
    }

    pub(super) fn show(&mut self, canvas: &mut Canvas, state: &State) -> Result {
        let width = (self.area.width() - 2.0 * self.margin).min(WIDEST_CARD);
        if std::mem::replace(&mut self.shown, state.selected) != state.selected {
            canvas.clear(self.card)?;
            self.card_height = match state.selected {
                Some(id) => self.write(canvas, &state.mailbox.message(id), width)?,
                None => 0.0,
            };
        }
        let left = self.area.center().x - width / 2.0;
        let corner = Transform::translate(left, self.area.min.y + self.margin);
        canvas.tree.set_transform(self.card, corner)?;
        let scroller = Scroller::within(rect(0.0, 0.0, 0.0, self.range()));
        canvas.tree.set_scroller(self.scroller, Some(scroller))?;
        canvas.scroll_to(self.scroller, state.reader_offset)
    }

    /// Fills the card, and returns its height.
    fn write(&self, canvas: &mut Canvas, message: &Message, width: f64) -> Result<f64> {
        let sheet = canvas.add(self.card, Layer::group())?;
        let mut column = Column {
            parent: canvas.group(sheet, self.margin, self.margin)?,
            width: width - 2.0 * self.margin,
            y: 0.0,
            canvas,
        };
        column.head(message)?;
        for paragraph in message.letter().body.lines() {
            column.y += 14.0;
            match paragraph.strip_prefix("> ") {
                Some(quoted) => column.quotation(quoted)?,
                None => column.paragraph(0.0, BODY, LEADING, paragraph)?,
            }
        }
        if let Some(file) = message.letter().attachment {
            column.attachment(file)?;
        }
        let height = column.y + 2.0 * self.margin;
        let paper = BoxContent::new(
            RoundedRect::new(rect(0.0, 0.0, width, height), 12.0),
            Color::WHITE,
        )
        .with_border(BorderSide::new(1.0, RULE))
        .with_shadow(shade(3.0, 6.0, 18));
        canvas.tree.set_content(sheet, paper)?;
        Ok(height)
    }
}

/// Sets blocks one under another.
struct Column<'a> {
    canvas: &'a mut Canvas,
    parent: LayerId,
    width: f64,
    /// Where the next block starts.
    y: f64,
}

impl Column<'_> {
    fn paragraph(&mut self, indent: f64, style: Style, leading: f64, text: &str) -> Result {
        let lines = style.wrap(text, self.width - 2.0 * indent);
        let at = Point::new(indent, self.y + (0.73 * leading).round());
        self.y += leading * lines.len() as f64;
        self.canvas
            .run(self.parent, at, style.run(&lines, leading))
            .map(drop)
    }

    fn head(&mut self, message: &Message) -> Result {
        let (parent, letter) = (self.parent, message.letter());
        let (name, color) = (format!("{:?}", letter.label), label_color(letter.label));
        let style = Style::new(Face::Bold, 11.0, color);
        let chip = RoundedRect::new(
            rect(0.0, 0.0, style.width(&name).round() + 20.0, 20.0),
            10.0,
        );
        let chip = BoxContent::new(chip, color.with_alpha(26))
            .with_border(BorderSide::new(1.0, color.with_alpha(70)));
        self.canvas.add(parent, Layer::new(chip))?;
        self.canvas.text(parent, 10.0, 14.0, style, &name)?;
        self.y = 30.0;
        self.paragraph(0.0, TITLE, 28.0, &message.subject())?;

        let (canvas, y) = (&mut *self.canvas, self.y + 34.0);
        avatar(canvas, parent, Point::new(20.0, y), 20.0, message)?;
        canvas.text(parent, 52.0, y - 3.0, STRONG, letter.sender)?;
        canvas.text(
            parent,
            52.0,
            y + 14.0,
            PLAIN.colored(GREY),
            "to Graphics Team",
        )?;
        canvas.text(
            parent,
            self.width,
            y - 3.0,
            SMALL.right_aligned(),
            &message.date(),
        )?;
        canvas.text(
            parent,
            self.width,
            y + 14.0,
            SMALL.right_aligned(),
            &message.time(),
        )?;
        let rule = BoxContent::new(rect(0.0, y + 33.0, self.width, 4.0), Color::TRANSPARENT);
        canvas.add(parent, Layer::new(rule.with_border_sides(underline(RULE))))?;
        self.y = y + 40.0;
        Ok(())
    }

    fn quotation(&mut self, text: &str) -> Result {
        let (ground, top) = (self.canvas.add(self.parent, Layer::group())?, self.y);
        self.y += 10.0;
        self.paragraph(18.0, BODY.colored(Color::hex(0x454a78)), LEADING, text)?;
        self.y += 10.0;
        let shape = RoundedRect::new(rect(0.0, top, self.width, self.y - top), 6.0);
        let bar = [0.0, 0.0, 0.0, 3.0].map(|width| BorderSide::new(width, ACCENT));
        let panel = BoxContent::new(shape, Color::hex(0xf3f4fe)).with_border_sides(bar);
        Ok(self.canvas.tree.set_content(ground, panel)?)
    }

    fn attachment(&mut self, [name, size]: [&str; 2]) -> Result {
        let (canvas, top) = (&mut *self.canvas, self.y + 20.0);
        let shape = RoundedRect::new(rect(0.0, top, self.width.min(220.0), 52.0), 8.0);
        let dashes = BorderSide::new(1.0, OUTLINE).with_style(BorderStyle::Dashed);
        let slip = BoxContent::new(shape, Color::hex(0xfafbfd)).with_border(dashes);
        let slip = canvas.add(self.parent, Layer::new(slip))?;
        let tile = rect(10.0, top + 10.0, 32.0, 32.0);
        canvas.rounded_box(slip, tile, 6.0, ACCENT.with_alpha(30))?;
        canvas.icon(slip, tile.center(), SYMBOL.colored(ACCENT), '📎')?;
        canvas.text(slip, 52.0, top + 23.0, STRONG, name)?;
        canvas.text(slip, 52.0, top + 39.0, SMALL, size)?;
        self.y = shape.rect.max.y;
        Ok(())
    }
}
