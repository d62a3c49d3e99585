//! A frame costs what changed, whatever the ancestors of the change.
//!
//! The *reach* of a small edit is the square that it changes, grown by what each ancestor spreads it
//! by. `scripts/test locality -- --nocapture` prints each table of edits against ancestors.

mod ancestors;
mod page;

use std::fmt::Write;

use self::ancestors::{Ancestor, OUTPUT, WINDOW};
use self::page::{Contents, EDIT_SIDE, Edit, Scene};
use crate::picture::VIEW_ROUNDING;
use crate::screen::{Screen, Screens, screens};
use crate::seeds::seeds;

/// A frame may shade each pixel of the reach this many times for the page, and as many again for
/// each ancestor. A blur needs its input over four times its reach, and the page is three deep.
const FACTOR: f64 = 12.0;

const PAGE: Contents = Contents {
    seed: 0,
    has_paper: false,
    overdraw: 1.5,
};

/// The pixels that each of `frames` edits shades, after a frame of the scene as it is.
fn play(screen: &mut Screen, scene: &mut Scene, edit: Edit, frames: usize) -> Vec<u64> {
    screen.compositor.render(&scene.tree, OUTPUT).unwrap();
    let mut frame = || {
        scene.edit(edit);
        let report = screen.compositor.render(&scene.tree, OUTPUT).unwrap();
        report.pixels_shaded
    };
    (0..frames).map(|_| frame()).collect()
}

/// Holds the main screen's picture against a first frame's.
#[track_caller]
fn check_picture(screens: &mut Screens, scene: &Scene, case: &str) {
    let picture = screens.main.draw(&scene.tree, OUTPUT);
    let first = screens.other.switch(&[("view-cache", "off")]);
    let first = first.draw(&scene.tree, OUTPUT);
    picture.assert_equals(&first, VIEW_ROUNDING, case, &scene.tree);
}

/// The most pixels that a frame of the edit shades, over those of its reach.
fn cost_over_reach(
    screen: &mut Screen,
    scene: &mut Scene,
    ancestors: &[Ancestor],
    edit: Edit,
) -> f64 {
    let side = ancestors.iter().rfold(EDIT_SIDE, |side, it| it.reach(side));
    let most = play(screen, scene, edit, 4).into_iter().max().unwrap();
    assert!(most > 0, "{edit:?} under {ancestors:?} changed nothing");
    most as f64 / (side * side * edit.places() as f64)
}

fn limit(ancestors: &[Ancestor]) -> f64 {
    FACTOR * (1 + ancestors.len()) as f64
}

/// One row for each ancestor. A cell beyond its limit has a `!`.
struct Table(String);

impl Table {
    fn new(edits: &[Edit]) -> Self {
        let heads = edits
            .iter()
            .map(|edit| format!("{:>15}", format!("{edit:?}")));
        Self(format!("{:12}{}", "", heads.collect::<String>()))
    }

    fn start_row(&mut self, ancestor: Ancestor) {
        write!(self.0, "\n{:12}", format!("{ancestor:?}")).unwrap();
    }

    fn add_cell(&mut self, value: f64, limit: f64) {
        let mark = if value > limit { '!' } else { ' ' };
        write!(self.0, "{value:14.2}{mark}").unwrap();
    }

    #[track_caller]
    fn check(self) {
        println!("{}", self.0);
        assert!(!self.0.contains('!'), "a cell is beyond its limit");
    }
}

#[test]
fn each_small_edit_costs_its_reach_under_each_ancestor() {
    let (screens, mut table) = (&mut *screens(), Table::new(&Edit::SMALL));
    for ancestor in Ancestor::ALL {
        table.start_row(ancestor);
        let scene = &mut Scene::new(&[ancestor], PAGE);
        for edit in Edit::SMALL {
            scene.begin(edit);
            let cost = cost_over_reach(&mut screens.main, scene, &[ancestor], edit);
            table.add_cell(cost, limit(&[ancestor]));
        }
        check_picture(screens, scene, &format!("{ancestor:?}"));
    }
    table.check();
}

#[test]
fn a_small_edit_costs_its_reach_under_random_ancestors() {
    let screens = &mut *screens();
    for seed in seeds(24) {
        let mut random = fastrand::Rng::with_seed(seed);
        let count = random.usize(2..=4);
        let ancestors: Vec<_> = (0..count)
            .map(|_| random.choice(Ancestor::ALL).unwrap())
            .collect();
        let edit = random.choice(Edit::SMALL).unwrap();
        let contents = Contents {
            seed,
            has_paper: random.bool(),
            overdraw: 1.0 + random.f64(),
        };
        let case = format!("seed {seed}, {edit:?} under {ancestors:?}");
        let scene = &mut Scene::new(&ancestors, contents);
        let cost = cost_over_reach(&mut screens.main, scene, &ancestors, edit);
        assert!(cost <= limit(&ancestors), "{case}: {cost} times its reach");
        check_picture(screens, scene, &case);
    }
}

/// What a deep page adds to the cost of scrolling a shallow one, as a share of what it adds when all
/// is drawn again. Only a strip of it comes into sight.
#[test]
fn a_scroller_draws_only_what_comes_into_sight_under_each_ancestor() {
    let edits = [Edit::Scroll, Edit::ScrollAndBlink];
    let (screens, mut table) = (&mut *screens(), Table::new(&edits));
    for ancestor in Ancestor::ALL.into_iter().filter(|it| it.keeps_grid()) {
        let [shallow, deep] = [2.0, 4.0].map(|overdraw| {
            let scene = &mut Scene::new(&[ancestor], Contents { overdraw, ..PAGE });
            play(&mut screens.main, scene, Edit::Scroll, 2);
            let shaded = edits.map(|edit| play(&mut screens.main, scene, edit, 2));
            if overdraw == 2.0 {
                check_picture(screens, scene, &format!("{ancestor:?}"));
            }
            shaded.map(|frames| frames.iter().sum::<u64>() as f64 / 2.0)
        });
        table.start_row(ancestor);
        for (shallow, deep) in shallow.into_iter().zip(deep) {
            table.add_cell((deep - shallow) / (2.0 * WINDOW.area()), 0.1);
        }
    }
    table.check();
}
