//! Layers with any mix of properties.

use plyfold::{
    BlendMode, Clip, ColorMatrix, Content, FillRule, Filter, ImageContent, ImageId, Layer, Mask,
    Path, PathContent, RoundedRect, Sampling, SharedTree, Size, Stroke, TreeContent, Vector,
};

use crate::dice::Dice;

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
        match self.u8(..14) {
            0..4 => layer.transform = self.transform(),
            4 => layer.opacity = self.amount(1.0) as f32,
            5 | 6 => layer.clip = self.clip(),
            7 => layer.masks.push(Mask::new(stock.image, self.rect())),
            8 => layer.blend = self.pick(BlendMode::NAMED).1,
            9 | 10 => layer.filters.push(self.filter()),
            11 => {
                (layer.clip, layer.backdrop_filters) =
                    (self.clip(), vec![self.filter(), self.filter()])
            }
            _ => (layer.preserve_3d, layer.backface_visible) = (true, !self.one_in(4)),
        }
    }

    pub(crate) fn content(&mut self, stock: &Stock) -> Content {
        match self.u8(..11) {
            0 => Content::None,
            1..4 => Content::Color(self.color(), self.rect()),
            4..8 => {
                let mut content = ImageContent::new(stock.image, self.rect());
                content.source = self.perhaps(3, Self::rect);
                content.tile =
                    self.perhaps(3, |dice| Size::new(dice.amount(20.0), dice.amount(20.0)));
                content.sampling =
                    self.pick(&[Sampling::Linear, Sampling::Nearest, Sampling::Mipmap]);
                content.into()
            }
            8 | 9 => self.path().map_or(Content::None, |path| {
                let mut content = PathContent::new(path).with_fill_rule(self.fill_rule());
                content.fill = self.perhaps(2, Self::color);
                content.stroke =
                    self.perhaps(2, |dice| Stroke::new(dice.color(), dice.amount(6.0)));
                content.into()
            }),
            _ => TreeContent::new(stock.tree.clone(), self.rect()).into(),
        }
    }

    pub(crate) fn clip(&mut self) -> Option<Clip> {
        Some(match self.u8(..4) {
            0 => self.rect().into(),
            1 => RoundedRect::new(self.rect(), self.amount(12.0)).into(),
            2 => {
                let radii = [(); 4].map(|()| Size::new(self.amount(30.0), self.amount(30.0)));
                RoundedRect::with_radii(self.rect(), radii).into()
            }
            _ => Clip::Path(self.path()?, self.fill_rule()),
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

    /// None if it is refused.
    fn path(&mut self) -> Option<Path> {
        let mut data = String::new();
        for segment in 0..self.u8(..7) {
            let verbs = [
                ("M", 2),
                ("L", 2),
                ("l", 2),
                ("h", 1),
                ("Q", 4),
                ("C", 6),
                ("T", 2),
                ("A", 5),
                ("Z", 0),
            ];
            let (verb, count) = if segment == 0 {
                verbs[0]
            } else {
                self.pick(&verbs)
            };
            let mut numbers: Vec<_> = (0..count)
                .map(|_| format!("{:e}", self.number(40.0)))
                .collect();
            if verb == "A" {
                numbers.insert(3, format!("{} {}", self.u8(..2), self.u8(..2)));
            }
            data += &format!("{verb} {} ", numbers.join(" "));
        }
        Path::from_svg(&data).ok()
    }
}
