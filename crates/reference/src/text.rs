//! A run of glyphs: each is placed, rasterised and laid over the one before it.

use glam::{DVec2, Vec3, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, PixelRect, Vector};
use plyfold_tree::{Brush, FillRule, Glyph, GlyphPicture, GlyphShape, Path, Pixels, TextContent};

use crate::blend::over;
use crate::canvas::{Canvas, overlap};
use crate::gradient::Ink;
use crate::grid::{TIE, bilinear, center_in_layer};
use crate::node::Node;
use crate::painter::{Painter, pixels_near};
use crate::sampling::texel;
use crate::{coverage, outline};

/// Nothing is drawn further than this from the glyphs' shapes, in ems.
const MARGIN: f64 = 1.0 / 8.0;
/// Two scales that differ by this share are one, and only rounding sets them apart.
const ALIKE: f64 = 1e-9;
/// The largest em, in pixels, at which an upright picture is made for its very place.
const LARGEST_EXACT_PICTURE: f64 = 256.0;
const SMALLEST_PICTURE: f64 = 1.0 / 16.0;
const LARGEST_PICTURE: f64 = 1024.0;
/// The weights of the five thirds of a pixel around a channel.
const SUBPIXEL_FILTER: [f32; 5] = [1.0 / 9.0, 2.0 / 9.0, 3.0 / 9.0, 2.0 / 9.0, 1.0 / 9.0];

impl<'a> Painter<'a> {
    pub(crate) fn draw_text(
        &self,
        node: Node<'a>,
        content: &TextContent,
        map: &Homography,
        canvas: &mut Canvas,
        limit: PixelRect,
    ) {
        let limit = overlap(limit, map.map_bounds(bounds(content)).round_out());
        let run = Run::new(content, node.snaps, map);
        let (ink, source) = (Ink::new(&content.brush, map), content.font.source());
        for glyph in content.glyphs.iter() {
            let (id, shape) = content.font.resolve(glyph.id);
            let from_ems = run.place(glyph);
            let near = pixels_near(shape.bounds().inflated(DVec2::splat(MARGIN)), &from_ems);
            if overlap(near, limit).is_empty() {
                continue;
            }
            match shape {
                GlyphShape::Outline(path) => {
                    let hinted = run.hinted_em().and_then(|em| source.hinted_outline(id, em));
                    let path = hinted.unwrap_or(path);
                    if run.is_subpixel() {
                        let covered = channel_coverage(&path, &from_ems, limit);
                        self.paint_channels(node, canvas, &covered, &ink);
                    } else {
                        let covered = area_coverage(&path, &from_ems, limit);
                        self.paint(node, canvas, covered.area(), |x, y| {
                            ink.at(x, y) * covered.get(x, y)
                        });
                    }
                }
                GlyphShape::Picture(_) => {
                    if let Some(picture) = run.picture(id, &from_ems) {
                        self.paint(node, canvas, overlap(picture.area, limit), |x, y| {
                            picture.color(x, y, ink.at(x, y))
                        });
                    }
                }
                _ => {}
            }
        }
    }

    fn paint_channels(
        &self,
        node: Node<'a>,
        canvas: &mut Canvas,
        coverage: &Canvas<Vec3>,
        ink: &Ink<'_>,
    ) {
        canvas.update(coverage.area(), |x, y, pixel| {
            let (color, covered) = (ink.at(x, y), coverage.get(x, y));
            *pixel = if self.keeps_channels_apart(x, y, *pixel) {
                let left = pixel.truncate() * (1.0 - covered * color.w);
                (color.truncate() * covered + left).extend(pixel.w)
            } else {
                let mean = covered.element_sum() / 3.0;
                over(self.shown(node, color * mean), *pixel)
            };
        });
    }
}

/// Around all that a run draws.
pub(crate) fn bounds(content: &TextContent) -> Bounds {
    if content.size == 0.0 {
        return Bounds::EMPTY;
    }
    content.font.with_bounds(|in_ems| {
        let boxes = content.glyphs.iter().map(|glyph| {
            let shape = in_ems(glyph.id).inflated(DVec2::splat(MARGIN));
            ems_to_layer(content, glyph).map_bounds(shape)
        });
        boxes.fold(Bounds::EMPTY, Bounds::union)
    })
}

fn ems_to_layer(content: &TextContent, glyph: &Glyph) -> Homography {
    let origin = DVec2::from(content.origin.to_array()) + dvec2(glyph.x.into(), glyph.y.into());
    Homography::scale_then_move(DVec2::splat(content.size), origin)
}

/// A run on the pixel grid.
struct Run<'a> {
    content: &'a TextContent,
    snaps: bool,
    map: &'a Homography,
    /// The size of its em in pixels, if it is upright.
    upright_em: Option<f64>,
}

impl<'a> Run<'a> {
    fn new(content: &'a TextContent, snaps: bool, map: &'a Homography) -> Self {
        let scale = map.to_scale_and_offset().map(|(scale, _)| scale);
        let uniform =
            scale.filter(|scale| scale.x > 0.0 && (scale.y / scale.x - 1.0).abs() <= ALIKE);
        Self {
            content,
            snaps,
            map,
            upright_em: uniform.map(|scale| scale.x * content.size),
        }
    }

    fn fitted_em(&self) -> Option<f64> {
        self.upright_em
            .filter(|&em| em <= TextContent::LARGEST_FITTED)
    }

    fn hinted_em(&self) -> Option<f64> {
        self.fitted_em().filter(|_| self.content.hinting)
    }

    fn is_subpixel(&self) -> bool {
        let is_one_color = matches!(self.content.brush, Brush::Color(_));
        self.content.subpixel && is_one_color && self.fitted_em().is_some()
    }

    /// From a glyph's ems to pixels.
    fn place(&self, glyph: &Glyph) -> Homography {
        let exact = ems_to_layer(self.content, glyph).then(self.map);
        let scaled = self
            .map
            .to_scale_and_offset()
            .and(exact.to_scale_and_offset());
        let Some((scale, origin)) = scaled else {
            return exact;
        };
        let nearest = |value: f64, step: f64| (value / step + 0.5 + TIE).floor() * step;
        let mut placed = origin;
        if self.upright_em.is_some() {
            placed = origin.map(|value| nearest(value, 0.25));
        }
        if self.snaps || self.hinted_em().is_some() {
            placed.y = nearest(origin.y, 1.0);
        }
        Homography::scale_then_move(scale, placed)
    }

    fn picture(&self, glyph: u32, from_ems: &Homography) -> Option<Picture> {
        let source = self.content.font.source();
        if let Some(em) = self.upright_em.filter(|&em| em <= LARGEST_EXACT_PICTURE) {
            let pixel = from_ems.origin().floor();
            let offset = from_ems.origin() - pixel;
            let made = source.picture(glyph, em, offset.to_array().into())?;
            return Picture::new(made, &Homography::translation(pixel));
        }
        let [across, down] = from_ems.axes_at(DVec2::ZERO).map(DVec2::length);
        let half_octaves = (2.0 * across.max(down).log2() - TIE).ceil();
        let em = (half_octaves / 2.0)
            .exp2()
            .clamp(SMALLEST_PICTURE, LARGEST_PICTURE);
        let to_ems = Homography::scale_then_move(DVec2::splat(em.recip()), DVec2::ZERO);
        Picture::new(
            source.picture(glyph, em, Vector::zero())?,
            &to_ems.then(from_ems),
        )
    }
}

/// A glyph's picture on the pixel grid.
struct Picture {
    made: GlyphPicture,
    to_texels: Homography,
    area: PixelRect,
}

impl Picture {
    /// `map` starts in the pixels that the picture was made for.
    fn new(made: GlyphPicture, map: &Homography) -> Option<Self> {
        let corner = dvec2(made.corner.x.into(), made.corner.y.into());
        let from_texels = Homography::translation(corner).then(map);
        let reach = Bounds::from(made.image.bounds()).inflated(DVec2::splat(0.5));
        Some(Self {
            made,
            to_texels: from_texels.inverse()?,
            area: from_texels.map_bounds(reach).round_out(),
        })
    }

    fn color(&self, x: i32, y: i32, ink: Vec4) -> Vec4 {
        let image = &self.made.image;
        let sample = bilinear(center_in_layer(&self.to_texels, x, y), |x, y| {
            if image.bounds().to_i32().contains((x, y).into()) {
                texel(image, x, y)
            } else {
                Vec4::ZERO
            }
        });
        match image.pixels() {
            Pixels::Alpha(_) => ink * sample.w,
            _ => sample * ink.w,
        }
    }
}

fn area_coverage(path: &Path, map: &Homography, limit: PixelRect) -> Canvas<f32> {
    coverage::of_contours(
        &outline::fill(path, map, limit),
        FillRule::NonZero,
        map,
        limit,
    )
}

/// The coverage of red, green and blue.
fn channel_coverage(path: &Path, map: &Homography, limit: PixelRect) -> Canvas<Vec3> {
    let to_thirds = Homography::scale_then_move(dvec2(3.0, 1.0), DVec2::ZERO);
    let area = overlap(pixels_near(path.bounds(), map), limit);
    let read = to_thirds.map_bounds(area.inflate(1, 0).into()).round_out();
    let thirds = area_coverage(path, &map.then(&to_thirds), read);
    Canvas::from_fn(area, |x, y| {
        Vec3::from([0, 1, 2].map(|channel| {
            let taps = (-2..).zip(SUBPIXEL_FILTER);
            taps.map(|(step, weight)| weight * thirds.get(3 * x + channel + step, y))
                .sum::<f32>()
        }))
    })
}
