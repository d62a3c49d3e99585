//! A small font with a glyph of every kind.

use plyfold::euclid::vec2;
use plyfold::{
    AlphaMode, Font, GlyphPicture, GlyphShape, GlyphSource, Image, Path, TexelSize, Vector, rect,
};

/// In ems. All stand on the baseline, and none is wider than `ADVANCE`.
const OUTLINES: [&str; 5] = [
    // The box for a missing glyph, whose hole is wound the other way.
    "M.1 0V-.7H.55V0Z M.2 -.1H.45V-.6H.2Z",
    // A ring of quadratic curves.
    "M.05 -.3Q.05 -.6 .33 -.6Q.6 -.6 .6 -.3Q.6 0 .33 0Q.05 0 .05 -.3Z \
     M.17 -.3Q.17 -.1 .33 -.1Q.48 -.1 .48 -.3Q.48 -.5 .33 -.5Q.17 -.5 .17 -.3Z",
    // A cross of two contours that overlap, as those of variable fonts do.
    "M.25 0V-.7H.39V0Z M.05 -.38V-.5H.6V-.38Z",
    // A hook of cubic curves, which reaches below the baseline and into the glyph before it.
    "M.5 -.6C.6 .1 .3 .3 -.1 .2L-.05 .08C.25 .15 .42 0 .36 -.6Z",
    // Thin diagonals.
    "M0 -.7H.07L.32 -.1L.58 -.7H.65L.36 0H.28Z",
];
const SPACE: u32 = 5;
const ALPHA_PICTURE: u32 = 6;
const COLOR_PICTURE: u32 = 7;
/// The font lacks this one, and all after it.
pub(super) const MISSING: u32 = 8;
pub(super) const ADVANCE: f64 = 0.65;
/// The radius of a picture's disc, which stands on the baseline.
const RADIUS: f64 = 0.3;

struct Glyphs;

pub(super) fn font() -> Font {
    Font::new(Glyphs)
}

impl GlyphSource for Glyphs {
    fn shape(&self, glyph: u32) -> Option<GlyphShape> {
        let disc = rect(0.0, -2.0 * RADIUS, 2.0 * RADIUS, 2.0 * RADIUS);
        match glyph {
            SPACE => Some(GlyphShape::Empty),
            ALPHA_PICTURE | COLOR_PICTURE => Some(GlyphShape::Picture(disc)),
            _ => outline(glyph).map(GlyphShape::Outline),
        }
    }

    /// Stretched, so that 0.6 em is a whole number of pixels. The first glyph has no hints.
    fn hinted_outline(&self, glyph: u32, pixels: f64) -> Option<Path> {
        let plain = outline(glyph).filter(|_| glyph > 0)?;
        let stretch = (0.6 * pixels).round() / (0.6 * pixels);
        let fit = plyfold::lyon::math::Transform::scale(1.0, stretch as f32);
        Path::new(plain.events().clone().transformed(&fit)).ok()
    }

    /// A disc that fades toward its edge.
    fn picture(&self, glyph: u32, pixels: f64, offset: Vector) -> Option<GlyphPicture> {
        let radius = RADIUS * pixels;
        let center = offset + vec2(radius, -radius);
        let corner = (center - vec2(radius, radius)).floor();
        let side = (2.0 * radius).ceil() as u32 + 1;
        let texels = (0..side * side).map(|index| {
            let at = corner + vec2(index % side, index / side).to_f64() + vec2(0.5, 0.5);
            let from_center = (at - center) / radius;
            let alpha = (3.0 - 3.0 * from_center.length()).clamp(0.0, 1.0);
            let [red, green] = from_center.to_array().map(|it| 0.5 + it / 2.0);
            [red, green, 0.3, 1.0].map(|channel| (channel * alpha * 255.0) as u8)
        });
        let size = TexelSize::splat(side);
        let image = if glyph == ALPHA_PICTURE {
            Image::from_alpha(size, texels.map(|texel| texel[3]).collect())
        } else {
            Image::from_rgba(size, texels.flatten().collect(), AlphaMode::Premultiplied)
        };
        Some(GlyphPicture::new(image.ok()?, corner.to_i32().cast_unit()))
    }
}

fn outline(glyph: u32) -> Option<Path> {
    Some(Path::from_svg(OUTLINES.get(glyph as usize)?).unwrap())
}
