//! A long article of subpixel text, in which each paragraph is one run of glyphs.

use plyfold::{Color, Layer, LayerId, Point, RoundedRect, Transform, rect};

use crate::art::{accent, white};
use crate::demo::{Gesture, Scene};
use crate::{Canvas, Face, Result, Style};

const PAPER: Color = Color::hex(0xfbf9f5);
const INK: Color = Color::hex(0x1c1a26);
const BODY: Style = Style::new(Face::Sans, 17.0, INK).subpixel();
const HEADING: Style = Style::new(Face::Bold, 26.0, Color::hex(0x53308a)).subpixel();
const LEADING: f64 = 28.0;
const BAR_HEIGHT: f64 = 48.0;
const COVER_HEIGHT: f64 = 330.0;
const THUMB_HEIGHT: f64 = 64.0;
/// Logical pixels a second, until the user takes over.
const DRIFT: f64 = 36.0;
/// The article is set this many times, to make a long page.
const COPIES: usize = 4;

const ARTICLE: [(&str, &str); 5] = [
    (
        "A tree of layers",
        "Every paragraph on this page is one layer: a font, a size and a run of glyphs. The program built the tree \
         once. To scroll, it changes a single transform and asks for a frame. Look closely and you will find colour at \
         the edges of the letters, because red, green and blue each have a coverage of their own.",
    ),
    (
        "Front to back",
        "The cheapest pixel is the one that nobody draws. So the compositor walks the tree from the front, remembers \
         what is opaque, and drops whatever lies behind it. Paragraphs that have left the window are passed over \
         whole, without a look at their letters. A longer page costs memory, but hardly any time.",
    ),
    (
        "Few draw calls",
        "A graphics processor likes long runs of similar work. Each glyph is copied into an atlas beside the others, \
         and its colour, clip and opacity travel with it, so that there is seldom a reason to stop and change state. \
         Press D to count the draw calls. Then press O, turn batching off, and count again.",
    ),
    (
        "Only what changed",
        "Most frames differ little from the one before. Each edit marks a rectangle as damaged, and only those \
         rectangles are drawn again. When the page comes to rest there is no damage at all, and the graphics \
         processor has nothing to do until you touch the wheel.",
    ),
    (
        "The same picture",
        "None of this may show. Every optimisation has a switch, and the picture must be the same with the switch on \
         or off. A plain renderer, which runs on the CPU and takes no short cuts, says what that picture is.",
    ),
];

#[derive(Default)]
pub(super) struct Page {
    /// The article and the scroll bar's thumb.
    layers: Option<[LayerId; 2]>,
    range: f64,
    offset: f64,
    /// Whether the user has scrolled, which ends the drift.
    steered: bool,
}

impl Scene for Page {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        let (base, room) = (canvas.group(canvas.base(), 0.0, 0.0)?, canvas.size());
        let width = (room.width - 64.0).clamp(200.0, 720.0);
        let left = ((room.width - width) / 2.0).round().max(0.0);
        canvas.tree.set_background(PAPER);
        let article = canvas.add(base, Layer::group().with_name("article"))?;

        let area = rect(0.0, 0.0, room.width.max(1.0), COVER_HEIGHT);
        let cover = canvas.landscape(article, area, 0)?;
        canvas.text(
            cover,
            left,
            140.0,
            Style::new(Face::Bold, 50.0, Color::WHITE),
            "How a frame is made",
        )?;
        let subtitle = "From a tree of layers to a few draw calls";
        canvas.text(
            cover,
            left + 3.0,
            300.0,
            BODY.colored(Color::WHITE),
            subtitle,
        )?;

        let mut y = COVER_HEIGHT + 16.0;
        for (index, (heading, text)) in ARTICLE
            .iter()
            .cycle()
            .take(COPIES * ARTICLE.len())
            .enumerate()
        {
            let section = canvas.group(article, left, y)?;
            canvas.rounded_box(section, rect(-18.0, 26.0, 5.0, 30.0), 2.5, accent(index))?;
            canvas.text(section, 0.0, 52.0, HEADING, heading)?;
            let lines = BODY.wrap(text, width);
            canvas.run(
                section,
                Point::new(0.0, 62.0 + LEADING),
                BODY.run(&lines, LEADING),
            )?;
            let mut baseline = 62.0 + LEADING * lines.len() as f64;
            if index % 2 == 1 {
                let area = rect(0.0, baseline + 32.0, width, 220.0);
                canvas.landscape(section, RoundedRect::new(area, 14.0), index / 2 + 1)?;
                baseline = area.max.y;
            }
            y += baseline + 12.0;
        }
        self.range = (y + 60.0 - room.height).max(1.0);

        let bar = canvas.glass(
            base,
            rect(0.0, 0.0, room.width, BAR_HEIGHT).into(),
            Color::rgba(27, 22, 70, 170),
        )?;
        canvas.text(
            bar,
            left,
            30.0,
            Style::new(Face::Bold, 17.0, Color::WHITE),
            "plyfold",
        )?;
        let count = format!("{} layers", canvas.tree.layer_count());
        canvas.text(
            bar,
            left + width,
            30.0,
            Style::new(Face::Sans, 14.0, white(210)).right_aligned(),
            &count,
        )?;
        let thumb = rect(room.width - 11.0, 0.0, 6.0, THUMB_HEIGHT);
        let thumb = canvas.rounded_box(base, thumb, 3.0, Color::rgba(140, 130, 170, 190))?;
        self.layers = Some([article, thumb]);
        Ok(())
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let Some([article, thumb]) = self.layers else {
            return Ok(());
        };
        let there_and_back = self.range - (time * DRIFT % (2.0 * self.range) - self.range).abs();
        self.offset = if self.steered {
            self.offset.min(self.range)
        } else {
            there_and_back
        };
        let track = canvas.size().height - BAR_HEIGHT - THUMB_HEIGHT - 12.0;
        canvas
            .tree
            .set_transform(article, Transform::translate(0.0, -self.offset))?;
        let thumb_top = BAR_HEIGHT + 6.0 + track * self.offset / self.range;
        Ok(canvas
            .tree
            .set_transform(thumb, Transform::translate(0.0, thumb_top))?)
    }

    fn react(&mut self, gesture: Gesture) {
        let distance = match gesture {
            Gesture::Scroll(distance) => distance,
            Gesture::Drag { from, to } => from.y - to.y,
            _ => return,
        };
        (self.offset, self.steered) = ((self.offset + distance).clamp(0.0, self.range), true);
    }
}
