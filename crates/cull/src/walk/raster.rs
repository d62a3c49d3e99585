//! A layer with a raster scale: a view on a grid of its own, and one item that places it.
//!
//! Nothing in the view depends on the layer's transform, so it is kept while that changes.

use plyfold_geometry::glam::DVec2;
use plyfold_geometry::{Bounds, Homography, PixelRect, area};
use plyfold_model::{Node, filtered_bounds};

use super::canvas::CurrentView;
use super::frame::Frame;
use super::request::{Job, Request};
use super::state::State;
use super::subject::Subject;
use crate::grid::offset;
use crate::{Item, Paint, ViewReason, ViewRef};

/// While the part of a picture that is in sight would be larger, its scale is halved.
const LONGEST_SIDE: u32 = 8192;
const MOST_TEXELS: u64 = 1 << 25;

/// How a layer's picture lies in the view that shows it.
struct Picture {
    to_texels: Homography,
    to_view: Homography,
    from_view: Homography,
    /// What the layer draws, with a transparent texel all around, to which its edges fade.
    all: PixelRect,
}

impl Picture {
    fn new(node: Node<'_>, to_texels: Homography, state: &State) -> Option<Self> {
        let to_view = to_texels.inverse()?.then(&state.to_view);
        let drawn = filtered_bounds(node.inner().bounds, node.effect.filters());
        let drawn = to_texels.map_bounds(drawn).inflated(DVec2::ONE);
        Some(Self {
            to_texels,
            to_view,
            from_view: to_view.inverse()?,
            all: drawn.round_out(),
        })
    }

    /// The texels that these pixels sample.
    fn read_by(&self, pixels: PixelRect) -> Option<PixelRect> {
        let texels = self.from_view.map_bounds(pixels.into());
        let texels = texels.inflated(DVec2::ONE).round_out();
        texels.intersection(&self.all)
    }
}

/// Draws the layer with all its filters. `to_texels` maps it onto its picture.
#[inline(never)]
pub(super) fn show(frame: &mut Frame<'_>, node: Node<'_>, to_texels: Homography, state: &State) {
    let pixels = state.pixels_of(node.effect.drawn_bounds(node.inner().bounds));
    let Some(needed) = frame.canvas.needed(pixels, state) else {
        return;
    };
    let in_sight = frame.canvas.view.extent.union(&needed);
    let longest_side = LONGEST_SIDE.min(frame.options.max_view_side);
    let fits = |picture: &Picture| {
        let texels = picture.read_by(in_sight).unwrap_or_default();
        texels.width().max(texels.height()) as u32 <= longest_side && area(&texels) <= MOST_TEXELS
    };
    let halved = Homography::scale_then_move(DVec2::splat(0.5), DVec2::ZERO);
    let grids = std::iter::successors(Some(to_texels), |grid| Some(grid.then(&halved)));
    let Some(picture) = grids
        .map_while(|it| Picture::new(node, it, state))
        .find(fits)
    else {
        return;
    };

    let open = frame.canvas.open_within(pixels, state);
    let read = open.filter_map(|pixels| picture.read_by(pixels));
    if read.clone().next().is_none() {
        return;
    }
    let reader = CurrentView {
        extent: picture
            .read_by(frame.canvas.view.extent)
            .unwrap_or_default(),
        is_on_output_grid: false,
        ..frame.canvas.view
    };
    let job = Job::Stage(Subject::Subtree, node.effect.filters().len());
    let inside = State::new(picture.to_texels, picture.all, state.depth);
    let request = Request::new(node, job, ViewReason::Raster, picture.all, &inside, &reader);
    let ViewRef { view, shift } = frame.views.request(node, &request, read).cells[0].view;

    let to_view = Homography::translation(offset(shift)).then(&picture.to_view);
    let mut item = Item::new(node.id, Paint::View(view), to_view, state.style);
    // Beyond the middle of the transparent texels, a sample would reach ones that hold anything.
    let all = Bounds::from(picture.all.translate(-shift));
    item.range = Some(all.inflated(DVec2::splat(-0.5)));
    frame.canvas.add(item, pixels, state);
}
