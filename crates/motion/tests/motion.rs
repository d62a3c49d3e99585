//! Values that CSS's specifications fix, and laws that random inputs must keep.

use fastrand::Rng;
use plyfold_geometry::Transform;
use plyfold_motion::{
    Direction, Easing, Glide, Phase, Spring, Timing, TransformList, TransformMix,
};

fn eased(easing: &str, time: f64) -> f64 {
    easing.parse::<Easing>().unwrap().apply(time)
}

fn list(text: &str) -> TransformList {
    text.parse().unwrap()
}

#[track_caller]
fn assert_same(found: Transform, expected: Transform) {
    let [found, expected] = [found, expected].map(|it| *it.matrix() / it.matrix().w_axis.w);
    assert!(found.abs_diff_eq(expected, 1e-7), "{found}\n{expected}");
}

#[test]
fn easings_give_the_values_of_css() {
    for (easing, time, value) in [
        ("ease", 0.5, 0.802_403),
        ("ease-in", 0.5, 0.315_357),
        ("ease-out", 0.5, 0.684_643),
        ("Ease-In-Out", 0.25, 0.129_162),
        ("cubic-bezier(1, 0, 0, 1)", 0.5, 0.5),
        ("steps(4)", 0.99, 0.75),
        ("steps(4)", 1.0, 1.0),
        ("steps(4, start)", 0.0, 0.25),
        ("steps(3, jump-none)", 0.5, 0.5),
        ("steps(3, jump-both)", 0.1, 0.25),
        ("linear(0, 0.25, 1)", 0.25, 0.125),
        ("linear(0, 0.25 75%, 1)", 0.875, 0.625),
        ("linear(0, 0.5 25% 75%, 1)", 0.6, 0.5),
        ("linear(0, 0.5 25% 75%, 1)", 1.0, 1.0),
    ] {
        let found = eased(easing, time);
        assert!((found - value).abs() < 1e-5, "{easing} gives {found}");
    }
}

#[test]
fn any_bezier_curve_passes_through_its_own_points() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..2000 {
        let x = [(); 2].map(|()| [0.0, 1.0, random.f64()][random.usize(..3)]);
        let y = [(); 2].map(|()| 3.0 * random.f64() - 1.0);
        let t = 0.02 + 0.46 * random.f64();
        let [time, value] = [x, y].map(|[first, second]| {
            3.0 * (1.0 - t) * t * ((1.0 - t) * first + t * second) + t * t * t
        });
        let easing = Easing::CubicBezier([x[0], y[0], x[1], y[1]]);
        assert!(
            (easing.apply(time) - value).abs() < 1e-3,
            "{easing:?} at {time}"
        );
    }
}

#[test]
fn bad_texts_say_what_is_wrong() {
    for (text, message) in [
        ("bounce", "`bounce` is none of linear, ease"),
        ("cubic-bezier(2, 0, 0, 1)", "first and third number"),
        (
            "cubic-bezier(0, 1)",
            "takes 4 numbers between commas, not 2",
        ),
        ("steps(0)", "at least 1 step"),
        ("steps(1.5)", "whole number"),
        ("linear(1)", "at least 2 points"),
        ("linear()", "takes a number"),
    ] {
        let error = text.parse::<Easing>().unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
    for (text, message) in [
        ("", "is no `function(…)`"),
        ("spin(3deg)", "`spin()` is none of"),
        ("translate(50%)", "such as `10px`, not `50%`"),
        ("rotate(nan)", "such as `10deg`"),
        ("scale(1, 2, 3)", "1 or 2 numbers"),
        ("scale(2) rotate(3deg", "`rotate(3deg` is no"),
    ] {
        let error = text.parse::<TransformList>().unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn iterations_run_in_their_directions_and_hold_at_both_ends() {
    let mut timing = Timing::new(2.0);
    (timing.delay, timing.iterations) = (1.0, 2.5);
    for (direction, offsets) in [
        (Direction::Normal, [0.0, 0.25, 0.25, 0.5]),
        (Direction::Reverse, [1.0, 0.75, 0.75, 0.5]),
        (Direction::Alternate, [0.0, 0.25, 0.75, 0.5]),
        (Direction::AlternateReverse, [1.0, 0.75, 0.25, 0.5]),
    ] {
        timing.direction = direction;
        assert_eq!([0.5, 1.5, 3.5, 9.0].map(|it| timing.at(it).offset), offsets);
    }
    assert_eq!(Timing::new(2.0).at(2.0).offset, 1.0);
    let mut instant = Timing::new(0.0);
    instant.iterations = f64::INFINITY;
    assert_eq!(
        (instant.at(0.0).phase, instant.at(0.0).offset),
        (Phase::After, 1.0)
    );
}

#[test]
fn lists_mix_by_function_and_otherwise_by_their_parts() {
    for (from, to, middle) in [
        ("rotate(0)", "rotate(720deg)", "none"),
        ("rotate(10deg)", "rotate(350deg)", "rotate(0.5turn)"),
        (
            "none",
            "translateX(8px) scale(3)",
            "translate(4px) scale(2)",
        ),
        ("scaleX(3)", "scale3d(1, 3, 5)", "scale3d(2, 2, 3)"),
        ("skewX(20deg)", "skew(40deg, 10deg)", "skew(30deg, 5deg)"),
        (
            "perspective(100px)",
            "perspective(none)",
            "perspective(200px)",
        ),
        ("rotateX(0)", "rotateY(400deg)", "rotateY(200deg)"),
        // The kinds differ, so it takes the short way.
        ("scale(1) rotate(10deg)", "rotate(350deg)", "none"),
        (
            "rotate(170deg)",
            "scale(1) rotate(-170deg)",
            "rotate(180deg)",
        ),
        ("scale(1)", "rotateY(80deg)", "rotateY(40deg)"),
        ("matrix(-1, 0, 0, 1, 0, 0)", "scaleX(3)", "none"),
        // Only the rest of the lists is taken apart.
        (
            "rotate(0) scale(3)",
            "rotate(1turn) translate(4px)",
            "rotate(180deg) translate(2px) scale(2)",
        ),
    ] {
        let mix = TransformMix::new(&list(from), &list(to)).unwrap();
        assert_same(mix.at(0.5), list(middle).to_transform());
    }
    assert_eq!(
        TransformMix::new(&list("scale(0)"), &list("rotate(9deg)")),
        None
    );
}

#[test]
fn a_matrix_that_is_taken_apart_comes_together_again() {
    let random = &mut Rng::with_seed(2);
    for round in 0..500 {
        let [from, to] = [(); 2].map(|()| {
            let mut number = || 4.0 * random.f64() - 2.0;
            match round % 2 {
                0 => Transform::from_affine(std::array::from_fn(|_| number())),
                _ => Transform::from_columns(std::array::from_fn(|_| number())),
            }
        });
        let mix = TransformMix::new(&from.into(), &to.into()).unwrap();
        assert_same(mix.at(0.0), from);
        assert_same(mix.at(1.0), to);
        assert_eq!(mix.at(0.4).to_affine().is_some(), round % 2 == 0);
    }
}

#[test]
fn a_spring_obeys_its_equation_and_is_at_rest_in_the_end() {
    for damping in [0.1, 0.7, 0.999, 1.0, 1.001, 4.0] {
        let spring = Spring::new(0.5, damping);
        let natural = std::f64::consts::TAU / spring.period;
        let (mut distance, mut velocity, step) = (1.0, 3.0, 1e-6);
        for _ in 0..300_000 {
            velocity -= step * natural * (natural * distance + 2.0 * damping * velocity);
            distance += step * velocity;
        }
        let [of_distance, of_velocity] = spring.response(0.3);
        assert!(
            (of_distance + 3.0 * of_velocity - distance).abs() < 1e-4,
            "{damping}"
        );
        assert!(
            spring.response(spring.duration())[0].abs() <= 1e-4,
            "{damping}"
        );
    }
}

#[test]
fn a_glide_starts_with_its_speed_and_ends_exactly() {
    let glide = Glide::new(10.0, 510.0, 0.25);
    assert!(((glide.at(1e-6) - 10.0) / 1e-6 - 2000.0).abs() < 0.1);
    assert!((glide.at(glide.seconds_to(300.0)) - 300.0).abs() < 1e-9);
    assert_eq!(glide.at(3.0), 510.0);
}
