//! WebRender has no paths: Firefox rasterises neighbouring ones into one blob image, which is kept
//! until they change. Here, paths that never change, turn or scale become such images, once and
//! before any clock runs. A scene with other paths is refused.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use plyfold_geometry::Color;
use plyfold_player::Unsupported;
use vello_gpu::kurbo::{Affine, Rect};

use super::animation::is_scale_offset;
use crate::scene::{Edit, Layer, Matrix, Paint, Scene};
use crate::vello::rasterise;

const REFUSAL: Unsupported = Unsupported("paths");
/// The longest side of an image, in pixels.
const LONGEST_SIDE: f64 = 4096.0;

pub(super) fn replace_with_images(scene: &mut Scene) -> Result<()> {
    let mut changes = vec![Changes::default(); scene.layers.len()];
    for (frame, edits) in scene.frames.iter().enumerate() {
        for (position, (index, edit)) in edits.iter().enumerate() {
            let (layer, changes) = (&scene.layers[*index], &mut changes[*index]);
            changes.any = true;
            match edit {
                Edit::Transform(new) => {
                    changes.moves = true;
                    changes.reshapes |= !only_moves(&layer.transform, new);
                }
                Edit::Opacity(_) => {}
                Edit::Replace(new) => {
                    let has_path = layer.has_path() || new.has_path();
                    ensure!(!has_path || layer.figure == new.figure, REFUSAL);
                    changes.replacements.push((frame, position));
                }
            }
        }
    }
    if !scene.layers.iter().any(Layer::has_path) {
        return Ok(());
    }
    let mut replacer = Replacer {
        visited: HashMap::new(),
        is_in_later_frame: false,
        scene,
        changes,
        images: HashMap::new(),
    };
    let output = Space {
        to_output: Some(Affine::IDENTITY),
        moves: false,
    };
    replacer.visit(0, output)
}

/// What the frames do to a layer.
#[derive(Clone, Default)]
struct Changes {
    any: bool,
    moves: bool,
    /// Whether its transform changes in more than its translation.
    reshapes: bool,
    /// The frame and the position of each edit that replaces it.
    replacements: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
struct Space {
    /// As it is at first. `None` unless it is upright and keeps its scale.
    to_output: Option<Affine>,
    moves: bool,
}

struct Replacer<'a> {
    scene: &'a mut Scene,
    changes: Vec<Changes>,
    /// The space that each layer was met in.
    visited: HashMap<usize, Space>,
    /// A path that appears after frame 0 would be rasterised in a timed frame.
    is_in_later_frame: bool,
    /// The layer that shows each run of siblings, and the space that it was made for.
    images: HashMap<Vec<usize>, (usize, Space)>,
}

impl Replacer<'_> {
    fn visit(&mut self, index: usize, parent: Space) -> Result<()> {
        if let Some(earlier) = self.visited.insert(index, parent) {
            ensure!(earlier == parent, REFUSAL);
            return Ok(());
        }
        let (layer, changes) = (&self.scene.layers[index], self.changes[index].clone());
        let is_steady = is_scale_offset(&layer.transform) && !changes.reshapes;
        let to_output = parent.to_output.filter(|_| is_steady);
        let space = Space {
            to_output: to_output.map(|outer| outer * affine(&layer.transform)),
            moves: parent.moves || changes.moves,
        };
        let children = layer.children.clone();
        // The layer keeps its properties, and its path becomes its first child.
        let own_path = layer.has_path().then(|| {
            let figure = self.scene.layers[index].figure.take();
            self.add(Layer {
                figure,
                ..Layer::group(Vec::new())
            })
        });
        let with_own_path = |children| own_path.into_iter().chain(children).collect::<Vec<_>>();
        self.scene.layers[index].children = self.replace_runs(&with_own_path(children), space)?;
        let was_in_later_frame = std::mem::replace(&mut self.is_in_later_frame, true);
        for (frame, position) in changes.replacements {
            let new = self.replacement(frame, position);
            new.figure.take_if(|_| own_path.is_some());
            let children = with_own_path(std::mem::take(&mut new.children));
            self.replacement(frame, position).children = self.replace_runs(&children, space)?;
        }
        self.is_in_later_frame = was_in_later_frame;
        Ok(())
    }

    fn replacement(&mut self, frame: usize, position: usize) -> &mut Layer {
        match &mut self.scene.frames[frame][position].1 {
            Edit::Replace(layer) => layer,
            _ => unreachable!("only replacements are listed"),
        }
    }

    fn replace_runs(&mut self, siblings: &[usize], space: Space) -> Result<Vec<usize>> {
        let (mut replaced, mut rest) = (Vec::new(), siblings);
        while let Some(&first) = rest.first() {
            let length = rest.iter().take_while(|&&it| self.is_drawing(it)).count();
            if length == 0 {
                self.visit(first, space)?;
                replaced.push(first);
            } else {
                replaced.push(self.image_of(&rest[..length], space)?);
            }
            rest = &rest[length.max(1)..];
        }
        Ok(replaced)
    }

    /// Whether a layer holds nothing but paths, and nothing in it ever changes.
    fn is_drawing(&self, index: usize) -> bool {
        let layer = &self.scene.layers[index];
        let is_empty_group = layer.figure.is_none() && layer.content.is_none();
        (layer.has_path() || is_empty_group && !layer.children.is_empty())
            && !self.changes[index].any
            && layer.transform.is_2d()
            && !layer.preserve_3d
            && layer.blend.is_none()
            && layer.filters.is_empty()
            && layer.backdrop_filters.is_empty()
            && layer.children.iter().all(|&child| self.is_drawing(child))
    }

    fn image_of(&mut self, run: &[usize], space: Space) -> Result<usize> {
        if let Some(&(index, made_for)) = self.images.get(run) {
            ensure!(made_for == space, REFUSAL);
            return Ok(index);
        }
        ensure!(!self.is_in_later_frame, REFUSAL);
        let to_output = space.to_output.ok_or(REFUSAL)?;
        let [scale_x, _, _, scale_y, ..] = to_output.as_coeffs();
        ensure!(scale_x > 0.0 && scale_y > 0.0, REFUSAL);
        let mut pixels = self.bounds(run, to_output).unwrap_or_default().expand();
        if !space.moves {
            let [width, height] = self.scene.size.map(f64::from);
            pixels = pixels.intersect(Rect::new(0.0, 0.0, width, height));
        }
        ensure!(pixels.size().max_side() <= LONGEST_SIDE, REFUSAL);
        let mut layer = Layer::group(Vec::new());
        if !pixels.is_zero_area() {
            let to_texels = to_output.then_translate(-pixels.origin().to_vec2());
            let size = [pixels.width(), pixels.height()].map(|side| side as u16);
            let paint = Paint::Image {
                image: self.scene.images.len(),
                tint: Color::WHITE,
            };
            let image = rasterise(self.scene, run, to_texels, size)?;
            self.scene.images.push(image);
            let area = to_output.inverse().transform_rect_bbox(pixels);
            let area = [area.x0, area.y0, area.width(), area.height()];
            layer.content = Some((paint, area.map(|number| number as f32)));
        }
        let index = self.add(layer);
        self.images.insert(run.to_vec(), (index, space));
        Ok(index)
    }

    /// Around all that siblings paint, on the output.
    fn bounds(&self, siblings: &[usize], parent: Affine) -> Option<Rect> {
        let of_layer = |&index: &usize| {
            let layer = &self.scene.layers[index];
            let transform = parent * affine(&layer.transform);
            let own = layer.figure.iter().map(|figure| figure.bounds());
            let all = own
                .map(|area| transform.transform_rect_bbox(area))
                .chain(self.bounds(&layer.children, transform))
                .reduce(|a, b| a.union(b))?;
            Some(layer.clip.as_ref().map_or(all, |clip| {
                let [x, y, width, height] = clip.rect.map(f64::from);
                all.intersect(transform.transform_rect_bbox(Rect::new(x, y, x + width, y + height)))
            }))
        };
        let each = siblings.iter().filter_map(of_layer);
        each.reduce(|a, b| a.union(b))
    }

    fn add(&mut self, layer: Layer) -> usize {
        self.scene.layers.push(layer);
        self.changes.push(Changes::default());
        self.scene.layers.len() - 1
    }
}

fn only_moves(from: &Matrix, to: &Matrix) -> bool {
    let (m41, m42) = (to.m41, to.m42);
    Matrix { m41, m42, ..*from } == *to
}

fn affine(m: &Matrix) -> Affine {
    Affine::new([m.m11, m.m12, m.m21, m.m22, m.m41, m.m42].map(f64::from))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: &str = r#""path": "M1 1H3V3H1Z", "fill": "red""#;

    fn replaced(edits: &str) -> Result<Scene> {
        let mut scene = crate::scene::read(&format!(
            r#""layers": [{{"name": "group", "layers": [
                {{"name": "first", {SQUARE}}}, {{{SQUARE}, "transform": [1, 0, 0, 1, 4, 0]}}
            ]}}], "frames": [[{edits}]]"#
        ))?;
        replace_with_images(&mut scene)?;
        Ok(scene)
    }

    #[test]
    fn neighbours_that_move_together_become_one_image() {
        let scene =
            replaced(r#"{"layer": "group", "set": {"transform": [1, 0, 0, 1, 1, 0]}}"#).unwrap();
        let [image] = scene.layers[1].children[..] else {
            panic!("not one layer")
        };
        assert_eq!(scene.layers[image].content.unwrap().1, [1.0, 1.0, 6.0, 2.0]);
        let alphas: Vec<_> = scene.images[0].rgba.chunks(4).map(|it| it[3]).collect();
        assert_eq!(alphas, [255, 255, 0, 0, 255, 255].repeat(2));
    }

    #[test]
    fn a_path_stays_while_its_children_change() {
        let label = r#"{"color": "blue", "rect": [0, 0, 1, 1]}"#;
        let scene = replaced(&format!(r#"{{"layer": "first", "insert": {label}}}"#)).unwrap();
        let [(2, Edit::Replace(new))] = scene.edits(1) else {
            panic!("not one replacement")
        };
        assert!(!new.has_path() && new.children == [scene.layers[2].children[0], 4]);
    }

    #[test]
    fn paths_that_scale_change_or_appear_are_refused() {
        for edit in [
            r#"{"layer": "group", "set": {"transform": [2, 0, 0, 2, 0, 0]}}"#,
            r#"{"layer": "first", "set": {"fill": "blue"}}"#,
            &format!(r#"{{"insert": {{{SQUARE}}}}}"#),
        ] {
            let error = replaced(edit).err().unwrap();
            assert_eq!(error.downcast::<Unsupported>().unwrap().0, "paths");
        }
    }
}
