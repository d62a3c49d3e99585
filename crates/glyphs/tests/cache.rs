//! What the cache makes of a font, and how much of that it keeps.

use plyfold_geometry::{Bounds, rect};
use plyfold_glyphs::{Form, GlyphCache, GlyphKind, Level, Raster, Smoothing};
use plyfold_tree::{Font, GlyphShape, GlyphSource, Path, Pixels, TILE_SIZE};

/// Glyph 0 is a square of half an em, glyph 1 a comb of 50,000 teeth, and glyph 2 the square again,
/// made of two parts that overlap.
struct Shapes;

impl GlyphSource for Shapes {
    fn shape(&self, glyph: u32) -> Option<GlyphShape> {
        let tooth = |index: u32| format!("L{} {}", f64::from(index) / 1e5, index % 2);
        let data = match glyph {
            0 => "M0 0V-0.5H0.5V0Z".to_owned(),
            1 => format!("M0 0{}Z", (0..100_000).map(tooth).collect::<String>()),
            2 => "M0 0V-0.5H0.4V0Z M0.1 0V-0.5H0.5V0Z".to_owned(),
            _ => return None,
        };
        Some(GlyphShape::Outline(Path::from_svg(&data).unwrap()))
    }
}

fn raster(em: f32, quarters: [u8; 2]) -> Form {
    Form::Raster(Raster {
        em: em.to_bits(),
        quarters,
        is_hinted: false,
        smoothing: Smoothing::Grey,
    })
}

#[test]
fn a_raster_holds_the_area_that_the_glyph_covers_of_each_pixel() {
    let (mut cache, font) = (GlyphCache::default(), Font::new(Shapes));
    for number in [0, 2] {
        let glyph = cache.get(&font, number, raster(4.0, [1, 0])).unwrap();
        assert_eq!(glyph.place, Bounds::from(rect::<i32, ()>(0, -2, 3, 2)));
        let Pixels::Alpha(coverage) = glyph.image.pixels() else {
            panic!("{:?}", glyph.kind);
        };
        assert_eq!(coverage, &[191, 255, 64, 191, 255, 64], "glyph {number}");
    }
}

#[test]
fn a_table_serves_many_sizes_and_fits_in_a_tile() {
    let (mut cache, font) = (GlyphCache::default(), Font::new(Shapes));
    let mut table = |glyph, em| cache.get(&font, glyph, Form::Free(Level::of(em))).cloned();
    assert_eq!(table(0, 65.0).unwrap().id, table(0, 256.0).unwrap().id);
    let comb = table(1, 100.0).unwrap();
    assert_eq!(comb.kind, GlyphKind::Outline);
    assert!(
        comb.image
            .size()
            .to_array()
            .iter()
            .all(|&side| side <= TILE_SIZE as u32)
    );
}

#[test]
fn of_many_sizes_only_the_latest_and_those_that_are_held_stay() {
    let (mut cache, font) = (GlyphCache::default(), Font::new(Shapes));
    let held = cache.get(&font, 0, raster(9.0, [0, 0])).cloned().unwrap();
    let mut made = Vec::new();
    for step in 0..10_000_u16 {
        let form = raster(60.0 + f32::from(step) / 1e4, [0, 0]);
        made.push(cache.get(&font, 0, form).unwrap().id);
        cache.finish_frame();
        assert!(cache.image(made[made.len() - 1]).is_some());
    }
    let kept = made.iter().filter(|&&id| cache.image(id).is_some());
    assert!(kept.count() < 2_000);
    assert!(cache.image(held.id).is_some());
}

#[test]
fn a_size_is_passing_only_while_others_follow_it_at_once() {
    let (mut cache, font) = (GlyphCache::default(), Font::new(Shapes));
    let mut frame = |em| {
        let is_passing = cache.is_passing(&font, em);
        cache.finish_frame();
        is_passing
    };
    let sizes = [10.0, 11.0, 12.0, 12.0, 12.0, 12.0, 12.0, 12.0, 20.0];
    let passing = [false, true, true, false, false, false, false, false, false];
    assert_eq!(sizes.map(&mut frame), passing);
}
