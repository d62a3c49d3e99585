//! A new kind of content in WGSL: radial gradients. They take effects and share a draw call as any
//! layer does.

use plyfold::{
    Color, Compositor, Layer, Options, PixelSize, RoundedRect, Shader, ShaderContent, Transform,
    Tree, rect,
};

/// The parameters are the inner colour, the outer colour, and the centre with the radius.
const RADIAL_GRADIENT: &str = "
    fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f {
        return mix(parameters[0], parameters[1], saturate(distance(at, parameters[2].xy) / parameters[2].z));
    }";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut tree, shader, bounds) = (
        Tree::new(),
        Shader::new(RADIAL_GRADIENT),
        rect(0.0, 0.0, 120.0, 120.0),
    );
    for (outer, place) in [0xd7263d, 0x1b998b, 0x3a5ad9].into_iter().zip(0..) {
        let [inner, outer] =
            [Color::WHITE, Color::hex(outer)].map(|color| color.premultiplied().to_array());
        let gradient = ShaderContent::new(shader.clone(), bounds).with_parameters([
            inner,
            outer,
            [40.0, 40.0, 90.0, 0.0],
            [0.0; 4],
        ]);
        let placed = Transform::rotate_degrees(8.0)
            .then(Transform::translate(30.0 + 140.0 * f64::from(place), 20.0));
        tree.insert(
            tree.root(),
            Layer::new(gradient)
                .with_clip(RoundedRect::new(bounds, 24.0))
                .with_transform(placed),
        )?;
    }

    let (mut compositor, size) = (
        Compositor::new(Options::default())?,
        PixelSize::new(450, 175),
    );
    let report = compositor.render(&tree, size)?;
    image::save_buffer(
        "gradients.png",
        &compositor.read_pixels()?,
        size.width,
        size.height,
        image::ColorType::Rgba8,
    )?;
    println!("Wrote gradients.png. Draw calls: {}", report.draw_calls);
    Ok(())
}
