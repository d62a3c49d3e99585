//! Gaussian blurs whose cost does not grow with sigma: shrink, blur across, blur down, and stretch
//! back.
//!
//! The blur runs in a raster space in which it is upright. That is the view's own grid unless the
//! layer is skewed or in perspective. The grid is tied to the layer, so the result is the same
//! whichever part of it is drawn.

use plyfold_geometry::glam::{DVec2, IVec2, dvec2};
use plyfold_geometry::{Bounds, HalfPlane, Homography, PixelRect};
use plyfold_tree::DropShadow;
use smallvec::SmallVec;

use super::filter::Subject;
use super::key::anchor_of;
use super::request::{Job, Request};
use super::{State, Walker};
use crate::grid::offset;
use crate::summary::{Node, blur_reach, filtered_bounds};
use crate::{Item, Kernel, Paint, Step, Style, View, ViewKind, ViewReason, ViewRef};

/// The input shrinks until sigma is below this. Half of it is still smooth when stretched back.
const LARGEST_KERNEL: f64 = 5.0;
/// Beyond this, the input is drawn smaller to begin with, which bounds its margin and so its
/// memory.
const LARGEST_RASTER_SIGMA: f64 = 40.0;
/// Nothing is left of any input that is shrunk this much.
const MOST_SHRINK: f64 = (1 << 24) as f64;

#[derive(Clone, Copy)]
pub(super) struct Blur {
    pub(super) subject: Subject,
    /// The stage that is blurred.
    pub(super) input: usize,
    /// The pixels of that stage, in raster space.
    source: PixelRect,
    /// The standard deviation, in raster space.
    sigma: DVec2,
    /// Raster pixels to one pixel of the result: powers of two.
    shrink: DVec2,
    /// Whether the input is mirrored at its edges, as for the blur of a backdrop. A shadow's never
    /// is.
    is_mirrored: bool,
}

impl<'a> Walker<'a> {
    /// Draws a stage blurred, or as a shadow.
    pub(super) fn show_blurred(
        &mut self,
        node: Node<'a>,
        subject: Subject,
        input: usize,
        sigma: f64,
        shadow: Option<&DropShadow>,
        state: &State,
    ) {
        let moved = shadow.map_or(DVec2::ZERO, |shadow| {
            dvec2(shadow.offset.x, shadow.offset.y)
        });
        let Some(raster) = Raster::choose(self, node, subject, input, sigma, moved, state) else {
            return;
        };
        let is_mirrored = matches!(subject, Subject::Backdrop(_)) && shadow.is_none();
        // A mirrored input is not shrunk below one pixel; another may be, since its blur spreads.
        let most = if is_mirrored {
            Bounds::from(raster.source).size().map(halvings)
        } else {
            DVec2::splat(MOST_SHRINK)
        };
        let shrink = raster
            .sigma
            .map(|sigma| halvings(sigma / LARGEST_KERNEL))
            .min(most);
        let blur = Blur {
            subject,
            input,
            source: raster.source,
            sigma: raster.sigma,
            shrink,
            is_mirrored,
        };

        let to_view = Homography::scale_then_move(shrink, DVec2::ZERO).then(&raster.to_view);
        let (Some(needed), Some(from_view)) =
            (self.needed(raster.pixels, state), to_view.inverse())
        else {
            return;
        };
        let all = blur
            .steps()
            .iter()
            .fold(blur.source, |rect, kernel| blur.written_by(kernel, rect));
        let in_result = |pixels: PixelRect| {
            from_view
                .map_bounds(pixels.into())
                .inflated(DVec2::ONE)
                .round_out()
        };
        let Some(read) = in_result(needed).intersection(&all) else {
            return;
        };

        let mut request = self.describe(node, Job::Blurred(blur), ViewReason::Blur, state);
        (request.to_view, request.extent) = (
            raster.from_layer,
            in_result(self.view.extent).intersection_unchecked(&all),
        );
        let ViewRef { view, shift } = self.request(request, read, all, self.view.pool.other());
        let paint = if shadow.is_some() {
            Paint::ViewAlpha(view)
        } else {
            Paint::View(view)
        };
        let mut item = Item::new(
            node.id,
            paint,
            Homography::translation(offset(shift)).then(&to_view),
            state.style,
        );
        item.color = shadow.map_or(item.color, |shadow| shadow.color.premultiplied());
        if !to_view.preserves_axes() {
            item.range = Some(all.translate(-shift).into());
        }
        self.emit(item, needed, &[], state);
    }

    /// The most pixels that a unit of the layer covers along each of its axes, where `bounds`
    /// shows.
    pub(super) fn largest_stretch(&self, bounds: Bounds, state: &State) -> DVec2 {
        let stretch_at = |at: DVec2| DVec2::from(state.to_view.axes_at(at).map(DVec2::length));
        let Some(from_view) = state
            .to_view
            .inverse()
            .filter(|_| state.to_view.has_perspective())
        else {
            return stretch_at(DVec2::ZERO);
        };
        let mut shown = from_view.map_polygon(&Bounds::from(self.view.extent).into());
        shown.clip(HalfPlane::sides_of(bounds));
        shown
            .points()
            .iter()
            .map(|&at| stretch_at(at))
            .reduce(DVec2::max)
            .unwrap_or(stretch_at(bounds.center()))
    }

    /// Adds a view for each step, from the last to the first, and asks for the input.
    pub(super) fn draw_blur(&mut self, node: Node<'a>, blur: &Blur, request: &Request) {
        let steps = blur.steps();
        let mut available: SmallVec<[PixelRect; 8]> = smallvec::smallvec![blur.source];
        steps.iter().for_each(|kernel| {
            available.push(blur.written_by(kernel, available[available.len() - 1]))
        });

        let (mut view, mut extent) = (request.view, request.extent);
        for (index, kernel) in steps.iter().enumerate().rev() {
            let View { rect, pool, .. } = *self.out.view(view);
            let read = |rect| {
                if blur.is_mirrored {
                    available[index]
                } else {
                    read_by(kernel, rect, available[index])
                }
            };
            let (source, to_raster) = if index > 0 {
                let (kind, reason, pool) = (ViewKind::Drawn, ViewReason::Blur, pool.other());
                let step = View {
                    rect: read(rect),
                    kind,
                    reason,
                    layer: node.id,
                    pool,
                    slot: None,
                    items: 0..0,
                };
                (self.add_view(step), DVec2::ZERO)
            } else {
                self.blur_input(node, blur, request, read(rect), read(extent), pool)
            };
            let scale = if let Kernel::Shrink(by) = kernel {
                by.as_dvec2().recip()
            } else {
                DVec2::ONE
            };
            let paint = Paint::Step(Step {
                source,
                kernel: *kernel,
                mirror: blur.is_mirrored,
            });
            let item = Item::new(
                node.id,
                paint,
                Homography::scale_then_move(scale, to_raster * scale),
                Style::PLAIN,
            );
            self.emit_whole(item, rect, true);
            self.out.views[view.index()].items = self.out.items.len() - 1..self.out.items.len();
            (view, extent) = (source, read(extent));
        }
    }

    /// The view that the first step reads, and the offset from its space to raster space.
    fn blur_input(
        &mut self,
        node: Node<'a>,
        blur: &Blur,
        request: &Request,
        needed: PixelRect,
        extent: PixelRect,
        reader: crate::Pool,
    ) -> (crate::ViewId, DVec2) {
        let corner = match blur.subject {
            Subject::Backdrop(behind) if blur.input == 0 && self.can_read(behind, reader) => {
                return (behind.view, -offset(behind.rect.min.to_vector()));
            }
            Subject::Backdrop(behind) => behind.rect.min.to_vector(),
            Subject::Contents => Default::default(),
        };
        let to_view = request
            .to_view
            .then(&Homography::translation(offset(corner)));
        let state = State::new(to_view, needed, request.depth);
        let mut input = self.describe(
            node,
            Job::Stage(blur.subject, blur.input),
            ViewReason::FilterInput,
            &state,
        );
        input.extent = extent.translate(corner);
        let shown = self.request(
            input,
            needed.translate(corner),
            blur.source.translate(corner),
            reader.other(),
        );
        (shown.view, offset(shown.shift - corner))
    }
}

/// Where a blur runs.
struct Raster {
    from_layer: Homography,
    to_view: Homography,
    sigma: DVec2,
    source: PixelRect,
    /// The pixels of the view that the result covers.
    pixels: PixelRect,
}

impl Raster {
    fn choose<'a>(
        walker: &Walker<'a>,
        node: Node<'a>,
        subject: Subject,
        input: usize,
        sigma: f64,
        moved: DVec2,
        state: &State,
    ) -> Option<Self> {
        let bounds = match subject {
            Subject::Contents => {
                filtered_bounds(node.summary.inner.bounds, &node.layer.filters[..input])
            }
            Subject::Backdrop(_) => node.summary.outline,
        };
        let [across, down] = state.to_view.axes_at(if bounds.is_empty() {
            return None;
        } else {
            bounds.center()
        });
        let (stretch, moved_in_view) = (
            (across * across + down * down).map(f64::sqrt),
            across * moved.x + down * moved.y,
        );
        if let Subject::Backdrop(behind) = subject {
            let corner = offset(behind.rect.min.to_vector());
            return Some(Self {
                from_layer: state.to_view.then(&Homography::translation(-corner)),
                to_view: Homography::translation(corner + moved_in_view),
                sigma: stretch * sigma,
                source: PixelRect::from_size(behind.rect.size()),
                pixels: behind.rect,
            });
        }

        let reach = bounds
            .translated(moved)
            .inflated(DVec2::splat(blur_reach(sigma)));
        let skew = (across.x * across.y + down.x * down.y).abs() / stretch.element_product();
        let (from_layer, to_view, sigma) = if !state.to_view.has_perspective() && skew < 1e-3 {
            let coarse = (stretch * sigma).map(|sigma| halvings(sigma / LARGEST_RASTER_SIGMA));
            let anchor = offset(anchor_of(&state.to_view));
            let to_raster = Homography::scale_then_move(coarse.recip(), -anchor / coarse);
            let to_view = Homography::scale_then_move(coarse, anchor + moved_in_view);
            (
                state.to_view.then(&to_raster),
                to_view,
                stretch * sigma / coarse,
            )
        } else {
            let extent = walker.view.extent;
            let shown = state
                .to_view
                .inverse()?
                .map_bounds(extent.into())
                .intersection(reach);
            let longest = (4 * extent.width().max(extent.height()) as u32)
                .clamp(256, walker.options.max_view_side * 3 / 4);
            let scale = walker
                .largest_stretch(reach, state)
                .min(f64::from(longest) / shown.size());
            let scale = scale.min(DVec2::splat(LARGEST_RASTER_SIGMA / sigma));
            let to_view = Homography::scale_then_move(scale.recip(), moved).then(&state.to_view);
            (
                Homography::scale_then_move(scale, DVec2::ZERO),
                to_view,
                scale * sigma,
            )
        };
        let source = Walker::stage_pixels(node, input, &from_layer);
        let pixels = state.to_view.map_bounds(reach).round_out();
        (!source.is_empty() && sigma.is_finite()).then_some(Self {
            from_layer,
            to_view,
            sigma,
            source,
            pixels,
        })
    }
}

impl Blur {
    fn steps(&self) -> SmallVec<[Kernel; 8]> {
        let (mut steps, mut left) = (SmallVec::new(), self.shrink);
        while left != DVec2::ONE {
            let by = left.min(DVec2::splat(4.0));
            steps.push(Kernel::Shrink(by.as_ivec2()));
            left /= by;
        }
        for (axis, index) in [(IVec2::X, 0), (IVec2::Y, 1)] {
            // Shrinking and stretching back blur a little by themselves.
            let (sigma, shrink) = (self.sigma[index], self.shrink[index]);
            let spent = if shrink > 1.0 {
                (3.0 * shrink * shrink - 1.0) / 12.0
            } else {
                0.0
            };
            let sigma = ((sigma * sigma - spent).sqrt() / shrink).clamp(0.01, LARGEST_KERNEL);
            steps.push(Kernel::Gaussian {
                axis,
                sigma,
                radius: blur_reach(sigma).ceil() as i32,
            });
        }
        steps
    }

    /// The pixels that a step makes of `input`.
    fn written_by(&self, kernel: &Kernel, input: PixelRect) -> PixelRect {
        match *kernel {
            Kernel::Shrink(by) => Homography::scale_then_move(by.as_dvec2().recip(), DVec2::ZERO)
                .map_bounds(input.into())
                .round_out(),
            Kernel::Gaussian { .. } if self.is_mirrored => input,
            // One more, so that the outermost pixels are transparent.
            Kernel::Gaussian { axis, radius, .. } => {
                input.inflate(axis.x * (radius + 1), axis.y * (radius + 1))
            }
        }
    }
}

/// The pixels of `available` that a step reads to make `output`; one at least, since a view cannot
/// be empty.
fn read_by(kernel: &Kernel, output: PixelRect, available: PixelRect) -> PixelRect {
    let read = match *kernel {
        Kernel::Shrink(by) => output.scale(by.x, by.y),
        Kernel::Gaussian { axis, radius, .. } => output.inflate(axis.x * radius, axis.y * radius),
    };
    read.intersection(&available)
        .unwrap_or(PixelRect::from_origin_and_size(
            available.min,
            [1, 1].into(),
        ))
}

/// The smallest power of two, from 1 up, that is not below `ratio`.
fn halvings(ratio: f64) -> f64 {
    ratio.max(1.0).log2().ceil().exp2()
}
