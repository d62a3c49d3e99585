//! Edits of an image that others may hold.
//!
//! Whoever holds an image goes on seeing it as it was, so an edit of a held image makes a new one.
//! Each edit is checked before that, so that a refusal copies nothing.
//!
//! A `Weak` does not hold an image: `Arc::make_mut` moves the image away from it and copies no
//! texels. A refusal leaves it attached.

use std::sync::Arc;

use plyfold_geometry::TexelRect;

use super::{AlphaMode, Image, Pixels, Plane, VideoFrame};
use crate::ImageError;

impl Image {
    pub(crate) fn write(
        self: &mut Arc<Self>,
        texels: TexelRect,
        from: Plane<'_>,
        alpha: AlphaMode,
    ) -> Result<(), ImageError> {
        self.check_inside(texels)?;
        let (width, height) = (texels.width() as usize, texels.height() as usize);
        let rows = match self.pixels {
            Pixels::Rgba(_) => from.rows("RGBA", width * 4, height)?,
            Pixels::Alpha(_) => from.rows("alpha", width, height)?,
            _ => return Err(self.wrong_kind("an RGBA or alpha image")),
        };

        let image = Arc::make_mut(self);
        let stride = image.size.width as usize;
        for (y, row) in texels.y_range().zip(rows) {
            let start = y as usize * stride + texels.min.x as usize;
            match &mut image.pixels {
                Pixels::Rgba(own) => {
                    let target = &mut own[start..][..width];
                    target.as_flattened_mut().copy_from_slice(row);
                    alpha.premultiply(target);
                }
                Pixels::Alpha(own) => own[start..][..width].copy_from_slice(row),
                _ => unreachable!("other kinds were refused"),
            }
        }
        image.compressed = None;
        image.measure(texels);
        Ok(())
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
        image.measure(image.bounds());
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
        Arc::make_mut(self).revision = crate::unique();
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
