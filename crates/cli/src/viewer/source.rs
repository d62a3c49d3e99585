//! What a window shows: a subject, played by the window's clock and at its scale.

use anyhow::Result;
use plyfold::{PixelSize, Tree};
use plyfold_demos::{Demo, Entry, Input};
use plyfold_lab::Subject;

pub(super) struct Source {
    subject: Subject,
    /// The subject does not count the frames of a demo that follows a clock.
    demo_frame: u64,
    /// The size and the scale factor that it is laid out for.
    layout: Option<(PixelSize, f64)>,
    /// Whether a demo has had input that does not show yet.
    has_input: bool,
}

impl Source {
    pub(super) fn new(subject: Subject) -> Self {
        Self {
            subject,
            demo_frame: 0,
            layout: None,
            has_input: false,
        }
    }

    pub(super) fn name(&self) -> &str {
        self.subject.name()
    }

    pub(super) fn tree(&self) -> &Tree {
        self.subject.tree()
    }

    pub(super) fn tree_mut(&mut self) -> &mut Tree {
        self.subject.tree_mut()
    }

    /// Which demo it is, if any.
    pub(super) fn entry(&mut self) -> Option<&'static Entry> {
        self.subject.demo_mut().map(|demo| demo.entry())
    }

    pub(super) fn frame(&self) -> u64 {
        self.demo_frame + self.subject.frame() as u64
    }

    /// Only a demo takes any.
    pub(super) fn input(&mut self, input: Input) {
        if let Some(demo) = self.subject.demo_mut() {
            demo.input(input);
            self.has_input = true;
        }
    }

    pub(super) fn is_animated(&self) -> bool {
        self.subject.frame_count() != Some(1)
    }

    /// Shows the input so far and, given a time, the next frame. Only a demo goes by that time. Any
    /// other subject skips no frame, and starts over at its end.
    pub(super) fn advance(&mut self, seconds: Option<f64>) -> Result<()> {
        let (has_input, is_animated) = (std::mem::take(&mut self.has_input), self.is_animated());
        if let Some(demo) = self.subject.demo_mut() {
            if has_input || seconds.is_some() {
                puffin::profile_scope!("edit");
                demo.advance(seconds.unwrap_or(0.0))?;
                self.demo_frame += u64::from(seconds.is_some());
            }
        } else if is_animated && seconds.is_some() && !self.subject.advance()? {
            puffin::profile_scope!("edit");
            self.subject.restart()?;
        }
        Ok(())
    }

    pub(super) fn resize(&mut self, size: PixelSize, scale_factor: f64) -> Result<()> {
        let layout = Some((size, scale_factor));
        if size.is_empty() || std::mem::replace(&mut self.layout, layout) == layout {
            return Ok(());
        }
        Ok(self.subject.resize(size, scale_factor)?)
    }

    /// Another subject in the same window.
    pub(super) fn successor(&self, subject: Subject) -> Result<Self> {
        let mut next = Self::new(subject);
        if let Some((size, scale_factor)) = self.layout {
            next.resize(size, scale_factor)?;
        }
        Ok(next)
    }
}

/// For a demo, the time of one frame of a screen that refreshes this often.
pub(super) fn period(source: &mut Source, refresh_millihertz: Option<u32>) -> f64 {
    match refresh_millihertz {
        Some(millihertz @ 20_000..) if source.entry().is_some() => 1000.0 / f64::from(millihertz),
        _ => Demo::FRAME_SECONDS,
    }
}
