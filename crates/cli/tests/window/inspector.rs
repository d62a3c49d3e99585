//! The inspector, driven by real input. The window's title says what it looks at.

use image::imageops::crop_imm;
use image::{Rgb, RgbImage};

use crate::differences;
use crate::display::Window;
use crate::process::Folder;

const RED: [u8; 3] = [0xc0, 0x00, 0x00];
const BLUE: [u8; 3] = [0x00, 0x00, 0xc0];
/// Where the green of `glow` is added to those.
const LIT_RED: [u8; 3] = [0xc0, 0x80, 0x00];
const LIT_BLUE: [u8; 3] = [0x00, 0x80, 0xc0];

/// Two draw calls. In frame 1 the square turns blue, and in frame 2 the dot moves.
const SCENE: &str = r##"{"version": 1, "size": [1000, 600], "background": "#204060", "layers": [
    {"name": "square", "color": "#c00000", "rect": [200, 100, 400, 400]},
    {"name": "dot", "color": "#ffffff", "rect": [20, 20, 10, 10], "blend": "plus-lighter"},
    {"name": "glow", "color": "#008000", "rect": [450, 100, 300, 400], "blend": "plus-lighter"}],
    "frames": [[{"layer": "square", "set": {"color": "#0000c0"}}],
               [{"layer": "dot", "set": {"rect": [40, 20, 10, 10]}}]]}"##;

fn open(flags: &str) -> (Folder, Window) {
    let folder = Folder::new();
    folder.write("scene.json", SCENE);
    let window = Window::open(&mut folder.plyfold(&format!("view scene.json {flags}")));
    (folder, window)
}

fn pixels_of(screen: &RgbImage, color: [u8; 3]) -> Vec<(u32, u32)> {
    let pixels = screen.enumerate_pixels();
    pixels
        .filter(|it| *it.2 == Rgb(color))
        .map(|(x, y, _)| (x, y))
        .collect()
}

impl Window {
    /// Waits until just these of the scene's four colours show, in more than a swatch of the properties.
    #[track_caller]
    fn await_colors(&mut self, expected: &[[u8; 3]]) -> RgbImage {
        self.await_screen(|screen| {
            let shows = |&color: &[u8; 3]| pixels_of(screen, color).len() > 2000;
            let seen: Vec<_> = [RED, BLUE, LIT_RED, LIT_BLUE]
                .into_iter()
                .filter(shows)
                .collect();
            (seen == expected)
                .then_some(())
                .ok_or(format!("{seen:02x?} show"))
        })
    }

    /// Clicks in the middle of all that has a colour.
    fn click_on(&self, screen: &RgbImage, color: [u8; 3]) {
        let pixels = pixels_of(screen, color);
        let (first, last) = (pixels[0], pixels[pixels.len() - 1]);
        let (x, y) = (first.0.midpoint(last.0), first.1.midpoint(last.1));
        self.send(&format!("mousemove {x} {y} click 1"));
    }

    #[track_caller]
    fn await_summary(&mut self, summary: &str) {
        self.await_title(&format!("plyfold: scene.json (paused): {summary}"));
    }
}

fn rendered(folder: &Folder, flags: &str) -> RgbImage {
    folder.run(&format!("render scene.json -o rendered.png {flags}"));
    folder.picture("rendered.png")
}

/// The figures of each frame that do not depend on how fast the CPU and the GPU are.
fn counts(folder: &Folder, name: &str) -> Vec<serde_json::Map<String, serde_json::Value>> {
    let text = std::fs::read_to_string(folder.path(name)).unwrap();
    let mut frames: Vec<serde_json::Map<_, _>> = serde_json::from_str(&text).unwrap();
    for frame in &mut frames {
        // Only a window compiles ahead.
        let varies = ["buffer_bytes_live", "window_copy", "pipelines_created"];
        frame.retain(|name, _| !name.ends_with("_ms") && !varies.contains(&name.as_str()));
    }
    frames
}

#[test]
fn a_layer_is_selected_and_draw_calls_and_frames_are_stepped_through() {
    let (folder, mut window) = open("--inspect --paused --stats inspected.json");
    window.await_summary("frame 0");
    let screen = window.await_colors(&[RED, LIT_RED]);

    window.click_on(&screen, LIT_RED);
    window.await_summary("frame 0, layer glow");
    window.click_on(&screen, LIT_RED);
    window.await_summary("frame 0, layer square");

    window.send("key bracketleft");
    window.await_summary("frame 0, after draw call 1 of 2, layer square");
    window.await_colors(&[RED]);
    window.send("key bracketleft");
    window.await_colors(&[]);
    window.send("key bracketright key bracketright");
    window.await_colors(&[RED, LIT_RED]);

    window.send("key n key n");
    window.await_summary("frame 2, layer square");
    window.await_colors(&[BLUE, LIT_BLUE]);
    window.send("key b key b");
    window.await_summary("frame 0, layer square");
    window.await_colors(&[RED, LIT_RED]);
    window.send("key s");
    window.process.await_text("plyfold-1.png");
    assert_eq!(folder.picture("plyfold-1.png"), rendered(&folder, ""));

    // An old frame has its draw calls too.
    window.send("key n key bracketleft");
    window.await_summary("frame 1, after draw call 1 of 2, layer square");
    window.await_colors(&[BLUE]);

    window.send("key i");
    window.await_picture(&rendered(&folder, "--frame 2 --stats plain.json"));
    window.quit();
    assert_eq!(
        counts(&folder, "inspected.json"),
        counts(&folder, "plain.json")
    );
}

#[test]
fn keys_find_the_costliest_layer_and_search_by_name() {
    let (_folder, mut window) = open("--frame 1");
    window.await_colors(&[BLUE, LIT_BLUE]);
    window.send("key i");
    window.await_summary("frame 1");
    window.send("key c");
    window.await_summary("frame 1, layer square");
    window.send("key c");
    window.await_summary("frame 1, layer glow");
    // Outside the field, these would open panels, change the screen, and quit.
    window.send("key slash key d key o key t key q key BackSpace key Return");
    window.await_summary("frame 1, layer dot");
    window.quit();
}

#[test]
fn a_typed_property_applies_and_outlasts_the_scene_starting_over() {
    /// The square at an opacity of 0.5.
    const FADED_RED: [u8; 3] = [0x70, 0x20, 0x30];
    let (_folder, mut window) = open("--inspect --paused");
    window.await_summary("frame 0");
    window.send("key c");
    let swatch = |screen: &RgbImage| pixels_of(screen, RED).into_iter().find(|it| it.0 > 740);
    let screen = window.await_screen(|it| swatch(it).map(drop).ok_or("no swatch".into()));
    let (x, y) = swatch(&screen).unwrap();
    let is_faded = |screen: &RgbImage| {
        let count = pixels_of(screen, FADED_RED).len();
        (count > 2000)
            .then_some(())
            .ok_or(format!("{count} pixels"))
    };

    // The number of the opacity is two rows under the colour. Outside it, `.` would step a frame.
    window.send(&format!("mousemove {} {} click 1", x + 115, y + 60));
    for key in ["ctrl+a", "0", "period", "5", "Return"] {
        window.process.await_sleep();
        window.send(&format!("key {key}"));
    }
    window.await_screen(is_faded);
    window.await_summary("frame 0, layer square");

    window.send("key n key n");
    window.await_summary("frame 2, layer square");
    window.send("key n");
    window.await_summary("frame 0, layer square");
    window.await_screen(is_faded);
    window.quit();
}

#[test]
fn escape_closes_a_menu_and_not_the_window() {
    let (_folder, mut window) = open("--inspect --paused");
    window.await_colors(&[RED, LIT_RED]);
    // That of the timeline.
    for commands in ["mousemove 260 18 click 1", "key Escape", "key n"] {
        window.process.await_sleep();
        window.send(commands);
    }
    window.await_summary("frame 1");
    window.quit();
}

#[test]
fn changing_the_debug_view_while_paused_keeps_the_frame() {
    let (folder, mut window) = open("--frame 2");
    window.await_picture(&rendered(&folder, "--frame 2"));
    window.send("key v key v key v");
    let damage = rendered(&folder, "--frame 2 --debug damage");
    assert!(differences(&damage, &rendered(&folder, "--debug damage")) > 100_000);
    window.await_picture(&crop_imm(&damage, 0, 0, 1000, 500).to_image());
    window.quit();
}

#[test]
fn every_list_and_screen_shows_in_a_small_dense_window_which_then_rests() {
    let folder = Folder::new();
    let mut command = folder.plyfold("view cards --inspect --frame 1 --size 1280x720");
    let mut window = Window::open(
        command
            .env("WINIT_X11_SCALE_FACTOR", "2")
            .env("WGPU_BACKEND", "gl"),
    );
    window.await_title("plyfold: cards (paused): frame 1");
    window.process.await_sleep();
    let mut screen = window.await_cover(&RgbImage::new(1280, 720));
    for key in ["c", "l", "l", "t", "t", "t"] {
        window.send(&format!("key {key}"));
        screen = window.await_cover(&screen);
    }
    window.process.await_sleep();
    window.quit();
}
