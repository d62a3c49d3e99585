//! The items of a layer's own primitive.

use plyfold_model::{Node, Primitive};

use super::canvas::Canvas;
use super::frame::Frame;
use super::state::State;
use super::{boxes, image, path, slices, text};
use crate::{Item, Paint};

/// Adds the items of any primitive but an embedded tree, which the walk enters.
#[inline]
pub(super) fn add_leaf(frame: &mut Frame<'_>, node: Node<'_>, state: &State) {
    let outlined = |paint, rect| Item::outlined(node.id, paint, rect, state.to_view, state.style);
    match &node.primitive {
        Primitive::Color(own) if own.color.a > 0 => {
            let item = Item {
                color: own.color.premultiplied(),
                ..outlined(Paint::Color, own.rect.into())
            };
            add_filled(&mut frame.canvas, item, own.color.is_opaque(), state);
        }
        Primitive::Image(own) => {
            let content = own.content();
            match content.slice {
                Some(slice) => slices::add(frame, node, &content, slice, state),
                None => image::add(frame, node, &content, state),
            }
        }
        Primitive::Box(own) => boxes::add(frame, node.id, own, state),
        Primitive::Text(own) => text::add(frame, node, own, state),
        Primitive::Shader(own) => {
            let paint = Paint::Shader {
                shader: own.shader.clone(),
                parameters: own.parameters,
            };
            let item = outlined(paint, own.rect.into());
            add_filled(&mut frame.canvas, item, own.opaque, state);
        }
        Primitive::Path(own) => path::add(frame, node.id, own, state),
        Primitive::None | Primitive::Color(_) | Primitive::Embedded(_) => {}
    }
}

/// Adds an item that fills its outline.
fn add_filled(canvas: &mut Canvas<'_>, item: Item, is_opaque: bool, state: &State) {
    if let Some(outline) = item.outline.filter(|outline| outline.area() > 0.0) {
        let opaque = is_opaque.then_some(outline);
        canvas.add_and_occlude(item, state.pixels_of(outline), opaque, state);
    }
}
