//! Plays a scene file once, and notes how each frame differs from the one before.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use plyfold_player::Unsupported;
use plyfold_tree::{LayerId, Tree};

use super::translate::Translator;
use super::{Edit, Edits, Layer, Scene};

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
            ensure!(
                tree.layer(tree.root()) == Some(&plyfold_tree::Layer::group()),
                Unsupported("root properties")
            );
            mirror.follow(tree, tree.root(), &mut edits)?;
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
            images: mirror.translator.into_images(),
            frames,
        })
    }
}

#[derive(Default)]
struct Mirror {
    translator: Translator,
    indices: HashMap<LayerId, usize>,
    /// Each layer as it was when it appeared.
    first: Vec<Layer>,
    current: Vec<Layer>,
}

impl Mirror {
    /// Catches up with a layer and all inside it, and gives its index.
    fn follow(&mut self, tree: &Tree, id: LayerId, edits: &mut Edits) -> Result<usize> {
        let index = *self.indices.entry(id).or_insert(self.first.len());
        let is_new = index == self.first.len();
        if is_new {
            self.first.push(Layer::default());
            self.current.push(Layer::default());
        }
        let children = tree
            .children(id)
            .iter()
            .map(|&child| self.follow(tree, child, edits))
            .collect::<Result<_>>()?;
        let layer = Layer {
            children,
            ..self.translator.layer(tree, id)?
        };
        if is_new {
            (self.first[index], self.current[index]) = (layer.clone(), layer);
        } else {
            change(index, &mut self.current[index], &layer, edits);
        }
        Ok(index)
    }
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

    fn read(members: &str) -> Result<Scene> {
        let text = format!(r#"{{"version": 1, "size": [8, 8], {members}}}"#);
        Scene::read(plyfold_scene::Scene::parse(text.as_bytes(), "scene.json")?)
    }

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
        let [first, second] = [1, 2].map(|index| scene.layers[index].shape.as_ref().unwrap());
        assert!(std::rc::Rc::ptr_eq(&first.path, &second.path) && scene.edits(1).is_empty());
        let (_, style) = first.stroke.as_ref().unwrap();
        assert_eq!(style.end_cap, vello_gpu::kurbo::Cap::Round);
        assert_eq!(
            (&style.dash_pattern[..], style.dash_offset),
            (&[3.0; 2][..], 5.0)
        );
    }

    #[test]
    fn what_is_not_translated_is_refused_by_name() {
        let gradient = r#"{"linear": [0, 0, 4, 4], "stops": [[0, "red"]]}"#;
        let mask = format!(r#""masks": [{{"gradient": {gradient}, "rect": [0, 0, 4, 4]}}]"#);
        for (fields, name) in [
            (r#""clip": {"path": "M0 0H4V4Z"}"#, "clip paths"),
            (
                r#""color": "red", "rect": [0, 0, 4, 4], "radius": 1"#,
                "boxes and gradients",
            ),
            (
                r#""glyphs": [], "font": "none", "subpixel": true"#,
                "subpixel text",
            ),
            (r#""snap": true"#, "snapping"),
            (mask.as_str(), "masks"),
        ] {
            let members = format!(r#""fonts": {{"none": []}}, "layers": [{{{fields}}}]"#);
            let error = read(&members).err().unwrap();
            assert_eq!(error.downcast::<Unsupported>().unwrap().0, name);
        }
    }
}
