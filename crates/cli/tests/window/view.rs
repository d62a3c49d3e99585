//! `plyfold view`.

use image::imageops::{FilterType, crop_imm, resize};
use image::{Rgb, RgbImage};
use plyfold::DebugView;

use crate::display::{Display, Window};
use crate::process::{Folder, Process};
use crate::{BACKENDS, differences};

/// A square at (`at`, `at`), under half-transparent white that tells encoded blending from linear.
pub(crate) fn scene(at: u32, frames: &str) -> String {
    format!(
        r##"{{"version": 1, "size": [320, 240], "background": "#204060", "frames": [{frames}], "layers": [
            {{"name": "square", "color": "#ff8000", "rect": [{at}, {at}, 50, 50]}},
            {{"color": "#ffffff80", "rect": [0, 0, 2000, 10]}}]}}"##
    )
}

fn picture(width: u32, height: u32, at: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        match [x, y].map(|coordinate| (at..at + 50).contains(&coordinate)) {
            _ if y < 10 => Rgb([0x90, 0xa0, 0xb0]),
            [true, true] => Rgb([0xff, 0x80, 0x00]),
            _ => Rgb([0x20, 0x40, 0x60]),
        }
    })
}

fn folder_with(scene: &str) -> Folder {
    let folder = Folder::new();
    folder.write("scene.json", scene);
    folder
}

#[test]
fn the_picture_is_whole_at_every_size_and_after_being_unmapped() {
    let folder = folder_with(&scene(100, ""));
    for backend in BACKENDS {
        let mut window = Window::open(
            folder
                .plyfold("view scene.json")
                .env("WGPU_BACKEND", backend),
        );
        window.await_picture(&picture(320, 240, 100));
        // The last but one is wider than any texture.
        for (width, height) in [
            (800, 600),
            (1, 1),
            (800, 1),
            (121, 133),
            (20_000, 200),
            (900, 700),
        ] {
            window.send(&format!("windowsize --sync WINDOW {width} {height}"));
            window.await_picture(&picture(width.min(1280), height, 100));
        }
        window.send("windowunmap --sync WINDOW");
        window.await_pixel(120, 120, 0x000000);
        window.send("windowmap --sync WINDOW windowfocus --sync WINDOW");
        window.await_picture(&picture(900, 700, 100));
        assert!(window.quit().contains(&format!("with {backend} on")));
    }
}

#[test]
fn a_save_shows_and_a_bad_one_leaves_the_picture_under_its_error() {
    let folder = folder_with(&scene(20, ""));
    let mut window = Window::open(&mut folder.plyfold("view scene.json --size 640x480"));
    window.await_picture(&picture(640, 480, 20));
    folder.write("scene.json", &scene(100, ""));
    window.await_picture(&picture(640, 480, 100));

    folder.write("scene.json", &scene(30, "").replace("#ff8000", "#orange"));
    window.process.await_text("error: scene.json:2:");
    let screen = window.await_cover(&picture(640, 480, 100));
    assert_eq!(differences(&screen, &picture(640, 300, 100)), 0);

    folder.write("scene.json", &scene(200, ""));
    window.await_picture(&picture(640, 480, 200));
    window.quit();
}

#[test]
fn frames_are_stepped_one_by_one_and_start_over() {
    let moved = |at| format!(r#"[{{"layer": "square", "set": {{"rect": [{at}, {at}, 50, 50]}}}}]"#);
    let folder = folder_with(&scene(20, &[moved(60), moved(150)].join(",")));
    for backend in BACKENDS {
        let mut window = Window::open(
            folder
                .plyfold("view scene.json --paused")
                .env("WGPU_BACKEND", backend),
        );
        window.await_picture(&picture(320, 240, 20));
        for at in [60, 150, 20] {
            window.send("key n");
            window.await_picture(&picture(320, 240, at));
        }
        window.quit();
    }
}

#[test]
fn a_key_and_a_flag_give_the_debug_views_that_render_writes() {
    let folder = folder_with(&scene(20, "").replace(
        "\"layers\": [",
        r##""layers": [
        {"color": "#0f0", "rect": [30, 30, 20, 20]},
        {"opacity": 0.5, "filters": [{"blur": 2}], "layers": [{"color": "#0ff", "rect": [150, 30, 40, 40]}]},"##,
    ));
    let mut window = Window::open(&mut folder.plyfold("view scene.json --debug batches"));
    let mut seen = Vec::new();
    for flag in DebugView::NAMED
        .iter()
        .map(|(name, _)| format!("--debug {name}"))
        .chain([String::new()])
    {
        folder.run(&format!("render scene.json -o view.png {flag}"));
        let above_legend = crop_imm(&folder.picture("view.png"), 0, 0, 320, 150).to_image();
        assert!(!seen.contains(&above_legend), "{flag} shows nothing new");
        window.await_picture(&above_legend);
        seen.push(above_legend);
        window.send("key v");
    }
    window.quit();
}

#[test]
fn a_scene_follows_the_scale_factor_unless_a_flag_gives_another() {
    let folder = folder_with(&scene(20, "[]"));
    for (flags, scale) in [("", 2), ("--scale-factor 1", 1)] {
        let mut command = folder.plyfold(&format!("view scene.json --paused {flags}"));
        let mut window = Window::open(command.env("WINIT_X11_SCALE_FACTOR", "2"));
        let (width, height) = (320 * scale, 240 * scale);
        let expected = resize(&picture(320, 240, 20), width, height, FilterType::Nearest);
        window.await_picture(&expected);
        window.await_pixel(width, height - 1, 0x000000);

        // Starting over resets the layers.
        window.send("key i key n key n");
        window.await_title("plyfold: scene.json (paused): frame 0");
        window.send("key i");
        window.await_picture(&expected);
        window.quit();
    }
}

#[test]
fn a_frame_that_the_scene_lacks_is_an_error() {
    let folder = folder_with(&scene(20, "[]"));
    let printed = Process::start(&mut folder.plyfold("view scene.json --frame 2")).finish(1);
    assert!(printed.contains("there is no frame 2"), "{printed}");
}

#[test]
fn a_still_scene_sleeps_even_with_the_figures_showing() {
    let folder = folder_with(&scene(20, ""));
    let mut window = Window::open(&mut folder.plyfold("view scene.json --figures --size 640x480"));
    window.await_pixel(30, 30, 0xff8000);
    window.process.await_sleep();
    window.quit();
}

#[test]
fn it_exits_after_the_frames_asked_for_even_if_nothing_moves() {
    let (folder, display) = (folder_with(&scene(20, "")), Display::start());
    assert!(
        display
            .run(&mut folder.plyfold("view scene.json --frames 3"))
            .finish(0)
            .contains("Showing scene.json")
    );
}

#[test]
fn a_missing_file_and_a_missing_display_each_give_one_line() {
    let folder = folder_with(&scene(20, ""));
    for (name, cause) in [
        ("none.json", "none.json"),
        ("scene.json", "`plyfold render` needs none"),
    ] {
        let printed = Process::start(&mut folder.plyfold(&format!("view {name}"))).finish(1);
        assert!(
            printed.starts_with("error: ")
                && printed.contains(cause)
                && printed.lines().count() == 1,
            "{printed}"
        );
    }
}

#[test]
fn the_scale_factor_comes_after_what_the_scene_does_to_its_root() {
    const SCENE: &str = r##"{"version": 1, "size": [320, 240], "root": {"transform": [1, 0, 0, 1, 100, 0]},
        "layers": [{"color": "#ff8000", "rect": [0, 0, 20, 20]}],
        "frames": [[{"set": {"transform": [2, 0, 0, 2, 0, 0]}}], [{"set": {"clip": {"rect": [0, 0, 10, 20]}}}]]}"##;
    let folder = folder_with(SCENE);
    let mut window = Window::open(&mut folder.plyfold("view scene.json --paused --scale-factor 2"));
    // The right edge of the square, in each frame and after starting over.
    for right in [240, 80, 40, 240] {
        window.await_pixel(right - 1, 30, 0xff8000);
        window.await_pixel(right, 30, 0xffffff);
        window.send("key n");
    }
    window.quit();
}
