//! Paths that are rectangles.

use plyfold_geometry::{Size, rect};
use plyfold_tree::Path;

fn radii(data: &str) -> Option<[Size; 4]> {
    let shape = Path::from_svg(data).unwrap().to_rounded_rect()?;
    assert_eq!(shape.rect.round(), rect(10.0, 20.0, 100.0, 60.0), "{data}");
    Some(shape.radii.map(Size::round))
}

#[test]
fn rectangles_are_known_from_any_corner_and_in_either_direction() {
    let [none, small, half] = [(0.0, 0.0), (10.0, 5.0), (50.0, 30.0)].map(Size::from);
    for (data, expected) in [
        ("M10 20H110V80H10Z", [none; 4]),
        ("M60 80H110V20H10V80", [none; 4]),
        (
            "M20 20H110V75A10 5 0 0 1 100 80H10V25A10 5 0 0 1 20 20Z",
            [small, none, small, none],
        ),
        ("M10 50A50 30 0 0 0 110 50A50 30 0 0 0 10 50", [half; 4]),
        (
            "M10 20H110A100 60 0 0 1 10 80Z",
            [none, none, Size::new(100.0, 60.0), none],
        ),
    ] {
        assert_eq!(radii(data), Some(expected), "{data}");
    }
}

#[test]
fn nothing_else_is_taken_for_one() {
    for data in [
        "M10 20H110V80Z",
        "M20 20H110V80H10V30Z",
        "M20 20H110V80H10V30Q10 20 20 20Z",
        "M20 20H110V80H10V30A10 10 0 0 0 20 20Z",
        "M10 20H110V80H10ZM10 20H110V80H10Z",
        "M10 20H110V80H10ZM20 30V70H100V30Z",
        "M10 20H110V80H60V50H10Z",
        "M10 20H110",
        "",
    ] {
        assert_eq!(radii(data), None, "{data}");
    }
}
