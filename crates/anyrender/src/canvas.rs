//! The commands of anyrender, as a retained tree.

use std::collections::BTreeSet;
use std::sync::Arc;

use anyrender::{Filter, Glyph, NormalizedCoord, Paint, PaintRef, PaintScene, RenderContext};
use kurbo::{Affine, Shape, Vec2};
use peniko::{Compose, Fill, ImageBrushRef, Mix, StyleRef};
use plyfold::{BlendMode, Brush, Clip, Color, Content, Layer, MaskMode, PathContent, Rect, Tree};
use plyfold_painter::{PaintError, PaintReport, Painter, Stream};

use crate::images::Images;
use crate::text::{Fonts, Run};
use crate::{convert, effects, gradients, shapes};

/// A client that makes a new fault in each frame must not fill the memory.
const MOST_WARNINGS: usize = 100;

/// A [`PaintScene`] that keeps a [`Tree`] equal to what was last painted.
///
/// The renderers of this crate each have one. To draw on a device of your own, call
/// [`paint`](Self::paint), and give [`tree`](Self::tree) to a compositor's `render_to`.
pub struct Canvas {
    tree: Tree,
    painter: Painter,
    stream: Stream,
    /// The transforms of the layers that are pushed. A command's own does not count from them, and
    /// a layer's does.
    spaces: Vec<Affine>,
    fonts: Fonts,
    images: Images,
    warnings: BTreeSet<String>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Canvas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let layers = self.tree.layer_count();
        f.debug_struct("Canvas")
            .field("layers", &layers)
            .finish_non_exhaustive()
    }
}

impl Canvas {
    /// Nothing, over a transparent background.
    pub fn new() -> Self {
        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        Self {
            painter: Painter::new(tree.root()),
            tree,
            stream: Stream::new(),
            spaces: Vec::new(),
            fonts: Fonts::default(),
            images: Images::default(),
            warnings: BTreeSet::new(),
        }
    }

    /// Sets the colour under everything.
    pub fn set_background(&mut self, color: peniko::Color) {
        self.tree.set_background(convert::color(color));
    }

    /// Takes the commands of one frame from `draw`, and brings the tree up to them.
    pub fn paint(&mut self, draw: impl FnOnce(&mut Self)) -> Result<PaintReport, PaintError> {
        self.reset();
        draw(self);
        while !self.spaces.is_empty() {
            self.pop_layer();
        }
        let report = self.painter.paint(&mut self.tree, &mut self.stream)?;
        self.images.end_frame(&mut self.tree);
        self.fonts.end_frame();
        Ok(report)
    }

    /// The layers of the last frame.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// What has been left out or drawn in another way so far. Each is listed once.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    fn warn(&mut self, message: String) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.insert(message);
        }
    }

    fn left_out<T>(&mut self, what: &str, result: Result<T, impl std::fmt::Display>) -> Option<T> {
        result
            .map_err(|cause| self.warn(format!("{what} is left out: {cause}")))
            .ok()
    }

    /// One bad command must not cost the whole frame, so each is checked as it comes.
    fn placed(&mut self, layer: Layer, transform: Affine) -> Option<Layer> {
        let relative = self
            .spaces
            .last()
            .map_or(transform, |&space| relative(space, transform));
        let layer = layer.with_transform(convert::transform(relative));
        let checked = self.tree.check_layer(&layer, None);
        self.left_out("a command", checked).map(|()| layer)
    }

    fn draw(&mut self, layer: Layer, transform: Affine) {
        if let Some(layer) = self.placed(layer, transform) {
            self.stream.draw(layer);
        }
    }

    /// Without a layer, or with a transform that flattens it, nothing shows until the `pop`.
    fn push(&mut self, layer: Option<Layer>, transform: Affine) {
        let is_invertible = transform.determinant().is_normal();
        let layer = layer
            .filter(|_| is_invertible)
            .and_then(|layer| self.placed(layer, transform));
        self.spaces.push(if layer.is_some() {
            transform
        } else {
            Affine::IDENTITY
        });
        self.stream
            .push(layer.unwrap_or_else(|| Layer::group().with_opacity(0.0)));
    }

    /// Draws black contents, each with its transform into `space`, in a brush.
    fn draw_in(
        &mut self,
        parts: impl IntoIterator<Item = (Content, Affine)>,
        space: Affine,
        ink: Ink<'_>,
    ) {
        let brush = |part: Affine| match ink.paint {
            Paint::Solid(color) => Some(Brush::Color(convert::color(color))),
            Paint::Gradient(it) => {
                gradients::gradient(it, relative(part, ink.transform)).map(Brush::Gradient)
            }
            _ => None,
        };
        match ink.paint {
            Paint::Image(image) => return self.draw_masked(parts, space, image, ink),
            Paint::Resource(_) | Paint::Custom(_) => {
                self.warn("a custom paint is left out".to_owned())
            }
            Paint::Solid(_) | Paint::Gradient(_) => {}
        }
        for (content, part) in parts {
            if let Some(brush) = brush(part).filter(|brush| !brush.is_clear()) {
                let layer = Layer::new(shapes::painted(content, brush));
                self.draw(layer.with_opacity(ink.opacity), space * part);
            }
        }
    }

    fn draw_masked(
        &mut self,
        parts: impl IntoIterator<Item = (Content, Affine)>,
        space: Affine,
        image: ImageBrushRef<'_>,
        ink: Ink<'_>,
    ) {
        self.push(Some(Layer::group().with_opacity(ink.opacity)), space);
        self.spread(image, space, ink.transform, ink.bounds);
        self.push(Some(Layer::group().as_mask(MaskMode::Alpha)), space);
        for (content, part) in parts {
            self.draw(Layer::new(content), space * part);
        }
        self.pop_layer();
        self.pop_layer();
    }

    /// Covers at least `bounds` of `space` with an image.
    fn spread(
        &mut self,
        image: ImageBrushRef<'_>,
        space: Affine,
        to_space: Affine,
        bounds: kurbo::Rect,
    ) {
        let area = convert::rect(to_space.inverse().transform_rect_bbox(bounds));
        let pieces = self.images.pieces(&mut self.tree, image, area);
        let pieces = self.left_out("an image", pieces).unwrap_or_default();
        // Two pieces that share a pixel must add up, or the seam would show.
        let blend = if pieces.len() > 1 {
            BlendMode::PlusLighter
        } else {
            BlendMode::Normal
        };
        for piece in pieces {
            self.draw(Layer::new(piece).with_blend(blend), space * to_space);
        }
    }

    fn fill_with_image(
        &mut self,
        inside: Clip,
        space: Affine,
        image: ImageBrushRef<'_>,
        ink: Ink<'_>,
    ) {
        let whole = kurbo::Rect::new(
            0.0,
            0.0,
            image.image.width.into(),
            image.image.height.into(),
        );
        let [_, b, c, ..] = ink.transform.as_coeffs();
        let placed: Rect = convert::rect(ink.transform.transform_rect_bbox(whole));
        if (b, c) == (0.0, 0.0) && inside == Clip::from(placed) {
            return self.spread(image, space, ink.transform, ink.bounds);
        }
        self.push(Some(Layer::group().with_clip(inside)), space);
        self.spread(image, space, ink.transform, ink.bounds);
        self.pop_layer();
    }

    fn filters(&mut self, graph: Option<Arc<Filter>>) -> Vec<plyfold::Filter> {
        let filters = graph.map(|graph| effects::filters(&graph));
        filters
            .and_then(|it| self.left_out("a filter", it))
            .unwrap_or_default()
    }
}

/// What a command is drawn with.
#[derive(Clone)]
struct Ink<'a> {
    paint: PaintRef<'a>,
    /// From the paint's space into the command's.
    transform: Affine,
    opacity: f32,
    /// Around all that the command draws. Only an image needs it.
    bounds: kurbo::Rect,
}

impl<'a> Ink<'a> {
    fn new(
        paint: PaintRef<'a>,
        transform: Option<Affine>,
        bounds: impl FnOnce() -> kurbo::Rect,
    ) -> Self {
        let is_image = matches!(paint, Paint::Image(_));
        Self {
            paint,
            transform: transform.unwrap_or_default(),
            opacity: 1.0,
            bounds: if is_image {
                bounds()
            } else {
                kurbo::Rect::ZERO
            },
        }
    }
}

/// `transform`, counted from `space`. Most differ only by a move, which must not come out as a
/// scale of almost 1.
fn relative(space: Affine, transform: Affine) -> Affine {
    let linear = space.with_translation(Vec2::ZERO);
    if linear != transform.with_translation(Vec2::ZERO) {
        return space.inverse() * transform;
    }
    let offset = transform.translation() - space.translation();
    Affine::translate((linear.inverse() * offset.to_point()).to_vec2())
}

impl RenderContext for Canvas {}

impl PaintScene for Canvas {
    fn reset(&mut self) {
        self.stream.clear();
        self.spaces.clear();
    }

    fn push_layer(
        &mut self,
        fill: Fill,
        blend: impl Into<peniko::BlendMode>,
        alpha: f32,
        transform: Affine,
        clip: &impl Shape,
        filter: Option<Arc<Filter>>,
        backdrop_filter: Option<Arc<Filter>>,
    ) {
        let blend = blend.into();
        if blend.mix != Mix::Normal && blend.compose != Compose::SrcOver {
            self.warn(format!(
                "{:?} is left out beside {:?}",
                blend.mix, blend.compose
            ));
        }
        let mut layer = Layer::group().with_opacity(alpha.clamp(0.0, 1.0));
        layer.blend = effects::blend_mode(blend);
        layer.filters = self.filters(filter);
        layer.backdrop_filters = self.filters(backdrop_filter);
        let clip = self.left_out("a layer", convert::inside(clip, fill));
        self.push(clip.map(|clip| layer.with_clip(clip)), transform);
    }

    fn push_clip_layer(&mut self, fill: Fill, transform: Affine, clip: &impl Shape) {
        self.push_layer(fill, Mix::Normal, 1.0, transform, clip, None, None);
    }

    fn pop_layer(&mut self) {
        match self.spaces.pop() {
            Some(_) => self.stream.pop(),
            None => self.warn("a `pop_layer` has no `push_layer`".to_owned()),
        }
    }

    fn stroke<'a>(
        &mut self,
        style: &kurbo::Stroke,
        transform: Affine,
        brush: impl Into<PaintRef<'a>>,
        brush_transform: Option<Affine>,
        shape: &impl Shape,
    ) {
        let Some(path) = self.left_out("a stroke", convert::path(shape)) else {
            return;
        };
        if style.start_cap != style.end_cap {
            self.warn("a stroke ends with the cap that it starts with".to_owned());
        }
        let (line, dashes) = convert::stroke(style, 1.0);
        let mut content = PathContent::new(path).with_stroke(line);
        content.dashes = dashes;
        let reach = line.width * line.miter_limit;
        let ink = Ink::new(brush.into(), brush_transform, || {
            shape.bounding_box().inflate(reach, reach)
        });
        self.draw_in([(content.into(), Affine::IDENTITY)], transform, ink);
    }

    fn fill<'a>(
        &mut self,
        style: Fill,
        transform: Affine,
        brush: impl Into<PaintRef<'a>>,
        brush_transform: Option<Affine>,
        shape: &impl Shape,
    ) {
        let inside = self.left_out("a fill", convert::inside(shape, style));
        let Some(inside) = inside.filter(|inside| !inside.bounds().is_empty()) else {
            return;
        };
        let ink = Ink::new(brush.into(), brush_transform, || shape.bounding_box());
        match ink.paint {
            Paint::Image(image) => self.fill_with_image(inside, transform, image, ink),
            _ => self.draw_in([(shapes::filled(inside), Affine::IDENTITY)], transform, ink),
        }
    }

    fn draw_glyphs<'a, 's: 'a>(
        &'s mut self,
        font: &'a peniko::FontData,
        font_size: f32,
        hint: bool,
        normalized_coords: &'a [NormalizedCoord],
        embolden: Vec2,
        style: impl Into<StyleRef<'a>>,
        brush: impl Into<PaintRef<'a>>,
        brush_alpha: f32,
        transform: Affine,
        glyph_transform: Option<Affine>,
        glyphs: impl Iterator<Item = Glyph> + Clone,
    ) {
        let font = self.fonts.get(font, normalized_coords);
        let Some(font) = self.left_out("text", font).filter(|_| font_size != 0.0) else {
            return;
        };
        let run = Run {
            font,
            size: font_size.into(),
            is_hinted: hint,
            style: style.into(),
            embolden,
            // It is given in the font's space, where y points up.
            glyph_transform: Affine::FLIP_Y * glyph_transform.unwrap_or_default() * Affine::FLIP_Y,
            glyphs: glyphs.collect(),
        };
        let ink = Ink {
            opacity: brush_alpha.clamp(0.0, 1.0),
            ..Ink::new(brush.into(), None, || run.bounds())
        };
        self.draw_in(run.parts(), transform, ink);
    }

    fn draw_box_shadow(
        &mut self,
        transform: Affine,
        rect: kurbo::Rect,
        brush: peniko::Color,
        radius: f64,
        std_dev: f64,
    ) {
        let layer = shapes::shadow(convert::rect(rect), convert::color(brush), radius, std_dev);
        self.draw(layer, transform);
    }
}
