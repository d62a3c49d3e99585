//! What the user asks of an open window.

use std::io::Write;

use anyhow::Result;
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::ActiveEventLoop;
use plyfold::winit::window::WindowId;
use plyfold_demos::{CATALOG, Input};
use plyfold_inspector::{Command, Request};
use plyfold_lab::{Setup, Subject};
use plyfold_scene::{Scene, SceneError};

use super::Session;
use crate::debug_views;
use crate::viewer::demo_thread::STALL;
use crate::viewer::input::{self, Action};
use crate::viewer::overlay::Panel;
use crate::viewer::{say, screenshot};

impl Session {
    pub(crate) fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        self.presenter.handle_event(event);
        let takes_keys = self.gui.takes_keys();
        self.gui.handle(&self.presenter, event);
        if let Some(input) = input::mouse(event, self.scale_factor()) {
            // The inspector has its own way to pass the mouse on, to the picture inside it.
            let is_open = self.inspector.is_open();
            let is_admitted = self
                .mouse
                .admits(input, |at| is_open || self.gui.covers(at));
            if is_admitted && (!is_open || input == Input::Button(false)) {
                self.give(input)?;
            }
        }
        input::action(event, takes_keys).map_or(Ok(()), |action| self.act(action))
    }

    /// Keys work in either window. An event may also be for one that has just been closed.
    pub(crate) fn handle_in_twin(&mut self, id: WindowId, event: &WindowEvent) -> Result<()> {
        let is_key = matches!(event, WindowEvent::KeyboardInput { .. });
        let is_own_key = self.twin.handle(id, event) && is_key;
        let action = input::action(event, false).filter(|_| is_own_key);
        action.map_or(Ok(()), |action| self.act(action))
    }

    pub(crate) fn follow_wish_for_twin(&mut self, event_loop: &ActiveEventLoop) {
        if let Err(error) = self.twin.follow_wish(event_loop, &self.presenter) {
            self.announce(Err(error));
        }
    }

    /// While time passes, the wheel goes straight to the scrollers of a demo that has a thread.
    fn give(&mut self, input: Input) -> Result<()> {
        if let (Input::Scroll(pixels), Some(at)) = (input, self.mouse.position())
            && self.source.has_thread()
            && self.is_running()
        {
            let hits = self
                .presenter
                .compositor_mut()
                .hit_test(self.source.tree(), at);
            let layers = hits.iter().map(|hit| hit.layer);
            if let Some(target) = self.source.tree().scroll_target(at, layers) {
                return self.source.wheel(target, pixels);
            }
        }
        self.source.input(input);
        Ok(())
    }

    fn stall(&mut self) {
        let news = if !self.source.has_thread() {
            "Only the desktop and mail demos have a thread to stall".to_owned()
        } else if !self.is_running() {
            "The demo is paused, so there is nothing to stall".to_owned()
        } else {
            self.source.stall();
            format!("Stalled the demo's thread for {} seconds", STALL.as_secs())
        };
        self.announce(Ok(news));
    }

    pub(super) fn act(&mut self, action: Action) -> Result<()> {
        self.overlay.notice = None;
        self.gui.touch();
        let has_switches = self.overlay.shows(Panel::Switches);
        match action {
            Action::Quit => self.closed = true,
            Action::Pause if self.playback.is_paused => self.playback.is_paused = false,
            Action::Pause => self.pause(),
            Action::Screenshot => {
                let saved =
                    screenshot::save(&mut self.presenter, self.source.tree(), &self.inspector);
                self.announce(saved.map(|path| format!("Saved {}", path.display())));
            }
            Action::Toggle(panel) => self.overlay.toggle(panel),
            Action::ToggleInspector => {
                self.inspector.set_open(!self.inspector.is_open());
                self.introduce_mouse();
            }
            Action::Inspect(Command::Forward) if !self.inspector.is_open() => self.playback.step(),
            Action::Inspect(command) => self.inspect(command),
            Action::Select(step) if has_switches => self.overlay.select(step),
            Action::Flip(step) if has_switches => self.flip(step)?,
            Action::Select(..0) => self.inspect(Command::EarlierDraw),
            Action::Select(_) => self.inspect(Command::LaterDraw),
            Action::Flip(..0) => self.inspect(Command::Back),
            Action::Flip(_) => self.inspect(Command::Forward),
            Action::NextDebugView => {
                let next = debug_views::next(self.inspector.debug_view());
                self.inspector.set_debug_view(next);
            }
            Action::NextDemo => {
                let current = CATALOG
                    .iter()
                    .position(|entry| entry.name == self.source.name());
                self.open_demo(current.map_or(0, |index| (index + 1) % CATALOG.len()))?;
            }
            Action::OpenDemo(index) => self.open_demo(index)?,
            Action::Demo(input) => self.give(input)?,
            Action::Stall => self.stall(),
            Action::ToggleTwin => self.twin.toggle(),
        }
        Ok(())
    }

    /// A run that is not inspected takes one more step, so that it rests on a frame that is.
    fn pause(&mut self) {
        if self.is_running() && !self.is_inspecting {
            self.playback.step();
        }
        self.playback.is_paused = true;
    }

    fn inspect(&mut self, command: Command) {
        if self.inspector.is_open() {
            if command == Command::Search {
                self.gui.expect_text();
            }
            self.inspector.command(command);
            self.follow_requests();
        }
    }

    pub(super) fn follow_requests(&mut self) {
        for request in self.inspector.take_requests() {
            // That also brings the turn in which the scene follows.
            self.gui.touch();
            match request {
                Request::Play => self.playback.is_paused = false,
                Request::Pause => self.pause(),
                Request::Step => self.playback.step(),
                Request::Redraw => self.presenter.compositor_mut().invalidate(),
                Request::Pointer(at) => self.source.input(Input::Pointer(at)),
                Request::Button(is_down) => self.source.input(Input::Button(is_down)),
                Request::Scroll(pixels) => self.source.input(Input::Scroll(pixels)),
                _ => {}
            }
        }
    }

    fn open_demo(&mut self, index: usize) -> Result<()> {
        if let (Some(_), Some(entry)) = (self.source.entry(), CATALOG.get(index)) {
            let setup = Setup::default().with_size(self.presenter.size());
            self.source = self.source.successor(Subject::from_demo(entry, setup)?)?;
            self.inspector.forget_layers();
            self.introduce_mouse();
        }
        Ok(())
    }

    fn introduce_mouse(&mut self) {
        if let Some(input) = self.mouse.introduce().filter(|_| !self.inspector.is_open()) {
            self.source.input(input);
        }
    }

    /// Gives the selected switch the next of its values that the device takes.
    fn flip(&mut self, step: isize) -> Result<()> {
        let switch = self.overlay.selected();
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
        Ok(())
    }

    fn announce(&mut self, news: Result<String>) {
        let line = news.unwrap_or_else(|error| format!("{error:#}"));
        say(&line);
        self.overlay.notice = Some(line);
    }

    /// Takes a scene that was saved, if it can be read and drawn. Otherwise the last good one
    /// stays, under the error.
    pub(crate) fn reload(&mut self, saved: Result<Scene, SceneError>) -> Result<()> {
        let taken = saved.map_err(anyhow::Error::from).and_then(|scene| {
            let last = scene.frame_count() - 1;
            let mut subject = Subject::from_scene(self.source.name(), scene, Setup::default());
            crate::scenes::print_warnings(&subject);
            subject.seek(last.min(self.source.frame() as usize))?;
            let source = self.source.successor(subject)?;
            self.presenter.render(source.tree())?;
            self.source = source;
            Ok(())
        });
        self.presenter.compositor_mut().invalidate();
        self.overlay.error = taken.err().map(|error| format!("error: {error:#}"));
        if let Some(error) = &self.overlay.error {
            _ = writeln!(std::io::stderr(), "{error}");
        }
        self.gui.touch();
        Ok(())
    }
}
