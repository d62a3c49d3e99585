// An item's colour at one pixel: paint, colour matrices, coverage, blend mode.

// A premultiplied colour, and how much of each channel behind it is hidden.
struct Shaded {
    color: vec4f,
    hides: vec4f,
}

// The texel position of a pixel, and how much of the pixel is inside the item.
struct Located {
    local: Local,
    coverage: f32,
    nearest: bool,
}

// Puts a position that lies exactly between two texels clearly in the later one.
const TIE_BREAK = 1.0 / 1024.0;

@fragment
fn fragment(item: Item) -> @location(0) vec4f {
    return shade(item).color;
}

fn shade(item: Item) -> Shaded {
    let features = item.info.x;
    let pixel = item.position.xy;
    // Small numbers that move with the item, so that rounding is the same wherever it is drawn.
    let anchored = pixel - bitcast<vec2f>(item.anchor.xy);
    let located = locate(item, anchored);
    var shaded = paint(item, located);
    var coverage = located.coverage;

    var row = item.info.z + item.anchor.w;
    if uses(features, MATRICES) {
        let end = row + 5u * (item.style.y & 0xffu);
        shaded.color = apply_matrices(shaded.color, row, end) * bitcast<f32>(item.style.x);
        shaded.hides = shaded.color.aaaa;
        row = end;
    }
    if uses(features, CUTS) {
        for (let end = row + ((item.style.y >> 8u) & 0xfffu); row < end; row++) {
            coverage *= f32(dot(float_row(row).xyz, vec3(anchored, 1.0)) > 0.0);
        }
    }
    if uses(features, CLIPS) {
        for (let end = row + 6u * (item.style.y >> 20u); row < end; row += 6u) {
            coverage *= clip_coverage(anchored, row);
        }
    }
    if uses(features, MASK) {
        coverage *= textureLoad(views, vec2i(pixel + signed_pair(item.style.z)), item.anchor.z & 0xffu, 0).a;
    }
    shaded = Shaded(shaded.color * coverage, shaded.hides * coverage);

    if uses(features, BLEND) {
        let backdrop = textureLoad(views, vec2i(pixel + signed_pair(item.style.w)), (item.anchor.z >> 8u) & 0xffu, 0);
        shaded.color = blend(item.anchor.z >> 16u, shaded.color, backdrop);
    }
    return shaded;
}

// Whether each pixel of the draw call has a texel of its own, which needs no scaling and no clamping.
fn is_one_to_one() -> bool {
    return (FEATURES & (FILTERED | OUTLINE | GENERAL | SHADOW | CUSTOM)) == 0u;
}

fn locate(item: Item, anchored: vec2f) -> Located {
    let features = item.info.x;
    let pixel = item.position.xy;
    let at = item.texel_map.xy + (pixel - item.outline.xy) * select(item.texel_map.zw, vec2(1.0), is_one_to_one());
    var located = Located(Local(at, vec2(0.0), vec2(0.0), vec3(at, 1.0), true), 1.0, false);

    if uses(features, GENERAL) {
        located.local = project(anchored, item.map_x.xyz, item.map_y.xyz, item.map_w.xyz);
        located.coverage = f32(located.local.in_front);
        if uses(features, OUTLINE) {
            located.coverage *= slanted_rect_coverage(located.local, item.outline, item.texel_map);
            located.local.at = clamp(located.local.at, item.outline.xy, item.outline.zw - 2.0 * TIE_BREAK);
        }
        let phase = vec2(item.map_x.w, item.map_y.w);
        var texel = located.local.at + phase;
        if uses(features, ADDRESSED) {
            let range = float_row(item.info.z + ROW_RANGE);
            let period = float_row(item.info.z + ROW_PERIOD);
            if period.z > 0.0 {
                // Repeats are filtered into each other, but not around the outline.
                let last = item.outline.xy + ceil(item.outline.zw - item.outline.xy - TIE_BREAK) - 0.5;
                texel = min(max(located.local.at, item.outline.xy + 0.5), last) + phase;
                texel += period.xy - period.zw * floor((texel + TIE_BREAK) / period.zw);
            }
            texel += TIE_BREAK;
            located.coverage *= f32(all(texel >= range.xy) && all(texel < range.zw));
            located.nearest = item.map_w.w != 0.0;
            texel = select(texel - TIE_BREAK, floor(texel) + 0.5, located.nearest);
        }
        located.local.at = texel + item.atlas_offset;
    } else if uses(features, OUTLINE) {
        located.coverage = upright_rect_coverage(pixel, item.outline);
    } else if uses(features, TRIANGLE) {
        let corner = pixel - 0.5;
        let two = item.outline - corner.xyxy;
        located.coverage = triangle_coverage(two.xy, two.zw, item.texel_map.xy - corner);
    }
    return located;
}

fn paint(item: Item, located: Located) -> Shaded {
    let features = item.info.x;
    let page = item.info.y;
    let rows = item.info.w;
    let unclamped = located.local.at;
    let at = select(clamp(unclamped, item.texel_bounds.xy, item.texel_bounds.zw), unclamped, is_one_to_one());

    var color = vec4(1.0);
    if uses(features, MIPMAP) {
        color = read_mipmap(located.local, rows, (features & ALPHA) != 0u);
    } else if uses(features, IMAGE) {
        color = read_image(at, page);
    } else if uses(features, ALPHA) {
        color = vec4(read_alpha(at, page));
    } else if uses(features, VIEW | VIEW_ALPHA) {
        color = read_view(at, page);
        color = select(color, color.aaaa, uses(features, VIEW_ALPHA));
    } else if uses(features, EXTERNAL) {
        color = textureSampleLevel(external_image, texel_filter, at / vec2f(textureDimensions(external_image)), 0.0);
    } else if uses(features, STRAIGHT) {
        color = read_straight(at, page, item.texel_bounds.zw);
    } else if uses(features, VIDEO) {
        color = read_video(unclamped, read_alpha(at, page), rows, located.nearest);
    } else if uses(features, SHADOW) {
        color = vec4(blurred_rounded_rect(unclamped, rows));
    } else if uses(features, STEP) {
        color = blur_step(unclamped, item.texel_bounds, page, rows);
    } else if uses(features, CUSTOM) {
        let parameters = array(float_row(rows), float_row(rows + 1u), float_row(rows + 2u), float_row(rows + 3u));
        let given = content(unclamped, parameters);
        color = clamp(given, vec4(0.0), vec4(saturate(given.a)));
    } else if uses(features, COMPONENT) {
        return read_component_alpha(unclamped, read_image(at, page).rgb, item.color, rows);
    }
    color *= item.color;
    return Shaded(color, color.aaaa);
}

fn unpremultiply(color: vec4f) -> vec3f {
    return min(color.rgb / max(color.a, 1e-6), vec3(1.0));
}

fn apply_matrices(premultiplied: vec4f, first_row: u32, end: u32) -> vec4f {
    var color = vec4(unpremultiply(premultiplied), premultiplied.a);
    for (var row = first_row; row < end; row += 5u) {
        let linear = mat4x4(float_row(row), float_row(row + 1u), float_row(row + 2u), float_row(row + 3u));
        color = saturate(linear * color + float_row(row + 4u));
    }
    return vec4(color.rgb * color.a, color.a);
}
