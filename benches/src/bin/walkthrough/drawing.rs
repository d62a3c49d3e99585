//! The pieces and the quads of the output, side by side, as SVG.

use std::fmt::Write;

use plyfold::PixelRect;
use plyfold_batch::Plan;
use plyfold_cull::{ViewId, Visible};
use plyfold_figures::markup;

use crate::scene::{OUTPUT, Scene};

const COLORS: [&str; 6] = [
    "#2fb56b", "#3366cc", "#c0392b", "#8e44ad", "#b8860b", "#16a0a0",
];
const CLEAR: &str = "#999999";
const GAP: u32 = 16;
const TITLE: u32 = 24;

pub(crate) fn pieces_and_quads(scene: &Scene, visible: &Visible, plan: &Plan) -> String {
    let (width, height) = (2 * OUTPUT.width + 3 * GAP, OUTPUT.height + TITLE + 2 * GAP);
    let pieces = panel(0, "Pieces", &pieces(scene, visible));
    let quads = panel(1, "Quads, by draw call; grey is the clear", &quads(plan));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{pieces}{quads}</svg>\n"
    )
}

fn panel(column: u32, title: &str, shapes: &str) -> String {
    let (x, y) = (GAP + column * (OUTPUT.width + GAP), GAP + TITLE);
    format!("<g transform=\"translate({x} {y})\">\n<text y=\"-10\">{title}</text>\n{shapes}</g>\n")
}

fn pieces(scene: &Scene, visible: &Visible) -> String {
    let items = &visible.items[visible.view(ViewId::OUTPUT).items.clone()];
    let mut svg = String::new();
    let top_level = items.chunk_by(|a, b| scene.is_word(a.layer) && scene.is_word(b.layer));
    let top_level: Vec<_> = top_level.zip(COLORS).collect();
    for (alike, color) in top_level.into_iter().rev() {
        for piece in alike.iter().flat_map(|item| visible.pieces_of(item)) {
            svg += &outlined(piece.pixels, color);
        }
        if let [item] = alike
            && let Some(last) = visible.pieces_of(item).last()
        {
            let (x, y) = (last.pixels.max.x - 3, last.pixels.max.y - 4);
            let name = markup(scene.name(item.layer));
            let style = format!("text-anchor=\"end\" fill=\"{color}\"");
            _ = writeln!(svg, "<text x=\"{x}\" y=\"{y}\" {style}>{name}</text>");
        }
    }
    svg
}

fn quads(plan: &Plan) -> String {
    let in_output = plan
        .quads
        .iter()
        .filter(|it| it.view == ViewId::OUTPUT.index());
    let mut svg = String::new();
    for quad in in_output {
        let [min, _, max, _] = quad
            .corners
            .map(|corner| corner.as_ivec2().to_array().into());
        let color = quad.draw.map_or(CLEAR, |draw| COLORS[draw % COLORS.len()]);
        svg += &outlined(PixelRect::new(min, max), color);
    }
    svg
}

fn outlined(rect: PixelRect, color: &str) -> String {
    if rect.is_empty() {
        return String::new();
    }
    let ((x, y), (width, height)) = (rect.min.to_tuple(), rect.size().to_tuple());
    format!(
        "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{color}\" \
         fill-opacity=\"0.15\" stroke=\"{color}\"/>\n"
    )
}
