//! Compressed images, whose sizes need not be whole blocks.

use plyfold::{
    BlockFormat, Color, CompressedImage, Image, ImageContent, Layer, PixelSize, Sampling,
    Transform, rect,
};

use crate::build::{Build, tree_over};
use crate::picture::Picture;
use crate::screen::screens;

/// Random blocks. Most random ASTC blocks are invalid, so those are of one colour each.
fn blocks(random: &mut fastrand::Rng, format: BlockFormat, size: PixelSize) -> Vec<u8> {
    const ONE_COLOR: [u8; 8] = [0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];
    let mut bytes = vec![0; format.byte_count(size.cast_unit()) as usize];
    random.fill(&mut bytes);
    for block in bytes.chunks_mut(16) {
        match format {
            BlockFormat::Astc(_) => block[..8].copy_from_slice(&ONE_COLOR),
            // A first byte of zero is a reserved mode.
            BlockFormat::Bc7 => block[0] |= 0x80,
            _ => {}
        }
    }
    bytes
}

#[test]
fn every_block_format_shows_its_true_size_whether_the_device_has_it_or_not() {
    let (mut random, screen, output) = (
        fastrand::Rng::with_seed(6),
        &mut screens().main,
        PixelSize::new(330, 260),
    );
    for format in BlockFormat::all() {
        let mut tree = tree_over(Color::hex(0x804020));
        let sizes = [(1, 1, 1), (5, 7, 1), (50, 50, 3), (250, 250, 1)];
        let powers_of_two = [(16, 8, 1), (16, 16, 1), (32, 32, 3), (256, 256, 1)];
        for ((width, height, levels), x) in if format.is_pvrtc() {
            powers_of_two
        } else {
            sizes
        }
        .into_iter()
        .zip([0.0, 2.0, 20.0, 72.0])
        {
            let level_size = |level: u32| PixelSize::new(width >> level, height >> level);
            let payload = (0..levels)
                .map(|level| blocks(&mut random, format, level_size(level)))
                .collect();
            let compressed =
                CompressedImage::new(format, level_size(0).cast_unit(), payload).unwrap();
            let image = tree.add_image(Image::from_compressed(&compressed).unwrap());
            let content = ImageContent::new(image, rect(0.0, 0.0, width.into(), height.into()));
            // Between texels, so that the last ones are mixed with whatever lies beyond them.
            tree.add(Layer::new(content).with_transform(Transform::translate(x + 0.5, 0.5)));
            let halved = Transform::scale(0.5, 0.5).then(Transform::translate(x, 100.0));
            tree.add(
                Layer::new(content.with_sampling(Sampling::Mipmap))
                    .with_transform(halved)
                    .with_opacity(f32::from(levels > 1)),
            );
        }
        screen.draw(&tree, output).assert_equals(
            &Picture::reference(&tree, output),
            4,
            &format!("{format:?}"),
            &tree,
        );
    }
}
