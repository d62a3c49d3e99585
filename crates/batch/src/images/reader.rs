//! The bytes of a patch, row by row.
//!
//! Most rows go straight from the image to the caller. Only those that differ on the GPU are made
//! anew: 10-bit video becomes half floats, and a patch that reaches beyond its plane wraps around.

use std::ops::Range;

use plyfold_atlas::BlockFormat;
use plyfold_geometry::TexelRect;
use plyfold_tree::{Image, ImageId, Pixels};

use super::patches::plane_bounds;
use crate::{Patch, PlaneOf, Upload};

/// Reads patches out of images. It keeps the mipmaps of the last image that needed them.
#[derive(Default)]
pub struct TexelReader {
    mipmaps: Mipmaps,
    row: Vec<u8>,
}

/// One plane of an image. A *unit* is a texel, or a block of a compressed image.
struct PlaneBytes<'a> {
    bytes: &'a [u8],
    unit_bytes: usize,
    /// In units.
    width: i32,
    height: i32,
}

#[derive(Default)]
struct Mipmaps {
    image: Option<ImageId>,
    revision: u64,
    /// From level 1 on, as far as they were needed.
    levels: Vec<Vec<u8>>,
}

impl TexelReader {
    /// Gives each row of the patch to `write`, from the top, in the format of its atlas.
    pub fn read(&mut self, upload: &Upload, mut write: impl FnMut(&[u8])) {
        let (image, rect) = (&*upload.image, upload.patch.rect);
        let Some(plane) = PlaneBytes::of(image, &upload.patch, &mut self.mipmaps) else {
            return;
        };
        let is_ten_bits = matches!(image.pixels(), Pixels::Video(video) if video.ten_bits);
        let wraps = rect.min.x < 0 || rect.max.x > plane.width;
        for y in rect.y_range() {
            let Some(row) = plane.row(y) else {
                return;
            };
            let inside = &row[plane.columns(rect.min.x.max(0)..rect.max.x.min(plane.width))];
            self.row.clear();
            if is_ten_bits {
                let codes = inside.as_chunks().0.iter().copied().map(u16::from_le_bytes);
                self.row.extend(codes.flat_map(half_float));
                write(&self.row);
            } else if wraps {
                let [before, after] = plane.wrapped_columns(rect);
                for part in [&row[before], inside, &row[after]] {
                    self.row.extend_from_slice(part);
                }
                write(&self.row);
            } else {
                write(inside);
            }
        }
    }

    /// Lets go of the mipmaps.
    pub fn trim(&mut self) {
        self.mipmaps = Mipmaps::default();
    }
}

impl<'a> PlaneBytes<'a> {
    fn of(image: &'a Image, patch: &Patch, mipmaps: &'a mut Mipmaps) -> Option<Self> {
        let size = plane_bounds(image, patch.plane).size();
        let plane = |bytes: &'a [u8], unit_bytes: usize| Self {
            bytes,
            unit_bytes,
            width: size.width,
            height: size.height,
        };
        Some(match (patch.plane, image.pixels()) {
            (PlaneOf::Blocks(format), _) => Self::of_blocks(image, format)?,
            (PlaneOf::Component(index), Pixels::Video(video)) => plane(
                &video.planes[index as usize],
                1 + usize::from(video.ten_bits),
            ),
            (PlaneOf::Component(0), Pixels::ComponentAlpha { on_black, .. }) => {
                plane(on_black.as_flattened(), 4)
            }
            (PlaneOf::Component(_), Pixels::ComponentAlpha { on_white, .. }) => {
                plane(on_white.as_flattened(), 4)
            }
            (PlaneOf::Level(0), _) => Self::of_picture(image)?,
            (PlaneOf::Level(level), _) => {
                let original = Self::of_picture(image)?;
                let bytes = mipmaps.level(patch.image, image, &original, level);
                plane(bytes, original.unit_bytes)
            }
            _ => return None,
        })
    }

    fn of_blocks(image: &'a Image, format: BlockFormat) -> Option<Self> {
        let blocks = image
            .compressed()?
            .encodings()
            .find(|it| it.format() == format)?;
        let count = blocks.format().blocks(blocks.size()).to_i32();
        Some(Self {
            bytes: blocks.level(0)?,
            unit_bytes: blocks.format().block_bytes() as usize,
            width: count.width,
            height: count.height,
        })
    }

    /// The texels of an image that can have mipmaps.
    fn of_picture(image: &'a Image) -> Option<Self> {
        let (bytes, unit_bytes): (&[u8], _) = match image.pixels() {
            Pixels::Rgba(texels) => (texels.as_flattened(), 4),
            Pixels::Alpha(texels) => (texels, 1),
            _ => return None,
        };
        Some(Self {
            bytes,
            unit_bytes,
            width: image.bounds().width(),
            height: image.bounds().height(),
        })
    }

    /// Above and below the plane, its rows repeat.
    fn row(&self, y: i32) -> Option<&'a [u8]> {
        let mut rows = self
            .bytes
            .chunks_exact(self.width as usize * self.unit_bytes);
        rows.nth(y.rem_euclid(self.height) as usize)
    }

    /// The bytes of a row that hold these columns.
    fn columns(&self, columns: Range<i32>) -> Range<usize> {
        columns.start as usize * self.unit_bytes..columns.end as usize * self.unit_bytes
    }

    /// The same for the columns that `rect` has left of the plane, and right of it.
    fn wrapped_columns(&self, rect: TexelRect) -> [Range<usize>; 2] {
        [
            self.columns(self.width + rect.min.x.min(0)..self.width),
            self.columns(0..(rect.max.x - self.width).max(0)),
        ]
    }
}

impl Mipmaps {
    /// The bytes of a level from 1 on. `original` is level 0.
    fn level(&mut self, id: ImageId, image: &Image, original: &PlaneBytes<'_>, level: u8) -> &[u8] {
        if self.image != Some(id) || self.revision != image.revision() {
            self.image = Some(id);
            self.revision = image.revision();
            self.levels.clear();
        }
        while self.levels.len() < usize::from(level) {
            let larger = self.levels.last().map_or(original.bytes, Vec::as_slice);
            let width = plane_bounds(image, PlaneOf::Level(self.levels.len() as u8)).width();
            self.levels
                .push(halved(larger, width as usize, original.unit_bytes));
        }
        &self.levels[usize::from(level) - 1]
    }
}

/// The mean of each two by two texels. An odd last row or column counts twice.
fn halved(texels: &[u8], width: usize, channels: usize) -> Vec<u8> {
    let stride = width * channels;
    let sum = |pair: &[u8], channel: usize| {
        u16::from(pair[channel]) + u16::from(pair[pair.len() - channels + channel])
    };
    let mut smaller = Vec::new();
    for rows in texels.chunks(2 * stride) {
        let (top, bottom) = (&rows[..stride], &rows[rows.len() - stride..]);
        for (top, bottom) in top.chunks(2 * channels).zip(bottom.chunks(2 * channels)) {
            let mean = |channel| ((sum(top, channel) + sum(bottom, channel) + 2) / 4) as u8;
            smaller.extend((0..channels).map(mean));
        }
    }
    smaller
}

/// `code / 1024` as a half float, which holds every 10-bit code exactly.
fn half_float(code: u16) -> [u8; 2] {
    let rebiased = ((f32::from(code) / 1024.0).to_bits() >> 13).saturating_sub((127 - 15) << 10);
    (rebiased as u16).to_le_bytes()
}
