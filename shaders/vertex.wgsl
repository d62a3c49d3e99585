// Each instance is a quad, drawn as a strip of four vertices.
//
// The vertex shader unpacks the instance, loads the records that every pixel needs, and hands both
// on as flat values. The functions `unpack_…` and `load_…` and the constants `…_ROWS` are in no
// WGSL file: `src/layout.rs` generates them from the Rust structs.

// The rows of an `Instance`, and from a second buffer the row of its first record.
struct Attributes {
    @location(0) row0: vec4u,
    @location(1) row1: vec4u,
    @location(2) row2: vec4u,
    @location(3) row3: vec4u,
    @location(4) record: u32,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, given: Attributes) -> Varyings {
    var instance = unpack_instance(given.row0, given.row1, given.row2, given.row3);
    let record = given.record;
    let after_header = record + HEADER_ROWS;
    var placement: Placement;
    if uses(instance.features, PLACED) {
        placement = load_placement(after_header);
        instance.features |= placement.features;
        if !uses(instance.features, MATRICES) {
            instance.color *= load_header(record).opacity;
        }
    }

    var out: Varyings;
    out.color = instance.color;
    out.texel_bounds = vec4f(instance.texels) + vec4(0.5, 0.5, -0.5, -0.5);
    out.features_paint_page_record = vec4(instance.features, instance.paint, instance.page, record);
    if has_header(instance) {
        out.header_0 = constant_row(record);
        out.header_1 = constant_row(record + 1u);
    }

    // Whether this is a right corner, and whether a bottom one.
    let is_far = vec2((corner & 1u) != 0u, (corner & 2u) != 0u);
    var position: vec2f;
    if uses(instance.features, GENERAL) && uses(instance.features, PLACED) {
        let quad = unpack_placed_quad(given.row0, given.row1, given.row2);
        let placed = place_slanted(quad, placement, load_header(record).anchor);
        position = select(placed.pixels.xy, placed.pixels.zw, is_far);
        hand_on_slanted(&out, placed.projection, vec4(0.0, 0.0, quad.texel_count));
    } else if uses(instance.features, GENERAL) {
        let quad = unpack_slanted_quad(given.row0, given.row1, given.row2);
        let top = select(quad.corners[0], quad.corners[1], is_far.x);
        let bottom = select(quad.corners[2], quad.corners[3], is_far.x);
        position = select(top, bottom, is_far.y);
        let slanted = load_slanted(after_header);
        hand_on_slanted(&out, slanted.projection, slanted.outline);
        out.patch_corner = vec2f(quad.patch_corner);
    } else {
        var quad = unpack_upright_quad(given.row0, given.row1, given.row2);
        if uses(instance.features, PLACED) {
            quad = place_upright(unpack_placed_quad(given.row0, given.row1, given.row2), placement);
        }
        position = vec2f(select(quad.pixels.xy, quad.pixels.zw, is_far));
        out.shape_0 = quad.outline;
        out.shape_1 = vec4(quad.first_texel, quad.texel_step);
    }

    let on_target = position / target_size.xy * vec2(2.0, -2.0) + vec2(-1.0, 1.0);
    out.position = vec4(on_target, instance.depth, 1.0);
    return out;
}

fn has_header(instance: Instance) -> bool {
    let recorded_paints = PAINTS & RECORDED_PAINTS;
    let for_paint = recorded_paints != 0u && (recorded_paints & (1u << instance.paint)) != 0u;
    return for_paint || uses(instance.features, RECORDED_FEATURES);
}

// `item_of` takes these apart again.
fn hand_on_slanted(out: ptr<function, Varyings>, projection: Projection, outline: vec4f) {
    (*out).shape_0 = outline;
    (*out).shape_1 = edge_scales(projection.map, outline);
    (*out).projection_x = vec4(projection.map.x, projection.to_patch.x);
    (*out).projection_y = vec4(projection.map.y, projection.to_patch.y);
    (*out).projection_w = vec4(projection.map.w, f32(projection.is_nearest));
}
