//! Random layers, about the origin.
//!
//! Nothing here multiplies a rounding error by much: colour filters have a gain near 1, and the
//! blend modes that divide mix only plain colours. Otherwise one step of 255 could grow without
//! bound, and no limit would hold.

use std::sync::LazyLock;

use fastrand::Rng;
use plyfold::euclid::Angle;
use plyfold::{
    BlendMode, BorderSide, BorderStyle, BoxContent, BoxShadow, Brush, Circle, Clip, Color,
    ColorMatrix, Content, Dashes, FillRule, Filter, Glyph, Gradient, GradientExtend, GradientMask,
    ImageContent, Layer, LayerId, LineCap, LineJoin, Mask, MaskMode, Path, PathContent, Point,
    RasterScale, Rect, RoundedRect, Sampling, Shader, ShaderContent, SharedTree, Size, Stroke,
    TextContent, Transform, TreeContent, Vector, rect,
};

use super::assets::Assets;
use super::font;

pub(super) const DIVIDING: [BlendMode; 6] = {
    use BlendMode::{Color, ColorBurn, ColorDodge, Hue, Luminosity, Saturation};
    [ColorDodge, ColorBurn, Hue, Saturation, Color, Luminosity]
};

pub(super) fn pick<T: Clone>(random: &mut Rng, choices: impl AsRef<[T]>) -> T {
    choices.as_ref()[random.usize(..choices.as_ref().len())].clone()
}

/// Makes and edits the layers of one tree.
pub(super) struct Maker {
    pub(super) random: Rng,
    pub(super) assets: Assets,
    pub(super) embeddable: Option<SharedTree>,
    pub(super) has_shaders: bool,
    /// The layers that edits choose from. Some may be gone.
    pub(super) editable: Vec<LayerId>,
}

/// Values.
impl Maker {
    pub(super) fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.f64()
    }

    /// Mostly a whole number, as the fast paths want.
    pub(super) fn length(&mut self, low: f64, high: f64) -> f64 {
        let length = self.between(low, high);
        if self.one_in(3) {
            length
        } else {
            length.round()
        }
    }

    pub(super) fn color(&mut self) -> Color {
        Color::hex(self.random.u32(..)).with_alpha(pick(&mut self.random, [255, 255, 255, 192, 90]))
    }

    pub(super) fn rect(&mut self) -> Rect {
        rect(
            self.length(-50.0, 0.0),
            self.length(-40.0, 0.0),
            self.length(20.0, 100.0),
            self.length(20.0, 80.0),
        )
    }

    /// Its points are within `reach` of the origin.
    fn path(&mut self, reach: f64) -> Path {
        let mut data = String::new();
        for (verb, numbers) in [("M", 2), ("L", 2), ("Q", 4), ("L", 2), ("C", 6), ("Z", 0)]
            .into_iter()
            .take(self.random.usize(3..=6))
        {
            data += verb;
            data.extend((0..numbers).map(|_| format!(" {}", self.length(-reach, reach))));
        }
        Path::from_svg(&data).unwrap()
    }

    fn fill_rule(&mut self) -> FillRule {
        pick(&mut self.random, [FillRule::NonZero, FillRule::EvenOdd])
    }

    pub(super) fn transform(&mut self) -> Transform {
        let shape = match self.random.u32(..14) {
            0 => Transform::scale(
                pick(&mut self.random, [-1.0, 0.5, 1.25, 2.0]),
                pick(&mut self.random, [1.0, 0.75, 1.5]),
            ),
            1 => Transform::rotate_degrees(pick(&mut self.random, [90.0, 180.0, 270.0])),
            2 => Transform::rotate_degrees(self.between(0.0, 360.0)),
            3 => Transform::from_affine([
                1.1,
                self.between(-0.4, 0.4),
                self.between(-0.4, 0.4),
                0.9,
                0.0,
                0.0,
            ]),
            4 => self
                .tilt()
                .then(Transform::perspective(self.between(150.0, 500.0))),
            _ => Transform::IDENTITY,
        };
        shape.then(Transform::translate(
            self.length(-40.0, 40.0),
            self.length(-30.0, 30.0),
        ))
    }

    pub(super) fn tilt(&mut self) -> Transform {
        let turn = self.between(-55.0, 55.0) + pick(&mut self.random, [0.0, 0.0, 180.0]);
        Transform::rotate_x_degrees(self.between(-50.0, 50.0))
            .then(Transform::rotate_y_degrees(turn))
    }

    pub(super) fn scroll(&mut self) -> Vector {
        Vector::new(self.length(-12.0, 12.0), self.length(-12.0, 12.0))
    }

    pub(super) fn raster_scale(&mut self) -> RasterScale {
        let fixed = RasterScale::Fixed(pick(&mut self.random, [0.5, 1.0, 1.0, 1.3, 2.0]));
        pick(&mut self.random, [fixed, fixed, fixed, RasterScale::Auto])
    }

    pub(super) fn opacity(&mut self) -> f32 {
        pick(&mut self.random, [0.0, 0.3, 0.5, 0.5, 0.8, 0.8, 0.99, 1.0])
    }

    pub(super) fn clip(&mut self) -> Clip {
        if self.one_in(6) {
            Clip::Path(self.path(55.0), self.fill_rule())
        } else {
            self.shape().into()
        }
    }

    fn shape(&mut self) -> RoundedRect {
        match self.random.u32(..5) {
            0 => RoundedRect::with_radii(
                self.rect(),
                [(); 4].map(|()| Size::new(self.length(0.0, 40.0), self.length(0.0, 30.0))),
            ),
            1 | 2 => RoundedRect::new(self.rect(), self.length(2.0, 20.0)),
            _ => self.rect().into(),
        }
    }

    pub(super) fn masks(&mut self) -> Vec<Mask> {
        (0..self.random.u32(1..=2))
            .map(|_| {
                Mask::new(
                    pick(&mut self.random, self.assets.masks),
                    self.rect().inflate(15.0, 15.0),
                )
                .with_mode(self.mask_mode())
            })
            .collect()
    }

    pub(super) fn gradient_masks(&mut self) -> Vec<GradientMask> {
        (0..pick(&mut self.random, [1, 1, 2]))
            .map(|_| {
                GradientMask::new(self.gradient(), self.rect().inflate(15.0, 15.0))
                    .with_mode(self.mask_mode())
            })
            .collect()
    }

    fn mask_mode(&mut self) -> MaskMode {
        pick(
            &mut self.random,
            [MaskMode::Alpha, MaskMode::Alpha, MaskMode::Luminance],
        )
    }

    pub(super) fn blend(&mut self) -> BlendMode {
        let modes: Vec<_> = BlendMode::NAMED
            .iter()
            .map(|&(_, mode)| mode)
            .filter(|mode| !DIVIDING.contains(mode))
            .collect();
        pick(&mut self.random, modes)
    }

    pub(super) fn shadow(&mut self) -> Filter {
        let offset = Vector::new(self.length(-8.0, 8.0), self.length(-8.0, 8.0));
        Filter::drop_shadow(
            offset,
            pick(&mut self.random, [0.0, 1.5, 3.0, 6.0]),
            self.color(),
        )
    }

    pub(super) fn filters(&mut self) -> Vec<Filter> {
        (0..pick(&mut self.random, [1, 1, 2, 3]))
            .map(|_| self.filter())
            .collect()
    }

    fn filter(&mut self) -> Filter {
        let amount = self.random.f32();
        match self.random.u32(..13) {
            0..3 => Filter::Blur(pick(&mut self.random, [0.0, 0.8, 2.0, 4.5, 11.0])),
            3..5 => self.shadow(),
            5 => Filter::Brightness(0.4 + 0.8 * amount),
            6 => Filter::Contrast(0.4 + 0.8 * amount),
            7 => Filter::Grayscale(amount),
            8 => Filter::HueRotate(60.0 * amount - 30.0),
            9 => Filter::Invert(amount),
            10 => Filter::Saturate(1.2 * amount),
            11 => Filter::Sepia(amount),
            _ => Filter::Matrix(swizzle(0.5 + amount / 2.0, 0.0)),
        }
    }

    pub(super) fn content(&mut self) -> Content {
        match (self.random.u32(..20), self.embeddable.clone()) {
            (0, Some(tree)) => TreeContent::new(tree, self.rect()).into(),
            (1 | 2, _) => self.drawing(55.0).into(),
            (3..9, _) => self.image().into(),
            (9, _) if self.has_shaders => shader(self.color(), self.rect()).into(),
            (10..14, _) => self.styled_box().into(),
            (14..17, _) => self.text().into(),
            _ => Content::Color(self.color(), self.rect()),
        }
    }

    pub(super) fn drawing(&mut self, reach: f64) -> PathContent {
        let mut content = PathContent::new(self.path(reach)).with_fill_rule(self.fill_rule());
        content.stroke = self.random.bool().then(|| self.stroke(reach / 8.0));
        content.dashes = self.one_in(3).then(|| self.dashes());
        content.fill = (content.stroke.is_none() || self.random.bool()).then(|| self.color());
        content.fill_gradient = self.one_in(4).then(|| self.gradient());
        content.stroke_gradient = self.one_in(4).then(|| self.gradient());
        content
    }

    fn stroke(&mut self, widest: f64) -> Stroke {
        let caps = [LineCap::Butt, LineCap::Round, LineCap::Square];
        let joins = [LineJoin::Miter, LineJoin::Round, LineJoin::Bevel];
        Stroke::new(self.color(), self.length(1.0, widest))
            .with_cap(pick(&mut self.random, caps))
            .with_join(pick(&mut self.random, joins))
            .with_miter_limit(self.between(1.0, 6.0))
    }

    fn dashes(&mut self) -> Dashes {
        let lengths = [self.between(2.0, 20.0), self.between(4.0, 12.0)];
        Dashes::new(lengths).with_offset(self.between(-20.0, 20.0))
    }

    fn image(&mut self) -> ImageContent {
        let mut content = ImageContent::new(pick(&mut self.random, &self.assets.all), self.rect());
        content.sampling = pick(
            &mut self.random,
            [
                Sampling::Linear,
                Sampling::Linear,
                Sampling::Nearest,
                Sampling::Mipmap,
            ],
        );
        if content.image == self.assets.pictures[3] && self.random.bool() {
            // Texel for pixel, around the corner where four of its tiles meet.
            content.rect = rect(-254.0, -254.0, 530.0, 280.0);
        } else if self.one_in(4) {
            content.tile = Some(Size::new(self.length(15.0, 50.0), self.length(15.0, 50.0)));
        } else if self.one_in(4) {
            content.slice = Some([(); 4].map(|()| self.length(0.0, 9.0) as f32));
        }
        if content.image != self.assets.pictures[2] && self.one_in(4) {
            content.source = Some(rect(
                self.random.u8(..6).into(),
                self.random.u8(..4).into(),
                13.0,
                8.0,
            ));
        }
        if self.one_in(5) {
            content.tint = self.color();
        }
        content
    }

    pub(super) fn layer(&mut self, has_children: bool) -> Layer {
        let content = if has_children && self.random.bool() {
            Content::None
        } else {
            self.content()
        };
        let mut layer = Layer::new(content).with_transform(self.transform());
        layer.backface_visible = !self.one_in(6);
        layer.preserve_3d = self.one_in(10);
        layer.clip = self.one_in(4).then(|| self.clip());
        layer.snap = self.one_in(6);
        if self.one_in(6) {
            layer.scroll = self.scroll();
        }
        if self.one_in(12) {
            layer.raster_scale = self.raster_scale();
        }
        layer.tag = self.tag();
        layer.hit_testable = !self.one_in(12);
        if self.one_in(4) {
            layer.opacity = self.opacity();
        }
        match self.random.u32(..20) {
            0 | 1 => layer.masks = self.masks(),
            2 | 3 => layer.blend = self.blend(),
            4..7 => layer.filters = self.filters(),
            7 => (layer.clip, layer.backdrop_filters) = (Some(self.clip()), self.filters()),
            8 => layer.gradient_masks = self.gradient_masks(),
            _ => {}
        }
        layer
    }

    pub(super) fn tag(&mut self) -> Option<u64> {
        self.one_in(3).then(|| self.random.u64(..))
    }
}

/// Gradients, boxes and text.
impl Maker {
    fn point(&mut self) -> Point {
        Point::new(self.length(-40.0, 40.0), self.length(-30.0, 30.0))
    }

    pub(super) fn brush(&mut self) -> Brush {
        if self.one_in(3) {
            self.gradient().into()
        } else {
            self.color().into()
        }
    }

    fn gradient(&mut self) -> Gradient {
        let (stops, start) = (self.stops(), self.point());
        let gradient = match self.random.u32(..7) {
            0 => Gradient::linear(
                start,
                start + Vector::new(0.0, self.length(20.0, 70.0)),
                stops,
            ),
            1 | 2 => Gradient::linear(start, start + self.step(20.0, 80.0), stops),
            3 => {
                let radii = Size::new(self.length(20.0, 60.0), self.length(20.0, 60.0));
                Gradient::radial(start, radii, stops)
            }
            4 => {
                let from = Circle::new(start, self.length(0.0, 15.0));
                let to = Circle::new(start + self.step(0.0, 60.0), self.length(30.0, 60.0));
                let [from, to] = pick(&mut self.random, [[from, to], [to, from]]);
                Gradient::two_circles(from, to, stops)
            }
            _ => Gradient::conic(start, self.length(-360.0, 360.0), stops),
        };
        let extends = [
            GradientExtend::Pad,
            GradientExtend::Repeat,
            GradientExtend::Reflect,
        ];
        let gradient = gradient.with_extend(pick(&mut self.random, extends));
        if self.one_in(5) {
            gradient.with_transform(Transform::from_affine([1.2, 0.3, -0.4, 0.8, 3.0, -2.0]))
        } else {
            gradient
        }
    }

    /// In any direction.
    fn step(&mut self, shortest: f64, longest: f64) -> Vector {
        let direction = Angle::degrees(self.between(0.0, 360.0));
        Vector::from_angle_and_length(direction, self.between(shortest, longest))
    }

    /// Some share an offset, and so make a hard edge.
    fn stops(&mut self) -> Vec<(f32, Color)> {
        let count = pick(&mut self.random, [1, 2, 2, 3, 4, 7]);
        let mut offsets: Vec<_> = (0..count).map(|_| self.random.u8(..=8)).collect();
        offsets.sort_unstable();
        let stop = |eighths| (f32::from(eighths) / 8.0, self.color());
        offsets.into_iter().map(stop).collect()
    }

    fn styled_box(&mut self) -> BoxContent {
        let mut content = BoxContent::new(self.shape(), self.brush());
        if self.one_in(8) {
            content.fill = Color::TRANSPARENT.into();
        }
        content.border = self.border();
        let shadows = pick(&mut self.random, [0, 0, 1, 1, 3]);
        content.shadows = (0..shadows).map(|_| self.box_shadow()).collect();
        content
    }

    pub(super) fn border(&mut self) -> [BorderSide; 4] {
        match self.random.u32(..3) {
            0 => Default::default(),
            1 => [self.border_side(); 4],
            _ => [(); 4].map(|()| self.border_side()),
        }
    }

    fn border_side(&mut self) -> BorderSide {
        use BorderStyle::{Dashed, Dotted, Solid};
        let width = pick(&mut self.random, [0.0, 0.6, 1.0, 2.0, 3.5, 6.0, 14.0]);
        let style = pick(&mut self.random, [Solid, Solid, Dashed, Dotted]);
        BorderSide::new(width, self.color()).with_style(style)
    }

    pub(super) fn box_shadow(&mut self) -> BoxShadow {
        let offset = Vector::new(self.length(-8.0, 8.0), self.length(-8.0, 8.0));
        let sigma = pick(&mut self.random, [0.0, 0.4, 1.5, 3.0, 9.0]);
        BoxShadow::new(offset, sigma, self.color())
            .with_spread(pick(&mut self.random, [0.0, 0.0, -12.0, -2.5, 1.0, 6.0]))
            .with_inset(self.one_in(3))
    }

    fn text(&mut self) -> TextContent {
        let size = pick(&mut self.random, [9.0, 11.0, 14.0, 21.5, 40.0, 70.0, 300.0]);
        let (brush, glyphs) = (self.brush(), self.glyphs(size));
        TextContent::new(self.assets.font.clone(), size, brush, glyphs)
            .with_origin(self.point() - Vector::new(30.0, -size / 3.0))
            .with_hinting(self.one_in(3))
            .with_subpixel(self.one_in(4))
    }

    /// Lines of up to 12. Now and then there are more than one phrase holds.
    pub(super) fn glyphs(&mut self, size: f64) -> Vec<Glyph> {
        let count = if self.one_in(10) {
            300
        } else {
            self.random.u32(..20)
        };
        let glyph = |index: u32| {
            let [column, line] = [index % 12, index / 12].map(f64::from);
            let (x, y) = (column * font::ADVANCE * size, line * 1.2 * size);
            Glyph::new(self.random.u32(..=font::MISSING), x as f32, y as f32)
        };
        (0..count).map(glyph).collect()
    }
}

/// A smooth pattern in this colour, from one of two shaders. All trees share those, since each new
/// one compiles its own pipelines.
fn shader(color: Color, bounds: Rect) -> ShaderContent {
    static SHADERS: LazyLock<[Shader; 2]> = LazyLock::new(|| {
        [
            "saturate(0.5 + at.x / 100.0)",
            "saturate(length(at) / 60.0)",
        ]
        .map(|brightness| {
            Shader::new(format!(
                "fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f {{
                    return vec4(parameters[0].rgb * {brightness}, parameters[0].a);
                }}"
            ))
        })
    });
    let shader = SHADERS[usize::from(color.r % 2)].clone();
    ShaderContent::new(shader, bounds)
        .with_parameters([color.premultiplied().into(); 4])
        .with_opaque(color.is_opaque())
}

/// Turns red, green and blue into each other, and maps alpha.
pub(super) fn swizzle(alpha_gain: f32, alpha_offset: f32) -> ColorMatrix {
    let mut rows = [0.0; 20];
    (rows[1], rows[7], rows[10], rows[18], rows[19]) = (1.0, 1.0, 1.0, alpha_gain, alpha_offset);
    ColorMatrix::from_rows(rows)
}
