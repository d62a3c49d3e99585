//! The colour of an image at a pixel.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DVec2, IVec2, UVec2, Vec3, Vec4, dvec2};
use plyfold_geometry::{Bounds, Homography, TexelRect, rect};
use plyfold_tree::{Image, ImageContent, ImageId, Pixels, Sampling};
use rustc_hash::FxHashMap;

use crate::canvas::Canvas;
use crate::grid::{TIE, bilinear, center, center_in_layer, split};
use crate::video;

/// The texels that may be read, and how.
#[derive(Clone, Copy)]
struct Window {
    texels: Bounds,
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
    fn on(self, texels: Bounds) -> Self {
        Self::new(texels, self.repeats, self.nearest)
    }

    #[inline]
    fn in_plane(self, image: &Image, plane: usize) -> Self {
        let factors = subsampling(image, plane).as_dvec2();
        if factors == DVec2::ONE {
            return self;
        }
        self.on(Bounds {
            min: self.texels.min / factors,
            max: self.texels.max / factors,
        })
    }

    fn size(self) -> IVec2 {
        self.last - self.first + 1
    }

    /// The position that stands for `at`: itself, or the centre of its texel if the nearest one is
    /// taken.
    fn snapped(self, at: DVec2) -> DVec2 {
        if self.nearest {
            (at + TIE).floor() + 0.5
        } else {
            at
        }
    }

    #[inline]
    fn read(&self, at: DVec2, texel: impl Fn(i32, i32) -> Vec4) -> Vec4 {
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

/// For each part of an image that is mipmapped, the levels from 1 on of each of its planes.
#[derive(Default)]
pub(crate) struct Mipmaps(RefCell<FxHashMap<(ImageId, TexelRect), Rc<Levels>>>);

type Levels = [Vec<Canvas>; 2];

/// An image placed on the pixel grid.
pub(crate) struct Sampler<'a> {
    image: &'a Image,
    /// None unless they are asked for.
    levels: Rc<Levels>,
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
        mipmaps: &Mipmaps,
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
        let levels = if content.sampling == Sampling::Mipmap {
            let texels = TexelRect::new(
                window.first.to_array().into(),
                (window.last + 1).to_array().into(),
            );
            let mut mipmaps = mipmaps.0.borrow_mut();
            let made = mipmaps.entry((content.image, texels));
            made.or_insert_with(|| Rc::new(make_levels(image, window)))
                .clone()
        } else {
            Rc::default()
        };
        Some(Self {
            image,
            levels,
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
        let (at, level) = (self.position(x, y), self.level(x, y));
        let first = self.trilinear(0, at, level);
        let Pixels::Video(frame) = self.image.pixels() else {
            return first;
        };
        let chroma = self.trilinear(1, video::in_chroma(frame, self.window.snapped(at)), level);
        video::to_rgb(frame, first.x, chroma.x, chroma.y)
    }

    /// The colour and each channel's coverage, if the image has component alpha.
    #[inline]
    pub(crate) fn components(&self, x: i32, y: i32) -> Option<(Vec3, Vec3)> {
        if !matches!(self.image.pixels(), Pixels::ComponentAlpha { .. }) {
            return None;
        }
        let (at, level) = (self.position(x, y), self.level(x, y));
        let [black, white] = [0, 1].map(|plane| self.trilinear(plane, at, level).truncate());
        Some((black, (1.0 - (white - black)).min(Vec3::ONE)))
    }

    /// The level whose texels are as long as the longer side of a pixel.
    #[inline]
    fn level(&self, x: i32, y: i32) -> f64 {
        let last = self.levels[0].len();
        if last == 0 {
            return 0.0;
        }
        let steps = self.to_layer.axes_at(center(x, y));
        let [across, down] = steps.map(|step| (step * self.texels_per_unit).length());
        across.max(down).log2().clamp(0.0, last as f64)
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
    fn trilinear(&self, plane: usize, at: DVec2, level: f64) -> Vec4 {
        let (level, toward_next) = split(level);
        let larger = self.bilinear(plane, at, level as usize);
        if toward_next == 0.0 {
            return larger;
        }
        larger.lerp(self.bilinear(plane, at, level as usize + 1), toward_next)
    }

    #[inline]
    fn bilinear(&self, plane: usize, at: DVec2, level: usize) -> Vec4 {
        let window = self.window.in_plane(self.image, plane);
        let Some(smaller) = level.checked_sub(1) else {
            return window.read(at, |x, y| plane_texel(self.image, plane, x, y));
        };
        // Each level is stretched over the texels of the window.
        let texels = &self.levels[plane][smaller];
        let all = Bounds::from(texels.area());
        let at = (at - window.first.as_dvec2()) / window.size().as_dvec2() * all.size();
        window.on(all).read(at, |x, y| texels.get(x, y))
    }
}

/// Each level is half as large as the one before, rounded up, down to one texel. Subsampled chroma
/// is not halved for level 1.
fn make_levels(image: &Image, window: Window) -> Levels {
    let longest = window.size().max_element().unsigned_abs();
    let count = longest.next_power_of_two().ilog2();
    let has_second = matches!(
        image.pixels(),
        Pixels::Video(_) | Pixels::ComponentAlpha { .. }
    );
    let mut levels = Levels::default();
    for (plane, levels) in levels
        .iter_mut()
        .enumerate()
        .take(1 + usize::from(has_second))
    {
        let window = window.in_plane(image, plane);
        let (mut size, mut divisor) = (window.size(), 2 / subsampling(image, plane));
        for _ in 0..count {
            let larger = |x: i32, y: i32| match levels.last() {
                Some(level) => level.get(x, y),
                None => plane_texel(image, plane, window.first.x + x, window.first.y + y),
            };
            let smaller = (size + divisor - 1) / divisor;
            let scale = size.as_dvec2() / smaller.as_dvec2();
            let level = Canvas::from_fn(rect(0, 0, smaller.x, smaller.y), |x, y| {
                let min = dvec2(x.into(), y.into()) * scale;
                mean(
                    Bounds {
                        min,
                        max: min + scale,
                    },
                    larger,
                )
            });
            levels.push(level);
            (size, divisor) = (smaller, IVec2::splat(2));
        }
    }
    levels
}

/// Each texel counts by its area within `part`.
fn mean(part: Bounds, texel: impl Fn(i32, i32) -> Vec4) -> Vec4 {
    let (texels, mut sum) = (part.round_out(), Vec4::ZERO);
    for y in texels.y_range() {
        for x in texels.x_range() {
            let own = Bounds::around([center(x, y) - 0.5, center(x, y) + 0.5]);
            sum += texel(x, y) * (own.intersection(part).area() / part.area()) as f32;
        }
    }
    sum
}

/// How many texels of the image one of a plane stands for.
#[inline]
fn subsampling(image: &Image, plane: usize) -> IVec2 {
    match image.pixels() {
        Pixels::Video(frame) if plane > 0 => UVec2::from(frame.subsampling.factors()).as_ivec2(),
        _ => IVec2::ONE,
    }
}

/// The second plane of video is its chroma, and that of component alpha the painting on white.
#[inline]
fn plane_texel(image: &Image, plane: usize, x: i32, y: i32) -> Vec4 {
    match image.pixels() {
        Pixels::Video(frame) => video::codes(frame, image.size(), plane > 0, x, y),
        Pixels::ComponentAlpha { on_black, on_white } => {
            unit([on_black, on_white][plane][index(image, x, y)])
        }
        _ => texel(image, x, y),
    }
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
