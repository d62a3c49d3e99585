//! Replacing a layer's children by only their differences.
//!
//! A [`Painter`] may build its layers in its own way, and other edits go by what the file says. So
//! a painter lasts only until one of those comes near its layers.

use plyfold_painter::{PaintError, Painter, Stream};
use plyfold_tree::{LayerId, Tree};
use rustc_hash::FxHashMap;

/// By the layer whose children each paints.
#[derive(Default)]
pub(crate) struct Painters(FxHashMap<LayerId, Painter>);

impl Painters {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives `parent` these children, and returns the layer of each.
    pub(crate) fn paint(
        &mut self,
        tree: &mut Tree,
        parent: LayerId,
        children: &Stream,
        finds_moves: bool,
    ) -> Result<Vec<LayerId>, PaintError> {
        let mut painter = match self.0.remove(&parent) {
            Some(painter) => painter,
            None => {
                self.take_over(tree, parent)?;
                Painter::new(parent).with_moves(finds_moves)
            }
        };
        painter.paint(tree, &mut children.clone())?;
        let layers = painter.layers().collect();
        self.0.insert(parent, painter);
        Ok(layers)
    }

    /// New layers may be given the old ones in `parent`, and must not inherit anything.
    fn take_over(&mut self, tree: &mut Tree, parent: LayerId) -> Result<(), PaintError> {
        self.finish_around(tree, parent)?;
        let mut pending = tree.children(parent).to_vec();
        while let Some(layer) = pending.pop() {
            self.finish(tree, layer)?;
            for animation in tree.animations(layer).collect::<Vec<_>>() {
                tree.cancel(animation)?;
            }
            pending.extend_from_slice(tree.children(layer));
        }
        Ok(())
    }

    /// Ends the painter of the children of `parent`.
    pub(crate) fn finish(&mut self, tree: &mut Tree, parent: LayerId) -> Result<(), PaintError> {
        match self.0.remove(&parent) {
            Some(painter) if tree.contains(parent) => painter.finish(tree),
            _ => Ok(()),
        }
    }

    /// Ends the painter that made `layer`. No painter is inside another, so there is at most one.
    pub(crate) fn finish_around(
        &mut self,
        tree: &mut Tree,
        layer: LayerId,
    ) -> Result<(), PaintError> {
        let mut ancestors = std::iter::successors(tree.parent(layer), |&it| tree.parent(it));
        let owner = ancestors.find(|ancestor| self.0.contains_key(ancestor));
        owner.map_or(Ok(()), |owner| self.finish(tree, owner))
    }

    /// Ends all painters of this tree.
    pub(crate) fn finish_all(&mut self, tree: &mut Tree) -> Result<(), PaintError> {
        let parents = self.0.keys().filter(|parent| parent.tree() == tree.id());
        let mut parents: Vec<LayerId> = parents.copied().collect();
        parents.sort_unstable_by_key(|parent| parent.index());
        parents
            .into_iter()
            .try_for_each(|parent| self.finish(tree, parent))
    }
}
