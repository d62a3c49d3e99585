//! Replacing a layer's children by only their differences.

use plyfold_painter::{PaintError, Painter, Stream};
use plyfold_tree::{LayerId, Tree};
use rustc_hash::FxHashMap;

use crate::slot::Slot;

/// What takes the place of a layer's children.
pub(crate) struct Children {
    pub(crate) stream: Stream,
    /// One for each command.
    pub(crate) slots: Vec<Slot>,
    /// Whether no other kind of edit ever touches them. Only then may a painter build them in its own
    /// way, as other edits go by what the file says.
    pub(crate) are_only_replaced: bool,
}

/// By the layer whose children each paints.
#[derive(Default)]
pub(crate) struct Painters(FxHashMap<LayerId, Painter>);

impl Painters {
    /// Gives `parent` these children, and returns the layer of each.
    pub(crate) fn paint(
        &mut self,
        tree: &mut Tree,
        parent: LayerId,
        children: &Children,
    ) -> Result<Vec<LayerId>, PaintError> {
        let mut painter = match self.0.remove(&parent) {
            Some(painter) => painter,
            None => {
                self.take_over(tree, parent)?;
                Painter::new(parent).with_moves(children.are_only_replaced)
            }
        };
        painter.paint(tree, &mut children.stream.clone())?;
        let layers = painter.layers().collect();
        if children.are_only_replaced {
            self.0.insert(parent, painter);
        }
        Ok(layers)
    }

    /// New layers may be given the old ones in `parent`, and must not inherit anything.
    fn take_over(&mut self, tree: &mut Tree, parent: LayerId) -> Result<(), PaintError> {
        let mut pending = tree.children(parent).to_vec();
        while let Some(layer) = pending.pop() {
            if let Some(painter) = self.0.remove(&layer) {
                painter.finish(tree)?;
            }
            for animation in tree.animations(layer).collect::<Vec<_>>() {
                tree.cancel(animation)?;
            }
            pending.extend_from_slice(tree.children(layer));
        }
        Ok(())
    }

    /// Makes each layer just what the file says.
    pub(crate) fn finish(&mut self, tree: &mut Tree) -> Result<(), PaintError> {
        let mut painters: Vec<_> = self.0.drain().collect();
        painters.retain(|&(parent, _)| tree.contains(parent));
        painters.sort_unstable_by_key(|(parent, _)| parent.index());
        painters
            .into_iter()
            .try_for_each(|(_, painter)| painter.finish(tree))
    }
}
