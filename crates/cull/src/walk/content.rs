//! The items of a layer's own content, and runs of small leaves.

use plyfold_geometry::{Bounds, Color, Homography, area};
use plyfold_tree::{Content, LayerId, PathContent, Tree};

use super::canvas::Canvas;
use super::frame::Frame;
use super::image;
use super::mask::{MaskSource, Masks};
use super::state::State;
use crate::layout::sprite_item;
use crate::summary::{Node, content_bounds};
use crate::{Item, Occlusion, Outline, Paint, Piece, Style};

/// Fewer leaves are as quickly walked as kept.
const SHORTEST_RUN: usize = 16;

/// Adds the items of any content but an embedded tree, which the walk enters.
#[inline]
pub(super) fn add_leaf(frame: &mut Frame<'_>, masks: &mut Masks, node: Node<'_>, state: &State) {
    match &node.layer.content {
        &Content::Color(color, rect) if color.a > 0 => {
            let item = color_item(node.id, color, rect.into(), state.to_view, state.style);
            add_filled(&mut frame.canvas, item, color.is_opaque(), state);
        }
        Content::Image(content) => image::add(frame, node, content, state),
        Content::Shader(content) => {
            let (paint, rect) = (Paint::Shader(content.shader.clone()), content.rect.into());
            let item = Item::outlined(node.id, paint, rect, state.to_view, state.style);
            add_filled(&mut frame.canvas, item, content.opaque, state);
        }
        Content::Path(content) => add_path(frame, masks, node, content, state),
        _ => {}
    }
}

/// Adds an item that fills its outline.
fn add_filled(canvas: &mut Canvas<'_>, item: Item, is_opaque: bool, state: &State) {
    if let Some(outline) = item.outline.filter(|outline| outline.area() > 0.0) {
        let opaque = is_opaque.then_some(outline);
        canvas.add_and_occlude(item, state.pixels_of(outline), opaque, state);
    }
}

/// The stroke and the fill behind it are each a colour, masked by their coverage.
#[inline(never)]
fn add_path(
    frame: &mut Frame<'_>,
    masks: &mut Masks,
    node: Node<'_>,
    content: &PathContent,
    state: &State,
) {
    let mut add = |color: Color, outline: Outline, bounds: Bounds| {
        if color.a == 0 {
            return;
        }
        let coverage = MaskSource::Path {
            path: content.path.clone(),
            outline,
            bounds,
        };
        let mut state = *state;
        masks.add(frame, node, [coverage], &mut state);
        let item = Item {
            color: color.premultiplied(),
            ..Item::new(node.id, Paint::Color, Homography::IDENTITY, state.style)
        };
        frame.canvas.add(item, state.scissor, &state);
    };
    if let Some(stroke) = content.stroke {
        let bounds = content_bounds(&node.layer.content);
        add(stroke.color, Outline::Stroke(stroke.width), bounds);
    }
    if let Some(color) = content.fill {
        let outline = Outline::Fill(content.fill_rule);
        add(color, outline, content.path.bounds());
    }
}

/// Adds all children as one item, if they are sprites that did not just change and most of them
/// show. Tells whether it did.
pub(super) fn try_run(frame: &mut Frame<'_>, node: Node<'_>, state: &State) -> bool {
    let is_allowed = frame.options.runs && frame.options.occlusion != Occlusion::Depth;
    if !is_allowed || node.children().len() < SHORTEST_RUN || node.changed_inside() {
        return false;
    }
    let scale_and_offset = state.to_view.to_scale_and_offset();
    let is_upright = scale_and_offset.is_some_and(|(scale, _)| scale.min_element() > 0.0);
    let is_plain = !state.has_group_effect() && state.style.clips.is_empty();
    let Some(bounds) = node.sprite_bounds().filter(|_| is_upright && is_plain) else {
        return false;
    };
    let all = state.pixels_of(bounds);
    let shown = frame.canvas.needed_as_one(all, state);
    let Some(shown) = shown.filter(|shown| 3 * area(shown) >= area(&all)) else {
        return false;
    };
    let revision = node.summary.revision;
    let to_view = Homography::translation(bounds.min).then(&state.to_view);
    let item = Item::new(node.id, Paint::Run { revision }, to_view, state.style);
    frame.canvas.add_uncut(item, Piece::blended(shown));
    true
}

fn color_item(
    layer: LayerId,
    color: Color,
    rect: Bounds,
    to_view: Homography,
    style: Style,
) -> Item {
    Item {
        color: color.premultiplied(),
        ..Item::outlined(layer, Paint::Color, rect, to_view, style)
    }
}

/// Lists the items of a [`Paint::Run`] of `layer`, front to back, without pieces. Their view is the
/// space of the run's item, which starts at the corner of their bounds so that their coordinates
/// are small.
pub fn run_items(tree: &Tree, layer: LayerId, mut found: impl FnMut(Item)) {
    let children = || {
        tree.children(layer)
            .iter()
            .filter_map(|&id| Some((id, tree.layer(id)?)))
    };
    let bounds = children().map(|(_, child)| {
        child
            .transform
            .flatten()
            .map_bounds(content_bounds(&child.content))
    });
    let to_run = Homography::translation(-bounds.fold(Bounds::EMPTY, Bounds::union).min);
    for (id, child) in children().rev() {
        let (to_view, style) = (
            child.transform.flatten().then(&to_run),
            Style {
                opacity: child.opacity,
                ..Style::PLAIN
            },
        );
        let item = match &child.content {
            Content::Color(color, rect) => {
                Some(color_item(id, *color, (*rect).into(), to_view, style))
            }
            Content::Image(content) => tree
                .image(content.image)
                .and_then(|image| sprite_item(id, content, image, &to_view, style)),
            _ => None,
        };
        item.into_iter().for_each(&mut found);
    }
}
