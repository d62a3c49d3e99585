//! A long run of random edits and image churn. `PLYFOLD_SOAK_FRAMES=100000` gives the full one.

use plyfold::{Layer, PixelSize};

use super::world::{OUTPUT, World};
use crate::build::{Build, square, waves};
use crate::picture::{Picture, VIEW_ROUNDING};
use crate::screen::screens;

/// A tree is edited for this many frames and then replaced, since random edits alone let it grow
/// without end.
const LIFE: usize = 50;
/// The trees come round again after this many, so that each half of the run has the same needs.
const SEEDS: usize = 4;
/// The glyphs of dead trees pile up until their cache is swept. Each half must see that at its worst.
const FRAMES: usize = 1600;

#[test]
fn memory_stays_flat_and_frames_stay_right() {
    let frames = std::env::var("PLYFOLD_SOAK_FRAMES")
        .map_or(FRAMES, |frames| frames.parse().expect("a number of frames"));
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
