//! The arithmetic of a Gaussian blur whose cost does not grow with sigma: shrink, blur across, blur
//! down, and stretch back.
//!
//! The blur runs in a *raster space*, in which it is upright. That is the view's own grid unless
//! the layer is skewed or in perspective. The grid is tied to the layer, so the result is the same
//! whichever part of it is drawn.

use std::hash::{Hash, Hasher};

use plyfold_geometry::glam::{DVec2, IVec2, dvec2};
use plyfold_geometry::{Bounds, HalfPlane, Homography, PixelRect, PixelVector};
use plyfold_model::{Node, blur_reach};
use plyfold_tree::{DropShadow, Filter};
use smallvec::SmallVec;

use super::look::hash_numbers;
use super::subject::Subject;
use crate::Kernel;
use crate::cache::Spread;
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
    /// A blur, or that of a shadow.
    pub(super) fn new(
        to_view: Homography,
        bounds: Bounds,
        sigma: f64,
        shadow: Option<&DropShadow>,
    ) -> Self {
        Self {
            to_view,
            bounds,
            sigma,
            moved: shadow.map_or(DVec2::ZERO, |it| dvec2(it.offset.x, it.offset.y)),
        }
    }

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
    pub(super) fn raster_of_backdrop(&self, backdrop: PixelRect) -> Raster {
        let corner = offset(backdrop.min.to_vector());
        Raster {
            from_layer: self.to_view.then(&Homography::translation(-corner)),
            to_view: Homography::translation(corner + self.moved_in_view()),
            sigma: self.stretch() * self.sigma,
            source: PixelRect::from_size(backdrop.size()),
            pixels: backdrop,
        }
    }

    /// A wide blur is stretched back anyway, so its grid goes with the layer, also by parts of a
    /// pixel. Its result is then the same wherever the layer is.
    fn corner_of_grid(&self, sigma: DVec2) -> DVec2 {
        let (origin, anchor) = (self.to_view.origin(), offset(anchor_of(&self.to_view)));
        let is_near = (origin - anchor).abs().max_element() < 2.0;
        if sigma.min_element() > LARGEST_KERNEL && is_near {
            origin
        } else {
            anchor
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
            let anchor = self.corner_of_grid(stretch * self.sigma);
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

/// How many pixels beyond their result the layer's backdrop filters read at most, within `backdrop`.
pub(super) fn backdrop_reach(
    node: Node<'_>,
    to_view: &Homography,
    backdrop: PixelRect,
) -> PixelVector {
    let of_filter = |filter: &Filter| {
        let (sigma, shadow) = match filter {
            Filter::Blur(sigma) => (*sigma, None),
            Filter::DropShadow(shadow) => (shadow.sigma, Some(shadow)),
            _ => return DVec2::ZERO,
        };
        let wanted = WantedBlur::new(*to_view, node.outline(), sigma, shadow);
        let sigma = wanted.stretch() * sigma;
        let shrink = (sigma / LARGEST_KERNEL).map(halvings);
        // The kernel is rounded up, and shrinking and stretching back round out and filter.
        sigma.map(blur_reach) + 4.0 * shrink + wanted.moved_in_view().abs()
    };
    let reach: DVec2 = node.effect.backdrop_filters().iter().map(of_filter).sum();
    let all = Bounds::from(backdrop).size();
    reach.ceil().min(all).as_ivec2().to_array().into()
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
    /// Whether only the alpha of the result is used.
    pub(super) is_shadow: bool,
}

impl BlurPlan {
    pub(super) fn new(subject: Subject, input: usize, raster: &Raster, is_shadow: bool) -> Self {
        let is_mirrored = matches!(subject, Subject::Backdrop(_)) && !is_shadow;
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
            is_shadow,
        }
    }

    pub(super) fn hash_numbers(&self, hasher: &mut impl Hasher) {
        (self.source, self.is_shadow).hash(hasher);
        hash_numbers(self.sigma.to_array(), hasher);
    }

    /// How far it takes a pixel.
    pub(super) fn spread(&self) -> Spread {
        let radius = self.steps().into_iter().map(|step| match step {
            Kernel::Shrink(_) => IVec2::ZERO,
            Kernel::Gaussian { axis, radius, .. } => axis * radius,
        });
        Spread {
            shrink: self.shrink,
            radius: radius.sum(),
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

    /// The view that a step reads to make `output`, of the pixels `available`. It has one at least,
    /// since a view cannot be empty.
    pub(super) fn view_read_by(
        &self,
        kernel: &Kernel,
        output: PixelRect,
        available: PixelRect,
    ) -> PixelRect {
        // The shader mirrors at the edges of the view that it reads.
        if self.is_mirrored {
            return available;
        }
        let one_pixel = PixelRect::from_origin_and_size(available.min, [1, 1].into());
        let read = read_by(kernel, output).intersection(&available);
        read.unwrap_or(one_pixel)
    }
}

/// The pixels that a step reads to make `output`.
fn read_by(kernel: &Kernel, output: PixelRect) -> PixelRect {
    match *kernel {
        Kernel::Shrink(by) => output.scale(by.x, by.y),
        Kernel::Gaussian { axis, radius, .. } => output.inflate(axis.x * radius, axis.y * radius),
    }
}

/// Those, and the ones that it may get by mirroring, or by a tap that is not quite on a pixel.
pub(super) fn touched_by(kernel: &Kernel, output: PixelRect) -> PixelRect {
    let margin = match *kernel {
        Kernel::Shrink(by) => by,
        Kernel::Gaussian { .. } => IVec2::ONE,
    };
    read_by(kernel, output).inflate(margin.x, margin.y)
}

/// The smallest power of two, from 1 up, that is not below `ratio`.
fn halvings(ratio: f64) -> f64 {
    ratio.max(1.0).log2().ceil().exp2()
}
