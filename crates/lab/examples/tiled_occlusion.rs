//! A study: what does it cost to remember hidden pixels in tiles, in place of an exact region?

mod publish;

use std::collections::HashSet;

use plyfold::policy::{ExactRegion, OpenRegion};
use plyfold::{Experiment, PixelRect, rect};
use plyfold_lab::{Metric, Setup, Study, Subject, Variant};

/// A tile is closed when one occluder covers all of it that is in the view.
#[derive(Default)]
struct Tiles {
    side: i32,
    view: PixelRect,
    /// The top left corner of each closed tile.
    closed: HashSet<(i32, i32)>,
}

impl Tiles {
    /// The corner of each tile that `area` touches, and that tile's pixels in the view.
    fn touching(&self, area: PixelRect) -> impl Iterator<Item = ((i32, i32), PixelRect)> + use<> {
        let Self { side, view, .. } = *self;
        let area = area.intersection(&view).unwrap_or_default();
        let corners = move |min: i32, max| (min - min.rem_euclid(side)..max).step_by(side as usize);
        corners(area.min.y, area.max.y).flat_map(move |y| {
            let pixels = move |x| rect(x, y, side, side).intersection_unchecked(&view);
            corners(area.min.x, area.max.x).map(move |x| ((x, y), pixels(x)))
        })
    }
}

impl OpenRegion for Tiles {
    fn reset(&mut self, pixels: &[PixelRect]) {
        self.view = pixels
            .iter()
            .fold(PixelRect::zero(), |all, rect| all.union(rect));
        self.closed.clear();
    }

    fn close(&mut self, occluder: PixelRect) {
        for (corner, pixels) in self.touching(occluder) {
            if occluder.contains_box(&pixels) {
                self.closed.insert(corner);
            }
        }
    }

    fn reopen(&mut self, pixels: PixelRect) {
        for (corner, _) in self.touching(pixels) {
            self.closed.remove(&corner);
        }
    }

    fn find_open(&mut self, area: PixelRect, open: &mut Vec<PixelRect>) {
        for (corner, pixels) in self.touching(area) {
            match open.last_mut() {
                _ if self.closed.contains(&corner) => {}
                // Neighbours in a row make one rectangle.
                Some(run) if (run.max.x, run.min.y) == pixels.min.to_tuple() => {
                    run.max = pixels.max
                }
                _ => open.push(pixels),
            }
        }
    }
}

fn tiles(side: i32) -> Variant {
    let experiment = Experiment::default().with_open_region(move || Tiles {
        side,
        ..Tiles::default()
    });
    Variant::new(format!("tiles of {side}")).with_experiment(experiment)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The baseline goes through the hook too, so that every variant pays for that.
    let exact = Experiment::default().with_open_region(ExactRegion::default);
    let variants = [
        Variant::new("exact").with_experiment(exact),
        tiles(16),
        tiles(64),
    ];
    let subjects = Subject::gather(["windows", "occluders", "desktop"], Setup::default())?;
    let metrics = [
        Metric::PIXELS_SHADED,
        Metric::ITEMS,
        Metric::DRAW_CALLS,
        Metric::CPU_MS,
    ];
    publish::run(Study::new(variants, subjects).with_metrics(metrics))
}
