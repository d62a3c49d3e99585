//! What an operator that clears does where its layer draws nothing.
//!
//! Its parent always has a view of its own. The layer is one item there, which shows another view,
//! so that the operator meets each pixel of a rectangle once, transparent or not. The rest of what
//! it reaches is *erased*. That hides what is behind it as an opaque layer would: of a large image
//! under a small mask, only the part under the mask is drawn.

use plyfold_geometry::glam::Vec4;
use plyfold_geometry::{Homography, PixelRect, subtract};
use plyfold_model::{Node, Traits};
use plyfold_tree::BlendMode;

use super::canvas::Canvas;
use super::state::State;
use crate::{Item, Paint, Style};

/// Erases around the pixels that the layer's item will cover, and gives those. `state` has the
/// layer's clip and masks, but neither its opacity nor its blend mode.
pub(super) fn around_layer(canvas: &mut Canvas<'_>, node: Node<'_>, state: &State) -> PixelRect {
    let covered = drawn_by(canvas, node, state).intersection(&state.scissor);
    let covered = covered.unwrap_or_default();
    let reach = if node.has(Traits::UNBOUNDED) {
        State::new(Homography::IDENTITY, canvas.open().bounds(), state.depth)
    } else {
        State {
            to_view: Homography::IDENTITY,
            ..*state
        }
    };
    if !reach.scissor.is_empty() {
        for pixels in subtract(reach.scissor, covered) {
            erase(canvas, node, pixels, &reach);
        }
    }
    covered
}

/// The pixels of the layer's view.
fn drawn_by(canvas: &Canvas<'_>, node: Node<'_>, state: &State) -> PixelRect {
    let effect = &node.effect;
    if node.bounds().is_empty() || node.blend() == BlendMode::Clear {
        PixelRect::zero()
    } else if effect.backdrop_filters().is_empty() {
        state.pixels_of(effect.drawn_bounds(node.inner().bounds))
    } else {
        canvas.view.readable
    }
}

/// Makes `pixels` transparent, as far as the clips and the mask of `state` let it.
fn erase(canvas: &mut Canvas<'_>, node: Node<'_>, pixels: PixelRect, state: &State) {
    let colored = |color, style| Item {
        color,
        ..Item::new(node.id, Paint::Color, Homography::IDENTITY, style)
    };
    for occluder in canvas.occluders_among([pixels].into_iter(), state) {
        let nothing = colored(Vec4::ZERO, Style::PLAIN);
        canvas.add_with_occluders(nothing, occluder, &[occluder], state);
        canvas.occlude_wholly(node.id, occluder);
    }
    let taking_away = Style {
        blend: BlendMode::DestinationOut,
        ..state.style
    };
    canvas.add(colored(Vec4::ONE, taking_away), pixels, state);
}
