//! The drawing calls that the two Vellos share.

use vello_gpu::kurbo::{Affine, BezPath, Rect, Stroke};
use vello_gpu::peniko::{BlendMode, Color, Fill};

/// How an image fills a rectangle.
pub(super) struct ImageFill {
    pub(super) image: usize,
    /// Maps texels into the space of the rectangle.
    pub(super) placement: Affine,
    pub(super) alpha: f32,
    pub(super) tint: Option<Color>,
}

pub(super) trait Canvas {
    fn fill_color(&mut self, transform: Affine, rect: Rect, color: Color);
    fn fill_image(&mut self, transform: Affine, rect: Rect, fill: ImageFill);
    fn fill_path(&mut self, transform: Affine, path: &BezPath, rule: Fill, color: Color);
    fn stroke_path(&mut self, transform: Affine, path: &BezPath, style: &Stroke, color: Color);
    fn push_clip(&mut self, transform: Affine, rect: Rect, rounded: Option<BezPath>);
    fn pop_clip(&mut self);
    fn push_layer(&mut self, blend: Option<BlendMode>, opacity: f32);
    fn pop_layer(&mut self);
}

/// Implements `Canvas` for a struct with `canvas` and `images` fields; the Vellos match in names
/// but share no trait.
macro_rules! impl_canvas {
    ($peer:ty, $vello:ident) => {
        const _: () = {
            use $crate::vello::canvas::{Canvas, ImageFill};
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

                fn fill_path(
                    &mut self,
                    transform: Affine,
                    path: &BezPath,
                    rule: Fill,
                    color: Color,
                ) {
                    self.canvas.set_transform(transform);
                    self.canvas.set_paint(color);
                    self.canvas.set_fill_rule(rule);
                    self.canvas.fill_path(path);
                }

                fn stroke_path(
                    &mut self,
                    transform: Affine,
                    path: &BezPath,
                    style: &Stroke,
                    color: Color,
                ) {
                    self.canvas.set_transform(transform);
                    self.canvas.set_paint(color);
                    self.canvas.set_stroke(style.clone());
                    self.canvas.stroke_path(path);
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
