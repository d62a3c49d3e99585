//! The words that stand for enumerations. Reading, writing and the schema share them.

use plyfold_files::Alpha;
use plyfold_tree::animation::{Direction, Property};
use plyfold_tree::{
    BorderStyle, ChromaSiting, ColorRange, FillRule, Filter, GradientExtend, LineCap, LineJoin,
    MaskMode, Sampling, YuvMatrix,
};

/// The newest version of the format.
pub(crate) const VERSION: usize = 1;

pub(crate) type Keywords<T> = &'static [(&'static str, T)];

pub(crate) const ALPHA: Keywords<Alpha> = &[
    ("straight", Alpha::Straight),
    ("premultiplied", Alpha::Premultiplied),
    ("only", Alpha::Only),
];
pub(crate) const BACKFACE: Keywords<bool> = &[("visible", true), ("hidden", false)];
pub(crate) const BORDER_STYLE: Keywords<BorderStyle> = &[
    ("solid", BorderStyle::Solid),
    ("dashed", BorderStyle::Dashed),
    ("dotted", BorderStyle::Dotted),
];
pub(crate) const CAP: Keywords<LineCap> = &[
    ("butt", LineCap::Butt),
    ("round", LineCap::Round),
    ("square", LineCap::Square),
];
pub(crate) const EXTEND: Keywords<GradientExtend> = &[
    ("pad", GradientExtend::Pad),
    ("repeat", GradientExtend::Repeat),
    ("reflect", GradientExtend::Reflect),
];
pub(crate) const FILL_RULE: Keywords<FillRule> = &[
    ("nonzero", FillRule::NonZero),
    ("evenodd", FillRule::EvenOdd),
];
pub(crate) const JOIN: Keywords<LineJoin> = &[
    ("miter", LineJoin::Miter),
    ("round", LineJoin::Round),
    ("bevel", LineJoin::Bevel),
];
pub(crate) const MASK_MODE: Keywords<MaskMode> = &[
    ("alpha", MaskMode::Alpha),
    ("luminance", MaskMode::Luminance),
];
pub(crate) const MATRIX: Keywords<YuvMatrix> = &[
    ("bt601", YuvMatrix::Bt601),
    ("bt709", YuvMatrix::Bt709),
    ("bt2020", YuvMatrix::Bt2020),
];
pub(crate) const RANGE: Keywords<ColorRange> =
    &[("limited", ColorRange::Limited), ("full", ColorRange::Full)];
pub(crate) const SAMPLING: Keywords<Sampling> = &[
    ("linear", Sampling::Linear),
    ("nearest", Sampling::Nearest),
    ("mipmap", Sampling::Mipmap),
];
pub(crate) const SITING: Keywords<ChromaSiting> = &[
    ("center", ChromaSiting::Center),
    ("left", ChromaSiting::Left),
    ("top-left", ChromaSiting::TopLeft),
];

/// The filters that take one amount, which is not negative.
pub(crate) const AMOUNT_FILTERS: Keywords<fn(f32) -> Filter> = &[
    ("brightness", Filter::Brightness),
    ("contrast", Filter::Contrast),
    ("grayscale", Filter::Grayscale),
    ("invert", Filter::Invert),
    ("saturate", Filter::Saturate),
    ("sepia", Filter::Sepia),
];
pub(crate) const PROPERTY: Keywords<Property> = &[
    ("transform", Property::Transform),
    ("opacity", Property::Opacity),
    ("color", Property::Color),
    ("scroll", Property::Scroll),
    ("clip", Property::Clip),
    ("filters", Property::Filters),
    ("backdrop_filters", Property::BackdropFilters),
];
pub(crate) const DIRECTION: Keywords<Direction> = &[
    ("normal", Direction::Normal),
    ("reverse", Direction::Reverse),
    ("alternate", Direction::Alternate),
    ("alternate-reverse", Direction::AlternateReverse),
];
