//! Colour glyphs that are stored as images.

use font_test_data::{AHEM, CBDT, NOTO_HANDWRITING_SBIX};
use plyfold_fonts::Typeface;
use plyfold_geometry::{Vector, rect};
use plyfold_tree::{GlyphShape, GlyphSource};
use png::ColorType;

use crate::build::{Tables, longs, shorts, square};
use crate::look::{BLUE, CLEAR, GREEN, Picture, RED, edges};

/// The glyph of [`font`] that has images. It has no outline.
fn glyph() -> u32 {
    Typeface::new(AHEM).unwrap().glyph_for(' ').unwrap()
}

struct Strike {
    em: i32,
    /// Of the image's bottom left corner, y up.
    corner: [i32; 2],
    png: Vec<u8>,
}

/// A font with an `sbix` table.
fn font(strikes: &[Strike]) -> Typeface {
    let tables = Tables::of(AHEM);
    let maxp = &tables.0[b"maxp"];
    let glyphs = usize::from(u16::from_be_bytes([maxp[4], maxp[5]]));
    let mut head = [shorts(&[1, 1]), longs(&[strikes.len()])].concat();
    let mut body = Vec::new();
    for strike in strikes {
        head.extend(longs(&[8 + 4 * strikes.len() + body.len()]));
        let image = [&shorts(&strike.corner)[..], b"png ", &strike.png].concat();
        let mut offsets = vec![8 + 4 * glyphs; glyph() as usize + 1];
        offsets.resize(glyphs + 1, offsets[0] + image.len());
        body.extend([shorts(&[strike.em, 72]), longs(&offsets), image].concat());
    }
    tables.with(b"sbix", [head, body].concat()).face()
}

fn png(width: u32, height: u32, kind: ColorType, samples: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(kind);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(samples)
        .unwrap();
    file
}

/// One em square of one colour, on the baseline.
fn plain(em: i32, color: [u8; 4]) -> Strike {
    let png = png(
        em as u32,
        em as u32,
        ColorType::Rgba,
        &color.repeat((em * em) as usize),
    );
    Strike {
        em,
        corner: [0, 0],
        png,
    }
}

#[test]
fn at_its_own_size_an_image_is_copied_to_its_place() {
    let texels = [RED, GREEN, BLUE, [255, 255, 255, 51]];
    let png = png(2, 2, ColorType::Rgba, texels.as_flattened());
    let face = font(&[Strike {
        em: 10,
        corner: [3, -1],
        png,
    }]);
    assert_eq!(edges(&face.shape(glyph()).unwrap()), [300, -100, 500, 100]);
    let picture = Picture::of(&face, glyph(), 10.0);
    assert_eq!(picture.rect(), rect(3, -1, 2, 2));
    assert_eq!(picture.texels(), [RED, GREEN, BLUE, [51; 4]]);
}

#[test]
fn every_kind_of_png_is_read() {
    let kinds: [(_, &[u8], _); 3] = [
        (ColorType::Grayscale, &[90], [90, 90, 90, 255]),
        (ColorType::GrayscaleAlpha, &[100, 51], [20, 20, 20, 51]),
        (ColorType::Rgb, &[1, 2, 3], [1, 2, 3, 255]),
    ];
    for (kind, samples, texel) in kinds {
        let png = png(1, 1, kind, samples);
        let face = font(&[Strike {
            em: 1,
            corner: [0, 0],
            png,
        }]);
        assert_eq!(Picture::of(&face, glyph(), 1.0).texels(), [texel]);
    }
}

#[test]
fn the_smallest_strike_that_is_large_enough_is_used() {
    let face = font(&[plain(32, GREEN), plain(64, BLUE), plain(16, RED)]);
    for (pixels, color) in [
        (4.0, RED),
        (16.0, RED),
        (16.5, GREEN),
        (33.0, BLUE),
        (200.0, BLUE),
    ] {
        Picture::of(&face, glyph(), pixels).expect(1, -2, color);
    }
}

#[test]
fn an_image_keeps_its_area_at_any_size_and_offset() {
    let face = font(&[plain(16, RED)]);
    for pixels in [0.5, 1.0, 7.3, 16.0, 41.9] {
        for offset in [Vector::zero(), Vector::new(0.25, 0.75)] {
            let covered = Picture::at(&face, glyph(), pixels, offset).coverage();
            assert!(
                (covered - pixels * pixels).abs() < 0.01 * pixels,
                "{covered} at {pixels}"
            );
        }
    }
    let moved = Picture::at(&face, glyph(), 8.0, Vector::new(0.25, 0.5));
    moved.expect(0, -4, [191, 0, 0, 191]);
    moved.expect(8, -4, [64, 0, 0, 64]);
    moved.expect(4, 0, [128, 0, 0, 128]);
}

#[test]
fn a_reduced_image_mixes_all_of_its_texels_premultiplied() {
    // One column in four is red. The colour of the others does not show.
    let stripes = [RED, [0, 255, 0, 0], [0, 255, 0, 0], [0, 255, 0, 0]].repeat(4 * 16);
    let png = png(16, 16, ColorType::Rgba, stripes.as_flattened());
    let face = font(&[Strike {
        em: 16,
        corner: [0, 0],
        png,
    }]);
    assert_eq!(
        Picture::of(&face, glyph(), 2.0).texels(),
        [[64, 0, 0, 64]; 4]
    );
}

#[test]
fn an_enlarged_image_is_interpolated() {
    let png = png(2, 1, ColorType::Grayscale, &[0, 200]);
    let picture = Picture::of(
        &font(&[Strike {
            em: 1,
            corner: [0, 0],
            png,
        }]),
        glyph(),
        2.0,
    );
    assert_eq!(
        [0, 1, 2, 3].map(|x| picture.pixel(x, -1)[0]),
        [0, 50, 150, 200]
    );
}

#[test]
fn a_damaged_image_gives_way_to_another_strike_or_to_glyph_0() {
    let damaged = || {
        let mut strike = plain(16, RED);
        strike.png.truncate(50);
        strike
    };
    Picture::of(&font(&[damaged(), plain(8, BLUE)]), glyph(), 16.0).expect(1, -1, BLUE);
    assert!(font(&[damaged()]).shape(glyph()).is_none());
}

#[test]
fn an_image_that_is_too_large_is_not_decoded() {
    let wide = |width| {
        let png = png(width, 1, ColorType::Grayscale, &vec![0; width as usize]);
        font(&[Strike {
            em: 1000,
            corner: [0, 0],
            png,
        }])
        .shape(glyph())
    };
    assert!(wide(2048).is_some());
    assert!(wide(2049).is_none());
}

#[test]
fn absurd_sizes_have_no_picture() {
    let face = font(&[plain(4, RED)]);
    for pixels in [0.0, -1.0, 1e5, f64::NAN, f64::INFINITY] {
        assert!(face.picture(glyph(), pixels, Vector::zero()).is_none());
    }
    for x in [1e12, f64::NAN] {
        assert!(face.picture(glyph(), 16.0, Vector::new(x, 0.0)).is_none());
    }
    let png = png(100, 100, ColorType::Grayscale, &[0; 10_000]);
    let giant = font(&[Strike {
        em: 1,
        corner: [0, 0],
        png,
    }]);
    assert!(giant.picture(glyph(), 1024.0, Vector::zero()).is_none());
}

#[test]
fn real_fonts_of_both_kinds_are_drawn() {
    // A yellow face, and a hand with a blue pen.
    let smiley = Picture::of(&Typeface::new(CBDT).unwrap(), 3, 48.0);
    let center = smiley.rect().center();
    assert!(matches!(
        smiley.pixel(center.x, center.y),
        [240..=255, 180..=255, 0..60, 255]
    ));
    assert_eq!(smiley.texels()[0], CLEAR);

    let face = Typeface::new(NOTO_HANDWRITING_SBIX).unwrap();
    let hand = Picture::of(&face, 7, 48.0);
    assert!(
        hand.texels()
            .iter()
            .any(|it| matches!(it, [0..120, _, 220..=255, 255]))
    );
}

#[test]
fn a_glyph_without_an_image_is_its_outline_or_nothing() {
    let mixed = font(&[plain(4, RED)]);
    assert!(matches!(
        mixed.shape(square()),
        Some(GlyphShape::Outline(_))
    ));
    let bitmaps_alone = Typeface::new(CBDT).unwrap();
    assert!(matches!(bitmaps_alone.shape(1), Some(GlyphShape::Empty)));
    assert!(bitmaps_alone.shape(1000).is_none());
}
