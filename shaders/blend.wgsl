// The blend modes and operators that blending hardware cannot do, or is not allowed to.

// The colour that, drawn over `backdrop` in the normal way, gives the blended result. For an
// operator it is the result itself. `source` has been multiplied by `coverage`.
fn blend(mode: u32, source: vec4f, coverage: f32, backdrop: vec4f) -> vec4f {
    if mode >= MIX_COPY {
        return operate(mode, source, backdrop) + backdrop * (1.0 - coverage);
    }
    let mixed = saturate(mix_colors(mode, unpremultiply(backdrop), unpremultiply(source)));
    return vec4(mix(source.rgb, mixed * source.a, backdrop.a), source.a);
}

// The Porter-Duff operators that leave nothing where the source is transparent.
fn operate(mode: u32, source: vec4f, backdrop: vec4f) -> vec4f {
    switch mode {
        case MIX_SOURCE_IN: { return source * backdrop.a; }
        case MIX_SOURCE_OUT: { return source * (1.0 - backdrop.a); }
        case MIX_DESTINATION_IN: { return backdrop * source.a; }
        case MIX_DESTINATION_ATOP: { return source * (1.0 - backdrop.a) + backdrop * source.a; }
        default: { return source; }
    }
}

// What a luminance mask lets pass. The colour is premultiplied, so its alpha counts too.
fn luminance_as_alpha(color: vec4f) -> vec4f {
    return vec4(dot(color.rgb, vec3(0.2125, 0.7154, 0.0721)));
}

fn mix_colors(mode: u32, under: vec3f, over: vec3f) -> vec3f {
    switch mode {
        case MIX_MULTIPLY: { return under * over; }
        case MIX_SCREEN: { return under + over - under * over; }
        case MIX_EXCLUSION: { return under + over - 2.0 * under * over; }
        case MIX_OVERLAY: { return hard_light(over, under); }
        case MIX_DARKEN: { return min(under, over); }
        case MIX_LIGHTEN: { return max(under, over); }
        case MIX_COLOR_DODGE: { return dodge(under, over); }
        case MIX_COLOR_BURN: { return 1.0 - dodge(1.0 - under, 1.0 - over); }
        case MIX_HARD_LIGHT: { return hard_light(under, over); }
        case MIX_SOFT_LIGHT: { return soft_light(under, over); }
        case MIX_DIFFERENCE: { return abs(under - over); }
        default: {
            // Hue, saturation, colour and luminosity each take three properties from one side or the other.
            let hue = select(under, over, mode == MIX_HUE || mode == MIX_COLOR);
            let saturation = spread(select(under, over, mode == MIX_SATURATION || mode == MIX_COLOR));
            let saturated = (hue - lowest(hue)) * saturation / max(spread(hue), 1e-5);
            return with_luminosity(saturated, luminosity(select(under, over, mode == MIX_LUMINOSITY)));
        }
    }
}

fn hard_light(under: vec3f, over: vec3f) -> vec3f {
    return select(1.0 - 2.0 * (1.0 - under) * (1.0 - over), 2.0 * under * over, over <= vec3(0.5));
}

fn dodge(under: vec3f, over: vec3f) -> vec3f {
    return select(min(under / max(1.0 - over, vec3(1e-6)), vec3(1.0)), vec3(0.0), under < vec3(1e-4));
}

fn soft_light(under: vec3f, over: vec3f) -> vec3f {
    let lifted = select(sqrt(under), ((16.0 * under - 12.0) * under + 4.0) * under, under <= vec3(0.25));
    return under + (2.0 * over - 1.0) * select(lifted - under, under * (1.0 - under), over <= vec3(0.5));
}

fn lowest(color: vec3f) -> f32 {
    return min(color.r, min(color.g, color.b));
}

fn spread(color: vec3f) -> f32 {
    return -lowest(-color) - lowest(color);
}

fn luminosity(color: vec3f) -> f32 {
    return dot(color, vec3(0.3, 0.59, 0.11));
}

// Shifts a colour to a luminosity, then pulls it toward that grey until it is in range.
fn with_luminosity(color: vec3f, grey: f32) -> vec3f {
    let tint = color - luminosity(color);
    let room = vec2(grey, 1.0 - grey) / max(vec2(-lowest(tint), -lowest(-tint)), vec2(1e-6));
    return grey + tint * min(1.0, min(room.x, room.y));
}
