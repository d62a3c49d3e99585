//! Headless Chromium, driven by its DevTools protocol over a pipe, so that it opens no port.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

/// The browser draws on the CPU, and compiles its shaders there too.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

/// With these it stays off the network.
const QUIET: [&str; 5] = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
];

/// What the browser has to draw with.
#[derive(Clone, Copy)]
pub(crate) enum Graphics {
    Both,
    OnlyWebGl2,
    Neither,
}

impl Graphics {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Both => &[
                "--enable-unsafe-webgpu",
                "--enable-features=Vulkan",
                "--use-vulkan=swiftshader",
                "--use-angle=swiftshader",
                "--enable-unsafe-swiftshader",
            ],
            Self::OnlyWebGl2 => &["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
            Self::Neither => &["--disable-gpu", "--disable-3d-apis"],
        }
    }
}

pub(crate) struct Chromium {
    process: Child,
    requests: ChildStdin,
    messages: Receiver<Value>,
    last_request: u64,
    /// What has come besides answers.
    pub(crate) events: Vec<Value>,
    _profile: TempDir,
}

impl Chromium {
    pub(crate) fn start(graphics: Graphics) -> Self {
        let profile = TempDir::new().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // Chromium reads from descriptor 3 and writes to 4. A shell can arrange that without `unsafe`.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >&2"#, "sh"])
            .arg(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()))
            .args(["--headless", "--remote-debugging-pipe"])
            .args(QUIET)
            .args(graphics.flags())
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();

        let (sender, messages) = channel();
        let answers = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(move || {
            for message in answers.split(0).map_while(Result::ok) {
                _ = sender.send(serde_json::from_slice(&message).unwrap_or_default());
            }
        });
        Self {
            requests: process.stdin.take().unwrap(),
            process,
            messages,
            last_request: 0,
            events: Vec::new(),
            _profile: profile,
        }
    }

    /// Calls a method of the tab that has this session, or else of the browser.
    pub(crate) fn call(&mut self, session: Option<&str>, method: &str, params: Value) -> Value {
        self.last_request += 1;
        let mut request = json!({"id": self.last_request, "method": method, "params": params});
        if let Some(session) = session {
            request["sessionId"] = session.into();
        }
        write!(self.requests, "{request}\0").expect("Chromium runs");
        loop {
            let mut message = (self.messages.recv_timeout(PATIENCE))
                .unwrap_or_else(|cause| panic!("Chromium did not answer {method}: {cause}"));
            if message["id"] == self.last_request {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        // Unlike a signal, this ends its helper processes too.
        let close = json!({"id": 0, "method": "Browser.close"});
        if write!(self.requests, "{close}\0").is_ok() {
            while self.messages.recv_timeout(Duration::from_secs(5)).is_ok() {}
        }
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
