//! All around the data: titles, the legend, the axes, the grid and the cursor.
//!
//! Nothing here snaps or is a box, so the players of other renderers can draw it too.

use plyfold::{
    Color, Dashes, Layer, LayerId, LineCap, Path, PathContent, Point, Stroke, Transform, rect,
};

use super::data::SCENARIOS;
use super::view::{PLOT, View};
use crate::{Canvas, Face, Result, Style};

const INK: Color = Color::hex(0x22262e);
const GRID: Color = Color::hex(0xcfd4dc);
const NOTE: Style = Style::new(Face::Sans, 14.0, Color::hex(0x596170));
const LABEL: Style = NOTE.colored(INK);
const TICK_LENGTH: f64 = 6.0;

/// Adds what never changes.
pub(super) fn titles(canvas: &mut Canvas, stage: LayerId) -> Result {
    let title = Style::new(Face::Bold, 25.0, INK);
    let detail =
        "100 simulated runs of 1,000 days, and 20,000 readings. Drag to pan, scroll to zoom.";
    let middle = PLOT.center();
    for layer in [
        label(
            PLOT.min.x,
            52.0,
            title,
            "Reservoir level under four rainfall scenarios",
        ),
        label(PLOT.min.x, 78.0, NOTE, detail),
        label(
            middle.x,
            PLOT.max.y + 52.0,
            LABEL.centered(),
            "Days from the start of the forecast",
        ),
        label(0.0, 0.0, LABEL.centered(), "Level, % of capacity").with_transform(
            Transform::rotate_degrees(-90.0).then(Transform::translate(36.0, middle.y)),
        ),
    ] {
        canvas.add(stage, layer)?;
    }
    legend(canvas, stage)
}

fn legend(canvas: &mut Canvas, stage: LayerId) -> Result {
    let mut x = PLOT.max.x;
    for scenario in SCENARIOS.iter().rev() {
        x -= LABEL.width(scenario.name);
        canvas.add(stage, label(x, 78.0, LABEL, scenario.name))?;
        x -= 22.0;
        let line = PathContent::new(Path::from_svg("M-4 0H4")?)
            .with_stroke(Stroke::new(scenario.color, 0.6).with_cap(LineCap::Round));
        let marker = PathContent::new(Path::from_svg(scenario.marker)?).with_fill(scenario.color);
        let place = Transform::scale(3.5, 3.5).then(Transform::translate(x, 73.0));
        for content in [line, marker] {
            canvas.add(stage, Layer::new(content).with_transform(place))?;
        }
        x -= 36.0;
    }
    Ok(())
}

/// Replaces the children of `parent` with the grid, the axes and their numbers.
pub(super) fn scales(canvas: &mut Canvas, parent: LayerId, view: View) -> Result {
    canvas.clear(parent)?;
    // Lines of one pixel are sharp along the middles of pixels.
    let (left, bottom) = (PLOT.min.x - 0.5, PLOT.max.y + 0.5);
    let (top, right) = (PLOT.min.y, PLOT.max.x);
    let [least, most] = [(PLOT.min.x, PLOT.max.y), (right, top)].map(|at| view.datum_at(at.into()));
    let mut axes = format!("M{left} {}V{bottom}H{right}", top - 1.0);
    let mut grid = String::new();
    for (day, number) in ticks(least.x, most.x, 10.0) {
        let x = view.show(Point::new(day, 0.0)).x.round() - 0.5;
        grid += &format!("M{x} {top}V{bottom}");
        axes += &format!("M{x} {bottom}v{TICK_LENGTH}");
        canvas.add(parent, label(x, bottom + 23.0, NOTE.centered(), &number))?;
    }
    for (level, number) in ticks(least.y, most.y, 8.0) {
        let y = view.show(Point::new(0.0, level)).y.round() + 0.5;
        grid += &format!("M{} {y}H{right}", PLOT.min.x);
        axes += &format!("M{left} {y}h-{TICK_LENGTH}");
        canvas.add(
            parent,
            label(left - 11.0, y + 4.0, NOTE.right_aligned(), &number),
        )?;
    }
    let line = |data: &str, color| -> Result<_> {
        Ok(PathContent::new(Path::from_svg(data)?).with_stroke(Stroke::new(color, 1.0)))
    };
    canvas.add(
        parent,
        Layer::new(line(&grid, GRID)?.with_dashes(Dashes::new([4.0]))),
    )?;
    canvas.add(parent, Layer::new(line(&axes, INK)?)).map(drop)
}

/// About `count` round numbers from `least` to `most`, each with its text.
fn ticks(least: f64, most: f64, count: f64) -> impl Iterator<Item = (f64, String)> {
    let rough = (most - least) / count;
    let decade = 10f64.powf(rough.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * decade);
    let step = steps
        .find(|step| 1.4 * step >= rough)
        .unwrap_or(10.0 * decade);
    let decimals = -step.log10().floor() as usize;
    // An end that is a round number has a tick, whichever way it was rounded.
    let indices = (least / step - 1e-6).ceil() as i32..=(most / step + 1e-6).floor() as i32;
    indices.map(move |index| {
        let value = f64::from(index) * step;
        (value, format!("{value:.decimals$}"))
    })
}

/// A line across the plot, with a flag that names its day.
pub(super) struct Cursor {
    line: LayerId,
    flag: LayerId,
    day: Option<f64>,
}

impl Cursor {
    pub(super) fn new(canvas: &mut Canvas, stage: LayerId) -> Result<Self> {
        let line = canvas.fill(stage, rect(-0.5, PLOT.min.y, 1.0, PLOT.height()), INK)?;
        let top = PLOT.min.y - 25.0;
        let outline =
            format!("M-32 {top}h64q4 0 4 4v12q0 4 -4 4H5l-5 5l-5 -5H-32q-4 0 -4 -4v-12q0 -4 4 -4Z");
        let flag = canvas.shape(line, &outline, INK)?;
        Ok(Self {
            line,
            flag,
            day: None,
        })
    }

    pub(super) fn move_to(&mut self, canvas: &mut Canvas, x: f64, view: View) -> Result {
        let x = x.clamp(PLOT.min.x, PLOT.max.x - 1.0).floor() + 0.5;
        canvas
            .tree
            .set_transform(self.line, Transform::translate(x, 0.0))?;
        let day = view.datum_at(Point::new(x, 0.0)).x.floor();
        if self.day.replace(day) != Some(day) {
            let style = Style::new(Face::Bold, 12.0, Color::WHITE).centered();
            canvas.clear(self.flag)?;
            canvas.add(
                self.flag,
                label(0.0, PLOT.min.y - 11.0, style, &format!("Day {day}")),
            )?;
        }
        Ok(())
    }
}

fn label(x: f64, baseline: f64, style: Style, text: &str) -> Layer {
    Layer::new(
        style
            .run(&[text], 0.0)
            .with_origin(Point::new(x, baseline.round())),
    )
}
