//! Each refusal names the place and the cause.

use plyfold_scene::{SceneErrorKind, limits};

use crate::Folder;

#[test]
fn a_bad_layer_is_named_with_its_line() {
    let cases = [
        (
            r#""colour": "red""#,
            "a layer has no field `colour`; did you mean `color`?",
        ),
        (
            r#""blend": "multiplie""#,
            "not \"multiplie\"; did you mean `multiply`?",
        ),
        (
            r#""children": []"#,
            "a layer has no field `children`; did you mean `layers`?",
        ),
        (r#""mixBlendMode": "hue""#, "did you mean `blend`?"),
        (r#""radius": 4"#, "did you mean `clip.radius`?"),
        (
            r#""remarks": "new""#,
            "a layer has no field `remarks`; it may have name, about,",
        ),
        (
            r#""color": "Bleu", "rect": [0, 0, 1, 1]"#,
            "not \"Bleu\"; did you mean `blue`?",
        ),
        (
            r#""color": "light blue", "rect": [0, 0, 1, 1]"#,
            "did you mean `lightblue`?",
        ),
        (
            r#""color": "0x3366CC", "rect": [0, 0, 1, 1]"#,
            "did you mean `#3366cc`?",
        ),
        (
            r#""image": "art/b.pgn", "rect": [0, 0, 1, 1]"#,
            "did you mean `b.png`?",
        ),
        (
            r#""image": "", "rect": [0, 0, 1, 1]"#,
            "`image` names no file",
        ),
        (r#""opacity": 50"#, "`opacity` must be from 0 to 1, not 50"),
        (r#""opacity": "1""#, "`opacity` must be a number, not \"1\""),
        (r#""opacity": 1, "opacity": 0"#, "`opacity` is given twice"),
        (
            r#""transform": [1, 0, 0]"#,
            "`transform` must be a list of 6 or 16 numbers, not a list of 3",
        ),
        (r#""color": "red""#, "`color` needs `rect` beside it"),
        (
            r##""color": "#12", "rect": [0, 0, 1, 1]"##,
            "`color` must be a colour",
        ),
        (
            r#""color": "red", "rect": [0, 0, -1, 1]"#,
            "`rect` has the negative size -1 × 1",
        ),
        (
            r#""color": "red", "image": "art/b.png""#,
            "both `color` and `image`",
        ),
        (r#""fill": "red""#, "`fill` needs `path` beside it"),
        (r#""path": "M0 0 Q""#, "bad path data"),
        (r#""clip": {"radius": 2}"#, "a clip has either `rect`"),
        (
            r#""backdrop_filters": [{"blur": 1}]"#,
            "`backdrop_filters` need a `clip`",
        ),
        (
            r#""filters": [{"blur": 1, "sepia": 1}]"#,
            "a filter has exactly one field",
        ),
        (
            r#""filters": [{"drop_shadow": {"blur": -1}}]"#,
            "`blur` must be 0 or more, not -1",
        ),
        (
            r#""masks": [{"image": "art", "rect": [0, 0, 1, 1]}]"#,
            "not a regular file",
        ),
        (
            r#""image": "clip.y4m", "rect": [0, 0, 1, 1]"#,
            "clip.y4m: not a PNG, JPEG",
        ),
        (
            r#""video": "clip.y4m", "frame": 2, "rect": [0, 0, 1, 1]"#,
            "clip.y4m has frames 0 to 1",
        ),
        (
            r#""tree": "tab", "rect": [0, 0, 1, 1]"#,
            "`trees` has no tree \"tab\"",
        ),
    ];
    let folder = Folder::new();
    for (fields, cause) in cases {
        let error = folder
            .scene(&format!(r#"{{{fields}, "name": "card"}}"#), "")
            .unwrap_err();
        assert_eq!(
            (error.position().unwrap().0, error.layer()),
            (2, Some("\"card\"")),
            "{error}"
        );
        assert!(error.cause().contains(cause), "{error}");
    }
    let error = folder
        .scene(r#"{"name": "card", "layers": [{}, {"layers": [7]}]}"#, "")
        .unwrap_err();
    assert!(
        error.to_string().ends_with(
            ":2:45: layer \"card\".layers[1].layers[0]: a layer must be an object, not 7"
        ),
        "{error}"
    );
}

#[test]
fn a_bad_edit_of_a_later_frame_is_found_at_load() {
    let cases = [
        (
            r#"{"layer": "crad", "remove": true}"#,
            "no layer has the name \"crad\" at this point; did you mean `card`?",
        ),
        (
            r#"{"layer": "card", "remove": true}, {"layer": "dot", "set": {}}"#,
            "no layer has the name \"dot\"",
        ),
        (
            r#"{"layer": "card", "set": {"opacity": -1}}"#,
            "`opacity` must be from 0 to 1, not -1",
        ),
        (
            r#"{"layer": "card", "insert": {}, "at": 2}"#,
            "`at` must be from 0 to 1",
        ),
        (
            r#"{"insert": {"name": "dot"}}"#,
            "another layer already has the name \"dot\"",
        ),
        (
            r#"{"layer": "card", "move_to": "dot"}"#,
            "cannot become a child of itself or of a layer inside it",
        ),
        (r#"{"remove": true}"#, "`remove` needs `layer`"),
        (r#"{"layer": "card"}"#, "an edit has exactly one of"),
    ];
    let folder = Folder::new();
    for (edits, cause) in cases {
        let error = folder
            .scene(
                r#"{"name": "card", "layers": [{"name": "dot"}]}"#,
                &format!("[], [{edits}]"),
            )
            .unwrap_err();
        assert_eq!(
            (error.position().unwrap().0, error.frame()),
            (3, Some(2)),
            "{error}"
        );
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_bad_document_has_a_kind_and_a_position() {
    use SceneErrorKind::{Invalid, Syntax, Version};
    let cycle = br#"{"version": 1, "size": [1, 1], "trees": {"a": {"layers": [{"tree": "a", "rect": [0, 0, 1, 1]}]}}}"#;
    let cases: [(&[u8], _, _, _); 10] = [
        (
            b"",
            Syntax,
            (1, 1),
            "expected a value, found the end of the file",
        ),
        (
            b"{\r\n\"a\": 1\r\n\"b\": 2}",
            Syntax,
            (3, 1),
            "expected `,` or `}`",
        ),
        (b"[NaN]", Syntax, (1, 2), "found `NaN`"),
        (b"[1,,]", Syntax, (1, 4), "expected a value"),
        (b"{} /*", Syntax, (1, 4), "never ends"),
        (
            b"{\n\"about\": \"caf\xe9\"}",
            Syntax,
            (2, 14),
            "save it as UTF-8",
        ),
        (
            b"{\"sparkle\": 1, \"version\": 2}",
            Version,
            (1, 27),
            "of version 2, but this plyfold reads version 1",
        ),
        (b"{\"version\": 1}", Invalid, (1, 1), "a scene needs `size`"),
        (
            b"{\"version\": 1, \"size\": [1.5, 1]}",
            Invalid,
            (1, 25),
            "whole numbers from 1, not 1.5",
        ),
        (
            cycle,
            Invalid,
            (1, 68),
            "would make the tree contain itself",
        ),
    ];
    let folder = Folder::new();
    for (bytes, kind, position, cause) in cases {
        let error = folder.parse(bytes).unwrap_err();
        assert_eq!(
            (error.kind(), error.position()),
            (kind, Some(position)),
            "{error}"
        );
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn each_limit_holds_to_the_last_layer() {
    let folder = Folder::new();
    let nested = |depth: usize| {
        folder.scene(
            &("{\"layers\": [".repeat(depth) + &"]}".repeat(depth)),
            "[]",
        )
    };
    assert_eq!(
        nested(limits::DEPTH).unwrap().tree().layer_count(),
        limits::DEPTH
    );
    let refused = [
        nested(limits::DEPTH + 1),
        nested(100_000),
        folder.scene(&"{},".repeat(limits::LAYERS), r#"[{"insert": {}}]"#),
        folder.scene(
            &format!(
                r#"{{"filters": [{}]}}"#,
                r#"{"blur": 1},"#.repeat(limits::EFFECTS + 1)
            ),
            "",
        ),
        folder.scene(
            &format!(
                r#"{{"path": "M0 0{}"}}"#,
                "h1".repeat(plyfold_tree::Path::MAX_SEGMENTS)
            ),
            "",
        ),
        folder.scene(
            &format!(
                r#"{{"image": "{}", "rect": [0, 0, 1, 1]}}"#,
                "a/".repeat(limits::FILE_PATH_BYTES)
            ),
            "",
        ),
    ];
    assert_eq!(
        refused.map(|scene| scene.unwrap_err().kind()),
        [SceneErrorKind::Limit; 6]
    );
}
