//! Animations, scrollers and time, in a compositor and on a render thread.

use std::sync::mpsc;
use std::time::Duration;

use plyfold::animation::{
    Animation, Direction, Easing, Spring, StepPosition, TransformList, Value,
};
use plyfold::scrolling::{Gesture, PixelOffset, ScrollRange, Scroller, Sticky};
use plyfold::{Error, LayerId, PixelPoint, PixelSize, RenderThread, Tree, TreeError, Vector};

use crate::calls::{allow_refusal, assert_still_draws, call};
use crate::compositor;
use crate::dice::Dice;
use crate::edits::Subject;
use crate::seeds::seeds;

/// Starts, steers or advances some motion. `other` is the scroller, if it takes one.
pub(crate) fn stir(
    tree: &mut Tree,
    dice: &mut Dice,
    [layer, other]: [LayerId; 2],
) -> Result<(), TreeError> {
    let running = tree.animations(layer).next();
    match (dice.u8(..16), running) {
        (0, Some(id)) => tree.pause(id),
        (1, Some(id)) => tree.resume(id),
        (2, Some(id)) => tree.seek(id, dice.number(2.0)),
        (3, Some(id)) => tree.cancel(id),
        (..9, _) => tree.animate(layer, dice.animation(other)).map(drop),
        (9, _) => tree.set_scroller(layer, Some(Scroller::within(dice.rect()))),
        (10, _) => tree.set_scroll(layer, dice.offset()),
        (11, _) => tree.glide_to(layer, dice.offset()),
        (12, _) => tree.scroll(layer, dice.gesture()).map(drop),
        (13, _) => tree.set_time(dice.number(2.0)).map(drop),
        _ => tree.set_time(tree.time() + dice.amount(0.3)).map(drop),
    }
}

impl Dice {
    fn animation(&mut self, scroller: LayerId) -> Animation {
        let property = self.u8(..8);
        let [from, to] = [(); 2].map(|()| self.value(property));
        let animation = match self.u8(..6) {
            0 => Animation::spring(to, Spring::new(self.amount(1.0), self.amount(2.0))),
            1 => {
                let range = ScrollRange::vertical(scroller, self.number(20.0), self.number(20.0));
                Animation::following(range, [(0.0, from), (1.0, to)])
            }
            2 => Animation::sticky(Sticky::new(scroller, self.rect()).with_top(self.number(9.0))),
            3 => Animation::keyframes([(self.amount(1.0), to)], self.amount(1.0)),
            _ => Animation::between(from, to, self.amount(1.0)),
        };
        let animation = animation.with_easing(self.easing());
        match self.u8(..5) {
            0 => animation.with_delay(self.number(1.0)),
            1 => animation
                .with_iterations(self.amount(3.0))
                .with_direction(Direction::Alternate),
            2 => animation.starting_at(self.number(1.0)).holding(),
            _ => animation,
        }
    }

    fn value(&mut self, property: u8) -> Value {
        let filters = |dice: &mut Self| (0..dice.u8(..3)).map(|_| dice.filter()).collect();
        match property {
            0 => Value::Opacity(self.amount(1.0) as f32),
            1 => Value::Color(self.color()),
            2 => Value::Scroll(self.offset()),
            3 => Value::Clip(self.shape()),
            4 => Value::Filters(filters(self)),
            5 => Value::BackdropFilters(filters(self)),
            6 => Value::Transform(self.transform().into()),
            _ => Value::Transform(
                TransformList::new()
                    .rotate(self.number(400.0))
                    .scale(self.number(2.0), self.number(2.0))
                    .skew(self.number(90.0), 0.0),
            ),
        }
    }

    fn easing(&mut self) -> Easing {
        match self.u8(..4) {
            0 => Easing::CubicBezier([self.f64(), self.number(3.0), self.f64(), self.number(3.0)]),
            1 => Easing::Steps(self.integer() as u32, StepPosition::JumpBoth),
            _ => Easing::Linear,
        }
    }

    fn offset(&mut self) -> Vector {
        Vector::new(self.number(20.0), self.number(20.0))
    }

    fn gesture(&mut self) -> Gesture {
        let distance: PixelOffset = self.offset().cast_unit();
        self.pick(&[Gesture::Drag, Gesture::Wheel, Gesture::Fling])(distance)
    }
}

/// Gives the number of edits of motion that were taken.
fn edit_and_stir(subject: &mut Subject, dice: &mut Dice) -> usize {
    (0..8).for_each(|_| _ = subject.edit(dice));
    (0..8).filter(|_| subject.stir(dice)).count()
}

#[test]
fn the_compositor_draws_or_refuses_whatever_moves() {
    let mut compositor = compositor();
    for seed in seeds(12) {
        println!("seed {seed}");
        let (mut dice, mut subject, mut taken) = (Dice::new(seed), Subject::new(), 0);
        for _ in 0..12 {
            taken += edit_and_stir(&mut subject, &mut dice);
            call(&mut compositor, &subject, &mut dice);
        }
        assert!(taken > 0);
        subject
            .images()
            .for_each(|image| compositor.unbind_external(image));
        assert_still_draws(&mut compositor);
    }
}

#[test]
fn a_render_thread_survives_whatever_is_committed() {
    let compositor = compositor();
    let allow_refused_frame = |result: Result<(), Error>| {
        let has_panicked = matches!(result, Err(Error::RenderThreadPanicked(_) | Error::Stopped));
        assert!(!has_panicked, "{result:?}");
        allow_refusal(result);
    };
    for seed in seeds(8) {
        println!("seed {seed}");
        let (mut dice, mut subject) = (Dice::new(seed), Subject::new());
        let mut thread = RenderThread::spawn(compositor.sibling().unwrap(), || {}).unwrap();
        let (done, turns) = mpsc::channel();
        for _ in 0..12 {
            edit_and_stir(&mut subject, &mut dice);
            let size = dice
                .perhaps(6, |dice| dice.size(64))
                .unwrap_or(PixelSize::new(40, 32));
            allow_refused_frame(thread.commit(&mut subject.host, size));
            let at = PixelPoint::new(dice.amount(40.0), dice.amount(32.0));
            allow_refused_frame(thread.remote().scroll(at, dice.gesture()));

            // The thread gets a turn for each commit, so that it skips few.
            let done = done.clone();
            allow_refused_frame(thread.remote().run(move |_| _ = done.send(())));
            turns
                .recv_timeout(Duration::from_secs(90))
                .expect("the thread goes on");
            allow_refused_frame(thread.sync(&mut subject.host).map(drop));
        }
    }
}
