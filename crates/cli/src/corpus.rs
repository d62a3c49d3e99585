//! `plyfold corpus`: lists the generated scenes, or writes them as scene files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use plyfold_figures::{Table, number};
use plyfold_lab::{CORPUS, Generator, Subject};

use crate::outputs;
use crate::scenes::SetupFlags;

#[derive(clap::Args)]
pub(crate) struct Corpus {
    /// Scenes of the corpus, or the groups `everyday` and `hard` [default: all]
    #[arg(value_name = "NAME", ignore_case = true, hide_possible_values = true, value_parser = names())]
    names: Vec<String>,
    /// Write each as DIR/NAME.json, with its images and fonts in DIR/NAME.files
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    setup: SetupFlags,
}

fn names() -> PossibleValuesParser {
    let mut names: Vec<_> = CORPUS.iter().map(|scene| scene.group.name()).collect();
    names.dedup();
    names.extend(CORPUS.iter().map(|scene| scene.name));
    PossibleValuesParser::new(names)
}

impl Corpus {
    pub(crate) fn run(self) -> Result<()> {
        match &self.output {
            Some(folder) => self.write(folder),
            None => outputs::print(self.table().to_text()),
        }
    }

    fn chosen(&self) -> impl Iterator<Item = &'static Generator> {
        let is_named = |own: &str| self.names.iter().any(|name| name.eq_ignore_ascii_case(own));
        CORPUS.iter().filter(move |scene| {
            self.names.is_empty() || is_named(scene.name) || is_named(scene.group.name())
        })
    }

    fn table(&self) -> Table {
        let mut table = Table::new(["Scene", "Group", "Count", "What happens"]).with_labels(4);
        for scene in self.chosen() {
            let count = format!("{} {}", number(scene.count as f64), scene.things);
            table.push([scene.name, scene.group.name(), &count, scene.about]);
        }
        table
    }

    fn write(&self, folder: &Path) -> Result<()> {
        outputs::check_folder(folder)?;
        let open = |scene| Subject::from_corpus(scene, self.setup.to_setup());
        let subjects = self.chosen().map(open).collect::<Result<Vec<_>, _>>()?;
        std::fs::create_dir_all(folder)
            .with_context(|| format!("{}: cannot be made a folder", folder.display()))?;
        for mut subject in subjects {
            let path = folder.join(subject.name()).with_extension("json");
            subject.save(&path, Generator::LAST_FRAME)?;
            outputs::print(format!("Wrote {}\n", path.display()))?;
        }
        Ok(())
    }
}
