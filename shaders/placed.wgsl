// The instances of a chunk stay the same wherever the chunk is. For them the vertex shader does
// what the CPU does for other items: it finds their pixels, and the way from those to their texels.

// Edges this close to a pixel's border lie on it, as in the culler.
const ON_GRID = 1.0 / 2048.0;
// A quad of less area, in pixels, shows nothing, and its map might overflow.
const LEAST_AREA = 1e-12;

// The edges of the pixels that a box touches within a window.
fn pixels_touched(box: vec4f, window: vec4i) -> vec4f {
    let touched = vec4(floor(box.xy + ON_GRID), ceil(box.zw - ON_GRID));
    return clamp(touched, vec4f(window.xyxy), vec4f(window.zwzw));
}

// For a placement that only scales and moves.
fn place_upright(quad: PlacedQuad, placement: Placement) -> UprightQuad {
    let scale = vec2(placement.map.x.x, placement.map.y.y);
    let corner = quad.corner * scale + vec2(placement.map.x.z, placement.map.y.z);
    let size = (quad.across + quad.down) * scale;
    let outline = vec4(corner, corner + size);
    let pixels = vec4i(pixels_touched(outline, placement.window));
    return UprightQuad(outline, quad.first_texel, quad.texel_count / size, pixels);
}

struct PlacedSlanted {
    // The edges of the pixels to shade.
    pixels: vec4f,
    // Into a space in which the quad's corner is the origin, and a texel is a unit.
    projection: Projection,
}

// `anchor` is the pixel that the fragment shader counts from.
fn place_slanted(quad: PlacedQuad, placement: Placement, anchor: vec2f) -> PlacedSlanted {
    let map = placement.map;
    let to_anchored = mat3x3(map.x - anchor.x * map.w, map.y - anchor.y * map.w, map.w);
    // The columns of the map from the unit square to pixels.
    let across = vec3(quad.across, 0.0) * to_anchored;
    let down = vec3(quad.down, 0.0) * to_anchored;
    let corner = vec3(quad.corner, 1.0) * to_anchored;

    let a = divided(corner);
    let b = divided(corner + across);
    let c = divided(corner + down);
    let d = divided(corner + across + down);
    let box = vec4(min(min(a, b), min(c, d)), max(max(a, b), max(c, d))) + anchor.xyxy;

    // The rows of a matrix's inverse are cross products of its columns, over its determinant.
    let determinant = dot(corner, cross(across, down));
    let inverse = PixelMap(
        cross(down, corner) * (quad.texel_count.x / determinant),
        cross(corner, across) * (quad.texel_count.y / determinant),
        cross(across, down) / determinant,
    );
    let pixels = select(vec4(0.0), pixels_touched(box, placement.window), abs(determinant) > LEAST_AREA);
    return PlacedSlanted(pixels, Projection(inverse, quad.first_texel, 0u));
}

fn divided(point: vec3f) -> vec2f {
    return point.xy / point.z;
}
