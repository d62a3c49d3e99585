//! The help, the switches and messages, and the look that all panels share.

use anyhow::Result;
use plyfold::{
    BorderSide, BoxContent, BoxShadow, Color, Layer, LayerId, Options, RoundedRect, Size, Vector,
    rect,
};
use plyfold_demos::{Canvas, Face, Style};

use crate::viewer::input::{DEMO_HELP, HELP};

pub(super) const BACKGROUND: Color = Color::hex(0x0e0f1a);
pub(super) const ALARM: Color = Color::hex(0x9c1c34);
pub(super) const TEXT: Style = Style::new(Face::Mono, 12.0, Color::hex(0xe6e9f7));
pub(super) const DIM: Style = TEXT.colored(Color::hex(0x959cbd));
pub(super) const LINE: f64 = 17.0;
pub(super) const PADDING: f64 = 14.0;
const MARKED: Style = TEXT.colored(Color::hex(0xffd95a));
const MARGIN: f64 = 12.0;

/// Adds a panel with room for `content`, and returns a container at that room's corner. `place` is
/// from 0 to 1: how far right and down it lies.
pub(super) fn panel(
    canvas: &mut Canvas,
    content: Size,
    place: [f64; 2],
    color: Color,
) -> Result<LayerId> {
    let spare = (canvas.size() - content - Size::splat(2.0 * (PADDING + MARGIN))).max(Size::zero());
    let inset = MARGIN + PADDING;
    let panel = canvas.group(
        canvas.base(),
        inset + spare.width * place[0],
        inset + spare.height * place[1],
    )?;
    let area = rect(0.0, 0.0, content.width, content.height).inflate(PADDING, PADDING);
    let plate = BoxContent::new(RoundedRect::new(area, 10.0), color)
        .with_border(BorderSide::new(1.0, Color::WHITE.with_alpha(60)))
        .with_shadow(BoxShadow::new(
            Vector::new(0.0, 2.0),
            4.0,
            Color::BLACK.with_alpha(90),
        ));
    canvas.add(panel, Layer::new(plate))?;
    Ok(panel)
}

/// The baseline of a line of text.
pub(super) fn baseline(line: usize) -> f64 {
    12.0 + LINE * line as f64
}

pub(super) fn help(canvas: &mut Canvas, controls: Option<&str>) -> Result<()> {
    let own = controls
        .into_iter()
        .flat_map(|controls| [("This demo", controls), DEMO_HELP]);
    let lines: Vec<_> = own.chain(HELP).collect();
    let width = lines
        .iter()
        .map(|(_, what)| TEXT.width(what))
        .fold(0.0, f64::max);
    let panel = panel(
        canvas,
        Size::new(90.0 + width, LINE * lines.len() as f64),
        [0.5, 0.5],
        BACKGROUND,
    )?;
    for (line, (key, what)) in lines.into_iter().enumerate() {
        canvas.text(panel, 0.0, baseline(line), MARKED, key)?;
        canvas.text(panel, 90.0, baseline(line), TEXT, what)?;
    }
    Ok(())
}

pub(super) fn switches(canvas: &mut Canvas, options: &Options, selected: usize) -> Result<()> {
    const WIDTH: f64 = 240.0;
    let count = Options::SWITCHES.len();
    let panel = panel(
        canvas,
        Size::new(WIDTH, LINE * (count + 3) as f64),
        [0.0, 0.0],
        BACKGROUND,
    )?;
    let highlight = rect(-6.0, LINE * selected as f64 - 1.0, WIDTH + 12.0, LINE + 1.0);
    canvas.rounded_box(panel, highlight, 4.0, Color::hex(0x39427a))?;
    for (line, switch) in Options::SWITCHES.iter().enumerate() {
        let value = options.get(switch.name)?;
        let style = if value == switch.values[0] {
            TEXT
        } else {
            MARKED
        };
        let unit = switch.unit.filter(|_| value.parse::<u64>().is_ok());
        let value = unit.map_or(value.clone(), |unit| format!("{value} {unit}"));
        canvas.text(panel, 0.0, baseline(line), TEXT, switch.name)?;
        canvas.text(panel, WIDTH, baseline(line), style.right_aligned(), &value)?;
    }
    for (line, text) in (count + 1..).zip(DIM.wrap(Options::SWITCHES[selected].help, WIDTH)) {
        canvas.text(panel, 0.0, baseline(line), DIM, text)?;
    }
    Ok(())
}

pub(super) fn banner(canvas: &mut Canvas, message: &str, color: Color) -> Result<()> {
    let mut lines = TEXT.wrap(message, canvas.size().width - 2.0 * (MARGIN + PADDING));
    lines.truncate(8);
    let width = lines
        .iter()
        .map(|line| TEXT.width(line))
        .fold(0.0, f64::max);
    let panel = panel(
        canvas,
        Size::new(width, LINE * lines.len() as f64),
        [0.5, 1.0],
        color,
    )?;
    for (line, text) in lines.into_iter().enumerate() {
        canvas.text(panel, 0.0, baseline(line), TEXT, text)?;
    }
    Ok(())
}
