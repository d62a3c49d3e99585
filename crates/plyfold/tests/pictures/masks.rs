//! Masks that are gradients, and masks by luminance.

use plyfold::{
    Color, Gradient, GradientMask, Layer, Mask, MaskMode, PixelSize, Point, Size, Transform, Tree,
    rect,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, moved, square, tree_over, waves};
use crate::picture::{Picture, ROUNDING, VIEW_ROUNDING};
use crate::screen::screens;
use crate::switches::{settings, tolerance};

const MODES: [MaskMode; 2] = [MaskMode::Alpha, MaskMode::Luminance];

/// From one colour on the left of a square at the origin to another on its right.
fn fade(side: f64, from: Color, to: Color) -> GradientMask {
    let (start, end) = (Point::origin(), Point::new(side, 0.0));
    let gradient = Gradient::linear(start, end, [(0.0, from), (1.0, to)]);
    GradientMask::new(gradient, square(0.0, 0.0, side))
}

#[test]
fn a_mask_lets_pass_its_alpha_or_its_luminance() {
    let screen = &mut screens().main;
    let area = square(0.0, 0.0, 100.0);
    for (color, alpha, luminance) in [
        (Color::WHITE, 255, 255),
        (Color::BLACK, 255, 0),
        (RED, 255, 54),
        (BLUE, 255, 18),
        (GREEN.with_alpha(128), 128, 92),
    ] {
        for (mode, passed) in MODES.into_iter().zip([alpha, luminance]) {
            let mut tree = tree_over(Color::TRANSPARENT);
            let image = Mask::new(tree.add_swatch(8, color), area).with_mode(mode);
            let gradient = fade(100.0, color, color).with_mode(mode);
            let strip = |y| Layer::color(RED, rect(0.0, y, 128.0, 40.0));
            tree.add(strip(0.0).with_mask(image));
            tree.add(strip(40.0).with_gradient_mask(gradient));
            for picture in [screen.draw(&tree, SIZE), Picture::reference(&tree, SIZE)] {
                for y in [20, 60] {
                    picture.assert_at(50, y, [passed, 0, 0, passed], ROUNDING);
                    picture.assert_at(110, y, [0; 4], 0);
                }
            }
        }
    }
}

#[test]
fn masks_of_all_kinds_multiply_under_any_switch() {
    let mut tree = Tree::new();
    let photo = tree.add_picture(&waves(PixelSize::splat(100), 2));
    let area = square(0.0, 0.0, 100.0);
    let stops = [(0.3, Color::WHITE), (1.0, GREEN.with_alpha(40))];
    let spot = Gradient::radial(Point::new(50.0, 50.0), Size::new(60.0, 40.0), stops);
    let masked = Layer::color(BLUE, area)
        .with_mask(Mask::new(photo, area).with_mode(MaskMode::Luminance))
        .with_gradient_mask(fade(100.0, RED.with_alpha(60), RED))
        .with_gradient_mask(GradientMask::new(spot, area).with_mode(MaskMode::Luminance));
    let turned = masked
        .clone()
        .with_transform(Transform::rotate_degrees(15.0));
    // An opaque image is large enough to occlude, which it must not as a luminance mask.
    let alone = Layer::color(BLUE, area).with_mask(masked.masks[0]);
    for (x, layer) in [(0.0, masked), (130.5, turned), (230.0, alone)] {
        tree.add_group(
            moved(layer, x, 0.0),
            [Layer::color(RED, square(30.0, 30.0, 30.0))],
        );
    }
    let (screen, size) = (&mut screens().other, PixelSize::new(330, 128));
    let expected = screen.draw_checked(&tree, size, "defaults");
    for setting in settings() {
        let picture = screen.switch(&[setting]).draw(&tree, size);
        picture.assert_near(
            &expected,
            tolerance(&[setting]),
            &format!("{setting:?}"),
            &tree,
        );
    }
}

#[test]
fn an_edit_of_a_mask_inside_a_kept_view_shows() {
    let (screens, mut tree) = (&mut *screens(), Tree::new());
    let area = square(0.0, 0.0, 100.0);
    let photo = tree.add_picture(&waves(PixelSize::splat(16), 2));
    let group = tree.add(Layer::color(GREEN, area).with_opacity(0.9));
    let layer = tree.add_in(group, Layer::color(RED, area));
    for mode in MODES {
        let mask = Mask::new(photo, area).with_mode(mode);
        tree.set_masks(layer, vec![mask]).unwrap();
        screens.step(&tree, SIZE, &format!("an image by {mode:?}"));
    }
    tree.set_masks(layer, Vec::new()).unwrap();
    let first = fade(100.0, Color::TRANSPARENT, BLUE);
    let mut smaller = first.clone();
    smaller.rect = square(20.0, 20.0, 50.0);
    let by_luminance = first.clone().with_mode(MaskMode::Luminance);
    let masks = [
        first,
        by_luminance,
        smaller,
        fade(100.0, BLUE, Color::TRANSPARENT),
    ];
    for (number, mask) in masks.into_iter().enumerate() {
        tree.set_gradient_masks(layer, vec![mask]).unwrap();
        screens.step(&tree, SIZE, &format!("gradient {number}"));
    }
}

#[test]
fn a_gradient_mask_stops_hits_at_its_rectangle() {
    let (screen, mut tree) = (&mut screens().main, Tree::new());
    let mask = fade(50.0, Color::TRANSPARENT, BLUE);
    tree.add(Layer::color(RED, square(0.0, 0.0, 100.0)).with_gradient_mask(mask));
    let hits = [1.0, 60.0].map(|x| screen.compositor.hit_test(&tree, (x, 9.0).into()).len());
    assert_eq!(hits, [1, 0]);
}

#[test]
fn equal_gradient_masks_share_one_view() {
    let (screen, size) = (&mut screens().main, PixelSize::new(400, 300));
    let mut tree = Tree::new();
    for number in 0..300 {
        let [x, y] = [number % 20, number / 20].map(|it| f64::from(it * 20));
        let mask = fade(18.0, Color::TRANSPARENT, GREEN).with_mode(MODES[number as usize % 2]);
        let tile = Layer::color(Color::hex(number * 0x00c0d1), square(0.0, 0.0, 18.0));
        tree.add(moved(tile.with_gradient_mask(mask), x, y));
    }
    let (picture, reference) = (screen.draw(&tree, size), Picture::reference(&tree, size));
    picture.assert_equals(&reference, VIEW_ROUNDING, "tiles", &tree);
    // The output, and a view for each mode.
    assert_eq!((screen.report.draw_calls, screen.report.views), (2, 3));
}
