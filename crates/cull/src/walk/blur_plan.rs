//! The arithmetic of a Gaussian blur whose cost does not grow with sigma: shrink, blur across, blur
//! down, and stretch back.
//!
//! The blur runs in a *raster space*, in which it is upright. That is the view's own grid unless
//! the layer is skewed or in perspective. The grid is tied to the layer, so the result is the same
//! whichever part of it is drawn.

use plyfold_geometry::glam::{DVec2, IVec2};
use plyfold_geometry::{Bounds, HalfPlane, Homography, PixelRect};
use plyfold_model::blur_reach;
use smallvec::SmallVec;

use super::subject::{Behind, Subject};
use crate::Kernel;
use crate::grid::{anchor_of, offset};

/// The input shrinks until sigma is below this. Half of it is still smooth when stretched back.
const LARGEST_KERNEL: f64 = 5.0;
/// Beyond this, the input is drawn smaller to begin with, which bounds its margin and so its
/// memory.
const LARGEST_RASTER_SIGMA: f64 = 40.0;
/// Nothing is left of any input that is shrunk this much.
const MOST_SHRINK: f64 = (1 << 24) as f64;

/// A blur as a layer asks for it.
pub(super) struct WantedBlur {
    /// Maps the layer into the view.
    pub(super) to_view: Homography,
    /// What is blurred, in the layer's space. It has an area.
    pub(super) bounds: Bounds,
    pub(super) sigma: f64,
    /// How far the result is moved, as a shadow is.
    pub(super) moved: DVec2,
}

/// Where a blur runs.
pub(super) struct Raster {
    pub(super) from_layer: Homography,
    pub(super) to_view: Homography,
    sigma: DVec2,
    /// The pixels of the input.
    source: PixelRect,
    /// The pixels of the view that the result covers.
    pub(super) pixels: PixelRect,
}

impl WantedBlur {
    /// What a step along each axis of the layer is in the view, at the middle of the input.
    fn axes(&self) -> [DVec2; 2] {
        self.to_view.axes_at(self.bounds.center())
    }

    /// How much the blur grows along each axis of the view.
    fn stretch(&self) -> DVec2 {
        let [across, down] = self.axes();
        (across * across + down * down).map(f64::sqrt)
    }

    fn moved_in_view(&self) -> DVec2 {
        let [across, down] = self.axes();
        across * self.moved.x + down * self.moved.y
    }

    /// A backdrop is pixels of the view already, so it is blurred on their grid.
    pub(super) fn raster_of_backdrop(&self, behind: Behind) -> Raster {
        let corner = offset(behind.rect.min.to_vector());
        Raster {
            from_layer: self.to_view.then(&Homography::translation(-corner)),
            to_view: Homography::translation(corner + self.moved_in_view()),
            sigma: self.stretch() * self.sigma,
            source: PixelRect::from_size(behind.rect.size()),
            pixels: behind.rect,
        }
    }

    /// `extent` is where the output is in the view. There is none if nothing would show.
    pub(super) fn raster_of_subtree(&self, extent: PixelRect, max_side: u32) -> Option<Raster> {
        let margin = DVec2::splat(blur_reach(self.sigma));
        let reach = self.bounds.translated(self.moved).inflated(margin);
        let [across, down] = self.axes();
        let stretch = self.stretch();
        let skew = (across.x * across.y + down.x * down.y).abs() / stretch.element_product();

        let (from_layer, to_view, sigma);
        if !self.to_view.has_perspective() && skew < 1e-3 {
            // The view's own grid, or a coarser one.
            let coarse = (stretch * self.sigma).map(|it| halvings(it / LARGEST_RASTER_SIGMA));
            let anchor = offset(anchor_of(&self.to_view));
            let view_to_raster = Homography::scale_then_move(coarse.recip(), -anchor / coarse);
            from_layer = self.to_view.then(&view_to_raster);
            to_view = Homography::scale_then_move(coarse, anchor + self.moved_in_view());
            sigma = stretch * self.sigma / coarse;
        } else {
            // The layer's own grid, as fine as its nearest part needs and a texture allows.
            let in_layer = self.to_view.inverse()?.map_bounds(extent.into());
            let longest = 4 * extent.width().max(extent.height()) as u32;
            let longest = f64::from(longest.clamp(256, max_side * 3 / 4));
            let scale = largest_stretch(&self.to_view, reach, extent)
                .min(longest / in_layer.intersection(reach).size())
                .min(DVec2::splat(LARGEST_RASTER_SIGMA / self.sigma));
            from_layer = Homography::scale_then_move(scale, DVec2::ZERO);
            to_view = Homography::scale_then_move(scale.recip(), self.moved).then(&self.to_view);
            sigma = scale * self.sigma;
        }
        let source = from_layer.map_bounds(self.bounds).round_out();
        (!source.is_empty() && sigma.is_finite()).then(|| Raster {
            from_layer,
            to_view,
            sigma,
            source,
            pixels: self.to_view.map_bounds(reach).round_out(),
        })
    }
}

/// The most pixels that a unit of a layer covers along each of its axes, where `bounds` shows
/// within `extent`.
pub(super) fn largest_stretch(to_view: &Homography, bounds: Bounds, extent: PixelRect) -> DVec2 {
    let stretch_at = |at: DVec2| DVec2::from(to_view.axes_at(at).map(DVec2::length));
    let Some(from_view) = to_view.inverse().filter(|_| to_view.has_perspective()) else {
        return stretch_at(DVec2::ZERO);
    };
    let mut shown = from_view.map_polygon(&Bounds::from(extent).into());
    shown.clip(HalfPlane::sides_of(bounds));
    let at_corners = shown.points().iter().map(|&corner| stretch_at(corner));
    at_corners
        .reduce(DVec2::max)
        .unwrap_or(stretch_at(bounds.center()))
}

/// The steps that blur one stage, in raster space.
#[derive(Clone, Copy)]
pub(super) struct BlurPlan {
    pub(super) subject: Subject,
    /// The stage that is blurred.
    pub(super) input: usize,
    /// The pixels of that stage.
    pub(super) source: PixelRect,
    sigma: DVec2,
    /// Raster pixels to one pixel of the result: powers of two.
    pub(super) shrink: DVec2,
    /// Whether the input is mirrored at its edges, as for the blur of a backdrop.
    pub(super) is_mirrored: bool,
}

impl BlurPlan {
    pub(super) fn new(subject: Subject, input: usize, raster: &Raster, is_mirrored: bool) -> Self {
        // A mirrored input is not shrunk below one pixel; another may be, since its blur spreads.
        let most = if is_mirrored {
            Bounds::from(raster.source).size().map(halvings)
        } else {
            DVec2::splat(MOST_SHRINK)
        };
        let wanted = raster.sigma.map(|sigma| halvings(sigma / LARGEST_KERNEL));
        Self {
            subject,
            input,
            source: raster.source,
            sigma: raster.sigma,
            shrink: wanted.min(most),
            is_mirrored,
        }
    }

    pub(super) fn steps(&self) -> SmallVec<[Kernel; 8]> {
        let mut steps = SmallVec::new();
        let mut left = self.shrink;
        while left != DVec2::ONE {
            let by = left.min(DVec2::splat(4.0));
            steps.push(Kernel::Shrink(by.as_ivec2()));
            left /= by;
        }
        for (index, axis) in IVec2::AXES.into_iter().enumerate() {
            let (sigma, shrink) = (self.sigma[index], self.shrink[index]);
            // Shrinking and stretching back blur a little by themselves.
            let spent_variance = if shrink > 1.0 {
                (3.0 * shrink * shrink - 1.0) / 12.0
            } else {
                0.0
            };
            let sigma = (sigma * sigma - spent_variance).sqrt() / shrink;
            let sigma = sigma.clamp(0.01, LARGEST_KERNEL);
            let radius = blur_reach(sigma).ceil() as i32;
            steps.push(Kernel::Gaussian {
                axis,
                sigma,
                radius,
            });
        }
        steps
    }

    /// The pixels that a step makes of `input`.
    pub(super) fn written_by(&self, kernel: &Kernel, input: PixelRect) -> PixelRect {
        match *kernel {
            Kernel::Shrink(by) => {
                let shrinking = Homography::scale_then_move(by.as_dvec2().recip(), DVec2::ZERO);
                shrinking.map_bounds(input.into()).round_out()
            }
            Kernel::Gaussian { .. } if self.is_mirrored => input,
            // One more, so that the outermost pixels are transparent.
            Kernel::Gaussian { axis, radius, .. } => {
                input.inflate(axis.x * (radius + 1), axis.y * (radius + 1))
            }
        }
    }

    /// The pixels of `available` that a step reads to make `output`; one at least, since a view
    /// cannot be empty.
    pub(super) fn read_by(
        &self,
        kernel: &Kernel,
        output: PixelRect,
        available: PixelRect,
    ) -> PixelRect {
        // The shader mirrors at the edges of the view that it reads.
        if self.is_mirrored {
            return available;
        }
        let read = match *kernel {
            Kernel::Shrink(by) => output.scale(by.x, by.y),
            Kernel::Gaussian { axis, radius, .. } => {
                output.inflate(axis.x * radius, axis.y * radius)
            }
        };
        let one_pixel = PixelRect::from_origin_and_size(available.min, [1, 1].into());
        read.intersection(&available).unwrap_or(one_pixel)
    }
}

/// The smallest power of two, from 1 up, that is not below `ratio`.
fn halvings(ratio: f64) -> f64 {
    ratio.max(1.0).log2().ceil().exp2()
}
