//! Random edits of every kind.

use plyfold::{
    AlphaMode, BlendMode, Layer, LayerId, PixelSize, Plane, TexelRect, Transform, Tree, TreeError,
    rect,
};

use super::assets::{faded, with_video_frame};
use super::layers::{Maker, pick};
use crate::build::image_of;
use crate::picture::bytes;

impl Maker {
    pub(super) fn edit(&mut self, tree: &mut Tree) {
        self.editable.retain(|&id| tree.layer(id).is_some());
        if self.editable.is_empty() {
            return self.grow(tree, tree.root(), 1);
        }
        let [id, other] = [(); 2].map(|()| pick(&mut self.random, &self.editable));
        match self.random.u32(..20) {
            0 => tree.remove(id).unwrap(),
            1 | 2 => self.grow(tree, id, 1),
            3 => self.put(tree, id, other),
            4 => self.put(tree, id, tree.parent(id).unwrap()),
            5..8 => self.edit_image(tree),
            8 if self.one_in(3) => tree.set_background(self.color()),
            _ => tree.update(id, |layer| self.edit_layer(layer)).unwrap(),
        }
    }

    fn put(&mut self, tree: &mut Tree, id: LayerId, parent: LayerId) {
        let index = self.random.usize(..tree.children(parent).len().max(1));
        let result = tree.move_to(id, parent, index);
        assert!(
            matches!(result, Ok(()) | Err(TreeError::Cycle { .. })),
            "{result:?}"
        );
    }

    fn edit_layer(&mut self, layer: &mut Layer) {
        let on = !self.one_in(3);
        match self.random.u32(..15) {
            0..4 => {
                layer.transform = layer.transform.then(Transform::translate(
                    self.length(-9.0, 9.0),
                    self.length(-9.0, 9.0),
                ))
            }
            4 => layer.transform = self.transform(),
            5 | 6 => layer.opacity = self.opacity(),
            7 | 8 => layer.content = self.content(),
            9 => layer.clip = (on || !layer.backdrop_filters.is_empty()).then(|| self.clip()),
            10 => layer.masks = if on { self.masks() } else { Vec::new() },
            11 => layer.blend = if on { self.blend() } else { BlendMode::Normal },
            12 => layer.filters = if on { self.filters() } else { Vec::new() },
            13 => {
                layer.backdrop_filters = if on && layer.clip.is_some() {
                    self.filters()
                } else {
                    Vec::new()
                }
            }
            _ if on => layer.preserve_3d ^= true,
            _ => layer.backface_visible ^= true,
        }
    }

    fn edit_image(&mut self, tree: &mut Tree) {
        let picture = pick(&mut self.random, &self.assets.pictures);
        match self.random.u32(..5) {
            0 => with_video_frame(&mut self.random, |frame| {
                tree.update_video(self.assets.video, frame)
            }),
            1 => {
                let size = PixelSize::new(self.random.u32(20..60), self.random.u32(20..60));
                tree.replace_image(
                    self.assets.pictures[0],
                    image_of(&faded(&mut self.random, size)),
                )
            }
            _ => {
                let size = tree.image(picture).unwrap().size().to_i32();
                let (x, y) = (
                    self.random.i32(0..size.width),
                    self.random.i32(0..size.height),
                );
                let texels: TexelRect = rect(
                    x,
                    y,
                    self.random.i32(1..=size.width - x),
                    self.random.i32(1..=size.height - y),
                );
                let texel = if self.one_in(4) {
                    [0; 4]
                } else {
                    bytes(self.color())
                };
                tree.update_image(
                    picture,
                    texels,
                    Plane::new(&texel.repeat(texels.area() as usize)),
                    AlphaMode::Premultiplied,
                )
            }
        }
        .unwrap();
    }
}
