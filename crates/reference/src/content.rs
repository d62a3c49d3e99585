//! What a layer shows by itself, and the shapes that cut it.

use glam::{Vec4, dvec2};
use plyfold_geometry::{Homography, PixelRect};
use plyfold_tree::{Brush, Clip, Content, ImageContent, Mask, Pixels, TreeContent};

use crate::blend::{mask_value, over};
use crate::canvas::{self, Canvas, overlap};
use crate::error::Result;
use crate::gradient::Ink;
use crate::grid::{TIE, center_in_layer};
use crate::node::Node;
use crate::painter::{Mode, Painter};
use crate::sampling::Sampler;
use crate::sight::Sight;
use crate::surface::Surface;
use crate::{coverage, outline, slices, stroke};

/// An alpha that rounds to 255.
const OPAQUE: f32 = 0.999;

impl<'a> Painter<'a> {
    pub(crate) fn draw_content(
        &self,
        node: Node<'a>,
        map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        let mut fill = |coverage: Canvas<f32>, brush: Brush| {
            let ink = Ink::new(&brush, map);
            self.paint(node, &mut surface.canvas, coverage.area(), |x, y| {
                ink.at(x, y) * coverage.get(x, y)
            });
        };
        match &node.layer.content {
            Content::Color(color, rect) => fill(
                coverage::of_box((*rect).into(), map, limit),
                Brush::Color(*color),
            ),
            Content::Path(content) => {
                if let Some(brush) = content.fill_brush() {
                    let inside = outline::fill(&content.path, map, limit);
                    fill(
                        coverage::of_contours(&inside, content.fill_rule, map, limit),
                        brush,
                    );
                }
                if let Some((line, brush)) = content.stroke.zip(content.stroke_brush()) {
                    let sight = Sight { map, window: limit };
                    fill(stroke::coverage(content, line, sight), brush);
                }
            }
            Content::Image(content) => {
                self.draw_image(node, content, map, &mut surface.canvas, limit)
            }
            Content::Box(content) => self.draw_box(node, content, map, &mut surface.canvas, limit),
            Content::Text(content) => {
                self.draw_text(node, content, map, &mut surface.canvas, limit)
            }
            Content::Tree(content) => self.draw_embedded(node, content, map, surface, limit)?,
            _ => {}
        }
        Ok(())
    }

    /// Lays a premultiplied colour over each pixel of `area`.
    pub(crate) fn paint(
        &self,
        node: Node<'a>,
        canvas: &mut Canvas,
        area: PixelRect,
        color: impl Fn(i32, i32) -> Vec4,
    ) {
        canvas.update(area, |x, y, pixel| {
            *pixel = over(self.shown(node, color(x, y)), *pixel)
        });
    }

    fn draw_image(
        &self,
        node: Node<'a>,
        content: &ImageContent,
        map: &Homography,
        canvas: &mut Canvas,
        limit: PixelRect,
    ) {
        let Some((image, to_layer)) = self.forest.image(content.image).zip(map.inverse()) else {
            return;
        };
        let parts = slices::parts(content, image);
        let samplers: Vec<_> = parts.iter().map(|part| self.sampler(part, map)).collect();
        let coverage = coverage::of_box(content.rect.into(), map, limit);
        let tint = content.tint.premultiplied();
        canvas.update(coverage.area(), |x, y, pixel| {
            let tint = tint * coverage.get(x, y);
            if tint.w == 0.0 {
                return;
            }
            let point = center_in_layer(&to_layer, x, y) + TIE;
            let part = slices::part_at(&parts, content.rect, point);
            let Some(sampler) = part.and_then(|part| samplers[part].as_ref()) else {
                return;
            };
            let is_subpixel = self.keeps_channels_apart(x, y, *pixel);
            *pixel = match sampler.components(x, y).filter(|_| is_subpixel) {
                Some((color, covered)) => {
                    let mixed =
                        color * tint.truncate() + pixel.truncate() * (1.0 - covered * tint.w);
                    mixed.extend(pixel.w).min(Vec4::ONE)
                }
                None => over(self.shown(node, sampler.color(x, y) * tint), *pixel),
            };
        });
    }

    /// Whether subpixel text may give each channel of this pixel a coverage of its own.
    pub(crate) fn keeps_channels_apart(&self, x: i32, y: i32, pixel: Vec4) -> bool {
        self.mode == Mode::Picture
            && self.subpixel_area.get().contains((x, y).into())
            && pixel.w > OPAQUE
    }

    fn draw_embedded(
        &self,
        host: Node<'a>,
        content: &TreeContent,
        map: &Homography,
        surface: &mut Surface,
        limit: PixelRect,
    ) -> Result {
        let Some(root) = self.embedded_root(host) else {
            return Ok(());
        };
        let coverage = coverage::of_box(content.rect.into(), map, limit);
        let frame = map.map_bounds(content.rect.into()).round_out();
        let area = if self.extent(root).has_backdrop_filter {
            overlap(frame, surface.canvas.area())
        } else {
            coverage.area()
        };
        let _held = self.memory.hold(canvas::area(area))?;
        let background = Canvas::filled(
            area,
            self.shown(host, root.tree.background().premultiplied()),
        );
        let mut inner = Surface::new(background, overlap(frame, surface.viewport));
        let map = Homography::translation(dvec2(content.rect.min.x, content.rect.min.y)).then(map);
        let opaque = if root.tree.background().is_opaque() {
            area
        } else {
            PixelRect::zero()
        };
        self.with_subpixel_area(opaque, || self.draw(root, &map, &mut inner, area))?;
        surface.canvas.update(coverage.area(), |x, y, pixel| {
            *pixel = over(inner.canvas.get(x, y) * coverage.get(x, y), *pixel);
        });
        Ok(())
    }

    /// How much of each pixel a mask lets pass.
    pub(crate) fn mask_coverage(
        &self,
        mask: &Mask,
        map: &Homography,
        limit: PixelRect,
    ) -> Canvas<f32> {
        let mut coverage = coverage::of_box(mask.rect.into(), map, limit);
        let sampler = self.sampler(&ImageContent::new(mask.image, mask.rect), map);
        coverage.update(limit, |x, y, pixel| {
            *pixel *= sampler
                .as_ref()
                .map_or(0.0, |sampler| mask_value(mask.mode, sampler.color(x, y)))
        });
        coverage
    }

    fn sampler(&self, content: &ImageContent, map: &Homography) -> Option<Sampler<'a>> {
        let stand_in = self
            .externals
            .iter()
            .find(|(id, _)| *id == content.image)
            .map(|&(_, image)| image);
        let image = stand_in.or_else(|| self.forest.image(content.image))?;
        let is_picture =
            stand_in.is_none() && matches!(image.pixels(), Pixels::Rgba(_) | Pixels::Alpha(_));
        Sampler::new(image, content, map, &self.mipmaps, is_picture)
    }

    /// What stands for a colour of this layer's content in the present mode.
    #[inline]
    pub(crate) fn shown(&self, node: Node<'a>, color: Vec4) -> Vec4 {
        let Mode::Spotlight(lit) = self.mode else {
            return color;
        };
        self.painted.borrow_mut().push(node.id);
        if lit == Some(node.id) {
            Vec4::splat(color.w)
        } else {
            Vec4::W * color.w
        }
    }
}

/// How much of each pixel a clip lets pass.
pub(crate) fn clip_coverage(clip: &Clip, map: &Homography, limit: PixelRect) -> Canvas<f32> {
    match clip {
        Clip::Rect(shape) => coverage::of_rounded(shape, map, limit),
        Clip::Path(path, rule) => {
            coverage::of_contours(&outline::fill(path, map, limit), *rule, map, limit)
        }
        _ => coverage::of_box(clip.bounds(), map, limit),
    }
}
