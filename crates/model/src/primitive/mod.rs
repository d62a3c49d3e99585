//! Primitives: what a layer shows itself. Each kind has a file, which answers the questions of
//! [`Kind`].

pub(crate) mod boxes;
pub(crate) mod color;
pub(crate) mod embedded;
pub(crate) mod image;
pub(crate) mod kind;
mod path;
mod shader;
pub(crate) mod text;

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::{BoxContent, Content, PathContent, ShaderContent, TreeContent};

use self::color::ColorRect;
use self::embedded::Embedded;
use self::image::ImageRect;
use self::kind::Kind;
use self::text::TextRun;
use crate::images::Images;
use crate::totals::{Totals, Traits};

/// What a layer shows under its children. The large, rare kinds are boxed to keep all layers small.
#[derive(Debug, Default)]
pub enum Primitive {
    /// Nothing.
    #[default]
    None,
    /// A rectangle of one colour.
    Color(ColorRect),
    /// An image.
    Image(ImageRect),
    /// A filled or stroked path.
    Path(Box<PathContent>),
    /// The caller's WGSL.
    Shader(Box<ShaderContent>),
    /// A rounded box with a border and shadows.
    Box(Box<BoxContent>),
    /// A run of glyphs.
    Text(Box<TextRun>),
    /// Another tree.
    Embedded(Box<Embedded>),
}

impl Primitive {
    /// Becomes `content`, in the memory that it has if that fits.
    #[inline]
    pub(crate) fn copy_from(
        &mut self,
        content: &Content,
        embed: impl FnOnce(&TreeContent) -> Embedded,
    ) {
        match (self, content) {
            (own, &Content::Color(color, rect)) => *own = Self::Color(ColorRect::new(color, rect)),
            (Self::Image(own), Content::Image(new)) => own.copy_from(new),
            (own, Content::Image(new)) => *own = Self::Image(ImageRect::new(new)),
            (Self::Path(own), Content::Path(new)) => **own = new.clone(),
            (own, Content::Path(new)) => *own = Self::Path(Box::new(new.clone())),
            (Self::Shader(own), Content::Shader(new)) => **own = new.clone(),
            (own, Content::Shader(new)) => *own = Self::Shader(Box::new(new.clone())),
            (Self::Box(own), Content::Box(new)) => own.clone_from(new),
            (own, Content::Box(new)) => *own = Self::Box(new.clone()),
            (Self::Text(own), Content::Text(new)) => **own = TextRun::new(new),
            (own, Content::Text(new)) => *own = Self::Text(Box::new(TextRun::new(new))),
            (Self::Embedded(own), Content::Tree(new)) => **own = embed(new),
            (own, Content::Tree(new)) => *own = Self::Embedded(Box::new(embed(new))),
            // `Content` may grow, so the compiler does not ask for an arm for each kind.
            (own, other) => {
                debug_assert!(matches!(other, Content::None), "{other:?} has no primitive");
                *own = Self::None;
            }
        }
    }

    #[inline]
    fn kind(&self) -> Option<&dyn Kind> {
        Some(match self {
            Self::None => return None,
            Self::Color(color) => color,
            Self::Image(image) => image,
            Self::Path(path) => &**path,
            Self::Shader(shader) => &**shader,
            Self::Box(content) => &**content,
            Self::Text(run) => &**run,
            Self::Embedded(embedded) => &**embedded,
        })
    }

    /// The box around what it draws, in the layer's space.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        // Most layers are one of these two, and a frame asks each that moves several times.
        match self {
            Self::Color(color) => color.bounds(),
            Self::Image(image) => image.bounds(),
            _ => self.kind().map_or(Bounds::EMPTY, Kind::bounds),
        }
    }

    /// Whether a point of the layer's space is on it.
    pub fn is_hit(&self, point: DVec2) -> bool {
        self.kind().is_some_and(|kind| kind.is_hit(point))
    }

    #[inline]
    pub(crate) fn totals(&self, images: &Images) -> Totals {
        match self.kind() {
            Some(kind) => kind.totals(images),
            None => Totals::of_one(Bounds::EMPTY, false, Traits::empty()),
        }
    }
}
