//! Colours and gradients as the Vellos take them.

use std::f32::consts::TAU;
use std::rc::Rc;

use anyhow::{Result, bail, ensure};
use plyfold_geometry::{Color, Point};
use plyfold_player::Unsupported;
use plyfold_tree::{Brush, Gradient, GradientExtend, GradientShape};
use vello_gpu::kurbo::{self, Affine};
use vello_gpu::peniko::{self, Extend};

#[derive(Clone, PartialEq)]
pub enum Ink {
    Color(Color),
    Gradient(Rc<PlacedGradient>),
}

#[derive(PartialEq)]
pub struct PlacedGradient {
    pub gradient: peniko::Gradient,
    /// Maps it into the layer's space.
    pub placement: Affine,
}

impl Ink {
    pub(super) fn new(brush: &Brush) -> Result<Self> {
        match brush {
            Brush::Color(color) => Ok(Self::Color(*color)),
            Brush::Gradient(gradient) => Ok(Self::Gradient(Rc::new(place(gradient)?))),
            _ => bail!(Unsupported("this brush")),
        }
    }
}

/// The stops of a gradient, with one at 0 and one at 1. Without those, WebRender would repeat only
/// what is between the outermost.
pub fn full_stops(gradient: &Gradient) -> impl Iterator<Item = (f32, Color)> {
    let stops = gradient.stops();
    let start = stops.first().filter(|stop| stop.offset > 0.0);
    let end = stops.last().filter(|stop| stop.offset < 1.0);
    (start.map(|stop| (0.0, stop.color)).into_iter())
        .chain(stops.iter().map(|stop| (stop.offset, stop.color)))
        .chain(end.map(|stop| (1.0, stop.color)))
}

fn place(source: &Gradient) -> Result<PlacedGradient> {
    const NO_EXTENT: Unsupported = Unsupported("gradients without extent");
    let point = |at: Point| kurbo::Point::new(at.x, at.y);
    let transform = source.transform().to_affine();
    let mut placement = Affine::new(transform.ok_or(Unsupported("gradients in perspective"))?);
    ensure!(placement.determinant() != 0.0, NO_EXTENT);
    let gradient = match source.shape() {
        GradientShape::Linear { from, to } => {
            ensure!(from != to, NO_EXTENT);
            peniko::Gradient::new_linear(point(from), point(to))
        }
        GradientShape::Radial { from, to } => {
            ensure!(from != to, NO_EXTENT);
            peniko::Gradient::new_two_point_radial(
                point(from.center),
                from.radius as f32,
                point(to.center),
                to.radius as f32,
            )
        }
        GradientShape::Conic { center, degrees } => {
            // A sweep starts on the right, not at the top.
            placement *= Affine::rotate_about((degrees - 90.0).to_radians(), point(center));
            peniko::Gradient::new_sweep(point(center), 0.0, TAU)
        }
        _ => bail!(Unsupported("this gradient")),
    };
    let extend = match source.extend() {
        GradientExtend::Repeat => Extend::Repeat,
        GradientExtend::Reflect => Extend::Reflect,
        _ => Extend::Pad,
    };
    let stops: Vec<_> = full_stops(source)
        .map(|(offset, Color { r, g, b, a })| (offset, peniko::Color::from_rgba8(r, g, b, a)))
        .collect();
    Ok(PlacedGradient {
        gradient: gradient.with_extend(extend).with_stops(&stops[..]),
        placement,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outermost_colours_reach_to_0_and_to_1() {
        let stops = [(0.25, Color::BLACK), (0.5, Color::WHITE)];
        let gradient = Gradient::linear(Point::origin(), Point::new(1.0, 0.0), stops);
        let expected = [(0.0, Color::BLACK), stops[0], stops[1], (1.0, Color::WHITE)];
        assert!(full_stops(&gradient).eq(expected));
    }
}
