//! `--profile` and `--profile-out`: puffin's frames, to a viewer and to a file.

use std::fs::File;
use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use puffin::{FrameData, GlobalProfiler};

/// What a puffin recording starts with.
const MAGIC: &[u8; 4] = b"PUF0";

#[derive(clap::Args)]
#[command(next_help_heading = "Profiling")]
pub(crate) struct ProfileFlags {
    /// Serve puffin's frames on loopback, for puffin_viewer
    #[arg(long)]
    profile: bool,
    /// The port to serve them on; 0 takes any that is free
    #[arg(long, value_name = "PORT", default_value_t = puffin_http::DEFAULT_PORT, requires = "profile")]
    profile_port: u16,
    /// Save puffin's frames
    #[arg(long, value_name = "FILE.puffin")]
    profile_out: Option<PathBuf>,
}

impl ProfileFlags {
    pub(crate) fn output(&self) -> Option<&PathBuf> {
        self.profile_out.as_ref()
    }

    /// Turns scopes on, if any flag asks for them.
    pub(crate) fn start(&self) -> Result<Profiler> {
        let serve = || {
            // The server does not tell which port it got, so a free one is looked for first.
            let port = match self.profile_port {
                0 => TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?
                    .local_addr()?
                    .port(),
                port => port,
            };
            let address = format!("{}:{port}", Ipv4Addr::LOCALHOST);
            let failed = || {
                format!("cannot serve puffin on {address} (--profile-port chooses another port)")
            };
            let server = puffin_http::Server::new(&address).with_context(failed)?;
            _ = writeln!(
                std::io::stderr(),
                "Profiling: run `puffin_viewer --url {address}`"
            );
            anyhow::Ok(server)
        };
        let server = self.profile.then(serve).transpose()?;
        let recording = self
            .profile_out
            .as_deref()
            .map(Recording::create)
            .transpose()?;
        puffin::set_scopes_on(server.is_some() || recording.is_some());
        Ok(Profiler { server, recording })
    }
}

pub(crate) struct Profiler {
    server: Option<puffin_http::Server>,
    recording: Option<Recording>,
}

impl Profiler {
    /// Gives a viewer, which tries once a second, the time to connect before a run that is soon
    /// over.
    pub(crate) fn await_viewer(&self) {
        let Some(server) = &self.server else { return };
        let deadline = Instant::now() + Duration::from_secs(3);
        // The server looks for viewers only when it is given a frame.
        while server.num_clients() == 0 && Instant::now() < deadline {
            GlobalProfiler::lock().new_frame();
            puffin::profile_scope!("wait for a viewer");
            std::thread::sleep(Duration::from_millis(50));
        }
        GlobalProfiler::lock().new_frame();
    }

    /// Runs `work` as one frame of the profile.
    pub(crate) fn frame<T>(&mut self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if !puffin::are_scopes_on() {
            return work();
        }
        let result = {
            puffin::profile_scope!("frame");
            work()
        };
        self.finish_frame()?;
        result
    }

    /// Ends a frame of the profile, for work that has a `frame` scope of its own.
    pub(crate) fn finish_frame(&mut self) -> Result<()> {
        if puffin::are_scopes_on() {
            GlobalProfiler::lock().new_frame();
        }
        self.recording.as_mut().map_or(Ok(()), Recording::catch_up)
    }
}

impl Drop for Profiler {
    /// The server sends what is left before it stops, and would wait for ever on a viewer that has
    /// stopped reading.
    fn drop(&mut self) {
        let Some(server) = self.server.take() else {
            return;
        };
        let (sender, stopped) = mpsc::channel::<()>();
        std::thread::spawn(move || drop((server, sender)));
        _ = stopped.recv_timeout(Duration::from_secs(5));
    }
}

/// Written frame by frame, so that it takes no memory and survives an interrupt.
struct Recording {
    path: PathBuf,
    file: File,
    frames: mpsc::Receiver<Arc<FrameData>>,
}

impl Recording {
    fn create(path: &Path) -> Result<Self> {
        let failed = || format!("cannot write {}", path.display());
        if path.is_file() {
            let mut start = Vec::new();
            File::open(path)
                .and_then(|file| file.take(4).read_to_end(&mut start))
                .with_context(failed)?;
            ensure!(
                MAGIC.starts_with(&start),
                "{} is not a puffin recording, and would be replaced",
                path.display()
            );
        }
        let file = File::create(path)
            .and_then(|mut file| file.write_all(MAGIC).map(|()| file))
            .with_context(failed)?;
        let (sender, frames) = mpsc::channel();
        GlobalProfiler::lock().add_sink(Box::new(move |frame| _ = sender.send(frame)));
        Ok(Self {
            path: path.to_owned(),
            file,
            frames,
        })
    }

    fn catch_up(&mut self) -> Result<()> {
        let mut bytes = Vec::new();
        self.frames
            .try_iter()
            .try_for_each(|frame| frame.write_into(None, &mut bytes))?;
        self.file
            .write_all(&bytes)
            .with_context(|| format!("cannot write {}", self.path.display()))
    }
}
