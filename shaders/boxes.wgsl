// The boxes of CSS, and their shadows.

// Fill and border are one paint, and share out each pixel by their areas. Drawn one over the other,
// the fill would show as a fringe around the border.
fn styled_box(pixel: vec2f, box: StyledBox, brush: vec4f) -> vec4f {
    let local = project(pixel, box.map);
    let outer = rounded_coverage(local, box.map, box.outer);
    let inner = min(rounded_coverage(local, box.map, box.inner), outer);
    let border = border_color(local, box) * (outer - inner);
    return border + box.fill * brush * (outer - border.a);
}

// A side of a border, as seen from one of its corners.
struct SideAtCorner {
    color: vec4f,
    period: f32,
    is_dotted: bool,
}

// A point, as seen from a corner. In each vector x is about the upright side there, and y about the
// level one.
struct FromCorner {
    depth: vec2f,
    widths: vec2f,
    radii: vec2f,
}

// `is_near` tells whether the corner is on the left, and whether at the top.
fn from_corner(at: vec2f, box: StyledBox, is_near: vec2<bool>) -> FromCorner {
    let outer = box.outer.rect;
    let inner = box.inner.rect;
    let radii_of_side = select(box.outer.bottom_radii, box.outer.top_radii, is_near.y);
    return FromCorner(
        select(outer.zw - at, at - outer.xy, is_near),
        select(outer.zw - inner.zw, inner.xy - outer.xy, is_near),
        select(radii_of_side.zw, radii_of_side.xy, is_near.x),
    );
}

// Only the nearest corner matters, and the two sides that meet there.
fn border_color(local: Local, box: StyledBox) -> vec4f {
    let is_near = local.at < (box.inner.rect.xy + box.inner.rect.zw) / 2.0;
    let corner = from_corner(local.at, box, is_near);
    let periods = select(box.periods.zw, box.periods.xy, is_near);
    let is_dotted = select(box.is_dotted.zw, box.is_dotted.xy, is_near) != vec2(0u);
    let upright = SideAtCorner(select(box.colors[2], box.colors[0], is_near.x), periods.x, is_dotted.x);
    let level = SideAtCorner(select(box.colors[3], box.colors[1], is_near.y), periods.y, is_dotted.y);

    // But marks follow the arc at the other end of their side, where that reaches past the middle.
    var beside = from_corner(local.at, box, vec2(!is_near.x, is_near.y));
    var opposite = from_corner(local.at, box, vec2(is_near.x, !is_near.y));
    if beside.depth.x >= beside.radii.x {
        beside = corner;
    }
    if opposite.depth.y >= opposite.radii.y {
        opposite = corner;
    }
    let pixel_size = units_in_a_pixel(local);
    let of_upright = marked(upright, opposite.depth.yx, opposite.widths.yx, opposite.radii.yx, pixel_size.y);
    let of_level = marked(level, beside.depth, beside.widths, beside.radii, pixel_size.x);

    // The mitre runs from the outer corner through the inner one.
    let widths = corner.widths;
    let normal = vec2(widths.y, -widths.x);
    let in_local = normal * select(vec2(-1.0), vec2(1.0), is_near);
    let per_pixel = length(vec2(dot(in_local, local.across), dot(in_local, local.down)));
    let across_mitre = saturate(0.5 + dot(corner.depth, normal) / max(per_pixel, 1e-20));
    let share = select(f32(widths.y > 0.0), across_mitre, all(widths > vec2(0.0)));
    return mix(of_upright, of_level, share);
}

// The colour of a side that runs along x, with its dashes or dots.
fn marked(side: SideAtCorner, depth: vec2f, widths: vec2f, outer_radii: vec2f, pixel_size: f32) -> vec4f {
    if side.period == 0.0 {
        return side.color;
    }
    // The line along the middle of the border.
    let is_rounded = all(outer_radii > widths);
    let radii = select(vec2(0.0), outer_radii - widths / 2.0, is_rounded);
    let mean_radius = (radii.x + radii.y) / 2.0;
    let from_center = depth - widths / 2.0 - radii;
    var along = PI / 4.0 * mean_radius + from_center.x;
    var across = depth.y - widths.y / 2.0;
    if is_rounded && all(from_center < vec2(0.0)) {
        let on_circle = -from_center / radii;
        along = (PI / 4.0 - atan2(on_circle.x, on_circle.y)) * mean_radius;
        across = length(from_center) * (1.0 - 1.0 / length(on_circle));
    }
    let from_mark = abs(along - side.period * round(along / side.period));
    let in_dot = widths.y / 2.0 - length(vec2(from_mark, across));
    let in_dash = side.period / 3.0 - from_mark;
    let in_mark = saturate(0.5 + select(in_dash, in_dot, side.is_dotted) / pixel_size);
    // Marks that are closer than two pixels would alias, so they fade to their mean.
    let mean = select(2.0 / 3.0, PI / 8.0, side.is_dotted);
    return side.color * mix(mean, in_mark, saturate(side.period / pixel_size - 1.0));
}

fn box_shadow(pixel: vec2f, shadow: BoxShadow) -> f32 {
    let local = project(pixel, shadow.map);
    let shape = shadow.shape;
    let pixel_size = units_in_a_pixel(local);
    // A pixel blurs too. A Gaussian stands for that well unless there is hardly any other blur.
    let sigma = sqrt(shadow.sigma * shadow.sigma + pixel_size * pixel_size / 12.0);
    let depths = vec4(local.at - shape.rect.xy, shape.rect.zw - local.at);
    let blur = Shadow(vec2(0.0), sigma, sigma.xyxy, vec4(0.0), shape.top_radii, shape.bottom_radii);
    let in_pixels = shadow.sigma / pixel_size;
    let softness = smoothstep(0.1, 0.5, max(in_pixels.x, in_pixels.y));
    let cover = mix(rounded_coverage(local, shadow.map, shape), blurred_at_depths(depths, blur), softness);

    let in_box = rounded_coverage(local, shadow.map, shadow.edge);
    let outside = cover * select(1.0, 1.0 - in_box, shadow.place == SHADOW_OUTSIDE);
    return select(outside, (1.0 - cover) * in_box, shadow.place == SHADOW_INSET) * f32(local.in_front);
}
