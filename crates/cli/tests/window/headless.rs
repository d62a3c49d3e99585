//! Demos on a machine without a display, or without a driver.

use plyfold_demos::{CATALOG, Demo, Entry};
use plyfold_scene::Scene;

use crate::process::{Folder, Process};

#[test]
fn flags_without_a_command_are_the_demo_s() {
    let folder = Folder::new();
    let printed = ["--list", "demo --list"]
        .map(|arguments| Process::start(&mut folder.plyfold(arguments)).finish(0));
    assert!(
        printed[0] == printed[1] && printed[0].starts_with("desktop"),
        "{printed:?}"
    );
}

#[test]
fn no_arguments_and_no_display_give_a_picture_and_its_figures() {
    let folder = Folder::new();
    let printed = folder.run("");
    for part in [
        "no display",
        "draw calls",
        "pixels shaded",
        folder.path("plyfold-demo.png").to_str().unwrap(),
    ] {
        assert!(printed.contains(part), "{printed}");
    }
    assert!(!printed.contains("error"), "{printed}");
    assert_eq!(
        folder.picture("plyfold-demo.png").get_pixel(500, 150).0,
        [0x13, 0x14, 0x22]
    );
}

#[test]
fn without_an_adapter_the_reference_renderer_draws_and_a_driver_is_named() {
    let (folder, display) = (Folder::new(), crate::display::Display::start());
    for has_display in [false, true] {
        // No driver here offers this back end.
        let mut command = folder.plyfold("demo Page --size 320X200");
        command.env("WGPU_BACKEND", "metal");
        let printed = if has_display {
            display.run(&mut command)
        } else {
            Process::start(&mut command)
        }
        .finish(0);
        assert!(
            printed.contains("reference renderer") && printed.contains("mesa-vulkan-drivers"),
            "{printed}"
        );
        let no_window = if has_display {
            "goes to a file: no graphics adapter"
        } else {
            "goes to a file: no display"
        };
        assert!(
            printed.contains(no_window) && !printed.contains("{}"),
            "{printed}"
        );
        assert_eq!(folder.picture("plyfold-demo.png").dimensions(), (320, 200));
        std::fs::remove_file(folder.path("plyfold-demo.png")).unwrap();
    }
}

#[test]
fn every_demo_is_listed_and_replays_from_its_capture_to_the_same_pixels() {
    let folder = Folder::new();
    let list = folder.run("demo --list");
    for entry @ Entry { name, .. } in CATALOG {
        assert!(list.lines().any(|line| line.starts_with(name)), "{list}");
        folder.run(&format!(
            "demo {name} --size 480x270 --frames 4 --capture {name}.json -o live.png"
        ));
        folder.run(&format!("render {name}.json --frame 3 -o replayed.png"));
        // A replay may place images elsewhere in the atlas, where filtering rounds the other way.
        let (live, replayed) = (folder.picture("live.png"), folder.picture("replayed.png"));
        assert!(
            live.iter()
                .zip(replayed.iter())
                .all(|(live, replayed)| live.abs_diff(*replayed) <= 1),
            "{name}"
        );

        let mut scene = Scene::load(folder.path(&format!("{name}.json"))).unwrap();
        let mut demo = Demo::new(entry, scene.size(), 1.0).unwrap();
        while scene.advance().unwrap() {
            demo.advance(1.0 / 60.0).unwrap();
        }
        let [live, replayed] =
            [demo.tree(), scene.tree()].map(|tree| plyfold_reference::render(tree, scene.size()));
        assert!(live == replayed, "{name}, with the reference renderer");
    }
}

#[test]
fn what_cannot_be_done_is_refused_before_anything_is_drawn() {
    let folder = Folder::new();
    folder.write("notes.txt", "Keep this.");
    for (arguments, status, cause) in [
        ("demo desktops", 2, "desktop, page, sprites"),
        ("demo --size 0x10", 2, "1280x720"),
        ("demo --frames 0", 2, "--frames"),
        (
            "demo --capture missing/scene.json",
            1,
            "its folder does not exist",
        ),
        (
            "demo --capture same -o same",
            1,
            "already reads or writes it",
        ),
        ("demo --profile-out notes.txt", 1, "not a puffin recording"),
    ] {
        let printed = Process::start(&mut folder.plyfold(arguments)).finish(status);
        assert!(
            printed.starts_with("error: ") && printed.contains(cause),
            "{printed}"
        );
    }
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
    assert_eq!(
        std::fs::read_to_string(folder.path("notes.txt")).unwrap(),
        "Keep this."
    );
}
