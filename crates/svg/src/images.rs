//! The raster images of a drawing.
//!
//! They are decoded as usvg meets them, with the decoders of scene files. usvg needs only an image's
//! size, which it reads from the header. So it is given a *ticket*: the header of a PNG of that size,
//! with the image's number behind it.

use std::sync::Arc;

use plyfold_files::{Alpha, FileProblem, decode_image};
use plyfold_geometry::TexelSize;
use plyfold_tree::SharedImage;
use rustc_hash::FxHashMap;
use usvg::ImageKind;

use crate::{SvgError, limits};

const PNG_START: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR";

#[derive(Default)]
pub(crate) struct Images {
    all: Vec<SharedImage>,
    /// By the bytes of their files.
    numbers: FxHashMap<Arc<Vec<u8>>, usize>,
    texels: u64,
}

impl Images {
    pub(crate) fn ticket(&mut self, file: Arc<Vec<u8>>) -> Result<ImageKind, FileProblem> {
        let number = match self.numbers.get(&file) {
            Some(&number) => number,
            None => {
                let image = decode_image(&file, Alpha::Straight)?;
                self.count(image.size());
                self.all.push(SharedImage::new(image));
                self.numbers.insert(file, self.all.len() - 1);
                self.all.len() - 1
            }
        };
        let size = self.all[number].image().size();
        let [width, height] = size.to_array().map(u32::to_be_bytes);
        let ticket = [PNG_START, &width, &height, &number.to_be_bytes()].concat();
        Ok(ImageKind::PNG(Arc::new(ticket)))
    }

    /// The image of a ticket. A colour glyph's is a real file.
    pub(crate) fn redeem(&mut self, file: &Arc<Vec<u8>>) -> Result<SharedImage, FileProblem> {
        let number = file
            .get(PNG_START.len() + 8..)
            .and_then(|it| it.try_into().ok());
        if let Some(image) = number.and_then(|it| self.all.get(usize::from_be_bytes(it))) {
            return Ok(image.clone());
        }
        self.ticket(Arc::clone(file))?;
        Ok(self.all[self.numbers[file]].clone())
    }

    pub(crate) fn count(&mut self, size: TexelSize) {
        self.texels += u64::from(size.width) * u64::from(size.height);
    }

    pub(crate) fn texel_count(&self) -> u64 {
        self.texels
    }

    pub(crate) fn check_texels(&self) -> Result<(), SvgError> {
        if self.texels <= limits::TEXELS {
            return Ok(());
        }
        let cause = format!(
            "its images have more texels than the limit of {}",
            limits::TEXELS
        );
        Err(SvgError::limit(cause))
    }
}
