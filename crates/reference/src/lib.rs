//! Draws a plyfold tree on the CPU in the most obvious way: the oracle that the GPU's pictures are
//! held against.
//!
//! Layers are painted back to front in `f32`, straight into output pixels. Edges get their exact
//! area, a clip cuts its layer as a group, 3D is sorted pixel by pixel, and a blur is a Gaussian.
//! Nothing is kept between calls.
//!
//! ```
//! use plyfold_geometry::{Color, PixelSize, rect};
//! use plyfold_tree::{Layer, Tree};
//!
//! let mut tree = Tree::new();
//! let bar = tree.insert(tree.root(), Layer::color(Color::BLACK, rect(0.0, 0.0, 1.25, 1.0)))?;
//! assert_eq!(plyfold_reference::render(&tree, PixelSize::new(2, 1)), [0, 0, 0, 255, 191, 191, 191, 255]);
//! assert_eq!(plyfold_reference::layers_at(&tree, 1, 0), [(bar, 0.25)]);
//! # Ok::<(), plyfold_tree::TreeError>(())
//! ```

mod blend;
mod blur;
mod border;
mod boxes;
mod canvas;
mod content;
mod coverage;
mod dashes;
mod depth;
mod error;
mod extent;
mod filters;
mod gradient;
mod grid;
mod memory;
mod node;
mod opaque;
mod outline;
mod painter;
mod raster;
mod sampling;
mod shadow;
mod sight;
mod slices;
mod snapping;
mod spans;
mod stroke;
mod surface;
mod text;
mod video;

use glam::Vec4;
use plyfold_geometry::{Homography, PixelRect, PixelSize, rect};
use plyfold_tree::{Forest, Image, ImageId, LayerId, Tree};

use crate::canvas::{Canvas, bands};
pub use crate::error::RenderError;
pub use crate::memory::MAX_SURFACE_BYTES;
use crate::node::Node;
use crate::painter::{Mode, Painter};
use crate::snapping::Snapped;
use crate::surface::Surface;

/// The picture of `tree`, as rows of premultiplied RGBA without padding. External textures are
/// transparent.
///
/// It is empty where [`try_render`] gives an error.
pub fn render(tree: &Tree, size: PixelSize) -> Vec<u8> {
    render_with_externals(tree, size, &[])
}

/// As [`render`], with an image to stand in for each external texture. Each is taken to have
/// all mip levels.
pub fn render_with_externals(
    tree: &Tree,
    size: PixelSize,
    externals: &[(ImageId, &Image)],
) -> Vec<u8> {
    try_render(tree, size, externals).unwrap_or_default()
}

/// As [`render_with_externals`], but it says why there is no picture.
///
/// ```
/// use plyfold_geometry::PixelSize;
/// use plyfold_reference::{RenderError, try_render};
/// use plyfold_tree::Tree;
///
/// assert_eq!(try_render(&Tree::new(), PixelSize::new(3, 2), &[])?.len(), 3 * 2 * 4);
/// assert!(matches!(try_render(&Tree::new(), PixelSize::new(0, 2), &[]), Err(RenderError::Size(_))));
/// # Ok::<(), RenderError>(())
/// ```
pub fn try_render(
    tree: &Tree,
    size: PixelSize,
    externals: &[(ImageId, &Image)],
) -> Result<Vec<u8>, RenderError> {
    Image::check_size(size.cast_unit())?;
    let forest = Forest::new(tree);
    let snapped = Snapped::new(&forest);
    let (painter, root) = (Painter::new(&forest, externals), Node::root(tree, &snapped));
    let background = tree.background().premultiplied();
    let output = PixelRect::from_size(size.to_i32());
    // Every level of nesting may hold a canvas at the same time. A backdrop filter needs all its
    // rows at once.
    let extent = painter.extent(root);
    let canvases = if extent.has_backdrop_filter {
        0
    } else {
        extent.nesting.max(1)
    };

    let mut rgba = memory::reserve(4 * u64::from(size.area()))?;
    for band in bands(output, canvas::area(output).saturating_mul(canvases)) {
        let canvas = paint(&painter, root, band, output, background)?;
        for y in band.y_range() {
            let channels = band.x_range().flat_map(|x| canvas.get(x, y).to_array());
            rgba.extend(channels.map(|channel| (channel * 255.0 + 0.5) as u8));
        }
    }
    Ok(rgba)
}

/// The layers whose content shows at a pixel, each with its share of that pixel from 0 to 1, the
/// largest first.
///
/// Shares follow from edges, alpha, clips, masks, opacity and depth. Filters and blend modes are
/// left out, as they only change how a layer looks, and so are Porter-Duff operators. The
/// background of an embedded tree counts for the layer that shows it. Nothing shows further from the
/// origin than [`Image::MAX_SIDE`].
///
/// ```
/// use plyfold_geometry::{Color, rect};
/// use plyfold_reference::{layer_at, layers_at};
/// use plyfold_tree::{Layer, Tree};
///
/// let mut tree = Tree::new();
/// let square = || Layer::color(Color::BLACK, rect(0.0, 0.0, 8.0, 8.0));
/// let back = tree.insert(tree.root(), square())?;
/// let veil = tree.insert(tree.root(), square().with_opacity(0.25))?;
/// assert_eq!(layers_at(&tree, 4, 4), [(back, 0.75), (veil, 0.25)]);
/// assert_eq!(layer_at(&tree, 4, 4), Some(back));
/// # Ok::<(), plyfold_tree::TreeError>(())
/// ```
pub fn layers_at(tree: &Tree, x: i32, y: i32) -> Vec<(LayerId, f32)> {
    if x.unsigned_abs().max(y.unsigned_abs()) > Image::MAX_SIDE {
        return Vec::new();
    }
    let (forest, pixel) = (Forest::new(tree), rect(x, y, 1, 1));
    let snapped = Snapped::new(&forest);
    let (mut painter, root) = (Painter::new(&forest, &[]), Node::root(tree, &snapped));
    let mut spotlight = |layer| {
        painter.mode = Mode::Spotlight(layer);
        let brightness = paint(&painter, root, pixel, pixel, Vec4::ZERO)
            .map_or(0.0, |canvas| canvas.get(x, y).x);
        (brightness, painter.painted.take())
    };
    let (_, mut candidates) = spotlight(None);
    let mut seen = rustc_hash::FxHashSet::default();
    candidates.retain(|&layer| seen.insert(layer));
    let shares = candidates
        .into_iter()
        .rev()
        .map(|layer| (layer, spotlight(Some(layer)).0));
    let mut shares: Vec<_> = shares.filter(|&(_, share)| share > 1e-5).collect();
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares
}

/// The layer that has the largest share of a pixel, by [`layers_at`].
pub fn layer_at(tree: &Tree, x: i32, y: i32) -> Option<LayerId> {
    layers_at(tree, x, y).first().map(|&(layer, _)| layer)
}

/// The part `band` of the picture that fills `output`.
fn paint<'a>(
    painter: &Painter<'a>,
    root: Node<'a>,
    band: PixelRect,
    output: PixelRect,
    background: Vec4,
) -> Result<Canvas, RenderError> {
    memory::check_free(canvas::area(band))?;
    let mut surface = Surface::new(Canvas::filled(band, background), output);
    let opaque = if background.w == 1.0 {
        output
    } else {
        painter.placed_opaque(root).round_in()
    };
    painter.with_subpixel_area(opaque, || {
        painter.draw(root, &Homography::IDENTITY, &mut surface, band)
    })?;
    Ok(surface.canvas)
}
