//! The cost of scrolling follows the rows that show, not the rows that there are.

use anyhow::Result;
use plyfold::Gpu;
use plyfold_benches::trees::Animated;
use plyfold_figures::{Table, number};

use crate::median;
use crate::show::Show;

const ROWS: [usize; 3] = [500, 5000, 50_000];
const FRAMES: usize = 120;

pub(crate) fn measure() -> Result<String> {
    let gpu = Gpu::new()?;
    let mut shows = ROWS
        .iter()
        .map(|&rows| Show::new(&gpu, Animated::list(rows)?))
        .collect::<Result<Vec<_>>>()?;
    let mut samples = ROWS.map(|_| Vec::new());
    for _ in 0..FRAMES {
        for (show, samples) in shows.iter_mut().zip(&mut samples) {
            samples.push(show.next_frame()?);
        }
    }
    let mut table = Table::new(["Rows", "Layers visited", "CPU ms", "× the row above"]);
    let mut above = None;
    for (rows, samples) in ROWS.into_iter().zip(samples) {
        let visited = median(samples.iter().map(|frame| frame.layers_visited as f64));
        let cpu_ms = median(samples.iter().map(|frame| frame.cpu_ms));
        let ratio = above.replace(cpu_ms).map(|above| cpu_ms / above);
        table.push(
            [rows as f64, visited, cpu_ms]
                .into_iter()
                .chain(ratio)
                .map(number),
        );
    }
    Ok(table.to_markdown())
}
