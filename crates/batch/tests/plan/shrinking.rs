//! What images cost that show smaller than they are.

use plyfold_batch::{BatchOptions, Batcher, Pages, Plan, TexelReader};
use plyfold_cull::{CullOptions, Culler};
use plyfold_geometry::{Rect, Size, Transform, rect};
use plyfold_tree::{AlphaMode, ImageContent, ImageId, Layer, Plane, Sampling};

use crate::Stage;

const MIB: u64 = 1 << 20;

fn stage_with_budget(bytes: u64) -> Stage {
    let (mut cull, mut batch) = (CullOptions::default(), BatchOptions::default());
    (cull.texture_budget, batch.texture_budget) = (bytes, bytes);
    Stage {
        culler: Culler::new(cull),
        batcher: Batcher::new(batch),
        ..Stage::new()
    }
}

/// As many images, which are measured only once.
fn copies(stage: &mut Stage, count: usize, side: u32) -> Vec<ImageId> {
    let first = stage.add_image(side, side);
    let image = stage.tree.image(first).unwrap().clone();
    let copy = |_| stage.tree.add_image(image.clone());
    (0..count).map(copy).collect()
}

fn texels_uploaded(plan: &Plan) -> i32 {
    plan.uploads.iter().map(|it| it.patch.rect.area()).sum()
}

fn atlas_bytes(plan: &Plan) -> u64 {
    plan.atlases.iter().map(Pages::bytes).sum()
}

fn mipmapped(image: ImageId, rect: Rect) -> ImageContent {
    ImageContent::new(image, rect).with_sampling(Sampling::Mipmap)
}

/// Reads the uploads of the next frame, and tells how many texels of mipmaps that made.
fn texels_made(stage: &mut Stage, reader: &mut TexelReader) -> u64 {
    let (plan, before) = (stage.plan(), reader.mipmap_texels_made());
    plan.uploads.iter().for_each(|it| reader.read(it, |_| {}));
    reader.mipmap_texels_made() - before
}

#[test]
fn thumbnails_upload_their_pixels_and_keep_to_the_budget_as_they_scroll() {
    // The smaller images would make a chunk.
    for (count, side, sampling) in [
        (8, 600, Sampling::Linear),
        (8, 600, Sampling::Nearest),
        (40, 250, Sampling::Linear),
    ] {
        let mut stage = stage_with_budget(8 * MIB);
        let images = copies(&mut stage, count, side);
        let thumbnails = (0..).zip(images).map(|(index, image)| {
            let place = rect(f64::from(index) * 24.0, 100.0, 20.0, 20.0);
            Layer::new(ImageContent::new(image, place).with_sampling(sampling))
        });
        let grid = stage.add_group(Layer::group(), thumbnails);
        assert_eq!(texels_uploaded(stage.plan()), count as i32 * 20 * 20);

        let mut scroll_to = |y: f64| {
            let moved = Transform::translate(0.0, y);
            stage.tree.set_transform(grid, moved).unwrap();
            let plan = stage.plan();
            assert_eq!(atlas_bytes(plan), 4 * MIB);
            texels_uploaded(plan)
        };
        assert_eq!(scroll_to(-7.0), 0);
        for step in 1..80 {
            assert_eq!(scroll_to(f64::from(step) / 81.0), count as i32 * 20 * 21);
        }
    }
}

#[test]
fn a_thumbnail_keeps_its_tiles_while_there_is_room() {
    let mut stage = Stage::new();
    let image = stage.add_image(600, 600);
    let layer = stage.add(Layer::image(image, rect(0.0, 0.0, 20.0, 20.0)));
    assert_eq!(stage.plan().uploads.len(), 9);
    let moved = Transform::translate(0.3, 0.0);
    stage.tree.set_transform(layer, moved).unwrap();
    assert_eq!(stage.plan().uploads.len(), 0);
}

#[test]
fn a_frame_that_fills_an_atlas_goes_on_in_another() {
    let mut stage = Stage::with(|options| options.max_pages = 1);
    for image in copies(&mut stage, 40, 254) {
        stage.add(Layer::image(image, rect(0.0, 0.0, 254.0, 254.0)));
    }
    let plan = stage.plan();
    assert_eq!((plan.uploads.len(), plan.atlases.len()), (40, 3));
    stage.add(crate::chip(0.0, 0.0));
    assert_eq!(stage.plan().uploads.len(), 0);
}

#[test]
fn a_small_repeat_of_a_large_image_is_one_item() {
    for sampling in [Sampling::Linear, Sampling::Nearest, Sampling::Mipmap] {
        let mut stage = Stage::new();
        let image = stage.add_image(600, 600);
        let content = ImageContent::new(image, rect(0.0, 0.0, 1000.0, 800.0));
        let content = content.with_tile(Size::splat(50.0));
        stage.add(Layer::new(content.with_sampling(sampling)));
        let figures = stage.plan().figures;
        assert_eq!((figures.items, figures.pixels_shaded), (1, 1000 * 800));
    }
}

#[test]
fn mipmaps_are_made_once_and_an_edit_makes_only_its_own() {
    let (mut stage, reader) = (Stage::new(), &mut TexelReader::default());
    let images = copies(&mut stage, 2, 1024);
    let shown = |&image| Layer::new(mipmapped(image, rect(0.0, 0.0, 512.0, 512.0)));
    let both = stage.add_group(Layer::group(), images.iter().map(shown));
    let mut made = 0;
    for x in [-400.0, -200.0, 0.0] {
        let moved = Transform::translate(x, 0.0);
        stage.tree.set_transform(both, moved).unwrap();
        made += texels_made(&mut stage, reader);
    }
    assert_eq!(made, 2 * 512 * 512);

    // Its tile lies under four blocks of 64², and under one of the nine cells.
    let (texel, color) = (rect(10, 10, 1, 1), Plane::new(&[1; 4]));
    let tree = &mut stage.tree;
    tree.update_image(images[0], texel, color, AlphaMode::Straight)
        .unwrap();
    assert_eq!(texels_made(&mut stage, reader), 4 * 64 * 64);
    assert_eq!(stage.batcher.last_plan().uploads.len(), 1);

    stage.tree.remove(both).unwrap();
    stage.tree.release_image(images[0]).unwrap();
    let dropped = (0..64).flat_map(|_| stage.plan().dropped_images.clone());
    assert_eq!(dropped.collect::<Vec<_>>(), [images[0]]);
}
