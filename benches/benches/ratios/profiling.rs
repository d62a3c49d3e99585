//! What puffin's scopes cost. No build lacks them, so the cost while they are off is their number
//! times that of one.

use std::hint::black_box;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use plyfold::Gpu;
use plyfold_benches::trees::Animated;
use plyfold_figures::{Table, number};
use plyfold_player::Stopwatch;
use puffin::ThreadProfiler;

use crate::median;
use crate::show::Show;

const FRAMES: usize = 120;

static SCOPES: AtomicUsize = AtomicUsize::new(0);

pub(crate) fn measure() -> Result<String> {
    ThreadProfiler::initialize(puffin::now_ns, |_, _, stream| {
        _ = SCOPES.fetch_add(stream.num_scopes, Relaxed)
    });
    let (gpu, idle_scope_ms) = (Gpu::new()?, idle_scope_ms());
    let header = [
        "Tree",
        "CPU ms, off",
        "Scopes a frame",
        "ns a scope, off",
        "Their share, %",
        "CPU ms, on",
    ];
    let mut table = Table::new(header);
    for (name, scene) in [
        ("list", Animated::list(5000)?),
        ("windows", Animated::windows(30)?),
    ] {
        let (mut show, mut samples) = (Show::new(&gpu, scene)?, [Vec::new(), Vec::new()]);
        for is_on in [true, false].repeat(FRAMES) {
            puffin::set_scopes_on(is_on);
            samples[usize::from(is_on)].push(show.next_frame()?.cpu_ms);
        }
        let ([off_ms, on_ms], scopes) = (
            samples.map(median),
            SCOPES.swap(0, Relaxed) as f64 / FRAMES as f64,
        );
        let figures = [
            off_ms,
            scopes,
            idle_scope_ms * 1e6,
            100.0 * scopes * idle_scope_ms / off_ms,
            on_ms,
        ];
        table.push([name.to_owned()].into_iter().chain(figures.map(number)));
    }
    Ok(table.to_markdown())
}

/// With the loop around it, so a little too much.
fn idle_scope_ms() -> f64 {
    const TURNS: u32 = 10_000_000;
    let mut clock = Stopwatch::this_thread();
    for index in 0..TURNS {
        puffin::profile_scope!("idle", index.to_string());
        black_box(index);
    }
    clock.lap() / f64::from(TURNS)
}
