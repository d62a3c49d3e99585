//! egui in the window: its input, its passes, and getting them onto the screen.

use std::time::Instant;

use anyhow::Result;
use egui::{Context, Order, Popup, Ui, ViewportId};
use plyfold::winit::event::WindowEvent;
use plyfold::{PixelPoint, Presenter};
use plyfold_inspector::Painter;

pub(super) struct Gui {
    state: egui_winit::State,
    painter: Painter,
    /// When the next pass is due, if one is.
    due: Option<Instant>,
    /// Whether the window has the meshes of the last pass.
    shows: bool,
    /// Set from asking for a field of text until the pass that gives it the keys.
    expects_text: bool,
}

impl Gui {
    pub(super) fn new(presenter: &Presenter) -> Self {
        let (context, window, gpu) = (Context::default(), presenter.window(), presenter.gpu());
        plyfold_inspector::set_style(&context);
        let scale_factor = Some(window.scale_factor() as f32);
        let longest_side = Some(gpu.device().limits().max_texture_dimension_2d as usize);
        Self {
            state: egui_winit::State::new(
                context,
                ViewportId::ROOT,
                window,
                scale_factor,
                None,
                longest_side,
            ),
            painter: Painter::new(gpu.device(), gpu.queue()),
            due: None,
            shows: false,
            expects_text: false,
        }
    }

    /// Whether its textures are on a device that the presenter has replaced.
    pub(super) fn is_outdated(&self, presenter: &Presenter) -> bool {
        self.painter.device() != presenter.gpu().device()
    }

    /// Says that something which a panel shows has changed.
    pub(super) fn touch(&mut self) {
        self.due = Some(Instant::now());
    }

    pub(super) fn due(&self) -> Option<Instant> {
        self.due
    }

    pub(super) fn expect_text(&mut self) {
        self.expects_text = true;
    }

    /// Whether keys go to a field of text or an open menu. At other times they are the window's.
    pub(super) fn takes_keys(&self) -> bool {
        let context = self.state.egui_ctx();
        let wants_keys = context.text_edit_focused() || Popup::is_any_open(context);
        self.expects_text || self.shows && wants_keys
    }

    /// Whether a floating panel is at this place of the window.
    pub(super) fn covers(&self, pixel: PixelPoint) -> bool {
        let context = self.state.egui_ctx();
        let point = egui::Pos2::from(pixel.to_f32().to_array()) / context.pixels_per_point();
        let layer = context.layer_id_at(point);
        self.shows && layer.is_some_and(|layer| layer.order != Order::Background)
    }

    pub(super) fn handle(&mut self, presenter: &Presenter, event: &WindowEvent) {
        let is_for_window = match event {
            WindowEvent::KeyboardInput { event, .. } => {
                event.state.is_pressed() && !self.takes_keys()
            }
            // The last meshes do for that. On Wayland, a pass for each would never end.
            WindowEvent::RedrawRequested => true,
            _ => false,
        };
        if !is_for_window
            && self
                .state
                .on_window_event(presenter.window(), event)
                .repaint
        {
            self.touch();
        }
    }

    /// Presents the picture alone.
    pub(super) fn present_nothing(&mut self, presenter: &mut Presenter) -> Result<()> {
        self.state.egui_input_mut().events.clear();
        (self.shows, self.due, self.expects_text) = (false, None, false);
        Ok(presenter.present(None)?)
    }

    /// Presents it under the panels. `panels` is called only if a pass is due.
    pub(super) fn present(
        &mut self,
        presenter: &mut Presenter,
        panels: impl FnMut(&mut Ui),
    ) -> Result<()> {
        let is_due = !self.shows || self.due.is_some_and(|due| due <= Instant::now());
        let has_changed = is_due && !presenter.is_hidden();
        if has_changed {
            self.run_pass(presenter, panels);
        }
        Ok(presenter.present_with(has_changed, &mut |target| {
            puffin::profile_scope!("paint panels");
            self.painter.paint(target);
        })?)
    }

    fn run_pass(&mut self, presenter: &Presenter, panels: impl FnMut(&mut Ui)) {
        puffin::profile_scope!("panels");
        let (context, window) = (self.state.egui_ctx().clone(), presenter.window());
        let output = context.run_ui(self.state.take_egui_input(window), panels);
        self.state
            .handle_platform_output(window, output.platform_output);
        let per_point = output.pixels_per_point;
        let meshes = context.tessellate(output.shapes, per_point);
        self.painter
            .update(output.textures_delta, meshes, presenter.size(), per_point);
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        self.due = viewport.and_then(|it| Instant::now().checked_add(it.repaint_delay));
        (self.shows, self.expects_text) = (true, false);
    }
}
