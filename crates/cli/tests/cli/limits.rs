//! The program in little memory, and on a full disk.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::render::{nested, scene_of};
use crate::{Folder, Outcome};

const HALF_A_GIB: &str = "ulimit -v 524288";

/// Runs the program in a shell, after `setup`.
fn run_after(folder: &Folder, setup: &str, arguments: &str) -> Outcome {
    let script = format!("{setup} && exec \"$0\" {arguments}");
    folder.finish(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_plyfold")]))
}

#[test]
fn what_is_past_a_limit_is_refused_in_little_memory() {
    let image = scene_of(r#"{"image": "huge.png", "rect": [0, 0, 1, 1]}"#);
    let wide = r#"{"version": 1, "size": [60000, 60000]}"#;
    let folder = Folder::with(&[
        ("image.json", &image),
        ("nested.json", &nested(100_000)),
        ("wide.json", wide),
    ]);
    std::fs::write(
        folder.path("huge.png"),
        include_bytes!("claims-60000-square.png"),
    )
    .unwrap();
    std::fs::File::create(folder.path("long"))
        .unwrap()
        .set_len(3 << 30)
        .unwrap();
    for (arguments, expected) in [
        ("render image.json -o out.png", "60000 × 60000 texels"),
        ("render nested.json -o out.png", "4096 layers"),
        ("render wide.json -o out.png", "32768 a side"),
        (
            "render long -o out.png",
            "long: the file is larger than the limit of 256 MiB",
        ),
        (
            "atlas pack long -o pages",
            "long: the file is larger than the limit of 1024 MiB",
        ),
        (
            "atlas replay long --size 64",
            "long: the file is larger than the limit of 1024 MiB",
        ),
    ] {
        let outcome = run_after(&folder, HALF_A_GIB, arguments);
        assert!(outcome.message().contains(expected), "{}", outcome.stderr);
    }
}

#[test]
fn the_reference_renderer_says_when_memory_runs_out() {
    let blurs = nested(1000).replace("{\"layers\"", "{\"filters\": [{\"blur\": 2}], \"layers\"");
    let large = r#"{"version": 1, "size": [11000, 11000]}"#;
    let folder = Folder::with(&[("blurs.json", &blurs), ("large.json", large)]);
    for scene in ["blurs.json", "large.json"] {
        let outcome = run_after(
            &folder,
            HALF_A_GIB,
            &format!("render {scene} -o out.png --renderer reference"),
        );
        assert!(
            outcome
                .message()
                .starts_with(&format!("{scene}: frame 0: the reference renderer needs"))
        );
        assert!(outcome.message().ends_with("which are not free"));
    }
}

#[test]
fn a_full_disk_is_an_error_and_leaves_the_old_file() {
    let folder = Folder::with(&[("out.png", "earlier"), ("scene.json", &scene_of(""))]);
    // With its signal ignored, a limit on the size of files fails a write as a full disk does.
    let outcome = run_after(
        &folder,
        "trap '' XFSZ && ulimit -f 0",
        "render scene.json -o out.png --renderer reference",
    );
    assert_eq!(
        outcome.message(),
        "out.png: cannot be written: File too large (os error 27)"
    );
    assert_eq!(folder.names(), ["out.png", "scene.json"]);
    assert_eq!(std::fs::read(folder.path("out.png")).unwrap(), b"earlier");

    for arguments in ["schema", "demo --list"] {
        let outcome = run_after(&folder, "exec >/dev/full", arguments);
        assert!(
            outcome
                .message()
                .starts_with("cannot write to the standard output"),
            "{arguments}"
        );
    }
}
