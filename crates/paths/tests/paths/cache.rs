//! What is made once and shared, and what is let go.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Homography, rect};
use plyfold_paths::{PathCache, Shape};
use plyfold_tree::ImageId;

use crate::canvas::{Canvas, fill, pen, stroke};

const BLOB: &str = "M10 100C10 0 190 0 190 100Q100 250 10 100Z";

fn first_sheet(cache: &mut PathCache, shape: &Shape, map: &Homography) -> ImageId {
    let pixels = map.map_bounds(shape.bounds()).round_out();
    let sheet = cache.coverage(shape, map, pixels).rasters[0].sheets[0].sheet;
    cache.finish_frame();
    sheet
}

#[test]
fn equal_shapes_share_their_coverage_at_any_whole_pixel() {
    let cache = &mut PathCache::default();
    let mut at = |x, y| first_sheet(cache, &fill(BLOB), &Homography::translation(dvec2(x, y)));
    assert_eq!(at(0.3, 0.6), at(700.3, -41.4));
    assert_ne!(at(0.3, 0.6), at(0.4, 0.6));
}

#[test]
fn shapes_that_differ_only_in_size_and_place_share_a_table() {
    let cache = &mut PathCache::default();
    let mut image = |shape| cache.table(&shape).unwrap().image;
    let dot = image(fill("M-3 0A3 3 0 1 0 3 0A3 3 0 1 0-3 0Z"));
    assert_eq!(
        dot,
        image(fill("M95 7.3A5 5 0 1 0 105 7.3A5 5 0 1 0 95 7.3Z"))
    );
    assert_ne!(dot, image(fill("M0 0H6L3 6Z")));
}

#[test]
fn a_path_that_scrolls_is_rasterised_now_and_then() {
    let zigzag: String = (0..400)
        .map(|it| format!("L{} {}", it % 2 * 150, it * 20))
        .collect();
    let line = stroke(&format!("M0 0{zigzag}"), pen(2.0));
    let (cache, window) = (&mut PathCache::default(), rect(0, 0, 160, 100));
    let scrolled = |by: i32| Homography::translation(dvec2(0.5, -f64::from(by)));
    for by in (0..1000).step_by(10) {
        let fresh = Canvas::draw(&mut PathCache::default(), &line, &scrolled(by), window);
        assert!(Canvas::draw(cache, &line, &scrolled(by), window).difference(&fresh) <= 1);
    }
    let rasters = cache.coverage(&line, &scrolled(990), window).rasters.len();
    assert!(rasters <= 8, "{rasters}");
}

#[test]
fn a_zoom_lets_go_of_its_sheets_but_not_of_a_table_that_is_held() {
    let cache = &mut PathCache::default();
    let held = cache.table(&fill("M0 0H6L3 6Z")).unwrap().clone();
    let forgotten = cache.table(&fill("M0 0H6V6Z")).unwrap().image;
    let zoom = |step: i32| {
        Homography::scale_then_move(DVec2::splat(4.0 + f64::from(step) / 1e3), DVec2::ZERO)
    };
    let sheets: Vec<_> = (0..300)
        .map(|step| first_sheet(cache, &fill(BLOB), &zoom(step)))
        .collect();
    assert!(cache.image(sheets[0]).is_none() && cache.image(sheets[299]).is_some());
    assert!(cache.image(forgotten).is_none() && cache.image(held.image).is_some());
}
