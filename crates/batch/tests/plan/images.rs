//! What is uploaded, and when.

use plyfold_cull::plain_tiles;
use plyfold_geometry::{Transform, rect};
use plyfold_tree::{AlphaMode, Layer, Plane};

use crate::Stage;

#[test]
fn only_tiles_that_show_or_change_are_uploaded() {
    let mut stage = Stage::new();
    let image = stage.add_image(10 * 254, 100);
    let layer = stage.add(Layer::image(image, rect(0.0, 0.0, 2540.0, 100.0)));
    assert_eq!(stage.plan().uploads.len(), 4);
    stage
        .tree
        .set_transform(layer, Transform::translate(-100.0, 0.0))
        .unwrap();
    assert_eq!(stage.plan().uploads.len(), 1);
    stage
        .tree
        .update_image(
            image,
            rect(300, 5, 1, 1),
            Plane::new(&[1; 4]),
            AlphaMode::Straight,
        )
        .unwrap();
    assert_eq!(
        stage
            .plan()
            .uploads
            .iter()
            .map(|upload| upload.patch.rect)
            .collect::<Vec<_>>(),
        [rect(253, 0, 256, 100)]
    );
}

#[test]
fn an_evicted_image_comes_back() {
    let mut stage = Stage::with(|options| options.texture_budget = 4 << 20);
    let bounds = rect(0.0, 0.0, 1000.0, 750.0);
    let images = [(); 2].map(|()| stage.add_image(1000, 750));
    let layer = stage.add(Layer::group());
    for image in [images[0], images[1], images[0]] {
        stage
            .tree
            .update(layer, |layer| *layer = Layer::image(image, bounds))
            .unwrap();
        let plan = stage.plan();
        assert!(
            plan.uploads.len() >= 8
                && plan
                    .uploads
                    .iter()
                    .all(|upload| upload.patch.image == image)
        );
        assert_eq!(
            (plan.atlases[0].count, plan.figures.over_budget),
            (1, false)
        );
    }
}

#[test]
fn a_preloaded_set_is_packed_and_uploaded_before_it_shows() {
    let mut stage = Stage::new();
    let images = [(); 16].map(|()| stage.add_image(32, 32));
    let tiles = images
        .iter()
        .flat_map(|&id| plain_tiles(id, stage.tree.image(id).unwrap(), true))
        .collect();
    stage.batcher.preload(tiles);
    let places: Vec<_> = stage
        .plan()
        .uploads
        .iter()
        .map(|upload| upload.location.rect)
        .collect();
    let all = places.iter().fold(places[0], |all, place| all.union(place));
    assert_eq!((places.len(), all.area()), (16, 16 * 32 * 32));

    images
        .into_iter()
        .for_each(|image| _ = stage.add(Layer::image(image, rect(0.0, 0.0, 32.0, 32.0))));
    assert_eq!(stage.plan().uploads.len(), 0);
}

#[test]
fn an_image_stays_on_the_gpu_through_idle_frames_and_while_no_layer_shows_it() {
    let mut stage = Stage::new();
    let image = stage.add_image(32, 32);
    let shown = Layer::image(image, rect(0.0, 0.0, 32.0, 32.0));
    let layer = stage.add(shown.clone());
    assert_eq!(stage.plan().uploads.len(), 1);
    stage.tree.remove(layer).unwrap();
    // So many new layers that the model starts over.
    stage.add_group(Layer::group(), (0..2000).map(|_| Layer::group()));
    for _ in 0..130 {
        stage.plan();
    }
    stage.add(shown);
    assert_eq!(stage.plan().uploads.len(), 0);
}
