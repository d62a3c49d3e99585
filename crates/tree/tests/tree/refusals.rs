//! Edits that are refused: each says why, and leaves the tree as it was.

use std::fmt::Debug;

use plyfold_geometry::{Color, ColorMatrix, RoundedRect, Size, TexelSize, Transform, Vector, rect};
use plyfold_tree::{
    AlphaMode, Filter, Forest, Image, ImageContent, Layer, Mask, Path, PathContent, PathError,
    Plane, SharedTree, Stroke, Tree, TreeContent, TreeError, VideoFormat, VideoFrame,
};

use crate::{children, image, square, tree_of};

/// The dump holds every layer, texel and journal entry.
#[track_caller]
fn refuses<T: Debug>(
    tree: &mut Tree,
    message: &str,
    edit: impl FnOnce(&mut Tree) -> Result<T, TreeError>,
) {
    let before = format!("{tree:?}");
    let error = edit(tree).unwrap_err().to_string();
    assert!(
        error.contains(message),
        "{error:?} does not say {message:?}"
    );
    assert_eq!(format!("{tree:?}"), before);
}

#[test]
fn impossible_shapes() {
    let (mut tree, [outer, gone]) = tree_of();
    let ([inner], root) = (children(&mut tree, outer), tree.root());
    tree.remove(gone).unwrap();
    refuses(&mut tree, "the root cannot", |tree| tree.remove(root));
    refuses(&mut tree, "the root cannot", |tree| {
        tree.move_to(root, outer, 0)
    });
    refuses(&mut tree, "child of itself", |tree| {
        tree.move_to(outer, outer, 0)
    });
    refuses(&mut tree, "child of itself", |tree| {
        tree.move_to(outer, inner, 0)
    });
    refuses(&mut tree, "index 2 is past the parent's 1", |tree| {
        tree.insert_at(root, 2, Layer::group())
    });
    refuses(&mut tree, "index 1 is past", |tree| {
        tree.move_to(inner, outer, 1)
    });
    refuses(&mut tree, "not in this tree", |tree| {
        tree.move_to(inner, gone, 0)
    });
    refuses(&mut tree, "not in this tree", |tree| tree.remove(gone));
    refuses(&mut tree, "not in this tree", |tree| {
        tree.insert(Tree::new().root(), Layer::group())
    });
}

#[test]
fn values_that_mean_nothing_name_the_layer_and_the_field() {
    let (mut tree, [existing]) = tree_of();
    let (root, picture) = (tree.root(), tree.add_image(image(1, 1, |_, _| [0; 4])));
    let (group, shown) = (Layer::group, ImageContent::new(picture, square()));
    let line = PathContent::new(Path::from_svg("M0 0H9").unwrap());
    let shadow = |x, sigma| {
        group().with_filter(Filter::drop_shadow(
            Vector::new(x, 0.0),
            sigma,
            Color::BLACK,
        ))
    };
    let cases = [
        ("opacity", group().with_opacity(1.5)),
        ("opacity", group().with_opacity(f32::NAN)),
        (
            "transform",
            group().with_transform(Transform::translate(f64::INFINITY, 0.0)),
        ),
        (
            "rect",
            Layer::color(Color::BLACK, rect(0.0, 0.0, -1.0, 1.0)),
        ),
        (
            "source",
            Layer::new(shown.with_source(rect(f64::NAN, 0.0, 1.0, 1.0))),
        ),
        ("tile", Layer::new(shown.with_tile(Size::new(0.0, 1.0)))),
        (
            "stroke.width",
            Layer::new(line.with_stroke(Stroke::new(Color::BLACK, -1.0))),
        ),
        ("clip.rect", group().with_clip(rect(0.0, 0.0, 1.0, -1.0))),
        (
            "clip.radius",
            group().with_clip(RoundedRect::new(square(), -1.0)),
        ),
        (
            "masks.rect",
            group().with_mask(Mask::new(picture, rect(0.0, 0.0, 1e300, 1.0))),
        ),
        ("blur", group().with_filter(Filter::Blur(-1.0))),
        (
            "blur",
            group()
                .with_clip(square())
                .with_backdrop_filter(Filter::Blur(f64::NAN)),
        ),
        ("drop_shadow.offset", shadow(f64::NAN, 1.0)),
        ("drop_shadow.blur", shadow(0.0, -1.0)),
        (
            "matrix",
            group().with_filter(Filter::Matrix(ColorMatrix::from_rows([f32::INFINITY; 20]))),
        ),
        ("brightness", group().with_filter(Filter::Brightness(-0.1))),
        ("contrast", group().with_filter(Filter::Contrast(-0.1))),
        ("grayscale", group().with_filter(Filter::Grayscale(-0.1))),
        (
            "hue_rotate",
            group().with_filter(Filter::HueRotate(f32::NAN)),
        ),
        ("invert", group().with_filter(Filter::Invert(-0.1))),
        (
            "saturate",
            group().with_filter(Filter::Saturate(f32::INFINITY)),
        ),
        ("sepia", group().with_filter(Filter::Sepia(-0.1))),
        (
            "backdrop_filters",
            group().with_backdrop_filter(Filter::Blur(1.0)),
        ),
    ];
    for (field, bad) in cases {
        let (bad, message) = (bad.with_name("card"), format!("layer \"card\": `{field}`"));
        refuses(&mut tree, &message, |tree| tree.insert(root, bad.clone()));
        refuses(&mut tree, &message, |tree| {
            tree.update(existing, |layer| *layer = bad)
        });
    }
    refuses(
        &mut tree,
        "`opacity` must be from 0.0 to 1.0, not -1.0",
        |tree| tree.set_opacity(existing, -1.0),
    );
    refuses(&mut tree, "`transform`", |tree| {
        tree.set_transform(existing, Transform::perspective(0.0))
    });
}

#[test]
fn released_and_foreign_images() {
    let (mut tree, [layer]) = tree_of();
    let (root, released) = (tree.root(), tree.add_image(image(1, 1, |_, _| [0; 4])));
    tree.insert(root, Layer::image(released, square())).unwrap();
    tree.release_image(released).unwrap();
    for unknown in [released, Tree::new().add_image(image(1, 1, |_, _| [0; 4]))] {
        refuses(&mut tree, "not in this tree", |tree| {
            tree.insert(root, Layer::image(unknown, square()))
        });
        refuses(&mut tree, "not in this tree", |tree| {
            tree.set_masks(layer, vec![Mask::new(unknown, square())])
        });
        refuses(&mut tree, "not in this tree", |tree| {
            tree.replace_image(unknown, image(1, 1, |_, _| [0; 4]))
        });
        refuses(&mut tree, "not in this tree", |tree| {
            tree.release_image(unknown)
        });
    }
}

#[test]
fn texels_that_do_not_fit() {
    let mut tree = Tree::new();
    let picture = tree.add_image(image(4, 4, |_, _| [1; 4]));
    let cases = [
        (
            "not inside the image of 4 × 4",
            rect(3, 3, 2, 2),
            Plane::new(&[7; 16]),
        ),
        ("not inside", rect(2, 2, -1, 1), Plane::new(&[7; 16])),
        (
            "it has 15 bytes, but needs 16",
            rect(0, 0, 2, 2),
            Plane::new(&[7; 15]),
        ),
        (
            "stride of 7 bytes, but a row takes 8",
            rect(0, 0, 2, 2),
            Plane::with_stride(&[7; 16], 7),
        ),
        (
            "is short",
            rect(0, 0, 2, 3),
            Plane::with_stride(&[7; 16], usize::MAX),
        ),
    ];
    for (message, texels, plane) in cases {
        refuses(&mut tree, message, |tree| {
            tree.update_image(picture, texels, plane, AlphaMode::Straight)
        });
    }
    refuses(
        &mut tree,
        "takes an external texture, but the image is RGBA",
        |tree| tree.mark_external_changed(picture, None),
    );

    let new = |width, length| {
        Image::from_rgba(
            TexelSize::new(width, 2),
            vec![0; length],
            AlphaMode::Straight,
        )
    };
    assert_eq!(
        new(2, 15).unwrap_err().to_string(),
        "the pixels take 16 bytes, but 15 were given"
    );
    for width in [0, u32::MAX] {
        assert!(
            new(width, 0)
                .unwrap_err()
                .to_string()
                .contains("out of range")
        );
    }
}

#[test]
fn bad_video_frames() {
    let (size, luma, chroma) = (
        TexelSize::new(5, 3),
        Plane::new(&[1; 15]),
        Plane::new(&[2; 6]),
    );
    let mut tree = Tree::new();
    let video = tree.add_image(
        Image::from_video(&VideoFrame::new(
            size,
            VideoFormat::I420,
            &[luma, chroma, chroma],
        ))
        .unwrap(),
    );
    let (luma, narrow) = (Plane::new(&[9; 15]), Plane::with_stride(&[9; 64], 5));
    let cases: [(_, _, &[_]); 4] = [
        (
            "the Cr plane is short: it has 5 bytes, but needs 6",
            VideoFormat::I420,
            &[luma, chroma, Plane::new(&[9; 5])],
        ),
        (
            "the CbCr plane has a stride of 5 bytes, but a row takes 6",
            VideoFormat::NV12,
            &[luma, narrow],
        ),
        (
            "the Y plane is short: it has 15 bytes, but needs 30",
            VideoFormat::P010,
            &[luma, chroma],
        ),
        (
            "has 3 planes, but 2 were given",
            VideoFormat::I420,
            &[luma, chroma],
        ),
    ];
    for (message, format, planes) in cases {
        refuses(&mut tree, message, |tree| {
            tree.update_video(video, &VideoFrame::new(size, format, planes))
        });
    }
    refuses(&mut tree, "but the image is video", |tree| {
        tree.update_image(video, rect(0, 0, 1, 1), luma, AlphaMode::Straight)
    });
}

#[test]
fn bad_paths() {
    for data in ["L1 1", "M0 0 L1", "M0 0 X", "M0 0 L NaN 1"] {
        assert!(
            matches!(Path::from_svg(data), Err(PathError::Syntax(_))),
            "{data}"
        );
    }
    assert_eq!(
        Path::from_svg("M0 0 L1e30 0"),
        Err(PathError::Coordinate(1e30))
    );
    assert_eq!(
        Path::from_svg(&format!("M0 0{}", "h1".repeat(Path::MAX_SEGMENTS))),
        Err(PathError::TooLong)
    );
}

fn embed(tree: &mut Tree, shown: &SharedTree) -> Result<(), TreeError> {
    tree.insert(
        tree.root(),
        Layer::new(TreeContent::new(shown.clone(), square())),
    )
    .map(drop)
}

#[test]
fn a_tree_that_would_contain_itself() {
    let [a, b, c] = [(); 3].map(|()| SharedTree::new(Tree::new()));
    a.edit(|tree| embed(tree, &b)).unwrap();
    b.edit(|tree| embed(tree, &c)).unwrap();
    for shown in [&a, &b, &c] {
        c.edit(|tree| {
            refuses(tree, "would make the tree contain itself", |tree| {
                embed(tree, shown)
            })
        });
    }
}

#[test]
fn a_cycle_made_while_both_trees_are_edited_is_cut_when_drawn() {
    let [a, b] = [(); 2].map(|()| SharedTree::new(Tree::new()));
    a.edit(|outer| embed(outer, &b).and_then(|()| b.edit(|inner| embed(inner, &a))))
        .unwrap();
    let host = a.snapshot();
    let forest = Forest::new(&host);
    let inner = forest.shown_in(host.id(), &b).unwrap();
    assert!(forest.shown_in(inner.id(), &a).is_none());
}
