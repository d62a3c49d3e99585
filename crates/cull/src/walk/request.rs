//! A request for a view: what it must hold, and all that the walk needs to fill it later.

use plyfold_geometry::{Homography, PixelRect};
use plyfold_model::{Node, Traits};
use plyfold_tree::LayerId;

use super::blur_plan::BlurPlan;
use super::state::State;
use super::subject::{Behind, Subject};
use crate::{Chain, ViewId, ViewReason};

/// What a view holds.
#[derive(Clone, Copy)]
pub(super) enum Job {
    /// The subject after this many of its filters.
    Stage(Subject, usize),
    /// The filtered layer over its filtered backdrop.
    Whole(Behind),
    /// Content and children, in one numbered part of the rim of the layer's clip.
    Rim(u8),
    /// The tree that the layer shows.
    Embedded,
    /// The product of some masks.
    Mask {
        chain: Chain,
        /// A hash of what they look like, whoever they belong to.
        look: u64,
    },
    /// A stage, blurred.
    Blurred(BlurPlan),
}

impl Job {
    /// The layer's content and children, before any filter.
    pub(super) const SUBTREE: Self = Self::Stage(Subject::Subtree, 0);

    /// Tells the views of one layer apart. One that reads another has the higher rank.
    pub(super) fn rank(&self) -> u32 {
        match *self {
            Self::Embedded => 0,
            Self::Stage(_, stage) => 2 * stage as u32 + 1,
            Self::Blurred(blur) => 2 * blur.input as u32 + 2,
            Self::Rim(part) => 1 << 30 | u32::from(part),
            Self::Whole(_) => (1 << 31) - 1,
            Self::Mask { chain, .. } => 1 << 31 | chain.len() as u32,
        }
    }

    /// The backdrop that it reads, if any.
    pub(super) fn backdrop(&self) -> Option<Behind> {
        let subject = match *self {
            Self::Whole(behind) => return Some(behind),
            Self::Stage(subject, _) => subject,
            Self::Blurred(blur) => blur.subject,
            Self::Rim(_) | Self::Embedded | Self::Mask { .. } => return None,
        };
        match subject {
            Subject::Backdrop(behind) => Some(behind),
            Subject::Subtree => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) job: Job,
    pub(super) reason: ViewReason,
    pub(super) layer: LayerId,
    /// Changes with whatever a view of the layer would hold.
    pub(super) revision: u64,
    /// Whether there are backdrop filters in the layer.
    pub(super) has_backdrop: bool,
    /// Maps the layer into the view.
    pub(super) to_view: Homography,
    /// Where the output is in the view's space.
    pub(super) extent: PixelRect,
    pub(super) soft_clips: u8,
    pub(super) depth: u32,
    /// The view to fill, once the graph has made one.
    pub(super) view: ViewId,
}

impl Request {
    pub(super) fn new(
        node: Node<'_>,
        job: Job,
        reason: ViewReason,
        state: &State,
        extent: PixelRect,
    ) -> Self {
        Self {
            job,
            reason,
            layer: node.id,
            revision: node.revision,
            has_backdrop: node.has_inside(Traits::HAS_BACKDROP),
            to_view: state.to_view,
            extent,
            // Promotion must not change the picture, so the count goes on as if there were no view.
            soft_clips: if reason == ViewReason::Promoted {
                state.soft_clips
            } else {
                0
            },
            depth: state.depth,
            view: ViewId::OUTPUT,
        }
    }

    /// Whether backdrop filters inside read more of the view than shows.
    pub(super) fn reads_itself(&self) -> bool {
        let walks_the_layer = !matches!(
            self.job,
            Job::Mask { .. } | Job::Blurred(_) | Job::Stage(Subject::Backdrop(_), _)
        );
        self.has_backdrop && walks_the_layer
    }
}
