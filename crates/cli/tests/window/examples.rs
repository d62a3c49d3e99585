//! Builds and runs everything in `demos/examples` and `crates/lab/examples`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::display::Window;
use crate::process::{Folder, Process};

/// The examples' programs. Asking for the whole workspace reuses what `cargo test` has built.
fn build() -> Vec<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--workspace",
        "--examples",
        "--message-format=json-render-diagnostics",
    ]);
    let output = cargo
        .args((!cfg!(debug_assertions)).then_some("--release"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    messages
        .filter_map(|message| message.unwrap()["executable"].as_str().map(PathBuf::from))
        .collect()
}

fn name_of(path: &Path) -> OsString {
    path.file_stem().unwrap().to_owned()
}

/// The examples in a folder of the workspace.
fn names_in(folder: &str) -> BTreeSet<OsString> {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let entries = workspace.join(folder).read_dir().unwrap();
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file() || path.join("main.rs").exists())
        .map(|path| name_of(&path))
        .collect()
}

type Check = fn(&mut Window);

/// The examples that open a window, and what each must do there.
const WINDOWED: [(&str, Check); 4] = [
    ("window", |window| {
        window.send("mousemove 150 100");
        window.await_pixel(150, 100, 0x3366cc);
        window.send("mousemove 500 400");
        window.await_pixel(500, 400, 0x3366cc);
        window.await_pixel(150, 100, 0xffffff);
        window.process.await_sleep();
    }),
    ("animation", |window| {
        window.await_pixel(200, 150, 0x3366cc);
        window.send("mousemove 500 400 click 1");
        // The caret comes and goes where the card comes to rest.
        for color in [0x3366cc, 0xffffff, 0x3366cc] {
            window.await_pixel(420, 370, color);
        }
    }),
    ("render_thread", |window| {
        window.await_pixel(100, 20, 0x3366cc);
        // A click of xdotool may count as two steps. After either, the second row is there.
        window.send("mousemove 100 100 click 5");
        window.await_pixel(100, 20, 0xdde4f4);
    }),
    ("two_windows", |window| {
        window.process.await_text(" uploaded 1");
        window.process.await_text(" uploaded 0 KiB.");
    }),
];

#[test]
fn every_example_runs() {
    let (programs, folder) = (build(), Folder::new());
    let studies = names_in("crates/lab/examples");
    let built: BTreeSet<_> = programs.iter().map(|it| name_of(it)).collect();
    assert_eq!(built, &names_in("demos/examples") | &studies);

    for program in &programs {
        let name = name_of(program);
        if let Some((_, check)) = WINDOWED.iter().find(|it| name == it.0) {
            check(&mut Window::open(&mut folder.command(program, "")));
        } else if studies.contains(&name) {
            let table = Process::start(&mut folder.command(program, "--quick")).finish(0);
            assert!(table.contains("× "), "{table}");
        } else {
            Process::start(&mut folder.command(program, "")).finish(0);
        }
    }
    assert_eq!(
        folder.picture("headless.png").get_pixel(0, 0).0,
        [0x15, 0x1a, 0x38]
    );
    // In the middle of the application's triangle, its three colours weigh the same: (1 + 0.2 +
    // 0.2) / 3.
    let middle = folder.picture("inside_wgpu.png").get_pixel(160, 160).0;
    assert!(
        middle.iter().all(|channel| channel.abs_diff(119) <= 2),
        "{middle:?}"
    );
}
