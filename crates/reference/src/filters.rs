//! Filters of a layer, and of what is behind it.

use glam::{DVec2, Vec4, dvec2};
use plyfold_geometry::{Bounds, ColorMatrix, Homography, PixelRect};
use plyfold_tree::{DropShadow, Filter};

use crate::blend::{over, unpremultiplied};
use crate::blur::{Gaussian, Outside, REACH};
use crate::canvas::{self, Canvas, PIXEL_BUDGET, overlap};
use crate::coverage;
use crate::error::Result;
use crate::extent::after_filters;
use crate::grid::{bilinear, center};
use crate::memory::{FILTER_COPIES, check_free};
use crate::node::Node;
use crate::opaque::pixels_inside;
use crate::painter::{Painter, pixels_near, with_stack};
use crate::surface::Surface;

/// The longest side of a layer that is blurred on a grid of its own.
const OWN_GRID: f64 = 2048.0;
/// A pixel that a matrix can make more than this many times as opaque counts as darker in
/// proportion.
const MOST_ALPHA_GAIN: f32 = 8.0;

/// The same filters, with one blur for each row of them. A colour filter that neither touches alpha
/// nor clamps does not break a row.
pub(crate) fn with_blurs_joined(filters: &[Filter]) -> Vec<Filter> {
    let is_in_row = |filter: &Filter| match filter.color_matrix() {
        Some(matrix) => matrix.merged(&matrix).is_some(),
        None => matches!(filter, Filter::Blur(_)),
    };
    let mut joined = Vec::new();
    for row in filters.chunk_by(|a, b| is_in_row(a) && is_in_row(b)) {
        let sigmas = row.iter().filter_map(|filter| match filter {
            Filter::Blur(sigma) => Some(*sigma),
            _ => None,
        });
        joined.extend(sigmas.reduce(f64::hypot).map(Filter::Blur));
        joined.extend(row.iter().filter(|it| !matches!(it, Filter::Blur(_))));
    }
    joined
}

impl<'a> Painter<'a> {
    /// A layer's content and children after `filters`, on a canvas that holds all that shows in
    /// `area`.
    pub(crate) fn filtered(
        &self,
        node: Node<'a>,
        filters: &[Filter],
        map: &Homography,
        area: PixelRect,
        viewport: PixelRect,
    ) -> Result<Canvas> {
        let bounds = after_filters(self.extent(node).composed, filters);
        let near = pixels_near(bounds, map);
        let area = overlap(area, near);
        let Some((last, earlier)) = filters.split_last().filter(|_| !area.is_empty()) else {
            return self.unfiltered(node, map, area, overlap(near, viewport), viewport);
        };
        let input = |map: &Homography, area| {
            with_stack(|| self.filtered(node, earlier, map, area, viewport))
        };
        let (sigma, offset) = match last {
            Filter::Blur(sigma) => (*sigma, DVec2::ZERO),
            Filter::DropShadow(shadow) => (shadow.sigma, offset_of(shadow)),
            _ => {
                let input = input(map, area)?;
                check_free(2 * canvas::area(area))?;
                let mut canvas = input.cropped(area);
                if let Some(matrix) = last.color_matrix() {
                    recolor(&mut canvas, &matrix);
                    if matrix.fills_transparency() {
                        let filled = coverage::of_box(bounds, map, area);
                        canvas.update(area, |x, y, pixel| *pixel *= filled.get(x, y));
                    }
                }
                return Ok(canvas);
            }
        };

        let gaussian = Gaussian::new(sigma, offset, map, DVec2::ZERO);
        let input_area = pixels_near(after_filters(self.extent(node).composed, earlier), map);
        let needed = overlap(gaussian.sources(area).union(&area), input_area);
        let fits = !map.has_perspective()
            && canvas::area(needed) <= PIXEL_BUDGET.max(2 * canvas::area(area));
        let sharp = fits.then(|| input(map, needed)).transpose()?;
        check_free(
            FILTER_COPIES * canvas::area(area).max(if fits { canvas::area(needed) } else { 0 }),
        )?;
        let moved = Homography::translation(offset).then(map);
        let blurred = match &sharp {
            Some(sharp) => gaussian.apply(sharp, Outside::Transparent, area),
            None if sigma == 0.0 => input(&moved, area)?,
            None => self.blurred_on_own_grid(node, earlier, sigma, &moved, area)?,
        };
        let Filter::DropShadow(shadow) = last else {
            return Ok(blurred);
        };
        let _held = self.memory.hold(canvas::area(blurred.area()))?;
        let sharp = sharp.map_or_else(|| input(map, area), Ok)?;
        Ok(shadowed(&sharp, &blurred, shadow, area))
    }

    /// A layer's content and children in `area`. A backdrop filter inside reads more than shows:
    /// all of `readable`.
    fn unfiltered(
        &self,
        node: Node<'a>,
        map: &Homography,
        area: PixelRect,
        readable: PixelRect,
        viewport: PixelRect,
    ) -> Result<Canvas> {
        let is_read = self.extent(node).has_backdrop_filter && !area.is_empty();
        let area = if is_read { area.union(&readable) } else { area };
        let _held = self.memory.hold(canvas::area(area))?;
        let mut surface = Surface::new(Canvas::new(area), viewport);
        let opaque = match node.layer.raster_scale.fixed() {
            Some(_) => PixelRect::zero(),
            None => pixels_inside(self.extent(node).opaque, map),
        };
        self.with_subpixel_area(opaque, || self.compose(node, map, &mut surface, area))?;
        Ok(surface.canvas)
    }

    /// Under perspective a blur differs from pixel to pixel, and a vast one reads more pixels than
    /// memory holds. Both are computed in the layer's plane and then mapped.
    fn blurred_on_own_grid(
        &self,
        node: Node<'a>,
        filters: &[Filter],
        sigma: f64,
        map: &Homography,
        area: PixelRect,
    ) -> Result<Canvas> {
        let Some(to_layer) = map.inverse() else {
            return Ok(Canvas::new(PixelRect::zero()));
        };
        let (reach, bounds) = (
            DVec2::splat(sigma * REACH),
            after_filters(self.extent(node).composed, filters),
        );
        let shown = to_layer
            .map_bounds(area.into())
            .intersection(bounds.inflated(reach));
        if shown.is_empty() {
            return Ok(Canvas::new(PixelRect::zero()));
        }
        let read = shown.inflated(reach).intersection(bounds);
        let finest = shown
            .corners()
            .into_iter()
            .flat_map(|corner| map.axes_at(corner))
            .map(DVec2::length)
            .fold(0.0, f64::max);
        let scale = finest
            .min((8.0 / sigma).max(2.0))
            .min(OWN_GRID / read.union(shown).size().max_element());
        let to_grid =
            Homography::scale_then_move(DVec2::splat(scale), -(shown.min * scale).floor());

        let [read, shown] = [read, shown].map(|bounds: Bounds| pixels_near(bounds, &to_grid));
        let sharp = with_stack(|| self.filtered(node, filters, &to_grid, read, read))?;
        let blurred = Gaussian::new(sigma, DVec2::ZERO, &to_grid, DVec2::ZERO).apply(
            &sharp,
            Outside::Transparent,
            shown,
        );
        let from_pixels = to_layer.then(&to_grid);
        Ok(Canvas::from_fn(area, |x, y| {
            from_pixels
                .map_point(center(x, y))
                .map_or(Vec4::ZERO, |at| bilinear(at, |x, y| blurred.get(x, y)))
        }))
    }
}

/// Filters what was read from behind a layer. Lengths are scaled as `map` scales them at the point
/// `at`.
pub(crate) fn backdrop(
    mut canvas: Canvas,
    filters: &[Filter],
    map: &Homography,
    at: DVec2,
) -> Canvas {
    let area = canvas.area();
    for filter in &with_blurs_joined(filters) {
        match filter {
            Filter::Blur(sigma) => {
                canvas = Gaussian::new(*sigma, DVec2::ZERO, map, at).apply(
                    &canvas,
                    Outside::Mirrored,
                    area,
                )
            }
            Filter::DropShadow(shadow) => {
                let blurred = Gaussian::new(shadow.sigma, offset_of(shadow), map, at).apply(
                    &canvas,
                    Outside::Transparent,
                    area,
                );
                canvas = shadowed(&canvas, &blurred, shadow, area);
            }
            _ => filter
                .color_matrix()
                .iter()
                .for_each(|matrix| recolor(&mut canvas, matrix)),
        }
    }
    canvas
}

fn offset_of(shadow: &DropShadow) -> DVec2 {
    dvec2(shadow.offset.x, shadow.offset.y)
}

fn shadowed(sharp: &Canvas, blurred: &Canvas, shadow: &DropShadow, area: PixelRect) -> Canvas {
    let color = shadow.color.premultiplied();
    Canvas::from_fn(area, |x, y| {
        over(sharp.get(x, y), color * blurred.get(x, y).w)
    })
}

fn recolor(canvas: &mut Canvas, matrix: &ColorMatrix) {
    let [red, green, blue, alpha, offset] = matrix.columns();
    let alpha_from_color = red.w.max(0.0) + green.w.max(0.0) + blue.w.max(0.0);
    canvas.update(canvas.area(), |_, _, pixel| {
        let most_alpha = (alpha_from_color + alpha.w * pixel.w + offset.w).min(1.0);
        let color = unpremultiplied(pixel.with_w(pixel.w.max(most_alpha / MOST_ALPHA_GAIN)));
        let mapped = red * color.x + green * color.y + blue * color.z + alpha * pixel.w + offset;
        let mapped = mapped.clamp(Vec4::ZERO, Vec4::ONE);
        *pixel = mapped.with_w(1.0) * mapped.w;
    });
}
