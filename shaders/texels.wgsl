// Reading atlases and views. Positions are in texels of a page.

fn read_image(at: vec2f, page: u32) -> vec4f {
    return textureSampleLevel(images, texel_filter, at / vec2f(textureDimensions(images)), page, 0.0);
}

fn read_alpha(at: vec2f, page: u32) -> f32 {
    return textureSampleLevel(alphas, texel_filter, at / vec2f(textureDimensions(alphas)), page, 0.0).r;
}

fn read_view(at: vec2f, page: u32) -> vec4f {
    return textureSampleLevel(views, texel_filter, at / vec2f(textureDimensions(views)), page, 0.0);
}

// Texels must be premultiplied before they are mixed, so the sampler cannot do it.
fn read_straight(at: vec2f, page: u32, last: vec2f) -> vec4f {
    let first = floor(at - 0.5);
    let weight = at - 0.5 - first;
    let near = vec2i(first);
    let far = vec2i(min(first + 1.0, last));
    let top = mix(premultiplied_texel(near, page), premultiplied_texel(vec2(far.x, near.y), page), weight.x);
    let bottom = mix(premultiplied_texel(vec2(near.x, far.y), page), premultiplied_texel(far, page), weight.x);
    return mix(top, bottom, weight.y);
}

fn premultiplied_texel(texel: vec2i, page: u32) -> vec4f {
    let color = saturate(textureLoad(images, texel, page, 0));
    return vec4(color.rgb * color.a, color.a);
}

// A place in another plane of the same tile.
struct PlanePosition {
    at: vec2f,
    page: u32,
}

// A plane has two rows: a scale and an offset from the first plane, then its texels and its page.
fn in_plane(in_first: vec2f, row: u32) -> PlanePosition {
    let map = float_row(row);
    let place = constant_row(row + 1u);
    let at = clamp(in_first * map.xy + map.zw, signed_pair(place.x) + 0.5, signed_pair(place.y) - 0.5);
    return PlanePosition(at, place.z);
}

// The rows are the number of levels, then a plane for each.
fn read_mipmap(local: Local, row: u32, is_alpha: bool) -> vec4f {
    let last = float_row(row).x - 1.0;
    let level = clamp(log2(max(dot(local.across, local.across), dot(local.down, local.down))) / 2.0, 0.0, last);
    let larger = in_plane(local.at, row + 1u + 2u * u32(level));
    let smaller = in_plane(local.at, row + 1u + 2u * u32(min(level + 1.0, last)));
    if (FEATURES & ALPHA) != 0u && is_alpha {
        return vec4(mix(read_alpha(larger.at, larger.page), read_alpha(smaller.at, smaller.page), fract(level)));
    }
    return mix(read_image(larger.at, larger.page), read_image(smaller.at, smaller.page), fract(level));
}

// The rows are the planes Cb and Cr, then the matrix's rows for red, green and blue.
fn read_video(at: vec2f, luma: f32, row: u32, nearest: bool) -> vec4f {
    var codes = vec4(luma, 0.0, 0.0, 1.0);
    codes.y = read_chroma(in_plane(at, row), nearest);
    codes.z = read_chroma(in_plane(at, row + 2u), nearest);
    return vec4(saturate(codes * mat3x4(float_row(row + 4u), float_row(row + 5u), float_row(row + 6u))), 1.0);
}

fn read_chroma(position: PlanePosition, nearest: bool) -> f32 {
    return read_alpha(select(position.at, floor(position.at + TIE_BREAK) + 0.5, nearest), position.page);
}

// What a component alpha instance puts out. The last two are the passes that stand in for dual-source blending.
const COMPONENT_GREY = 0u;
const COMPONENT_BOTH = 1u;
const COMPONENT_COVERAGE = 2u;
const COMPONENT_COLOR = 3u;

// The rows are the plane that was painted on white, then what to put out.
fn read_component_alpha(at: vec2f, on_black: vec3f, tint: vec4f, row: u32) -> Shaded {
    let white = in_plane(at, row);
    let coverage = saturate(1.0 - (read_image(white.at, white.page).rgb - on_black));
    let mean = dot(coverage, vec3(1.0 / 3.0));
    let color = vec4(on_black, mean) * tint;
    let hides = vec4(coverage, mean) * tint.a;
    switch constant_row(row + 2u).x {
        case COMPONENT_BOTH: { return Shaded(color, hides); }
        case COMPONENT_COVERAGE: { return Shaded(vec4(hides.rgb, 0.0), hides); }
        case COMPONENT_COLOR: { return Shaded(vec4(color.rgb, 0.0), hides); }
        default: { return Shaded(vec4(min(on_black, vec3(mean)), mean) * tint, color.aaaa); }
    }
}
