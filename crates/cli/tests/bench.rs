//! `plyfold bench`, run as a user would.

use std::fs;
use std::path::Path;
use std::process::Command;

use plyfold_lab::{CORPUS, Group};
use serde_json::{Value, json};

/// A red square that slides over a blue one.
const SLIDE: &str = r##"{
    "version": 1, "size": [32, 32],
    "layers": [
        {"color": "#00f", "rect": [0, 0, 32, 32]},
        {"name": "red", "color": "#f008", "rect": [0, 0, 8, 8]}
    ],
    "frames": [
        [{"layer": "red", "set": {"transform": [1, 0, 0, 1, 1, 0]}}],
        [{"layer": "red", "set": {"transform": [1, 0, 0, 1, 2, 0]}}],
        [{"layer": "red", "set": {"transform": [1, 0, 0, 1, 3, 0]}}]
    ]
}"##;

/// A translucent group of many translucent colours, some of which round otherwise once they go
/// through a view.
fn rounding(layer_name: &str) -> String {
    let stripe = |x: u32| json!({"color": format!("#{:06x}{:02x}", x * 0x03_05_07, 60 + x), "rect": [2 * x, 0, 1, 4]});
    let group = json!({"name": layer_name, "opacity": 0.7, "layers": (0..16).map(stripe).collect::<Value>()});
    json!({"version": 1, "size": [32, 4], "layers": [group]}).to_string()
}

struct Folder(tempfile::TempDir);

struct Outcome {
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    #[track_caller]
    fn bench(&self, arguments: &str, status: i32) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plyfold"));
        let output = command
            .arg("bench")
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{stdout}{stderr}");
        Outcome { stdout, stderr }
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }
}

#[test]
fn every_combination_is_measured_against_the_first() {
    let folder = Folder::with(&[("slide.json", SLIDE)]);
    let outcome = folder.bench(
        "slide.json --vary occlusion=off,cpu --vary damage=off,on --json out.json --csv out.csv",
        0,
    );
    assert!(
        outcome.stdout.contains("slide.json: 32 × 32, 3 frames"),
        "{}",
        outcome.stdout
    );
    assert!(
        outcome.stdout.contains("occlusion=cpu damage=off")
            && outcome.stdout.contains("The pictures agree")
    );
    assert!(
        !outcome.stderr.contains("left"),
        "a progress bar went into a pipe: {}",
        outcome.stderr
    );

    let results = folder.json("out.json");
    let runs = results["scenes"][0]["combinations"].as_array().unwrap();
    let switches = [["off", "off"], ["off", "on"], ["cpu", "off"], ["cpu", "on"]];
    assert_eq!(runs.len(), switches.len());
    for (run, [occlusion, damage]) in runs.iter().zip(switches) {
        assert_eq!(
            run["switches"],
            json!({"occlusion": occlusion, "damage": damage})
        );
        let pixels = if damage == "on" {
            9.0 * 8.0
        } else {
            32.0 * 32.0
        };
        let expected =
            json!({"median": pixels, "q1": pixels, "q3": pixels, "ratio": pixels / 1024.0});
        assert_eq!(run["figures"]["damaged_pixels"], expected);
        let time = |figure: &str, key: &str| run["figures"][figure][key].as_f64().unwrap();
        assert!(0.0 < time("cpu_ms", "q1") && time("cpu_ms", "q3") <= time("frame_ms", "q3"));
    }
    assert_eq!(results["pictures_agree"], true);

    let csv = folder.read("out.csv");
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let column = |name| rows[0].iter().position(|&title| title == name).unwrap();
    assert!(
        rows.len() == 5 && rows.iter().all(|row| row.len() == rows[0].len()),
        "{csv}"
    );
    assert_eq!(
        ["scene", "occlusion", "damage", "damaged_pixels"].map(|name| rows[2][column(name)]),
        ["slide.json", "off", "on", "72"]
    );
}

#[test]
fn a_scene_without_frames_is_redrawn_and_several_scenes_have_a_mean() {
    let folder = Folder::with(&[("slide.json", SLIDE), ("still.json", &rounding("group"))]);
    let arguments =
        "still.json slide.json --vary Batching --frames 2 --rounds 1 --atlas slab --json out.json";
    let printed = folder.bench(arguments, 0).stdout;
    for part in [
        "32 × 4, 2 full redraws",
        "32 × 32, 2 frames",
        "geometric means",
        "Every row has atlas=slab.",
    ] {
        assert!(printed.contains(part), "{part} is not in {printed}");
    }
    let results = folder.json("out.json");
    let draws =
        |scene: usize| &results["scenes"][scene]["combinations"][1]["figures"]["draw_calls"];
    assert!(draws(0)["median"].as_f64().unwrap() >= 16.0);
    let product: f64 = (0..2)
        .map(|scene| draws(scene)["ratio"].as_f64().unwrap())
        .product();
    let mean = results["geometric_means"][1]["ratios"]["draw_calls"]
        .as_f64()
        .unwrap();
    assert!((mean - product.sqrt()).abs() < 1e-9, "{mean}");
}

#[test]
fn a_demo_stands_for_a_scene_unless_a_file_has_its_name() {
    let printed = Folder::with(&[])
        .bench("cards --vary runs=on,off --frames 1 --rounds 1", 0)
        .stdout;
    assert!(
        printed.contains("cards: 1280 × 720, 1 frame\n"),
        "{printed}"
    );
    assert!(
        Folder::with(&[("cards", SLIDE)])
            .bench("cards", 0)
            .stdout
            .contains("cards: 32 × 32")
    );
}

#[test]
fn pictures_that_differ_fail_the_run_and_are_still_reported() {
    let folder = Folder::with(&[("scene.json", &rounding("group"))]);
    let arguments = "scene.json --vary skip-views --frames 1 --rounds 1 --json out.json";
    folder.bench(arguments, 0);
    let printed = folder
        .bench(&format!("{arguments} --tolerance 0"), 1)
        .stdout;
    assert!(
        printed.contains("scene.json: skip-views=off differs by ")
            && printed.contains("in layer \"group\""),
        "{printed}"
    );
    let results = folder.json("out.json");
    let agrees = |index: usize| &results["scenes"][0]["combinations"][index]["pictures"]["agree"];
    assert_eq!(
        [&results["pictures_agree"], agrees(0), agrees(1)],
        [false, true, false]
    );
}

#[test]
#[cfg(unix)]
fn names_stay_text() {
    let (scene, layer) = ("=<img>&,\u{1b}.json", "@\"</p><script>\n");
    let folder = Folder::with(&[(scene, &rounding(layer))]);
    let outputs = "--json out.json --csv out.csv --html out.html";
    let printed = folder
        .bench(
            &format!("{scene} --vary skip-views --frames 1 --tolerance 0 {outputs}"),
            1,
        )
        .stdout;
    assert!(!printed.contains('\u{1b}'));

    let results = &folder.json("out.json")["scenes"][0];
    assert_eq!(
        [
            &results["scene"],
            &results["combinations"][1]["pictures"]["at"]["layer"]
        ],
        [scene, layer]
    );
    let csv = folder.read("out.csv");
    let row = csv.lines().nth(2).unwrap();
    assert!(
        row.starts_with(r#""'=<img>&,\u{1b}.json",off,"#)
            && row.ends_with(r#","'@""</p><script>\n""#),
        "{row}"
    );
    let page = folder.read("out.html");
    assert!(
        page.contains(r"<title>=&lt;img&gt;&amp;,\u{1b}.json</title>")
            && page.contains("&lt;/p&gt;&lt;script&gt;")
    );
    assert!(
        page.contains("<svg")
            && ["<img", "<script", "<link", "src=", "href=", "url("]
                .iter()
                .all(|load| !page.contains(load))
    );
}

#[test]
fn a_mistake_is_explained_before_anything_is_measured_or_written() {
    let folder = Folder::with(&[("slide.json", SLIDE), ("broken.json", "{")]);
    let many = "--vary atlas --vary constants --vary occlusion --vary look-back --vary runs --vary index --vary damage";
    let cases = [
        (
            "--vary oclusion=off",
            "the switches are occlusion, batching",
        ),
        ("--vary occlusion=cpu,gpu", "takes cpu, depth, off"),
        ("--vary occlusion=", "takes cpu, depth, off"),
        ("--vary look-back=far", "a whole number of passes"),
        ("--vary runs=on --vary runs=off", "`runs` is varied twice"),
        ("--vary runs --runs off", "`runs` is both varied and set"),
        (many, "the limit is 1024"),
        ("--rounds 0", "0 is not in 1.."),
        ("desktp", "the demos are desktop, "),
        ("missing.json", "missing.json"),
        ("broken.json", "broken.json"),
        ("--html ./slide.json", "already reads or writes it"),
        ("--profile-out out.json", "already reads or writes it"),
        ("--show pixels", "pixels_shaded"),
        ("--html out.json", "already reads or writes it"),
        ("--csv no/out.csv", "its folder does not exist"),
    ];
    for (mistake, explanation) in cases {
        let outcome = folder.bench(&format!("--json out.json slide.json {mistake}"), 2);
        assert!(
            outcome.stderr.contains(explanation) && outcome.stdout.is_empty(),
            "{mistake}: {}",
            outcome.stderr
        );
    }
    assert_eq!(
        (folder.file_count(), &*folder.read("slide.json")),
        (2, SLIDE)
    );
}

#[test]
fn an_image_of_a_scene_is_not_overwritten() {
    let scene =
        r#"{"version": 1, "size": [4, 4], "layers": [{"image": "dot.png", "rect": [0, 0, 4, 4]}]}"#;
    let folder = Folder::with(&[("scene.json", scene)]);
    image::RgbaImage::new(1, 1)
        .save(folder.0.path().join("dot.png"))
        .unwrap();
    assert!(
        folder
            .bench("scene.json --csv dot.png", 2)
            .stderr
            .contains("already reads or writes it")
    );
}

#[test]
fn a_folder_and_a_group_stand_for_their_scenes() {
    let folder = Folder::with(&[("b.json", SLIDE), ("a.json", SLIDE), ("notes.txt", "")]);
    let small = "--size 32x18 --count 1 --seed 9 --frames 1 --rounds 1";
    let outputs = "--show items,views --json out.txt --markdown out.md";
    folder.bench(&format!(". everyday {small} {outputs}"), 0);
    let results = folder.json("out.txt");
    let scenes = results["scenes"].as_array().unwrap();
    let everyday = CORPUS.iter().filter(|it| it.group == Group::Everyday);
    let files = ["a.json", "b.json"].map(|name| Path::new(".").join(name));
    let files = files.iter().map(|path| path.to_str().unwrap());
    assert_eq!(
        Vec::from_iter(scenes.iter().map(|scene| &scene["scene"])),
        Vec::from_iter(files.chain(everyday.map(|it| it.name)))
    );
    assert!(scenes.iter().all(|scene| scene["size"] == json!([32, 18])));
    assert!(scenes[0]["seed"].is_null() && scenes[2]["seed"] == 9);
    assert!(folder.read("out.md").contains("| Items | Views |"));

    let refusal = Folder::with(&[]).bench(".", 2).stderr;
    assert!(refusal.contains(". holds no scene file"), "{refusal}");
}
