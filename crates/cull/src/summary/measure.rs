//! The summary of one layer, from its properties and its children's summaries.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography};
use plyfold_tree::{BlendMode, Clip, Content, Filter, Layer, Pixels, Sampling, Stroke};

use super::traits::{BLENDS, HAS_BACKDROP, INDIVISIBLE, NOT_A_SPRITE, READS_BEHIND, SUBPIXEL};
use super::{Node, Scene, Totals};
use crate::layout::{LARGEST_SPRITE, is_picture, opaque_parts};
use crate::planes::for_each_plane;

pub(super) struct Placed {
    pub(super) to_parent: Homography,
    pub(super) outline: Bounds,
    pub(super) outer: Totals,
    pub(super) is_3d: bool,
}

/// How far a blur shows. Beyond three deviations it rounds to nothing in 8 bits.
pub(crate) fn blur_reach(sigma: f64) -> f64 {
    3.0 * sigma
}

pub(crate) fn content_bounds(content: &Content) -> Bounds {
    let with_area = |bounds: Bounds| {
        if bounds.area() > 0.0 {
            bounds
        } else {
            Bounds::EMPTY
        }
    };
    match content {
        Content::Color(_, rect) => with_area((*rect).into()),
        Content::Image(content) => with_area(content.rect.into()),
        Content::Tree(content) => with_area(content.rect.into()),
        Content::Shader(content) => with_area(content.rect.into()),
        Content::Path(content) => {
            let reach = content
                .stroke
                .map_or(0.0, |stroke| stroke.width / 2.0 * Stroke::MITER_LIMIT);
            content.path.bounds().inflated(DVec2::splat(reach))
        }
        _ => Bounds::EMPTY,
    }
}

pub(crate) fn filtered_bounds(bounds: Bounds, filters: &[Filter]) -> Bounds {
    filters.iter().fold(bounds, |bounds, filter| match filter {
        Filter::Blur(sigma) => bounds.inflated(DVec2::splat(blur_reach(*sigma))),
        Filter::DropShadow(shadow) => {
            let moved = bounds.translated(dvec2(shadow.offset.x, shadow.offset.y));
            bounds.union(moved.inflated(DVec2::splat(blur_reach(shadow.sigma))))
        }
        _ => bounds,
    })
}

/// Whether backdrop filters inside the layer read nothing outside it.
pub(crate) fn is_backdrop_root(node: Node<'_>) -> bool {
    let layer = node.layer;
    is_see_through(layer)
        || !layer.backdrop_filters.is_empty()
        || (node.has_blended_child() && !node.is_root())
}

/// Whether its effects may let what is behind it show through opaque content.
fn is_see_through(layer: &Layer) -> bool {
    layer.opacity < 1.0
        || layer.blend != BlendMode::Normal
        || !layer.masks.is_empty()
        || !layer.filters.is_empty()
        || matches!(layer.clip, Some(Clip::Path(..)))
}

pub(super) fn inner(node: Node<'_>, embedded: Scene<'_>) -> Totals {
    let bounds = content_bounds(&node.layer.content);
    let mut own = Totals {
        bounds,
        paint_area: bounds.area(),
        layers: 1,
        ..Totals::default()
    };
    match &node.layer.content {
        Content::Color(color, _) if color.is_opaque() => own.opaque = bounds,
        Content::Shader(content) if content.opaque => own.opaque = bounds,
        Content::Image(content) => {
            if let Some(image) = node.tree.image(content.image) {
                own.opaque = opaque_parts(content, image, false)
                    .next()
                    .unwrap_or_default();
                let is_subpixel = matches!(image.pixels(), Pixels::ComponentAlpha { .. });
                own.traits = if is_subpixel {
                    SUBPIXEL | INDIVISIBLE
                } else {
                    0
                };
            }
        }
        Content::Path(content) if content.fill.is_some() && content.stroke.is_some() => {
            own.traits = INDIVISIBLE
        }
        Content::Tree(_) => {
            if let Some((root, _)) = embedded.embedded(node) {
                own.opaque = if root.tree.background().is_opaque() {
                    bounds
                } else {
                    Bounds::EMPTY
                };
                own.layers += root.summary.outer.layers;
                own.traits = INDIVISIBLE | root.summary.outer.traits & (HAS_BACKDROP | SUBPIXEL);
            }
        }
        _ => {}
    }
    own.and(&node.summary.children)
}

pub(super) fn placed(node: Node<'_>, inner: &Totals) -> Placed {
    let layer = node.layer;
    let to_parent = layer.transform.flatten();
    let backdrop_root = is_backdrop_root(node);
    let is_3d =
        layer.preserve_3d && !backdrop_root && layer.clip.is_none() && !node.has_blended_child();

    let mut outline = filtered_bounds(inner.bounds, &layer.filters);
    let mut opaque = if is_see_through(layer) || is_3d {
        Bounds::EMPTY
    } else {
        inner.opaque
    };
    if let Some(clip) = &layer.clip {
        outline = if layer.backdrop_filters.is_empty() {
            outline.clamped_to(clip.bounds())
        } else {
            clip.bounds()
        };
        if let Clip::Rect(shape) = clip {
            let [wide, tall] = shape.inner_cross().map(|arm| arm.intersection(opaque));
            opaque = if wide.area() > tall.area() {
                wide
            } else {
                tall
            };
        }
    }
    outline = layer.masks.iter().fold(outline, |outline, mask| {
        outline.clamped_to(mask.rect.into())
    });
    if layer.opacity == 0.0 || !layer.transform.is_invertible() {
        (outline, opaque) = (Bounds::EMPTY, Bounds::EMPTY);
    }

    let mut outer = Totals {
        layers: inner.layers,
        traits: traits(node, inner, backdrop_root),
        ..Totals::default()
    };
    if is_3d {
        for_each_plane(node, |plane| {
            outer.bounds = outer
                .bounds
                .union(plane.to_parent.map_bounds(plane.outline))
        });
        outer.traits |= INDIVISIBLE | NOT_A_SPRITE;
    } else if layer.backface_visible || !layer.transform.shows_back() {
        outer.bounds = to_parent.map_bounds(outline);
        outer.opaque = if to_parent.preserves_axes() {
            to_parent.map_bounds(opaque)
        } else {
            Bounds::EMPTY
        };
    }
    outer.paint_area =
        outer.bounds.area() * inner.paint_area / inner.bounds.area().max(f64::MIN_POSITIVE);
    if !is_sprite(node, &to_parent, outer.bounds) {
        outer.traits |= NOT_A_SPRITE;
    }
    Placed {
        to_parent,
        outline,
        outer,
        is_3d,
    }
}

fn traits(node: Node<'_>, inner: &Totals, backdrop_root: bool) -> u8 {
    let passed_on = if backdrop_root {
        0
    } else {
        READS_BEHIND | SUBPIXEL
    };
    let mut traits = inner.traits & (HAS_BACKDROP | INDIVISIBLE | passed_on);
    if node.layer.blend != BlendMode::Normal {
        traits |= BLENDS | INDIVISIBLE;
    }
    if !node.layer.backdrop_filters.is_empty() {
        traits |= HAS_BACKDROP | READS_BEHIND | INDIVISIBLE;
    }
    if !node.layer.filters.is_empty() {
        traits |= INDIVISIBLE;
    }
    traits
}

/// Whether the layer is one small upright rectangle that needs no more than an instance to draw.
fn is_sprite(node: Node<'_>, to_parent: &Homography, bounds: Bounds) -> bool {
    let layer = node.layer;
    let simple_content = || match &layer.content {
        Content::Color(..) => true,
        Content::Image(content) => node.tree.image(content.image).is_some_and(|image| {
            content.tile.is_none()
                && content.sampling == Sampling::Linear
                && is_picture(image)
                && image.compressed().is_none()
                && image.size().width.max(image.size().height) <= LARGEST_SPRITE
        }),
        _ => false,
    };
    node.children().is_empty()
        && !bounds.is_empty()
        && bounds.area() <= f64::from(LARGEST_SPRITE * LARGEST_SPRITE)
        && to_parent
            .to_scale_and_offset()
            .is_some_and(|(scale, _)| scale.min_element() > 0.0)
        && (layer.clip.is_none() && layer.masks.is_empty() && layer.filters.is_empty())
        && layer.blend == BlendMode::Normal
        && simple_content()
}
