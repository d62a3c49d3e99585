//! Looking at a heap: how fragmented it is, and a picture of it.

use std::ops::Range;

use super::Heap;
use super::blocks::Block;

const MAP_WIDTH: f64 = 1024.0;
const BLOCK_PITCH: usize = 44;

impl Heap {
    /// The share of free bytes that lie outside the largest free range of their block, from 0 to 1.
    ///
    /// It sorts the allocations, so it is for reports and not for every frame.
    pub fn fragmentation(&self) -> f64 {
        let (mut free, mut largest) = (0, 0);
        for (_, block) in self.blocks.iter() {
            let ranges = self.ranges(block);
            let gap_starts = [0].into_iter().chain(ranges.iter().map(|range| range.end));
            let gap_ends = ranges
                .iter()
                .map(|range| range.start)
                .chain([block.buffer.size()]);
            let gaps = gap_starts.zip(gap_ends).map(|(start, end)| end - start);
            free += gaps.clone().sum::<u64>();
            largest += gaps.max().unwrap_or(0);
        }
        if free == 0 {
            0.0
        } else {
            1.0 - largest as f64 / free as f64
        }
    }

    /// An SVG map: a bar for each block, to one scale, with allocations in blue on grey.
    pub fn to_svg(&self) -> String {
        let longest = self
            .blocks
            .iter()
            .map(|(_, block)| block.buffer.size())
            .max()
            .unwrap_or(1);
        let scale = MAP_WIDTH / longest as f64;
        let height = self.blocks.iter().count().max(1) * BLOCK_PITCH;
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{MAP_WIDTH}' height='{height}' font-family='sans-serif' \
             font-size='12'>\n<rect width='{MAP_WIDTH}' height='{height}' fill='white'/>\n"
        );
        for (row, (index, block)) in self.blocks.iter().enumerate() {
            let top = row * BLOCK_PITCH;
            let bar = |range: &Range<u64>, fill: &str| {
                let (x, width) = (
                    range.start as f64 * scale,
                    (range.end - range.start) as f64 * scale,
                );
                format!(
                    "<rect x='{x:.3}' y='{}' width='{width:.3}' height='22' fill='{fill}'/>\n",
                    top + 18
                )
            };
            let (size, used) = (
                block.buffer.size(),
                u64::from(block.used_units) * self.blocks.unit,
            );
            svg += &format!(
                "<text x='2' y='{}'>block {index}: {used} of {size} bytes</text>\n",
                top + 14
            );
            svg += &bar(&(0..size), "#ddd");
            // Two shades keep neighbours apart.
            for (range, fill) in self
                .ranges(block)
                .iter()
                .zip(["#2b6cb0", "#4a90d9"].iter().cycle())
            {
                svg += &bar(range, fill);
            }
        }
        svg + "</svg>\n"
    }

    /// The bytes that a block's allocations take, padding included, in order.
    fn ranges(&self, block: &Block) -> Vec<Range<u64>> {
        let entries = block
            .residents
            .iter()
            .filter_map(|&slot| self.slots[slot as usize].entry);
        let mut ranges: Vec<_> = entries
            .map(|entry| {
                let start = self.blocks.offset(entry.place);
                start..start + u64::from(self.blocks.units_for(entry.size)) * self.blocks.unit
            })
            .collect();
        ranges.sort_unstable_by_key(|range| range.start);
        ranges
    }
}
