//! Another back end: it draws plyfold's plans on the CPU, and needs no device.
//!
//! It plays a scrolling list under a translucent badge, holds each frame to the reference renderer,
//! and writes the last into `cpu_back_end.png`.

mod back_end;
mod page;

use plyfold::{
    AlphaMode, Color, Image, Layer, LayerId, Options, PixelSize, Planner, TexelSize, Transform,
    Tree, rect,
};

use self::back_end::BackEnd;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const SIZE: PixelSize = PixelSize::new(320, 200);

fn main() -> Result {
    let mut tree = Tree::new();
    let list = build(&mut tree)?;
    let (mut planner, mut back_end) = (Planner::new(Options::default()), BackEnd::default());
    for frame in 0..8 {
        tree.set_transform(list, Transform::translate(0.0, -7.0 * f64::from(frame)))?;
        if let Some(plan) = planner.plan(&tree, SIZE)? {
            back_end.execute(&plan)?;
        }
        let (drawn, right) = (back_end.pixels(), plyfold_reference::render(&tree, SIZE));
        let worst = drawn.iter().zip(&right).map(|(a, b)| a.abs_diff(*b)).max();
        let (worst, draw_calls) = (worst.unwrap_or(0), planner.report().draw_calls);
        println!("Frame {frame}: {draw_calls} draw calls, at most {worst}/255 from the reference");
        if drawn.len() != right.len() || worst > 2 {
            return Err("the back end drew another picture".into());
        }
    }
    let (pixels, format) = (back_end.pixels(), image::ColorType::Rgba8);
    Ok(image::save_buffer(
        "cpu_back_end.png",
        &pixels,
        SIZE.width,
        SIZE.height,
        format,
    )?)
}

/// Gives the layer that scrolls.
fn build(tree: &mut Tree) -> Result<LayerId> {
    tree.set_background(Color::WHITE);
    let texels = (0..16 * 16).flat_map(|index: u32| [index as u8, (index * 16) as u8, 200, 255]);
    let icon = Image::from_rgba(
        TexelSize::splat(16),
        texels.collect(),
        AlphaMode::Premultiplied,
    )?;
    let icon = tree.add_image(icon);

    let list = tree.insert(tree.root(), Layer::group())?;
    for row in 0..20 {
        let (top, width) = (f64::from(row) * 28.0, f64::from(90 + row * 53 % 140));
        tree.insert(list, Layer::image(icon, rect(8.0, top + 2.0, 24.0, 24.0)))?;
        tree.insert(
            list,
            Layer::color(Color::hex(0x556070), rect(40.0, top + 9.5, width, 9.0)),
        )?;
    }

    // Its squares overlap, so its opacity takes a view.
    let badge = tree.insert(tree.root(), Layer::group().with_opacity(0.7))?;
    for (corner, color) in [(0.0, 0xff9f45), (24.0, 0x1b998b)] {
        let square = rect(200.0 + corner, 40.0 + corner, 64.0, 64.0);
        tree.insert(badge, Layer::color(Color::hex(color), square))?;
    }
    Ok(list)
}
