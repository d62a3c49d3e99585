//! Layers with any mix of properties.

use plyfold::{
    BlendMode, BorderSide, BorderStyle, BoxContent, BoxShadow, Brush, Circle, Clip, Color,
    ColorMatrix, Content, Dashes, FillRule, Filter, Glyph, Gradient, GradientExtend, GradientMask,
    ImageContent, ImageId, Layer, LineCap, LineJoin, Mask, MaskMode, PathContent, Point,
    RoundedRect, Sampling, SharedTree, Size, Stroke, TextContent, TreeContent, Vector,
};

use crate::dice::Dice;
use crate::fonts::GLYPHS;

/// What a layer may refer to. Any of it may be stale, another tree's, or the layer's own tree.
pub(crate) struct Stock {
    pub(crate) image: ImageId,
    pub(crate) tree: SharedTree,
}

impl Dice {
    pub(crate) fn layer(&mut self, stock: &Stock) -> Layer {
        let mut layer = Layer::new(self.content(stock));
        (0..self.u8(..4)).for_each(|_| self.change(&mut layer, stock));
        layer
    }

    /// Changes one property.
    pub(crate) fn change(&mut self, layer: &mut Layer, stock: &Stock) {
        match self.u8(..18) {
            0..4 => layer.transform = self.transform(),
            4 => layer.opacity = self.amount(1.0) as f32,
            5 | 6 => layer.clip = self.clip(),
            7 => layer
                .masks
                .push(Mask::new(stock.image, self.rect()).with_mode(self.mask_mode())),
            8 => layer.blend = self.pick(BlendMode::NAMED).1,
            9 | 10 => layer.filters.push(self.filter()),
            11 => {
                (layer.clip, layer.backdrop_filters) =
                    (self.clip(), vec![self.filter(), self.filter()])
            }
            12 => layer.gradient_masks.push(self.gradient_mask()),
            13 | 14 => layer.snap ^= true,
            15 => (layer.tag, layer.hit_testable) = (self.tag(), self.bool()),
            _ => (layer.preserve_3d, layer.backface_visible) = (true, !self.one_in(4)),
        }
    }

    pub(crate) fn content(&mut self, stock: &Stock) -> Content {
        match self.u8(..17) {
            0 => Content::None,
            1..4 => Content::Color(self.color(), self.rect()),
            4..8 => {
                let mut content = ImageContent::new(stock.image, self.rect());
                content.source = self.perhaps(3, Self::rect);
                content.tile =
                    self.perhaps(3, |dice| Size::new(dice.amount(20.0), dice.amount(20.0)));
                content.slice = self.perhaps(3, |dice| [(); 4].map(|()| dice.amount(4.0) as f32));
                content.sampling =
                    self.pick(&[Sampling::Linear, Sampling::Nearest, Sampling::Mipmap]);
                content.into()
            }
            8 | 9 => self.path(40.0).map_or(Content::None, |path| {
                let mut content = PathContent::new(path).with_fill_rule(self.fill_rule());
                content.fill = self.perhaps(2, Self::color);
                content.stroke = self.perhaps(2, Self::stroke);
                content.dashes = self.perhaps(3, Self::dashes);
                content.fill_gradient = self.perhaps(4, Self::gradient);
                content.stroke_gradient = self.perhaps(4, Self::gradient);
                content.into()
            }),
            10..13 => self.styled_box().into(),
            13..16 => self.text().into(),
            _ => TreeContent::new(stock.tree.clone(), self.rect()).into(),
        }
    }

    fn stroke(&mut self) -> Stroke {
        Stroke::new(self.color(), self.amount(6.0))
            .with_cap(self.pick(&[LineCap::Butt, LineCap::Round, LineCap::Square]))
            .with_join(self.pick(&[LineJoin::Miter, LineJoin::Round, LineJoin::Bevel]))
            .with_miter_limit(1.0 + self.amount(9.0))
    }

    fn dashes(&mut self) -> Dashes {
        let lengths: Vec<_> = (0..self.u8(..4)).map(|_| self.amount(9.0)).collect();
        Dashes::new(lengths).with_offset(self.number(9.0))
    }

    fn styled_box(&mut self) -> BoxContent {
        let mut content = BoxContent::new(self.shape(), self.brush());
        content.border = match self.u8(..3) {
            0 => Default::default(),
            1 => [self.border_side(); 4],
            _ => [(); 4].map(|()| self.border_side()),
        };
        content.shadows = (0..self.u8(..3)).map(|_| self.box_shadow()).collect();
        content
    }

    fn border_side(&mut self) -> BorderSide {
        let style = self.pick(&[BorderStyle::Solid, BorderStyle::Dashed, BorderStyle::Dotted]);
        BorderSide::new(self.amount(9.0), self.color()).with_style(style)
    }

    fn box_shadow(&mut self) -> BoxShadow {
        BoxShadow::new(self.point().to_vector(), self.amount(6.0), self.color())
            .with_spread(self.number(9.0))
            .with_inset(self.bool())
    }

    fn text(&mut self) -> TextContent {
        let glyphs = (0..self.u8(..5)).map(|_| {
            let id = self.perhaps(8, |_| u32::MAX).unwrap_or(self.u32(..GLYPHS));
            Glyph::new(id, self.amount(30.0) as f32, self.amount(30.0) as f32)
        });
        let glyphs: Vec<_> = glyphs.collect();
        TextContent::new(self.font(), self.amount(30.0), self.brush(), glyphs)
            .with_origin(self.point())
            .with_hinting(self.one_in(3))
            .with_subpixel(self.one_in(3))
    }

    fn brush(&mut self) -> Brush {
        let gradient = self.perhaps(2, Self::gradient);
        gradient.map_or(self.color().into(), Brush::from)
    }

    fn gradient(&mut self) -> Gradient {
        let (stops, here) = (self.stops(), self.point());
        let there = self.perhaps(4, |_| here).unwrap_or(self.point());
        let gradient = match self.u8(..4) {
            0 => Gradient::linear(here, there, stops),
            1 => Gradient::radial(here, Size::new(self.amount(30.0), self.amount(30.0)), stops),
            2 => {
                let [from, to] = [here, there].map(|at| Circle::new(at, self.amount(20.0)));
                Gradient::two_circles(from, to, stops)
            }
            _ => Gradient::conic(here, self.number(360.0), stops),
        };
        let extends = [
            GradientExtend::Pad,
            GradientExtend::Repeat,
            GradientExtend::Reflect,
        ];
        gradient
            .with_extend(self.pick(&extends))
            .with_transform(self.perhaps(4, Self::transform).unwrap_or_default())
    }

    /// Seldom none, out of order, out of range, or more than one item holds.
    fn stops(&mut self) -> Vec<(f32, Color)> {
        let count = self.pick(&[0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 5, 5, 600]);
        let stop = |_| (f32::from(self.u8(..=4)) / 4.0, self.color());
        let mut stops: Vec<_> = (0..count).map(stop).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(first) = stops.first_mut() {
            first.0 *= self.amount(1.0) as f32;
        }
        stops
    }

    pub(crate) fn gradient_mask(&mut self) -> GradientMask {
        GradientMask::new(self.gradient(), self.rect()).with_mode(self.mask_mode())
    }

    fn mask_mode(&mut self) -> MaskMode {
        self.pick(&[MaskMode::Alpha, MaskMode::Luminance])
    }

    pub(crate) fn tag(&mut self) -> Option<u64> {
        self.pick(&[None, Some(0), Some(7), Some(u64::MAX)])
    }

    fn point(&mut self) -> Point {
        Point::new(self.number(16.0), self.number(16.0))
    }

    pub(crate) fn shape(&mut self) -> RoundedRect {
        match self.u8(..3) {
            0 => self.rect().into(),
            1 => RoundedRect::new(self.rect(), self.amount(12.0)),
            _ => {
                let radii = [(); 4].map(|()| Size::new(self.amount(30.0), self.amount(30.0)));
                RoundedRect::with_radii(self.rect(), radii)
            }
        }
    }

    pub(crate) fn clip(&mut self) -> Option<Clip> {
        Some(if self.one_in(4) {
            Clip::Path(self.path(40.0)?, self.fill_rule())
        } else {
            self.shape().into()
        })
    }

    pub(crate) fn filter(&mut self) -> Filter {
        let amounts = [
            Filter::Brightness,
            Filter::Contrast,
            Filter::HueRotate,
            Filter::Invert,
            Filter::Saturate,
        ];
        match self.u8(..6) {
            0 | 1 => Filter::Blur(self.amount(6.0)),
            2 | 3 => Filter::drop_shadow(
                Vector::new(self.number(9.0), self.number(9.0)),
                self.amount(6.0),
                self.color(),
            ),
            4 => Filter::Matrix(ColorMatrix::from_rows(
                [(); 20].map(|()| self.number(1.0) as f32),
            )),
            _ => self.pick(&amounts)(self.amount(2.0) as f32),
        }
    }

    fn fill_rule(&mut self) -> FillRule {
        self.pick(&[FillRule::NonZero, FillRule::EvenOdd])
    }
}
