//! Whether two renderers drew the same thing. They smooth edges and blur each in its own way, so
//! not to the bit.

use plyfold_scene::Picture;

/// How far a channel may be outside the range of those around it in the other picture.
const TOLERANCE: u8 = 8;
/// The share of pixels that may be further off.
pub(crate) const MOST_UNMATCHED: f64 = 0.003;

/// The share of pixels that match nothing within one pixel's distance in the other picture.
pub(crate) fn unmatched(a: &Picture, b: &Picture) -> f64 {
    if a.size() != b.size() {
        return 1.0;
    }
    let is_unmatched = |&index: &usize| {
        let (in_a, in_b) = (a.pixels()[index], b.pixels()[index]);
        in_a != in_b && !(has_near(a, index, in_b) && has_near(b, index, in_a))
    };
    (0..a.pixels().len()).filter(is_unmatched).count() as f64 / a.pixels().len() as f64
}

fn has_near(picture: &Picture, index: usize, pixel: [u8; 4]) -> bool {
    let [width, height] = picture.size().to_usize().to_array();
    let around = |at: usize, end: usize| at.saturating_sub(1)..(at + 2).min(end);
    let near = around(index / width, height)
        .flat_map(|y| &picture.pixels()[y * width..][around(index % width, width)]);
    pixel.into_iter().enumerate().all(|(channel, value)| {
        let mut near = near.clone().map(|near| near[channel]);
        near.clone()
            .any(|near| near <= value.saturating_add(TOLERANCE))
            && near.any(|near| near >= value.saturating_sub(TOLERANCE))
    })
}

#[cfg(test)]
mod tests {
    use plyfold::{AlphaMode, PixelSize};

    use super::*;

    fn greys(row: [u8; 8]) -> Picture {
        let bytes = row
            .iter()
            .flat_map(|&grey| [grey, grey, grey, 255])
            .collect();
        Picture::new(PixelSize::new(8, 1), bytes, AlphaMode::Straight).unwrap()
    }

    #[test]
    fn a_softer_edge_matches_and_a_missing_thing_does_not() {
        let edge = greys([0, 0, 0, 0, 200, 200, 200, 200]);
        assert_eq!(
            unmatched(&edge, &greys([8, 0, 0, 90, 150, 200, 200, 192])),
            0.0
        );
        let with_dot = greys([0, 99, 0, 0, 200, 200, 200, 200]);
        assert_eq!(
            [unmatched(&edge, &with_dot), unmatched(&with_dot, &edge)],
            [0.125; 2]
        );
    }
}
