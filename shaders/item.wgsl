// What all stages of the item shader share. Types that are not declared in these files, such as
// `Instance` and `Header`, are generated from their Rust twins in `src`, as are the functions that
// start with `load_` and `unpack_`.
//
// A pixel's colour depends only on its position and on values that are flat across the instance.
// The geometry merely covers the pixels, so an item can be cut in any way without a seam.

// The features and the paints of any instance in the draw call, a bit for each. Code for the others
// is compiled out.
override FEATURES: u32;
@id(0) override PAINTS: u32 = 0xffffffffu;

// The width and the height of the target, and then the number of the last level of `external_image`.
@group(1) @binding(0) var<uniform> target_size: vec4f;
// Bilinear if any instance of the draw call is FILTERED, else nearest.
@group(1) @binding(1) var texel_filter: sampler;
@group(1) @binding(2) var images: texture_2d_array<f32>;
@group(1) @binding(3) var alphas: texture_2d_array<f32>;
@group(1) @binding(4) var views: texture_2d_array<f32>;
@group(1) @binding(5) var external_image: texture_2d<f32>;

// An instance as the fragment shader sees it.
struct Item {
    // The centre of the pixel in hand, on the page.
    pixel: vec2f,
    color: vec4f,
    features: u32,
    paint: u32,
    page: u32,
    // The centres of the first and the last texel that may be read.
    texel_bounds: vec4f,
    // The row of its first record. That is the header, which is all zeros if it has none.
    record: u32,
    header: Header,

    // Of an upright or a slanted quad: in pixels, or in the item's own space.
    outline: vec4f,
    // Of an upright quad.
    first_texel: vec2f,
    texel_step: vec2f,
    // Of a slanted quad.
    edge_scales: vec4f,
    projection: Projection,
    patch_corner: vec2f,
}

// An `Item` on its way between the stages. Each location costs time and memory, so both shapes
// share two, and the header travels as its rows.
struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
    @location(1) @interpolate(flat, either) shape_0: vec4f,
    @location(2) @interpolate(flat, either) shape_1: vec4f,
    @location(3) @interpolate(flat, either) texel_bounds: vec4f,
    @location(4) @interpolate(flat, either) features_paint_page_record: vec4u,
    @location(5) @interpolate(flat, either) header_0: vec4u,
    @location(6) @interpolate(flat, either) header_1: vec4u,
    @location(7) @interpolate(flat, either) projection_x: vec4f,
    @location(8) @interpolate(flat, either) projection_y: vec4f,
    @location(9) @interpolate(flat, either) projection_w: vec4f,
    @location(10) @interpolate(flat, either) patch_corner: vec2f,
}

fn item_of(varyings: Varyings) -> Item {
    var item: Item;
    item.pixel = varyings.position.xy;
    item.color = varyings.color;
    item.features = varyings.features_paint_page_record.x;
    item.paint = varyings.features_paint_page_record.y;
    item.page = varyings.features_paint_page_record.z;
    item.record = varyings.features_paint_page_record.w;
    item.texel_bounds = varyings.texel_bounds;
    item.header = unpack_header(varyings.header_0, varyings.header_1);

    item.outline = varyings.shape_0;
    item.first_texel = varyings.shape_1.xy;
    item.texel_step = varyings.shape_1.zw;

    item.edge_scales = varyings.shape_1;
    item.projection = Projection(
        PixelMap(varyings.projection_x.xyz, varyings.projection_y.xyz, varyings.projection_w.xyz),
        vec2(varyings.projection_x.w, varyings.projection_y.w),
        u32(varyings.projection_w.w),
    );
    item.patch_corner = varyings.patch_corner;
    return item;
}

// Whether `features` has any of `wanted`. It is constant, and false, if the draw call has none.
fn uses(features: u32, wanted: u32) -> bool {
    return (FEATURES & wanted) != 0u && (features & wanted) != 0u;
}

fn draw_call_paints(wanted: u32) -> bool {
    return (PAINTS & (1u << wanted)) != 0u;
}

// Whether `paint` is `wanted`. It is constant, and false, if the draw call has no such paint.
fn is_paint(paint: u32, wanted: u32) -> bool {
    return draw_call_paints(wanted) && paint == wanted;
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

fn project(pixel: vec2f, map: PixelMap) -> Local {
    let point = vec3(pixel, 1.0);
    let undivided = vec3(dot(map.x, point), dot(map.y, point), dot(map.w, point));
    let scale = 1.0 / max(undivided.z, 1e-20);
    let at = undivided.xy * scale;
    let across = (vec2(map.x.x, map.y.x) - at * map.w.x) * scale;
    let down = (vec2(map.x.y, map.y.y) - at * map.w.y) * scale;
    return Local(at, across, down, undivided, undivided.z > 1e-12);
}

// The level of a mipmap whose texels are as long as a pixel's longer side is in that space.
fn mipmap_level(local: Local) -> f32 {
    return log2(max(dot(local.across, local.across), dot(local.down, local.down))) / 2.0;
}

// How wide and how high a pixel is in that space.
fn units_in_a_pixel(local: Local) -> vec2f {
    return max(sqrt(local.across * local.across + local.down * local.down), vec2(1e-15));
}
