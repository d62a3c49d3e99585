//! Lists and pages that scroll.

use plyfold::{Color, Layer, LayerId, Size, Transform, Tree, rect};

use super::dice::Dice;
use super::parts::{BACKDROP, BODY, Mover, Stage, blink, caret, glass, rounded, text, words};
use crate::error::Result;
use crate::generated::Generated;

const STRIPES: [Color; 2] = [Color::WHITE, Color::hex(0xeef0f4)];

/// A row is three layers: a stripe, an icon and a bar.
pub(super) fn list(mut stage: Stage) -> Result<Generated> {
    const ROW: f64 = 36.0;
    let (icons, list) = (stage.icons()?, stage.group("list")?);
    for index in 0..stage.count {
        let stripe = Layer::color(STRIPES[index % 2], rect(0.0, 0.0, stage.size.width, ROW))
            .with_transform(Transform::translate(0.0, ROW * index as f64));
        let row = stage.add_to(list, stripe)?;
        let icon = Layer::image(stage.dice.pick(&icons), rect(12.0, 2.0, 32.0, 32.0));
        stage.add_to(row, icon)?;
        let length = stage.dice.within(100.0..900.0).floor();
        let bar = Layer::color(stage.dice.color(), rect(60.0, 12.0, length, 12.0));
        stage.add_to(row, bar)?;
    }
    stage.moving(vec![Mover::new(list, 0.0, -37.0)])
}

/// Only the rows that show exist.
struct VirtualList {
    list: LayerId,
    size: Size,
    dice: Dice,
    /// How many rows have been removed, and how many added.
    gone: usize,
    made: usize,
}

impl VirtualList {
    const ROW: f64 = 66.0;

    fn scroll_to(&mut self, tree: &mut Tree, top: f64) -> Result {
        tree.set_transform(self.list, Transform::translate(0.0, -top))?;
        while (self.made as f64) * Self::ROW < top + self.size.height {
            self.add_row(tree)?;
        }
        while (self.gone + 1) as f64 * Self::ROW <= top {
            if let Some(row) = tree.child_at(self.list, 0) {
                tree.remove(row)?;
            }
            self.gone += 1;
        }
        Ok(())
    }

    fn add_row(&mut self, tree: &mut Tree) -> Result {
        let area = rect(0.0, 0.0, self.size.width, Self::ROW);
        let stripe = Layer::color(STRIPES[self.made % 2], area)
            .with_transform(Transform::translate(0.0, Self::ROW * self.made as f64));
        let row = tree.insert(self.list, stripe)?;
        let avatar = rounded(self.dice.color(), rect(12.0, 11.0, 44.0, 44.0), 22.0);
        tree.insert(row, avatar)?;
        for (baseline, length) in [(20.0, 3), (38.0, 16), (56.0, 12)] {
            let line = words(&mut self.dice, length);
            tree.insert(row, Layer::new(text(BODY, 70.0, baseline, &line)))?;
        }
        self.made += 1;
        Ok(())
    }
}

pub(super) fn virtual_list(mut stage: Stage) -> Result<Generated> {
    let mut list = VirtualList {
        list: stage.group("list")?,
        size: stage.size,
        dice: stage.dice.split(),
        gone: 0,
        made: 0,
    };
    list.scroll_to(&mut stage.tree, 0.0)?;
    let speed = stage.count;
    stage.script(move |tree, frame| list.scroll_to(tree, (speed * frame) as f64))
}

pub(super) fn article(mut stage: Stage) -> Result<Generated> {
    const LEADING: f64 = 17.3;
    const SCALE_FACTOR: f64 = 1.25;
    let scale = Transform::scale(SCALE_FACTOR, SCALE_FACTOR);
    let window = stage.add(Layer::group().with_transform(scale))?;
    let paper = rect(0.0, 0.0, stage.size.width, LEADING * stage.count as f64);
    let page = Layer::color(Color::WHITE, paper).with_name("page");
    let page = stage.add_to(window, page.with_snap(true))?;
    for index in 0..stage.count {
        let line = words(&mut stage.dice, 30);
        let baseline = 14.0 + LEADING * index as f64;
        stage.add_to(page, Layer::new(text(BODY, 10.0, baseline, &line)))?;
    }
    stage.moving(vec![Mover::new(page, 0.0, -7.3)])
}

/// Adds a busy page that is high enough to scroll by 3 pixels in every frame.
fn busy_page(stage: &mut Stage, parent: LayerId) -> Result<Mover> {
    let page = stage.add_to(parent, Layer::group().with_name("page"))?;
    stage.clutter(page, stage.count, stage.size + Size::new(0.0, 180.0))?;
    Ok(Mover::new(page, 0.0, -3.0))
}

pub(super) fn rounded_panel(mut stage: Stage) -> Result<Generated> {
    stage.tree.set_background(BACKDROP);
    let area = stage.bounds().scale(0.94, 0.94);
    let area = area.translate(stage.size.to_vector() * 0.03).round();
    let panel = stage.add(rounded(Color::WHITE, area, 12.0).with_name("panel"))?;
    let page = busy_page(&mut stage, panel)?;
    let middle = area.center().round();
    let caret = stage.add_to(page.layer, caret(middle.x, middle.y))?;
    stage.script(move |tree, frame| {
        page.play(tree, frame)?;
        blink(tree, caret, frame)
    })
}

pub(super) fn glass_bar(mut stage: Stage) -> Result<Generated> {
    let root = stage.tree.root();
    let page = busy_page(&mut stage, root)?;
    stage.add(glass(rect(0.0, 0.0, stage.size.width, 56.0)).with_name("bar"))?;
    stage.moving(vec![page])
}
