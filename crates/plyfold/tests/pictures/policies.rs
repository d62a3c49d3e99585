//! What each policy is shown, and that its answer counts. Most need only plans.

use std::sync::{Arc, Mutex};

use plyfold::plan::{Blend, Plan, Span};
use plyfold::policy::{
    BatchingPolicy, Candidate, DamagePolicy, ImageEvictionPolicy, KeepingPolicy, KeptView,
    OpenRegion, PassPiece, PassPolicy, Resident, ViewEvictionPolicy, ViewOffer,
};
use plyfold::{
    BlendMode, Color, Experiment, Layer, LayerId, Options, PixelRect, PixelSize, Planner,
    Transform, Tree, rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, square, tree_over, waves};
use crate::screen::screens;

fn planner(experiment: Experiment) -> Planner {
    Planner::with_experiment(Options::default(), experiment)
}

fn plan(planner: &mut Planner, tree: &Tree) -> Plan {
    planner.plan(tree, SIZE).unwrap().unwrap()
}

/// The blend and the number of quads of each draw call.
fn draws(plan: &Plan) -> Vec<(Blend, usize)> {
    let count = |span: &Span| match span {
        Span::Quads(quads) => quads.len(),
        _ => panic!("{span:?} in a first frame"),
    };
    let draws = plan.passes.iter().flat_map(|pass| &pass.draws);
    draws
        .map(|draw| (draw.blend, draw.spans.iter().map(count).sum()))
        .collect()
}

/// Squares on a diagonal, the first in front.
fn pile(squares: &[(f64, BlendMode)]) -> Tree {
    let mut tree = tree_over(Color::BLACK);
    for &(corner, blend) in squares.iter().rev() {
        tree.add(Layer::color(RED.with_alpha(99), square(corner, corner, 9.0)).with_blend(blend));
    }
    tree
}

#[test]
fn a_batching_policy_is_offered_every_pass_that_can_take_a_piece() {
    #[derive(Debug)]
    struct Hindmost(Arc<Mutex<Vec<usize>>>);

    impl BatchingPolicy for Hindmost {
        fn choose<'a>(
            &self,
            candidates: &mut dyn Iterator<Item = Candidate<'a>>,
        ) -> Option<Candidate<'a>> {
            let mut all: Vec<_> = candidates.collect();
            self.0.lock().unwrap().push(all.len());
            all.pop()
        }
    }

    use BlendMode::{Normal, Screen};
    let tree = pile(&[(0.0, Normal), (2.0, Screen), (4.0, Normal), (50.0, Normal)]);
    let offers = Arc::default();
    let experiment = Experiment::default().with_batching(Hindmost(Arc::clone(&offers)));
    assert_eq!(
        draws(&plan(&mut planner(experiment), &tree)),
        [(Blend::Over, 2), (Blend::Screen, 1), (Blend::Over, 1)]
    );
    assert_eq!(*offers.lock().unwrap(), [0, 0, 0, 2]);
}

#[test]
fn a_pass_policy_can_find_an_order_with_fewer_draw_calls() {
    /// Draws what is screened between the front and the back of the rest.
    struct ScreenInTheMiddle;

    impl PassPolicy for ScreenInTheMiddle {
        fn order(&mut self, pieces: &[PassPiece], passes: &mut [u32]) {
            assert_eq!(*passes, [0, 1, 2, 3]);
            assert_eq!(pieces[0].state.joined(pieces[1].state), None);
            passes.copy_from_slice(&[1, 0, 1, 2]);
        }
    }

    use BlendMode::{Normal, Screen};
    let tree = pile(&[(50.0, Screen), (0.0, Normal), (2.0, Screen), (4.0, Normal)]);
    let experiment = Experiment::default().with_passes(|| ScreenInTheMiddle);
    assert_eq!(
        draws(&plan(&mut planner(experiment), &tree)),
        [(Blend::Over, 1), (Blend::Screen, 2), (Blend::Over, 1)]
    );
}

#[test]
fn what_an_open_region_leaves_open_is_drawn_and_blended_over() {
    struct RightHalfStaysOpen;

    impl OpenRegion for RightHalfStaysOpen {
        fn reset(&mut self, _: &[PixelRect]) {}
        fn close(&mut self, _: PixelRect) {}
        fn reopen(&mut self, _: PixelRect) {}
        fn find_open(&mut self, _: PixelRect, open: &mut Vec<PixelRect>) {
            open.push(rect(64, 0, 64, 128));
        }
    }

    let mut tree = Tree::new();
    for color in [RED, BLUE] {
        tree.add(Layer::color(color, square(0.0, 0.0, 128.0)));
    }
    let mut planner = planner(Experiment::default().with_open_region(|| RightHalfStaysOpen));
    assert_eq!(draws(&plan(&mut planner, &tree)), [(Blend::Over, 2)]);
    assert_eq!(planner.report().pixels_shaded, 128 * 128 + 64 * 128);
}

#[test]
fn damage_is_the_policy_s_answer_and_what_that_has_missed() {
    struct TopRows;

    impl DamagePolicy for TopRows {
        fn merge(&mut self, changed: &[PixelRect], _: PixelRect, damage: &mut Vec<PixelRect>) {
            assert_eq!(changed, [rect(50, 50, 9, 9)]);
            damage.push(rect(-100, -100, 1000, 110));
        }
    }

    let mut tree = Tree::new();
    let mut planner = planner(Experiment::default().with_damage(|| TopRows));
    plan(&mut planner, &tree);
    tree.add(Layer::color(RED, square(50.0, 50.0, 9.0)));
    assert_eq!(
        plan(&mut planner, &tree).damage,
        [rect(0, 0, 128, 10), rect(50, 50, 9, 9)]
    );
}

fn add_pair(tree: &mut Tree, group: Layer, corner: f64, color: Color) -> LayerId {
    let squares = [corner, corner + 10.0].map(|at| Layer::color(color, square(at, at, 50.0)));
    tree.add_group(group, squares)
}

#[test]
fn a_keeping_policy_can_keep_what_the_default_is_not_asked_about() {
    struct Only(LayerId);

    impl KeepingPolicy for Only {
        fn keeps(&mut self, offer: &ViewOffer) -> bool {
            offer.layer == self.0
        }

        fn fewest_layers(&self) -> u32 {
            2
        }
    }

    let mut tree = Tree::new();
    let pair = add_pair(&mut tree, Layer::group(), 0.0, RED);
    let mut planner = planner(Experiment::default().with_keeping(move || Only(pair)));
    let views_drawn = [0.0, 1.0].map(|x| {
        tree.set_transform(pair, Transform::translate(x, 0.0))
            .unwrap();
        plan(&mut planner, &tree);
        (planner.report().views, planner.report().items)
    });
    assert_eq!(views_drawn, [(2, 3), (1, 2)]);
}

#[test]
fn the_view_that_a_policy_names_is_evicted() {
    struct Evicts(LayerId);

    impl ViewEvictionPolicy for Evicts {
        fn choose(&mut self, views: &[KeptView]) -> usize {
            assert!(views.iter().all(|view| view.bytes == 4 * 60 * 60));
            views.iter().position(|view| view.layer == self.0).unwrap()
        }
    }

    let mut options = Options::default();
    options.damage = false;
    options.view_cache_budget = 2 * 4 * 60 * 60;
    let mut tree = Tree::new();
    let groups = [(0.0, RED), (30.0, GREEN), (60.0, BLUE)].map(|(corner, color)| {
        add_pair(&mut tree, Layer::group().with_opacity(0.5), corner, color)
    });
    for group in groups {
        let experiment = Experiment::default().with_view_eviction(move || Evicts(group));
        let mut planner = Planner::with_experiment(options.clone(), experiment);
        plan(&mut planner, &tree);
        assert_eq!(planner.report().view_evictions, 1);
        let drawn_again = plan(&mut planner, &tree).passes[0].draws[0].layer;
        assert!(drawn_again == group || tree.parent(drawn_again) == Some(group));
    }
}

#[test]
fn evicting_the_newest_image_saves_uploads_in_a_loop() {
    struct Newest;

    impl ImageEvictionPolicy for Newest {
        fn choose(&mut self, residents: &[Resident]) -> usize {
            assert!(residents.is_sorted_by(|a, b| a.idle_frames >= b.idle_frames));
            residents.len() - 1
        }
    }

    // Four fit in the budget.
    let mut tree = Tree::new();
    let slides = [0, 1, 2, 3, 4].map(|seed| tree.add_picture(&waves(PixelSize::splat(250), seed)));
    let layer = tree.add(Layer::group());
    let mut options = Options::default();
    options.texture_budget = 1 << 20;
    let newest = Experiment::default().with_image_eviction(|| Newest);
    let counts = [Experiment::default(), newest].map(|experiment| {
        let mut planner = Planner::with_experiment(options.clone(), experiment);
        let (mut uploads, mut evictions) = (0, 0);
        for &slide in slides.iter().cycle().take(10) {
            let shown = Layer::image(slide, square(0.0, 0.0, 250.0));
            tree.update(layer, |layer| *layer = shown).unwrap();
            uploads += plan(&mut planner, &tree).uploads.len();
            evictions += planner.report().image_evictions;
        }
        (uploads, evictions)
    });
    assert_eq!(counts, [(10, 6), (6, 2)]);
}

#[test]
fn a_compositor_gives_the_plan_that_a_planner_makes() {
    let (mut tree, screen) = (tree_over(Color::BLACK), &mut screens().main);
    let image = tree.add_picture(&waves(PixelSize::splat(20), 1));
    tree.add(Layer::image(image, square(3.0, 4.0, 20.0)).with_name("photo"));
    let drawn = screen.compositor.plan(&tree, SIZE).unwrap().unwrap();
    assert_eq!(drawn, plan(&mut Planner::new(Options::default()), &tree));
    assert_eq!(drawn.passes[0].draws[0].layer_name, "\"photo\"");
    let texels = waves(PixelSize::splat(20), 1).pixels;
    assert_eq!(drawn.uploads[0].bytes, texels.as_flattened());
    assert_eq!(screen.compositor.plan(&tree, SIZE).unwrap(), None);
}
