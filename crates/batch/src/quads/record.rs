//! The records of an item: what one instance cannot hold.

use std::ops::Range;

use plyfold_cull::{Banks, CutEdge, Item, ItemClip, Paint, Piece, ViewRef, grid};
use plyfold_geometry::glam::{DVec2, DVec3};
use plyfold_geometry::{Bounds, HalfPlane, Homography, PixelRect, PixelVector};
use plyfold_shaders::records::{Clip, ColorMatrix, Cut, CutKind, Mix, Projection, Slanted};
use plyfold_shaders::{Features, PaintKind, PaintKinds};
use plyfold_tree::BlendMode;

use super::context::Context;
use super::narrow::{edges, pixel_map, point, rounded};
use super::paint::Painted;
use super::{boxes, gradient};
use crate::{Backdrop, ItemRecords, Mapping, PaintRecord, Records, ViewPixels};

/// Up to this distance from an origin, `f32` is exact enough.
const NEAR: f64 = 4096.0;
/// Stands for a range without end.
const EVERYWHERE: Bounds = Bounds {
    min: DVec2::splat(-1e30),
    max: DVec2::splat(1e30),
};

/// One piece of an item, with all that its records and instances are made of.
pub(super) struct PaintedPiece<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) item: &'a Item,
    pub(super) piece: &'a Piece,
    pub(super) painted: &'a Painted,
    pub(super) features: Features,
    /// Maps the view into the item's space, if it is `GENERAL`.
    pub(super) from_view: Option<Homography>,
    /// From the view to its page.
    pub(super) to_page: PixelVector,
    view: PixelRect,
    /// The pixel of the view that its records count from, if it has any.
    anchor: DVec2,
}

impl<'a> PaintedPiece<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        item: &'a Item,
        piece: &'a Piece,
        view: usize,
        painted: &'a Painted,
    ) -> Self {
        let features = features(context, item, piece, painted);
        let is_general = features.contains(Features::GENERAL);
        let view_rect = context.visible.views[view].rect;
        let anchor = if has_records(features, painted.kind) {
            anchor(item, view_rect)
        } else {
            DVec2::ZERO
        };
        Self {
            context,
            item,
            piece,
            painted,
            features,
            from_view: is_general.then(|| item.to_view.inverse()).flatten(),
            to_page: context.targets.place_of(view).offset,
            view: view_rect,
            anchor,
        }
    }

    pub(super) fn has_records(&self) -> bool {
        has_records(self.features, self.painted.kind)
    }

    /// How the shader finds the item's space, unless the item has no area. It is not for chunks.
    pub(super) fn mapping(&self) -> Option<Mapping> {
        if self.features.contains(Features::GENERAL) {
            self.slanted().map(Mapping::Slanted)
        } else {
            Some(Mapping::InShape)
        }
    }

    /// Its records, which have no rows yet. Their lists go to the ends of those in `all`.
    pub(super) fn records(
        &self,
        mapping: Mapping,
        paints: &[PaintRecord],
        all: &mut Records,
    ) -> ItemRecords {
        let style = &self.item.style;
        let backdrop = style.backdrop.zip(mix(style.blend));
        let gradients = &self.context.visible.details.gradients;
        let placed = style.gradient.map(|it| &gradients[it.index as usize]);
        let head = placed.map(|it| PaintRecord::Gradient(gradient::record(it, self.anchor)));
        let stops = placed.into_iter().flat_map(gradient::stops);
        let own = paints.iter().copied().chain(self.paint_with_map());
        ItemRecords {
            rows: 0..0,
            anchor: point(self.anchor + grid::offset(self.to_page)),
            opacity: style.opacity,
            mapping,
            paints: append(&mut all.paints, own),
            gradient: append(
                &mut all.paints,
                head.into_iter().chain(stops.map(PaintRecord::Stop)),
            ),
            matrices: append(&mut all.matrices, self.matrices()),
            cuts: append(&mut all.cuts, self.cuts()),
            clips: append(&mut all.clips, self.clips()),
            mask: style.mask.map(|mask| self.pixels_of(mask)),
            backdrop: backdrop.map(|(copy, mix)| Backdrop {
                pixels: self.pixels_of(copy),
                mix,
            }),
        }
    }

    /// The record of a paint that finds its own space, as a clip does. So it rounds alike however
    /// the item is cut, and stays exact in a box of any size.
    fn paint_with_map(&self) -> Option<PaintRecord> {
        let details = &self.context.visible.details;
        let map_and_base = || {
            let from_view = self.from_view.or_else(|| self.item.to_view.inverse())?;
            let base = self.base(&from_view, self.item.outline?);
            Some((pixel_map(&from_view, self.anchor, base), base))
        };
        match self.item.paint {
            Paint::Box(index) => {
                let (map, base) = map_and_base().unwrap_or_default();
                let paint = &details.boxes[index as usize];
                Some(PaintRecord::Box(boxes::styled_box(paint, map, base)))
            }
            Paint::BoxShadow(index) => {
                let (map, base) = map_and_base().unwrap_or_default();
                let paint = &details.box_shadows[index as usize];
                Some(PaintRecord::BoxShadow(boxes::box_shadow(paint, map, base)))
            }
            _ => None,
        }
    }

    fn matrices(&self) -> impl Iterator<Item = ColorMatrix> {
        let matrices = self.context.visible.matrices.iter(self.item.style.matrices);
        matrices.map(|matrix| {
            let [columns @ .., offset] = matrix.columns().map(<[f32; 4]>::from);
            ColorMatrix { columns, offset }
        })
    }

    /// The item's clips and cuts, if an edge of any may cross this piece.
    fn clips_and_cuts(&self) -> impl Iterator<Item = &ItemClip> {
        let all = self.context.visible.clips.iter(self.item.style.clips);
        all.take_while(|_| self.piece.clipped)
    }

    fn cuts(&self) -> impl Iterator<Item = Cut> {
        // Not from the item's anchor: all items that a line cuts must round it alike.
        let page_corner = -grid::offset(self.to_page);
        let cuts = self.clips_and_cuts().filter_map(|clip| match *clip {
            ItemClip::Cut(side, edge) => Some(lines_of_cut(side, edge)),
            ItemClip::Shape { .. } => None,
        });
        cuts.flatten().map(move |(kind, side)| {
            let line = DVec3::new(side.0.x, side.0.y, side.distance(page_corner));
            Cut {
                line: line.as_vec3().into(),
                kind: kind as u32,
            }
        })
    }

    fn clips(&self) -> impl Iterator<Item = Clip> {
        self.clips_and_cuts().filter_map(|clip| {
            let ItemClip::Shape {
                from_view,
                rect,
                radii,
            } = clip
            else {
                return None;
            };
            let base = self.base(from_view, *rect);
            Some(Clip {
                shape: rounded(rect.translated(-base), *radii),
                map: pixel_map(from_view, self.anchor, base),
            })
        })
    }

    /// A point of `shape` for the shader to count from: its corner, or in a large one the point
    /// nearest to the view.
    fn base(&self, from_view: &Homography, shape: Bounds) -> DVec2 {
        if shape.size().max_element() > NEAR
            && let Some(center) = from_view.map_point(Bounds::from(self.view).center())
        {
            center.max(shape.min).min(shape.max)
        } else {
            shape.min
        }
    }

    fn slanted(&self) -> Option<Slanted> {
        let Self { item, painted, .. } = self;
        let from_view = self.from_view.as_ref()?;
        let base = match item.outline {
            Some(outline) => self.base(from_view, outline),
            None => -painted.to_patch,
        };
        let mut slanted = Slanted {
            projection: Projection {
                map: pixel_map(from_view, self.anchor, base),
                to_patch: point(base + painted.to_patch),
                is_nearest: painted.nearest.into(),
            },
            outline: edges(item.outline.unwrap_or(EVERYWHERE).translated(-base)),
            range: edges(
                item.range
                    .unwrap_or(EVERYWHERE)
                    .translated(painted.to_patch),
            ),
            ..Slanted::default()
        };
        if self.features.contains(Features::PRESAMPLED) {
            slanted.projection.to_patch = point(self.anchor + painted.to_patch);
        } else if let Some(period) = item.period {
            // The shader wraps a position first, and only then moves it to the patch.
            slanted.projection.to_patch = point((base - period.min).rem_euclid(period.size()));
            slanted.period_corner = point(period.min + painted.to_patch);
            slanted.period_size = point(period.size());
        }
        Some(slanted)
    }

    fn pixels_of(&self, other: ViewRef) -> ViewPixels {
        let place = self.context.targets.place_of(other.view.index());
        let offset = place.offset - other.shift - self.to_page;
        ViewPixels {
            offset: [offset.x as i16, offset.y as i16],
            page: place.page as u16,
        }
    }
}

/// Adds `values` to a list, and tells where they are in it.
#[inline]
fn append<T>(list: &mut Vec<T>, values: impl Iterator<Item = T>) -> Range<u32> {
    let first = list.len() as u32;
    list.extend(values);
    first..list.len() as u32
}

/// The banks that a cut has, and then the cut itself.
fn lines_of_cut(side: HalfPlane, edge: CutEdge) -> impl Iterator<Item = (CutKind, HalfPlane)> {
    let (kind, line, banks) = match edge {
        CutEdge::Hard => (CutKind::Hard, side, Banks::NONE),
        CutEdge::Over(banks) => (CutKind::Over, side, banks),
        CutEdge::Under(banks) => (CutKind::Under, side.flipped(), banks),
    };
    let over = (banks.over != Banks::NONE.over).then_some((CutKind::BankOver, banks.over));
    let under = (banks.under != Banks::NONE.under).then_some((CutKind::BankUnder, banks.under));
    [over, under, Some((kind, line))].into_iter().flatten()
}

/// A pixel of the view for the shader to count from. It moves with the item, unless that is far
/// away.
fn anchor(item: &Item, view: PixelRect) -> DVec2 {
    let view_corner = Bounds::from(view).min;
    let Some(outline) = item.outline else {
        return view_corner;
    };
    let own_corner = Bounds::from(item.to_view.map_bounds(outline).round_out()).min;
    let is_near = (own_corner - view_corner).abs().max_element() < NEAR;
    if is_near { own_corner } else { view_corner }
}

fn has_records(features: Features, paint: PaintKind) -> bool {
    features.intersects(Features::RECORDED | Features::PLACED) || PaintKinds::RECORDED.has(paint)
}

fn features(context: &Context<'_>, item: &Item, piece: &Piece, painted: &Painted) -> Features {
    let mut features = painted.features;
    if item.range.is_some() || item.period.is_some() || painted.nearest {
        features |= Features::ADDRESSED | Features::GENERAL;
    }
    if item.to_view.to_scale_and_offset().is_none() {
        features |= Features::GENERAL;
    }
    if features.contains(Features::GENERAL) && item.outline.is_some() && !piece.replaces {
        features |= Features::OUTLINE;
    }

    let style = &item.style;
    features.set(Features::GRADIENT, style.gradient.is_some());
    features.set(Features::MATRICES, !style.matrices.is_empty());
    features.set(Features::MASK, style.mask.is_some());
    features.set(Features::LUMINANCE, style.is_luminance);
    features.set(Features::BLEND, style.backdrop.is_some());
    if piece.clipped {
        for clip in context.visible.clips.iter(style.clips) {
            features |= match clip {
                ItemClip::Cut(..) => Features::CUTS,
                ItemClip::Shape { .. } => Features::CLIPS,
            };
        }
    }
    features
}

/// How the shader mixes in this mode, unless blending hardware always does it.
fn mix(mode: BlendMode) -> Option<Mix> {
    Some(match mode {
        BlendMode::Multiply => Mix::Multiply,
        BlendMode::Screen => Mix::Screen,
        BlendMode::Exclusion => Mix::Exclusion,
        BlendMode::Overlay => Mix::Overlay,
        BlendMode::Darken => Mix::Darken,
        BlendMode::Lighten => Mix::Lighten,
        BlendMode::ColorDodge => Mix::ColorDodge,
        BlendMode::ColorBurn => Mix::ColorBurn,
        BlendMode::HardLight => Mix::HardLight,
        BlendMode::SoftLight => Mix::SoftLight,
        BlendMode::Difference => Mix::Difference,
        BlendMode::Hue => Mix::Hue,
        BlendMode::Saturation => Mix::Saturation,
        BlendMode::Color => Mix::Color,
        BlendMode::Luminosity => Mix::Luminosity,
        BlendMode::Copy => Mix::Copy,
        BlendMode::SourceIn => Mix::SourceIn,
        BlendMode::SourceOut => Mix::SourceOut,
        BlendMode::DestinationIn => Mix::DestinationIn,
        BlendMode::DestinationAtop => Mix::DestinationAtop,
        _ => return None,
    })
}
