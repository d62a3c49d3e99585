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
fn explain_tells_of_one_layer_by_its_name_or_its_place() {
    let folder = folder();
    let explain = |flags: &str| folder.run(&format!("explain scene.json {flags}"));
    let cover = explain("--layer cover").success();
    assert!(
        cover.starts_with("\"cover\"\n") && cover.contains("Its own: 10000 pixels"),
        "{cover}"
    );
    assert_eq!(explain("--layer root/1").success(), cover);

    let json: Value = serde_json::from_str(&explain("--layer root/0 --json").success()).unwrap();
    assert_eq!(
        json["layers"][0]["about"][0],
        r#"It is culled: it is hidden by "cover"."#
    );
    assert_eq!(json["culled"][0]["hidden_by"][0], "cover");

    for (name, hint) in [
        ("Covr", r#"did you mean "cover"?"#),
        ("root/3/1", r#"the children of "root" are 0 to 2"#),
        ("soft/0", r#""soft" has no children"#),
        ("xyz", "as --all lists them"),
    ] {
        let outcome = explain(&format!("--layer {name}"));
        let message = outcome.message();
        assert!(
            message.contains(name) && message.ends_with(hint),
            "{message}"
        );
    }
}

#[test]
fn the_costs_of_each_demo_s_layers_add_up_to_its_frame() {
    let mut compositor = plyfold::Compositor::new(plyfold::Options::default()).unwrap();
    // One pipeline for all is quicker to compile than the many lean ones.
    compositor.warm_up().unwrap();
    let size = plyfold::PixelSize::new(256, 144);
    for entry in plyfold_demos::CATALOG {
        let mut demo = plyfold_demos::Demo::new(entry, size, 0.2).unwrap();
        for frame in 0..4 {
            let explanation = compositor.explain(demo.tree(), size).unwrap();
            let sum: u64 = explanation.costs.iter().map(|cost| cost.pixels).sum();
            assert_eq!(
                sum, explanation.report.pixels_shaded,
                "{}, frame {frame}",
                entry.name
            );
            assert!(frame > 0 || sum > 0, "{}", entry.name);
            assert!(
                explanation.to_string().lines().count() < 100,
                "{explanation}"
            );
            demo.advance(0.05).unwrap();
        }
    }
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

#[test]
fn plan_prints_the_draw_calls_of_a_frame() {
    let folder = folder();
    let plan = |frame| -> Value {
        let printed = folder.run(&format!("plan scene.json --frame {frame}"));
        serde_json::from_str(&printed.success()).unwrap()
    };
    let draws = |plan: &Value| -> Vec<Value> {
        let passes = plan["passes"].as_array().unwrap().iter();
        passes
            .flat_map(|pass| pass["draws"].as_array().unwrap().clone())
            .collect()
    };
    let (first, second) = (plan(0), plan(1));
    assert_eq!(first["damage"], serde_json::json!([[0, 0, 200, 100]]));
    assert_eq!(first["uploads"][0]["bytes"], 6 * 4 * 4);
    assert_eq!([draws(&first).len(), draws(&second).len()], [4, 1]);
    assert_eq!(second["uploads"], serde_json::json!([]));
    assert_eq!(plan(2), Value::Null);
}
