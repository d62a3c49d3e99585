//! Paths as triangles, kept between frames.

use lyon::math::Point;
use lyon::tessellation::{
    BuffersBuilder, FillOptions, FillTessellator, LineJoin, StrokeOptions, StrokeTessellator,
    VertexBuffers, geometry_builder::Positions,
};
use plyfold_cull::PathArea;
use plyfold_geometry::Homography;
use plyfold_tree::{FillRule, Path, Stroke};
use rustc_hash::FxHashMap;

use crate::bevels::Parted;

/// How far a chord may be from its curve, in pixels.
const TOLERANCE: f64 = 0.04;
/// lyon judges a join by the chords beside it, which may meet more sharply than their curves. It
/// must still mitre.
const CHORD_SLACK: f64 = 1.1;
/// A mesh goes after this many frames without use.
const PATIENCE: u64 = 240;

pub(crate) type Mesh = VertexBuffers<Point, u32>;

#[derive(Default)]
pub(crate) struct Meshes {
    /// By path, outline, and the power of two of the scale; with the frame that last used it.
    meshes: FxHashMap<(u64, u64, i32), (Mesh, u64)>,
    filler: FillTessellator,
    stroker: StrokeTessellator,
    frame: u64,
}

impl Meshes {
    pub(crate) fn begin_frame(&mut self) {
        self.frame += 1;
        if self.frame.is_multiple_of(PATIENCE / 4) {
            self.meshes
                .retain(|_, (_, used)| self.frame - *used < PATIENCE);
        }
    }

    /// Triangles that look smooth under `to_view`.
    pub(crate) fn mesh(&mut self, path: &Path, outline: PathArea, to_view: &Homography) -> &Mesh {
        let bounds = path.bounds();
        let stretch = bounds
            .corners()
            .into_iter()
            .flat_map(|corner| to_view.axes_at(corner))
            .map(|axis| axis.length());
        let octave = stretch
            .fold(0.0, f64::max)
            .log2()
            .ceil()
            .clamp(-60.0, if to_view.has_perspective() { 5.0 } else { 60.0 });
        let kind = match outline {
            PathArea::Fill(rule) => !(rule as u64),
            PathArea::Stroke(width) => width.to_bits(),
        };
        let (mesh, used) = self
            .meshes
            .entry((path.id(), kind, octave as i32))
            .or_insert_with(|| {
                puffin::profile_scope!("tessellate");
                // Finer than the coordinates themselves would only make triangles.
                let finest = bounds.min.abs().max(bounds.max.abs()).max_element() * 1e-7;
                let tolerance = (TOLERANCE / octave.exp2()).max(finest).max(1e-6) as f32;
                let mesh = match outline {
                    PathArea::Fill(rule) => fill(&mut self.filler, path, rule, tolerance),
                    PathArea::Stroke(width) => {
                        stroke(&mut self.stroker, path, width as f32, tolerance)
                    }
                };
                // A path that lyon cannot tessellate draws nothing.
                (mesh.unwrap_or_default(), 0)
            });
        *used = self.frame;
        mesh
    }
}

fn fill(filler: &mut FillTessellator, path: &Path, rule: FillRule, tolerance: f32) -> Option<Mesh> {
    let options = if rule == FillRule::EvenOdd {
        FillOptions::even_odd()
    } else {
        FillOptions::non_zero()
    };
    let (options, mut mesh) = (options.with_tolerance(tolerance), Mesh::new());
    filler
        .tessellate_path(
            path.events(),
            &options,
            &mut BuffersBuilder::new(&mut mesh, Positions),
        )
        .ok()?;
    Some(mesh)
}

fn stroke(
    stroker: &mut StrokeTessellator,
    path: &Path,
    width: f32,
    tolerance: f32,
) -> Option<Mesh> {
    // lyon measures a mitre from the middle of the join, and SVG from its inner corner.
    let limit = (CHORD_SLACK * Stroke::MITER_LIMIT / 2.0) as f32;
    let options = StrokeOptions::tolerance(tolerance).with_line_width(width);
    let options = options
        .with_line_join(LineJoin::Miter)
        .with_miter_limit(limit);
    let Parted { events, bevels } = Parted::new(path, width);
    let mut mesh = Mesh {
        indices: (0..3 * bevels.len() as u32).collect(),
        vertices: bevels.into_flattened(),
    };
    stroker
        .tessellate(
            events,
            &options,
            &mut BuffersBuilder::new(&mut mesh, Positions),
        )
        .ok()?;
    Some(mesh)
}
