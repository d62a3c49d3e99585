//! An open window: its frames, and the panels over them.

mod actions;

use std::time::{Duration, Instant};

use anyhow::Result;
use plyfold::winit::event_loop::ControlFlow;
use plyfold::{Presenter, Report};
use plyfold_inspector::{Host, Inspector, debug_view_legend};

use super::gui::Gui;
use super::input::Action;
use super::mouse::Mouse;
use super::overlay::{self, Overlay, Panel};
use super::playback::{Playback, Turn};
use super::recorder::Recorder;
use super::source::{self, Source};
use super::twin::Twin;
use super::{Run, WindowFlags, say};
use crate::timing::complete_times;

pub(super) struct Session {
    pub(super) presenter: Presenter,
    twin: Twin,
    source: Source,
    playback: Playback,
    gui: Gui,
    overlay: Overlay,
    inspector: Inspector,
    mouse: Mouse,
    /// In place of the screen's.
    scale_factor: Option<f64>,
    /// Whether flags ask for puffin's scopes.
    is_profiled: bool,
    /// Whether frames leave inspections.
    is_inspecting: bool,
    title: String,
    closed: bool,
}

impl Session {
    /// It starts at `first_frame`, to which it plays as fast as it can.
    pub(super) fn new(
        presenter: Presenter,
        mut source: Source,
        flags: &WindowFlags,
        first_frame: Option<u64>,
    ) -> Self {
        let monitor = presenter.window().current_monitor();
        let refresh = monitor.and_then(|monitor| monitor.refresh_rate_millihertz());
        let playback = Playback::new(
            Duration::from_secs_f64(source::period(&mut source, refresh)),
            flags.paused || first_frame.is_some() && flags.frames.is_none(),
            first_frame.unwrap_or(0),
            flags.frames.map(u64::from),
        );
        let adapter = presenter.gpu().adapter().get_info();
        let model = adapter.name.split(" (").next().unwrap_or_default();
        let mut overlay = Overlay::new(format!("{} on {model}", adapter.backend));
        if flags.figures {
            overlay.toggle(Panel::Figures);
        }
        let mut inspector = Inspector::new();
        inspector.set_open(flags.inspect);
        inspector.set_debug_view(flags.debug);
        say(format_args!(
            "Showing {} with {} on {}. Press H for help, and I for the inspector.",
            source.name(),
            adapter.backend,
            adapter.name
        ));
        Self {
            gui: Gui::new(&presenter),
            presenter,
            twin: Twin::default(),
            source,
            playback,
            overlay,
            inspector,
            mouse: Mouse::default(),
            scale_factor: flags.scale_factor,
            is_profiled: puffin::are_scopes_on(),
            is_inspecting: false,
            title: String::new(),
            closed: false,
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.closed || self.playback.is_over()
    }

    fn is_running(&self) -> bool {
        self.playback
            .is_running(self.source.is_animated() && !self.presenter.is_hidden())
    }

    /// Whether the window will soon take a frame, but not yet. A frame that is drawn then is the
    /// fresher.
    fn awaits_window(&self) -> bool {
        !self.presenter.is_ready() && !self.presenter.is_hidden()
    }

    pub(super) fn control_flow(&self) -> ControlFlow {
        let until = |due: Option<Instant>| due.map_or(ControlFlow::Poll, ControlFlow::WaitUntil);
        if self.is_running() && !self.awaits_window() {
            return until(self.playback.due());
        }
        match (self.presenter.is_ready(), self.gui.due()) {
            (true, _) if self.playback.steps_left() > 0 => ControlFlow::Poll,
            (true, Some(due)) => ControlFlow::WaitUntil(due),
            _ => self.presenter.control_flow(),
        }
    }

    /// Draws the next frame if it is due. At rest, it draws whatever the last events changed.
    pub(super) fn turn(&mut self, run: &mut Run<'_>) -> Result<()> {
        let (now, is_running) = (Instant::now(), self.is_running());
        if self.awaits_window() || is_running && self.playback.due().is_some_and(|due| now < due) {
            return Ok(());
        }
        let can_draw = self.presenter.is_ready() || run.flags.frames.is_some();
        let turn = self.playback.begin_turn(now, is_running, can_draw);
        self.choose_what_to_record();
        run.profiler.frame(|| {
            // Only a run by the clock may show a frame that the demo has not seen.
            let must_be_exact = !is_running || run.flags.frames.is_some();
            let frames = run.reports.as_ref().map(Vec::len);
            self.draw(turn, must_be_exact, &mut run.recorder, run.reports.as_mut())?;
            self.present()?;
            if let Some(report) = run.reports.as_mut().and_then(|it| it.get_mut(frames?)) {
                report.window_copy = self.presenter.last_copy().filter(|_| report.draw_calls > 0);
            }
            self.twin.draw(self.source.tree())
        })?;
        if self.inspector.collect_scopes() && self.inspector.is_open() {
            self.gui.touch();
        }
        self.update_title();
        Ok(())
    }

    /// Inspecting and timing slow a run down, so only frames that someone may look at get them.
    /// That includes any frame on which the window comes to rest.
    fn choose_what_to_record(&mut self) {
        let will_rest = !self.is_running() && self.playback.steps_left() == 0;
        self.is_inspecting = self.inspector.is_visible() || will_rest;
        if !self.is_inspecting {
            self.inspector.forget_frames();
        }
        puffin::set_scopes_on(self.is_profiled || self.is_inspecting);
        let compositor = self.presenter.compositor_mut();
        compositor.set_inspecting(self.is_inspecting);
        compositor.set_gpu_timing(self.overlay.shows(Panel::Figures) || puffin::are_scopes_on());
    }

    fn draw(
        &mut self,
        turn: Turn,
        must_be_exact: bool,
        recorder: &mut Recorder,
        reports: Option<&mut Vec<Report>>,
    ) -> Result<()> {
        let size = self.presenter.size();
        self.source.resize(size, self.scale_factor())?;
        let start = Instant::now();
        self.source.advance(turn.seconds, must_be_exact)?;
        let editing = start.elapsed();
        if self.inspector.has_edits() {
            self.inspector.apply_edits(self.source.tree_mut());
        }
        let compositor = self.presenter.compositor_mut();
        compositor.set_frame_number(self.source.frame());
        let mut report = self.presenter.render(self.source.tree())?;

        let has_drawn = !report.damage.is_empty();
        let has_figures = self.overlay.shows(Panel::Figures);
        if has_figures || self.is_inspecting || reports.is_some() {
            // If the device is lost, the presenter finds out and replaces it.
            _ = complete_times(&mut report, editing, self.presenter.compositor());
        }
        if let Some(mut inspection) = self.presenter.compositor_mut().take_inspection() {
            if has_drawn {
                inspection.explanation.report = report.clone();
            }
            self.inspector.record(self.source.frame(), inspection);
        }
        if has_drawn || turn.is_frame {
            recorder.record(self.source.tree(), size);
            if let Some(reports) = reports {
                reports.push(report.clone());
            }
            if self.inspector.is_visible() || has_figures && !self.is_running() {
                self.gui.touch();
            }
        }
        if has_drawn {
            self.overlay.record(report);
        }
        Ok(())
    }

    fn present(&mut self) -> Result<()> {
        if self.gui.is_outdated(&self.presenter) {
            self.gui = Gui::new(&self.presenter);
            self.inspector.forget_textures();
        }
        if !self.overlay.is_visible() && !self.inspector.is_visible() {
            return self.gui.present_nothing(&mut self.presenter);
        }
        let (gpu, is_running) = (self.presenter.gpu(), self.is_running());
        let (device, queue) = (gpu.device().clone(), gpu.queue().clone());
        let host = Host {
            device: &device,
            queue: &queue,
            is_running,
            frame: self.source.frame(),
        };
        let debug_view = self.inspector.debug_view();
        let state = overlay::State {
            options: &self.presenter.compositor().options().clone(),
            controls: self.source.entry().map(|entry| entry.controls),
            is_running,
            legend: debug_view
                .filter(|_| !self.inspector.is_open())
                .map(debug_view_legend),
        };
        let mut must_flip = false;
        self.gui.present(&mut self.presenter, |ui| {
            self.inspector.show(ui, host);
            must_flip |= self.overlay.show(ui.ctx(), &state);
        })?;
        if must_flip {
            self.act(Action::Flip(1))?;
        }
        self.follow_requests();
        Ok(())
    }

    fn scale_factor(&self) -> f64 {
        let screens = self.presenter.window().scale_factor();
        self.scale_factor.unwrap_or(screens)
    }

    fn update_title(&mut self) {
        let mut title = format!("plyfold: {}", self.source.name());
        if self.playback.is_paused {
            title += " (paused)";
        }
        if let Some(summary) = self.inspector.summary().filter(|_| !self.is_running()) {
            title += &format!(": {summary}");
        }
        if title != self.title {
            self.presenter.window().set_title(&title);
            self.title = title;
        }
    }
}
