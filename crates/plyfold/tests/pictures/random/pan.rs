//! A heavy subtree that pans, which random trees are too small for: it is kept, and copied where it
//! is opaque.

use plyfold::{Color, Layer, PixelSize, Transform, rect};

use crate::build::{Build, square, tree_over, waves};
use crate::screen::screens;
use crate::seeds::seeds;

#[test]
fn a_copied_view_equals_a_drawn_one() {
    let (screens, mut copies) = (&mut *screens(), 0);
    for seed in seeds(12) {
        let mut random = fastrand::Rng::with_seed(seed);
        let output = PixelSize::new(random.u32(120..200), random.u32(120..200));
        let mut tree = tree_over(Color::rgba(
            random.u8(..),
            90,
            40,
            [255, 128][random.usize(..2)],
        ));
        let wallpaper = tree.add_picture(&waves(PixelSize::splat(64), seed as u32));
        let bounds = rect(
            0.0,
            0.0,
            random.u32(130..220).into(),
            random.u32(130..220).into(),
        );
        let chips = (0..300).map(|_| {
            let color = Color::hex(random.u32(..1 << 24)).with_alpha(200);
            Layer::color(
                color,
                square(random.f64() * 110.0, random.f64() * 110.0, 20.0),
            )
        });
        let group = tree.add_group(Layer::image(wallpaper, bounds), chips);
        screens.main.compositor.set_gpu_timing(seed % 3 == 0);
        screens.other.switch(&[("blit", "off")]);
        for frame in 0..8 {
            // Odd and even in turn, so that every frame moves.
            let [x, y] = [(); 2].map(|()| (2 * random.i32(-10..10) + frame % 2).into());
            tree.set_transform(group, Transform::translate(x, y))
                .unwrap();
            let case = format!("seed {seed}, frame {frame}");
            let picture = screens.main.draw_checked(&tree, output, &case);
            picture.assert_equals(&screens.other.draw(&tree, output), 0, &case, &tree);
            assert!(screens.other.report.uploaded_bytes > 0, "{case}");
            copies += usize::from(screens.main.report.uploaded_bytes == 0);
        }
    }
    screens.main.compositor.set_gpu_timing(false);
    assert!(copies > 0, "no frame was a copy");
}
