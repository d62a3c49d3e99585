//! Windows, dialogs and widgets.

use plyfold::{
    BorderSide, BoxContent, BoxShadow, Color, Gradient, Layer, Point, Rect, RoundedRect, Size,
    Transform, Tree, Vector, rect,
};

use super::parts::{
    BACKDROP, BODY, Grid, Mover, Stage, caret, glass, rounded, shadow, text, translation, words,
};
use crate::error::Result;
use crate::generated::Generated;

/// Each has 100 icons.
pub(super) fn windows(mut stage: Stage) -> Result<Generated> {
    let (icons, area) = (stage.icons()?, rect(0.0, 0.0, 600.0, 400.0));
    let grid = Grid::filling(area.size(), 100);
    let mut foremost = None;
    for _ in 0..stage.count {
        let start = stage.dice.place(area.size(), stage.size);
        let window = Layer::color(stage.dice.color(), area).with_clip(area);
        let layer = stage.add(window.with_transform(translation(start)))?;
        for cell in 0..100 {
            let area = rect(0.0, 0.0, 32.0, 32.0).translate(grid.corner(cell));
            let icon = Layer::image(stage.dice.pick(&icons), area);
            stage.add_to(layer, icon)?;
        }
        let step = Vector::new(3.0, 1.0);
        foremost = Some(Mover { layer, start, step });
    }
    stage.moving(foremost.into_iter().collect())
}

pub(super) fn buttons(mut stage: Stage) -> Result<Generated> {
    let page = stage.group("page")?;
    let grid = Grid::across(stage.size.width, Size::new(64.0, 32.0));
    let shade = |alpha| Color::BLACK.with_alpha(alpha);
    for index in 0..stage.count {
        let area = rect(4.0, 6.0, stage.dice.within(46.0..58.0).floor(), 20.0);
        let stops = [(0.0, Color::WHITE), (1.0, stage.dice.color())];
        let fill = Gradient::linear(Point::new(0.0, 6.0), Point::new(0.0, 26.0), stops);
        let face = BoxContent::new(RoundedRect::new(area, 6.0), fill)
            .with_border(BorderSide::new(1.0, Color::hex(0x888888)))
            .with_shadow(BoxShadow::new(Vector::new(0.0, 1.0), 1.0, shade(85)))
            .with_shadow(BoxShadow::new(Vector::new(0.0, 3.0), 3.0, shade(51)).with_spread(1.0));
        let button = Layer::new(face).with_transform(translation(grid.corner(index)));
        let button = stage.add_to(page, button)?;
        let label = text(BODY, 8.0, 20.0, &words(&mut stage.dice, 1));
        stage.add_to(button, Layer::new(label))?;
    }
    stage.moving(vec![Mover::new(page, 0.0, -0.3)])
}

/// The middle of the output, half as wide and high.
fn dialog_area(stage: &Stage) -> Rect {
    let area = stage.bounds().scale(0.5, 0.5);
    area.translate(stage.size.to_vector() / 4.0).round()
}

pub(super) fn typing(mut stage: Stage) -> Result<Generated> {
    let page = stage.group("page")?;
    stage.clutter(page, stage.count, stage.size)?;
    stage.add(glass(stage.bounds()).with_name("scrim"))?;
    let area = dialog_area(&stage);
    let dialog = stage.add(Layer::group().with_name("dialog").with_filter(shadow()))?;
    let sheet = stage.add_to(dialog, rounded(Color::WHITE, area, 8.0))?;
    let field = stage.add_to(sheet, Layer::group().with_name("field"))?;
    let pen = area.min + Vector::new(20.0, 36.0);
    let caret = stage.add_to(sheet, caret(pen.x, pen.y - 12.0))?;
    let sentence = words(&mut stage.dice, 40);
    stage.script(move |tree, frame| {
        let typed = &sentence[..frame.min(sentence.len())];
        tree.set_content(field, text(BODY, pen.x, pen.y, typed))?;
        Ok(tree.set_transform(caret, Transform::translate(BODY.width(typed).ceil(), 0.0))?)
    })
}

/// It opens in 20 frames, rests for 20, and fades in 20.
pub(super) fn popup(mut stage: Stage) -> Result<Generated> {
    stage.tree.set_background(BACKDROP);
    let area = dialog_area(&stage);
    let popup = stage.add(Layer::group().with_name("popup").with_filter(shadow()))?;
    let sheet = rounded(Color::WHITE, Rect::from_size(area.size()), 10.0);
    let sheet = stage.add_to(popup, sheet)?;
    stage.clutter(sheet, stage.count, area.size())?;
    let show = move |tree: &mut Tree, frame: usize| {
        let opened = (frame as f64 / 20.0).min(1.0);
        let faded = (frame.saturating_sub(40) as f64 / 20.0).min(1.0);
        let scale = 0.7 + 0.3 * opened;
        let place = Transform::scale(scale, scale).then(translation(area.min.to_vector()));
        tree.set_transform(popup, place)?;
        Ok(tree.set_opacity(popup, (0.2 + 0.8 * (opened - faded)) as f32)?)
    };
    show(&mut stage.tree, 0)?;
    stage.script(show)
}
