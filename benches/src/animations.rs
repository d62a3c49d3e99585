//! Small layers that each have an animation of their own.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::trees::OUTPUT;

/// How many a [`swarm`] has.
pub const LAYERS: usize = 10_000;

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

/// The text of a scene file: translucent squares all over the output, each with its own keyframes
/// and duration. They ease in and out, and never stop.
pub fn swarm(movement: Movement, later_frames: usize) -> String {
    let mut random = Rng::with_seed(1);
    let layers = Vec::from_iter((0..LAYERS).map(|_| square(&mut random, movement)));
    let scene = json!({
        "version": 1,
        "size": OUTPUT.to_array(),
        "layers": layers,
        "frames": vec![json!([]); later_frames],
    });
    scene.to_string()
}

fn square(random: &mut Rng, movement: Movement) -> Value {
    let [from, to] = [(); 2].map(|()| place(random, movement));
    let (property, keyframes) = match movement {
        Movement::Fades => ("opacity", json!([[0, 0.2], [1, 1]])),
        _ => ("transform", json!([[0, from], [1, to]])),
    };
    json!({
        "color": format!("#{:06x}c8", random.u32(..1 << 24)),
        "rect": [0, 0, 6, 6],
        "transform": from,
        "animations": [{
            "property": property,
            "keyframes": keyframes,
            "duration": 2.0 + 3.0 * random.f64(),
            "easing": "ease-in-out",
            "iterations": "infinite",
            "direction": "alternate",
        }],
    })
}

fn place(random: &mut Rng, movement: Movement) -> String {
    let [x, y] = OUTPUT.to_array().map(|side| random.u32(10..side - 10));
    let moved = format!("translate({x}px, {y}px)");
    match movement {
        Movement::MovesAndTurns => format!("{moved} rotate({}deg)", random.u32(..360)),
        _ => moved,
    }
}

#[cfg(test)]
mod tests {
    use plyfold_scene::Scene;

    use super::*;

    #[test]
    fn every_layer_of_a_swarm_changes_in_every_frame() {
        for movement in Movement::ALL {
            let mut scene = Scene::parse(swarm(movement, 9).as_bytes(), "swarm.json").unwrap();
            scene.seek(8).unwrap();
            let before = scene.tree().revision();
            scene.seek(9).unwrap();
            assert_eq!(scene.tree().changes_since(before).unwrap().len(), LAYERS);
        }
    }
}
