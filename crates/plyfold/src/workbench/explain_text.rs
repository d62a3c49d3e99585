//! An [`Explanation`] as text for a terminal.
//!
//! Each list is written by one rule. A summary makes one line of the entries that are alike, puts
//! the weightiest lines first, and stops after a few. The full text has every entry, in order.

use std::cmp::Reverse;
use std::fmt::{self, Formatter};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::explanation::{ExplainedDraw, ExplainedPass, ExplainedView, Explanation, LayerCost};
use crate::Report;

/// How many lines a summary has of each list.
const MOST_LINES: usize = 10;

/// `{}` gives a summary, which leads with what costs most. `{:#}` lists everything.
///
/// Names are quoted and escaped, so that none can break a line or steer a terminal.
impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Report {
            damaged_pixels,
            pixels_shaded,
            items,
            ..
        } = self.report;
        if damaged_pixels == 0 {
            return writeln!(f, "Nothing that shows has changed, so nothing is drawn.");
        }
        writeln!(
            f,
            "Damaged pixels: {damaged_pixels}. Shaded: {pixels_shaded}. Items: {items}."
        )?;
        self.write_costs(f)?;
        self.write_passes(f)?;
        self.write_draws(f)?;
        self.write_views(f)?;
        self.write_direct(f)?;
        self.write_culled(f)?;
        self.write_advice(f)
    }
}

impl Explanation {
    fn write_costs(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shading = self.costs.iter().filter(|cost| cost.pixels > 0);
        let count = shading.clone().count();
        writeln!(f, "\nLayers that shade pixels: {count}")?;
        writeln!(f, "      pixels   share   items  with children  layer")?;
        let key = |_, cost: &LayerCost| (cost.pixels, cost.items, cost.subtree_pixels);
        let lines = Lines::of(f, shading, key, |cost| cost.pixels);
        lines.write(f, |f, line| {
            let (cost, count) = (line.first, line.count as u64);
            let (pixels, items) = (line.weight, count * cost.items);
            let share = 100.0 * pixels as f64 / self.report.pixels_shaded as f64;
            let (subtree, layers) = (count * cost.subtree_pixels, line.named(&cost.layer));
            write!(
                f,
                "{pixels:>10} {share:>6.1}% {items:>7} {subtree:>14}  {layers}"
            )?;
            if count > 1 {
                write!(f, ", {} pixels each", cost.pixels)?;
            }
            Ok(())
        })
    }

    fn write_passes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nRender passes: {}", self.passes.len())?;
        let lines = Lines::of(f, &self.passes, |place, _| place, |pass| pass.pixels);
        lines.write(f, |f, line| {
            let ExplainedPass {
                target,
                purpose,
                pixels,
                largest_layer,
                ..
            } = line.first;
            write!(f, "{}. Into {target}", line.place + 1)?;
            if purpose != target {
                write!(f, ", for {purpose}")?;
            }
            write!(f, ": {pixels} pixels")?;
            if *pixels > 0 {
                write!(f, ", most for {largest_layer:?}")?;
            }
            Ok(())
        })
    }

    fn write_draws(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nDraw calls: {}", self.draws.len())?;
        let are_few = self.draws.len() <= MOST_LINES;
        let key = |place, draw: &ExplainedDraw| (are_few.then_some(place), draw.reason, draw.blend);
        let lines = Lines::of(f, &self.draws, key, |draw| draw.pixels);
        lines.write(f, |f, line| {
            let ExplainedDraw {
                target,
                blend,
                instances,
                features,
                layer,
                reason,
                ..
            } = line.first;
            let (number, pixels) = (line.place + 1, line.weight);
            if line.count > 1 {
                let more = line.count - 1;
                write!(f, "{number}. From {layer:?} on, and {more} more: {reason}")?;
                return write!(f, "\n     pixels: {pixels}; blend: {blend}");
            }
            let shader = if features.is_empty() {
                "colour".to_owned()
            } else {
                features.join(", ")
            };
            writeln!(f, "{number}. Into {target}, from {layer:?} on: {reason}")?;
            write!(
                f,
                "     pixels: {pixels}; quads: {instances}; blend: {blend}; shader: {shader}"
            )
        })?;
        Lines::of(f, &self.cleared, |_, _| (), |_| 1).write(f, |f, line| {
            write!(f, "None for {}: the clear draws it", line.named(line.first))
        })
    }

    fn write_views(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nViews: {}", self.views.len())?;
        let key = |_, view: &ExplainedView| (view.reason, view.kept);
        let lines = Lines::of(f, &self.views, key, |view| view.pixels);
        lines.write(f, |f, line| {
            let view = line.first;
            write!(f, "{}, ", line.named(&view.layer))?;
            if line.count == 1 {
                write!(f, "{} × {}, ", view.size[0], view.size[1])?;
            }
            if view.kept {
                write!(f, "kept: {}", view.reason)
            } else {
                write!(f, "{} pixels shaded: {}", line.weight, view.reason)
            }
        })
    }

    fn write_direct(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let lines = Lines::of(f, &self.direct, |_, direct| direct.reason, |_| 1);
        lines.write(f, |f, line| {
            let layers = line.named(&line.first.layer);
            write!(f, "None for {layers}: {}", line.first.reason)
        })
    }

    fn write_culled(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nCulled layers: {}", self.culled.len())?;
        let lines = Lines::of(f, &self.culled, |_, it| (it.content_only, it.why()), |_| 1);
        lines.write(f, |f, line| {
            let culled = line.first;
            if culled.content_only {
                write!(f, "the content of ")?;
            }
            write!(f, "{}: {}", line.named(&culled.layer), culled.why())
        })
    }

    fn write_advice(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.want_mipmaps.is_empty() {
            writeln!(f, "\nImages that skip texels: {}", self.want_mipmaps.len())?;
        }
        Lines::of(f, &self.want_mipmaps, |_, _| (), |_| 1).write(f, |f, line| {
            write!(
                f,
                "{}: it shows at less than half its size, so `mipmap` sampling would be smoother, and cheaper to move",
                line.named(line.first)
            )
        })
    }
}

/// Entries of a list that are alike.
struct Line<'a, T> {
    first: &'a T,
    /// Of the first, in the list.
    place: usize,
    count: usize,
    /// Of all together.
    weight: u64,
}

impl<T> Line<'_, T> {
    fn named(&self, first: &str) -> String {
        match self.count - 1 {
            0 => format!("{first:?}"),
            more => format!("{first:?} and {more} more"),
        }
    }
}

struct Lines<'a, T> {
    shown: Vec<Line<'a, T>>,
    /// How many entries are in none of those.
    left_out: usize,
}

impl<'a, T> Lines<'a, T> {
    /// Entries are alike if they have the same `key`, which is given their place too.
    fn of<Key: Eq + Hash>(
        f: &Formatter<'_>,
        entries: impl IntoIterator<Item = &'a T>,
        key: impl Fn(usize, &'a T) -> Key,
        weight: impl Fn(&T) -> u64,
    ) -> Self {
        let is_summary = !f.alternate();
        let (mut lines, mut by_key) = (Vec::new(), FxHashMap::default());
        for (place, entry) in entries.into_iter().enumerate() {
            let mut number = lines.len();
            if is_summary {
                number = *by_key.entry(key(place, entry)).or_insert(number);
            }
            if number == lines.len() {
                lines.push(Line {
                    first: entry,
                    place,
                    count: 0,
                    weight: 0,
                });
            }
            lines[number].count += 1;
            lines[number].weight += weight(entry);
        }
        let mut left_out = 0;
        if is_summary {
            lines.sort_by_key(|line| Reverse(line.weight));
            let rest = lines.drain(MOST_LINES.min(lines.len())..);
            left_out = rest.map(|line| line.count).sum();
        }
        Self {
            shown: lines,
            left_out,
        }
    }

    fn write(
        &self,
        f: &mut Formatter<'_>,
        write_line: impl Fn(&mut Formatter<'_>, &Line<'a, T>) -> fmt::Result,
    ) -> fmt::Result {
        for line in &self.shown {
            write!(f, "  ")?;
            write_line(f, line)?;
            writeln!(f)?;
        }
        if self.left_out > 0 {
            writeln!(f, "  … and {} more", self.left_out)?;
        }
        Ok(())
    }
}
