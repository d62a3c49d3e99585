//! The animations of a scene file play at 60 frames a second.

use plyfold_geometry::Transform;

use crate::capture::Recording;
use crate::{Folder, MOTION, first_layer, pictures};

const FADE: &str = r#"{"property": "opacity", "keyframes": [[0, 0], [1, 1]], "duration": 1}"#;

#[test]
fn a_frame_shows_the_same_whichever_came_before() {
    let mut scene = Folder::new().parse(MOTION).unwrap();
    let forwards = pictures(&mut scene);
    assert!(forwards.len() > 10 && forwards.windows(2).all(|it| it[0] != it[1]));
    for frame in [9, 3, 4, 0, 8] {
        scene.seek(frame).unwrap();
        let picture = plyfold_reference::render(scene.tree(), scene.size());
        assert!(picture == forwards[frame], "frame {frame}");
    }
}

#[test]
fn a_capture_replays_every_kind_of_animation() {
    let (mut scene, mut recording) = (Folder::new().parse(MOTION).unwrap(), Recording::new());
    for frame in 0..scene.frame_count() {
        scene.seek(frame).unwrap();
        recording.record(scene.tree());
    }
    recording.check_replay();
}

#[test]
fn an_edit_starts_animations_in_its_frame_and_ends_the_others() {
    let layers = format!(r#"{{"name": "a", "opacity": 0.75, "animations": [{FADE}]}}"#);
    let slide =
        r#"{"property": "transform", "keyframes": [[1, "translateX(60px)"]], "duration": 1}"#;
    let frames = format!(r#"[], [{{"layer": "a", "set": {{"animations": [{slide}]}}}}]"#);
    let mut scene = Folder::new().scene(&layers, &frames).unwrap();
    let shown = [1, 2, 32].map(|frame| {
        scene.seek(frame).unwrap();
        (first_layer(&scene).opacity, first_layer(&scene).transform)
    });
    let expected = [
        (1.0 / 60.0, Transform::IDENTITY),
        (0.75, Transform::IDENTITY),
        (0.75, Transform::translate(30.0, 0.0)),
    ];
    assert_eq!(shown, expected);
}

#[test]
fn a_layer_may_follow_a_later_one() {
    let follows = FADE.replace(
        r#""duration": 1"#,
        r#""follows": {"layer": "list", "y": [0, 8]}"#,
    );
    let layers = format!(r#"{{"animations": [{follows}]}}, {{"name": "list", "scroll": [0, 2]}}"#);
    let scene = Folder::new().scene(&layers, "").unwrap();
    assert_eq!(first_layer(&scene).opacity, 0.25);
}

#[test]
fn a_bad_animation_is_named_with_its_line() {
    let cases = [
        (
            r#"{"property": "opacity", "to": 0, "iterations": 2}"#.into(),
            "`iterations` means nothing",
        ),
        (FADE.replace("opacity", "opacty"), "did you mean `opacity`?"),
        (FADE.replace(r#", "duration": 1"#, ""), "`duration`"),
        (FADE.replace("[1, 1]", "[2, 1]"), "from 0 to 1, not 2"),
        (
            FADE.replace("[0, 0], [1, 1]", "[1, 0], [0, 1]"),
            "must ascend",
        ),
        (FADE.replace("[0, 0], [1, 1]", ""), "must not be empty"),
        (FADE.replace('}', r#", "easing": "eas"}"#), "`easing`"),
        (
            FADE.replace('}', r#", "iterations": "ever"}"#),
            "or \"infinite\"",
        ),
        (
            FADE.replace('}', r#", "to": 1}"#),
            "`keyframes` with `duration`",
        ),
        (
            r#"{"property": "color", "to": "red"}"#.into(),
            "nothing in a single colour",
        ),
        (
            r#"{"property": "transform", "to": "spin(3)"}"#.into(),
            "spin",
        ),
        (
            r#"{"sticky": {"layer": "lisp", "rect": [0, 0, 1, 1]}}"#.into(),
            "did you mean `list`?",
        ),
    ];
    for (animation, cause) in cases {
        let layers = format!(r#"{{"name": "list"}}, {{"name": "a", "animations": [{animation}]}}"#);
        let message = Folder::new().scene(&layers, "").unwrap_err().to_string();
        assert!(
            message.contains(":2:") && message.contains(cause),
            "{message}"
        );
    }
}
