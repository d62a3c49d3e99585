//! The render thread, and edits on other threads than the one that draws.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

use plyfold::animation::Animation;
use plyfold::scrolling::{Gesture, PixelOffset, Scroller};
use plyfold::{
    Color, Compositor, Destination, Error, Hit, Layer, Options, PixelPoint, PixelSize,
    RenderThread, Report, SharedTree, Size, Transform, Tree, TreeContent, rect,
};

use crate::build::{BLUE, Build, RED, square, tree_over};
use crate::picture::{Picture, bytes};
use crate::screen::{GPU, Screen, screens};
use crate::seeds::seeds;

const SIZE: PixelSize = PixelSize::new(64, 64);
/// Only a test that fails waits so long.
const PATIENCE: Duration = Duration::from_secs(90);

type Hook = Box<dyn FnMut() -> Result<(), Error> + Send>;

/// Sends the picture of each frame to the test. Frames are a fiftieth of a second apart in the
/// tree's time, however long they take.
struct Film {
    screen: Screen,
    frames: Sender<Picture>,
    before_frame: Hook,
    window_size: Option<PixelSize>,
    last_words: Arc<Mutex<String>>,
}

impl Destination for Film {
    fn draw(&mut self, tree: &Tree, size: PixelSize) -> Result<Report, Error> {
        (self.before_frame)()?;
        _ = self.frames.send(self.screen.draw(tree, size));
        Ok(self.screen.report.clone())
    }

    fn hit_test(&mut self, tree: &Tree, point: PixelPoint) -> Vec<Hit> {
        Compositor::hit_test(&mut self.screen.compositor, tree, point)
    }

    fn size(&self) -> Option<PixelSize> {
        self.window_size
    }

    fn frame_interval(&self) -> Duration {
        Duration::ZERO
    }

    fn seconds_for(&mut self, _: Duration) -> f64 {
        0.02
    }

    fn stopped(&mut self, cause: &Error) {
        *self.last_words.lock().unwrap() = cause.to_string();
    }
}

/// What the test sees of a render thread.
struct Audience {
    frames: Receiver<Picture>,
    wakes: Receiver<()>,
    last_words: Arc<Mutex<String>>,
}

impl Audience {
    #[track_caller]
    fn frame(&self) -> Picture {
        self.frames.recv_timeout(PATIENCE).expect("a frame")
    }

    /// The frames up to the first that `is_last`.
    #[track_caller]
    fn frames_until(&self, is_last: impl Fn(&Picture) -> bool) -> Vec<Picture> {
        let mut frames = vec![self.frame()];
        while !frames.last().is_some_and(&is_last) {
            frames.push(self.frame());
        }
        frames
    }
}

fn start(before_frame: Hook) -> (RenderThread<Film>, Audience) {
    let ((film, frames), (wake, wakes)) = (mpsc::channel(), mpsc::channel());
    let audience = Audience {
        frames,
        wakes,
        last_words: Arc::default(),
    };
    let film = Film {
        screen: Screen::on(&GPU, Options::default()),
        frames: film,
        before_frame,
        window_size: None,
        last_words: Arc::clone(&audience.last_words),
    };
    let thread = RenderThread::spawn(film, move || _ = wake.send(())).unwrap();
    (thread, audience)
}

fn no_hook() -> Hook {
    Box::new(|| Ok(()))
}

/// How many pixels of a column have a colour.
fn count(picture: &Picture, x: u32, color: Color) -> usize {
    (0..SIZE.height)
        .filter(|&y| picture.at(x, y) == bytes(color))
        .count()
}

#[test]
fn frames_and_scrolling_go_on_while_the_application_is_held() {
    let _turn = screens();
    let mut tree = tree_over(Color::WHITE);
    let bar = tree.add(Layer::color(RED, rect(0.0, -64.0, 8.0, 64.0)));
    let grow = Animation::to(Transform::translate(0.0, 64.0), 1.0);
    let grow = tree.animate(bar, grow).unwrap();
    let list = tree.add(Layer::group());
    tree.add_in(list, Layer::color(BLUE, square(16.0, 0.0, 48.0)));
    let scroller = Scroller::new(Size::splat(64.0), Size::new(64.0, 104.0));
    tree.set_scroller(list, Some(scroller)).unwrap();

    let (mut thread, audience) = start(no_hook());
    let (remote, barrier) = (thread.remote().clone(), Arc::new(Barrier::new(2)));
    let held = Arc::clone(&barrier);
    let application = std::thread::spawn(move || {
        thread.commit(&mut tree, SIZE).unwrap();
        held.wait();
        (thread.sync(&mut tree).unwrap(), tree)
    });

    audience.frame();
    let step = Gesture::Wheel(PixelOffset::new(0.0, 120.0));
    remote.scroll(PixelPoint::new(30.0, 30.0), step).unwrap();
    let heights = |it: &Picture| [count(it, 4, RED), count(it, 30, BLUE)];
    let frames = audience.frames_until(|it| heights(it) == [64, 8]);
    let [mut bars, mut lists] =
        [0, 1].map(|it| Vec::from_iter(frames.iter().map(|frame| heights(frame)[it])));
    bars.dedup();
    lists.dedup();
    assert!(bars.len() > 40 && bars.is_sorted(), "{bars:?}");
    assert!(lists.len() > 1, "{lists:?}");

    barrier.wait();
    let (synced, tree) = application.join().unwrap();
    assert_eq!(synced.ended, [grow]);
    assert!(synced.frames > 40);
    assert_eq!(tree.layer(list).unwrap().scroll.y, 40.0);
}

/// Each commit gives all stripes its number as their colour, by edits of random kinds in a random
/// order. A frame that shows half of one has two colours.
#[test]
fn a_frame_never_shows_half_of_a_commit() {
    const LAST: u8 = 60;
    let _turn = screens();
    let (mut thread, audience) = start(no_hook());
    for seed in seeds(4) {
        let (mut random, mut tree) = (fastrand::Rng::with_seed(seed), tree_over(RED));
        let mut stripes: Vec<_> = (0..16).map(|it| (it, tree.add(Layer::group()))).collect();
        let mut shown = Vec::new();
        for number in 1..=LAST {
            random.shuffle(&mut stripes);
            for (index, id) in &mut stripes {
                let (color, place) = (
                    Color::rgb(0, 0, number),
                    rect(4.0 * f64::from(*index), 0.0, 4.0, 64.0),
                );
                let stripe = Layer::color(color, place);
                if random.bool() {
                    tree.update(*id, |it| *it = stripe).unwrap();
                } else {
                    tree.remove(*id).unwrap();
                    std::thread::yield_now();
                    *id = tree.add(stripe);
                }
            }
            thread.commit(&mut tree, SIZE).unwrap();
            if number == LAST || random.u8(..4) == 0 {
                shown.extend(audience.frames_until(|it| it.at(0, 0)[2] == number));
            }
            if random.bool() {
                thread.sync(&mut tree).unwrap();
            }
        }
        for frame in shown {
            let first = frame.at(0, 0);
            assert!(
                first[0] == 0 && frame.pixels.iter().all(|&it| it == first),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_commit_and_a_sync_do_not_wait_for_a_frame() {
    let _turn = screens();
    let barrier = Arc::new(Barrier::new(2));
    let mut in_first_frame = Some(Arc::clone(&barrier));
    let (mut thread, audience) = start(Box::new(move || {
        if let Some(barrier) = in_first_frame.take() {
            barrier.wait();
            barrier.wait();
        }
        Ok(())
    }));
    let mut tree = tree_over(RED);
    thread.commit(&mut tree, SIZE).unwrap();
    barrier.wait();
    tree.set_background(BLUE);
    thread.commit(&mut tree, SIZE).unwrap();
    assert_eq!(thread.sync(&mut tree).unwrap().frames, 0);
    barrier.wait();
    let colors = [(); 2].map(|()| audience.frame().at(0, 0));
    assert_eq!(colors, [RED, BLUE].map(bytes));
}

#[test]
fn a_frame_does_not_wait_for_the_edit_of_an_embedded_tree() {
    let screen = &mut screens().main;
    let mut inner = Tree::new();
    let card = inner.add(Layer::color(RED, square(0.0, 0.0, 64.0)));
    let (inner, mut tree) = (SharedTree::new(inner), tree_over(Color::WHITE));
    tree.add(Layer::new(TreeContent::new(
        inner.clone(),
        square(0.0, 0.0, 64.0),
    )));

    let barrier = Barrier::new(2);
    let during = std::thread::scope(|scope| {
        scope.spawn(|| {
            inner.edit(|inner| {
                let blue = Layer::color(BLUE, square(0.0, 0.0, 64.0));
                inner.update(card, |it| *it = blue).unwrap();
                barrier.wait();
                barrier.wait();
            });
        });
        barrier.wait();
        tree.set_time(1.0).unwrap();
        let during = screen.draw(&tree, SIZE);
        barrier.wait();
        during
    });
    during.assert_at(9, 9, bytes(RED), 0);
    screen.draw(&tree, SIZE).assert_at(9, 9, bytes(BLUE), 0);
}

#[test]
fn a_new_size_shows_together_with_its_layout() {
    let _turn = screens();
    let (mut thread, audience) = start(no_hook());
    let (mut tree, wider) = (tree_over(RED), PixelSize::new(96, 64));
    thread.commit(&mut tree, SIZE).unwrap();
    audience.frame();
    let resize = move |film: &mut Film| film.window_size = Some(wider);
    thread.remote().run(resize).unwrap();
    tree.set_background(BLUE);
    thread.commit(&mut tree, wider).unwrap();
    for frame in audience.frames_until(|it| it.size == wider) {
        assert_eq!(frame.at(0, 0) == bytes(BLUE), frame.size == wider);
    }

    // An application that does not answer holds the frames back only for a while.
    let resize = |film: &mut Film| film.window_size = Some(SIZE);
    thread.remote().run(resize).unwrap();
    tree.set_background(RED);
    thread.commit(&mut tree, wider).unwrap();
    audience.frames_until(|it| it.at(0, 0) == bytes(RED));
}

#[test]
fn the_error_of_a_frame_is_told_once_and_the_thread_goes_on() {
    let _turn = screens();
    let mut failure = Some(Error::Present("as scripted".into()));
    let (mut thread, audience) = start(Box::new(move || failure.take().map_or(Ok(()), Err)));
    let mut tree = tree_over(RED);
    let first = thread.commit(&mut tree, SIZE);
    audience.wakes.recv_timeout(PATIENCE).unwrap();
    let error = first.and_then(|()| thread.sync(&mut tree)).unwrap_err();
    assert!(error.to_string().contains("as scripted"), "{error}");
    audience.frame().assert_at(0, 0, bytes(RED), 0);
    thread.sync(&mut tree).unwrap();
}

#[test]
fn a_panic_on_either_thread_reaches_the_other() {
    let _turn = screens();
    let (mut thread, audience) = start(Box::new(|| panic!("on purpose")));
    let mut tree = Tree::new();
    _ = thread.commit(&mut tree, SIZE);
    audience.wakes.recv_timeout(PATIENCE).unwrap();
    for error in [thread.commit(&mut tree, SIZE), thread.remote().run(|_| {})] {
        assert!(matches!(error, Err(Error::RenderThreadPanicked(it)) if it == "on purpose"));
    }

    let (thread, audience) = start(no_hook());
    let remote = thread.remote().clone();
    let application = std::thread::spawn(move || {
        let _held = thread;
        panic!("on purpose");
    });
    assert!(application.join().is_err());
    assert!(matches!(
        remote.run(|_| {}),
        Err(Error::ApplicationPanicked)
    ));
    assert_eq!(
        *audience.last_words.lock().unwrap(),
        Error::ApplicationPanicked.to_string()
    );
}
