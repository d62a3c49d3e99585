//! The bytes of a patch, row by row.

use plyfold_tree::{Image, ImageId, Pixels};

use super::patches::plane_bounds;
use crate::{PlaneOf, Upload};

/// Reads patches out of images. It keeps the mipmaps of the last image that needed them.
#[derive(Default)]
pub struct TexelReader {
    /// An image and its revision, and its levels from 1 on.
    mipmaps: (Option<(ImageId, u64)>, Vec<Vec<u8>>),
    row: Vec<u8>,
}

impl TexelReader {
    /// Gives each row of the patch to `write`, from the top, in the format of its atlas.
    pub fn read(&mut self, upload: &Upload, mut write: impl FnMut(&[u8])) {
        let (image, patch) = (&*upload.image, &upload.patch);
        let mut size = plane_bounds(image, patch.plane).size();
        let (bytes, unit): (&[u8], usize) = match (patch.plane, image.pixels(), image.compressed())
        {
            (PlaneOf::Blocks, _, Some(blocks)) => {
                size = blocks.format().blocks(blocks.size()).to_i32().cast_unit();
                (
                    blocks.level(0).unwrap_or_default(),
                    blocks.format().block_bytes() as usize,
                )
            }
            (PlaneOf::Component(index), Pixels::Video(video), _) => (
                &video.planes[index as usize],
                1 + usize::from(video.ten_bits),
            ),
            (PlaneOf::Component(0), Pixels::ComponentAlpha { on_black, .. }, _) => {
                (on_black.as_flattened(), 4)
            }
            (PlaneOf::Component(_), Pixels::ComponentAlpha { on_white, .. }, _) => {
                (on_white.as_flattened(), 4)
            }
            (PlaneOf::Level(0), ..) => picture(image),
            (PlaneOf::Level(level), ..) => (
                mipmap(&mut self.mipmaps, patch.image, image, level),
                picture(image).1,
            ),
            _ => return,
        };
        let (stride, rect) = (size.width as usize * unit, patch.rect);
        let columns = |from: i32, to: i32| from as usize * unit..to as usize * unit;
        let is_ten_bits = matches!(image.pixels(), Pixels::Video(video) if video.ten_bits);
        for y in rect.y_range() {
            let Some(row) = bytes
                .chunks_exact(stride)
                .nth(y.rem_euclid(size.height) as usize)
            else {
                return;
            };
            let inside = &row[columns(rect.min.x.max(0), rect.max.x.min(size.width))];
            self.row.clear();
            if is_ten_bits {
                self.row.extend(
                    inside
                        .as_chunks()
                        .0
                        .iter()
                        .flat_map(|&code| half_float(u16::from_le_bytes(code))),
                );
            } else if rect.min.x < 0 || rect.max.x > size.width {
                self.row
                    .extend(&row[columns(size.width + rect.min.x.min(0), size.width)]);
                self.row.extend(inside);
                self.row
                    .extend(&row[columns(0, (rect.max.x - size.width).max(0))]);
            }
            write(if self.row.is_empty() {
                inside
            } else {
                &self.row
            });
        }
    }

    /// Lets go of the mipmaps.
    pub fn trim(&mut self) {
        self.mipmaps = Default::default();
    }
}

/// The bytes of an image that can have mipmaps, and how many make a texel.
fn picture(image: &Image) -> (&[u8], usize) {
    match image.pixels() {
        Pixels::Rgba(texels) => (texels.as_flattened(), 4),
        Pixels::Alpha(texels) => (texels, 1),
        _ => (&[], 1),
    }
}

/// Each level is the mean of two by two texels of the one before, whose last row and column repeat
/// if they are odd.
fn mipmap<'a>(
    kept: &'a mut (Option<(ImageId, u64)>, Vec<Vec<u8>>),
    id: ImageId,
    image: &Image,
    level: u8,
) -> &'a [u8] {
    let (owner, levels) = kept;
    if owner.replace((id, image.revision())) != Some((id, image.revision())) {
        levels.clear();
    }
    let (original, unit) = picture(image);
    while levels.len() < usize::from(level) {
        let stride =
            plane_bounds(image, PlaneOf::Level(levels.len() as u8)).width() as usize * unit;
        let mut smaller = Vec::new();
        for rows in levels
            .last()
            .map_or(original, Vec::as_slice)
            .chunks(2 * stride)
        {
            let (top, bottom) = (&rows[..stride], &rows[rows.len() - stride..]);
            for (top, bottom) in top.chunks(2 * unit).zip(bottom.chunks(2 * unit)) {
                let pair = |texels: &[u8], channel: usize| {
                    u16::from(texels[channel]) + u16::from(texels[texels.len() - unit + channel])
                };
                smaller.extend(
                    (0..unit).map(|channel| {
                        ((pair(top, channel) + pair(bottom, channel) + 2) / 4) as u8
                    }),
                );
            }
        }
        levels.push(smaller);
    }
    &levels[usize::from(level) - 1]
}

/// `code / 1024` as a half float, which holds every 10-bit code exactly.
fn half_float(code: u16) -> [u8; 2] {
    let rebiased = ((f32::from(code) / 1024.0).to_bits() >> 13).saturating_sub((127 - 15) << 10);
    (rebiased as u16).to_le_bytes()
}
