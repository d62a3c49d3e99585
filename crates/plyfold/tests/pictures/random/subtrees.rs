//! Random subtrees: ordinary ones, and those that are made for one route through the stages.

use plyfold::{BlendMode, Color, Filter, Layer, LayerId, RoundedRect, Transform, Tree};

use super::layers::{DIVIDING, Maker, pick, swizzle};
use crate::build::{Build, moved, square};

impl Maker {
    fn add(&mut self, tree: &mut Tree, parent: LayerId, layer: Layer) -> LayerId {
        let id = tree
            .insert_at(
                parent,
                self.random.usize(..=tree.children(parent).len()),
                layer,
            )
            .unwrap();
        self.editable.push(id);
        id
    }

    /// Adds a subtree at most `depth` levels deep, anywhere among the children of `parent`.
    pub(super) fn grow(&mut self, tree: &mut Tree, parent: LayerId, depth: u32) {
        match self.random.u32(..16) {
            0 if depth > 0 => self.space(tree, parent, depth),
            1 if depth > 0 => _ = self.crowd(tree, parent),
            2 => self.card(tree, parent),
            3 => self.swatch(tree, parent),
            _ => {
                let children = if depth > 0 { self.random.u32(..4) } else { 0 };
                let layer = self.layer(children > 0);
                let id = self.add(tree, parent, layer);
                (0..children).for_each(|_| self.grow(tree, id, depth - 1));
            }
        }
    }

    /// A 3D context of planes that cross, that are parallel and that coincide.
    fn space(&mut self, tree: &mut Tree, parent: LayerId, depth: u32) {
        let view = self.tilt().then(Transform::perspective(pick(
            &mut self.random,
            [90.0, 300.0, 800.0],
        )));
        let space = self.add(
            tree,
            parent,
            Layer::group().with_preserve_3d(true).with_transform(view),
        );
        for _ in 0..self.random.u32(2..6) {
            let tilt = if self.one_in(3) {
                Transform::IDENTITY
            } else {
                self.tilt()
            };
            let depth_step = pick(&mut self.random, [0.0, 0.0, -20.0, 15.0]);
            let place = tilt.then(Transform::translate_3d(
                self.length(-25.0, 25.0),
                self.length(-20.0, 20.0),
                depth_step,
            ));
            let plane = self
                .layer(false)
                .with_transform(place)
                .with_blend(BlendMode::Normal)
                .with_preserve_3d(self.random.bool());
            let plane = self.add(tree, space, plane);
            if self.one_in(3) {
                self.grow(tree, plane, depth - 1);
            }
        }
    }

    /// A wide container of plain leaves, which is worth an index and a run.
    pub(super) fn crowd(&mut self, tree: &mut Tree, parent: LayerId) -> LayerId {
        let crowd = self.add(tree, parent, Layer::group());
        let marker = self.one_in(3).then(|| self.drawing(10.0));
        for index in 0..self.random.u32(40..150) {
            let bounds = square(0.0, 0.0, self.length(6.0, 22.0));
            let leaf = match (self.random.bool(), &marker) {
                (true, Some(marker)) => Layer::new(marker.clone()),
                (true, None) => Layer::color(self.color(), bounds),
                (false, _) => {
                    Layer::image(pick(&mut self.random, &self.assets.pictures[..3]), bounds)
                }
            };
            let leaf = tree.add_in(
                crowd,
                moved(leaf, self.length(-110.0, 90.0), self.length(-80.0, 60.0)),
            );
            self.editable.extend(Some(leaf).filter(|_| index % 16 == 0));
        }
        crowd
    }

    /// What the shadow shader is for.
    fn card(&mut self, tree: &mut Tree, parent: LayerId) {
        let (shadowed, bounds) = (
            Layer::group()
                .with_filter(self.shadow())
                .with_transform(self.transform()),
            self.rect(),
        );
        let shadowed = self.add(tree, parent, shadowed);
        let face = Layer::color(self.color().with_alpha(255), bounds)
            .with_clip(RoundedRect::new(bounds, self.length(0.0, 12.0)));
        self.add(tree, shadowed, face);
    }

    /// Effects that only a fixed setting keeps well defined. Edits see the swatch from outside
    /// alone.
    fn swatch(&mut self, tree: &mut Tree, parent: LayerId) {
        let (holder, bounds) = (Layer::group().with_transform(self.transform()), self.rect());
        let holder = self.add(tree, parent, holder);
        if self.one_in(4) {
            let filled =
                Layer::image(self.assets.masks[0], bounds.inflate(4.0, 4.0)).with_clip(bounds);
            tree.add_in(
                holder,
                filled.with_filter(Filter::Matrix(swizzle(0.5, 0.3))),
            );
        } else {
            let base = tree.add_in(holder, Layer::color(Color::hex(0x4d8fb8), bounds.round()));
            let mixed = Layer::color(Color::hex(0x996633), bounds.round().inflate(-5.0, -5.0));
            tree.add_in(base, mixed.with_blend(pick(&mut self.random, DIVIDING)));
        }
    }
}
