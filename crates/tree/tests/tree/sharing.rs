//! A tree and its snapshots share their images, so an edit copies at most the image that it edits.

use std::sync::Arc;

use plyfold_geometry::{TexelSize, rect};
use plyfold_tree::{
    AlphaMode, Forest, Image, ImageId, Layer, Pixels, Plane, SharedTree, Tree, TreeContent,
    TreeError, VideoFormat, VideoFrame,
};

use crate::square;

const PHOTO: TexelSize = TexelSize::new(2048, 1536);
const PHOTO_BYTES: u64 = 4 * 2048 * 1536;
/// Not a power of two, so that a plane which grew by doubling would show.
const VIDEO: TexelSize = TexelSize::new(1280, 720);
const VIDEO_PLANE_BYTES: usize = 1280 * 720;
/// Room for a few images' slots in a tree, but not for the measurements of eight photos.
const SLOT_BYTES: u64 = 2048;

fn photo() -> Image {
    let bytes = vec![255; PHOTO_BYTES as usize];
    Image::from_rgba(PHOTO, bytes, AlphaMode::Premultiplied).unwrap()
}

fn video(sample: u8) -> Image {
    let samples = vec![sample; VIDEO_PLANE_BYTES];
    Image::from_video(&frame(&[Plane::new(&samples); 3])).unwrap()
}

fn frame<'a>(planes: &'a [Plane<'a>]) -> VideoFrame<'a> {
    VideoFrame::new(VIDEO, VideoFormat::I444, planes)
}

fn shared_tree_of<const N: usize>(images: [Image; N]) -> (SharedTree, [ImageId; N]) {
    let mut tree = Tree::new();
    let ids = images.map(|image| tree.add_image(image));
    (SharedTree::new(tree), ids)
}

/// The bytes that `edit` allocates, with the copy of the tree that a snapshot forces.
fn bytes_to_edit(
    shared: &SharedTree,
    edit: impl FnOnce(&mut Tree) -> Result<(), TreeError>,
) -> u64 {
    allocation_counter::measure(|| shared.edit(edit).unwrap()).bytes_total
}

/// The most that copying a small tree may cost, apart from its images. Most of it is the journal.
fn tree_bytes() -> u64 {
    let (shared, []) = shared_tree_of([]);
    let _snapshot = shared.snapshot();
    bytes_to_edit(&shared, |tree| tree.set_opacity(tree.root(), 0.5)) + SLOT_BYTES
}

fn paint_corner_black(tree: &mut Tree, id: ImageId) -> Result<(), TreeError> {
    let black = Plane::new(&[0, 0, 0, 255]);
    tree.update_image(id, rect(0, 0, 1, 1), black, AlphaMode::Straight)
}

fn first_byte(image: &Image) -> u8 {
    match image.pixels() {
        Pixels::Rgba(texels) => texels[0][0],
        Pixels::Video(video) => video.planes[0][0],
        _ => panic!("neither RGBA nor video"),
    }
}

/// The first byte of an image in a snapshot, and in the tree as it is now.
fn then_and_now(snapshot: &Tree, shared: &SharedTree, id: ImageId) -> [u8; 2] {
    [snapshot, &shared.snapshot()].map(|tree| first_byte(tree.image(id).unwrap()))
}

#[test]
fn editing_a_layer_copies_no_image() {
    let (shared, _) = shared_tree_of([(); 8].map(|()| photo()));
    let _snapshot = shared.snapshot();
    let bytes = bytes_to_edit(&shared, |tree| tree.set_opacity(tree.root(), 0.5));
    assert!(bytes < tree_bytes(), "{bytes} bytes");
}

#[test]
fn editing_an_image_copies_that_image_alone_and_once() {
    let (shared, [id, _]) = shared_tree_of([photo(), photo()]);
    let snapshot = shared.snapshot();
    let bytes = bytes_to_edit(&shared, |tree| paint_corner_black(tree, id));
    assert!(bytes < PHOTO_BYTES * 101 / 100, "{bytes} bytes");
    assert_eq!(then_and_now(&snapshot, &shared, id), [255, 0]);

    let bytes = bytes_to_edit(&shared, |tree| paint_corner_black(tree, id));
    assert_eq!(bytes, 0);
}

#[test]
fn replacing_an_image_does_not_copy_the_old_one() {
    let (shared, [id]) = shared_tree_of([photo()]);
    let (snapshot, new) = (shared.snapshot(), video(7));
    let bytes = bytes_to_edit(&shared, |tree| tree.replace_image(id, new));
    assert!(bytes < tree_bytes(), "{bytes} bytes");
    assert_eq!(then_and_now(&snapshot, &shared, id), [255, 7]);
}

#[test]
fn a_held_video_allocates_its_new_frame_alone() {
    let (shared, [id]) = shared_tree_of([video(1)]);
    let samples = vec![2; VIDEO_PLANE_BYTES];
    let planes = [Plane::new(&samples); 3];
    // A copy of the old frame would cost what the new one does, unless the new one is smaller.
    for size in [VIDEO, VIDEO / 2] {
        shared
            .edit(|tree| tree.replace_image(id, video(1)))
            .unwrap();
        let snapshot = shared.snapshot();
        let next = VideoFrame::new(size, VideoFormat::I444, &planes);
        let bytes = bytes_to_edit(&shared, |tree| tree.update_video(id, &next));
        let frame_bytes = 3 * u64::from(size.area());
        assert!(bytes < frame_bytes + tree_bytes(), "{bytes} bytes");
        assert_eq!(then_and_now(&snapshot, &shared, id), [1, 2]);
    }
}

#[test]
fn a_video_that_nothing_holds_allocates_nothing() {
    let (shared, [id]) = shared_tree_of([video(1)]);
    let samples = vec![2; VIDEO_PLANE_BYTES];
    let planes = [Plane::new(&samples); 3];
    let update = |tree: &mut Tree| tree.update_video(id, &frame(&planes));
    // The first change makes room in the journal.
    shared.edit(update).unwrap();
    assert_eq!(bytes_to_edit(&shared, update), 0);
}

#[test]
fn a_refused_edit_copies_no_image_and_changes_nothing() {
    let external = Image::external(PHOTO, true).unwrap();
    let (shared, ids) = shared_tree_of([photo(), video(1), external]);
    let [photo, video, external] = ids;
    let samples = vec![2; VIDEO_PLANE_BYTES];
    let (whole, short) = (Plane::new(&samples), Plane::new(&[0]));
    let (corner, outside) = (rect(0, 0, 1, 1), rect(-1, 0, 1, 1));
    let alpha = AlphaMode::Straight;

    let snapshot = shared.snapshot();
    shared.edit(|tree| {
        let allocated = allocation_counter::measure(|| {
            let outcomes = [
                tree.update_image(photo, outside, whole, alpha),
                tree.update_image(photo, corner, short, alpha),
                tree.update_image(video, corner, whole, alpha),
                tree.update_video(video, &frame(&[whole, whole, short])),
                tree.update_video(photo, &frame(&[whole; 3])),
                tree.mark_external_changed(photo, None),
                tree.mark_external_changed(external, Some(outside)),
            ];
            assert!(outcomes.iter().all(Result::is_err));
        });
        assert_eq!(allocated.bytes_total, 0);
        assert_eq!(tree.revision(), snapshot.revision());
        for id in ids {
            let (now, then) = (tree.image(id).unwrap(), snapshot.image(id).unwrap());
            assert!(std::ptr::eq(now, then), "{id:?} was copied");
        }
    });
}

#[test]
fn marking_an_external_texture_leaves_the_snapshot_as_it_was() {
    let (shared, [id]) = shared_tree_of([Image::external(PHOTO, true).unwrap()]);
    let revision = |tree: &Tree| tree.image(id).unwrap().revision();
    let snapshot = shared.snapshot();
    let before = revision(&snapshot);
    shared
        .edit(|tree| tree.mark_external_changed(id, None))
        .unwrap();
    assert_eq!(revision(&snapshot), before);
    assert_ne!(revision(&shared.snapshot()), before);
}

#[test]
fn a_shared_image_outlasts_edits_and_its_release() {
    let (inner, [id]) = shared_tree_of([photo()]);
    let mut host = Tree::new();
    let tab = Layer::new(TreeContent::new(inner.clone(), square()));
    host.insert(host.root(), tab).unwrap();

    let held = Forest::new(&host).shared_image(id).unwrap();
    assert!(Arc::ptr_eq(
        &held,
        &inner.snapshot().shared_image(id).unwrap()
    ));
    assert!(host.shared_image(id).is_none());

    inner.edit(|tree| paint_corner_black(tree, id)).unwrap();
    inner.edit(|tree| tree.release_image(id)).unwrap();
    assert!(Forest::new(&host).shared_image(id).is_none());
    assert_eq!(first_byte(&held), 255);
}
