//! Draws a fan of cards into `headless.png`. It needs no display.

use plyfold::{Color, Compositor, Layer, Options, PixelSize, RoundedRect, Transform, Tree, rect};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut tree = Tree::new();
    tree.set_background(Color::hex(0x151a38));
    let shape = RoundedRect::new(rect(-50.0, -250.0, 100.0, 150.0), 12.0);
    for (step, color) in (-3..).zip([
        0xff5c7a, 0xff9f45, 0xffd95a, 0x4fe0a0, 0x3cc8f0, 0x6d83ff, 0xc471f5,
    ]) {
        let place = Transform::rotate_degrees(15.0 * f64::from(step))
            .then(Transform::translate(240.0, 300.0));
        let card = Layer::color(Color::hex(color), shape.rect)
            .with_clip(shape)
            .with_transform(place);
        tree.insert(tree.root(), card.with_opacity(0.9))?;
    }

    let size = PixelSize::new(480, 320);
    let mut compositor = Compositor::new(Options::default())?;
    let report = compositor.render(&tree, size)?;
    // The pixels are premultiplied, which over an opaque background makes no difference.
    image::save_buffer(
        "headless.png",
        &compositor.read_pixels()?,
        size.width,
        size.height,
        image::ColorType::Rgba8,
    )?;
    println!(
        "Wrote headless.png. Layers: {}, draw calls: {}",
        tree.layer_count(),
        report.draw_calls
    );
    Ok(())
}
