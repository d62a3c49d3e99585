//! Cards in one 3D context, which cut through each other.

use plyfold::{Color, Layer, LayerId, Point, RoundedRect, Transform, Vector};

use super::caption;
use crate::art::{ACCENTS, centered, diagonal, glow, studio, white};
use crate::demo::{Gesture, Scene};
use crate::{Canvas, Face, Result, Style};

const ICONS: [char; 14] = [
    '🌙', '🚀', '🌿', '🎵', '💎', '🌍', '🔥', '🐙', '🍀', '🎲', '🌈', '🔔', '🍒', '🐳',
];
const INK: Color = Color::hex(0x1c1840);
const ORBIT: f64 = 430.0;

#[derive(Default)]
pub(super) struct Cards {
    world: Option<LayerId>,
    /// Three that cross in the middle.
    planes: Vec<LayerId>,
    ring: Vec<LayerId>,
    /// Degrees about the y and x axes.
    turned: Vector,
    distance: f64,
}

impl Scene for Cards {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        studio(canvas, &[0x2c3566, 0x151a38, 0x090b1a])?;
        let stage = canvas.stage()?;
        let floor = centered(1100.0, 150.0).translate(Vector::new(640.0, 650.0));
        canvas.plate(stage, floor, glow(floor, Color::rgba(0, 0, 8, 200)))?;
        let world = canvas.add(
            stage,
            Layer::group().with_name("world").with_preserve_3d(true),
        )?;

        self.planes.clear();
        for mood in 0..3 {
            let area = centered(400.0, 330.0);
            let plane = canvas.add(world, Layer::group())?;
            canvas.rounded_box(plane, area.inflate(5.0, 5.0), 20.0, Color::WHITE)?;
            canvas.landscape(plane, RoundedRect::new(area, 15.0), mood)?;
            self.planes.push(plane);
        }

        self.ring.clear();
        for (index, icon) in ICONS.into_iter().enumerate() {
            let stops = [ACCENTS[index % 7], ACCENTS[(index + 1) % 7]];
            let face = centered(112.0, 152.0);
            let card = canvas.add(world, Layer::group())?;
            canvas.plate(card, RoundedRect::new(face, 12.0), diagonal(face, &stops))?;
            canvas.disc(card, Point::zero(), 40.0, white(70))?;
            canvas.icon(
                card,
                Point::zero(),
                Style::new(Face::Emoji, 46.0, INK),
                icon,
            )?;
            canvas.text(
                card,
                -46.0,
                -54.0,
                Style::new(Face::Mono, 16.0, INK),
                &(index + 1).to_string(),
            )?;
            self.ring.push(card);
        }
        self.world = Some(world);
        let title = canvas.group(canvas.base(), 0.0, 0.0)?;
        caption(
            canvas,
            title,
            "Plane splitting",
            "Drag to turn, scroll to zoom",
        )
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let Some(world) = self.world else {
            return Ok(());
        };
        let camera = Transform::rotate_y_degrees(self.turned.x)
            .then(Transform::rotate_x_degrees(-22.0 - self.turned.y))
            .then(Transform::translate_3d(0.0, 0.0, -self.distance))
            .then(Transform::perspective(1500.0))
            .then(Transform::translate(640.0, 330.0));
        canvas.tree.set_transform(world, camera)?;
        for (index, &plane) in (0..).zip(&self.planes) {
            let lean =
                Transform::rotate_x_degrees(14.0 * (0.7 * time + 2.0 * f64::from(index)).sin());
            let turn = Transform::rotate_y_degrees(25.0 + 60.0 * f64::from(index) - 14.0 * time);
            canvas.tree.set_transform(plane, lean.then(turn))?;
        }
        for (index, &card) in (0..).zip(&self.ring) {
            let angle = 360.0 * f64::from(index) / ICONS.len() as f64 + 9.0 * time;
            let bob = 16.0 * (2.0 * angle.to_radians() + time).sin();
            let place = Transform::translate_3d(0.0, 50.0 + bob, ORBIT)
                .then(Transform::rotate_y_degrees(angle));
            canvas.tree.set_transform(card, place)?;
        }
        Ok(())
    }

    fn react(&mut self, gesture: Gesture) {
        match gesture {
            Gesture::Drag { from, to } => self.turned += (to - from) * 0.3,
            Gesture::Scroll(distance) => {
                self.distance = (self.distance + distance).clamp(-1200.0, 3000.0)
            }
            _ => {}
        }
    }
}
