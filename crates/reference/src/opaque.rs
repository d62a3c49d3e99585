//! The largest opaque rectangle of a group, in which its subpixel text keeps its channels apart.
//!
//! It is always that of one layer: layers that abut do not add up.

use glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect};
use plyfold_tree::{BlendMode, Clip, Content, ImageContent, Sampling};

use crate::node::Node;
use crate::painter::Painter;

impl<'a> Painter<'a> {
    /// Of the layer's content and children, in its own space. Among equals it is the highest, and
    /// then the leftmost.
    pub(crate) fn largest_opaque(&self, node: Node<'a>) -> Bounds {
        if node.has_operator_child() {
            return Bounds::EMPTY;
        }
        let rank = |it: &Bounds| [it.area(), -it.min.y, -it.min.x, it.max.x];
        let of_children = node.children().map(|child| self.placed_opaque(child));
        of_children.fold(self.opaque_content(node), |best, next| {
            if rank(&next) > rank(&best) {
                next
            } else {
                best
            }
        })
    }

    /// What the layer's effects, clip and transform leave of that, in its parent's space.
    pub(crate) fn placed_opaque(&self, node: Node<'a>) -> Bounds {
        let (layer, map) = (node.layer, node.transform().flatten());
        let stays_opaque = layer.opacity == 1.0
            && layer.blend == BlendMode::Normal
            && layer.masks.is_empty()
            && layer.gradient_masks.is_empty()
            && layer.raster_scale.fixed().is_none()
            && layer.filters.is_empty();
        let is_upright = map.preserves_axes() && !node.keeps_3d();
        if !stays_opaque || !is_upright || node.is_hidden_under(&layer.transform) {
            return Bounds::EMPTY;
        }
        let opaque = self.extent(node).opaque;
        map.map_bounds(match &layer.clip {
            None => opaque,
            Some(Clip::Rect(shape)) => {
                larger(shape.inner_cross().map(|arm| arm.intersection(opaque)))
            }
            Some(_) => Bounds::EMPTY,
        })
    }

    fn opaque_content(&self, node: Node<'a>) -> Bounds {
        let has_opaque_background = |root: Node<'_>| root.tree.background().is_opaque();
        match &node.layer.content {
            Content::Color(color, rect) if color.is_opaque() => (*rect).into(),
            Content::Box(content) if content.fill.is_opaque() => {
                Some(larger(content.shape.inner_cross()))
                    .filter(|arm| arm.area() > 0.0)
                    .unwrap_or(Bounds::EMPTY)
            }
            Content::Tree(content)
                if self.embedded_root(node).is_some_and(has_opaque_background) =>
            {
                content.rect.into()
            }
            Content::Image(content) => self.opaque_image(content).unwrap_or(Bounds::EMPTY),
            _ => Bounds::EMPTY,
        }
    }

    /// Where the layer samples nothing but the texels of one of its image's opaque rectangles.
    fn opaque_image(&self, content: &ImageContent) -> Option<Bounds> {
        let image = self.forest.image(content.image)?;
        let all = Bounds::from(image.bounds());
        let source = content.source.map_or(all, Bounds::from);
        let is_mipmapped = content.sampling == Sampling::Mipmap;
        let read = Bounds::from(source.round_out()).intersection(all);
        if !content.tint.is_opaque() || read.area() <= 0.0 {
            return None;
        }
        image.opaque_rects().iter().find_map(|&texels| {
            let texels = Bounds::from(texels);
            if let Some([top, right, bottom, left]) = content.slice {
                // A part without texels is a hole.
                let corners = dvec2((left + right).into(), (top + bottom).into());
                let is_whole = all.contains(source) && corners.cmplt(source.size()).all();
                return (is_whole && texels.contains(read)).then(|| content.rect.into());
            }
            if texels.contains(read) {
                return Some(content.rect.into());
            }
            // Half a texel from a translucent one, a sample takes some of it.
            let inner = texels.inflated(DVec2::splat(-0.5));
            let safe = Bounds {
                min: DVec2::select(texels.min.cmpgt(read.min), inner.min, source.min),
                max: DVec2::select(texels.max.cmplt(read.max), inner.max, source.max),
            };
            let is_plain = content.tile.is_none() && !is_mipmapped;
            let to_layer = Homography::stretching(source, content.rect.into());
            (is_plain && texels.intersection(read).area() > 0.0)
                .then(|| to_layer.map_bounds(safe.intersection(source)))
        })
    }
}

fn larger([wide, tall]: [Bounds; 2]) -> Bounds {
    if wide.area() > tall.area() {
        wide
    } else {
        tall
    }
}

/// The whole pixels within `opaque`, if `map` leaves it a rectangle.
pub(crate) fn pixels_inside(opaque: Bounds, map: &Homography) -> PixelRect {
    if map.preserves_axes() {
        map.map_bounds(opaque).round_in()
    } else {
        PixelRect::zero()
    }
}
