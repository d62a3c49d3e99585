//! What must hold of every demo. No GPU is needed.

use plyfold::{Experiment, Options, PixelPoint, PixelSize, Planner};
use plyfold_demos::{CATALOG, Demo, Entry, Input};

const SIZE: PixelSize = PixelSize::new(192, 108);

fn picture(demo: &Demo) -> Vec<u8> {
    plyfold_reference::render(demo.tree(), SIZE)
}

/// At this scale, the whole of a scene is in the small picture.
fn start(entry: &'static Entry) -> Demo {
    Demo::new(entry, SIZE, 0.15).unwrap()
}

fn use_every_control(demo: &mut Demo) {
    let at = |x, y| Input::Pointer(PixelPoint::new(x, y));
    let drag = [
        at(30.0, 20.0),
        Input::Button(true),
        at(50.0, 10.0),
        Input::Button(false),
    ];
    drag.into_iter()
        .chain([Input::Scroll(20.0), Input::Fewer])
        .for_each(|input| demo.input(input));
}

#[test]
fn each_moves_with_time_and_answers_its_controls() {
    for entry in CATALOG {
        let [mut alone, mut used] = [start(entry), start(entry)];
        let first = picture(&alone);
        use_every_control(&mut used);
        alone.advance(0.7).and(used.advance(0.7)).unwrap();
        let later = picture(&alone);
        assert!(later != first, "{} stands still", entry.name);
        assert!(later != picture(&used), "{} ignores input", entry.name);
    }
}

#[test]
fn each_shows_the_same_moment_after_being_resized_and_back() {
    for entry in CATALOG {
        let mut demo = start(entry);
        demo.advance(2.5).unwrap();
        let before = picture(&demo);
        for (width, height, scale_factor) in [(400, 300, 2.0), (7, 900, 1.25)] {
            demo.resize(PixelSize::new(width, height), scale_factor)
                .unwrap();
        }
        demo.resize(SIZE, 0.15).unwrap();
        assert!(picture(&demo) == before, "{}", entry.name);
    }
}

#[test]
fn each_runs_in_a_window_of_any_shape() {
    for entry in CATALOG {
        // On Windows a minimised window has no size.
        for size in [(0, 0), (1, 1), (16384, 2), (2, 2000)].map(PixelSize::from) {
            let mut demo = Demo::new(entry, size, 1.0).unwrap();
            use_every_control(&mut demo);
            demo.advance(0.1).unwrap();
            assert!(demo.tree().layer_count() > 1, "{} at {size:?}", entry.name);
        }
    }
}

#[test]
fn each_has_the_same_plans_when_every_default_is_an_experiment() {
    let size = PixelSize::new(800, 450);
    for entry in CATALOG {
        let mut demo = Demo::new(entry, size, 1.0).unwrap();
        let mut planners = [Experiment::default(), Experiment::of_defaults()]
            .map(|experiment| Planner::with_experiment(Options::default(), experiment));
        for frame in 0..6 {
            let plans = planners
                .each_mut()
                .map(|it| it.plan(demo.tree(), size).unwrap());
            assert!(plans[0] == plans[1], "{}, frame {frame}", entry.name);
            demo.advance(0.2).unwrap();
        }
    }
}

#[test]
fn churn_evicts_under_a_short_budget_and_not_under_the_default() {
    let mut demo = Demo::new(Entry::find("churn").unwrap(), Demo::USUAL_SIZE, 1.0).unwrap();
    let mut planners = ["1", "256"].map(|mebibytes| {
        let mut options = Options::default();
        options.set("texture-budget", mebibytes).unwrap();
        Planner::new(options)
    });
    let mut evictions = [0; 2];
    for _ in 0..40 {
        demo.advance(0.25).unwrap();
        for (planner, sum) in planners.iter_mut().zip(&mut evictions) {
            planner.plan(demo.tree(), Demo::USUAL_SIZE).unwrap();
            *sum += planner.report().image_evictions;
        }
    }
    assert_eq!(evictions.map(|sum| sum > 0), [true, false], "{evictions:?}");
}
