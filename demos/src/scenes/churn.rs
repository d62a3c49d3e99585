//! Belts of badges. Each is a new image, which is released when it leaves, under a pictogram.

use std::collections::VecDeque;

use plyfold::{Color, LayerId, RoundedRect, Transform, rect};

use super::caption;
use crate::art::{ACCENTS, paint, pick, ramp, studio};
use crate::demo::{Gesture, Scene};
use crate::pictograms::pictograms;
use crate::{Canvas, Face, Result, Style};

const HEIGHTS: [f64; 8] = [32.0, 72.0, 48.0, 112.0, 40.0, 88.0, 56.0, 64.0];
const GAP: f64 = 10.0;
const TOP: f64 = 116.0;
/// Logical pixels a second, at the middle level.
const SPEED: f64 = 140.0;

struct Belt {
    layer: LayerId,
    height: f64,
    /// How fast it runs beside the others.
    pace: f64,
    /// Each badge and its right edge, from left to right.
    badges: VecDeque<(LayerId, f64)>,
    gone: Gone,
}

/// What has left a belt. With this a new canvas gets the same badges.
#[derive(Clone, Copy)]
struct Gone {
    count: u64,
    /// Where the badge after them starts.
    end: f64,
}

impl Belt {
    fn made(&self) -> u64 {
        self.gone.count + self.badges.len() as u64
    }
}

#[derive(Default)]
pub(super) struct Churn {
    belts: Vec<Belt>,
    caption: Option<LayerId>,
    icons: Vec<char>,
    /// The speed doubles with each level.
    level: i32,
    travelled: f64,
    time: f64,
}

impl Scene for Churn {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        studio(canvas, &[0x16283c, 0x0e1828, 0x080c16])?;
        self.icons = pictograms().filter(|&icon| Face::Emoji.has(icon)).collect();
        let before = std::mem::take(&mut self.belts);
        let mut y = TOP;
        for (index, height) in HEIGHTS.into_iter().cycle().enumerate() {
            if y + height > canvas.size().height {
                break;
            }
            let row = canvas.group(canvas.base(), 0.0, y)?;
            let (layer, pace) = (
                canvas.group(row, 0.0, 0.0)?,
                0.6 + 0.2 * (index * 3 % 5) as f64,
            );
            let gone = before.get(index).map_or(
                Gone {
                    count: 0,
                    end: self.travelled * pace,
                },
                |belt| belt.gone,
            );
            self.belts.push(Belt {
                layer,
                height,
                pace,
                badges: VecDeque::new(),
                gone,
            });
            y += height + GAP;
        }
        self.caption = Some(canvas.group(canvas.base(), 0.0, 0.0)?);
        Ok(())
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        self.travelled +=
            (time - std::mem::replace(&mut self.time, time)) * SPEED * 2_f64.powi(self.level);
        let mut has_new = false;
        for (row, belt) in (0..).zip(&mut self.belts) {
            let left = self.travelled * belt.pace;
            let mut next = belt
                .badges
                .back()
                .map_or(belt.gone.end, |&(_, right)| right + GAP);
            while next < left + canvas.size().width {
                let seed = row << 32 | belt.made();
                let (badge, width) = badge(canvas, belt, next, &self.icons, seed)?;
                belt.badges.push_back((badge, next + width));
                (next, has_new) = (next + width + GAP, true);
            }
            while let Some((badge, right)) =
                belt.badges.pop_front_if(|&mut (_, right)| right < left)
            {
                canvas.tree.remove(badge)?;
                belt.gone = Gone {
                    count: belt.gone.count + 1,
                    end: right + GAP,
                };
            }
            canvas
                .tree
                .set_transform(belt.layer, Transform::translate(-left, 0.0))?;
        }
        let Some(title) = self.caption.filter(|_| has_new) else {
            return Ok(());
        };
        let made: u64 = self.belts.iter().map(Belt::made).sum();
        let live: usize = self.belts.iter().map(|belt| belt.badges.len()).sum();
        let detail = format!("{made} images made, {live} alive; + and - change the speed");
        caption(canvas, title, "Atlas churn", &detail)
    }

    fn react(&mut self, gesture: Gesture) {
        if let Gesture::Count(step) = gesture {
            self.level = (self.level + step).clamp(-2, 6);
        }
    }
}

/// Adds a badge at `x`, and returns its width too.
fn badge(
    canvas: &mut Canvas,
    belt: &Belt,
    x: f64,
    icons: &[char],
    seed: u64,
) -> Result<(LayerId, f64)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (width, height, scale) = (
        (belt.height * (1.0 + random.f64().powi(2))).round(),
        belt.height,
        canvas.scale(),
    );
    let (hue, radius) = (
        0.36 - 0.42 * (x / 420.0 + height / 200.0).cos() + 0.12 * random.f64(),
        0.22 * height,
    );
    let [columns, rows] = [width, height].map(|side| (side * scale).round().max(1.0));
    let source = random.f64();
    let ripples = paint(columns as u32, rows as u32, |u, v| {
        let distance = ((u - source) * width / height).hypot(v);
        ramp(
            &ACCENTS,
            hue + 0.1 * (u + v) + 0.018 * (22.0 * distance).sin(),
        )
    })?;
    let (image, area) = (
        canvas.tree.add_image(ripples),
        rect(0.0, 0.0, width, height),
    );
    let badge = canvas.group(belt.layer, x, 0.0)?;
    canvas.rounded_image(badge, image, RoundedRect::new(area, radius))?;
    canvas.tree.release_image(image)?;
    let style = Style::new(Face::Emoji, 0.58 * height, Color::hex(0x141a30));
    canvas.icon(
        badge,
        area.center(),
        style,
        icons[pick(&mut random, 0..icons.len())],
    )?;
    Ok((badge, width))
}
