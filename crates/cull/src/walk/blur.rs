//! The views of a blur: one for each step of its plan, and an item that stretches the last back.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Homography, PixelRect, PixelVector, Region};
use plyfold_model::{Node, filtered_bounds};
use plyfold_tree::DropShadow;
use smallvec::{SmallVec, smallvec};

use super::blur_plan::{BlurPlan, Raster, WantedBlur, largest_stretch, touched_by};
use super::canvas::CurrentView;
use super::frame::Frame;
use super::request::{Job, Request};
use super::state::State;
use super::subject::Subject;
use crate::cover::Cover;
use crate::grid::offset;
use crate::{Item, Kernel, Paint, Step, Style, View, ViewReason, ViewRef};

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
    let bounds = match subject {
        Subject::Subtree => filtered_bounds(node.inner().bounds, &node.effect.filters()[..input]),
        Subject::Backdrop(_) => node.outline(),
    };
    let wanted = WantedBlur::new(state.to_view, bounds, sigma, shadow);
    let Some(raster) = raster(frame, subject, &wanted) else {
        return;
    };
    let plan = BlurPlan::new(subject, input, &raster, shadow.is_some());

    let to_view = Homography::scale_then_move(plan.shrink, DVec2::ZERO).then(&raster.to_view);
    let Some(from_view) = to_view.inverse() else {
        return;
    };
    // The result is filtered as it is stretched back, which reads one pixel further.
    let in_result = |pixels: PixelRect| {
        let mapped = from_view.map_bounds(pixels.into());
        mapped.inflated(DVec2::ONE).round_out()
    };
    let steps = plan.steps().into_iter();
    let all = steps.fold(plan.source, |input, step| plan.written_by(&step, input));
    let needed = frame.canvas.open_within(raster.pixels, state);
    let read = needed.filter_map(|pixels| in_result(pixels).intersection(&all));
    if read.clone().next().is_none() {
        return;
    }

    let reader = CurrentView {
        extent: in_result(frame.canvas.view.extent).intersection_unchecked(&all),
        is_on_output_grid: false,
        ..frame.canvas.view
    };
    let in_raster = State::new(raster.from_layer, all, state.depth);
    let job = Job::Blurred(plan);
    let request = Request::new(node, job, ViewReason::Blur, all, &in_raster, &reader);
    let ViewRef { view, shift } = frame.views.request(node, &request, read).cells[0].view;
    let shifted = Homography::translation(offset(shift)).then(&to_view);
    let mut item = Item::new(node.id, Paint::View(view), shifted, state.style);
    if let Some(shadow) = shadow {
        item.paint = Paint::ViewAlpha(view);
        item.color = shadow.color.premultiplied();
    }
    if !to_view.preserves_axes() {
        item.range = Some(all.translate(-shift).into());
    }
    // Where nothing was asked for, the result is transparent or not there.
    let shown = to_view.map_bounds(all.into()).round_out();
    frame
        .canvas
        .add(item, shown.intersection_unchecked(&raster.pixels), state);
}

fn raster(frame: &Frame<'_>, subject: Subject, wanted: &WantedBlur) -> Option<Raster> {
    if wanted.bounds.is_empty() {
        return None;
    }
    match subject {
        Subject::Backdrop(behind) => Some(wanted.raster_of_backdrop(behind.rect)),
        Subject::Subtree => {
            wanted.raster_of_subtree(frame.canvas.view.extent, frame.options.max_view_side)
        }
    }
}

/// The pixels of the step in hand.
#[derive(Default)]
pub(super) struct StepMemory {
    region: Region,
    cover: Cover,
}

/// Fills the current view with the last step, adds a view for each step before it, and asks for the
/// input of the first. Going backward, each step draws only what the next reads.
pub(super) fn fill_views(
    frame: &mut Frame<'_>,
    StepMemory { region, cover }: &mut StepMemory,
    node: Node<'_>,
    plan: &BlurPlan,
    request: &Request,
) {
    let steps = plan.steps();
    let mut inputs: SmallVec<[PixelRect; 8]> = smallvec![plan.source];
    for (index, kernel) in steps.iter().enumerate() {
        inputs.push(plan.written_by(kernel, inputs[index]));
    }

    let mut writer = frame.canvas.view;
    region.copy_from(frame.canvas.open());
    for (index, kernel) in steps.iter().enumerate().rev() {
        let rect = plan.view_read_by(kernel, region.bounds(), inputs[index]);
        writer.extent = plan.view_read_by(kernel, writer.extent, inputs[index]);
        let touched = region.rects().iter().map(|&it| touched_by(kernel, it));
        cover.extend(touched.filter_map(|it| it.intersection(&rect)));
        if cover.is_empty() {
            cover.add(PixelRect::from_origin_and_size(rect.min, [1, 1].into()));
        }
        let source = if index == 0 {
            request_input(frame, node, plan, request, cover.drain(), &writer)
        } else {
            let step = View::drawn(rect, ViewReason::Blur, node.id, writer.pool.other());
            ViewRef {
                view: frame.views.add(step),
                shift: PixelVector::zero(),
            }
        };
        let item = step_item(node, plan, *kernel, source);
        frame.canvas.add_replacing(item, region.rects());
        frame.views.set_items(writer.id, frame.canvas.take_items());

        writer.id = source.view;
        writer.pool = writer.pool.other();
        cover.take(frame.options.fine_damage, region);
    }
}

fn step_item(node: Node<'_>, plan: &BlurPlan, kernel: Kernel, source: ViewRef) -> Item {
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
    Item::new(node.id, paint, to_view, Style::PLAIN)
}

/// The view that the first step reads, shifted into raster space.
fn request_input(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    plan: &BlurPlan,
    request: &Request,
    needed: impl Iterator<Item = PixelRect>,
    first_step: &CurrentView,
) -> ViewRef {
    // Where raster space starts in the input's.
    let corner = match plan.subject {
        Subject::Backdrop(behind) => behind.rect.min.to_vector(),
        Subject::Subtree => PixelVector::zero(),
    };
    if let Subject::Backdrop(behind) = plan.subject
        && plan.input == 0
        && frame.views.can_read(behind, first_step.pool)
    {
        return ViewRef {
            view: behind.view,
            shift: -corner,
        };
    }
    let reader = CurrentView {
        extent: first_step.extent.translate(corner),
        ..*first_step
    };
    let all = plan.source.translate(corner);
    let to_view = request
        .to_view
        .then(&Homography::translation(offset(corner)));
    let state = State::new(to_view, all, request.depth);
    let job = Job::Stage(plan.subject, plan.input);
    let input = Request::new(node, job, ViewReason::FilterInput, all, &state, &reader);
    let needed = needed.map(|pixels| pixels.translate(corner));
    let shown = frame.views.request(node, &input, needed).cells[0].view;
    ViewRef {
        shift: shown.shift - corner,
        ..shown
    }
}
