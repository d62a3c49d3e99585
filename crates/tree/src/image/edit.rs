//! Edits of an image that others may hold.
//!
//! Whoever holds an image goes on seeing it as it was, so a new frame of a held video gets new
//! memory, and new texels for a held picture wait in a [`Write`]. Each edit is checked first, so
//! that a refusal copies nothing.
//!
//! A `Weak` does not hold an image: `Arc::make_mut` moves the image away from it and copies no
//! texels. A refusal leaves it attached.

use std::sync::Arc;

use plyfold_geometry::TexelRect;

use super::{AlphaMode, Image, Pixels, Plane, VideoFrame};
use crate::ImageError;

/// New texels for a part of an image.
#[derive(Debug)]
pub(crate) struct Write {
    pub(crate) texels: TexelRect,
    /// Rows without padding.
    pub(crate) bytes: Vec<u8>,
    alpha: AlphaMode,
    /// Each copy of the image gets the same, so that they count as one in an atlas.
    revision: u64,
}

impl Write {
    pub(crate) fn new<'a>(
        texels: TexelRect,
        rows: impl Iterator<Item = &'a [u8]>,
        alpha: AlphaMode,
    ) -> Self {
        Self {
            texels,
            bytes: rows.collect::<Vec<_>>().concat(),
            alpha,
            revision: crate::unique(),
        }
    }

    pub(crate) fn apply_to(&self, image: &mut Image) {
        let row = self.bytes.len() / self.texels.height().max(1) as usize;
        let rows = self.bytes.chunks(row.max(1));
        image.write(self.texels, rows, self.alpha, self.revision);
    }
}

impl Image {
    /// The rows of `from` that are to replace these texels, if they can.
    pub(crate) fn check_write<'a>(
        &self,
        texels: TexelRect,
        from: Plane<'a>,
    ) -> Result<impl Iterator<Item = &'a [u8]> + use<'a>, ImageError> {
        self.check_inside(texels)?;
        let (width, height) = (texels.width() as usize, texels.height() as usize);
        match self.pixels {
            Pixels::Rgba(_) => from.rows("RGBA", width * 4, height),
            Pixels::Alpha(_) => from.rows("alpha", width, height),
            _ => Err(self.wrong_kind("an RGBA or alpha image")),
        }
    }

    /// The rows must have been checked.
    pub(crate) fn write<'a>(
        &mut self,
        texels: TexelRect,
        rows: impl Iterator<Item = &'a [u8]>,
        alpha: AlphaMode,
        revision: u64,
    ) {
        let (stride, width) = (self.size.width as usize, texels.width() as usize);
        for (y, row) in texels.y_range().zip(rows) {
            let start = y as usize * stride + texels.min.x as usize;
            match &mut self.pixels {
                Pixels::Rgba(own) => {
                    let target = &mut own[start..][..width];
                    target.as_flattened_mut().copy_from_slice(row);
                    alpha.premultiply(target);
                }
                Pixels::Alpha(own) => own[start..][..width].copy_from_slice(row),
                _ => unreachable!("other kinds were refused"),
            }
        }
        self.compressed = None;
        self.measure(texels, revision);
    }

    pub(crate) fn write_video(
        self: &mut Arc<Self>,
        frame: &VideoFrame<'_>,
    ) -> Result<(), ImageError> {
        if !matches!(self.pixels, Pixels::Video(_)) {
            return Err(self.wrong_kind("a video"));
        }
        if Arc::strong_count(self) > 1 {
            // Nothing of the old frame would last, so there is no point in copying it.
            *self = Arc::new(Self::from_video(frame)?);
            return Ok(());
        }
        frame.check()?;

        let image = Arc::make_mut(self);
        let Pixels::Video(video) = &mut image.pixels else {
            unreachable!("other kinds were refused");
        };
        video.write(frame)?;
        image.size = frame.size;
        image.measure(image.bounds(), crate::unique());
        Ok(())
    }

    pub(crate) fn touch_external(
        self: &mut Arc<Self>,
        texels: Option<TexelRect>,
    ) -> Result<(), ImageError> {
        if !matches!(self.pixels, Pixels::External { .. }) {
            return Err(self.wrong_kind("an external texture"));
        }
        if let Some(texels) = texels {
            self.check_inside(texels)?;
        }
        let image = Arc::make_mut(self);
        (image.revision, image.shared_as) = (crate::unique(), None);
        Ok(())
    }

    fn wrong_kind(&self, expected: &'static str) -> ImageError {
        ImageError::Kind {
            expected,
            found: self.pixels.kind(),
        }
    }

    fn check_inside(&self, rect: TexelRect) -> Result<(), ImageError> {
        let inside = |point| self.bounds().contains_inclusive(point);
        if !rect.is_negative() && inside(rect.min) && inside(rect.max) {
            Ok(())
        } else {
            Err(ImageError::Outside {
                rect,
                size: self.size,
            })
        }
    }
}
