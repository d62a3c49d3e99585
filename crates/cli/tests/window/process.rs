//! Programs that a test runs, in a scratch folder.

use std::ffi::OsStr;
use std::fs::File;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::Duration;

use image::RgbImage;

use crate::{PLYFOLD, eventually};

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn picture(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    /// A command that runs here, and sees no display.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0);
        for name in [
            "DISPLAY",
            "WAYLAND_DISPLAY",
            "WAYLAND_SOCKET",
            "XDG_RUNTIME_DIR",
        ] {
            command.env_remove(name);
        }
        command
    }

    pub(crate) fn plyfold(&self, arguments: &str) -> Command {
        self.command(PLYFOLD, arguments)
    }

    /// Runs `plyfold`, which must succeed, and returns what it printed.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str) -> String {
        Process::start(&mut self.plyfold(arguments)).finish(0)
    }
}

/// It ends with the test.
pub(crate) struct Process {
    child: Child,
    /// Both of its outputs.
    log: tempfile::NamedTempFile,
}

impl Process {
    pub(crate) fn start(command: &mut Command) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        let output = || File::options().append(true).open(log.path()).unwrap();
        let child = command.stdout(output()).stderr(output()).spawn();
        Self {
            child: child.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}")),
            log,
        }
    }

    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn printed(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_running(&mut self) {
        assert_eq!(
            self.child.try_wait().unwrap(),
            None,
            "it printed: {}",
            self.printed()
        );
    }

    #[track_caller]
    pub(crate) fn await_text(&mut self, text: &str) {
        eventually(|| {
            self.assert_running();
            let printed = self.printed();
            if printed.contains(text) {
                Ok(())
            } else {
                Err(format!("no {text:?} in {printed:?}"))
            }
        });
    }

    /// Waits until its main thread, which runs the event loop, has neither woken nor run for a
    /// second.
    #[track_caller]
    pub(crate) fn await_sleep(&mut self) {
        self.await_doze(0);
    }

    /// Waits for a second in which that thread leaves the CPU at most so many times, and at whose
    /// end it sleeps.
    #[track_caller]
    pub(crate) fn await_doze(&mut self, most_switches: u64) {
        let path = format!("/proc/{0}/task/{0}/status", self.id());
        let activity = || {
            let status = std::fs::read_to_string(&path).unwrap();
            let counts = status
                .lines()
                .filter_map(|line| line.split_once("ctxt_switches:"));
            (
                counts
                    .map(|(_, count)| count.trim().parse::<u64>().unwrap())
                    .sum::<u64>(),
                status.contains("(sleeping)"),
            )
        };
        eventually(|| {
            self.assert_running();
            let (before, _) = activity();
            std::thread::sleep(Duration::from_secs(1));
            let (after, sleeps) = activity();
            (sleeps && after - before <= most_switches)
                .then_some(())
                .ok_or(format!("{} switches", after - before))
        });
    }

    /// Waits for it to exit with `status`, and returns what it printed.
    #[track_caller]
    pub(crate) fn finish(mut self, status: i32) -> String {
        let exit = eventually(|| self.child.try_wait().unwrap().ok_or_else(|| self.printed()));
        assert_eq!(exit.code(), Some(status), "{exit}: {}", self.printed());
        self.printed()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            // Unlike `Child::kill`, this lets an X server remove its socket.
            _ = Command::new("sh")
                .args(["-c", &format!("kill {}", self.id())])
                .status();
            _ = self.child.wait();
        }
    }
}
