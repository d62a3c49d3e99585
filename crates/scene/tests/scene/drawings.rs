//! SVG files in scenes, and as scenes.

use plyfold_geometry::PixelSize;
use plyfold_scene::{Capture, Scene, SceneErrorKind};

use crate::{Folder, pictures};

const FLAG: &str = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 1'>
    <rect id='left' width='1' height='1' fill='red'/><rect id='right' x='1' width='9' height='1' fill='blue'/></svg>";
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const WHITE: [u8; 4] = [255; 4];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("flag.svg", FLAG.as_bytes());
    folder
}

fn first_row(picture: &[u8]) -> &[[u8; 4]] {
    &picture.as_chunks().0[..4]
}

#[test]
fn a_layer_shows_a_drawing_in_its_rect_under_its_children() {
    let layer = r#"{"svg": "flag.svg", "rect": [1, 0, 2, 1], "layers": [{"color": "blue", "rect": [1, 0, 1, 4]}]}"#;
    let folder = folder();
    let mut scene = folder.scene(layer, "").unwrap();
    assert_eq!(
        first_row(&pictures(&mut scene)[0]),
        [WHITE, BLUE, BLUE, WHITE]
    );
    assert_eq!(scene.files(), [folder.path("flag.svg")]);
}

#[test]
fn edits_find_ids_and_a_new_rect_fits_it_again_in_every_playing() {
    let layer = r#"{"name": "flag", "svg": "flag.svg", "rect": [0, 0, 2, 1]}"#;
    let frames = r#"[{"layer": "left", "set": {"opacity": 0}}], [{"layer": "flag", "set": {"rect": [0, 0, 4, 2]}}]"#;
    let mut scene = folder().scene(layer, frames).unwrap();
    for _ in 0..2 {
        let pictures = pictures(&mut scene);
        let rows: Vec<_> = pictures.iter().map(|it| first_row(it)).collect();
        assert_eq!(
            rows,
            [
                [RED, BLUE, WHITE, WHITE],
                [WHITE, BLUE, WHITE, WHITE],
                [RED, RED, BLUE, BLUE]
            ]
        );
    }
}

#[test]
fn an_id_of_two_drawings_names_neither() {
    let layers =
        r#"{"svg": "flag.svg", "rect": [0, 0, 2, 1]}, {"svg": "flag.svg", "rect": [0, 0, 4, 2]}"#;
    let error = folder()
        .scene(layers, r#"[{"layer": "left", "remove": true}]"#)
        .unwrap_err();
    assert_eq!(error.cause(), "several drawings have the id \"left\"");
}

#[test]
fn a_drawing_is_a_scene_of_its_own_size_or_of_any_other() {
    let folder = folder();
    assert_eq!(
        Scene::load(folder.path("flag.svg")).unwrap().size(),
        PixelSize::new(2, 1)
    );
    let mut scene =
        Scene::load_fitted(folder.path("flag.svg"), Some(PixelSize::new(4, 2))).unwrap();
    let before = pictures(&mut scene);
    scene.restart().unwrap();
    assert_eq!(first_row(&before[0]), [RED, RED, BLUE, BLUE]);
    assert_eq!(pictures(&mut scene), before);

    let vast = folder
        .parse("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 1e6 5e5'/>")
        .unwrap();
    assert_eq!(
        (vast.size(), vast.warnings().len()),
        (PixelSize::new(8192, 4096), 1)
    );
}

#[test]
fn a_capture_of_one_needs_no_svg_file() {
    let folder = folder();
    let mut scene = folder
        .scene(r#"{"svg": "flag.svg", "rect": [0, 0, 4, 2]}"#, "")
        .unwrap();
    let mut capture = Capture::new(folder.path("captured.json"), scene.size());
    capture.record(scene.tree()).unwrap();
    capture.save().unwrap();
    let mut captured = Scene::load(folder.path("captured.json")).unwrap();
    assert_eq!(
        (pictures(&mut captured), captured.files().len()),
        (pictures(&mut scene), 0)
    );
}

#[test]
fn its_faults_and_warnings_name_both_files() {
    let folder = folder();
    folder.write("broken.svg", b"<svg>\n<g></svg>");
    let error = folder
        .scene(r#"{"svg": "broken.svg", "rect": [0, 0, 4, 4]}"#, "")
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.position()),
        (SceneErrorKind::File, Some((2, 9)))
    );
    assert!(
        error
            .cause()
            .ends_with("broken.svg:2:4: expected 'g' tag, not 'svg'"),
        "{error}"
    );

    folder.write(
        "odd.svg",
        b"<svg xmlns='http://www.w3.org/2000/svg'><foreignObject/></svg>",
    );
    let layers =
        r#"{"svg": "odd.svg", "rect": [0, 0, 4, 4]}, {"svg": "odd.svg", "rect": [0, 0, 2, 2]}"#;
    let scene = folder.scene(layers, "").unwrap();
    assert!(matches!(scene.warnings(), [only] if only.file == folder.path("odd.svg")));
}
