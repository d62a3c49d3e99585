//! A text editor, whose caret blinks.

use plyfold::animation::{Animation, Easing, StepPosition, Value};
use plyfold::{Color, LayerId, RoundedRect, Size, rect};

use crate::art::{accent, white};
use crate::{Canvas, Face, Result, Style};

/// The radius of a window's corners.
pub(super) const CORNER: f64 = 12.0;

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

pub(super) fn fill(canvas: &mut Canvas, body: LayerId) -> Result {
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
    let caret = rect(
        (53.0 + 21.0 * column).round(),
        baseline(4) - 14.0,
        2.0,
        19.0,
    );
    let caret = canvas.fill(body, caret, accent(2))?;
    let blink = [(0.0, 1.0), (0.6, 0.0), (1.0, 0.0)].map(|(at, it)| (at, Value::Opacity(it)));
    let blink = Animation::keyframes(blink, 1.0);
    canvas.repeat(
        caret,
        blink.with_easing(Easing::Steps(1, StepPosition::JumpEnd)),
    )
}
