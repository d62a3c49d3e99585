//! A captured tree replays to the same pixels.

use fastrand::Rng;
use plyfold_geometry::{Color, PixelSize, TexelSize, Transform, rect};
use plyfold_scene::{Capture, Scene};
use plyfold_textures::{BlockFormat, CompressedImage};
use plyfold_tree::{
    AlphaMode, ChromaSiting, ColorRange, Filter, Image, ImageContent, ImageId, Layer, Plane,
    SharedTree, Subsampling, Tree, TreeContent, VideoFormat, VideoFrame,
};

use crate::{EVERYTHING, Folder, descendants, pictures};

const SIZE: PixelSize = PixelSize::new(32, 24);
const TEXELS: TexelSize = TexelSize::new(4, 4);

pub(crate) struct Recording {
    folder: Folder,
    capture: Capture,
    pictures: Vec<Vec<u8>>,
}

impl Recording {
    pub(crate) fn new() -> Self {
        let folder = Folder::new();
        Self {
            capture: Capture::new(folder.path("live.json"), SIZE),
            folder,
            pictures: Vec::new(),
        }
    }

    pub(crate) fn record(&mut self, tree: &Tree) {
        self.capture.record(tree).unwrap();
        self.pictures.push(plyfold_reference::render(tree, SIZE));
    }

    pub(crate) fn replay(&self) -> Scene {
        self.capture.save().unwrap();
        Scene::load(self.folder.path("live.json")).unwrap()
    }

    /// Returns the file's text.
    pub(crate) fn check_replay(self) -> String {
        let replayed = pictures(&mut self.replay());
        assert_eq!(replayed.len(), self.pictures.len());
        assert_eq!(
            replayed
                .iter()
                .zip(&self.pictures)
                .position(|(a, b)| a != b),
            None,
            "a frame differs"
        );
        std::fs::read_to_string(self.folder.path("live.json")).unwrap()
    }
}

#[test]
fn every_field_survives_a_restart_and_a_change_of_tree() {
    let mut recording = Recording::new();
    for _ in 0..2 {
        let mut scene = recording.folder.parse(EVERYTHING).unwrap();
        for frame in [0, 1, 2, 3, 4, 5, 0, 5] {
            scene.seek(frame).unwrap();
            recording.record(scene.tree());
        }
    }
    recording.check_replay();
}

#[test]
fn a_video_file_tells_other_players_its_layout_siting_and_range() {
    let [i420, i422, i444] = [
        Subsampling::Yuv420,
        Subsampling::Yuv422,
        Subsampling::Yuv444,
    ]
    .map(VideoFormat::planar);
    for (format, siting, range, tags, sample_bytes) in [
        (
            i420,
            ChromaSiting::Center,
            ColorRange::Limited,
            "C420jpeg XCOLORRANGE=LIMITED",
            24,
        ),
        (
            i420,
            ChromaSiting::Left,
            ColorRange::Full,
            "C420mpeg2 XCOLORRANGE=FULL",
            24,
        ),
        (
            i420,
            ChromaSiting::TopLeft,
            ColorRange::Limited,
            "C420paldv XCOLORRANGE=LIMITED",
            24,
        ),
        (
            i422,
            ChromaSiting::Center,
            ColorRange::Limited,
            "C422 XCOLORRANGE=LIMITED",
            32,
        ),
        (
            i444.with_ten_bits(),
            ChromaSiting::Left,
            ColorRange::Full,
            "C444p10 XCOLORRANGE=FULL",
            96,
        ),
    ] {
        let (mut recording, mut tree, planes) =
            (Recording::new(), Tree::new(), [Plane::new(&[1; 32]); 3]);
        let frame = VideoFrame::new(TEXELS, format, &planes)
            .with_siting(siting)
            .with_range(range);
        let video = tree.add_image(Image::from_video(&frame).unwrap());
        tree.insert(tree.root(), Layer::image(video, rect(0.0, 0.0, 8.0, 8.0)))
            .unwrap();
        recording.record(&tree);

        let file = recording
            .folder
            .path("live.files")
            .read_dir()
            .unwrap()
            .next()
            .unwrap()
            .unwrap();
        let expected = format!(
            "YUV4MPEG2 W4 H4 F25:1 Ip A1:1 {tags}\nFRAME\n{}",
            "\u{1}".repeat(sample_bytes)
        );
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), expected);
        recording.check_replay();
    }
}

fn noise(rng: &mut Rng, length: usize) -> Vec<u8> {
    std::iter::repeat_with(|| rng.u8(..)).take(length).collect()
}

fn random_image(rng: &mut Rng) -> Image {
    let (bytes, more) = (noise(rng, 64), noise(rng, 64));
    match rng.u8(..6) {
        0 => Image::from_rgba(TEXELS, bytes, AlphaMode::Straight),
        1 => Image::from_rgba(TEXELS, bytes, AlphaMode::Premultiplied),
        2 => Image::from_alpha(TEXELS, bytes[..16].to_vec()),
        3 => Image::from_component_alpha(TEXELS, bytes, more),
        4 => Image::from_compressed(
            &CompressedImage::new(BlockFormat::Bc3, (4, 4).into(), vec![bytes[..16].to_vec()])
                .unwrap(),
        ),
        _ => {
            let format = if rng.bool() {
                VideoFormat::NV12
            } else {
                VideoFormat::P010
            };
            Image::from_video(&VideoFrame::new(
                TEXELS,
                format,
                &[Plane::new(&bytes), Plane::new(&more)],
            ))
        }
    }
    .unwrap()
}

/// Edits that the tree refuses change nothing, and are as good as any.
fn random_edit(rng: &mut Rng, tree: &mut Tree, images: &[ImageId], tab: Option<&SharedTree>) {
    let layers = [vec![tree.root()], descendants(tree, tree.root())].concat();
    let [layer, other] = [(); 2].map(|()| *rng.choice(&layers).unwrap());
    let (image, color) = (
        *rng.choice(images).unwrap(),
        Color::rgba(rng.u8(..), rng.u8(..), rng.u8(..), rng.u8(99..)),
    );
    let bounds = rect(
        rng.f64() * 24.0,
        rng.f64() * 16.0,
        rng.f64() * 16.0,
        rng.f64() * 16.0,
    );
    let index = rng.usize(..=tree.children(other).len());
    _ = match (rng.u8(..14), tab) {
        (0..3, _) => tree
            .insert_at(
                other,
                index,
                Layer::color(color, bounds).with_name("\"twin\""),
            )
            .map(drop),
        (3, _) => tree.insert(other, Layer::image(image, bounds)).map(drop),
        (4, _) => tree.set_content(layer, ImageContent::new(image, bounds).with_tint(color)),
        (5..8, _) => tree.move_to(layer, other, index),
        (8, _) => tree.remove(layer),
        (9, _) => tree.set_transform(layer, Transform::rotate_degrees(rng.f64() * 9.0)),
        (10, _) => tree.set_filters(layer, vec![Filter::Sepia(rng.f32()); rng.usize(..2)]),
        (11, _) => tree.replace_image(image, random_image(rng)),
        (12, Some(tab)) => tree.set_content(layer, TreeContent::new(tab.clone(), bounds)),
        _ => tree.update_image(
            image,
            rect(1, 1, 2, 2),
            Plane::new(&noise(rng, 16)),
            AlphaMode::Straight,
        ),
    };
}

#[test]
fn random_edits_replay() {
    for seed in 0..12 {
        let (mut rng, mut recording) = (Rng::with_seed(seed), Recording::new());
        let [(mut tree, images), (tab, tab_images)] = [Tree::new(), Tree::new()].map(|mut tree| {
            let images = [(); 3].map(|()| tree.add_image(random_image(&mut rng)));
            (tree, images)
        });
        let tab = SharedTree::new(tab);
        for _ in 0..20 {
            (0..6).for_each(|_| random_edit(&mut rng, &mut tree, &images, Some(&tab)));
            tab.edit(|tab| random_edit(&mut rng, tab, &tab_images, None));
            recording.record(&tree);
        }
        recording.check_replay();
    }
}

#[test]
fn only_what_changed_is_written_even_when_the_journal_has_overflowed() {
    let (mut recording, mut tree) = (Recording::new(), Tree::new());
    let square = Layer::color(Color::BLACK, rect(0.0, 0.0, 9.0, 9.0));
    let [a, b, ..] = ["a", "b", "c", "d"].map(|name| {
        tree.insert(tree.root(), square.clone().with_name(name))
            .unwrap()
    });
    recording.record(&tree);
    recording.record(&tree);
    tree.raise(a).unwrap();
    recording.record(&tree);
    (0..=5000_u16).for_each(|step| tree.set_opacity(b, f32::from(step) / 10_000.0).unwrap());
    recording.record(&tree);
    let file: serde_json::Value = serde_json::from_str(&recording.check_replay()).unwrap();
    let frames = serde_json::json!([[], [{"layer": "a", "move_to": null, "at": 3}], [{"layer": "b", "set": {"opacity": 0.5}}]]);
    assert_eq!(file["frames"], frames);
}

#[test]
fn an_external_texture_needs_its_texels() {
    let (folder, mut tree) = (Folder::new(), Tree::new());
    let texture = tree.add_image(Image::external(TEXELS, true).unwrap());
    tree.insert(
        tree.root(),
        Layer::image(texture, rect(0.0, 0.0, 4.0, 4.0)).with_name("game"),
    )
    .unwrap();
    let error = Capture::new(folder.path("live.json"), SIZE)
        .record(&tree)
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("layer \"game\": the texels of its external texture"),
        "{error}"
    );

    let mut capture = Capture::new(folder.path("live.json"), SIZE);
    for grey in [10, 20] {
        capture.bind_external(
            texture,
            Image::from_rgba(
                TEXELS,
                [grey, grey, grey, 255].repeat(16),
                AlphaMode::Straight,
            )
            .unwrap(),
        );
        capture.record(&tree).unwrap();
    }
    capture.save().unwrap();
    let replayed = pictures(&mut Scene::load(folder.path("live.json")).unwrap());
    assert_eq!([replayed[0][0], replayed[1][0]], [10, 20]);
}
