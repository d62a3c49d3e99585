//! The panels over the picture. They are a tree of their own, so they count in no figure.

mod figures;
mod panels;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::Result;
use plyfold::{Color, Options, PixelSize, Report, Switch, Tree};
use plyfold_demos::Canvas;

pub(super) use self::figures::counts;

/// Figures that change faster cannot be read.
const REFRESH: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Panel {
    Figures,
    Switches,
    Help,
}

#[derive(Default)]
pub(super) struct Overlay {
    adapter: String,
    open: Vec<Panel>,
    /// An index of [`Options::SWITCHES`].
    selected: usize,
    notice: Option<String>,
    error: Option<String>,
    /// What the colours of a debug view mean.
    legend: Option<String>,
    /// The last frames that drew anything, oldest first.
    history: VecDeque<Report>,
    /// The canvas, and the size and scale factor that it is for.
    canvas: Option<(Canvas, (PixelSize, f64))>,
    /// When the canvas was filled, unless a panel changed since.
    filled: Option<Instant>,
    has_new_figures: bool,
}

impl Overlay {
    pub(super) fn new(adapter: String) -> Self {
        Self {
            adapter,
            ..Self::default()
        }
    }

    pub(super) fn shows(&self, panel: Panel) -> bool {
        self.open.contains(&panel)
    }

    /// Says that something which a panel shows has changed.
    pub(super) fn touch(&mut self) {
        self.filled = None;
    }

    pub(super) fn toggle(&mut self, panel: Panel) {
        match self.open.iter().position(|&open| open == panel) {
            Some(index) => _ = self.open.remove(index),
            None => self.open.push(panel),
        }
        self.touch();
    }

    pub(super) fn select(&mut self, step: isize) {
        if self.shows(Panel::Switches) {
            self.selected = (self.selected as isize + step)
                .rem_euclid(Options::SWITCHES.len() as isize) as usize;
            self.touch();
        }
    }

    pub(super) fn selected(&self) -> Option<&'static Switch> {
        self.shows(Panel::Switches)
            .then(|| &Options::SWITCHES[self.selected])
    }

    pub(super) fn set_notice(&mut self, notice: Option<String>) {
        self.notice = notice;
        self.touch();
    }

    pub(super) fn set_error(&mut self, error: Option<String>) {
        self.error = error;
        self.touch();
    }

    pub(super) fn set_legend(&mut self, legend: Option<String>) {
        self.legend = legend;
        self.touch();
    }

    /// The one message that shows, and its colour.
    fn banner(&self) -> Option<(&String, Color)> {
        let messages = [
            (&self.notice, panels::BACKGROUND),
            (&self.error, panels::ALARM),
            (&self.legend, panels::BACKGROUND),
        ];
        messages
            .into_iter()
            .find_map(|(message, color)| Some((message.as_ref()?, color)))
    }

    pub(super) fn record(&mut self, report: Report) {
        if self.history.len() == figures::FRAMES {
            self.history.pop_front();
        }
        self.history.push_back(report);
        self.has_new_figures = true;
    }

    /// What to show, if anything. `controls` are those of a demo; `running` says that more frames
    /// will follow.
    pub(super) fn tree(
        &mut self,
        layout: (PixelSize, f64),
        options: &Options,
        controls: Option<&str>,
        running: bool,
    ) -> Result<Option<&Tree>> {
        if self.open.is_empty() && self.banner().is_none() {
            return Ok(None);
        }
        let mut canvas = match self.canvas.take() {
            Some((canvas, made_for)) if made_for == layout => canvas,
            _ => {
                self.touch();
                Canvas::new(layout.0, layout.1)?
            }
        };
        if self
            .filled
            .is_none_or(|filled| self.has_new_figures && (!running || filled.elapsed() >= REFRESH))
        {
            self.fill(&mut canvas, options, controls)?;
            (self.filled, self.has_new_figures) = (Some(Instant::now()), false);
        }
        Ok(Some(&self.canvas.insert((canvas, layout)).0.tree))
    }

    fn fill(&self, canvas: &mut Canvas, options: &Options, controls: Option<&str>) -> Result<()> {
        canvas.clear(canvas.base())?;
        for panel in &self.open {
            match panel {
                Panel::Figures => figures::draw(canvas, &self.history, &self.adapter)?,
                Panel::Switches => panels::switches(canvas, options, self.selected)?,
                Panel::Help => panels::help(canvas, controls)?,
            }
        }
        self.banner().map_or(Ok(()), |(message, color)| {
            panels::banner(canvas, message, color)
        })
    }
}
