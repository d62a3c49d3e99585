//! Random edits of every kind.

use plyfold::{
    AlphaMode, BlendMode, Content, Layer, LayerId, PixelSize, Plane, TexelRect, Transform, Tree,
    TreeError, rect,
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
        match self.random.u32(..23) {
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
            14 => {
                layer.gradient_masks = if on {
                    self.gradient_masks()
                } else {
                    Vec::new()
                }
            }
            15 => layer.snap ^= true,
            16 => (layer.tag, layer.hit_testable) = (self.tag(), on),
            17 | 18 => self.edit_content(&mut layer.content),
            19 | 20 => layer.scroll = self.scroll(),
            21 => layer.raster_scale = self.raster_scale(),
            _ if on => layer.preserve_3d ^= true,
            _ => layer.backface_visible ^= true,
        }
    }

    /// Changes one field, which must not leave anything that was made of the others in use.
    fn edit_content(&mut self, content: &mut Content) {
        match (content, self.random.u32(..5)) {
            (Content::Box(content), 0 | 1) => content.fill = self.brush(),
            (Content::Box(content), 2) => content.border = self.border(),
            (Content::Box(content), _) => content.shadows = vec![self.box_shadow()],
            (Content::Text(run), 0) => run.brush = self.brush(),
            (Content::Text(run), 1) => run.glyphs = self.glyphs(run.size).into(),
            (Content::Text(run), 2) => run.origin.x += self.length(-3.0, 3.0),
            (Content::Text(run), 3) => run.hinting ^= true,
            (Content::Text(run), _) => run.subpixel ^= true,
            (content, _) => *content = self.content(),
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
