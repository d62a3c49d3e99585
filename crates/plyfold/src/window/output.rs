//! Getting frames onto a screen that may refuse them.

use std::time::Instant;

use super::backlog::Backlog;
use crate::{Compositor, Error, Options, PixelRect, PixelSize, Report, Target, Tree};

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

    fn configure(&mut self, size: PixelSize) -> Result<(), Error>;
    /// Replaces a surface that was lost. It must then be configured.
    fn recreate(&mut self) -> Result<(), Error>;
    fn acquire(&mut self) -> Result<Acquired<Self::Frame>, Error>;
    fn texture(frame: &Self::Frame) -> &wgpu::Texture;
    fn present(&mut self, frame: Self::Frame, damage: &[PixelRect]);
}

pub(super) struct Output<S> {
    pub(super) screen: S,
    pub(super) compositor: Compositor,
    pub(super) backlog: Backlog,
    /// Kept once made, so that showing an overlay again compiles nothing.
    overlay: Option<Compositor>,
    overlay_shows: bool,
    largest_side: u32,
    window_size: PixelSize,
    rendered_size: Option<PixelSize>,
    configured: bool,
}

impl<S: Screen> Output<S> {
    pub(super) fn new(screen: S, compositor: Compositor) -> Self {
        Self {
            screen,
            largest_side: compositor.device().limits().max_texture_dimension_2d,
            compositor,
            backlog: Backlog::default(),
            overlay: None,
            overlay_shows: false,
            window_size: PixelSize::zero(),
            rendered_size: None,
            configured: false,
        }
    }

    pub(super) fn resize(&mut self, size: PixelSize) {
        self.configured &= size == self.window_size;
        self.window_size = size;
        self.backlog.expose();
    }

    pub(super) fn size(&self) -> PixelSize {
        self.window_size.min(PixelSize::splat(self.largest_side))
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.backlog.is_hidden() || self.window_size.is_empty()
    }

    fn can_show(&self, now: Instant) -> bool {
        !self.is_hidden() && !self.backlog.is_paused(now)
    }

    pub(super) fn render(&mut self, tree: &Tree, now: Instant) -> Result<Report, Error> {
        if !self.can_show(now) {
            // What the compositor holds is behind the tree, and must not be presented in its place.
            self.rendered_size = None;
            return Ok(Report::default());
        }
        let report = self.compositor.render(tree, self.size())?;
        self.rendered_size = Some(self.size());
        self.backlog.add(&report.damage);
        Ok(report)
    }

    pub(super) fn present(&mut self, overlay: Option<&Tree>, now: Instant) -> Result<(), Error> {
        if !self.can_show(now) || self.rendered_size != Some(self.size()) {
            return Ok(());
        }
        self.render_overlay(overlay)?;
        if self.backlog.is_empty() {
            return Ok(());
        }
        puffin::profile_scope!("present");
        let Some(frame) = self.acquire()? else {
            self.backlog.refused(now);
            return Ok(());
        };
        let view = S::texture(&frame).create_view(&Default::default());
        self.compositor.copy_to(&Target::new(&view))?;
        if let Some(overlay) = self.overlay.as_mut().filter(|_| self.overlay_shows) {
            overlay.copy_to(&Target::new(&view).over())?;
        }
        self.screen.present(frame, self.backlog.hint());
        self.backlog.shown();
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
                    self.configured = false;
                    self.screen.recreate()?;
                }
            }
        }
        Ok(None)
    }
}
