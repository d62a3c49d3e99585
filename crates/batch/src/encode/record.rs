//! The records of an item: what one instance cannot hold. `plyfold_shaders::records` describes
//! them.

use plyfold_cull::{Item, ItemClip, Paint, Piece, ViewRef, grid};
use plyfold_geometry::glam::{DMat3, DVec2, DVec3};
use plyfold_geometry::{Bounds, Homography, PixelRect, PixelVector};
use plyfold_shaders::records::{
    Clip, ColorMatrix, Cut, Header, Mix, PixelMap, Projection, Slanted,
};
use plyfold_shaders::{Features, PaintKind, PaintKinds, Record, Row};
use plyfold_tree::BlendMode;

use super::context::Context;
use super::narrow::{edges, point};
use super::paint::Painted;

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
}

/// Where the pixels of another view are, for an item that reads them one to one.
#[derive(Default)]
struct Reach {
    offset: [i16; 2],
    page: u8,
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
        Self {
            context,
            item,
            piece,
            painted,
            features,
            from_view: is_general.then(|| item.to_view.inverse()).flatten(),
            to_page: context.targets.place_of(view).offset,
            view: context.visible.views[view].rect,
        }
    }

    pub(super) fn has_records(&self) -> bool {
        self.features.intersects(Features::RECORDED) || PaintKinds::RECORDED.has(self.painted.kind)
    }

    /// Replaces `rows` by its records, unless the item has no area.
    pub(super) fn write_records(&self, paint_rows: &[Row], rows: &mut Vec<Row>) -> Option<()> {
        let style = &self.item.style;
        let anchor = self.anchor();
        rows.clear();
        // The header counts what follows, so it is written last.
        rows.resize(Header::ROWS, Row::default());
        // The vertex shader works out the map of each sprite of a chunk.
        if self.features.contains(Features::GENERAL) && !self.features.contains(Features::PLACED) {
            self.slanted(anchor)?.push_to(rows);
        }
        rows.extend_from_slice(paint_rows);

        let first_effect_row = rows.len() as u32;
        let matrix_count = self.push_matrices(rows);
        let cut_count = self.push_cuts(anchor, rows);
        let clip_count = self.push_clips(anchor, rows);

        let mask = self.reach(style.mask);
        let backdrop = self.reach(style.backdrop);
        let header = Header {
            anchor: point(anchor + grid::offset(self.to_page)),
            opacity: style.opacity,
            first_effect_row,
            mask_offset: mask.offset,
            backdrop_offset: backdrop.offset,
            mask_page: mask.page,
            backdrop_page: backdrop.page,
            mix: mix(style.blend).map_or(0, |mix| mix as u8),
            matrix_count,
            cut_count,
            clip_count,
        };
        header.write_to(rows);
        Some(())
    }

    fn push_matrices(&self, rows: &mut Vec<Row>) -> u8 {
        let matrices = self.item.style.matrices;
        for matrix in self.context.visible.matrices.iter(matrices) {
            let [columns @ .., offset] = matrix.columns().map(<[f32; 4]>::from);
            ColorMatrix { columns, offset }.push_to(rows);
        }
        matrices.len() as u8
    }

    /// The item's clips and cuts, if an edge of any may cross this piece.
    fn clips(&self) -> impl Iterator<Item = &ItemClip> {
        let all = self.context.visible.clips.iter(self.item.style.clips);
        all.take_while(|_| self.piece.clipped)
    }

    fn push_cuts(&self, anchor: DVec2, rows: &mut Vec<Row>) -> u16 {
        let mut count = 0;
        for clip in self.clips() {
            if let ItemClip::Cut(side) = clip {
                let line = DVec3::new(side.0.x, side.0.y, side.distance(anchor));
                let line = line.as_vec3().into();
                Cut { line }.push_to(rows);
                count += 1;
            }
        }
        count
    }

    fn push_clips(&self, anchor: DVec2, rows: &mut Vec<Row>) -> u16 {
        let mut count = 0;
        for clip in self.clips() {
            if let ItemClip::Shape {
                from_view,
                rect,
                radii,
            } = clip
            {
                let [top_left, top_right, bottom_right, bottom_left] = radii.map(point);
                let base = self.base(from_view, *rect);
                let clip = Clip {
                    rect: edges(rect.translated(-base)),
                    top_radii: bytemuck::cast([top_left, top_right]),
                    bottom_radii: bytemuck::cast([bottom_left, bottom_right]),
                    map: pixel_map(from_view, anchor, base),
                };
                clip.push_to(rows);
                count += 1;
            }
        }
        count
    }

    /// A pixel of the view for the shader to count from. It moves with the item, unless that is far
    /// away.
    fn anchor(&self) -> DVec2 {
        let view_corner = Bounds::from(self.view).min;
        let Some(outline) = self.item.outline else {
            return view_corner;
        };
        let own_corner = Bounds::from(self.item.to_view.map_bounds(outline).round_out()).min;
        let is_near = (own_corner - view_corner).abs().max_element() < NEAR;
        if is_near { own_corner } else { view_corner }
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

    fn slanted(&self, anchor: DVec2) -> Option<Slanted> {
        let Self { item, painted, .. } = self;
        let from_view = self.from_view.as_ref()?;
        let base = match item.outline {
            Some(outline) => self.base(from_view, outline),
            None => -painted.to_patch,
        };
        let mut slanted = Slanted {
            projection: Projection {
                map: pixel_map(from_view, anchor, base),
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
        if let Some(period) = item.period {
            // The shader wraps a position first, and only then moves it to the patch.
            slanted.projection.to_patch = point((base - period.min).rem_euclid(period.size()));
            slanted.period_corner = point(period.min + painted.to_patch);
            slanted.period_size = point(period.size());
        }
        Some(slanted)
    }

    fn reach(&self, other: Option<ViewRef>) -> Reach {
        let Some(other) = other else {
            return Reach::default();
        };
        let place = self.context.targets.place_of(other.view.index());
        let offset = place.offset - other.shift - self.to_page;
        Reach {
            offset: [offset.x as i16, offset.y as i16],
            page: place.page as u8,
        }
    }
}

fn features(context: &Context<'_>, item: &Item, piece: &Piece, painted: &Painted) -> Features {
    let mut features = painted.features;
    if item.range.is_some() || item.period.is_some() || painted.nearest {
        features |= Features::ADDRESSED | Features::GENERAL;
    }
    // A triangle's corners are mapped on the CPU.
    let is_upright =
        item.to_view.to_scale_and_offset().is_some() || matches!(item.paint, Paint::Coverage(..));
    // Only a projective map tells the shader which level to read.
    let is_mipmapped = matches!(painted.kind, PaintKind::Mipmap | PaintKind::AlphaMipmap);
    if !is_upright || is_mipmapped {
        features |= Features::GENERAL;
    }
    if features.contains(Features::GENERAL) && item.outline.is_some() && !piece.replaces {
        features |= Features::OUTLINE;
    }

    let style = &item.style;
    features.set(Features::MATRICES, !style.matrices.is_empty());
    features.set(Features::MASK, style.mask.is_some());
    features.set(Features::BLEND, style.backdrop.is_some());
    if piece.clipped {
        for clip in context.visible.clips.iter(style.clips) {
            features |= match clip {
                ItemClip::Cut(_) => Features::CUTS,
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
        _ => return None,
    })
}

/// The map from pixels, counted from `anchor`, to positions counted from `base`.
fn pixel_map(from_view: &Homography, anchor: DVec2, base: DVec2) -> PixelMap {
    let matrix = from_view.matrix();
    let from_base = |column: DVec3| column - (base * column.z).extend(0.0);
    let map = DMat3::from_cols(
        from_base(matrix.x_axis),
        from_base(matrix.y_axis),
        from_base(*matrix * anchor.extend(1.0)),
    );
    // Any multiple is the same map, and this one keeps the divisor within the range of `f32`.
    let scale = map.row(2).abs().max_element().recip();
    let [x, y, w] = [0, 1, 2].map(|row| (map.row(row) * scale).as_vec3().into());
    PixelMap { x, y, w }
}
