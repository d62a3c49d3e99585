//! Gradients, boxes, paths, nine-slice images and text: their pixels, and what they cost.

mod boxes;
mod gradients;
pub(crate) mod paths;
mod slices;
pub(crate) mod text;

use plyfold::Transform;

/// Ways to place a layer that is drawn around the middle of the output.
fn placements() -> [(&'static str, Transform); 6] {
    let about_middle = |transform: Transform| {
        let to_middle = Transform::translate(64.0, 64.0);
        Transform::translate(-64.0, -64.0)
            .then(transform)
            .then(to_middle)
    };
    let tilted = Transform::rotate_y_degrees(40.0).then(Transform::perspective(200.0));
    [
        ("whole pixels", Transform::IDENTITY),
        ("a fraction", Transform::translate(0.3, 0.6)),
        ("stretched", about_middle(Transform::scale(1.25, 0.8))),
        ("mirrored", about_middle(Transform::scale(-1.0, 1.0))),
        ("turned", about_middle(Transform::rotate_degrees(25.0))),
        ("in perspective", about_middle(tilted)),
    ]
}
