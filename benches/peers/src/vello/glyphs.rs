//! Where the Vellos take glyphs from, and where they put them.

use plyfold_tree::Glyph;
use vello_gpu::kurbo::{Affine, Vec2};

/// The atlas rounds positions down, even one that only rounding errors keep from the next pixel.
const MARGIN: f64 = 1.0 / 256.0;

/// Where the glyphs of a run come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Glyphs {
    /// Their pixels are kept in an atlas. The Vellos call this experimental.
    Atlas,
    /// Their outlines are kept, and filled in every frame. This is the Vellos' default.
    Outlines,
}

impl Glyphs {
    /// The atlas would answer for a turned glyph with an upright one of the same size.
    pub(super) fn uses_atlas(self, transform: Affine) -> bool {
        self == Self::Atlas && is_upright(transform)
    }

    /// A glyph's origin in its run. A scene's upright glyphs lie on the nearest quarter of a pixel,
    /// but the atlas has only whole rows.
    pub(super) fn place(self, glyph: &Glyph, transform: Affine) -> [f32; 2] {
        if !is_upright(transform) {
            return [glyph.x, glyph.y];
        }
        let [scale, .., x, y] = transform.as_coeffs();
        let (steps, margin) = match self {
            Self::Atlas => (Vec2::new(4.0, 1.0), MARGIN),
            Self::Outlines => (Vec2::new(4.0, 4.0), 0.0),
        };
        let nearest = |position: f32, origin: f64, steps: f64| {
            let pixels = origin + scale * f64::from(position);
            let placed = (pixels * steps + 0.5).floor() / steps + margin;
            ((placed - origin) / scale) as f32
        };
        [nearest(glyph.x, x, steps.x), nearest(glyph.y, y, steps.y)]
    }
}

fn is_upright(transform: Affine) -> bool {
    let [a, b, c, d, ..] = transform.as_coeffs();
    b == 0.0 && c == 0.0 && a == d && a > 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn upright_glyphs_go_to_quarters_or_rows_and_turned_ones_stay() {
        let (glyph, doubled) = (Glyph::new(1, 1.1, 2.4), Affine::scale(2.0));
        assert_eq!(Glyphs::Outlines.place(&glyph, doubled), [1.125, 2.375]);
        let [_, y] = Glyphs::Atlas.place(&glyph, doubled);
        assert!(y > 2.5 && y < 2.51);
        assert_eq!(Glyphs::Atlas.place(&glyph, Affine::rotate(1.0)), [1.1, 2.4]);
        assert!(
            Glyphs::Atlas.uses_atlas(doubled) && !Glyphs::Atlas.uses_atlas(Affine::rotate(1.0))
        );
    }
}
