//! Policies on random trees: the defaults change no plan, and no answer changes the picture.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use plyfold::atlas::{self, Allocation, Allocator};
use plyfold::policy::{
    BatchingPolicy, Candidate, DamagePolicy, ImageEvictionPolicy, KeepingPolicy, KeptView,
    Occluder, OcclusionPolicy, OpenRegion, PassPiece, PassPolicy, Resident, ViewEvictionPolicy,
    ViewOffer,
};
use plyfold::{Experiment, Layer, LayerId, Options, PixelRect, PixelSize, Planner, rect};

use super::world::{OUTPUT, World};
use super::{FRAMES, play};
use crate::build::{Build, square, waves};
use crate::picture::VIEW_ROUNDING;
use crate::screen::{GPU, Screen, screens};
use crate::seeds::seeds;

/// Budgets that a small picture can exceed.
fn short_budgets() -> Options {
    let mut options = Options::default();
    options.view_cache_budget = 128 << 10;
    options.texture_budget = 1 << 20;
    options
}

/// Shows a new image in each frame and keeps the old ones, so that the atlas fills up.
#[derive(Default)]
struct SlideShow {
    layer: Option<LayerId>,
}

impl SlideShow {
    fn advance(&mut self, world: &mut World, frame: usize) {
        let tree = &mut world.tree;
        let image = tree.add_picture(&waves(PixelSize::splat(200), frame as u32));
        let slide = Layer::image(image, square(120.0, 90.0, 200.0));
        if let Some(last) = self.layer.replace(tree.add(slide)) {
            // An edit may have removed it.
            _ = tree.remove(last);
        }
    }
}

#[test]
fn every_default_gives_the_plan_of_no_experiment() {
    let _turn = screens();
    let (mut image_evictions, mut view_evictions) = (0, 0);
    for seed in seeds(24) {
        let options = [Options::default(), short_budgets()][seed as usize % 2].clone();
        let mut plain = Planner::new(options.clone());
        let mut spelled_out = Planner::with_experiment(options, Experiment::of_defaults());
        let (mut world, mut slides) = (World::with_shaders(seed), SlideShow::default());
        for frame in 0..FRAMES {
            let [expected, plan] = [&mut plain, &mut spelled_out]
                .map(|planner| planner.plan(&world.tree, OUTPUT).unwrap());
            assert!(plan == expected, "seed {seed}, frame {frame}");
            image_evictions += plain.report().image_evictions;
            view_evictions += plain.report().view_evictions;
            world.advance();
            slides.advance(&mut world, frame);
        }
    }
    assert!(image_evictions > 0 && view_evictions > 0);
}

/// Answers every question at random, and often with nonsense.
#[derive(Clone, Debug)]
struct Capricious(Arc<Mutex<Whims>>);

#[derive(Debug)]
struct Whims {
    random: Rng,
    asked: BTreeSet<&'static str>,
}

impl Capricious {
    fn dice(&self, question: &'static str) -> Rng {
        let mut whims = self.0.lock().unwrap();
        whims.asked.insert(question);
        whims.random.fork()
    }

    fn experiment(&self) -> Experiment {
        let maker = || {
            let policy = self.clone();
            move || policy.clone()
        };
        let allocator = maker();
        Experiment::default()
            .with_occlusion(self.clone())
            .with_batching(self.clone())
            .with_open_region(maker())
            .with_damage(maker())
            .with_keeping(maker())
            .with_view_eviction(maker())
            .with_image_eviction(maker())
            .with_passes(maker())
            .with_allocator(move |_| Box::new(allocator()))
    }
}

/// A few rectangles around `area`, some of which are inside out or have no bounds.
fn scatter(mut random: Rng, area: PixelRect, rects: &mut Vec<PixelRect>) {
    let everywhere = PixelRect::new([i32::MIN; 2].into(), [i32::MAX; 2].into());
    for _ in 0..random.u32(0..5) {
        let x = random.i32(area.min.x - 20..=area.max.x);
        let y = random.i32(area.min.y - 20..=area.max.y);
        let some = rect(x, y, random.i32(-5..60), random.i32(-5..60));
        rects.push(if random.u8(..16) == 0 {
            everywhere
        } else {
            some
        });
    }
}

impl OcclusionPolicy for Capricious {
    fn accepts(&self, _: &Occluder) -> bool {
        self.dice("occlusion").u8(..4) > 0
    }
}

impl OpenRegion for Capricious {
    fn reset(&mut self, _: &[PixelRect]) {}

    fn close(&mut self, _: PixelRect) {}

    fn reopen(&mut self, _: PixelRect) {}

    fn find_open(&mut self, area: PixelRect, open: &mut Vec<PixelRect>) {
        scatter(self.dice("open region"), area, open);
    }
}

impl DamagePolicy for Capricious {
    fn merge(&mut self, _: &[PixelRect], output: PixelRect, damage: &mut Vec<PixelRect>) {
        scatter(self.dice("damage"), output, damage);
    }
}

impl KeepingPolicy for Capricious {
    fn keeps(&mut self, _: &ViewOffer) -> bool {
        self.dice("keeping").bool()
    }

    fn fewest_layers(&self) -> u32 {
        0
    }
}

impl ViewEvictionPolicy for Capricious {
    fn choose(&mut self, views: &[KeptView]) -> usize {
        self.dice("view eviction").usize(..views.len() + 2)
    }
}

impl ImageEvictionPolicy for Capricious {
    fn choose(&mut self, residents: &[Resident]) -> usize {
        self.dice("image eviction").usize(..residents.len() + 2)
    }
}

impl BatchingPolicy for Capricious {
    fn choose<'a>(
        &self,
        candidates: &mut dyn Iterator<Item = Candidate<'a>>,
    ) -> Option<Candidate<'a>> {
        candidates.nth(self.dice("batching").usize(..8).saturating_sub(5))
    }
}

impl PassPolicy for Capricious {
    fn order(&mut self, _: &[PassPiece], passes: &mut [u32]) {
        let mut random = self.dice("passes");
        let most = [0, 3, u32::MAX][random.usize(..3)];
        passes.fill_with(|| random.u32(..=most));
    }
}

impl Allocator for Capricious {
    fn allocate(&mut self, _: atlas::Size) -> Option<Allocation> {
        let mut random = self.dice("allocator");
        let corner = atlas::Point::new(random.u32(..400), random.u32(..400));
        let corner = if random.u8(..16) == 0 {
            [u32::MAX; 2].into()
        } else {
            corner
        };
        (random.u8(..16) > 0).then_some(Allocation::new(0, corner))
    }

    fn deallocate(&mut self, _: u32) {}
}

#[test]
fn no_answer_of_a_policy_changes_the_picture() {
    let screens = &mut *screens();
    let mut capricious = Screen::on(&GPU, short_budgets());
    screens
        .main
        .compositor
        .set_options(short_budgets())
        .unwrap();
    let mut asked = BTreeSet::new();
    for seed in seeds(4) {
        let (mut expected, mut slides) = (Vec::new(), SlideShow::default());
        play(
            &mut screens.main,
            World::new(seed),
            |frame, picture, world| {
                expected.push(picture);
                slides.advance(world, frame);
            },
        );

        let policy = Capricious(Arc::new(Mutex::new(Whims {
            random: Rng::with_seed(seed),
            asked: BTreeSet::new(),
        })));
        capricious
            .compositor
            .set_experiment(policy.experiment())
            .unwrap();
        let mut slides = SlideShow::default();
        play(
            &mut capricious,
            World::new(seed),
            |frame, picture, world| {
                let case = format!("seed {seed}, frame {frame}");
                picture.assert_near(&expected[frame], VIEW_ROUNDING, &case, &world.tree);
                slides.advance(world, frame);
            },
        );
        asked.append(&mut policy.0.lock().unwrap().asked);
    }
    assert_eq!(asked.len(), 9, "only these were asked: {asked:?}");
}
