//! Whole studies, through the public interface.

use plyfold::{
    Color, Experiment, Layer, Occluder, OcclusionPolicy, Options, PixelSize, Transform, Tree, rect,
};
use serde_json::{Value, json};

use crate::{Generated, Metric, Setup, Study, Subject, Variant};

/// An opaque square that slides over an opaque sheet.
fn slide() -> Subject {
    let make = || {
        let mut tree = Tree::new();
        let square = |color, side| Layer::color(color, rect(0.0, 0.0, side, side));
        tree.insert(tree.root(), square(Color::hex(0x3366cc), 128.0))?;
        let card = tree.insert(tree.root(), square(Color::BLACK, 100.0))?;
        Ok(Generated::new(tree, move |tree, frame| {
            Ok(tree.set_transform(card, Transform::translate(frame as f64, 0.0))?)
        }))
    };
    Subject::from_code("slide", PixelSize::splat(128), 4, make).unwrap()
}

#[derive(Debug)]
struct NoOccluder;

impl OcclusionPolicy for NoOccluder {
    fn accepts(&self, _: &Occluder) -> bool {
        false
    }
}

#[test]
fn an_experiment_is_measured_in_every_round_and_every_format() {
    let experiment = Experiment::default().with_occlusion(NoOccluder);
    let mut options = Options::default();
    options.damage = false;
    let variants = [
        Variant::new("usual"),
        Variant::new("blind").with_experiment(experiment),
        Variant::new("whole").with_options(options),
    ];
    let study = Study::new(variants, [slide()]).with_metrics([Metric::DAMAGED_PIXELS]);
    let results = study.with_title("<A>").run().unwrap();
    assert!(results.pictures_agree());

    let runs = results.scenes()[0].runs();
    let totals = |run: usize, metric| runs[run].totals(metric).collect::<Vec<_>>();
    let damaged = 4.0 * 101.0 * 100.0;
    assert_eq!(totals(0, Metric::DAMAGED_PIXELS), [damaged; 3]);
    assert_eq!(totals(0, Metric::PIXELS_SHADED), [damaged; 3]);
    // The part of the sheet that is behind the square, and all the background.
    let hidden = 4.0 * 100.0 * 100.0 + damaged;
    assert_eq!(totals(1, Metric::PIXELS_SHADED), [damaged + hidden; 3]);
    assert_eq!(
        results.summary_to_markdown().lines().collect::<Vec<_>>(),
        [
            "| Scene | Variant | Damaged megapixels |",
            "|-------|---------|--------------------|",
            "| slide | usual   |             0.0404 |",
            "|       | blind   |             × 1.00 |",
            "|       | whole   |             × 1.62 |",
        ]
    );

    let folder = tempfile::tempdir().unwrap();
    results.save(folder.path().join("new")).unwrap();
    let read = |kind| std::fs::read_to_string(folder.path().join(format!("new/results.{kind}")));
    let [json, csv, html, markdown] = ["json", "csv", "html", "md"].map(|it| read(it).unwrap());
    let json: Value = serde_json::from_str(&json).unwrap();
    let whole = &json["scenes"][0]["combinations"][2];
    assert_eq!(whole["name"], "whole");
    assert_eq!(whole["switches"], json!({"damage": "off"}));
    let time = ["low", "value", "high"].map(|key| whole["totals"]["cpu_ms"]["ratio"][key].as_f64());
    assert!(Some(0.0) < time[0] && time.is_sorted(), "{time:?}");
    assert!(csv.starts_with("scene,damage,variant,") && csv.contains("\nslide,on,blind,"));
    assert!(html.contains("<h1>&lt;A&gt;</h1>") && markdown.starts_with("# \\<A>\n"));
}

#[test]
fn a_budget_that_triples_the_uploads_shows_it_though_most_frames_upload_nothing() {
    // 20 pages of 6 photos: more than three times round an album of 9 MiB.
    let setup = Setup::default().with_size(PixelSize::new(768, 300));
    let album = Subject::open("slideshow", setup.with_count(36)).unwrap();
    let variants = [
        Variant::new("ample"),
        Variant::new("tight")
            .with_switch("texture-budget", "4")
            .unwrap(),
    ];
    let results = Study::new(variants, [album]).with_rounds(1).run().unwrap();
    let (scene, uploads) = (&results.scenes()[0], Metric::UPLOADED_BYTES);
    assert_eq!(scene.ratio_of_medians(1, uploads), Some(1.0));
    let ratio = scene.ratio(1, uploads).unwrap().value;
    assert!(ratio > 3.0, "{ratio}");
    let (text, cell) = (results.to_text(), format!(" {ratio:.2}"));
    let mut rows = text.lines().skip_while(|row| !row.contains("Uploaded"));
    assert!(rows.nth(1).unwrap().ends_with(&cell), "{text}");
}

#[test]
fn a_study_says_what_it_lacks_and_where_it_failed() {
    let study = || Study::new([Variant::new("usual")], [slide()]);
    let mut huge = slide();
    huge.resize(PixelSize::splat(1 << 20), 1.0).unwrap();
    let cases = [
        (Study::new([], [slide()]), "at least one variant"),
        (Study::new([Variant::new("usual")], []), "one subject"),
        (study().with_rounds(0), "at least one round"),
        (study().with_frames(0), "at least one frame"),
        (study().with_metrics([]), "at least one metric"),
        (
            Study::new([Variant::new("usual")], [huge]),
            "slide, usual, frame 0",
        ),
    ];
    for (study, expected) in cases {
        let message = study.run().unwrap_err().to_string();
        assert!(message.ends_with(expected), "{message}");
    }
}
