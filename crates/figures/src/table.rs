//! One table, for a terminal, Markdown or HTML.

use comfy_table::presets::{ASCII_MARKDOWN, NOTHING};
use comfy_table::{CellAlignment, TableStyle};

use crate::text::{markdown, markup, printable};

/// Rows of text. The first column names a row, and the others are aligned as numbers.
#[derive(Clone, Debug)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    labels: usize,
}

fn cells(texts: impl IntoIterator<Item: AsRef<str>>) -> Vec<String> {
    texts
        .into_iter()
        .map(|text| printable(text.as_ref()))
        .collect()
}

impl Table {
    /// A table of no rows yet.
    pub fn new(header: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self {
            header: cells(header),
            rows: Vec::new(),
            labels: 1,
        }
    }

    /// With this many columns of words before the numbers.
    #[must_use]
    pub fn with_labels(self, labels: usize) -> Self {
        Self { labels, ..self }
    }

    /// Adds a row. Cells that it lacks are empty.
    pub fn push(&mut self, row: impl IntoIterator<Item: AsRef<str>>) {
        let mut row = cells(row);
        row.resize(self.header.len(), String::new());
        self.rows.push(row);
    }

    /// Aligned columns, with no rules.
    pub fn to_text(&self) -> String {
        self.aligned(NOTHING, str::to_owned)
    }

    /// Markdown that is aligned too, so that it reads well in a terminal.
    pub fn to_markdown(&self) -> String {
        self.aligned(ASCII_MARKDOWN, markdown)
    }

    /// A `table` element.
    pub fn to_html(&self) -> String {
        let line = |tag, row: &[String]| {
            let cells: String = row
                .iter()
                .enumerate()
                .map(|(column, cell)| {
                    let is_further_label = (1..self.labels).contains(&column);
                    let class = if is_further_label {
                        " class=\"label\""
                    } else {
                        ""
                    };
                    format!("<{tag}{class}>{}</{tag}>", markup(cell))
                })
                .collect();
            format!("<tr>{cells}</tr>\n")
        };
        let body: String = self.rows.iter().map(|row| line("td", row)).collect();
        format!("<table>\n{}{body}</table>\n", line("th", &self.header))
    }

    fn aligned(&self, style: TableStyle, escape: fn(&str) -> String) -> String {
        let escaped = |row: &Vec<String>| row.iter().map(|cell| escape(cell)).collect::<Vec<_>>();
        let mut table = comfy_table::Table::new();
        table
            .load_style(style)
            .set_header(escaped(&self.header))
            .add_rows(self.rows.iter().map(escaped));
        table
            .column_iter_mut()
            .skip(self.labels)
            .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
        table.trim_fmt() + "\n"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_stays_one_cell_of_text_in_every_format() {
        let mut table = Table::new(["Scene", "ms"]);
        table.push(["<b>|\n", "1"]);
        table.push(["short"]);
        let lines = [
            "| Scene     | ms |",
            "|-----------|----|",
            r"| \<b>\|\\n |  1 |",
            "| short     |    |",
        ];
        assert_eq!(table.to_markdown().lines().collect::<Vec<_>>(), lines);
        assert_eq!(table.to_text(), " Scene   ms\n <b>|\\n   1\n short\n");
        assert!(
            table
                .to_html()
                .contains(r"<tr><td>&lt;b&gt;|\n</td><td>1</td></tr>")
        );
    }
}
