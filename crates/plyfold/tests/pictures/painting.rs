//! What a frame costs when everything is painted again.

use plyfold::{Color, Layer, PixelSize, Tree, rect};
use plyfold_painter::{Painter, Stream};

use crate::screen::screens;

const OUTPUT: PixelSize = PixelSize::new(256, 256);

/// A wall of bricks of 10 × 6 pixels, from row `top` on.
fn bricks(stream: &mut Stream, top: u32, skipped: Option<u32>) {
    for index in (0..600).filter(|&index| Some(index) != skipped) {
        let (x, y) = (index % 20 * 12, index / 20 * 8 + top);
        let place = rect(x, y, 10, 6).to_f64();
        stream.draw(Layer::color(Color::hex(index % 7 * 0x204060), place));
    }
}

#[test]
fn only_what_differs_is_drawn_again() {
    let screen = &mut screens().main;
    let mut tree = Tree::new();
    let (mut painter, mut stream) = (Painter::new(tree.root()), Stream::new());
    let mut frame = |skipped| {
        bricks(&mut stream, 0, skipped);
        painter.paint(&mut tree, &mut stream).unwrap();
        screen.draw_checked(&tree, OUTPUT, "bricks");
        (screen.report.damaged_pixels, screen.report.draw_calls)
    };
    frame(Some(30));
    assert_eq!(frame(Some(30)), (0, 0));
    assert_eq!(frame(None), (60, 1));
    assert_eq!(frame(Some(500)), (60, 1));
}

#[test]
fn what_scrolls_stays_on_the_gpu() {
    let screen = &mut screens().main;
    let [with_moves, without] = [true, false].map(|finds_moves| {
        let mut tree = Tree::new();
        let mut painter = Painter::new(tree.root()).with_moves(finds_moves);
        let mut stream = Stream::new();
        for top in 0..6 {
            bricks(&mut stream, top, None);
            painter.paint(&mut tree, &mut stream).unwrap();
            screen.draw_checked(&tree, OUTPUT, "scrolled bricks");
        }
        screen.report.uploaded_bytes
    });
    assert!(
        with_moves < 2048 && without > 600 * 32,
        "{with_moves} and {without}"
    );
}
