// Dual-source blending, for draw calls with component alpha. Other items hide all channels alike, so they can join.

struct DualSource {
    @location(0) @blend_src(0) color: vec4f,
    @location(0) @blend_src(1) hides: vec4f,
}

@fragment
fn subpixel_fragment(varyings: Varyings) -> DualSource {
    let shaded = shade(item_of(varyings));
    return DualSource(shaded.color, shaded.hides);
}
