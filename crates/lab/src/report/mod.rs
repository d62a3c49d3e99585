//! The results of a study, for people and for other programs.

mod data;
mod page;
mod sentences;
mod tables;

use std::path::Path;

use plyfold_figures::{markdown, printable};
use plyfold_scene::write_file;

use crate::error::{Error, Result};
use crate::study::Results;

impl Results {
    /// For a terminal: the method, a table for each subject, a summary, and the verdict on the
    /// pictures.
    pub fn to_text(&self) -> String {
        let mut text = sentences::method(self).join("\n") + "\n";
        for scene in &self.scenes {
            let (name, extent) = (printable(&scene.name), sentences::extent(scene));
            let table = tables::of_scene(self, scene).to_text();
            text += &format!("\n{name}: {extent}\n{table}");
        }
        if tables::needs_summary(self) {
            let table = tables::summary(self).to_text();
            text += &format!("\nAll scenes: {}\n{table}", tables::SUMMARY);
        }
        format!("{text}\n{}\n", sentences::verdict(self).join("\n"))
    }

    /// One Markdown table, to publish: the baseline's totals and the other variants' ratios for each
    /// subject, and the means of those.
    pub fn summary_to_markdown(&self) -> String {
        tables::summary(self).to_markdown()
    }

    /// All of [`to_text`](Self::to_text) as Markdown, with the summary first.
    pub fn to_markdown(&self) -> String {
        let paragraph = |sentences: Vec<String>| markdown(&sentences.join(" "));
        let mut text = format!(
            "# {}\n\n{}\n\n{}\n\n## All scenes: {}\n\n{}",
            markdown(&self.title),
            paragraph(sentences::method(self)),
            paragraph(sentences::verdict(self)),
            tables::SUMMARY,
            self.summary_to_markdown()
        );
        for scene in &self.scenes {
            let (name, extent) = (markdown(&scene.name), sentences::extent(scene));
            let table = tables::of_scene(self, scene).to_markdown();
            text += &format!("\n## {name}: {extent}\n\n{table}");
        }
        text
    }

    /// One page with charts, which loads nothing and runs nothing.
    pub fn to_html(&self) -> String {
        page::to_html(self)
    }

    /// Every figure of every metric, with the total of each round.
    pub fn to_json(&self) -> String {
        data::to_json(self)
    }

    /// Every figure of every metric, with a row for each subject and variant.
    pub fn to_csv(&self) -> String {
        data::to_csv(self)
    }

    /// Writes `results.html`, `results.md`, `results.json` and `results.csv` into a folder, which it
    /// makes if need be.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder).map_err(|source| Error::Folder {
            path: folder.to_owned(),
            source,
        })?;
        for (name, text) in [
            ("results.html", self.to_html()),
            ("results.md", self.to_markdown()),
            ("results.json", self.to_json()),
            ("results.csv", self.to_csv()),
        ] {
            write_file(folder.join(name), text.as_bytes())?;
        }
        Ok(())
    }
}
