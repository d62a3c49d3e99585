//! `plyfold diff`.

use image::{Rgba, RgbaImage};

use crate::Folder;

/// Two pixels differ, by 3 and by 40, and one in a colour that does not show.
fn pictures() -> Folder {
    let (folder, mut picture) = (
        Folder::with(&[]),
        RgbaImage::from_pixel(4, 3, Rgba([100, 100, 100, 255])),
    );
    picture[(0, 0)] = Rgba([0, 0, 0, 0]);
    picture.save(folder.path("a.png")).unwrap();
    picture[(0, 0)] = Rgba([255, 0, 0, 0]);
    picture[(1, 1)][0] = 103;
    picture[(3, 2)][2] = 60;
    picture.save(folder.path("b.png")).unwrap();
    folder
}

#[test]
fn the_status_follows_the_tolerance_and_the_count() {
    let folder = pictures();
    assert_eq!(
        folder.run("diff a.png a.png").success(),
        "0 of 12 pixels differ by more than 0\n"
    );
    let outcome = folder.run("diff a.png b.png");
    assert_eq!(
        outcome.stdout,
        "2 of 12 pixels differ by more than 0; the largest difference is 40, at (3, 2)\n"
    );
    let flags = [
        "-t 0",
        "-t 39",
        "-t 40",
        "--max-pixels 1",
        "--max-pixels 2",
        "-t 3 --max-pixels 1",
    ];
    assert_eq!(
        flags.map(|flags| folder.run(&format!("diff a.png b.png {flags}")).status),
        [1, 1, 0, 1, 0, 0]
    );
}

#[test]
fn the_output_marks_what_differs() {
    let folder = pictures();
    assert_eq!(folder.run("diff a.png b.png -t 3 -o diff.png").status, 1);
    let marked = folder.picture("diff.png");
    let red: Vec<_> = marked
        .enumerate_pixels()
        .filter(|(.., pixel)| pixel[0] != pixel[1])
        .map(|(x, y, _)| (x, y))
        .collect();
    assert_eq!(red, [(3, 2)]);
}

#[test]
fn other_sizes_differ_and_trouble_is_told_apart() {
    let folder = pictures();
    RgbaImage::new(3, 4).save(folder.path("tall.png")).unwrap();
    let outcome = folder.run("diff a.png tall.png");
    assert_eq!(
        (outcome.status, &*outcome.stdout),
        (1, "the sizes differ: 4 × 3 and 3 × 4\n")
    );
    for (arguments, named) in [
        ("diff a.png gone.png", "gone.png"),
        ("diff a.png b.png -o ./b.png", "b.png"),
    ] {
        let outcome = folder.run(arguments);
        assert!(
            outcome.status == 2 && outcome.stderr.contains(named),
            "{}",
            outcome.stderr
        );
    }
}
