//! Heavy subtrees, filters and blend modes: what needs views, or gains by them.

use plyfold::{BlendMode, Color, Filter, Layer, Rect, Size, Vector, rect};

use super::parts::{
    BACKDROP, Grid, Mover, Stage, blink, caret, glass, rounded, shadow, translation,
};
use crate::error::Result;
use crate::generated::Generated;

/// A view that is kept pays for the first of these panels, and never for the last.
pub(super) fn panels(mut stage: Stage) -> Result<Generated> {
    /// How many frames lie between the changes of each panel's content.
    const PERIODS: [usize; 6] = [usize::MAX, 30, 8, 4, 2, 1];
    stage.tree.set_background(BACKDROP);
    let cell = Size::new(stage.size.width / 3.0, stage.size.height / 2.0).floor();
    let (grid, size) = (Grid { cell, columns: 3 }, (cell * 0.85).floor());
    let (mut movers, mut contents) = (Vec::new(), Vec::new());
    for index in 0..PERIODS.len() {
        let start = grid.corner(index);
        let panel = Layer::color(Color::WHITE, Rect::from_size(size))
            .with_name(format!("panel {index}"))
            .with_transform(translation(start));
        let layer = stage.add(panel)?;
        let (still, changing) = (Layer::group(), Layer::group());
        let (still, changing) = (stage.add_to(layer, still)?, stage.add_to(layer, changing)?);
        stage.clutter(still, stage.count / 2, size)?;
        stage.clutter(changing, stage.count.div_ceil(2), size)?;
        let step = Vector::new(1.0, 0.0);
        movers.push(Mover { layer, start, step });
        contents.push(changing);
    }
    stage.script(move |tree, frame| {
        for (&content, period) in contents.iter().zip(PERIODS) {
            if frame % period == 0 {
                let nudge = Vector::new(0.0, (frame / period % 2) as f64);
                tree.set_transform(content, translation(nudge))?;
            }
        }
        movers.iter().try_for_each(|it| it.play(tree, frame))
    })
}

pub(super) fn blurred_group(mut stage: Stage) -> Result<Generated> {
    let group = Layer::group().with_filter(Filter::Blur(12.0));
    let group = stage.add(group.with_name("blurred"))?;
    stage.clutter(group, stage.count, stage.size * 0.8)?;
    stage.moving(vec![Mover::new(group, 1.3, 0.0)])
}

pub(super) fn shadowed_cards(mut stage: Stage) -> Result<Generated> {
    stage.tree.set_background(BACKDROP);
    let (page, grid) = (stage.group("page")?, Grid::filling(stage.size, stage.count));
    let (area, accent) = (Rect::from_size(grid.cell * 0.9).round(), stage.dice.color());
    for index in 0..stage.count {
        let place = translation(grid.corner(index).floor());
        let holder = Layer::group().with_transform(place).with_filter(shadow());
        let holder = stage.add_to(page, holder)?;
        let card = stage.add_to(holder, rounded(Color::WHITE.with_alpha(204), area, 6.0))?;
        stage.add_to(card, Layer::color(accent, area.scale(1.0, 0.3).round()))?;
    }
    stage.moving(vec![Mover::new(page, 0.0, -1.3)])
}

pub(super) fn glass_rows(mut stage: Stage) -> Result<Generated> {
    let page = stage.group("page")?;
    stage.clutter(page, 300, stage.size)?;
    // Neighbours share a pixel, so each row reads the one before.
    let height = stage.size.height / stage.count as f64 + 0.01;
    for index in 0..stage.count {
        let area = rect(20.0, index as f64 * height, stage.size.width / 2.0, height);
        stage.add(glass(area))?;
    }
    let caret = stage.add(caret(30.0, 2.0))?;
    stage.script(move |tree, frame| blink(tree, caret, frame))
}

pub(super) fn bubbles(mut stage: Stage) -> Result<Generated> {
    let (chart, area) = (stage.group("chart")?, rect(0.0, 0.0, 60.0, 60.0));
    for _ in 0..stage.count {
        let area = area.translate(stage.dice.place(area.size(), stage.size));
        let bubble = rounded(stage.dice.color(), area, 30.0);
        stage.add_to(chart, bubble.with_blend(BlendMode::Multiply))?;
    }
    stage.moving(vec![Mover::new(chart, 0.5, 0.0)])
}

pub(super) fn overlays(mut stage: Stage) -> Result<Generated> {
    stage.tree.set_background(Color::hex(0x888888));
    let (size, mut movers) = ((stage.size * 0.6).floor(), Vec::new());
    for index in 0..stage.count {
        let area = Rect::from_size(size).translate(stage.dice.place(size, stage.size));
        let wash = Layer::color(stage.dice.color().with_alpha(128), area);
        let layer = stage.add(wash.with_blend(BlendMode::Overlay))?;
        if index == 0 {
            movers.push(Mover::new(layer, 2.0, 0.0));
        }
    }
    stage.moving(movers)
}
