//! An X server without a screen or a window manager, and a window on it.

use std::process::Command;

use image::{Rgb, RgbImage};

use crate::process::{Folder, Process};
use crate::{differences, eventually};

pub(crate) struct Display {
    _server: Process,
    name: String,
    folder: Folder,
}

impl Display {
    pub(crate) fn start() -> Self {
        let folder = Folder::new();
        // It takes a free number, prints it, and keeps its pixels in a file.
        let flags = "-displayfd 1 -screen 0 1280x800x24 -fbdir . -nocursor -noreset -nolisten tcp";
        let mut server = Process::start(&mut folder.command("Xvfb", flags));
        let number = eventually(|| {
            server.assert_running();
            let printed = server.printed();
            printed
                .split_inclusive('\n')
                .find_map(|line| line.strip_suffix('\n')?.parse::<u32>().ok())
                .ok_or(printed)
        });
        Self {
            _server: server,
            name: format!(":{number}"),
            folder,
        }
    }

    pub(crate) fn run(&self, command: &mut Command) -> Process {
        Process::start(command.env("DISPLAY", &self.name))
    }

    /// What xdotool printed, whether it succeeded or not.
    fn xdotool(&self, arguments: &str) -> Result<String, String> {
        let output = self
            .folder
            .command("xdotool", arguments)
            .env("DISPLAY", &self.name)
            .output()
            .expect("xdotool");
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        if output.status.success() {
            Ok(stdout.trim().to_owned())
        } else {
            Err(format!("{arguments}: {stderr}"))
        }
    }

    /// Reads the server's file, which is in the format of `xwd`.
    fn screen(&self) -> RgbImage {
        let bytes = std::fs::read(self.folder.path("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(bytes.as_chunks().0[index]);
        let [header_bytes, width, height, row_bytes, colors] = [0, 4, 5, 12, 19].map(field);
        let pixels = &bytes[(header_bytes + 12 * colors) as usize..];
        RgbImage::from_fn(width, height, |x, y| {
            let bgr = &pixels[(y * row_bytes + 4 * x) as usize..];
            Rgb([bgr[2], bgr[1], bgr[0]])
        })
    }
}

/// The only window of its display. It lies in the top left corner, and has the keyboard.
pub(crate) struct Window {
    pub(crate) process: Process,
    id: String,
    display: Display,
}

impl Window {
    pub(crate) fn open(command: &mut Command) -> Self {
        let display = Display::start();
        let mut process = display.run(command);
        let id = eventually(|| {
            process.assert_running();
            display.xdotool("search --onlyvisible --name plyfold")
        });
        let window = Self {
            process,
            id,
            display,
        };
        window.send("windowfocus --sync WINDOW");
        window
    }

    /// Runs commands of xdotool, in which `WINDOW` stands for this one.
    #[track_caller]
    pub(crate) fn send(&self, commands: &str) -> String {
        self.display
            .xdotool(&commands.replace("WINDOW", &self.id))
            .unwrap()
    }

    /// Does what a window manager does to a window that is minimised, or restored.
    #[track_caller]
    pub(crate) fn set_minimised(&self, minimised: bool) {
        let (state, commands) = if minimised {
            (
                "-f _NET_WM_STATE 32a -set _NET_WM_STATE _NET_WM_STATE_HIDDEN",
                "windowunmap --sync WINDOW",
            )
        } else {
            (
                "-remove _NET_WM_STATE",
                "windowmap --sync WINDOW windowfocus --sync WINDOW",
            )
        };
        self.send(commands);
        let arguments = format!("-display {} -id {} {state}", self.display.name, self.id);
        Process::start(&mut self.display.folder.command("xprop", &arguments)).finish(0);
    }

    /// Waits until the screen satisfies `check`, and returns it.
    #[track_caller]
    pub(crate) fn await_screen(
        &mut self,
        check: impl Fn(&RgbImage) -> Result<(), String>,
    ) -> RgbImage {
        eventually(|| {
            self.process.assert_running();
            let screen = self.display.screen();
            check(&screen).map(|()| screen)
        })
    }

    #[track_caller]
    pub(crate) fn await_picture(&mut self, expected: &RgbImage) {
        self.await_screen(|screen| match differences(screen, expected) {
            0 => Ok(()),
            count => Err(format!("{count} pixels differ")),
        });
    }

    /// Waits for something to cover a part of `picture`.
    #[track_caller]
    pub(crate) fn await_cover(&mut self, picture: &RgbImage) -> RgbImage {
        self.await_screen(|screen| {
            (differences(screen, picture) > 2000)
                .then_some(())
                .ok_or("no change".into())
        })
    }

    #[track_caller]
    pub(crate) fn await_pixel(&mut self, x: u32, y: u32, color: u32) {
        let [_, r, g, b] = color.to_be_bytes();
        self.await_screen(|screen| match screen.get_pixel(x, y).0 {
            seen if seen == [r, g, b] => Ok(()),
            seen => Err(format!("({x}, {y}) is {seen:02x?}, not {color:06x}")),
        });
    }

    #[track_caller]
    pub(crate) fn await_title(&mut self, expected: &str) {
        eventually(|| {
            self.process.assert_running();
            let title = self.send("getwindowname WINDOW");
            (title == expected).then_some(()).ok_or(title)
        });
    }

    /// Presses Escape, and returns what the program printed.
    #[track_caller]
    pub(crate) fn quit(self) -> String {
        self.send("key Escape");
        self.process.finish(0)
    }
}
