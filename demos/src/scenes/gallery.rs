//! A tile for each blend mode, and for kinds of mask, path, filter, gradient and box.

use std::f64::consts::TAU;

use plyfold::{
    BlendMode, BorderSide, BorderStyle, BoxContent, BoxShadow, Circle, Clip, Color, FillRule,
    Filter, Gradient, GradientExtend, GradientMask, Layer, LayerId, Mask, MaskMode, Path,
    PathContent, Point, Rect, RoundedRect, Stroke, Transform, Vector,
};

use super::caption;
use crate::art::{
    ACCENTS, accent, centered, diagonal, paint, polygon, star, stops, studio, vertical, white,
};
use crate::demo::{Gesture, Scene};
use crate::{Canvas, Face, Result, Style};

const COLUMNS: usize = 9;
const SIDE: f64 = 120.0;
const TILE: Rect = Rect::new(
    Point::new(-SIDE / 2.0, -SIDE / 2.0),
    Point::new(SIDE / 2.0, SIDE / 2.0),
);
const CARD: Color = Color::hex(0x262a45);

#[derive(Default)]
pub(super) struct Gallery {
    tiles: usize,
    spinning: Vec<LayerId>,
    wound: f64,
}

impl Scene for Gallery {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        (self.tiles, self.spinning) = (0, Vec::new());
        studio(canvas, &[0x1c1f36, 0x141628, 0x0c0d18])?;
        let stage = canvas.stage()?;
        let title = canvas.group(stage, 0.0, -6.0)?;
        caption(
            canvas,
            title,
            "Gallery",
            "The blend modes of CSS, then masks, paths, filters, gradients and boxes",
        )?;
        self.blend_modes(canvas, stage)?;
        self.masks(canvas, stage)?;
        self.paths(canvas, stage)?;
        self.filters(canvas, stage)?;
        self.gradients(canvas, stage)?;
        self.boxes(canvas, stage)
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let turn = Transform::rotate_degrees(20.0 * time + self.wound);
        self.spinning
            .iter()
            .try_for_each(|&layer| Ok(canvas.tree.set_transform(layer, turn)?))
    }

    fn react(&mut self, gesture: Gesture) {
        if let Gesture::Scroll(distance) = gesture {
            self.wound += distance / 4.0;
        }
    }
}

impl Gallery {
    /// Adds the next tile, whose origin is its middle.
    fn tile(&mut self, canvas: &mut Canvas, stage: LayerId, label: &str) -> Result<LayerId> {
        let (column, row) = ((self.tiles % COLUMNS) as f64, (self.tiles / COLUMNS) as f64);
        self.tiles += 1;
        let slot = canvas.group(stage, 100.0 + 135.0 * column, 162.0 + 152.0 * row)?;
        canvas.text(
            slot,
            0.0,
            78.0,
            Style::new(Face::Sans, 13.0, white(210)).centered(),
            label,
        )?;
        canvas.add(
            slot,
            Layer::color(CARD, TILE)
                .with_name(label)
                .with_clip(RoundedRect::new(TILE, 14.0)),
        )
    }

    fn spin(&mut self, canvas: &mut Canvas, parent: LayerId, layer: Layer) -> Result<LayerId> {
        canvas
            .add(parent, layer)
            .inspect(|&layer| self.spinning.push(layer))
    }

    fn blend_modes(&mut self, canvas: &mut Canvas, stage: LayerId) -> Result {
        let sky = vertical(TILE, &[0x1a2a6c, 0x2f80c8, 0xe86a92, 0xffc08c]);
        let edge = [(0.5, white(0)), (0.5, white(44))];
        let stripes = Gradient::linear(Point::zero(), Point::splat(12.0), edge)
            .with_extend(GradientExtend::Repeat);
        // Those of CSS come first.
        let last = BlendMode::NAMED
            .iter()
            .position(|&(_, mode)| mode == BlendMode::PlusLighter);
        for &(name, mode) in &BlendMode::NAMED[..=last.unwrap_or(0)] {
            let tile = self.tile(canvas, stage, name)?;
            canvas.plate(tile, TILE, sky.clone())?;
            canvas.plate(tile, TILE, stripes.clone())?;
            let discs = self.spin(canvas, tile, Layer::group().with_blend(mode))?;
            for (third, color) in [(0.0, 0xff7a45), (1.0, 0x35d6a0), (2.0, 0x8f6bff)] {
                let (sin, cos) = (TAU * third / 3.0).sin_cos();
                canvas.disc(discs, Point::new(sin, -cos) * 26.0, 27.0, Color::hex(color))?;
            }
        }
        Ok(())
    }

    fn masks(&mut self, canvas: &mut Canvas, stage: LayerId) -> Result {
        let fade = Gradient::radial(
            Point::zero(),
            TILE.size() / 2.0,
            [(0.6, white(255)), (1.0, white(0))],
        );
        let rays = Gradient::conic(
            Point::zero(),
            0.0,
            stops(&[0xffffff, 0, 0xffffff, 0, 0xffffff, 0, 0xffffff]),
        );
        let rays = GradientMask::new(rays, TILE).with_mode(MaskMode::Luminance);
        let halftone = canvas.tree.add_image(paint(160, 160, |u, v| {
            let dot = ((u * 10.0).fract() - 0.5).hypot((v * 10.0).fract() - 0.5);
            let coverage = (0.85 - 1.1 * (u - 0.5).hypot(v - 0.5) - dot) * 12.0;
            white((255.0 * coverage) as u8)
        })?);
        let masked = [
            (
                "gradient mask",
                Layer::group().with_gradient_mask(GradientMask::new(fade, TILE)),
            ),
            (
                "image mask",
                Layer::group().with_mask(Mask::new(halftone, TILE)),
            ),
            ("luminance mask", Layer::group().with_gradient_mask(rays)),
        ];
        for (mood, (name, layer)) in [1, 2, 0].into_iter().zip(masked) {
            let tile = self.tile(canvas, stage, name)?;
            let layer = canvas.add(tile, layer)?;
            canvas.landscape(layer, TILE, mood)?;
        }
        let tile = self.tile(canvas, stage, "path clip")?;
        let clip = Clip::Path(Path::from_svg(&star(12, 44.0, 55.0))?, FillRule::NonZero);
        let clipped = canvas.add(tile, Layer::group().with_clip(clip))?;
        canvas.landscape(clipped, TILE, 0).map(drop)
    }

    fn paths(&mut self, canvas: &mut Canvas, stage: LayerId) -> Result {
        let around = |count: u32, place: fn(f64) -> Point| {
            Path::from_svg(&polygon(
                (0..count).map(|step| place(TAU * f64::from(step) / f64::from(count))),
            ))
        };
        let knot = around(9, |angle| {
            Point::new((4.0 * angle).sin(), (4.0 * angle).cos()) * 52.0
        })?;
        let rose = around(240, |angle| {
            Point::new(
                32.0 * angle.cos() + 18.0 * (6.0 * angle).cos(),
                32.0 * angle.sin() - 18.0 * (6.0 * angle).sin(),
            )
        })?;
        let heart = Path::from_svg("M0 40 C-70 -8 -28 -62 0 -22 C28 -62 70 -8 0 40Z")?;
        for (name, content) in [
            (
                "even-odd fill",
                PathContent::new(knot)
                    .with_fill(accent(2))
                    .with_fill_rule(FillRule::EvenOdd),
            ),
            (
                "stroke",
                PathContent::new(rose).with_stroke(Stroke::new(accent(4), 2.5)),
            ),
            (
                "curves",
                PathContent::new(heart)
                    .with_fill(accent(0))
                    .with_stroke(Stroke::new(Color::WHITE, 3.0)),
            ),
        ] {
            let tile = self.tile(canvas, stage, name)?;
            self.spin(canvas, tile, Layer::new(content))?;
        }
        Ok(())
    }

    fn filters(&mut self, canvas: &mut Canvas, stage: LayerId) -> Result {
        for (name, filter) in [("blur", Filter::Blur(3.0)), ("sepia", Filter::Sepia(1.0))] {
            let tile = self.tile(canvas, stage, name)?;
            let filtered = canvas.add(tile, Layer::group().with_filter(filter))?;
            canvas.landscape(filtered, TILE.inflate(10.0, 10.0), 0)?;
        }
        let badge = PathContent::new(Path::from_svg(&star(5, 20.0, 44.0))?).with_fill(accent(2));

        let tile = self.tile(canvas, stage, "drop shadow")?;
        canvas.fill(tile, TILE, accent(5))?;
        let shadow = Filter::drop_shadow(Vector::new(3.0, 7.0), 4.0, Color::rgba(10, 10, 50, 200));
        let casting = canvas.add(tile, Layer::group().with_filter(shadow))?;
        self.spin(canvas, casting, Layer::new(badge.clone()))?;

        let tile = self.tile(canvas, stage, "backdrop blur")?;
        self.spin(canvas, tile, Layer::new(badge.with_fill(accent(3))))?;
        let pane = RoundedRect::new(centered(104.0, 52.0).translate(Vector::new(0.0, 26.0)), 9.0);
        let glass = Layer::color(white(40), pane.rect)
            .with_clip(pane)
            .with_backdrop_filter(Filter::Blur(5.0));
        canvas.add(tile, glass).map(drop)
    }

    fn gradients(&mut self, canvas: &mut Canvas, stage: LayerId) -> Result {
        let ball = RoundedRect::new(centered(96.0, 96.0), 48.0);
        let lit = Gradient::two_circles(
            Circle::new(Point::new(-18.0, -20.0), 2.0),
            Circle::new(Point::zero(), 48.0),
            stops(&[0xffffff, 0x3cc8f0, 0x2b3a9c]),
        );
        let hues = [&ACCENTS[..], &ACCENTS[..1]].concat();
        for (name, gradient) in [
            ("linear", vertical(ball.rect, &ACCENTS[..3])),
            ("two circles", lit),
            ("conic", Gradient::conic(Point::zero(), 0.0, stops(&hues))),
        ] {
            let tile = self.tile(canvas, stage, name)?;
            self.spin(canvas, tile, Layer::new(BoxContent::new(ball, gradient)))?;
        }

        let tile = self.tile(canvas, stage, "text")?;
        let mut letters = Style::new(Face::Bold, 60.0, Color::WHITE)
            .centered()
            .run(&["Aa"], 0.0);
        letters.brush = diagonal(centered(70.0, 50.0), &ACCENTS[3..]).into();
        let letters = letters.with_origin(Point::new(0.0, 22.0));
        self.spin(canvas, tile, Layer::new(letters)).map(drop)
    }

    fn boxes(&mut self, canvas: &mut Canvas, stage: LayerId) -> Result {
        let plain = BoxContent::new(
            RoundedRect::new(centered(72.0, 72.0), 18.0),
            Color::hex(0x3a4068),
        );
        let sides = [(4.0, 0), (8.0, 2), (12.0, 4), (8.0, 6)]
            .map(|(width, hue)| BorderSide::new(width, accent(hue)));
        let broken = [
            BorderStyle::Dashed,
            BorderStyle::Dotted,
            BorderStyle::Dashed,
            BorderStyle::Dotted,
        ]
        .map(|style| BorderSide::new(4.0, accent(3)).with_style(style));
        let [rose, blue] = [(-5.0, 0), (5.0, 4)]
            .map(|(offset, hue)| BoxShadow::new(Vector::splat(offset), 5.0, accent(hue)));
        let [inner_rose, inner_blue] = [rose, blue].map(|shadow| shadow.with_inset(true));
        for (name, content) in [
            ("borders", plain.clone().with_border_sides(sides)),
            ("dashes and dots", plain.clone().with_border_sides(broken)),
            (
                "box shadows",
                plain.clone().with_shadow(rose).with_shadow(blue),
            ),
            (
                "inset shadows",
                plain.with_shadow(inner_rose).with_shadow(inner_blue),
            ),
        ] {
            let tile = self.tile(canvas, stage, name)?;
            self.spin(canvas, tile, Layer::new(content))?;
        }
        Ok(())
    }
}
