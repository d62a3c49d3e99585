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

use plyfold_cull::{Item, Paint};
use plyfold_geometry::{PixelRect, area};

use crate::blending::Blending;
use crate::clear::{Clear, background};
use crate::passes::{Entry, Pass, Passes};
use crate::quads::{Context, QuadWriter};
use crate::schedule::{Schedule, Task};
use crate::union::Union;
use crate::{BatchOptions, Bindings, Blend, Channel, DrawState, RenderPass};

/// Shading or blending fewer pixels than this costs less than a draw call.
const WORTH_A_DRAW: u64 = 256 * 256;

#[derive(Default)]
pub(crate) struct Draws {
    tasks: Vec<Task>,
    calls: Calls,
}

/// The draw calls of the render pass in hand.
#[derive(Default)]
struct Calls {
    states: Vec<DrawState>,
    shares: Vec<Share>,
    /// What [`Pieces::White`] points into.
    white: Vec<PixelRect>,
    union: Union,
}

fn without_textures(blend: Blend) -> DrawState {
    DrawState {
        blend: Blending::Once(blend),
        bindings: Bindings::default(),
    }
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
    /// White for the sake of `item` and others, in the rectangles from `start` to `end`.
    White { item: u32, start: u32, end: u32 },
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
        puffin::profile_scope!("write draw calls");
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
        self.white.clear();
        let (options, passes) = (work.context.options, work.passes);
        let opaque_blend = work.blend_for_opaque();

        let mut last_opaque = 0;
        for task in work.tasks {
            let mut next = 0;
            if let Some(item) = work.background_to_draw(task) {
                let state = without_textures(opaque_blend);
                next = self.add(0, state, task.view, Pieces::Background(item), options);
            }
            let list = &passes.phase(task.phase).opaque;
            for (place, &index) in list.iter().enumerate() {
                let state = DrawState {
                    blend: Blending::Once(opaque_blend),
                    bindings: passes.pass(index).bindings,
                };
                next += work.gap_before(list, place);
                next = self.add(next, state, task.view, Pieces::Pass(index), options);
            }
            last_opaque = last_opaque.max(next);
        }
        for task in work.tasks {
            self.add_blended(last_opaque, task, work);
        }
        self.shares.sort_unstable();
    }

    /// Adds the task's blended passes from the back, to the draw calls from `next` on.
    fn add_blended(&mut self, mut next: usize, task: &Task, work: &Work<'_>) {
        let (options, passes) = (work.context.options, work.passes);
        let list = &passes.phase(task.phase).blended;
        // The place of the pass after which the white is removed, and where that white is.
        let mut white = None;
        for (place, &index) in list.iter().enumerate().rev() {
            let pass = passes.pass(index);
            if pass.blend == Blending::MULTIPLY
                && white.is_none()
                && !work.is_over_opaque(task, pass)
            {
                let last = work.end_of_multiplying(list, place);
                let pieces = self.white_under(&list[last..=place], work);
                let state = without_textures(Blend::AddWhite);
                next = self.add(next, state, task.view, pieces, options);
                white = Some((last, pieces));
            }
            let state = DrawState {
                blend: work.blending_at(list, place),
                bindings: pass.bindings,
            };
            next = self.add(next, state, task.view, Pieces::Pass(index), options);
            next += work.gap_before(list, place);
            if let Some((_, pieces)) = white.take_if(|(last, _)| *last == place) {
                let state = without_textures(Blend::RemoveWhite);
                next = self.add(next, state, task.view, pieces, options);
            }
        }
    }

    /// Each pixel that the multiplied passes of `series` may touch, once. No other is covered: it
    /// may belong to another view, or be kept from an earlier frame.
    fn white_under(&mut self, series: &[u32], work: &Work<'_>) -> Pieces {
        let passes = series.iter().map(|&index| work.passes.pass(index));
        let multiplied = passes.filter(|pass| pass.blend == Blending::MULTIPLY);
        let entries = multiplied.flat_map(|pass| pass.entries.iter());
        let pixels = |entry: &Entry| work.context.visible.pieces[entry.piece as usize].pixels;
        let start = self.white.len() as u32;
        self.union.find(entries.map(pixels), &mut self.white);
        Pieces::White {
            item: work.passes.pass(series[0]).entries[0].item,
            start,
            end: self.white.len() as u32,
        }
    }

    /// Gives the pieces to the first draw call from `first` on that can take them, and tells which
    /// that is.
    fn add(
        &mut self,
        first: usize,
        wanted: DrawState,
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
    /// 1 if the pass at `place` could have been part of the one before it in the list. Then a policy
    /// has kept them apart, and they must not end up in one draw call.
    fn gap_before(&self, list: &[u32], place: usize) -> usize {
        let state = |place: usize| self.passes.pass(list[place]).state();
        usize::from(place > 0 && state(place - 1).joined(state(place)).is_some())
    }

    /// Whether all that shows of the pass is drawn on opaque pixels.
    fn is_over_opaque(&self, task: &Task, pass: &Pass) -> bool {
        let visible = self.context.visible;
        let view = &visible.views[task.view];
        let is_opaque =
            |item: &Item| matches!(item.paint, Paint::Background) && item.color.w == 1.0;
        let mut pieces = pass
            .entries
            .iter()
            .map(|it| visible.pieces[it.piece as usize]);
        visible.items[view.items.clone()]
            .last()
            .is_some_and(is_opaque)
            || pieces.all(|piece| view.opaque.contains_box(&piece.pixels))
    }

    /// The place of the foremost multiplied pass in the series that starts at `first`. A phase's
    /// `list` runs from front to back.
    fn end_of_multiplying(&self, list: &[u32], first: usize) -> usize {
        let blend_at = |place: usize| self.passes.pass(list[place]).blend;
        let series = (0..first)
            .rev()
            .take_while(|&place| blend_at(place).works_over_white());
        let multiplied = series.filter(|&place| blend_at(place) == Blending::MULTIPLY);
        multiplied.last().unwrap_or(first)
    }

    /// How to draw the pass at `place`. A small one between two of subpixel text is drawn by
    /// channel with them, which shades it twice more and saves four draw calls.
    fn blending_at(&self, list: &[u32], place: usize) -> Blending {
        let pass = self.passes.pass(list[place]);
        let is_by_channel = |place: Option<usize>| {
            let index = place.and_then(|place| list.get(place));
            index.is_some_and(|&index| self.passes.pass(index).blend == Blending::ByChannel)
        };
        let joins_text = pass.blend == Blending::OVER
            && self.context.options.batching
            && 2 * pass.area < 4 * WORTH_A_DRAW
            && is_by_channel(place.checked_sub(1))
            && is_by_channel(Some(place + 1));
        if joins_text {
            Blending::ByChannel
        } else {
            pass.blend
        }
    }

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
            let DrawState { blend, bindings } = calls.states[shares[0].call];
            let mut draw = |blend| {
                writer.begin_draw(blend, bindings, first_draw);
                // The depth test saves pixels only if the front is drawn first.
                let is_front_first = self.context.options.depth && blend == Blend::Replace;
                for_each_in_order(shares, is_front_first, |share| {
                    self.write_share(share, calls, is_front_first, writer);
                });
            };
            match blend {
                Blending::Once(blend) => draw(blend),
                Blending::ByChannel => Channel::ALL.map(Blend::OverIn).into_iter().for_each(draw),
            }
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

    fn write_share(
        &self,
        share: &Share,
        calls: &Calls,
        is_front_first: bool,
        writer: &mut QuadWriter<'_>,
    ) {
        let mut write = |&entry: &Entry| match &self.clear {
            Some(clear) if clear.draws(entry) => writer.count(share.view, entry),
            _ => writer.write(share.view, entry),
        };
        match share.pieces {
            Pieces::Pass(index) => {
                for_each_in_order(&self.passes.pass(index).entries, is_front_first, write);
            }
            Pieces::White { item, start, end } => {
                let rects = &calls.white[start as usize..end as usize];
                writer.write_white(share.view, item as usize, rects);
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
