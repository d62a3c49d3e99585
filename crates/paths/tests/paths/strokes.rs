//! Caps, joins and dashes, and a stroke as the union of its parts.

use std::f64::consts::PI;

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Homography, Transform};
use plyfold_paths::{PathCache, Shape, holds};
use plyfold_tree::{Dashes, LineCap, LineJoin, PathContent, Stroke};

use crate::canvas::{Canvas, path, pen, stroke};

fn dashed(data: &str, pen: Stroke, lengths: &[f64], offset: f64) -> Shape {
    let dashes = Dashes::new(lengths.iter().copied()).with_offset(offset);
    let content = PathContent::new(path(data)).with_stroke(pen);
    Shape::stroke_of(&content.with_dashes(dashes)).unwrap()
}

#[test]
fn a_line_that_runs_back_over_itself_is_no_darker() {
    // With a table, and without.
    for data in ["M2 4.5H38H2", "M2 4.5H138H2"] {
        assert_eq!(Canvas::of(&stroke(data, pen(0.4))).at(20, 4), 102);
    }
}

#[test]
fn a_shape_whose_overlaps_lyon_cannot_join_has_no_table() {
    let pen = pen(2.0).with_join(LineJoin::Round);
    let cache = &mut PathCache::default();
    assert!(
        cache
            .table(&stroke("M20 20L8 16L8 4A17 1 30 1 1 16 4L0 0", pen))
            .is_none()
    );
    assert!(
        cache
            .table(&stroke("M20 20L8 16L8 4A7 7 30 1 1 16 4L0 0", pen))
            .is_some()
    );
}

#[test]
fn caps_add_their_areas() {
    let caps = [
        (LineCap::Butt, 0.0),
        (LineCap::Round, PI * 400.0),
        (LineCap::Square, 1600.0),
    ];
    for (cap, area) in caps {
        let pen = pen(40.0).with_cap(cap);
        Canvas::of(&stroke("M50 60L130 120", pen)).assert_area(4000.0 + area, 3.0);
        for without_length in ["M100 100Z", "M100 100L100 100"] {
            Canvas::of(&stroke(without_length, pen)).assert_area(area, 3.0);
        }
        Canvas::of(&stroke("M100 100", pen)).assert_area(0.0, 0.0);
    }
}

#[test]
fn joins_add_their_areas() {
    let joins = [
        (pen(40.0), 400.0),
        (pen(40.0).with_miter_limit(1.42), 400.0),
        (pen(40.0).with_miter_limit(1.41), 200.0),
        (pen(40.0).with_join(LineJoin::Bevel), 200.0),
        (pen(40.0).with_join(LineJoin::Round), PI * 100.0),
    ];
    for (pen, corner) in joins {
        for either_way in ["M50 50H150V150", "M150 150V50H50"] {
            Canvas::of(&stroke(either_way, pen)).assert_area(7600.0 + corner, 1.0);
        }
        let square = Canvas::of(&stroke("M50 50H150V150H50Z", pen));
        square.assert_area(14400.0 + 4.0 * corner, 3.0);
    }
}

#[test]
fn short_segments_grow_no_wedges_and_leave_no_holes() {
    // Two bars and the tip of their join.
    Canvas::of(&stroke("M96 100H100V104", pen(80.0))).assert_area(624.0 + 1600.0, 0.5);
    Canvas::of(&stroke("M96 96H104V104H96Z", pen(80.0))).assert_area(88.0 * 88.0, 0.5);
}

#[test]
fn a_curve_that_is_tighter_than_its_pen_leaves_no_hole() {
    for sweep in [0, 1] {
        let circle = format!("M90 100A10 10 0 0 {sweep} 110 100A10 10 0 0 {sweep} 90 100Z");
        let canvas = Canvas::of(&stroke(&circle, pen(120.0)));
        canvas.assert_area(PI * 70.0 * 70.0, 12.0);
        assert!((55..145).all(|x| (55..145).all(|y| canvas.at(x, y) == 255)));
    }
}

#[test]
fn a_curve_ends_across_its_own_direction() {
    let arch = Canvas::of(&stroke("M50 100A50 50 0 0 1 150 100", pen(60.0)));
    assert!((0..200).all(|x| arch.at(x, 100) == 0));
    assert!((21..79).all(|x| arch.at(x, 99) == 255));
}

#[test]
fn a_stroke_in_small_units_is_the_same_stroke() {
    let small = stroke(
        "M0.0002 0.0002C0.0012 0.0002 0.0022 0.0012 0.0002 0.0012",
        pen(3e-5),
    );
    let zoom = Homography::scale_then_move(DVec2::splat(1e5), DVec2::ZERO);
    let large = Canvas::of(&stroke("M20 20C120 20 220 120 20 120", pen(3.0)));
    assert!(Canvas::mapped(&small, &zoom).difference(&large) <= 1);
}

#[test]
fn a_vast_stroke_fills_the_window() {
    for width in [1e4, 1e9, 1e15] {
        let pen = pen(width).with_cap(LineCap::Round);
        Canvas::of(&stroke("M20 20C120 20 220 120 20 120", pen)).assert_area(40000.0, 0.0);
    }
}

#[test]
fn dashes_follow_their_pattern_from_its_offset() {
    let inked = |shape: &Shape| {
        let canvas = Canvas::of(shape);
        let mark = |x| if canvas.at(x, 10) == 255 { '#' } else { '.' };
        (0..16).map(mark).collect::<String>()
    };
    let line = |lengths: &[f64], offset| inked(&dashed("M0 10H3H100", pen(4.0), lengths, offset));
    assert_eq!(line(&[4.0, 2.0], 0.0), "####..####..####");
    assert_eq!(line(&[4.0, 2.0], 3.0), "#..####..####..#");
    assert_eq!(line(&[4.0, 2.0], -1.0), ".####..####..###");
    assert_eq!(line(&[1.0, 2.0, 3.0], 0.0), "#..###.##...#..#");
    assert_eq!(line(&[0.0, 0.0], 0.0), "################");
    // Those of a long way out of sight count, though nothing looks at them.
    let long = dashed("M-6e12 10H100", pen(4.0), &[4.0, 2.0], 0.0);
    assert!(Canvas::of(&long).area() > 260.0);
    assert_eq!(
        inked(&dashed("M-6e6 10H100", pen(4.0), &[4.0, 2.0], 0.0)),
        "####..####..####"
    );
}

#[test]
fn dashes_without_length_are_dots() {
    let dots = dashed(
        "M20 50H170",
        pen(10.0).with_cap(LineCap::Square),
        &[0.0, 20.0],
        0.0,
    );
    Canvas::of(&dots).assert_area(800.0, 0.0);
}

#[test]
fn no_dot_starts_where_its_line_ends() {
    let dots = dashed(
        "M20 50H60H180",
        pen(10.0).with_cap(LineCap::Square),
        &[0.0, 20.0],
        0.0,
    );
    Canvas::of(&dots).assert_area(800.0, 0.0);
}

#[test]
fn a_dash_that_ends_or_starts_on_a_corner_has_no_join() {
    for offset in [0.0, 50.0] {
        let corner = dashed("M50 50H150V150", pen(20.0), &[50.0, 50.0], offset);
        Canvas::of(&corner).assert_area(2000.0, 0.0);
    }
}

#[test]
fn dashes_keep_their_places_around_a_tight_turn() {
    let at = |t: f64| {
        dvec2(20.0, 10.0)
            .lerp(dvec2(60.0, 340.0), t)
            .lerp(dvec2(60.0, 340.0).lerp(dvec2(50.0, 60.0), t), t)
    };
    let points = (0..=4000).map(|step| at(f64::from(step) / 4000.0));
    let points: Vec<_> = points.map(|it| format!("{} {}", it.x, it.y)).collect();
    let pen = pen(3.0).with_join(LineJoin::Round);
    let [curve, lines] = ["M20 10Q60 340 50 60", &format!("M{}", points.join(" "))]
        .map(|data| Canvas::of(&dashed(data, pen, &[10.0, 10.0], 0.0)));
    assert!(curve.difference(&lines) <= 32);
}

#[test]
fn a_dashed_line_runs_to_the_horizon_and_back() {
    let floor = Transform::rotate_x_degrees(60.0).then(Transform::perspective(200.0));
    let floor = floor.then(Transform::translate(100.0, 190.0)).flatten();
    let [away, toward, near] = ["M0 0V-1e8", "M0 -100000020V0", "M0 0V-1000"]
        .map(|data| Canvas::mapped(&dashed(data, pen(20.0), &[20.0, 20.0], 0.0), &floor));
    assert!(away.difference(&toward) <= 8);
    assert!((120..200).all(|y| away.at(100, y).abs_diff(near.at(100, y)) <= 1));
}

#[test]
fn a_mitre_limit_means_nothing_to_dashes_without_corners() {
    let line = |pen| Canvas::of(&dashed("M-1e7 100L1e7 101", pen, &[2.0, 2.0], 0.0));
    assert!(line(pen(4.0).with_miter_limit(1e7)).difference(&line(pen(4.0))) <= 1);
}

#[test]
fn caps_that_close_all_gaps_make_one_line_to_the_last_dash() {
    for (cap, area) in [(LineCap::Round, PI * 400.0), (LineCap::Square, 1600.0)] {
        let line = dashed("M30 100H170", pen(40.0).with_cap(cap), &[0.0, 1.5], 0.0);
        Canvas::of(&line).assert_area(139.5 * 40.0 + area, 3.0);
        let fine = dashed("M30 100H170", pen(40.0).with_cap(cap), &[1e-9, 1e-9], 0.0);
        Canvas::of(&fine).assert_area(140.0 * 40.0 + area, 6.0);
    }
}

#[test]
fn a_hairline_that_is_drawn_over_and_over_stays_faint() {
    let line = stroke(&format!("M2 55.25{}", "H190H2".repeat(10)), pen(0.05));
    assert!(Canvas::of(&line).at(100, 55) <= 64);
}

#[test]
fn the_last_dash_of_a_loop_joins_the_first() {
    let square = |lengths: &[f64], offset| dashed("M50 50H150V150H50Z", pen(20.0), lengths, offset);
    assert_eq!(Canvas::of(&square(&[40.0, 60.0], 20.0)).at(42, 42), 255);
    assert_eq!(Canvas::of(&square(&[40.0, 60.0], 0.0)).at(42, 42), 0);
    Canvas::of(&square(&[900.0, 1.0], 0.0)).assert_area(8000.0, 0.0);
}

#[test]
fn dashes_far_finer_than_a_pixel_are_their_mean() {
    let canvas = Canvas::of(&dashed("M0 10H200", pen(4.0), &[1e-9, 3e-9], 0.0));
    assert!((0..200).all(|x| canvas.at(x, 10).abs_diff(64) <= 1));
}

#[test]
fn a_hit_follows_caps_joins_and_dashes() {
    let corner = |pen| stroke("M50 50H150V150", pen);
    assert!(holds(&corner(pen(40.0)), dvec2(169.0, 31.0)));
    assert!(!holds(
        &corner(pen(40.0).with_join(LineJoin::Round)),
        dvec2(169.0, 31.0)
    ));
    assert!(!holds(&corner(pen(40.0)), dvec2(49.0, 50.0)));
    assert!(holds(
        &corner(pen(40.0).with_cap(LineCap::Square)),
        dvec2(31.0, 31.0)
    ));
    let dashes = dashed("M0 0H100", pen(4.0), &[10.0, 10.0], 0.0);
    assert!(holds(&dashes, dvec2(45.0, 1.0)) && !holds(&dashes, dvec2(55.0, 1.0)));
}
