//! An open window: its frames, and what the user asks of it.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::Result;
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::ControlFlow;
use plyfold::{DebugView, PixelSize, Presenter};
use plyfold_demos::{CATALOG, Demo};
use plyfold_scene::{Scene, SceneError};

use super::clock::Clock;
use super::input::{self, Action};
use super::overlay::{Overlay, Panel};
use super::recorder::Recorder;
use super::source::Source;
use super::{Run, WindowFlags, say, screenshot};
use crate::debug_views;
use crate::timing::complete_times;

pub(super) struct Session {
    pub(super) presenter: Presenter,
    source: Source,
    overlay: Overlay,
    /// The size and scale factor that the source is laid out for.
    layout: Option<(PixelSize, f64)>,
    title: String,
    paused: bool,
    closed: bool,
    frames_left: Option<u64>,
    /// Single steps that were asked for and not yet taken.
    steps: u32,
    clock: Clock,
}

impl Session {
    pub(super) fn new(presenter: Presenter, mut source: Source, flags: &WindowFlags) -> Self {
        let refresh = presenter
            .window()
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz());
        let period = match refresh {
            Some(millihertz @ 20_000..) if source.demo().is_some() => {
                1000.0 / f64::from(millihertz)
            }
            _ => Demo::FRAME_SECONDS,
        };
        let adapter = presenter.gpu().adapter().get_info();
        let model = adapter.name.split(" (").next().unwrap_or_default();
        let mut overlay = Overlay::new(format!("{} on {model}", adapter.backend));
        if flags.figures {
            overlay.toggle(Panel::Figures);
        }
        say(format_args!(
            "Showing {} with {} on {}. Press H for help.",
            source.name(),
            adapter.backend,
            adapter.name
        ));
        let mut session = Self {
            presenter,
            source,
            overlay,
            layout: None,
            title: String::new(),
            paused: flags.paused,
            closed: false,
            frames_left: flags.frames.map(u64::from),
            steps: 0,
            clock: Clock::new(Duration::from_secs_f64(period)),
        };
        session.set_debug_view(flags.debug);
        session.time_gpu_if_wanted();
        session
    }

    fn set_debug_view(&mut self, view: Option<DebugView>) {
        self.presenter.compositor_mut().set_debug_view(view);
        self.overlay.set_legend(view.map(debug_views::legend));
    }

    /// A timed frame waits for the GPU, so only those that someone looks at are timed.
    fn time_gpu_if_wanted(&mut self) {
        let is_wanted = self.overlay.shows(Panel::Figures) || puffin::are_scopes_on();
        self.presenter.compositor_mut().set_gpu_timing(is_wanted);
    }

    pub(super) fn is_over(&self) -> bool {
        self.closed || self.frames_left == Some(0)
    }

    fn is_running(&self) -> bool {
        !self.paused
            && (self.frames_left.is_some()
                || self.source.is_animated() && !self.presenter.is_hidden())
    }

    /// Whether the window will soon take a frame, but not yet. A frame that is drawn then is the
    /// fresher.
    fn awaits_window(&self) -> bool {
        !self.presenter.is_ready() && !self.presenter.is_hidden()
    }

    pub(super) fn control_flow(&self) -> ControlFlow {
        if self.is_running() && !self.awaits_window() {
            self.clock
                .due()
                .map_or(ControlFlow::Poll, ControlFlow::WaitUntil)
        } else {
            self.presenter.control_flow()
        }
    }

    /// Draws the next frame if it is due. At rest, it draws whatever the last events changed.
    pub(super) fn turn(&mut self, run: &mut Run<'_>) -> Result<()> {
        let now = Instant::now();
        if self.awaits_window()
            || self.is_running() && self.clock.due().is_some_and(|due| now < due)
        {
            return Ok(());
        }
        let elapsed = if self.is_running() {
            self.frames_left = self.frames_left.map(|left| left.saturating_sub(1));
            self.clock.tick(now)
        } else {
            self.clock.stop();
            None
        };
        run.profiler.frame(|| self.draw(elapsed, &mut run.recorder))
    }

    fn draw(&mut self, elapsed: Option<f64>, recorder: &mut Recorder) -> Result<()> {
        let layout @ (size, scale_factor) = (
            self.presenter.size(),
            self.presenter.window().scale_factor(),
        );
        if !size.is_empty() && self.layout.replace(layout) != Some(layout) {
            self.source.resize(size, scale_factor)?;
        }
        let start = Instant::now();
        for _ in 0..std::mem::take(&mut self.steps) {
            self.source.advance(Some(Demo::FRAME_SECONDS))?;
        }
        self.source.advance(elapsed)?;
        let editing = start.elapsed();
        let mut report = self.presenter.render(self.source.tree())?;
        let has_changed = !report.damage.is_empty();
        if self.overlay.shows(Panel::Figures) && has_changed {
            // If the device is lost, the presenter finds out and replaces it.
            _ = complete_times(&mut report, editing, self.presenter.compositor());
            self.overlay.record(report);
        }

        let (options, running) = (self.presenter.compositor().options(), self.is_running());
        let controls = self.source.demo().map(|demo| demo.entry().controls);
        let overlay = self.overlay.tree(layout, options, controls, running)?;
        self.presenter.present(overlay)?;
        if has_changed || elapsed.is_some() {
            recorder.record(self.source.tree(), size);
        }

        let title = format!(
            "plyfold: {}{}",
            self.source.name(),
            if self.paused { " (paused)" } else { "" }
        );
        if title != self.title {
            self.presenter.window().set_title(&title);
            self.title = title;
        }
        Ok(())
    }

    pub(super) fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        self.presenter.handle_event(event);
        if let Some(input) = input::mouse(event, self.presenter.window().scale_factor()) {
            self.source.input(input);
        }
        input::action(event).map_or(Ok(()), |action| self.act(action))
    }

    fn act(&mut self, action: Action) -> Result<()> {
        self.overlay.set_notice(None);
        match action {
            Action::Quit => self.closed = true,
            Action::Pause => self.paused = !self.paused,
            Action::Step => (self.paused, self.steps) = (true, self.steps + 1),
            Action::Screenshot => {
                let saved = screenshot::save(&mut self.presenter, self.source.tree());
                self.announce(saved.map(|path| format!("Saved {}", path.display())));
            }
            Action::Toggle(panel) => {
                self.overlay.toggle(panel);
                self.time_gpu_if_wanted();
                // The figures of a picture at rest are those of drawing it once more.
                if panel == Panel::Figures && self.overlay.shows(panel) {
                    self.presenter.compositor_mut().invalidate();
                }
            }
            Action::Select(step) => self.overlay.select(step),
            Action::Flip(step) => self.flip(step)?,
            Action::NextDebugView => {
                self.set_debug_view(debug_views::next(self.presenter.compositor().debug_view()))
            }
            Action::NextDemo => {
                let current = CATALOG
                    .iter()
                    .position(|entry| entry.name == self.source.name());
                self.open_demo(current.map_or(0, |index| (index + 1) % CATALOG.len()))?;
            }
            Action::OpenDemo(index) => self.open_demo(index)?,
            Action::Demo(input) => self.source.input(input),
        }
        Ok(())
    }

    fn open_demo(&mut self, index: usize) -> Result<()> {
        if let (Some(demo), Some(entry), Some((size, scale))) =
            (self.source.demo(), CATALOG.get(index), self.layout)
        {
            *demo = Demo::new(entry, size, scale)?;
            self.overlay.touch();
        }
        Ok(())
    }

    /// Gives the selected switch the next of its values that the device takes.
    fn flip(&mut self, step: isize) -> Result<()> {
        let Some(switch) = self.overlay.selected() else {
            return Ok(());
        };
        let mut options = self.presenter.compositor().options().clone();
        let (current, count) = (options.get(switch.name)?, switch.values.len() as isize);
        let index = switch
            .values
            .iter()
            .position(|value| *value == current)
            .map_or(-1, |index| index as isize);
        for distance in 1..=count {
            let value = switch.values[(index + distance * step).rem_euclid(count) as usize];
            options.set(switch.name, value)?;
            match self.presenter.compositor_mut().set_options(options.clone()) {
                Ok(()) => {
                    say(format_args!("--{} {value}", switch.name));
                    break;
                }
                Err(error) => self.announce(Err(error.into())),
            }
        }
        self.presenter.compositor_mut().invalidate();
        self.overlay.touch();
        Ok(())
    }

    fn announce(&mut self, news: Result<String>) {
        let line = news.unwrap_or_else(|error| format!("{error:#}"));
        say(&line);
        self.overlay.set_notice(Some(line));
    }

    /// Takes a scene that was saved, if it can be read and drawn. Otherwise the last good one
    /// stays, under the error.
    pub(super) fn reload(&mut self, saved: Result<Scene, SceneError>) -> Result<()> {
        let Source::File(shown, _) = &mut self.source else {
            return Ok(());
        };
        let taken = saved.map_err(anyhow::Error::from).and_then(|mut scene| {
            scene.seek(shown.frame().min(scene.frame_count() - 1))?;
            self.presenter.render(scene.tree())?;
            **shown = scene;
            Ok(())
        });
        self.presenter.compositor_mut().invalidate();
        let error = taken.err().map(|error| format!("error: {error:#}"));
        if let Some(error) = &error {
            _ = writeln!(std::io::stderr(), "{error}");
        }
        self.overlay.set_error(error);
        Ok(())
    }
}
