//! What layers and edits take of the heap, by the counting allocator.

use plyfold::{AlphaMode, Color, Layer, Options, PixelSize, Plane, Transform, Tree, rect};

use crate::build::{Build, moved, square, waves};
use crate::screen::{GPU, Screen, screens};

const OUTPUT: PixelSize = PixelSize::new(640, 640);

/// The most that `count` small layers, all of which show, add to a tree and its compositor at any
/// moment of a few frames.
fn bytes_for(count: u32, has_images: bool) -> i64 {
    let (mut screen, mut tree) = (Screen::on(&GPU, Options::default()), Tree::new());
    let icon = tree.add_picture(&waves(PixelSize::splat(4), 1));
    let layer = |number: u32| {
        let bounds = square(0.0, 0.0, 4.0);
        let layers = [
            Layer::color(Color::BLACK, bounds),
            Layer::image(icon, bounds),
        ];
        let (x, y) = (number % 150 * 4, number / 150 % 150 * 4);
        moved(layers[usize::from(has_images)].clone(), x.into(), y.into())
    };
    // Pipelines and the atlas are there before the count begins.
    screen.compositor.warm_up().unwrap();
    tree.add_group(Layer::group(), (0..20).map(layer));
    screen.draw(&tree, OUTPUT);

    let (mut group, mut held, mut most) = (None, 0, 0);
    for frame in 0..4 {
        let counted = allocation_counter::measure(|| {
            let new = || tree.add_group(Layer::group(), (0..count).map(layer));
            let group = *group.get_or_insert_with(new);
            let step = Transform::translate(f64::from(frame), 0.0);
            tree.set_transform(group, step).unwrap();
            screen.compositor.render(&tree, OUTPUT).unwrap();
            screen.compositor.wait().unwrap();
        });
        most = most.max(held + counted.bytes_max as i64);
        held += counted.bytes_current;
    }
    most
}

#[test]
fn a_plain_layer_takes_at_most_700_bytes_in_tree_and_compositor() {
    let _turn = screens();
    // One more than a power of two is the worst for whatever doubles.
    for (count, has_images) in [(10_000, false), (16_385, true), (100_000, false)] {
        let bytes = bytes_for(count, has_images) / i64::from(count);
        println!("{count} layers, images {has_images}: {bytes} bytes each");
        assert!(bytes <= 700, "{count} layers take {bytes} bytes each");
    }
}

#[test]
fn an_image_that_was_drawn_is_edited_in_place() {
    let (mut screens, mut tree) = (screens(), Tree::new());
    let photo = tree.add_picture(&waves(OUTPUT, 1));
    tree.add(Layer::image(photo, square(0.0, 0.0, 640.0)));
    for value in 0..3 {
        screens.main.draw(&tree, OUTPUT);
        screens.main.compositor.hit_test(&tree, (1.0, 1.0).into());
        let counted = allocation_counter::measure(|| {
            let texel = [value, 0, 0, 255];
            tree.update_image(
                photo,
                rect(0, 0, 1, 1),
                Plane::new(&texel),
                AlphaMode::Straight,
            )
            .unwrap();
        });
        assert!(counted.bytes_total < 100_000, "{counted:?}");
    }
    screens
        .main
        .draw(&tree, OUTPUT)
        .assert_at(0, 0, [2, 0, 0, 255], 0);
}
