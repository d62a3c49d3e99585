use plyfold::{AlphaMode, Color, ImageContent, Layer, PixelSize, Plane, Tree, rect};

use super::placements;
use crate::build::{Build, SIZE, square, tree_over, waves};
use crate::picture::Picture;
use crate::screen::screens;

const SLICE: [f32; 4] = [6.0, 9.0, 5.0, 7.0];

#[test]
fn corners_keep_their_texels_and_an_edit_reaches_all_that_they_stretch_over() {
    let (mut screens, mut tree) = (screens(), tree_over(Color::BLACK));
    let texels = waves(PixelSize::splat(20), 1);
    let image = tree.add_picture(&texels);
    tree.add(Layer::new(
        ImageContent::new(image, rect(4.0, 8.0, 120.0, 100.0)).with_slice(SLICE),
    ));
    let picture = screens.step(&tree, SIZE, "sliced");
    picture.assert_at(4 + 6, 8 + 5, texels.at(6, 5), 0);
    picture.assert_at(124 - 9, 108 - 5, texels.at(20 - 9, 20 - 5), 0);
    assert_eq!(screens.main.report.draw_calls, 1);

    let white = Plane::new(&[255; 4]);
    tree.update_image(image, rect(7, 6, 1, 1), white, AlphaMode::Straight)
        .unwrap();
    screens.step(&tree, SIZE, "edited");
}

#[test]
fn the_parts_meet_without_a_seam_at_any_transform() {
    let screen = &mut screens().main;
    // The small rectangle makes the corners shrink, and meet.
    for bounds in [square(14.2, 14.7, 100.0), square(58.2, 58.7, 12.0)] {
        for (place, transform) in placements() {
            let mut tree = tree_over(Color::BLACK);
            let image = tree.add_swatch(20, Color::WHITE.with_alpha(128));
            let whole = ImageContent::new(image, bounds);
            let layer = tree.add(Layer::new(whole).with_transform(transform));
            let expected = screen.draw(&tree, SIZE);
            tree.set_content(layer, whole.with_slice(SLICE)).unwrap();
            screen
                .draw(&tree, SIZE)
                .assert_equals(&expected, 2, place, &tree);
        }
    }
}

#[test]
fn a_pixel_whose_centre_is_between_two_parts_belongs_to_the_later() {
    let mut tree = Tree::new();
    let image = tree.add_picture(&waves(PixelSize::splat(20), 1));
    tree.add(Layer::new(
        ImageContent::new(image, square(10.0, 10.0, 5.0)).with_slice([4.0; 4]),
    ));
    let picture = screens().main.draw(&tree, SIZE);
    picture.assert_equals(&Picture::reference(&tree, SIZE), 2, "a tie", &tree);
}
