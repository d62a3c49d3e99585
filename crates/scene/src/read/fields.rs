//! The fields of a layer.

use std::ops::Index;

use super::Fault;
use super::value::Value;

macro_rules! fields {
    ($($variant:ident $name:literal,)*) => {
        /// Those from `Color` on describe the content.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) enum Field {
            $($variant,)*
        }

        const ALL: &[Field] = &[$(Field::$variant,)*];
        const NAMES: [&str; ALL.len()] = [$($name,)*];
    };
}

fields! {
    Name "name", About "about", Layers "layers", Background "background",
    Transform "transform", Opacity "opacity", Clip "clip", Masks "masks", Blend "blend",
    Filters "filters", BackdropFilters "backdrop_filters", Preserve3d "preserve_3d", Backface "backface",
    Snap "snap", Scroll "scroll", RasterScale "raster_scale", Animations "animations", Tag "tag", HitTestable "hit_testable",
    Color "color", Image "image", OnBlack "on_black", Video "video", Path "path", Tree "tree", Svg "svg", Text "text", Glyphs "glyphs",
    Rect "rect", Source "source", Sampling "sampling", Tile "tile", Tint "tint", Alpha "alpha", OnWhite "on_white",
    Frame "frame", Matrix "matrix", Range "range", Siting "siting", Fill "fill", FillRule "fill_rule", Stroke "stroke",
    Slice "slice", Radius "radius", Border "border", Shadows "shadows",
    Font "font", FontSize "font_size", FontIndex "font_index", FontVariations "font_variations", FontHints "font_hints", At "at",
    Hinting "hinting", Subpixel "subpixel",
}

impl Field {
    /// The fields that each give a layer its content. But beside a run of glyphs, `color` is its
    /// paint.
    pub(super) const CONTENTS: [Self; 9] = [
        Self::Color,
        Self::Image,
        Self::OnBlack,
        Self::Video,
        Self::Path,
        Self::Tree,
        Self::Svg,
        Self::Text,
        Self::Glyphs,
    ];

    /// The contents that are a run of glyphs.
    pub(super) const RUNS: [Self; 2] = [Self::Text, Self::Glyphs];

    pub(super) fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub(super) fn is_of_content(self) -> bool {
        self >= Self::Color
    }

    /// The contents that this field is a detail of.
    pub(super) fn owners(self) -> &'static [Self] {
        match self {
            Self::Rect => &[
                Self::Color,
                Self::Image,
                Self::OnBlack,
                Self::Video,
                Self::Tree,
                Self::Svg,
            ],
            Self::Source | Self::Sampling | Self::Tile | Self::Tint | Self::Slice => {
                &[Self::Image, Self::OnBlack, Self::Video]
            }
            Self::Radius | Self::Border | Self::Shadows => &[Self::Color],
            Self::Alpha => &[Self::Image],
            Self::OnWhite => &[Self::OnBlack],
            Self::Frame | Self::Matrix | Self::Range | Self::Siting => &[Self::Video],
            Self::Fill | Self::FillRule | Self::Stroke => &[Self::Path],
            Self::Font
            | Self::FontSize
            | Self::FontIndex
            | Self::FontVariations
            | Self::FontHints
            | Self::At
            | Self::Hinting
            | Self::Subpixel => &Self::RUNS,
            _ => &[],
        }
    }
}

/// What a layer or a `set` says, `null`s included.
pub(super) struct Fields<'a>([Option<Value<'a>>; ALL.len()]);

impl<'a> Fields<'a> {
    pub(super) fn read(object: Value<'a>) -> Result<Self, Fault> {
        object.fields_or_null("a layer", &NAMES).map(Self)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Field, Value<'a>)> {
        ALL.iter()
            .zip(&self.0)
            .filter_map(|(&field, value)| Some((field, (*value)?)))
    }

    /// A field that is there and is not `null`.
    pub(super) fn given(&self, field: Field) -> Option<Value<'a>> {
        self[field]?.given()
    }
}

impl<'a> Index<Field> for Fields<'a> {
    type Output = Option<Value<'a>>;

    fn index(&self, field: Field) -> &Self::Output {
        &self.0[field as usize]
    }
}
