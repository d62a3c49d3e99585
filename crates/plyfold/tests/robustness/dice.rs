//! Seeded values: mostly ordinary, so that layers show and meet, and now and then at or past an
//! extreme.

use std::ops::{Deref, DerefMut};

use plyfold::euclid::{Box2D, Size2D, point2};
use plyfold::{Color, MAX_MAGNITUDE, Path, TexelRect, Transform};

/// What a tree takes, but arithmetic may not: around the ends of `f32`, `i32` and `f64`.
const EXTREME: &[f64] = &[
    0.0,
    5e-324,
    1e-300,
    1e-40,
    1e-15,
    1e-6,
    3e3,
    7e4,
    16_777_217.0,
    2_147_483_647.0,
    4.3e9,
    1e12,
    MAX_MAGNITUDE,
];
const REFUSED: &[f64] = &[f64::NAN, f64::INFINITY, 1e30, f64::MAX];

pub(crate) struct Dice {
    rng: fastrand::Rng,
    /// One number in this many is odd. Seeds differ in it, as one extreme can hide the layer that
    /// has another.
    rarity: u32,
}

impl Deref for Dice {
    type Target = fastrand::Rng;

    fn deref(&self) -> &Self::Target {
        &self.rng
    }
}

impl DerefMut for Dice {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.rng
    }
}

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            rng: fastrand::Rng::with_seed(seed),
            rarity: [4, 8, 20][seed as usize % 3],
        }
    }

    pub(crate) fn one_in(&mut self, chances: u32) -> bool {
        self.u32(..chances) == 0
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.usize(..choices.len())].clone()
    }

    pub(crate) fn perhaps<T>(
        &mut self,
        chances: u32,
        make: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.one_in(chances).then(|| make(self))
    }

    /// Most often from 0 to `usual`, and seldom negative.
    pub(crate) fn amount(&mut self, usual: f64) -> f64 {
        if !self.one_in(self.rarity) {
            let amount = self.f64() * usual;
            return if usual > 8.0 && self.bool() {
                amount.round()
            } else {
                amount
            };
        }
        let odd = if self.one_in(12) { REFUSED } else { EXTREME };
        self.pick(odd) * if self.one_in(20) { -1.0 } else { 1.0 }
    }

    /// Most often from `-usual` to `usual`.
    pub(crate) fn number(&mut self, usual: f64) -> f64 {
        self.amount(usual) * self.pick(&[1.0, -1.0])
    }

    pub(crate) fn integer(&mut self) -> i32 {
        if self.one_in(self.rarity) {
            self.pick(&[i32::MIN, -1, 1 << 20, i32::MAX])
        } else {
            self.i32(0..8)
        }
    }

    /// Empty, ordinary, a long strip, or past every limit.
    pub(crate) fn size<Space>(&mut self, usual: u32) -> Size2D<u32, Space> {
        if self.one_in(self.rarity * 2) {
            let odd = [
                (0, 0),
                (0, 5),
                (5, 0),
                (1, 1),
                (5000, 1),
                (2, 20_000),
                (1 << 21, 1),
                (u32::MAX, u32::MAX),
            ];
            return self.pick(&odd).into();
        }
        Size2D::new(self.u32(1..=usual), self.u32(1..=usual))
    }

    pub(crate) fn rect<Space>(&mut self) -> Box2D<f64, Space> {
        let min = point2(self.number(16.0), self.number(16.0));
        // Measured from the origin, a far corner leaves the other one in view.
        let from = if self.bool() { min } else { point2(16.0, 16.0) };
        Box2D::new(
            min,
            from + Size2D::new(self.amount(48.0), self.amount(48.0)),
        )
    }

    pub(crate) fn texels(&mut self) -> TexelRect {
        TexelRect::new(
            point2(self.integer() / 2, self.integer() / 2),
            point2(self.integer(), self.integer()),
        )
    }

    pub(crate) fn color(&mut self) -> Color {
        Color::hex(self.u32(..1 << 24)).with_alpha(self.pick(&[255, 255, 255, 128, 1, 0]))
    }

    pub(crate) fn bytes(&mut self, length: usize) -> Vec<u8> {
        let mut bytes = vec![self.pick(&[0, 255]); length];
        if !self.one_in(3) {
            self.fill(&mut bytes);
        }
        bytes
    }

    pub(crate) fn transform(&mut self) -> Transform {
        let angle = if self.bool() {
            self.pick(&[90.0, 180.0, 89.999_999])
        } else {
            self.number(180.0)
        };
        match self.u8(..8) {
            0 => Transform::translate_3d(self.number(20.0), self.number(20.0), self.number(20.0)),
            1 => Transform::scale(self.amount(3.0), self.amount(3.0)),
            2 => {
                let scale = self.amount(3.0);
                Transform::scale(scale, scale)
            }
            3 => Transform::rotate_degrees(angle),
            4 => Transform::rotate_y_degrees(angle).then(Transform::perspective(self.amount(60.0))),
            5 => Transform::rotate_x_degrees(angle).then(self.transform()),
            6 => Transform::from_affine([(); 6].map(|()| self.number(2.0))),
            _ => {
                let mut columns = Transform::IDENTITY.matrix().to_cols_array();
                (0..3).for_each(|_| columns[self.usize(..16)] = self.number(1.0));
                Transform::from_columns(columns)
            }
        }
    }

    /// None if it is refused.
    pub(crate) fn path(&mut self, usual: f64) -> Option<Path> {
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
                .map(|_| format!("{:e}", self.number(usual)))
                .collect();
            if verb == "A" {
                numbers.insert(3, format!("{} {}", self.u8(..2), self.u8(..2)));
            }
            data += &format!("{verb} {} ", numbers.join(" "));
        }
        Path::from_svg(&data).ok()
    }
}
