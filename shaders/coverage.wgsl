// How much of a pixel a shape covers.

fn upright_rect_coverage(pixel: vec2f, rect: vec4f) -> f32 {
    let overlap = saturate(min(rect.zw - pixel, vec2(0.5)) - max(rect.xy - pixel, vec2(-0.5)));
    return overlap.x * overlap.y;
}

// For each edge of a rectangle, what turns an undivided depth inside it into pixels. The rate at the pixel itself
// would not do: it grows so fast toward a plane's horizon that every edge would seem near there.
fn edge_scales(map: PixelMap, rect: vec4f) -> vec4f {
    let across = vec2(map.x.x, map.y.x).xyxy - rect * map.w.x;
    let down = vec2(map.x.y, map.y.y).xyxy - rect * map.w.y;
    return inverseSqrt(max(across * across + down * down, vec4(1e-30)));
}

// Exact for a rectangle that is upright on the screen; else each edge fades over one pixel along its normal.
fn slanted_rect_coverage(local: Local, rect: vec4f, scales: vec4f) -> f32 {
    let edges = rect * local.undivided.z;
    let inside = saturate(vec4(local.undivided.xy - edges.xy, edges.zw - local.undivided.xy) * scales + 0.5);
    let overlap = saturate(inside.xy + inside.zw - 1.0);
    return overlap.x * overlap.y;
}

// `outward` is the corner's diagonal, with components of 1 or -1.
fn corner_coverage(local: Local, corner: vec2f, outward: vec2f, radii: vec2f) -> f32 {
    let safe_radii = max(radii, vec2(1e-6));
    let on_unit_circle = ((local.at - corner) * outward + radii) / safe_radii;
    let distance = length(on_unit_circle);
    let gradient = on_unit_circle * outward / (safe_radii * max(distance, 1e-6));
    let per_pixel = length(vec2(dot(gradient, local.across), dot(gradient, local.down)));
    let in_corner = all(on_unit_circle > vec2(0.0)) && radii.x > 0.0;
    return select(1.0, saturate(0.5 + (1.0 - distance) / max(per_pixel, 1e-20)), in_corner);
}

fn clip_coverage(pixel: vec2f, clip: Clip) -> f32 {
    return rounded_coverage(project(pixel, clip.map), clip.map, clip.shape);
}

// `local` is where `map` takes the pixel.
fn rounded_coverage(local: Local, map: PixelMap, shape: Rounded) -> f32 {
    let rect = shape.rect;
    let edges = slanted_rect_coverage(local, rect, edge_scales(map, rect));
    let top = side_coverage(local, rect.xz, rect.y, -1.0, shape.top_radii);
    let bottom = side_coverage(local, rect.xz, rect.w, 1.0, shape.bottom_radii);
    return select(0.0, min(edges, min(top, bottom)), local.in_front);
}

// The two corners of one side never overlap, so only one matters.
fn side_coverage(local: Local, ends: vec2f, y: f32, outward_y: f32, radii: vec4f) -> f32 {
    let is_left = local.at.x < ends.x + radii.x;
    let corner = vec2(select(ends.y, ends.x, is_left), y);
    let outward = vec2(select(1.0, -1.0, is_left), outward_y);
    return corner_coverage(local, corner, outward, select(radii.zw, radii.xy, is_left));
}

// A pixel whose centre is on the line goes to just one of its sides.
fn hard_cut_coverage(line: vec3f, distance: f32) -> f32 {
    let takes_ties = select(line.y, line.x, line.x != 0.0) > 0.0;
    return f32(distance > 0.0 || (distance == 0.0 && takes_ties));
}

// Where two planes cross, one is drawn in two parts: under the other plane, and over it. On the
// line, the part over it has the share `over` of the item's `alpha`, and lets 1 - alpha * over
// through. The part under it is made stronger by just that. So the pixel is the exact mix of both
// orders, and where the other plane is clear, the two parts leave no seam.
//
// `banks` tells how far both planes reach from the pixel's centre, across the line in each direction.
fn soft_cut_coverage(distance: f32, banks: vec2f, is_under: bool, alpha: f32) -> f32 {
    let reach = clamp(banks, vec2(-0.5), vec2(0.5));
    let over = saturate((reach.x + distance) / max(reach.x + reach.y, 1e-3));
    let under = (1.0 - over) / max(1.0 - saturate(alpha) * over, 1e-6);
    return select(over, under, is_under);
}

// The mean of a value that runs evenly between two ends, but is held between 0 and 1.
fn mean_within_unit(ends: vec2f) -> f32 {
    let low = min(ends.x, ends.y);
    let high = max(ends.x, ends.y);
    let inside = saturate(vec2(low, high));
    let integral = (inside.y - inside.x) * (inside.x + inside.y) / 2.0 + max(high - max(low, 1.0), 0.0);
    return select(inside.x, integral / (high - low), high - low > 1e-4);
}
