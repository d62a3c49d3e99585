// The steps of a blur, and the shadow of a rounded rectangle.

fn blur_step(at: vec2f, bounds: vec4f, page: u32, kernel: BlurStep) -> vec4f {
    let mirror = kernel.is_mirrored != 0u;
    let is_mean = kernel.radius == 0.0;
    let falloff = -0.5 / (kernel.sigma * kernel.sigma);

    // One bilinear tap stands for two pixels. The middle pixel is shared by the two sides.
    var sum = vec4(0.0);
    var total = 0.0;
    for (var near = 0.0; near <= select(kernel.radius, 2.0, is_mean); near += 2.0) {
        let distances = vec2(near, near + 1.0);
        let shares = vec2(select(1.0, 0.5, near == 0.0), f32(near < kernel.radius));
        let weights = exp(distances * distances * falloff) * shares;
        let weight = select(max(weights.x + weights.y, 1e-30), 1.0, is_mean);
        let offset = kernel.stride * select(vec2(near + weights.y / weight), vec2(1.0, near - 1.0), is_mean);
        sum += (blur_tap(at - offset, bounds, page, mirror) + blur_tap(at + offset, bounds, page, mirror)) * weight;
        total += 2.0 * weight;
    }
    return sum / total;
}

fn blur_tap(at: vec2f, centers: vec4f, page: u32, mirror: bool) -> vec4f {
    let corner = centers.xy - 0.5;
    let size = centers.zw + 0.5 - corner;
    let mirrored = corner + size * (1.0 - abs(2.0 * fract((at - corner) / (2.0 * size)) - 1.0));
    let inside = clamp(select(at, mirrored, mirror), centers.xy, centers.zw);
    let fade = saturate(1.0 - abs(at - inside));
    return read_view(inside, page) * select(fade.x * fade.y, 1.0, mirror);
}

// The share of a standard normal distribution below each `z`, to within 2e-4.
fn normal_cdf(z: vec4f) -> vec4f {
    let bounded = clamp(z, vec4(-6.0), vec4(6.0));
    return 1.0 / (1.0 + exp(-bounded * (1.5976 + 0.070566 * bounded * bounded)));
}

fn share_of_arc(from_corner: vec4f, radius: vec4f, sigma: f32) -> vec4f {
    let level_part = sqrt(radius) * 0.8;
    let share = saturate(0.5 + (radius - level_part - from_corner) / (2.5 * sigma + level_part));
    return share * saturate(radius / (2.0 * sigma));
}

// How far a quarter circle of radius 1 is from the side of its square, at this depth below the top.
fn arc_inset(depth: vec4f) -> vec4f {
    return 1.0 - sqrt(saturate(depth * (2.0 - depth)));
}

const SHADOW_SLICES = 6.0;

// `at` is from the centre.
fn blurred_rounded_rect(at: vec2f, shadow: Shadow) -> f32 {
    return blurred_at_depths(vec4(shadow.half_size + at, shadow.half_size - at), shadow);
}

// The same at a point that lies so far inside each of the `edges`. The lanes of most vectors are
// the four sides, or the four corners.
fn blurred_at_depths(edges: vec4f, shadow: Shadow) -> f32 {
    let radius_x = vec4(shadow.top_radii.xz, shadow.bottom_radii.xz);
    let radius_y = vec4(shadow.top_radii.yw, shadow.bottom_radii.yw);

    // What holds for a straight side fades out where an arc has left it by about half a pixel.
    let beside_x = share_of_arc(edges.xzxz, radius_x, shadow.arc_sigma.x);
    let beside_y = share_of_arc(edges.yyww, radius_y, shadow.arc_sigma.y);
    let in_arc = saturate(vec4(beside_y.xy + beside_y.zw, beside_x.xz + beside_x.yw).xzyw);
    let sigma = mix(shadow.side_sigmas, shadow.arc_sigma.xyxy, in_arc);
    let depths = edges - shadow.side_insets * (1.0 - in_arc);
    let inside = normal_cdf(depths / sigma);
    let overlap = saturate(inside.xy + inside.zw - 1.0);

    // What rounding takes from the corners, slice by slice near the pixel.
    let x = depths.xzxz;
    let y = depths.yyww;
    let sigma_x = sigma.xzxz;
    let sigma_y = sigma.yyww;
    let start = clamp(y - 3.0 * sigma_y, vec4(0.0), radius_y);
    let end = clamp(y + 3.0 * sigma_y, vec4(0.0), radius_y);
    var taken = vec4(0.0);
    if any(select(vec4(false), end > start, x - 3.0 * sigma_x < radius_x)) {
        // Even steps of the root, so that slices are thin where the curve runs along the edge.
        let safe_y = max(radius_y, vec4(1e-6));
        let first = sqrt(start / safe_y);
        let step = (sqrt(end / safe_y) - first) / SHADOW_SLICES;
        let outside = normal_cdf(-x / sigma_x);
        var above = normal_cdf((start - y) / sigma_y);
        for (var slice = 0.0; slice < SHADOW_SLICES; slice += 1.0) {
            let near = first + step * slice;
            let upper = near * near;
            let lower = (near + step) * (near + step);
            let middle = (upper + lower) / 2.0;
            // The arc leans across the slice, and the Gaussian weighs one end of it more.
            let lean = radius_x * (arc_inset(lower) - arc_inset(upper));
            let tilt = (y - middle * radius_y) * (lower - upper) * radius_y / (12.0 * sigma_y * sigma_y);
            let inset = radius_x * (arc_inset(upper) + 4.0 * arc_inset(middle) + arc_inset(lower)) / 6.0 + lean * tilt;
            let below = normal_cdf((lower * radius_y - y) / sigma_y);
            let beside = normal_cdf((inset - x) * inverseSqrt(sigma_x * sigma_x + lean * lean / 12.0));
            taken += (below - above) * (beside - outside);
            above = below;
        }
    }
    return saturate(overlap.x * overlap.y - dot(taken, vec4(1.0)));
}
