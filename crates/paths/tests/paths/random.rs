//! Random outlines that cross themselves.

use std::fmt::Write;

use fastrand::Rng;
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Homography, Transform, rect};
use plyfold_paths::{PathCache, Shape};
use plyfold_tree::{Dashes, FillRule, LineCap, LineJoin, PathContent};

use crate::canvas::{Canvas, fill, path, pen, stroke};

/// Points across and down a pixel, for the obvious way.
const POINTS: i32 = 32;

fn point(dice: &mut Rng) -> DVec2 {
    dvec2(dice.f64(), dice.f64()) * 100.0 - 10.0
}

fn polyline(points: &[DVec2]) -> String {
    let each: Vec<_> = points
        .iter()
        .map(|it| format!("{} {}", it.x, it.y))
        .collect();
    format!("M{}", each.join("L"))
}

/// Holds the pixels on edges to a count of the points that are inside.
#[track_caller]
fn assert_close(shape: &Shape, seed: u64, is_inside: impl Fn(DVec2) -> bool) {
    let (cache, window) = (&mut PathCache::default(), rect(20, 20, 32, 32));
    let canvas = Canvas::draw(cache, shape, &Homography::IDENTITY, window);
    let mut errors = Vec::new();
    for (x, y, drawn) in canvas.iter() {
        let inside = |index: &i32| {
            // A slanted grid, so that no row of points runs along an edge.
            let down = (f64::from(*index) + 0.5) / f64::from(POINTS * POINTS);
            let across = (f64::from(*index) * 0.618_033_988_75).fract();
            is_inside(dvec2(f64::from(x) + across, f64::from(y) + down))
        };
        let share = (0..POINTS * POINTS).filter(inside).count() as f64 / f64::from(POINTS * POINTS);
        errors.push(f64::from(drawn) - 255.0 * share);
    }
    let far_off = errors.iter().filter(|error| error.abs() > 8.0).count();
    let worst = errors.iter().fold(0.0, |worst, it| it.abs().max(worst));
    let bias = errors.iter().sum::<f64>() / errors.len() as f64;
    assert!(
        far_off * 25 <= errors.len(),
        "seed {seed}: {far_off} far off"
    );
    assert!(
        worst <= 32.0 && bias.abs() < 0.5,
        "seed {seed}: {worst}, {bias}"
    );
}

#[test]
fn a_fill_is_the_points_that_it_winds_around() {
    for seed in 0..6 {
        let dice = &mut Rng::with_seed(seed);
        let corners: Vec<_> = (0..12).map(|_| point(dice)).collect();
        let rule = [FillRule::NonZero, FillRule::EvenOdd][seed as usize % 2];
        assert_close(
            &Shape::inside(&path(&polyline(&corners)), rule),
            seed,
            |at| {
                let edges = corners.iter().zip(corners.iter().cycle().skip(1));
                let crossing = |(tail, head): (&DVec2, &DVec2)| {
                    let downward = i32::from(head.y > at.y) - i32::from(tail.y > at.y);
                    let x = tail.x + (at.y - tail.y) / (head.y - tail.y) * (head.x - tail.x);
                    downward * i32::from(x < at.x)
                };
                let winding: i32 = edges.map(crossing).sum();
                winding % 2 != 0 || (winding != 0 && rule == FillRule::NonZero)
            },
        );
    }
}

/// Transforms leave corners a rounding error beside the edges of pixels.
#[test]
fn a_corner_that_barely_moves_changes_no_pixel() {
    for seed in 0..300 {
        let dice = &mut Rng::with_seed(seed);
        let corners = [(); 6].map(|()| (point(dice) / 10.0).round() * 3.0);
        let mut nudge = || dice.choice([-1e-9, -1e-14, 0.0, 1e-14, 1e-9]).unwrap();
        let nudged = corners.map(|corner| corner + dvec2(nudge(), nudge()));
        // Too large for a table, which would round the corners.
        let [whole, nudged] = [corners, nudged]
            .map(|corners| Canvas::of(&fill(&format!("{}M99 99V100H100", polyline(&corners)))));
        assert!(whole.difference(&nudged) <= 1, "seed {seed}");
    }
}

#[test]
fn a_round_stroke_is_the_points_near_its_path() {
    for (seed, width) in (0..).zip([0.3, 0.7, 1.5, 3.0, 8.0, 16.0]) {
        let dice = &mut Rng::with_seed(seed);
        let corners: Vec<_> = (0..12).map(|_| point(dice)).collect();
        let pen = pen(width)
            .with_cap(LineCap::Round)
            .with_join(LineJoin::Round);
        assert_close(&stroke(&polyline(&corners), pen), seed, |at| {
            corners.array_windows().any(|&[from, to]| {
                let along = (at - from).dot(to - from) / from.distance_squared(to);
                from.lerp(to, along.clamp(0.0, 1.0)).distance(at) <= width / 2.0
            })
        });
    }
}

fn any_shape(dice: &mut Rng) -> Shape {
    let mut data = String::new();
    for index in 0..dice.usize(2..14) {
        let verbs = [('M', 1), ('L', 1), ('L', 1), ('Q', 2), ('C', 3), ('Z', 0)];
        let (verb, points) = verbs[if index == 0 { 0 } else { dice.usize(..6) }];
        data.push(verb);
        for _ in 0..points {
            let at = point(dice) * 3.0;
            write!(data, " {} {}", at.x, at.y).unwrap();
        }
    }
    if dice.u8(..4) == 0 {
        let rule = dice.choice([FillRule::NonZero, FillRule::EvenOdd]).unwrap();
        return Shape::inside(&path(&data), rule);
    }
    let pen = pen(0.3 + dice.f64().powi(3) * 40.0)
        .with_cap(
            dice.choice([LineCap::Butt, LineCap::Round, LineCap::Square])
                .unwrap(),
        )
        .with_join(
            dice.choice([LineJoin::Miter, LineJoin::Round, LineJoin::Bevel])
                .unwrap(),
        )
        .with_miter_limit(1.0 + dice.f64() * 10.0);
    let count = dice.choice([0, 0, 1, 4]).unwrap();
    let dashes = Dashes::new((0..count).map(|_| 1.0 + dice.f64() * 60.0));
    let content = PathContent::new(path(&data)).with_stroke(pen);
    Shape::stroke_of(&content.with_dashes(dashes.with_offset(dice.f64() * 50.0))).unwrap()
}

#[test]
fn a_pixel_is_the_same_in_any_window() {
    for seed in 0..200 {
        let dice = &mut Rng::with_seed(seed);
        let shape = any_shape(dice);
        let tilted = Transform::rotate_x_degrees(50.0).then(Transform::perspective(200.0));
        let maps = [Transform::IDENTITY, Transform::rotate_degrees(20.0), tilted];
        let map = dice.choice(maps).unwrap().flatten();
        let whole = Canvas::mapped(&shape, &map);
        for _ in 0..4 {
            let [x, y, width, height] = [0..160, 0..160, 1..40, 1..40].map(|it| dice.i32(it));
            let window = rect(x, y, width, height);
            let part = Canvas::draw(&mut PathCache::default(), &shape, &map, window);
            assert!(part.difference(&whole) <= 1, "seed {seed}, {window:?}");
        }
    }
}
