// What all stages of the item shader share. `crates/batch/src/encode` writes the instances and records.
//
// A pixel's colour depends only on its position and on values that are flat across the instance. The geometry merely
// covers the pixels, so an item can be cut in any way without a seam.

// The features of any instance in the draw call. Code for the others is compiled out.
override FEATURES: u32;

@group(1) @binding(0) var<uniform> target_size: vec4f;
// Bilinear if any instance of the draw call is FILTERED, else nearest.
@group(1) @binding(1) var texel_filter: sampler;
@group(1) @binding(2) var images: texture_2d_array<f32>;
@group(1) @binding(3) var alphas: texture_2d_array<f32>;
@group(1) @binding(4) var views: texture_2d_array<f32>;
@group(1) @binding(5) var external_image: texture_2d<f32>;

struct Item {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
    // In pixels; for GENERAL in the item's space; for TRIANGLE two corners.
    @location(1) @interpolate(flat, either) outline: vec4f,
    // The texel position at the outline's corner, and its step per pixel; for GENERAL the `edge_scales` of the
    // outline; for TRIANGLE the third corner.
    @location(2) @interpolate(flat, either) texel_map: vec4f,
    // The centres of the first and the last texel that may be read.
    @location(3) @interpolate(flat, either) texel_bounds: vec4f,
    // Features, page, address of the record, address of its paint rows.
    @location(4) @interpolate(flat, either) info: vec4u,
    // The first two rows of the record.
    @location(5) @interpolate(flat, either) style: vec4u,
    @location(6) @interpolate(flat, either) anchor: vec4u,
    // GENERAL: the rows of the map from pixels to the item's space, each with one more number.
    @location(7) @interpolate(flat, either) map_x: vec4f,
    @location(8) @interpolate(flat, either) map_y: vec4f,
    @location(9) @interpolate(flat, either) map_w: vec4f,
    @location(10) @interpolate(flat, either) atlas_offset: vec2f,
}

// The rows of a record: style, anchor, those of GENERAL, those of the paint, matrices, cuts, clips.
const ROW_STYLE = 0u;
const ROW_ANCHOR = 1u;
const ROW_MAP = 2u;
const ROW_OUTLINE = 5u;
const ROW_RANGE = 6u;
const ROW_PERIOD = 7u;
const ROWS_GENERAL = 6u;

fn uses(features: u32, wanted: u32) -> bool {
    return (FEATURES & wanted) != 0u && (features & wanted) != 0u;
}

fn float_row(address: u32) -> vec4f {
    return bitcast<vec4f>(constant_row(address));
}

fn signed_pair(word: u32) -> vec2f {
    let both = bitcast<i32>(word);
    return vec2f(vec2(both << 16u, both) >> vec2(16u));
}

// A position in some space, and how it changes from one pixel to the next.
struct Local {
    at: vec2f,
    across: vec2f,
    down: vec2f,
    // The position before it is divided by its last element.
    undivided: vec3f,
    in_front: bool,
}

fn project(pixel: vec2f, x: vec3f, y: vec3f, w: vec3f) -> Local {
    let point = vec3(pixel, 1.0);
    let undivided = vec3(dot(x, point), dot(y, point), dot(w, point));
    let scale = 1.0 / max(undivided.z, 1e-20);
    let at = undivided.xy * scale;
    let across = (vec2(x.x, y.x) - at * w.x) * scale;
    let down = (vec2(x.y, y.y) - at * w.y) * scale;
    return Local(at, across, down, undivided, undivided.z > 1e-12);
}
