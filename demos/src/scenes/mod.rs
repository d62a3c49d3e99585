//! The scenes, and their catalogue.

mod cards;
mod chart;
mod churn;
mod desktop;
mod gallery;
mod mail;
mod page;
mod sprites;
mod video;

use plyfold::{Color, LayerId};

use crate::art::white;
use crate::demo::{Layout, Scene};
use crate::{Canvas, Entry, Face, Result, Style};

/// Every demo. The first is the one that opens when none is named.
pub static CATALOG: &[Entry] = &[
    Entry {
        name: "desktop",
        about: "Windows with shadows and frosted glass",
        controls: "Drag a window, scroll the pictures, click the dock",
        stretches: &[],
        moves_by_itself: true,
        layout: Layout::Fluid,
        scene: start::<desktop::Desktop>,
    },
    Entry {
        name: "page",
        about: "A scrolling page of subpixel text",
        controls: "Scroll, or drag",
        stretches: &[],
        moves_by_itself: false,
        layout: Layout::Fluid,
        scene: start::<page::Page>,
    },
    Entry {
        name: "sprites",
        about: "A storm of sprites, each of which moves in every frame",
        controls: "+ and - change their number; drag to steer",
        stretches: &[],
        moves_by_itself: false,
        layout: Layout::Stage,
        scene: start::<sprites::Sprites>,
    },
    Entry {
        name: "cards",
        about: "Cards that intersect in 3D",
        controls: "Drag to turn, scroll to zoom",
        stretches: &[],
        moves_by_itself: false,
        layout: Layout::Stage,
        scene: start::<cards::Cards>,
    },
    Entry {
        name: "video",
        about: "YCbCr video, scaled, filtered and under glass",
        controls: "Scroll to seek",
        stretches: &[],
        moves_by_itself: false,
        layout: Layout::Stage,
        scene: start::<video::Video>,
    },
    Entry {
        name: "gallery",
        about: "Blend modes, masks, paths, filters, gradients and boxes",
        controls: "Scroll to wind the animation",
        stretches: &[],
        moves_by_itself: false,
        layout: Layout::Stage,
        scene: start::<gallery::Gallery>,
    },
    Entry {
        name: "churn",
        about: "Images of many sizes that come and go, to stress the atlas",
        controls: "+ and - change the speed",
        stretches: &[],
        moves_by_itself: false,
        layout: Layout::Stage,
        scene: start::<churn::Churn>,
    },
    Entry {
        name: "mail",
        about: "A mail client of boxes, gradients and text, with a list of thousands of messages",
        controls: "Click, scroll and fling; + and - choose a message",
        stretches: &[],
        moves_by_itself: true,
        layout: Layout::Fluid,
        scene: start::<mail::Mail>,
    },
    Entry {
        name: "chart",
        about: "A chart of 100 series of 1,000 points, and 20,000 markers",
        controls: "Drag to pan, scroll to zoom",
        stretches: chart::STRETCHES,
        moves_by_itself: false,
        layout: Layout::Stage,
        scene: start::<chart::Chart>,
    },
];

fn start<S: Scene + Default + 'static>() -> Box<dyn Scene> {
    Box::new(S::default())
}

/// Replaces the children of `parent` with a title and a line under it.
fn caption(canvas: &mut Canvas, parent: LayerId, title: &str, detail: &str) -> Result {
    canvas.clear(parent)?;
    canvas.text(
        parent,
        40.0,
        60.0,
        Style::new(Face::Bold, 28.0, Color::WHITE),
        title,
    )?;
    canvas
        .text(
            parent,
            41.0,
            86.0,
            Style::new(Face::Sans, 15.0, white(170)),
            detail,
        )
        .map(drop)
}
