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

fn read_external(at: vec2f) -> vec4f {
    return textureSampleLevel(external_image, texel_filter, at / vec2f(textureDimensions(external_image)), 0.0);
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

fn in_plane(in_first: vec2f, plane: Plane) -> PlanePosition {
    let centers = vec4f(plane.texels) + vec4(0.5, 0.5, -0.5, -0.5);
    return PlanePosition(clamp(in_first * plane.scale + plane.offset, centers.xy, centers.zw), plane.page);
}

// `row` is that of the `Mipmap`, which the planes of its levels follow.
fn read_mipmap(local: Local, row: u32, kind: u32) -> vec4f {
    let last = load_mipmap(row).level_count - 1.0;
    let level = clamp(log2(max(dot(local.across, local.across), dot(local.down, local.down))) / 2.0, 0.0, last);
    let planes = row + MIPMAP_ROWS;
    let larger = in_plane(local.at, load_plane(planes + u32(level) * PLANE_ROWS));
    let smaller = in_plane(local.at, load_plane(planes + u32(min(level + 1.0, last)) * PLANE_ROWS));
    if is_paint(kind, PAINT_ALPHA_MIPMAP) {
        return vec4(mix(read_alpha(larger.at, larger.page), read_alpha(smaller.at, smaller.page), fract(level)));
    }
    return mix(read_image(larger.at, larger.page), read_image(smaller.at, smaller.page), fract(level));
}

fn read_video(at: vec2f, luma: f32, video: Video, nearest: bool) -> vec4f {
    let cb = read_chroma(in_plane(at, video.cb), nearest);
    let cr = read_chroma(in_plane(at, video.cr), nearest);
    let to_rgb = mat3x4(video.to_rgb[0], video.to_rgb[1], video.to_rgb[2]);
    return vec4(saturate(vec4(luma, cb, cr, 1.0) * to_rgb), 1.0);
}

fn read_chroma(position: PlanePosition, nearest: bool) -> f32 {
    return read_alpha(select(position.at, floor(position.at + TIE_BREAK) + 0.5, nearest), position.page);
}

fn read_component_alpha(at: vec2f, on_black: vec3f, tint: vec4f, text: ComponentAlpha) -> Shaded {
    let white = in_plane(at, text.on_white);
    let coverage = saturate(1.0 - (read_image(white.at, white.page).rgb - on_black));
    let mean = dot(coverage, vec3(1.0 / 3.0));
    let color = vec4(on_black, mean) * tint;
    let hides = vec4(coverage, mean) * tint.a;
    switch text.output {
        case COMPONENT_BOTH: { return Shaded(color, hides); }
        case COMPONENT_RED: { return Shaded(vec4(color.rgb, hides.r), hides); }
        case COMPONENT_GREEN: { return Shaded(vec4(color.rgb, hides.g), hides); }
        case COMPONENT_BLUE: { return Shaded(vec4(color.rgb, hides.b), hides); }
        default: { return Shaded(vec4(min(on_black, vec3(mean)), mean) * tint, color.aaaa); }
    }
}
