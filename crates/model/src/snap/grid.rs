//! How the output's pixels lie in a layer's space, and what is nearest to them.

use std::ops::RangeInclusive;

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, Rect, Transform, Vector};
use plyfold_tree::{Content, Layer, LayerId, Tree};
use rustc_hash::FxHashMap;

/// A snapped layer is an anchor if it and all in it are this many. The cull keeps the pixels of a
/// subtree from the same number on.
const LAYERS_OF_AN_ANCHOR: usize = 64;
/// Layouts often meet exact halves of a pixel, where noise would decide. So the tie is this far from
/// the half, which is no sum of decimal or binary fractions.
const TIE: f64 = 1.0 / 2999.0;
/// Fractions are kept in steps of this, so that a move by whole pixels leaves them equal.
const FRACTION_STEP: f64 = 1.0 / (1_u64 << 32) as f64;
/// At other scales nothing snaps: a pixel would be out of all proportion to a unit.
const SCALES: RangeInclusive<f64> = 1e-6..=1e6;

/// The pixels in a space that is only scaled and moved on its way to the output. Any other has no
/// grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    /// Pixels to a unit. It is negative in a mirror.
    pub(super) scale: DVec2,
    /// How many pixels the exact origin is from the nearest whole one.
    pub(super) fraction: DVec2,
    /// Whether the space is snapped. Then its origin is drawn on that whole pixel.
    pub(super) snaps: bool,
}

/// Where a layer goes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placed {
    /// The grid of its own space.
    pub(crate) grid: Option<Grid>,
    /// If it snaps, the six numbers that take the place of its transform.
    pub(super) snapped: Option<[f64; 6]>,
}

/// The grids that a tree's records were fitted to. Only layers with snapping around or in them are
/// listed.
#[derive(Debug, Default)]
pub(crate) struct Grids {
    /// That of the space around the root.
    pub(crate) outside: Option<Grid>,
    /// By slot, what a layer gave its children. If it is missing, that is not known.
    pub(super) of_groups: FxHashMap<u32, Option<Grid>>,
    /// By slot, what a layer offers the tree that it shows.
    pub(super) of_hosts: FxHashMap<u32, Grid>,
    /// Whether an offer, or the tree that it is for, may have changed since they were passed on.
    pub(crate) has_new_offers: bool,
}

impl Grid {
    pub(crate) const OUTPUT: Self = Self {
        scale: DVec2::ONE,
        fraction: DVec2::ZERO,
        snaps: false,
    };

    pub(crate) fn snaps(self) -> bool {
        self.snaps
    }

    /// The grid of the tree that a layer shows in `rect`.
    pub(super) fn at_corner_of(self, rect: Rect) -> Self {
        let fraction = if self.snaps {
            DVec2::ZERO
        } else {
            fraction_of(self.in_pixels(Bounds::from(rect).min))
        };
        Self { fraction, ..self }
    }

    /// Each edge goes to the nearest pixel. If two would meet, they take the pixel between them.
    pub(super) fn round_rect(self, rect: Rect) -> Rect {
        let exact = Bounds::from(rect);
        let (from, to) = (self.in_pixels(exact.min), self.in_pixels(exact.max));
        let (near_from, near_to) = (nearest(from), nearest(to));
        let would_vanish = near_from.cmpeq(near_to) & exact.max.cmpgt(exact.min);
        let middle = nearest((from + to) / 2.0 - 0.5) + 0.5;
        let half = self.scale.signum() / 2.0;
        let min = DVec2::select(would_vanish, middle - half, near_from) / self.scale;
        let max = DVec2::select(would_vanish, middle + half, near_to) / self.scale;
        Rect::new(min.to_array().into(), max.to_array().into())
    }

    /// Of a border, clockwise from the top. A width does not depend on where its side is. Halves
    /// round down, as they do in browsers.
    pub(super) fn round_widths(self, widths: [f64; 4]) -> [f64; 4] {
        let DVec2 { x, y } = self.scale.abs();
        std::array::from_fn(|side| {
            let (width, scale) = (widths[side], [y, x, y, x][side]);
            let fewest = f64::from(width > 0.0);
            (width * scale + (0.5 - TIE)).floor().max(fewest) / scale
        })
    }

    /// The exact place of a point, from the whole pixel that is nearest to the origin.
    fn in_pixels(self, point: DVec2) -> DVec2 {
        self.fraction + point * self.scale
    }
}

impl Placed {
    /// `outer` is the grid of the layer's parent.
    #[inline]
    pub(crate) fn new(tree: &Tree, id: LayerId, layer: &Layer, outer: Option<Grid>) -> Self {
        let snaps = |outer: Grid| outer.snaps || layer.snap;
        // Most layers of most trees: they do not snap, and nothing asks them for a grid.
        let is_needed = |&outer: &Grid| {
            snaps(outer) || tree.child_count(id) > 0 || matches!(layer.content, Content::Tree(_))
        };
        let placed = outer.filter(is_needed).and_then(|outer| {
            let mut placed = Self::within(outer, &layer.transform, snaps(outer))?;
            if let Some(grid) = &mut placed.grid
                && grid.snaps
                && is_anchor(tree, id, layer)
            {
                grid.fraction = DVec2::ZERO;
            }
            Some(placed)
        });
        let mut placed = placed.unwrap_or_default();
        if let Some(scale) = layer.raster_scale.fixed() {
            // Its texels take the place of the pixels, so nothing in it changes as it zooms.
            placed.grid = Some(Grid {
                scale: DVec2::splat(scale),
                fraction: DVec2::ZERO,
                snaps: layer.snap || outer.is_some_and(Grid::snaps),
            });
        }
        placed
    }

    /// The layer's scroll offset. If it snaps that is whole pixels, so its children keep their grid.
    pub(super) fn scroll(&self, layer: &Layer) -> DVec2 {
        let exact = DVec2::from(layer.scroll.to_array());
        match self.grid {
            Some(grid) if grid.snaps => nearest(exact * grid.scale) / grid.scale,
            _ => exact,
        }
    }

    #[inline]
    pub(crate) fn grid_of_children(&self, layer: &Layer) -> Option<Grid> {
        let mut grid = self.grid?;
        if !grid.snaps && layer.scroll != Vector::zero() {
            grid.fraction = fraction_of(grid.in_pixels(-self.scroll(layer)));
        }
        Some(grid)
    }

    fn within(outer: Grid, transform: &Transform, snaps: bool) -> Option<Self> {
        let (own, offset) =
            Homography::from_affine(transform.to_affine()?).to_scale_and_offset()?;
        let (scale, origin) = (own * outer.scale, outer.in_pixels(offset));
        if !SCALES.contains(&scale.x.abs()) || !SCALES.contains(&scale.y.abs()) {
            return None;
        }
        let snapped = snaps.then(|| {
            let parent_is_drawn_at = if outer.snaps {
                DVec2::ZERO
            } else {
                outer.fraction
            };
            let offset = (nearest(origin) - parent_is_drawn_at) / outer.scale;
            [own.x, 0.0, 0.0, own.y, offset.x, offset.y]
        });
        let grid = Some(Grid {
            scale,
            fraction: fraction_of(origin),
            snaps,
        });
        Some(Self { grid, snapped })
    }

    #[inline]
    pub(crate) fn snaps(&self) -> bool {
        self.grid.is_some_and(Grid::snaps)
    }
}

impl Grids {
    /// Notes the grid of a layer's children. Tells whether they may have had another.
    pub(crate) fn give_children(&mut self, slot: u32, grid: Option<Grid>) -> bool {
        self.of_groups.insert(slot, grid) != Some(grid)
    }

    /// Notes what a layer with this grid offers the tree that it shows, if it shows one.
    pub(crate) fn offer(&mut self, slot: u32, layer: &Layer, grid: Option<Grid>) {
        let offer = match &layer.content {
            Content::Tree(content) => grid.map(|grid| grid.at_corner_of(content.rect)),
            _ => None,
        };
        let old = match offer {
            Some(offer) => self.of_hosts.insert(slot, offer),
            None => self.of_hosts.remove(&slot),
        };
        self.has_new_offers |= old != offer;
    }

    /// For a record that is dropped.
    #[inline]
    pub(crate) fn forget(&mut self, slot: u32) {
        if !self.of_groups.is_empty() || !self.of_hosts.is_empty() {
            self.of_groups.remove(&slot);
            self.has_new_offers |= self.of_hosts.remove(&slot).is_some();
        }
    }

    pub(crate) fn forget_all(&mut self) {
        self.has_new_offers |= !self.of_hosts.is_empty();
        self.of_groups.clear();
        self.of_hosts.clear();
    }
}

fn is_anchor(tree: &Tree, id: LayerId, layer: &Layer) -> bool {
    tree.child_count(id) > 0
        && (layer.snap || room_after(tree, id, LAYERS_OF_AN_ANCHOR - 2).is_none())
}

/// What the layers inside `id` leave of `room`, unless they are more. So it looks at no more.
fn room_after(tree: &Tree, id: LayerId, room: usize) -> Option<usize> {
    let room = room.checked_sub(tree.child_count(id))?;
    let mut children = tree.children(id).iter();
    children.try_fold(room, |room, &child| room_after(tree, child, room))
}

/// Halves go right and down.
fn nearest(pixels: DVec2) -> DVec2 {
    (pixels + (0.5 + TIE)).floor()
}

fn fraction_of(pixels: DVec2) -> DVec2 {
    ((pixels - nearest(pixels)) / FRACTION_STEP).round() * FRACTION_STEP
}
