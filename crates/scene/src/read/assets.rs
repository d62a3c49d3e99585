//! The files, images, videos and paths of a scene, each read once.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use plyfold_files::{self as files, Alpha};
use plyfold_tree::{Gradient, Image, ImageId};
use rustc_hash::FxHashMap;

use super::spelling::suggestion;
use super::value::Value;
use super::{Fault, Reader};
use crate::slot::Slot;
use crate::stage::Action;
use crate::y4m::{Movie, Still};
use crate::{FileError, FileProblem, Picture, SceneErrorKind, limits};

/// An index of [`Assets::files`].
pub(super) type File = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Picture(File, Alpha),
    ComponentAlpha(File, File),
    Still(File, Still),
    /// A video that this layer plays, so that it changes from frame to frame.
    Playing(Slot),
}

#[derive(Default)]
pub(super) struct Assets<'a> {
    pub(super) files: Vec<PathBuf>,
    spellings: FxHashMap<Cow<'a, str>, File>,
    canonical: FxHashMap<PathBuf, File>,
    /// By the root of the tree that holds them.
    images: FxHashMap<(Slot, Source), ImageId>,
    movies: FxHashMap<File, Arc<Movie>>,
    paths: FxHashMap<Cow<'a, str>, plyfold_tree::Path>,
    /// By where they stand in the text.
    pub(super) gradients: FxHashMap<usize, Gradient>,
    texels: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn path(&mut self, value: Value<'a>) -> Result<plyfold_tree::Path, Fault> {
        let data = value.string()?;
        if let Some(path) = self.assets.paths.get(&data) {
            return Ok(path.clone());
        }
        let path = plyfold_tree::Path::from_svg(&data).map_err(|error| match error {
            plyfold_tree::PathError::TooLong => Fault::limit(value.json.offset(), error),
            _ => value.fault(error),
        })?;
        self.assets.paths.insert(data, path.clone());
        Ok(path)
    }

    pub(super) fn picture(
        &mut self,
        slot: Slot,
        value: Value<'a>,
        alpha: Alpha,
    ) -> Result<ImageId, Fault> {
        let file = self.file(value)?;
        self.image(slot, Source::Picture(file, alpha), value, |files| {
            files::read_image_as(&files[file], alpha).map_err(|error| unreadable(value, &error))
        })
    }

    /// A picture that belongs to no tree.
    pub(super) fn loose_picture(&mut self, value: Value<'a>, alpha: Alpha) -> Result<Image, Fault> {
        let file = self.file(value)?;
        let image = files::read_image_as(&self.assets.files[file], alpha)
            .map_err(|error| unreadable(value, &error))?;
        self.count_texels(image.size().area().into(), value)?;
        Ok(image)
    }

    pub(super) fn component_alpha(
        &mut self,
        slot: Slot,
        black: Value<'a>,
        white: Value<'a>,
    ) -> Result<ImageId, Fault> {
        let (black_file, white_file) = (self.file(black)?, self.file(white)?);
        self.image(
            slot,
            Source::ComponentAlpha(black_file, white_file),
            black,
            |files| {
                let read = |value, file: File| {
                    Picture::read(&files[file]).map_err(|error| unreadable(value, &error))
                };
                let (on_black, on_white) = (read(black, black_file)?, read(white, white_file)?);
                let (size, other) = (on_black.size(), on_white.size());
                if size != other {
                    let [size, other] =
                        [size, other].map(|size| format!("{} × {}", size.width, size.height));
                    return Err(
                        white.fault(format!("`on_black` is {size}, but `on_white` is {other}"))
                    );
                }
                Image::from_component_alpha(
                    size.cast_unit(),
                    on_black.into_bytes(),
                    on_white.into_bytes(),
                )
                .map_err(|error| black.fault(error))
            },
        )
    }

    /// Layers that show the same frame share it. A layer that `plays` has an image of its own,
    /// updated in place.
    pub(super) fn video(
        &mut self,
        slot: Slot,
        value: Value<'a>,
        frame: Option<Value<'a>>,
        still: Still,
        plays: bool,
    ) -> Result<ImageId, Fault> {
        let file = self.file(value)?;
        let movie = match self.assets.movies.get(&file) {
            Some(movie) => movie.clone(),
            None => Arc::new(
                Movie::read(&self.assets.files[file]).map_err(|error| unreadable(value, &error))?,
            ),
        };
        self.assets.movies.insert(file, movie.clone());
        if still.frame >= movie.frame_count() {
            let (name, last) = (self.assets.files[file].display(), movie.frame_count() - 1);
            let cause = format!(
                "`frame` is {}, but {name} has frames 0 to {last}",
                still.frame
            );
            return Err(frame.unwrap_or(value).fault(cause));
        }
        let source = if plays {
            Source::Playing(slot)
        } else {
            Source::Still(file, still)
        };
        let image = self.image(slot, source, value, |_| {
            movie
                .with_frame(still, Image::from_video)
                .map_err(|error| value.fault(error))
        })?;
        if plays {
            self.play(
                slot,
                Action::Video {
                    image,
                    movie,
                    still,
                },
                value,
            )?;
        }
        Ok(image)
    }

    fn image(
        &mut self,
        slot: Slot,
        source: Source,
        value: Value<'a>,
        make: impl FnOnce(&[PathBuf]) -> Result<Image, Fault>,
    ) -> Result<ImageId, Fault> {
        let root = self.nodes[slot.0].root;
        if let Some(&id) = self.assets.images.get(&(root, source)) {
            return Ok(id);
        }
        let image = make(&self.assets.files)?;
        self.count_texels(image.size().area().into(), value)?;
        let id = self.stage.with(root, |tree, _| tree.add_image(image));
        self.assets.images.insert((root, source), id);
        Ok(id)
    }

    pub(super) fn count_texels(&mut self, texels: u64, value: Value<'a>) -> Result<(), Fault> {
        self.assets.texels += texels;
        if self.assets.texels > limits::TEXELS {
            let cause = format!(
                "the images have {} texels, past the limit of {}",
                self.assets.texels,
                limits::TEXELS
            );
            return Err(Fault::limit(value.json.offset(), cause));
        }
        Ok(())
    }

    pub(super) fn file(&mut self, value: Value<'a>) -> Result<File, Fault> {
        let (written, assets) = (value.string()?, &mut self.assets);
        if let Some(&file) = assets.spellings.get(&written) {
            return Ok(file);
        }
        if written.is_empty() {
            let cause = format!("`{}` names no file", value.field);
            return Err(Fault::new(SceneErrorKind::File, value.json.offset(), cause));
        }
        if written.len() > limits::FILE_PATH_BYTES {
            let (field, length, limit) = (value.field, written.len(), limits::FILE_PATH_BYTES);
            let cause = format!("`{field}` is a path of {length} bytes, past the limit of {limit}");
            return Err(Fault::limit(value.json.offset(), cause));
        }
        let path = files::locate(self.path.parent().unwrap_or(Path::new("")), &written);
        let facts = files::facts(&path).map_err(|error| missing(value, &path, error))?;
        if !facts.is_regular {
            return Err(unreadable(
                value,
                &FileProblem::content("not a regular file").of(&path),
            ));
        }
        let file = *assets.canonical.entry(facts.canonical).or_insert_with(|| {
            assets.files.push(path);
            assets.files.len() - 1
        });
        assets.spellings.insert(written, file);
        Ok(file)
    }
}

fn missing(value: Value<'_>, path: &Path, error: io::Error) -> Fault {
    let (name, neighbours) = (
        path.file_name().unwrap_or_default().to_string_lossy(),
        files::neighbours(path),
    );
    let others = neighbours
        .iter()
        .map(String::as_str)
        .filter(|&other| other != name);
    let mut fault = unreadable(value, &FileProblem::Read(error).of(path));
    fault.cause += &suggestion(&name, others).unwrap_or_default();
    fault
}

pub(super) fn unreadable(value: Value<'_>, error: &FileError) -> Fault {
    let is_large = matches!(
        error.problem,
        FileProblem::TooLarge(_) | FileProblem::Image(_)
    );
    let kind = if is_large {
        SceneErrorKind::Limit
    } else {
        SceneErrorKind::File
    };
    Fault::new(
        kind,
        value.json.offset(),
        format!("`{}` {error}", value.field),
    )
}
