//! Getting frames onto a screen that may refuse them.

use std::time::Duration;

use plyfold_render::{RenderError, catching};
use web_time::Instant;

use super::backlog::Backlog;
use super::overlay::{Overlay, OverlayKind};
use super::patience::Patience;
use super::screen::{Acquired, Screen};
use super::throttle::Throttle;
use super::visibility::Visibility;
use crate::device::can_replace;
use crate::report::milliseconds;
use crate::{Compositor, Error, Gpu, Options, PixelSize, Report, Target, Tree, WindowCopy};

pub(super) struct Output<S> {
    pub(super) screen: S,
    pub(super) compositor: Compositor,
    backlog: Backlog,
    visibility: Visibility,
    throttle: Throttle,
    /// Kept once made, so that showing an overlay again compiles nothing.
    overlay: Option<Compositor>,
    shown_overlay: OverlayKind,
    window_size: PixelSize,
    rendered_size: Option<PixelSize>,
    configured: bool,
    device_is_lost: bool,
    /// That of the last device that worked.
    adapter: wgpu::AdapterInfo,
    patience: Patience,
    /// The least time between two frames of an animation.
    pub(super) frame_interval: Duration,
    /// The tree's time in the last frame, and when its animations want the next.
    shown_time: Option<f64>,
    motion_due: Option<Instant>,
    pub(super) last_copy: Option<WindowCopy>,
    /// How many frames the screen has taken.
    presented: u64,
}

impl<S: Screen> Output<S> {
    pub(super) fn new(screen: S, compositor: Compositor) -> Self {
        Self {
            adapter: screen.adapter_of(screen.gpu()),
            screen,
            compositor,
            backlog: Backlog::default(),
            visibility: Visibility::default(),
            throttle: Throttle::default(),
            overlay: None,
            shown_overlay: OverlayKind::None,
            window_size: PixelSize::zero(),
            rendered_size: None,
            configured: false,
            device_is_lost: false,
            patience: Patience::default(),
            frame_interval: Duration::from_millis(15),
            shown_time: None,
            motion_due: None,
            last_copy: None,
            presented: 0,
        }
    }

    pub(super) fn resize(&mut self, size: PixelSize) {
        self.configured &= size == self.window_size;
        self.window_size = size;
        self.expose();
    }

    /// Takes `RedrawRequested`, with the size that the window has now.
    pub(super) fn redraw_requested(&mut self, size: PixelSize) {
        // A callback is no reason to present again, or a window would never rest.
        let is_callback = self.throttle.redraw_requested();
        if !is_callback || size != self.window_size {
            self.resize(size);
        }
    }

    /// Takes an event that only a window in sight gets. If its callback is overdue all the same,
    /// the driver may have dropped the last frame, which wgpu does not report. Then none will ever
    /// come.
    pub(super) fn user_sees_window(&mut self, now: Instant) {
        if self.throttle.is_overdue(now) {
            self.throttle.give_up();
            self.expose();
        }
    }

    pub(super) fn set_occluded(&mut self, occluded: bool) {
        self.visibility.occluded = occluded;
        self.expose();
    }

    pub(super) fn set_suspended(&mut self, suspended: bool) {
        if suspended {
            self.release_surface();
        }
        self.visibility.suspended = suspended;
        self.expose();
    }

    pub(super) fn expose(&mut self) {
        self.backlog.expose();
        self.visibility.doubt();
    }

    /// For a screen whose frames never block, and whose callbacks may be held up.
    pub(super) fn run_ahead_of_callbacks(&mut self) {
        self.throttle.run_ahead();
        self.configured = false;
    }

    pub(super) fn window_size(&self) -> PixelSize {
        self.window_size
    }

    pub(super) fn size(&self) -> PixelSize {
        self.window_size
            .min(PixelSize::splat(self.compositor.abilities.max_texture_side))
    }

    pub(super) fn is_hidden(&self, now: Instant) -> bool {
        self.visibility.is_hidden() || self.window_size.is_empty() || self.throttle.is_overdue(now)
    }

    /// When to draw again, though no event has come.
    pub(super) fn wake_at(&self, now: Instant) -> Option<Instant> {
        if self.is_hidden(now) {
            self.visibility.wake_at()
        } else {
            if self.throttle.is_holding() {
                self.throttle.overdue_at()
            } else {
                self.backlog.retry_at().or(self.motion_due)
            }
        }
    }

    fn is_worth_rendering(&self, now: Instant) -> bool {
        !self.is_hidden(now) && !self.backlog.is_paused(now)
    }

    pub(super) fn is_ready(&self, now: Instant) -> bool {
        self.is_worth_rendering(now) && !self.throttle.is_holding()
    }

    pub(super) fn draw(&mut self, tree: &Tree, now: Instant) -> Result<Report, Error> {
        if self.throttle.is_holding() {
            // The callback brings another turn. Rendering until then would only queue up frames
            // that never show.
            return Ok(Report::default());
        }
        let (failures, presented) = (self.patience.failures(), self.presented);
        let mut report = self.render(tree, now)?;
        self.present(None, now)?;
        report.window_copy = self.last_copy.filter(|_| self.presented > presented);
        // A frame with nothing to draw does not touch the device, so that only presenting finds it
        // lost.
        if self.device_is_lost && (failures, self.patience.failures()) == (0, 1) {
            self.backlog.expose();
            return self.draw(tree, now);
        }
        Ok(report)
    }

    pub(super) fn render(&mut self, tree: &Tree, now: Instant) -> Result<Report, Error> {
        // Until this succeeds, what the compositor holds is behind the tree, and must not be
        // presented in its place.
        self.rendered_size = None;
        if self.visibility.is_minimized() {
            self.visibility.look(now, || self.screen.is_minimized());
        }
        if !self.is_worth_rendering(now) {
            return Ok(Report::default());
        }
        let mut rendered = self.try_render(tree, now);
        if rendered.is_err() && !self.device_is_lost && self.check_for_loss() {
            rendered = self.try_render(tree, now);
        }
        match rendered {
            Err(error) if self.check_for_loss() => {
                self.try_later(error, now).map(|()| Report::default())
            }
            rendered => rendered,
        }
    }

    fn try_render(&mut self, tree: &Tree, now: Instant) -> Result<Report, Error> {
        if self.device_is_lost {
            self.replace_device(now)?;
        }
        self.compositor.is_presented = true;
        let report = self.compositor.render(tree, self.size())?;
        self.rendered_size = Some(self.size());
        self.backlog.add(&report.damage);
        let time_passes = self.shown_time.replace(tree.time()) != Some(tree.time());
        let due = report.next_frame_at(tree, now).filter(|_| time_passes);
        self.motion_due = due.map(|due| due.max(now + self.frame_interval));
        Ok(report)
    }

    pub(super) fn present(&mut self, overlay: Option<&Tree>, now: Instant) -> Result<(), Error> {
        self.present_under(overlay.map_or(Overlay::None, Overlay::Tree), now)
    }

    pub(super) fn present_with(
        &mut self,
        has_changed: bool,
        paint: &mut dyn FnMut(&wgpu::TextureView),
        now: Instant,
    ) -> Result<(), Error> {
        if has_changed {
            self.backlog.add_everything();
        }
        self.present_under(Overlay::Painted(paint), now)
    }

    fn present_under(&mut self, overlay: Overlay<'_>, now: Instant) -> Result<(), Error> {
        if !self.is_ready(now) || self.device_is_lost || self.rendered_size != Some(self.size()) {
            return Ok(());
        }
        match self.try_present(overlay, now) {
            Err(error)
                if self.check_for_loss()
                    || matches!(error, Error::Surface(_) | Error::Present(_)) =>
            {
                self.try_later(error, now)
            }
            presented => presented,
        }
    }

    fn try_present(&mut self, overlay: Overlay<'_>, now: Instant) -> Result<(), Error> {
        let kind = overlay.kind();
        if std::mem::replace(&mut self.shown_overlay, kind) != kind {
            self.backlog.add_everything();
        }
        if let Overlay::Tree(tree) = overlay {
            self.render_overlay(tree)?;
        }
        if self.backlog.is_empty() {
            return Ok(());
        }
        if self.screen.sends_callbacks() && self.throttle.must_listen_first() {
            self.screen.request_redraw();
            return Ok(());
        }
        puffin::profile_scope!("present");
        if self.throttle.take_given_up() {
            // The first frame of a new surface waits for no callback.
            self.release_surface();
        }
        let start = Instant::now();
        let Some(frame) = self.acquire()? else {
            self.backlog.refused(now);
            return Ok(());
        };
        let acquired = Instant::now();
        let view = self.screen.view(&frame)?;
        self.compositor.copy_to(&Target::new(&view))?;
        match (overlay, &mut self.overlay) {
            (Overlay::Tree(_), Some(drawn)) => drawn.copy_to(&Target::new(&view).over())?,
            (Overlay::Painted(paint), _) => {
                if let ((), Some(error)) = catching(self.compositor.device(), || paint(&view)) {
                    return Err(RenderError::Refused(error.to_string()).into());
                }
            }
            _ => {}
        }
        let copying = acquired.elapsed();
        self.screen.present(frame, self.backlog.hint())?;
        let draw_calls = 1 + u64::from(kind == OverlayKind::Tree);
        self.presented += 1;
        self.last_copy = Some(WindowCopy {
            draw_calls,
            pixels_shaded: draw_calls * u64::from(self.size().area()),
            cpu_ms: milliseconds(copying),
            wait_ms: milliseconds(start.elapsed() - copying),
        });
        if self.screen.sends_callbacks() {
            // A lost device drops the frame in silence, and then no callback would come.
            self.compositor.renderer.check_alive()?;
            self.screen.request_redraw();
            self.throttle.expect_callback(self.screen.now());
        }
        self.backlog.shown();
        self.patience = Patience::default();
        self.visibility.look(now, || self.screen.is_minimized());
        Ok(())
    }

    fn render_overlay(&mut self, tree: &Tree) -> Result<(), Error> {
        puffin::profile_scope!("overlay");
        let (size, device, queue) = (
            self.size(),
            self.compositor.device(),
            self.compositor.queue(),
        );
        let overlay = match &mut self.overlay {
            Some(overlay) => overlay,
            none => none.insert(Compositor::with_device(device, queue, Options::default())?),
        };
        self.backlog.add(&overlay.render(tree, size)?.damage);
        Ok(())
    }

    /// A surface that is outdated or lost is mended and asked once more.
    fn acquire(&mut self) -> Result<Option<S::Frame>, Error> {
        for _ in 0..2 {
            if !self.configured {
                self.screen.configure(self.size())?;
                // A lost device fails to configure a surface in silence, and wgpu then panics in
                // `acquire`.
                self.compositor.renderer.wait()?;
                self.configured = true;
                self.backlog.add_everything();
            }
            match self.screen.acquire()? {
                Acquired::Ready(frame) => return Ok(Some(frame)),
                Acquired::Suboptimal(frame) => {
                    // No configuration suits a window that is larger than any texture.
                    self.configured = self.size() != self.window_size;
                    return Ok(Some(frame));
                }
                Acquired::Timeout | Acquired::Occluded => break,
                Acquired::Outdated => self.configured = false,
                Acquired::Lost => {
                    self.release_surface();
                    self.compositor.renderer.wait()?;
                }
            }
        }
        Ok(None)
    }
}

/// Recovering.
impl<S: Screen> Output<S> {
    fn release_surface(&mut self) {
        self.screen.release();
        self.configured = false;
    }

    fn check_for_loss(&mut self) -> bool {
        self.device_is_lost = self.device_is_lost || self.compositor.renderer.wait().is_err();
        self.device_is_lost
    }

    /// Direct3D 12 opens no device on an adapter while a lost one lives, so that must go first. But
    /// the caller may ask for a device and a compositor at any time, and opening may fail for
    /// seconds. A stand-in fills the gap. It also tells the caller to drop their textures, which
    /// keep the lost device alive too.
    fn replace_device(&mut self, now: Instant) -> Result<(), Error> {
        self.release_surface();
        self.overlay = None;
        if !self.screen.gpu().is_stand_in() {
            self.move_to(self.screen.gpu().stand_in()?)?;
        }
        let gpu = self.screen.open_gpu()?;
        let adapter = self.screen.adapter_of(&gpu);
        // While a GPU's driver restarts or its lost device lives, wgpu offers the next best
        // adapter.
        if !can_replace(&adapter, &self.adapter) && !self.patience.is_spent(now) {
            return Err(Error::Present("the GPU is not back yet".to_owned()));
        }
        self.move_to(gpu)?;
        self.device_is_lost = false;
        self.adapter = adapter;
        Ok(())
    }

    /// Drops the compositor and its device, for one on `gpu` with the same settings.
    fn move_to(&mut self, gpu: Gpu) -> Result<(), Error> {
        let old = &mut self.compositor;
        let mut new = Compositor::with_device(gpu.device(), gpu.queue(), old.options().clone())?;
        new.set_experiment(old.workbench.experiment.clone())?;
        new.set_gpu_timing(old.renderer.is_timing());
        new.workbench = std::mem::take(&mut old.workbench);
        new.workbench.restart();
        self.compositor = new;
        self.screen.set_gpu(gpu);
        // The caller gets a turn in which to make and bind their own textures again.
        self.screen.request_redraw();
        Ok(())
    }

    /// Owes the window a whole frame on a new surface, and keeps quiet about `error` until patience
    /// runs out.
    fn try_later(&mut self, error: Error, now: Instant) -> Result<(), Error> {
        self.release_surface();
        self.backlog.add_everything();
        self.backlog.refused(now);
        let gives_up = self.patience.is_spent(now);
        self.patience.add_failure(now);
        if gives_up { Err(error) } else { Ok(()) }
    }
}
