//! What a brush does to the items that are drawn with it.
//!
//! A colour is the colour of each item. A gradient goes into their style, and multiplies whatever
//! they paint: a rectangle, the fill of a box, the coverage of a path or of glyphs.

use plyfold_geometry::{Color, Homography};
use plyfold_tree::{Brush, Gradient, GradientShape};

use super::frame::Frame;
use super::state::State;
use crate::grid::anchor_of;
use crate::visible::push_detail;
use crate::{GradientRef, PlacedGradient};

/// The stops of an item must fit in the smallest window of constants. A gradient with more is drawn
/// several times, each for the offsets of so many.
const MOST_STOPS: usize = 256;

/// Has `draw` add items in the colour and with the state that it is given, as often as the brush
/// takes. Mostly that is once. The geometry of a gradient is in the space of `state`.
#[inline]
pub(super) fn draw_with<'a>(
    frame: &mut Frame<'a>,
    brush: &Brush,
    state: &State,
    mut draw: impl FnMut(&mut Frame<'a>, Color, &State),
) {
    match brush {
        Brush::Gradient(gradient) => draw_with_gradient(frame, gradient, state, &mut draw),
        &Brush::Color(color) => draw(frame, color, state),
        _ => {}
    }
}

#[inline(never)]
fn draw_with_gradient<'a>(
    frame: &mut Frame<'a>,
    gradient: &Gradient,
    state: &State,
    draw: &mut dyn FnMut(&mut Frame<'a>, Color, &State),
) {
    let [.., last] = gradient.stops() else {
        return;
    };
    let count = gradient.stops().len();
    let Some(from_view) = view_to_shape(gradient, &state.to_view) else {
        return draw(frame, last.color, state);
    };
    // Neighbouring parts share a stop.
    for first in (0..count.max(2) - 1).step_by(MOST_STOPS - 1) {
        let placed = PlacedGradient {
            gradient: gradient.clone(),
            from_view,
            anchor: anchor_of(&state.to_view),
            stops: first..count.min(first + MOST_STOPS),
            is_only_alpha: false,
        };
        let mut state = *state;
        state.style.gradient = Some(GradientRef {
            index: push_detail(&mut frame.details.gradients, placed),
            is_opaque: count <= MOST_STOPS && gradient.is_opaque(),
        });
        draw(frame, Color::WHITE, &state);
    }
}

/// There is none if the gradient has no extent.
fn view_to_shape(gradient: &Gradient, to_view: &Homography) -> Option<Homography> {
    let has_extent = match gradient.shape() {
        GradientShape::Linear { from, to } => (to - from).square_length().is_normal(),
        GradientShape::Radial { from, to } => from != to,
        _ => true,
    };
    let to_view = gradient.transform().flatten().then(to_view);
    to_view.inverse().filter(|_| has_extent)
}

/// The state for something that has colours of its own, and takes only the alpha of a gradient.
pub(super) fn only_alpha(frame: &mut Frame<'_>, state: &State) -> State {
    let mut state = *state;
    if let Some(own) = &mut state.style.gradient {
        let gradients = &mut frame.details.gradients;
        let white = PlacedGradient {
            is_only_alpha: true,
            ..gradients[own.index as usize].clone()
        };
        own.index = push_detail(gradients, white);
    }
    state
}
