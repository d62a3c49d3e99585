//! A layer with a raster scale: it is painted on a grid of its own, and that picture is sampled.

use glam::{DVec2, Vec4};
use plyfold_geometry::{Homography, PixelRect};
use plyfold_tree::Filter;

use crate::canvas::{self, Canvas, overlap};
use crate::error::Result;
use crate::extent::after_filters;
use crate::grid::{bilinear, center};
use crate::node::Node;
use crate::painter::{Painter, pixels_near};

/// The scale is halved until the part in sight has at most this side and this area.
const LARGEST: (i32, usize) = (8192, 1 << 25);

impl<'a> Painter<'a> {
    /// As [`filtered`](Self::filtered), at `scale` texels to a unit.
    pub(crate) fn rastered(
        &self,
        node: Node<'a>,
        filters: &[Filter],
        scale: f64,
        map: &Homography,
        [area, viewport]: [PixelRect; 2],
    ) -> Result<Canvas> {
        let to_texels = Homography::scale_then_move(DVec2::splat(scale), DVec2::ZERO);
        let from_pixels = map.inverse().unwrap_or_default().then(&to_texels);
        let bounds = after_filters(self.extent(node).composed, filters);
        let [read, in_sight] = [area, viewport].map(|pixels| {
            let texels = pixels_near(pixels.into(), &from_pixels);
            overlap(texels, pixels_near(bounds, &to_texels))
        });
        let both = read.union(&in_sight);
        if both.width().max(both.height()) > LARGEST.0 || canvas::area(both) > LARGEST.1 {
            return self.rastered(node, filters, scale / 2.0, map, [area, viewport]);
        }
        let picture = self.filtered(node, filters, &to_texels, read, in_sight)?;
        let _held = self.memory.hold(canvas::area(area))?;
        Ok(Canvas::from_fn(area, |x, y| {
            let at = from_pixels.map_point(center(x, y));
            at.map_or(Vec4::ZERO, |at| bilinear(at, |x, y| picture.get(x, y)))
        }))
    }
}
