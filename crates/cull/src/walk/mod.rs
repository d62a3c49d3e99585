//! The walk: from layers to views of items, front to back.
//!
//! Walking from the front means that whatever is opaque has been seen before anything that it
//! hides. So each item can be cut to the pixels that still need drawing, and a subtree in which
//! none do is never entered.
//!
//! A layer's effects travel down to its items in a [`State`] wherever that gives the right picture.
//! Where it does not, the layer is drawn *through a view*: it leaves one item that shows the view,
//! and a request to fill it. Views are filled after the one that shows them, each by a walk of its
//! own. By then every reader has said which pixels it needs, so a view is drawn once and no larger
//! than that.
//!
//! Each concern has one owner:
//!
//! | Module | Owns |
//! | --- | --- |
//! | `layer`, `effects`, `space3d` | the recursion, and nothing else: they are the [`Walker`] |
//! | `state` | what a layer inherits from its ancestors |
//! | `children` | which children of a layer to look at, and in which chunks |
//! | `route` | the choice between drawing directly and through a view, and the reason for it; `overlap` helps |
//! | `canvas` | the view in hand: its open pixels, and its items and their pieces. `foreign` lets an experiment close them |
//! | `graph` | all views: which are new, shared, or kept from an earlier frame. A `request` says what one must hold, `room` how much more it may, its `key` and `look` when two are the same, and the `queue` when it is filled |
//! | `promotion` | views that are there only to be kept |
//! | `mask`, `blur`, `raster`, `backdrop`, `erase`, `through` | the views and items that each effect is made of; `subject` is what filters start from, `blur_plan` the steps of a blur, and `detour` what a backdrop outside the damage takes |
//! | `content`, `image`, `slices`, `boxes`, `text`, `shadow` | the items of a leaf; `brush` gives them a colour or a gradient |
//! | `chunks` | the choice between one item for a chunk and a walk of its layers |
//! | `frame` | nothing: it hands the model, the canvas and the graph around |
//! | `notes` | a log of the walk, from which `causes` works out what `explain` tells |

mod backdrop;
mod blur;
mod blur_plan;
mod boxes;
mod brush;
mod canvas;
mod causes;
mod children;
mod chunks;
mod content;
mod detour;
mod effects;
mod erase;
mod foreign;
mod frame;
mod graph;
mod image;
mod key;
mod layer;
mod look;
mod mask;
mod notes;
mod overlap;
mod path;
mod promotion;
mod queue;
mod raster;
mod request;
mod room;
mod route;
mod shadow;
mod slices;
mod space3d;
mod state;
mod subject;
mod text;
mod through;

use plyfold_geometry::{Color, Homography, PixelRect, PixelVector, Region};
use plyfold_model::{Model, Node};

use self::blur::StepMemory;
use self::canvas::{Canvas, CanvasMemory, CurrentView};
use self::frame::Frame;
use self::graph::{GraphMemory, ViewGraph};
use self::mask::Masks;
use self::notes::{Log, Notes};
use self::queue::{Asked, Ticket};
use self::request::Job;
use self::route::{Question, Route};
use self::space3d::Spaces;
use self::state::State;
use crate::cache::{Owner, ViewCache};
use crate::flatten::FlatChunks;
use crate::phrases::FlatPhrases;
use crate::scene::Scene;
use crate::{CullOptions, OpenRegion, Pool, View, ViewId, ViewReason, Visible};

/// Memory that the walk keeps between frames.
#[derive(Default)]
pub(crate) struct Scratch {
    canvas: CanvasMemory,
    graph: GraphMemory,
    masks: Masks,
    chunks: FlatChunks,
    phrases: FlatPhrases,
    places: Vec<u32>,
    spaces: Spaces,
    steps: StepMemory,
    damage: Region,
    log: Log,
}

impl Scratch {
    pub(crate) fn new(open_region: Option<Box<dyn OpenRegion>>) -> Self {
        Self {
            canvas: CanvasMemory::new(open_region),
            ..Self::default()
        }
    }

    /// Forgets what holds only of one model.
    pub(crate) fn forget_model(&mut self) {
        self.chunks.clear();
        self.phrases.clear();
        self.graph.looks.clear();
    }

    /// Adds to `out` what the last walk of `model` passed over, if that took notes.
    pub(crate) fn finish_notes(&self, model: &Model, out: &mut Visible) {
        causes::work_out(model, &self.log, self.canvas.covers(), out);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Output {
    pub(crate) rect: PixelRect,
    /// Whether it holds no pixels of an earlier frame.
    pub(crate) is_new: bool,
}

struct Walker<'a> {
    frame: Frame<'a>,
    masks: &'a mut Masks,
    notes: Notes<'a>,
    /// A stack of lists of children, by their places in their parents.
    places: &'a mut Vec<u32>,
    spaces: &'a mut Spaces,
    steps: &'a mut StepMemory,
    /// The pixels that the view in hand must draw.
    damage: &'a mut Region,
    /// How many views there were when its walk began.
    first_view: usize,
    layers_visited: u64,
}

/// Fills `out`, which holds only the damage so far.
pub(crate) fn walk(
    scene: Scene<'_>,
    options: &CullOptions,
    output: Output,
    cache: &mut ViewCache,
    scratch: &mut Scratch,
    out: &mut Visible,
) {
    puffin::profile_scope!(
        "walk",
        format!(
            "{} damaged pixels in {} rectangles",
            out.damage.area(),
            out.damage.rects().len()
        )
    );
    let Some(root) = scene.model.root() else {
        return;
    };
    scratch.masks.clear();
    scratch.damage.copy_from(&out.damage);
    let canvas = Canvas::new(
        output_view(root, output),
        options,
        &mut scratch.canvas,
        &mut out.items,
        &mut out.pieces,
        &mut out.clips,
        &mut out.matrices,
    );
    let graph = &mut scratch.graph;
    let mut walker = Walker {
        frame: Frame {
            scene,
            options,
            canvas,
            views: ViewGraph::new(scene.model, options, &mut out.views, graph, cache),
            images: &mut out.images,
            chunks: &mut scratch.chunks,
            phrases: &mut scratch.phrases,
            details: &mut out.details,
        },
        masks: &mut scratch.masks,
        notes: Notes::new(options, &mut scratch.log, &mut out.direct),
        places: &mut scratch.places,
        spaces: &mut scratch.spaces,
        steps: &mut scratch.steps,
        damage: &mut scratch.damage,
        first_view: 0,
        layers_visited: 0,
    };

    walker.fill_output(root);
    while let Some(ticket) = walker.frame.views.start_next() {
        walker.fill_view(ticket);
    }
    out.layers_visited = walker.layers_visited;
    scratch.chunks.finish_frame(scene.model);
    scratch.phrases.finish_frame();
    scratch.graph.looks.finish_frame();
    out.images.glyphs.finish_frame();
    out.images.paths.finish_frame();
}

fn output_view(root: Node<'_>, Output { rect, is_new }: Output) -> CurrentView {
    CurrentView {
        id: ViewId::OUTPUT,
        owner: Owner {
            layer: root.id,
            rank: u32::MAX,
        },
        is_new,
        is_on_output_grid: true,
        anchor: PixelVector::zero(),
        pool: Pool::Odd,
        extent: rect,
        readable: rect,
        opaque: if root.tree_background().is_opaque() {
            rect
        } else {
            root.outer().opaque.round_in()
        },
    }
}

impl<'a> Walker<'a> {
    fn fill_output(&mut self, root: Node<'a>) {
        let output = self.frame.canvas.view;
        let view = View::drawn(output.extent, ViewReason::Output, root.id, output.pool);
        self.frame.views.add(view);
        self.begin_view(output);
        self.notes.view(&self.frame.canvas, output.extent, false);
        self.layer(root, &State::new(Homography::IDENTITY, output.extent, 0));
        self.finish_view(root.tree_background());
    }

    fn fill_view(&mut self, ticket: Ticket) {
        let Asked { request, view, .. } = *self.frame.views.asked(ticket);
        let Some(node) = self.frame.scene.model.node(request.layer) else {
            return;
        };
        self.damage.copy_from(self.frame.views.region(ticket));
        self.begin_view(CurrentView {
            id: view,
            owner: request.owner(),
            is_new: self.frame.views.get(view).slot.is_none(),
            is_on_output_grid: request.is_on_output_grid,
            anchor: request.anchor,
            pool: request.pool,
            extent: request.extent,
            readable: request.readable(),
            opaque: PixelRect::zero(),
        });
        let scissor = self.damage.bounds().union(&request.readable());
        let is_rim = matches!(request.job, Job::Rim(_));
        self.notes.view(&self.frame.canvas, scissor, is_rim);
        let state = State {
            soft_clips: request.soft_clips,
            ..State::new(request.to_view, scissor, request.depth)
        };
        match request.job {
            Job::Stage(subject, stage) => {
                self.fill_with_stage(node, subject, stage, &request, &state);
            }
            Job::Whole(backdrop) => {
                self.filtered(node, &state);
                self.filtered_backdrop(node, backdrop, &state);
            }
            Job::Picture => self.filtered(node, &state),
            Job::Rim(_) => self.children_and_content(node, &state),
            Job::Embedded => self.embedded_tree(node, &state),
            Job::Mask { chain, .. } => self.masks.fill_view(&mut self.frame, chain, &state),
            Job::Blurred(plan) => {
                blur::fill_views(&mut self.frame, self.steps, node, &plan, &request);
            }
        }
        // Each step of a blur replaces its pixels, and needs no background.
        if !matches!(request.job, Job::Blurred(_)) {
            self.finish_view(Color::TRANSPARENT);
        }
        let Frame { canvas, views, .. } = &mut self.frame;
        views.finish(ticket, node, canvas.open().rects());
    }

    fn begin_view(&mut self, view: CurrentView) {
        self.first_view = self.frame.views.count();
        self.frame.canvas.begin(view, self.damage);
    }

    fn finish_view(&mut self, background: Color) {
        let Frame { canvas, views, .. } = &mut self.frame;
        let id = canvas.view.id;
        let view = views.get_mut(id);
        match canvas.overflow(view.rect) {
            // Nobody reads the pixels of a new view that were not asked for.
            Some(all) if canvas.view.is_new => view.rect = view.rect.union(&all),
            Some(all) => {
                let (damage, first_view) = (&*self.damage, self.first_view);
                return detour::finish_view(&mut self.frame, all, background, damage, first_view);
            }
            None => {}
        }
        // A backdrop filter would spread what lies under an opaque layer.
        if !canvas.has_filtered_backdrop() && view.reason != ViewReason::Promoted {
            view.opaque = canvas.view.opaque;
        }
        canvas.add_background(view.layer, background);
        views.set_items(id, canvas.take_items());
    }

    /// Asks for the route, and notes why if it is direct.
    #[inline]
    fn route(&mut self, node: Node<'a>, question: Question<'_>, state: &State) -> Route {
        let route = route::choose(&mut self.frame, self.places, node, question, state);
        if let Route::Direct(reason) = route {
            self.notes.direct(node, reason);
        }
        route
    }
}
