//! A box: its outer shadows, its fill and border as one paint, and its inset shadows.

use glam::{DVec2, Vec4};
use plyfold_geometry::{Bounds, Homography, PixelRect};
use plyfold_tree::{BoxContent, BoxShadow};

use crate::blend::over;
use crate::blur::REACH;
use crate::border::Border;
use crate::canvas::Canvas;
use crate::gradient::Ink;
use crate::node::Node;
use crate::painter::Painter;
use crate::{coverage, shadow};

impl<'a> Painter<'a> {
    pub(crate) fn draw_box(
        &self,
        node: Node<'a>,
        content: &BoxContent,
        map: &Homography,
        canvas: &mut Canvas,
        limit: PixelRect,
    ) {
        let Some(to_layer) = map.inverse() else {
            return;
        };
        let outer = coverage::of_rounded(&content.shape, map, limit);
        let mut inner = coverage::of_rounded(&content.inner_shape(), map, limit);
        inner.update(limit, |x, y, pixel| *pixel = pixel.min(outer.get(x, y)));
        let blurred = |shadow: &BoxShadow, area: PixelRect| {
            shadow::coverage(&content.shape_of(shadow), shadow.sigma, map, area)
        };
        let back_to_front = content.shadows.iter().rev();

        for shadow in back_to_front.clone().filter(|shadow| !shadow.inset) {
            let (shade, color) = (blurred(shadow, limit), shadow.color.premultiplied());
            // An opaque fill hides it anyway, and a cut would leave a light seam along the edge.
            let cut = if content.fill.is_opaque() { 0.0 } else { 1.0 };
            self.paint(node, canvas, shade.area(), |x, y| {
                color * shade.get(x, y) * (1.0 - cut * outer.get(x, y))
            });
        }

        let (ink, border) = (Ink::new(&content.fill, map), Border::new(content));
        self.paint(node, canvas, outer.area(), |x, y| {
            let (all, inside) = (outer.get(x, y), inner.get(x, y));
            if all == 0.0 {
                return Vec4::ZERO;
            }
            let fill = ink.at(x, y);
            if all == inside {
                return fill * inside;
            }
            fill * inside + over(border.color(&to_layer, x, y), fill) * (all - inside)
        });

        for shadow in back_to_front.filter(|shadow| shadow.inset) {
            let area = inner.area();
            let (light, color) = (blurred(shadow, area), shadow.color.premultiplied());
            self.paint(node, canvas, area, |x, y| {
                color * (1.0 - light.get(x, y)) * inner.get(x, y)
            });
        }
    }
}

/// Around the box and its shadows.
pub(crate) fn bounds(content: &BoxContent) -> Bounds {
    let shows_outside = |shadow: &&BoxShadow| !shadow.inset && shadow.color.a > 0;
    let shadows = content.shadows.iter().filter(shows_outside);
    shadows.fold(content.shape.rect.into(), |all: Bounds, shadow| {
        let shape = Bounds::from(content.shape_of(shadow).rect);
        all.union(shape.inflated(DVec2::splat(shadow.sigma * REACH)))
    })
}
