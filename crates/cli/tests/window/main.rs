//! The program and the library in a real window. Each test starts a display server of its own:
//! `Xvfb` with `xdotool` and `xprop`, or `sway` with `grim`. `scripts/test` installs them.

#![cfg(target_os = "linux")]

mod demo;
mod display;
mod examples;
mod headless;
mod inspector;
mod presenter;
mod process;
mod profile;
mod sway;
mod view;
mod wayland;

use std::time::{Duration, Instant};

use image::RgbImage;

const BACKENDS: [&str; 2] = ["vulkan", "gl"];
const PLYFOLD: &str = env!("CARGO_BIN_EXE_plyfold");

/// Asks until the answer is `Ok`. The deadline is only there to end a test that has failed, however
/// slow the machine.
#[track_caller]
fn eventually<T>(mut ask: impl FnMut() -> Result<T, String>) -> T {
    let deadline = Instant::now() + Duration::from_secs(90);
    loop {
        match ask() {
            Ok(answer) => return answer,
            Err(complaint) => assert!(Instant::now() < deadline, "{complaint}"),
        }
        std::thread::sleep(Duration::from_millis(40));
    }
}

/// How many pixels of `expected` differ from those of `seen`, corner on corner, by more than the
/// rounding in which optimisations may differ.
fn differences(seen: &RgbImage, expected: &RgbImage) -> usize {
    let differs = |&(x, y, pixel): &(u32, u32, &image::Rgb<u8>)| {
        seen.get_pixel(x, y)
            .0
            .iter()
            .zip(pixel.0)
            .any(|(seen, expected)| seen.abs_diff(expected) > 2)
    };
    expected.enumerate_pixels().filter(differs).count()
}
