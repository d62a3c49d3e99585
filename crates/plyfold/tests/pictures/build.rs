//! Short ways to build trees.

use plyfold::{
    AlphaMode, Color, Image, ImageId, Layer, LayerId, PixelSize, Rect, TexelSize, Transform, Tree,
    rect,
};

use crate::picture::{Picture, bytes};

pub(crate) const RED: Color = Color::hex(0xff0000);
pub(crate) const GREEN: Color = Color::hex(0x00ff00);
pub(crate) const BLUE: Color = Color::hex(0x0000ff);
pub(crate) const MAGENTA: Color = Color::hex(0xff00ff);

/// The output of most tests.
pub(crate) const SIZE: PixelSize = PixelSize::new(128, 128);

pub(crate) fn square(x: f64, y: f64, side: f64) -> Rect {
    rect(x, y, side, side)
}

pub(crate) fn moved(layer: Layer, x: f64, y: f64) -> Layer {
    let transform = layer.transform.then(Transform::translate(x, y));
    layer.with_transform(transform)
}

pub(crate) fn tree_over(background: Color) -> Tree {
    let mut tree = Tree::new();
    tree.set_background(background);
    tree
}

/// An image of premultiplied texels.
pub(crate) fn image_of(picture: &Picture) -> Image {
    Image::from_rgba(
        picture.size.cast_unit(),
        picture.pixels.concat(),
        AlphaMode::Premultiplied,
    )
    .unwrap()
}

/// Smooth, opaque and different for each `seed`, so that no tile is taken for a colour.
pub(crate) fn waves(size: PixelSize, seed: u32) -> Picture {
    let wave = |phase: u32| (phase % 256).abs_diff(128) as u8 + 64;
    Picture::from_fn(size, |x, y| {
        [
            wave(x * 5 + seed * 37),
            wave(y * 7 + seed * 11),
            wave((x + y) * 3 + seed),
            255,
        ]
    })
}

pub(crate) trait Build {
    /// Adds a layer in front, at the top level.
    fn add(&mut self, layer: Layer) -> LayerId;

    fn add_in(&mut self, parent: LayerId, layer: Layer) -> LayerId;

    fn add_picture(&mut self, picture: &Picture) -> ImageId;

    fn add_alpha(&mut self, size: PixelSize, alpha: impl Fn(u32, u32) -> u8) -> ImageId;

    /// Adds a layer with children, at the top level.
    fn add_group(&mut self, parent: Layer, children: impl IntoIterator<Item = Layer>) -> LayerId {
        let parent = self.add(parent);
        children
            .into_iter()
            .for_each(|child| _ = self.add_in(parent, child));
        parent
    }

    /// Adds an image that looks like `color`, but has to be drawn as an image: its first texel is
    /// one step off.
    fn add_swatch(&mut self, side: u32, color: Color) -> ImageId {
        let mut picture = Picture::filled(PixelSize::splat(side), color);
        picture.pixels[0] = bytes(color).map(|channel| {
            if channel == color.a {
                channel
            } else {
                channel ^ 1
            }
        });
        self.add_picture(&picture)
    }
}

impl Build for Tree {
    fn add(&mut self, layer: Layer) -> LayerId {
        self.add_in(self.root(), layer)
    }

    fn add_in(&mut self, parent: LayerId, layer: Layer) -> LayerId {
        self.insert(parent, layer).unwrap()
    }

    fn add_picture(&mut self, picture: &Picture) -> ImageId {
        self.add_image(image_of(picture))
    }

    fn add_alpha(&mut self, size: PixelSize, alpha: impl Fn(u32, u32) -> u8) -> ImageId {
        let bytes = (0..size.area())
            .map(|index| alpha(index % size.width, index / size.width))
            .collect();
        self.add_image(Image::from_alpha(TexelSize::new(size.width, size.height), bytes).unwrap())
    }
}
