//! Compositors of several outputs, which share what is on the device.

use plyfold::{
    AlphaMode, Color, ImageId, Layer, Options, PixelSize, Plane, SharedImage, Tree, rect,
};

use crate::build::{Build, SIZE, image_of, square, tree_over, waves};
use crate::screen::{GPU, Screen, screens};

/// Far less than the photo's 64 KiB, but enough for a frame's instances and constants.
const NO_TEXELS: u64 = 2048;

fn showing(image: &SharedImage) -> (Tree, ImageId) {
    let mut tree = tree_over(Color::WHITE);
    let id = tree.add_shared_image(image);
    tree.add(Layer::image(id, square(0.0, 0.0, 128.0)));
    (tree, id)
}

fn photo() -> SharedImage {
    SharedImage::new(image_of(&waves(PixelSize::splat(128), 1)))
}

#[test]
fn a_second_output_uploads_no_image_and_compiles_nothing() {
    let _turn = screens();
    let photo = photo();
    let mut first = Screen::on(&GPU, Options::default());
    let (tree, _) = showing(&photo);
    first.draw_checked(&tree, SIZE, "first");
    assert!(first.report.uploaded_bytes >= 64 << 10);

    for tree in [&tree, &showing(&photo).0] {
        let mut second = first.sibling();
        second.draw_checked(tree, SIZE, "second");
        let report = &second.report;
        assert!(report.uploaded_bytes < NO_TEXELS, "{report:?}");
        assert_eq!(report.pipelines_created, 0);
    }
}

#[test]
fn a_tree_that_edits_a_shared_image_changes_no_other() {
    let _turn = screens();
    let photo = photo();
    let mut first = Screen::on(&GPU, Options::default());
    let mut second = first.sibling();
    let [(mut edited, id), (kept, _)] = [(); 2].map(|()| showing(&photo));
    for x in 0..3 {
        first
            .draw_checked(&edited, SIZE, "edited")
            .assert_at(x, 0, waves(SIZE, 1).at(x, 0), 0);
        second.compositor.invalidate();
        second.draw_checked(&kept, SIZE, "kept");
        let black = Plane::new(&[0, 0, 0, 255]);
        edited
            .update_image(id, rect(x as i32, 0, 1, 1), black, AlphaMode::Straight)
            .unwrap();
        first.draw(&edited, SIZE).assert_at(x, 0, [0, 0, 0, 255], 0);
        second.compositor.invalidate();
        second
            .draw(&kept, SIZE)
            .assert_at(x, 0, waves(SIZE, 1).at(x, 0), 0);
    }
}

#[test]
fn one_that_gets_another_budget_goes_its_own_way() {
    let _turn = screens();
    let (tree, _) = showing(&photo());
    let mut first = Screen::on(&GPU, Options::default());
    let mut second = first.sibling();
    first.draw(&tree, SIZE);
    second
        .switch(&[("texture-budget", "8")])
        .draw_checked(&tree, SIZE, "alone");
    assert!(second.report.uploaded_bytes >= 64 << 10);
    first.compositor.invalidate();
    first.draw_checked(&tree, SIZE, "left");
    assert!(first.report.uploaded_bytes < NO_TEXELS);
}
