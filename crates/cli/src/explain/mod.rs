//! `plyfold explain`: why a frame is drawn as it is.

mod layers;

use anyhow::{Context, Result};
use plyfold::{Compositor, Explanation, Tree};

use self::layers::LayerReport;
use crate::outputs;
use crate::scenes::SceneArgument;
use crate::switches::Switches;

/// Of the layers that share a name, so many are shown without `--all`.
const MOST_NAMESAKES: usize = 5;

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
    /// Explain one layer: a name, or a place such as card/2, the third child of card
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// List every layer, pass, draw call and view, in place of a summary
    #[arg(long)]
    all: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    switches: Switches,
}

#[derive(serde::Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    explanation: &'a Explanation,
    #[serde(skip_serializing_if = "Option::is_none")]
    layers: Option<Vec<LayerReport<'a>>>,
}

impl Explain {
    pub(crate) fn run(self) -> Result<()> {
        let mut scene = self.scene.open()?;
        scene.check_frame(self.frame)?;
        let mut compositor = Compositor::new(self.switches.options.clone())?;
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
        let text = self.describe(&explanation, scene.tree());
        outputs::print(text.with_context(|| place(self.frame))?)
    }

    fn describe(&self, explanation: &Explanation, tree: &Tree) -> Result<String> {
        let most = if self.all || self.json {
            usize::MAX
        } else {
            MOST_NAMESAKES
        };
        let find = |name| layers::find(explanation, tree, name, most);
        let found = self.layer.as_deref().map(find).transpose()?;
        if self.json {
            let layers = found.map(|found| found.layers);
            return Ok(serde_json::to_string_pretty(&Json {
                explanation,
                layers,
            })? + "\n");
        }
        Ok(match found {
            Some(found) => {
                let mut parts: Vec<_> = found.layers.iter().map(ToString::to_string).collect();
                if found.left_out > 0 {
                    parts.push(format!(
                        "--all lists {} more of this name.\n",
                        found.left_out
                    ));
                }
                parts.join("\n")
            }
            None if self.all || explanation.views.is_empty() => format!("{explanation:#}"),
            None => format!(
                "{explanation}\n--layer NAME explains one layer, and --all lists everything.\n"
            ),
        })
    }
}
