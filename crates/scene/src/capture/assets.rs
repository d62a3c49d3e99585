//! The image, video and font files of a capture.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use plyfold_files::Alpha;
use plyfold_tree::{AlphaMode, Image, ImageId, Pixels, Tree};
use rustc_hash::FxHashMap;

use super::json::{Members, keyword, string, unless_default};
use crate::keywords;
use crate::y4m::encode_y4m;
use crate::{FileProblem, Picture, write_file};

pub(super) struct Assets {
    /// Where the scene file is, and the name of the folder there.
    parent: PathBuf,
    folder: String,
    pub(super) externals: FxHashMap<ImageId, Image>,
    /// By the image's revision.
    written: FxHashMap<u64, Members>,
}

impl Assets {
    pub(super) fn beside(scene: &Path) -> Self {
        Self {
            parent: scene.parent().unwrap_or(Path::new("")).to_owned(),
            folder: format!(
                "{}.files",
                scene.file_stem().unwrap_or_default().to_string_lossy()
            ),
            externals: FxHashMap::default(),
            written: FxHashMap::default(),
        }
    }

    /// The fields that name an image's files, which are written if its texels are new.
    pub(super) fn members(&mut self, tree: &Tree, id: ImageId) -> Result<Members, String> {
        let image = match tree.image(id).ok_or("its image is gone")? {
            image if matches!(image.pixels(), Pixels::External { .. }) => {
                self.externals.get(&id).unwrap_or(image)
            }
            image => image,
        };
        if let Some(members) = self.written.get(&image.revision()) {
            return Ok(members.clone());
        }
        let members = self.write(image)?;
        self.written.insert(image.revision(), members.clone());
        Ok(members)
    }

    pub(super) fn write(&self, image: &Image) -> Result<Members, String> {
        let png = |texels: &[[u8; 4]], alpha| {
            let picture = Picture::new(
                image.size().cast_unit(),
                texels.as_flattened().to_vec(),
                alpha,
            );
            self.file(
                &picture
                    .and_then(|picture| picture.to_png())
                    .map_err(|problem| problem.to_string())?,
                "png",
            )
        };
        let picture = |file: String, alpha| {
            Members::default()
                .with("image", file)
                .with("alpha", unless_default(alpha, keywords::ALPHA))
        };
        if let Some(blocks) = image.compressed() {
            return Ok(picture(
                self.file(&plyfold_textures::write_ktx2(blocks), "ktx2")?,
                Alpha::Straight,
            ));
        }
        Ok(match image.pixels() {
            // Dividing by alpha is undone exactly, unless a colour is brighter than its alpha.
            Pixels::Rgba(texels) if texels.iter().all(|&[r, g, b, a]| r.max(g).max(b) <= a) => {
                picture(png(texels, AlphaMode::Premultiplied)?, Alpha::Straight)
            }
            Pixels::Rgba(texels) => {
                picture(png(texels, AlphaMode::Straight)?, Alpha::Premultiplied)
            }
            Pixels::Alpha(coverage) => {
                let texels: Vec<_> = coverage.iter().map(|&alpha| [0, 0, 0, alpha]).collect();
                picture(png(&texels, AlphaMode::Straight)?, Alpha::Only)
            }
            Pixels::ComponentAlpha { on_black, on_white } => Members::default()
                .with("on_black", png(on_black, AlphaMode::Straight)?)
                .with("on_white", png(on_white, AlphaMode::Straight)?),
            Pixels::Video(video) => Members::default()
                .with("video", self.file(&encode_y4m(image.size(), video), "y4m")?)
                .with("matrix", keyword(video.matrix, keywords::MATRIX))
                .with("range", keyword(video.range, keywords::RANGE))
                .with("siting", keyword(video.siting, keywords::SITING)),
            _ => {
                return Err(
                    "the texels of its external texture were not given to `Capture::bind_external`"
                        .to_owned(),
                );
            }
        })
    }

    /// Writes a file, and returns its path from the scene as a JSON string.
    pub(super) fn file(&self, bytes: &[u8], extension: &str) -> Result<String, String> {
        let mut hasher = DefaultHasher::new();
        hasher.write(bytes);
        let (name, folder) = (
            format!("{:016x}.{extension}", hasher.finish()),
            self.parent.join(&self.folder),
        );
        let created =
            std::fs::create_dir_all(&folder).map_err(|error| FileProblem::Write(error).of(&folder));
        created
            .and_then(|()| write_file(folder.join(&name), bytes))
            .map_err(|error| error.to_string())?;
        Ok(string(&format!("{}/{name}", self.folder)))
    }
}
