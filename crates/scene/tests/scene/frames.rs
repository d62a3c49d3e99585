//! What edits do.

use plyfold_geometry::{Color, rect};
use plyfold_scene::{Scene, SceneErrorKind};
use plyfold_tree::{Change, Content, ImageContent, Pixels, Sampling};

use crate::{EVERYTHING, Folder, descendants, first_layer, pictures};

fn image(scene: &Scene) -> ImageContent {
    let Content::Image(content) = first_layer(scene).content else {
        panic!("no image")
    };
    content
}

#[test]
fn a_set_replaces_only_its_fields() {
    let layer = r#"{"name": "a", "image": "art/b.png", "rect": [0, 0, 1, 1], "sampling": "nearest", "opacity": 0.5}"#;
    let sets = [
        r#""rect": [1, 1, 2, 2]"#,
        r#""image": "art/tile é.png""#,
        r#""image": "./art/b.png", "sampling": null"#,
        r#""color": "red""#,
    ];
    let frames = sets
        .map(|set| format!(r#"[{{"layer": "a", "set": {{{set}}}}}]"#))
        .join(",");
    let mut scene = Folder::new().scene(layer, &frames).unwrap();
    let (first, moved) = (image(&scene).image, rect(1.0, 1.0, 2.0, 2.0));
    scene.advance().unwrap();
    assert_eq!(
        image(&scene),
        ImageContent::new(first, moved).with_sampling(Sampling::Nearest)
    );
    scene.advance().unwrap();
    assert!(image(&scene).image != first && image(&scene).rect == moved);
    scene.advance().unwrap();
    assert_eq!(
        image(&scene),
        ImageContent::new(first, moved),
        "one file is one image"
    );
    scene.advance().unwrap();
    assert_eq!(
        first_layer(&scene).content,
        Content::Color(Color::rgb(255, 0, 0), moved)
    );
    assert_eq!(first_layer(&scene).opacity, 0.5);
}

#[test]
fn layers_come_go_and_move_in_order() {
    let frames = r#"[{"insert": {"name": "d"}}, {"layer": "a", "insert": {"name": "e"}, "at": 0}],
        [{"layer": "c", "move_to": "a", "at": 1}, {"layer": "a", "move_to": null}],
        [{"layer": "a", "set": {"name": "z", "layers": [{"name": "b"}]}}],
        [{"layer": "z", "remove": true}, {"insert": {"name": "b"}, "at": 0}]"#;
    let mut scene = Folder::new()
        .scene(
            r#"{"name": "a", "layers": [{"name": "b"}]}, {"name": "c"}"#,
            frames,
        )
        .unwrap();
    let orders = [0, 1, 2, 3, 4, 1].map(|frame| {
        scene.seek(frame).unwrap();
        let tree = scene.tree();
        descendants(tree, tree.root())
            .iter()
            .map(|&id| tree.layer(id).unwrap().name.clone().unwrap())
            .collect::<String>()
    });
    assert_eq!(orders, ["abc", "aebcd", "daecb", "dzb", "bd", "aebcd"]);
}

#[test]
fn a_restart_plays_the_same_frames() {
    let mut scene = Folder::new().parse(EVERYTHING).unwrap();
    let first = pictures(&mut scene);
    assert!(first.len() == 6 && first.windows(2).all(|pair| pair[0] != pair[1]));
    assert_eq!(scene.advance(), Ok(false));
    assert_eq!(
        scene.seek(6).unwrap_err().kind(),
        SceneErrorKind::NoSuchFrame
    );
    assert!(pictures(&mut scene) == first);
}

#[test]
fn moving_and_fading_allocate_nothing() {
    let frame = r#"[{"layer": "a", "set": {"transform": [1, 0, 0, 1, 2, 2], "opacity": 0.5}}]"#;
    let mut scene = Folder::new()
        .scene(r#"{"name": "a", "filters": [{"blur": 1}]}"#, frame)
        .unwrap();
    let before = scene.tree().revision();
    assert_eq!(
        allocation_counter::measure(|| _ = scene.advance()).count_total,
        0
    );
    let layer = scene.tree().children(scene.tree().root())[0];
    assert!(
        scene
            .tree()
            .changes_since(before)
            .unwrap()
            .eq([Change::Placement(layer); 2])
    );
}

#[test]
fn a_video_plays_in_one_image_and_leaves_other_layers_alone() {
    let layers = ["a", "b"]
        .map(|name| format!(r#"{{"name": "{name}", "video": "clip.y4m", "rect": [0, 0, 2, 2]}}"#));
    let sets = [
        r#""frame": 1"#,
        r#""rect": [0, 0, 4, 4]"#,
        r#""frame": null"#,
    ];
    let frames = sets.map(|set| format!(r#"[{{"layer": "a", "set": {{{set}}}}}]"#));
    let mut scene = Folder::new()
        .scene(&layers.join(","), &frames.join(","))
        .unwrap();
    let shared = image(&scene).image;
    let shown = [1, 2, 3].map(|frame| {
        scene.seek(frame).unwrap();
        let luma = |id| match scene.tree().image(id).unwrap().pixels() {
            Pixels::Video(video) => video.planes[0][0],
            other => panic!("{other:?}"),
        };
        assert_eq!(luma(shared), 0x10);
        (image(&scene).image, luma(image(&scene).image))
    });
    assert_eq!(shown, [0x51, 0x51, 0x10].map(|luma| (shown[0].0, luma)));
}
