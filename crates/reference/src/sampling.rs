//! The colour of an image at a pixel.

use std::rc::Rc;

use glam::{DVec2, IVec2, Vec3, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, rect};
use plyfold_tree::{Image, ImageContent, Pixels, Sampling};

use crate::canvas::Canvas;
use crate::grid::{TIE, bilinear, center, center_in_layer, split};
use crate::video;

/// The texels that may be read, and how.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) texels: Bounds,
    first: IVec2,
    last: IVec2,
    repeats: bool,
    nearest: bool,
}

impl Window {
    fn new(texels: Bounds, repeats: bool, nearest: bool) -> Self {
        let first = texels.min.floor().as_ivec2();
        Self {
            texels,
            first,
            last: (texels.max.ceil().as_ivec2() - 1).max(first),
            repeats,
            nearest,
        }
    }

    /// The same way of reading, for other texels.
    pub(crate) fn on(self, texels: Bounds) -> Self {
        Self::new(texels, self.repeats, self.nearest)
    }

    /// The position that stands for `at`: itself, or the centre of its texel if the nearest one is
    /// taken.
    pub(crate) fn snapped(self, at: DVec2) -> DVec2 {
        if self.nearest {
            (at + TIE).floor() + 0.5
        } else {
            at
        }
    }

    #[inline]
    pub(crate) fn read(&self, at: DVec2, texel: impl Fn(i32, i32) -> Vec4) -> Vec4 {
        let confine = |index: i32, first: i32, last: i32| {
            if self.repeats {
                index.rem_euclid(last + 1)
            } else {
                index.clamp(first, last)
            }
        };
        let texel = |x, y| {
            texel(
                confine(x, self.first.x, self.last.x),
                confine(y, self.first.y, self.last.y),
            )
        };
        if self.nearest {
            texel(split(at.x + TIE).0, split(at.y + TIE).0)
        } else {
            bilinear(at, texel)
        }
    }
}

/// An image placed on the pixel grid.
pub(crate) struct Sampler<'a> {
    image: &'a Image,
    /// From level 1 on; none unless they are asked for.
    mipmaps: Rc<[Canvas]>,
    to_layer: Homography,
    rect: Bounds,
    tiled: bool,
    source: Bounds,
    texels_per_unit: DVec2,
    window: Window,
}

impl<'a> Sampler<'a> {
    /// `None` if there is nothing to show.
    pub(crate) fn new(
        image: &'a Image,
        content: &ImageContent,
        map: &Homography,
        mipmaps: Rc<[Canvas]>,
        is_picture: bool,
    ) -> Option<Self> {
        let (whole, rect) = (Bounds::from(image.bounds()), Bounds::from(content.rect));
        let source = content.source.map_or(whole, Bounds::from);
        let tile = content.tile.map(|tile| dvec2(tile.width, tile.height));
        let readable = Some(source.intersection(whole)).filter(|texels| texels.area() > 0.0)?;
        let repeats = tile.is_some() && content.source.is_none() && is_picture;
        let window = Window::new(readable, repeats, content.sampling == Sampling::Nearest);
        let texels_per_unit = source.size() / tile.unwrap_or(rect.size());
        let to_layer = map.inverse().filter(|_| rect.area() > 0.0)?;
        Some(Self {
            image,
            mipmaps,
            to_layer,
            rect,
            tiled: tile.is_some(),
            source,
            texels_per_unit,
            window,
        })
    }

    /// The premultiplied colour. Component alpha gives its grey form.
    #[inline]
    pub(crate) fn color(&self, x: i32, y: i32) -> Vec4 {
        if let Some((color, coverage)) = self.components(x, y) {
            let alpha = coverage.element_sum() / 3.0;
            return color.min(Vec3::splat(alpha)).extend(alpha);
        }
        let at = self.position(x, y);
        if self.mipmaps.is_empty() {
            return self.level(0, at);
        }
        let steps = self
            .to_layer
            .axes_at(center(x, y))
            .map(|step| (step * self.texels_per_unit).length());
        let (level, toward_next) = split(
            steps[0]
                .max(steps[1])
                .log2()
                .clamp(0.0, self.mipmaps.len() as f64),
        );
        let level = level as usize;
        self.level(level, at).lerp(
            self.level((level + 1).min(self.mipmaps.len()), at),
            toward_next,
        )
    }

    /// The colour and each channel's coverage, if the image has component alpha.
    #[inline]
    pub(crate) fn components(&self, x: i32, y: i32) -> Option<(Vec3, Vec3)> {
        let Pixels::ComponentAlpha { on_black, on_white } = self.image.pixels() else {
            return None;
        };
        let at = self.position(x, y);
        let read = |texels: &[[u8; 4]]| {
            self.window
                .read(at, |x, y| unit(texels[index(self.image, x, y)]))
                .truncate()
        };
        let (black, white) = (read(on_black), read(on_white));
        Some((black, (1.0 - (white - black)).min(Vec3::ONE)))
    }

    /// Where a pixel's centre is among the texels. One that lies outside the rectangle counts as on
    /// its edge.
    #[inline]
    fn position(&self, x: i32, y: i32) -> DVec2 {
        let offset = center_in_layer(&self.to_layer, x, y) - self.rect.min;
        let (offset, end) = (
            offset * self.texels_per_unit,
            self.rect.size() * self.texels_per_unit,
        );
        if !self.tiled {
            return self.source.min + offset.max(DVec2::ZERO).min(end);
        }
        // Repeats blend into each other, but not into one that lies outside the rectangle.
        let (offset, period) = (
            offset.min((end - TIE).ceil() - 0.5).max(DVec2::splat(0.5)),
            self.source.size(),
        );
        self.source.min + offset - period * ((offset + TIE) / period).floor()
    }

    #[inline]
    fn level(&self, level: usize, at: DVec2) -> Vec4 {
        match (level.checked_sub(1), self.image.pixels()) {
            (_, Pixels::Video(frame)) => video::sample(frame, self.image.size(), self.window, at),
            (None, _) => self.window.read(at, |x, y| texel(self.image, x, y)),
            (Some(mipmap), _) => {
                let (Bounds { min, max }, scale) = (self.window.texels, f64::from(1 << level));
                let window = self.window.on(Bounds {
                    min: min / scale,
                    max: max / scale,
                });
                window.read(at / scale, |x, y| self.mipmaps[mipmap].get(x, y))
            }
        }
    }
}

/// Each level from 1 on: the means of 2 × 2 texels of the one before, whose last row and column
/// repeat.
pub(crate) fn mipmaps(image: &Image) -> Vec<Canvas> {
    let mut levels: Vec<Canvas> = Vec::new();
    let [mut width, mut height] = image.size().to_i32().to_array();
    while width.max(height) > 1 && matches!(image.pixels(), Pixels::Rgba(_) | Pixels::Alpha(_)) {
        let finer = |x: i32, y: i32| {
            let (x, y) = (x.min(width - 1), y.min(height - 1));
            levels
                .last()
                .map_or_else(|| texel(image, x, y), |level| level.get(x, y))
        };
        let area = rect(0, 0, (width + 1) / 2, (height + 1) / 2);
        let level = Canvas::from_fn(area, |x, y| bilinear(center(x, y) * 2.0, finer));
        levels.push(level);
        (width, height) = (area.width(), area.height());
    }
    levels
}

#[inline]
pub(crate) fn texel(image: &Image, x: i32, y: i32) -> Vec4 {
    match image.pixels() {
        Pixels::Rgba(texels) => unit(texels[index(image, x, y)]),
        Pixels::Alpha(texels) => unit([texels[index(image, x, y)]; 4]),
        _ => Vec4::ZERO,
    }
}

#[inline]
fn index(image: &Image, x: i32, y: i32) -> usize {
    y as usize * image.size().width as usize + x as usize
}

#[inline]
fn unit([r, g, b, a]: [u8; 4]) -> Vec4 {
    Vec4::new(r.into(), g.into(), b.into(), a.into()) / 255.0
}
