//! A galaxy of small images, every one of which moves in every frame.

use std::f64::consts::TAU;

use plyfold::{Color, ImageContent, ImageId, Layer, LayerId, Point, Transform, Vector};

use super::caption;
use crate::art::{centered, glow, paint, pick, ramp, studio, white};
use crate::demo::{Gesture, Scene};
use crate::{Canvas, Result};

const COUNTS: [usize; 9] = [
    500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000,
];
const ARMS: u32 = 3;
const RADIUS: f64 = 640.0;
const COLORS: [u32; 6] = [0xfff1c4, 0xffb259, 0xff5c8a, 0xb56cff, 0x5a8cff, 0x4fe0f0];
/// A glow, a dot, a star and a ring: the coverage of each, given the distances from the middle.
const SHAPES: [fn(f64, f64) -> f64; 4] = [
    |x, y| (1.0 - x.hypot(y)).max(0.0).powi(2) * 2.2,
    |x, y| (0.5 - x.hypot(y)) * 6.0,
    |x, y| (1.0 - x.sqrt() - y.sqrt()) * 5.0,
    |x, y| (0.17 - (x.hypot(y) - 0.6).abs()) * 7.0,
];

struct Sprite {
    layer: LayerId,
    radius: f64,
    angle: f64,
    /// Where it is in the small circle that it also runs.
    phase: f64,
}

struct Layers {
    galaxy: LayerId,
    caption: LayerId,
    shapes: Vec<ImageId>,
}

pub(super) struct Sprites {
    layers: Option<Layers>,
    sprites: Vec<Sprite>,
    /// An index of [`COUNTS`].
    level: usize,
    moved: Vector,
}

impl Default for Sprites {
    fn default() -> Self {
        Self {
            layers: None,
            sprites: Vec::new(),
            level: 4,
            moved: Vector::zero(),
        }
    }
}

impl Scene for Sprites {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        studio(canvas, &[0x241548, 0x0e0b26, 0x05050f])?;
        let galaxy = canvas.add(canvas.base(), Layer::group().with_name("galaxy"))?;
        let core = centered(620.0, 380.0);
        canvas.plate(galaxy, core, glow(core, Color::rgba(255, 190, 140, 230)))?;

        let mut shapes = Vec::new();
        for coverage in SHAPES {
            let texel = |u: f64, v: f64| {
                white((255.0 * coverage((2.0 * u - 1.0).abs(), (2.0 * v - 1.0).abs())) as u8)
            };
            shapes.push(canvas.tree.add_image(paint(24, 24, texel)?));
        }
        self.layers = Some(Layers {
            galaxy,
            caption: canvas.group(canvas.base(), 0.0, 0.0)?,
            shapes,
        });
        self.sprites.clear();
        Ok(())
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let (Some(layers), count) = (&self.layers, COUNTS[self.level]) else {
            return Ok(());
        };
        if self.sprites.len() != count {
            for sprite in self.sprites.drain(count.min(self.sprites.len())..).rev() {
                canvas.tree.remove(sprite.layer)?;
            }
            for index in self.sprites.len()..count {
                self.sprites.push(Sprite::new(canvas, layers, index)?);
            }
            caption(
                canvas,
                layers.caption,
                &format!("{count} sprites"),
                "+ and - change their number",
            )?;
        }

        let center = canvas.bounds().center() + self.moved;
        canvas
            .tree
            .set_transform(layers.galaxy, Transform::translate(center.x, center.y))?;
        for sprite in &self.sprites {
            let (sin, cos) = (sprite.angle - 0.22 * time).sin_cos();
            let (wobble_y, wobble_x) = (sprite.phase + 1.4 * time).sin_cos();
            let flat =
                Point::new(cos, sin) * sprite.radius + Vector::new(wobble_x, wobble_y) * 14.0;
            canvas.tree.set_transform(
                sprite.layer,
                Transform::translate(flat.x, 0.54 * flat.y - 0.16 * flat.x),
            )?;
        }
        Ok(())
    }

    fn react(&mut self, gesture: Gesture) {
        match gesture {
            Gesture::Count(step) => {
                self.level = self
                    .level
                    .saturating_add_signed(step as isize)
                    .min(COUNTS.len() - 1)
            }
            Gesture::Drag { from, to } => self.moved += to - from,
            _ => {}
        }
    }
}

impl Sprite {
    fn new(canvas: &mut Canvas, layers: &Layers, index: usize) -> Result<Self> {
        let mut random = fastrand::Rng::with_seed(index as u64);
        let (reach, stray) = (
            random.f64().powf(0.85),
            (2.0 * random.f64() - 1.0).powi(3) + 0.2 * (random.f64() - 0.5),
        );
        let angle =
            TAU * f64::from(random.u32(..ARMS)) / f64::from(ARMS) + 5.2 * reach.sqrt() + stray;
        let side = 4.0 + 18.0 * random.f64().powi(8) + 3.0 * random.f64();
        let tint = ramp(&COLORS, reach + 0.3 * (random.f64() - 0.5)).with_alpha(random.u8(120..));
        let shape = layers.shapes[if side > 12.0 {
            pick(&mut random, 2..4)
        } else {
            pick(&mut random, 0..2)
        }];
        let layer = canvas.add(
            layers.galaxy,
            Layer::new(ImageContent::new(shape, centered(side, side)).with_tint(tint)),
        )?;
        Ok(Self {
            layer,
            radius: RADIUS * reach,
            angle,
            phase: TAU * random.f64(),
        })
    }
}
