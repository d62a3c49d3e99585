//! Snapping. Before anything is painted, each layer that snaps gets a copy that lies on whole pixels.

use glam::{DVec2, dvec2};
use plyfold_geometry::{Rect, Transform};
use plyfold_tree::{Clip, Content, Forest, Layer, LayerId, Tree, TreeId};
use rustc_hash::FxHashMap;

/// A snapped subtree of this many layers moves as one.
const LARGE: usize = 64;
/// A position this little before the middle of a pixel still counts as the middle.
const NEARLY: f64 = 1.0 / 2999.0;
/// Nothing snaps that is enlarged or shrunk more than this.
const MOST_ZOOM: f64 = 1e6;

/// The copies, for all trees of a forest.
pub(crate) struct Snapped(FxHashMap<LayerId, Layer>);

/// A space that is only scaled and moved. Its origins are in pixels of the output, or in the texels
/// of the nearest layer with a raster scale.
#[derive(Clone, Copy)]
struct Space {
    scale: DVec2,
    /// The origin from which positions are rounded.
    exact: DVec2,
    /// The origin from which they are drawn.
    drawn: DVec2,
    snaps: bool,
}

/// Where the layers that show each tree put it.
type Hosts = FxHashMap<TreeId, Vec<Space>>;

impl Snapped {
    pub(crate) fn new(forest: &Forest<'_>) -> Self {
        let (mut snapped, mut hosts) = (Self(FxHashMap::default()), Hosts::default());
        hosts.insert(forest.host().id(), vec![Space::OUTPUT]);
        let trees: Vec<_> = forest.trees().collect();
        for tree in trees.into_iter().rev() {
            let spaces = hosts.remove(&tree.id()).unwrap_or_default();
            let space = spaces.into_iter().reduce(Space::or_better);
            snapped.add_tree(forest, tree, space, &mut hosts);
        }
        snapped
    }

    /// What is drawn for a layer, if it snaps.
    pub(crate) fn layer(&self, id: LayerId) -> Option<&Layer> {
        self.0.get(&id)
    }

    fn add_tree(
        &mut self,
        forest: &Forest<'_>,
        tree: &Tree,
        around: Option<Space>,
        hosts: &mut Hosts,
    ) {
        let mut pending = vec![(tree.root(), around)];
        while let Some((id, parent)) = pending.pop() {
            let layer = tree.layer(id).expect("a tree holds all children");
            let entered = parent.and_then(|parent| Some((parent, parent.enter(layer)?)));
            let of_texels = layer.raster_scale.fixed().map(|scale| Space {
                scale: DVec2::splat(scale),
                snaps: layer.snap || parent.is_some_and(|parent| parent.snaps),
                ..Space::OUTPUT
            });
            let Some(mut space) = of_texels.or(entered.map(|(_, space)| space)) else {
                pending.extend(tree.children(id).iter().map(|&child| (child, None)));
                continue;
            };
            if space.snaps {
                let has_children = !tree.children(id).is_empty();
                if (layer.snap && has_children) || is_large(tree, id) {
                    space.exact = space.drawn;
                }
                let mut copy = space.snapped(layer);
                if let Some((parent, own)) = entered {
                    copy.transform = own.transform_in(parent, layer);
                }
                self.0.insert(id, copy);
            }
            if let Content::Tree(content) = &self.layer(id).unwrap_or(layer).content
                && let Some(shown) = forest.shown_in(tree.id(), &content.tree)
            {
                let corner =
                    space.drawn + space.scale * dvec2(content.rect.min.x, content.rect.min.y);
                hosts.entry(shown.id()).or_default().push(Space {
                    exact: corner,
                    drawn: corner,
                    ..space
                });
            }
            let scroll = self.layer(id).unwrap_or(layer).scroll;
            space.exact -= space.scale * dvec2(scroll.x, scroll.y);
            space.drawn -= space.scale * dvec2(scroll.x, scroll.y);
            pending.extend(tree.children(id).iter().map(|&child| (child, Some(space))));
        }
    }
}

impl Space {
    const OUTPUT: Self = Self {
        scale: DVec2::ONE,
        exact: DVec2::ZERO,
        drawn: DVec2::ZERO,
        snaps: false,
    };

    /// The space of a child, unless that turns, slants or leaves the plane.
    fn enter(self, child: &Layer) -> Option<Self> {
        child.transform.to_affine()?;
        let (scale, offset) = child.transform.flatten().to_scale_and_offset()?;
        let (scale, exact) = (self.scale * scale, self.exact + self.scale * offset);
        let snaps = self.snaps || child.snap;
        let zoom = scale.abs();
        (zoom.min_element() >= 1.0 / MOST_ZOOM && zoom.max_element() <= MOST_ZOOM).then(|| Self {
            scale,
            exact,
            drawn: if snaps { exact.map(round) } else { exact },
            snaps,
        })
    }

    /// Of two hosts, a tree goes by the one that snaps, and then by the larger.
    fn or_better(self, other: Self) -> Self {
        let key = |space: Self| {
            let (scale, part) = (space.scale, space.exact - space.exact.map(round));
            // Noise must not decide between equal parts of a pixel.
            let part = (part * 1e6).round();
            let area = (scale.x * scale.y).abs();
            (space.snaps, [area, scale.x, scale.y, part.x, part.y])
        };
        if key(other) > key(self) { other } else { self }
    }

    /// What puts the origin of the layer whose space this is where it is drawn.
    fn transform_in(self, parent: Self, layer: &Layer) -> Transform {
        let own = layer.transform.matrix();
        let offset = (self.drawn - parent.drawn) / parent.scale;
        Transform::scale(own.x_axis.x, own.y_axis.y).then(Transform::translate(offset.x, offset.y))
    }

    /// A copy of the layer whose space this is, with snapped shapes.
    fn snapped(self, layer: &Layer) -> Layer {
        let mut layer = layer.clone();
        let scroll = (self.scale * dvec2(layer.scroll.x, layer.scroll.y)).map(round);
        layer.scroll = (scroll / self.scale).to_array().into();
        if let Some(Clip::Rect(shape)) = &mut layer.clip {
            self.snap(&mut shape.rect);
        }
        for mask in &mut layer.masks {
            self.snap(&mut mask.rect);
        }
        for mask in &mut layer.gradient_masks {
            self.snap(&mut mask.rect);
        }
        match &mut layer.content {
            Content::Color(_, rect) => self.snap(rect),
            Content::Image(image) => self.snap(&mut image.rect),
            Content::Shader(shader) => self.snap(&mut shader.rect),
            Content::Tree(embedded) => self.snap(&mut embedded.rect),
            Content::Box(content) => {
                self.snap(&mut content.shape.rect);
                let across = [self.scale.y.abs(), self.scale.x.abs()].into_iter().cycle();
                for (side, scale) in content.border.iter_mut().zip(across) {
                    if side.width > 0.0 {
                        // Halves of a width round down.
                        side.width = (-round(-side.width * scale)).max(1.0) / scale;
                    }
                }
            }
            _ => {}
        }
        layer
    }

    fn snap(self, rect: &mut Rect) {
        [rect.min.x, rect.max.x] = self.snap_span(0, [rect.min.x, rect.max.x]);
        [rect.min.y, rect.max.y] = self.snap_span(1, [rect.min.y, rect.max.y]);
    }

    fn snap_span(self, axis: usize, ends: [f64; 2]) -> [f64; 2] {
        let scale = self.scale[axis];
        let exact = ends.map(|end| self.exact[axis] + scale * end);
        let mut pixels = exact.map(round);
        if pixels[0] == pixels[1] && ends[0] < ends[1] {
            let under_middle = (f64::midpoint(exact[0], exact[1]) + NEARLY).floor();
            pixels = [under_middle, under_middle + 1.0];
            if scale < 0.0 {
                pixels.reverse();
            }
        }
        pixels.map(|pixel| (pixel - self.drawn[axis]) / scale)
    }
}

fn round(position: f64) -> f64 {
    (position + 0.5 + NEARLY).floor()
}

/// The layers of embedded trees do not count.
fn is_large(tree: &Tree, id: LayerId) -> bool {
    let (mut layers, mut next) = (vec![id], 0);
    while next < layers.len() && layers.len() < LARGE {
        layers.extend(tree.children(layers[next]));
        next += 1;
    }
    layers.len() >= LARGE
}
