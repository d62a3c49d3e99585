//! What each layer shades, and with which draw call. None of it is kept unless the options ask.
//!
//! While a plan is written, each piece leaves one short note, be it a chunk of 256 sprites. The
//! notes are spelled out afterwards, so that planning takes hardly longer with them.

use std::ops::Range;

use plyfold_cull::{Paint, Visible, grid};
use plyfold_geometry::glam::{Vec2, Vec4};
use plyfold_shaders::records::Placement;
use plyfold_tree::LayerId;

use crate::quads::around;
use crate::tally::{Tally, for_each_moved, for_each_shaded};
use crate::targets::Targets;
use crate::{Plan, Quad};

/// What one piece or one sprite adds to the [figures](crate::Figures) of a plan.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shading {
    /// The layer that it comes from.
    pub layer: LayerId,
    /// An index into the views of the frame.
    pub view: usize,
    /// An index into [`Plan::render_passes`].
    pub render_pass: usize,
    /// An index into [`Plan::draws`]; none for a piece that a clear draws.
    pub draw: Option<usize>,
    /// Its part of [`Figures::pixels_shaded`](crate::Figures::pixels_shaded).
    pub pixels: u64,
    /// Its part of [`Figures::items`](crate::Figures::items).
    pub items: u64,
}

/// Where the quads of a piece are found.
pub(crate) enum Drawn {
    /// These of [`Plan::instances`].
    Instances(Range<usize>),
    /// The clear draws the pixels within these edges of the view.
    Cleared(Vec4),
    /// The sprites of an item.
    Sprites {
        item: usize,
        placement: Placement,
        /// Whether they were counted as a run that only moves.
        are_moved: bool,
    },
}

#[derive(Default)]
pub(crate) struct Notes {
    /// In the order of drawing. Until they are spelled out, a chunk has one, for its parent.
    pub(crate) shadings: Vec<Shading>,
    /// One for each of those, until then.
    drawn: Vec<Drawn>,
}

impl Notes {
    pub(crate) fn clear(&mut self) {
        self.shadings.clear();
        self.drawn.clear();
    }

    pub(crate) fn add(&mut self, shading: Shading, drawn: Drawn) {
        self.shadings.push(shading);
        self.drawn.push(drawn);
    }

    /// Fills [`Plan::quads`], and gives each sprite a shading of its own.
    pub(crate) fn spell_out(&mut self, visible: &Visible, targets: &Targets, plan: &mut Plan) {
        let noted = self.drawn.len();
        for (number, drawn) in self.drawn.drain(..).enumerate() {
            let shading = self.shadings[number];
            let to_page = grid::offset(targets.place_of(shading.view).offset).as_vec2();
            let in_view = |on_page: [Vec2; 4]| on_page.map(|corner| corner - to_page);
            let mut add_quad = |layer, corners| {
                plan.quads.push(Quad {
                    draw: shading.draw,
                    layer,
                    view: shading.view,
                    corners,
                });
            };
            match drawn {
                Drawn::Instances(range) => {
                    let instances = plan.instances[range].iter();
                    for corners in instances.filter_map(|it| it.shape.corners()) {
                        add_quad(shading.layer, in_view(corners.map(Vec2::from)));
                    }
                    self.shadings.push(shading);
                }
                Drawn::Cleared(edges) => {
                    add_quad(shading.layer, around(edges));
                    self.shadings.push(shading);
                }
                Drawn::Sprites {
                    item,
                    placement,
                    are_moved,
                } => {
                    let Paint::Chunk(chunk) = &visible.items[item].paint else {
                        continue;
                    };
                    let mut layers = visible.layers_of(&chunk.sprites);
                    let add_sprite = |edges| {
                        let layer = layers.next().unwrap_or(shading.layer);
                        let Tally { sprites, pixels } = Tally::of_box(edges);
                        if sprites > 0 {
                            add_quad(layer, in_view(around(edges)));
                            self.shadings.push(Shading {
                                layer,
                                pixels,
                                items: sprites,
                                ..shading
                            });
                        }
                    };
                    if are_moved {
                        for_each_moved(&chunk.sprites, &placement, add_sprite);
                    } else {
                        for_each_shaded(&chunk.sprites, &placement, add_sprite);
                    }
                }
            }
        }
        self.shadings.drain(..noted);
    }
}
