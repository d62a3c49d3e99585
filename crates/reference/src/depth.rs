//! 3D contexts, sorted pixel by pixel. A pixel in which planes cross is sorted at many points.

use glam::{DVec2, DVec3, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, Transform};

use crate::blend::over;
use crate::canvas::{self, Canvas, bands, overlap};
use crate::error::Result;
use crate::extent::content_bounds;
use crate::grid::center;
use crate::node::Node;
use crate::painter::{Mode, Painter, pixels_near};
use crate::surface::Surface;

/// Depths closer than this are equal, so that list order decides between planes that rounding has
/// set apart.
const SAME_DEPTH: f64 = 1e-4;
/// The points of such a pixel form a Fibonacci lattice: each has a column and a row of its own.
const POINTS: u32 = 233;
const ROWS_BETWEEN_POINTS: u32 = 144;

/// One flat member of a 3D context.
pub(crate) struct Plane<'a> {
    node: Node<'a>,
    /// Into the space of the context's flat parent.
    pub(crate) transform: Transform,
    /// Its children are planes of their own.
    content_only: bool,
}

/// A plane on the pixel grid.
struct Sheet<'a> {
    plane: Plane<'a>,
    map: Homography,
    from_pixels: Homography,
    /// In its own space.
    outline: Bounds,
    area: PixelRect,
    /// The z and the w of the plane under the pixel (x, y, 1), up to a common factor.
    depth: [DVec3; 2],
    pixels: Canvas,
}

impl Sheet<'_> {
    fn depth_at(&self, point: DVec2) -> f64 {
        self.depth[0].dot(point.extend(1.0)) / self.depth[1].dot(point.extend(1.0))
    }

    fn holds(&self, point: DVec2) -> bool {
        let own = self.from_pixels.map_point(point);
        own.is_some_and(|own| self.outline.holds(own))
    }

    /// In steps of [`SAME_DEPTH`]. Adding zero makes -0 sort as 0.
    fn middle_depth(&self) -> f64 {
        (self.depth_at(Bounds::from(self.area).center()) / SAME_DEPTH).round() + 0.0
    }
}

impl<'a> Node<'a> {
    /// The planes of the context that starts here, in list order.
    pub(crate) fn planes(self) -> Vec<Plane<'a>> {
        let (mut planes, mut pending) = (Vec::new(), vec![(self, Transform::IDENTITY)]);
        while let Some((node, outer)) = pending.pop() {
            let (transform, content_only) = (node.transform().then(outer), node.keeps_3d());
            if !node.is_hidden_under(&transform) {
                planes.push(Plane {
                    node,
                    transform,
                    content_only,
                });
            }
            if content_only && node.layer.transform.is_invertible() {
                let first = pending.len();
                pending.extend(node.children().map(|child| (child, transform)));
                pending[first..].reverse();
            }
        }
        planes
    }
}

impl<'a> Painter<'a> {
    pub(crate) fn plane_bounds(&self, plane: &Plane<'a>) -> Bounds {
        if plane.content_only {
            content_bounds(&plane.node.layer.content)
        } else {
            self.extent(plane.node).own
        }
    }

    pub(crate) fn draw_by_depth(
        &self,
        planes: Vec<Plane<'a>>,
        parent_map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        let mut sheets: Vec<_> = planes
            .into_iter()
            .filter_map(|plane| self.sheet(plane, parent_map, limit))
            .collect();
        let mut readers: Vec<usize> = (0..sheets.len())
            .filter(|&index| self.reads_behind(&sheets[index].plane))
            .collect();
        readers.sort_by(|&a, &b| {
            sheets[a]
                .middle_depth()
                .total_cmp(&sheets[b].middle_depth())
        });

        // A sheet that reads what is behind it needs all its rows at once.
        let pixels_to_share_out = if readers.is_empty() {
            pixels_within(&sheets, limit)
        } else {
            0
        };
        for band in bands(limit, pixels_to_share_out) {
            let _held = self.memory.hold(pixels_within(&sheets, band))?;
            for sheet in &mut sheets {
                let mut alone =
                    Surface::new(Canvas::new(overlap(sheet.area, band)), surface.viewport);
                self.draw_sheet(sheet, &mut alone, band)?;
                sheet.pixels = alone.canvas;
            }
            for &reader in &readers {
                sheets[reader].pixels = self.drawn_in_place(&sheets, reader, surface, band)?;
            }
            stack(&sheets, &mut surface.canvas, band, None);
        }
        Ok(())
    }

    fn sheet(
        &self,
        plane: Plane<'a>,
        parent_map: &Homography,
        limit: PixelRect,
    ) -> Option<Sheet<'a>> {
        let (matrix, map) = (
            plane.transform.matrix(),
            plane.transform.flatten().then(parent_map),
        );
        let outline = self.plane_bounds(&plane);
        let area = overlap(limit, pixels_near(outline, &map));
        let from_pixels = map.inverse().filter(|_| !area.is_empty())?;
        let depth = [2, 3]
            .map(|row| matrix.row(row))
            .map(|row| from_pixels.matrix().transpose() * DVec3::new(row.x, row.y, row.w));
        Some(Sheet {
            plane,
            map,
            from_pixels,
            outline,
            area,
            depth,
            pixels: Canvas::new(PixelRect::zero()),
        })
    }

    fn draw_sheet(&self, sheet: &Sheet<'a>, surface: &mut Surface, limit: PixelRect) -> Result {
        let limit = overlap(sheet.area, limit);
        match sheet.plane.content_only {
            _ if limit.is_empty() => Ok(()),
            true => self.draw_content(sheet.plane.node, &sheet.map, surface, limit),
            false => self.draw_flat(sheet.plane.node, &sheet.map, surface, limit),
        }
    }

    fn reads_behind(&self, plane: &Plane<'a>) -> bool {
        let extent = self.extent(plane.node);
        self.mode == Mode::Picture && (extent.has_backdrop_filter || extent.has_component_alpha)
    }

    /// Draws a sheet onto all that is behind it, and returns the pixels that have the same effect
    /// when laid over that.
    fn drawn_in_place(
        &self,
        sheets: &[Sheet<'a>],
        index: usize,
        surface: &Surface,
        limit: PixelRect,
    ) -> Result<Canvas> {
        let _held = self
            .memory
            .hold(canvas::area(surface.canvas.area()) + canvas::area(sheets[index].area))?;
        let (sheet, mut scratch) = (&sheets[index], surface.clone());
        stack(sheets, &mut scratch.canvas, limit, Some(index));
        let behind = scratch.canvas.cropped(sheet.area);
        self.draw_sheet(sheet, &mut scratch, limit)?;
        Ok(Canvas::from_fn(sheet.area, |x, y| {
            let (before, after) = (behind.get(x, y), scratch.canvas.get(x, y));
            let alpha = if before.w < 0.999 {
                (after.w - before.w) / (1.0 - before.w)
            } else {
                sheet.pixels.get(x, y).w
            };
            after - before * (1.0 - alpha)
        }))
    }
}

fn pixels_within(sheets: &[Sheet<'_>], limit: PixelRect) -> usize {
    sheets
        .iter()
        .map(|sheet| canvas::area(overlap(sheet.area, limit)))
        .sum()
}

/// What one sheet has at one pixel.
struct Sample {
    sheet: usize,
    color: Vec4,
    /// At the point that it was last sorted for.
    depth: f64,
}

/// Lays the sheets over `canvas`, at each pixel the deepest first: all of them, or those behind
/// one.
fn stack(sheets: &[Sheet<'_>], canvas: &mut Canvas, limit: PixelRect, behind: Option<usize>) {
    let mut samples = Vec::new();
    for y in limit.y_range() {
        let in_row = |&(index, sheet): &(usize, &Sheet<'_>)| {
            sheet.area.y_range().contains(&y) || behind == Some(index)
        };
        let row: Vec<_> = sheets.iter().enumerate().filter(in_row).collect();
        canvas.update(
            plyfold_geometry::rect(limit.min.x, y, limit.width(), 1),
            |x, y, pixel| {
                let all = row.iter().map(|&(index, sheet)| Sample {
                    sheet: index,
                    color: sheet.pixels.get(x, y),
                    depth: 0.0,
                });
                samples.clear();
                samples.extend(all.filter(|it| it.color != Vec4::ZERO || behind == Some(it.sheet)));
                *pixel = stacked(sheets, &mut samples, center(x, y), *pixel, behind);
            },
        );
    }
}

/// The colour of one pixel, which had `under` before.
fn stacked(
    sheets: &[Sheet<'_>],
    samples: &mut [Sample],
    center: DVec2,
    under: Vec4,
    behind: Option<usize>,
) -> Vec4 {
    let laid = |samples: &[Sample]| {
        let shown = samples.iter().take_while(|it| behind != Some(it.sheet));
        shown.fold(under, |under, it| over(it.color, under))
    };
    sort_at(center, sheets, samples);
    let corners = Bounds::around([center - 0.5, center + 0.5]).corners();
    let pairs = samples
        .array_windows()
        .map(|[back, front]| [back, front].map(|it| &sheets[it.sheet]));
    let cross = |[back, front]: &[&Sheet<'_>; 2]| {
        let is_swapped = |&at: &DVec2| back.depth_at(at) > front.depth_at(at) + SAME_DEPTH;
        corners.iter().any(is_swapped)
    };
    let crossing: Vec<_> = pairs.filter(cross).flatten().collect();
    if behind.is_some() || crossing.is_empty() {
        return laid(samples);
    }

    // Their order counts where all of them are. If they only meet at their edges, it is the mean.
    let lattice = (0..POINTS).map(|column| {
        let row = column * ROWS_BETWEEN_POINTS % POINTS;
        corners[0] + (dvec2(column.into(), row.into()) + 0.5) / f64::from(POINTS)
    });
    let is_shared = |&point: &DVec2| crossing.iter().all(|sheet| sheet.holds(point));
    let mut points: Vec<_> = lattice.clone().filter(is_shared).collect();
    if points.is_empty() {
        points.extend(lattice);
    }
    let colors = points.iter().map(|&point| {
        sort_at(point, sheets, samples);
        laid(samples)
    });
    colors.sum::<Vec4>() / points.len() as f32
}

/// The deepest first, and in list order where they are equally deep.
fn sort_at(point: DVec2, sheets: &[Sheet<'_>], samples: &mut [Sample]) {
    for sample in &mut *samples {
        sample.depth = sheets[sample.sheet].depth_at(point);
    }
    samples.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    let mut rest = samples;
    while let [deepest, others @ ..] = &*rest {
        let as_deep = others.partition_point(|it| it.depth <= deepest.depth + SAME_DEPTH);
        let (level, nearer) = rest.split_at_mut(1 + as_deep);
        level.sort_by_key(|it| it.sheet);
        rest = nearer;
    }
}
