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
        let names = if self == Self::WebRender {
            vec!["webrender", "webrender-scroll"]
        } else {
            vec![self.name()]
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
    pictures: PathBuf,
}

impl Launcher {
    pub(crate) fn new(peers: PathBuf, warm: u16, pictures: PathBuf) -> Result<Self> {
        let plyfold = std::env::current_exe()?.with_file_name(format!("play-plyfold{EXE_SUFFIX}"));
        Ok(Self {
            plyfold,
            peers,
            warm,
            pictures,
        })
    }

    /// Where [`draw`](Self::draw) leaves the last frame.
    pub(crate) fn picture(&self, mode: Mode, scene: &SceneFile) -> PathBuf {
        self.pictures
            .join(format!("{}.{}.png", scene.name, mode.name))
    }

    pub(crate) fn draw(&self, mode: Mode, scene: &SceneFile) -> Result<Outcome> {
        run_player(
            self.command(mode, scene)?
                .env_remove(NO_DRAWING)
                .arg("--png")
                .arg(self.picture(mode, scene)),
        )
    }

    /// Plays on OpenGL with the drawing dropped, if the renderer can.
    pub(crate) fn drop_drawing(&self, mode: Mode, scene: &SceneFile) -> Result<Option<Outcome>> {
        let has_gl = matches!(mode.renderer, Renderer::Plyfold | Renderer::WebRender);
        has_gl
            .then(|| {
                run_player(
                    self.command(mode, scene)?
                        .env(NO_DRAWING, "1")
                        .env("WGPU_BACKEND", "gl"),
                )
            })
            .transpose()
    }

    fn command(&self, mode: Mode, scene: &SceneFile) -> Result<Command> {
        let is_peer = mode.renderer != Renderer::Plyfold;
        let mut command = Command::new(if is_peer { &self.peers } else { &self.plyfold });
        command
            .args(is_peer.then_some(mode.name))
            .arg(std::path::absolute(&scene.path)?);
        // The Vellos keep nothing that more passes could warm, and the one on llvmpipe takes long
        // over a frame.
        match mode.renderer {
            Renderer::Plyfold | Renderer::WebRender => {
                command.args(["--warm", &self.warm.to_string()])
            }
            Renderer::VelloGpu => command.args(["--every", "6"]),
            Renderer::VelloCpu => &mut command,
        };
        Ok(command)
    }
}
