//! A `Weak` of an image costs an edit no copy.

use std::sync::Arc;

use allocation_counter::measure;
use plyfold_geometry::{TexelSize, rect};
use plyfold_tree::{AlphaMode, Image, ImageId, Plane, Tree, TreeError, VideoFormat, VideoFrame};

use crate::image;

/// Checks that a `Weak` makes `edit` allocate nothing more than a new `Arc` to move the image to.
fn assert_only_moves(image: Image, edit: impl Fn(&mut Tree, ImageId) -> Result<(), TreeError>) {
    let mut tree = Tree::new();
    let id = tree.add_image(image);
    // The first change allocates the journal.
    edit(&mut tree, id).unwrap();
    let alone = measure(|| edit(&mut tree, id).unwrap());

    let weak = Arc::downgrade(&tree.shared_image(id).unwrap());
    let watched = measure(|| edit(&mut tree, id).unwrap());
    assert_eq!(watched.count_total, alone.count_total + 1);
    assert!(watched.bytes_total < alone.bytes_total + 1024);
    assert!(weak.upgrade().is_none());
}

#[test]
fn an_update_copies_no_texels() {
    assert_only_moves(image(64, 64, |_, _| [0; 4]), |tree, id| {
        tree.update_image(
            id,
            rect(0, 0, 1, 1),
            Plane::new(&[255; 4]),
            AlphaMode::Straight,
        )
    });
}

#[test]
fn a_video_reuses_its_memory() {
    let planes = [Plane::new(&[128; 64 * 64]); 3];
    let frame = VideoFrame::new(TexelSize::new(64, 64), VideoFormat::I444, &planes);
    assert_only_moves(Image::from_video(&frame).unwrap(), |tree, id| {
        tree.update_video(id, &frame)
    });
}

#[test]
fn an_external_texture_is_not_copied() {
    let external = Image::external(TexelSize::new(4096, 4096), true).unwrap();
    assert_only_moves(external, |tree, id| tree.mark_external_changed(id, None));
}

#[test]
fn a_refused_frame_leaves_a_weak_attached() {
    let planes = [Plane::new(&[128]); 3];
    let frame = |side| VideoFrame::new(TexelSize::new(side, side), VideoFormat::I444, &planes);
    let mut tree = Tree::new();
    let id = tree.add_image(Image::from_video(&frame(1)).unwrap());
    let weak = Arc::downgrade(&tree.shared_image(id).unwrap());
    tree.update_video(id, &frame(2)).unwrap_err();
    assert!(weak.upgrade().is_some());
}
