//! Image files, as pixels or for a tree to show.

use std::path::Path;

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};
use plyfold_geometry::PixelSize;
use plyfold_tree::{AlphaMode, Image};

use crate::decode::{Decoded, decode, decode_blocks};
use crate::{FileError, FileProblem};
use crate::{read_file, write_file};

/// What an image file's alpha channel means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Alpha {
    /// The colours are not multiplied by it.
    #[default]
    Straight,
    /// They are.
    Premultiplied,
    /// The colours are not read.
    Only,
}

/// Reads a PNG, JPEG, WebP, GIF, BMP, DDS or KTX2 file for a tree to show. Compressed blocks are
/// kept, and colours with an ICC profile or a cICP chunk are converted to sRGB.
///
/// A decoder's panic becomes an error. To keep it quiet, the first image that is read wraps the
/// process's panic hook, which still gets every other panic.
///
/// ```
/// # use plyfold_files as plyfold_scene;
/// use plyfold_geometry::rect;
/// use plyfold_tree::{Layer, Tree};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("logo.png");
/// # plyfold_scene::Picture::new((1, 1).into(), vec![255; 4], plyfold_tree::AlphaMode::Straight)?.write_png(&path)?;
/// let mut tree = Tree::new();
/// let logo = tree.add_image(plyfold_scene::read_image(&path)?);
/// tree.insert(tree.root(), Layer::image(logo, rect(0.0, 0.0, 64.0, 64.0)))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_image(path: impl AsRef<Path>) -> Result<Image, FileError> {
    read_image_as(path.as_ref(), Alpha::Straight)
}

/// As [`read_image`], for a file whose alpha means this.
pub fn read_image_as(path: &Path, alpha: Alpha) -> Result<Image, FileError> {
    decode_image(&read_file(path)?, alpha).map_err(|problem| problem.of(path))
}

/// As [`read_image_as`], from a file's bytes.
pub fn decode_image(bytes: &[u8], alpha: Alpha) -> Result<Image, FileProblem> {
    let Picture { size, rgba } = match decode(bytes)? {
        Decoded::Blocks(blocks) if alpha == Alpha::Straight => {
            return Ok(decode_blocks(&blocks, Image::from_compressed)??);
        }
        decoded => decoded.into_picture()?,
    };
    Ok(match alpha {
        Alpha::Straight => Image::from_rgba(size.cast_unit(), rgba, AlphaMode::Straight)?,
        Alpha::Premultiplied => Image::from_rgba(size.cast_unit(), rgba, AlphaMode::Premultiplied)?,
        Alpha::Only => Image::from_alpha(
            size.cast_unit(),
            rgba.into_iter().skip(3).step_by(4).collect(),
        )?,
    })
}

/// Pixels as image files hold them: rows of RGBA bytes from the top, not premultiplied.
///
/// ```
/// use plyfold_geometry::PixelSize;
/// # use plyfold_files as plyfold_scene;
/// use plyfold_scene::Picture;
/// use plyfold_tree::AlphaMode;
///
/// let half_red = Picture::new(PixelSize::new(1, 1), vec![128, 0, 0, 128], AlphaMode::Premultiplied)?;
/// assert_eq!(half_red.pixels(), [[255, 0, 0, 128]]);
/// assert_eq!(Picture::decode(&half_red.to_png()?)?, half_red);
/// # Ok::<(), plyfold_scene::FileProblem>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) size: PixelSize,
    pub(crate) rgba: Vec<u8>,
}

impl Picture {
    /// From rows of RGBA bytes without padding. Renderers give [`AlphaMode::Premultiplied`].
    pub fn new(size: PixelSize, mut rgba: Vec<u8>, alpha: AlphaMode) -> Result<Self, FileProblem> {
        Image::check_size(size.cast_unit())?;
        let (given, needed) = (rgba.len(), size.area() as usize * 4);
        if given != needed {
            return Err(FileProblem::content(format!(
                "the pixels take {needed} bytes, but {given} were given"
            )));
        }
        if alpha == AlphaMode::Premultiplied {
            rgba.as_chunks_mut::<4>()
                .0
                .iter_mut()
                .filter(|pixel| pixel[3] != 255)
                .for_each(unpremultiply);
        }
        Ok(Self { size, rgba })
    }

    /// Reads any file that [`read_image`] reads, in sRGB and turned upright as its EXIF data says.
    /// Of an animation, the first frame.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::decode(&read_file(&path)?).map_err(|problem| problem.of(path.as_ref()))
    }

    /// As [`read`](Self::read), from a file's bytes.
    pub fn decode(bytes: &[u8]) -> Result<Self, FileProblem> {
        decode(bytes)?.into_picture()
    }

    /// Writes a PNG file, whole or not at all.
    pub fn write_png(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        write_file(
            &path,
            &self.to_png().map_err(|problem| problem.of(path.as_ref()))?,
        )
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>, FileProblem> {
        let (mut png, PixelSize { width, height, .. }) = (Vec::new(), self.size);
        let written = PngEncoder::new(&mut png).write_image(
            &self.rgba,
            width,
            height,
            ExtendedColorType::Rgba8,
        );
        written.map(|()| png).map_err(FileProblem::content)
    }

    /// Width and height.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// The pixels, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.rgba.as_chunks().0
    }

    /// Takes the bytes of the pixels.
    pub fn into_bytes(self) -> Vec<u8> {
        self.rgba
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Picture")
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

fn unpremultiply([color @ .., alpha]: &mut [u8; 4]) {
    let alpha = u16::from(*alpha);
    let divided = |channel: u8| {
        (u16::from(channel) * 255 + alpha / 2)
            .checked_div(alpha)
            .unwrap_or(0)
    };
    *color = color.map(|channel| divided(channel).min(255) as u8);
}
