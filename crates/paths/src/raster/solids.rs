//! Joins the solids of bands into tall rectangles, which take fewer quads and are worth occluding
//! with.
//!
//! Bands are taken in groups. What is solid in every band of a group is one rectangle, and only the
//! steps beside that stay as they are.

use std::ops::Range;

use plyfold_geometry::{PixelRect, PixelVector, rect};

use super::band::TILE;

const BANDS_IN_A_GROUP: usize = 8;

#[derive(Default)]
pub(super) struct Solids {
    /// From the top down, and from left to right.
    spans: Vec<Span>,
    /// The columns that are solid in all bands of the group in hand, from left to right.
    core: Vec<Range<usize>>,
    spare: Vec<Range<usize>>,
}

struct Span {
    band: usize,
    columns: Range<usize>,
}

impl Solids {
    pub(super) fn add(&mut self, band: usize, columns: Range<usize>) {
        self.spans.push(Span { band, columns });
    }

    /// `corner` is that of the first band.
    pub(super) fn drain(&mut self, corner: PixelVector, rects: &mut Vec<PixelRect>) {
        let mut add = |columns: Range<usize>, band: usize, bands: usize| {
            let [x, y, width, height] =
                [columns.start, band * TILE, columns.len(), bands * TILE].map(|it| it as i32);
            if width > 0 {
                rects.push(rect(corner.x + x, corner.y + y, width, height));
            }
        };
        let group_of = |span: &Span| span.band / BANDS_IN_A_GROUP;
        for group in self.spans.chunk_by(|a, b| group_of(a) == group_of(b)) {
            find_core(group, &mut self.core, &mut self.spare);
            let first = group[0].band;
            for columns in &self.core {
                add(
                    columns.clone(),
                    first,
                    group[group.len() - 1].band - first + 1,
                );
            }
            for Span { band, columns } in group {
                let mut start = columns.start;
                for core in within(&self.core, columns) {
                    add(start..core.start, *band, 1);
                    start = core.end;
                }
                add(start..columns.end, *band, 1);
            }
        }
        self.spans.clear();
        stack(rects);
    }
}

fn find_core(group: &[Span], core: &mut Vec<Range<usize>>, spare: &mut Vec<Range<usize>>) {
    core.clear();
    core.push(0..usize::MAX);
    let bands = group.chunk_by(|a, b| a.band == b.band);
    for (spans, band) in bands.zip(group[0].band..) {
        // A band that is left out has nothing solid.
        let spans = spans.iter().filter(|span| span.band == band);
        spare.extend(spans.flat_map(|span| within(core, &span.columns)));
        core.clear();
        core.append(spare);
    }
}

/// The parts of some ranges, which are in order, that lie within another.
fn within(ranges: &[Range<usize>], limits: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let first = ranges.partition_point(|range| range.end <= limits.start);
    let touching = ranges[first..]
        .iter()
        .take_while(|it| it.start < limits.end);
    touching.map(|range| range.start.max(limits.start)..range.end.min(limits.end))
}

/// Joins rectangles that stand on each other and have the same sides.
fn stack(rects: &mut Vec<PixelRect>) {
    rects.sort_unstable_by_key(|rect| (rect.min.x, rect.max.x, rect.min.y));
    rects.dedup_by(|lower, upper| {
        let stands_on = upper.x_range() == lower.x_range() && upper.max.y == lower.min.y;
        if stands_on {
            upper.max.y = lower.max.y;
        }
        stands_on
    });
}
