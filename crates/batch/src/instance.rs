//! The typed quads of a plan.
//!
//! Each piece of an item becomes one instance, or a few if it is slanted. An instance
//! says which pixels to shade and where their colour comes from. What does not fit in it, the
//! instances of an item share as [`ItemRecords`](crate::ItemRecords).

use plyfold_geometry::TexelRect;
use plyfold_geometry::euclid::Point2D;
use plyfold_geometry::glam::Vec4;
use plyfold_shaders::{Features, PaintKind, PlacedQuad, SlantedQuad, UprightQuad};

use crate::records::RecordsId;

/// One quad. Positions are in pixels of the page that it is drawn on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// Where it is.
    pub shape: Shape,
    /// Where its colour comes from.
    pub paint: PaintKind,
    /// The page of the atlas or pool that it reads.
    pub page: u16,
    /// The texels of that page that it may read.
    pub texels: TexelRect,
    /// Multiplies the paint; premultiplied.
    pub color: [f32; 4],
    /// What is done to it.
    pub features: Features,
    /// From 0 in front to 1 at the back, for the depth buffer.
    pub depth: f32,
    /// What it shares with the other instances of its item. Those of a run have none of their own:
    /// each [`Span`](crate::Span) that draws them names some.
    pub records: Option<RecordsId>,
}

/// Where an [`Instance`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Its edges run along rows and columns of pixels.
    Upright(UprightQuad),
    /// Any four corners. Its records map pixels into the item's space.
    Slanted(SlantedQuad),
    /// A sprite, in the space of its chunk. Its records say where that is.
    Placed(PlacedQuad),
}

impl Shape {
    /// The corners of what it shades, in order around it. A sprite does not know its own.
    pub fn corners(&self) -> Option<[[f32; 2]; 4]> {
        let pixels = match self {
            Self::Upright(quad) => quad.pixels,
            Self::Slanted(quad) => {
                let [first, second, third, fourth] = quad.corners;
                return Some([first, second, fourth, third]);
            }
            Self::Placed(_) => return None,
        };
        let [left, top, right, bottom] = pixels.map(f32::from);
        Some([[left, top], [right, top], [right, bottom], [left, bottom]])
    }
}

/// All of an instance but its shape.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Template {
    pub(crate) paint: PaintKind,
    pub(crate) page: u16,
    pub(crate) texels: TexelRect,
    pub(crate) color: Vec4,
    pub(crate) features: Features,
    pub(crate) depth: f32,
    pub(crate) records: Option<RecordsId>,
}

impl Template {
    /// Opaque white, with nothing done to it.
    pub(crate) const COLOR: Self = Self {
        paint: PaintKind::Color,
        page: 0,
        texels: TexelRect::new(Point2D::new(0, 0), Point2D::new(0, 0)),
        color: Vec4::ONE,
        features: Features::empty(),
        depth: 0.0,
        records: None,
    };

    #[inline]
    pub(crate) fn with_shape(self, shape: Shape) -> Instance {
        Instance {
            shape,
            paint: self.paint,
            page: self.page,
            texels: self.texels,
            color: self.color.into(),
            features: self.features,
            depth: self.depth,
            records: self.records,
        }
    }
}
