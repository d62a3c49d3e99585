//! Why a font is refused.

/// Why a font file, or a variation of it, is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FontError {
    /// The bytes do not begin as a font does.
    #[error("it is not a TrueType or OpenType font")]
    NotAFont,
    /// It is a font in another format, which is named.
    #[error("{0} fonts are not supported: convert it to TrueType or OpenType")]
    Unsupported(&'static str),
    /// The file ends before its list of tables does.
    #[error("the font is truncated: it ends within its list of tables")]
    TruncatedDirectory,
    /// The file ends before one of its tables does.
    #[error(
        "the font is truncated: its `{table}` table ends at byte {end}, but there are only {length}"
    )]
    TruncatedTable {
        /// The table's tag.
        table: String,
        /// Where the table should end.
        end: u64,
        /// The length of the file.
        length: u64,
    },
    /// The table with this tag is needed, and is not there.
    #[error("the font has no `{0}` table")]
    MissingTable(&'static str),
    /// The table with this tag cannot be read.
    #[error("the font's `{0}` table is damaged")]
    DamagedTable(&'static str),
    /// It has no table of glyphs that can be drawn.
    #[error("the font has no glyphs: it has no `glyf`, `CFF`, `CFF2`, `CBDT` or `sbix` table")]
    NoGlyphs,
    /// It has nothing but colour bitmaps, and this crate was built without its feature `color`.
    #[error("the font has only bitmaps, which need the feature `color` of plyfold-fonts")]
    OnlyBitmaps,
    /// The file holds fewer fonts.
    #[error("there is no font at index {index}: the file holds {count}")]
    NoSuchIndex {
        /// The index that was asked for.
        index: u32,
        /// How many fonts the file holds.
        count: u32,
    },
    /// The font does not vary along this axis.
    #[error("the font has no axis `{axis}`: {}", describe_axes(.axes))]
    NoSuchAxis {
        /// The axis that was asked for.
        axis: String,
        /// The axes that the font has.
        axes: Vec<String>,
    },
    /// The value for an axis is infinite or not a number.
    #[error("the value of the axis `{axis}` must be finite, not {value}")]
    AxisValue {
        /// The axis.
        axis: String,
        /// The value that was given.
        value: f32,
    },
}

fn describe_axes(axes: &[String]) -> String {
    match axes {
        [] => "it is not a variable font".to_owned(),
        _ => format!("it has `{}`", axes.join("`, `")),
    }
}
