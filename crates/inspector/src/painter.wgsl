// Draws egui's meshes. Their colours and textures are premultiplied and sRGB-encoded.

// An sRGB target would encode them again.
override TARGET_ENCODES: bool;

@group(0) @binding(0) var texels: texture_2d<f32>;
@group(0) @binding(1) var sampling: sampler;

struct Pixel {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
}

@vertex
fn vertex(@location(0) position: vec2f, @location(1) uv: vec2f, @location(2) color: vec4f) -> Pixel {
    return Pixel(vec4(position, 0.0, 1.0), uv, color);
}

@fragment
fn fragment(pixel: Pixel) -> @location(0) vec4f {
    let color = pixel.color * textureSample(texels, sampling, pixel.uv);
    if !TARGET_ENCODES {
        return color;
    }
    let curve = pow((color.rgb + 0.055) / 1.055, vec3(2.4));
    return vec4(select(curve, color.rgb / 12.92, color.rgb <= vec3(0.04045)), color.a);
}
