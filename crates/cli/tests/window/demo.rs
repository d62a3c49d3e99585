//! `plyfold demo`, driven by real input. The screen must show what the same demo gives when it is
//! fed that input directly and drawn afresh.

use image::buffer::ConvertBuffer;
use image::{RgbImage, RgbaImage};
use plyfold::{Compositor, Options, PixelPoint, PixelSize};
use plyfold_demos::{Demo, Entry, Input};

use crate::differences;
use crate::display::{Display, Window};
use crate::process::Folder;

const SIZE: PixelSize = PixelSize::new(800, 500);

struct Model {
    demo: Demo,
    size: PixelSize,
    compositor: Compositor,
}

impl Model {
    fn new(name: &str, scale_factor: f64) -> Self {
        let demo = Demo::new(Entry::find(name).unwrap(), SIZE, scale_factor).unwrap();
        Self {
            demo,
            size: SIZE,
            compositor: Compositor::new(Options::default()).unwrap(),
        }
    }

    fn picture_after(&mut self, inputs: &[Input]) -> RgbImage {
        inputs.iter().for_each(|&input| self.demo.input(input));
        self.demo.advance(0.0).unwrap();
        self.compositor.invalidate();
        self.compositor.render(self.demo.tree(), self.size).unwrap();
        let pixels = self.compositor.read_pixels().unwrap();
        RgbaImage::from_raw(self.size.width, self.size.height, pixels)
            .unwrap()
            .convert()
    }
}

fn open(folder: &Folder, arguments: &str, scale_factor: f64) -> Window {
    let mut command = folder.plyfold(&format!(
        "demo --paused --size {}x{} {arguments}",
        SIZE.width, SIZE.height
    ));
    Window::open(command.env("WINIT_X11_SCALE_FACTOR", scale_factor.to_string()))
}

fn pointer(x: f64, y: f64) -> Input {
    Input::Pointer(PixelPoint::new(x, y))
}

#[test]
fn a_window_is_dragged_and_stays_there_when_the_desktop_is_resized() {
    let (folder, mut model) = (Folder::new(), Model::new("desktop", 1.0));
    let mut window = open(&folder, "--capture drag.json", 1.0);
    let before = model.picture_after(&[]);
    window.await_picture(&before);

    window.send(
        "mousemove 150 50 mousedown 1 mousemove 200 70 mousemove 330 110 mouseup 1 mousemove 10 10",
    );
    let drag = [
        pointer(150.0, 50.0),
        Input::Button(true),
        pointer(330.0, 110.0),
        Input::Button(false),
    ];
    let after = model.picture_after(&drag);
    assert!(differences(&before, &after) > 50_000);
    window.await_picture(&after);

    model.size = PixelSize::new(1000, 620);
    model.demo.resize(model.size, 1.0).unwrap();
    window.send("windowsize WINDOW 1000 620");
    window.await_picture(&model.picture_after(&[]));
    window.send("windowsize WINDOW 800 500");
    window.await_picture(&after);
    assert!(window.quit().contains("Captured frames 0 to"));

    let last = plyfold_scene::Scene::load(folder.path("drag.json"))
        .unwrap()
        .frame_count()
        - 1;
    folder.run(&format!("render drag.json -o drag.png --frame {last}"));
    assert_eq!(differences(&folder.picture("drag.png"), &after), 0);
}

#[test]
fn the_first_drag_in_another_demo_starts_at_the_pointer() {
    let (folder, mut model) = (Folder::new(), Model::new("cards", 1.0));
    let mut window = open(&folder, "page", 1.0);
    window.send("mousemove 400 250 key 4");
    window.await_picture(&model.picture_after(&[pointer(400.0, 250.0)]));
    window.send("mousedown 1 mousemove 440 250 mouseup 1");
    window.await_picture(&model.picture_after(&[Input::Button(true), pointer(440.0, 250.0)]));
    window.quit();
}

#[test]
fn a_drag_on_a_panel_leaves_the_demo_alone() {
    let (folder, picture) = (Folder::new(), Model::new("cards", 1.0).picture_after(&[]));
    let mut window = open(&folder, "cards", 1.0);
    window.await_picture(&picture);
    window.send("key h");
    window.await_cover(&picture);
    window.send("mousemove 400 250 click 5 mousedown 1 mousemove 780 400 mouseup 1 key h key s");
    window.process.await_text("plyfold-1.png");
    assert_eq!(differences(&folder.picture("plyfold-1.png"), &picture), 0);
    window.quit();
}

#[test]
fn panels_stay_inside_a_small_window() {
    let folder = Folder::new();
    folder.write("white.json", r#"{"version": 1, "size": [640, 360]}"#);
    let white = RgbImage::from_pixel(640, 360, image::Rgb([255; 3]));
    let mut window = Window::open(&mut folder.plyfold("view white.json"));
    window.await_picture(&white);
    for key in ["h", "d", "o"] {
        window.send(&format!("key {key}"));
        let screen = window.await_cover(&white);
        // A shadow may reach the edge, but no dark plate.
        let is_at_edge = |x, y| x == 0 || x == 639 || y == 0 || y == 359;
        let mut pixels = white
            .enumerate_pixels()
            .filter(|&(x, y, _)| is_at_edge(x, y));
        assert!(
            pixels.all(|(x, y, _)| screen.get_pixel(x, y)[0] > 128),
            "{key}"
        );
        window.send(&format!("key {key}"));
        window.await_picture(&white);
    }
    window.quit();
}

#[test]
fn stats_have_each_frame_with_a_window_and_without() {
    let (folder, display) = (Folder::new(), Display::start());
    for flags in ["", "-o last.png"] {
        let arguments = format!("demo cards --size 160x100 --frames 3 --stats stats.json {flags}");
        display.run(&mut folder.plyfold(&arguments)).finish(0);
        let text = std::fs::read_to_string(folder.path("stats.json")).unwrap();
        let frames: Vec<serde_json::Value> = serde_json::from_str(&text).unwrap();
        assert_eq!(frames.len(), 3, "{flags}");
        assert_eq!(frames[0]["damaged_pixels"], 160 * 100, "{flags}");
    }
}

#[test]
fn the_page_scrolls_by_wheel_and_key_on_a_dense_screen() {
    let (folder, mut model) = (Folder::new(), Model::new("page", 2.0));
    let mut window = open(&folder, "page", 2.0);
    let top = model.picture_after(&[]);
    window.await_picture(&top);
    window.send("key Next");
    let lower = model.picture_after(&[Input::Scroll(500.0)]);
    assert!(differences(&top, &lower) > 50_000);
    window.await_picture(&lower);
    window.send("mousemove 300 300 click --repeat 10 --delay 5 4");
    window.await_picture(&top);
    window.quit();
}

#[test]
fn keys_choose_a_demo_change_it_step_it_and_pause_it() {
    let (folder, mut model) = (Folder::new(), Model::new("sprites", 1.0));
    let mut window = open(&folder, "page", 1.0);
    window.await_picture(&Model::new("page", 1.0).picture_after(&[]));
    window.send("key Tab key minus");
    window.await_picture(&model.picture_after(&[Input::Fewer]));
    window.send("key n");
    model.demo.advance(1.0 / 60.0).unwrap();
    let stepped = model.picture_after(&[]);
    window.await_picture(&stepped);

    window.send("key space");
    window.await_cover(&stepped);
    window.send("key space");
    window.process.await_sleep();
    assert_eq!(
        window.send("getwindowname WINDOW"),
        "plyfold: sprites (paused)"
    );
    window.send("key 4");
    window.await_picture(&Model::new("cards", 1.0).picture_after(&[]));
    window.quit();
}

#[test]
fn panels_come_and_go_and_stay_out_of_screenshots() {
    let (folder, picture) = (Folder::new(), Model::new("page", 1.0).picture_after(&[]));
    let mut window = open(&folder, "page", 1.0);
    window.await_picture(&picture);
    for (number, key) in (1..).zip(["h", "d", "o"]) {
        window.send(&format!("key {key}"));
        window.await_cover(&picture);
        window.send("key s");
        window.process.await_text(&format!("plyfold-{number}.png"));
        assert_eq!(
            differences(&folder.picture(&format!("plyfold-{number}.png")), &picture),
            0
        );
        window.send(&format!("key {key}"));
        window.await_picture(&picture);
    }
    window.quit();
}

#[test]
fn every_switch_is_flipped_live_and_the_picture_stays() {
    let (folder, picture) = (Folder::new(), Model::new("churn", 1.0).picture_after(&[]));
    let mut window = open(&folder, "churn", 1.0);
    window.await_picture(&picture);
    window.send("key o");
    for switch in Options::SWITCHES {
        window.send("key Right key Down");
        window
            .process
            .await_text(&format!("--{} {}\n", switch.name, switch.values[1]));
    }
    window.await_cover(&picture);
    window.send("key o");
    window.await_picture(&picture);
    window.quit();
}

#[test]
fn a_minimised_demo_rests_and_moves_again_when_it_is_restored() {
    let folder = Folder::new();
    let mut window = Window::open(&mut folder.plyfold("demo cards --size 320x200"));
    window.set_minimised(true);
    // It asks the server twice a second whether it is back.
    window.process.await_doze(16);

    window.set_minimised(false);
    let restored = window.await_cover(&RgbImage::new(320, 200));
    window.await_cover(&restored);
    window.quit();
}

#[test]
fn no_arguments_open_the_desktop() {
    let folder = Folder::new();
    let mut window = Window::open(&mut folder.plyfold(""));
    window.process.await_text("Showing desktop");
    // The editor's background.
    window.await_pixel(500, 150, 0x131422);
    window.quit();
    assert!(!folder.path("plyfold-demo.png").exists());
}

#[test]
fn a_second_window_uploads_no_image_and_compiles_nothing() {
    let folder = Folder::new();
    let mut window = open(&folder, "desktop", 1.0);
    window.await_cover(&RgbImage::new(SIZE.width, SIZE.height));
    window.send("key w");
    window.process.await_text("and compiled 0 pipelines.");
    let printed = window.process.printed();
    let (_, rest) = printed.split_once("first frame uploaded ").unwrap();
    let bytes: u64 = rest.split(' ').next().unwrap().parse().unwrap();
    // Its instances and constants. The wallpaper alone has ten times as much.
    assert!(bytes < 128 << 10, "{printed}");
}
