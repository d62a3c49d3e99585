//! `plyfold atlas pack`.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use plyfold_atlas::{
    PackOptions, RgbaImage, Texture, is_texture_file, pack_textures, read_texture_file,
};
use plyfold_scene::{Picture, read_file};

use super::{output, summary};
use crate::outputs;

#[derive(clap::Args)]
pub(crate) struct Pack {
    /// The images. Block-compressed DDS and KTX2 files go on KTX2 pages of their own format, all
    /// others on PNG pages
    #[arg(required_unless_present = "group")]
    files: Vec<PathBuf>,
    /// The folder for page-N.png or page-N.ktx2, and page-N.json
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The most pages of each format [default: one more than the fewest that hold the images]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_pages: Option<u32>,
    /// The longest side of a page, in texels
    #[arg(long, value_name = "N", default_value_t = 4096, value_parser = super::texels_from(1))]
    max_size: u32,
    /// The least gap between two images, in texels
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = super::texels_from(0))]
    padding: u32,
    /// Leave out the transparent rows and columns around each image on a PNG page
    #[arg(long)]
    trim: bool,
    /// Let images on PNG pages lie a quarter turn clockwise, if that saves room
    #[arg(long, aliases = ["allow-rotation", "enable-rotation"])]
    rotate: bool,
    /// Repeat the edges of each image on a PNG page this many texels outward
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = super::texels_from(0))]
    extrude: u32,
    /// The most mip levels of a compressed page; with fewer, images lie closer together
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_mip_levels: Option<u32>,
    /// Pack these images too, all on one page; may be repeated
    #[arg(long, value_name = "NAME=FILE,FILE", value_parser = parse_group)]
    group: Vec<Group>,
}

#[derive(Clone)]
struct Group {
    name: String,
    files: Vec<PathBuf>,
}

fn parse_group(text: &str) -> Result<Group, &'static str> {
    let parts = text
        .split_once('=')
        .filter(|(name, files)| !name.is_empty() && !files.is_empty());
    let (name, files) = parts.ok_or("expected NAME=FILE,FILE")?;
    Ok(Group {
        name: name.to_owned(),
        files: files.split_terminator(',').map(PathBuf::from).collect(),
    })
}

struct Source<'a> {
    /// Absolute, with the links among its folders followed.
    path: PathBuf,
    group: Option<&'a str>,
    texture: Texture,
}

impl Pack {
    pub(super) fn run(self) -> Result<()> {
        outputs::check_folder(&self.output)?;
        let sources = self.read_sources()?;
        let names = frame_names(&sources);
        let images = names
            .iter()
            .zip(&sources)
            .map(|(name, source)| (name.as_str(), source.group, &source.texture));
        let pages = pack_textures(images, &self.options())?;
        let is_source = |path: &Path| {
            resolve(path).is_ok_and(|path| sources.iter().any(|source| source.path == path))
        };
        output::write(&self.output, &pages, &names, is_source)?;
        let textures: Vec<_> = sources.iter().map(|source| &source.texture).collect();
        let changes_images = self.trim || self.rotate || self.extrude > 0;
        outputs::print(summary::of(&pages, &textures, changes_images))
    }

    fn options(&self) -> PackOptions {
        let options = PackOptions::default()
            .max_size(self.max_size)
            .padding(self.padding)
            .trim(self.trim)
            .rotate(self.rotate)
            .extrude(self.extrude);
        let options = self
            .max_pages
            .map_or(options, |pages| options.max_pages(pages));
        self.max_mip_levels
            .map_or(options, |levels| options.max_mip_levels(levels))
    }

    /// A file that is named twice is read once.
    fn read_sources(&self) -> Result<Vec<Source<'_>>> {
        let grouped = self
            .group
            .iter()
            .flat_map(|group| group.files.iter().map(|file| (file, Some(&*group.name))));
        let mut group_of_path = HashMap::new();
        let mut sources = Vec::new();
        for (file, group) in grouped.chain(self.files.iter().map(|file| (file, None))) {
            let path =
                resolve(file).with_context(|| format!("{}: cannot be read", file.display()))?;
            match group_of_path.entry(path.clone()) {
                Entry::Vacant(vacant) => {
                    vacant.insert(group);
                    sources.push(Source {
                        path,
                        group,
                        texture: read_texture(file)?,
                    });
                }
                Entry::Occupied(known) => {
                    if let Some((first, second)) = known.get().zip(group) {
                        ensure!(
                            first == second,
                            "{} is in two groups, {first} and {second}",
                            file.display()
                        );
                    }
                }
            }
        }
        Ok(sources)
    }
}

/// The file itself is not followed if it is a link, so that it keeps its name.
fn resolve(file: &Path) -> std::io::Result<PathBuf> {
    let file = std::path::absolute(file)?;
    match (file.parent(), file.file_name()) {
        (Some(folder), Some(name)) => Ok(folder.canonicalize()?.join(name)),
        _ => file.canonicalize(),
    }
}

/// Each path from the deepest folder that holds them all, with `/` on every system.
fn frame_names(sources: &[Source<'_>]) -> Vec<String> {
    let folders = sources
        .first()
        .into_iter()
        .flat_map(|source| source.path.ancestors().skip(1));
    let mut shared =
        folders.filter(|folder| sources.iter().all(|source| source.path.starts_with(folder)));
    let depth = shared.next().map_or(0, |folder| folder.iter().count());
    let name = |source: &Source<'_>| {
        source
            .path
            .iter()
            .skip(depth)
            .map(|part| part.to_string_lossy())
            .collect::<Vec<_>>()
            .join("/")
    };
    sources.iter().map(name).collect()
}

fn read_texture(file: &Path) -> Result<Texture> {
    let bytes = read_file(file)?;
    if is_texture_file(&bytes) {
        return read_texture_file(&bytes).with_context(|| file.display().to_string());
    }
    let picture = Picture::decode(&bytes)
        .with_context(|| format!("{} ({} bytes)", file.display(), bytes.len()))?;
    Ok(Texture::Rgba(RgbaImage::new(
        picture.size().cast_unit(),
        picture.into_bytes(),
    )?))
}
