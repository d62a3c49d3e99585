//! The corpus: seeded generators of everyday and hard scenes.
//!
//! A generator fills a `Stage`, and ends with the script of its later frames. It takes every random
//! choice from the stage's dice, and uses only arithmetic that IEEE 754 defines to the last bit, so
//! the same setup gives the same scene everywhere. To change one is to change published figures.

mod charts;
mod crowds;
mod dice;
mod effects;
mod interfaces;
mod parts;
mod photos;
mod scrolling;
mod space;
#[cfg(test)]
mod tests;

use plyfold::{PixelSize, Tree};

use self::crowds::{Nesting, Spacing};
use self::dice::Dice;
use self::parts::Stage;
use crate::error::{Error, Result};
use crate::generated::Generated;
use crate::setup::Setup;

/// A part of the corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// What interfaces do all day.
    Everyday,
    /// What strains one mechanism of a compositor.
    Hard,
}

impl Group {
    /// What stands for all its scenes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Everyday => "everyday",
            Self::Hard => "hard",
        }
    }
}

/// A scene of the [`CORPUS`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Generator {
    /// What the command line calls it.
    pub name: &'static str,
    /// What happens in it.
    pub about: &'static str,
    /// Where it belongs.
    pub group: Group,
    /// How many of its [`things`](Self::things) it usually has.
    pub count: usize,
    /// What it counts, in the plural.
    pub things: &'static str,
    /// The largest count that it takes.
    pub most: usize,
    build: fn(Stage) -> Result<Generated>,
}

impl Generator {
    /// The output, unless a [`Setup`] gives another.
    pub const USUAL_SIZE: PixelSize = PixelSize::new(1280, 720);
    /// The seed, unless a [`Setup`] gives another.
    pub const USUAL_SEED: u64 = 1;
    /// Every scene has this many frames after frame 0.
    pub const LAST_FRAME: usize = 60;

    /// The one with this name.
    pub fn find(name: &str) -> Option<&'static Self> {
        CORPUS.iter().find(|generator| generator.name == name)
    }

    /// Its tree and its script. [`Subject`](crate::Subject) plays them.
    pub fn generate(&self, setup: Setup) -> Result<Generated> {
        let count = setup.count.unwrap_or(self.count);
        if !(1..=self.most).contains(&count) {
            return Err(Error::Count {
                name: self.name,
                things: self.things,
                count,
                most: self.most,
            });
        }
        let size = setup.size.unwrap_or(Self::USUAL_SIZE);
        (self.build)(Stage {
            tree: Tree::new(),
            dice: Dice::new(setup.seed.unwrap_or(Self::USUAL_SEED)),
            size: size.max(PixelSize::splat(1)).to_f64().cast_unit(),
            count,
        })
    }
}

/// Every generator. No demo has the name of one.
pub static CORPUS: &[Generator] = &[
    Generator {
        name: "list",
        about: "A long list of icons and bars scrolls by whole pixels",
        group: Group::Everyday,
        count: 5000,
        things: "rows",
        most: 300_000,
        build: scrolling::list,
    },
    Generator {
        name: "virtual-list",
        about: "A list of text scrolls, and a new row replaces each that leaves",
        group: Group::Everyday,
        count: 14,
        things: "pixels a frame",
        most: 2000,
        build: scrolling::virtual_list,
    },
    Generator {
        name: "article",
        about: "Snapped text scrolls by parts of a pixel, at a scale factor of 1.25",
        group: Group::Everyday,
        count: 500,
        things: "lines",
        most: 50_000,
        build: scrolling::article,
    },
    Generator {
        name: "rounded-panel",
        about: "A busy page scrolls under a rounded clip, while a caret in it blinks",
        group: Group::Everyday,
        count: 2000,
        things: "layers",
        most: 500_000,
        build: scrolling::rounded_panel,
    },
    Generator {
        name: "glass-bar",
        about: "A busy page scrolls under a frosted bar",
        group: Group::Everyday,
        count: 2000,
        things: "layers",
        most: 500_000,
        build: scrolling::glass_bar,
    },
    Generator {
        name: "typing",
        about: "Text is typed into a dialog with a shadow, over a frosted page",
        group: Group::Everyday,
        count: 1000,
        things: "layers",
        most: 500_000,
        build: interfaces::typing,
    },
    Generator {
        name: "windows",
        about: "The foremost of many opaque windows is dragged",
        group: Group::Everyday,
        count: 30,
        things: "windows",
        most: 5000,
        build: interfaces::windows,
    },
    Generator {
        name: "buttons",
        about: "Buttons with gradients, borders, shadows and labels glide",
        group: Group::Everyday,
        count: 400,
        things: "buttons",
        most: 100_000,
        build: interfaces::buttons,
    },
    Generator {
        name: "popup",
        about: "A heavy popup with a shadow grows, rests and fades",
        group: Group::Everyday,
        count: 500,
        things: "layers",
        most: 500_000,
        build: interfaces::popup,
    },
    Generator {
        name: "photo-grid",
        about: "An album of photos scrolls to its end and back",
        group: Group::Everyday,
        count: 160,
        things: "photos",
        most: 4000,
        build: photos::grid,
    },
    Generator {
        name: "covers",
        about: "Covers flip past in perspective",
        group: Group::Everyday,
        count: 24,
        things: "covers",
        most: 4000,
        build: space::covers,
    },
    Generator {
        name: "line-chart",
        about: "A cursor moves over a still chart",
        group: Group::Everyday,
        count: 20,
        things: "series",
        most: 10_000,
        build: charts::lines,
    },
    Generator {
        name: "grid",
        about: "Small layers lie side by side, and each one moves",
        group: Group::Hard,
        count: 10_000,
        things: "layers",
        most: 1_000_000,
        build: |stage| crowds::crowd(stage, Nesting::Wide, Spacing::Apart),
    },
    Generator {
        name: "swarm",
        about: "Translucent layers lie deep over each other, and each one moves",
        group: Group::Hard,
        count: 1000,
        things: "layers",
        most: 1_000_000,
        build: |stage| crowds::crowd(stage, Nesting::Wide, Spacing::Overlapping),
    },
    Generator {
        name: "nested-grid",
        about: "As `grid`, but each layer is the child of the one before",
        group: Group::Hard,
        count: 2000,
        things: "layers",
        most: 1_000_000,
        build: |stage| crowds::crowd(stage, Nesting::Deep, Spacing::Apart),
    },
    Generator {
        name: "nested-swarm",
        about: "As `swarm`, but each layer is the child of the one before",
        group: Group::Hard,
        count: 1000,
        things: "layers",
        most: 1_000_000,
        build: |stage| crowds::crowd(stage, Nesting::Deep, Spacing::Overlapping),
    },
    Generator {
        name: "occluders",
        about: "Opaque rectangles of many sizes drift, and hide most of each other",
        group: Group::Hard,
        count: 1000,
        things: "layers",
        most: 1_000_000,
        build: crowds::occluders,
    },
    Generator {
        name: "lights",
        about: "Small lights blink all over a busy page",
        group: Group::Hard,
        count: 80,
        things: "lights",
        most: 100_000,
        build: crowds::lights,
    },
    Generator {
        name: "panels",
        about: "Six heavy panels move, and change inside at rates from never to always",
        group: Group::Hard,
        count: 600,
        things: "layers in each",
        most: 100_000,
        build: effects::panels,
    },
    Generator {
        name: "blurred-group",
        about: "A heavy, blurred group glides by parts of a pixel",
        group: Group::Hard,
        count: 1000,
        things: "layers",
        most: 500_000,
        build: effects::blurred_group,
    },
    Generator {
        name: "shadowed-cards",
        about: "Equal translucent cards with drop shadows glide by parts of a pixel",
        group: Group::Hard,
        count: 100,
        things: "cards",
        most: 10_000,
        build: effects::shadowed_cards,
    },
    Generator {
        name: "glass-rows",
        about: "A caret blinks over the first of many frosted rows that touch",
        group: Group::Hard,
        count: 12,
        things: "rows",
        most: 1000,
        build: effects::glass_rows,
    },
    Generator {
        name: "bubbles",
        about: "A chart of bubbles that multiply pans",
        group: Group::Hard,
        count: 400,
        things: "bubbles",
        most: 100_000,
        build: effects::bubbles,
    },
    Generator {
        name: "overlays",
        about: "The lowest of a stack of `overlay` layers moves",
        group: Group::Hard,
        count: 12,
        things: "layers",
        most: 1000,
        build: effects::overlays,
    },
    Generator {
        name: "slideshow",
        about: "Pages of photos come round in a loop",
        group: Group::Hard,
        count: 96,
        things: "photos",
        most: 4000,
        build: photos::slideshow,
    },
    Generator {
        name: "photo-wall",
        about: "A wall shows photos at random, and a few of them far more often",
        group: Group::Hard,
        count: 256,
        things: "photos",
        most: 4000,
        build: photos::wall,
    },
    Generator {
        name: "cloud",
        about: "A cloud of small planes, some of which cross, turns in 3D",
        group: Group::Hard,
        count: 400,
        things: "planes",
        most: 100_000,
        build: space::cloud,
    },
    Generator {
        name: "area-chart",
        about: "One noisy signal, filled down to its axis, is stretched",
        group: Group::Hard,
        count: 2000,
        things: "points",
        most: 200_000,
        build: charts::area,
    },
    Generator {
        name: "scatter",
        about: "A scatter plot of one marker zooms",
        group: Group::Hard,
        count: 5000,
        things: "markers",
        most: 500_000,
        build: charts::scatter,
    },
];
