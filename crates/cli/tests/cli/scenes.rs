//! Names and sizes in place of scene files, and `plyfold corpus`.

use plyfold_lab::CORPUS;

use crate::Folder;

/// Its right half is blue.
const HALVES: &str =
    r##"{"version": 1, "size": [8, 4], "layers": [{"color": "#00f", "rect": [4, 0, 4, 4]}]}"##;

#[test]
fn a_demo_by_name_is_the_picture_that_demo_draws() {
    let folder = Folder::with(&[]);
    for command in [
        "demo churn --size 96x54 --frames 3 -o demo.png",
        "render churn --size 96x54 --frame 2 -o render.png",
        "explain churn --size 96x54 --frame 2",
    ] {
        folder.run(command).success();
    }
    assert_eq!(folder.picture("render.png").dimensions(), (96, 54));
    assert!(folder.picture("render.png") == folder.picture("demo.png"));
}

#[test]
fn a_file_wins_over_a_name_and_a_size_does_not_scale_it() {
    let folder = Folder::with(&[("cards", HALVES)]);
    let command = "render cards --size 6x9 --renderer reference -o out.png";
    folder.run(command).success();
    let picture = folder.picture("out.png");
    assert_eq!(picture.dimensions(), (6, 9));
    let is_blue = |(x, y)| picture.get_pixel(x, y).0 == [0, 0, 255, 255];
    assert_eq!([(3, 0), (4, 3), (4, 4)].map(is_blue), [false, true, false]);
}

#[test]
fn a_wrong_name_or_setup_is_explained() {
    let folder = Folder::with(&[("halves.json", HALVES)]);
    let cases = [
        (
            "ocluders",
            "the nearest name is `occluders`; the demos are ",
        ),
        ("xyz", "of the corpus; the demos are desktop, "),
        ("hard", "it is a group, so name one of grid, "),
        ("lights --frame 61", "lights: there is no frame 61"),
        (
            "lights --count 0",
            "cannot have 0 lights: it takes from 1 to",
        ),
        ("slideshow --count 99999999", "cannot have 99999999 photos"),
        ("halves.json --seed 2", "not for files or demos"),
    ];
    for (arguments, expected) in cases {
        let outcome = folder.run(&format!("render {arguments} -o out.png"));
        assert!(outcome.message().contains(expected), "{}", outcome.stderr);
    }
    assert_eq!(folder.names(), ["halves.json"]);
}

#[test]
fn the_corpus_is_listed_and_its_files_replay_to_the_same_pixels() {
    let folder = Folder::with(&[]);
    let list = folder.run("corpus").success();
    assert_eq!(list.lines().count(), 1 + CORPUS.len());
    let hard = folder.run("corpus hard").success();
    assert!(hard.contains("occluders") && !hard.contains("everyday"));

    let setup = "--size 160x90 --seed 5 --count 8";
    for command in [
        format!("corpus windows virtual-list {setup} -o made"),
        format!("render virtual-list {setup} --frame 60 -o named.png"),
        "render made/virtual-list.json --frame 60 -o read.png".to_owned(),
    ] {
        folder.run(&command).success();
    }
    assert!(folder.picture("named.png") == folder.picture("read.png"));
    assert!(folder.path("made/windows.json").is_file());
}
