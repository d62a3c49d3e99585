// Copies one page of a texture onto a target, pixel for pixel.

// The picture is sRGB-encoded already, and an sRGB target would encode it again.
override TARGET_ENCODES: bool;

@group(0) @binding(0) var picture: texture_2d_array<f32>;

struct Pixel {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) page: u32,
}

// One triangle over all of the target. The instance's number is the page's.
@vertex
fn whole(@builtin(vertex_index) corner: u32, @builtin(instance_index) page: u32) -> Pixel {
    return Pixel(vec4(vec2f(vec2(corner & 1u, corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0), page);
}

// A rectangle of the first page for each instance: its left, top, right and bottom edge in clip space.
@vertex
fn part(@builtin(vertex_index) corner: u32, @location(0) edges: vec4f) -> Pixel {
    let is_far = vec2(corner & 1u, corner >> 1u) == vec2(1u);
    return Pixel(vec4(select(edges.xy, edges.zw, is_far), 0.0, 1.0), 0u);
}

@fragment
fn fragment(pixel: Pixel) -> @location(0) vec4f {
    let color = textureLoad(picture, vec2i(pixel.position.xy), pixel.page, 0);
    if !TARGET_ENCODES {
        return color;
    }
    let linear = select(pow((color.rgb + 0.055) / 1.055, vec3(2.4)), color.rgb / 12.92, color.rgb <= vec3(0.04045));
    return vec4(linear, color.a);
}
