//! Captured gradients, boxes and text replay as equal layers and the same pixels.

use plyfold_fonts::Typeface;
use plyfold_geometry::{Color, PixelVector, Point, TexelSize, Transform, Vector, rect};
use plyfold_scene::Scene;
use plyfold_tree::{
    AlphaMode, Content, Font, Glyph, GlyphPicture, GlyphShape, GlyphSource, Image, Layer, Path,
    TextContent, Tree,
};

use crate::capture::Recording;
use crate::{Folder, PRIMITIVES, descendants, first_layer};

/// Each layer in words, with what a font or a path holds in place of its identity.
fn described(tree: &Tree) -> Vec<String> {
    let image = |id| format!("{:?}", tree.image(id).unwrap().pixels());
    let describe = |id| {
        let mut layer = tree.layer(id).unwrap().clone();
        // A capture gives a layer that comes back a name of its own.
        layer.name = None;
        let mut held = Vec::from_iter(layer.images().map(image));
        held.extend(
            layer
                .masks
                .drain(..)
                .map(|mask| format!("{:?}", (mask.rect, mask.mode))),
        );
        match &mut layer.content {
            Content::Text(run) => held.push(format!("{:?}", Typeface::of(&run.font))),
            Content::Path(content) => held.push(content.path.to_svg()),
            Content::Image(content) => held.push(format!("{:?}", (content.rect, content.slice))),
            _ => {}
        }
        let text = match &layer.content {
            Content::Text(run) => format!("{layer:?}").replace(&format!("{:?}", run.font), ""),
            Content::Path(content) => {
                format!("{layer:?}").replace(&format!("{:?}", content.path), "")
            }
            Content::Image(content) => {
                format!("{layer:?}").replace(&format!("{:?}", content.image), "")
            }
            _ => format!("{layer:?}"),
        };
        format!("{text} {held:?}")
    };
    descendants(tree, tree.root())
        .into_iter()
        .map(describe)
        .collect()
}

#[test]
fn every_field_and_edit_replays() {
    let (mut recording, mut trees) = (Recording::new(), Vec::new());
    let mut scene = Folder::with_fonts().parse(PRIMITIVES).unwrap();
    for frame in [0, 1, 2, 3, 4, 5, 0] {
        scene.seek(frame).unwrap();
        recording.record(scene.tree());
        trees.push(described(scene.tree()));
    }
    let mut replay = recording.replay();
    for (frame, tree) in trees.iter().enumerate() {
        replay.seek(frame).unwrap();
        assert_eq!(described(replay.tree()), *tree, "frame {frame}");
    }
    let extensions = replay
        .files()
        .iter()
        .filter_map(|file| file.extension()?.to_str());
    assert_eq!(
        Vec::from_iter(extensions.filter(|&it| it != "png")),
        ["ttf", "ttc"]
    );
    let text = recording.check_replay();
    assert!(text.contains(r#""radial": [9, 6, 12, 7]"#) && !text.contains("\"text\""));
}

#[test]
fn any_content_can_follow_any_other() {
    let mut scene = Folder::with_fonts().parse(PRIMITIVES).unwrap();
    let (root, red) = (scene.tree().root(), Color::rgba(255, 0, 0, 255));
    let layers = descendants(scene.tree(), root);
    let mut contents = Vec::from_iter(
        layers
            .iter()
            .map(|&id| scene.tree().layer(id).unwrap().content.clone()),
    );
    // These two have one colour, which an edit from one to the other does not repeat.
    contents.push(Content::Color(red, rect(0.0, 0.0, 9.0, 9.0)));
    contents.push(TextContent::new(Font::new(Drawn), 8.0, red, [Glyph::new(1, 2.0, 9.0)]).into());
    contents.push(Content::None);

    let (tree, mut recording, mut trees) = (scene.tree_mut(), Recording::new(), Vec::new());
    layers[1..].iter().for_each(|&id| tree.remove(id).unwrap());
    for content in contents
        .iter()
        .flat_map(|old| contents.iter().flat_map(move |new| [old, new]))
    {
        tree.set_content(layers[0], content.clone()).unwrap();
        recording.record(tree);
        trees.push(described(tree));
    }
    let mut replay = recording.replay();
    for (frame, tree) in trees.iter().enumerate() {
        replay.seek(frame).unwrap();
        assert_eq!(described(replay.tree()), *tree, "frame {frame}");
    }
}

#[test]
fn a_far_origin_keeps_its_fraction() {
    let (mut recording, mut tree) = (Recording::new(), Tree::new());
    let origin = Point::new(0.1, 1e9 + 0.3);
    let run = TextContent::new(
        Font::new(Drawn),
        8.0,
        Color::BLACK,
        [Glyph::new(1, 0.1, 1e-7)],
    )
    .with_origin(origin);
    tree.insert(tree.root(), Layer::new(run.clone())).unwrap();
    recording.record(&tree);
    let replay = recording.replay();
    let replayed = first_run(&replay);
    assert_eq!((replayed.origin, &replayed.glyphs), (origin, &run.glyphs));
}

/// Glyph 0 is a bar, 1 a triangle that hinting changes, 2 a coverage that depends on its offset,
/// and 3 a red square.
struct Drawn;

impl GlyphSource for Drawn {
    fn shape(&self, glyph: u32) -> Option<GlyphShape> {
        let outline = |data| Some(GlyphShape::Outline(Path::from_svg(data).unwrap()));
        match glyph {
            0 => outline("M0 0H0.2V-0.7H0Z"),
            1 => outline("M0 0H0.6L0.1 -0.7Z"),
            2 | 3 => Some(GlyphShape::Picture(rect(0.0, -0.5, 0.5, 0.5))),
            _ => None,
        }
    }

    fn hinted_outline(&self, glyph: u32, pixels: f64) -> Option<Path> {
        let top = (0.7 * pixels).ceil() / pixels;
        (glyph == 1).then(|| Path::from_svg(&format!("M0 0H0.6L0.1 -{top}Z")).unwrap())
    }

    fn picture(&self, glyph: u32, pixels: f64, offset: Vector) -> Option<GlyphPicture> {
        let side = (pixels / 2.0) as u32;
        let (size, count) = (TexelSize::splat(side), (side * side) as usize);
        let image = match glyph {
            2 => Image::from_alpha(
                size,
                vec![50 + (200.0 * offset.x + 30.0 * offset.y) as u8; count],
            ),
            _ => Image::from_rgba(size, [255, 0, 0, 255].repeat(count), AlphaMode::Straight),
        };
        Some(GlyphPicture::new(
            image.ok()?,
            PixelVector::new(0, -(side as i32)),
        ))
    }
}

fn first_run(scene: &Scene) -> &TextContent {
    match &first_layer(scene).content {
        Content::Text(run) => run,
        other => panic!("{other:?} is no run"),
    }
}

#[test]
fn a_font_of_the_caller_replays_with_its_outlines_hints_and_pictures() {
    let (mut recording, mut tree, font) = (Recording::new(), Tree::new(), Font::new(Drawn));
    let run = |ids: &[u32]| {
        let glyphs = ids
            .iter()
            .zip(0..)
            .map(|(&id, place)| Glyph::new(id, 3.1 * place as f32, 6.0));
        TextContent::new(font.clone(), 4.0, Color::BLACK, Vec::from_iter(glyphs))
    };
    tree.set_transform(tree.root(), Transform::scale(2.0, 2.0))
        .unwrap();
    let label = tree.insert(tree.root(), Layer::new(run(&[1, 1]))).unwrap();
    recording.record(&tree);
    tree.set_content(label, run(&[1, 2, 3, 77, 2]).with_hinting(true))
        .unwrap();
    recording.record(&tree);
    // The run's layer is not written again for this.
    let moved = Transform::scale(2.0, 2.0).then(Transform::translate(0.5, 0.0));
    tree.set_transform(tree.root(), moved).unwrap();
    recording.record(&tree);

    let replay = recording.replay();
    let larger = first_run(&replay)
        .font
        .source()
        .picture(3, 16.0, Vector::zero())
        .unwrap();
    let expected = Drawn.picture(3, 16.0, Vector::zero()).unwrap();
    assert_eq!(
        format!("{:?}", (larger.corner, larger.image.pixels())),
        format!("{:?}", (expected.corner, expected.image.pixels()))
    );
    let source = first_run(&replay).font.source();
    assert!(
        [1e9, f64::MAX]
            .iter()
            .all(|&em| source.picture(3, em, Vector::zero()).is_none())
    );
    // Four shapes, one hinted outline, sixteen coverages and one square.
    assert_eq!(recording.check_replay().matches("\"id\"").count(), 22);
}
