//! Getting frames onto a screen that may refuse them.

use std::time::Instant;

use super::backlog::Backlog;
use super::visibility::Visibility;
use crate::{Compositor, Error, Gpu, Options, PixelRect, PixelSize, Report, Target, Tree, stages};

/// How many failures in a row are taken for passing ones. With the pauses between them, they last five seconds: long
/// enough for a driver to restart.
const PATIENCE: u32 = 15;

/// The answer to asking a screen for a frame.
#[derive(Clone, Copy, Debug)]
pub(super) enum Acquired<Frame> {
    Ready(Frame),
    /// It will do, but the next should come from a screen that is configured again.
    Suboptimal(Frame),
    Timeout,
    Occluded,
    Outdated,
    Lost,
}

/// A window's surface, or what a test puts in its place.
pub(super) trait Screen {
    type Frame;

    fn gpu(&self) -> &Gpu;
    /// Asks the window system, where no event says so.
    fn is_minimized(&self) -> bool;
    /// Replaces the device.
    fn reopen(&mut self) -> Result<(), Error>;
    /// Makes a surface, if there is none, and gives it a size.
    fn configure(&mut self, size: PixelSize) -> Result<(), Error>;
    /// Drops the surface.
    fn release(&mut self);
    fn acquire(&mut self) -> Result<Acquired<Self::Frame>, Error>;
    fn view(&self, frame: &Self::Frame) -> Result<wgpu::TextureView, Error>;
    fn present(&mut self, frame: Self::Frame, damage: &[PixelRect]) -> Result<(), Error>;
}

pub(super) struct Output<S> {
    pub(super) screen: S,
    pub(super) compositor: Compositor,
    backlog: Backlog,
    visibility: Visibility,
    /// Kept once made, so that showing an overlay again compiles nothing.
    overlay: Option<Compositor>,
    overlay_shows: bool,
    window_size: PixelSize,
    rendered_size: Option<PixelSize>,
    configured: bool,
    device_is_lost: bool,
    failures: u32,
}

impl<S: Screen> Output<S> {
    pub(super) fn new(screen: S, compositor: Compositor) -> Self {
        Self {
            screen,
            compositor,
            backlog: Backlog::default(),
            visibility: Visibility::default(),
            overlay: None,
            overlay_shows: false,
            window_size: PixelSize::zero(),
            rendered_size: None,
            configured: false,
            device_is_lost: false,
            failures: 0,
        }
    }

    pub(super) fn resize(&mut self, size: PixelSize) {
        self.configured &= size == self.window_size;
        self.window_size = size;
        self.expose();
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

    pub(super) fn size(&self) -> PixelSize {
        self.window_size.min(PixelSize::splat(stages::max_texture_side(self.compositor.device())))
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.visibility.is_hidden() || self.window_size.is_empty()
    }

    /// When to draw again, though no event has come.
    pub(super) fn wake_at(&self) -> Option<Instant> {
        if self.is_hidden() { self.visibility.wake_at() } else { self.backlog.retry_at() }
    }

    fn can_show(&self, now: Instant) -> bool {
        !self.is_hidden() && !self.backlog.is_paused(now)
    }

    pub(super) fn draw(&mut self, tree: &Tree, now: Instant) -> Result<Report, Error> {
        let failures = self.failures;
        let report = self.render(tree, now)?;
        self.present(None, now)?;
        // A frame with nothing to draw does not touch the device, so that only presenting finds it lost.
        if self.device_is_lost && (failures, self.failures) == (0, 1) {
            self.backlog.expose();
            return self.draw(tree, now);
        }
        Ok(report)
    }

    pub(super) fn render(&mut self, tree: &Tree, now: Instant) -> Result<Report, Error> {
        // Until this succeeds, what the compositor holds is behind the tree, and must not be presented in its place.
        self.rendered_size = None;
        if self.visibility.is_minimized() {
            self.visibility.look(now, || self.screen.is_minimized());
        }
        if !self.can_show(now) {
            return Ok(Report::default());
        }
        let mut rendered = self.try_render(tree);
        if rendered.is_err() && !self.device_is_lost && self.check_for_loss() {
            rendered = self.try_render(tree);
        }
        match rendered {
            Err(error) if self.check_for_loss() => self.try_later(error, now).map(|()| Report::default()),
            rendered => rendered,
        }
    }

    fn try_render(&mut self, tree: &Tree) -> Result<Report, Error> {
        if self.device_is_lost {
            self.replace_device()?;
        }
        let report = self.compositor.render(tree, self.size())?;
        self.rendered_size = Some(self.size());
        self.backlog.add(&report.damage);
        Ok(report)
    }

    pub(super) fn present(&mut self, overlay: Option<&Tree>, now: Instant) -> Result<(), Error> {
        if !self.can_show(now) || self.device_is_lost || self.rendered_size != Some(self.size()) {
            return Ok(());
        }
        match self.try_present(overlay, now) {
            Err(error) if self.check_for_loss() || matches!(error, Error::Surface(_) | Error::Present(_)) => {
                self.try_later(error, now)
            }
            presented => presented,
        }
    }

    fn try_present(&mut self, overlay: Option<&Tree>, now: Instant) -> Result<(), Error> {
        self.render_overlay(overlay)?;
        if self.backlog.is_empty() {
            return Ok(());
        }
        puffin::profile_scope!("present");
        let Some(frame) = self.acquire()? else {
            self.backlog.refused(now);
            return Ok(());
        };
        let view = self.screen.view(&frame)?;
        self.compositor.copy_to(&Target::new(&view))?;
        if let Some(overlay) = self.overlay.as_mut().filter(|_| self.overlay_shows) {
            overlay.copy_to(&Target::new(&view).over())?;
        }
        self.screen.present(frame, self.backlog.hint())?;
        self.backlog.shown();
        self.failures = 0;
        self.visibility.look(now, || self.screen.is_minimized());
        Ok(())
    }

    fn render_overlay(&mut self, tree: Option<&Tree>) -> Result<(), Error> {
        if std::mem::replace(&mut self.overlay_shows, tree.is_some()) != tree.is_some() {
            self.backlog.add_everything();
        }
        let Some(tree) = tree else { return Ok(()) };
        puffin::profile_scope!("overlay");
        let (size, device, queue) = (self.size(), self.compositor.device(), self.compositor.queue());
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
                // A lost device fails to configure a surface in silence, and wgpu then panics in `acquire`.
                self.compositor.wait()?;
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
                    self.compositor.wait()?;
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
        self.device_is_lost = self.device_is_lost || self.compositor.wait().is_err();
        self.device_is_lost
    }

    fn replace_device(&mut self) -> Result<(), Error> {
        self.release_surface();
        self.overlay = None;
        self.screen.reopen()?;
        let (gpu, old) = (self.screen.gpu(), &mut self.compositor);
        let mut new = Compositor::with_device(gpu.device(), gpu.queue(), old.options().clone())?;
        new.set_experiment(old.workbench.experiment.clone())?;
        new.set_gpu_timing(old.renderer.is_timing());
        new.workbench = std::mem::take(&mut old.workbench);
        self.compositor = new;
        self.device_is_lost = false;
        Ok(())
    }

    /// Owes the window a whole frame on a new surface, and keeps quiet about `error` until patience runs out.
    fn try_later(&mut self, error: Error, now: Instant) -> Result<(), Error> {
        self.release_surface();
        self.backlog.add_everything();
        self.backlog.refused(now);
        self.failures = self.failures.saturating_add(1);
        if self.failures > PATIENCE { Err(error) } else { Ok(()) }
    }
}
