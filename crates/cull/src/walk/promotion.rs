//! *Promotion*: a view for a subtree that needs none, so that its pixels can be kept as it moves.
//!
//! It must not change the picture. So the view stands for the subtree only where no clip has an
//! edge, and where subpixel text lies on the subtree's own opaque part. The rest is drawn directly.

use plyfold_geometry::{PixelRect, area, subtract};
use plyfold_model::{Node, Traits};
use smallvec::SmallVec;

use super::canvas::Occluders;
use super::frame::Frame;
use super::graph::Shown;
use super::key::{from_anchor, shape_of};
use super::request::{Job, Request};
use super::state::State;
use super::through;
use crate::cache::{Seen, Work};
use crate::{NotKept, ViewReason};

/// Even a few layers are *heavy*, and worth weighing, if they cover their bounds this many times.
const HEAVY_OVERDRAW: f64 = 3.0;
/// Fewer needed pixels than this cost little however they are drawn.
const FEWEST_PIXELS: u64 = 48 * 48;
/// Each opaque rectangle of a view cuts its items, so only so many are used.
const MOST_OCCLUDERS: usize = 32;

type Parts = SmallVec<[PixelRect; 4]>;

#[inline]
pub(super) fn is_heavy(frame: &Frame<'_>, node: Node<'_>, state: &State) -> bool {
    let Some(children) = node.children_totals() else {
        return false;
    };
    let is_deep = || {
        children.paint_area >= HEAVY_OVERDRAW * children.bounds.area()
            && area(&state.pixels_of(children.bounds)) >= 256 * 256
    };
    let has_many = children.layers >= frame.views.cache.heavy_layers().saturating_sub(1);
    !state.has_group_effect() && (has_many || is_deep())
}

/// Decides whether a heavy subtree gets a view in this frame.
pub(super) fn weigh(frame: &mut Frame<'_>, node: Node<'_>, state: &State) -> Result<(), NotKept> {
    if !frame.options.view_cache {
        return Err(NotKept::SwitchedOff);
    } else if node.has_inside(Traits::READS_BEHIND) || node.has_blended_child() {
        return Err(NotKept::MixesWithBehind);
    }
    let request = describe(frame, node, state);
    let parts = parts(frame, node, request.all, state)?;
    let Frame { canvas, views, .. } = frame;
    let needed = || parts.iter().flat_map(|&it| canvas.open_within(it, state));
    let pixels = needed().map(|rect| area(&rect)).sum();
    let bounds = needed().fold(PixelRect::zero(), |all, rect| all.union(&rect));
    if pixels < FEWEST_PIXELS {
        return Err(NotKept::TooLittleNeeded);
    } else if !views.limits().allow_keeping(bounds) {
        return Err(NotKept::TooLarge);
    }

    let now = views.cache.frame();
    let seen = Seen {
        shape: shape_of(&request, node, now),
        revision: node.revision,
        position: request.anchor - canvas.view.anchor,
        to_view: from_anchor(&request),
        needed: bounds.translate(-request.anchor),
    };
    let work = Work {
        layer: node.id,
        needed: pixels,
        lacking: views.survey(node, &request, needed()).lacking,
        layers: node.inner().layers,
    };
    let sightings = &mut views.cache.sightings;
    let sighting = sightings.see(node.id, canvas.view.owner, seen, now);
    sighting.decide(&work, views.cache.keeping.as_deref_mut())
}

/// Draws through its view all that it can of a subtree that was found worth one, and sets those
/// pixels aside.
pub(super) fn show(frame: &mut Frame<'_>, node: Node<'_>, state: &State) {
    let request = describe(frame, node, state);
    let Ok(parts) = parts(frame, node, request.all, state) else {
        return;
    };
    let Frame { canvas, views, .. } = frame;
    let needed = parts.iter().flat_map(|&it| canvas.open_within(it, state));
    let shown = views.request(node, &request, needed);
    let opaque = occluders(frame, node, &request, &shown, state);
    for part in parts {
        through::add_items(frame, node, &shown, part, &opaque, state);
        let hidden: Occluders = opaque
            .iter()
            .filter_map(|it| it.intersection(&part))
            .collect();
        frame.canvas.occlude(node.id, &hidden);
        frame.canvas.set_aside(part);
    }
}

fn describe(frame: &Frame<'_>, node: Node<'_>, state: &State) -> Request {
    through::describe(frame, node, Job::SUBTREE, ViewReason::Promoted, state)
}

/// The parts of `all` in which a view gives the same pixels as the layers.
fn parts(
    frame: &Frame<'_>,
    node: Node<'_>,
    mut all: PixelRect,
    state: &State,
) -> Result<Parts, NotKept> {
    if node.has_inside(Traits::SUBPIXEL) {
        let own = state.opaque_pixels_of(node.inner().opaque);
        let in_both = own.intersection(&frame.canvas.view.opaque);
        all = in_both.ok_or(NotKept::TextOverNothing)?;
    }
    if state.style.clips.is_empty() {
        return Ok(Parts::from_slice(&[all]));
    }
    let [wide, tall] = state.unclipped;
    let arms = subtract(tall, wide).chain([wide]);
    let parts: Parts = arms.filter_map(|arm| arm.intersection(&all)).collect();
    if parts.is_empty() {
        return Err(NotKept::UnderSoftClip);
    }
    Ok(parts)
}

/// The subtree's opaque part, and whatever else came out opaque when its view was filled.
fn occluders(
    frame: &Frame<'_>,
    node: Node<'_>,
    request: &Request,
    shown: &Shown,
    state: &State,
) -> Occluders {
    let own = state.opaque_pixels_of(node.inner().opaque);
    let entry = shown.slot.and_then(|it| frame.views.cache.entries.get(it));
    let in_sight = state.scissor.translate(-request.anchor);
    let found = entry
        .iter()
        .flat_map(|it| it.pixels.opaque().within(in_sight));
    let found = found.map(|rect| rect.translate(request.anchor));
    let others = found.filter(|rect| !own.contains_box(rect));
    let all = [own].into_iter().chain(others).take(MOST_OCCLUDERS);
    frame.canvas.occluders_among(all, state)
}
