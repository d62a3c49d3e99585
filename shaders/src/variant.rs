//! What an instance asks of the shader, and so what a pipeline must be compiled with.

use std::fmt::Write;
use std::ops::{BitOr, BitOrAssign};

use crate::layout::numbered;

numbered! {
    /// Where an instance's colour comes from. Each has exactly one, which its own colour then
    /// multiplies.
    pub enum PaintKind as "PAINT" {
        /// Nowhere: its own colour is all.
        Color,
        /// A colour atlas.
        Image,
        /// An atlas of one channel.
        Alpha,
        /// A view.
        View,
        /// The alpha of a view.
        ViewAlpha,
        /// The caller's texture.
        External,
        /// A compressed atlas, whose texels are not premultiplied.
        Straight,
        /// Two levels of the caller's texture.
        ExternalMipmap,
        /// Two levels of a cell of a mosaic, in a colour atlas.
        Mosaic,
        /// The same in an atlas of one channel.
        AlphaMosaic,
        /// The same for each plane of video.
        VideoMosaic,
        /// The same for a content painted on black and on white.
        ComponentMosaic,
        /// Three planes of video.
        Video,
        /// A content painted on black and on white.
        Component,
        /// A blurred rounded rectangle.
        Shadow,
        /// A step of a blur.
        Step,
        /// The caller's WGSL.
        Custom,
        /// The fill and the border of a box.
        Box,
        /// A shadow of a box.
        BoxShadow,
        /// The coverage of a glyph or a small path, from a table of its edges in a colour atlas.
        Glyph,
    }
}

/// A set of paints. It never holds [`PaintKind::Color`], which needs no code.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct PaintKinds(u32);

impl PaintKinds {
    /// Every paint.
    pub const ALL: Self = Self::of(PaintKind::ALL);

    /// The paints that have records of their own.
    pub const RECORDED: Self = Self::of(&[
        PaintKind::Mosaic,
        PaintKind::AlphaMosaic,
        PaintKind::VideoMosaic,
        PaintKind::ComponentMosaic,
        PaintKind::Video,
        PaintKind::Component,
        PaintKind::Shadow,
        PaintKind::Step,
        PaintKind::Custom,
        PaintKind::Box,
        PaintKind::BoxShadow,
    ]);

    /// The set of these.
    #[inline]
    pub const fn of(mut paints: &[PaintKind]) -> Self {
        let mut bits = 0;
        while let [paint, rest @ ..] = paints {
            bits |= 1 << *paint as u8;
            paints = rest;
        }
        Self(bits & !(1 << PaintKind::Color as u8))
    }

    /// Whether `paint` is in it.
    #[inline]
    pub fn has(self, paint: PaintKind) -> bool {
        self.0 & (1 << paint as u8) != 0
    }

    /// Its paints, in the order of their numbers.
    pub fn iter(self) -> impl Iterator<Item = PaintKind> {
        let all = PaintKind::ALL.iter().copied();
        all.filter(move |&paint| self.has(paint))
    }
}

impl std::fmt::Debug for PaintKinds {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

bitflags::bitflags! {
    /// What is done to an instance, whatever its paint. WGSL knows each by the same name.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u32 {
        /// A projective map tells where in its own space a pixel is. Unless it is `PLACED`, its
        /// shape is a [`SlantedQuad`](crate::SlantedQuad).
        const GENERAL = 1;
        /// Its shape is a [`PlacedQuad`](crate::PlacedQuad), and the records of its chunk place it.
        const PLACED = 1 << 1;
        /// It has an anti-aliased outline.
        const OUTLINE = 1 << 2;
        /// It reads between texels, or beyond the last.
        const FILTERED = 1 << 3;
        /// It wraps around, ends at a range, or takes the nearest texel.
        const ADDRESSED = 1 << 4;
        /// Each channel has its own coverage, through dual-source blending.
        const SUBPIXEL = 1 << 5;
        /// It has colour matrices.
        const MATRICES = 1 << 6;
        /// It has rounded or slanted clips.
        const CLIPS = 1 << 7;
        /// It was split by other planes.
        const CUTS = 1 << 8;
        /// It has a mask.
        const MASK = 1 << 9;
        /// It mixes with a copy of its backdrop.
        const BLEND = 1 << 10;
        /// A gradient multiplies its paint.
        const GRADIENT = 1 << 11;
        /// Its luminance takes the place of its alpha.
        const LUMINANCE = 1 << 12;
        /// Its patch has a texel for each pixel, whatever its own space is.
        const PRESAMPLED = 1 << 13;
    }
}

// An instance has 16 bits for its features.
const _: () = assert!(Features::all().bits() <= u16::MAX as u32);

impl Features {
    /// The features that read records which start with a [`Header`](crate::records::Header).
    pub const RECORDED: Self = Self::GENERAL
        .union(Self::GRADIENT)
        .union(Self::MATRICES)
        .union(Self::CLIPS)
        .union(Self::CUTS)
        .union(Self::MASK)
        .union(Self::BLEND);
}

/// One way to compile the item shader. Code for other features and paints is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    /// The features that its instances may have.
    pub features: Features,
    /// The paints that they may have.
    pub paints: PaintKinds,
}

impl Variant {
    /// The one that can draw anything, but for [`Features::SUBPIXEL`], which not every device has.
    pub const GENERAL: Self = Self {
        features: Features::all().difference(Features::SUBPIXEL),
        paints: PaintKinds::ALL,
    };

    /// The same without gradients, boxes and outlines of glyphs, which are about half of its code.
    pub const WITHOUT_INTERFACES: Self = Self {
        features: Self::GENERAL.features.difference(Features::GRADIENT),
        paints: PaintKinds(
            PaintKinds::ALL.0
                & !PaintKinds::of(&[PaintKind::Box, PaintKind::BoxShadow, PaintKind::Glyph]).0,
        ),
    };

    /// The least that can draw these.
    #[inline]
    pub const fn new(features: Features, paints: &[PaintKind]) -> Self {
        let paints = PaintKinds::of(paints);
        Self { features, paints }
    }

    /// Whether it can draw all that `other` can.
    pub fn contains(self, other: Self) -> bool {
        self | other == self
    }

    /// How many features and paints it has: a measure of its code.
    pub fn size(self) -> u32 {
        self.features.bits().count_ones() + self.paints.0.count_ones()
    }

    /// The values of the shader's overrides. `PAINTS` goes by its id, as its name may change.
    pub fn overrides(self) -> [(&'static str, f64); 2] {
        [
            ("FEATURES", self.features.bits().into()),
            ("0", self.paints.0.into()),
        ]
    }
}

impl BitOr for Variant {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self {
            features: self.features | other.features,
            paints: PaintKinds(self.paints.0 | other.paints.0),
        }
    }
}

impl BitOrAssign for Variant {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// The constants that stand for paints and features.
pub(crate) fn wgsl() -> String {
    let mut wgsl = PaintKind::wgsl();
    let sets = [
        ("RECORDED_FEATURES", Features::RECORDED.bits()),
        ("RECORDED_PAINTS", PaintKinds::RECORDED.0),
    ];
    let features = Features::all().iter_names();
    for (name, bits) in features.map(|(name, it)| (name, it.bits())).chain(sets) {
        _ = writeln!(wgsl, "const {name} = {bits}u;");
    }
    wgsl
}
