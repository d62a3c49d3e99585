//! Whether a variant draws what the baseline draws.

use std::collections::BTreeMap;
use std::fmt;

use plyfold::{Compositor, Options, PixelPoint};

use super::variant::Variant;
use crate::subject::Subject;

/// Pictures are compared in frame 0, and at the end of each of this many parts of the scene.
const PARTS_COMPARED: usize = 4;

/// How far a channel may differ between the pictures of these variants. A view rounds once more, and
/// any experiment may change what goes through one. General pipelines round in their own way.
pub(super) fn tolerance(a: &Variant, b: &Variant) -> u8 {
    let has_experiment = a.experiment.is_some() || b.experiment.is_some();
    let of_views = Options::SWITCHES.iter().filter(|it| it.decides_views);
    let mut rounding = of_views.map(|it| it.name).chain(["compile-ahead"]);
    if has_experiment || rounding.any(|name| a.value_of(name) != b.value_of(name)) {
        2
    } else {
        1
    }
}

/// Keeps the first pictures that it sees of some frames, and holds later ones against them.
pub(super) struct Judge {
    /// Each frame that is compared, with the baseline's pixels once they were seen.
    expected: BTreeMap<usize, Option<Vec<u8>>>,
    largest: Option<Difference>,
}

impl Judge {
    pub(super) fn new(last_frame: usize) -> Self {
        let frames = (0..=PARTS_COMPARED).map(|part| last_frame * part / PARTS_COMPARED);
        Self {
            expected: frames.map(|frame| (frame, None)).collect(),
            largest: None,
        }
    }

    /// Looks at the frame that was just drawn.
    pub(super) fn look(
        &mut self,
        frame: usize,
        subject: &Subject,
        compositor: &mut Compositor,
    ) -> Result<(), plyfold::Error> {
        let Some(expected) = self.expected.get_mut(&frame) else {
            return Ok(());
        };
        let pixels = compositor.read_pixels()?;
        let expected = expected.get_or_insert_with(|| pixels.clone());
        if let Some((pixel, by)) = largest_difference(expected, &pixels)
            && self.largest.as_ref().is_none_or(|largest| by > largest.by)
        {
            let width = subject.size().width as usize;
            let pixel = [pixel % width, pixel / width];
            let layer = name_at(pixel, subject, compositor);
            self.largest = Some(Difference {
                by,
                frame,
                pixel,
                layer,
            });
        }
        Ok(())
    }

    /// The largest difference since the last call.
    pub(super) fn take_largest(&mut self) -> Option<Difference> {
        self.largest.take()
    }
}

/// The nearest name at or above the layers under a pixel, foremost first.
fn name_at(pixel: [usize; 2], subject: &Subject, compositor: &mut Compositor) -> Option<String> {
    let tree = subject.tree();
    let hits = compositor.hit_test(tree, PixelPoint::from(pixel.map(|at| at as f64 + 0.5)));
    let mut layers = hits
        .iter()
        .flat_map(|hit| std::iter::successors(Some(hit.layer), |&layer| tree.parent(layer)));
    layers.find_map(|layer| tree.layer(layer)?.name.clone())
}

/// The index of the first pixel that differs most, and by how much; `None` if the pictures are the
/// same.
fn largest_difference(a: &[u8], b: &[u8]) -> Option<(usize, u8)> {
    let differences = a
        .iter()
        .zip(b)
        .map(|(a, b)| a.abs_diff(*b))
        .enumerate()
        .filter(|&(_, by)| by > 0);
    differences
        .rev()
        .max_by_key(|&(_, by)| by)
        .map(|(byte, by)| (byte / 4, by))
}

/// The place where a variant is furthest from the baseline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// Out of 255.
    pub by: u8,
    /// The frame.
    pub frame: usize,
    /// From the left, and from the top.
    pub pixel: [usize; 2],
    /// The name of the foremost layer there that has one.
    pub layer: Option<String>,
}

/// How a variant's pictures compare with the baseline's, in five frames from the first to the last.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// How far a channel may be off, out of 255.
    pub tolerance: u8,
    /// There is none if the pictures are the same.
    pub largest: Option<Difference>,
}

impl Verdict {
    /// How far any channel is off, out of 255.
    pub fn difference(&self) -> u8 {
        self.largest.as_ref().map_or(0, |largest| largest.by)
    }

    /// Whether that is within the tolerance.
    pub fn agrees(&self) -> bool {
        self.difference() <= self.tolerance
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            by,
            frame,
            pixel: [x, y],
            layer,
        } = self;
        write!(f, "by {by}/255 at ({x}, {y}) in frame {frame}")?;
        layer
            .iter()
            .try_for_each(|name| write!(f, ", in layer \"{name}\""))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_switches_that_decide_about_views_widen_the_tolerance() {
        let with = |name, value| {
            let other = Variant::new("other").with_switch(name, value).unwrap();
            tolerance(&Variant::new("baseline"), &other)
        };
        assert_eq!(
            [
                with("occlusion", "off"),
                with("skip-views", "off"),
                with("view-cache", "off")
            ],
            [1, 2, 2]
        );
    }

    #[test]
    fn the_largest_difference_may_be_in_any_channel() {
        assert_eq!(
            largest_difference(&[9; 12], &[9, 8, 9, 9, 9, 9, 9, 12, 6, 9, 9, 9]),
            Some((1, 3))
        );
        assert_eq!(largest_difference(&[9; 8], &[9; 8]), None);
    }
}
