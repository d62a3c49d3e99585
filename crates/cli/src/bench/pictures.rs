//! Whether a combination draws what the baseline draws.

use std::fmt;

use plyfold::Options;

/// How far a channel may differ between pictures that were drawn with these options.
pub(super) fn tolerance(a: &Options, b: &Options) -> u8 {
    let mut of_views = Options::SWITCHES
        .iter()
        .filter(|switch| switch.decides_views);
    if of_views.all(|switch| a.get(switch.name) == b.get(switch.name)) {
        1
    } else {
        2
    }
}

/// The index of the first pixel that differs most, and by how much; `None` if the pictures are the
/// same.
pub(super) fn largest_difference(a: &[u8], b: &[u8]) -> Option<(usize, u8)> {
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

/// The place where a combination is furthest from the baseline.
pub(super) struct Difference {
    /// Out of 255.
    pub(super) by: u8,
    pub(super) frame: usize,
    pub(super) pixel: [usize; 2],
    /// The name of the foremost layer there that has one.
    pub(super) layer: Option<String>,
}

pub(super) struct Verdict {
    pub(super) tolerance: u8,
    pub(super) largest: Option<Difference>,
}

impl Verdict {
    pub(super) fn difference(&self) -> u8 {
        self.largest.as_ref().map_or(0, |largest| largest.by)
    }

    pub(super) fn agrees(&self) -> bool {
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
            let mut options = Options::default();
            options.set(name, value).unwrap();
            tolerance(&Options::default(), &options)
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
