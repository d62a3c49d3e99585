//! The program, run as a user would.

mod atlas;
mod diff;
mod drawings;
mod help;
mod limits;
mod render;
mod scenes;
mod workbench;

use std::path::PathBuf;
use std::process::Command;

use image::RgbaImage;

/// A scratch folder to run the program in.
struct Folder(tempfile::TempDir);

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.finish(Command::new(env!("CARGO_BIN_EXE_plyfold")).args(arguments.split(' ')))
    }

    fn finish(&self, command: &mut Command) -> Outcome {
        let output = command
            .current_dir(&self.0)
            .env_remove("DISPLAY")
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome {
            status: output
                .status
                .code()
                .unwrap_or_else(|| panic!("killed: {stderr}")),
            stdout,
            stderr,
        }
    }

    fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    fn names(&self) -> Vec<String> {
        self.names_in(".")
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

impl Outcome {
    /// The standard output of a success.
    #[track_caller]
    fn success(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    /// The one line that a failure prints.
    #[track_caller]
    fn message(&self) -> &str {
        assert_eq!(
            (self.status, self.stderr.lines().count(), &*self.stdout),
            (1, 1, ""),
            "{}",
            self.stderr
        );
        self.stderr.trim_end().strip_prefix("error: ").unwrap()
    }
}
