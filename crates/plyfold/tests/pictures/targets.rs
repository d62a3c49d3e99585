//! Drawing into the caller's textures.

use std::sync::Arc;

use plyfold::wgpu::TextureFormat;
use plyfold::{
    BlendMode, Color, Compositor, DebugView, Filter, Layer, LayerId, Options, PixelSize, Report,
    Target, Transform, Tree,
};

use crate::build::{BLUE, Build, GREEN, RED, SIZE, square, tree_over};
use crate::picture::{Picture, ROUNDING, bytes};
use crate::screen::{GPU, Screen, Texture, screens};
use crate::seeds::seeds;

const FORMATS: [TextureFormat; 4] = [
    TextureFormat::Rgba8Unorm,
    TextureFormat::Rgba8UnormSrgb,
    TextureFormat::Bgra8Unorm,
    TextureFormat::Bgra8UnormSrgb,
];

#[test]
fn a_target_that_cannot_be_sampled_gets_the_same_bytes_in_every_format() {
    let mut tree = tree_over(Color::rgb(200, 100, 50));
    tree.add(Layer::color(
        Color::BLACK.with_alpha(128),
        square(0.0, 0.0, 32.0),
    ));
    tree.add(
        Layer::color(Color::rgb(50, 150, 50), square(32.0, 0.0, 32.0))
            .with_blend(BlendMode::Difference),
    );
    tree.add(
        Layer::group()
            .with_clip(square(64.0, 0.0, 32.0))
            .with_backdrop_filter(Filter::Invert(1.0)),
    );
    let expected = Picture::from_fn(SIZE, |x, y| match (x, y) {
        (..32, ..32) => [100, 50, 25, 255],
        (32..64, ..32) => [150, 50, 0, 255],
        (64..96, ..32) => [55, 155, 205, 255],
        _ => [200, 100, 50, 255],
    });
    let compositor = &mut screens().main.compositor;
    for format in FORMATS {
        let [drawn, copied] = [(); 2].map(|()| Texture::target(SIZE, format));
        compositor
            .render_to(&tree, &Target::new(&drawn.view))
            .unwrap();
        drawn.read().assert_equals(
            &expected,
            ROUNDING,
            &format!("drawn into {format:?}"),
            &tree,
        );
        compositor.render(&tree, SIZE).unwrap();
        compositor.copy_to(&Target::new(&copied.view)).unwrap();
        copied
            .read()
            .assert_equals(&expected, ROUNDING, &format!("copied to {format:?}"), &tree);
    }
}

#[test]
fn only_a_preserved_target_may_keep_its_pixels() {
    let mut tree = tree_over(BLUE);
    let layer = tree.add(Layer::color(RED, square(0.0, 0.0, 8.0)));
    let texture = Texture::target(SIZE, TextureFormat::Rgba8Unorm);
    let compositor = &mut screens().main.compositor;
    compositor
        .render_to(&tree, &Target::new(&texture.view).preserved())
        .unwrap();

    tree.set_transform(layer, Transform::translate(8.0, 0.0))
        .unwrap();
    let report = compositor
        .render_to(&tree, &Target::new(&texture.view).preserved())
        .unwrap();
    let expected = Picture::from_fn(SIZE, |x, y| {
        bytes(if (8..16).contains(&x) && y < 8 {
            RED
        } else {
            BLUE
        })
    });
    texture
        .read()
        .assert_equals(&expected, 0, "preserved", &tree);
    assert_eq!(report.damaged_pixels, 128);

    texture.write(&Picture::filled(SIZE, GREEN));
    compositor
        .render_to(&tree, &Target::new(&texture.view))
        .unwrap();
    texture
        .read()
        .assert_equals(&expected, 0, "overwritten", &tree);
}

/// Items go straight into the first, and the picture is copied onto the second.
const DIRECT_AND_COPIED: [TextureFormat; 2] =
    [TextureFormat::Rgba8Unorm, TextureFormat::Bgra8UnormSrgb];

/// Textures whose ages are counted, as a swapchain's are.
struct Chain {
    textures: Vec<Texture>,
    ages: Vec<u32>,
}

impl Chain {
    fn new(count: usize, size: PixelSize, format: TextureFormat) -> Self {
        Self {
            textures: (0..count).map(|_| Texture::target(size, format)).collect(),
            ages: vec![0; count],
        }
    }

    fn draw(&mut self, index: usize, compositor: &mut Compositor, tree: &Tree) -> Report {
        let target = Target::new(&self.textures[index].view).with_age(self.ages[index]);
        let report = compositor.render_to(tree, &target).unwrap();
        for age in self.ages.iter_mut().filter(|age| **age > 0) {
            *age += 1;
        }
        self.ages[index] = 1;
        report
    }
}

/// Squares of 4 × 4 pixels, 8 apart.
fn lights(count: u32) -> (Tree, Vec<LayerId>) {
    let mut tree = tree_over(BLUE);
    let light = |index: u32| {
        let (x, y) = (index % 16 * 8, index / 16 * 8);
        Layer::color(RED, square(x.into(), y.into(), 4.0))
    };
    let lights = (0..count).map(|index| tree.add(light(index))).collect();
    (tree, lights)
}

#[test]
fn a_target_with_an_age_gets_only_what_changed_since() {
    let compositor = &mut screens().main.compositor;
    for (format, is_direct) in DIRECT_AND_COPIED.into_iter().zip([true, false]) {
        let ((mut tree, lights), mut chain) = (lights(171), Chain::new(3, SIZE, format));
        // The damage of neighbours would be joined.
        let lights: Vec<_> = lights.into_iter().step_by(85).collect();
        (0..3).for_each(|index| _ = chain.draw(index, compositor, &tree));
        // One light fades in each of three frames, and then nothing changes.
        for (frame, missed) in [1, 2, 3, 2, 1, 0].into_iter().enumerate() {
            if let Some(&light) = lights.get(frame) {
                tree.set_opacity(light, 0.5).unwrap();
            }
            let report = chain.draw(frame % 3, compositor, &tree);
            let case = format!("{format:?}, frame {frame}");
            let picture = chain.textures[frame % 3].read();
            picture.assert_equals(&Picture::reference(&tree, SIZE), ROUNDING, &case, &tree);

            // Each pixel that is redrawn has the background and a light.
            let changed = u64::from(frame < 3);
            let (redrawn, copied) = if is_direct {
                (missed, 0)
            } else {
                (changed, missed)
            };
            assert_eq!(report.damaged_pixels, 16 * redrawn, "{case}");
            assert_eq!(report.pixels_shaded, 16 * (2 * redrawn + copied), "{case}");
        }
    }
}

#[test]
fn hundreds_of_rectangles_are_copied_with_one_draw_call() {
    let compositor = &mut screens().main.compositor;
    let (mut tree, lights) = lights(256);
    let mut chain = Chain::new(1, SIZE, TextureFormat::Rgba8UnormSrgb);
    chain.draw(0, compositor, &tree);
    for light in lights {
        tree.set_opacity(light, 0.0).unwrap();
        compositor.render(&tree, SIZE).unwrap();
    }
    // The lie shows which pixels are written.
    chain.textures[0].write(&Picture::filled(SIZE, GREEN));
    let report = chain.draw(0, compositor, &tree);
    assert_eq!((report.draw_calls, report.pixels_shaded), (1, 256 * 16));
    let is_light = |x: u32, y: u32| x % 8 < 4 && y % 8 < 4;
    let expected = Picture::from_fn(SIZE, |x, y| {
        bytes(if is_light(x, y) { BLUE } else { GREEN })
    });
    chain.textures[0]
        .read()
        .assert_equals(&expected, 0, "lights", &tree);
}

#[test]
fn a_target_that_is_older_than_the_history_is_drawn_whole() {
    let compositor = &mut screens().main.compositor;
    for format in DIRECT_AND_COPIED {
        let (tree, texture) = (tree_over(RED), Texture::target(SIZE, format));
        let mut draw = |age| {
            let target = Target::new(&texture.view).with_age(age);
            compositor.render_to(&tree, &target).unwrap();
        };
        (0..12).for_each(|_| draw(1));
        for (age, color) in [(8, GREEN), (9, RED), (u32::MAX, RED)] {
            texture.write(&Picture::filled(SIZE, GREEN));
            draw(age);
            let case = format!("{format:?}, age {age}");
            texture
                .read()
                .assert_equals(&Picture::filled(SIZE, color), 0, &case, &tree);
        }
    }
}

#[test]
fn targets_of_any_age_end_up_with_the_picture_whatever_happens_between_frames() {
    let screens = &mut *screens();
    for seed in seeds(8) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut tree, lights) = lights(40);
        let (mut size, format) = (SIZE, DIRECT_AND_COPIED[seed as usize % 2]);
        let mut chain = Chain::new(3, size, format);
        // A compositor that has once read its output never draws directly again.
        let mut screen = Screen::on(&GPU, Options::default());
        let compositor = &mut screen.compositor;
        for frame in 0..60 {
            for _ in 0..random.u8(0..3) {
                let place = Transform::translate(random.f64() * 20.0, random.f64() * 60.0);
                tree.set_transform(lights[random.usize(..40)], place)
                    .unwrap();
            }
            let index = random.usize(..3);
            match random.u8(0..24) {
                0..3 => _ = compositor.render(&tree, size).unwrap(),
                3 => _ = compositor.render(&tree, PixelSize::splat(20)).unwrap(),
                4 => chain.ages[index] = 0,
                5 => {
                    chain.textures[index].write(&Picture::filled(size, GREEN));
                    compositor.invalidate();
                }
                6 => {
                    size = PixelSize::new(random.u32(90..128), random.u32(90..128));
                    chain = Chain::new(3, size, format);
                }
                7 => {
                    compositor.set_debug_view(Some(DebugView::Overdraw));
                    chain.draw(index, compositor, &tree);
                    compositor.set_debug_view(None);
                }
                8 if frame > 40 => {
                    let glass = Layer::group().with_clip(square(10.0, 10.0, 50.0));
                    tree.add(glass.with_backdrop_filter(Filter::Blur(2.0)));
                }
                _ => {}
            }
            chain.draw(index, compositor, &tree);
            let (expected, case) = (
                screens.other.draw(&tree, size),
                format!("seed {seed}, frame {frame}"),
            );
            chain.textures[index]
                .read()
                .assert_equals(&expected, ROUNDING, &case, &tree);
        }
    }
}

#[test]
fn an_overlay_blends_over_what_the_target_holds() {
    let tree = tree_over(RED.with_alpha(51));
    let compositor = &mut screens().main.compositor;
    let texture = Texture::target(SIZE, TextureFormat::Rgba8Unorm);
    texture.write(&Picture::filled(SIZE, BLUE));
    compositor.render(&tree, SIZE).unwrap();
    compositor
        .copy_to(&Target::new(&texture.view).over())
        .unwrap();
    texture.read().assert_equals(
        &Picture::filled(SIZE, Color::rgb(51, 0, 204)),
        ROUNDING,
        "overlay",
        &tree,
    );
}

#[test]
fn an_empty_output_draws_nothing_and_too_large_a_one_is_an_error() {
    let (tree, screen): (Tree, _) = (tree_over(RED), &mut screens().main);
    for empty in [PixelSize::new(0, 0), PixelSize::new(800, 0)] {
        assert_eq!(
            screen.compositor.render(&tree, empty).unwrap().draw_calls,
            0
        );
    }
    let too_wide = GPU.device().limits().max_texture_dimension_2d + 1;
    let error = screen
        .compositor
        .render(&tree, PixelSize::new(too_wide, 1))
        .unwrap_err()
        .to_string();
    assert!(error.contains(&too_wide.to_string()), "{error}");
    screen
        .draw(&tree, SIZE)
        .assert_equals(&Picture::filled(SIZE, RED), 0, "afterwards", &tree);
}

#[test]
fn clears_and_copies_do_not_pile_up_when_the_caller_never_waits() {
    let size = PixelSize::splat(1024);
    let (tree, texture) = (
        tree_over(RED),
        Texture::target(size, TextureFormat::Rgba8Unorm),
    );
    let compositor = &mut screens().main.compositor;
    // Each submission that is not done holds a clone.
    let in_flight = Arc::new(());
    for step in 0..60 {
        if step < 30 {
            compositor.invalidate();
            assert_eq!(compositor.render(&tree, size).unwrap().uploaded_bytes, 0);
        } else {
            compositor.copy_to(&Target::new(&texture.view)).unwrap();
        }
        let held = in_flight.clone();
        GPU.queue().on_submitted_work_done(move || drop(held));
        let count = Arc::strong_count(&in_flight) - 1;
        assert!(
            count <= plyfold_buffers::FRAMES_IN_FLIGHT as usize,
            "{count} in flight at step {step}"
        );
    }
}

#[test]
fn a_reading_gives_its_own_frame_though_later_ones_are_drawn() {
    let mut compositor = pollster::block_on(Compositor::new_async(Options::default())).unwrap();
    let readings = [RED, BLUE].map(|color| {
        compositor.render(&tree_over(color), SIZE).unwrap();
        (compositor.read_pixels_async(), color)
    });
    for (reading, color) in readings.into_iter().rev() {
        let pixels = pollster::block_on(reading).unwrap();
        assert_eq!(pixels, bytes(color).repeat(SIZE.area() as usize));
    }
}
