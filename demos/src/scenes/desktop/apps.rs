//! What is inside the desktop's windows.

use plyfold::{BoxContent, Color, Layer, LayerId, Point, Rect, RoundedRect, Size, rect};

use crate::art::{ACCENTS, accent, diagonal, progress, ramp, white};
use crate::{Canvas, Face, Result, Style};

/// The radius of a window's corners.
pub(super) const CORNER: f64 = 12.0;
/// The player's progress bar.
const TRACK: Rect = frame(24.0, 238.0, 292.0, 4.0);

pub(super) struct App {
    pub(super) title: &'static str,
    /// Where it starts, on a desktop the size of the stage.
    pub(super) frame: Rect,
    /// A translucent one makes the window of glass.
    pub(super) color: Color,
    pub(super) ink: Color,
    pub(super) fill: fn(&mut Canvas, LayerId, &mut Moving) -> Result,
}

const fn frame(x: f64, y: f64, width: f64, height: f64) -> Rect {
    Rect::new(Point::new(x, y), Point::new(x + width, y + height))
}

pub(super) static APPS: [App; 3] = [
    App {
        title: "main.rs",
        frame: frame(56.0, 72.0, 560.0, 350.0),
        color: Color::hex(0x1a1b2e),
        ink: white(190),
        fill: editor,
    },
    App {
        title: "Pictures",
        frame: frame(196.0, 372.0, 452.0, 240.0),
        color: Color::hex(0xf7f5fb),
        ink: Color::hex(0x33304a),
        fill: pictures,
    },
    App {
        title: "Now playing",
        frame: frame(548.0, 262.0, 340.0, 270.0),
        color: Color::rgba(70, 50, 120, 84),
        ink: Color::WHITE,
        fill: player,
    },
];

/// The few layers that move by themselves, so that most of a frame is undamaged.
#[derive(Default)]
pub(super) struct Moving {
    caret: Option<LayerId>,
    bars: Vec<LayerId>,
    progress: Option<LayerId>,
}

impl Moving {
    pub(super) fn update(&self, canvas: &mut Canvas, time: f64) -> Result {
        if let Some(caret) = self.caret {
            canvas
                .tree
                .set_opacity(caret, if time.fract() < 0.6 { 1.0 } else { 0.0 })?;
        }
        if let Some(bar) = self.progress {
            let played = (0.35 + time / 90.0).fract();
            canvas.tree.set_content(bar, progress(TRACK, played))?;
        }
        for (index, &bar) in self.bars.iter().enumerate() {
            let (band, across) = (index as f64, index as f64 / self.bars.len() as f64);
            let level = (time * 3.1 + band * 0.55).sin() * (time * 1.3 - band * 0.23).cos()
                + (time * 7.0 + band * 2.1).sin() / 4.0;
            let height = 5.0 + 48.0 * level.abs();
            let area = rect(24.0 + 9.2 * band, 186.0 - height / 2.0, 5.0, height);
            let color = ramp(&[0xffe9a8, 0xffb3c8, 0xb9e6ff], across);
            canvas
                .tree
                .set_content(bar, BoxContent::new(RoundedRect::new(area, 2.5), color))?;
        }
        Ok(())
    }
}

const CODE: &str = "\
// Describe the layers once, then edit them.
let mut tree = Tree::new();
let shape = RoundedRect::new(area, 12.0);
let glass = Layer::color(tint, area)
    .with_clip(shape)
    .with_backdrop_filter(Filter::Blur(14.0));
let pane = tree.insert(tree.root(), glass)?;

loop {
    tree.set_transform(pane, drag.offset())?;
    // Only what changed is drawn again.
    presenter.draw(&tree)?;
}";

fn editor(canvas: &mut Canvas, body: LayerId, moving: &mut Moving) -> Result {
    let style = Style::new(Face::Mono, 14.0, Color::hex(0xc9d1f0));
    let (column, baseline) = (style.width(" "), |row: usize| 64.0 + 21.0 * row as f64);
    let radii = [0.0, 0.0, CORNER, CORNER].map(Size::splat);
    let sheet = RoundedRect::with_radii(rect(0.0, 38.0, 560.0, 312.0), radii);
    canvas.plate(body, sheet, Color::hex(0x131422))?;
    canvas.fill(body, rect(0.0, baseline(4) - 15.0, 560.0, 21.0), white(14))?;
    for (row, line) in CODE.lines().enumerate() {
        canvas.text(
            body,
            36.0,
            baseline(row),
            style.colored(white(70)).right_aligned(),
            &(row + 1).to_string(),
        )?;
        let (is_comment, mut start) = (line.trim_start().starts_with("//"), 0);
        for token in
            line.split_inclusive(|character: char| !character.is_alphanumeric() && character != '_')
        {
            let word = token.trim_end_matches(|character: char| !character.is_alphanumeric());
            let color = match word.chars().next() {
                _ if is_comment => Some(Color::hex(0x6b7299)),
                _ if ["let", "mut", "loop"].contains(&word) => Some(accent(6)),
                Some('0'..='9') => Some(accent(1)),
                Some('A'..='Z') => Some(accent(2)),
                _ => token.ends_with('(').then(|| accent(4)),
            };
            let colored = color.map_or(style, |color| style.colored(color));
            let rest = if is_comment { colored } else { style };
            for (style, text) in [(colored, word), (rest, &token[word.len()..])] {
                if !text.trim().is_empty() {
                    canvas.text(
                        body,
                        52.0 + column * start as f64,
                        baseline(row),
                        style,
                        text,
                    )?;
                }
                start += text.len();
            }
        }
    }
    moving.caret = Some(canvas.fill(
        body,
        rect(
            (53.0 + 21.0 * column).round(),
            baseline(4) - 14.0,
            2.0,
            19.0,
        ),
        accent(2),
    )?);
    Ok(())
}

fn pictures(canvas: &mut Canvas, body: LayerId, _: &mut Moving) -> Result {
    canvas.fill(body, rect(0.0, 38.0, 452.0, 1.0), Color::hex(0xe2dfee))?;
    for (index, name) in ["Morning", "Desert", "Aurora"].into_iter().enumerate() {
        let area = rect(16.0 + 144.0 * index as f64, 54.0, 132.0, 146.0);
        canvas.landscape(body, RoundedRect::new(area, 8.0), index + 1)?;
        let label = Style::new(Face::Sans, 13.0, Color::hex(0x33304a)).centered();
        canvas.text(body, area.center().x, 223.0, label, name)?;
    }
    Ok(())
}

fn player(canvas: &mut Canvas, body: LayerId, moving: &mut Moving) -> Result {
    let cover = rect(24.0, 54.0, 80.0, 80.0);
    canvas.plate(
        body,
        RoundedRect::new(cover, 10.0),
        diagonal(cover, &ACCENTS[..3]),
    )?;
    let style = Style::new(Face::Emoji, 42.0, Color::WHITE);
    canvas.icon(body, cover.center(), style, '🎧')?;
    canvas.text(
        body,
        120.0,
        90.0,
        Style::new(Face::Bold, 22.0, Color::WHITE),
        "Front to Back",
    )?;
    canvas.text(
        body,
        121.0,
        114.0,
        Style::new(Face::Sans, 14.0, white(210)),
        "Music for frosted glass",
    )?;
    moving.bars = (0..32)
        .map(|_| canvas.add(body, Layer::group()))
        .collect::<Result<_>>()?;

    canvas.rounded_box(body, TRACK, 2.0, white(70))?;
    moving.progress = Some(canvas.add(body, Layer::group())?);
    Ok(())
}
