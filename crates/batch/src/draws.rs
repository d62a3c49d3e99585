//! Makes a render pass of the tasks that share a wave and a page, and merges their passes into draw
//! calls.

use plyfold_cull::{Paint, ViewId};
use plyfold_geometry::area;

use crate::encode::{Context, Encoder, Scratch};
use crate::meshes::Meshes;
use crate::passes::{Entry, Passes};
use crate::schedule::{Schedule, Task};
use crate::solids::Solids;
use crate::{Bindings, Blend, Plan, RenderPass};

/// Blending fewer opaque pixels than this costs less than a draw call of their own.
const WORTH_A_DRAW: u64 = 256 * 256;

/// What a draw call takes from one view.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Background,
    Pass(u32),
}

#[derive(Default)]
pub(crate) struct Draws {
    tasks: Vec<Task>,
    /// The draw calls of the render pass in hand.
    states: Vec<(Blend, Bindings)>,
    /// A draw call, a place within it, a view, and what it takes from that.
    parts: Vec<(usize, usize, usize, Part)>,
    scratch: Scratch,
}

impl Draws {
    pub(crate) fn write(
        &mut self,
        context: &Context<'_>,
        passes: &Passes,
        schedule: &Schedule,
        meshes: &mut Meshes,
        plan: &mut Plan,
    ) {
        puffin::profile_function!();
        let target = |task: &Task| {
            let place = context.targets.place_of(task.view);
            (std::cmp::Reverse(task.wave), place.surface, place.page)
        };
        let mut tasks = std::mem::take(&mut self.tasks);
        tasks.clone_from(&schedule.tasks);
        tasks.sort_unstable_by_key(|task| (target(task), task.phase));
        plan.figures.views = tasks.iter().filter(|task| task.starts_view).count() as u64;

        let mut scratch = std::mem::take(&mut self.scratch);
        let mut encoder = Encoder::new(context, meshes, &mut scratch, plan);
        for together in tasks.chunk_by(|a, b| target(a) == target(b)) {
            self.write_render_pass(context, passes, together, &mut encoder);
        }
        (self.tasks, self.scratch) = (tasks, scratch);
    }

    fn write_render_pass(
        &mut self,
        context: &Context<'_>,
        passes: &Passes,
        tasks: &[Task],
        encoder: &mut Encoder<'_>,
    ) {
        let visible = context.visible;
        let background = |view: usize| {
            let index = visible.views[view].items.clone().next_back()?;
            let item = &visible.items[index];
            (matches!(item.paint, Paint::Background) && !item.pieces.is_empty())
                .then_some((index, item))
        };
        let backgrounds = || {
            tasks
                .iter()
                .filter(|task| task.starts_view)
                .filter_map(|task| background(task.view))
        };
        let may_clear = tasks
            .iter()
            .all(|task| match task.view == ViewId::OUTPUT.index() {
                true => {
                    task.starts_view
                        && visible.damage.area() == area(&visible.views[task.view].rect)
                }
                false => task.starts_view && context.targets.place_of(task.view).page_was_empty,
            });
        let solids = Solids::of(context, tasks[0].view).filter(|_| may_clear);
        let clear = backgrounds()
            .next()
            .filter(|_| may_clear)
            .map(|(_, item)| item.color);
        let clear = clear.or_else(|| solids.as_ref()?.backmost_color());
        let is_cleared = |entry| {
            solids
                .as_ref()
                .zip(clear)
                .is_some_and(|(solids, color)| solids.has(entry, color))
        };

        let opaque = || {
            tasks
                .iter()
                .flat_map(|task| &passes.phase(task.phase).opaque)
                .map(|&pass| passes.pass(pass))
        };
        let drawn_backgrounds = || {
            backgrounds()
                .filter(|_| clear.is_none())
                .map(|(_, item)| item)
        };
        let background_area = drawn_backgrounds()
            .flat_map(|item| visible.pieces_of(item))
            .map(|piece| area(&piece.pixels));
        let blends_anyway = !context.options.depth
            && tasks
                .iter()
                .any(|task| !passes.phase(task.phase).blended.is_empty())
            && opaque().all(|pass| pass.may_blend)
            && drawn_backgrounds().all(|item| item.color.w == 1.0)
            && opaque()
                .map(|pass| pass.area)
                .chain(background_area)
                .sum::<u64>()
                < WORTH_A_DRAW;

        self.states.clear();
        self.parts.clear();
        let opaque_blend = if blends_anyway {
            Blend::Over
        } else {
            Blend::Replace
        };
        // Passes that a policy kept apart stay apart.
        let (mut last_opaque, gap) = (0, usize::from(context.options.policy.is_some()));
        for task in tasks {
            let mut next = 0;
            if task.starts_view && clear.is_none() && background(task.view).is_some() {
                next = self.add(
                    context,
                    0,
                    opaque_blend,
                    Bindings::default(),
                    task.view,
                    Part::Background,
                );
            }
            for &pass in &passes.phase(task.phase).opaque {
                next = gap
                    + self.add(
                        context,
                        next,
                        opaque_blend,
                        passes.pass(pass).bindings,
                        task.view,
                        Part::Pass(pass),
                    );
            }
            last_opaque = last_opaque.max(next);
        }
        for task in tasks {
            let mut next = last_opaque;
            for &index in passes.phase(task.phase).blended.iter().rev() {
                let pass = passes.pass(index);
                next = gap
                    + self.add(
                        context,
                        next,
                        pass.blend,
                        pass.bindings,
                        task.view,
                        Part::Pass(index),
                    );
            }
        }

        self.parts.sort_unstable();
        let first_draw = encoder.plan.draws.len();
        for parts in self.parts.chunk_by(|a, b| a.0 == b.0) {
            let (blend, bindings) = self.states[parts[0].0];
            encoder.begin_draw(blend, bindings, first_draw);
            let mut write_entry = |view, entry| {
                if is_cleared(entry) {
                    encoder.count(view, entry)
                } else {
                    encoder.write(view, entry)
                }
            };
            let mut write =
                |&(.., view, part): &(usize, usize, usize, Part), reversed: bool| match part {
                    Part::Pass(pass) if reversed => passes
                        .pass(pass)
                        .entries
                        .iter()
                        .rev()
                        .for_each(|&entry| write_entry(view, entry)),
                    Part::Pass(pass) => passes
                        .pass(pass)
                        .entries
                        .iter()
                        .for_each(|&entry| write_entry(view, entry)),
                    Part::Background => {
                        if let Some((index, item)) = background(view) {
                            let entries = item.pieces.clone().map(|piece| Entry {
                                item: index as u32,
                                piece: piece as u32,
                            });
                            entries.for_each(|entry| write_entry(view, entry));
                        }
                    }
                };
            if context.options.depth && blend == Blend::Replace {
                parts.iter().rev().for_each(|part| write(part, true));
            } else {
                parts.iter().for_each(|part| write(part, false));
            }
        }
        let (place, draws) = (
            context.targets.place_of(tasks[0].view),
            first_draw..encoder.plan.draws.len(),
        );
        if clear.is_some() || !draws.is_empty() {
            encoder.plan.render_passes.push(RenderPass {
                surface: place.surface,
                page: place.page,
                clear,
                draws,
            });
        }
    }

    /// Gives the part to the first draw call from `first` on that can take it, and tells which that
    /// is.
    fn add(
        &mut self,
        context: &Context<'_>,
        first: usize,
        blend: Blend,
        bindings: Bindings,
        view: usize,
        part: Part,
    ) -> usize {
        let reach = if context.options.batching {
            context.options.look_back.max(1)
        } else {
            0
        };
        let mut candidates = self.states.iter().enumerate().skip(first).take(reach);
        let joined =
            candidates.find(|(_, state)| state.0 == blend && state.1.agree_with(&bindings));
        let draw = joined.map(|(index, _)| index).unwrap_or_else(|| {
            self.states.push((blend, bindings));
            self.states.len() - 1
        });
        self.states[draw].1.add(&bindings);
        self.parts.push((draw, self.parts.len(), view, part));
        draw
    }
}
