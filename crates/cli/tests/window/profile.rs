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

/// Whether any one frame has a scope for every stage.
fn check_stages(view: &FrameView) -> Result<(), String> {
    fn gather(view: &FrameView, stream: &Stream, offset: u64, names: &mut BTreeSet<String>) {
        for scope in Reader::with_offset(stream, offset)
            .unwrap()
            .map(Result::unwrap)
        {
            names.insert(
                view.scope_collection()
                    .fetch_by_id(&scope.id)
                    .unwrap()
                    .name()
                    .to_string(),
            );
            gather(view, stream, scope.child_begin_position, names);
        }
    }
    let mut seen = BTreeSet::new();
    for frame in view.all_uniq() {
        let mut names = BTreeSet::new();
        frame
            .unpacked()
            .unwrap()
            .thread_streams
            .values()
            .for_each(|info| gather(view, &info.stream, 0, &mut names));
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
        let view =
            FrameView::read(&mut std::fs::File::open(folder.path("run.puffin")).unwrap()).unwrap();
        assert_eq!(check_stages(&view), Ok(()), "{command}");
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
