//! `plyfold render`.

use serde_json::Value;

use crate::Folder;

const SLIDE: &str = r##"{"version": 1, "size": [8, 4], "background": "#0000",
  "layers": [{"name": "box", "color": "#ff0000", "rect": [0, 0, 2, 4]}],
  "frames": [[{"layer": "box", "set": {"transform": [1, 0, 0, 1, 4, 0], "opacity": 0.2}}], []]}"##;

pub(crate) fn scene_of(layers: &str) -> String {
    format!("{{\"version\": 1, \"size\": [32, 32], \"layers\": [\n{layers}]}}")
}

/// Plays `SLIDE`, checks its pictures and the fields of its figures, and returns those.
fn play_slide(renderer: &str) -> Vec<Value> {
    let folder = Folder::with(&[("scene.json", SLIDE)]);
    folder
        .run(&format!(
            "render --renderer {renderer} scene.json -o first.png"
        ))
        .success();
    folder
        .run(&format!(
            "render scene.json --frame 2 --stats stats.json -o last.png --renderer {renderer}"
        ))
        .success();
    let samples = |name| [1, 5].map(|x| folder.picture(name)[(x, 1)].0);
    assert_eq!(samples("first.png"), [[255, 0, 0, 255], [0; 4]]);
    assert_eq!(samples("last.png"), [[0; 4], [255, 0, 0, 51]]);

    let frames: Vec<Value> =
        serde_json::from_slice(&std::fs::read(folder.path("stats.json")).unwrap()).unwrap();
    assert_eq!(frames.len(), 3);
    let counts = "draw_calls render_passes views items layers_visited pixels_shaded damaged_pixels uploaded_bytes gpu_bytes";
    for frame in &frames {
        assert!(
            counts.split(' ').all(|field| frame[field].is_u64()),
            "{frame}"
        );
        assert!(frame["cpu_ms"].as_f64().unwrap() <= frame["frame_ms"].as_f64().unwrap());
    }
    assert_eq!(frames[0]["damaged_pixels"], 32);
    frames
}

#[test]
fn the_reference_renderer_plays_frames() {
    assert!(
        play_slide("reference")
            .iter()
            .all(|frame| frame["draw_calls"] == 0)
    );
}

#[test]
fn the_reference_renderer_is_profiled_too() {
    let folder = Folder::with(&[("scene.json", SLIDE)]);
    folder
        .run("render scene.json -o out.png --renderer reference --profile-out out.puffin")
        .success();
    let recording =
        puffin::FrameView::read(&mut std::fs::File::open(folder.path("out.puffin")).unwrap())
            .unwrap();
    assert_eq!(recording.all_uniq().count(), 1);
}

#[test]
fn the_gpu_plays_frames() {
    let draw_calls: Vec<_> = play_slide("gpu")
        .iter()
        .map(|frame| frame["draw_calls"].as_u64().unwrap())
        .collect();
    assert!(matches!(draw_calls[..], [1, 1..=2, 0]), "{draw_calls:?}");
}

#[test]
fn a_bad_file_gives_one_message_and_no_output() {
    let cases = [
        (
            "{\"version\": 1,\n \"size\" [1, 1]}".to_owned(),
            "scene.json:2:9: expected `:`, found '['",
        ),
        (
            scene_of(r#"{"name": "a", "opacty": 1}"#),
            "scene.json:2:15: layer \"a\": a layer has no field `opacty`; did you mean `opacity`?",
        ),
        (
            scene_of(r#"{"name": "a", "filters": [{"blur": -2}]}"#),
            "scene.json:2:36: layer \"a\": `blur` must be 0 or more, not -2",
        ),
        (
            scene_of(r#"{"name": "a", "filters": [{"sepia": 1e999}]}"#),
            "scene.json:2:37: layer \"a\": `sepia` must be from -1e15",
        ),
        (
            scene_of(r#"{"image": "gone.png", "rect": [0, 0, 1, 1]}"#),
            "scene.json:2:11: layer layers[0]: `image` gone.png: cannot be read",
        ),
    ];
    for (text, expected) in cases {
        let folder = Folder::with(&[("scene.json", &text)]);
        let outcome = folder.run("render scene.json -o out.png --stats stats.json");
        assert!(
            outcome.message().starts_with(expected),
            "{}",
            outcome.stderr
        );
        assert_eq!(folder.names(), ["scene.json"]);
    }
    assert!(
        Folder::with(&[])
            .run("render gone.json -o out.png")
            .message()
            .starts_with("gone.json: cannot be read")
    );
}

#[test]
fn a_refusal_leaves_every_file_as_it_was() {
    let folder = Folder::with(&[("out.png", "earlier"), ("scene.json", SLIDE)]);
    let cases = [
        (
            "-o out.png --frame 3",
            "scene.json: there is no frame 3: the scene has frames 0 to 2",
        ),
        (
            "-o out.png --stats gone/stats.json",
            "gone/stats.json: cannot be written: its folder does not exist",
        ),
        ("-o .", ".: cannot be written: it is a folder"),
        ("-o new/", "new/: cannot be written: it names a folder"),
        (
            "-o new.png --dump-atlas out.png/pages",
            "out.png/pages: cannot be made a folder: out.png is a file",
        ),
        (
            "-o new.png --profile-out new.png",
            "new.png: will not be written",
        ),
        ("-o ./scene.json", "./scene.json: will not be written"),
        (
            "-o new.png --stats ./new.png",
            "new.png: will not be written",
        ),
    ];
    for (flags, expected) in cases {
        let outcome = folder.run(&format!("render scene.json --renderer reference {flags}"));
        assert!(
            outcome.message().starts_with(expected),
            "{}",
            outcome.stderr
        );
    }
    let contents: Vec<_> = folder
        .names()
        .iter()
        .map(|name| std::fs::read_to_string(folder.path(name)).unwrap())
        .collect();
    assert_eq!(contents, ["earlier", SLIDE]);
}

#[test]
fn a_picture_under_the_name_of_another_format_is_warned_of() {
    let folder = Folder::with(&[("scene.json", SLIDE)]);
    for (name, warning) in [
        (
            "out.JPG",
            "warning: out.JPG is a PNG file, whatever its name says\n",
        ),
        ("out.png", ""),
    ] {
        let outcome = folder.run(&format!("render scene.json --renderer reference -o {name}"));
        assert_eq!((outcome.status, &*outcome.stderr), (0, warning));
        assert!(
            std::fs::read(folder.path(name))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }
}

pub(crate) fn nested(depth: usize) -> String {
    let square = r##"{"color": "#00ff00", "rect": [0, 0, 16, 32]}"##;
    scene_of(&format!(
        "{}{square}{}",
        "{\"layers\": [".repeat(depth),
        "]}".repeat(depth)
    ))
}

fn draw_extremes(renderer: &str) {
    let blurred =
        scene_of(r##"{"color": "#000", "rect": [0, 0, 32, 32], "filters": [{"blur": 10000}]}"##);
    let folder = Folder::with(&[("blurred.json", &blurred), ("nested.json", &nested(1000))]);
    folder
        .run(&format!(
            "render blurred.json -o out.png --renderer {renderer}"
        ))
        .success();
    assert!(
        folder
            .picture("out.png")
            .pixels()
            .all(|pixel| pixel[0] >= 254)
    );
    folder
        .run(&format!(
            "render nested.json -o out.png --renderer {renderer}"
        ))
        .success();
    assert_eq!(
        [8, 24].map(|x| folder.picture("out.png")[(x, 8)].0),
        [[0, 255, 0, 255], [255; 4]]
    );
}

#[test]
fn the_reference_renderer_draws_a_huge_blur_and_a_thousand_nested_groups() {
    draw_extremes("reference");
}

#[test]
fn the_gpu_draws_a_huge_blur_and_a_thousand_nested_groups() {
    draw_extremes("gpu");
}
