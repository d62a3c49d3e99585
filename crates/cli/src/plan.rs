//! `plyfold plan`: all that a GPU must do for a frame, as JSON.

use anyhow::{Context, Result};
use plyfold::Planner;

use crate::outputs;
use crate::scenes::SceneArgument;
use crate::switches::Switches;

#[derive(clap::Args)]
pub(crate) struct Plan {
    #[command(flatten)]
    scene: SceneArgument,
    /// Play frames 0 to N, and print the plan of the last
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    frame: usize,
    #[command(flatten)]
    switches: Switches,
}

impl Plan {
    pub(crate) fn run(self) -> Result<()> {
        let mut scene = self.scene.open()?;
        scene.check_frame(self.frame)?;
        let mut planner = Planner::new(self.switches.options);
        let mut plan = None;
        for frame in 0..=self.frame {
            scene.seek(frame)?;
            plan = planner
                .plan(scene.tree(), scene.size())
                .with_context(|| format!("{}: frame {frame}", scene.name()))?;
        }
        outputs::print(serde_json::to_string_pretty(&plan)? + "\n")
    }
}
