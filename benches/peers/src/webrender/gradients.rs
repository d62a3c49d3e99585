//! Gradients as display items. WebRender has those of CSS.

use anyhow::{Result, bail, ensure};
use plyfold_geometry::Point;
use plyfold_player::Unsupported;
use plyfold_tree::{Gradient, GradientExtend, GradientShape};
use webrender::api::units::{LayoutPoint, LayoutSize, LayoutVector2D};
use webrender::api::{CommonItemProperties, DisplayListBuilder, ExtendMode, GradientStop};

use super::effects;
use crate::scene::full_stops;

const TRANSFORMED: Unsupported = Unsupported("transformed gradients");

/// Fills the item's clip. `offset` is where the layer's origin lies in the item's space.
pub(super) fn push(
    list: &mut DisplayListBuilder,
    item: &CommonItemProperties,
    offset: LayoutVector2D,
    gradient: &Gradient,
) -> Result<()> {
    let extend = match gradient.extend() {
        GradientExtend::Pad => ExtendMode::Clamp,
        GradientExtend::Repeat => ExtendMode::Repeat,
        _ => bail!(Unsupported("reflected gradients")),
    };
    let stop = |(offset, color)| GradientStop {
        offset,
        color: effects::color(color),
    };
    let stops = full_stops(gradient).map(stop).collect();
    let [scale_x, b, c, scale_y, x, y] = gradient.transform().to_affine().ok_or(TRANSFORMED)?;
    ensure!(
        b == 0.0 && c == 0.0 && scale_x > 0.0 && scale_y > 0.0,
        TRANSFORMED
    );
    let (area, no_gap) = (item.clip_rect, LayoutSize::zero());
    // A gradient's points count from the corner of what it fills.
    let point = |at: Point| {
        let in_layer = LayoutPoint::new((x + scale_x * at.x) as f32, (y + scale_y * at.y) as f32);
        in_layer + offset - area.min.to_vector()
    };
    match gradient.shape() {
        GradientShape::Linear { from, to } if scale_x == scale_y => {
            let linear = list.create_gradient(point(from), point(to), stops, extend);
            list.push_gradient(item, area, linear, area.size(), no_gap);
        }
        GradientShape::Radial { from, to } => {
            ensure!(
                from.center == to.center && from.radius == 0.0,
                Unsupported("gradients between two circles")
            );
            let radii = LayoutSize::new(scale_x as f32, scale_y as f32) * to.radius as f32;
            let radial = list.create_radial_gradient(point(to.center), radii, stops, extend);
            list.push_radial_gradient(item, area, radial, area.size(), no_gap);
        }
        GradientShape::Conic { center, degrees } if scale_x == scale_y => {
            let angle = degrees.rem_euclid(360.0).to_radians() as f32;
            let conic = list.create_conic_gradient(point(center), angle, stops, extend);
            list.push_conic_gradient(item, area, conic, area.size(), no_gap);
        }
        _ => bail!(TRANSFORMED),
    }
    Ok(())
}
