//! The views of a blur: one for each step of its plan, and an item that stretches the last back.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Homography, PixelRect, PixelVector};
use plyfold_model::{Node, filtered_bounds};
use plyfold_tree::DropShadow;
use smallvec::{SmallVec, smallvec};

use super::blur_plan::{BlurPlan, Raster, WantedBlur, largest_stretch};
use super::frame::Frame;
use super::request::{Job, Request};
use super::state::State;
use super::subject::Subject;
use crate::grid::offset;
use crate::{Item, Kernel, Paint, Piece, Pool, Step, Style, View, ViewReason, ViewRef};

/// With a smaller sigma, in pixels, what a blur takes from a pixel's neighbours rounds to nothing.
const FAINTEST_BLUR: f64 = 0.25;

/// Whether a blur of the layer changes any pixel.
pub(super) fn shows(frame: &Frame<'_>, node: Node<'_>, sigma: f64, state: &State) -> bool {
    let extent = frame.canvas.view.extent;
    let stretch = largest_stretch(&state.to_view, node.outline(), extent);
    sigma * stretch.max_element() > FAINTEST_BLUR
}

/// Draws the stage `input` blurred, or as a shadow.
pub(super) fn show(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    subject: Subject,
    input: usize,
    sigma: f64,
    shadow: Option<&DropShadow>,
    state: &State,
) {
    let wanted = WantedBlur {
        to_view: state.to_view,
        bounds: match subject {
            Subject::Subtree => {
                filtered_bounds(node.inner().bounds, &node.effect.filters()[..input])
            }
            Subject::Backdrop(_) => node.outline(),
        },
        sigma,
        moved: shadow.map_or(DVec2::ZERO, |it| dvec2(it.offset.x, it.offset.y)),
    };
    let Some(raster) = raster(frame, subject, &wanted) else {
        return;
    };
    let is_mirrored = matches!(subject, Subject::Backdrop(_)) && shadow.is_none();
    let plan = BlurPlan::new(subject, input, &raster, is_mirrored);

    let to_view = Homography::scale_then_move(plan.shrink, DVec2::ZERO).then(&raster.to_view);
    let needed = frame.canvas.needed(raster.pixels, state);
    let (Some(needed), Some(from_view)) = (needed, to_view.inverse()) else {
        return;
    };
    // The result is filtered as it is stretched back, which reads one pixel further.
    let in_result = |pixels: PixelRect| {
        let mapped = from_view.map_bounds(pixels.into());
        mapped.inflated(DVec2::ONE).round_out()
    };
    let steps = plan.steps().into_iter();
    let all = steps.fold(plan.source, |input, step| plan.written_by(&step, input));
    let Some(read) = in_result(needed).intersection(&all) else {
        return;
    };

    let reader = frame.canvas.view;
    let extent = in_result(reader.extent).intersection_unchecked(&all);
    let request = Request {
        to_view: raster.from_layer,
        ..Request::new(node, Job::Blurred(plan), ViewReason::Blur, state, extent)
    };
    let ViewRef { view, shift } = frame.views.request(request, read, all, reader.pool.other());
    let shifted = Homography::translation(offset(shift)).then(&to_view);
    let mut item = Item::new(node.id, Paint::View(view), shifted, state.style);
    if let Some(shadow) = shadow {
        item.paint = Paint::ViewAlpha(view);
        item.color = shadow.color.premultiplied();
    }
    if !to_view.preserves_axes() {
        item.range = Some(all.translate(-shift).into());
    }
    frame.canvas.add(item, needed, state);
}

fn raster(frame: &Frame<'_>, subject: Subject, wanted: &WantedBlur) -> Option<Raster> {
    if wanted.bounds.is_empty() {
        return None;
    }
    match subject {
        Subject::Backdrop(behind) => Some(wanted.raster_of_backdrop(behind)),
        Subject::Subtree => {
            wanted.raster_of_subtree(frame.canvas.view.extent, frame.options.max_view_side)
        }
    }
}

/// Fills the requested view with the last step, adds a view for each step before it, and asks for
/// the input of the first. Going backward, each view is only as large as its reader needs.
pub(super) fn fill_views(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    plan: &BlurPlan,
    request: &Request,
) {
    let steps = plan.steps();
    let mut inputs: SmallVec<[PixelRect; 8]> = smallvec![plan.source];
    for (index, kernel) in steps.iter().enumerate() {
        inputs.push(plan.written_by(kernel, inputs[index]));
    }

    let (mut view, mut extent) = (request.view, request.extent);
    for (index, &kernel) in steps.iter().enumerate().rev() {
        let View { rect, pool, .. } = *frame.views.get(view);
        let read = plan.read_by(&kernel, rect, inputs[index]);
        extent = plan.read_by(&kernel, extent, inputs[index]);
        let source = if index == 0 {
            request_input(frame, node, plan, request, [read, extent], pool)
        } else {
            let step = View::drawn(read, ViewReason::Blur, node.id, pool.other());
            ViewRef {
                view: frame.views.add(step),
                shift: PixelVector::zero(),
            }
        };

        let scale = match kernel {
            Kernel::Shrink(by) => by.as_dvec2().recip(),
            Kernel::Gaussian { .. } => DVec2::ONE,
        };
        let paint = Paint::Step(Step {
            source: source.view,
            kernel,
            mirror: plan.is_mirrored,
        });
        let to_view = Homography::scale_then_move(scale, offset(source.shift) * scale);
        let item = Item::new(node.id, paint, to_view, Style::PLAIN);
        frame.canvas.add_uncut(item, Piece::opaque(rect));
        frame.views.set_items(view, frame.canvas.take_items());
        view = source.view;
    }
}

/// The view that the first step reads, shifted into raster space.
fn request_input(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    plan: &BlurPlan,
    request: &Request,
    [needed, extent]: [PixelRect; 2],
    reader: Pool,
) -> ViewRef {
    // Where raster space starts in the input's.
    let corner = match plan.subject {
        Subject::Backdrop(behind) => behind.rect.min.to_vector(),
        Subject::Subtree => PixelVector::zero(),
    };
    if let Subject::Backdrop(behind) = plan.subject
        && plan.input == 0
        && frame.views.can_read(behind, reader)
    {
        return ViewRef {
            view: behind.view,
            shift: -corner,
        };
    }
    let [needed, extent, all] = [needed, extent, plan.source].map(|rect| rect.translate(corner));
    let to_view = request
        .to_view
        .then(&Homography::translation(offset(corner)));
    let state = State::new(to_view, needed, request.depth);
    let job = Job::Stage(plan.subject, plan.input);
    let input = Request::new(node, job, ViewReason::FilterInput, &state, extent);
    let shown = frame.views.request(input, needed, all, reader.other());
    ViewRef {
        shift: shown.shift - corner,
        ..shown
    }
}
