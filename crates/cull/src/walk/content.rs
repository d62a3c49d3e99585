//! A layer's content, and runs of small leaves.

use plyfold_geometry::{Bounds, Color, Homography, RoundedRect, area};
use plyfold_tree::{Content, LayerId, Tree};

use super::mask::MaskSource;
use super::request::Job;
use super::{State, Walker};
use crate::layout::sprite_item;
use crate::summary::{Node, content_bounds, traits};
use crate::{Item, Occlusion, Outline, Paint, Style, ViewReason};

/// Fewer leaves are as quickly walked as kept.
const SHORTEST_RUN: usize = 16;

impl<'a> Walker<'a> {
    pub(super) fn content(&mut self, node: Node<'a>, state: &State) {
        match &node.layer.content {
            Content::Color(color, rect) if color.a > 0 => {
                self.fill(
                    node,
                    color_item(node.id, *color, (*rect).into(), state.to_view, state.style),
                    color.is_opaque(),
                    state,
                );
            }
            Content::Image(content) => self.image(node, content, state),
            Content::Shader(content) => {
                let (rect, paint) = (content.rect.into(), Paint::Shader(content.shader.clone()));
                self.fill(
                    node,
                    Item::outlined(node.id, paint, rect, state.to_view, state.style),
                    content.opaque,
                    state,
                );
            }
            Content::Path(content) => {
                let stroke = content
                    .stroke
                    .map(|stroke| (stroke.color, Outline::Stroke(stroke.width)));
                let fill = content
                    .fill
                    .map(|color| (color, Outline::Fill(content.fill_rule)));
                for (color, outline) in stroke
                    .into_iter()
                    .chain(fill)
                    .filter(|(color, _)| color.a > 0)
                {
                    let is_fill = matches!(outline, Outline::Fill(_));
                    let bounds = if is_fill {
                        content.path.bounds()
                    } else {
                        content_bounds(&node.layer.content)
                    };
                    let mut state = *state;
                    self.mask_with(
                        node,
                        [MaskSource::Path(content.path.clone(), outline, bounds)].into_iter(),
                        &mut state,
                    );
                    let item = Item::new(node.id, Paint::Color, Homography::IDENTITY, state.style);
                    self.emit(
                        Item {
                            color: color.premultiplied(),
                            ..item
                        },
                        state.scissor,
                        &[],
                        &state,
                    );
                }
            }
            Content::Tree(content) => {
                let Some((root, _)) = self.scene.embedded(node) else {
                    return;
                };
                let mut state = *state;
                let has_rim = self.clip_to_shape(&RoundedRect::from(content.rect), &mut state);
                let reads_behind = root
                    .summary
                    .outer
                    .has(traits::BLENDS | traits::READS_BEHIND | traits::SUBPIXEL);
                if reads_behind || root.has_blended_child() {
                    self.show(node, Job::Embedded, ViewReason::Isolation, &state);
                } else if has_rim {
                    self.show(node, Job::Embedded, ViewReason::Rim, &state);
                } else {
                    self.draw_embedded(node, &state);
                }
            }
            _ => {}
        }
    }

    pub(super) fn draw_embedded(&mut self, host: Node<'a>, state: &State) {
        let Some((root, rect)) = self.scene.embedded(host) else {
            return;
        };
        let (pixels, background) = (
            state.to_view.map_bounds(rect).round_out(),
            root.tree.background(),
        );
        if background.is_opaque() && root.summary.outer.has(traits::SUBPIXEL) {
            self.view.ground = pixels;
        }
        let to_view = Homography::translation(rect.min).then(&state.to_view);
        crate::with_stack(|| self.layer(root, &State { to_view, ..*state }));
        // The clip gives the background its outline.
        let occluders = self.occluders(background.is_opaque().then_some(rect), state);
        let item = Item::new(host.id, Paint::Color, Homography::IDENTITY, state.style);
        self.emit(
            Item {
                color: background.premultiplied(),
                ..item
            },
            pixels,
            &occluders,
            state,
        );
        self.occlude(host, &occluders);
    }

    /// Draws an item that fills its outline.
    fn fill(&mut self, node: Node<'a>, item: Item, is_opaque: bool, state: &State) {
        let Some(outline) = item.outline.filter(|outline| outline.area() > 0.0) else {
            return;
        };
        let occluders = self.occluders(is_opaque.then_some(outline), state);
        self.emit(
            item,
            state.to_view.map_bounds(outline).round_out(),
            &occluders,
            state,
        );
        self.occlude(node, &occluders);
    }

    /// Draws all children as one item, if they are sprites that did not just change and most of
    /// them show.
    pub(super) fn try_run(&mut self, node: Node<'a>, state: &State) -> bool {
        let is_upright = state
            .to_view
            .to_scale_and_offset()
            .is_some_and(|(scale, _)| scale.min_element() > 0.0);
        let is_allowed = self.options.runs && self.options.occlusion != Occlusion::Depth;
        if node.children().len() < SHORTEST_RUN
            || node.changed_inside()
            || !is_upright
            || !is_allowed
        {
            return false;
        }
        let Some(bounds) = node.sprite_bounds() else {
            return false;
        };
        let all = state.to_view.map_bounds(bounds).round_out();
        let pixels = all.intersection(&state.scissor).unwrap_or_default();
        let (only, another) = {
            let mut parts = self.scratch.open.within(pixels);
            (parts.next(), parts.next())
        };
        let is_plain = !state.has_group_effect() && state.style.clips.is_empty();
        let Some(shown) =
            only.filter(|only| is_plain && another.is_none() && 3 * area(only) >= area(&all))
        else {
            return false;
        };
        let to_view = Homography::translation(bounds.min).then(&state.to_view);
        self.emit_whole(
            Item::new(
                node.id,
                Paint::Run {
                    revision: node.summary.revision,
                },
                to_view,
                state.style,
            ),
            shown,
            false,
        );
        true
    }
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
