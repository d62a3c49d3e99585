//! Generated trees of any size. The same arguments give the same tree.

use anyhow::Result;
use fastrand::Rng;
use plyfold::{
    AlphaMode, Color, Image, ImageId, Layer, LayerId, PixelSize, TexelSize, Transform, Tree,
    Vector, rect,
};
use plyfold_scene::limits;

/// The output that every tree is laid out for.
pub const OUTPUT: PixelSize = PixelSize::new(1920, 1080);
const WIDTH: f64 = OUTPUT.width as f64;
const HEIGHT: f64 = OUTPUT.height as f64;

/// A tree that changes from frame to frame.
pub struct Animated {
    /// The layers.
    pub tree: Tree,
    /// Each layer that moves, and where it starts.
    movers: Vec<(LayerId, Vector)>,
    /// How far they go in a frame.
    step: Vector,
    frame: u32,
}

/// How the layers of [`Animated::crowd`] hang together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    /// All are children of the root.
    Wide,
    /// Each is the child of the one before, in chains as long as a scene file allows.
    Deep,
}

/// Where the layers of [`Animated::crowd`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// Opaque, in the cells of a grid that fills the output.
    Apart,
    /// Translucent, 100 pixels a side, and anywhere.
    Overlapping,
}

/// Every kind of crowd, with its name.
pub const CROWDS: [(&str, Nesting, Spacing); 4] = [
    ("wide, apart", Nesting::Wide, Spacing::Apart),
    ("wide, overlapping", Nesting::Wide, Spacing::Overlapping),
    ("deep, apart", Nesting::Deep, Spacing::Apart),
    ("deep, overlapping", Nesting::Deep, Spacing::Overlapping),
];

impl Animated {
    /// After this many frames, the motion starts over.
    const PERIOD: u32 = 60;

    /// Colours and icons, which all show and are all moved in every frame.
    pub fn crowd(layers: usize, nesting: Nesting, spacing: Spacing) -> Result<Self> {
        let (mut tree, mut rng) = (Tree::new(), Rng::with_seed(1));
        let icons = icons(&mut tree, &mut rng)?;
        let columns = (layers as f64).sqrt().ceil().max(1.0);
        let (width, height, alpha) = match spacing {
            Spacing::Apart => (0.9 * WIDTH / columns, 0.9 * HEIGHT / columns, 255),
            Spacing::Overlapping => (100.0, 100.0, 128),
        };
        let chain = if nesting == Nesting::Deep {
            limits::DEPTH
        } else {
            1
        };
        let (mut movers, mut previous) =
            (Vec::with_capacity(layers), (tree.root(), Vector::zero()));
        for index in 0..layers {
            let place = match spacing {
                Spacing::Apart => {
                    Vector::new(
                        index as f64 % columns * WIDTH,
                        (index as f64 / columns).floor() * HEIGHT,
                    ) / columns
                }
                Spacing::Overlapping => {
                    Vector::new(rng.f64() * (WIDTH - width), rng.f64() * (HEIGHT - height))
                }
            };
            let area = rect(0.0, 0.0, width, height);
            let layer = if rng.bool() {
                Layer::color(color(&mut rng).with_alpha(alpha), area)
            } else {
                Layer::image(icons[rng.usize(..icons.len())], area)
            };
            let (parent, origin) = if index % chain == 0 {
                (tree.root(), Vector::zero())
            } else {
                previous
            };
            let id = tree.insert(parent, layer.with_transform(translation(place - origin)))?;
            movers.push((id, place - origin));
            previous = (id, place);
        }
        // Moves add up along a chain, whose end must stay in sight.
        Ok(Self {
            tree,
            movers,
            step: Vector::new(0.25 / chain as f64, 0.0),
            frame: 0,
        })
    }

    /// A list that scrolls, of which 30 rows show. A row is three layers: a stripe, an icon and a
    /// bar.
    pub fn list(rows: usize) -> Result<Self> {
        const ROW: f64 = 36.0;
        let (mut tree, mut rng) = (Tree::new(), Rng::with_seed(1));
        let icons = icons(&mut tree, &mut rng)?;
        let list = tree.insert(tree.root(), Layer::group())?;
        for index in 0..rows {
            let stripe = Layer::color(
                [Color::WHITE, Color::hex(0xeef0f4)][index % 2],
                rect(0.0, 0.0, WIDTH, ROW),
            );
            let row = tree.insert(
                list,
                stripe.with_transform(Transform::translate(0.0, ROW * index as f64)),
            )?;
            tree.insert(
                row,
                Layer::image(icons[rng.usize(..icons.len())], rect(12.0, 2.0, 32.0, 32.0)),
            )?;
            tree.insert(
                row,
                Layer::color(
                    color(&mut rng),
                    rect(60.0, 12.0, rng.u16(100..900).into(), 12.0),
                ),
            )?;
        }
        Ok(Self {
            tree,
            movers: vec![(list, Vector::zero())],
            step: Vector::new(0.0, -37.0),
            frame: 0,
        })
    }

    /// Opaque windows with 100 icons each, which hide much of one another. The foremost is dragged.
    pub fn windows(count: usize) -> Result<Self> {
        let (mut tree, mut rng, mut movers) = (Tree::new(), Rng::with_seed(1), Vec::new());
        let (icons, area) = (icons(&mut tree, &mut rng)?, rect(0.0, 0.0, 600.0, 400.0));
        for _ in 0..count {
            let place = Vector::new(
                rng.f64() * (WIDTH - area.width()),
                rng.f64() * (HEIGHT - area.height()),
            )
            .round();
            let window = Layer::color(color(&mut rng), area)
                .with_clip(area)
                .with_transform(translation(place));
            let window = tree.insert(tree.root(), window)?;
            for cell in 0..100 {
                let area = rect(
                    f64::from(cell % 10 * 60),
                    f64::from(cell / 10 * 40),
                    32.0,
                    32.0,
                );
                tree.insert(window, Layer::image(icons[rng.usize(..icons.len())], area))?;
            }
            movers = vec![(window, place)];
        }
        Ok(Self {
            tree,
            movers,
            step: Vector::new(3.0, 1.0),
            frame: 0,
        })
    }

    /// Makes the edits of the next frame.
    pub fn advance(&mut self) -> Result<()> {
        self.frame = (self.frame + 1) % Self::PERIOD;
        let moved = self.step * f64::from(self.frame);
        Ok(self
            .movers
            .iter()
            .try_for_each(|&(id, start)| self.tree.set_transform(id, translation(start + moved)))?)
    }
}

fn translation(by: Vector) -> Transform {
    Transform::translate(by.x, by.y)
}

fn color(rng: &mut Rng) -> Color {
    Color::hex(rng.u32(..1 << 24))
}

/// Discs of 32 texels that fade to their rims.
fn icons(tree: &mut Tree, rng: &mut Rng) -> Result<Vec<ImageId>> {
    let mut icon = |_| {
        let Color { r, g, b, .. } = color(rng);
        let alpha = |texel: u16| {
            (16.0 - (f32::from(texel % 32) - 15.5).hypot(f32::from(texel / 32) - 15.5)) * 32.0
        };
        let bytes = (0..32 * 32)
            .flat_map(|texel| [r, g, b, alpha(texel) as u8])
            .collect();
        Ok(tree.add_image(Image::from_rgba(
            TexelSize::splat(32),
            bytes,
            AlphaMode::Straight,
        )?))
    };
    (0..64).map(&mut icon).collect()
}

#[cfg(test)]
mod tests {
    use plyfold::Forest;
    use plyfold_cull::Culler;

    use super::*;

    #[test]
    fn every_layer_of_a_crowd_shows_and_moves() {
        for (name, nesting, spacing) in CROWDS {
            let mut crowd = Animated::crowd(500, nesting, spacing).unwrap();
            let before = crowd.tree.revision();
            crowd.advance().unwrap();
            assert_eq!(
                crowd.tree.changes_since(before).unwrap().len(),
                500,
                "{name}"
            );
            let mut options = plyfold_cull::CullOptions::default();
            options.runs = false;
            assert_eq!(
                Culler::new(options)
                    .cull(&Forest::new(&crowd.tree), OUTPUT)
                    .layers_visited,
                500,
                "{name}"
            );
        }
    }
}
