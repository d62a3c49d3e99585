//! Images of plain texels.

use plyfold_textures::{ImageError, MAX_TEXTURE_SIDE, Point, RgbaImage, Size};

#[test]
fn a_paste_lands_inside_the_page_or_is_refused() {
    let image = RgbaImage::new(Size::new(1, 2), vec![9; 8]).unwrap();
    let mut page = RgbaImage::blank(Size::new(2, 3)).unwrap();
    for origin in [(2, 0), (0, 2), (u32::MAX, u32::MAX)] {
        let outcome = page.paste(&image, origin.into());
        assert!(matches!(outcome, Err(ImageError::Misplaced { .. })));
    }
    page.paste(&image, Point::new(1, 1)).unwrap();
    let expected = [0, 0, 0, 9, 0, 9].map(|value| [value; 4]);
    assert_eq!(page.bytes(), expected.as_flattened());
}

#[test]
fn a_blank_page_has_sides_within_the_limit() {
    assert!(RgbaImage::blank(Size::new(MAX_TEXTURE_SIDE, 1)).is_ok());
    for size in [Size::new(0, 1), Size::new(1, MAX_TEXTURE_SIDE + 1)] {
        assert_eq!(
            RgbaImage::blank(size),
            Err(ImageError::InvalidSize { size })
        );
    }
}
