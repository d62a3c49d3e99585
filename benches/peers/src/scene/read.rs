//! Plays a scene file once, and notes how each frame differs from the one before.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use plyfold_geometry::Vector;
use plyfold_player::Unsupported;
use plyfold_tree::{BlendMode, LayerId, Tree};

use super::snapping::Grid;
use super::translate::Translator;
use super::{Edit, Edits, Layer, Matrix, Scene};

impl Scene {
    pub fn read(mut file: plyfold_scene::Scene) -> Result<Self> {
        let background = file.tree().background();
        let (mut mirror, mut frames) = (Mirror::default(), Vec::new());
        loop {
            let (tree, mut edits) = (file.tree(), Edits::new());
            ensure!(
                tree.background() == background,
                Unsupported("a changing background")
            );
            mirror.follow_output(tree, &mut edits)?;
            frames.push(edits);
            if !file.advance()? {
                break;
            }
        }
        for (index, (current, first)) in mirror.current.iter_mut().zip(&mirror.first).enumerate() {
            change(index, current, first, &mut frames[0]);
        }
        let size = file
            .size()
            .try_cast()
            .ok_or(Unsupported("so large an output"))?
            .to_array();
        Ok(Self {
            size,
            background,
            layers: mirror.first,
            images: mirror.translator.images,
            fonts: mirror.translator.fonts,
            frames,
        })
    }
}

/// What a layer of the mirror stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    Output,
    Layer(LayerId),
    /// Holds the children of a layer that scrolls, and moves them by its transform.
    Scrolled(LayerId),
}

#[derive(Default)]
struct Mirror {
    translator: Translator,
    indices: HashMap<Origin, usize>,
    /// Each layer as it was when it appeared.
    first: Vec<Layer>,
    current: Vec<Layer>,
}

impl Mirror {
    /// A root without properties takes no layer.
    fn follow_output(&mut self, tree: &Tree, edits: &mut Edits) -> Result<()> {
        let (slot, root) = (self.slot(Origin::Output), tree.root());
        let children = if tree.layer(root) == Some(&plyfold_tree::Layer::group()) {
            self.follow_children(tree, root, Some(&Grid::OUTPUT), edits)?
        } else {
            // They mix with the background, which a layer around them would hide.
            ensure!(
                !has_blended_child(tree, root),
                Unsupported("blend modes in a root with properties")
            );
            vec![self.follow(tree, root, Some(&Grid::OUTPUT), edits)?]
        };
        self.store(slot, Layer::group(children), edits);
        Ok(())
    }

    /// Catches up with a layer and all inside it, and gives its index.
    fn follow(
        &mut self,
        tree: &Tree,
        id: LayerId,
        parent: Option<&Grid>,
        edits: &mut Edits,
    ) -> Result<usize> {
        let slot = self.slot(Origin::Layer(id));
        let grid = parent.and_then(|parent| parent.enter(tree, id));
        let scrolls = tree.layer(id).is_some_and(|it| it.scroll != Vector::zero())
            || self.indices.contains_key(&Origin::Scrolled(id));
        let children = if scrolls {
            vec![self.follow_scrolled(tree, id, grid.as_ref(), edits)?]
        } else {
            self.follow_children(tree, id, grid.as_ref(), edits)?
        };
        let layer = Layer {
            children,
            ..self.translator.layer(tree, id, grid.as_ref())?
        };
        Ok(self.store(slot, layer, edits))
    }

    fn follow_scrolled(
        &mut self,
        tree: &Tree,
        id: LayerId,
        grid: Option<&Grid>,
        edits: &mut Edits,
    ) -> Result<usize> {
        let layer = tree.layer(id).context("a layer is gone")?;
        // The layer between would isolate and flatten the children.
        ensure!(
            !layer.preserve_3d && !has_blended_child(tree, id),
            Unsupported("scroll offsets around blend modes or 3D")
        );
        let slot = self.slot(Origin::Scrolled(id));
        let offset = grid.map_or(layer.scroll, |grid| grid.scroll(layer.scroll));
        let grid = grid.map(|grid| grid.scrolled(offset));
        let layer = Layer {
            transform: Matrix::translation(-offset.x as f32, -offset.y as f32, 0.0),
            ..Layer::group(self.follow_children(tree, id, grid.as_ref(), edits)?)
        };
        Ok(self.store(slot, layer, edits))
    }

    fn follow_children(
        &mut self,
        tree: &Tree,
        id: LayerId,
        grid: Option<&Grid>,
        edits: &mut Edits,
    ) -> Result<Vec<usize>> {
        let children = tree.children(id).iter();
        children
            .map(|&child| self.follow(tree, child, grid, edits))
            .collect()
    }

    fn slot(&mut self, origin: Origin) -> Slot {
        let index = *self.indices.entry(origin).or_insert(self.first.len());
        let is_new = index == self.first.len();
        if is_new {
            self.first.push(Layer::default());
            self.current.push(Layer::default());
        }
        Slot { index, is_new }
    }

    fn store(&mut self, Slot { index, is_new }: Slot, layer: Layer, edits: &mut Edits) -> usize {
        if is_new {
            (self.first[index], self.current[index]) = (layer.clone(), layer);
        } else {
            change(index, &mut self.current[index], &layer, edits);
        }
        index
    }
}

/// Where a layer goes once its children are known.
struct Slot {
    index: usize,
    is_new: bool,
}

fn has_blended_child(tree: &Tree, id: LayerId) -> bool {
    let mut children = tree.children(id).iter().filter_map(|&id| tree.layer(id));
    children.any(|child| child.blend != BlendMode::Normal)
}

/// Turns `layer` into `new`. Transforms and opacities get edits of their own, which a peer can take
/// more cheaply.
fn change(index: usize, layer: &mut Layer, new: &Layer, edits: &mut Edits) {
    if std::mem::replace(&mut layer.transform, new.transform) != new.transform {
        edits.push((index, Edit::Transform(new.transform)));
    }
    if std::mem::replace(&mut layer.opacity, new.opacity) != new.opacity {
        edits.push((index, Edit::Opacity(new.opacity)));
    }
    if layer != new {
        layer.clone_from(new);
        edits.push((index, Edit::Replace(Box::new(new.clone()))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Figure, read};

    #[test]
    fn only_what_no_property_carries_replaces_a_layer_and_frame_0_undoes_all() {
        let mut scene = read(
            r##""layers": [{"name": "a", "color": "#f00", "rect": [0, 0, 4, 4]}],
            "frames": [
                [{"layer": "a", "set": {"opacity": 0.5, "transform": [1, 0, 0, 1, 2, 0]}}],
                [{"insert": {"color": "#00f", "rect": [0, 0, 2, 2]}}]
            ]"##,
        )
        .unwrap();
        assert!(matches!(
            scene.edits(1),
            [(1, Edit::Transform(_)), (1, Edit::Opacity(0.5))]
        ));
        assert!(matches!(scene.edits(2), [(0, Edit::Replace(root))] if root.children == [1, 2]));
        let start = scene.layers.clone();
        [1, 2, 0].into_iter().for_each(|frame| scene.advance(frame));
        assert!(scene.layers == start);
    }

    #[test]
    fn equal_paths_are_built_once_and_a_stroke_keeps_its_style() {
        let line = r#"{"path": "M0 0H4", "stroke": {"color": "red", "width": 2, "cap": "round", "dash": [3], "dash_offset": -1}}"#;
        let scene = read(&format!(r#""layers": [{line}, {line}], "frames": [[]]"#)).unwrap();
        let [first, second] = [1, 2].map(|index| match &scene.layers[index].figure {
            Some(Figure::Path(shape)) => shape,
            _ => panic!("not a path"),
        });
        assert!(std::rc::Rc::ptr_eq(&first.path, &second.path) && scene.edits(1).is_empty());
        let (_, style) = first.stroke.as_ref().unwrap();
        assert_eq!(style.end_cap, vello_gpu::kurbo::Cap::Round);
        assert_eq!(
            (&style.dash_pattern[..], style.dash_offset),
            (&[3.0; 2][..], 5.0)
        );
    }

    #[test]
    fn a_scroll_offset_moves_a_layer_between_and_a_root_with_properties_is_a_layer() {
        let scene = read(
            r#""root": {"opacity": 0.5},
            "layers": [{"name": "list", "scroll": [0, 1], "layers": [{}]}],
            "frames": [[{"layer": "list", "set": {"scroll": [0, 0]}}]]"#,
        )
        .unwrap();
        assert_eq!(scene.layers[1].opacity, 0.5);
        assert_eq!(scene.layers[2].children, [3]);
        assert_eq!(
            scene.layers[3].transform,
            Matrix::translation(0.0, -1.0, 0.0)
        );
        assert!(matches!(scene.edits(1), [(3, Edit::Transform(m))] if *m == Matrix::identity()));
    }

    #[test]
    fn what_is_not_translated_is_refused_by_name() {
        let gradient = r#"{"linear": [0, 0, 4, 4], "stops": [[0, "red"]]}"#;
        let mask = format!(r#""masks": [{{"gradient": {gradient}, "rect": [0, 0, 4, 4]}}]"#);
        for (fields, name) in [
            (r#""clip": {"path": "M0 0H4V4Z"}"#, "clip paths"),
            (
                r#""color": {"linear": [1, 1, 1, 1], "stops": [[0, "red"]]}, "rect": [0, 0, 4, 4]"#,
                "gradients without extent",
            ),
            (
                r#""glyphs": [], "font": "none", "subpixel": true"#,
                "subpixel text",
            ),
            (
                r#""scroll": [0, 1], "layers": [{"blend": "multiply"}]"#,
                "scroll offsets around blend modes or 3D",
            ),
            (mask.as_str(), "masks"),
        ] {
            let members = format!(r#""fonts": {{"none": []}}, "layers": [{{{fields}}}]"#);
            let error = read(&members).err().unwrap();
            assert_eq!(error.downcast::<Unsupported>().unwrap().0, name);
        }
    }
}
