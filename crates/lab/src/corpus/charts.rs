//! Paths.

use plyfold::{Color, Layer, Path, PathContent, Point, Size, Stroke, Transform, Vector, rect};

use super::parts::{Mover, Stage, translation};
use crate::error::Result;
use crate::generated::Generated;

/// As the data of an SVG path.
fn polyline(points: impl IntoIterator<Item = Point>) -> String {
    let points: Vec<_> = points
        .into_iter()
        .map(|point| format!("{:.3} {:.1}", point.x, point.y))
        .collect();
    format!("M{}", points.join("L"))
}

pub(super) fn lines(mut stage: Stage) -> Result<Generated> {
    const POINTS: u32 = 100;
    let Size { width, height, .. } = stage.size;
    for _ in 0..stage.count {
        let mut level = stage.dice.within(0.2..0.8);
        let walk = (0..=POINTS).map(|index| {
            level = (level + stage.dice.noise(0.025)).clamp(0.02, 0.98);
            Point::new(width * f64::from(index) / f64::from(POINTS), height * level)
        });
        let series = PathContent::new(Path::from_svg(&polyline(walk))?);
        let stroke = Stroke::new(stage.dice.color(), 1.5);
        stage.add(Layer::new(series.with_stroke(stroke)))?;
    }
    let cursor = Layer::color(Color::BLACK, rect(0.0, 0.0, 1.0, height));
    let cursor = stage.add(cursor.with_name("cursor"))?;
    stage.moving(vec![Mover::new(cursor, (width / 64.0).ceil(), 0.0)])
}

pub(super) fn area(mut stage: Stage) -> Result<Generated> {
    let Size { width, height, .. } = stage.size;
    let mut points = vec![Point::new(0.0, height)];
    for index in 0..stage.count {
        let x = width * index as f64 / stage.count as f64;
        points.push(Point::new(x, height * (0.5 + stage.dice.noise(0.1))));
    }
    points.push(Point::new(width, height));
    let signal = PathContent::new(Path::from_svg(&(polyline(points) + "Z"))?);
    let signal =
        stage.add(Layer::new(signal.with_fill(Color::hex(0x3366cc))).with_name("signal"))?;
    stage.script(move |tree, frame| {
        Ok(tree.set_transform(signal, Transform::scale(1.0 + frame as f64 / 30.0, 1.0))?)
    })
}

pub(super) fn scatter(mut stage: Stage) -> Result<Generated> {
    let marker = Path::from_svg("M0-4L4 0 0 4-4 0Z")?;
    let plot = stage.group("plot")?;
    for _ in 0..stage.count {
        let share = Vector::new(stage.dice.share(), stage.dice.share());
        let place = translation(share.component_mul(stage.size.to_vector()));
        let marker = PathContent::new(marker.clone()).with_fill(stage.dice.color());
        stage.add_to(plot, Layer::new(marker).with_transform(place))?;
    }
    stage.script(move |tree, frame| {
        let zoom = 1.0 + frame as f64 / 100.0;
        Ok(tree.set_transform(plot, Transform::scale(zoom, zoom))?)
    })
}
