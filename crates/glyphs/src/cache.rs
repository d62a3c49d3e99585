//! The images of the glyphs that were drawn of late.

use std::fmt;
use std::sync::Arc;

use plyfold_paths::Edges;
use plyfold_tree::{Font, GlyphShape, Image, ImageId, LooseImages};
use rustc_hash::FxHashMap;

use crate::make::{self, Made};
use crate::sizes::Sizes;
use crate::{Form, GlyphImage, GlyphKind, Level};

/// Glyphs that nobody holds go once the cache has grown by this many bytes, and has doubled.
const SPARE_BYTES: usize = 2 << 20;
/// About what an entry takes beside its texels.
const BYTES_OF_AN_ENTRY: usize = 512;

/// Makes the images of glyphs when they are first asked for.
#[derive(Default)]
pub struct GlyphCache {
    entries: FxHashMap<Key, Entry>,
    /// Of the glyphs that `entries` has, so that a new form need not read the font again.
    shapes: FxHashMap<(u64, u32), Resolved>,
    images: LooseImages,
    sizes: Sizes,
    frame: u64,
    bytes: usize,
    /// What the last sweep left of those.
    swept_to: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    font: u64,
    glyph: u32,
    form: Form,
}

struct Entry {
    /// A glyph without ink has none.
    image: Option<GlyphImage>,
    used_in: u64,
}

/// The glyph that is drawn for some number.
struct Resolved {
    glyph: u32,
    shape: GlyphShape,
    /// The last that were asked for. The rasters of one size all have the same.
    edges: Option<Edges>,
    flattened_for: Option<Level>,
}

impl GlyphCache {
    /// The image of a glyph, unless it has no ink.
    #[inline]
    pub fn get(&mut self, font: &Font, glyph: u32, form: Form) -> Option<&GlyphImage> {
        // One table serves several levels.
        let form = match form {
            Form::Free(level) if self.is_picture(font, glyph) => {
                Form::Free(level.min(Level::LARGEST_PICTURE))
            }
            Form::Free(level) => Form::Free(level.of_outline()),
            Form::Raster(_) => form,
        };
        let key = Key {
            font: font.id(),
            glyph,
            form,
        };
        let entry = self.entries.entry(key).or_insert_with(|| {
            let made = resolve(&mut self.shapes, font, glyph).make(font, form);
            let image = made.map(|Made { image, kind, place }| {
                let image = Arc::new(image);
                let id = self.images.insert(Arc::downgrade(&image));
                GlyphImage {
                    id,
                    image,
                    kind,
                    place,
                }
            });
            let entry = Entry { image, used_in: 0 };
            self.bytes += entry.bytes();
            entry
        });
        entry.used_in = self.frame;
        entry.image.as_ref()
    }

    /// Whether a glyph is made of pixels, and has no outline.
    pub fn is_picture(&mut self, font: &Font, glyph: u32) -> bool {
        let resolved = resolve(&mut self.shapes, font, glyph);
        matches!(resolved.shape, GlyphShape::Picture(_))
    }

    /// Whether a zoom seems to be passing through this em, so that rasters would be in vain.
    pub fn is_passing(&mut self, font: &Font, em: f32) -> bool {
        self.sizes.is_passing(font.id(), em.to_bits(), self.frame)
    }

    /// An image that [`get`](Self::get) gave, for as long as the cache has it.
    #[inline]
    pub fn image(&self, id: ImageId) -> Option<Arc<Image>> {
        self.images.get(id)
    }

    /// Ends a frame. What that drew stays at least until the end of the next.
    pub fn finish_frame(&mut self) {
        if self.bytes > (self.swept_to + SPARE_BYTES).max(2 * self.swept_to) {
            self.sweep();
        }
        self.sizes.finish_frame(self.frame);
        self.frame += 1;
    }

    fn sweep(&mut self) {
        let is_held = |glyph: &GlyphImage| Arc::strong_count(&glyph.image) > 1;
        let useless = self.entries.extract_if(|_, entry| {
            entry.used_in != self.frame && !entry.image.as_ref().is_some_and(is_held)
        });
        for (_, entry) in useless {
            self.bytes -= entry.bytes();
            if let Some(glyph) = entry.image {
                self.images.remove(glyph.id);
            }
        }
        self.shapes.clear();
        self.swept_to = self.bytes;
    }
}

impl Entry {
    fn bytes(&self) -> usize {
        let of_texels = self.image.as_ref().map_or(0, |glyph| {
            let of_one = match glyph.kind {
                GlyphKind::Coverage => 1,
                GlyphKind::Color | GlyphKind::Outline => 4,
                GlyphKind::Subpixel => 8,
            };
            of_one * glyph.image.size().area() as usize
        });
        BYTES_OF_AN_ENTRY + of_texels
    }
}

fn resolve<'a>(
    shapes: &'a mut FxHashMap<(u64, u32), Resolved>,
    font: &Font,
    glyph: u32,
) -> &'a mut Resolved {
    shapes.entry((font.id(), glyph)).or_insert_with(|| {
        let (glyph, shape) = font.resolve(glyph);
        Resolved {
            glyph,
            shape,
            edges: None,
            flattened_for: None,
        }
    })
}

impl Resolved {
    fn make(&mut self, font: &Font, form: Form) -> Option<Made> {
        puffin::profile_scope!("make glyph");
        let glyph = self.glyph;
        match (&self.shape, form) {
            (GlyphShape::Outline(_), Form::Raster(form)) => {
                let (em, level) = (form.em_pixels(), Level::of(form.em_pixels()));
                let hinted = || font.source().hinted_outline(glyph, em);
                match form.is_hinted.then(hinted).flatten() {
                    Some(hinted) => {
                        make::outline_raster(&Edges::of_glyph(&hinted, level.tolerance())?, form)
                    }
                    None => make::outline_raster(self.edges(level)?, form),
                }
            }
            (GlyphShape::Outline(_), Form::Free(level)) => make::outline_table(self.edges(level)?),
            (GlyphShape::Picture(_), Form::Raster(form)) => make::picture_raster(font, glyph, form),
            (GlyphShape::Picture(_), Form::Free(level)) => make::free_picture(font, glyph, level),
            _ => None,
        }
    }

    fn edges(&mut self, level: Level) -> Option<&Edges> {
        let level = level.of_outline();
        if let GlyphShape::Outline(outline) = &self.shape
            && self.flattened_for.replace(level) != Some(level)
        {
            self.edges = Edges::of_glyph(outline, level.tolerance());
        }
        self.edges.as_ref()
    }
}

impl fmt::Debug for GlyphCache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "GlyphCache({} glyphs)", self.entries.len())
    }
}
