//! How the glyphs of a phrase meet the pixels of a view, and where that puts each.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, Homography};
use plyfold_glyphs::{Form, GlyphCache, Level, Raster, Smoothing};
use plyfold_model::{Phrase, TextRun};
use plyfold_tree::{Glyph, TextContent};

use crate::CullOptions;
use crate::grid::{nearest_whole, stretch_at};

/// Up to this em, in pixels, an upright outline is rasterised.
const LARGEST_RASTER: f64 = TextContent::LARGEST_FITTED;
/// Up to this one an upright picture is made for its very size and place.
const LARGEST_EXACT_PICTURE: f64 = 256.0;
/// A phrase's position is rounded to this part of a pixel, so that noise in it does not tell.
const STEPS_IN_A_PIXEL: f64 = (1 << 20) as f64;

/// All that a phrase's sprites depend on, beside the run itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    /// They are in pixels, and hold for any move by whole ones.
    Upright(Upright),
    /// They are in the layer's space, and hold for any affine map of about this size.
    Affine(Level),
    /// They are in the layer's space, and hold for this map alone.
    Mapped(Homography),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Upright {
    scale: f64,
    /// Where in its pixel the phrase's first glyph lies.
    fraction: DVec2,
    smoothing: Smoothing,
    /// Whether outlines are rasterised. If not, their tables give the same pixels.
    has_rasters: bool,
}

/// A phrase in a view.
pub(crate) struct Fitted<'a> {
    pub(super) run: &'a TextRun,
    pub(crate) phrase: Phrase<'a>,
    pub(super) fit: Fit,
    /// Where the first glyph is in the layer. Sprites count from near there, so that `f32` is exact
    /// enough.
    pub(crate) start: DVec2,
    /// Maps the sprites into the view.
    pub(crate) to_view: Homography,
}

/// Where a glyph goes among the sprites.
pub(super) struct Spot {
    pub(super) form: Form,
    /// Maps the place of its image there.
    origin: DVec2,
    scale: f64,
}

impl Spot {
    /// The same place for a glyph that is drawn freely, if this is one for a raster.
    pub(super) fn without_raster(&self) -> Option<Self> {
        let Form::Raster(raster) = self.form else {
            return None;
        };
        Some(Self {
            form: Form::Free(Level::of(raster.em_pixels())),
            origin: self.origin + raster.offset(),
            scale: raster.em_pixels(),
        })
    }

    pub(super) fn map(&self, place: Bounds) -> Bounds {
        Bounds {
            min: self.origin + place.min * self.scale,
            max: self.origin + place.max * self.scale,
        }
    }
}

/// Whether the run is upright, and small enough for hinting and subpixel anti-aliasing.
pub(crate) fn is_fitted(content: &TextContent, to_view: &Homography) -> bool {
    upright_scale(to_view).is_some_and(|scale| scale * content.size <= LARGEST_RASTER)
}

fn upright_scale(to_view: &Homography) -> Option<f64> {
    let (scale, _) = to_view.to_scale_and_offset()?;
    (scale.x > 0.0 && (scale.x - scale.y).abs() <= 1e-9 * scale.x).then_some(scale.x)
}

fn position(glyph: &Glyph) -> DVec2 {
    dvec2(glyph.x.into(), glyph.y.into())
}

impl<'a> Fitted<'a> {
    /// `to_view` maps the layer.
    pub(crate) fn new(
        run: &'a TextRun,
        phrase: Phrase<'a>,
        to_view: &Homography,
        smoothing: Smoothing,
        options: &CullOptions,
        glyphs: &mut GlyphCache,
    ) -> Self {
        let content = &run.content;
        let first = phrase.glyphs.first().map_or(DVec2::ZERO, position);
        let start = DVec2::from(content.origin.to_array()) + first;
        let from_start = Homography::translation(start).then(to_view);
        let snaps = run.snaps && to_view.to_scale_and_offset().is_some();

        let (fit, to_view) = if let Some(scale) = upright_scale(to_view) {
            let steps = nearest_whole(from_start.origin() * STEPS_IN_A_PIXEL);
            let whole = (steps / STEPS_IN_A_PIXEL).floor();
            let em = scale * content.size;
            let needs_rasters = content.hinting || smoothing != Smoothing::Grey;
            let mut pays = || options.glyph_rasters && !glyphs.is_passing(&content.font, em as f32);
            let upright = Upright {
                scale,
                fraction: steps / STEPS_IN_A_PIXEL - whole,
                smoothing,
                has_rasters: em <= LARGEST_RASTER && (needs_rasters || pays()),
            };
            (Fit::Upright(upright), Homography::translation(whole))
        } else if snaps || to_view.has_perspective() {
            (Fit::Mapped(from_start), from_start)
        } else {
            let em = stretch_at(to_view, start) * content.size;
            (Fit::Affine(Level::of(em)), from_start)
        };
        Self {
            run,
            phrase,
            fit,
            start,
            to_view,
        }
    }

    /// `is_picture` is asked only if it matters.
    #[inline]
    pub(super) fn spot(&self, glyph: &Glyph, is_picture: impl FnOnce() -> bool) -> Spot {
        let size = self.run.content.size;
        let mut origin = position(glyph) - position(&self.phrase.glyphs[0]);
        let level = match self.fit {
            Fit::Upright(upright) => return self.upright_spot(upright, origin, is_picture),
            Fit::Affine(level) => level,
            Fit::Mapped(map) => {
                if let Some((scale, offset)) = map.to_scale_and_offset() {
                    let baseline = nearest(origin * scale + offset, 1.0);
                    origin.y = (baseline.y - offset.y) / scale.y;
                }
                Level::of(stretch_at(&map, origin) * size)
            }
        };
        Spot {
            form: Form::Free(level),
            origin,
            scale: size,
        }
    }

    #[inline]
    fn upright_spot(
        &self,
        fit: Upright,
        from_start: DVec2,
        is_picture: impl FnOnce() -> bool,
    ) -> Spot {
        let content = &self.run.content;
        let em = fit.scale * content.size;
        let is_hinted = content.hinting && em <= LARGEST_RASTER;
        let exact = fit.fraction + from_start * fit.scale;
        let mut origin = nearest(exact, 4.0);
        if is_hinted || self.run.snaps {
            origin.y = nearest(exact, 1.0).y;
        }
        if !fit.has_rasters && (em > LARGEST_EXACT_PICTURE || !is_picture()) {
            return Spot {
                form: Form::Free(Level::of(em)),
                origin,
                scale: em,
            };
        }
        let pixel = nearest_whole(origin - 0.375);
        let raster = Raster {
            em: (em as f32).to_bits(),
            quarters: ((origin - pixel) * 4.0).to_array().map(|it| it as u8),
            is_hinted,
            smoothing: fit.smoothing,
        };
        Spot {
            form: Form::Raster(raster),
            origin: pixel,
            scale: 1.0,
        }
    }
}

/// The nearest point of a grid with so many `parts` to a pixel. From halfway it is the later one.
#[inline]
fn nearest(point: DVec2, parts: f64) -> DVec2 {
    nearest_whole(point * parts + 1e-5) / parts
}
