//! Draws a plyfold tree on the CPU in the most obvious way: the oracle that the GPU's pictures are held against.
//!
//! Layers are painted back to front in `f32`, straight into output pixels. Edges get their exact area, a clip cuts its
//! layer as a group, 3D is sorted pixel by pixel, and a blur is a Gaussian. Nothing is kept between calls.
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
mod canvas;
mod content;
mod coverage;
mod depth;
mod extent;
mod filters;
mod outline;
mod painter;
mod sampling;
mod surface;
mod video;

use glam::Vec4;
use plyfold_geometry::{Homography, PixelRect, PixelSize, rect};
use plyfold_tree::{Forest, Image, ImageId, LayerId, Tree};

use crate::canvas::{Canvas, bands};
use crate::painter::{Mode, Node, Painter};
use crate::surface::Surface;

/// The picture of `tree`, as rows of premultiplied RGBA without padding. External textures are transparent.
///
/// It is empty if no [`Image`] may have this size.
pub fn render(tree: &Tree, size: PixelSize) -> Vec<u8> {
    render_with_externals(tree, size, &[])
}

/// As [`render`], with an image to stand in for each external texture.
pub fn render_with_externals(tree: &Tree, size: PixelSize, externals: &[(ImageId, &Image)]) -> Vec<u8> {
    if Image::check_size(size.cast_unit()).is_err() {
        return Vec::new();
    }
    let forest = Forest::new(tree);
    let painter = Painter::new(&forest, externals);
    let output = PixelRect::from_size(size.to_i32());
    let picture = paint(&painter, output, tree.background().premultiplied());
    picture.pixels().iter().flat_map(|pixel| pixel.to_array()).map(|channel| (channel * 255.0 + 0.5) as u8).collect()
}

/// The layers whose content shows at a pixel, each with its share of that pixel from 0 to 1, the largest first.
///
/// Shares follow from edges, alpha, clips, masks, opacity and depth. Filters and blend modes are left out, as they
/// only change how a layer looks. The background of an embedded tree counts for the layer that shows it.
/// Nothing shows further from the origin than [`Image::MAX_SIDE`].
pub fn layers_at(tree: &Tree, x: i32, y: i32) -> Vec<(LayerId, f32)> {
    if x.unsigned_abs().max(y.unsigned_abs()) > Image::MAX_SIDE {
        return Vec::new();
    }
    let forest = Forest::new(tree);
    let mut painter = Painter::new(&forest, &[]);
    let mut share_of = |layer| {
        painter.mode = Mode::Spotlight(layer);
        (paint(&painter, rect(x, y, 1, 1), Vec4::ZERO).pixels()[0].x, painter.painted.take())
    };
    let (_, mut candidates) = share_of(None);
    let mut seen = rustc_hash::FxHashSet::default();
    candidates.retain(|&layer| seen.insert(layer));
    let shares = candidates.into_iter().rev().map(|layer| (layer, share_of(Some(layer)).0));
    let mut shares: Vec<_> = shares.filter(|&(_, share)| share > 1e-5).collect();
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares
}

/// The layer that has the largest share of a pixel, by [`layers_at`].
pub fn layer_at(tree: &Tree, x: i32, y: i32) -> Option<LayerId> {
    layers_at(tree, x, y).first().map(|&(layer, _)| layer)
}

fn paint(painter: &Painter<'_>, output: PixelRect, background: Vec4) -> Canvas {
    let root = Node::root(painter.forest.host());
    let mut surface = Surface::new(Canvas::filled(output, background), output);
    // Every level of nesting may hold a canvas at the same time. A backdrop filter needs all its rows at once.
    let extent = painter.extent(root);
    let canvases = if extent.has_backdrop_filter { 0 } else { extent.nesting };
    for band in bands(output, canvas::area(output).saturating_mul(canvases)) {
        painter.draw(root, &Homography::IDENTITY, &mut surface, band);
    }
    surface.canvas
}
