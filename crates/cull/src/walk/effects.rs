//! The recursion through one layer's effects.
//!
//! CSS applies filters, then masks, opacity and the blend mode. The walk comes from the outside, so
//! it meets them in the opposite order, and the last filter first. Each effect either joins the
//! state, or shows a view of all that comes before it.

use plyfold_geometry::{ColorMatrix, Homography, PixelRect, Rect};
use plyfold_model::{Node, Traits, filtered_bounds, with_stack};
use plyfold_tree::{BlendMode, DropShadow, Filter};

use super::backdrop::{Filtered, Wanted};
use super::request::{Job, Request};
use super::route::{Question, Route};
use super::state::State;
use super::subject::{Backdrop, Behind, Subject};
use super::{Walker, backdrop, blur, erase, raster, shadow, through};
use crate::{Item, Paint, Pool, ViewReason};

impl<'a> Walker<'a> {
    /// Like the other rare turns of the walk it is not inlined, so that a level of plain layers
    /// takes little stack.
    #[inline(never)]
    pub(super) fn with_effects(&mut self, node: Node<'a>, state: &mut State) {
        let pixels = state.pixels_of(node.outline());
        let needed = self.frame.canvas.needed(pixels, state);
        let has_work = needed.is_some() || node.has(Traits::UNBOUNDED);
        if !has_work || node.blend() == BlendMode::Destination {
            return;
        }
        state.scissor = needed.unwrap_or_default();
        state.soft_clips = 0;
        self.masks.add_those_of(&mut self.frame, node, state);
        if node.clears() {
            state.scissor = erase::around_layer(&mut self.frame.canvas, node, state);
            if !self.frame.canvas.needs_any(state.scissor, state) {
                return;
            }
        }
        state.style.opacity *= node.effect.opacity;
        let blended_over = self.add_blend(node, state);

        if !node.effect.backdrop_filters().is_empty() {
            self.over_backdrop(node, state);
        } else if let Route::View(reason) = self.route(node, Question::Filtered, state) {
            let job = match node.effect.to_texels() {
                Some(_) => Job::Picture,
                None => Job::Stage(Subject::Subtree, node.effect.filters().len()),
            };
            through::show(&mut self.frame, node, job, reason, state);
        } else {
            self.filtered(node, state);
        }
        if let Some(behind) = blended_over {
            backdrop::add_barrier(&mut self.frame, node, behind);
        }
    }

    /// Sets the layer's blend mode, and returns the backdrop if the shader must read it.
    fn add_blend(&mut self, node: Node<'a>, state: &mut State) -> Option<Behind> {
        let mode = node.blend();
        if std::mem::take(&mut state.ignores_blend) || mode == BlendMode::Normal {
            return None;
        }
        state.style.blend = mode;
        state.style.is_luminance = mode == BlendMode::LuminanceMask;
        let Route::View(reason) = self.route(node, Question::BlendBackdrop(mode), state) else {
            return None;
        };
        let behind = backdrop::within(&mut self.frame, node, state.scissor);
        let job = Job::Stage(Subject::Backdrop(behind), 0);
        let request = through::describe(&self.frame, node, job, reason, state);
        let copy = through::request(&mut self.frame, node, &request, state);
        state.style.backdrop = copy.map(|copy| copy.cells[0].view);
        Some(behind)
    }

    /// Draws the layer with all its filters.
    pub(super) fn filtered(&mut self, node: Node<'a>, state: &State) {
        match node.effect.to_texels() {
            Some(to_texels) => raster::show(&mut self.frame, node, to_texels, state),
            None => self.stage(node, Subject::Subtree, node.effect.filters().len(), state),
        }
    }

    /// Draws that over its filtered backdrop.
    fn over_backdrop(&mut self, node: Node<'a>, state: &State) {
        let own_pool = self.frame.canvas.view.pool;
        if let Route::View(reason) = self.route(node, Question::OverBackdrop, state)
            && let Some(filtered) = self.ask_for_backdrop(node, own_pool, state)
        {
            let job = Job::Whole(filtered.backdrop);
            through::show(&mut self.frame, node, job, reason, state);
            return filtered.finish(&mut self.frame, node);
        }
        self.filtered(node, state);
        if let Some(filtered) = self.ask_for_backdrop(node, own_pool.other(), state) {
            self.filtered_backdrop(node, filtered.backdrop, state);
            filtered.finish(&mut self.frame, node);
        }
    }

    /// The layer's filtered backdrop, for a view that reads `pool`, unless none of it is needed.
    fn ask_for_backdrop(&mut self, node: Node<'a>, pool: Pool, state: &State) -> Option<Filtered> {
        let wanted = Wanted::of(&self.frame, node, pool, state)?;
        Some(
            match self.route(node, Question::FilteredBackdrop(&wanted), state) {
                Route::View(_) => wanted.kept(&mut self.frame, node, state),
                _ => wanted.live(&mut self.frame, node, state),
            },
        )
    }

    pub(super) fn filtered_backdrop(&mut self, node: Node<'a>, backdrop: Backdrop, state: &State) {
        match backdrop {
            Backdrop::Live(behind) => {
                let filters = node.effect.backdrop_filters().len();
                self.stage(node, Subject::Backdrop(behind), filters, state);
            }
            Backdrop::Kept { view, rect } => {
                let item = Item::showing(node.id, view, state.style);
                self.frame.canvas.add(item, rect, state);
            }
        }
    }

    /// Fills the current view with a stage, whose route is settled by that.
    pub(super) fn fill_with_stage(
        &mut self,
        node: Node<'a>,
        subject: Subject,
        stage: usize,
        request: &Request,
        state: &State,
    ) {
        let canvas = &mut self.frame.canvas;
        match (subject, stage) {
            (Subject::Subtree, 0) => {
                // A promoted view is shown only where its subpixel text lies on something opaque.
                canvas.view.opaque = if request.is_promoted_text {
                    state.scissor
                } else if node.effect.to_texels().is_some() {
                    // Once its texels are resampled, their channels no longer meet the screen's.
                    PixelRect::zero()
                } else {
                    state.opaque_pixels_of(node.inner().opaque)
                };
                self.measuring(node, request.reader, state.scissor, state);
            }
            (Subject::Backdrop(behind), 0)
                if self.frame.views.can_read(behind, canvas.view.pool) =>
            {
                let paint = Paint::View(behind.view);
                let copy = Item::new(node.id, paint, Homography::IDENTITY, state.style);
                canvas.replace_open(copy);
                canvas.close_all();
            }
            _ => self.stage(node, subject, stage, state),
        }
    }

    /// Draws the subject after `stage` of its filters, with the style of `state`.
    fn stage(&mut self, node: Node<'a>, subject: Subject, stage: usize, state: &State) {
        let Some(input) = stage.checked_sub(1) else {
            return match subject {
                Subject::Subtree => self.subtree(node, state),
                Subject::Backdrop(_) => {
                    let job = Job::Stage(subject, 0);
                    through::show(&mut self.frame, node, job, ViewReason::Backdrop, state);
                }
            };
        };
        let filter = &subject.filters(node)[input];
        if let Some(matrix) = filter.color_matrix() {
            return self.color_filtered(node, subject, input, matrix, state);
        }
        match *filter {
            Filter::DropShadow(ref shadow) => self.shadowed(node, subject, input, shadow, state),
            Filter::Blur(sigma) if blur::shows(&self.frame, node, sigma, state) => {
                blur::show(&mut self.frame, node, subject, input, sigma, None, state);
            }
            _ => with_stack(|| self.stage(node, subject, input, state)),
        }
    }

    /// Draws the stage `input` through a colour matrix.
    fn color_filtered(
        &mut self,
        node: Node<'a>,
        subject: Subject,
        input: usize,
        matrix: ColorMatrix,
        state: &State,
    ) {
        if let Route::View(reason) = self.route(node, Question::MatrixOutput, state) {
            let job = Job::Stage(subject, input + 1);
            return through::show(&mut self.frame, node, job, reason, state);
        }
        let mut state = *state;
        state.add_matrix(matrix, self.frame.canvas.matrices);
        if matrix.fills_transparency() && matches!(subject, Subject::Subtree) {
            // It fills the box around its input, which turns with the layer as a view does not.
            let filled = filtered_bounds(node.inner().bounds, &node.effect.filters()[..input]);
            let filled = Rect::new(filled.min.to_array().into(), filled.max.to_array().into());
            state.clip_to(&filled.into(), self.frame.canvas.clips);
        }
        match self.route(node, Question::MatrixInput(&matrix), &state) {
            Route::View(reason) => {
                let job = Job::Stage(subject, input);
                through::show(&mut self.frame, node, job, reason, &state);
            }
            _ => with_stack(|| self.stage(node, subject, input, &state)),
        }
    }

    /// Draws the stage `input`, and its shadow behind it.
    fn shadowed(
        &mut self,
        node: Node<'a>,
        subject: Subject,
        input: usize,
        shadow: &DropShadow,
        state: &State,
    ) {
        if let Route::View(reason) = self.route(node, Question::Shadowed, state) {
            let job = Job::Stage(subject, input + 1);
            return through::show(&mut self.frame, node, job, reason, state);
        }
        let earlier = &subject.filters(node)[..input];
        match self.route(node, Question::Caster(earlier), state) {
            Route::View(reason) => {
                let job = Job::Stage(subject, input);
                through::show(&mut self.frame, node, job, reason, state);
            }
            _ => with_stack(|| self.stage(node, subject, input, state)),
        }
        // Only the unfiltered subtree has a shape that is known without drawing it.
        let may_compute =
            self.frame.options.shadow_shader && input == 0 && matches!(subject, Subject::Subtree);
        if may_compute && shadow::try_computed(&mut self.frame.canvas, node, shadow, state) {
            return;
        }
        let frame = &mut self.frame;
        blur::show(
            frame,
            node,
            subject,
            input,
            shadow.sigma,
            Some(shadow),
            state,
        );
    }
}
