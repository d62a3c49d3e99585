//! Nine-slice images: each part is an image of its own.
//!
//! Only the outline of the whole is anti-aliased. Between parts each pixel belongs to one, so no
//! seam shows at any transform.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Bounds, HalfPlane, euclid};
use plyfold_model::Node;
use plyfold_tree::ImageContent;

use super::frame::Frame;
use super::image;
use super::state::State;
use crate::layout::FAR;
use crate::{CutEdge, ItemClip};

/// In pixels.
const TIE_BREAK: f64 = 1.0 / 512.0;

/// One of the three parts along an axis.
#[derive(Clone, Copy)]
struct Span {
    texels: [f64; 2],
    in_layer: [f64; 2],
    /// As `in_layer`, but without end at the outline.
    owned: [f64; 2],
}

#[inline(never)]
pub(super) fn add(
    frame: &mut Frame<'_>,
    node: Node<'_>,
    content: &ImageContent,
    slice: [f32; 4],
    state: &State,
) {
    let Some(image) = frame.images.hold(content.image) else {
        return;
    };
    let source = content.source.map_or(image.bounds().into(), Bounds::from);
    let whole = Bounds::from(content.rect);
    let [top, right, bottom, left] = slice.map(f64::from);
    let [before, after] = [dvec2(left, top), dvec2(right, bottom)].map(|it| it.min(source.size()));
    // Of zero by zero, `min` takes the other.
    let room = whole.size() / (before + after);
    let fit = room.x.min(room.y).min(1.0);
    let spans = |axis: usize| {
        let ends = |bounds: Bounds, scale: f64| {
            let (min, max) = (bounds.min[axis], bounds.max[axis]);
            [
                min,
                min + before[axis] * scale,
                max - after[axis] * scale,
                max,
            ]
        };
        let (texels, mut in_layer) = (ends(source, 1.0), ends(whole, fit));
        // Corners that meet must do so exactly.
        if in_layer[2] - in_layer[1] < 1e-9 * whole.size()[axis] {
            in_layer[2] = in_layer[1];
        }
        [0, 1, 2].map(|part| Span::new(texels, in_layer, part))
    };

    for down in spans(1) {
        for across in spans(0) {
            let corners =
                |ends: fn(Span) -> [f64; 2]| [0, 1].map(|end| [ends(across)[end], ends(down)[end]]);
            let mut part = *content;
            part.slice = None;
            part.rect = rect_between(corners(|span| span.in_layer));
            part.source = Some(rect_between(corners(|span| span.texels)));
            let [min, max] = corners(|span| span.owned).map(DVec2::from);
            let state = within(frame, Bounds { min, max }, state);
            image::add_part(frame, node, &part, whole, &state);
        }
    }
}

impl Span {
    fn new(texels: [f64; 4], in_layer: [f64; 4], part: usize) -> Self {
        let [start, end] = [in_layer[part], in_layer[part + 1]];
        Self {
            texels: [texels[part], texels[part + 1]],
            in_layer: [start, end],
            owned: [
                if start <= in_layer[0] { -FAR } else { start },
                if end >= in_layer[3] { FAR } else { end },
            ],
        }
    }
}

fn rect_between<Space>([min, max]: [[f64; 2]; 2]) -> euclid::Box2D<f64, Space> {
    euclid::Box2D::new(min.into(), max.into())
}

/// The state that draws only the pixels whose centres are in `owned`.
fn within(frame: &mut Frame<'_>, owned: Bounds, state: &State) -> State {
    let mut state = *state;
    if state.to_view.preserves_axes() {
        // A centre on the line between two parts goes to the later one, as between two texels.
        let pixels_in_a_unit = DVec2::from(state.to_view.axes_at(DVec2::ZERO).map(DVec2::length));
        let owned = owned.translated(-TIE_BREAK / pixels_in_a_unit);
        let pixels = state.to_view.map_bounds(owned).round_to_centers();
        state.scissor = state.scissor.intersection(&pixels).unwrap_or_default();
    } else if let Some(from_view) = state.to_view.inverse() {
        let has_end = |side: &HalfPlane| side.0.z.abs() < FAR;
        for side in HalfPlane::sides_of(owned).into_iter().filter(has_end) {
            let in_view = HalfPlane(from_view.matrix().transpose() * side.0).normalized();
            let cut = ItemClip::Cut(in_view, CutEdge::Hard);
            state.style.clips = frame.canvas.clips.push(cut, state.style.clips);
            state.unclipped = Default::default();
        }
    }
    state
}
