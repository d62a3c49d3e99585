// Copies the finished picture onto the caller's target, pixel for pixel.

// The picture is sRGB-encoded already, and an sRGB target would encode it again.
override TARGET_ENCODES: bool;

@group(0) @binding(0) var picture: texture_2d_array<f32>;

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4(vec2f(vec2(corner & 1u, corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let color = textureLoad(picture, vec2i(position.xy), 0, 0);
    if !TARGET_ENCODES {
        return color;
    }
    let linear = select(pow((color.rgb + 0.055) / 1.055, vec3(2.4)), color.rgb / 12.92, color.rgb <= vec3(0.04045));
    return vec4(linear, color.a);
}
