//! `--profile` and `--profile-out`, read with puffin's own reader and client.

use std::collections::BTreeSet;
use std::net::{Ipv4Addr, TcpListener};

use puffin::{FrameView, Reader, Stream};

use crate::display::Display;
use crate::eventually;
use crate::process::{Folder, Process};

const COMMANDS: [&str; 5] = [
    "render scene.json -o out.png",
    "bench scene.json --frames 2 --rounds 1",
    "view scene.json --frames 5",
    "demo churn --size 320x200 --frames 5",
    "demo churn --size 320x200 --frames 5 -o out.png",
];
const STAGES: [&str; 6] = ["commit", "cull", "batch", "upload", "encode", "gpu: output"];

fn setting() -> (Folder, Display) {
    let folder = Folder::new();
    folder.write("scene.json", &crate::view::scene(20, ""));
    (folder, Display::start())
}

struct Scope {
    name: String,
    data: String,
}

/// Those of each frame, from all threads.
fn scopes_by_frame(view: &FrameView) -> Vec<Vec<Scope>> {
    fn gather(view: &FrameView, stream: &Stream, offset: u64, found: &mut Vec<Scope>) {
        for scope in Reader::with_offset(stream, offset).unwrap() {
            let scope = scope.unwrap();
            let details = view.scope_collection().fetch_by_id(&scope.id).unwrap();
            found.push(Scope {
                name: details.name().to_string(),
                data: scope.record.data.to_owned(),
            });
            gather(view, stream, scope.child_begin_position, found);
        }
    }
    let mut frames = Vec::new();
    for frame in view.all_uniq() {
        let mut found = Vec::new();
        for thread in frame.unpacked().unwrap().thread_streams.values() {
            gather(view, &thread.stream, 0, &mut found);
        }
        frames.push(found);
    }
    frames
}

fn recording(folder: &Folder) -> FrameView {
    FrameView::read(&mut std::fs::File::open(folder.path("run.puffin")).unwrap()).unwrap()
}

/// Whether any one frame has a scope for every stage.
fn check_stages(view: &FrameView) -> Result<(), String> {
    let mut seen = BTreeSet::new();
    for scopes in scopes_by_frame(view) {
        let mut names: BTreeSet<_> = scopes.into_iter().map(|scope| scope.name).collect();
        if STAGES.iter().all(|&stage| names.contains(stage)) {
            return Ok(());
        }
        seen.append(&mut names);
    }
    Err(format!("no frame has all of {STAGES:?}, only {seen:?}"))
}

#[test]
fn a_recording_shows_the_stages() {
    let (folder, display) = setting();
    for command in COMMANDS {
        display
            .run(&mut folder.plyfold(&format!("{command} --profile-out run.puffin")))
            .finish(0);
        let view = recording(&folder);
        assert_eq!(check_stages(&view), Ok(()), "{command}");
        check_names(&view);
    }
}

/// puffin makes names such as `Summaries>::refresh` of functions, so each scope must state its own.
fn check_names(view: &FrameView) {
    for scope in view.scope_collection().scopes_by_id().values() {
        let name = scope.name();
        let is_plain = |it: char| it.is_ascii_alphanumeric() || " ,".contains(it);
        let words = name.strip_prefix("gpu: ").unwrap_or(name);
        assert!(
            scope.scope_name.is_some() && words.chars().all(is_plain),
            "{name}"
        );
    }
}

#[test]
fn a_recording_names_the_frame_and_the_slow_layer() {
    const SCENE: &str = r##"{
        "version": 1, "size": [200, 100],
        "layers": [
            { "name": "dot", "color": "#f008", "rect": [0, 0, 10, 10] },
            { "name": "soft", "color": "#00f", "rect": [120, 20, 40, 40], "filters": [{ "blur": 3 }] }
        ],
        "frames": [[{ "layer": "dot", "set": { "opacity": 0.5 } }]]
    }"##;
    let folder = Folder::new();
    folder.write("scene.json", SCENE);
    let command = "render scene.json -o out.png --frame 1 --debug views --profile-out run.puffin";
    Process::start(&mut folder.plyfold(command)).finish(0);
    let view = recording(&folder);
    check_names(&view);
    let frames = scopes_by_frame(&view);
    for (frame, name, data) in [
        (0, "compose", "frame 0"),
        (0, "gpu: blurs", r#"pixels, most for "soft""#),
        (0, "debug view", "Views"),
        (1, "compose", "frame 1"),
        (1, "walk", "100 damaged pixels in 1 rectangles"),
        (1, "batch", "from 2 layers visited"),
        (
            1,
            "gpu: output",
            r#"pass 1, 1 draw call, 200 pixels, most for "root""#,
        ),
    ] {
        let named = frames[frame].iter().filter(|scope| scope.name == name);
        let found: Vec<_> = named.map(|scope| &scope.data).collect();
        assert!(
            found.iter().any(|it| it.ends_with(data)),
            "frame {frame}, {name}: {found:?}"
        );
    }
}

#[test]
fn commands_without_a_window_record_the_edits() {
    let folder = Folder::new();
    for command in [
        "render lights --frame 1 -o out.png",
        "bench lights --frames 1 --rounds 1",
    ] {
        let arguments = format!("{command} --size 64x36 --profile-out run.puffin");
        Process::start(&mut folder.plyfold(&arguments)).finish(0);
        let view =
            FrameView::read(&mut std::fs::File::open(folder.path("run.puffin")).unwrap()).unwrap();
        let edit = view.scope_collection().fetch_by_name("edit");
        assert!(edit.is_some(), "{command}");
    }
}

#[test]
fn a_viewer_on_loopback_receives_the_stages() {
    let (folder, display) = setting();
    for command in COMMANDS {
        let mut process =
            display.run(&mut folder.plyfold(&format!("{command} --profile --profile-port 0")));
        let address = eventually(|| {
            process.assert_running();
            let printed = process.printed();
            printed
                .split_once("--url ")
                .and_then(|parts| Some(parts.1.split_once('`')?.0.to_owned()))
                .ok_or(printed)
        });
        assert!(address.starts_with("127.0.0.1:"), "{address}");
        let client = puffin_http::Client::new(address);
        eventually(|| {
            check_stages(&client.frame_view())
                .map_err(|complaint| format!("{command}: {complaint}"))
        });
        drop(client);
        process.finish(0);
    }
}

#[test]
fn a_port_that_is_taken_is_an_error_that_names_the_flag() {
    let taken = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let arguments = format!(
        "demo --profile --profile-port {}",
        taken.local_addr().unwrap().port()
    );
    let printed = Process::start(&mut Folder::new().plyfold(&arguments)).finish(1);
    assert!(
        printed.contains("--profile-port chooses another port"),
        "{printed}"
    );
}
