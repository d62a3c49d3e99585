//! Random trees on compositors that share their atlases.

use super::world::{OUTPUT, World};
use crate::picture::VIEW_ROUNDING;
use crate::screen::{GPU, Screen, options, screens};
use crate::seeds::seeds;

/// The budget is so small that each evicts what the other has just drawn with.
#[test]
fn siblings_that_take_turns_draw_what_each_would_alone() {
    let screens = &mut *screens();
    let first = Screen::on(&GPU, options(&[("texture-budget", "1")]));
    let mut outputs = [first.sibling(), first];
    for seed in seeds(3) {
        let mut worlds = [seed, seed + 1000].map(World::new);
        for frame in 0..6 {
            for (world, screen) in worlds.iter_mut().zip(&mut outputs) {
                world.bind(screen);
                world.bind(&mut screens.other);
                let alone = screens.other.switch(&[]).draw(&world.tree, OUTPUT);
                let case = format!("siblings, seed {seed}, frame {frame}");
                let picture = screen.draw(&world.tree, OUTPUT);
                picture.assert_equals(&alone, VIEW_ROUNDING, &case, &world.tree);
                world.unbind(&mut screens.other);
                world.advance();
            }
        }
    }
}
