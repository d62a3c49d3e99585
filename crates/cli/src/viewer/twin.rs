//! A second window that shows the same tree, with the first one's device, images and glyphs.

use std::sync::Arc;

use anyhow::Result;
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::ActiveEventLoop;
use plyfold::winit::window::{Window, WindowId};
use plyfold::{Presenter, Tree};

use super::say;

#[derive(Default)]
pub(super) struct Twin {
    /// Whether the user wants it open.
    is_wanted: bool,
    presenter: Option<Presenter>,
    has_drawn: bool,
}

impl Twin {
    pub(super) fn toggle(&mut self) {
        self.is_wanted ^= true;
    }

    /// Opens or closes it, as the user has asked.
    pub(super) fn follow_wish(
        &mut self,
        event_loop: &ActiveEventLoop,
        first: &Presenter,
    ) -> Result<()> {
        if !std::mem::take(&mut self.is_wanted) {
            self.presenter = None;
            return Ok(());
        }
        if self.presenter.is_none() {
            let attributes = Window::default_attributes()
                .with_title("The same tree")
                .with_inner_size(first.window().inner_size())
                .with_transparent(true);
            let window = Arc::new(event_loop.create_window(attributes)?);
            let builder = Presenter::builder(window)
                .beside(first)
                .with_transparency(true);
            self.presenter = Some(builder.with_present_mode(first.present_mode()).open()?);
            self.has_drawn = false;
        }
        self.is_wanted = true;
        Ok(())
    }

    /// Tells whether the event was its own.
    pub(super) fn handle(&mut self, window: WindowId, event: &WindowEvent) -> bool {
        let own = self
            .presenter
            .as_mut()
            .filter(|it| it.window().id() == window);
        let Some(presenter) = own else {
            return false;
        };
        presenter.handle_event(event);
        self.is_wanted &= *event != WindowEvent::CloseRequested;
        true
    }

    pub(super) fn draw(&mut self, tree: &Tree) -> Result<()> {
        let Some(presenter) = &mut self.presenter else {
            return Ok(());
        };
        let report = presenter.draw(tree)?;
        if report.draw_calls > 0 && !std::mem::replace(&mut self.has_drawn, true) {
            say(format_args!(
                "The second window's first frame uploaded {} bytes, and compiled {} pipelines.",
                report.uploaded_bytes, report.pipelines_created
            ));
        }
        Ok(())
    }
}
