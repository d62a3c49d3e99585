// An item's colour at one pixel.
//
// `locate` finds the pixel in the item's own space, and `paint` the colour there. Then come the
// effects, in the order of CSS: colour matrices, coverage (outline, clips, mask and cuts), and the
// blend mode. Each is behind `uses` or `is_paint`, so a pipeline that lacks it has no code for it.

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
fn fragment(varyings: Varyings) -> @location(0) vec4f {
    return shade(item_of(varyings)).color;
}

fn shade(item: Item) -> Shaded {
    let header = item.header;
    let anchored = item.pixel - header.anchor;
    let located = locate(item, anchored);
    var coverage = located.coverage;

    // The gradient, the matrices, the cuts and the clips follow each other.
    var row = item.record + header.first_effect_row;
    var brush = vec4(1.0);
    if uses(item.features, GRADIENT) {
        let sampled = sample_gradient(anchored, row);
        brush = sampled.color;
        coverage *= sampled.share;
        row += GRADIENT_ROWS + load_gradient(row).stop_count * STOP_ROWS;
    }
    var shaded = paint(item, located, anchored, brush);
    if uses(item.features, MATRICES) {
        let end = row + header.matrix_count * COLOR_MATRIX_ROWS;
        shaded.color = apply_matrices(shaded.color, row, end) * header.opacity;
        shaded.hides = shaded.color.aaaa;
        row = end;
    }
    let first_cut = row;
    if uses(item.features, CUTS) {
        row += header.cut_count * CUT_ROWS;
    }
    let end_of_cuts = row;
    if uses(item.features, CLIPS) {
        for (let end = row + header.clip_count * CLIP_ROWS; row < end; row += CLIP_ROWS) {
            coverage *= clip_coverage(anchored, load_clip(row));
        }
    }
    let pixel = vec2i(item.pixel);
    if uses(item.features, MASK) {
        coverage *= textureLoad(views, pixel + header.mask_offset, header.mask_page, 0).a;
    }
    if uses(item.features, CUTS) {
        // They come last, as they depend on the alpha that all else leaves.
        coverage *= apply_cuts(item.pixel, shaded.color.a * coverage, first_cut, end_of_cuts);
    }
    shaded = Shaded(shaded.color * coverage, shaded.hides * coverage);

    if uses(item.features, LUMINANCE) {
        shaded.color = luminance_as_alpha(shaded.color);
        shaded.hides = shaded.color.aaaa;
    }
    if uses(item.features, BLEND) {
        let backdrop = textureLoad(views, pixel + header.backdrop_offset, header.backdrop_page, 0);
        shaded.color = blend(header.mix, shaded.color, coverage, backdrop);
    }
    return shaded;
}

// The share of an item with this alpha that the cuts in some rows leave.
fn apply_cuts(pixel: vec2f, alpha: f32, first_row: u32, end: u32) -> f32 {
    var coverage = 1.0;
    var banks = vec2(1.0);
    for (var row = first_row; row < end; row += CUT_ROWS) {
        let cut = load_cut(row);
        let distance = dot(cut.line, vec3(pixel, 1.0));
        if cut.kind == CUT_HARD {
            coverage *= hard_cut_coverage(cut.line, distance);
        } else if cut.kind == CUT_BANK_OVER {
            banks.x = distance;
        } else if cut.kind == CUT_BANK_UNDER {
            banks.y = distance;
        } else {
            coverage *= soft_cut_coverage(distance, banks, cut.kind == CUT_UNDER, alpha * coverage);
            banks = vec2(1.0);
        }
    }
    return coverage;
}

// Whether each pixel of the draw call has a texel of its own, which needs no scaling and no
// clamping. A paint that is computed from the position needs the true step, and must be listed
// here.
fn is_one_to_one() -> bool {
    let is_computed = draw_call_paints(PAINT_SHADOW) || draw_call_paints(PAINT_CUSTOM) || draw_call_paints(PAINT_GLYPH);
    return (FEATURES & (FILTERED | OUTLINE | GENERAL)) == 0u && !is_computed;
}

// Whether the paint works out its own coverage. Its outline then only bounds its quads.
fn has_own_edges(kind: u32) -> bool {
    return is_paint(kind, PAINT_BOX) || is_paint(kind, PAINT_BOX_SHADOW) || is_paint(kind, PAINT_GLYPH);
}

fn is_mosaic(kind: u32) -> bool {
    let is_picture = is_paint(kind, PAINT_MOSAIC) || is_paint(kind, PAINT_ALPHA_MOSAIC);
    return is_picture || is_paint(kind, PAINT_VIDEO_MOSAIC) || is_paint(kind, PAINT_COMPONENT_MOSAIC);
}

fn locate(item: Item, anchored: vec2f) -> Located {
    let texel_step = select(item.texel_step, vec2(1.0), is_one_to_one());
    let at = item.first_texel + (item.pixel - item.outline.xy) * texel_step;
    let local = Local(at, vec2(texel_step.x, 0.0), vec2(0.0, texel_step.y), vec3(at, 1.0), true);
    var located = Located(local, 1.0, false);

    if uses(item.features, GENERAL) {
        located = locate_slanted(item, anchored);
    } else if uses(item.features, OUTLINE) && !has_own_edges(item.paint) {
        located.coverage = upright_rect_coverage(item.pixel, item.outline);
    }
    return located;
}

fn locate_slanted(item: Item, anchored: vec2f) -> Located {
    var local = project(anchored, item.projection.map);
    var coverage = f32(local.in_front);
    if uses(item.features, OUTLINE) && !has_own_edges(item.paint) {
        coverage *= slanted_rect_coverage(local, item.outline, item.edge_scales);
        local.at = clamp(local.at, item.outline.xy, item.outline.zw - 2.0 * TIE_BREAK);
    }
    var texel = select(local.at, anchored, uses(item.features, PRESAMPLED)) + item.projection.to_patch;
    var nearest = false;
    if uses(item.features, ADDRESSED) {
        let slanted = load_slanted(item.record + HEADER_ROWS);
        if slanted.period_size.x > 0.0 {
            // Repeats are filtered into each other, but not around the outline.
            let last = item.outline.xy + ceil(item.outline.zw - item.outline.xy - TIE_BREAK) - 0.5;
            texel = min(max(local.at, item.outline.xy + 0.5), last) + item.projection.to_patch;
            let repeats = floor((texel + TIE_BREAK) / slanted.period_size);
            texel += slanted.period_corner - slanted.period_size * repeats;
        }
        texel += TIE_BREAK;
        coverage *= f32(all(texel >= slanted.range.xy) && all(texel < slanted.range.zw));
        nearest = item.projection.is_nearest != 0u;
        texel = select(texel - TIE_BREAK, floor(texel) + 0.5, nearest);
    }
    local.at = texel + item.patch_corner;
    return Located(local, coverage, nearest);
}

// `brush` is the colour of the item's gradient, or else white.
fn paint(item: Item, located: Located, anchored: vec2f, brush: vec4f) -> Shaded {
    let kind = item.paint;
    let page = item.page;
    // The row of the paint's own record.
    let row = item.record + HEADER_ROWS + select(0u, SLANTED_ROWS, uses(item.features, GENERAL));
    let unclamped = located.local.at;
    let clamped = clamp(unclamped, item.texel_bounds.xy, item.texel_bounds.zw);
    let at = select(clamped, unclamped, is_one_to_one());

    var color = vec4(1.0);
    if is_paint(kind, PAINT_IMAGE) {
        color = read_image(at, page);
    } else if is_paint(kind, PAINT_ALPHA) {
        color = vec4(read_alpha(at, page));
    } else if is_paint(kind, PAINT_VIEW) || is_paint(kind, PAINT_VIEW_ALPHA) {
        color = read_view(at, page);
        color = select(color, color.aaaa, is_paint(kind, PAINT_VIEW_ALPHA));
    } else if is_paint(kind, PAINT_EXTERNAL) {
        color = read_external(at);
    } else if is_paint(kind, PAINT_EXTERNAL_MIPMAP) {
        color = read_external_mipmap(located.local, item.texel_bounds);
    } else if is_paint(kind, PAINT_STRAIGHT) {
        color = read_straight(at, page, item.texel_bounds.zw);
    } else if is_mosaic(kind) {
        let is_video = is_paint(kind, PAINT_VIDEO_MOSAIC);
        let is_component = is_paint(kind, PAINT_COMPONENT_MOSAIC);
        let own_rows = select(0u, VIDEO_ROWS, is_video) + select(0u, COMPONENT_ALPHA_ROWS, is_component);
        let planes = read_mosaic(located, row + own_rows, kind);
        color = planes[2];
        if is_video {
            color = video_color(vec3(planes[0].x, planes[1].x, planes[2].x), load_video(row));
        } else if is_component {
            return component_color(planes[1].rgb, planes[2].rgb, item.color, load_component_alpha(row));
        }
    } else if is_paint(kind, PAINT_VIDEO) {
        color = read_video(unclamped, read_alpha(at, page), load_video(row), located.nearest);
    } else if is_paint(kind, PAINT_SHADOW) {
        color = vec4(blurred_rounded_rect(unclamped, load_shadow(row)));
    } else if is_paint(kind, PAINT_BOX_SHADOW) {
        color = vec4(box_shadow(anchored, load_box_shadow(row)));
    } else if is_paint(kind, PAINT_GLYPH) {
        color = vec4(glyph_coverage(located.local, item.texel_bounds, page));
    } else if is_paint(kind, PAINT_BOX) {
        // The brush is that of the fill alone.
        color = styled_box(anchored, load_styled_box(row), brush) * item.color;
        return Shaded(color, color.aaaa);
    } else if is_paint(kind, PAINT_STEP) {
        color = blur_step(unclamped, item.texel_bounds, page, load_blur_step(row));
    } else if is_paint(kind, PAINT_CUSTOM) {
        let given = content(unclamped, load_custom(row).parameters);
        color = clamp(given, vec4(0.0), vec4(saturate(given.a)));
    } else if is_paint(kind, PAINT_COMPONENT) {
        let on_black = read_image(at, page).rgb;
        return read_component_alpha(unclamped, on_black, item.color, load_component_alpha(row));
    }
    color *= item.color * brush;
    return Shaded(color, color.aaaa);
}

fn unpremultiply(color: vec4f) -> vec3f {
    return min(color.rgb / max(color.a, 1e-6), vec3(1.0));
}

// Eight bits say little of a faint pixel's colour, and nothing once its alpha rounds to zero. So the
// colour fades to black where a matrix could strengthen it more than this many times.
const MOST_ALPHA_GAIN = 8.0;

fn matrix_input(premultiplied: vec4f, matrix: ColorMatrix) -> vec4f {
    let columns = matrix.columns;
    let from_color = max(vec3(columns[0].a, columns[1].a, columns[2].a), vec3(0.0));
    let most_alpha = saturate(dot(from_color, vec3(1.0)) + columns[3].a * premultiplied.a + matrix.offset.a);
    let divisor = max(premultiplied.a, most_alpha / MOST_ALPHA_GAIN);
    return vec4(unpremultiply(vec4(premultiplied.rgb, divisor)), premultiplied.a);
}

// Only the first matrix can change alpha: what such a matrix reads is a view.
fn apply_matrices(premultiplied: vec4f, first_row: u32, end: u32) -> vec4f {
    var color = matrix_input(premultiplied, load_color_matrix(first_row));
    for (var row = first_row; row < end; row += COLOR_MATRIX_ROWS) {
        let matrix = load_color_matrix(row);
        let columns = matrix.columns;
        let linear = mat4x4(columns[0], columns[1], columns[2], columns[3]);
        color = saturate(linear * color + matrix.offset);
    }
    return vec4(color.rgb * color.a, color.a);
}
