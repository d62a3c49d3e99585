//! What layers and edits take of the heap, by the counting allocator.

use plyfold::{
    AlphaMode, Color, ImageId, Layer, Options, PixelSize, Plane, Rect, Transform, Tree, rect,
};

use crate::build::{Build, moved, square, waves};
use crate::screen::{GPU, Screen, screens};

const OUTPUT: PixelSize = PixelSize::new(640, 640);

#[derive(Clone, Copy)]
struct Icons {
    opaque: ImageId,
    opaque_in_the_middle: ImageId,
}

type MakeLayer = fn(Icons, Rect) -> Layer;

/// The most that `count` small layers, all of which show, add to a tree and its compositor at any
/// moment of a few frames.
fn bytes_for(count: u32, plain: MakeLayer) -> i64 {
    let (mut screen, mut tree) = (Screen::on(&GPU, Options::default()), Tree::new());
    let middle = |x, y| 255 * u8::from((8..48).contains(&x) && (8..48).contains(&y));
    let icons = Icons {
        opaque: tree.add_picture(&waves(PixelSize::splat(4), 1)),
        opaque_in_the_middle: tree.add_alpha(PixelSize::splat(56), middle),
    };
    let layer = |number: u32| {
        let (x, y) = (number % 150 * 4, number / 150 % 150 * 4);
        moved(plain(icons, square(0.0, 0.0, 4.0)), x.into(), y.into())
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
    let color = |_, bounds| Layer::color(Color::BLACK, bounds);
    let cases: [(u32, MakeLayer); 5] = [
        (10_000, color),
        // One more than a power of two is the worst for whatever doubles.
        (16_385, |icons, bounds| Layer::image(icons.opaque, bounds)),
        (16_385, |icons, bounds| {
            Layer::image(icons.opaque_in_the_middle, bounds)
        }),
        (100_000, color),
        (16_385, |_, bounds| {
            let layer = Layer::color(Color::BLACK, bounds);
            layer.with_tag(u64::MAX).with_hit_testable(false)
        }),
    ];
    for (count, plain) in cases {
        let bytes = bytes_for(count, plain) / i64::from(count);
        println!("{count} layers: {bytes} bytes each");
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
