//! The least that makes a toolkit: values that become layers, and stay until they differ.

use plyfold::{Layer, LayerId};

use crate::{Canvas, Result};

/// All that decides how a part of the window looks.
pub(super) trait Widget: PartialEq {
    /// Adds its layers, and returns the outermost.
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId>;
}

/// A layer whose children are widgets. It has `snap` itself, so it moves as one, by whole pixels.
pub(super) struct Widgets<W> {
    pub(super) layer: LayerId,
    shown: Vec<(W, LayerId)>,
}

impl<W: Widget> Widgets<W> {
    pub(super) fn new(canvas: &mut Canvas, parent: LayerId, name: &str) -> Result<Self> {
        Ok(Self {
            layer: canvas.add(parent, Layer::group().with_name(name).with_snap(true))?,
            shown: Vec::new(),
        })
    }

    /// Makes these the children. One that is there already keeps its layers, and so its pixels.
    pub(super) fn show(
        &mut self,
        canvas: &mut Canvas,
        wanted: impl IntoIterator<Item = W>,
    ) -> Result {
        let wanted: Vec<W> = wanted.into_iter().collect();
        for (_, layer) in self.shown.extract_if(.., |(it, _)| !wanted.contains(it)) {
            canvas.tree.remove(layer)?;
        }
        for (index, widget) in wanted.into_iter().enumerate() {
            if self.shown.iter().all(|(it, _)| *it != widget) {
                let layer = widget.build(canvas, self.layer)?;
                canvas.tree.move_to(layer, self.layer, index)?;
                self.shown.insert(index, (widget, layer));
            }
        }
        Ok(())
    }
}
