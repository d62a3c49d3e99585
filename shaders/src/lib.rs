//! The WGSL shaders of plyfold, and the feature bits that they share with the batcher.
//!
//! All items go through one shader. Each instance says which [`Features`] it uses, and each
//! pipeline is compiled for the features of its draw call alone, so that a simple draw call runs a
//! simple shader.

use std::fmt::Write;

bitflags::bitflags! {
    /// What an instance asks of the shader. WGSL knows each by the same name.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u32 {
        /// Its position in its own space comes from a projective map, and its geometry is any four
        /// corners.
        const GENERAL = 1;
        /// It belongs to a run, whose record places it.
        const PLACED = 1 << 1;
        /// It has an anti-aliased outline.
        const OUTLINE = 1 << 2;
        /// It reads between texels, or beyond the last.
        const FILTERED = 1 << 3;
        /// It wraps around, ends at a range, or takes the nearest texel.
        const ADDRESSED = 1 << 4;
        /// It reads a colour atlas.
        const IMAGE = 1 << 5;
        /// It reads an atlas of one channel.
        const ALPHA = 1 << 6;
        /// It reads a view.
        const VIEW = 1 << 7;
        /// It reads the alpha of a view.
        const VIEW_ALPHA = 1 << 8;
        /// It reads the caller's texture.
        const EXTERNAL = 1 << 9;
        /// It reads a compressed atlas, whose texels are not premultiplied.
        const STRAIGHT = 1 << 10;
        /// It reads two levels of a mipmap.
        const MIPMAP = 1 << 11;
        /// It reads three planes of video.
        const VIDEO = 1 << 12;
        /// It reads a content painted on black and on white.
        const COMPONENT = 1 << 13;
        /// Each channel has its own coverage, through dual-source blending.
        const SUBPIXEL = 1 << 14;
        /// It is a blurred rounded rectangle.
        const SHADOW = 1 << 15;
        /// It is a step of a blur.
        const STEP = 1 << 16;
        /// It is a triangle of a path.
        const TRIANGLE = 1 << 17;
        /// It has colour matrices.
        const MATRICES = 1 << 18;
        /// It has rounded or slanted clips.
        const CLIPS = 1 << 19;
        /// It was split by other planes.
        const CUTS = 1 << 20;
        /// It has a mask.
        const MASK = 1 << 21;
        /// It mixes with a copy of its backdrop.
        const BLEND = 1 << 22;
        /// Its colour comes from the caller's WGSL.
        const CUSTOM = 1 << 23;
    }
}

impl Features {
    /// The features that read the instance's record among the constants.
    pub const RECORDED: Self = Self::GENERAL
        .union(Self::CUSTOM)
        .union(
            Self::MIPMAP
                .union(Self::VIDEO)
                .union(Self::COMPONENT)
                .union(Self::SHADOW)
                .union(Self::STEP),
        )
        .union(
            Self::MATRICES
                .union(Self::CLIPS)
                .union(Self::CUTS)
                .union(Self::MASK)
                .union(Self::BLEND),
        );
}

/// The bytes that the vertex stage hands on for one instance: four corners, each a WGSL `Item`.
pub const VARYING_BYTES_PER_INSTANCE: u32 = 4 * 184;

/// The shader that copies the finished picture onto the caller's target.
pub const COPY: &str = include_str!("../copy.wgsl");

const ITEM: &[&str] = &[
    include_str!("../item.wgsl"),
    include_str!("../vertex.wgsl"),
    include_str!("../fragment.wgsl"),
    include_str!("../coverage.wgsl"),
    include_str!("../texels.wgsl"),
    include_str!("../blur.wgsl"),
    include_str!("../blend.wgsl"),
];

/// Stands in for the caller's WGSL where there is none.
const NO_CONTENT: &str =
    "fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f { return vec4f(); }";

/// The shader that draws items. `constants` declares bind group 0 and
/// `fn constant_row(address: u32) -> vec4<u32>`.
///
/// `custom` is the caller's WGSL. It comes first, so that errors give its own line numbers.
pub fn item_shader(constants: &str, dual_source: bool, custom: Option<&str>) -> String {
    let directive = if dual_source {
        "enable dual_source_blending; "
    } else {
        ""
    };
    let mut source = format!("{directive}{}\n", custom.unwrap_or(NO_CONTENT));
    for (name, feature) in Features::all()
        .iter_names()
        .chain([("RECORDED", Features::RECORDED)])
    {
        _ = writeln!(source, "const {name} = {}u;", feature.bits());
    }
    source.extend([constants].iter().chain(ITEM).copied());
    source.extend(dual_source.then_some(include_str!("../subpixel.wgsl")));
    source
}
