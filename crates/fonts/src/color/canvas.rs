//! Paints a [`Drawing`]. tiny-skia covers the outlines and blends the layers.
//!
//! A clip holds only the pixels that its outline touches, and a layer only those of the clip around
//! it. So a glyph of a thousand small shapes costs their area, and not a thousand pictures.

use plyfold_geometry::glam::{DAffine2, Vec4, dvec2};
use plyfold_geometry::{PixelRect, area};
use tiny_skia::{BlendMode, FillRule, Mask, Path, PixmapMut, PixmapPaint, PixmapRef, Transform};

use super::drawing::{Drawing, Step, bounds_of};
use super::frame::{Frame, transformed};
use super::ink::Ink;

/// The most work for one picture, in pixels visited. A clip or a layer costs at least as much as
/// it has bytes, so this limits memory too.
const MOST_WORK: u64 = 1 << 27;

/// Premultiplied RGBA that fills `frame`, unless the drawing takes too much work.
pub(super) fn paint(drawing: &Drawing, frame: &Frame) -> Option<Vec<u8>> {
    let mut canvas = Canvas {
        to_pixels: frame.to_pixels,
        clips: vec![Plane::new(frame.rect, u8::MAX)],
        layers: vec![Plane::new(frame.rect, [0; 4])],
        work: 0,
    };
    for step in &drawing.steps {
        match step {
            Step::PushClip(outline) => canvas.push_clip(outline.as_ref())?,
            Step::PopClip => _ = canvas.clips.pop()?,
            Step::Fill { ink, to_ink } => canvas.fill(ink, *to_ink)?,
            Step::PushLayer => canvas.push_layer()?,
            Step::PopLayer(mode) => canvas.pop_layer(*mode)?,
        }
    }
    Some(canvas.layers.pop()?.values.into_flattened())
}

/// A value for each pixel of a rectangle.
struct Plane<T> {
    rect: PixelRect,
    values: Vec<T>,
}

impl<T: Clone> Plane<T> {
    fn new(rect: PixelRect, value: T) -> Self {
        let values = vec![value; area(&rect) as usize];
        Self { rect, values }
    }

    /// Row `y` of `part`, which lies within the plane.
    fn row(&mut self, part: PixelRect, y: i32) -> &mut [T] {
        let start = (y - self.rect.min.y) * self.rect.width() + part.min.x - self.rect.min.x;
        &mut self.values[start as usize..][..part.width() as usize]
    }
}

/// The top clip always lies within the top layer.
struct Canvas {
    to_pixels: DAffine2,
    clips: Vec<Plane<u8>>,
    layers: Vec<Plane<[u8; 4]>>,
    work: u64,
}

impl Canvas {
    /// Accounts for the next step, before it is taken.
    fn afford(&mut self, work: u64) -> Option<()> {
        self.work += work;
        (self.work <= MOST_WORK).then_some(())
    }

    fn push_clip(&mut self, outline: Option<&Path>) -> Option<()> {
        let outer = self.clips.last()?.rect;
        let touched = |outline| transformed(bounds_of(outline), self.to_pixels).round_out();
        let rect = outline.and_then(|outline| touched(outline).intersection(&outer));
        let (Some(outline), Some(rect)) = (outline, rect) else {
            self.clips.push(Plane::new(PixelRect::zero(), 0));
            return Some(());
        };
        // Any segment may cross every row.
        let crossings = outline.len() as u64 * rect.height() as u64;
        self.afford(area(&rect) + crossings)?;

        let corner = dvec2(rect.min.x.into(), rect.min.y.into());
        let to_mask = DAffine2::from_translation(-corner) * self.to_pixels;
        let [a, b, c, d, e, f] = to_mask.to_cols_array().map(|it| it as f32);
        let mut mask = Mask::new(rect.width() as u32, rect.height() as u32)?;
        mask.fill_path(
            outline,
            FillRule::Winding,
            true,
            Transform::from_row(a, b, c, d, e, f),
        );

        let mut clip = Plane {
            rect,
            values: mask.take(),
        };
        let outer = self.clips.last_mut()?;
        for y in rect.y_range() {
            for (inner, outer) in clip.row(rect, y).iter_mut().zip(outer.row(rect, y)) {
                *inner = ((u16::from(*inner) * u16::from(*outer) + 127) / 255) as u8;
            }
        }
        self.clips.push(clip);
        Some(())
    }

    fn fill(&mut self, ink: &Ink, to_ink: DAffine2) -> Option<()> {
        let rect = self.clips.last()?.rect;
        self.afford(area(&rect))?;
        let to_ink = to_ink * self.to_pixels.inverse();
        // An ink that was squashed to a line covers nothing.
        if !to_ink.is_finite() {
            return Some(());
        }
        let color_at = |x: i32, y: i32| {
            let center = dvec2(x.into(), y.into()) + 0.5;
            ink.color_at(to_ink.transform_point2(center))
        };
        let solid = ink.solid();
        let (clip, layer) = (self.clips.last_mut()?, self.layers.last_mut()?);
        for y in rect.y_range() {
            let pixels = layer.row(rect, y).iter_mut().zip(clip.row(rect, y));
            for (x, (pixel, coverage)) in rect.x_range().zip(pixels) {
                if *coverage > 0 {
                    let color = solid.unwrap_or_else(|| color_at(x, y)) * f32::from(*coverage);
                    let below = Vec4::from(pixel.map(f32::from)) * (1.0 - color.w / 255.0);
                    *pixel = (color + below).to_array().map(|it| (it + 0.5) as u8);
                }
            }
        }
        Some(())
    }

    fn push_layer(&mut self) -> Option<()> {
        let rect = self.clips.last()?.rect;
        self.afford(4 * area(&rect))?;
        self.layers.push(Plane::new(rect, [0; 4]));
        Some(())
    }

    fn pop_layer(&mut self, blend_mode: BlendMode) -> Option<()> {
        let (top, below) = (self.layers.pop()?, self.layers.last_mut()?);
        if top.rect.is_empty() {
            return Some(());
        }
        let (at, size, room) = (
            top.rect.min - below.rect.min,
            top.rect.size().to_u32(),
            below.rect.size().to_u32(),
        );
        let source = PixmapRef::from_bytes(top.values.as_flattened(), size.width, size.height)?;
        let mut target =
            PixmapMut::from_bytes(below.values.as_flattened_mut(), room.width, room.height)?;
        let paint = PixmapPaint {
            blend_mode,
            ..PixmapPaint::default()
        };
        target.draw_pixmap(at.x, at.y, source, &paint, Transform::identity(), None);
        Some(())
    }
}
