//! Horizontal bar charts side by side, as SVG that needs no script, style sheet or font file.

use crate::{markup, printable};

const MARGIN: f64 = 12.0;
const HEADER: f64 = 48.0;
const ROW: f64 = 22.0;
const BAR: f64 = 14.0;
/// The longest bar.
const REACH: f64 = 150.0;
/// A panel has room for a label after that bar.
const PANEL: f64 = REACH + 76.0;
/// Wider than nearly any character of the font.
const CHARACTER: f64 = 7.2;
const LONGEST_NAME: usize = 60;
const STYLE: &str = r#"role="img" font-family="sans-serif" font-size="12""#;
const PAPER: &str = "#fff";
const STRIPE: &str = "#f4f6f8";
const INK: &str = "#24292f";
const FAINT_INK: &str = "#6e7781";

/// Panels that share their rows.
#[derive(Clone, Debug)]
pub struct Chart {
    /// What a screen reader calls it.
    pub title: String,
    /// The name of each row.
    pub rows: Vec<String>,
    /// From left to right.
    pub panels: Vec<Panel>,
}

/// One figure of every row, on a scale of its own that starts at zero.
#[derive(Clone, Debug)]
pub struct Panel {
    /// What it shows, with the unit.
    pub title: String,
    /// One for each row, if it has the figure.
    pub bars: Vec<Option<Bar>>,
    /// A dashed line at this value, and its name.
    pub mark: Option<(f64, String)>,
}

/// One value.
#[derive(Clone, Debug)]
pub struct Bar {
    /// Its length.
    pub value: f64,
    /// The ends of a whisker.
    pub range: Option<(f64, f64)>,
    /// What is written after it.
    pub label: String,
    /// Its colour.
    pub tone: Tone,
}

/// What a bar's colour says. The colours are told apart without red and green.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// Grey.
    Neutral,
    /// Blue.
    Better,
    /// Orange.
    Worse,
}

impl Tone {
    fn color(self) -> &'static str {
        match self {
            Self::Neutral => "#a5aeb8",
            Self::Better => "#3d8bd9",
            Self::Worse => "#ee9338",
        }
    }
}

impl Chart {
    /// An `svg` element, to stand alone or in an HTML page.
    pub fn to_svg(&self) -> String {
        let names: Vec<_> = self
            .rows
            .iter()
            .map(|name| shortened(&printable(name)))
            .collect();
        let longest = names
            .iter()
            .map(|name| name.chars().count())
            .max()
            .unwrap_or(0);
        let left = (2.0 * MARGIN + CHARACTER * longest as f64).ceil();
        let (width, height) = (
            left + PANEL * self.panels.len() as f64,
            top(names.len()) + MARGIN,
        );
        let size = format!(r#"width="{width}" height="{height}""#);
        let mut lines = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" {STYLE}>"#
            ),
            format!("<title>{}</title>", markup(&self.title)),
            format!(r#"<rect {size} fill="{PAPER}"/>"#),
        ];
        for (row, name) in names.iter().enumerate() {
            if row % 2 == 0 {
                lines.push(format!(
                    r#"<rect y="{}" width="{width}" height="{ROW}" fill="{STRIPE}"/>"#,
                    top(row)
                ));
            }
            lines.push(text(MARGIN, baseline(row), "", name));
        }
        for (index, panel) in self.panels.iter().enumerate() {
            lines.push(format!(
                r#"<g transform="translate({} 0)">"#,
                left + PANEL * index as f64
            ));
            panel.draw(&mut lines);
            lines.push("</g>".to_owned());
        }
        lines.join("\n") + "\n</svg>\n"
    }
}

impl Panel {
    fn draw(&self, lines: &mut Vec<String>) {
        let ends = self
            .bars
            .iter()
            .flatten()
            .map(Bar::end)
            .chain(self.mark.iter().map(|mark| mark.0));
        let largest = ends.fold(f64::MIN_POSITIVE, f64::max);
        let x = |value: f64| (value / largest * REACH * 10.0).round() / 10.0;
        let bottom = top(self.bars.len());
        lines.push(text(
            0.0,
            2.0 * MARGIN,
            r#" font-weight="bold""#,
            &self.title,
        ));
        for (row, bar) in self.bars.iter().enumerate() {
            bar.iter().for_each(|bar| bar.draw(row, x, lines));
        }
        lines.push(format!(
            r#"<path d="M0 {HEADER}V{bottom}" stroke="{FAINT_INK}"/>"#
        ));
        if let Some((value, name)) = &self.mark {
            let x = x(*value);
            lines.push(format!(
                r#"<path d="M{x} {HEADER}V{bottom}" stroke="{INK}" stroke-dasharray="3 3"/>"#
            ));
            lines.push(text(
                x,
                HEADER - 4.0,
                &format!(r#" text-anchor="middle" fill="{FAINT_INK}""#),
                name,
            ));
        }
    }
}

impl Bar {
    fn end(&self) -> f64 {
        self.range
            .map_or(self.value, |(_, high)| high.max(self.value))
    }

    fn draw(&self, row: usize, x: impl Fn(f64) -> f64, lines: &mut Vec<String>) {
        let (middle, width, color) = (top(row) + ROW / 2.0, x(self.value), self.tone.color());
        lines.push(format!(
            r#"<rect y="{}" width="{width}" height="{BAR}" fill="{color}"/>"#,
            middle - BAR / 2.0
        ));
        if let Some((low, high)) = self.range.map(|(low, high)| (x(low), x(high))) {
            lines.push(format!(
                r#"<path d="M{low} {middle}v-3v6v-3H{high}v-3v6" fill="none" stroke="{INK}"/>"#
            ));
        }
        lines.push(text(REACH + 8.0, baseline(row), "", &self.label));
    }
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!(
        r#"<text x="{x}" y="{y}"{attributes}>{}</text>"#,
        markup(content)
    )
}

fn top(row: usize) -> f64 {
    HEADER + ROW * row as f64
}

fn baseline(row: usize) -> f64 {
    top(row) + ROW / 2.0 + 4.0
}

/// Keeps the end, where paths and lists of switches differ.
fn shortened(name: &str) -> String {
    name.char_indices().nth_back(LONGEST_NAME).map_or_else(
        || name.to_owned(),
        |(start, _)| format!("…{}", &name[start..]),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(name: &str, values: &[f64]) -> String {
        let bar = |&value| {
            Some(Bar {
                value,
                range: None,
                label: name.into(),
                tone: Tone::Neutral,
            })
        };
        let panel = Panel {
            title: name.into(),
            bars: values.iter().map(bar).collect(),
            mark: Some((0.0, name.into())),
        };
        Chart {
            title: name.into(),
            rows: vec![name.into(); values.len()],
            panels: vec![panel],
        }
        .to_svg()
    }

    #[test]
    fn bars_are_to_scale_even_when_all_are_zero() {
        let svg_of_three = svg("a", &[4.0, 1.0, 0.0]);
        for width in [REACH, REACH / 4.0, 0.0] {
            assert!(
                svg_of_three.contains(&format!(r#"width="{width}" height="{BAR}""#)),
                "{svg_of_three}"
            );
        }
        assert!(!svg("a", &[0.0]).contains("NaN"));
    }

    #[test]
    fn names_stay_text() {
        let svg = svg("</text><script>&\u{1}", &[1.0]);
        assert_eq!(
            svg.matches(r"&lt;/text&gt;&lt;script&gt;&amp;\u{1}")
                .count(),
            5
        );
        assert!(!svg.contains("<script"));
    }
}
