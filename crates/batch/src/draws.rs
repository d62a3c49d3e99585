//! Makes a render pass of the tasks that share a wave and a page, and merges their passes into draw
//! calls.
//!
//! Views on one page never overlap. So each must keep the order of its own passes, but may take
//! turns with the others in any way, and one draw call can serve them all:
//!
//! ```text
//! view A:     opaque   over   screen
//! view B:     opaque   over            add
//! draw call:  0        1      2        3
//! ```

use std::cmp::Reverse;

use plyfold_geometry::area;

use crate::clear::{Clear, background};
use crate::passes::{Entry, Passes};
use crate::quads::{Context, QuadWriter};
use crate::schedule::{Schedule, Task};
use crate::{BatchOptions, Bindings, Blend, RenderPass};

/// Blending fewer opaque pixels than this costs less than a draw call of their own.
const WORTH_A_DRAW: u64 = 256 * 256;

#[derive(Default)]
pub(crate) struct Draws {
    tasks: Vec<Task>,
    calls: Calls,
}

/// The draw calls of the render pass in hand.
#[derive(Default)]
struct Calls {
    states: Vec<CallState>,
    shares: Vec<Share>,
}

/// What all pieces of a draw call must agree on.
#[derive(Clone, Copy)]
struct CallState {
    blend: Blend,
    bindings: Bindings,
}

/// What one draw call takes from one view. Shares sort into the order of drawing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Share {
    call: usize,
    /// How many shares were given before it.
    number: usize,
    view: usize,
    pieces: Pieces,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pieces {
    /// Those of this item, which is the background.
    Background(usize),
    /// Those of this pass.
    Pass(u32),
}

/// The tasks of one render pass.
struct Work<'a> {
    context: &'a Context<'a>,
    passes: &'a Passes,
    tasks: &'a [Task],
    clear: Option<Clear<'a>>,
}

impl Draws {
    pub(crate) fn write(
        &mut self,
        context: &Context<'_>,
        passes: &Passes,
        schedule: &Schedule,
        writer: &mut QuadWriter<'_>,
    ) {
        puffin::profile_function!();
        let target = |task: &Task| {
            let place = context.targets.place_of(task.view);
            (Reverse(task.wave), place.surface, place.page)
        };
        self.tasks.clone_from(&schedule.tasks);
        self.tasks
            .sort_unstable_by_key(|task| (target(task), task.phase));
        let started = self.tasks.iter().filter(|task| task.starts_view);
        writer.plan.figures.views = started.count() as u64;

        for tasks in self.tasks.chunk_by(|a, b| target(a) == target(b)) {
            let work = Work {
                context,
                passes,
                tasks,
                clear: Clear::of(context, tasks),
            };
            self.calls.merge(&work);
            work.write(&self.calls, writer);
        }
    }
}

impl Calls {
    /// Opaque pieces of all views come first, and then the blended ones.
    fn merge(&mut self, work: &Work<'_>) {
        self.states.clear();
        self.shares.clear();
        let (options, passes) = (work.context.options, work.passes);
        let opaque_blend = work.blend_for_opaque();
        // Passes that a policy kept apart stay apart: each looks for a draw call only after the one
        // that took the last.
        let gap = usize::from(options.policy.is_some());

        let mut last_opaque = 0;
        for task in work.tasks {
            let mut next = 0;
            if let Some(item) = work.background_to_draw(task) {
                let state = CallState {
                    blend: opaque_blend,
                    bindings: Bindings::default(),
                };
                next = self.add(0, state, task.view, Pieces::Background(item), options);
            }
            for &index in &passes.phase(task.phase).opaque {
                let state = CallState {
                    blend: opaque_blend,
                    bindings: passes.pass(index).bindings,
                };
                next = gap + self.add(next, state, task.view, Pieces::Pass(index), options);
            }
            last_opaque = last_opaque.max(next);
        }
        for task in work.tasks {
            let mut next = last_opaque;
            for &index in passes.phase(task.phase).blended.iter().rev() {
                let state = CallState {
                    blend: passes.pass(index).blend,
                    bindings: passes.pass(index).bindings,
                };
                next = gap + self.add(next, state, task.view, Pieces::Pass(index), options);
            }
        }
        self.shares.sort_unstable();
    }

    /// Gives the pieces to the first draw call from `first` on that can take them, and tells which
    /// that is.
    fn add(
        &mut self,
        first: usize,
        wanted: CallState,
        view: usize,
        pieces: Pieces,
        options: &BatchOptions,
    ) -> usize {
        let reach = if options.batching {
            options.look_back.max(1)
        } else {
            0
        };
        let can_take = |&call: &usize| {
            let state = &self.states[call];
            state.blend == wanted.blend && state.bindings.agree_with(&wanted.bindings)
        };
        let found = (first..self.states.len()).take(reach).find(can_take);
        let call = found.unwrap_or_else(|| {
            self.states.push(wanted);
            self.states.len() - 1
        });
        self.states[call].bindings.add(&wanted.bindings);
        self.shares.push(Share {
            call,
            number: self.shares.len(),
            view,
            pieces,
        });
        call
    }
}

impl Work<'_> {
    /// The task's background, if it starts a view and no clear sees to that.
    fn background_to_draw(&self, task: &Task) -> Option<usize> {
        let is_due = task.starts_view && self.clear.is_none();
        background(self.context.visible, task.view).filter(|_| is_due)
    }

    /// A few opaque pixels are blended like the rest if that saves their draw call.
    fn blend_for_opaque(&self) -> Blend {
        let visible = self.context.visible;
        let (mut has_blended, mut may_blend, mut pixels) = (false, true, 0);
        for task in self.tasks {
            let phase = self.passes.phase(task.phase);
            has_blended |= !phase.blended.is_empty();
            for pass in phase.opaque.iter().map(|&index| self.passes.pass(index)) {
                may_blend &= pass.may_blend;
                pixels += pass.area;
            }
            if let Some(item) = self.background_to_draw(task) {
                let pieces = visible.pieces_of(&visible.items[item]).iter();
                may_blend &= visible.items[item].color.w == 1.0;
                pixels += pieces.map(|piece| area(&piece.pixels)).sum::<u64>();
            }
        }
        if has_blended && may_blend && pixels < WORTH_A_DRAW && !self.context.options.depth {
            Blend::Over
        } else {
            Blend::Replace
        }
    }

    fn write(&self, calls: &Calls, writer: &mut QuadWriter<'_>) {
        let first_draw = writer.plan.draws.len();
        for shares in calls.shares.chunk_by(|a, b| a.call == b.call) {
            let CallState { blend, bindings } = calls.states[shares[0].call];
            writer.begin_draw(blend, bindings, first_draw);
            // The depth test saves pixels only if the front is drawn first.
            let is_front_first = self.context.options.depth && blend == Blend::Replace;
            for_each_in_order(shares, is_front_first, |share| {
                self.write_share(share, is_front_first, writer);
            });
        }
        let place = self.context.targets.place_of(self.tasks[0].view);
        let pass = RenderPass {
            surface: place.surface,
            page: place.page,
            clear: self.clear.as_ref().map(|clear| clear.color),
            draws: first_draw..writer.plan.draws.len(),
        };
        if pass.clear.is_some() || !pass.draws.is_empty() {
            writer.plan.render_passes.push(pass);
        }
    }

    fn write_share(&self, share: &Share, is_front_first: bool, writer: &mut QuadWriter<'_>) {
        let mut write = |&entry: &Entry| match &self.clear {
            Some(clear) if clear.draws(entry) => writer.count(share.view, entry),
            _ => writer.write(share.view, entry),
        };
        match share.pieces {
            Pieces::Pass(index) => {
                for_each_in_order(&self.passes.pass(index).entries, is_front_first, write);
            }
            Pieces::Background(item) => {
                for piece in self.context.visible.items[item].pieces.clone() {
                    write(&Entry {
                        item: item as u32,
                        piece: piece as u32,
                    });
                }
            }
        }
    }
}

#[inline]
fn for_each_in_order<T>(all: &[T], is_reversed: bool, visit: impl FnMut(&T)) {
    if is_reversed {
        all.iter().rev().for_each(visit);
    } else {
        all.iter().for_each(visit);
    }
}
