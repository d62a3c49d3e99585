//! The one place that decides whether something is drawn directly or through a view, and says why.
//!
//! CSS applies an effect to a layer as a whole. Applying it to each item instead saves a view and a
//! render pass, and gives the same picture as long as no two items share a pixel. So the answer is
//! *direct* unless the picture demands a view, or a view that is kept would save work later.
//!
//! Masks and blurs are not asked about: the shader can only read those from a view.

use plyfold_geometry::{ColorMatrix, PixelRect};
use plyfold_model::{Node, Traits};
use plyfold_tree::{BlendMode, Filter};

use super::frame::Frame;
use super::overlap::are_items_apart;
use super::state::State;
use super::{backdrop, promotion};
use crate::{DirectReason, NotKept, ViewReason};

/// A layer under this many soft clips gets a view. It bounds the work of a pixel.
const MOST_SOFT_CLIPS: u8 = 8;
/// A group whose style has grown to this many links gets a view. It bounds the constants of an
/// item.
const LONGEST_CHAIN: usize = 24;
/// A stage with this many shadows gets a view before it casts another.
const MOST_SHADOWS: usize = 4;

/// What of a layer is about to be drawn.
#[derive(Clone, Copy)]
pub(super) enum Question<'a> {
    /// Its content and children, with the effects of the state.
    Subtree,
    /// The same for a heavy subtree that needs no view.
    Heavy,
    /// The same, within these pixels of the rim of its soft clip.
    RimPart(PixelRect),
    /// The tree that it shows, which has this root, in a rectangle that may be a soft clip.
    Embedded { root: Node<'a>, has_rim: bool },
    /// The layer with all its filters, for its blend mode.
    Filtered,
    /// What one of its colour filters gives.
    MatrixOutput,
    /// What that filter reads.
    MatrixInput(&'a ColorMatrix),
    /// A stage and its shadow.
    Shadowed,
    /// That stage alone, which is made by these filters.
    Caster(&'a [Filter]),
    /// The layer over its filtered backdrop.
    OverBackdrop,
    /// That backdrop alone.
    FilteredBackdrop(&'a backdrop::Wanted),
    /// What is behind it, for this blend mode to mix with.
    BlendBackdrop(BlendMode),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Direct(DirectReason),
    View(ViewReason),
    /// Direct inside the layer's soft clip. Each part of its rim is another question.
    ByRimParts,
}

/// `places` is spare memory, which is left as it was.
#[inline]
pub(super) fn choose<'a>(
    frame: &mut Frame<'a>,
    places: &mut Vec<u32>,
    node: Node<'a>,
    question: Question<'_>,
    state: &State,
) -> Route {
    let mut router = Router {
        frame,
        places,
        node,
        state,
    };
    match question {
        Question::Subtree => router.subtree(),
        Question::Heavy => kept_if(promotion::weigh(frame, node, state), ViewReason::Promoted),
        Question::RimPart(pixels) => router.unless_apart(pixels, ViewReason::Rim),
        Question::Embedded { root, has_rim } => embedded(root, has_rim),
        // Items leave gaps and may share pixels, but such an operator must meet each pixel once.
        Question::Filtered if node.clears() => Route::View(ViewReason::Operator),
        Question::Filtered => group_if(false),
        Question::MatrixOutput => group_if(state.style.matrices.len() >= LONGEST_CHAIN),
        // Alpha depends on how items cover each other, so it is known only once they are drawn.
        Question::MatrixInput(matrix) => group_if(!matrix.ignores_alpha()),
        // A shadow always overlaps what casts it.
        Question::Shadowed => group_if(state.has_group_effect() || state.has_rim),
        Question::Caster(filters) => caster(filters),
        Question::OverBackdrop => group_if(state.has_group_effect()),
        Question::FilteredBackdrop(wanted) if !wanted.spreads() => group_if(false),
        Question::FilteredBackdrop(wanted) => {
            kept_if(wanted.weigh(frame, node, state), ViewReason::SteadyBackdrop)
        }
        Question::BlendBackdrop(mode) => router.blend_backdrop(mode),
    }
}

fn group_if(is_needed: bool) -> Route {
    if is_needed {
        Route::View(ViewReason::Group)
    } else {
        Route::Direct(DirectReason::NothingToGroup)
    }
}

fn kept_if(verdict: Result<(), NotKept>, reason: ViewReason) -> Route {
    match verdict {
        Ok(()) => Route::View(reason),
        Err(obstacle) => Route::Direct(DirectReason::NotKept(obstacle)),
    }
}

/// Each shadow is cast by all before it. Drawn directly, n of them would take n² / 2 items.
fn caster(filters: &[Filter]) -> Route {
    let shadows = filters
        .iter()
        .filter(|it| matches!(it, Filter::DropShadow(_)));
    group_if(shadows.count() >= MOST_SHADOWS)
}

fn embedded(root: Node<'_>, has_rim: bool) -> Route {
    let mixing = Traits::BLENDS | Traits::READS_BEHIND | Traits::SUBPIXEL;
    if root.has(mixing) || root.has_blended_child() {
        Route::View(ViewReason::Isolation)
    } else if has_rim {
        // Its layers overlap its background.
        Route::View(ViewReason::Rim)
    } else {
        Route::Direct(DirectReason::NothingToGroup)
    }
}

struct Router<'walk, 'a> {
    frame: &'walk mut Frame<'a>,
    places: &'walk mut Vec<u32>,
    node: Node<'a>,
    state: &'walk State,
}

impl Router<'_, '_> {
    #[inline]
    fn subtree(&mut self) -> Route {
        let Self { node, state, .. } = *self;
        let blends_inside = node.isolates_children();
        if blends_inside && self.blends_with_nothing() {
            return Route::Direct(DirectReason::NothingToBlendWith);
        }
        let mixes = self.depends_on_behind() || node.has_blended_child();
        if blends_inside || (mixes && node.has_effect) {
            Route::View(ViewReason::Isolation)
        } else if state.has_group_effect() {
            self.group()
        } else if state.soft_clips >= MOST_SOFT_CLIPS
            || state.style.clips.len() >= 4 * LONGEST_CHAIN
        {
            Route::View(ViewReason::DeepClips)
        } else if state.has_rim {
            self.rim()
        } else {
            Route::Direct(DirectReason::NothingToGroup)
        }
    }

    /// Whether backdrop filters or subpixel text in the subtree must see what is behind it.
    #[inline]
    fn depends_on_behind(&self) -> bool {
        let inner = &self.node.inner();
        inner.has(Traits::READS_BEHIND | Traits::SUBPIXEL)
    }

    fn all_pixels(&self) -> PixelRect {
        self.state.pixels_of(self.node.inner().bounds)
    }

    /// Whether no blended child has anything under it to mix with. An operator has an effect even
    /// then.
    fn blends_with_nothing(&mut self) -> bool {
        let is_plain = !self.state.has_group_effect()
            && !self.node.has_operator_child()
            && self.state.style.clips.is_empty()
            && !self.node.has_inside(Traits::SUBPIXEL);
        is_plain && self.are_items_apart(self.all_pixels())
    }

    fn group(&mut self) -> Route {
        let Self { node, state, .. } = *self;
        let inner = node.inner();
        let has_room = state.style.clips.len().max(state.masks.len()) < LONGEST_CHAIN
            && state.soft_clips < MOST_SOFT_CLIPS;
        // Contents that are larger together than the box around them must overlap.
        let may_be_apart = inner.paint_area <= inner.bounds.area() * 1.001;
        if has_room && may_be_apart {
            self.unless_apart(self.all_pixels(), ViewReason::Group)
        } else {
            Route::View(ViewReason::Group)
        }
    }

    /// Applied item by item, a soft clip lets a hidden item show through the one in front wherever
    /// both are partly covered. That can happen only on its *rim*: the pixels that its edge
    /// crosses.
    fn rim(&self) -> Route {
        let is_one_item =
            self.node.child_count() == 0 && !self.node.has_inside(Traits::INDIVISIBLE);
        if self.depends_on_behind() {
            Route::Direct(DirectReason::NeedsWhatIsBehind)
        } else if is_one_item {
            Route::Direct(DirectReason::NothingToGroup)
        } else {
            Route::ByRimParts
        }
    }

    fn unless_apart(&mut self, within: PixelRect, reason: ViewReason) -> Route {
        if !self.are_items_apart(within) {
            Route::View(reason)
        } else if self.node.child_count() == 0 {
            Route::Direct(DirectReason::NothingToGroup)
        } else {
            Route::Direct(DirectReason::ItemsAreApart)
        }
    }

    fn are_items_apart(&mut self, within: PixelRect) -> bool {
        let Frame { scene, options, .. } = *self.frame;
        options.skip_views
            && are_items_apart(scene, self.node, &self.state.to_view, within, self.places)
    }

    fn blend_backdrop(&self, mode: BlendMode) -> Route {
        let style = &self.state.style;
        // A blend state cannot tell a pixel that is transparent from one that is beyond the limits.
        let has_soft_limits =
            self.node.clears_within_limits() && (style.mask.is_some() || !style.clips.is_empty());
        match mode {
            _ if self.node.has(Traits::OPERATES) && !has_soft_limits => {
                Route::Direct(DirectReason::BlendsInHardware)
            }
            BlendMode::Normal => Route::Direct(DirectReason::NothingToGroup),
            BlendMode::PlusLighter => Route::Direct(DirectReason::BlendsInHardware),
            BlendMode::Multiply | BlendMode::Screen | BlendMode::Exclusion
                if self.frame.options.hardware_blends =>
            {
                Route::Direct(DirectReason::BlendsInHardware)
            }
            _ => Route::View(ViewReason::Backdrop),
        }
    }
}
