//! Scene, image and video files, in and out.

mod animations;
mod basis;
mod basis_files;
mod capture;
mod captured_primitives;
mod colors;
mod drawings;
mod errors;
mod font_files;
mod frames;
mod images;
mod jpeg;
mod mutation;
mod orientation;
mod primitives;
mod profiles;
mod replacing;
mod spelling;
mod strokes;
mod writing;

use std::path::PathBuf;

use plyfold_scene::{Scene, SceneError};
use plyfold_tree::{Layer, LayerId, Tree};

/// Every kind of edit, and every field but those of `PRIMITIVES` and `MOTION`.
const EVERYTHING: &str = include_str!("everything.json");
/// Every field of gradients, boxes and text.
const PRIMITIVES: &str = include_str!("primitives.json");
/// Every field of animations, scrolling and raster scales.
const MOTION: &str = include_str!("motion.json");

/// A scratch folder with the files that `EVERYTHING` names.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(folder.path("art")).unwrap();
        for (name, blue) in [("art/tile é.png", 0), ("art/b.png", 200)] {
            let texel = |x, y| image::Rgba([60 * x as u8, 60 * y as u8, blue, 255 - 50 * x as u8]);
            image::RgbaImage::from_fn(4, 4, texel)
                .save(folder.path(name))
                .unwrap();
        }
        folder.write(
            "clip.y4m",
            b"YUV4MPEG2 W2 H2 C420mpeg2\nFRAME\n\x10\x40\x80\xeb\x60\xa0FRAME Ip\n\x51\x51\x51\x51\x5a\xf0",
        );
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn parse(&self, bytes: impl AsRef<[u8]>) -> Result<Scene, SceneError> {
        Scene::parse(bytes.as_ref(), self.path("scene.json"))
    }

    /// The layers are on line 2 and the frames on line 3.
    fn scene(&self, layers: &str, frames: &str) -> Result<Scene, SceneError> {
        self.parse(format!("{{\"version\": 1, \"size\": [4, 4], \"layers\": [\n{layers}], \"frames\": [\n{frames}]}}"))
    }
}

/// The picture of each frame.
fn pictures(scene: &mut Scene) -> Vec<Vec<u8>> {
    let frames = 0..scene.frame_count();
    let draw = |frame| {
        scene.seek(frame).unwrap();
        plyfold_reference::render(scene.tree(), scene.size())
    };
    frames.map(draw).collect()
}

fn descendants(tree: &Tree, id: LayerId) -> Vec<LayerId> {
    tree.children(id)
        .iter()
        .flat_map(|&child| [child].into_iter().chain(descendants(tree, child)))
        .collect()
}

fn first_layer(scene: &Scene) -> &Layer {
    scene
        .tree()
        .layer(scene.tree().children(scene.tree().root())[0])
        .unwrap()
}
