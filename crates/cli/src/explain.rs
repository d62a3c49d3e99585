//! `plyfold explain`: why a frame is drawn as it is.

use anyhow::{Context, Result};
use plyfold::Compositor;

use crate::outputs;
use crate::scenes::SceneArgument;
use crate::switches::Switches;

#[derive(clap::Args)]
pub(crate) struct Explain {
    #[command(flatten)]
    scene: SceneArgument,
    /// Play frames 0 to N, and explain the last
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    frame: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    switches: Switches,
}

impl Explain {
    pub(crate) fn run(self) -> Result<()> {
        let mut scene = self.scene.open()?;
        scene.check_frame(self.frame)?;
        let mut compositor = Compositor::new(self.switches.options)?;
        let name = scene.name().to_owned();
        let place = |frame| format!("{name}: frame {frame}");
        for frame in 0..self.frame {
            compositor
                .render(scene.tree(), scene.size())
                .with_context(|| place(frame))?;
            scene.advance()?;
        }
        let explanation = compositor
            .explain(scene.tree(), scene.size())
            .with_context(|| place(self.frame))?;
        outputs::print(if self.json {
            serde_json::to_string_pretty(&explanation)? + "\n"
        } else {
            explanation.to_string()
        })
    }
}
