//! Caps, joins and dashes, in and out.

use plyfold_geometry::Color;
use plyfold_scene::Scene;
use plyfold_tree::{Content, Dashes, LineCap, LineJoin, Path, PathContent, Stroke};

use crate::capture::Recording;
use crate::{Folder, descendants, first_layer};

const LINE: &str = "M2 2L20.000000001 4A9 9 0 0 1 4 20";

fn line(stroke_fields: &str) -> String {
    format!(
        r#"{{"name": "line", "path": "{LINE}", "stroke": {{"color": "black", "width": 3, {stroke_fields}}}}}"#
    )
}

fn content(scene: &Scene) -> &PathContent {
    match &first_layer(scene).content {
        Content::Path(content) => content,
        other => panic!("{other:?} is no path"),
    }
}

#[test]
fn every_field_of_a_stroke_is_read_and_captured() {
    let fields = r#""cap": "Square", "join": "bevel", "miterLimit": 1.5, "dash": [4, 0, 2.5], "dash_offset": -1"#;
    let scene = Folder::new().scene(&line(fields), "").unwrap();
    let stroke = Stroke::new(Color::BLACK, 3.0)
        .with_cap(LineCap::Square)
        .with_join(LineJoin::Bevel)
        .with_miter_limit(1.5);
    let expected = PathContent::new(Path::from_svg(LINE).unwrap())
        .with_stroke(stroke)
        .with_dashes(Dashes::new([4.0, 0.0, 2.5]).with_offset(-1.0));
    assert_eq!(content(&scene), &expected);

    let mut recording = Recording::new();
    recording.record(scene.tree());
    assert_eq!(content(&recording.replay()), &expected);
}

#[test]
fn a_capture_leaves_out_the_defaults() {
    let fields =
        r#""cap": "butt", "join": "miter", "miter_limit": 4, "dash": null, "dash_offset": 2"#;
    let mut recording = Recording::new();
    recording.record(Folder::new().scene(&line(fields), "").unwrap().tree());
    let text = recording.check_replay();
    assert!(text.contains(r#""width": 3}"#), "{text}");
}

#[test]
fn a_bad_stroke_is_named_with_its_cause() {
    let cases = [
        (
            r#""cap": "flat""#,
            "`cap` must be one of butt, round, square",
        ),
        (r#""join": "mitre""#, "did you mean `miter`?"),
        (
            r#""miter_limit": 0.5"#,
            "`miter_limit` must be 1 or more, not 0.5",
        ),
        (
            r#""dash": "4 2""#,
            "`dash` must be a list of lengths such as [4, 2]",
        ),
        (r#""dash": [4, -2]"#, "`dash` must be 0 or more, not -2"),
        (r#""dash_offset": "1px""#, "`dash_offset` must be a number"),
        (r#""stroke-dasharray": [1]"#, "did you mean `dash`?"),
        (r#""lineCap": "round""#, "did you mean `cap`?"),
    ];
    let folder = Folder::new();
    for (fields, cause) in cases {
        let error = folder.scene(&line(fields), "").unwrap_err();
        assert_eq!(error.layer(), Some("\"line\""), "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn layers_with_the_same_data_hold_one_path() {
    let marker = r#"{"path": "M0 0H2V2Z", "fill": "red"}"#;
    let scene = Folder::new().scene(&[marker; 50].join(","), "").unwrap();
    let (tree, shared) = (scene.tree(), content(&scene).path.id());
    let holders = descendants(tree, tree.root()).into_iter().filter(|&id| {
        matches!(&tree.layer(id).unwrap().content, Content::Path(it) if it.path.id() == shared)
    });
    assert_eq!(holders.count(), 50);
}
