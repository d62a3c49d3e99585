//! The constants of an item that one instance cannot hold.

use plyfold_cull::grid;
use plyfold_cull::{Item, ItemClip, Paint, Piece, ViewRef};
use plyfold_geometry::glam::{DMat3, DVec2, DVec3};
use plyfold_geometry::{Bounds, Homography, PixelRect, PixelVector};
use plyfold_shaders::Features;
use plyfold_tree::BlendMode;

use super::paint::Painted;
use super::{Context, Row, corners, floats, pair, signed_pair};

/// Up to this distance from an origin, `f32` is exact enough.
const NEAR: f64 = 4096.0;
/// Stands for a range without end.
const EVERYWHERE: Bounds = Bounds {
    min: DVec2::splat(-1e30),
    max: DVec2::splat(1e30),
};

pub(super) struct Record<'a> {
    pub(super) features: Features,
    pub(super) context: &'a Context<'a>,
    pub(super) item: &'a Item,
    pub(super) painted: &'a Painted,
    /// Maps the view into the item's space, on the general path.
    pub(super) from_view: Option<Homography>,
    view: PixelRect,
    /// From the view to its page.
    pub(super) offset: PixelVector,
}

impl<'a> Record<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        item: &'a Item,
        piece: &Piece,
        view: usize,
        painted: &'a Painted,
    ) -> Self {
        let (style, mut features) = (&item.style, painted.features);
        if item.range.is_some() || item.period.is_some() || painted.nearest {
            features |= Features::ADDRESSED | Features::GENERAL;
        }
        let is_upright = item.to_view.to_scale_and_offset().is_some()
            || matches!(item.paint, Paint::Coverage(..));
        if !is_upright || features.contains(Features::MIPMAP) {
            features |= Features::GENERAL;
        }
        if features.contains(Features::GENERAL) && item.outline.is_some() && !piece.replaces {
            features |= Features::OUTLINE;
        }
        features.set(Features::MATRICES, !style.matrices.is_empty());
        features.set(Features::MASK, style.mask.is_some());
        features.set(Features::BLEND, style.backdrop.is_some());
        for clip in context
            .visible
            .clips
            .iter(style.clips)
            .filter(|_| piece.clipped)
        {
            features |= if let ItemClip::Cut(_) = clip {
                Features::CUTS
            } else {
                Features::CLIPS
            };
        }
        let (offset, view) = (
            context.targets.place_of(view).offset,
            context.visible.views[view].rect,
        );
        let from_view = if features.contains(Features::GENERAL) {
            item.to_view.inverse()
        } else {
            None
        };
        Self {
            features,
            context,
            item,
            painted,
            from_view,
            view,
            offset,
        }
    }

    /// Fills `rows`, unless the item has no area.
    pub(super) fn write(&self, paint_rows: &[Row], rows: &mut Vec<Row>) -> Option<()> {
        let (visible, style, anchor) = (self.context.visible, &self.item.style, self.anchor());
        rows.clear();
        rows.extend([Row::default(); 2]);
        if self.features.contains(Features::GENERAL) {
            rows.extend(self.general_rows(anchor)?);
        }
        rows.extend(paint_rows);

        let tail = rows.len();
        rows.extend(
            visible
                .matrices
                .iter(style.matrices)
                .flat_map(|matrix| matrix.columns())
                .map(|column| floats(column.into())),
        );
        let is_clipped = self.features.intersects(Features::CUTS | Features::CLIPS);
        let (clips, mut cuts, mut shapes) = (
            || visible.clips.iter(style.clips).filter(|_| is_clipped),
            0,
            0,
        );
        for clip in clips() {
            if let ItemClip::Cut(side) = clip {
                rows.push(floats([
                    side.0.x as f32,
                    side.0.y as f32,
                    side.distance(anchor) as f32,
                    0.0,
                ]));
                cuts += 1;
            }
        }
        for clip in clips() {
            if let ItemClip::Shape {
                from_view,
                rect,
                radii: [top_left, top_right, bottom_right, bottom_left],
            } = *clip
            {
                let base = self.base(&from_view, rect);
                rows.extend(map_rows(&from_view, anchor, base, DVec3::ZERO));
                rows.extend(
                    [
                        corners(rect.translated(-base)),
                        pair(top_left, top_right),
                        pair(bottom_left, bottom_right),
                    ]
                    .map(floats),
                );
                shapes += 1;
            }
        }

        let [(mask, mask_page), (backdrop, backdrop_page)] =
            [style.mask, style.backdrop].map(|view| self.reach(view));
        let mode = BlendMode::NAMED
            .iter()
            .position(|&(_, mode)| mode == style.blend)
            .unwrap_or(0) as u32;
        let [x, y] = (anchor + grid::offset(self.offset))
            .as_vec2()
            .to_array()
            .map(f32::to_bits);
        rows[0] = [
            style.opacity.to_bits(),
            style.matrices.len() as u32 | cuts << 8 | shapes << 20,
            mask,
            backdrop,
        ];
        rows[1] = [
            x,
            y,
            mask_page | backdrop_page << 8 | mode << 16,
            tail as u32,
        ];
        Some(())
    }

    /// A pixel of the view for the shader to count from. It moves with the item, unless that is far
    /// away.
    fn anchor(&self) -> DVec2 {
        let view = Bounds::from(self.view);
        let own = self
            .item
            .outline
            .map(|outline| Bounds::from(self.item.to_view.map_bounds(outline).round_out()).min);
        own.filter(|&own| (own - view.min).abs().max_element() < NEAR)
            .unwrap_or(view.min)
    }

    /// A point of `shape` for the shader to count from: its corner, or in a large one the point
    /// nearest to the view.
    fn base(&self, from_view: &Homography, shape: Bounds) -> DVec2 {
        let center = (shape.size().max_element() > NEAR)
            .then(|| from_view.map_point(Bounds::from(self.view).center()));
        center
            .flatten()
            .map_or(shape.min, |center| center.max(shape.min).min(shape.max))
    }

    fn general_rows(&self, anchor: DVec2) -> Option<[Row; 6]> {
        let Self { item, painted, .. } = self;
        let from_view = self.from_view.as_ref()?;
        let base = item
            .outline
            .map_or(-painted.to_patch, |outline| self.base(from_view, outline));
        let (phase, period) = match item.period {
            Some(period) => (
                (base - period.min).rem_euclid(period.size()),
                pair(period.min + painted.to_patch, period.size()),
            ),
            None => (base + painted.to_patch, [0.0; 4]),
        };
        let [x, y, w] = map_rows(
            from_view,
            anchor,
            base,
            phase.extend(f64::from(u8::from(painted.nearest))),
        );
        let outline = item.outline.unwrap_or(EVERYWHERE).translated(-base);
        let range = item
            .range
            .unwrap_or(EVERYWHERE)
            .translated(painted.to_patch);
        Some([
            x,
            y,
            w,
            floats(corners(outline)),
            floats(corners(range)),
            floats(period),
        ])
    }

    /// The offset from a pixel of the target to the same pixel of another view, and that view's
    /// page.
    fn reach(&self, other: Option<ViewRef>) -> (u32, u32) {
        other.map_or((0, 0), |other| {
            let place = self.context.targets.place_of(other.view.index());
            (
                signed_pair((place.offset - other.shift - self.offset).to_array()),
                place.page,
            )
        })
    }
}

/// The rows of the map from pixels, counted from `anchor`, to positions counted from `base`; each
/// ends with one of `extras`.
fn map_rows(from_view: &Homography, anchor: DVec2, base: DVec2, extras: DVec3) -> [Row; 3] {
    let (columns, from_base) = (from_view.matrix(), |column: DVec3| {
        column - (base * column.z).extend(0.0)
    });
    let map = DMat3::from_cols(
        from_base(columns.x_axis),
        from_base(columns.y_axis),
        from_base(*columns * anchor.extend(1.0)),
    );
    let scale = map.row(2).abs().max_element().recip();
    [0, 1, 2].map(|row| {
        floats(
            (map.row(row) * scale)
                .extend(extras[row])
                .as_vec4()
                .to_array(),
        )
    })
}
