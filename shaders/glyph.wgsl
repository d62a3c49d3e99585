// The coverage of a glyph or a small path, straight from its outline. So it is sharp at any size and
// under any map.
//
// The outline is a table in a colour atlas; `plyfold-paths` describes it. A pixel is taken to be a
// rectangle along the glyph's axes. Each edge adds the signed area of that rectangle on its left,
// and the sum is the area inside.

// The glyph's box in its own space, as `OUTLINE_SIDE` in Rust.
const GLYPH_SIDE = 256.0;

struct Table {
    corner: vec2i,
    width: u32,
    page: u32,
}

// A texel holds two numbers of 16 bits.
fn table_entry(table: Table, index: u32) -> vec2f {
    let texel = table.corner + vec2i(vec2(index % table.width, index / table.width));
    let bytes = round(textureLoad(images, texel, table.page, 0) * 255.0);
    return bytes.xz + bytes.yw * 256.0;
}

// `local` is on the page, and `centers` are those of the table's first and last texel.
fn glyph_coverage(local: Local, centers: vec4f, page: u32) -> f32 {
    let corner = floor(centers.xy);
    let table = Table(vec2i(corner), u32(centers.z - corner.x) + 1u, page);
    // In the table's numbers, which run from 0 to 65,535 across the glyph.
    let to_table = 65535.0 / GLYPH_SIDE;
    let size = units_in_a_pixel(local) * to_table;
    let start = (local.at - corner) * to_table - size / 2.0;

    let band_count = table_entry(table, 0u).x;
    let band_height = 65535.0 / band_count;
    let bands = vec2u(clamp(vec2(start.y, start.y + size.y) / band_height, vec2(0.0), vec2(band_count - 1.0)));
    var area = 0.0;
    for (var band = bands.x; band <= bands.y; band++) {
        // The part of the pixel's height that lies in this band.
        let rows = saturate((vec2(f32(band), f32(band + 1u)) * band_height - start.y) / size.y);
        let edges = vec2u(table_entry(table, 1u + band));
        for (var edge = edges.x; edge < edges.y; edge += 2u) {
            let tail = (table_entry(table, edge) - start) / size;
            let head = (table_entry(table, edge + 1u) - start) / size;
            area += area_on_left(tail, head, rows);
        }
    }
    return saturate(abs(area));
}

// Of the unit square, between two heights. The edge is never level.
fn area_on_left(tail: vec2f, head: vec2f, rows: vec2f) -> f32 {
    let y = clamp(vec2(tail.y, head.y), rows.xx, rows.yy);
    let x = tail.x + (head.x - tail.x) * saturate((y - tail.y) / away_from_zero(head.y - tail.y));
    return (y.y - y.x) * mean_within_unit(x);
}
