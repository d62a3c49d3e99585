//! How far a layer reaches, so that work stays where it can show.

use glam::{DVec2, dvec2};
use plyfold_geometry::Bounds;
use plyfold_tree::{Content, Filter, Pixels};

use crate::blur::REACH;
use crate::node::Node;
use crate::painter::{Painter, with_stack};
use crate::{boxes, stroke, text};

/// What is known of a layer and all inside it before any of it is drawn.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    /// Around its content and children, in its own space.
    pub(crate) composed: Bounds,
    /// The same after its filters, clip and masks.
    pub(crate) own: Bounds,
    /// The same in the space of a flat parent.
    pub(crate) placed: Bounds,
    /// The largest opaque rectangle of its content and children, in its own space.
    pub(crate) opaque: Bounds,
    /// How many layers deep it goes.
    pub(crate) nesting: usize,
    pub(crate) has_backdrop_filter: bool,
    pub(crate) has_component_alpha: bool,
}

impl<'a> Painter<'a> {
    pub(crate) fn extent(&self, node: Node<'a>) -> Extent {
        let known = self.extents.borrow().get(&node.id).copied();
        known.unwrap_or_else(|| {
            let extent = with_stack(|| self.measure(node));
            self.extents.borrow_mut().insert(node.id, extent);
            extent
        })
    }

    fn measure(&self, node: Node<'a>) -> Extent {
        let layer = node.layer;
        let mut images = layer.images().filter_map(|image| self.forest.image(image));
        let mut extent = Extent {
            composed: content_bounds(&layer.content),
            has_backdrop_filter: !layer.backdrop_filters.is_empty(),
            has_component_alpha: images
                .any(|image| matches!(image.pixels(), Pixels::ComponentAlpha { .. })),
            ..Extent::default()
        };
        extent.has_component_alpha |= matches!(&layer.content, Content::Text(run) if run.subpixel);
        for inner in node.children().chain(self.embedded_root(node)) {
            let of_inner = self.extent(inner);
            extent.nesting = extent.nesting.max(of_inner.nesting + 1);
            extent.has_backdrop_filter |= of_inner.has_backdrop_filter;
            extent.has_component_alpha |= of_inner.has_component_alpha;
        }
        extent.composed = node.children().fold(extent.composed, |all, child| {
            all.union(self.extent(child).placed)
        });

        extent.opaque = self.largest_opaque(node);

        let filtered = match &layer.clip {
            Some(clip) if !layer.backdrop_filters.is_empty() => clip.bounds(),
            _ => {
                let texel = layer.raster_scale.fixed().map_or(0.0, |scale| 1.0 / scale);
                after_filters(extent.composed, &layer.filters).inflated(DVec2::splat(1.5 * texel))
            }
        };
        let cuts = layer
            .clip
            .iter()
            .map(|clip| clip.bounds())
            .chain(layer.masks.iter().map(|mask| mask.rect.into()))
            .chain(layer.gradient_masks.iter().map(|mask| mask.rect.into()));
        extent.own = if node.clears_within_limits() {
            cuts.reduce(Bounds::clamped_to).unwrap_or(Bounds::EMPTY)
        } else {
            cuts.fold(filtered, Bounds::clamped_to)
        };
        extent.placed = if node.keeps_3d() {
            let planes = node.planes().into_iter();
            planes.fold(Bounds::EMPTY, |all, plane| {
                all.union(
                    plane
                        .transform
                        .flatten()
                        .map_bounds(self.plane_bounds(&plane)),
                )
            })
        } else if node.is_hidden_under(&layer.transform) {
            Bounds::EMPTY
        } else {
            node.transform().flatten().map_bounds(extent.own)
        };
        extent
    }
}

pub(crate) fn content_bounds(content: &Content) -> Bounds {
    match content {
        Content::Color(_, rect) => (*rect).into(),
        Content::Image(image) => image.rect.into(),
        Content::Tree(embedded) => embedded.rect.into(),
        Content::Box(content) => boxes::bounds(content),
        Content::Text(content) => text::bounds(content),
        Content::Path(path) => {
            let reach = path.stroke.map_or(0.0, stroke::reach);
            path.path.bounds().inflated(DVec2::splat(reach))
        }
        _ => Bounds::EMPTY,
    }
}

/// Blurs add up as variances do, as long as nothing between them adds alpha.
pub(crate) fn after_filters(bounds: Bounds, filters: &[Filter]) -> Bounds {
    let rows = filters.split_inclusive(can_add_alpha);
    rows.fold(bounds, |bounds, row| {
        let variances = row.iter().map(|filter| match filter {
            Filter::Blur(sigma) => sigma * sigma,
            _ => 0.0,
        });
        let bounds = bounds.inflated(DVec2::splat(variances.sum::<f64>().sqrt() * REACH));
        let Some(Filter::DropShadow(shadow)) = row.last() else {
            return bounds;
        };
        let moved = bounds.translated(dvec2(shadow.offset.x, shadow.offset.y));
        bounds.union(moved.inflated(DVec2::splat(shadow.sigma * REACH)))
    })
}

fn can_add_alpha(filter: &Filter) -> bool {
    let Some(matrix) = filter.color_matrix() else {
        return matches!(filter, Filter::DropShadow(_));
    };
    let [.., red, green, blue, alpha, offset] = matrix.to_rows();
    alpha > 1.0 || [red, green, blue, offset].iter().any(|&it| it > 0.0)
}
