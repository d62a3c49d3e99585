//! The drawing calls that the two Vellos share.

use anyhow::Result;
use plyfold_tree::Glyph;
use vello_gpu::kurbo::{Affine, BezPath, Rect, Stroke};
use vello_gpu::peniko::{BlendMode, Color, Fill, FontData};

use crate::scene::{Blur, FontInstance, Ink};

pub(super) struct Run<'a> {
    pub(super) file: &'a FontData,
    pub(super) font: &'a FontInstance,
    pub(super) glyphs: &'a [Glyph],
}

/// How an image fills a rectangle.
pub(super) struct ImageFill {
    pub(super) image: usize,
    /// Maps texels into the space of the rectangle.
    pub(super) placement: Affine,
    pub(super) alpha: f32,
    pub(super) tint: Option<Color>,
}

/// Shadows, for which the two Vellos have different calls. They are in the current ink.
pub(super) trait Shadows {
    fn fill_shadow(&mut self, transform: Affine, blur: &Blur);
    fn fill_inset_shadow(&mut self, transform: Affine, blur: &Blur, inside: &BezPath)
    -> Result<()>;
}

pub(super) trait Canvas: Shadows {
    fn fill_color(&mut self, transform: Affine, rect: Rect, color: Color);
    fn fill_image(&mut self, transform: Affine, rect: Rect, fill: ImageFill);
    /// For the rectangles, paths, glyphs and shadows that follow.
    fn set_ink(&mut self, ink: &Ink, alpha: f32);
    fn fill_rect(&mut self, transform: Affine, rect: Rect);
    fn fill_path(&mut self, transform: Affine, path: &BezPath, rule: Fill);
    fn stroke_path(&mut self, transform: Affine, path: &BezPath, style: &Stroke);
    fn fill_glyphs(&mut self, transform: Affine, run: Run) -> Result<()>;
    fn push_clip(&mut self, transform: Affine, rect: Rect, rounded: Option<BezPath>);
    fn push_clip_path(&mut self, transform: Affine, path: &BezPath);
    fn pop_clip(&mut self);
    fn push_layer(&mut self, blend: Option<BlendMode>, opacity: f32);
    fn pop_layer(&mut self);
}

/// Implements `Canvas` for a struct with `canvas`, `resources`, `images` and `glyphs` fields; the
/// Vellos match in names but share no trait.
macro_rules! impl_canvas {
    ($peer:ty, $vello:ident, $glyph:path) => {
        const _: () = {
            use $crate::scene::Ink;
            use $crate::vello::canvas::{Canvas, ImageFill, Run};
            use $crate::vello::record::color;
            use $glyph as Glyph;
            use $vello::kurbo::{Affine, BezPath, Rect, Stroke};
            use $vello::peniko::{BlendMode, Color, Fill, ImageSampler};

            impl Canvas for $peer {
                fn fill_color(&mut self, transform: Affine, rect: Rect, color: Color) {
                    self.canvas.set_transform(transform);
                    self.canvas.set_paint(color);
                    self.canvas.fill_rect(&rect);
                }

                fn fill_image(&mut self, transform: Affine, rect: Rect, fill: ImageFill) {
                    let ImageFill {
                        image,
                        placement,
                        alpha,
                        tint,
                    } = fill;
                    let sampler = ImageSampler::default().with_alpha(alpha);
                    self.canvas.set_transform(transform);
                    self.canvas.set_paint($vello::Image {
                        image: self.images[image].clone(),
                        sampler,
                    });
                    self.canvas.set_paint_transform(placement);
                    self.canvas.set_tint(tint.map(|color| $vello::Tint {
                        color,
                        mode: $vello::TintMode::Multiply,
                    }));
                    self.canvas.fill_rect(&rect);
                }

                fn set_ink(&mut self, ink: &Ink, alpha: f32) {
                    match ink {
                        Ink::Color(rgba) => {
                            self.canvas.set_paint(color(*rgba).multiply_alpha(alpha));
                            self.canvas.reset_paint_transform();
                        }
                        Ink::Gradient(placed) => {
                            let mut gradient = placed.gradient.clone();
                            if alpha < 1.0 {
                                gradient = gradient.multiply_alpha(alpha);
                            }
                            self.canvas.set_paint(gradient);
                            self.canvas.set_paint_transform(placed.placement);
                        }
                    }
                }

                fn fill_rect(&mut self, transform: Affine, rect: Rect) {
                    self.canvas.set_transform(transform);
                    self.canvas.fill_rect(&rect);
                }

                fn fill_path(&mut self, transform: Affine, path: &BezPath, rule: Fill) {
                    self.canvas.set_transform(transform);
                    self.canvas.set_fill_rule(rule);
                    self.canvas.fill_path(path);
                }

                fn stroke_path(&mut self, transform: Affine, path: &BezPath, style: &Stroke) {
                    self.canvas.set_transform(transform);
                    self.canvas.set_stroke(style.clone());
                    self.canvas.stroke_path(path);
                }

                fn fill_glyphs(&mut self, transform: Affine, run: Run) -> anyhow::Result<()> {
                    let source = self.glyphs;
                    self.canvas.set_transform(transform);
                    self.canvas.set_fill_rule(Fill::NonZero);
                    let glyphs = run.glyphs.iter().map(|glyph| {
                        let [x, y] = source.place(glyph, transform);
                        Glyph { id: glyph.id, x, y }
                    });
                    self.canvas
                        .glyph_run(&mut self.resources, run.file)
                        .font_size(run.font.size)
                        .normalized_coords(&run.font.coordinates)
                        .hint(false)
                        .atlas_cache(source.uses_atlas(transform))
                        .fill_glyphs(glyphs)
                        .map_err(|error| anyhow::anyhow!("{error:?}"))
                }

                fn push_clip_path(&mut self, transform: Affine, path: &BezPath) {
                    self.canvas.set_transform(transform);
                    self.canvas.push_clip_path(path);
                }

                fn push_clip(&mut self, transform: Affine, rect: Rect, rounded: Option<BezPath>) {
                    self.canvas.set_transform(transform);
                    match rounded {
                        Some(path) => self.canvas.push_clip_path(&path),
                        None => self.canvas.push_clip_rect(&rect),
                    }
                }

                fn pop_clip(&mut self) {
                    self.canvas.pop_clip();
                }

                fn push_layer(&mut self, blend: Option<BlendMode>, opacity: f32) {
                    self.canvas
                        .push_layer(None, blend, Some(opacity), None, None);
                }

                fn pop_layer(&mut self) {
                    self.canvas.pop_layer();
                }
            }
        };
    };
}
pub(super) use impl_canvas;
