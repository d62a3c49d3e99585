//! What a layer shows.

use plyfold_geometry::{Color, Rect, Size, SourceRect};

use crate::{
    BoxContent, Brush, Dashes, FillRule, Gradient, ImageId, Path, ShaderContent, SharedTree,
    Stroke, TextContent,
};

/// What a layer shows under its children.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Content {
    /// Nothing.
    #[default]
    None,
    /// A rectangle of one colour.
    Color(Color, Rect),
    /// An [`Image`](crate::Image) of any kind: a picture, a glyph, subpixel text, video or the
    /// caller's texture.
    Image(ImageContent),
    /// A filled or stroked path.
    Path(PathContent),
    /// Another tree.
    Tree(TreeContent),
    /// The caller's own WGSL.
    Shader(ShaderContent),
    /// A rounded box with a border and shadows, or a rectangle with a gradient.
    Box(Box<BoxContent>),
    /// A run of glyphs.
    Text(TextContent),
}

/// How texels are read between their centres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sampling {
    /// Bilinear.
    #[default]
    Linear,
    /// The texel under the pixel's centre.
    Nearest,
    /// Trilinear, for images that are drawn much smaller than they are. The levels are made from the
    /// texels of `source` alone. An external texture is read through the levels that it has.
    Mipmap,
}

/// An image, stretched or repeated over a rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ImageContent {
    /// The image.
    pub image: ImageId,
    /// Where it shows.
    pub rect: Rect,
    /// The part that shows; no texel outside it is read. Default: all of it.
    pub source: Option<SourceRect>,
    /// Default: linear.
    pub sampling: Sampling,
    /// Repeats at this size from the corner of `rect`. Default: one copy fills `rect`.
    ///
    /// Repeats of a whole RGBA or alpha image are filtered into each other. Any other repeat ends
    /// at its last texel.
    pub tile: Option<Size>,
    /// Multiplies every texel; it gives an alpha image its colour. Default: white.
    pub tint: Color,
    /// Cuts it in nine, this many texels from its top, right, bottom and left. Default: whole.
    ///
    /// The corners keep their size, a unit for each texel, unless they must all shrink to fit. The
    /// sides and the middle stretch. No part reads the texels of another. It cannot have a `tile`.
    pub slice: Option<[f32; 4]>,
}

impl ImageContent {
    /// All of `image`, stretched over `rect`.
    #[inline]
    pub fn new(image: ImageId, rect: Rect) -> Self {
        Self {
            image,
            rect,
            source: None,
            sampling: Sampling::Linear,
            tile: None,
            tint: Color::WHITE,
            slice: None,
        }
    }

    /// Sets [`source`](Self::source).
    #[must_use]
    pub fn with_source(self, source: SourceRect) -> Self {
        Self {
            source: Some(source),
            ..self
        }
    }

    /// Sets [`sampling`](Self::sampling).
    #[must_use]
    pub fn with_sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Sets [`tile`](Self::tile).
    #[must_use]
    pub fn with_tile(self, tile: Size) -> Self {
        Self {
            tile: Some(tile),
            ..self
        }
    }

    /// Sets [`tint`](Self::tint).
    #[must_use]
    #[inline]
    pub fn with_tint(self, tint: Color) -> Self {
        Self { tint, ..self }
    }

    /// Sets [`slice`](Self::slice).
    #[must_use]
    pub fn with_slice(self, slice: [f32; 4]) -> Self {
        Self {
            slice: Some(slice),
            ..self
        }
    }
}

/// A path, filled and then stroked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathContent {
    /// The outline.
    pub path: Path,
    /// The colour inside. Default: none.
    pub fill: Option<Color>,
    /// What is inside. Default: non-zero.
    pub fill_rule: FillRule,
    /// The line along it. Default: none.
    pub stroke: Option<Stroke>,
    /// Fills it in place of `fill`. Default: none.
    pub fill_gradient: Option<Gradient>,
    /// Takes the place of the colour of `stroke`. Default: none.
    pub stroke_gradient: Option<Gradient>,
    /// Breaks `stroke` into dashes. Default: none.
    pub dashes: Option<Dashes>,
}

impl PathContent {
    /// Neither filled nor stroked yet.
    pub fn new(path: Path) -> Self {
        Self {
            path,
            fill: None,
            fill_rule: FillRule::NonZero,
            stroke: None,
            fill_gradient: None,
            stroke_gradient: None,
            dashes: None,
        }
    }

    /// Sets [`fill`](Self::fill).
    #[must_use]
    pub fn with_fill(self, color: Color) -> Self {
        Self {
            fill: Some(color),
            ..self
        }
    }

    /// Sets [`fill_rule`](Self::fill_rule).
    #[must_use]
    pub fn with_fill_rule(self, fill_rule: FillRule) -> Self {
        Self { fill_rule, ..self }
    }

    /// Sets [`stroke`](Self::stroke).
    #[must_use]
    pub fn with_stroke(self, stroke: Stroke) -> Self {
        Self {
            stroke: Some(stroke),
            ..self
        }
    }

    /// Sets [`fill_gradient`](Self::fill_gradient).
    #[must_use]
    pub fn with_fill_gradient(self, gradient: Gradient) -> Self {
        Self {
            fill_gradient: Some(gradient),
            ..self
        }
    }

    /// Sets [`stroke_gradient`](Self::stroke_gradient).
    #[must_use]
    pub fn with_stroke_gradient(self, gradient: Gradient) -> Self {
        Self {
            stroke_gradient: Some(gradient),
            ..self
        }
    }

    /// Sets [`dashes`](Self::dashes).
    #[must_use]
    pub fn with_dashes(self, dashes: Dashes) -> Self {
        Self {
            dashes: Some(dashes),
            ..self
        }
    }

    /// What it is filled with, if anything.
    pub fn fill_brush(&self) -> Option<Brush> {
        let gradient = self.fill_gradient.clone().map(Brush::Gradient);
        gradient.or(self.fill.map(Brush::Color))
    }

    /// What its line is drawn with, if it has one.
    pub fn stroke_brush(&self) -> Option<Brush> {
        let color = Brush::Color(self.stroke?.color);
        Some(self.stroke_gradient.clone().map_or(color, Brush::Gradient))
    }
}

/// Another tree, shown as a browser shows a tab: with its background, from the corner of `rect`,
/// and clipped to it.
///
/// Its blend modes and backdrop filters read nothing outside it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TreeContent {
    /// The tree.
    pub tree: SharedTree,
    /// Where it shows.
    pub rect: Rect,
}

impl TreeContent {
    /// Shows `tree` in `rect`.
    pub fn new(tree: SharedTree, rect: Rect) -> Self {
        Self { tree, rect }
    }
}

impl From<ImageContent> for Content {
    fn from(content: ImageContent) -> Self {
        Self::Image(content)
    }
}

impl From<PathContent> for Content {
    fn from(content: PathContent) -> Self {
        Self::Path(content)
    }
}

impl From<BoxContent> for Content {
    fn from(content: BoxContent) -> Self {
        Self::Box(Box::new(content))
    }
}

impl From<TextContent> for Content {
    fn from(content: TextContent) -> Self {
        Self::Text(content)
    }
}

impl From<TreeContent> for Content {
    fn from(content: TreeContent) -> Self {
        Self::Tree(content)
    }
}

impl From<ShaderContent> for Content {
    fn from(content: ShaderContent) -> Self {
        Self::Shader(content)
    }
}
