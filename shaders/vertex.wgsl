// Each instance is a quad, drawn as a strip of four vertices.

struct Instance {
    // The outline and the texel map; for GENERAL the four corners; for TRIANGLE its three.
    @location(0) first: vec4f,
    @location(1) second: vec4f,
    @location(2) texels: vec4u,
    @location(3) pixels: vec4i,
    @location(4) color: vec4f,
    // Features in the low 24 bits, and the page above them.
    @location(5) features_and_page: u32,
    @location(6) depth: f32,
    @location(7) record: u32,
}

// Edges this close to a pixel's border lie on it, as in the culler.
const ON_GRID = 1.0 / 2048.0;

@vertex
fn vertex(@builtin(vertex_index) corner: u32, instance: Instance) -> Item {
    let features = instance.features_and_page & 0xffffffu;
    let record = instance.record;
    var item: Item;
    item.color = instance.color;
    item.outline = instance.first;
    item.texel_map = instance.second;
    item.texel_bounds = vec4f(instance.texels) + vec4(0.5, 0.5, -0.5, -0.5);
    item.info = vec4(features, instance.features_and_page >> 24u, record, record + ROW_MAP);

    var pixels = vec4f(instance.pixels);
    if uses(features, PLACED) {
        let placement = float_row(record);
        let limit = float_row(record + 1u);
        item.outline = instance.first * placement.xyxy + placement.zwzw;
        item.texel_map = vec4(instance.second.xy, instance.second.zw / placement.xy);
        let covered = vec4(floor(item.outline.xy + ON_GRID), ceil(item.outline.zw - ON_GRID));
        pixels = clamp(covered, limit.xyxy, limit.zwzw);
    }
    let is_far = vec2((corner & 1u) != 0u, (corner & 2u) != 0u);
    var position = select(pixels.xy, pixels.zw, is_far);

    if uses(features, RECORDED) {
        item.style = constant_row(record + ROW_STYLE);
        item.anchor = constant_row(record + ROW_ANCHOR);
    }
    if uses(features, GENERAL) {
        let side = select(instance.first, instance.second, is_far.y);
        position = select(side.xy, side.zw, is_far.x);
        item.map_x = float_row(record + ROW_MAP);
        item.map_y = float_row(record + ROW_MAP + 1u);
        item.map_w = float_row(record + ROW_MAP + 2u);
        item.outline = float_row(record + ROW_OUTLINE);
        item.texel_map = edge_scales(item.map_x.xy, item.map_y.xy, item.map_w.xy, item.outline);
        item.atlas_offset = vec2f(instance.pixels.xy);
        item.info.w += ROWS_GENERAL;
    }
    item.position = vec4(position / target_size.xy * vec2(2.0, -2.0) + vec2(-1.0, 1.0), instance.depth, 1.0);
    return item;
}
