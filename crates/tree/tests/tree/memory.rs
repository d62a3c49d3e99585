//! How much memory a layer takes, and which calls allocate.

use allocation_counter::measure;
use plyfold_geometry::{Color, Transform};
use plyfold_tree::{BlendMode, Content, ImageContent, ImageId, Layer, Tree};

use crate::{image, square, tree_of};

const MAX_BYTES_PER_LAYER: f64 = 270.0;

/// The most heap bytes per layer at any count from 10,000 to 120,000. Trying every count finds
/// those at which something has just grown. Each parent gets `fan_out` children.
fn worst_bytes_per_layer(fan_out: usize, layer: impl Fn(ImageId) -> Layer) -> f64 {
    let mut tree = Tree::new();
    let picture = tree.add_image(image(1, 1, |_, _| [255; 4]));
    let mut layers = vec![tree.root()];
    let (mut bytes, mut worst) = (0, 0.0_f64);
    for count in 1..=120_000 {
        let parent = layers[(count - 1) / fan_out];
        let mut inserted = None;
        bytes += measure(|| {
            let placed = layer(picture)
                .with_transform(Transform::rotate_degrees(count as f64))
                .with_opacity(0.5);
            inserted = Some(tree.insert(parent, placed).unwrap());
        })
        .bytes_current;
        layers.extend(inserted);
        if count >= 10_000 {
            worst = worst.max(bytes as f64 / count as f64);
        }
    }
    worst
}

fn assert_small(layer: impl Fn(ImageId) -> Layer) {
    for fan_out in [usize::MAX, 129, 5, 1] {
        let worst = worst_bytes_per_layer(fan_out, &layer);
        println!("{worst:.1} bytes a layer, with a fan-out of {fan_out}");
        assert!(worst <= MAX_BYTES_PER_LAYER);
    }
}

#[test]
fn a_plain_colour_layer_is_small_at_any_count() {
    assert_small(|_| Layer::color(Color::BLACK, square()));
}

#[test]
fn a_tag_does_not_make_a_layer_large() {
    let layer = || Layer::color(Color::BLACK, square());
    assert_small(|_| layer().with_tag(u64::MAX).with_hit_testable(false));
}

#[test]
fn a_plain_image_layer_is_small_at_any_count() {
    assert_small(|picture| {
        Layer::new(ImageContent::new(picture, square()).with_tint(Color::BLACK))
    });
}

#[test]
fn edits_and_short_reads_of_a_plain_layer_allocate_nothing() {
    let (mut tree, [layer]) = tree_of();
    let edits = measure(|| {
        // Enough to fill the journal.
        for step in 0..2000 {
            let moved = Transform::translate(step.into(), 0.0);
            tree.set_transform(layer, moved).unwrap();
            tree.set_opacity(layer, step as f32 / 2000.0).unwrap();
            tree.set_blend(layer, BlendMode::Normal).unwrap();
            tree.set_tag(layer, Some(step.into())).unwrap();
            tree.set_hit_testable(layer, step % 2 == 0).unwrap();
            tree.set_content(layer, Content::Color(Color::hex(step), square()))
                .unwrap();
            assert_eq!(tree.unnamed_layer(layer).unwrap().transform, moved);
            assert!(tree.contains(layer) && tree.name(layer).is_none());
        }
    });
    assert_eq!(edits.count_total, 0);
}

#[test]
fn a_whole_layer_is_allocated_once() {
    let (mut tree, [read, tilted]) = tree_of();
    let calls = measure(|| {
        for step in 0..10 {
            tree.layer(read).unwrap();
            tree.update(read, |layer| layer.opacity = step as f32 / 10.0)
                .unwrap();
            tree.set_transform(tilted, Transform::rotate_x_degrees(30.0))
                .unwrap();
            tree.update(tilted, |layer| layer.transform = Transform::IDENTITY)
                .unwrap();
        }
    });
    assert_eq!(calls.count_total, 2);
}
