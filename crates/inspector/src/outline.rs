//! The layers of a frame as one list, with their places on the output and their costs.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use plyfold::glam::{DMat4, DVec2, DVec4};
use plyfold::inspection::Inspection;
use plyfold::{
    Content, Forest, HitTester, Layer, LayerCost, LayerId, PixelPoint, Rect, TextContent,
    Transform, Tree,
};
use plyfold_geometry::{Bounds, Homography};

/// Trees that show each other many times over are cut off here.
const MOST_ROWS: usize = 1 << 20;

pub(crate) struct Outline {
    /// Back to front, each parent before its children. The root of an embedded tree is the first
    /// child of the layer that shows it.
    pub(crate) rows: Vec<Row>,
    /// The first row of each layer.
    by_layer: HashMap<LayerId, usize>,
    /// Places among the costs of the explanation.
    costs: HashMap<LayerId, usize>,
}

pub(crate) struct Row {
    pub(crate) layer: LayerId,
    pub(crate) parent: Option<usize>,
    pub(crate) depth: usize,
    /// The row after its last descendant.
    pub(crate) end: usize,
    /// A word for its content.
    pub(crate) kind: &'static str,
    /// Those of its content, in its own space.
    pub(crate) bounds: Bounds,
    pub(crate) to_output: Homography,
    /// The box around its content on the output, within the boxes of its clips.
    pub(crate) shown: Bounds,
    /// The same for it and its descendants.
    pub(crate) all_shown: Bounds,
    is_hit_testable: bool,
}

/// A layer that waits for its row, with what it inherits.
#[derive(Clone, Copy)]
struct Pending {
    layer: LayerId,
    parent: Option<usize>,
    depth: usize,
    trees_above: usize,
    parent_to_output: Transform,
    clip: Bounds,
    is_hit_testable: bool,
}

impl Outline {
    pub(crate) fn of(frame: &Inspection) -> Self {
        let size = frame.size().to_f64();
        let mut pending = vec![Pending {
            layer: frame.tree().root(),
            parent: None,
            depth: 0,
            trees_above: 0,
            parent_to_output: Transform::IDENTITY,
            clip: Rect::from_size(size.cast_unit()).into(),
            is_hit_testable: true,
        }];
        let mut rows = Vec::new();
        while let Some(next) = pending.pop().filter(|_| rows.len() < MOST_ROWS) {
            let row = visit(frame, next, rows.len(), &mut pending);
            rows.extend(row);
        }
        for index in (0..rows.len()).rev() {
            let Row { end, all_shown, .. } = rows[index];
            if let Some(parent) = rows[index].parent {
                let parent: &mut Row = &mut rows[parent];
                parent.end = parent.end.max(end);
                parent.all_shown = parent.all_shown.union(all_shown);
            }
        }
        let numbered = rows.iter().enumerate().rev();
        let costs = frame.explanation.costs.iter().enumerate();
        Self {
            by_layer: numbered.map(|(index, row)| (row.layer, index)).collect(),
            costs: costs.map(|(index, cost)| (cost.id, index)).collect(),
            rows,
        }
    }

    pub(crate) fn find(&self, layer: LayerId) -> Option<usize> {
        self.by_layer.get(&layer).copied()
    }

    /// None if neither it nor a layer in it costs anything.
    pub(crate) fn cost<'a>(&self, frame: &'a Inspection, layer: LayerId) -> Option<&'a LayerCost> {
        frame.explanation.costs.get(*self.costs.get(&layer)?)
    }

    /// A row's parent, then that one's, up to the root.
    pub(crate) fn ancestors(&self, row: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.rows[row].parent, |&row| self.rows[row].parent)
    }

    /// The layers at a point of the output, front first. Those that hit tests pass over go by their
    /// boxes.
    pub(crate) fn layers_at(&self, frame: &Inspection, point: PixelPoint) -> Vec<LayerId> {
        let hits = HitTester::new().hit_test(frame.tree(), point);
        let mut layers: Vec<_> = hits.iter().map(|hit| hit.layer).collect();
        let is_there = |row: &&Row| row.shown.holds(point.to_array().into());
        for row in self.rows.iter().filter(is_there) {
            if !row.is_hit_testable {
                let is_behind = |&hit: &LayerId| self.find(hit) < self.find(row.layer);
                let place = layers.iter().position(is_behind).unwrap_or(layers.len());
                layers.insert(place, row.layer);
            }
        }
        let mut seen = HashSet::new();
        layers.retain(|&layer| seen.insert(layer));
        layers
    }
}

/// The properties of a layer of any of the frame's trees, perhaps without its name.
pub(crate) fn properties(frame: &Inspection, layer: LayerId) -> Option<Cow<'_, Layer>> {
    frame.any_tree(layer.tree())?.unnamed_layer(layer)
}

/// Makes the row `index`, and adds its children to `pending`, the backmost last.
fn visit(frame: &Inspection, it: Pending, index: usize, pending: &mut Vec<Pending>) -> Option<Row> {
    let tree: &Tree = frame.any_tree(it.layer.tree())?;
    let layer = tree.unnamed_layer(it.layer)?;
    let transform = layer.transform.then(it.parent_to_output);
    let to_output = transform.flatten();
    let clip = layer.clip.as_ref().map_or(it.clip, |own| {
        it.clip.intersection(to_output.map_bounds(own.bounds()))
    });
    let (kind, bounds) = measure(&layer.content);
    let shown = clip.intersection(to_output.map_bounds(bounds));

    let scrolled = Transform::translate(-layer.scroll.x, -layer.scroll.y);
    let inherited = Pending {
        parent: Some(index),
        depth: it.depth + 1,
        parent_to_output: if layer.preserve_3d {
            scrolled.then(transform)
        } else {
            scrolled.then(flattened(transform))
        },
        clip,
        is_hit_testable: it.is_hit_testable && layer.hit_testable,
        ..it
    };
    let children = tree.children(it.layer).iter().rev();
    pending.extend(children.map(|&layer| Pending { layer, ..inherited }));
    if let Content::Tree(content) = &layer.content
        && it.trees_above < Forest::MAX_DEPTH
    {
        let corner = Transform::translate(content.rect.min.x, content.rect.min.y);
        pending.push(Pending {
            layer: content.tree.snapshot().root(),
            trees_above: it.trees_above + 1,
            parent_to_output: corner.then(flattened(transform)),
            clip: shown,
            ..inherited
        });
    }
    Some(Row {
        layer: it.layer,
        parent: it.parent,
        depth: it.depth,
        end: index + 1,
        kind,
        bounds,
        to_output,
        shown,
        all_shown: shown,
        is_hit_testable: inherited.is_hit_testable,
    })
}

/// For children that are pressed into their parent's plane.
fn flattened(transform: Transform) -> Transform {
    let without_depth = DMat4::from_diagonal(DVec4::new(1.0, 1.0, 0.0, 1.0));
    Transform::from_columns((*transform.matrix() * without_depth).to_cols_array())
}

/// A word for a content, and its box without shadows.
fn measure(content: &Content) -> (&'static str, Bounds) {
    match content {
        Content::Color(_, rect) => ("colour", (*rect).into()),
        Content::Image(image) => ("image", image.rect.into()),
        Content::Tree(tree) => ("tree", tree.rect.into()),
        Content::Shader(shader) => ("shader", shader.rect.into()),
        Content::Box(content) => ("box", content.shape.rect.into()),
        Content::Text(text) => ("text", text_bounds(text)),
        Content::Path(path) => {
            let reach = path.stroke.map_or(0.0, |stroke| stroke.width / 2.0);
            ("path", path.path.bounds().inflated(DVec2::splat(reach)))
        }
        _ => ("group", Bounds::EMPTY),
    }
}

fn text_bounds(text: &TextContent) -> Bounds {
    text.font.with_bounds(|in_ems| {
        text.glyphs.iter().fold(Bounds::EMPTY, |all, glyph| {
            let at = DVec2::new(text.origin.x, text.origin.y)
                + DVec2::new(glyph.x.into(), glyph.y.into());
            let to_layer = Homography::scale_then_move(DVec2::splat(text.size), at);
            all.union(to_layer.map_bounds(in_ems(glyph.id)))
        })
    })
}
