//! Glyphs that are stored as images: one in each of a font's *strikes*, or sizes.

use std::io::Cursor;

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::dvec2;
use skrifa::font::glyph::bitmap::{BitmapGlyph, Origin, Pixels};
use skrifa::{Font, GlyphId, GlyphSource, GlyphSourceOrder};

use super::frame::REACH;

/// How many strikes of a font are read.
const MOST_STRIKES: u32 = 32;

/// The longest side of a stored image.
const LONGEST_SIDE: u32 = 2048;

/// The images of one glyph, from the smallest strike to the largest.
pub(crate) struct Bitmaps<'a> {
    stored: Vec<BitmapGlyph<'a>>,
    units_per_em: f64,
}

/// A decoded image, and its place.
pub(super) struct Bitmap {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Premultiplied RGBA.
    pub(super) texels: Vec<[u8; 4]>,
    /// In ems.
    pub(super) bounds: Bounds,
}

impl<'a> Bitmaps<'a> {
    pub(super) fn find(font: &'a Font, glyph: GlyphId) -> Option<Self> {
        let tables = GlyphSourceOrder::new(&[GlyphSource::Sbix, GlyphSource::Cbdt]);
        let strikes = font.bitmap_strikes_with(tables);
        let mut stored: Vec<_> = (0..strikes.len().min(MOST_STRIKES))
            .filter_map(|index| strikes.get(index)?.get(glyph))
            .filter(|image| !matches!(image.pixels(), Pixels::Mask(_)))
            .collect();
        stored.sort_by_key(BitmapGlyph::ppem);
        let units_per_em = font.units_per_em().into();
        (!stored.is_empty()).then_some(Self {
            stored,
            units_per_em,
        })
    }

    /// The box around all of them, as each strike rounds the glyph in its own way. There is none
    /// if all are damaged.
    pub(super) fn bounds(&self) -> Option<Bounds> {
        self.stored.iter().find_map(|image| self.decode(image))?;
        let places = self.stored.iter().filter_map(|image| self.place(image));
        places.reduce(Bounds::union)
    }

    /// From the smallest strike that need not be enlarged, or else the largest. A damaged image
    /// gives way to the next best.
    pub(super) fn best_for(&self, pixels: f64) -> Option<Bitmap> {
        let too_small = |image: &BitmapGlyph<'_>| f64::from(image.ppem()) < pixels;
        let (smaller, larger) = self.stored.split_at(self.stored.partition_point(too_small));
        let mut best_first = larger.iter().chain(smaller.iter().rev());
        best_first.find_map(|image| self.decode(image))
    }

    /// Where an image lies, in ems, unless its size or place is absurd.
    fn place(&self, image: &BitmapGlyph<'_>) -> Option<Bounds> {
        let em = dvec2(image.ppem_x().into(), image.ppem_y().into());
        let size = dvec2(image.width().into(), image.height().into()) / em;
        let in_units = dvec2(image.x_bearing().into(), (-image.y_bearing()).into());
        let in_texels = dvec2(
            image.inner_x_bearing().into(),
            (-image.inner_y_bearing()).into(),
        );
        let corner = in_units / self.units_per_em + in_texels / em;
        let min = match image.origin() {
            Origin::TopLeft => corner,
            Origin::BottomLeft => corner - dvec2(0.0, size.y),
        };
        let bounds = Bounds::around([min, min + size]);
        (image.width().max(image.height()) <= LONGEST_SIDE && REACH.contains(bounds))
            .then_some(bounds)
    }

    fn decode(&self, image: &BitmapGlyph<'_>) -> Option<Bitmap> {
        let bounds = self.place(image)?;
        let texels = match image.pixels() {
            Pixels::Png(file) => decode_png(file, (image.width(), image.height()))?,
            Pixels::Bgra(raw) => {
                let texels = raw.data().as_chunks().0.iter();
                texels
                    .map(|&[b, g, r, a]| [r.min(a), g.min(a), b.min(a), a])
                    .collect()
            }
            Pixels::Mask(_) => return None,
        };
        Some(Bitmap {
            width: image.width() as usize,
            height: image.height() as usize,
            texels,
            bounds,
        })
    }
}

/// Premultiplied texels. The file must have the size that the font promised, which was checked.
fn decode_png(file: &[u8], size: (u32, u32)) -> Option<Vec<[u8; 4]>> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    if decoder.read_header_info().ok()?.size() != size {
        return None;
    }
    let mut reader = decoder.read_info().ok()?;
    let mut samples = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut samples).ok()?;
    let texels = samples.chunks_exact(frame.color_type.samples());
    texels
        .map(|texel| match *texel {
            [gray] => Some([gray, gray, gray, 255]),
            [gray, alpha] => Some(premultiplied([gray; 3], alpha)),
            [r, g, b] => Some([r, g, b, 255]),
            [r, g, b, alpha] => Some(premultiplied([r, g, b], alpha)),
            _ => None,
        })
        .collect()
}

fn premultiplied(color: [u8; 3], alpha: u8) -> [u8; 4] {
    let [r, g, b] = color.map(|it| ((u16::from(it) * u16::from(alpha) + 127) / 255) as u8);
    [r, g, b, alpha]
}
