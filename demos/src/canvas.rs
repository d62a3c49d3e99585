//! A tree in logical pixels, with shorthands for the things that interfaces are made of.

use std::collections::HashMap;

use plyfold::animation::Animation;
use plyfold::scrolling::{Gesture, PixelOffset, ScrollRange};
use plyfold::{
    BoxContent, Brush, Color, Filter, Image, ImageId, Layer, LayerId, Path, PathContent, PixelSize,
    Point, Rect, RoundedRect, Size, Transform, Tree, Vector, rect,
};

use crate::Result;
use crate::demo::STAGE;

/// A tree to draw boxes and text in.
#[derive(Debug)]
pub struct Canvas {
    /// The tree, whose background starts transparent.
    pub tree: Tree,
    shared: HashMap<String, ImageId>,
    base: LayerId,
    size: Size,
    scale: f64,
    /// The seconds since the last update, over which the input of this one has come.
    pub(crate) step: f64,
}

impl Canvas {
    /// An empty one for an output of `size`, with `scale` pixels to a logical one.
    pub fn new(size: PixelSize, scale: f64) -> Result<Self> {
        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        let base = tree.insert(
            tree.root(),
            Layer::group().with_transform(Transform::scale(scale, scale)),
        )?;
        let size = size.to_f64().cast_unit() / scale;
        Ok(Self {
            tree,
            shared: HashMap::new(),
            base,
            size,
            scale,
            step: 0.0,
        })
    }

    /// The layer inside which units are logical pixels.
    pub fn base(&self) -> LayerId {
        self.base
    }

    /// The output's size in logical pixels.
    pub fn size(&self) -> Size {
        self.size
    }

    pub(crate) fn bounds(&self) -> Rect {
        Rect::from_size(self.size)
    }

    pub(crate) fn scale(&self) -> f64 {
        self.scale
    }

    /// Adds a layer in front.
    pub fn add(&mut self, parent: LayerId, layer: Layer) -> Result<LayerId> {
        Ok(self.tree.insert(parent, layer)?)
    }

    /// Adds a container at (x, y). It and all in it are snapped to whole pixels.
    pub fn group(&mut self, parent: LayerId, x: f64, y: f64) -> Result<LayerId> {
        let group = Layer::group().with_transform(Transform::translate(x, y));
        self.add(parent, group.with_snap(true))
    }

    /// Adds a rectangle of one colour.
    pub fn fill(&mut self, parent: LayerId, area: Rect, color: Color) -> Result<LayerId> {
        self.add(parent, Layer::color(color, area))
    }

    /// Adds a rounded rectangle of one colour, which clips its children.
    pub fn rounded(
        &mut self,
        parent: LayerId,
        area: Rect,
        radius: f64,
        color: Color,
    ) -> Result<LayerId> {
        self.add(
            parent,
            Layer::color(color, area).with_clip(RoundedRect::new(area, radius)),
        )
    }

    /// The same as a box, which does not.
    pub fn rounded_box(
        &mut self,
        parent: LayerId,
        area: Rect,
        radius: f64,
        color: Color,
    ) -> Result<LayerId> {
        self.plate(parent, RoundedRect::new(area, radius), color)
    }

    /// Adds a box without a border or shadows.
    pub(crate) fn plate(
        &mut self,
        parent: LayerId,
        shape: impl Into<RoundedRect>,
        fill: impl Into<Brush>,
    ) -> Result<LayerId> {
        self.add(parent, Layer::new(BoxContent::new(shape, fill)))
    }

    /// Adds a container the size of [`STAGE`], in the middle.
    pub(crate) fn stage(&mut self) -> Result<LayerId> {
        let margin = (self.size - STAGE) / 2.0;
        self.group(self.base, margin.width, margin.height)
    }

    pub(crate) fn disc(
        &mut self,
        parent: LayerId,
        center: Point,
        radius: f64,
        color: Color,
    ) -> Result<LayerId> {
        self.rounded_box(parent, square(center, radius), radius, color)
    }

    pub(crate) fn shape(&mut self, parent: LayerId, svg: &str, color: Color) -> Result<LayerId> {
        self.add(
            parent,
            Layer::new(PathContent::new(Path::from_svg(svg)?).with_fill(color)),
        )
    }

    /// The image called `name`, which is made when it is first asked for.
    pub(crate) fn shared(
        &mut self,
        name: &str,
        make: impl FnOnce() -> Result<Image>,
    ) -> Result<ImageId> {
        if !self.shared.contains_key(name) {
            self.shared
                .insert(name.to_owned(), self.tree.add_image(make()?));
        }
        Ok(self.shared[name])
    }

    pub(crate) fn rounded_image(
        &mut self,
        parent: LayerId,
        image: ImageId,
        shape: RoundedRect,
    ) -> Result<LayerId> {
        self.add(parent, Layer::image(image, shape.rect).with_clip(shape))
    }

    /// Adds frosted glass, which clips its children.
    pub(crate) fn glass(
        &mut self,
        parent: LayerId,
        shape: RoundedRect,
        tint: Color,
    ) -> Result<LayerId> {
        let pane = Layer::color(tint, shape.rect).with_clip(shape);
        self.add(
            parent,
            pane.with_backdrop_filter(Filter::Blur(14.0))
                .with_backdrop_filter(Filter::Saturate(1.4)),
        )
    }

    /// Runs an animation for ever. It counts from the demo's start, so a new layout shows the same.
    pub(crate) fn repeat(&mut self, layer: LayerId, animation: Animation) -> Result {
        let endless = animation.with_iterations(f64::INFINITY).starting_at(0.0);
        Ok(self.tree.animate(layer, endless).map(drop)?)
    }

    /// Adds a thumb at the right of a scroller's viewport, which follows its offset.
    pub(crate) fn scroll_bar(
        &mut self,
        parent: LayerId,
        scroller: LayerId,
        viewport: Rect,
        color: Color,
    ) -> Result {
        let range = self
            .tree
            .scroller(scroller)
            .map_or(0.0, |it| it.range.max.y);
        let track = viewport.height() - 8.0;
        let length = track * viewport.height() / (viewport.height() + range);
        let area = rect(viewport.max.x - 8.0, viewport.min.y + 4.0, 4.0, length);
        let thumb = self.rounded_box(parent, area, 2.0, color)?;
        self.tree.set_hit_testable(thumb, false)?;
        let ends = [0.0, 1.0].map(|end| (end, Transform::translate(0.0, end * (track - length))));
        let following = Animation::following(ScrollRange::vertical(scroller, 0.0, range), ends);
        Ok(self.tree.animate(thumb, following).map(drop)?)
    }

    /// How far a layer is scrolled down.
    pub(crate) fn scrolled(&self, layer: LayerId) -> f64 {
        self.tree.unnamed_layer(layer).map_or(0.0, |it| it.scroll.y)
    }

    /// Scrolls a layer down to `offset`, unless it is there. That would stop its glide.
    pub(crate) fn scroll_to(&mut self, layer: LayerId, offset: f64) -> Result {
        if self.scrolled(layer) != offset {
            self.tree.set_scroll(layer, Vector::new(0.0, offset))?;
        }
        Ok(())
    }

    /// Scrolls down at once by so many logical pixels, from the scroller at or around a layer.
    pub(crate) fn scroll_by(&mut self, layer: LayerId, distance: f64) -> Result {
        let drag = Gesture::Drag(PixelOffset::new(0.0, distance * self.scale));
        Ok(self.tree.scroll(layer, drag).map(drop)?)
    }

    /// Removes the children of `parent`.
    pub fn clear(&mut self, parent: LayerId) -> Result {
        while let Some(&child) = self.tree.children(parent).last() {
            self.tree.remove(child)?;
        }
        Ok(())
    }
}

pub(crate) fn square(center: Point, radius: f64) -> Rect {
    rect(
        center.x - radius,
        center.y - radius,
        2.0 * radius,
        2.0 * radius,
    )
}
