//! Paths as kurbo's outlines. They are built before any clock runs, as an application would keep
//! them.

use std::collections::HashMap;
use std::f64::consts::SQRT_2;
use std::rc::Rc;

use anyhow::{Result, bail};
use plyfold_player::Unsupported;
use plyfold_tree::{
    Dashes, FillRule, GlyphShape, LineCap, LineJoin, Path, PathContent, PathEvent, TextContent,
};
use vello_gpu::kurbo::{Affine, BezPath, Cap, Join, PathEl, Point, Rect, Stroke};
use vello_gpu::peniko::Fill;

use super::Ink;

/// An outline, filled and then stroked.
#[derive(Clone, PartialEq)]
pub struct Shape {
    pub path: Rc<BezPath>,
    pub fill: Option<(Ink, Fill)>,
    pub stroke: Option<(Ink, Stroke)>,
    /// Around all that it paints.
    pub bounds: Rect,
}

/// The outlines that have been built.
#[derive(Default)]
pub(super) struct Outlines(HashMap<Path, Rc<BezPath>>);

impl Outlines {
    pub(super) fn path(&mut self, content: &PathContent) -> Result<Shape> {
        let rule = match content.fill_rule {
            FillRule::NonZero => Fill::NonZero,
            FillRule::EvenOdd => Fill::EvenOdd,
        };
        let fill = content.fill_brush().as_ref().map(Ink::new).transpose()?;
        let ink = content.stroke_brush().as_ref().map(Ink::new).transpose()?;
        let style = content
            .stroke
            .map(|line| style(line, content.dashes.as_ref()));
        let reach = style
            .as_ref()
            .map_or(0.0, |it| it.width / 2.0 * it.miter_limit.max(SQRT_2));
        let known = self.0.entry(content.path.clone());
        let path = known.or_insert_with(|| Rc::new(elements(&content.path).collect()));
        Ok(Shape {
            path: path.clone(),
            fill: fill.map(|ink| (ink, rule)),
            stroke: ink.zip(style),
            bounds: path.control_box().inflate(reach, reach),
        })
    }
}

/// One outline for a whole run, whose font has no file that a peer could read.
pub(super) fn outlined_text(run: &TextContent) -> Result<Shape> {
    let mut path = BezPath::new();
    for glyph in run.glyphs.iter() {
        let at = (
            run.origin.x + f64::from(glyph.x),
            run.origin.y + f64::from(glyph.y),
        );
        let place = Affine::translate(at) * Affine::scale(run.size);
        match run.font.resolve(glyph.id).1 {
            GlyphShape::Empty => {}
            GlyphShape::Outline(outline) => path.extend(elements(&outline).map(|it| place * it)),
            _ => bail!(Unsupported("colour glyphs")),
        }
    }
    Ok(Shape {
        bounds: path.control_box(),
        path: Rc::new(path),
        fill: Some((Ink::new(&run.brush)?, Fill::NonZero)),
        stroke: None,
    })
}

fn style(line: plyfold_tree::Stroke, dashes: Option<&Dashes>) -> Stroke {
    let cap = match line.cap {
        LineCap::Round => Cap::Round,
        LineCap::Square => Cap::Square,
        _ => Cap::Butt,
    };
    let join = match line.join {
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
        _ => Join::Miter,
    };
    let solid = Stroke::new(line.width)
        .with_caps(cap)
        .with_join(join)
        .with_miter_limit(line.miter_limit);
    let Some(dashes) = dashes else {
        return solid;
    };
    let lengths = dashes.lengths().repeat(1 + dashes.lengths().len() % 2);
    let period: f64 = lengths.iter().sum();
    if period > 0.0 {
        solid.with_dashes(dashes.offset().rem_euclid(period), lengths)
    } else {
        solid
    }
}

fn elements(path: &Path) -> impl Iterator<Item = PathEl> {
    let point = |at: plyfold_tree::lyon::geom::Point<f64>| Point::new(at.x, at.y);
    path.precise_events().filter_map(move |event| match event {
        PathEvent::Begin { at } => Some(PathEl::MoveTo(point(at))),
        PathEvent::Line { to, .. } => Some(PathEl::LineTo(point(to))),
        PathEvent::Quadratic { ctrl, to, .. } => Some(PathEl::QuadTo(point(ctrl), point(to))),
        PathEvent::Cubic {
            ctrl1, ctrl2, to, ..
        } => Some(PathEl::CurveTo(point(ctrl1), point(ctrl2), point(to))),
        PathEvent::End { close, .. } => close.then_some(PathEl::ClosePath),
    })
}
