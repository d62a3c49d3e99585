//! The CPU time of WebRender's own threads.

use std::time::Duration;
use std::{fs, io};

use plyfold_player::Stopwatch;

/// How the names of the scene builder, the render backend and the workers begin.
const NAMES: [&str; 3] = ["WRScene", "WRRender", "WRWorker"];

/// One clock for all those that are running.
pub(super) fn stopwatch() -> io::Result<Stopwatch> {
    let mut clocks = Vec::new();
    for task in fs::read_dir("/proc/self/task")?.flatten() {
        let name = fs::read_to_string(task.path().join("comm"))?;
        if NAMES.iter().any(|start| name.starts_with(start)) {
            // The clock id that `pthread_getcpuclockid` makes from a thread id.
            clocks.extend(
                task.file_name()
                    .to_string_lossy()
                    .parse()
                    .map(|id: libc::clockid_t| !id << 3 | 6),
            );
        }
    }
    Ok(Stopwatch::start(move || {
        clocks.iter().copied().map(read).sum()
    }))
}

fn read(clock: libc::clockid_t) -> Duration {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: `time` is a valid place to write to.
    unsafe { libc::clock_gettime(clock, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
