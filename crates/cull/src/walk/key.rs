//! The key of a view: equal keys mean equal pixels, but for a move by whole pixels.

use std::hash::{BuildHasher, Hash, Hasher};

use plyfold_geometry::{Homography, PixelVector};

use super::request::{Job, Request};
use crate::Pool;
use crate::cache::ViewKey;
use crate::grid::{anchor_of, nearest_whole, offset};

/// Nothing but hashes is compared, so this must mix well.
pub(super) fn hasher() -> impl Hasher {
    foldhash::quality::FixedState::default().build_hasher()
}

/// Hashes a map as seen from `anchor`, coarsely enough that rounding in the tree does not tell.
#[inline]
pub(super) fn hash_map(map: &Homography, anchor: PixelVector, hasher: &mut impl Hasher) {
    let [linear @ .., _, _, w] = map.matrix().to_cols_array();
    for value in linear {
        hasher.write_u32((value as f32).to_bits());
    }
    let fraction = nearest_whole((map.origin() - offset(anchor)) * 4096.0);
    for value in [fraction.x, fraction.y, w] {
        hasher.write_u64(value.to_bits());
    }
}

/// `frame` numbers the frame in hand.
pub(super) fn key_of(request: &Request, pool: Pool, frame: u64) -> ViewKey {
    let anchor = anchor_of(&request.to_view);
    let mut hasher = hasher();
    (request.job.rank(), request.soft_clips, pool as u8).hash(&mut hasher);
    // No two frames are known to have the same backdrop.
    if let Some(behind) = request.job.backdrop() {
        (behind.view, frame).hash(&mut hasher);
    }
    if let Job::Mask { look, .. } = request.job {
        look.hash(&mut hasher);
    } else {
        (request.layer, request.revision).hash(&mut hasher);
        hash_map(&request.to_view, anchor, &mut hasher);
    }
    // What a backdrop filter reads ends at the output's edge.
    if request.has_backdrop {
        request.extent.translate(-anchor).hash(&mut hasher);
    }
    ViewKey(hasher.finish())
}
