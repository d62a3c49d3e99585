//! Orders the phases of all views into waves.
//!
//! A view must be drawn before whatever reads it. Beyond that the order is free, and the aim is few
//! render passes. So each phase, here a *task*, comes as late as its readers allow: the output's
//! last is in wave 0, what that reads in wave 1, and so on. The same step of many layers then falls
//! into the same wave, and views live briefly.
//!
//! ```text
//! wave 3        wave 2              wave 1            wave 0
//! even pool     odd pool            even pool
//!
//! card A ─────▶ blurred across ───▶ blurred down ─┬─▶ the output
//! card B ─────▶ blurred across ───▶ blurred down ─┤
//!                                   faded group ──┘
//! ```
//!
//! A render pass cannot read the texture that it draws into. So views live in two pools, each a
//! texture of many pages, and a view is in the pool that its reader is not in. The culler has
//! chosen that. However many layers there are, the frame above takes four render passes.

use std::cmp::Reverse;

use plyfold_cull::{ViewKind, Visible};

use crate::passes::Passes;

/// One phase of one view.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Task {
    pub(crate) view: usize,
    pub(crate) phase: usize,
    /// Wave 0 is drawn last.
    pub(crate) wave: u32,
    /// Whether nothing is drawn into the view before it.
    pub(crate) starts_view: bool,
    /// The tasks that must come after it and have no wave yet.
    waiting_for: u32,
}

/// One task must be done before another. Tasks go by the indices of their phases.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Dependency {
    later: usize,
    earlier: usize,
}

#[derive(Default)]
pub(crate) struct Schedule {
    /// In the order of execution.
    pub(crate) tasks: Vec<Task>,
    /// For each view, the last wave that needs it.
    pub(crate) needed_until: Vec<u32>,
    dependencies: Vec<Dependency>,
    /// Tasks whose wave is settled, and has not been passed on yet.
    ready: Vec<usize>,
}

impl Schedule {
    pub(crate) fn order(&mut self, visible: &Visible, passes: &Passes) {
        puffin::profile_scope!("order views");
        self.dependencies.clear();
        self.tasks.clear();
        self.tasks.resize(passes.phase_count, Task::default());
        for (index, view) in visible.views.iter().enumerate() {
            if view.kind == ViewKind::Drawn {
                self.add_tasks_of(index, visible, passes);
            }
        }
        self.find_waves();
        self.find_lifetimes(visible, passes);
        self.tasks
            .sort_unstable_by_key(|task| (Reverse(task.wave), task.phase));
    }

    /// A view's phases are listed from the front, so the last of them is drawn first.
    fn add_tasks_of(&mut self, view: usize, visible: &Visible, passes: &Passes) {
        let mut order = |earlier, later| self.dependencies.push(Dependency { later, earlier });
        let phases = passes.phases_of[view].clone();
        for phase in phases.clone() {
            let starts_view = phase + 1 == phases.end;
            self.tasks[phase] = Task {
                view,
                phase,
                starts_view,
                ..Task::default()
            };
            if !starts_view {
                order(phase + 1, phase);
            }
            for &input in &passes.phase(phase).inputs {
                match visible.view(input).kind {
                    ViewKind::Drawn => order(passes.phases_of[input.index()].start, phase),
                    // A backdrop is there only between two phases of its view.
                    ViewKind::Backdrop(_) => {
                        let over = passes.phase_over[input.index()];
                        order(over + 1, phase);
                        order(phase, over);
                    }
                    ViewKind::Kept => {}
                }
            }
        }
    }

    /// Each task is one wave before the earliest that depends on it.
    fn find_waves(&mut self) {
        self.dependencies.sort_unstable();
        for dependency in &self.dependencies {
            self.tasks[dependency.earlier].waiting_for += 1;
        }
        let is_ready = |&task: &usize| self.tasks[task].waiting_for == 0;
        self.ready.extend((0..self.tasks.len()).filter(is_ready));
        while let Some(task) = self.ready.pop() {
            let wave = self.tasks[task].wave;
            let first = self.dependencies.partition_point(|it| it.later < task);
            let own = self.dependencies[first..].iter();
            for dependency in own.take_while(|it| it.later == task) {
                let earlier = &mut self.tasks[dependency.earlier];
                earlier.wave = earlier.wave.max(wave + 1);
                earlier.waiting_for -= 1;
                if earlier.waiting_for == 0 {
                    self.ready.push(dependency.earlier);
                }
            }
        }
    }

    fn find_lifetimes(&mut self, visible: &Visible, passes: &Passes) {
        self.needed_until.clear();
        self.needed_until.resize(visible.views.len(), u32::MAX);
        for task in &self.tasks {
            let inputs = passes.phase(task.phase).inputs.iter();
            for view in inputs.map(|input| input.index()).chain([task.view]) {
                self.needed_until[view] = self.needed_until[view].min(task.wave);
            }
        }
    }
}
