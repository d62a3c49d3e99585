//! The walk, front to back. Each view is walked on its own, after every view that shows it.

mod backdrop;
mod blur;
mod clip;
mod content;
mod explain;
mod filter;
mod image;
mod key;
mod layer;
mod mask;
mod overlap;
mod pieces;
mod request;
mod rim;
mod shadow;
mod space3d;

use std::collections::BinaryHeap;

use plyfold_geometry::{Color, Homography, PixelRect, Region};
use plyfold_tree::BlendMode;
use rustc_hash::FxHashMap;

pub use self::content::run_items;
use self::mask::MaskLink;
use self::request::{Job, Priority, Request};
use crate::cache::{ViewCache, ViewKey};
use crate::planes::PlaneSorter;
use crate::summary::Scene;
use crate::{Chain, Chains, CullOptions, Pool, Style, View, ViewId, ViewKind, ViewReason, Visible};

/// Memory that the walk keeps between frames.
#[derive(Default)]
pub(crate) struct Scratch {
    /// The pixels of the current view that still need drawing.
    open: Region,
    /// A stack of pixels that are closed until their clip is left.
    set_aside: Vec<PixelRect>,
    notes: explain::Notes,
    /// A stack of lists of children.
    places: Vec<u32>,
    masks: Chains<MaskLink>,
    requests: Vec<Request>,
    by_key: FxHashMap<ViewKey, usize>,
    pending: BinaryHeap<Priority>,
    sorter: PlaneSorter,
    planes: Vec<space3d::PlacedPlane>,
    fragments: Vec<space3d::PlacedFragment>,
}

struct Walker<'a> {
    scene: Scene<'a>,
    options: &'a CullOptions,
    cache: &'a mut ViewCache,
    scratch: &'a mut Scratch,
    out: &'a mut Visible,
    view: CurrentView,
}

#[derive(Clone, Copy)]
struct CurrentView {
    id: ViewId,
    pool: Pool,
    /// Where the output is in this view's space. Unlike the view's rectangle it does not depend on
    /// the damage.
    extent: PixelRect,
    /// Pixels that end up opaque, where component alpha keeps its channels apart.
    ground: PixelRect,
}

/// What a layer inherits.
#[derive(Clone, Copy)]
struct State {
    to_view: Homography,
    /// No pixel outside this is drawn.
    scissor: PixelRect,
    /// Two rectangles in which no clip of the style has an edge.
    unclipped: [PixelRect; 2],
    style: Style,
    /// What the style's mask is made of.
    masks: Chain,
    /// Clips with soft edges since the last layer that is, or could be, a view.
    soft_clips: u8,
    /// Whether the layer in hand has such a clip itself.
    has_rim: bool,
    /// Set if the next layer that has a blend mode is over nothing.
    ignores_blend: bool,
    depth: u32,
}

impl State {
    fn new(to_view: Homography, scissor: PixelRect, depth: u32) -> Self {
        let (style, masks) = (Style::PLAIN, Chain::EMPTY);
        Self {
            to_view,
            scissor,
            unclipped: [scissor; 2],
            style,
            masks,
            soft_clips: 0,
            has_rim: false,
            ignores_blend: false,
            depth,
        }
    }

    /// Whether it holds an effect that is only right on items that do not overlap.
    fn has_group_effect(&self) -> bool {
        let style = &self.style;
        style.opacity < 1.0
            || style.mask.is_some()
            || !style.matrices.is_empty()
            || style.blend != BlendMode::Normal
    }
}

pub(crate) fn walk(
    scene: Scene<'_>,
    options: &CullOptions,
    output: PixelRect,
    cache: &mut ViewCache,
    scratch: &mut Scratch,
    out: &mut Visible,
) {
    puffin::profile_function!();
    let Some(root) = scene.root() else { return };
    cache.begin_drawing();
    scratch.masks.clear();
    scratch.requests.clear();
    scratch.by_key.clear();
    scratch.open.clear();
    out.damage
        .rects()
        .iter()
        .for_each(|&rect| scratch.open.add(rect));

    let (kind, reason, pool) = (ViewKind::Drawn, ViewReason::Output, Pool::Odd);
    out.views.push(View {
        rect: output,
        kind,
        reason,
        layer: root.id,
        pool,
        slot: None,
        items: 0..0,
    });
    let background = root.tree.background();
    let ground = if background.is_opaque() {
        output
    } else {
        root.summary.outer.opaque.round_in()
    };
    let view = CurrentView {
        id: ViewId::OUTPUT,
        pool,
        extent: output,
        ground,
    };
    let mut walker = Walker {
        scene,
        options,
        cache,
        scratch,
        out,
        view,
    };
    walker.layer(root, &State::new(Homography::IDENTITY, output, 0));
    walker.finish_view(0, background);

    while let Some(next) = walker.scratch.pending.pop() {
        walker.draw_requested(next.request());
    }
    walker.finish_notes();
}

impl Walker<'_> {
    fn draw_requested(&mut self, index: usize) {
        let request = self.start_request(index);
        let View { rect, pool, .. } = *self.out.view(request.view);
        self.view = CurrentView {
            id: request.view,
            pool,
            extent: request.extent,
            ground: PixelRect::zero(),
        };
        self.scratch.open.clear();
        self.scratch.open.add(rect);
        let state = State {
            soft_clips: request.soft_clips,
            ..State::new(request.to_view, rect, request.depth)
        };
        let (first_item, Some(node)) = (self.out.items.len(), self.scene.node(request.layer))
        else {
            return;
        };
        match request.job {
            Job::Stage(subject, stage) => self.draw_stage(node, subject, stage, &state),
            Job::Whole(behind) => self.draw_with_backdrop(node, Some(behind), &state),
            Job::Rim(_) => self.draw_contents(node, &state),
            Job::Embedded => self.draw_embedded(node, &state),
            Job::Mask(chain) => self.draw_mask(chain, &state),
            Job::Blurred(blur) => return self.draw_blur(node, &blur, &request),
        }
        self.finish_view(first_item, Color::TRANSPARENT);
    }
}
