//! A mail client, made as a toolkit would make it: of boxes, gradients and runs of glyphs.
//!
//! Data goes round in one direction. A gesture is hit tested against the tree, and the tag of what
//! it hits is a [`Target`]. That changes the [`State`]. Each pane then says which
//! [widgets](widget) it wants, and only those that differ get new layers.
//!
//! The list and the reading pane are scrollers, so the wheel need not come here at all. An update
//! only reads how far they have come.
//!
//! The whole window is snapped, so nothing here rounds to the pixels of the output. Nothing needs a
//! view either: there is no filter, no group opacity, no path and no rounded clip.

mod fling;
mod letters;
mod list;
mod mailbox;
mod reader;
mod sidebar;
mod state;
mod theme;
mod toolbar;
mod tour;
mod widget;

use plyfold::animation::AnimationId;
use plyfold::{Color, HitTester, Layer, Point, Vector, rect};

use self::fling::Fling;
use self::list::List;
use self::reader::Reader;
use self::sidebar::Sidebar;
use self::state::{State, Target};
use self::toolbar::Toolbar;
use self::tour::{DRIFT, DRIFT_SECONDS, Tour};
use crate::demo::{Gesture, Scene};
use crate::{Canvas, Result};

/// A narrower window shows a part of one that is this wide.
const LEAST_WIDTH: f64 = 600.0;
/// From this width on, the sidebar has room for names.
const ROOMY: f64 = 960.0;

pub(super) struct Mail {
    state: State,
    panes: Option<Panes>,
    /// It ends when the user does more than point.
    tour: Option<Tour>,
    /// Those that wait for the next update, which has the tree to test them against.
    gestures: Vec<Gesture>,
    pointer: Option<Point>,
    hit_tester: HitTester,
}

impl Default for Mail {
    fn default() -> Self {
        Self {
            state: State::new(),
            panes: None,
            tour: Some(Tour::default()),
            gestures: Vec::new(),
            pointer: None,
            hit_tester: HitTester::new(),
        }
    }
}

impl Scene for Mail {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        let panes = self.panes.insert(Panes::new(canvas)?);
        panes.show(canvas, &mut self.state)?;
        if self.tour.is_some() {
            panes.drift = Some(panes.list.drift(canvas, DRIFT, DRIFT_SECONDS)?);
        }
        Ok(())
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let Self {
            state,
            panes: Some(panes),
            tour,
            pointer,
            hit_tester,
            ..
        } = self
        else {
            return Ok(());
        };
        let mut target_at = |canvas: &Canvas, at: Point| {
            let hits = hit_tester.hit_test(&canvas.tree, at.cast_unit() * canvas.scale());
            Target::from_tag(hits.first()?.nearest_tag?)
        };
        panes.read_offsets(canvas, state);
        // The wheel ends the drift, and so the tour.
        let is_drifting = panes
            .drift
            .and_then(|it| canvas.tree.playback(it))
            .is_some();
        if tour.take_if(|_| !is_drifting).is_some() {
            (state.hovered, state.pressed) = (None, None);
        }
        if let Some(tour) = tour {
            tour.play(state, time);
        }
        panes.show(canvas, state)?;
        for gesture in self.gestures.drain(..) {
            if let Gesture::Hover(at) | Gesture::Press(at) | Gesture::Drag { to: at, .. } = gesture
            {
                *pointer = Some(at);
            }
            if !matches!(gesture, Gesture::Hover(_)) && tour.take().is_some() {
                (state.hovered, state.pressed) = (None, None);
                canvas.scroll_by(panes.list.scroller, 0.0)?;
            }
            let target = pointer.and_then(|at| target_at(canvas, at));
            panes.answer(canvas, state, gesture, target)?;
            // The next gesture may be meant for something that this one brings up.
            panes.show(canvas, state)?;
        }
        // A row may have come under a pointer that is at rest.
        if let Some(at) = *pointer {
            state.hovered = target_at(canvas, at);
            panes.show(canvas, state)?;
        }
        Ok(())
    }

    fn react(&mut self, gesture: Gesture) {
        self.gestures.push(gesture);
    }
}

struct Panes {
    sidebar: Sidebar,
    list: List,
    reader: Reader,
    toolbar: Toolbar,
    /// The tour's animation of the list.
    drift: Option<AnimationId>,
    /// Set while the button is down on a row.
    fling: Option<Fling>,
}

impl Panes {
    fn new(canvas: &mut Canvas) -> Result<Self> {
        canvas.tree.set_background(Color::WHITE);
        let window = canvas.add(
            canvas.base(),
            Layer::group().with_name("mail").with_snap(true),
        )?;
        let (width, height) = (
            canvas.size().width.max(LEAST_WIDTH),
            canvas.size().height.max(toolbar::HEIGHT),
        );
        let left = if width >= ROOMY {
            sidebar::WIDE
        } else {
            sidebar::NARROW
        };
        let middle = left + (0.36 * (width - left)).clamp(270.0, 440.0).round();
        let below_toolbar =
            |from: f64, to: f64| rect(from, toolbar::HEIGHT, to - from, height - toolbar::HEIGHT);
        Ok(Self {
            sidebar: Sidebar::new(canvas, window, rect(0.0, 0.0, left, height))?,
            list: List::new(canvas, window, below_toolbar(left, middle))?,
            reader: Reader::new(canvas, window, below_toolbar(middle, width))?,
            toolbar: Toolbar::new(
                canvas,
                window,
                rect(left, 0.0, width - left, toolbar::HEIGHT),
            )?,
            drift: None,
            fling: None,
        })
    }

    fn show(&mut self, canvas: &mut Canvas, state: &mut State) -> Result {
        self.sidebar.show(canvas, state)?;
        self.list.show(canvas, state)?;
        self.reader.show(canvas, state)?;
        self.toolbar.show(canvas, state)?;
        self.read_offsets(canvas, state);
        Ok(())
    }

    fn read_offsets(&self, canvas: &Canvas, state: &mut State) {
        state.list_offset = canvas.scrolled(self.list.scroller);
        state.reader_offset = canvas.scrolled(self.reader.scroller);
    }

    /// Applies a gesture that is made while the pointer is on `target`.
    fn answer(
        &mut self,
        canvas: &mut Canvas,
        state: &mut State,
        gesture: Gesture,
        target: Option<Target>,
    ) -> Result {
        let list = self.list.scroller;
        match gesture {
            Gesture::Press(_) => {
                state.press(target);
                if let Some(Target::Message(_)) = state.pressed {
                    self.fling = Some(Fling::catch(canvas, list)?);
                }
            }
            Gesture::Release => {
                self.fling.take().map(|it| it.let_go(canvas)).transpose()?;
                state.release(target);
            }
            Gesture::Drag { from, to } if state.pressed == Some(Target::Thumb) => {
                state.list_offset += (to.y - from.y) / self.list.track() * self.list.range(state);
            }
            Gesture::Drag { from, to } => {
                if let Some(fling) = &mut self.fling
                    && fling.drag(canvas, from.y - to.y)?
                {
                    // It is no click any more.
                    state.pressed = None;
                    self.read_offsets(canvas, state);
                }
            }
            Gesture::Scroll(distance) if target == Some(Target::Reader) => {
                state.reader_offset += distance;
            }
            Gesture::Scroll(distance) => state.list_offset += distance,
            Gesture::Count(step) => {
                let row = state.selected.map_or(0, |id| state.mailbox.row_of(id));
                let row = row.saturating_add_signed(step as isize);
                state.select_row(row);
                let offset = self.list.revealing(row, state.list_offset);
                let is_paused = canvas.step == 0.0;
                if is_paused {
                    state.list_offset = offset;
                } else {
                    canvas.tree.glide_to(list, Vector::new(0.0, offset))?;
                }
            }
            Gesture::Hover(_) => {}
        }
        Ok(())
    }
}
