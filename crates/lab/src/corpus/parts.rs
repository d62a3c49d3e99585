//! What the scenes of the corpus are made of.

use plyfold::{
    AlphaMode, Color, Filter, Image, ImageId, Layer, LayerId, Point, Rect, RoundedRect, Size,
    TexelSize, TextContent, Transform, Tree, Vector, rect,
};
use plyfold_demos::{Face, Style};

use super::dice::Dice;
use crate::error::Result;
use crate::generated::Generated;

const INK: Color = Color::hex(0x222222);
pub(super) const BACKDROP: Color = Color::hex(0xccddee);
/// The side of a photo: one tile, which takes a quarter of a MiB with its gutter.
pub(super) const PHOTO: f64 = 254.0;

/// A scene that is being built.
pub(super) struct Stage {
    pub(super) tree: Tree,
    pub(super) dice: Dice,
    /// The output.
    pub(super) size: Size,
    /// How many there are of what the scene has many of. It is at least 1.
    pub(super) count: usize,
}

/// A layer that moves at a steady speed.
pub(super) struct Mover {
    pub(super) layer: LayerId,
    pub(super) start: Vector,
    /// How far it goes in a frame.
    pub(super) step: Vector,
}

impl Mover {
    /// One that starts with no transform.
    pub(super) fn new(layer: LayerId, step_x: f64, step_y: f64) -> Self {
        Self {
            layer,
            start: Vector::zero(),
            step: Vector::new(step_x, step_y),
        }
    }

    pub(super) fn play(&self, tree: &mut Tree, frame: usize) -> Result {
        let place = self.start + self.step * frame as f64;
        Ok(tree.set_transform(self.layer, translation(place))?)
    }
}

impl Stage {
    pub(super) fn bounds(&self) -> Rect {
        Rect::from_size(self.size)
    }

    /// Adds a layer to the root, in front.
    pub(super) fn add(&mut self, layer: Layer) -> Result<LayerId> {
        self.add_to(self.tree.root(), layer)
    }

    pub(super) fn add_to(&mut self, parent: LayerId, layer: Layer) -> Result<LayerId> {
        Ok(self.tree.insert(parent, layer)?)
    }

    /// Adds a container to the root.
    pub(super) fn group(&mut self, name: &str) -> Result<LayerId> {
        self.add(Layer::group().with_name(name))
    }

    /// Scatters translucent squares, which stand for the content of a page.
    pub(super) fn clutter(&mut self, parent: LayerId, count: usize, room: Size) -> Result {
        let size = Size::splat(40.0);
        for _ in 0..count {
            let area = Rect::from_size(size).translate(self.dice.place(size, room));
            let color = self.dice.color().with_alpha(200);
            self.add_to(parent, Layer::color(color, area))?;
        }
        Ok(())
    }

    /// Discs of 32 texels that fade to their rims.
    pub(super) fn icons(&mut self) -> Result<Vec<ImageId>> {
        let icon = |_| {
            let color = self.dice.color();
            self.paint(32, |at| {
                let from_middle = (at - Point::splat(15.5)).length();
                color.with_alpha(((16.0 - from_middle) * 32.0) as u8)
            })
        };
        (0..64).map(icon).collect()
    }

    /// Opaque pictures of a sun in a sky, one for each of the count.
    pub(super) fn photos(&mut self) -> Result<Vec<ImageId>> {
        let count = self.count;
        let photo = |_| {
            let [top, bottom, sun] = [(); 3].map(|()| self.dice.color());
            let middle = self.dice.place(Size::zero(), Size::splat(PHOTO)).to_point();
            self.paint(PHOTO as u32, |at| {
                let glow = 1.5 - (at - middle).square_length() / 2500.0;
                mix(mix(top, bottom, at.y / PHOTO), sun, glow.clamp(0.0, 1.0))
            })
        };
        (0..count).map(photo).collect()
    }

    fn paint(&mut self, side: u32, color_at: impl Fn(Point) -> Color) -> Result<ImageId> {
        let mut bytes = Vec::with_capacity((4 * side * side) as usize);
        for y in 0..side {
            for x in 0..side {
                let Color { r, g, b, a } = color_at(Point::new(x.into(), y.into()));
                bytes.extend_from_slice(&[r, g, b, a]);
            }
        }
        let image = Image::from_rgba(TexelSize::splat(side), bytes, AlphaMode::Straight)?;
        Ok(self.tree.add_image(image))
    }

    /// Ends with the edits of each later frame.
    pub(super) fn script(
        self,
        edit: impl FnMut(&mut Tree, usize) -> Result + 'static,
    ) -> Result<Generated> {
        Ok(Generated::new(self.tree, edit))
    }

    /// Ends with a script in which these move, and nothing else happens.
    pub(super) fn moving(self, movers: Vec<Mover>) -> Result<Generated> {
        self.script(move |tree, frame| movers.iter().try_for_each(|it| it.play(tree, frame)))
    }
}

/// Cells of one size, which fill rows from the top left.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) cell: Size,
    pub(super) columns: usize,
}

impl Grid {
    /// As many columns as rows, to share `room` among `count` cells.
    pub(super) fn filling(room: Size, count: usize) -> Self {
        let columns = (count as f64).sqrt().ceil();
        Self {
            cell: room / columns,
            columns: columns as usize,
        }
    }

    /// As many columns as fit, and at least one.
    pub(super) fn across(width: f64, cell: Size) -> Self {
        Self {
            cell,
            columns: ((width / cell.width) as usize).max(1),
        }
    }

    pub(super) fn corner(self, index: usize) -> Vector {
        let (column, row) = (index % self.columns, index / self.columns);
        Vector::new(
            column as f64 * self.cell.width,
            row as f64 * self.cell.height,
        )
    }
}

fn mix(from: Color, to: Color, share: f64) -> Color {
    let channel =
        |from: u8, to: u8| (f64::from(from) * (1.0 - share) + f64::from(to) * share) as u8;
    Color::rgb(
        channel(from.r, to.r),
        channel(from.g, to.g),
        channel(from.b, to.b),
    )
}

pub(super) fn translation(by: Vector) -> Transform {
    Transform::translate(by.x, by.y)
}

/// A turn about the y axis, by the angle whose half has this tangent. It takes no sine, whose last
/// bits differ between systems.
pub(super) fn turn(half_tangent: f64) -> Transform {
    let square = half_tangent * half_tangent;
    let (cos, sin) = (
        (1.0 - square) / (1.0 + square),
        2.0 * half_tangent / (1.0 + square),
    );
    Transform::from_columns([
        cos, 0.0, -sin, 0.0, 0.0, 1.0, 0.0, 0.0, sin, 0.0, cos, 0.0, 0.0, 0.0, 0.0, 1.0,
    ])
}

/// A rectangle of one colour with round corners, which clips its children.
pub(super) fn rounded(color: Color, area: Rect, radius: f64) -> Layer {
    Layer::color(color, area).with_clip(RoundedRect::new(area, radius))
}

pub(super) fn glass(area: Rect) -> Layer {
    rounded(Color::WHITE.with_alpha(64), area, 8.0).with_backdrop_filter(Filter::Blur(10.0))
}

pub(super) fn shadow() -> Filter {
    Filter::drop_shadow(Vector::new(0.0, 4.0), 8.0, Color::BLACK.with_alpha(96))
}

pub(super) fn caret(x: f64, y: f64) -> Layer {
    Layer::color(Color::BLACK, rect(x, y, 2.0, 16.0)).with_name("caret")
}

/// Hides a layer in odd frames, and shows it in even ones.
pub(super) fn blink(tree: &mut Tree, layer: LayerId, frame: usize) -> Result {
    Ok(tree.set_opacity(layer, if frame.is_multiple_of(2) { 1.0 } else { 0.0 })?)
}

pub(super) const BODY: Style = Style::new(Face::Sans, 13.0, INK);

/// A line whose baseline starts at (x, y).
pub(super) fn text(style: Style, x: f64, y: f64, line: &str) -> TextContent {
    style.run(&[line], 0.0).with_origin(Point::new(x, y))
}

pub(super) fn words(dice: &mut Dice, count: usize) -> String {
    const WORDS: [&str; 16] = [
        "Front", "to", "back", "a", "few", "draw", "calls", "office", "waffle", "Type", "main",
        "tree", "jumps", "quickly", "over", "pixels",
    ];
    let words: Vec<_> = (0..count).map(|_| dice.pick(&WORDS)).collect();
    words.join(" ")
}
