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
//! | `canvas` | the view in hand: its open pixels, and its items and their pieces |
//! | `graph` | all views: which are asked for, shared, or kept from an earlier frame; a `request` says what one must hold, and its `key` when two are the same |
//! | `mask`, `blur`, `backdrop`, `through` | the views and items that each effect is made of; `subject` is what filters start from, and `blur_plan` the steps of a blur |
//! | `content`, `image`, `shadow` | the items of a leaf |
//! | `chunks` | the choice between one item for a chunk and a walk of its layers |
//! | `frame` | nothing: it hands the model, the canvas and the graph around |
//! | `notes` | what `explain` tells |

mod backdrop;
mod blur;
mod blur_plan;
mod canvas;
mod children;
mod chunks;
mod content;
mod effects;
mod frame;
mod graph;
mod image;
mod key;
mod layer;
mod mask;
mod notes;
mod overlap;
mod request;
mod route;
mod shadow;
mod space3d;
mod state;
mod subject;
mod through;

use plyfold_geometry::{Color, Homography, PixelRect};
use plyfold_model::Node;

use self::canvas::{Canvas, CanvasMemory, CurrentView};
use self::frame::Frame;
use self::graph::{Requests, ViewGraph};
use self::mask::Masks;
use self::notes::Notes;
use self::request::{Job, Request};
use self::route::{Question, Route};
use self::space3d::Spaces;
use self::state::State;
use crate::cache::ViewCache;
use crate::flatten::FlatChunks;
use crate::scene::Scene;
use crate::{CullOptions, Pool, View, ViewReason, Visible};

/// Memory that the walk keeps between frames.
#[derive(Default)]
pub(crate) struct Scratch {
    canvas: CanvasMemory,
    requests: Requests,
    masks: Masks,
    pub(crate) chunks: FlatChunks,
    places: Vec<u32>,
    spaces: Spaces,
}

struct Walker<'a> {
    frame: Frame<'a>,
    masks: &'a mut Masks,
    notes: Notes<'a>,
    /// A stack of lists of children, by their places in their parents.
    places: &'a mut Vec<u32>,
    spaces: &'a mut Spaces,
    layers_visited: u64,
}

/// Fills `out`, which holds only the damage so far.
pub(crate) fn walk(
    scene: Scene<'_>,
    options: &CullOptions,
    output: PixelRect,
    cache: &mut ViewCache,
    scratch: &mut Scratch,
    out: &mut Visible,
) {
    puffin::profile_function!();
    let Some(root) = scene.model.root() else {
        return;
    };
    cache.begin_drawing();
    scratch.masks.clear();
    let canvas = Canvas::new(
        options,
        &mut scratch.canvas,
        &mut out.items,
        &mut out.pieces,
        &mut out.clips,
        &mut out.matrices,
    );
    let views = ViewGraph::new(options, &mut out.views, &mut scratch.requests, cache);
    let mut walker = Walker {
        frame: Frame {
            scene,
            options,
            canvas,
            views,
            images: &mut out.images,
            chunks: &mut scratch.chunks,
        },
        masks: &mut scratch.masks,
        notes: Notes::new(options, &out.damage, &mut out.culled, &mut out.direct),
        places: &mut scratch.places,
        spaces: &mut scratch.spaces,
        layers_visited: 0,
    };

    walker.fill_output(root, output, out.damage.rects());
    while let Some(request) = walker.frame.views.start_next() {
        walker.fill_view(&request);
    }
    out.layers_visited = walker.layers_visited;
    walker.notes.finish();
    scratch.chunks.finish_frame(scene.model);
}

impl<'a> Walker<'a> {
    fn fill_output(&mut self, root: Node<'a>, output: PixelRect, damage: &[PixelRect]) {
        let view = View::drawn(output, ViewReason::Output, root.id, Pool::Odd);
        let background = root.tree_background();
        let current = CurrentView {
            pool: view.pool,
            id: self.frame.views.add(view),
            extent: output,
            opaque: if background.is_opaque() {
                output
            } else {
                root.outer().opaque.round_in()
            },
        };
        self.frame.canvas.begin(current, damage);
        self.layer(root, &State::new(Homography::IDENTITY, output, 0));
        self.finish_view(background);
    }

    fn fill_view(&mut self, request: &Request) {
        let Some(node) = self.frame.scene.model.node(request.layer) else {
            return;
        };
        let View { rect, pool, .. } = *self.frame.views.get(request.view);
        let current = CurrentView {
            id: request.view,
            pool,
            extent: request.extent,
            opaque: PixelRect::zero(),
        };
        self.frame.canvas.begin(current, &[rect]);
        let state = State {
            soft_clips: request.soft_clips,
            ..State::new(request.to_view, rect, request.depth)
        };
        match request.job {
            Job::Stage(subject, stage) => self.fill_with_stage(node, subject, stage, &state),
            Job::Whole(behind) => self.filtered_over(node, Some(behind), &state),
            Job::Rim(_) => self.children_and_content(node, &state),
            Job::Embedded => self.embedded_tree(node, &state),
            Job::Mask { chain, .. } => self.masks.fill_view(&mut self.frame, chain, &state),
            // Each of its steps replaces all pixels of its view, and needs no background.
            Job::Blurred(plan) => return blur::fill_views(&mut self.frame, node, &plan, request),
        }
        self.finish_view(Color::TRANSPARENT);
    }

    fn finish_view(&mut self, background: Color) {
        let Frame { canvas, views, .. } = &mut self.frame;
        let id = canvas.view.id;
        canvas.add_background(views.get(id).layer, background);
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
