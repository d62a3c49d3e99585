//! A request for a view: what it must hold, and all that the walk needs to fill it later.

use plyfold_geometry::{Homography, PixelRect, PixelVector};
use plyfold_model::{Node, Traits};
use plyfold_tree::LayerId;

use super::blur_plan::BlurPlan;
use super::canvas::CurrentView;
use super::state::State;
use super::subject::{Backdrop, Subject};
use crate::cache::Owner;
use crate::grid::anchor_of;
use crate::{Chain, Pool, ViewReason};

/// What a view holds.
#[derive(Clone, Copy)]
pub(super) enum Job {
    /// The subject after this many of its filters.
    Stage(Subject, usize),
    /// The filtered layer over its filtered backdrop.
    Whole(Backdrop),
    /// The picture of a layer with a raster scale, as its transform places it.
    Picture,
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
        let of_subject = |subject| match subject {
            Subject::Subtree => 0,
            Subject::Backdrop(_) => 1 << 29,
        };
        match *self {
            Self::Embedded => 0,
            Self::Stage(subject, stage) => of_subject(subject) + 2 * stage as u32 + 1,
            Self::Blurred(blur) => of_subject(blur.subject) + 2 * blur.input as u32 + 2,
            Self::Rim(part) => 1 << 30 | u32::from(part),
            Self::Picture => (1 << 31) - 2,
            Self::Whole(_) => (1 << 31) - 1,
            Self::Mask { chain, .. } => 1 << 31 | chain.len() as u32,
        }
    }

    /// The stage that it holds or blurs.
    pub(super) fn stage(&self) -> Option<(Subject, usize)> {
        match *self {
            Self::Stage(subject, stage) => Some((subject, stage)),
            Self::Blurred(blur) => Some((blur.subject, blur.input)),
            _ => None,
        }
    }

    /// The backdrop that it reads, if any.
    pub(super) fn backdrop(&self) -> Option<Backdrop> {
        match (*self, self.stage()) {
            (Self::Whole(backdrop), _) => Some(backdrop),
            (_, Some((Subject::Backdrop(behind), _))) => Some(Backdrop::Live(behind)),
            _ => None,
        }
    }

    /// Whether it is made of nothing but the layer's content and children.
    pub(super) fn shows_layers(&self) -> bool {
        !matches!(self, Self::Mask { .. }) && self.backdrop().is_none()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) job: Job,
    pub(super) reason: ViewReason,
    pub(super) layer: LayerId,
    /// Whether it shows layers with backdrop filters.
    pub(super) has_backdrop: bool,
    /// Whether it is only there to be kept, and shows subpixel text.
    pub(super) is_promoted_text: bool,
    /// Maps the layer into the view.
    pub(super) to_view: Homography,
    /// The whole pixels of where that puts the layer.
    pub(super) anchor: PixelVector,
    /// All the pixels that the job can draw.
    pub(super) all: PixelRect,
    /// Where the output is in the view's space.
    pub(super) extent: PixelRect,
    /// The pixels that may show as the layer moves: the extent, or less.
    pub(super) viewport: PixelRect,
    /// Whether its pixels are those of the output, but for a move.
    pub(super) is_on_output_grid: bool,
    pub(super) pool: Pool,
    /// The view that asks.
    pub(super) reader: Owner,
    pub(super) soft_clips: u8,
    pub(super) depth: u32,
}

impl Request {
    pub(super) fn new(
        node: Node<'_>,
        job: Job,
        reason: ViewReason,
        all: PixelRect,
        state: &State,
        reader: &CurrentView,
    ) -> Self {
        // Promotion must not change the picture, so the count goes on as if there were no view.
        let (soft_clips, viewport) = if reason == ViewReason::Promoted {
            let within_clips = state.scissor.intersection(&reader.extent);
            (state.soft_clips, within_clips.unwrap_or_default())
        } else {
            (0, reader.extent)
        };
        Self {
            job,
            reason,
            layer: node.id,
            has_backdrop: node.has_inside(Traits::HAS_BACKDROP)
                && (job.shows_layers() || matches!(job, Job::Whole(_))),
            is_promoted_text: reason == ViewReason::Promoted && node.has_inside(Traits::SUBPIXEL),
            to_view: state.to_view,
            anchor: anchor_of(&state.to_view),
            all,
            extent: reader.extent,
            viewport,
            is_on_output_grid: reader.is_on_output_grid,
            pool: reader.pool.other(),
            reader: reader.owner,
            soft_clips,
            depth: state.depth,
        }
    }

    pub(super) fn owner(&self) -> Owner {
        Owner {
            layer: self.layer,
            rank: self.job.rank(),
        }
    }

    /// The pixels that backdrop filters in the view read, as far as their clips reach.
    pub(super) fn readable(&self) -> PixelRect {
        self.all.intersection(&self.extent).unwrap_or_default()
    }

    /// Whether its view would be of use to a later frame.
    pub(super) fn is_worth_keeping(&self) -> bool {
        match self.reason {
            ViewReason::SteadyBackdrop => true,
            // What a filter reads is not needed again while the filter's result is kept.
            ViewReason::FilterInput => false,
            _ => self.job.backdrop().is_none() && !matches!(self.job, Job::Picture),
        }
    }

    /// Whether its reader can take it in cells. That of a blur, a mask or a picture samples one
    /// rectangle.
    pub(super) fn takes_cells(&self) -> bool {
        let is_sampled = matches!(self.job, Job::Blurred(_)) || self.reason == ViewReason::Raster;
        self.job.shows_layers() && !is_sampled
    }
}
