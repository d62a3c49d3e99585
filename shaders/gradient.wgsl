// Gradients: from a pixel to an offset, and from there to a colour.

const PI = 3.14159265;
// Puts an offset that lies exactly on a hard edge clearly past it.
const OFFSET_TIE_BREAK = 4e-6;

struct GradientSample {
    color: vec4f,
    // 0 if the offset belongs to another item, which has other stops of the same gradient.
    share: f32,
}

struct Offset {
    value: f32,
    // Two circles may leave a part of the plane without one.
    exists: bool,
}

// `row` is that of the `Gradient`, which its stops follow.
fn sample_gradient(pixel: vec2f, row: u32) -> GradientSample {
    let gradient = load_gradient(row);
    let local = project(pixel, gradient.map);
    let found = offset_at(local.at, gradient);
    // In a long gradient that would be whole pixels.
    let tie_break = min(OFFSET_TIE_BREAK, units_in_a_pixel(local).x / 64.0);
    let offset = extended(found.value + tie_break, gradient.extend);
    let grain = dither(vec2i(floor(pixel)) + gradient.dither_phase);
    let color = mix_stops(offset, row + GRADIENT_ROWS, gradient.stop_count, grain);
    let is_own = offset >= gradient.range.x && offset < gradient.range.y;
    return GradientSample(select(vec4(0.0), color, found.exists), f32(is_own));
}

fn offset_at(at: vec2f, gradient: Gradient) -> Offset {
    switch gradient.kind {
        case GRADIENT_RADIAL: { return offset_between_circles(at, gradient.travel, gradient.radius, gradient.growth); }
        case GRADIENT_CONIC: { return Offset(turns_from_up(at), true); }
        default: { return Offset(at.x, true); }
    }
}

fn turns_from_up(at: vec2f) -> f32 {
    // `atan2` need not give anything useful on its axes.
    let safe = select(at, vec2(1e-12, -1e-9), at == vec2(0.0));
    return fract(atan2(safe.x, -safe.y) / (2.0 * PI) + OFFSET_TIE_BREAK);
}

// The circle of offset t has its centre at t * travel, and the radius `radius` + t * growth. That
// `at` lies on it is a quadratic equation: a t^2 - 2 b t + c = 0.
fn offset_between_circles(at: vec2f, travel: vec2f, radius: f32, growth: f32) -> Offset {
    let a = dot(travel, travel) - growth * growth;
    let b = dot(at, travel) + radius * growth;
    let c = dot(at, at) - radius * radius;
    let discriminant = b * b - a * c;
    // This form of the two roots loses no digits as `a` nears zero.
    let q = b + select(-1.0, 1.0, b >= 0.0) * sqrt(max(discriminant, 0.0));
    let roots = vec2(q / away_from_zero(a), c / away_from_zero(q));
    let low = min(roots.x, roots.y);
    let high = max(roots.x, roots.y);
    if a < -1e-6 {
        // One circle is inside the other, so every point is on just one.
        return Offset(select(low, high, growth > 0.0), true);
    }
    let takes_high = radius + high * growth >= 0.0 && high < 1e9;
    let takes_low = radius + low * growth >= 0.0 && low > -1e9;
    return Offset(select(low, high, takes_high), discriminant >= 0.0 && (takes_high || takes_low));
}

fn away_from_zero(value: f32) -> f32 {
    return select(value, 1e-20, abs(value) < 1e-20);
}

fn extended(offset: f32, extend: u32) -> f32 {
    switch extend {
        case EXTEND_REPEAT: { return fract(offset); }
        case EXTEND_REFLECT: { return 1.0 - abs(2.0 * fract(offset / 2.0) - 1.0); }
        default: { return clamp(offset, -1.0, 2.0); }
    }
}

fn mix_stops(offset: f32, first_row: u32, count: u32, grain: f32) -> vec4f {
    var low = 0u;
    // On llvmpipe, a pixel outside the quad reads zeros from a storage buffer. A search without end
    // there would use up the turns that the loops of its neighbours get.
    var high = max(count, 1u) - 1u;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        let is_past = load_stop(first_row + middle * STOP_ROWS).offset <= offset;
        low = select(low, middle, is_past);
        high = select(middle, high, is_past);
    }
    let before = load_stop(first_row + low * STOP_ROWS);
    let after = load_stop(first_row + high * STOP_ROWS);
    let between = saturate((offset - before.offset) / max(after.offset - before.offset, 1e-12));
    let share = select(between, 1.0, offset >= after.offset);
    // Only what varies is dithered, so that flat parts stay flat and opaque ones opaque.
    let varies = vec4f(before.color != after.color) * f32(share > 0.0 && share < 1.0);
    let color = saturate(mix(before.color, after.color, share) + varies * grain);
    return min(color, color.aaaa);
}

// Less than half of one of 255 levels, either way, in Bayer's pattern of 4 by 4 pixels. Rounding
// then mixes two levels in the right proportion, where a slow gradient would show bands.
fn dither(pixel: vec2i) -> f32 {
    let across = pixel.x ^ pixel.y;
    let rank = (across & 1) * 8 + (pixel.y & 1) * 4 + (across & 2) + (pixel.y & 2) / 2;
    return (f32(rank) - 7.5) / (16.0 * 255.0);
}
