//! Why an edit was refused.

use plyfold_geometry::{TexelRect, TexelSize};

use crate::animation::AnimationId;
use crate::{ImageId, LayerId};

/// Why an edit of a tree was refused. The tree is as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// The layer was removed, or belongs to another tree.
    #[error("{0:?} is not in this tree: it was removed, or belongs to another")]
    UnknownLayer(LayerId),
    /// The image was released, or belongs to another tree.
    #[error("{0:?} is not in this tree: it was released, or belongs to another")]
    UnknownImage(ImageId),
    /// The animation has ended, or was cancelled or replaced.
    #[error("the animation of {:?} of {:?} has ended, or was cancelled or replaced", .0.property(), .0.layer())]
    UnknownAnimation(AnimationId),
    /// A time is NaN, infinite or out of range.
    #[error("the time must be from -{max:e} to {max:e} seconds, not {0:?}", max = crate::MAX_MAGNITUDE)]
    Time(f64),
    /// The root stays where it is.
    #[error("the root cannot be removed or moved")]
    Root,
    /// The new parent is the layer itself, or inside it.
    #[error("layer {layer} cannot become a child of itself or of a layer inside it")]
    #[non_exhaustive]
    Cycle {
        /// The layer's name in quotes, or else its handle.
        layer: String,
    },
    /// The position is past the end of the parent's children.
    #[error("index {index} is past the parent's {children} children")]
    #[non_exhaustive]
    Index {
        /// The index asked for.
        index: usize,
        /// The largest one allowed.
        children: usize,
    },
    /// A property has a value that means nothing.
    #[error("layer {layer}: `{field}` {problem}")]
    #[non_exhaustive]
    Invalid {
        /// The layer's name in quotes, or else its handle or "(unnamed)".
        layer: String,
        /// The property, as scene files spell it.
        field: &'static str,
        /// What is wrong with it.
        problem: Problem,
    },
    /// New pixels do not fit the image.
    #[error(transparent)]
    Image(#[from] ImageError),
}

/// What is wrong with a property.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// A number is NaN, infinite or out of range.
    #[error("must be from {min:?} to {max:?}, not {value:?}")]
    #[non_exhaustive]
    OutOfRange {
        /// The number given.
        value: f64,
        /// The least allowed.
        min: f64,
        /// The most allowed.
        max: f64,
    },
    /// A width or height is negative.
    #[error("has the negative size {0:?}")]
    NegativeSize(f64),
    /// A size that divides is zero.
    #[error("must be larger than zero")]
    Zero,
    /// Backdrop filters have no clip to show in.
    #[error("need a `clip`")]
    NeedsClip,
    /// An embedded tree is, or shows, the tree that it is put in.
    #[error("would make the tree contain itself")]
    ContainsItself,
    /// A gradient has no stops.
    #[error("must not be empty: a gradient needs a colour")]
    NoStops,
    /// A stop of a gradient, or a keyframe, lies before the one that it follows.
    #[error("must ascend, but {0:?} follows a larger offset")]
    Descends(f32),
    /// An image is both cut in nine and repeated.
    #[error("cannot go with `tile`")]
    SlicedAndTiled,
    /// An animation breaks this rule.
    #[error("{0}")]
    Rule(&'static str),
}

/// Why pixels were refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// The image has no texels, or too many.
    #[error(
        "an image of {} × {} texels is out of range: each side must be from 1 to {}, and the whole at most {}",
        .0.width, .0.height, crate::Image::MAX_SIDE, crate::Image::MAX_TEXELS
    )]
    Size(TexelSize),
    /// A tightly packed buffer has the wrong length.
    #[error("the pixels take {needed} bytes, but {given} were given")]
    #[non_exhaustive]
    Length {
        /// The bytes given.
        given: usize,
        /// The bytes that the size calls for.
        needed: usize,
    },
    /// A plane's rows would overlap.
    #[error("the {plane} plane has a stride of {stride} bytes, but a row takes {row}")]
    #[non_exhaustive]
    Stride {
        /// Which plane.
        plane: &'static str,
        /// The stride given.
        stride: usize,
        /// The bytes in a row.
        row: usize,
    },
    /// A plane ends before its last row does.
    #[error("the {plane} plane is short: it has {given} bytes, but needs {needed}")]
    #[non_exhaustive]
    ShortPlane {
        /// Which plane.
        plane: &'static str,
        /// The bytes given.
        given: usize,
        /// The bytes up to the end of the last row.
        needed: usize,
    },
    /// The format has another number of planes.
    #[error("the video format has {needed} planes, but {given} were given")]
    #[non_exhaustive]
    PlaneCount {
        /// The planes given.
        given: usize,
        /// The planes of the format.
        needed: usize,
    },
    /// An update reaches outside the image.
    #[error("the texels {rect:?} are not inside the image of {} × {}", .size.width, .size.height)]
    #[non_exhaustive]
    Outside {
        /// The texels to update.
        rect: TexelRect,
        /// The size of the image.
        size: TexelSize,
    },
    /// The call is for another kind of image.
    #[error("this takes {expected}, but the image is {found}")]
    #[non_exhaustive]
    Kind {
        /// The kind that the call takes.
        expected: &'static str,
        /// The kind of the image.
        found: &'static str,
    },
}

/// Why a path was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PathError {
    /// The text is not SVG path data.
    #[error("bad path data: {0}")]
    Syntax(String),
    /// A coordinate is NaN, infinite or too large.
    #[error("the path has the coordinate {0:?}, which is out of range")]
    Coordinate(f64),
    /// The path has too many segments.
    #[error("the path has more than {} segments", crate::Path::MAX_SEGMENTS)]
    TooLong,
}
