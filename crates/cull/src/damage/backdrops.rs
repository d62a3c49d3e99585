//! Which pixels of the output each backdrop filter reads.

use plyfold_geometry::{Bounds, Homography, PixelRect};
use plyfold_model::{Model, Node, Traits, for_each_plane, with_stack};
use plyfold_tree::{Clip, LayerId};

/// The backdrop filters of a layer, and those inside it, read at most these pixels.
pub(super) struct BackdropRead {
    pub(super) layer: LayerId,
    pub(super) pixels: PixelRect,
}

pub(super) fn find_backdrops(model: &Model, output: PixelRect, found: &mut Vec<BackdropRead>) {
    let mut search = Search {
        model,
        output,
        found,
    };
    if let Some(root) = model.root() {
        search.layer(root, &Homography::IDENTITY);
    }
}

struct Search<'a> {
    model: &'a Model,
    output: PixelRect,
    found: &'a mut Vec<BackdropRead>,
}

impl Search<'_> {
    fn layer(&mut self, node: Node<'_>, parent_to_output: &Homography) {
        if !node.has(Traits::HAS_BACKDROP) || node.bounds().is_empty() {
            return;
        }
        let shown = parent_to_output.map_bounds(node.bounds());
        if !node.is_3d {
            let to_output = node.to_parent().then(parent_to_output);
            return self.flat_layer(node, &to_output, shown);
        }
        self.add(node, shown);
        // A filter reads all of its clip, which may reach beyond what shows of the context.
        for_each_plane(node, |plane| {
            if !plane.content_only && plane.node.has(Traits::HAS_BACKDROP) {
                let to_output = plane.to_parent.then(parent_to_output);
                self.flat_layer(plane.node, &to_output, to_output.map_bounds(plane.outline));
            }
        });
    }

    fn flat_layer(&mut self, node: Node<'_>, to_output: &Homography, shown: Bounds) {
        let only_passes_on = node.effect.filters().is_empty()
            && node.effect.backdrop_filters().is_empty()
            && self.model.embedded(node).is_none();
        if only_passes_on {
            return with_stack(|| node.children().for_each(|it| self.layer(it, to_output)));
        }
        let clip = node.clip().map_or(Bounds::EMPTY, Clip::bounds);
        let mut read = shown.union(to_output.map_bounds(clip));
        if node.has_inside(Traits::HAS_BACKDROP) {
            read = read.union(to_output.map_bounds(node.inner().bounds));
        }
        self.add(node, read);
    }

    fn add(&mut self, node: Node<'_>, read: Bounds) {
        if let Some(pixels) = read.round_out().intersection(&self.output) {
            let layer = node.id;
            self.found.push(BackdropRead { layer, pixels });
        }
    }
}
