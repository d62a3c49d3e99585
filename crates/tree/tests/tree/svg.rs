//! The corners of SVG path data.

use plyfold_tree::{Path, PathError};

fn outline(data: &str) -> String {
    Path::from_svg(data)
        .unwrap_or_else(|error| panic!("{data:?}: {error}"))
        .to_svg()
}

/// Checks the left, top, right and bottom of a path, to a millionth of its size.
fn assert_bounds(data: &str, expected: [f64; 4]) {
    let bounds = Path::from_svg(data).unwrap().bounds();
    let found = [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y];
    let tolerance = 1e-6 * (expected[2] - expected[0]).max(expected[3] - expected[1]);
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= tolerance),
        "{data}: {found:?}"
    );
}

#[test]
fn radii_grow_to_fit_however_small_they_are() {
    for radius in ["1", "1e-6", "-1e-6", "1e-200", "5e-324"] {
        assert_bounds(
            &format!("M0 0A{radius} {radius} 0 0 1 16 0"),
            [0.0, -8.0, 16.0, 0.0],
        );
        assert_bounds(
            &format!("M0 0A{radius} {radius} 0 1 0 16 0"),
            [0.0, 0.0, 16.0, 8.0],
        );
    }
    assert_bounds("M0 0A2e-9 -1e-9 0 0 1 16 0", [0.0, -4.0, 16.0, 0.0]);
    assert_bounds("M0 0A2e-9 1e-9 90 0 1 16 0", [0.0, -16.0, 16.0, 0.0]);
    assert_bounds("M0 0A8 1e-6 0 0 1 16 0", [0.0, -1e-6, 16.0, 0.0]);
}

#[test]
fn small_radii_that_fit_stay_as_they_are() {
    assert_bounds("M0 0A1e-6 1e-6 0 0 1 1e-6 1e-6", [0.0, 0.0, 1e-6, 1e-6]);
    assert_bounds("M0 0A1e-6 1e-6 0 1 1 1e-6 1e-6", [0.0, -1e-6, 2e-6, 1e-6]);
}

#[test]
fn a_radius_of_zero_makes_a_line() {
    for radii in ["0 5", "5 0", "-0 1e-9", "0 0"] {
        assert_eq!(outline(&format!("M0 0A{radii} 0 1 1 4 4")), "M 0 0L 4 4");
    }
}

#[test]
fn a_vast_radius_keeps_a_short_arc_in_place() {
    assert_bounds("M0.3 0.3A1e15 1e15 0 0 1 30.3 0.3", [0.3, 0.3, 30.3, 0.3]);
}

#[test]
fn an_arc_that_ends_where_it_starts_is_left_out() {
    assert_eq!(outline("M0 0H4a5 5 0 1 1 0 0V4"), "M 0 0L 4 0L 4 4");
    // The sum is not quite 0.3.
    assert_eq!(
        outline("M0.1 0h0.2A5 5 0 1 1 0.3 0"),
        "M 0.1 0L 0.30000000000000004 0"
    );
}

#[test]
fn a_large_arc_between_near_points_is_a_whole_circle() {
    assert_bounds("M100 100a8 8 0 1 1 1e-6 0", [92.0, 84.0, 108.0, 100.0]);
    assert_bounds("M0 0a8 8 0 1 1 1e-20 0", [-8.0, -16.0, 8.0, 0.0]);
}

#[test]
fn any_white_space_may_stand_around_any_comma() {
    let spaced = " M 1 , 2 A 5 , 5 , 0 , 0 , 1 , 9 , 2 , 5 5 0 1 , 0 , 3 3 Z ";
    for space in [" ", "\t", "\n", "\r", "\x0c", " \x0c\r\n"] {
        assert_eq!(
            outline(&spaced.replace(' ', space)),
            outline("M1 2A5 5 0 019 2 5 5 0 103 3Z")
        );
    }
}

#[test]
fn errors_keep_their_positions() {
    let cases = [
        ("M0\x0c0\x0cX", "unexpected data at position 6"),
        ("M0 0A5 5 0 1  , 2 9 9", "unexpected data at position 17"),
        ("M0 0A5 5 0 1 , , 1 9 9", "unexpected data at position 16"),
        ("M0 0L ,1 1", "invalid number at position 7"),
        ("M0 0\x0bL1 1", "unexpected data at position 5"),
    ];
    for (data, message) in cases {
        assert_eq!(
            Path::from_svg(data),
            Err(PathError::Syntax(message.to_owned())),
            "{data:?}"
        );
    }
}
