//! Small layers that each have an animation of their own.

use anyhow::Result;
use fastrand::Rng;
use plyfold::animation::{Animation, Direction, Easing, TransformList, Value};
use plyfold::{Color, Layer, Tree, rect};

use crate::trees::OUTPUT;

/// What each layer of a [`swarm`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Movement {
    /// It goes to and fro between two places.
    Moves,
    /// It turns as it does so.
    MovesAndTurns,
    /// Its opacity changes.
    Fades,
}

impl Movement {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Moves, Self::MovesAndTurns, Self::Fades];

    /// Its name in a table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Moves => "moves",
            Self::MovesAndTurns => "moves and turns",
            Self::Fades => "fades",
        }
    }
}

/// Translucent squares all over the output, each with its own keyframes and duration. They ease in
/// and out, and never stop.
pub fn swarm(layers: usize, movement: Movement) -> Result<Tree> {
    let (mut tree, mut random) = (Tree::new(), Rng::with_seed(1));
    for _ in 0..layers {
        let [from, to] = [(); 2].map(|()| place(&mut random, movement));
        let color = Color::hex(random.u32(..1 << 24)).with_alpha(200);
        let layer = Layer::color(color, rect(0.0, 0.0, 6.0, 6.0));
        let layer = tree.insert(tree.root(), layer.with_transform(from.to_transform()))?;
        let values = match movement {
            Movement::Fades => [0.2, 1.0].map(Value::Opacity),
            _ => [from, to].map(Value::Transform),
        };
        let keyframes = [0.0, 1.0].into_iter().zip(values);
        let animation = Animation::keyframes(keyframes, 2.0 + 3.0 * random.f64())
            .with_easing(Easing::EASE_IN_OUT)
            .with_iterations(f64::INFINITY)
            .with_direction(Direction::Alternate);
        tree.animate(layer, animation)?;
    }
    Ok(tree)
}

fn place(random: &mut Rng, movement: Movement) -> TransformList {
    let [x, y] = [OUTPUT.width, OUTPUT.height].map(|side| f64::from(random.u32(10..side - 10)));
    let moved = TransformList::new().translate(x, y);
    match movement {
        Movement::MovesAndTurns => moved.rotate(360.0 * random.f64()),
        _ => moved,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layer_of_a_swarm_changes_in_every_frame() {
        for movement in Movement::ALL {
            let mut tree = swarm(500, movement).unwrap();
            tree.set_time(0.0).unwrap();
            let before = tree.revision();
            tree.set_time(0.5).unwrap();
            assert_eq!(tree.changes_since(before).unwrap().len(), 500);
        }
    }
}
