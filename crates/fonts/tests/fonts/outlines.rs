//! Outlines, their variations and their hinting.

use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
use font_test_data::{AHEM, CANTARELL_VF_TRIMMED, NOTO_SERIF_DISPLAY_TRIMMED, VAZIRMATN_VAR};
use plyfold_fonts::Typeface;
use plyfold_tree::lyon::path::Event;
use plyfold_tree::{Font, GlyphShape, GlyphSource};

use crate::build::{Tables, longs, square};
use crate::look::{edges, outline, points};

#[test]
fn an_outline_is_in_ems_with_y_down() {
    let face = Typeface::new(AHEM).unwrap();
    assert_eq!(edges(&face.shape(square()).unwrap()), [0, -800, 1000, 200]);
    let metrics = face.metrics();
    assert_eq!(
        (metrics.ascent, metrics.descent, metrics.line_gap),
        (0.8, 0.2, 0.0)
    );
}

#[test]
fn cff_gives_cubic_curves() {
    for file in [NOTO_SERIF_DISPLAY_TRIMMED, CANTARELL_VF_TRIMMED] {
        let path = outline(&Typeface::new(file).unwrap(), 'j');
        assert!(
            path.events()
                .iter()
                .any(|it| matches!(it, Event::Cubic { .. }))
        );
        let [_, dot, _, tail] = edges(&GlyphShape::Outline(path));
        assert!(
            (-800..-650).contains(&dot) && (150..300).contains(&tail),
            "{dot} {tail}"
        );
    }
}

#[test]
fn a_space_is_empty_and_what_the_font_lacks_is_its_box() {
    let face = Typeface::new(HACK_REGULAR).unwrap();
    let space = face.glyph_for(' ').unwrap();
    assert!(matches!(face.shape(space), Some(GlyphShape::Empty)));
    assert_eq!(face.glyph_for('語'), None);
    for missing in [60_000, u32::MAX] {
        assert!(face.shape(missing).is_none());
        assert!(face.hinted_outline(missing, 12.0).is_none());
        let resolved = Font::from(face.clone()).resolve(missing);
        assert!(matches!(resolved, (0, GlyphShape::Outline(_))));
    }
}

#[test]
fn a_damaged_outline_has_no_shape() {
    let mut tables = Tables::of(AHEM);
    // Every glyph then claims thousands of contours.
    tables.0.get_mut(b"glyf").unwrap().fill(0x7f);
    assert!(tables.face().shape(square()).is_none());
}

#[test]
fn a_heavier_weight_has_a_wider_stem() {
    let face = Typeface::new(CANTARELL_VF_TRIMMED).unwrap();
    let width = |weight| {
        let varied = face.clone().with_variation("wght", weight).unwrap();
        outline(&varied, 'i').bounds().size().x
    };
    assert!(width(100.0) < width(400.0) && width(400.0) < width(800.0));
    assert_eq!(width(800.0), width(5000.0));
}

#[test]
fn a_fonts_own_hints_give_another_outline_in_the_same_place() {
    let face = Typeface::new(UBUNTU_LIGHT).unwrap();
    let glyph = face.glyph_for('s').unwrap();
    let [automatic, own] =
        [face.clone(), face.with_own_hints()].map(|it| it.hinted_outline(glyph, 13.0).unwrap());
    assert_ne!(automatic, own);
    assert!((automatic.bounds().min.x - own.bounds().min.x).abs() * 13.0 < 0.1);
}

#[test]
fn a_shapers_coordinates_become_variations() {
    use skrifa::MetadataProvider;
    let face = Typeface::new(CANTARELL_VF_TRIMMED).unwrap();
    let axes = skrifa::FontRef::new(CANTARELL_VF_TRIMMED).unwrap().axes();
    for weight in [100.0, 333.0, 400.0, 650.0, 800.0] {
        let coordinate = axes.location([("wght", weight)]).coords()[0].to_bits();
        let found = face
            .clone()
            .with_normalized_coordinates(&[coordinate])
            .unwrap();
        assert!(
            found
                .variations()
                .all(|(_, value)| (value - weight).abs() < 0.1),
            "{found:?}"
        );
        let expected = face.clone().with_variation("wght", weight).unwrap();
        assert_eq!(outline(&found, 'i'), outline(&expected, 'i'));
    }
}

#[test]
fn a_variation_is_not_rounded_to_the_fonts_units() {
    let face = Typeface::new(VAZIRMATN_VAR).unwrap();
    let varied = face.with_variation("wght", 613.0).unwrap();
    let off_the_grid = |x: f32| ((x * 2048.0).fract() - 0.5).abs() < 0.4;
    assert!(
        points(&outline(&varied, 'A'))
            .iter()
            .any(|it| off_the_grid(it.x))
    );
}

#[test]
fn a_variation_keeps_the_other_axes() {
    let face = Typeface::new(font_test_data::MATERIAL_SYMBOLS_SUBSET).unwrap();
    let vary = |settings: &[(&str, f32)]| {
        let set = |face: Typeface, &(axis, value): &(&str, f32)| face.with_variation(axis, value);
        settings.iter().try_fold(face.clone(), set).unwrap()
    };
    let drawn = |face: &Typeface| match face.shape(1) {
        Some(GlyphShape::Outline(path)) => path.to_svg(),
        other => panic!("{other:?}"),
    };
    let both = vary(&[("wght", 100.0), ("opsz", 48.0), ("wght", 700.0)]);
    assert!(both.variations().eq([("wght", 700.0), ("opsz", 48.0)]));
    assert_eq!(
        drawn(&both),
        drawn(&vary(&[("opsz", 48.0), ("wght", 700.0)]))
    );
    assert_ne!(drawn(&both), drawn(&vary(&[("wght", 700.0)])));
    assert_eq!(face.variations().count(), 0);
}

#[test]
fn hinting_moves_edges_onto_rows_and_nothing_sideways() {
    for file in [UBUNTU_LIGHT, HACK_REGULAR] {
        let face = Typeface::new(file).unwrap();
        let mut mended = 0;
        // A size comes twice, as the hinter is reused.
        for (letter, pixels) in [
            ('E', 11.0),
            ('z', 11.0),
            ('E', 13.0),
            ('H', 17.25),
            ('E', 11.0),
        ] {
            let plain = outline(&face, letter);
            let hinted = face
                .hinted_outline(face.glyph_for(letter).unwrap(), pixels)
                .unwrap();
            let off_row = |top: f64| (top * pixels - (top * pixels).round()).abs();
            mended += usize::from(off_row(plain.bounds().min.y) > 0.1);
            assert!(
                off_row(hinted.bounds().min.y) < 0.02,
                "{letter} at {pixels}"
            );
            assert_eq!(points(&plain).len(), points(&hinted).len());
            for (plain, hinted) in points(&plain).into_iter().zip(points(&hinted)) {
                let moved = (hinted - plain).abs().to_f64() * pixels;
                assert!(moved.x <= 1.0 / 64.0 && moved.y < 1.5, "{moved:?}");
            }
        }
        assert!(mended >= 2, "{mended}");
    }
}

#[test]
fn hinting_follows_the_variation() {
    let face = Typeface::new(CANTARELL_VF_TRIMMED).unwrap();
    let bold = face.with_variation("wght", 800.0).unwrap();
    let hinted = bold
        .hinted_outline(bold.glyph_for('i').unwrap(), 16.0)
        .unwrap();
    let widths = [hinted, outline(&bold, 'i')].map(|it| it.bounds().size().x);
    assert!((widths[0] - widths[1]).abs() < 0.003, "{widths:?}");
}

#[test]
fn absurd_sizes_are_not_hinted() {
    let face = Typeface::new(AHEM).unwrap();
    for pixels in [0.0, -12.0, 1e9, f64::NAN, f64::INFINITY] {
        assert!(face.hinted_outline(square(), pixels).is_none());
    }
}

#[test]
fn a_collection_gives_each_of_its_fonts() {
    let first = Tables::of(HACK_REGULAR).file_at(20);
    let second = Tables::of(AHEM).file_at(20 + first.len());
    let header = longs(&[0x1_0000, 2, 20, 20 + first.len()]);
    let file = [b"ttcf".to_vec(), header, first, second].concat();
    assert_ne!(Typeface::new(file.clone()).unwrap().metrics().ascent, 0.8);

    let font = Font::from(Typeface::in_collection(file.clone(), 1).unwrap());
    let face = Typeface::of(&font).unwrap();
    assert_eq!((face.index(), face.metrics().ascent), (1, 0.8));
    assert!(face.bytes() == file);
}

#[test]
fn another_source_is_no_typeface() {
    struct Blank;
    impl GlyphSource for Blank {
        fn shape(&self, _: u32) -> Option<GlyphShape> {
            Some(GlyphShape::Empty)
        }
    }
    assert!(Typeface::of(&Font::new(Blank)).is_none());
}
