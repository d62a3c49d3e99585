//! No switch changes the picture of a random tree, alone or with another.

use plyfold::wgpu::Backend;

use super::shrink::shrink;
use super::world::{OUTPUT, World};
use super::{layers::pick, play};
use crate::screen::{GPU, Screen, screens};
use crate::seeds::seeds;
use crate::switches::{Setting, settings, tolerance};

/// Each tree is played with every setting alone, and with this many random pairs.
const PAIRS: usize = 6;

#[test]
fn no_switch_changes_the_picture() {
    let screens = &mut *screens();
    for seed in seeds(2) {
        let mut defaults = Vec::new();
        play(
            &mut screens.main,
            World::with_shaders(seed),
            |_, picture, _| {
                defaults.push(picture);
            },
        );
        for settings in combinations(seed) {
            let tolerance = tolerance(&settings);
            let screen = screens.other.switch(&settings);
            play(
                screen,
                World::with_shaders(seed),
                |frame, picture, world| {
                    let case = format!("seed {seed}, frame {frame}, {settings:?}");
                    if !picture.is_near(&defaults[frame], tolerance) {
                        shrink_and_fail(&mut screens.main, &settings, &case, world);
                    }
                    picture.assert_near(&defaults[frame], tolerance, &case, &world.tree);
                },
            );
        }
    }
}

fn combinations(seed: u64) -> Vec<Vec<Setting>> {
    let (mut all, mut random) = (settings(), fastrand::Rng::with_seed(seed));
    // FXC takes seconds for each pipeline with a uniform array, and random trees need dozens. The
    // switch's own test still tries it there.
    if GPU.adapter().get_info().backend == Backend::Dx12 {
        all.retain(|&setting| setting != ("constants", "uniform"));
    }
    let alone = all.iter().map(|&setting| vec![setting]);
    let pairs = std::iter::repeat_with(|| vec![pick(&mut random, &all), pick(&mut random, &all)]);
    let pairs = pairs.filter(|pair| pair[0].0 != pair[1].0);
    alone.chain(pairs.take(PAIRS)).collect()
}

/// Fails with a small tree, if the settings change a first frame too.
fn shrink_and_fail(screen: &mut Screen, settings: &[Setting], case: &str, world: &mut World) {
    let tolerance = tolerance(settings);
    world.bind(screen);
    let mut both = |world: &World| {
        [settings, &[]].map(|settings| screen.switch(settings).draw(&world.tree, OUTPUT))
    };
    let mut differs = |world: &World| {
        let [switched, default] = both(world);
        !switched.is_near(&default, tolerance)
    };
    if differs(world) {
        shrink(world, differs);
        let [switched, default] = both(world);
        switched.assert_near(&default, tolerance, case, &world.tree);
    }
}
