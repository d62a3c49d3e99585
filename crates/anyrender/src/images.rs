//! Images, and the layers that spread one over an area.

use peniko::{
    Extend, ImageAlphaType, ImageBrushRef, ImageData, ImageFormat, ImageQuality, WeakBlob,
};
use plyfold::{
    AlphaMode, Color, Image, ImageContent, ImageError, ImageId, Rect, Sampling, Size, SourceRect,
    TexelSize, Tree,
};

use crate::recent::Recent;

/// An area that passes its image by no more than so many texels is taken to end with it.
const SLACK: f64 = 1e-3;

#[derive(PartialEq, Eq, Hash)]
struct Key {
    blob: u64,
    size: [u32; 2],
    is_bgra: bool,
    is_premultiplied: bool,
    /// Along each axis, whether its mirror image is beside it.
    is_doubled: [bool; 2],
}

struct Known {
    id: Result<ImageId, ImageError>,
    texels: WeakBlob<u8>,
}

#[derive(Default)]
pub(crate) struct Images(Recent<Key, Known>);

impl Images {
    /// What covers `area` with a brush, in the space of its texels. The pieces abut.
    pub(crate) fn pieces(
        &mut self,
        tree: &mut Tree,
        brush: ImageBrushRef<'_>,
        area: Rect,
    ) -> Result<Vec<ImageContent>, String> {
        let (data, sampler) = (brush.image, brush.sampler);
        let axes = [
            Axis::new(sampler.x_extend, data.width, area.min.x, area.max.x),
            Axis::new(sampler.y_extend, data.height, area.min.y, area.max.y),
        ];
        let key = Key {
            blob: data.data.id(),
            size: [data.width, data.height],
            is_bgra: data.format == ImageFormat::Bgra8,
            is_premultiplied: data.alpha_type == ImageAlphaType::AlphaPremultiplied,
            is_doubled: axes.map(|axis| axis.extend == Extend::Reflect),
        };
        let is_doubled = key.is_doubled;
        let known = self.0.get_or_make(key, || Known {
            id: image(data, is_doubled).map(|image| tree.add_image(image)),
            texels: data.data.downgrade(),
        });
        let id = *known.id.as_ref().map_err(ToString::to_string)?;

        let sampling = match sampler.quality {
            ImageQuality::Low => Sampling::Nearest,
            ImageQuality::Medium => Sampling::Linear,
            ImageQuality::High => Sampling::Mipmap,
        };
        let tint = Color::WHITE.with_alpha((sampler.alpha * 255.0).round() as u8);
        let [columns, rows] = axes.map(Axis::spans);
        let pieces = rows
            .iter()
            .flat_map(|row| columns.iter().map(move |column| piece(id, column, row)));
        Ok(pieces
            .map(|piece| piece.with_sampling(sampling).with_tint(tint))
            .collect())
    }

    pub(crate) fn end_frame(&mut self, tree: &mut Tree) {
        let is_dead = |known: &Known| known.texels.upgrade().is_none();
        self.0.end_frame(is_dead, |known| {
            if let Ok(id) = known.id {
                // It cannot fail: only this cache releases images.
                _ = tree.release_image(id);
            }
        });
    }
}

/// One direction of an area.
#[derive(Clone, Copy)]
struct Axis {
    extend: Extend,
    texels: f64,
    from: f64,
    to: f64,
}

/// A part of an axis that one piece covers.
struct Span {
    place: [f64; 2],
    source: [f64; 2],
    is_whole: bool,
    period: Option<f64>,
}

impl Axis {
    fn new(extend: Extend, texels: u32, from: f64, to: f64) -> Self {
        let texels = f64::from(texels);
        let is_inside = from >= -SLACK && to <= texels + SLACK;
        let extend = if is_inside { Extend::Pad } else { extend };
        Self {
            extend,
            texels,
            from,
            to,
        }
    }

    fn spans(self) -> Vec<Span> {
        let Self {
            extend,
            texels,
            from,
            to,
        } = self;
        let span = |place, source, is_whole| Span {
            place,
            source,
            is_whole,
            period: None,
        };
        if extend != Extend::Pad {
            let period = if extend == Extend::Reflect {
                2.0 * texels
            } else {
                texels
            };
            let place = [
                (from / period).floor() * period,
                (to / period).ceil() * period,
            ];
            return vec![Span {
                period: Some(period),
                ..span(place, [0.0, period], true)
            }];
        }
        let before = (from < -SLACK).then(|| span([from - 1.0, 0.0], [0.0, 1.0], false));
        let after =
            (to > texels + SLACK).then(|| span([texels, to + 1.0], [texels - 1.0, texels], false));
        let whole = span([0.0, texels], [0.0, texels], true);
        before.into_iter().chain([whole]).chain(after).collect()
    }
}

fn piece(id: ImageId, column: &Span, row: &Span) -> ImageContent {
    let ([left, right], [top, bottom]) = (column.place, row.place);
    let mut piece = ImageContent::new(id, Rect::new((left, top).into(), (right, bottom).into()));
    if !column.is_whole || !row.is_whole {
        let [min, max] = [0, 1].map(|end| (column.source[end], row.source[end]).into());
        piece.source = Some(SourceRect::new(min, max));
    }
    if column.period.is_some() || row.period.is_some() {
        piece.tile = Some(Size::new(
            column.period.unwrap_or(right - left),
            row.period.unwrap_or(bottom - top),
        ));
    }
    piece
}

fn image(data: &ImageData, is_doubled: [bool; 2]) -> Result<Image, ImageError> {
    let mut size = TexelSize::new(data.width, data.height);
    let mut bytes = data.data.data().to_vec();
    if data.format == ImageFormat::Bgra8 {
        bytes.chunks_exact_mut(4).for_each(|texel| texel.swap(0, 2));
    }
    Image::check_size(size)?;
    let row_bytes = 4 * size.width as usize;
    if is_doubled[1] {
        let mirrored: Vec<u8> = bytes.rchunks(row_bytes).flatten().copied().collect();
        bytes.extend(mirrored);
        size.height *= 2;
    }
    if is_doubled[0] {
        let rows = bytes.chunks(row_bytes);
        bytes = rows
            .flat_map(|row| row.iter().chain(row.rchunks(4).flatten()))
            .copied()
            .collect();
        size.width *= 2;
    }
    let alpha = match data.alpha_type {
        ImageAlphaType::Alpha => AlphaMode::Straight,
        ImageAlphaType::AlphaPremultiplied => AlphaMode::Premultiplied,
    };
    Image::from_rgba(size, bytes, alpha)
}
