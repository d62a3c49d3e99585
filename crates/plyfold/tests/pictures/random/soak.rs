//! Long runs of random edits, animations and image churn. `PLYFOLD_SOAK_FRAMES=100000` gives the full ones.

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use plyfold::{
    Color, Destination, Error, Hit, Layer, PixelPoint, PixelSize, RenderThread, Report, Tree,
};

use super::world::{OUTPUT, World};
use crate::build::{Build, square, waves};
use crate::picture::{Picture, VIEW_ROUNDING};
use crate::screen::{Screen, screens};

/// A tree is edited for this many frames and then replaced, since random edits alone let it grow
/// without end.
const LIFE: usize = 50;
/// The trees come round again after this many, so that each half of the run has the same needs.
const SEEDS: usize = 4;
/// The glyphs of dead trees pile up until their cache is swept. Each half must see that at its worst.
const FRAMES: usize = 1600;

const FRAME_SECONDS: f64 = 0.02;

fn frames_or(usual: usize) -> usize {
    let asked = std::env::var("PLYFOLD_SOAK_FRAMES");
    asked.map_or(usual, |frames| frames.parse().expect("a number of frames"))
}

#[test]
fn memory_stays_flat_and_frames_stay_right() {
    let frames = frames_or(FRAMES);
    let screens = &mut *screens();
    screens.main.switch(&[("texture-budget", "8")]);
    let (mut peaks, mut held) = ([(0, 0); 2], 0);
    for life in 0..frames / LIFE {
        let mut gpu_peak = 0;
        held += allocation_counter::measure(|| {
            let mut world = World::new((life % SEEDS) as u64);
            [&mut screens.main, &mut screens.other]
                .into_iter()
                .for_each(|screen| world.bind(screen));
            let churn = world.tree.add(Layer::group());
            for frame in 0..LIFE {
                world.advance();
                world.stir();
                world.tree.set_time(frame as f64 * FRAME_SECONDS).unwrap();
                let image = world.tree.add_picture(&waves(
                    PixelSize::splat(20 + 7 * (frame as u32 % 30)),
                    life as u32,
                ));
                // An edit may have removed the layer with its parent.
                _ = world.tree.update(churn, |layer| {
                    *layer = Layer::image(image, square(0.0, 0.0, 30.0))
                });
                world.tree.release_image(image).unwrap();
                gpu_peak = gpu_peak.max(
                    screens
                        .main
                        .compositor
                        .render(&world.tree, OUTPUT)
                        .unwrap()
                        .gpu_bytes,
                );
                screens.main.compositor.wait().unwrap();
            }
            let incremental = Picture::new(OUTPUT, &screens.main.compositor.read_pixels().unwrap());
            let full = screens.other.switch(&[]).draw(&world.tree, OUTPUT);
            incremental.assert_equals(&full, VIEW_ROUNDING, &format!("life {life}"), &world.tree);
            [&mut screens.main, &mut screens.other]
                .into_iter()
                .for_each(|screen| world.unbind(screen));
        })
        .bytes_current;
        let (cpu, gpu) = &mut peaks[2 * life * LIFE / frames];
        (*cpu, *gpu) = (held.max(*cpu), gpu_peak.max(*gpu));
    }
    let [(first_cpu, first_gpu), (second_cpu, second_gpu)] = peaks;
    println!(
        "peak bytes of each half: heap {first_cpu} and {second_cpu}, GPU {first_gpu} and {second_gpu}"
    );
    assert!(second_cpu <= first_cpu + (1 << 20) && second_gpu <= first_gpu + (1 << 20));
}

/// Tells the test of each frame that it draws.
struct Witness {
    screen: Screen,
    frames: Sender<(Picture, Arc<Tree>)>,
}

impl Destination for Witness {
    fn draw(&mut self, tree: &Tree, size: PixelSize) -> Result<Report, Error> {
        _ = self
            .frames
            .send((self.screen.draw(tree, size), tree.snapshot()));
        Ok(self.screen.report.clone())
    }

    fn hit_test(&mut self, tree: &Tree, point: PixelPoint) -> Vec<Hit> {
        self.screen.compositor.hit_test(tree, point)
    }

    fn frame_interval(&self) -> Duration {
        Duration::ZERO
    }

    fn seconds_for(&mut self, _: Duration) -> f64 {
        FRAME_SECONDS
    }
}

#[test]
fn frames_stay_right_on_a_render_thread() {
    let screens = &mut *screens();
    for life in 0..frames_or(SEEDS * LIFE) / LIFE {
        let mut world = World::new((life % SEEDS) as u64);
        let ((sender, frames), mut screen) = (mpsc::channel(), screens.main.switch(&[]).sibling());
        world.bind(&mut screen);
        let witness = Witness {
            screen,
            frames: sender,
        };
        let mut thread = RenderThread::spawn(witness, || {}).unwrap();
        for _ in 0..LIFE {
            world.advance();
            world.stir();
            thread.commit(&mut world.tree, OUTPUT).unwrap();
            // A commit that changes nothing gets no frame.
            _ = frames.recv_timeout(Duration::from_millis(20));
            thread.sync(&mut world.tree).unwrap();
        }

        // One more layer marks the frames that show the last commit.
        let mark = world
            .tree
            .add(Layer::color(Color::BLACK, square(0.0, 0.0, 1.0)));
        thread.commit(&mut world.tree, OUTPUT).unwrap();
        let next = || {
            frames
                .recv_timeout(Duration::from_secs(90))
                .expect("a frame")
        };
        let mut later = std::iter::repeat_with(next);
        let (incremental, tree) = later.find(|(_, tree)| tree.contains(mark)).unwrap();
        drop(thread);

        world.bind(&mut screens.other);
        let full = screens.other.switch(&[]).draw(&tree, OUTPUT);
        incremental.assert_equals(&full, VIEW_ROUNDING, &format!("life {life}"), &tree);
        world.unbind(&mut screens.other);
    }
}
