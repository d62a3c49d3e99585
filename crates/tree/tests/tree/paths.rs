//! Paths as values, their precision, and the numbers of strokes.

use std::hash::{BuildHasher, RandomState};

use plyfold_geometry::Color;
use plyfold_tree::lyon::geom::{CubicBezierSegment, point};
use plyfold_tree::{
    Dashes, ImageContent, Layer, Path, PathContent, PathError, PathEvent, Stroke, Tree,
};

fn path(data: &str) -> Path {
    Path::from_svg(data).unwrap()
}

#[test]
fn paths_compare_and_hash_by_value() {
    let hasher = RandomState::new();
    let triangle = path("M0 0L4 0L4 3Z");
    for same in [
        path("m-0 0h4v3z"),
        Path::new(triangle.events().clone()).unwrap(),
        Path::from_precise_events(triangle.precise_events()).unwrap(),
    ] {
        assert_eq!(same, triangle);
        assert_eq!(hasher.hash_one(&same), hasher.hash_one(&triangle));
    }
    for other in ["M0 0L4 0L4 3", "M0 0Q4 0 4 3Z", "M0 0L-4 0L-4 3Z"].map(path) {
        assert_ne!(other, triangle);
        assert_ne!(hasher.hash_one(&other), hasher.hash_one(&triangle));
    }
    assert_eq!(triangle.segment_count(), 3);
}

#[test]
fn a_path_far_from_the_origin_keeps_its_points() {
    let far = path("M20037508.25 1e9l.125 .001a.3 .2 10 1 0 .1 .1");
    assert!(
        far.to_svg()
            .starts_with("M 20037508.25 1000000000L 20037508.375 1000000000.001C")
    );
    assert_eq!(path(&far.to_svg()), far);
}

#[test]
fn an_arc_is_round_to_a_ten_millionth_of_its_radius() {
    let arc = path("M1 0A1 1 0 1 1 0 -1");
    assert_eq!(arc.segment_count(), 12);
    for event in arc.precise_events() {
        if let PathEvent::Cubic {
            from,
            ctrl1,
            ctrl2,
            to,
        } = event
        {
            // A curve strays furthest about here.
            let at = CubicBezierSegment {
                from,
                ctrl1,
                ctrl2,
                to,
            }
            .sample(0.21);
            assert!((at.to_vector().length() - 1.0).abs() < 1e-7, "{at:?}");
        }
    }
}

#[test]
fn a_path_of_very_many_arcs_takes_fewer_curves_for_each() {
    let halves = Path::MAX_SEGMENTS / 8;
    let waves = path(&format!("M0 0{}", "a1 1 0 0 1 2 0".repeat(halves)));
    assert_eq!(waves.segment_count(), 2 * halves);
}

#[test]
fn events_need_not_begin_or_end_their_subpaths() {
    let line = |from, to| PathEvent::Line { from, to };
    let loose = [
        line(point(1.0, 2.0), point(3.0, 4.0)),
        PathEvent::Begin {
            at: point(5.0, 6.0),
        },
        line(point(0.0, 0.0), point(7.0, 8.0)),
    ];
    assert_eq!(
        Path::from_precise_events(loose),
        Ok(path("M1 2L3 4M5 6L7 8"))
    );
    assert_eq!(
        Path::from_precise_events([line(point(0.0, 0.0), point(f64::INFINITY, 0.0))]),
        Err(PathError::Coordinate(f64::INFINITY))
    );
}

#[test]
fn the_numbers_of_a_stroke_are_checked() {
    let stroke = Stroke::new(Color::BLACK, 1.0);
    let line = || PathContent::new(path("M0 0H9")).with_stroke(stroke);
    let cases = [
        (
            line().with_stroke(stroke.with_miter_limit(0.5)),
            "`stroke.miter_limit` must be from 1.0",
        ),
        (
            line().with_dashes(Dashes::new([2.0, -1.0])),
            "`stroke.dash` must be from 0.0",
        ),
        (
            line().with_dashes(Dashes::new([2.0]).with_offset(f64::NAN)),
            "`stroke.dash_offset` must",
        ),
    ];
    let mut tree = Tree::new();
    for (content, message) in cases {
        let error = tree.insert(tree.root(), Layer::new(content)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_path_does_not_set_the_size_of_content() {
    assert!(size_of::<PathContent>() <= size_of::<ImageContent>());
}
