//! The page in a window. While nothing happens, it sleeps.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use anyrender::WindowRenderer;
use plyfold::PixelSize;
use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::dpi::PhysicalSize;
use plyfold::winit::event::{ElementState, MouseScrollDelta, WindowEvent};
use plyfold::winit::event_loop::{ActiveEventLoop, EventLoop};
use plyfold::winit::keyboard::{Key, NamedKey};
use plyfold::winit::window::{Window, WindowId};
use plyfold_anyrender::PlyfoldWindowRenderer;
use plyfold_html::Page;
use plyfold_scene::Capture;

/// One step of the wheel or of an arrow key, in CSS pixels.
const LINE: f64 = 48.0;
/// Beyond the end of any page.
const FAR: f64 = 1e8;

struct App {
    page: Page,
    title: String,
    /// What the files of captures start with.
    stem: String,
    fixed_scale: Option<f64>,
    renderer: PlyfoldWindowRenderer,
    window: Option<Arc<Window>>,
    start: Instant,
    is_shift_down: bool,
    outcome: Result<()>,
}

pub(crate) fn show(page: Page, file: &Path, fixed_scale: Option<f64>) -> Result<()> {
    let stem = file
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let mut app = App {
        title: page.title().unwrap_or_else(|| stem.clone()),
        page,
        stem,
        fixed_scale,
        renderer: PlyfoldWindowRenderer::default(),
        window: None,
        start: Instant::now(),
        is_shift_down: false,
        outcome: Ok(()),
    };
    let events = EventLoop::new()
        .ok()
        .context("cannot open a window; --output and --capture need none")?;
    events.run_app(&mut app)?;
    crate::print_warnings(app.renderer.canvas());
    app.outcome
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let size = PhysicalSize::new(self.page.size().width, self.page.size().height);
        let attributes = Window::default_attributes()
            .with_title(&self.title)
            .with_inner_size(size);
        let window = Arc::new(events.create_window(attributes)?);
        self.renderer
            .resume(window.clone(), size.width, size.height, || ());
        self.fit(&window);
        self.window = Some(window);
        self.renderer
            .take_error()
            .map_or(Ok(()), |error| Err(error.into()))
    }

    fn scale(&self, window: &Window) -> f64 {
        self.fixed_scale.unwrap_or(window.scale_factor())
    }

    fn fit(&mut self, window: &Window) {
        let PhysicalSize { width, height } = window.inner_size();
        self.page
            .resize(PixelSize::new(width, height), self.scale(window));
        self.renderer.set_size(width, height);
    }

    /// Tells whether the window needs another frame.
    fn handle(&mut self, event: WindowEvent, window: &Window, events: &ActiveEventLoop) -> bool {
        let scale = self.scale(window);
        match event {
            WindowEvent::RedrawRequested => self.draw(window),
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                self.fit(window);
                true
            }
            WindowEvent::CursorMoved { position, .. } => self
                .page
                .point_at(Some((position.x / scale, position.y / scale))),
            WindowEvent::CursorLeft { .. } => self.page.point_at(None),
            WindowEvent::MouseWheel { delta, .. } => match delta {
                MouseScrollDelta::LineDelta(x, y) => self
                    .page
                    .scroll_by(-f64::from(x) * LINE, -f64::from(y) * LINE),
                MouseScrollDelta::PixelDelta(by) => {
                    self.page.scroll_by(-by.x / scale, -by.y / scale)
                }
            },
            WindowEvent::KeyboardInput { event, .. } if event.state == ElementState::Pressed => {
                self.press(event.logical_key.as_ref(), scale, events)
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.is_shift_down = modifiers.state().shift_key();
                false
            }
            WindowEvent::CloseRequested => {
                events.exit();
                false
            }
            _ => false,
        }
    }

    fn press(&mut self, key: Key<&str>, scale: f64, events: &ActiveEventLoop) -> bool {
        let screen = (f64::from(self.page.size().height) / scale - LINE)
            .round()
            .max(LINE);
        let (right, down) = match key {
            Key::Named(NamedKey::ArrowLeft) => (-LINE, 0.0),
            Key::Named(NamedKey::ArrowRight) => (LINE, 0.0),
            Key::Named(NamedKey::ArrowUp) => (0.0, -LINE),
            Key::Named(NamedKey::ArrowDown) => (0.0, LINE),
            Key::Named(NamedKey::Space) if self.is_shift_down => (0.0, -screen),
            Key::Named(NamedKey::PageUp) => (0.0, -screen),
            Key::Named(NamedKey::PageDown | NamedKey::Space) => (0.0, screen),
            Key::Named(NamedKey::Home) => (0.0, -FAR),
            Key::Named(NamedKey::End) => (0.0, FAR),
            Key::Named(NamedKey::Escape) => {
                events.exit();
                return false;
            }
            Key::Character("c" | "C") => {
                match self.capture() {
                    Ok(path) => println!("saved {}", path.display()),
                    Err(error) => eprintln!("error: {error:#}"),
                }
                return false;
            }
            _ => return false,
        };
        self.page.scroll_by(right, down)
    }

    fn draw(&mut self, window: &Window) -> bool {
        self.page.update(self.start.elapsed().as_secs_f64());
        window.pre_present_notify();
        self.renderer.render(|scene| self.page.paint(scene));
        if let Some(error) = self.renderer.take_error() {
            eprintln!("error: {error}");
        }
        if let Some(report) = self.renderer.report() {
            let (title, pixels, calls) = (&self.title, report.damaged_pixels, report.draw_calls);
            window.set_title(&format!(
                "{title} - {pixels} pixels redrawn, {calls} draw calls"
            ));
        }
        self.page.is_animating()
    }

    /// Into the first file of its kind that is not there yet.
    fn capture(&self) -> Result<PathBuf> {
        let mut names = (1..).map(|number| PathBuf::from(format!("{}-{number}.json", self.stem)));
        let path = names
            .find(|path| !path.exists())
            .context("no name is free")?;
        let mut capture = Capture::new(&path, self.page.size());
        capture.record(self.renderer.canvas().tree())?;
        capture.save()?;
        Ok(path)
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome = self.open(events);
        if self.outcome.is_err() {
            events.exit();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(window) = self.window.clone()
            && self.handle(event, &window, events)
        {
            window.request_redraw();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.renderer.suspend();
    }
}
