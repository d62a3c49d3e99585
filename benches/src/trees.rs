//! Scenes of the corpus that play in a loop, at the size that the benchmarks use.

use anyhow::{Context, Result};
use plyfold::{PixelSize, Tree};
use plyfold_lab::{Generated, Generator, Script, Setup};

/// The output that every tree is laid out for.
pub const OUTPUT: PixelSize = PixelSize::new(1920, 1080);

/// A tree that changes from frame to frame.
pub struct Animated {
    /// The layers.
    pub tree: Tree,
    script: Script,
    frame: usize,
}

/// How the layers of [`Animated::crowd`] hang together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    /// All are children of the root.
    Wide,
    /// Each is the child of the one before, in chains as long as a scene file allows.
    Deep,
}

/// Where the layers of [`Animated::crowd`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// Opaque, in the cells of a grid that fills the output.
    Apart,
    /// Translucent, 100 pixels a side, and anywhere.
    Overlapping,
}

/// Every kind of crowd, with its name.
pub const CROWDS: [(&str, Nesting, Spacing); 4] = [
    ("wide, apart", Nesting::Wide, Spacing::Apart),
    ("wide, overlapping", Nesting::Wide, Spacing::Overlapping),
    ("deep, apart", Nesting::Deep, Spacing::Apart),
    ("deep, overlapping", Nesting::Deep, Spacing::Overlapping),
];

impl Animated {
    /// Colours and icons, which all show and are all moved in every frame.
    pub fn crowd(layers: usize, nesting: Nesting, spacing: Spacing) -> Result<Self> {
        let name = match (nesting, spacing) {
            (Nesting::Wide, Spacing::Apart) => "grid",
            (Nesting::Wide, Spacing::Overlapping) => "swarm",
            (Nesting::Deep, Spacing::Apart) => "nested-grid",
            (Nesting::Deep, Spacing::Overlapping) => "nested-swarm",
        };
        Self::of_corpus(name, layers)
    }

    /// A list that scrolls, of which 30 rows show.
    pub fn list(rows: usize) -> Result<Self> {
        Self::of_corpus("list", rows)
    }

    /// Opaque windows with 100 icons each, which hide much of one another. The foremost is dragged.
    pub fn windows(count: usize) -> Result<Self> {
        Self::of_corpus("windows", count)
    }

    fn of_corpus(name: &str, count: usize) -> Result<Self> {
        let generator = Generator::find(name).context("no such scene")?;
        let setup = Setup::default().with_size(OUTPUT).with_count(count);
        let Generated { tree, script, .. } = generator.generate(setup)?;
        Ok(Self {
            tree,
            script,
            frame: 0,
        })
    }

    /// Makes the edits of the next frame. These scenes only move layers, so they can start over at
    /// any time.
    pub fn advance(&mut self) -> Result<()> {
        self.frame = (self.frame + 1) % Generator::LAST_FRAME;
        Ok(self.script.play(&mut self.tree, self.frame)?)
    }
}

#[cfg(test)]
mod tests {
    use plyfold::Forest;
    use plyfold_cull::Culler;

    use super::*;

    #[test]
    fn every_layer_of_a_crowd_shows_and_moves() {
        for (name, nesting, spacing) in CROWDS {
            let mut crowd = Animated::crowd(500, nesting, spacing).unwrap();
            let before = crowd.tree.revision();
            crowd.advance().unwrap();
            assert_eq!(
                crowd.tree.changes_since(before).unwrap().len(),
                500,
                "{name}"
            );
            let mut options = plyfold_cull::CullOptions::default();
            options.runs = false;
            assert_eq!(
                Culler::new(options)
                    .cull(&Forest::new(&crowd.tree), OUTPUT)
                    .layers_visited,
                500,
                "{name}"
            );
        }
    }
}
