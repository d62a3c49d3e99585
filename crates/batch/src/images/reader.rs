//! The bytes of a patch, row by row.
//!
//! Most rows go straight from the image or its mipmap to the caller. Only those that differ on the
//! GPU are made anew: 10-bit video becomes half floats, a patch that reaches beyond its plane wraps
//! around, and one of samples is read pixel by pixel.

use plyfold_tree::ImageId;

use super::mipmaps::Mipmaps;
use super::planes::PlaneBytes;
use super::samples;
use crate::{PlaneOf, Upload};

/// Reads patches out of images. It keeps the mipmaps that it made for them.
#[derive(Default)]
pub struct TexelReader {
    mipmaps: Mipmaps,
    row: Vec<u8>,
}

impl TexelReader {
    /// Gives each row of the patch to `write`, from the top, in the format of its atlas.
    pub fn read(&mut self, upload: &Upload, mut write: impl FnMut(&[u8])) {
        let (image, patch, rect) = (&*upload.image, upload.patch, upload.patch.rect);
        let plane = match patch.plane {
            PlaneOf::Component(component) => PlaneBytes::of_component(image, component),
            PlaneOf::Blocks(format) => PlaneBytes::of_blocks(image, format),
            PlaneOf::Level(level) => self.mipmaps.level(patch.image, image, level, rect),
            PlaneOf::Samples { component, .. } => {
                if let Some(grid) = &upload.grid {
                    samples::read(image, component, grid, rect, &mut self.row, write);
                }
                return;
            }
        };
        let Some(plane) = plane else {
            return;
        };
        let (width, is_ten_bits) = (plane.size.x, plane.unit_bytes == 2);
        for y in rect.y_range().map(|y| y.rem_euclid(plane.size.y)) {
            let inside = plane.row(y, rect.min.x.max(0)..rect.max.x.min(width));
            self.row.clear();
            if is_ten_bits {
                let codes = inside.as_chunks().0.iter().copied().map(u16::from_le_bytes);
                self.row.extend(codes.flat_map(half_float));
                write(&self.row);
            } else if rect.min.x < 0 || rect.max.x > width {
                let before = plane.row(y, width + rect.min.x.min(0)..width);
                let after = plane.row(y, 0..(rect.max.x - width).max(0));
                for part in [before, inside, after] {
                    self.row.extend_from_slice(part);
                }
                write(&self.row);
            } else {
                write(inside);
            }
        }
    }

    /// Lets go of the mipmaps of one of [`Plan::dropped_images`](crate::Plan::dropped_images).
    pub fn forget(&mut self, image: ImageId) {
        self.mipmaps.forget(image);
    }

    /// How many texels of mipmaps it has made so far.
    pub fn mipmap_texels_made(&self) -> u64 {
        self.mipmaps.texels_made
    }
}

/// `code / 1024` as a half float, which holds every 10-bit code exactly.
fn half_float(code: u16) -> [u8; 2] {
    let rebiased = ((f32::from(code) / 1024.0).to_bits() >> 13).saturating_sub((127 - 15) << 10);
    (rebiased as u16).to_le_bytes()
}
