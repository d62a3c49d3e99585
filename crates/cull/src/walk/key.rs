//! The key of a view: equal keys mean equal pixels, but for a move by whole pixels.

use std::hash::{BuildHasher, Hash, Hasher};

use plyfold_geometry::{Homography, PixelVector};

use super::Walker;
use super::request::{Job, Request};
use crate::Pool;
use crate::cache::ViewKey;
use crate::grid::{nearest_whole, offset};

/// The whole pixels of a layer's position, which a view's pixels do not depend on.
#[inline]
pub(super) fn anchor_of(to_view: &Homography) -> PixelVector {
    let whole = nearest_whole(to_view.origin() - (0.5 - 1e-6));
    let is_usable = !to_view.has_perspective() && whole.abs().max_element() < f64::from(1 << 27);
    if is_usable {
        whole.as_ivec2().to_array().into()
    } else {
        PixelVector::zero()
    }
}

/// Hashes a map as seen from `anchor`, coarsely enough that rounding in the tree does not tell.
#[inline]
pub(super) fn hash_map(map: &Homography, anchor: PixelVector, hasher: &mut impl Hasher) {
    let [linear @ .., _, _, w] = map.matrix().to_cols_array();
    let fraction = nearest_whole((map.origin() - offset(anchor)) * 4096.0);
    linear
        .into_iter()
        .for_each(|value| hasher.write_u32((value as f32).to_bits()));
    [fraction.x, fraction.y, w]
        .into_iter()
        .for_each(|value| hasher.write_u64(value.to_bits()));
}

impl Walker<'_> {
    pub(super) fn key(&self, request: &Request, anchor: PixelVector, pool: Pool) -> ViewKey {
        // Nothing but the hash is compared, so it must mix well.
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        (request.job.stage(), request.soft_clips, pool as u8).hash(&mut hasher);
        if let Some(behind) = request.job.backdrop() {
            (behind.view, self.cache.frame()).hash(&mut hasher);
        }
        match request.job {
            Job::Mask(chain) => self.hash_masks(chain, anchor, &mut hasher),
            _ => {
                (request.layer, request.revision).hash(&mut hasher);
                hash_map(&request.to_view, anchor, &mut hasher);
            }
        }
        if request.has_backdrop {
            request.extent.translate(-anchor).hash(&mut hasher);
        }
        ViewKey(hasher.finish())
    }
}
