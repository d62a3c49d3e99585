//! What a window shows: a subject, played by the window's clock and at its scale.

use anyhow::Result;
use plyfold::scrolling::{Gesture, PixelOffset};
use plyfold::{LayerId, PixelSize, Tree};
use plyfold_demos::{Demo, Entry, Input};
use plyfold_lab::Subject;

use super::demo_thread::DemoThread;

pub(super) struct Source {
    player: Player,
    /// The subject does not count the frames of a demo that follows a clock.
    demo_frame: u64,
    /// The size and the scale factor that it is laid out for.
    layout: Option<(PixelSize, f64)>,
    /// Whether a demo has had input that does not show yet.
    has_input: bool,
}

enum Player {
    Here(Box<Subject>),
    Apart(Box<DemoThread>),
}

impl Source {
    /// A demo whose motion does not need it gets a thread of its own.
    pub(super) fn new(mut subject: Subject) -> Result<Self> {
        let entry = subject.demo_mut().map(|demo| demo.entry());
        let player = match entry.filter(|entry| entry.moves_by_itself) {
            Some(entry) => Player::Apart(Box::new(DemoThread::start(entry, subject.size())?)),
            None => Player::Here(Box::new(subject)),
        };
        Ok(Self {
            player,
            demo_frame: 0,
            layout: None,
            has_input: false,
        })
    }

    pub(super) fn name(&self) -> &str {
        match &self.player {
            Player::Here(subject) => subject.name(),
            Player::Apart(thread) => thread.entry.name,
        }
    }

    pub(super) fn tree(&self) -> &Tree {
        match &self.player {
            Player::Here(subject) => subject.tree(),
            Player::Apart(thread) => thread.tree(),
        }
    }

    pub(super) fn tree_mut(&mut self) -> &mut Tree {
        match &mut self.player {
            Player::Here(subject) => subject.tree_mut(),
            Player::Apart(thread) => thread.tree_mut(),
        }
    }

    /// Which demo it is, if any.
    pub(super) fn entry(&mut self) -> Option<&'static Entry> {
        match &mut self.player {
            Player::Here(subject) => subject.demo_mut().map(|demo| demo.entry()),
            Player::Apart(thread) => Some(thread.entry),
        }
    }

    pub(super) fn frame(&self) -> u64 {
        match &self.player {
            Player::Here(subject) => self.demo_frame + subject.frame() as u64,
            Player::Apart(_) => self.demo_frame,
        }
    }

    /// Only a demo takes any.
    pub(super) fn input(&mut self, input: Input) {
        match &mut self.player {
            Player::Here(subject) => {
                if let Some(demo) = subject.demo_mut() {
                    demo.input(input);
                    self.has_input = true;
                }
            }
            Player::Apart(thread) => thread.input(input),
        }
    }

    pub(super) fn has_thread(&self) -> bool {
        matches!(self.player, Player::Apart(_))
    }

    /// Turns the wheel over a layer, without asking the demo. That gets only what no scroller takes.
    pub(super) fn wheel(&mut self, layer: LayerId, pixels: f64) -> Result<()> {
        let step = Gesture::Wheel(PixelOffset::new(0.0, pixels));
        if self.tree_mut().scroll(layer, step)? == step {
            self.input(Input::Scroll(pixels));
        }
        Ok(())
    }

    /// Keeps a demo's own thread busy, if it has one.
    pub(super) fn stall(&mut self) {
        if let Player::Apart(thread) = &mut self.player {
            thread.stall();
        }
    }

    pub(super) fn is_animated(&self) -> bool {
        match &self.player {
            Player::Here(subject) => subject.frame_count() != Some(1),
            Player::Apart(_) => true,
        }
    }

    /// Shows the input so far and, given a time, the next frame. Only a demo goes by that time. Any
    /// other subject skips no frame, and starts over at its end. Unless the frame `must_be_exact`, it
    /// does not wait long for a demo's thread.
    pub(super) fn advance(&mut self, seconds: Option<f64>, must_be_exact: bool) -> Result<()> {
        let (has_input, is_animated) = (std::mem::take(&mut self.has_input), self.is_animated());
        self.demo_frame += u64::from(self.entry().is_some() && seconds.is_some());
        let subject = match &mut self.player {
            Player::Here(subject) => subject,
            Player::Apart(thread) => return thread.advance(seconds, must_be_exact),
        };
        if let Some(demo) = subject.demo_mut() {
            if has_input || seconds.is_some() {
                puffin::profile_scope!("edit");
                demo.advance(seconds.unwrap_or(0.0))?;
            }
        } else if is_animated && seconds.is_some() && !subject.advance()? {
            puffin::profile_scope!("edit");
            subject.restart()?;
        }
        Ok(())
    }

    pub(super) fn resize(&mut self, size: PixelSize, scale_factor: f64) -> Result<()> {
        let layout = Some((size, scale_factor));
        if size.is_empty() || std::mem::replace(&mut self.layout, layout) == layout {
            return Ok(());
        }
        match &mut self.player {
            Player::Here(subject) => subject.resize(size, scale_factor)?,
            Player::Apart(thread) => thread.resize(size, scale_factor),
        }
        Ok(())
    }

    /// Another subject in the same window.
    pub(super) fn successor(&self, subject: Subject) -> Result<Self> {
        let mut next = Self::new(subject)?;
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
