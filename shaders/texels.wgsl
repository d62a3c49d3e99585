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

// `centers` are those of the first and the last texel that may be read.
fn read_external_mipmap(local: Local, centers: vec4f) -> vec4f {
    let size = vec2f(textureDimensions(external_image));
    let source = centers + vec4(-0.5, -0.5, 0.5, 0.5);
    // The caller made the levels from all texels, so only those of theirs may be read that lie wholly
    // in the source. One that is three of them long is sure to hold one.
    let extent = source.zw - source.xy;
    let longest = select(vec2(1e9), extent / 3.0, extent < size);
    let last = clamp(floor(log2(min(longest.x, longest.y))), 0.0, target_size.z);
    let level = clamp(mipmap_level(local), 0.0, last);
    let larger = read_external_level(local.at, source, size, floor(level));
    return mix(larger, read_external_level(local.at, source, size, ceil(level)), fract(level));
}

fn read_external_level(at: vec2f, source: vec4f, size: vec2f, level: f32) -> vec4f {
    let count = vec2f(max(vec2u(size) >> vec2(u32(level)), vec2(1u)));
    let first = ceil(source.xy * count / size - TIE_BREAK) + 0.5;
    let last = floor(source.zw * count / size + TIE_BREAK) - 0.5;
    return textureSampleLevel(external_image, texel_filter, clamp(at / size, first / count, last / count), level);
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

// The sample of each plane, in the last so many columns. `row` is that of the `Mosaic`.
fn read_mosaic(located: Located, row: u32, kind: u32) -> mat3x4f {
    let mosaic = load_mosaic(row);
    // Chroma goes on changing beyond the centre of the last texel of luma.
    let beyond = select(0.0, 0.5, is_paint(kind, PAINT_VIDEO_MOSAIC));
    let at = clamp(located.local.at, mosaic.centers.xy - beyond, mosaic.centers.zw + beyond);
    let cell = clamp(floor(at / mosaic.cell_side), vec2(0.0), mosaic.last_cell);
    let level = clamp(mipmap_level(located.local) - f32(mosaic.first_level), 0.0, f32(mosaic.level_count - 1u));

    let level_rows = mosaic.plane_count * PLANE_ROWS;
    let cell_row = row + MOSAIC_ROWS + u32(cell.y * (mosaic.last_cell.x + 1.0) + cell.x) * mosaic.level_count * level_rows;
    var planes: mat3x4f;
    for (var plane_row = cell_row; plane_row < cell_row + level_rows; plane_row += PLANE_ROWS) {
        let larger = in_plane(at, load_plane(plane_row + u32(level) * level_rows));
        let smaller = in_plane(at, load_plane(plane_row + u32(ceil(level)) * level_rows));
        var color: vec4f;
        if is_paint(kind, PAINT_ALPHA_MOSAIC) || is_paint(kind, PAINT_VIDEO_MOSAIC) {
            color = vec4(mix(read_channel(larger, located.nearest), read_alpha(smaller.at, smaller.page), fract(level)));
        } else {
            color = mix(read_image(larger.at, larger.page), read_image(smaller.at, smaller.page), fract(level));
        }
        planes = mat3x4(planes[1], planes[2], color);
    }
    return planes;
}

fn read_video(at: vec2f, luma: f32, video: Video, nearest: bool) -> vec4f {
    let cb = read_channel(in_plane(at, video.cb), nearest);
    let cr = read_channel(in_plane(at, video.cr), nearest);
    return video_color(vec3(luma, cb, cr), video);
}

fn video_color(codes: vec3f, video: Video) -> vec4f {
    let to_rgb = mat3x4(video.to_rgb[0], video.to_rgb[1], video.to_rgb[2]);
    return vec4(saturate(vec4(codes, 1.0) * to_rgb), 1.0);
}

// Chroma has texels of its own, so the nearest of them is found anew.
fn read_channel(position: PlanePosition, nearest: bool) -> f32 {
    return read_alpha(select(position.at, floor(position.at + TIE_BREAK) + 0.5, nearest), position.page);
}

fn read_component_alpha(at: vec2f, on_black: vec3f, tint: vec4f, text: ComponentAlpha) -> Shaded {
    let white = in_plane(at, text.on_white);
    return component_color(on_black, read_image(white.at, white.page).rgb, tint, text);
}

fn component_color(on_black: vec3f, on_white: vec3f, tint: vec4f, text: ComponentAlpha) -> Shaded {
    let coverage = saturate(1.0 - (on_white - on_black));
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
