//! Running one player on one scene, in a process of its own.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use plyfold::wgpu::Backends;
use plyfold_player::Outcome;

use plyfold_benches::run_player;
use plyfold_benches::scenes::SceneFile;

/// Makes Mesa drop all drawing, after its GL front end has done its work.
const NO_DRAWING: &str = "GALLIUM_NOOP";
const ON_GL_WITHOUT_DRAWING: [(&str, &str); 2] = [(NO_DRAWING, "1"), ("WGPU_BACKEND", "gl")];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(crate) enum Renderer {
    Plyfold,
    #[value(name = "webrender")]
    WebRender,
    #[value(name = "vello_gpu")]
    VelloGpu,
    #[value(name = "vello_cpu")]
    VelloCpu,
}

/// One way to drive a renderer.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub(crate) renderer: Renderer,
    pub(crate) name: &'static str,
}

impl Renderer {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plyfold => "plyfold",
            Self::WebRender => "WebRender",
            Self::VelloGpu => "vello_gpu",
            Self::VelloCpu => "vello_cpu",
        }
    }

    pub(crate) fn modes(self) -> Vec<Mode> {
        let names = match self {
            Self::Plyfold => vec!["plyfold"],
            Self::WebRender => vec!["webrender", "webrender-scroll"],
            Self::VelloGpu => vec!["vello_gpu", "vello_gpu-outlines"],
            Self::VelloCpu => vec!["vello_cpu", "vello_cpu-outlines"],
        };
        names
            .into_iter()
            .map(|name| Mode {
                renderer: self,
                name,
            })
            .collect()
    }

    /// On OpenGL, llvmpipe shades vertices and bins triangles on the calling thread, which is a
    /// GPU's work.
    pub(crate) fn is_on_gl(self) -> bool {
        self == Self::WebRender
            || self == Self::Plyfold && Backends::from_env() == Some(Backends::GL)
    }
}

pub(crate) struct Launcher {
    plyfold: PathBuf,
    peers: PathBuf,
    warm: u16,
    /// Whether no figure but CPU time is wanted.
    is_cpu_only: bool,
    pictures: PathBuf,
}

impl Launcher {
    pub(crate) fn new(
        peers: PathBuf,
        warm: u16,
        is_cpu_only: bool,
        pictures: PathBuf,
    ) -> Result<Self> {
        let plyfold = std::env::current_exe()?.with_file_name(format!("play-plyfold{EXE_SUFFIX}"));
        Ok(Self {
            plyfold,
            peers,
            warm,
            is_cpu_only,
            pictures,
        })
    }

    /// Where [`draw`](Self::draw) leaves the last frame.
    pub(crate) fn picture(&self, mode: Mode, scene: &SceneFile) -> PathBuf {
        self.pictures
            .join(format!("{}.{}.png", scene.name, mode.name))
    }

    pub(crate) fn draw(&self, mode: Mode, scene: &SceneFile) -> Result<Outcome> {
        // WebRender's CPU time comes from the run that drops the drawing, so this one only gives a picture.
        let is_only_for_picture = self.is_cpu_only && mode.renderer == Renderer::WebRender;
        let warm = if is_only_for_picture { 0 } else { self.warm };
        let mut command = self.command(mode, scene, warm)?;
        run_player(command.arg("--png").arg(self.picture(mode, scene)))
    }

    /// Plays on OpenGL with the drawing dropped, if the renderer can.
    pub(crate) fn drop_drawing(&self, mode: Mode, scene: &SceneFile) -> Result<Option<Outcome>> {
        if !matches!(mode.renderer, Renderer::Plyfold | Renderer::WebRender) {
            return Ok(None);
        }
        let mut command = self.command(mode, scene, self.warm)?;
        run_player(command.envs(ON_GL_WITHOUT_DRAWING)).map(Some)
    }

    /// Submits empty frames in both of those ways.
    pub(crate) fn floor(&self, scene: &SceneFile) -> Result<[Outcome; 2]> {
        let mut command = self.command(Renderer::Plyfold.modes()[0], scene, self.warm)?;
        let drawn = run_player(command.arg("--floor"))?;
        Ok([drawn, run_player(command.envs(ON_GL_WITHOUT_DRAWING))?])
    }

    fn command(&self, mode: Mode, scene: &SceneFile, warm: u16) -> Result<Command> {
        let is_peer = mode.renderer != Renderer::Plyfold;
        let mut command = Command::new(if is_peer { &self.peers } else { &self.plyfold });
        command
            .env_remove(NO_DRAWING)
            .args(is_peer.then_some(mode.name))
            .arg(std::path::absolute(&scene.path)?);
        // The Vellos keep little that more passes could warm, and the one on llvmpipe takes long
        // over a frame.
        match mode.renderer {
            Renderer::Plyfold | Renderer::WebRender => command.args(["--warm", &warm.to_string()]),
            Renderer::VelloGpu => command.args(["--every", "6"]),
            Renderer::VelloCpu => &mut command,
        };
        Ok(command)
    }
}
