//! The key of a view: equal keys mean equal pixels, but for a move by whole pixels.
//!
//! It has two parts. The *shape* is what the job makes of a layer: which stage, under which
//! transform and filters. The *look* is what that layer shows.

use std::hash::{Hash, Hasher};

use plyfold_geometry::Homography;
use plyfold_model::Node;

use super::look::{Looks, hash_filters, hash_map, hash_numbers, hasher};
use super::request::{Job, Request};
use super::subject::{Backdrop, Subject};
use crate::cache::{Identity, Source, ViewKey, Watch};
use crate::damage::Part;
use crate::grid::offset;
use crate::{CullOptions, ViewReason};

/// `frame` numbers the frame in hand.
pub(super) fn identity_of(
    request: &Request,
    node: Node<'_>,
    looks: &mut Looks<'_>,
    options: &CullOptions,
    frame: u64,
) -> Identity {
    let shape = shape_of(request, node, frame);
    let mut key = hasher();
    shape.hash(&mut key);
    if request.job.shows_layers() {
        let look = options.view_sharing.then(|| looks.of(node)).flatten();
        match look {
            Some(look) => look.hash(&mut key),
            None => (node.id, node.revision).hash(&mut key),
        }
    }
    // What a backdrop filter reads ends at the output's edge.
    if request.has_backdrop {
        request.extent.translate(-request.anchor).hash(&mut key);
    }
    Identity {
        key: ViewKey(key.finish()),
        shape,
        owner: request.owner(),
        revision: node.revision,
    }
}

pub(super) fn shape_of(request: &Request, node: Node<'_>, frame: u64) -> u64 {
    let mut hasher = hasher();
    (request.job.rank(), request.soft_clips, request.pool).hash(&mut hasher);
    (request.is_promoted_text, request.takes_cells()).hash(&mut hasher);
    if let Job::Mask { look, .. } = request.job {
        look.hash(&mut hasher);
        return hasher.finish();
    }
    hash_map(&request.to_view, request.anchor, &mut hasher);
    if let Some((subject, stage)) = request.job.stage() {
        hash_filters(&subject.filters(node)[..stage], &mut hasher);
    }
    if let Some(to_texels) = node.effect.to_texels() {
        hash_numbers(to_texels.matrix().to_cols_array(), &mut hasher);
    }
    if let Job::Picture = request.job {
        hash_filters(node.effect.filters(), &mut hasher);
    }
    if let Job::Blurred(plan) = request.job {
        plan.hash_numbers(&mut hasher);
    }
    match request.job.backdrop() {
        None => {}
        Some(_) if request.reason == ViewReason::SteadyBackdrop => {
            let read = request.all.translate(-request.anchor);
            (node.id, request.reader, read).hash(&mut hasher);
        }
        // No other frame is known to have the same backdrop.
        Some(Backdrop::Live(behind)) => (behind.view, frame).hash(&mut hasher),
        Some(Backdrop::Kept { view, .. }) => (view.view, frame).hash(&mut hasher),
    }
    hasher.finish()
}

/// Which changes reach the view, once it is kept.
pub(super) fn source_of(request: &Request, node: Node<'_>) -> Source {
    let watch = |part| Watch {
        part,
        to_view: from_anchor(request),
        blur: None,
        is_only_alpha: false,
    };
    match request.job {
        Job::Stage(Subject::Subtree, stage) => Source::Layers(watch(Part::Stage(stage))),
        Job::Rim(_) => Source::Layers(watch(Part::Stage(0))),
        Job::Embedded => Source::Layers(watch(Part::Embedded)),
        Job::Blurred(plan) => Source::Layers(Watch {
            blur: Some(plan.spread()),
            is_only_alpha: plan.is_shadow,
            ..watch(Part::Stage(plan.input))
        }),
        Job::Stage(Subject::Backdrop(_), _) => {
            let clip = node.clip().map(|clip| clip.bounds()).unwrap_or_default();
            let clip = from_anchor(request).map_bounds(clip).round_out();
            Source::Backdrop { clip }
        }
        Job::Mask { .. } | Job::Picture | Job::Whole(_) => Source::Fixed,
    }
}

/// Maps the layer to pixels from its anchor.
pub(super) fn from_anchor(request: &Request) -> Homography {
    let to_anchor = Homography::translation(-offset(request.anchor));
    request.to_view.then(&to_anchor)
}
