//! What may stand between a page and the output.

use plyfold::{
    BlendMode, Clip, Color, ColorMatrix, FillRule, Filter, Layer, LayerId, Mask, Path, PixelSize,
    Rect, RoundedRect, Transform, Tree, Vector, rect,
};

use crate::build::{Build, square};

pub(super) const OUTPUT: PixelSize = PixelSize::new(640, 480);
pub(super) const WINDOW: Rect = Rect::new(
    plyfold::Point::new(10.0, 10.0),
    plyfold::Point::new(630.0, 470.0),
);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ancestor {
    Plain,
    Opacity,
    Shadow,
    Blur,
    WideBlur,
    Sepia,
    AlphaMatrix,
    Mask,
    RoundClip,
    PathClip,
    Multiply,
    Overlay,
    Turned,
    Scaled,
    Plane,
    Embedded,
    /// It has a backdrop filter itself.
    Glass,
    /// A sibling in front has one.
    UnderGlass,
    /// A sibling behind has one.
    OverGlass,
}

impl Ancestor {
    pub(super) const ALL: [Self; 19] = {
        use Ancestor::*;
        [
            Plain,
            Opacity,
            Shadow,
            Blur,
            WideBlur,
            Sepia,
            AlphaMatrix,
            Mask,
            RoundClip,
            PathClip,
            Multiply,
            Overlay,
            Turned,
            Scaled,
            Plane,
            Embedded,
            Glass,
            UnderGlass,
            OverGlass,
        ]
    };

    /// The side of the square that a change in a square of `side` pixels can reach through it.
    pub(super) fn reach(self, side: f64) -> f64 {
        let blurred = |sigma: f64| side + 6.0 * sigma;
        match self {
            Self::Blur | Self::UnderGlass => blurred(3.0),
            Self::WideBlur => blurred(6.0),
            Self::Shadow => blurred(3.0) + 4.0,
            Self::Turned | Self::Scaled | Self::Plane => side * 1.25,
            _ => side,
        }
    }

    /// Whether whole pixels inside it are whole pixels outside.
    pub(super) fn keeps_grid(self) -> bool {
        !matches!(self, Self::Turned | Self::Scaled | Self::Plane)
    }

    /// Adds it to `parent`, and gives the layer to add its children to. An embedded tree is left to
    /// the caller.
    pub(super) fn add_to(self, tree: &mut Tree, parent: LayerId) -> LayerId {
        let group = Layer::group();
        let glass = || {
            let pane = Layer::color(Color::WHITE.with_alpha(60), WINDOW);
            pane.with_clip(RoundedRect::new(WINDOW, 8.0))
                .with_backdrop_filter(Filter::Blur(3.0))
        };
        if matches!(
            self,
            Self::Multiply | Self::Overlay | Self::Glass | Self::OverGlass
        ) {
            tree.add_in(
                parent,
                Layer::color(Color::hex(0x6090c0), square(0.0, 0.0, 330.0)),
            );
        }
        let layer = match self {
            Self::Plain | Self::Embedded | Self::UnderGlass => group,
            Self::Opacity => group.with_opacity(0.8),
            Self::Shadow => {
                let color = Color::BLACK.with_alpha(100);
                group.with_filter(Filter::drop_shadow(Vector::new(0.0, 4.0), 3.0, color))
            }
            Self::Blur => group.with_filter(Filter::Blur(3.0)),
            Self::WideBlur => group.with_filter(Filter::Blur(6.0)),
            Self::Sepia => group.with_filter(Filter::Sepia(0.5)),
            Self::AlphaMatrix => {
                let mut rows = [0.0; 20];
                (rows[0], rows[6], rows[12], rows[18]) = (1.0, 1.0, 1.0, 0.9);
                group.with_filter(Filter::Matrix(ColorMatrix::from_rows(rows)))
            }
            Self::Mask => {
                let ramp = tree.add_alpha(PixelSize::splat(8), |x, _| 150 + 15 * x as u8);
                group.with_mask(Mask::new(ramp, WINDOW))
            }
            Self::RoundClip => group.with_clip(RoundedRect::new(WINDOW, 14.0)),
            Self::PathClip => {
                let outline = Path::from_svg("M40 5L630 20L610 470L5 450Z").unwrap();
                group.with_clip(Clip::Path(outline, FillRule::NonZero))
            }
            Self::Multiply => group.with_blend(BlendMode::Multiply),
            Self::Overlay => group.with_blend(BlendMode::Overlay),
            Self::Turned => group.with_transform(Transform::rotate_degrees(4.0)),
            Self::Scaled => group.with_transform(Transform::scale(1.1, 1.1)),
            Self::Plane => {
                let tilt = Transform::rotate_y_degrees(12.0).then(Transform::perspective(2000.0));
                let space = tree.add_in(parent, group.with_preserve_3d(true).with_transform(tilt));
                let behind = Layer::color(Color::hex(0x408040), rect(0.0, 0.0, 300.0, 200.0));
                let depth = Transform::translate_3d(0.0, 0.0, -30.0);
                tree.add_in(space, behind.with_transform(depth));
                return tree.add_in(space, Layer::group());
            }
            Self::Glass => glass(),
            Self::OverGlass => {
                tree.add_in(parent, glass());
                group
            }
        };
        let id = tree.add_in(parent, layer);
        if self == Self::UnderGlass {
            tree.add_in(parent, glass());
        }
        id
    }
}
