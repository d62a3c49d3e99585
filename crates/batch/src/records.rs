//! What the instances of an item share: its map, the numbers of its paint, and its effects.
//!
//! Shaders read these from the frame's *constants*, which are rows of 16 bytes. On some devices a
//! draw call can reach only a window of those rows, so where an item's records lie decides where a
//! draw call ends. That is why the plan gives them their place, as it does images and views. The
//! renderer writes the bytes.

use std::num::NonZeroU32;
use std::ops::{Index, Range};

use plyfold_shaders::Record;
use plyfold_shaders::records::{
    BlurStep, BoxShadow, Clip, ColorMatrix, ComponentAlpha, Custom, Cut, Gradient, Header, Mix,
    Mosaic, Placement, Plane, Shadow, Slanted, Stop, StyledBox, Video,
};

/// The records of all items of a frame.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Records {
    /// In the order of their rows.
    pub items: Vec<ItemRecords>,
    /// Those of one item lie together, here and in the lists below.
    pub paints: Vec<PaintRecord>,
    /// Colour filters, the first to apply first.
    pub matrices: Vec<ColorMatrix>,
    /// The lines along which planes were split.
    pub cuts: Vec<Cut>,
    /// Rounded or slanted clips.
    pub clips: Vec<Clip>,
}

/// Names one of [`Records::items`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordsId(NonZeroU32);

/// The records of one item.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ItemRecords {
    /// Their place among the frame's constants.
    pub rows: Range<u32>,
    /// The pixel of the page that the item's pixels count from.
    pub anchor: [f32; 2],
    /// Applied after the colour matrices. Without any, the colour of an instance holds it already,
    /// unless that is a sprite.
    pub opacity: f32,
    /// Between its pixels and its own space.
    pub mapping: Mapping,
    /// Its part of [`Records::paints`].
    pub paints: Range<u32>,
    /// Another part of those: its gradient and the stops of that, if it has one.
    pub gradient: Range<u32>,
    /// Its part of [`Records::matrices`].
    pub matrices: Range<u32>,
    /// Its part of [`Records::cuts`].
    pub cuts: Range<u32>,
    /// Its part of [`Records::clips`].
    pub clips: Range<u32>,
    /// A view whose alpha multiplies it.
    pub mask: Option<ViewPixels>,
    /// What is behind it, for a blend mode that the shader does.
    pub backdrop: Option<Backdrop>,
}

/// How the shader gets between an item's pixels and its own space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mapping {
    /// The shape of each instance says it.
    InShape,
    /// By a projective map from pixels.
    Slanted(Slanted),
    /// The item is a chunk, and this places its sprites.
    Placed(Placement),
}

/// The numbers of a paint or of a gradient. A paint has one of these at most, except a mosaic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PaintRecord {
    /// The head of a mosaic. Its planes follow.
    Mosaic(Mosaic),
    /// One of those planes.
    Plane(Plane),
    /// A frame of video.
    Video(Video),
    /// Subpixel text.
    ComponentAlpha(ComponentAlpha),
    /// One step of a blur.
    BlurStep(BlurStep),
    /// A blurred rounded rectangle.
    Shadow(Shadow),
    /// What the caller's WGSL is given.
    Custom(Custom),
    /// The fill and the border of a box.
    Box(StyledBox),
    /// A shadow of a box.
    BoxShadow(BoxShadow),
    /// The head of a gradient. Its stops follow.
    Gradient(Gradient),
    /// One of those stops.
    Stop(Stop),
}

/// Where the pixels of another view are, for an item that reads them one to one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ViewPixels {
    /// From a pixel of the item's page to the same pixel of the view.
    pub offset: [i16; 2],
    /// The view's page.
    pub page: u16,
}

/// A copy of what is behind an item, and how the item mixes with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backdrop {
    /// The copy.
    pub pixels: ViewPixels,
    /// The blend mode.
    pub mix: Mix,
}

impl Records {
    /// How many rows of constants they reach to.
    #[inline]
    pub fn row_count(&self) -> u32 {
        self.items.last().map_or(0, |last| last.rows.end)
    }

    /// One of the items, unless `id` is from another plan.
    #[inline]
    pub fn get(&self, id: RecordsId) -> Option<&ItemRecords> {
        self.items.get(id.index())
    }

    /// The numbers of an item's paint.
    #[inline]
    pub fn paints_of(&self, item: &ItemRecords) -> &[PaintRecord] {
        part(&self.paints, &item.paints)
    }

    /// An item's gradient, and its stops.
    #[inline]
    pub fn gradient_of(&self, item: &ItemRecords) -> &[PaintRecord] {
        part(&self.paints, &item.gradient)
    }

    /// An item's colour matrices.
    #[inline]
    pub fn matrices_of(&self, item: &ItemRecords) -> &[ColorMatrix] {
        part(&self.matrices, &item.matrices)
    }

    /// An item's cuts.
    #[inline]
    pub fn cuts_of(&self, item: &ItemRecords) -> &[Cut] {
        part(&self.cuts, &item.cuts)
    }

    /// An item's clips.
    #[inline]
    pub fn clips_of(&self, item: &ItemRecords) -> &[Clip] {
        part(&self.clips, &item.clips)
    }

    /// How many rows an item's records take.
    #[inline]
    pub(crate) fn rows_for(&self, item: &ItemRecords) -> u32 {
        let mapping = match item.mapping {
            Mapping::InShape => 0,
            Mapping::Slanted(_) => Slanted::ROWS,
            Mapping::Placed(_) => Placement::ROWS,
        };
        let paints = self.paints_of(item).iter().chain(self.gradient_of(item));
        let paints: usize = paints.map(PaintRecord::rows).sum();
        let effects = item.matrices.len() * ColorMatrix::ROWS
            + item.cuts.len() * Cut::ROWS
            + item.clips.len() * Clip::ROWS;
        (Header::ROWS + mapping + paints + effects) as u32
    }

    #[inline]
    pub(crate) fn push(&mut self, item: ItemRecords) -> RecordsId {
        let id = RecordsId(NonZeroU32::MIN.saturating_add(self.items.len() as u32));
        self.items.push(item);
        id
    }

    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.paints.clear();
        self.matrices.clear();
        self.cuts.clear();
        self.clips.clear();
    }
}

impl Index<RecordsId> for Records {
    type Output = ItemRecords;

    #[inline]
    fn index(&self, id: RecordsId) -> &ItemRecords {
        &self.items[id.index()]
    }
}

impl RecordsId {
    /// Its place in [`Records::items`].
    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl PaintRecord {
    fn rows(&self) -> usize {
        match self {
            Self::Mosaic(_) => Mosaic::ROWS,
            Self::Plane(_) => Plane::ROWS,
            Self::Video(_) => Video::ROWS,
            Self::ComponentAlpha(_) => ComponentAlpha::ROWS,
            Self::BlurStep(_) => BlurStep::ROWS,
            Self::Shadow(_) => Shadow::ROWS,
            Self::Custom(_) => Custom::ROWS,
            Self::Box(_) => StyledBox::ROWS,
            Self::BoxShadow(_) => BoxShadow::ROWS,
            Self::Gradient(_) => Gradient::ROWS,
            Self::Stop(_) => Stop::ROWS,
        }
    }
}

#[inline]
fn part<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}
