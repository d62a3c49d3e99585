//! `explain`, and the flags of `render` that look into the compositor.

use serde_json::Value;

use crate::Folder;

const SCENE: &str = r##"{
    "version": 1, "size": [200, 100],
    "layers": [
        { "name": "line\nbreak", "color": "#f00", "rect": [10, 10, 50, 50] },
        { "name": "cover", "color": "#00f", "rect": [0, 0, 100, 100] },
        { "name": "soft", "image": "dot.png", "rect": [120, 20, 40, 40], "filters": [{ "blur": 3 }] }
    ],
    "frames": [[{ "layer": "soft", "set": { "opacity": 0.5 } }], []]
}"##;

fn folder() -> Folder {
    let folder = Folder::with(&[("scene.json", SCENE)]);
    image::RgbaImage::from_fn(6, 4, |x, y| [40 * x as u8, 60 * y as u8, 0, 255].into())
        .save(folder.path("dot.png"))
        .unwrap();
    folder
}

#[test]
fn explain_has_a_reason_for_each_draw_call_of_the_frame() {
    let folder = folder();
    folder
        .run("render scene.json -o out.png --frame 2 --stats stats.json")
        .success();
    let stats: Value =
        serde_json::from_slice(&std::fs::read(folder.path("stats.json")).unwrap()).unwrap();
    for (frame, calls) in [4, 1, 0].into_iter().enumerate() {
        let json: Value = serde_json::from_str(
            &folder
                .run(&format!("explain scene.json --json --frame {frame}"))
                .success(),
        )
        .unwrap();
        let draws = json["draws"].as_array().unwrap();
        assert_eq!(
            (draws.len(), &stats[frame]["draw_calls"]),
            (calls, &calls.into()),
            "{json:#}"
        );
        assert!(draws.iter().all(|draw| {
            draw["reason"]
                .as_str()
                .is_some_and(|reason| !reason.is_empty())
        }));
    }
    assert!(
        folder
            .run("explain scene.json")
            .success()
            .contains(r#"  "line\nbreak": it is hidden by "cover""#)
    );
    assert!(
        folder
            .run("explain scene.json --frame 3")
            .message()
            .ends_with("the scene has frames 0 to 2")
    );
}

#[test]
fn each_debug_view_is_a_picture_of_its_own() {
    let folder = folder();
    let mut pictures = Vec::new();
    for view in ["batches", "overdraw", "damage", "views", "culled", "atlas"] {
        folder
            .run(&format!("render scene.json -o out.png --debug {view}"))
            .success();
        let picture = folder.picture("out.png");
        assert!(
            picture.dimensions() == (200, 100) && !pictures.contains(&picture),
            "{view}"
        );
        pictures.push(picture);
    }
    assert!(
        folder
            .run("render scene.json -o out.png --debug heat")
            .stderr
            .contains("batches, overdraw, damage")
    );
    assert!(
        folder
            .run("render scene.json -o a.png --debug views --renderer reference")
            .message()
            .contains("--renderer gpu")
    );
}

#[test]
fn the_atlas_is_dumped_and_its_trace_replays() {
    let folder = folder();
    folder
        .run("render scene.json -o out.png --dump-atlas pages --record-trace uses.txt")
        .success();
    assert_eq!(
        folder.names_in("pages"),
        ["atlas-0-rgba-0.png", "atlas-0-rgba-0.svg"]
    );
    assert_eq!(
        folder
            .picture("pages/atlas-0-rgba-0.png")
            .pixels()
            .filter(|texel| texel[3] == 255)
            .count(),
        24
    );
    let replay: Value = serde_json::from_str(
        &folder
            .run("atlas replay uses.txt --size 64 --json")
            .success(),
    )
    .unwrap();
    assert_eq!(replay["uploaded_texels"], 24);
}
