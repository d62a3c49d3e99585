//! A Wayland compositor without a screen, whose only window fills its output.

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use image::RgbImage;

use crate::eventually;
use crate::process::{Folder, Process};

pub(crate) const SIZE: (u32, u32) = (400, 300);
const NOBODY: u32 = 65534;

pub(crate) struct Sway {
    _server: Process,
    /// The socket for clients, and the one for commands.
    display: PathBuf,
    commands: PathBuf,
    folder: Folder,
}

impl Sway {
    pub(crate) fn start() -> Self {
        let folder = Folder::new();
        let (width, height) = SIZE;
        folder.write(
            "config",
            &format!("xwayland disable\ndefault_border none\noutput * resolution {width}x{height}"),
        );
        // The flag only concerns a maker's driver that may be loaded, which nothing here draws
        // with.
        let mut command = folder.command("sway", "--config config --unsupported-gpu");
        command
            .env("XDG_RUNTIME_DIR", folder.path(""))
            .env_remove("SWAYSOCK");
        command
            .env("WLR_BACKENDS", "headless")
            .env("WLR_RENDERER", "pixman")
            .env("WLR_LIBINPUT_NO_DEVICES", "1");
        // Sway does not run as root.
        if folder.path("config").metadata().unwrap().uid() == 0 {
            for path in [folder.path(""), folder.path("config")] {
                chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
            }
            command.uid(NOBODY).gid(NOBODY);
        }
        let mut server = Process::start(&mut command);
        let mut socket = |start: &str| {
            eventually(|| {
                server.assert_running();
                let mut names = folder
                    .path("")
                    .read_dir()
                    .unwrap()
                    .map(|entry| entry.unwrap().file_name());
                let name = names.find(|name| {
                    name.to_str()
                        .is_some_and(|it| it.starts_with(start) && !it.ends_with("lock"))
                });
                name.map(|name| folder.path("").join(name))
                    .ok_or_else(|| server.printed())
            })
        };
        let (display, commands) = (socket("wayland-"), socket("sway-ipc."));
        let sway = Self {
            _server: server,
            display,
            commands,
            folder,
        };
        // It answers once it has read its configuration.
        eventually(|| sway.try_send("nop"));
        sway
    }

    pub(crate) fn run(&self, command: &mut Command) -> Process {
        command
            .env("XDG_RUNTIME_DIR", self.folder.path(""))
            .env("WAYLAND_DISPLAY", &self.display);
        Process::start(command.env("WGPU_BACKEND", "vulkan"))
    }

    fn try_send(&self, message: &str) -> Result<(), String> {
        let output = self
            .folder
            .command("swaymsg", message)
            .env("SWAYSOCK", &self.commands)
            .output()
            .expect("swaymsg");
        if output.status.success() {
            Ok(())
        } else {
            Err(format!("{message}: {output:?}"))
        }
    }

    /// Goes to another workspace, or back. A window on one that does not show gets no frame
    /// callbacks.
    #[track_caller]
    pub(crate) fn set_hidden(&self, hidden: bool) {
        self.try_send(if hidden { "workspace 2" } else { "workspace 1" })
            .unwrap();
    }

    /// Asks the window to close, as its button would.
    #[track_caller]
    pub(crate) fn close_window(&self) {
        self.try_send("[title=plyfold] kill").unwrap();
    }

    /// Waits until the screen satisfies `check`, and returns it.
    #[track_caller]
    pub(crate) fn await_screen(
        &self,
        client: &mut Process,
        check: impl Fn(&RgbImage) -> bool,
    ) -> RgbImage {
        eventually(|| {
            client.assert_running();
            self.run(&mut self.folder.command("grim", "screen.png"))
                .finish(0);
            Some(self.folder.picture("screen.png"))
                .filter(&check)
                .ok_or_else(|| client.printed())
        })
    }
}
