//! Where a chunk is.

use plyfold_cull::{ChunkPaint, grid};
use plyfold_geometry::Homography;
use plyfold_shaders::records::{PixelMap, Placement};

use super::narrow::whole_edges;
use super::record::PaintedPiece;

pub(super) fn of_chunk(chunk: &ChunkPaint, piece: &PaintedPiece<'_>) -> Placement {
    let to_page = Homography::translation(grid::offset(piece.to_page));
    let to_page = *piece.item.to_view.then(&to_page).matrix();
    // Any multiple is the same map. This one keeps the divisor within the range of `f32`, and
    // leaves it 1 if there is no perspective.
    let scale = to_page.row(2).abs().max_element().recip();
    let [x, y, w] = [0, 1, 2].map(|row| (to_page.row(row) * scale).as_vec3().into());
    Placement {
        map: PixelMap { x, y, w },
        features: piece.features.bits(),
        window: whole_edges(chunk.window.translate(piece.to_page)),
    }
}
