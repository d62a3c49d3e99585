//! Neither Vello nor wgpu counts draw calls, but wgpu logs each one.

use std::fmt::{self, Write};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, anyhow};

static DRAWS: DrawCounter = DrawCounter(AtomicU64::new(0));

pub(super) fn install() -> Result<()> {
    log::set_max_level(log::LevelFilter::Trace);
    log::set_logger(&DRAWS).map_err(|error| anyhow!("{error}"))
}

/// The draw calls since this was last asked.
pub(super) fn take() -> u64 {
    DRAWS.0.swap(0, Relaxed)
}

struct DrawCounter(AtomicU64);

impl log::Log for DrawCounter {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        { self }.write_fmt(*record.args()).ok();
    }

    fn flush(&self) {}
}

impl Write for &DrawCounter {
    /// Looks at a message's first piece, then fails, so that the rest is never formatted.
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0
            .fetch_add(piece.starts_with("RenderPass::draw").into(), Relaxed);
        Err(fmt::Error)
    }
}
