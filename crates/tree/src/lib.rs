//! The retained layer tree of plyfold: handles, properties, images, and what changed.
//!
//! Every edit is checked first. One that fails returns a [`TreeError`] and leaves the tree as it
//! was.
//!
//! ```
//! use plyfold_geometry::{Color, Transform, rect};
//! use plyfold_tree::{Layer, Tree};
//!
//! let mut tree = Tree::new();
//! let card = tree.insert(tree.root(), Layer::color(Color::hex(0x3366cc), rect(0.0, 0.0, 200.0, 120.0)))?;
//! tree.set_transform(card, Transform::translate(40.0, 60.0))?;
//! # Ok::<(), plyfold_tree::TreeError>(())
//! ```

pub mod animation;
mod arc;
mod arena;
mod boxes;
mod children;
pub mod commits;
mod content;
mod effects;
mod error;
mod font;
mod forest;
mod gradient;
mod hosts;
mod image;
mod inbox;
mod journal;
mod layer;
mod loose;
mod outline;
mod path;
mod rounded;
pub mod scrolling;
mod shader;
mod shared;
mod stored;
mod stroke;
mod svg;
mod text;
mod timekeepers;
mod tree;
mod validate;
mod watcher;

pub use arena::{ImageId, LayerId, TreeId};
pub use boxes::{BorderSide, BorderStyle, BoxContent, BoxShadow};
pub use content::{Content, ImageContent, PathContent, Sampling, TreeContent};
pub use effects::{BlendMode, Clip, DropShadow, Filter, GradientMask, Mask, MaskMode};
pub use error::{ImageError, PathError, Problem, TreeError};
pub use font::{Font, GlyphPicture, GlyphShape, GlyphSource};
pub use forest::Forest;
pub use gradient::{Brush, Circle, Gradient, GradientExtend, GradientShape, GradientStop};
pub use image::{
    AlphaMode, ChromaSiting, ColorRange, Image, Pixels, Plane, SharedImage, Subsampling, TILE_SIZE,
    Tile, Video, VideoFormat, VideoFrame, YuvMatrix,
};
pub use journal::{Change, Revision};
pub use layer::{Layer, RasterScale};
pub use lyon;
pub use outline::PathEvent;
pub use path::{FillRule, Path};
pub use plyfold_textures::{AstcBlock, BlockFormat, CompressedImage};
pub use shader::{Shader, ShaderContent};
pub use shared::SharedTree;
pub use stored::Motion;
pub use stroke::{Dashes, LineCap, LineJoin, Stroke};
pub use text::{Glyph, TextContent};
pub use tree::Tree;
pub use validate::MAX_MAGNITUDE;
// For the stages alone.
#[doc(hidden)]
pub use loose::LooseImages;
#[doc(hidden)]
pub use watcher::{ChangedTrees, Gathered, Watcher};

/// A number that no other call returns, for telling things apart across trees.
fn unique() -> u64 {
    static NEXT: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(1);
    NEXT.fetch_add(1, std::sync::atomic::Ordering::Relaxed)
}
