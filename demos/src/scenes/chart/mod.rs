//! A chart of 100 series and 20,000 markers. Each is a path in a layer of its own, and they pan and
//! zoom by the transform of the one layer that holds them.

mod axes;
mod data;
mod tour;
mod view;

use plyfold::{
    Color, Layer, LayerId, LineJoin, Path, PathContent, Point, RoundedRect, Stroke, Transform,
};

use self::axes::Cursor;
use self::data::SCENARIOS;
pub(super) use self::tour::STRETCHES;
use self::view::{PLOT, View, placed};
use crate::demo::{Gesture, STAGE, Scene};
use crate::{Canvas, Result};

/// How far the wheel turns to double the zoom.
const SCROLL_PER_DOUBLING: f64 = 300.0;

#[derive(Default)]
pub(super) struct Chart {
    built: Option<Built>,
    /// Where the user has left it. Until then it follows the tour.
    chosen: Option<View>,
    /// On the stage.
    pointer: Option<Point>,
}

/// What changes in the tree.
struct Built {
    /// The top left corner of the stage.
    corner: Point,
    scales: LayerId,
    data: LayerId,
    cursor: Cursor,
    /// What `scales` and `data` show.
    view: Option<View>,
}

impl Scene for Chart {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        canvas.tree.set_background(Color::WHITE);
        let corner = ((canvas.size() - STAGE) / 2.0).to_vector().to_point();
        let stage = Layer::group().with_transform(Transform::translate(corner.x, corner.y));
        let stage = canvas.add(canvas.base(), stage)?;
        axes::titles(canvas, stage)?;
        let scales = canvas.add(stage, Layer::group())?;
        let plot = canvas.add(stage, Layer::group().with_clip(RoundedRect::from(PLOT)))?;
        let data = canvas.add(plot, Layer::group().with_name("data"))?;
        add_data(canvas, data)?;
        let cursor = Cursor::new(canvas, stage)?;
        self.built = Some(Built {
            corner,
            scales,
            data,
            cursor,
            view: None,
        });
        Ok(())
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let Some(built) = &mut self.built else {
            return Ok(());
        };
        let view = self.chosen.unwrap_or_else(|| tour::view(time));
        if built.view.replace(view) != Some(view) {
            canvas.tree.set_transform(built.data, view.transform())?;
            axes::scales(canvas, built.scales, view)?;
        }
        let x = self.pointer.map_or_else(|| tour::cursor(time), |at| at.x);
        built.cursor.move_to(canvas, x, view)
    }

    fn react(&mut self, gesture: Gesture) {
        let Some(built) = &self.built else {
            return;
        };
        let view = self.chosen.or(built.view).unwrap_or(View::WHOLE);
        if let Gesture::Hover(at) | Gesture::Drag { to: at, .. } = gesture {
            self.pointer = Some(at - built.corner.to_vector());
        }
        match gesture {
            Gesture::Drag { from, to } => self.chosen = Some(view.panned(to - from)),
            Gesture::Scroll(distance) => {
                let factor = (-distance / SCROLL_PER_DOUBLING).exp2();
                self.chosen = Some(view.zoomed(factor, self.pointer.unwrap_or(PLOT.center())));
            }
            _ => {}
        }
    }
}

/// The markers, and the lines over them.
fn add_data(canvas: &mut Canvas, parent: LayerId) -> Result {
    let runs = data::runs();
    let faded = |color: Color, alpha| Color::rgba(color.r, color.g, color.b, alpha);
    for run in &runs {
        let scenario = &SCENARIOS[run.scenario];
        let marker =
            PathContent::new(Path::from_svg(scenario.marker)?).with_fill(faded(scenario.color, 72));
        for at in run.readings.iter().copied().map(placed) {
            let place = Transform::translate(at.x, at.y);
            canvas.add(parent, Layer::new(marker.clone()).with_transform(place))?;
        }
    }
    for run in &runs {
        let points = run.levels.iter().copied().map(placed);
        let points: Vec<_> = points
            .map(|at| format!("{:.2} {:.2}", at.x, at.y))
            .collect();
        let stroke =
            Stroke::new(faded(SCENARIOS[run.scenario].color, 190), 0.7).with_join(LineJoin::Round);
        let line = PathContent::new(Path::from_svg(&format!("M{}", points.join(" ")))?);
        canvas.add(parent, Layer::new(line.with_stroke(stroke)))?;
    }
    Ok(())
}
