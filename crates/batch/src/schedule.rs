//! Orders the phases of all views into waves. Each comes as late as its readers allow, so that the
//! same step of many layers falls into the same wave, and views live briefly.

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
    readers_left: u32,
}

#[derive(Default)]
pub(crate) struct Schedule {
    /// In the order of execution.
    pub(crate) tasks: Vec<Task>,
    /// For each view, the last wave that needs it.
    pub(crate) needed_until: Vec<u32>,
    /// A task, and one that must be done before it.
    edges: Vec<(usize, usize)>,
    ready: Vec<usize>,
}

impl Schedule {
    pub(crate) fn order(&mut self, visible: &Visible, passes: &Passes) {
        puffin::profile_function!();
        self.link(visible, passes);
        self.edges.sort_unstable();
        self.edges
            .iter()
            .for_each(|&(_, earlier)| self.tasks[earlier].readers_left += 1);
        self.ready
            .extend((0..self.tasks.len()).filter(|&task| self.tasks[task].readers_left == 0));
        while let Some(task) = self.ready.pop() {
            let (wave, first) = (
                self.tasks[task].wave,
                self.edges.partition_point(|&(later, _)| later < task),
            );
            for &(_, index) in self.edges[first..]
                .iter()
                .take_while(|&&(later, _)| later == task)
            {
                let earlier = &mut self.tasks[index];
                earlier.wave = earlier.wave.max(wave + 1);
                earlier.readers_left -= 1;
                self.ready
                    .extend((earlier.readers_left == 0).then_some(index));
            }
        }

        self.needed_until.clear();
        self.needed_until.resize(visible.views.len(), u32::MAX);
        for task in &self.tasks {
            for view in passes
                .phase(task.phase)
                .inputs
                .iter()
                .map(|input| input.index())
                .chain([task.view])
            {
                self.needed_until[view] = self.needed_until[view].min(task.wave);
            }
        }
        self.tasks
            .sort_unstable_by_key(|task| (std::cmp::Reverse(task.wave), task.phase));
    }

    fn link(&mut self, visible: &Visible, passes: &Passes) {
        self.edges.clear();
        self.tasks.clear();
        self.tasks.resize(passes.phase_count, Task::default());
        for (view, _) in visible
            .views
            .iter()
            .enumerate()
            .filter(|(_, view)| view.kind == ViewKind::Drawn)
        {
            let phases = passes.phases_of[view].clone();
            for phase in phases.clone() {
                let starts_view = phase + 1 == phases.end;
                self.tasks[phase] = Task {
                    view,
                    phase,
                    starts_view,
                    ..Task::default()
                };
                self.edges
                    .extend((!starts_view).then_some((phase, phase + 1)));
                for &input in &passes.phase(phase).inputs {
                    let last = passes.phases_of[input.index()].start;
                    match visible.view(input).kind {
                        ViewKind::Drawn => self.edges.push((phase, last)),
                        ViewKind::Backdrop(_) => {
                            self.edges.extend([(phase, last + 1), (last, phase)])
                        }
                        ViewKind::Kept => {}
                    }
                }
            }
        }
    }
}
