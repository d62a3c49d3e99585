//! Very many plain layers.

use plyfold::{Color, Layer, LayerId, Rect, Size, Vector, rect};
use plyfold_scene::limits;

use super::parts::{Grid, Mover, Stage, blink, translation};
use crate::error::Result;
use crate::generated::Generated;

/// How the layers of a crowd hang together.
#[derive(Clone, Copy)]
pub(super) enum Nesting {
    /// All are children of the root.
    Wide,
    /// Each is the child of the one before, in chains as long as a scene file allows.
    Deep,
}

/// Where the layers of a crowd are.
#[derive(Clone, Copy)]
pub(super) enum Spacing {
    /// Opaque, in the cells of a grid that fills the output.
    Apart,
    /// Translucent, 100 pixels a side, and anywhere.
    Overlapping,
}

/// A mover without the step, which all share. The benchmarks count these bytes with the tree's.
struct Member {
    layer: LayerId,
    start: Vector,
}

/// Colours and icons, which all show and are all moved in every frame.
pub(super) fn crowd(mut stage: Stage, nesting: Nesting, spacing: Spacing) -> Result<Generated> {
    let (icons, grid) = (stage.icons()?, Grid::filling(stage.size, stage.count));
    let (size, alpha) = match spacing {
        Spacing::Apart => (grid.cell * 0.9, 255),
        Spacing::Overlapping => (Size::splat(100.0), 128),
    };
    let chain = match nesting {
        Nesting::Wide => 1,
        Nesting::Deep => limits::DEPTH,
    };
    // Moves add up along a chain, whose end must stay in sight.
    let step = Vector::new(0.25 / chain as f64, 0.0);
    let (mut parent, mut origin) = (stage.tree.root(), Vector::zero());
    let mut members = Vec::with_capacity(stage.count);
    for index in 0..stage.count {
        if index % chain == 0 {
            (parent, origin) = (stage.tree.root(), Vector::zero());
        }
        let place = match spacing {
            Spacing::Apart => grid.corner(index),
            Spacing::Overlapping => stage.dice.place(size, stage.size),
        };
        let content = if stage.dice.share() < 0.5 {
            Layer::color(stage.dice.color().with_alpha(alpha), Rect::from_size(size))
        } else {
            Layer::image(stage.dice.pick(&icons), Rect::from_size(size))
        };
        let start = place - origin;
        let layer = stage.add_to(parent, content.with_transform(translation(start)))?;
        members.push(Member { layer, start });
        (parent, origin) = (layer, place);
    }
    stage.script(move |tree, frame| {
        let play = |&Member { layer, start }| Mover { layer, start, step }.play(tree, frame);
        members.iter().try_for_each(play)
    })
}

pub(super) fn occluders(mut stage: Stage) -> Result<Generated> {
    let mut movers = Vec::new();
    for _ in 0..stage.count {
        let mut side = || stage.dice.within(40.0..200.0).floor();
        let size = Size::new(side(), side());
        let start = stage.dice.place(size, stage.size);
        let card = Layer::color(stage.dice.color(), Rect::from_size(size));
        let layer = stage.add(card.with_transform(translation(start)))?;
        let mut speed = || stage.dice.pick(&[-1.0, 0.0, 1.0]);
        let step = Vector::new(speed(), speed());
        movers.push(Mover { layer, start, step });
    }
    stage.moving(movers)
}

pub(super) fn lights(mut stage: Stage) -> Result<Generated> {
    let page = stage.group("page")?;
    // About six layers deep, whatever the size.
    stage.clutter(page, (stage.size.area() / 256.0) as usize, stage.size)?;
    let (area, mut lights) = (rect(0.0, 0.0, 12.0, 12.0), Vec::new());
    for _ in 0..stage.count {
        let place = stage.dice.place(area.size(), stage.size);
        lights.push(stage.add(Layer::color(Color::BLACK, area.translate(place)))?);
    }
    stage.script(move |tree, frame| lights.iter().try_for_each(|&it| blink(tree, it, frame)))
}
