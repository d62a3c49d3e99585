//! A tile for each blend mode, and for kinds of mask, path and filter.

use std::f64::consts::TAU;

use plyfold::{
    BlendMode, Clip, Color, FillRule, Filter, Layer, LayerId, Mask, Path, PathContent, Point, Rect,
    RoundedRect, Stroke, Transform, Vector,
};

use super::caption;
use crate::art::{accent, centered, paint, polygon, ramp, star, studio, white};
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
        let title = canvas.group(stage, 0.0, 24.0)?;
        caption(
            canvas,
            title,
            "Gallery",
            "The blend modes of CSS, then masks, paths and filters",
        )?;
        self.blend_modes(canvas, stage)?;
        self.masks(canvas, stage)?;
        self.paths(canvas, stage)?;
        self.filters(canvas, stage)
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
        let slot = canvas.group(stage, 100.0 + 135.0 * column, 212.0 + 176.0 * row)?;
        canvas.text(
            slot,
            0.0,
            83.0,
            Style::new(Face::Sans, 14.0, white(210)).centered(),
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
        let backdrop = canvas.tree.add_image(paint(120, 120, |u, v| {
            let stripe = if ((u + v) * 5.0).fract() < 0.5 {
                0.0
            } else {
                0.12
            };
            ramp(&[0x1a2a6c, 0x2f80c8, 0xe86a92, 0xffd88a], 0.88 * v + stripe)
        })?);
        let of_css = BlendMode::NAMED.iter();
        for &(name, mode) in of_css.take_while(|(_, mode)| *mode != BlendMode::Clear) {
            let tile = self.tile(canvas, stage, name)?;
            canvas.add(tile, Layer::image(backdrop, TILE))?;
            let discs = self.spin(canvas, tile, Layer::group().with_blend(mode))?;
            for (third, color) in [(0.0, 0xff7a45), (1.0, 0x35d6a0), (2.0, 0x8f6bff)] {
                let (sin, cos) = (TAU * third / 3.0).sin_cos();
                canvas.disc(discs, Point::new(sin, -cos) * 26.0, 27.0, Color::hex(color))?;
            }
        }
        Ok(())
    }

    fn masks(&mut self, canvas: &mut Canvas, stage: LayerId) -> Result {
        type Coverage = fn(f64, f64) -> f64;
        let coverages: [(&str, Coverage); 2] = [
            ("soft mask", |u, v| (0.5 - (u - 0.5).hypot(v - 0.5)) * 5.0),
            ("halftone mask", |u, v| {
                let dot = ((u * 10.0).fract() - 0.5).hypot((v * 10.0).fract() - 0.5);
                (0.85 - 1.1 * (u - 0.5).hypot(v - 0.5) - dot) * 12.0
            }),
        ];
        for (mood, (name, coverage)) in (1..).zip(coverages) {
            let tile = self.tile(canvas, stage, name)?;
            let mask = canvas.tree.add_image(paint(160, 160, |u, v| {
                white((255.0 * coverage(u, v)) as u8)
            })?);
            let masked = canvas.add(tile, Layer::group().with_mask(Mask::new(mask, TILE)))?;
            canvas.landscape(masked, TILE, mood)?;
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
}
