//! The event loop: opens the window, and hands its events to a session.

use std::panic;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use plyfold::Presenter;
use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::dpi::{LogicalSize, PhysicalSize, Size};
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::{ActiveEventLoop, EventLoop};
use plyfold::winit::window::{Window, WindowId};
use plyfold_lab::Subject;
use plyfold_scene::{Scene, SceneError};

use super::Run;
use super::session::Session;
use super::source::Source;
use super::watch::Watch;

/// What a window is to show.
pub(super) struct Show {
    pub(super) subject: Subject,
    /// If it is a file.
    pub(super) watch: Option<Watch>,
    pub(super) first_frame: Option<u64>,
}

pub(super) enum Ending {
    Closed,
    /// There is no display, or nothing that can draw on it.
    NoWindow(anyhow::Error),
}

/// In logical pixels. The window of a smaller scene has no room for the inspector's panels.
const ROOM_TO_INSPECT: plyfold::PixelSize = plyfold::PixelSize::new(960, 540);

type Reloaded = Result<Scene, SceneError>;

/// Shows it until its window is closed.
pub(super) fn run(show: Show, run: &mut Run<'_>) -> Result<Ending> {
    let event_loop = match connect() {
        Ok(event_loop) => event_loop,
        Err(cause) => return Ok(Ending::NoWindow(cause)),
    };
    if let Some(watch) = show.watch {
        let proxy = event_loop.create_proxy();
        watch.spawn(move |scene| proxy.send_event(scene).is_ok());
    }
    let mut size = show.subject.size();
    if run.flags.inspect {
        size = size.max(ROOM_TO_INSPECT);
    }
    let size = LogicalSize::new(size.width, size.height);
    let size = match run.flags.scale_factor {
        Some(scale_factor) => size.to_physical::<u32>(scale_factor).into(),
        None => size.into(),
    };
    let source = Source::new(show.subject)?;
    // A picture that soon ends or rests would be over before a viewer had connected.
    let will_pause = run.flags.paused || show.first_frame.is_some();
    if run.flags.frames.is_some() || will_pause || !source.is_animated() {
        run.profiler.await_viewer();
    }
    let mut app = App {
        run,
        waiting: Some((size, source)),
        first_frame: show.first_frame,
        session: None,
        ending: Ok(Ending::Closed),
    };
    event_loop.run_app(&mut app)?;
    app.ending
}

fn connect() -> Result<EventLoop<Reloaded>> {
    // winit panics when a library that it loads is missing, as libxkbcommon-x11 is on a bare
    // machine.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let built = panic::catch_unwind(|| EventLoop::with_user_event().build());
    panic::set_hook(hook);
    match built {
        Ok(built) => built.map_err(|error| {
            // Its errors start with the place in its own source.
            let message = error.to_string();
            let cause = message
                .split_once(": ")
                .filter(|_| message.starts_with("os error at"))
                .map(|parts| parts.1);
            anyhow!(
                "no display ({})",
                cause.unwrap_or(&message).trim_end_matches('.')
            )
        }),
        Err(panic) => Err(anyhow!(
            "{}",
            panic
                .downcast_ref::<String>()
                .map_or("the display failed", String::as_str)
        )),
    }
}

struct App<'a, 'flags> {
    run: &'a mut Run<'flags>,
    /// What to show, and at what size, until there is a window.
    waiting: Option<(Size, Source)>,
    first_frame: Option<u64>,
    session: Option<Session>,
    ending: Result<Ending>,
}

impl App<'_, '_> {
    fn open(&self, event_loop: &ActiveEventLoop, natural: Size) -> Result<Presenter> {
        let size = match (self.run.size, event_loop.primary_monitor()) {
            (Some(size), _) => PhysicalSize::new(size.width, size.height).into(),
            (None, Some(monitor)) if monitor.size().width > 1 => {
                let (wanted, room) = (
                    natural.to_physical::<u32>(monitor.scale_factor()),
                    monitor.size(),
                );
                PhysicalSize::new(wanted.width.min(room.width), wanted.height.min(room.height))
                    .into()
            }
            (None, _) => natural,
        };
        let window = event_loop.create_window(
            Window::default_attributes()
                .with_title("plyfold")
                .with_inner_size(size),
        )?;
        let builder = Presenter::builder(Arc::new(window))
            .with_options(self.run.flags.switches.options.clone())
            .with_present_mode(self.run.flags.present_mode.into());
        Ok(builder.open()?)
    }

    fn with_session(
        &mut self,
        event_loop: &ActiveEventLoop,
        act: impl FnOnce(&mut Session, &mut Run<'_>) -> Result<()>,
    ) {
        let Some(session) = self.session.as_mut().filter(|_| !event_loop.exiting()) else {
            return;
        };
        self.ending = act(session, self.run).map(|()| Ending::Closed);
        event_loop.set_control_flow(session.control_flow());
        if self.ending.is_err() || session.is_over() {
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Reloaded> for App<'_, '_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some((size, source)) = self.waiting.take() else {
            return self
                .session
                .iter_mut()
                .for_each(|session| session.presenter.resume());
        };
        match self.open(event_loop, size) {
            Ok(presenter) => {
                let session = Session::new(presenter, source, self.run.flags, self.first_frame);
                self.session = Some(session);
            }
            Err(cause) => {
                self.ending = Ok(Ending::NoWindow(cause));
                event_loop.exit();
            }
        }
    }

    fn suspended(&mut self, _: &ActiveEventLoop) {
        self.session
            .iter_mut()
            .for_each(|session| session.presenter.suspend());
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.with_session(event_loop, |session, run| {
            if id == session.presenter.window().id() {
                session.handle(&event)?;
            } else {
                session.handle_in_twin(id, &event)?;
            }
            session.follow_wish_for_twin(event_loop);
            // While the user drags a window's edge, some systems send nothing else.
            if event == WindowEvent::RedrawRequested {
                session.turn(run)
            } else {
                Ok(())
            }
        });
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, scene: Reloaded) {
        self.with_session(event_loop, |session, _| session.reload(scene));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.with_session(event_loop, Session::turn);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the connection to the display does.
        self.session = None;
    }
}
