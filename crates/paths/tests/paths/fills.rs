//! The inside of paths.

use std::f64::consts::{PI, SQRT_2};

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Homography, Transform, area, rect};
use plyfold_paths::{PathCache, Shape, TOLERANCE, holds};
use plyfold_tree::FillRule;

use crate::canvas::{Canvas, fill, path};

const DISC: &str = "M10 100A90 90 0 0 0 190 100A90 90 0 0 0 10 100Z";

#[test]
fn an_edge_covers_its_exact_share_of_a_pixel() {
    let canvas = Canvas::of(&fill("M10.3 10.9H150.2V90.6H10.3Z"));
    let expected = [
        (10, 50, 0.7),
        (50, 10, 0.1),
        (10, 10, 0.07),
        (150, 90, 0.12),
    ];
    for (x, y, share) in expected {
        assert!((f64::from(canvas.at(x, y)) - 255.0 * share).abs() <= 0.51);
    }
    assert_eq!((canvas.at(50, 50), canvas.at(151, 50)), (255, 0));
}

#[test]
fn polygons_that_abut_leave_no_seam() {
    // Between opposite turns, a sliver that no sample meets is taken for a gap.
    let seconds = [
        ("M90.4 0H190V190H70.4Z", 255),
        ("M90.4 0L70.4 190H190V0Z", 255 - 32),
    ];
    for (second, least) in seconds {
        let canvas = Canvas::of(&fill(&format!("M0 0H90.4L70.4 190H0Z{second}")));
        assert!((0..190).all(|x| (0..190).all(|y| canvas.at(x, y) >= least)));
    }
}

#[test]
fn a_polygon_that_is_drawn_twice_is_itself_or_nothing() {
    let once = "M10.3 20.6L170.1 40.2L80.7 160.9Z";
    let twice = path(&once.repeat(2));
    let non_zero = Canvas::of(&Shape::inside(&twice, FillRule::NonZero));
    // A hundredth of a pixel along the outline, for the slivers that no sample meets.
    non_zero.assert_area(Canvas::of(&fill(once)).area(), 4.7);
    Canvas::of(&Shape::inside(&twice, FillRule::EvenOdd)).assert_area(0.0, 4.7);
}

#[test]
fn a_disc_costs_its_edge_and_a_few_rectangles() {
    let zoom = Homography::scale_then_move(DVec2::splat(5.0), DVec2::ZERO);
    let mut cache = PathCache::default();
    let coverage = cache.coverage(&fill(DISC), &zoom, rect(0, 0, 1000, 1000));
    let raster = &coverage.rasters[0];
    let strips = raster.sheets.iter().flat_map(|sheet| &sheet.strips);
    let texels: u64 = strips.map(|strip| area(&strip.pixels)).sum();
    assert!((texels as f64) < 12.0 * 2.0 * PI * 450.0, "{texels}");
    let large = raster.solids.iter().map(area).filter(|&it| it >= 72 * 72);
    assert!(large.sum::<u64>() as f64 > 0.85 * PI * 450.0 * 450.0);
    assert!(
        raster.solids.len() < 2 * 900 / 8,
        "a step at each end of a band"
    );
}

#[test]
fn a_shape_far_from_the_origin_is_the_same_shape() {
    let near = Canvas::of(&fill("M1.25 2.5L180.75 30.25L60.5 190.125Z"));
    let far = fill("M14135221.125 4518307.25L14135239.075 4518310.025L14135227.05 4518326.0125Z");
    let map = Homography::scale_then_move(DVec2::splat(10.0), dvec2(-141352210.0, -45183070.0));
    assert!(Canvas::mapped(&far, &map).difference(&near) <= 1);
}

#[test]
fn a_curve_stays_smooth_under_a_vast_scale() {
    // The parabola y = x², around its point (0.5, 0.25), where its slope is 1.
    let scale = 1e5;
    let map = Homography::scale_then_move(DVec2::splat(scale), 100.0 - dvec2(0.5, 0.25) * scale);
    let canvas = Canvas::mapped(&fill("M0 0Q0.5 0 1 1H0Z"), &map);
    for x in 2..198 {
        let inside: f64 = (0..200).map(|y| f64::from(canvas.at(x, y)) / 255.0).sum();
        let along = f64::from(x) + 0.5 - 100.0;
        let edge = 100.0 + along + along * along / scale;
        let error = (200.0 - inside - edge).abs();
        assert!(error < SQRT_2 * TOLERANCE + 0.01, "column {x}");
    }
}

#[test]
fn what_is_behind_the_viewer_is_cut_off() {
    let floor = Transform::rotate_x_degrees(80.0).then(Transform::perspective(100.0));
    let map = floor
        .flatten()
        .then(&Homography::translation(dvec2(100.0, 100.0)));
    let canvas = Canvas::mapped(&fill("M-1e6 -1e6H1e6V1e6H-1e6Z"), &map);
    // The horizon lies 100 / tan 80° above the middle.
    canvas.assert_area(200.0 * (100.0 + 100.0 / 80_f64.to_radians().tan()), 10.0);
    assert_eq!((canvas.at(100, 81), canvas.at(100, 199)), (0, 255));
}

#[test]
fn a_hit_follows_the_curve_and_the_rule() {
    let beside = |radius: f64| 100.0 + DVec2::from_angle(1.0) * radius;
    assert!(holds(&fill(DISC), beside(89.9)) && !holds(&fill(DISC), beside(90.1)));
    let twice = path(&DISC.repeat(2));
    assert!(holds(
        &Shape::inside(&twice, FillRule::NonZero),
        beside(9.0)
    ));
    assert!(!holds(
        &Shape::inside(&twice, FillRule::EvenOdd),
        beside(9.0)
    ));
}
