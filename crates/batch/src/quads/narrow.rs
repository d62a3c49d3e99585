//! Geometry and colours in the narrow numbers that the GPU takes.

use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::glam::{DMat3, DVec2, DVec3};
use plyfold_geometry::{Bounds, Color, Homography};
use plyfold_shaders::Unorm16;
use plyfold_shaders::records::{PixelMap, Rounded};

pub(super) fn point(point: DVec2) -> [f32; 2] {
    point.as_vec2().into()
}

/// Left, top, right and bottom.
pub(super) fn edges(bounds: Bounds) -> [f32; 4] {
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|edge| edge as f32)
}

/// The same, of pixels or texels on a page.
pub(super) fn whole_edges<Space>(rect: Box2D<i32, Space>) -> [i16; 4] {
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(|edge| edge as i16)
}

/// `radii` go clockwise from the top left.
pub(super) fn rounded(rect: Bounds, radii: [DVec2; 4]) -> Rounded {
    let [top_left, top_right, bottom_right, bottom_left] = radii.map(point);
    Rounded {
        rect: edges(rect),
        top_radii: bytemuck::cast([top_left, top_right]),
        bottom_radii: bytemuck::cast([bottom_left, bottom_right]),
    }
}

/// Premultiplied.
pub(super) fn color(color: Color) -> [Unorm16; 4] {
    color.premultiplied().to_array().map(Unorm16::new)
}

/// The map from pixels, counted from `anchor`, to positions counted from `base`.
pub(super) fn pixel_map(from_view: &Homography, anchor: DVec2, base: DVec2) -> PixelMap {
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
