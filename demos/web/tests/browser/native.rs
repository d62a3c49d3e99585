//! What the page should show: the same trees, drawn by this machine's own driver.

use plyfold::{AlphaMode, Compositor, Options, PixelSize, Tree};
use plyfold_demos::{Demo, Entry};
use plyfold_scene::Picture;

/// Two drivers may round a channel this differently, out of 255.
const ROUNDING: u8 = 8;
/// The share of pixels that may differ by more. One missing glyph of the smallest text is about this many.
const STRAYS: f64 = 0.000_05;

/// A demo as the page opens it with `frame=…` in its address.
pub(crate) fn demo_at(name: &str, frame: u32, size: PixelSize) -> Demo {
    let mut demo = Demo::new(Entry::find(name).unwrap(), size, 1.0).unwrap();
    for _ in 0..frame {
        demo.advance(Demo::FRAME_SECONDS).unwrap();
    }
    demo
}

pub(crate) fn draw(tree: &Tree, size: PixelSize) -> Picture {
    let mut compositor = Compositor::new(Options::default()).unwrap();
    compositor.render(tree, size).unwrap();
    let pixels = compositor.read_pixels().unwrap();
    Picture::new(size, pixels, AlphaMode::Premultiplied).unwrap()
}

pub(crate) fn agree(first: &Picture, second: &Picture) -> bool {
    first.size() == second.size() && strays(first, second) <= STRAYS
}

/// If they differ, it leaves both in the target folder.
pub(crate) fn assert_agree(name: &str, shown: &Picture, native: &Picture) {
    assert_eq!(shown.size(), native.size(), "{name}");
    let share = strays(shown, native);
    println!("{name}: {:.4}% of the pixels differ", 100.0 * share);
    if share > STRAYS {
        let stem = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
        shown.write_png(format!("{stem}.shown.png")).unwrap();
        native.write_png(format!("{stem}.native.png")).unwrap();
        panic!("{stem}.shown.png differs from {stem}.native.png");
    }
}

fn strays(first: &Picture, second: &Picture) -> f64 {
    let differ = |(first, second): &(&[u8; 4], &[u8; 4])| {
        (0..4).any(|channel| first[channel].abs_diff(second[channel]) > ROUNDING)
    };
    let count = first
        .pixels()
        .iter()
        .zip(second.pixels())
        .filter(differ)
        .count();
    count as f64 / first.pixels().len() as f64
}
